"""The bounds per line and per procedure."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import nlargest
from typing import Literal

from ...checker.answers import total
from ...checker.claims import (
    ALMOST_SURE,
    PROBABILITY,
    at_least,
    missing_mass,
    unexplored_weight,
    verdict_of,
)
from ...checker.rationals import INF, UNIT, ZERO, Interval
from ...compiler.automaton.machine import Machine
from ...compiler.automaton.naming import Naming
from ...compiler.flow.cfg import EXECUTIONS, MAIN, Site
from ...compiler.systems.rewards import Visits
from ...lang.source.text import Source
from ..results import report
from ..results.findings import Analysis, CheckedModel
from ..results.rounding import digits_for, public, widened
from .explanation import Case, File, Line, Procedure

MOST_CASES = 6

Selection = Callable[[CheckedModel, Visits], Sequence[int]]


class Annotations:
    def __init__(self, analysis: Analysis, reward: str) -> None:
        self.figures = (counted := analysis.finding.counted) and counted.figures
        if counted:
            analysis = analysis._replace(finding=counted.body._replace(sliced=None))
        self.in_epilogue = self.figures.in_epilogue if self.figures else {}
        self.analysis, self.reward, self.whole = analysis, reward, analysis.finding.whole
        assert self.whole.compiled.automaton
        self.naming = Naming(self.whole.compiled.automaton, analysis.problem.sources[0].name)
        self.verdict, self.digits = analysis.claims.verdict, digits_for(analysis.report.eps)
        own_verdict = verdict_of(self.whole.proved)
        visits = self.whole.visits(own_verdict)
        assert visits
        self.visits = visits
        self.is_conditioned = visits is self.whole.compiled.terminating_visits
        self.termination = analysis.claims.bounds["termination"]
        self.entries = {checked: entries_by_name(checked) for checked in analysis.finding.models}

    @property
    def runs(self) -> Literal["all", "terminating", "none"]:
        if not self.is_conditioned or self.verdict in ALMOST_SURE:
            return "all"
        return "terminating" if 0 < self.termination.upper < INF else "none"

    def files(self) -> Iterator[File]:
        sites: defaultdict[Source, defaultdict[int, list[Site]]] = defaultdict(
            lambda: defaultdict(list)
        )
        # The plain machine also knows the lines that the passes found no run to reach.
        plain = self.analysis.problem.subject
        for site in (plain if isinstance(plain, Machine) else self.naming.automaton).legend.sites:
            if site.span:
                sites[site.span.source][site.span.line].append(site)
        procedures: defaultdict[Source, list[Procedure]] = defaultdict(list)
        for name, entries in self.entries[self.whole].items():
            span = self.naming.entry_place(entries[0]).span
            if span and name != MAIN:
                procedures[span.source].append(self.procedure(name, span.line, entries))
        sources = self.analysis.problem.sources
        for source in dict.fromkeys([sources[0], *filter(sites.__contains__, sources), *sites]):
            failures = defaultdict(list)
            for outcome in self.analysis.report.outcomes:
                if outcome.file == source.name and outcome.line:
                    failures[outcome.line].append(outcome)
            lines = {
                number: self.line(sites[source][number], failures[number])
                for number in sorted({*sites[source], *failures})
            }
            ordered = sorted(procedures[source], key=lambda procedure: procedure.line)
            yield File(source.name, source.text, lines, tuple(ordered))

    def line(self, sites: Sequence[Site], failures: Sequence[report.Outcome]) -> Line:
        if self.runs == "none":
            return Line(failures=tuple(failures))
        counts = [self.earned_at([site]) for site in sites if site.reward == EXECUTIONS]
        executions = Interval(*map(max, zip(*counts, strict=True))) if counts else None
        earned = self.earned_at([site for site in sites if site.reward == self.reward])
        condition = "" if self.runs == "all" else " | termination"
        in_all = self.analysis.claims.bounds[f"E({self.reward}{condition})"]
        has_share = in_all.upper is not INF and in_all.lower > 0
        share = earned.over(in_all).meet(PROBABILITY) if has_share else None
        return Line(self.shown(executions), self.shown(earned), self.shown(share), tuple(failures))

    def earned_at(self, sites: Sequence[Site]) -> Interval:
        earned = self.expected(
            lambda _, visits: [visits.sites[s] for s in sites if s in visits.sites]
        )
        return total(earned, *(self.in_epilogue[s] for s in sites if s in self.in_epilogue))

    def expected(self, select: Selection) -> Interval:
        """A sum of visit variables. The slice bounds it too, as it does a total reward."""
        found, sliced = self.own(select(self.whole, self.visits)), self.analysis.finding.sliced
        if sliced and sliced.compiled.visits and verdict_of(sliced.proved) in ALMOST_SURE:
            lower, upper = sliced.proved.bounds.total(select(sliced, sliced.compiled.visits))
            found = found.meet(Interval(ZERO if sliced.model.ends_later else lower, upper))
        return found

    def own(self, variables: Sequence[int]) -> Interval:
        found = self.whole.proved.bounds.total(variables)
        if self.whole.model.unexplored is not None:
            found = at_least(found)
        if self.figures:
            found = self.figures.less_overflows(found, variables)
        return found.over(self.termination) if self.is_conditioned else found

    def procedure(self, name: str, line: int, entries: Sequence[int]) -> Procedure:
        def activations(checked: CheckedModel, visits: Visits) -> Sequence[int]:
            variables: list[int] = visits.activations[self.entries[checked].get(name, [])].tolist()
            return variables

        lower, activation = self.whole.proved.bounds.lower, self.visits.activations
        chosen = entries
        if len(entries) > MOST_CASES:
            chosen = nlargest(MOST_CASES // 2, entries, key=lambda entry: lower[activation[entry]])
        calls = None if self.runs == "none" else self.shown(self.expected(activations))
        if self.figures and name in self.figures.counting:
            return Procedure(name, line, calls, (), 0)
        return Procedure(name, line, calls, tuple(map(self.case, chosen)), len(entries))

    def case(self, entry: int) -> Case:
        proved, exits = self.whole.proved, self.naming.exits[entry]
        by_result = defaultdict(list)
        for exit in exits:
            by_result[self.naming.automaton.result(exit)].append(exit)
        unexplored = [
            e for result, group in by_result.items() if result.kind == "unexplored" for e in group
        ]
        unknown = unexplored_weight(proved, unexplored).upper
        never = missing_mass(proved, exits, self.verdict)
        if self.verdict not in ALMOST_SURE:
            never = self.capped(Interval(never.lower, never.upper + unknown))
        results = []
        for result, group in by_result.items():
            lower, upper = proved.bounds.total(group)
            if result.kind != "unexplored" and upper + unknown > 0:
                is_certain = len(exits) == len(group) and never.upper == 0
                chance = Interval(UNIT if is_certain else lower, upper + unknown)
                results.append((self.naming.result(group[0]), self.rounded(self.capped(chance))))
        results.sort(key=lambda result: -result[1].lower)
        calls = None if self.runs == "none" else self.own([int(self.visits.activations[entry])])
        return Case(self.naming.call(entry), self.shown(calls), tuple(results), self.rounded(never))

    def capped(self, chance: Interval) -> Interval:
        return chance if self.whole.model.weights == "excessive" else chance.meet(PROBABILITY)

    def shown(self, interval: Interval | None) -> report.Interval | None:
        return interval and self.rounded(interval)

    def rounded(self, interval: Interval) -> report.Interval:
        return public(widened(interval, self.digits))


def entries_by_name(checked: CheckedModel) -> dict[str, list[int]]:
    automaton, found = checked.compiled.automaton, defaultdict(list)
    assert automaton
    names: dict[object, str] = {}
    entries: Iterable[tuple[int, tuple[object, ...]]] = enumerate(
        automaton.entries[: automaton.reached_entries]
    )
    for entry, configuration in entries:
        # In a program the point alone tells the procedure, and decoding the rest is slow.
        key = configuration[0] if automaton.traits.has_procedures else configuration
        if key not in names:
            names[key] = automaton.legend.place(configuration).procedure
        found[names[key]].append(entry)
    return found
