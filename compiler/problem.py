"""An input of any kind, read and ready to be analysed."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..checker.model import Model
from ..lang import typed
from ..lang.diagnostics import Diagnostic, did_you_mean, input_error
from ..lang.imports import ImportReader
from ..lang.loader import load_program
from ..lang.nesting import deep_recursion
from ..lang.source import Source, Span
from . import cfg
from .automaton import Automaton
from .codegen import compile_machine
from .graph_builder import Counting
from .lowering import lower
from .machine import Machine
from .modelling import Questions
from .slicing import sliced
from .stack_patterns import StackWatch


class Shape(NamedTuple):
    """The options that shape the model, and so belong to its certificate."""

    defines: Mapping[str, str] = {}
    entry: str | None = None
    reach: Sequence[str] = ()
    avoid: Sequence[str] = ()
    rewards: Sequence[str] = ()
    visits: bool = False
    input_format: str | None = None
    start: str | None = None
    normalize: bool = False


class Problem(NamedTuple):
    subject: Machine | Automaton | Model
    sources: Sequence[Source]
    questions: Questions
    warnings: Sequence[Diagnostic] = ()
    slice: Callable[[], Machine] | None = None
    program: typed.Program | None = None


def read_problem(source: Source, shape: Shape, read_import: ImportReader) -> Problem:
    program = load_program(source, shape.defines, shape.entry, read_import)
    if program.main is None:
        raise input_error(
            "no-main-block",
            "the program has no main block",
            Span(source, len(source.text.rstrip()), len(source.text.rstrip())),
            f"add one, or name a call to analyse with --entry '{entry_example(program, source)}'",
        )
    questions = questions_of(shape, [*typed.BUILT_IN_REWARDS, *program.rewards], source)
    counted = {"runtime", *shape.rewards, *([cfg.EXECUTIONS] if shape.visits else [])}
    watch = StackWatch(program, shape.reach, shape.avoid)
    with deep_recursion():
        graph = lower(program, program.main, watch, Counting(counted, shape.visits))
    return Problem(
        compile_machine(graph),
        program.sources,
        questions,
        slice=lambda: compile_machine(sliced(graph)),
        program=program,
    )


def questions_of(shape: Shape, known: Sequence[str], source: Source) -> Questions:
    """Visits are of some reward: unless one is asked for, of the first that the model has."""
    for reward in shape.rewards:
        if reward not in known:
            listed = f"its rewards are {', '.join(known)}" if known else "it has no rewards"
            help = did_you_mean(reward, known) or listed
            message = f"the model has no reward `{reward}`"
            raise input_error("unknown-reward", message, help=help, path=source.name)
    return Questions(shape.rewards or known[: shape.visits], shape.visits)


def entry_example(program: typed.Program, source: Source) -> str:
    for procedure in program.procedures.values():
        if procedure.span.source == source:
            return f"{procedure.name}({', '.join(p.name for p in procedure.parameters)})"
    return "f()"
