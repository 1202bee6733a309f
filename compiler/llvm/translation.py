"""Translates kernels from their small subset of Python to LLVM IR.

An `int` is a word that wraps, `>>` shifts in zeros, and no index is checked. A variable that
is called holds the address of machine code.
"""

import ast
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from llvmlite import ir

INT, FLOAT, INDEX = ir.IntType(64), ir.DoubleType(), ir.IntType(32)
TYPES = {
    "int": INT,
    "float": FLOAT,
    "Longs": INT.as_pointer(),
    "Ints": INDEX.as_pointer(),
    "Floats": FLOAT.as_pointer(),
}
ARITHMETIC = {
    ast.Add: ("add", "fadd"),
    ast.Sub: ("sub", "fsub"),
    ast.Mult: ("mul", "fmul"),
    ast.FloorDiv: ("sdiv", ""),  # right for the non-negative operands that kernels have
    ast.BitAnd: ("and_", ""),
    ast.BitOr: ("or_", ""),
    ast.BitXor: ("xor", ""),
    ast.LShift: ("shl", ""),
    ast.RShift: ("lshr", ""),
    ast.Div: ("", "fdiv"),
}
RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}


def translate(source: str, constants: Mapping[str, Any]) -> ir.Module:
    """A class becomes a structure of arrays, and each function a function of the same name."""
    module, types = ir.Module("kernels"), dict(TYPES)
    fields: dict[str, int] = {}
    for node in ast.parse(source).body:
        if isinstance(node, ast.ClassDef):
            members = [member for member in node.body if isinstance(member, ast.AnnAssign)]
            for index, member in enumerate(members):
                assert fields.setdefault(ast.unparse(member.target), index) == index
            structure = ir.LiteralStructType([types[ast.unparse(m.annotation)] for m in members])
            types[node.name] = structure.as_pointer()
        elif isinstance(node, ast.FunctionDef):
            annotations = [node.returns, *(argument.annotation for argument in node.args.args)]
            result, *parameters = (types[ast.unparse(each)] for each in annotations if each)
            function = ir.Function(module, ir.FunctionType(result, parameters), node.name)
            if node.name in constants["ALWAYS_INLINED"]:
                function.attributes.add("alwaysinline")
            FunctionTranslation(function, fields, constants).translate(node)
    return module


