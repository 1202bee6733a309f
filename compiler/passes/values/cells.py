"""Splits an array into one variable per cell, so that each cell is live, or dead, by itself."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ....lang.types.values import ArrayType, EnumType, Type, cell_count
from ...flow import cfg
from ...flow.formulas import Formula
from ..groundwork import terms
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from ..groundwork.steps import assignment, formulas_in, rewritten
from ..groundwork.terms import CELL, IF, ROW, STORE, Term

LONGEST_ARRAY, LONGEST_DRAWN_ARRAY = 256, 1024
MOST_GUARDED_CELLS = 1000  # a store at an unknown index assigns each cell under a condition


def split(flow: Flow) -> Flow | None:
    if not flow.graph.array_cells or not (arrays := arrays_to_split(flow)):
        return None
    draft = Draft(flow.graph)
    splitter = Splitter(draft, {array: new_cells(draft, flow, array) for array in arrays})
    for index, (_, instructions, terminator, _) in enumerate(flow.blocks):
        steps: list[cfg.Instruction] = []
        for step in instructions:
            if isinstance(step, cfg.Set):
                steps += one_by_one(draft, splitter.changes(step))
            elif isinstance(step, cfg.Check):
                steps += splitter.checks(step)
            else:
                steps.append(rewritten(step, splitter.formula))
        if isinstance(terminator, cfg.Invoke):
            passed = (
                each for whole in terminator.arguments for each in splitter.assignments(whole)
            )
            draft.edit(index, steps, terminator._replace(arguments=tuple(passed)))
        else:
            draft.edit(index, steps, rewritten(terminator, splitter.formula))
    for name, routine in draft.routines.items():
        parameters, outputs = map(splitter.variables, (routine.parameters, routine.outputs))
        draft.routines[name] = routine._replace(parameters=parameters, outputs=outputs)
    return draft.finished()


def arrays_to_split(flow: Flow) -> list[str]:
    """Not one that is read at an unknown index, since all its cells are then live anyway."""
    routines = flow.graph.routines
    is_shown = routines[cfg.MAIN].shown is not None
    kept = set(flow.shared if is_shown else routines[cfg.MAIN].outputs)
    guarded = Counter[str]()

    def look(term: Term, own: Term | None) -> None:
        if not isinstance(term, tuple) or term == own:
            return
        if term[0] in (CELL, ROW, STORE) and not isinstance(term[2], int):
            if term[0] != STORE:
                kept.update(terms.variables_in(term[1]))
            guarded.update(terms.variables_in(term[1]))
            own = (CELL, *term[1:3])
        for operand in term[1:]:
            look(operand, own)

    for step in flow.steps():
        for formula in formulas_in(step):
            look(terms.term_of(formula), None)
    return [
        array
        for array, values in flow.values.items()
        if values.length and is_short(flow, array) and array not in kept
        if values.length * guarded[array] <= MOST_GUARDED_CELLS
    ]


def is_short(flow: Flow, array: str) -> bool:
    """A table that is the same in every run makes no states, so it is worth less work."""
    length = flow.values[array].length or 0
    return 0 < length <= LONGEST_ARRAY or (
        0 < length <= LONGEST_DRAWN_ARRAY and array in flow.drawn
    )


def new_cells(draft: Draft, flow: Flow, array: str) -> list[str]:
    values, cells = flow.values[array], []
    for position in range(values.length or 0):
        name = draft.names[array]
        type: Type | None = draft.types.get(array)
        if type is None:
            name += f"[{position}]"
        while isinstance(type, ArrayType):
            type = type.element
            index, position = divmod(position, cell_count(type))
            name += f"[{index}]"
        cells.append((draft.integer if values.kind in (int, bool) else draft.variable)(name))
        if isinstance(type, EnumType):
            draft.types[cells[-1]] = type
    return cells


def one_by_one(draft: Draft, together: Sequence[cfg.Set]) -> list[cfg.Set]:
    """Assignments that are meant to happen at once, through copies if one would disturb another."""
    together = [step for step in together if step.value.text != step.target]
    written = set[str]()
    for step in together:
        if not written.isdisjoint(step.value.reads):
            copies = [cfg.Set(draft.twin(target), value) for target, value in together]
            pairs = zip(together, copies, strict=True)
            return [*copies, *(assignment(old.target, new.target) for old, new in pairs)]
        written.add(step.target)
    return together


def is_extreme(term: Term) -> bool:
    """Of an array variable. Only the check of its range has such a term, and reads nothing else."""
    match term:
        case ("min({})" | "max({})", str(array)):
            return bool(terms.VARIABLE.fullmatch(array))
    return False


class Splitter:
    def __init__(self, draft: Draft, cells: Mapping[str, Sequence[str]]) -> None:
        self.draft, self.cells = draft, cells

    def variables(self, variables: Sequence[str]) -> tuple[str, ...]:
        return tuple(cell for whole in variables for cell in self.cells.get(whole, [whole]))

    def assignments(self, step: cfg.Set) -> Iterator[cfg.Set]:
        if step.target not in self.cells:
            yield cfg.Set(step.target, self.formula(step.value))
            return
        value = self.term(terms.term_of(step.value))
        for position, cell in enumerate(self.cells[step.target]):
            yield assignment(cell, self.cell(value, position), step.value.range)

    def changes(self, step: cfg.Set) -> list[cfg.Set]:
        """As `assignments`, but a store at a known place costs nothing for the other cells."""
        cells = self.cells.get(step.target, ())
        match terms.term_of(step.value):
            case (terms.STORE, step.target, int(at), new, 1) if 0 <= at < len(cells):
                return [assignment(cells[at], self.cell(self.term(new), 0), step.value.range)]
        return list(self.assignments(step))

    def checks(self, step: cfg.Check) -> Iterator[cfg.Check]:
        """That of an array's range becomes one per cell, since a slice may keep only some cells."""
        extremes, _ = terms.dissected(terms.term_of(step.condition), is_extreme)
        cells = self.cells.get(min(step.condition.reads)) if extremes else None
        for cell in cells or ():
            condition = terms.with_parts(step.condition, dict.fromkeys(extremes, cell))
            yield step._replace(condition=condition)
        if not cells:
            yield rewritten(step, self.formula)

    def formula(self, formula: Formula) -> Formula:
        if self.cells.keys().isdisjoint(formula.reads):
            return formula
        return terms.restated(formula, self.term(terms.term_of(formula)))

    def term(self, term: Term) -> Term:
        match term:
            case (terms.CELL, str(array), int(at)) if 0 <= at < len(self.cells.get(array, ())):
                return self.cells[array][at]
        if not isinstance(term, tuple):
            return terms.array_of(*self.cells[term]) if term in self.cells else term  # type: ignore[index]
        template, *operands = term[0], *map(self.term, term[1:])
        if template == CELL and isinstance(operands[1], int):
            return self.cell(operands[0], operands[1])
        return template, *operands

    def cell(self, array: Term, position: int) -> Term:
        """The position is inside the array, unless a check has ended the run."""
        match array:
            case (terms.IF, condition, then, otherwise):
                return IF, condition, self.cell(then, position), self.cell(otherwise, position)
            case (terms.ROW, whole, int(start), _):
                return self.cell(whole, start + position)
            case (terms.STORE, whole, int(start), new, count):
                is_new = start <= position < start + count
                return self.cell(new, position - start) if is_new else self.cell(whole, position)
            case (terms.STORE, whole, start, new, 1):
                there = self.term(terms.substituted(self.cell(new, 0), {start: position}))
                return IF, (terms.EQUAL, start, position), there, self.cell(whole, position)
            case tuple() if terms.is_array(array) and 0 <= position < len(array) - 1:
                return array[1 + position]  # type: ignore[no-any-return]
        return CELL, array, position
