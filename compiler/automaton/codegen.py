"""Compiles each stretch of the control-flow graph, once, to a Python function.

A stretch runs from one node of the automaton to the next draw, call or exit, and adds up
what it earns. Exploring then costs one call per transition. `native/functions.py` translates
this source, and knows the forms of its statements.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from gmpy2 import mpq

from ..flow import cfg, formulas
from ..flow.graph_builder import MAX_FORMULA_DEPTH, MAX_RATIO_BITS
from ..flow.liveness import liveness
from .encoding import COUNTER_BITS, Encoding, Layout, earn
from .machine import Code, Machine, Point, Traits

FUEL = 64  # loop rounds in one stretch; a longer or endless loop becomes a chain of nodes
WIDEST_PICK = 1024  # a wider `uniform` is halved, so that budgets can stop it
CELLS_PER_STATE = 100
MAX_INLINING = 24
MAX_PARTIAL_BITS = 1 << 19  # of a part of a long expression; beyond it, the run is unexplored


def bits(value: Any) -> int:
    if isinstance(value, tuple):
        return max(map(bits, value))
    return int(max(value.numerator.bit_length(), value.denominator.bit_length()))


RUNTIME = {
    "mpq": mpq,
    "UNIT": mpq(1),
    "earn": earn,
    "bits": bits,
    "quotient": formulas.quotient,
    "remainder": formulas.remainder,
    "floor": formulas.floor,
    "ceil": formulas.ceil,
    "power": pow,
    "ratio_power": formulas.ratio_power,
    "is_short_power": lambda base, exponent: (bits(base) - 1) * abs(exponent) <= MAX_RATIO_BITS,
    "ratios": lambda integers: tuple(map(mpq, integers)),
    "is_short": lambda ratio: bits(ratio) <= MAX_RATIO_BITS,
}


def compile_machine(graph: cfg.Graph) -> Machine:
    generator = Generator(graph)
    start = generator.entry_point(cfg.MAIN)
    namespace: dict[str, Any] = {**RUNTIME, **graph.constants}
    source = generator.source()
    exec(compile(source, "<rpp stretches>", "exec"), namespace)
    points = [
        Point._make(namespace.get(f"{role}{point}") for role in Point._fields)
        for point in range(len(generator.encoding.layouts))
    ]
    traits = Traits("stochastic", True, graph.observes, graph.result_range, graph.lacks_checks)
    weight, depth = 1 + graph.array_cells // CELLS_PER_STATE, (FUEL + 1) * len(graph.blocks)
    arms = (len(cfg.successors(block.terminator)) for block in graph.blocks)
    layouts = [layout.variables for layout in generator.encoding.layouts]
    code = Code(source, namespace, layouts, max(WIDEST_PICK, *arms))
    return Machine((start,), points, generator.encoding, traits, weight, depth, code)


class Generator:
    def __init__(self, graph: cfg.Graph) -> None:
        self.graph, self.live = graph, liveness(graph)
        self.encoding = Encoding(graph.names, graph.types)
        self.points: dict[object, int] = {}
        self.sites: dict[cfg.Site, int] = {}
        self.pending: list[Iterator[str]] = []
        self.functions: set[int] = set()
        self.predecessors = Counter(
            successor
            for index in self.live.reachable
            for successor in cfg.successors(graph.blocks[index].terminator)
        )

    def source(self) -> str:
        lines: list[str] = []
        while self.pending:
            lines += self.pending.pop()
        return "\n".join(lines)

    def point(self, key: object, layout: Layout, *definitions: Iterator[str]) -> int:
        """The index of a point. Its definitions are generated, later, if it is new."""
        if key not in self.points:
            self.points[key] = len(self.points)
            self.encoding.layouts.append(layout)
            self.pending += [self.define_size(self.points[key]), *definitions]
        return self.points[key]

    def configuration(self, point: int, values: Mapping[str, str] = {}) -> str:
        held = (values.get(name, name) for name in self.encoding.layouts[point].variables)
        return f"({point}, {', '.join(held)})"

    def header(self, role: str, point: int, more: str = "") -> Iterator[str]:
        yield f"def {role}{point}(held{more}):"
        yield f" _, {', '.join(self.encoding.layouts[point].variables)} = held"

    def define_size(self, point: int) -> Iterator[str]:
        variables = self.encoding.layouts[point].variables
        sizes = [
            f"{v}.bit_length()" if v in self.graph.integers else f"bits({v})" for v in variables
        ]
        yield from self.header("size", point)
        yield f" return max({', '.join(sizes)})" if sizes[1:] else f" return {''.join(sizes) or 0}"

    def ending(self, ending: cfg.Ending) -> str:
        return self.configuration(self.ending_point(ending))

    def ending_point(self, ending: cfg.Ending) -> int:
        return self.point(ending, Layout("", ending.span, ending=ending))

    def exit_point(self, name: str) -> int:
        routine = self.graph.routines[name]
        return self.point(("exit", name), Layout(name, routine.span, routine.outputs))

    def entry_point(self, name: str) -> int:
        routine = self.graph.routines[name]
        needed = self.live.at_start[routine.entry]
        variables = (*filter(needed.__contains__, routine.parameters),)
        layout = Layout(name, routine.span, (*variables, *in_order(needed - set(variables))))
        return self.point(("entry", name), layout, self.define_entry(name))

    def define_entry(self, name: str) -> Iterator[str]:
        yield from self.header("enter", self.points["entry", name])
        yield f" return {self.run(self.graph.routines[name].entry)}"

    def run(self, block: int, state: str = f"0, {FUEL}") -> str:
        """A call of the function for the stretch from the block, given its cost and fuel."""
        if block not in self.functions:
            self.functions.add(block)
            self.pending.append(self.define_stretch(block))
        return f"stretch{block}({state}, {', '.join(in_order(self.live.at_start[block]))})"

    def define_stretch(self, index: int) -> Iterator[str]:
        block = self.graph.blocks[index]
        yield f"def {self.run(index, 'cost, fuel')}:"
        if block.loop:
            layout = Layout(block.procedure, block.loop, in_order(self.live.at_start[index]))
            pause = self.point(("loop", index), layout, self.define_refuel(index))
            yield f" if not fuel: return {self.configuration(pause)}, cost"
            yield " fuel = fuel - 1"
        yield from self.body(index, " ", 0, 0)

    def define_refuel(self, index: int) -> Iterator[str]:
        yield from self.header("draw", self.points["loop", index])
        yield f" yield UNIT, {self.run(index)}"

    def body(self, index: int, indent: str, owed: int, depth: int) -> Iterator[str]:
        """The block and what it can inline. `owed` is earned, but not yet added to `cost`."""
        block = self.graph.blocks[index]
        for step in self.live.needed[index]:
            match step:
                case cfg.Set():
                    yield f"{indent}{step.target} = {step.value.text}"
                    if step.value.depth >= MAX_FORMULA_DEPTH:
                        leave = f"return {self.ending(cfg.UNEXPLORED)}, {cost(owed)}"
                        yield f"{indent}if bits({step.target}) > {MAX_PARTIAL_BITS}: {leave}"
                case cfg.Check():
                    leave = f"return {self.ending(step.otherwise)}, {cost(owed)}"
                    yield f"{indent}if not {step.condition.text}: {leave}"
                case cfg.Pay() if step.amount:
                    yield f"{indent}cost = earn(cost, {self.site(step.site)}, {step.amount.text})"
                case cfg.Pay():
                    owed += self.unit_cost(step.site)
        match terminator := block.terminator:
            case cfg.Jump():
                yield from self.go(terminator.next, indent, owed, depth)
            case cfg.Branch():
                yield f"{indent}if {terminator.condition.text}:"
                yield from self.go(terminator.then, indent + " ", owed, depth)
                yield from self.go(terminator.otherwise, indent, owed, depth)
            case cfg.Leave():
                exit = self.configuration(self.exit_point(block.procedure))
                yield f"{indent}return {exit}, {cost(owed)}"
            case _:
                held = in_order(self.live.at_terminator[index])
                layout = Layout(block.procedure, terminator.span, held)
                node = self.point(("node", index), layout, self.define_node(index))
                yield f"{indent}return {self.configuration(node)}, {cost(owed)}"

    def go(self, index: int, indent: str, owed: int, depth: int) -> Iterator[str]:
        block = self.graph.blocks[index]
        is_small = not block.instructions and isinstance(block.terminator, cfg.Jump | cfg.Leave)
        if depth < MAX_INLINING and not block.loop and (self.predecessors[index] == 1 or is_small):
            yield from self.body(index, indent, owed, depth + 1)
        else:
            yield f"{indent}return {self.run(index, f'{cost(owed)}, fuel')}"

    def site(self, site: cfg.Site) -> int:
        if site not in self.sites:
            self.sites[site] = len(self.sites)
            self.encoding.sites.append(site)
        return self.sites[site]

    def unit_cost(self, site: cfg.Site) -> int:
        return 1 << COUNTER_BITS * self.site(site)

    def define_node(self, index: int) -> Iterator[str]:
        point = self.points["node", index]
        match terminator := self.graph.blocks[index].terminator:
            case cfg.Draw():
                yield from self.define_draw(point, terminator)
            case cfg.Pick():
                yield from self.define_pick(point, terminator)
            case cfg.Invoke():
                yield from self.define_call(point, terminator)

    def define_draw(self, point: int, draw: cfg.Draw) -> Iterator[str]:
        written = [weight for weight in draw.weights if weight]
        known: list[Any] = [self.graph.constants.get(weight.text) for weight in written]
        has_remainder = draw.weights[-1] is None
        if None not in known and has_remainder:
            known.append(1 - sum(known, mpq(0)))
        if None not in known and min(known) >= 0 and sum(known) == 1:
            arms = [(weight, arm) for weight, arm in zip(known, draw.arms, strict=True) if weight]
            for at, (weight, _) in enumerate(arms):
                yield f"w{point}_{at} = mpq({hex(weight.numerator)}, {hex(weight.denominator)})"
            yield from self.header("draw", point)
            for at, (_, arm) in enumerate(arms):
                yield f" yield w{point}_{at}, {self.run(arm)}"
            return
        yield from self.header("draw", point)
        names = [f"w{at}" for at in range(len(draw.arms))]
        yield from (f" {name} = {w.text}" for name, w in zip(names, written, strict=False))
        addends = names[: len(written)]
        total = f"({' + '.join(addends)})" if len(addends) < 9 else f"sum([{', '.join(addends)}])"
        if has_remainder:
            yield f" {names[-1]} = UNIT - {total}"
        fault = f"min([{', '.join(names)}]) < 0" + ("" if has_remainder else f" or {total} != 1")
        yield f" if {fault}: yield UNIT, ({self.ending(draw.fault)}, 0); return"
        for name, arm in zip(names, draw.arms, strict=True):
            yield f" if {name}: yield {name}, {self.run(arm)}"

    def define_pick(self, point: int, pick: cfg.Pick) -> Iterator[str]:
        low, high = pick.low, pick.high
        yield from self.header("draw", point)
        yield f" width = {high} - {low} + 1"
        yield f" if width < 1: yield UNIT, ({self.ending(pick.fault)}, 0); return"
        if pick.target not in self.live.at_start[pick.next]:
            yield f" yield UNIT, {self.run(pick.next)}"
            return
        yield f" if width > {WIDEST_PICK}:"
        yield "  half = width // 2"
        lower = self.configuration(point, {high: f"{low} + half - 1"})
        upper = self.configuration(point, {low: f"{low} + half"})
        yield f"  yield mpq(half, width), ({lower}, 0)"
        yield f"  yield mpq(width - half, width), ({upper}, 0); return"
        yield " each = mpq(1, width)"
        yield f" for {pick.target} in range({low}, {high} + 1): yield each, {self.run(pick.next)}"

    def define_call(self, point: int, call: cfg.Invoke) -> Iterator[str]:
        entry, exit = self.entry_point(call.procedure), self.exit_point(call.procedure)
        passed = {argument.target: argument.value.text for argument in call.arguments}
        yield from self.header("callee", point)
        yield f" return {self.configuration(entry, passed)}"
        yield from self.header("resume", point, ", exit")
        if call.retry:
            retry = f"return held, {hex(self.unit_cost(call.retry))}"
            yield f" if exit[0] == {self.ending_point(cfg.REJECTED)}: {retry}"
        yield f" if exit[0] != {exit}: return exit, 0"
        yield f" _, {', '.join(self.encoding.layouts[exit].variables)} = exit"
        yield f" return {self.run(call.next)}"


def in_order(variables: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(variables, key=lambda variable: int(variable[1:])))


def cost(owed: int) -> str:
    return f"cost + {hex(owed)}" if owed else "cost"
