"""The way in: a source of any format to its simulation."""

from ...compiler.formats.detection import detect_format
from ...compiler.problem import Shape
from ...compiler.reading import FORMATS, read_problem, require_applicable
from ...lang.loader import load_program, read_import_from_disk
from ...lang.source.diagnostics import input_error
from ...lang.source.text import Source
from .runs import simulate_program
from .sampling import Sampling
from .summary import Simulation


def simulate_source(source: Source, shape: Shape, sampling: Sampling) -> Simulation:
    format = shape.input_format or detect_format(source)
    require_applicable(shape, format, source)
    if format == "rpp":
        return simulate_program(load_program(source, shape.defines, shape.entry), shape, sampling)
    if FORMATS[format] != FORMATS["grammar"]:
        message = "only a program or a grammar can be simulated"
        help = "`rpp run-analysis` reads automata and equations"
        raise input_error("usage", message, help=help, path=source.name)
    from .sentences import simulate_grammar

    problem = read_problem(source, shape, read_import_from_disk)
    assert problem.grammar
    return simulate_grammar(problem, problem.grammar, sampling)
