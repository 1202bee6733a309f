"""A graph while a pass edits it, and the tidying that ends each edit."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import cast

from ....lang.source.text import Span
from ...flow import cfg
from ...flow.liveness import liveness
from .flow import Flow
from .steps import Step, leading_to, redirected

LEAVE = cfg.Leave()


class Draft:
    def __init__(self, graph: cfg.Graph) -> None:
        self.graph, self.blocks, self.routines = graph, list(graph.blocks), dict(graph.routines)
        self.names, self.integers = dict(graph.names), set(graph.integers)
        self.constants, self.types = dict(graph.constants), dict(graph.types)
        self.answers = set(graph.answers)

    def variable(self, name: str) -> str:
        variable = f"v{len(self.names)}"
        self.names[variable] = name
        return variable

    def integer(self, name: str) -> str:
        """A new variable for an integer or a bool."""
        self.integers.add(variable := self.variable(name))
        return variable

    def answer(self) -> str:
        """A new variable that takes the place of a comparison."""
        self.answers.add(variable := self.integer("<test>"))
        return variable

    def twin(self, variable: str) -> str:
        twin = (self.integer if variable in self.integers else self.variable)(self.names[variable])
        if variable in self.types:
            self.types[twin] = self.types[variable]
        return twin

    def constant(self, value: object) -> str:
        name = f"k{len(self.constants)}"
        self.constants[name] = value
        return name

    def add(
        self,
        procedure: str,
        instructions: Iterable[cfg.Instruction] = (),
        terminator: cfg.Terminator = LEAVE,
        loop: Span | None = None,
    ) -> int:
        self.blocks.append(cfg.Block(procedure, tuple(instructions), terminator, loop))
        return len(self.blocks) - 1

    def edit(
        self,
        index: int,
        instructions: Iterable[cfg.Instruction] | None = None,
        terminator: cfg.Terminator | None = None,
    ) -> None:
        old = self.blocks[index]
        self.blocks[index] = old._replace(
            instructions=old.instructions if instructions is None else tuple(instructions),
            terminator=old.terminator if terminator is None else terminator,
        )

    def write(self, index: int, steps: Sequence[Step]) -> None:
        """Its instructions, and last its terminator."""
        self.edit(
            index, cast(Sequence[cfg.Instruction], steps[:-1]), cast(cfg.Terminator, steps[-1])
        )

    def copy(
        self, indices: Iterable[int], procedure: str, ways_out: Mapping[int, int]
    ) -> dict[int, int]:
        """Edges among the blocks lead to the copies, unless `ways_out` leads them elsewhere."""
        copies = {index: len(self.blocks) + n for n, index in enumerate(sorted(indices))}
        targets = {**copies, **ways_out}
        for index in copies:
            _, instructions, terminator, loop = self.blocks[index]
            self.add(procedure, instructions, redirected(terminator, targets), loop)
        return copies

    def finished(self) -> Flow:
        self._straighten()
        order = self._order()
        number = {old: new for new, old in enumerate(order)}
        blocks = [self.blocks[old] for old in order]
        blocks = [b._replace(terminator=redirected(b.terminator, number)) for b in blocks]
        routines = {
            name: routine._replace(entry=number[routine.entry])
            for name, routine in self.routines.items()
            if routine.entry in number
        }
        graph = replace(
            self.graph,
            blocks=blocks,
            routines=routines,
            names=self.names,
            integers=self.integers,
            constants=self.constants,
            types=self.types,
            answers=frozenset(self.answers),
        )
        live = liveness(graph)
        for index, (procedure, _, terminator, loop) in enumerate(blocks):
            if isinstance(terminator, cfg.Invoke):
                inputs = live.at_start[routines[terminator.procedure].entry]
                needed = tuple(a for a in terminator.arguments if a.target in inputs)
                terminator = terminator._replace(arguments=needed)
            blocks[index] = cfg.Block(procedure, tuple(live.needed[index]), terminator, loop)
        return Flow(graph, live)

    def _straighten(self) -> None:
        """Joins a block to its only predecessor, and gives each way out of a choice its own."""
        blocks, order = self.blocks, self._order()
        entering = Counter(t for index in order for t in cfg.successors(blocks[index].terminator))
        joined = set()
        for index in order:
            if index in joined:
                continue
            procedure, first, terminator, loop = blocks[index]
            instructions = list(first)
            while isinstance(terminator, cfg.Jump) and entering[terminator.next] == 1:
                joined.add(terminator.next)
                _, more, terminator, _ = blocks[terminator.next]
                instructions += more
            if not isinstance(terminator, cfg.Jump):
                own = [
                    t if entering[t] == 1 else self.add(procedure, (), cfg.Jump(t))
                    for t in cfg.successors(terminator)
                ]
                terminator = leading_to(terminator, own)
            loop = loop if entering[index] > 1 else None
            blocks[index] = cfg.Block(procedure, tuple(instructions), terminator, loop)

    def _order(self) -> list[int]:
        """The blocks that the main block can reach, routine by routine, in reverse postorder."""
        entries = [self.routines[cfg.MAIN].entry]
        order, seen = list[int](), set[int]()
        for entry in entries:
            finished, pending = [], [entry]
            while pending:
                if (index := pending.pop()) < 0:
                    finished.append(~index)
                elif index not in seen:
                    seen.add(index)
                    terminator = self.blocks[index].terminator
                    pending += ~index, *cfg.successors(terminator)
                    if isinstance(terminator, cfg.Invoke):
                        entries.append(self.routines[terminator.procedure].entry)
            order += reversed(finished)
        return order
