"""A system of equations, in either spelling, as a problem."""

from ....lang.source.text import Source
from ....lang.syntax.nesting import deep_recursion
from ...problem import Problem, Shape, questions_of
from .fpsolve import FpsolveParser
from .plain import plain_model
from .pps import PpsParser


def equations_problem(source: Source, shape: Shape, format: str) -> Problem:
    model, warnings = plain_model(source.text, format), []
    if model is None:
        parser = FpsolveParser(source) if format == "fpsolve" else PpsParser(source)
        with deep_recursion():
            model, warnings = parser.model(), parser.warnings
    return Problem(model, [source], questions_of(shape, [], source), warnings)
