"""The walk in machine code: it compiles the program, makes room, and answers questions."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...checker.fractions import Fractions
from ..automaton.arrays import Automaton, Indices
from ..automaton.machine import Code, Machine
from ..automaton.walk import Mark, Unfit
from ..llvm.engine import Structure, compiled
from . import layout, steps
from .assembly import KERNELS
from .edges import remember, settle
from .functions import ROLES, Translation
from .kinds import OBJECT
from .layout import CALLS, CAP, EDGES, EXITS, EXPANDED, FREE, MEMBER, PARTNER, QUEUED, WAITING
from .storage import Configurations, Decoding, head_bits, make_room, make_room_for_keys, new_table
from .tables import COUNT, Table

# An answer takes as long as several edges take in Python, so beyond this Python is faster.
FREE_ANSWERS, EDGES_PER_ANSWER = 20_000, 8
ANSWERS_AT_ONCE = 500
WORK_PER_TICK, MOST_EDGES_PER_TICK = 1 << 26, 1 << 16  # work is edges times lines and cells
EDGES_PER_OPTIMISED_LINE = 8000  # optimising a line takes the time that it saves on so many
PER_EDGE = "source", "via", "target", "probability", "cost"


class NativeWalk:
    """`watch` is called before each answer, which can take as long as the program likes."""

    def __init__(self, machine: Machine, code: Code, watch: Callable[[], None]) -> None:
        self.watch = watch
        self.machine, self.program = machine, Translation(code)
        program, self.widest_draw = self.program, code.widest_draw
        self.words = max(program.lengths)  # at most, in a key
        work = len(program.code.lines) + 16 * self.words
        self.edges_per_tick = max(1, min(WORK_PER_TICK // work, MOST_EDGES_PER_TICK))

        memory: Any = Structure(layout.Memory._fields)
        self.memory = memory
        for field, annotation in layout.Memory.__annotations__.items():
            setattr(
                memory, field, new_table() if annotation is Table else np.zeros(MEMBER, np.int32)
            )
        memory.frame = np.concatenate(
            [np.zeros(FREE, np.int64), np.array(program.frame.cells, np.int64)]
        )
        memory.answers = np.zeros(0, np.int64)
        batch = layout.BATCH + self.widest_draw
        memory.batch = np.empty(batch * layout.RECORD, np.int64)
        memory.keys = np.empty(batch * self.words, np.int64)
        memory.lengths = np.array(program.lengths, np.int32)
        self.compile(effort=0)
        memory.nodes.sizes[COUNT], memory.entry_of[0] = 1, -1  # ONE, with an empty key
        memory.frame[CAP], memory.frame[layout.HEAD] = 1, head_bits(program)
        self.has_calls = any(name.startswith("callee") for name in program.functions)
        self.room_for_answers = 0
        self.make_room(1)
        self.until_done(self.begin)
        KERNELS.native(settle)(memory)
        self.reached = self.counts()

    def compile(self, effort: int) -> None:
        self.effort, self.engine = effort, compiled("\n".join(self.program.code.lines), effort)
        table = np.zeros((len(self.program.held), layout.COLUMNS), np.int64)
        for point, kinds in enumerate(self.program.held):
            table[point, layout.OBJECTS] = kinds.count(OBJECT)
            for role, column in ROLES.items():
                if f"{role}{point}" in self.program.functions:
                    table[point, column] = self.engine.get_function_address(f"{role}{point}")
        self.memory.points = table.ravel()

    def begin(self) -> int:
        (self.memory.frame[layout.OUT],) = self.machine.start
        return KERNELS.native(steps.begin)(self.memory)

    def counts(self) -> Mark:
        memory = self.memory
        nodes, entries = (int(table.sizes[COUNT]) for table in (memory.nodes, memory.entries))
        expanded, edges, calls, exits = memory.frame[[EXPANDED, EDGES, CALLS, EXITS]].tolist()
        return Mark(expanded, nodes, edges, entries, calls, exits)

    def mark(self) -> Mark:
        """It stays valid if a later step is unfit."""
        return self.reached

    @property
    def is_ready(self) -> bool:
        return bool(self.memory.frame[QUEUED] > self.reached.expanded)

    @property
    def is_complete(self) -> bool:
        return not self.is_ready and not self.memory.frame[WAITING]

    def raise_cap(self) -> None:
        memory, frame = self.memory, self.memory.frame
        waiting = memory.waiting[: 2 * frame[WAITING]].reshape(-1, 2)
        frame[CAP] = waiting[:, 1].min()
        fits = waiting[:, 1] == frame[CAP]
        ready, later = waiting[fits, 0], waiting[~fits]
        make_room(memory, "queue", frame[QUEUED], len(ready))
        memory.queue[frame[QUEUED] : frame[QUEUED] + len(ready)] = ready
        frame[QUEUED] += len(ready)
        waiting[: len(later)], frame[WAITING] = later, len(later)

    def expand(self, edges: int, expansions: int) -> None:
        frame, expand = self.memory.frame, partial(KERNELS.native(steps.expand), self.memory)
        if not self.effort and edges > EDGES_PER_OPTIMISED_LINE * len(self.program.code.lines):
            self.compile(effort=2)
        count = min(edges - self.reached.edges, self.edges_per_tick)
        expansions = min(expansions, self.reached.expanded + count)
        while True:
            self.make_room(count)
            self.until_done(partial(expand, int(frame[EDGES]) + count, expansions))
            if not frame[PARTNER]:
                break
            count, expansions = self.edges_per_tick, int(frame[EXPANDED])
        self.reached = self.counts()
        if self.is_complete:
            self.memory.nodes.slots = self.memory.entries.slots = np.zeros(0, np.int64)

    def make_room(self, count: int) -> None:
        """For so many expansions and edges, and for the last draw to go beyond them."""
        memory, now, more = self.memory, self.counts(), count + self.widest_draw
        for field in PER_EDGE:
            make_room(memory, field, now.edges, more)
        for field, used in (
            ("entry_of", now.nodes),
            ("queue", int(memory.frame[QUEUED])),
            ("calls", now.calls),
            ("callees", now.calls),
            ("exits", now.exits),
        ):
            make_room(memory, field, used, more)
        make_room(memory, "waiting", 2 * int(memory.frame[WAITING]), 2 * more)
        make_room(memory, "members", MEMBER * (now.calls + now.exits + 1), MEMBER * more)
        make_room(memory, "lists", 4 * now.entries, 4 * more)
        make_room_for_keys(memory.nodes, more, self.words)
        make_room_for_keys(memory.entries, more if self.has_calls else 1, self.words)

    def until_done(self, step: Callable[[], int]) -> None:
        memory, frame, questions = self.memory, self.memory.frame, self.memory.questions
        keep, answer = KERNELS.native(remember), self.program.frame.answer
        while (status := step()) == layout.ASKS:
            if not self.room_for_answers:
                self.make_room_for_answers(int(questions.sizes[COUNT]))
            self.room_for_answers -= 1
            self.watch()
            at, length = frame[layout.ASKED : layout.ASKED + 2].tolist()
            keep(memory, answer(frame[at : at + length].tolist()))
        if status != layout.DONE:
            raise Unfit("a value does not fit a word")

    def make_room_for_answers(self, given: int) -> None:
        if given > FREE_ANSWERS + self.memory.frame[EDGES] // EDGES_PER_ANSWER:
            raise Unfit("most of the work is Python's anyway")
        questions = self.program.frame.questions
        longest = 1 + max(sum(kind.cells for kind in each.operands) for each in questions)
        make_room(self.memory, "answers", given, ANSWERS_AT_ONCE)
        make_room_for_keys(self.memory.questions, ANSWERS_AT_ONCE, longest)
        self.room_for_answers = ANSWERS_AT_ONCE

    def expanded_nodes(self, mark: Mark) -> Indices:
        queue: Indices = self.memory.queue
        return queue[: mark.expanded]

    def automaton(self, mark: Mark) -> Automaton:
        memory, frame = self.memory, self.program.frame
        source, via, target, probability, cost = (
            getattr(memory, f)[: mark.edges] for f in PER_EDGE
        )
        return Automaton(
            source=source,
            via=via,
            target=target,
            probability=Fractions(list(frame.probabilities)[: probability.max() + 1], probability),
            cost=cost,
            earnings=list(map(self.machine.legend.earnings, list(frame.costs)[: cost.max() + 1])),
            entry_of=memory.entry_of[: mark.nodes],
            calls=memory.calls[: mark.calls],
            callees=memory.callees[: mark.calls],
            exits=memory.exits[: mark.exits],
            entries=Configurations(Decoding(memory.entries, self.program), range(mark.entries)),
            configurations=Configurations(Decoding(memory.nodes, self.program), range(mark.nodes)),
            legend=self.machine.legend,
            traits=self.machine.traits,
        )
