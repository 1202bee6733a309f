"""Runs the graph on symbols from one cut to the next. See docs/internals/potentials.md."""

from collections.abc import Callable, Sequence

from ...checker.rationals import UNIT
from ..flow import cfg
from ..flow.liveness import liveness
from .cuts import Cut, Plan, Unbounded, held_as, recursive_procedures
from .draws import draw_cases, pick_cases
from .paths import Arrival, Case, Path, joined
from .polynomials import constant, symbol
from .regions import Box, Region
from .values import Evaluation, Store, tree_of

LONGEST_PATH = 200  # in blocks


class Rounds:
    """`spend` is called for each piece of work, and may raise to give up."""

    def __init__(self, graph: cfg.Graph, plan: Plan, spend: Callable[[], None]) -> None:
        self.graph, self.plan, self.spend = graph, plan, spend
        self.live, self.recursive = liveness(graph), recursive_procedures(graph)
        self.start = Cut((), graph.routines[cfg.MAIN].entry)

    def cases(self, cut: Cut, box: Box) -> list[Case]:
        """From every state at the cut in the box, where what is not fixed is an integer."""
        held = {name: symbol(name) if a < b else constant(a) for name, (a, b) in box.items()}
        stores = tuple(
            {name[len(level) :]: value for name, value in held.items() if name.startswith(level)}
            for level in (held_as(depth, "") for depth in range(len(cut.calls) + 1))
        )
        return self.run(cut.block, Path(UNIT, cut.calls, stores), Region(box))

    def go(self, index: int, path: Path, region: Region) -> list[Case]:
        if index < 0 or self.graph.blocks[index].loop or index in self.plan.blocks:
            arrivals = self.arrivals(index, path, region)
            return [Case(r, (path._replace(arrives=(*path.arrives, a)),)) for r, a in arrivals]
        return self.run(index, path, region)

    def arrivals(self, index: int, path: Path, region: Region) -> list[tuple[Region, Arrival]]:
        """Keeps only live variables. To forget a value is always sound."""
        live = [self.needed_after(call) for call in path.calls]
        live.append(self.live.at_start[index] if index >= 0 else self.live.at_terminator[~index])
        values = {}
        pieces: list[tuple[Region, tuple[int, ...]]] = [(region, ())]
        for depth, store in enumerate(path.stores):
            for variable in sorted(live[depth]):
                if value := store.get(variable):
                    values[held_as(depth, variable)] = value
                    for border in self.plan.borders.get(variable, ()):
                        self.spend()
                        pieces = [
                            (part, (*piece, int(is_above)))
                            for whole, piece in pieces
                            for part, is_above in whole.split(value - constant(border))
                        ]
        return [(part, Arrival(Cut(path.calls, index, piece), values)) for part, piece in pieces]

    def needed_after(self, index: int) -> frozenset[str]:
        call = self.call_at(index)
        if call.retry:
            return self.live.at_terminator[index]
        return self.live.at_start[call.next].difference(self.graph.routines[call.procedure].outputs)

    def call_at(self, index: int) -> cfg.Invoke:
        call = self.graph.blocks[index].terminator
        assert isinstance(call, cfg.Invoke)
        return call

    def evaluation(self, path: Path) -> Evaluation:
        return Evaluation(path.stores[-1], self.graph.constants, self.spend)

    def run(self, index: int, path: Path, region: Region) -> list[Case]:
        self.spend()
        if path.length > LONGEST_PATH:
            raise Unbounded("a round is too long")
        cases: list[Case] = []
        going = [(region, path._replace(length=path.length + 1))]
        for step in self.live.needed[index] if index >= 0 else ():
            going = [after for r, p in going for after in self.execute(step, p, r, cases)]
        for part, before in going:
            cases += self.terminate(max(index, ~index), before, part)
        return cases

    def execute(
        self, step: cfg.Instruction, path: Path, region: Region, ended: list[Case]
    ) -> list[tuple[Region, Path]]:
        """The paths that go on. Those that a check stops are added to `ended`."""
        evaluation = self.evaluation(path)
        match step:
            case cfg.Set():
                return [
                    (r, path.setting(values)) for r, values in self.assigned([step], path, region)
                ]
            case cfg.Pay(site, amount):
                amounts = evaluation.integer(amount, region) if amount else [(region, constant(1))]
                going = []
                for whole, value in amounts:
                    # No run pays less than 0, but a path past a call that never returns might.
                    for part, is_paid in whole.split(value) if value else [(whole, True)]:
                        if is_paid:
                            going.append((part, path.earning(site.reward, value)))
                        else:
                            ended.append(Case(part, (path,)))
                return going
            case cfg.Check(condition, cfg.UNEXPLORED) if "is_short" in condition.text:
                return [(region, path)]  # it ends the exploring, and not the run
            case cfg.Check(condition, ending) if ending != cfg.UNEXPLORED:
                truths = evaluation.truths(tree_of(condition.text), region)
                for part in (part for part, holds in truths if not holds):
                    ended += self.end(ending, path, part)
                return [(part, path) for part, holds in truths if holds]
        raise Unbounded("an instruction is not understood")

    def assigned(
        self, steps: Sequence[cfg.Set], path: Path, region: Region
    ) -> list[tuple[Region, Store]]:
        """The new values of the targets, all computed from the old."""
        evaluation = self.evaluation(path)
        found: list[tuple[Region, Store]] = [(region, {})]
        for target, formula in steps:
            known = formula if target in self.graph.integers else formula._replace(range=None)
            found = [
                (part, {**values, target: value})
                for whole, values in found
                for part, value in evaluation.integer(known, whole)
            ]
        return found

    def end(self, ending: cfg.Ending, path: Path, region: Region) -> list[Case]:
        """A rejection goes back to the innermost query, whose variables are still as they were."""
        for depth in reversed(range(len(path.calls)) if ending == cfg.REJECTED else ()):
            if retry := self.call_at(path.calls[depth]).retry:
                back = path._replace(calls=path.calls[:depth], stores=path.stores[: depth + 1])
                return self.go(~path.calls[depth], back.earning(retry.reward, constant(1)), region)
        return [Case(region, (path,))]

    def terminate(self, index: int, path: Path, region: Region) -> list[Case]:
        block = self.graph.blocks[index]
        match terminator := block.terminator:
            case cfg.Jump():
                return self.go(terminator.next, path, region)
            case cfg.Branch(condition, then, otherwise):
                truths = self.evaluation(path).truths(tree_of(condition.text), region)
                return joined(self.go(then if holds else otherwise, path, r) for r, holds in truths)
            case cfg.Draw():
                return draw_cases(terminator, self.evaluation(path), self.go, path, region)
            case cfg.Pick():
                is_read = terminator.target in self.live.at_start[terminator.next]
                parts = self.plan.parts if is_read else 1
                return pick_cases(terminator, parts, self.go, path, region)
            case cfg.Invoke():
                passed = self.assigned(terminator.arguments, path, region)
                return joined(self.call(index, arguments, path, r) for r, arguments in passed)
            case cfg.Leave() if path.calls:
                outputs = self.graph.routines[block.procedure].outputs
                caller = path._replace(calls=path.calls[:-1], stores=path.stores[:-1])
                caller = caller.setting({name: path.stores[-1].get(name) for name in outputs})
                return self.go(self.call_at(path.calls[-1]).next, caller, region)
            case cfg.Leave():
                return [Case(region, (path,))]
        raise Unbounded("a terminator is not understood")

    def call(self, index: int, arguments: Store, path: Path, region: Region) -> list[Case]:
        """A procedure is inlined, unless it is recursive: then it may return anything."""
        call, store = self.call_at(index), {**path.stores[-1], **arguments}
        routine, calls = self.graph.routines[call.procedure], (*path.calls, index)
        if call.procedure not in self.recursive:
            inside = path._replace(calls=calls, stores=(*path.stores, store))
            return self.go(routine.entry, inside, region)
        if any(self.call_at(each).retry for each in calls):
            raise Unbounded("a query may repeat a recursive call")
        after = path.setting(dict.fromkeys(routine.outputs))
        return joined(
            self.go(call.next, after._replace(arrives=(*path.arrives, arrival)), part)
            for part, arrival in self.arrivals(routine.entry, Path(UNIT, (), (store,)), region)
        )
