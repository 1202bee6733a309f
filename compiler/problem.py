"""An input of any kind, read and ready to be analysed."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..checker.model import Model
from ..lang.source.diagnostics import Diagnostic, did_you_mean, input_error
from ..lang.source.text import Source, Span

if TYPE_CHECKING:  # `check` and `simulate` need a Shape, and load no NumPy
    from ..lang.types.typed import Program
    from .automaton.arrays import Automaton
    from .automaton.machine import Machine
    from .flow.cfg import Graph
    from .formats.grammars.grammar import Grammar
    from .passes.counts.split import Split
    from .systems.model import Compiled, Questions

COUNTS = "counts"  # the reduction to the body of a program that counts
PASSES = "passes"  # the reduction that the optimiser makes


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
    log_weights: str | None = None  # the base
    ask: Sequence[str] = ()
    compared: Sequence[str] = ()  # the questions in the claims of --require
    distribution: str | None = None  # a reward, or `return`
    # These two follow from the questions.
    counted: Mapping[str, Span] = {}  # each reward that one names, and where
    traces: bool = False  # whether a formula is about the order of labels


class Problem(NamedTuple):
    subject: "Machine | Automaton | Model"
    sources: Sequence[Source]
    questions: "Questions"
    warnings: Sequence[Diagnostic] = ()
    slice: "Callable[[], Machine] | None" = None
    program: "Program | None" = None
    reading: str | None = None  # how the file was understood, where there was a choice
    grammar: "Grammar | None" = None  # with the chosen start symbol and weights
    end_states: Sequence[str] = ()  # of an automaton: those that a popping rule leads to
    graph: "Callable[[], Graph] | None" = None  # of a program: that of `subject`
    reductions: "Mapping[str, Callable[[], Problem]]" = {}  # the same problem in fewer states
    applied: tuple[str, ...] = ()  # the reductions that led to this one, in order
    split: "Split | None" = None  # if this is only the body of a program

    def reduced(self, name: str) -> "Problem":
        return self.reductions[name]()._replace(
            warnings=self.warnings, applied=(*self.applied, name)
        )

    def model_or_machine(self) -> "Compiled | Machine":
        """The whole model, unless its states have yet to be explored."""
        from .automaton.arrays import Automaton
        from .systems.model import Compiled, model_of

        match self.subject:
            case Model() as model:
                return Compiled(model)
            case Automaton() as automaton:
                return model_of(automaton, self.questions)
            case machine:
                return machine


def questions_of(
    shape: Shape, known: Sequence[str], source: Source, variables: Collection[str] = ()
) -> "Questions":
    """Visits are of some reward: unless one is asked for, of the first that the model has."""
    from .systems.model import Questions

    for reward in (*shape.counted, *shape.rewards):
        if reward not in known:
            listed = f"its rewards are {', '.join(known)}" if known else "it has no rewards"
            help = did_you_mean(reward, known) or listed
            if reward in variables:
                help = (
                    f"`{reward}` is a variable: end the main block with `return {reward};` and "
                    f"write `return` in its place here, or count with `reward {reward} += ...;`"
                )
            message = f"the model has no reward `{reward}`"
            raise input_error(
                "unknown-reward", message, shape.counted.get(reward), help, path=source.name
            )
    return Questions(shape.rewards or known[: shape.visits], shape.visits)
