"""The one way in: a source of any format to the problem that it poses."""

from ..lang.source.diagnostics import input_error
from ..lang.source.imports import ImportReader
from ..lang.source.text import Source
from .formats.grammars.dialects import DIALECTS
from .problem import Problem, Shape

PROGRAM_OPTIONS = {"defines": "-D", "entry": "--entry", "reach": "--reach", "avoid": "--avoid"}
GRAMMAR_OPTIONS = {"start": "--start", "normalize": "--normalize", "log_weights": "--log-weights"}
OPTIONS = PROGRAM_OPTIONS | GRAMMAR_OPTIONS
_GRAMMAR = ("a grammar", tuple(GRAMMAR_OPTIONS))
# Per format, what a file of it is called, and the options that mean something for it.
FORMATS = {
    "rpp": ("a program", tuple(PROGRAM_OPTIONS)),
    "ppda": ("a pushdown automaton", ("normalize",)),
    "pps": ("a system of equations", ()),
    "fpsolve": ("a system of equations", ()),
    "grammar": _GRAMMAR,
    **{dialect.name: _GRAMMAR for dialect in DIALECTS},
}


def read_problem(source: Source, shape: Shape, read_import: ImportReader) -> Problem:
    """Each reader is imported only if it is needed."""
    from .formats.detection import detect_format

    format = shape.input_format or detect_format(source)
    require_applicable(shape, format, source)
    match format:
        case "rpp":
            from .programs import program_problem

            return program_problem(source, shape, read_import)
        case "ppda":
            from .formats.automata.problem import ppda_problem

            return ppda_problem(source, shape)
        case "pps" | "fpsolve":
            from .formats.equations.problem import equations_problem

            return equations_problem(source, shape, format)
        case _:
            from .formats.grammars.problem import grammar_problem

            return grammar_problem(source, shape)


def require_applicable(shape: Shape, format: str, source: Source) -> None:
    if format not in FORMATS:
        raise input_error("bad-option", f"--input-format is one of {', '.join(FORMATS)}")
    description, applicable = FORMATS[format]
    for field, flag in OPTIONS.items():
        if getattr(shape, field) and field not in applicable:
            message = f"{flag} means nothing for {description}"
            raise input_error("bad-option", message, path=source.name)
