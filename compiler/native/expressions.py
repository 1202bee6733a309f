"""Translates the expressions of a machine's code. Whatever would overflow ends as UNFIT."""

import ast
from functools import reduce
from itertools import pairwise

from ..automaton.walk import Unfit
from . import edges, layout, tables
from .assembly import Assembly, Word
from .frame import Question
from .kinds import OBJECT, RELATIONS, WORDS, Kind, Kinds, names_in, unstarred

CHECKED = {ast.Add: "sadd", ast.Sub: "ssub", ast.Mult: "smul"}
REDUCTIONS = {"min": tables.least, "max": tables.greatest, "bits": tables.bits}
BINDERS = ast.Lambda, ast.NamedExpr, ast.comprehension


class Expressions:
    def __init__(self, code: Assembly, kinds: Kinds) -> None:
        self.code, self.kinds, self.frame = code, kinds, code.frame
        self.places: dict[str, int] = {}  # of the variables of the present function
        self.constant_arrays: dict[str, int] = {}
        self.asked: dict[tuple[str, tuple[Kind, ...], Kind], int] = {}

    def store(self, to: int, node: ast.expr, kind: Kind) -> None:
        code = self.code
        if kind != OBJECT and isinstance(node, ast.Constant) and node.value is None:
            code.refuse("true")
        elif kind == OBJECT and isinstance(node, ast.Constant):
            code.store(to, self.frame.cell(node.value, kind))
        elif kind.length is None:
            code.store(to, self.word(node) if self.kinds.of(node) == kind else self.ask(node, kind))
        elif self.kinds.of(node) != kind:
            raise Unfit("an array changes its kind")
        elif splice := self.kinds.splice(node):
            array, start, new = splice
            cells, at, index = self.kinds.of(new).cells, self.cells(new), self.word(start)
            if not isinstance(new, ast.Tuple):  # it may be a part of what is overwritten
                code.copy(spare := self.frame.place([0] * cells), at, cells)
                at = spare
            if self.cells(array) != to:
                code.copy(to, self.cells(array), kind.cells)
            code.copy(code.inside(to, kind.cells, index, cells), at, cells)
        else:
            code.copy(to, self.cells(node), kind.cells)

    def cells(self, node: ast.expr) -> Word:
        """Where the value is in the frame, until the statement ends."""
        kind = self.kinds.of(node)
        match node if self.kinds.native(node) else None:
            case ast.Name(name) if name in self.places:
                return self.places[name]
            case ast.Name(name) if kind.length and name in self.kinds.constants:
                if name not in self.constant_arrays:
                    self.constant_arrays[name] = self.frame.place(self.kinds.constants[name])
                return self.constant_arrays[name]
            case ast.Name(name) if name not in self.kinds.constants:
                raise Unfit(f"{name} is read before it is set")
            case ast.Subscript(array, index):
                start = index.lower or ast.Constant(0) if isinstance(index, ast.Slice) else index
                length = self.kinds.of(array).cells
                return self.code.inside(self.cells(array), length, self.word(start), kind.cells)
        to = self.frame.place([0] * kind.cells)
        match node if self.kinds.native(node) else None:
            case ast.IfExp(test, then, otherwise):
                with self.code.when(holds := self.condition(test)):
                    self.store(to, then, kind)
                with self.code.when(self.code.let(f"xor i1 {holds}, true")):
                    self.store(to, otherwise, kind)
            case ast.Tuple(items):
                self.store_in_a_row(to, list(map(unstarred, items)))
            case ast.BinOp(left, _, right) if kind.length is not None and not self.kinds.splice(
                node
            ):
                self.store_in_a_row(to, [left, right])
            case _:
                self.store(to, node, kind)
        return to

    def store_in_a_row(self, to: int, nodes: list[ast.expr]) -> None:
        for node in nodes:
            self.store(to, node, self.kinds.of(node))
            to += self.kinds.of(node).cells

    def word(self, node: ast.expr) -> Word:
        code, kind = self.code, self.kinds.of(node)
        match node if self.kinds.native(node) else None:
            case None:
                return self.ask(node, kind)
            case ast.Constant(value):
                return self.frame.cell(value, kind)
            case ast.Name(name) if name in self.kinds.constants:
                return self.frame.cell(self.kinds.constants[name], kind)
            case ast.Name() | ast.Subscript() | ast.IfExp():
                return code.load(self.cells(node))
            case ast.Compare() | ast.BoolOp() | ast.UnaryOp(ast.Not()):
                return code.let(f"zext i1 {self.condition(node)} to i64")
            case ast.UnaryOp(ast.USub(), operand):
                value = self.word(operand)
                return -value if isinstance(value, int) else code.checked("ssub", 0, value)
            case ast.BinOp(left, ast.FloorDiv() | ast.Mod() as op, right):
                return code.divided(self.word(left), self.word(right), True)[type(op) is ast.Mod]
            case ast.BinOp(left, op, right):
                return code.checked(CHECKED[type(op)], self.word(left), self.word(right))
            case ast.Call(ast.Name("quotient" | "remainder" as name), [left, right]):
                return code.divided(self.word(left), self.word(right), False)[name == "remainder"]
            case ast.Call(ast.Name("min" | "max" as name), [left, right]):
                a, b = self.word(left), self.word(right)
                return code.select(code.compare("slt" if name == "min" else "sgt", a, b), a, b)
            case ast.Call(ast.Name("abs"), [operand]):
                a = self.word(operand)
                return code.select(code.compare("slt", a, 0), code.checked("ssub", 0, a), a)
            case ast.Call(ast.Name(name), [operand]):
                cells = self.kinds.of(operand).cells
                return code.call(REDUCTIONS[name], "%frame", self.cells(operand), cells)
        raise Unfit(ast.unparse(node))

    def condition(self, node: ast.expr) -> str:
        code = self.code
        match node if self.kinds.native(node) else None:
            case ast.UnaryOp(ast.Not(), operand):
                return code.let(f"xor i1 {self.condition(operand)}, true")
            case ast.BoolOp(op, [first, *others]):
                rest = ast.BoolOp(op, others) if others[1:] else others[0]
                if isinstance(op, ast.And):
                    return self.condition(ast.IfExp(first, rest, ast.Constant(False)))
                return self.condition(ast.IfExp(first, ast.Constant(True), rest))
            case ast.Compare(left, [op], [right]) if self.kinds.are_arrays(left):
                places = "%frame", self.cells(left), "%frame", self.cells(right)
                are_equal = code.call(tables.are_equal, *places, self.kinds.of(left).cells)
                return code.compare(RELATIONS[type(op)], are_equal, 1)
            case ast.Compare(left, ops, others):
                pairs = zip(
                    ops, pairwise([self.word(each) for each in (left, *others)]), strict=True
                )
                tests = [code.compare(RELATIONS[type(op)], *pair) for op, pair in pairs]
                return reduce(lambda a, b: code.let(f"and i1 {a}, {b}"), tests)
        if self.kinds.of(node) in WORDS:
            return code.compare("ne", self.word(node), 0)
        if self.kinds.of(node) != OBJECT:
            raise Unfit("an array is tested for its truth")
        size = code.let(f"and i64 {self.word(node)}, {2**layout.SIZE_BITS - 1}")
        return code.compare("ne", size, 0)

    def ask(self, node: ast.expr, result: Kind) -> str:
        """Python's answer. The largest native parts of the expression are the operands."""
        if any(isinstance(part, BINDERS) for part in ast.walk(node)):
            raise Unfit("an expression has variables of its own")
        operands: list[ast.expr] = []
        text = ast.unparse(self.with_holes(node, operands))
        kinds = tuple(map(self.kinds.of, operands))
        if (text, kinds, result) not in self.asked:
            holes = ", ".join(f"hole{index}" for index in range(len(operands)))
            function = eval(f"lambda {holes}: {text}", self.kinds.constants)  # type: ignore[arg-type]
            self.asked[text, kinds, result] = len(self.frame.questions)
            self.frame.questions.append(Question(function, kinds, result))
        question = [self.asked[text, kinds, result], *[0] * sum(kind.cells for kind in kinds)]
        at = self.frame.place(question)
        self.store_in_a_row(at + 1, operands)
        self.code.insist(self.code.call(edges.recall, "%memory", at, len(question)))
        return self.code.load(layout.ANSWER)

    def with_holes(self, part: object, operands: list[ast.expr]) -> ast.AST:
        if isinstance(part, list):
            return [self.with_holes(item, operands) for item in part]  # type: ignore[return-value]
        if isinstance(part, ast.Constant) and type(part.value) is int:
            return ast.Name(hex(part.value))  # Python refuses to write a long one in decimal
        if not isinstance(part, ast.expr):
            return part  # type: ignore[return-value]
        if names_in(part) & self.places.keys() and self.kinds.native(part):
            operands.append(part)
            return ast.Name(f"hole{len(operands) - 1}")
        return type(part)(*[self.with_holes(field, operands) for _, field in ast.iter_fields(part)])
