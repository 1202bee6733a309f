"""The proof of the verdict in words, with numbers that a reader can check by hand."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from ...checker.claims import verdict_of
from ...checker.rationals import INF, UNIT, Rational, finite
from ...compiler.automaton.naming import Naming
from ...lang.source.decimals import decimal_text
from ..results.findings import Analysis, CheckedModel
from ..results.rounding import floored, fraction
from .explanation import Paragraph
from .losses import loss
from .polynomials import Values, text, value_at, worked
from .reduction import Reduced, TooLarge, reduced, short_inductive_bound

LETTERS, TIME_LETTERS = "xyzabcde", "TSRQPABC"
INDUCTION = (
    "The true values are their least solution, so below any values u with f(u) <= u, such as:"
)


def argument(analysis: Analysis) -> Iterator[Paragraph]:
    if counted := analysis.finding.counted:
        yield Paragraph(
            "The count steers nothing, so its distribution is a series, and it makes no states. "
            "What follows is about the program without it, up to where it is read. A real run "
            "takes a bounded number of steps more, or ends earlier when the count overflows."
        )
        analysis = analysis._replace(finding=counted.body)
    checked, sliced = analysis.finding.whole, analysis.finding.sliced
    verdict = analysis.claims.verdict
    if sliced and verdict != verdict_of(checked.proved):
        checked = sliced
        yield Paragraph(
            "The verdict is proved on the program without the variables that steer nothing. "
            + (
                "A real run is the same, or ends earlier in an error."
                if sliced.model.ends_later
                else "Its runs are the same."
            )
        )
    reasons = Reasons(checked, analysis.problem.sources[0].name)
    match verdict:
        case "non-ast":
            yield from reasons.loses_probability()
        case "past" if checked.model.unexplored is not None:
            yield has_a_potential(checked.model.remainders["runtime"].total)
        case "past":
            yield from reasons.has_finite_runtime()
        case "ast-not-past":
            yield from reasons.terminates()
            yield from reasons.has_infinite_runtime()
        case "ast":
            yield from reasons.terminates()
        case _:
            yield from reasons.has_no_verdict()
    yield summary(analysis)


def has_a_potential(total: Rational) -> Paragraph:
    return Paragraph(
        "Only a part of the states was built. But each loop and recursion has a potential: a "
        "polynomial in its variables that is never negative, and that on average falls in each "
        "round by at least the time that the round takes. Its value at the start bounds the time:",
        (f"E(runtime) <= {rounded_up(total)} < inf",),
    )


def summary(analysis: Analysis) -> Paragraph:
    steps = [step for each in analysis.finding.models for step in each.steps]
    used = ", ".join(sorted({step.rule.capitalize() for step in steps}))
    stats = analysis.report.stats
    return Paragraph(
        f"The whole proof is about {stats.variables:,} equations with {stats.terms:,} terms. "
        f"The exact checker accepted each of its steps ({used or 'none'}); "
        "--certificate writes them down."
    )


class Reasons:
    def __init__(self, checked: CheckedModel, main_file: str) -> None:
        self.proved, self.model, self.bounds = checked.proved, checked.model, checked.proved.bounds
        self.automaton, self.main_file = checked.compiled.automaton, main_file
        self.runtime = self.model.totals.get("runtime", self.model.system.size)
        self.ends = [outcome.variable for outcome in self.model.outcomes or ()]
        self.ends += [] if self.model.unexplored is None else [self.model.unexplored]
        self.variables = {index: name for name, index in self.model.variables.items()}
        self.letters: dict[int, str] = {}

    @cached_property
    def naming(self) -> Naming:
        assert self.automaton
        return Naming(self.automaton, self.main_file)

    def loses_probability(self) -> Iterator[Paragraph]:
        yield loss(self.proved, self.naming)
        try:
            problem = self.reduce(self.ends)
            u = short_inductive_bound(problem, self.bounds, UNIT)
            yield from self.induction(problem, u)
            bound = self.conclusion(problem, u)
        except TooLarge:
            yield Paragraph(
                "The checker confirmed an inductive upper bound on how each call can end."
            )
            bound = f"<= {rounded_up(finite(self.bounds.total(self.ends).upper))}"
        fate = "never end" if self.model.weights == "stochastic" else "never end, or are lost"
        yield Paragraph(f"So some runs {fate}:", (f"P(termination) {bound} < 1",))

    def has_finite_runtime(self) -> Iterator[Paragraph]:
        try:
            problem = self.reduce([self.runtime])
            u = short_inductive_bound(problem, self.bounds, INF)
            yield from self.induction(problem, u)
            bound = self.conclusion(problem, u)
        except TooLarge:
            yield Paragraph(
                "A call takes its own steps plus those of the calls that it makes. The checker "
                "confirmed a finite bound on the expected time of each call that covers both."
            )
            bound = f"<= {rounded_up(finite(self.bounds.upper[self.runtime]))}"
        yield Paragraph(
            "An endless run takes infinite time, so such runs have probability 0:",
            (f"E(runtime) {bound} < inf",),
        )

    def terminates(self) -> Iterator[Paragraph]:
        with suppress(TooLarge):
            problem = self.reduce(self.ends)
            lower, upper = self.bounds.lower, self.bounds.upper
            if problem.equations and all(lower[v] == upper[v] for v in problem.equations):
                q = {variable: finite(lower[variable]) for variable in problem.equations}
                yield self.equations(problem)
                checks = [
                    f"{self.letters[v]} = {q[v]}:  {worked(f, q)}"
                    for v, f in problem.equations.items()
                ]
                yield Paragraph("These values solve the equations exactly:", tuple(checks))
                yield Paragraph(
                    "No smaller solution exists, because the slope of f there (the spectral radius "
                    "of its Jacobian) is at most 1. So almost all runs end:",
                    (f"P(termination) = {text(problem.goal, self.letters)} = 1",),
                )
                return
        yield Paragraph(
            "The checked lower bounds of all outcomes add up to 1: almost all runs end."
        )

    def has_infinite_runtime(self) -> Iterator[Paragraph]:
        reason = "But on average each call of a recursion leads to a whole further call, or more"
        lower, upper = self.bounds.lower, self.bounds.upper
        known = {
            v: q for v in range(1, self.runtime) if (q := lower[v]) is not INF and q == upper[v]
        }
        try:
            problem = self.reduce([self.runtime], known)
            formulas = (*self.equations(problem).formulas, "E(runtime) = inf")
            yield Paragraph(f"{reason}, so the times have no finite solution:", formulas)
        except TooLarge:
            yield Paragraph(f"{reason}, so the expected time is infinite.")

    def has_no_verdict(self) -> Iterator[Paragraph]:
        if self.model.outcomes is None:
            with suppress(TooLarge):
                problem = self.reduce(list(self.variables))
                if problem.equations:
                    yield from self.induction(
                        problem, short_inductive_bound(problem, self.bounds, INF)
                    )
        elif self.model.weights == "excessive":
            yield Paragraph("Some weights add up to more than 1, so there is no verdict to prove.")
        elif self.model.unexplored is not None:
            yield Paragraph(
                "Only a part of the states was built, and the rest decides the verdict."
            )
        else:
            yield Paragraph(
                "The upper bounds of the outcomes add up to 1 or more, their lower bounds to less, "
                "and no finite bound on the runtime was found. That is typical of a recursion "
                "that is just critical and has irrational probabilities."
            )

    def reduce(self, goal: list[int], known: Values | None = None) -> Reduced:
        problem = reduced(self.model.system, goal, self.is_named, known or {})
        times = [variable for variable in problem.equations if self.is_time(variable)]
        others = [variable for variable in problem.equations if not self.is_time(variable)]
        self.letters = dict(
            [*zip(others, LETTERS, strict=False), *zip(times, TIME_LETTERS, strict=False)]
        )
        if self.automaton is None:
            self.letters = {v: self.variables.get(v, f"({self.letters[v]})") for v in self.letters}
        return problem

    def is_time(self, variable: int) -> bool:
        return variable >= self.runtime

    def is_named(self, variable: int) -> bool:
        is_exit = self.automaton is not None and variable in self.automaton.exits
        return is_exit or self.is_time(variable) or variable in self.variables

    def meaning(self, variable: int) -> str:
        naming = self.naming
        if self.is_time(variable):
            return f"the expected runtime of {naming.call(variable - self.runtime)}"
        return naming.meaning(variable)

    def equations(self, problem: Reduced) -> Paragraph:
        legend = [
            f"{letter}: {self.meaning(v)}" for v, letter in self.letters.items() if self.automaton
        ]
        equations = [
            f"{self.letters[v]} = {text(f, self.letters)}" for v, f in problem.equations.items()
        ]
        return Paragraph("The source gives these equations:", (*legend, *equations))

    def induction(self, problem: Reduced, u: Values) -> Iterator[Paragraph]:
        if not problem.equations:
            yield Paragraph("No run that counts here repeats a state, so this is a finite sum.")
        else:
            yield self.equations(problem)
            checks = (
                f"{self.letters[v]} = {u[v]}:  {worked(f, u)} <= {u[v]}"
                for v, f in problem.equations.items()
            )
            yield Paragraph(INDUCTION, tuple(checks))

    def conclusion(self, problem: Reduced, u: Values) -> str:
        """Unexplored runs may not end, and the runs of a slice may be longer than the real ones."""
        is_a_bound = self.model.unexplored is not None or self.model.ends_later
        relation, value = "<=" if is_a_bound else "=", value_at(problem.goal, u)
        if not problem.equations:
            return f"{relation} {value}"
        return f"{relation} {text(problem.goal, self.letters)} <= {value}"


def rounded_up(value: Rational) -> str:
    return decimal_text(Fraction(fraction(-floored(-value, 6))))
