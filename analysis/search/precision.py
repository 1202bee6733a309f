"""Proves as much about one model as was asked, raising the precision while that may help."""

from collections.abc import Iterator, Sequence

import numpy as np
from gmpy2 import mpq

from ...checker.claims import ALMOST_SURE, UNKNOWN, Claims, Proved, derive, total_reward, verdict_of
from ...checker.rationals import INF, Interval
from ...compiler.budget import Budget, OutOfBudget
from ...compiler.systems.model import Compiled
from ..request.checked_options import Settings
from ..request.questions import asks_about_outcomes
from ..results.findings import CheckedModel
from ..results.report import Stats
from ..results.rounding import wide_claims
from ..results.tolerance import is_narrow
from .doubles.ovi import Method
from .prover import Prover

# Rounding for the report may use up the rest of the tolerance.
SHARE_OF_EPS = mpq(9, 10)
# In terms evaluated with many digits, each a few microseconds.
WORK_FOR_A_VERDICT, WORK_FOR_NARROW_BOUNDS = 1_000_000, 20_000_000
WORK_FOR_A_TRUNCATION, WORK_FOR_A_NARROW_LEMMA = 100_000, 10_000
# In terms solved in doubles, for the digits of tiny values on a cycle.
DEPTH_FOR_AN_ANSWER, DEPTH_IN_PASSING = 100_000_000, 100_000
# Shared by the exponents of all results, since the claims compute with each as a fraction.
BITS_FOR_AN_ANSWER, BITS_IN_PASSING = 1 << 27, 1 << 20
COARSE = mpq(1, 1000)
TINY_EVIDENCE_BITS = 5000


