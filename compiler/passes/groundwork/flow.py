"""A tidy graph, with the facts about it that passes ask for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from math import prod

from ...flow import cfg
from ...flow.liveness import Liveness
from .inference import Inference
from .ranges import UNKNOWN, Values, hull
from .steps import Step, formulas_in, steps_of

UNCOUNTED = 1000  # the number of values that a variable without a finite range is taken to have


class Flow:
    """Each routine's blocks are in reverse postorder, and no assignment or argument is dead.

    No edge leads to an entry, and only jumps lead to a block that has several predecessors.
    """

    def __init__(self, graph: cfg.Graph, live: Liveness) -> None:
        self.graph, self.blocks, self.live = graph, graph.blocks, live

    def steps(self) -> Iterator[Step]:
        return (step for block in self.blocks for step in steps_of(block))

    def reads(self, step: Step) -> frozenset[str]:
        """Also through the callee or the caller. These are the variables as the step finds them."""
        if isinstance(step, cfg.Invoke):
            inputs = self.live.at_start[self.graph.routines[step.procedure].entry]
            by_name = inputs.difference(argument.target for argument in step.arguments)
            return by_name.union(*(formula.reads for formula in formulas_in(step)))
        return cfg.reads(step)

    def writes(self, step: Step) -> Sequence[str]:
        if isinstance(step, cfg.Invoke):
            return self.graph.routines[step.procedure].outputs
        return (step.target,) if isinstance(step, cfg.Set | cfg.Pick) else ()

    def live_before(self, index: int) -> list[frozenset[str]]:
        """Per instruction of the block, and then for its terminator."""
        found = [self.live.at_terminator[index]]
        for step in reversed(self.blocks[index].instructions):
            found.append(found[-1].difference(self.writes(step)) | cfg.reads(step))
        return found[::-1]

    @cached_property
    def predecessors(self) -> Mapping[int, list[int]]:
        found = defaultdict(list)
        for index, block in enumerate(self.blocks):
            for target in cfg.successors(block.terminator):
                found[target].append(index)
        return found

    @cached_property
    def writers(self) -> Counter[str]:
        """How many steps write each variable."""
        return Counter(variable for step in self.steps() for variable in self.writes(step))

    @cached_property
    def shared(self) -> frozenset[str]:
        """The variables through which routines talk. Any other is private to one activation."""
        return frozenset[str]().union(
            *(
                (*routine.parameters, *routine.outputs, *self.live.at_start[routine.entry])
                for routine in self.graph.routines.values()
            )
        )

    @cached_property
    def loops(self) -> Mapping[int, set[int]]:
        """The blocks of each loop, by its head; outer loops come before their inner ones."""
        found = {}
        for head in range(len(self.blocks)):
            if pending := [source for source in self.predecessors[head] if source >= head]:
                body = found[head] = {head}
                while pending:
                    if (index := pending.pop()) not in body:
                        body.add(index)
                        pending += self.predecessors[index]
        return found

    @cached_property
    def ranges(self) -> Inference:
        return Inference(self.graph, self.live)

    @cached_property
    def values(self) -> defaultdict[str, Values]:
        """All that a variable is ever given."""
        found: dict[str, Values] = {}
        evaluate = self.ranges.evaluator.formula
        for index in range(len(self.blocks)):
            for step, state in self.ranges.steps(index):
                given = step.arguments if isinstance(step, cfg.Invoke) else (step,)
                news = [
                    (s.target, evaluate(s.value, state)) for s in given if isinstance(s, cfg.Set)
                ]
                if isinstance(step, cfg.Pick):
                    low, high = state.get(step.low, UNKNOWN), state.get(step.high, UNKNOWN)
                    news = [(step.target, Values(low.low, max(low.low, high.high), int))]
                for variable, new in news:
                    found[variable] = hull(found.get(variable, new), new)
        return defaultdict(lambda: UNKNOWN, found)

    @cached_property
    def sizes(self) -> defaultdict[str, int]:
        """A guess at how many values each variable takes. It only steers choices."""
        return defaultdict(lambda: UNCOUNTED, {v: size_of(each) for v, each in self.values.items()})

    @cached_property
    def drawn(self) -> frozenset[str]:
        """A guess at the variables whose values depend on chance. It only steers choices."""
        pending, effects = list[str](), defaultdict[str, set[str]](set)
        for index, block in enumerate(self.blocks):
            ways_in = [self.blocks[source].terminator for source in self.predecessors[index]]
            tested = frozenset[str]().union(*map(cfg.reads, ways_in))
            is_arm = any(isinstance(way, cfg.Draw) for way in ways_in)
            for step in steps_of(block):
                pending += self.writes(step) if is_arm or isinstance(step, cfg.Pick) else ()
                for each in step.arguments if isinstance(step, cfg.Invoke) else (step,):
                    for cause in each.value.reads | tested if isinstance(each, cfg.Set) else ():
                        effects[cause].update(self.writes(each))
        found = set(pending)
        while pending:
            fresh = effects[pending.pop()] - found
            found |= fresh
            pending += fresh
        return frozenset(found)

    def combinations(self, variables: Iterable[str]) -> int:
        return prod(map(self.sizes.__getitem__, variables))


def size_of(values: Values) -> int:
    is_counted = values.is_finite and (values.kind in (int, bool) or values.low == values.high)
    each = int(values.high - values.low) + 1 if is_counted else UNCOUNTED
    return int(each ** min(values.length or 1, 64))