class FunctionTranslation:
    def __init__(
        self, function: ir.Function, fields: Mapping[str, int], constants: Mapping[str, Any]
    ) -> None:
        self.function, self.fields, self.constants = function, fields, constants
        self.prologue = ir.IRBuilder(function.append_basic_block())
        self.code = ir.IRBuilder(function.append_basic_block())
        self.slots: dict[str, Any] = {}
        self.continue_at: list[ir.Block] = []

    def translate(self, definition: ast.FunctionDef) -> None:
        body = self.code.block
        for parameter, value in zip(definition.args.args, self.function.args, strict=True):
            self.assign(ast.Name(parameter.arg), value)
        self.statements(definition.body[bool(ast.get_docstring(definition)) :])
        self.prologue.branch(body)

    def statements(self, body: list[ast.stmt]) -> None:
        code = self.code
        for node in body:
            match node:
                case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                    self.assign(target, self.value(value))
                case ast.AugAssign(target, operator, value):
                    self.assign(target, self.value(ast.BinOp(target, operator, value)))
                case ast.Expr(value):
                    self.value(value)
                case ast.Return(ast.expr() as value):
                    code.ret(self.value(value))
                case ast.Continue():
                    code.branch(self.continue_at[-1])
                case ast.If(test, then_body, else_body):
                    with code.if_else(self.value(test)) as (then, otherwise):
                        with then:
                            self.statements(then_body)
                        with otherwise:
                            self.statements(else_body)
                case ast.While(test, loop_body):
                    self.loop(partial(self.value, test), loop_body, [])
                case ast.For(target, ast.Call(ast.Name("range"), bounds), loop_body):
                    start, stop = [ast.Constant(0), *bounds][-2:]
                    self.count(target, start, stop, loop_body)
                case _:
                    raise NotImplementedError(ast.unparse(node))

    def count(
        self, target: ast.expr, start: ast.expr, stop: ast.expr, body: list[ast.stmt]
    ) -> None:
        assert isinstance(target, ast.Name)
        self.assign(target, self.value(start))
        limit, advance = self.value(stop), ast.AugAssign(target, ast.Add(), ast.Constant(1))
        self.loop(lambda: self.code.icmp_signed("<", self.value(target), limit), body, [advance])

    def loop(self, test: Callable[[], Any], body: list[ast.stmt], update: list[ast.stmt]) -> None:
        code = self.code
        head, inside, again, after = (code.append_basic_block() for _ in range(4))
        code.branch(head)
        code.position_at_end(head)
        code.cbranch(test(), inside, after)
        self.continue_at.append(again)
        for block, statements, following in ((inside, body, again), (again, update, head)):
            code.position_at_end(block)
            self.statements(statements)
            if not code.block.is_terminated:
                code.branch(following)
        self.continue_at.pop()
        code.position_at_end(after)

    def assign(self, target: ast.expr, value: Any) -> None:
        if isinstance(target, ast.Name) and target.id not in self.slots:
            self.slots[target.id] = self.prologue.alloca(value.type)
        address = self.address(target)
        is_index = address.type.pointee == INDEX
        self.code.store(self.code.trunc(value, INDEX) if is_index else value, address)

    def address(self, node: ast.expr) -> Any:
        match node:
            case ast.Name(name):
                return self.slots[name]
            case ast.Subscript(array, index):
                return self.code.gep(self.value(array), [self.value(index)], inbounds=True)
            case ast.Attribute(structure, field):
                return self.code.gep(self.value(structure), [INDEX(0), INDEX(self.fields[field])])
        raise NotImplementedError(ast.unparse(node))

    def value(self, node: ast.expr) -> Any:
        code = self.code
        match node:
            case ast.Constant(number):
                return (FLOAT if isinstance(number, float) else INT)(number)
            case ast.Name(name) if name not in self.slots:
                return self.value(ast.Constant(self.constants[name]))
            case ast.Name() | ast.Subscript() | ast.Attribute():
                loaded = code.load(self.address(node))
                if isinstance(node, ast.Attribute):
                    loaded.set_metadata("invariant.load", self.function.module.add_metadata([]))
                return code.sext(loaded, INT) if loaded.type == INDEX else loaded
            case ast.UnaryOp(ast.Not(), operand):
                return code.not_(self.value(operand))
            case ast.UnaryOp(ast.USub(), operand):
                return self.value(ast.BinOp(ast.Constant(0), ast.Sub(), operand))
            case ast.BinOp(left, operator, right):
                a, b = self.alike(left, right)
                return getattr(code, ARITHMETIC[type(operator)][a.type == FLOAT])(a, b)
            case ast.Compare(left, [relation], [right]):
                return self.compare(RELATIONS[type(relation)], *self.alike(left, right))
            case ast.BoolOp(operator, [left, right]):
                first, origin = self.value(left), code.block
                with code.if_then(first if isinstance(operator, ast.And) else code.not_(first)):
                    second, end = self.value(right), code.block
                result = code.phi(first.type)
                result.add_incoming(first, origin)
                result.add_incoming(second, end)
                return result
            case ast.IfExp(test, then, otherwise):
                return code.select(self.value(test), *self.alike(then, otherwise))
            case ast.Call(ast.Name("min" | "max" as name), [left, right]):
                a, b = self.alike(left, right)  # as in Python, a NaN on the left survives
                return code.select(self.compare("<" if name == "min" else ">", b, a), b, a)
            case ast.Call(ast.Name("abs"), [operand]):
                fabs = self.function.module.declare_intrinsic("llvm.fabs", [FLOAT])
                return code.call(fabs, [self.value(operand)])
            case ast.Call(ast.Attribute(operand, "bit_length")):  # of a word without a sign
                return code.sub(INT(64), code.ctlz(self.value(operand), ir.IntType(1)(0)))
            case ast.Call(ast.Name("prefetch"), [element]):
                place = code.bitcast(self.address(element), INT.as_pointer())
                form = ir.FunctionType(ir.VoidType(), [place.type, INDEX, INDEX, INDEX])
                prefetch = self.function.module.declare_intrinsic("llvm.prefetch.p0", fnty=form)
                return code.call(prefetch, [place, INDEX(0), INDEX(3), INDEX(1)])
            case ast.Call(ast.Name(name) as callee, arguments) if name in self.slots:
                values = [self.value(argument) for argument in arguments]
                form = ir.FunctionType(INT, [value.type for value in values])
                return code.call(code.inttoptr(self.value(callee), form.as_pointer()), values)
            case ast.Call(ast.Name(name), arguments):
                callee = self.function.module.get_global(name)
                return code.call(callee, [self.value(argument) for argument in arguments])
        raise NotImplementedError(ast.unparse(node))

    def alike(self, *operands: ast.expr) -> list[Any]:
        values = [self.value(operand) for operand in operands]
        if all(value.type == INT for value in values):
            return values
        return [self.code.sitofp(v, FLOAT) if v.type == INT else v for v in values]

    def compare(self, relation: str, a: Any, b: Any) -> Any:
        return (self.code.fcmp_ordered if a.type == FLOAT else self.code.icmp_signed)(
            relation, a, b
        )
