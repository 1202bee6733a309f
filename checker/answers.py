"""Answers as expressions over proved bounds. docs/internals/answers.md defines each operator.

An expression stands for one true number. Its operator maps bounds on the operands to bounds on it.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import isqrt, mpq, mpz

from .claims import PROBABILITY, Claims, least_mean
from .rationals import INF, UNIT, ZERO, Interval, Number, Rational
from .rules import Bounds
from .series.rules import Part, SeriesBounds

MODEL, SLICE = "model", "slice"  # the keys of the main proofs; any other is that of a lemma
ROOT_DIGITS = 2010  # more than the finest tolerance asks for

Operand: TypeAlias = "Expression | Number | str | int"


class Expression(NamedTuple):
    operator: str
    operands: tuple[Operand, ...]

    def parts(self) -> list["Expression"]:
        return [operand for operand in self.operands if isinstance(operand, Expression)]


class Undefined(Exception):
    """The answer may not exist. If `is_certain`, it does not."""

    def __init__(self, is_certain: bool) -> None:
        self.is_certain = is_certain


def apply(operator: str, *operands: Operand) -> Expression:
    return Expression(operator, operands)


def number(value: Number) -> Expression:
    return apply("number", value)


def claim(name: str) -> Expression:
    return apply("claim", name)


def variables(key: str, block: Iterable[int]) -> Expression:
    """The sum of these variables, in the system of that proof."""
    return apply("variables", key, *map(int, block))


def at_least(lower: Expression) -> Expression:
    return apply("between", lower, number(INF))


def at_most(upper: Expression) -> Expression:
    return apply("between", number(ZERO), upper)


class Knowledge(NamedTuple):
    """All that is proved. The only way from an expression to an answer."""

    claims: Claims
    proofs: Mapping[str, Bounds]
    series: Mapping[str, SeriesBounds] = {}

    def bounds(self, expression: Expression) -> Interval:
        match expression:
            case ("number", (value,)) if value is INF or isinstance(value, Rational):
                return Interval(value, value)
            case ("claim", (str(name),)):
                return self.claims.bounds[name]
            case ("variables", (str(key), *block)):
                return self.proofs[key].total(_integers(block))
            case ("coefficients", (str(key), int(variable), int(first), int(last))):
                return self.series[key].total(Part(variable, first, last))
            case ("given", (Expression() as condition, Expression() as value)):
                if not self.is_positive(condition):
                    raise Undefined(self.bounds(condition).upper == 0)
                if self.bounds(condition).upper is INF:
                    raise Undefined(is_certain=False)
                return self.bounds(value)
        return OPERATORS[expression.operator](*map(self.bounds, expression.parts()))

    def is_positive(self, expression: Expression) -> bool:
        """A number can be known to be above 0, and yet be too small for a lower bound."""
        if self.bounds(expression).lower > 0:
            return True
        match expression:
            case ("variables", (str(key), *block)):
                return any(self.proofs[key].system.positive[v] for v in _integers(block))
            case ("sum" | "meet", _):
                return any(map(self.is_positive, expression.parts()))
            case ("between" | "share" | "root", _):
                return self.is_positive(expression.parts()[0])
            case ("given", _):
                return self.is_positive(expression.parts()[1])
        return False


def parts_of(expression: Expression) -> list[Part]:
    """All that it reads of power series."""
    if expression.operator == "coefficients":
        return [Part(*_integers(expression.operands))]
    return [part for operand in expression.parts() for part in parts_of(operand)]


def _integers(operands: Sequence[Operand]) -> list[int]:
    return [operand for operand in operands if isinstance(operand, int)]


def total(*addends: Interval) -> Interval:
    """Of non-negative numbers."""
    return Interval(sum((a.lower for a in addends), ZERO), sum((a.upper for a in addends), ZERO))


def product(first: Interval, second: Interval) -> Interval:
    """Of non-negative numbers."""
    return Interval(first.lower * second.lower, first.upper * second.upper)


def difference(whole: Interval, part: Interval) -> Interval:
    """The x >= 0 with part + x = whole."""
    if part.upper is INF:
        lower: Number = ZERO
    else:
        lower = INF if whole.lower is INF else max(ZERO, whole.lower - part.upper)
    if whole.upper is INF or part.lower is INF:
        return Interval(lower, INF)
    return Interval(lower, whole.upper - part.lower)


def share(part: Interval, rest: Interval) -> Interval:
    """part / (part + rest), where that sum is positive."""
    if part.upper is INF or rest.upper is INF:
        return PROBABILITY
    (least, most), (rest_least, rest_most) = part.finite(), rest.finite()
    return Interval(
        least / (least + rest_most) if rest_most else UNIT,
        most / (most + rest_least) if most else ZERO,
    )


def rate(dividend: Interval, divisor: Interval) -> Interval:
    """A quotient by a positive number. One of the two may be infinite, but not both."""
    if dividend.upper is INF and divisor.upper is INF:
        raise Undefined(is_certain=False)
    if divisor.upper is not INF:
        return dividend.over(divisor)
    if divisor.lower is INF:
        return Interval(ZERO, ZERO)
    return Interval(ZERO, dividend.over(Interval(divisor.lower, divisor.lower + 1)).upper)


def variance(second: Interval, first: Interval) -> Interval:
    """E[X²] - E[X]², or infinite if E[X²] is."""
    if second.lower is INF or first.lower is INF:
        return Interval(INF, INF)
    sizes = [bound if bound is INF else abs(bound) for bound in first]
    least = ZERO if first.lower <= 0 <= first.upper else min(sizes)
    return difference(second, Interval(least * least, max(sizes) * max(sizes)))


def root(square: Interval) -> Interval:
    """Of a non-negative number. A bound that is the square of a fraction has an exact root."""

    def rounded(value: Number, is_upper: bool) -> Number:
        if value is INF:
            return INF
        scale = value.denominator * mpz(10) ** ROOT_DIGITS
        scaled = (value * scale * scale).numerator
        below = isqrt(scaled)
        return mpq(below + int(is_upper and below * below != scaled), scale)

    return Interval(rounded(square.lower, False), rounded(square.upper, True))


def mean(*atoms: Interval) -> Interval:
    """Of exact values, each followed by its weight. Not all weights are 0."""
    pairs = _weighted(atoms)
    return Interval(least_mean(pairs), -least_mean((-value, weight) for value, weight in pairs))


def quantile(level: Interval, loose: Interval, *atoms: Interval) -> Interval:
    """Of weighted values as for `mean`, and a weight of at most `loose` on any others."""
    pairs = sorted(_weighted(atoms), key=lambda pair: pair[0])
    below, above = Interval(ZERO, loose.upper), total(*(weight for _, weight in pairs))
    if loose.upper is INF or (loose.upper and share(below, above).upper >= level.lower):
        raise Undefined(is_certain=False)
    least, most = above.finite()
    lower: Number = INF
    for value, weight in pairs:
        below = total(below, weight)
        least, most = least - weight.finite()[0], most - weight.finite()[1]
        reached = share(below, Interval(least, most + loose.upper))
        if reached.upper >= level.lower:
            lower = min(lower, value)
        if below.lower > 0 and reached.lower >= level.lower:
            return Interval(lower, value)
    return Interval(lower, INF)


def threshold(
    limit: Interval, low: Interval, from_low: Interval, high: Interval, beyond_high: Interval
) -> Interval:
    """The least k with P(X > k) <= limit, for an X >= 0, from P(X >= low) and P(X > high)."""
    return Interval(
        low.lower if from_low.lower > limit.upper else ZERO,
        high.upper if beyond_high.upper <= limit.lower else INF,
    )


def _weighted(atoms: Sequence[Interval]) -> list[tuple[Rational, Interval]]:
    if any(atom.upper is INF for atom in atoms):
        raise Undefined(is_certain=False)
    return [(v.finite()[0], weight) for v, weight in zip(atoms[::2], atoms[1::2], strict=True)]


def undecided() -> Interval:
    raise Undefined(is_certain=False)


OPERATORS: dict[str, Callable[..., Interval]] = {
    "sum": total,
    "product": product,
    "difference": difference,
    "quotient": Interval.over,
    "rate": rate,
    "share": share,
    "between": lambda lower, upper: Interval(lower.lower, upper.upper),
    "meet": Interval.meet,
    "variance": variance,
    "root": root,
    "mean": mean,
    "quantile": quantile,
    "threshold": threshold,
    "unbounded": lambda value: Interval(INF if value.lower is INF else ZERO, INF),
    "undecided": undecided,
}