class Attempt(CheckedModel):
    def __init__(
        self, compiled: Compiled, expanded: int, settings: Settings, budget: Budget
    ) -> None:
        self.eps, self.budget = mpq(settings.eps) * SHARE_OF_EPS, budget
        self.limit: str | None = None  # the option whose budget cut the proof short
        is_asked = compiled.model.observes or settings.shape.ask or settings.shape.compared
        self.depth = DEPTH_FOR_AN_ANSWER if is_asked else DEPTH_IN_PASSING
        self.shape = settings.shape
        self.derived: Claims | None = None
        with budget.stage("solve"), np.errstate(all="ignore"):  # a guess may well overflow
            method = Method(settings.update, settings.guess)
            is_whole = compiled.model.unexplored is None
            allowance = WORK_FOR_NARROW_BOUNDS if is_whole else WORK_FOR_A_TRUNCATION
            self.prover = Prover(
                compiled.model, method, float(settings.eps), budget, allowance, settings.optimize
            )
            outcomes = len(compiled.model.outcomes or ())
            if not is_asked:
                listed = outcomes + len(compiled.model.variables)
                self.prover.workspace.limit_depth(BITS_IN_PASSING // max(listed, 1))
            elif not compiled.model.observes:
                self.prover.workspace.limit_depth(BITS_FOR_AN_ANSWER // max(outcomes, 1))
            ledger = self.prover.ledger
            super().__init__(
                compiled, expanded, Proved(compiled.model, ledger.bounds), ledger.steps
            )
            try:
                self.prove()
            except OutOfBudget as stop:
                self.limit = stop.limit
        self.has_outgrown = self.prover.ledger.has_outgrown
        self.effort = Stats(
            components=self.prover.components,
            largest_component=self.prover.largest_component,
            guesses=self.prover.guesses,
        )

    def prove(self) -> None:
        eps_bits, work = self.eps.denominator.bit_length() - self.eps.numerator.bit_length(), 0
        while True:
            targets: list[int] = []
            self.derived = None
            for group in self.targets():
                self.prover.prove(group, self.is_an_answer(group), self.depth_of(group))
                targets += group
            allowance = self.allowance(targets)
            work += self.prover.precision.work + 10 * len(self.model.system.coefficients)
            if work > allowance or self.prover.precision.bits > self.most_bits(eps_bits):
                return
            if not self.prover.sharpen(eps_bits + 50, allowance - work, self.needs_long_values()):
                return

    def targets(self) -> Iterator[Sequence[int]]:
        """Groups of variables. Which ones matter depends on what the earlier groups prove."""
        model = self.model
        yield [*model.variables.values(), *(outcome.variable for outcome in model.outcomes or ())]
        if model.unexplored is not None:
            yield [model.unexplored, *filter(None, [model.open_calls])]
        elif self.can_have_verdict() and verdict_of(self.proved) != "non-ast":
            yield [model.totals["runtime"]]
        for reward, on_termination in model.on_termination.items():
            if total_reward(self.proved, reward).lower is not INF:
                yield [model.totals[reward]]
            if verdict_of(self.proved) not in ALMOST_SURE:
                yield [on_termination]
        if visits := self.visits(verdict_of(self.proved)):
            assert self.compiled.automaton
            yield self.compiled.automaton.exits.tolist()
            yield [*visits.activations.tolist(), *visits.sites.values()]

    def depth_of(self, group: Sequence[int]) -> int:
        """A question about a reward has no use for the digits of a remote overflow."""
        model = self.model
        if model.unexplored in group[:1]:
            return 0
        has_outcomes = model.outcomes and model.outcomes[-1].variable in group[-1:]
        if has_outcomes and not (model.observes or asks_about_outcomes(self.shape)):
            return DEPTH_IN_PASSING
        return self.depth

    def is_an_answer(self, group: Sequence[int]) -> bool:
        """The values of a truncated model are not, and neither is a runtime that was not asked."""
        model = self.model
        is_for_the_verdict = group == [model.totals.get("runtime")] and not model.on_termination
        return model.unexplored is None and not is_for_the_verdict

    def claims(self) -> Claims:
        if self.derived is None:
            self.derived = derive(self.proved)
        return self.derived

    def can_have_verdict(self) -> bool:
        return self.model.outcomes is not None and self.model.weights == "stochastic"

    def allowance(self, targets: Sequence[int]) -> int:
        """The work that more precision is worth."""
        model, bounds = self.proved
        if model.unexplored is not None:
            # Most of the width comes from the truncation, and no precision helps with that.
            unexplored = bounds[model.unexplored]
            is_blurred = model.observes and self.blurs_a_posterior(unexplored)
            is_sharp = all(is_narrow(*bounds[variable], self.eps / 64) for variable in targets)
            if unexplored.lower > self.eps or (is_sharp and not is_blurred):
                return 0
            return WORK_FOR_NARROW_BOUNDS if unexplored.upper < COARSE else WORK_FOR_A_TRUNCATION
        claims = self.claims()
        if not self.is_narrow(claims):
            return WORK_FOR_NARROW_BOUNDS
        if self.compiled.visits and not all(is_narrow(*bounds[v], self.eps) for v in targets):
            return WORK_FOR_A_VERDICT
        is_open = claims.verdict in ("unknown", "ast") and model.weights != "excessive"
        if not is_open:
            return 0
        return WORK_FOR_A_NARROW_LEMMA if model.outcomes is None else WORK_FOR_A_VERDICT

    def blurs_a_posterior(self, unexplored: Interval) -> bool:
        """Without a verdict, tiny evidence is 1 less the rejections, which takes many digits."""
        if unexplored.upper > 4 * unexplored.lower:
            return True
        claims = self.claims()
        is_deep_enough = claims.bounds.get("posterior(unexplored)", UNKNOWN).upper <= self.eps / 4
        wide = wide_claims(claims, self.eps)
        return is_deep_enough and any(name.startswith("posterior(") for name in wide)

    def needs_long_values(self) -> bool:
        """A report would round them, but a claim or a verdict may hang on one."""
        is_whole = self.model.unexplored is None
        return bool(self.shape.compared) or (
            is_whole and self.claims().verdict in ("unknown", "ast")
        )

    def most_bits(self, eps_bits: int) -> int:
        """A critical component halves the digits, and a nearly critical one needs as many again."""
        coefficients = self.model.system.coefficients[:10_000]
        longest = max((c.denominator.bit_length() for c in coefficients), default=0)
        return int(200 + 8 * (eps_bits + longest) + TINY_EVIDENCE_BITS * self.model.observes)

    def is_narrow(self, claims: Claims) -> bool:
        return not any(wide_claims(claims, self.eps))


class Unproved(Attempt):
    """A model with no proof at all, for questions that bring their own lemmas."""

    def prove(self) -> None:
        pass
