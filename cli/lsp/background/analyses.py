"""The analyses of one file, and what they give each procedure and each line."""

import time
from collections.abc import Iterator
from dataclasses import replace

from ....analysis.explain.annotations import Annotations
from ....analysis.explain.explanation import File, Procedure
from ....analysis.pipeline import concluded
from ....analysis.request.checked_options import Settings
from ....analysis.request.recipe import Recipe
from ....analysis.results.advice import remedy
from ....analysis.results.findings import Analysis
from ....analysis.results.report import Report
from ....analysis.search.refinement import decide
from ....compiler.budget import MEMORY, TIME, Budget
from ....compiler.deadline import Overrun, enforced
from ....compiler.problem import Shape
from ....lang.loader import load_program
from ....lang.source.diagnostics import Diagnostic, InputError
from ....lang.source.text import Span
from ....lang.types import typed
from ....render.figures import chance, figure
from ....render.notes import share_text
from .job import Hint, Job, Results
from .lenses import procedure_verdict, result_lenses, run_lenses

_MOST_CASES_JUDGED = 2000
_LEAST_SECONDS = 0.05


class FileAnalysis:
    """The main block is analysed first, then each parameterless procedure that it did not call."""

    def __init__(self, job: Job) -> None:
        self.job, self.results = job, Results()
        self.program = load_program(
            job.source, read_import=lambda importer, written, _: job.imports[importer.name, written]
        )
        procedures = self.program.procedures.values()
        self.procedures = {p.name: p for p in procedures if p.span.source == job.source}
        self.is_explored = True
        self.warned: set[tuple[Span | None, str]] = set()

    def stages(self) -> Iterator[Results]:
        """All results so far, each time that there are more."""
        deadline = time.monotonic() + self.job.limits.timeout
        if self.program.main:
            self.run(self.program.main, None, self.job.limits.timeout)
            yield self.results
        entries = [p for p in self.undescribed() if not p.parameters]
        for done, entry in enumerate(entries):
            seconds = (deadline - time.monotonic()) / (len(entries) - done)
            self.run(entry, f"{entry.name}()", seconds)
            yield self.results
        for procedure in self.undescribed():
            self.results.lenses[procedure.name_span.start] = [self.why_nothing()]
        yield self.results

    def undescribed(self) -> list[typed.Procedure]:
        return [p for p in self.procedures.values() if p.name_span.start not in self.results.lenses]

    def why_nothing(self) -> str:
        if not self.is_explored:
            return "not analysed: no call of it was found within the budget"
        if self.program.main:
            return "not analysed: no run calls it"
        return "not analysed: it needs arguments; call it from a main block"

    def run(self, start: typed.Procedure, entry: str | None, seconds: float) -> None:
        lenses, place = self.results.lenses, start.name_span
        try:
            analysis = self.analyse(entry, seconds)
        except Overrun as overrun:
            self.is_explored = False
            advice = "raise `timeout`" if overrun.limit == TIME else "memory ran out"
            lenses[place.start] = [f"nothing was proved within the budget; {advice}"]
            return
        except InputError as error:
            lenses[place.start] = [f"not analysed: {error.diagnostics[0].message}"]
            return
        lenses[place.start] = list(run_lenses(analysis.report))
        self.warn(analysis.report, place, entry)
        is_explored = analysis.finding.whole.model.unexplored is None
        self.is_explored &= is_explored
        annotations = Annotations(analysis, "runtime")
        file = next(annotations.files())
        described = [start]
        for procedure in file.procedures:
            own = self.procedures[procedure.name]
            if own.name_span.start not in lenses and (own.parameters or not entry):
                notes = _procedure_lenses(annotations, procedure, is_explored)
                notes[0] += f", when called from {entry}" if entry else ""
                lenses[own.name_span.start] = notes
                described.append(own)
        runs = "run" if annotations.runs == "all" else "terminating run"
        for each in described:
            self.hint(file, each.span, f"{runs} of {entry}" if entry else runs)

    def analyse(self, entry: str | None, seconds: float) -> Analysis:
        """As the pipeline does it, but with the imports that the editor has."""
        if entry and seconds < _LEAST_SECONDS:
            raise Overrun
        shape = Shape(entry=entry, visits=True, input_format="rpp")
        settings = Settings(shape, max_states=self.job.limits.max_states, timeout=seconds)
        budget = Budget(seconds, None)
        with enforced(budget):
            problem = Recipe(self.job.source, dict(self.job.imports), shape, settings.eps).problem()
            last = decide(problem, settings, budget)
        return concluded(problem, last, settings, budget)

    def hint(self, file: File, body: Span, runs: str) -> None:
        source = self.job.source
        for number in range(body.line, source.position(body.end)[0] + 1):
            line = file.lines.get(number)
            if line and line.executions:
                count, share = figure(line.executions), share_text(line)
                tooltip = f"Expected executions of this line per {runs}: {count}."
                tooltip += f" Share of the runtime: {share}." if share else ""
                end = source.line_starts[number - 1] + len(source.line_text(number).rstrip())
                self.results.hints.setdefault(end, Hint(f"{count}×", tooltip))

    def warn(self, report: Report, start: Span, entry: str | None) -> None:
        chances = {(o.file, o.line, o.column, o.value): o.probability for o in report.outcomes}
        for each in report.diagnostics:
            has_place = each.span and each.span.source in self.program.sources
            span, message = each.span if has_place else start, each.message
            if (span, message) in self.warned:
                continue
            self.warned.add((span, message))
            if failure := chances.get((each.file, each.line, each.column, message)):
                run = f"a run of {entry}" if entry else "a run"
                message = f"{run} fails here with probability {chance(failure)}: {message}"
            self.results.warnings.append(
                _with_our_options(replace(each, span=span, message=message))
            )


def _procedure_lenses(annotations: Annotations, shown: Procedure, is_explored: bool) -> list[str]:
    verdict, cases = annotations.analysis.report.termination, list(shown.cases)
    assert verdict
    if verdict.verdict in ("non-ast", "unknown") and len(cases) < shown.case_count:
        entries = annotations.entries[annotations.whole][shown.name]
        cases = list(map(annotations.case, entries[:_MOST_CASES_JUDGED]))
    are_all = is_explored and len(cases) == shown.case_count
    return [
        procedure_verdict(verdict.verdict, cases, are_all),
        *result_lenses(shown, annotations.runs == "terminating"),
    ]


def _with_our_options(diagnostic: Diagnostic) -> Diagnostic:
    def renamed(text: str) -> str:
        text = text.replace(remedy(MEMORY), "free some memory").replace(MEMORY, "memory")
        return text.replace("--timeout", "`timeout`").replace("--max-states", "`maxStates`")

    help = diagnostic.help and renamed(diagnostic.help)
    return replace(diagnostic, message=renamed(diagnostic.message), help=help)
