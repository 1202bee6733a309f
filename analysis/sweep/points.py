"""One analysis per point of a grid of constants."""

from collections.abc import Sequence
from contextlib import closing

from ...compiler.formats.detection import detect_format
from ...compiler.reading import require_applicable
from ...lang.loader import load_program
from ...lang.source.diagnostics import Diagnostic, InputError
from ...lang.source.imports import read_import_from_disk
from ...lang.source.text import Source
from ...lang.syntax.parser import Parser
from ..request.checked_options import Settings
from ..request.recipe import Imports, Recipe
from ..results.report import Report
from .grid import Axis, defines_of, points_of
from .job import Job, Runner
from .rows import Row, Sweep

# No value of a constant can mend these, nor any fault whose code starts with `unknown-`.
_FAULTS_OF_EVERY_POINT = (
    "unknown-",
    "empty-file",
    "no-main-block",
    "invalid-entry",
    "bad-pattern",
    "bad-question",
)


def shared_recipe(source: Source, axes: Sequence[Axis], settings: Settings) -> Recipe:
    """The source with its imports. Raises InputError for most faults that all points share."""
    shape = settings.shape._replace(defines=defines_of(axes, points_of(axes)[0]))
    require_applicable(shape, shape.input_format or detect_format(source), source)
    imports = _imports_of(source)
    try:
        load_program(source, shape.defines, shape.entry, lambda by, as_, _: imports[by.name, as_])
    except InputError as error:
        _raise_if_shared(error.diagnostics)
    return Recipe(source, imports, shape, settings.eps)


def sweep(recipe: Recipe, axes: Sequence[Axis], settings: Settings, runner: Runner) -> Sweep:
    points = points_of(axes)
    shapes = (recipe.shape._replace(defines=defines_of(axes, point)) for point in points)
    budgets = settings.max_states, settings.timeout, settings.max_memory
    effort = settings.optimize, settings.plain_states
    jobs = [Job(recipe._replace(shape=shape), *budgets, *effort) for shape in shapes]
    reports: dict[int, Report] = {}

    def show_progress() -> None:
        if settings.progress:
            settings.progress(f"{len(reports):,} of {len(jobs):,} points done")

    show_progress()
    with closing(runner(jobs)) as results:
        for index, report in results:
            if report.status == "invalid-input":
                _raise_if_shared(report.diagnostics)
            reports[index] = report
            show_progress()
    if all(report.status == "invalid-input" for report in reports.values()):
        raise InputError(*reports[0].diagnostics)
    rows = tuple(Row(point, reports[index]) for index, point in enumerate(points))
    return Sweep(recipe.source.name, recipe.eps, tuple(axes), rows)


def _imports_of(main: Source) -> Imports:
    """Found from the syntax alone, since the first point need not type-check."""
    imports: Imports = {}
    seen, pending = {main.name}, [main]
    while pending:
        source = pending.pop()
        for item in Parser(source).parse().children:
            if item.kind == "import":
                target = item.children[0].span
                imported = read_import_from_disk(source, target.text, target)
                imports[source.name, target.text] = imported
                if imported.name not in seen:
                    seen.add(imported.name)
                    pending.append(imported)
    return imports


def _raise_if_shared(diagnostics: Sequence[Diagnostic]) -> None:
    if any(each.code.startswith(_FAULTS_OF_EVERY_POINT) for each in diagnostics):
        raise InputError(*diagnostics)
