"""Translates the functions that `automaton/codegen.py` wrote, statement by statement.

Stretches share one place for each variable, and so pass nothing on to each other. The functions
of a point read its configuration where it was unpacked, which no stretch changes.
"""

import ast
import re
from collections.abc import Iterator, Sequence

from ...checker.rationals import UNIT
from ..automaton.machine import Code
from ..automaton.walk import Unfit
from . import edges, layout
from .assembly import PARAMETERS, Assembly
from .expressions import Expressions
from .frame import COST_SO_FAR, Frame, offsets
from .kinds import INT, OBJECT, Kind, Kinds

ROLES = {
    "enter": layout.ENTER,
    "draw": layout.DRAW,
    "callee": layout.CALLEE,
    "resume": layout.RESUME,
}
CONFIGURATIONS = {"held": layout.HELD, "exit": layout.EXIT}


class Translation:
    def __init__(self, code: Code) -> None:
        definitions = [
            node for node in ast.parse(code.source).body if type(node) is ast.FunctionDef
        ]
        self.functions = {f.name: f for f in definitions if role_of(f) != "size"}
        self.layouts, self.frame = code.layouts, Frame()
        self.kinds = Kinds(code.namespace, {"fuel": INT, "cost": COST_SO_FAR})
        self.kinds.infer([pair for f in self.functions.values() for pair in self.assignments(f)])
        self.held = [[self.kind(name) for name in names] for names in self.layouts]
        self.offsets = list(map(offsets, self.held))
        self.lengths = [2 + sum(kind.cells for kind in kinds) for kinds in self.held]
        self.kinds.variables |= dict.fromkeys(CONFIGURATIONS, Kind(int, max(self.lengths)))
        self.code = Assembly(self.frame)
        self.expressions = Expressions(self.code, self.kinds)
        self.shared = {"cost": layout.COST}
        for function in self.functions.values():
            self.define(function)

    def assignments(self, function: ast.FunctionDef) -> Iterator[tuple[str, ast.expr]]:
        pending = list(function.body)
        while pending:
            match pending.pop():
                case ast.Assign([ast.Name("cost")]) | ast.Assign(_, ast.Constant(None)):
                    pass
                case ast.Assign([ast.Name(name)], value):
                    yield name, value
                case ast.If(_, body):
                    pending += body
                case ast.For(ast.Name(name), _, body):
                    pending += body
                    yield name, ast.Constant(0)
                case ast.Return(ast.Tuple([ast.Constant(int(point)), *values])):  # a callee
                    yield from zip(self.layouts[point], values, strict=True)

    def kind(self, name: str) -> Kind:
        return self.kinds.variables.get(name, OBJECT)

    def place(self, name: str, places: dict[str, int]) -> int:
        if name not in places:
            places[name] = self.frame.place([0] * self.kind(name).cells)
        return places[name]

    def define(self, function: ast.FunctionDef) -> None:
        self.role = role_of(function)
        self.expressions.places = self.shared if self.role == "stretch" else dict(CONFIGURATIONS)
        for parameter in function.args.args:
            self.place(parameter.arg, self.expressions.places)
        with self.code.function(function.name):
            self.statements(function.body)

    def statements(self, body: Sequence[ast.stmt]) -> None:
        code, expressions, places = self.code, self.expressions, self.expressions.places
        for statement in body:
            match statement:
                case ast.Assign([ast.Name("cost")], value):
                    self.set_cost(value)
                case ast.Assign([ast.Name(name)], value):
                    expressions.store(self.place(name, places), value, self.kind(name))
                case ast.Assign([ast.Tuple([_, *targets])], ast.Name("held" | "exit" as whole)):
                    names = [target.id for target in targets if isinstance(target, ast.Name)]
                    for name, at in zip(names, offsets(list(map(self.kind, names))), strict=True):
                        places[name] = CONFIGURATIONS[whole] + at
                case ast.If(test, then, []):
                    with code.when(expressions.condition(test)):
                        self.statements(then)
                case ast.For(
                    ast.Name(name), ast.Call(ast.Name("range"), [start, stop]), inside, []
                ):
                    if {self.kind(name), self.kinds.of(start), self.kinds.of(stop)} != {INT}:
                        raise Unfit("a uniform value might not fit a word")
                    with code.counting(expressions.word(start), expressions.word(stop)) as index:
                        code.store(self.place(name, places), index)
                        self.statements(inside)
                case ast.Expr(ast.Yield(ast.Tuple([chance, arrival]))):
                    expressions.store(layout.CHANCE, chance, OBJECT)
                    self.arrive(arrival)
                    code.insist(code.call(edges.link, "%memory"))
                case ast.Return(value):
                    self.leave(value)
                case _:
                    raise Unfit(ast.unparse(statement))

    def leave(self, value: ast.expr | None) -> None:
        code = self.code
        match self.role, value:
            case "draw", None:
                code.leave()
            case "stretch", ast.Call() as call:
                code.leave(code.let(f"musttail {self.stretch(call)}"))
            case "stretch", ast.expr() as arrival:
                self.arrive(arrival)
                code.leave()
            case "callee", ast.expr() as configuration:
                self.set_configuration(configuration)
                code.leave()
            case "enter" | "resume", ast.expr() as arrival:
                code.store(layout.CHANCE, self.frame.cell(UNIT, OBJECT))
                self.arrive(arrival)
                code.leave(code.call(edges.link, "%memory"))
            case _:
                raise Unfit(f"a {self.role} returns something new")

    def arrive(self, arrival: ast.expr) -> None:
        """Leaves the configuration in OUT, and the cost in COST and OWED."""
        match arrival:
            case ast.Call():
                self.code.insist(self.code.let(self.stretch(arrival)))
            case ast.Tuple([configuration, cost]):
                self.set_configuration(configuration)
                self.set_cost(cost)
            case _:
                raise Unfit(ast.unparse(arrival))

    def stretch(self, call: ast.Call) -> str:
        """Passes the arguments, and gives the instruction that calls."""
        callee, (cost, *values) = self.functions[ast.unparse(call.func)], call.args
        names = [parameter.arg for parameter in callee.args.args[1:]]
        if self.role == "stretch" and names != [getattr(value, "id", None) for value in values]:
            raise Unfit("a stretch passes on something else than its variables")
        self.set_cost(cost)
        self.set_all([self.place(name, self.shared) for name in names], names, values)
        return f"call i64 @{callee.name}({PARAMETERS})"

    def set_configuration(self, configuration: ast.expr) -> None:
        match configuration:
            case ast.Name("held" | "exit" as whole):
                self.code.copy(layout.OUT, CONFIGURATIONS[whole], max(self.lengths))
            case ast.Tuple([ast.Constant(int(point)), *values]):
                self.code.store(layout.OUT, point)
                places = [layout.OUT + offset for offset in self.offsets[point]]
                self.set_all(places, self.layouts[point], values)
            case _:
                raise Unfit(ast.unparse(configuration))

    def set_all(self, places: list[int], names: Sequence[str], values: list[ast.expr]) -> None:
        pairs: list[tuple[int, int]] = []
        for to, name, value in zip(places, names, values, strict=True):
            at = self.expressions.places.get(name) if getattr(value, "id", None) == name else None
            if at is None:
                self.expressions.store(to, value, self.kind(name))
            elif at != to:
                pairs += [(to + cell, at + cell) for cell in range(self.kind(name).cells)]
        self.code.copy_all(pairs)

    def set_cost(self, cost: ast.expr) -> None:
        """The cost so far is the object in COST plus the word in OWED."""
        code, expressions = self.code, self.expressions
        match cost:
            case ast.Name("cost"):
                pass
            case ast.BinOp(ast.Name("cost"), ast.Add(), more) if self.kinds.of(more) == INT:
                owed = code.checked("sadd", code.load(layout.OWED), expressions.word(more))
                code.store(layout.OWED, owed)
            case _:
                expressions.store(layout.COST, cost, OBJECT)
                code.store(layout.OWED, 0)


def role_of(function: ast.FunctionDef) -> str:
    return re.sub(r"\d+", "", function.name)
