"""The distribution of a reward in one model, as expressions over one series lemma.

Amounts are counted in units. In a truncated model, a run that leaves it with k units ends with
any amount from there on. docs/internals/series.md has the arguments.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

from gmpy2 import mpq

from ...checker.answers import MODEL, SLICE, Expression, apply, at_most, number, parts_of, variables
from ...checker.claims import ALMOST_SURE, PROBABILITY, verdict_of
from ...checker.fractions import Fractions
from ...checker.model import Model
from ...checker.rationals import INF, UNIT, ZERO, Rational
from ...checker.series.rules import Part, SeriesBounds
from ...compiler.automaton.arrays import START
from ...compiler.systems.series import SeriesBuilder, amounts_of, common_unit
from ...compiler.systems.stalls import Barrens, add_stalls, barrens_of, returns_from
from ..results.findings import CheckedModel
from .inquiry import Inquiry
from .needs import ASKED, Effort, Need
from .outcomes import Outcomes, exits, loose_weight, may_be_unexplored

LARGE = mpq(1 << 128)


class Law:
    """Its probabilities are those of an amount *and* of one of the `outcomes`, if there are any.

    A method adds the variables that it needs when it is first called, which `prove` does.
    """

    def __init__(
        self,
        inquiry: Inquiry,
        checked: CheckedModel,
        key: str,
        reward: str,
        outcomes: Outcomes | None,
    ) -> None:
        assert checked.compiled.automaton
        self.inquiry, self.key, self.reward, self.outcomes = inquiry, key, reward, outcomes
        self.model, self.automaton = checked.model, checked.compiled.automaton
        self.model_key = MODEL if checked is inquiry.finding.whole else SLICE
        self.verdict = (
            inquiry.claims.verdict if self.model_key == MODEL else verdict_of(checked.proved)
        )
        amounts = amounts_of(self.automaton, reward)
        self.unit = common_unit(amounts)
        self.builder = SeriesBuilder(self.automaton, [int(each / self.unit) for each in amounts])
        self.degree = 0  # up to which the lemma says anything

    def prove(
        self, degree: int, read: Callable[[], tuple[Expression, bool]], effort: Effort = ASKED
    ) -> Expression:
        """`read` gives an expression, and whether a longer series would not improve it."""

        def reads(bounds: SeriesBounds) -> Sequence[Part] | None:
            self.inquiry.series[self.key], self.degree = bounds, bounds.degree
            expression, is_long_enough = read()
            return parts_of(expression) if is_long_enough else None

        self.inquiry.series.pop(self.key, None)
        self.degree = 0
        read()  # a series that is cut short makes it read more variables, which must exist
        self.degree = degree
        wanted = sorted({part.variable for part in parts_of(read()[0])})
        need = Need(wanted, degree, reads, effort)
        bounds = self.inquiry.lemmas.prove_series(self.key, self.builder.series(), need)
        self.inquiry.series[self.key], self.degree = bounds, bounds.degree
        return read()[0]

    @property
    def is_proved(self) -> bool:
        return self.key in self.inquiry.series

    def above(self, units: int) -> Expression:
        """More than so many, which are at least 0."""
        last = min(units, self.degree)
        known = self.part(self.tail, last, last)
        if self.outcomes is not None:
            found = apply("sum", known, loose_weight(self.inquiry, self.outcomes))
        else:
            found = apply("sum", known, self.unexplored(last))
        return found if last == units else at_most(found)

    def within(self, first: int, last: int) -> Expression:
        """From `first` to `last` units. Beyond the series, the tail bounds what is missing."""
        end = min(last, self.degree)
        found = [self.part(self.ends, first, end), self.unexplored(end), self.stalled(first, end)]
        if last > self.degree:
            found.append(at_most(self.above(end)))
        return apply("sum", *found)

    def infinite(self) -> Expression:
        """An infinite amount. A run that ends has earned a finite one."""
        if self.outcomes is not None or self.verdict in ALMOST_SURE:
            return number(ZERO)
        model, key = self.model, f"the stalls of {self.reward}, in the {self.model_key}"
        finite = [variables(self.model_key, [o.variable for o in model.outcomes or ()])]
        if model.unexplored is not None:
            finite.append(at_most(variables(self.model_key, [model.unexplored])))
        if model.weights != "stochastic":
            finite.append(at_most(number(UNIT)))
        elif self.barrens:
            builder = SeriesBuilder(self.automaton, [0] * len(self.automaton.earnings))
            sides = [add_stalls(builder, self.barrens, stays) for stays in self.stays]
            named = {str(variable): variable for variable in sides}
            self.inquiry.prove(
                key, Model(builder.build(), model.weights, model.exit_of, variables=named)
            )
            finite.append(apply("between", *(variables(key, [side]) for side in sides)))
        return apply("difference", number(UNIT), apply("sum", *finite))

    def supremum(self) -> Expression:
        """The greatest amount, which is infinite if the tail is no polynomial."""
        if self.model.weights == "excessive":
            return at_most(number(INF))
        key, tail = f"{self.key}, at a large z", self.tail
        lifted = self.builder.series().lifted(LARGE)
        self.inquiry.prove(key, Model(lifted, variables={"tail": tail}))
        return apply("unbounded", variables(key, [tail]))

    def possible(self) -> list[int]:
        """The amounts that the series leaves possible for explored runs. They only choose bins."""
        upper = self.inquiry.series[self.key].upper
        read = {part.variable for part in parts_of(self.stalled(0, self.degree))}
        series = [upper[each] for each in {self.ends, *read} if each in upper]
        return sorted({k for each in series for k, n in enumerate(each.numerators()) if n})

    def part(self, variable: int, first: int, last: int) -> Expression:
        return apply("coefficients", self.key, variable, first, last)

    def unexplored(self, last: int) -> Expression:
        """What the runs can add that leave a truncated model with at most so many units."""
        if self.model.unexplored is None or (
            self.outcomes is not None and not may_be_unexplored(self.inquiry, self.outcomes)
        ):
            return number(ZERO)
        return at_most(self.part(self.leaves, 0, last))

    def stalled(self, first: int, last: int) -> Expression:
        """The explored runs that have no outcome, and an amount in this range."""
        if self.outcomes is not None or self.verdict in ALMOST_SURE or first > last:
            return number(ZERO)
        if self.model.weights != "stochastic":  # lost weight ends a run too
            before = self.part(self.tail, first - 1, first - 1) if first else number(UNIT)
            others = [self.part(each, first, last) for each in (self.ends, self.leaves)]
            return apply(
                "difference", before, apply("sum", self.part(self.tail, last, last), *others)
            )
        if not self.barrens:
            return number(ZERO)
        return apply("between", *(self.part(side, first, last) for side in self.stalls))

    @cached_property
    def listed_exits(self) -> list[int]:
        if self.outcomes is not None:
            return exits(self.inquiry, self.outcomes)
        automaton = self.automaton
        return [e for e in automaton.exits_of(START) if automaton.result(e).kind != "unexplored"]

    @cached_property
    def ends(self) -> int:
        return self.builder.add_sum(self.listed_exits)

    @cached_property
    def leaves(self) -> int:
        automaton = self.automaton
        ways = [e for e in automaton.exits_of(START) if automaton.result(e).kind == "unexplored"]
        return self.builder.add_sum(ways)

    @cached_property
    def tail(self) -> int:
        if self.outcomes is None:
            return self.builder.add_tail()
        return self.builder.add_sum(self.builder.tails[self.listed_exits])

    @cached_property
    def barrens(self) -> Barrens | None:
        """None if no run stalls."""
        if self.reward in self.model.earned_forever:
            return None
        return barrens_of(self.automaton, self.model, self.reward)

    @cached_property
    def stays(self) -> list[Fractions]:
        """Lower and upper bounds on never returning, for each way to a barren node."""
        assert self.barrens
        lemma, wanted = returns_from(self.automaton, self.model, self.barrens)
        bounds = self.inquiry.prove(
            f"the returns without {self.reward}, in the {self.model_key}", lemma
        )
        returns: list[tuple[Rational, Rational]] = [
            bounds[variable].meet(PROBABILITY).finite() for variable in wanted.tolist()
        ]
        return [Fractions.of([1 - pair[side] for pair in returns]) for side in (1, 0)]

    @cached_property
    def stalls(self) -> list[int]:
        assert self.barrens
        return [add_stalls(self.builder, self.barrens, stays) for stays in self.stays]
