"""What the variables and expressions of a machine's code hold, and which of them are native.

A wrong guess about a variable costs speed only: each store checks the kind of its value.
"""

import ast
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

LARGEST = 2**63 - 1


class Kind(NamedTuple):
    """One cell, or an array of `length` cells. The cell of an `object` holds a handle."""

    cell: type
    length: int | None = None

    @property
    def cells(self) -> int:
        return 1 if self.length is None else self.length


INT, BOOL, OBJECT = Kind(int), Kind(bool), Kind(object)
WORDS = (INT, BOOL)
OPERATORS = ast.Add, ast.Sub, ast.Mult, ast.FloorDiv, ast.Mod
RELATIONS = {
    ast.Lt: "slt",
    ast.LtE: "sle",
    ast.Gt: "sgt",
    ast.GtE: "sge",
    ast.Eq: "eq",
    ast.NotEq: "ne",
}


def kind_of_value(value: Any) -> Kind:
    if type(value) is tuple:
        kinds = set(map(kind_of_value, value))
        return Kind(kinds.pop().cell, len(value)) if kinds in ({INT}, {BOOL}) else OBJECT
    return Kind(type(value)) if type(value) in (int, bool) and abs(value) <= LARGEST else OBJECT


class Kinds:
    def __init__(self, constants: Mapping[str, Any], known: Mapping[str, Kind]) -> None:
        self.constants, self.variables = constants, dict(known)
        self.of_constants: dict[str, Kind] = {}
        self.seen: dict[ast.expr, Kind | None] = {}

    def infer(self, assignments: Sequence[tuple[str, ast.expr]]) -> None:
        """A variable has the kind of all that it is given, or else holds objects."""
        names = {name for name, _ in assignments}
        reads = [names.intersection(names_in(value)) for _, value in assignments]
        readers = defaultdict(list)
        for index, read in enumerate(reads):
            for name in read:
                readers[name].append(index)
        pending = set(range(len(assignments)))
        while pending or names - self.variables.keys():
            if not pending:  # what is left is computed only from itself
                name, kind = min(names - self.variables.keys()), OBJECT
            elif reads[index := pending.pop()] <= self.variables.keys():
                name, kind = assignments[index][0], self.of(assignments[index][1])
            else:
                continue
            if self.variables.get(name) not in (kind, OBJECT):
                self.variables[name] = OBJECT if name in self.variables else kind
                self.seen.clear()
                pending.update(readers[name])

    def of(self, node: ast.expr) -> Kind:
        if kind := self.native(node):
            return kind
        match node:
            case ast.Compare() | ast.Call(ast.Name("is_short" | "is_short_power" | "all")):
                return BOOL
            case ast.Call(ast.Name("floor" | "ceil" | "power")):
                return INT
        return OBJECT

    def native(self, node: ast.expr) -> Kind | None:
        """None if the outermost operation is left to Python."""
        if node not in self.seen:
            self.seen[node] = self.derived(node)
        return self.seen[node]

    def derived(self, node: ast.expr) -> Kind | None:
        match node:
            case ast.Constant(value):
                return kind_of_value(value)
            case ast.Name(name) if name in self.constants:
                if name not in self.of_constants:
                    self.of_constants[name] = kind_of_value(self.constants[name])
                return self.of_constants[name]
            case ast.Name(name):
                return self.variables.get(name, OBJECT)
            case ast.UnaryOp(ast.Not()):
                return BOOL
            case ast.UnaryOp(ast.USub(), operand) if self.are_words(operand):
                return INT
            case ast.BinOp(left, op, right) if type(op) in OPERATORS and self.are_words(
                left, right
            ):
                return INT
            case ast.BinOp(_, ast.Add()) if splice := self.splice(node):
                return self.of(splice[0])
            case ast.BinOp(left, ast.Add(), right) if self.are_arrays(left, right):
                return self.joined(map(self.of, (left, right)))
            case ast.BoolOp(_, operands) if set(map(self.of, operands)) == {BOOL}:
                return BOOL
            case ast.IfExp(_, then, otherwise) if self.of(then) == self.of(otherwise):
                return self.of(then)
            case ast.Compare(left, ops, rest) if self.are_words(left, *rest):
                return BOOL if all(type(op) in RELATIONS for op in ops) else None
            case ast.Compare(left, [ast.Eq() | ast.NotEq()], [right]) if self.are_arrays(left):
                return BOOL if self.of(left) == self.of(right) else None
            case ast.Tuple(items) if all(map(self.is_item, items)):
                return self.joined(self.of(unstarred(item)) for item in items)
            case ast.Subscript(array, ast.Slice(low, high, None)) if self.are_arrays(array):
                ends = low or ast.Constant(0), high or ast.Constant(self.of(array).length)
                length = distance(*ends) if self.are_words(*ends) else -1
                return self.of(array)._replace(length=length) if length >= 0 else None
            case ast.Subscript(array, index) if self.are_arrays(array) and self.are_words(index):
                return Kind(self.of(array).cell)
            case ast.Call(ast.Name(name), arguments, []):
                return self.of_call(name, list(map(self.of, arguments)))
        return None

    def of_call(self, name: str, arguments: list[Kind]) -> Kind | None:
        match name, arguments:
            case "quotient" | "remainder" | "min" | "max", [_, _] if arguments == [INT, INT]:
                return INT
            case "abs" | "bits", [kind] if kind in WORDS:
                return INT
            case "min" | "max" | "bits", [kind] if kind.length and kind.cell is int:
                return INT
        return None

    def splice(self, node: ast.expr) -> tuple[ast.Name, ast.expr, ast.expr] | None:
        """For `array[:start] + new + array[start + len(new):]`: the array, start and new."""
        match node:
            case ast.BinOp(
                ast.BinOp(
                    ast.Subscript(ast.Name() as array, ast.Slice(None, ast.expr() as start, None)),
                    ast.Add(),
                    new,
                ),
                ast.Add(),
                ast.Subscript(ast.Name(again), ast.Slice(ast.expr() as stop, None, None)),
            ) if again == array.id and self.are_arrays(array, new) and self.are_words(start):
                if self.of(new) == Kind(self.of(array).cell, distance(start, stop)):
                    return array, start, new
        return None

    def joined(self, parts: Iterable[Kind]) -> Kind | None:
        kinds = list(parts)
        cells = {kind.cell for kind in kinds}
        return Kind(cells.pop(), sum(kind.cells for kind in kinds)) if len(cells) == 1 else None

    def is_item(self, node: ast.expr) -> bool:
        return self.are_arrays(node.value) if type(node) is ast.Starred else self.are_words(node)

    def are_words(self, *nodes: ast.expr) -> bool:
        return all(self.of(node) in WORDS for node in nodes)

    def are_arrays(self, *nodes: ast.expr) -> bool:
        return all(self.of(node).length is not None for node in nodes)


def distance(start: ast.expr, stop: ast.expr) -> int:
    """stop - start, where their text shows it, and otherwise -1."""
    match start, stop:
        case ast.Constant(int(low)), ast.Constant(int(high)):
            return high - low
        case _, ast.BinOp(base, ast.Add(), ast.Constant(int(more))):
            return more if ast.dump(base) == ast.dump(start) else -1
    return -1


def unstarred(node: ast.expr) -> ast.expr:
    return node.value if isinstance(node, ast.Starred) else node


def names_in(node: ast.expr) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}
