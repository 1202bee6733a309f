"""Components that doubles cannot bracket: critical, infinite, tiny, or wanted to many digits."""

from collections import defaultdict
from collections.abc import Sequence

from gmpy2 import mpfr, mpq

from ....checker.rationals import INF, Interval, Rational, finite
from ....checker.system import Values
from ..ledger import Ledger
from .equations import Equations, equations_of
from .exact_values import prove_exact, prove_infinite, spread_infinity
from .precise import Precision, Vector

EXACT_ALLOWANCE = 2_000_000
MAX_KLEENE_STEPS = 40


class HardCase:
    """Its methods must run inside the context of its precision."""

    def __init__(self, ledger: Ledger, block: Sequence[int], precision: Precision) -> None:
        self.ledger, self.block, self.precision = ledger, block, precision

    def settle(self, guess: Sequence[Rational] | None = None) -> None:
        """Prove what can be proved. `guess` is close below the solution."""
        ledger, block = self.ledger, self.block
        equations = self.equations(block, ledger.bounds.lower)
        if equations is None or any(ledger.bounds.lower[variable] is INF for variable in block):
            spread_infinity(ledger, block)
            return
        has_exact_inputs = ledger.has_exact_inputs(block)
        low = self.precision.below(equations, list(map(mpfr, guess or self.proved_lower(block))))
        if low is None:
            if not (has_exact_inputs and prove_exact(ledger, block, None, EXACT_ALLOWANCE)):
                self.prove_divergence(equations)
                if guess:
                    self.settle_from(guess)
            return
        high = self.above(block, low)
        v = None if high else self.precision.resolvent(equations, low)
        if has_exact_inputs and self.is_exact(low, high, v):
            return
        # A slope of exactly 1 makes a linear block infinite, even if its constants are inexact.
        may_diverge = not (high or v or has_exact_inputs)
        if may_diverge and prove_exact(ledger, block, None, EXACT_ALLOWANCE // 20):
            return
        if not (high and ledger.propose("bracket", block, exactly(low), exactly(high))):
            self.prove_by_mass(low, v)

    def settle_from(self, guess: Sequence[Rational]) -> None:
        """Prove the guess as a lower bound, and upper bounds from it alone."""
        low = list(map(mpfr, guess))
        if equations := self.equations(self.block, self.ledger.bounds.lower):
            self.prove_by_mass(low, self.precision.resolvent(equations, low))

    def equations(self, block: Sequence[int], outside: Values) -> Equations | None:
        return equations_of(self.ledger.system, block, outside, mpfr)

    def proved_lower(self, block: Sequence[int]) -> Vector:
        return [mpfr(finite(self.ledger.bounds.lower[variable])) for variable in block]

    def above(self, block: Sequence[int], start: Vector) -> Vector | None:
        equations = self.equations(block, self.ledger.bounds.upper)
        return None if equations is None else self.precision.above(equations, start)

    def is_exact(self, low: Vector, high: Vector | None, v: Vector | None) -> bool:
        if high is None and v is not None:  # critical: the gap is about twice slack * v
            high = [x + 8 * self.precision.slack * d for x, d in zip(low, v, strict=True)]

        def estimate(index: int) -> Interval:
            return Interval(*sorted((mpq(low[index]), mpq((high or low)[index]))))

        return prove_exact(self.ledger, self.block, estimate, EXACT_ALLOWANCE)

    def prove_by_mass(self, low: Vector, v: Vector | None) -> None:
        """Lower holds just below a critical solution. The other exits then bound each exit."""
        ledger, exit_of = self.ledger, self.ledger.bounds.exit_of
        if v is not None:
            ledger.propose("lower", self.block, exactly(low), exactly(v))
        members: defaultdict[int, list[int]] = defaultdict(list)
        for variable in self.block:
            members[exit_of[variable] if variable < len(exit_of) else -1].append(variable)
        inner = members.pop(-1, [])
        for entry in members:
            ledger.propose("mass", ledger.exits[entry])
        if members and inner and (high := self.above(inner, self.proved_lower(inner))):
            ledger.propose("upper", inner, exactly(high))

    def prove_divergence(self, equations: Equations) -> None:
        """Climb, by Lower and Step, to where the spectral radius is above 1."""
        is_linear = not any(equation.quadratic for equation in equations)
        if not is_linear and self.precision.resolvent(equations, self.proved_lower(self.block)):
            self.climb_to_radius_one(equations)
        for _ in range(MAX_KLEENE_STEPS):
            self.precision.budget.tick()
            x = self.proved_lower(self.block)
            if w := self.precision.growth_vector(equations, x):
                prove_infinite(self.ledger, self.block, w)
                return
            higher = self.kleene_step(equations, x)
            if is_linear or max(higher) > self.precision.ceiling:
                return
            self.ledger.propose("step", self.block, exactly(higher))

    def climb_to_radius_one(self, equations: Equations) -> None:
        """The solutions of x = s f(x) are lower bounds. Bisect for one a Step short of radius 1."""
        good, bad, x, v = mpfr(0), mpfr(1), [mpfr(0)] * len(self.block), None
        for _ in range(self.precision.bits):
            middle = (good + bad) / 2
            candidate = self.precision.below(equations, x, middle)
            direction = candidate and self.precision.resolvent(equations, candidate)
            if not candidate or not direction:
                bad = middle
                continue
            good, x, v = middle, candidate, direction
            if self.precision.growth_vector(equations, self.kleene_step(equations, x)):
                break
        if v is not None:
            self.ledger.propose("lower", self.block, exactly(x), exactly(v))

    def kleene_step(self, equations: Equations, x: Vector) -> Vector:
        return [equation.at(x) * (1 - self.precision.slack) for equation in equations]


def exactly(values: Vector) -> list[Rational]:
    return list(map(mpq, values))
