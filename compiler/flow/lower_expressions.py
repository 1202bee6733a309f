"""Lowers an expression to a formula, after instructions for its checks, draws and calls."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from ...lang.source.text import Span
from ...lang.types import typed
from ...lang.types.values import RATIO, VOID, ArrayType, Type, cell_count
from . import cfg
from .flat_values import Part, flattened
from .formulas import (
    Formula,
    arithmetic,
    combine,
    extreme,
    hull,
    magnitude,
    may_be_zero,
    negated,
    within,
)
from .graph_builder import GraphBuilder, range_of
from .stack_patterns import StackWatch

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
DIVISIONS = ("/", "//", "%")
BAD_WEIGHTS = "the weights are negative or do not add up to 1"
NEGATIVE_EXPONENT = "an int has no negative powers; make the base a ratio, as in pow(2.0, n)"


class ExpressionLowering:
    def __init__(
        self, graph: GraphBuilder, procedures: Mapping[str, typed.Procedure], watch: StackWatch
    ) -> None:
        self.graph, self.procedures, self.watch = graph, procedures, watch
        self.results = {
            name: graph.fresh(cfg.RESULT, range_of(procedure.result))
            for name, procedure in procedures.items()
            if procedure.result != VOID
        }
        for name, result in self.results.items():
            graph.note_type(result, procedures[name].result)
        self.stack = graph.fresh("<stack pattern>")
        self.plain: dict[typed.Expression, bool] = {}

    def lower(self, expression: typed.Expression) -> Formula:
        formula = self.formula(expression)
        self.graph.note_type(formula, expression.type)
        return formula

    def formula(self, expression: typed.Expression) -> Formula:
        graph, span = self.graph, expression.span
        match expression:
            case typed.Literal():
                return graph.literal(flattened(expression.value, expression.type))
            case typed.Read():
                return graph.variable(expression.variable)
            case typed.Element(array=array):
                part = self.part(array.span.text, array.type, expression.indices)
                return part.of(self.formula(array))
            case typed.Operation():
                return graph.shallow(self.operation(expression), span)
            case typed.Aggregate():
                return self.aggregate(expression)
            case typed.Call():
                return self.call(expression)
            case typed.Flip():
                message = "the probability is not between 0 and 1"
                heads, tails = self.draw((expression.probability, None), message, span)
                sides = [typed.Literal(span, expression.type, side) for side in (True, False)]
                return self.joined((heads, tails), sides, span)
            case typed.Choice():
                arms = self.draw(expression.weights, BAD_WEIGHTS, span)
                return self.joined(arms, expression.arms, span)
            case typed.Uniform():
                return self.uniform(expression)
        raise NotImplementedError(expression)

    def is_plain(self, expression: typed.Expression) -> bool:
        """Whether the expression can neither fail, nor draw, nor call."""
        if expression not in self.plain:
            match expression:
                case typed.Operation() if expression.operator not in (*DIVISIONS, "pow"):
                    plain = False not in [self.is_plain(operand) for operand in expression.operands]
                case _:
                    plain = isinstance(expression, typed.Literal | typed.Read)
            self.plain[expression] = plain
        return self.plain[expression]

    def in_order(self, expressions: Sequence[typed.Expression]) -> list[Formula]:
        """Saves what comes before an effect, so that it keeps its value and frees its inputs."""
        effects = [index for index, item in enumerate(expressions) if not self.is_plain(item)]
        formulas = []
        for index, expression in enumerate(expressions):
            formula = self.lower(expression)
            if effects and index < effects[-1]:
                formula = self.graph.saved(formula, expression.span)
                self.graph.note_look(formula, expression.type)
            formulas.append(formula)
        return formulas

    def part(self, name: str, array: Type, indices: Sequence[typed.Expression]) -> Part:
        """Evaluates and checks each index in turn."""
        graph, start, type = self.graph, None, array
        for depth, expression in enumerate(indices):
            assert isinstance(type, ArrayType)
            index = graph.saved(self.lower(expression), expression.span)
            graph.note_look(index, expression.type)
            if not within(index.range, (0, type.length - 1)):
                message = f"the index is outside {name}{'[...]' * depth}[0..{type.length - 1}]"
                graph.require(
                    combine(f"0 <= {{}} < {type.length}", index), message, expression.span
                )
            type = type.element
            if isinstance(type, ArrayType):
                index = arithmetic("*", index, graph.literal(cell_count(type)))
            start = arithmetic("+", start, index) if start else index
        assert start
        return Part(start, type)

    def aggregate(self, aggregate: typed.Aggregate) -> Formula:
        is_array = isinstance(aggregate.type, ArrayType)
        written = list(written_cells(aggregate)) if is_array else aggregate.items
        fields = (
            "*{}, " if is_array and isinstance(w.type, ArrayType) else "{}, " for w in written
        )
        items = self.in_order(written)
        return combine("".join(fields), *items, range=hull(*items))

    def operation(self, expression: typed.Operation) -> Formula:
        operator, operands, span = expression.operator, expression.operands, expression.span
        if operator in ("&&", "||", "?:"):
            return self.short_circuit(expression)
        match operator, self.in_order(operands):
            case "!", [operand]:
                return combine("not {}", operand)
            case "-", [operand]:
                return negated(operand)
            case "ratio", [operand]:
                return combine("mpq({})" if expression.type == RATIO else "ratios({})", operand)
            case "abs", [operand]:
                return magnitude(operand)
            case "floor" | "ceil", [operand]:
                return combine(f"{operator}({{}})", operand)
            case "min" | "max", [left, right]:
                return extreme(operator, left, right)
            case "pow", [base, exponent]:
                return self.power(base, exponent, expression)
            case _, [left, right] if operator in COMPARISONS:
                return combine(f"{{}} {operator} {{}}", left, right)
            case _, [left, right]:
                if operator in DIVISIONS:
                    right = self.divisor(right, operands[1].span, span)
                if operator == "//" and RATIO not in (operands[0].type, operands[1].type):
                    return combine("mpq({}, {})", left, right)
                return arithmetic(operator, left, right)
        raise NotImplementedError(operator)

    def divisor(self, value: Formula, written: Span, division: Span) -> Formula:
        if may_be_zero(value):
            value = self.graph.saved(value, written)
            self.graph.require(combine("{} != 0", value), "division by zero", division)
        return value

    def power(self, base: Formula, exponent: Formula, whole: typed.Operation) -> Formula:
        """The size is checked first, since a power can outgrow the memory in one step."""
        graph, span, is_ratio = self.graph, whole.span, whole.type == RATIO
        base = graph.saved(base, whole.operands[0].span)
        exponent = graph.saved(exponent, whole.operands[1].span)
        if exponent.range is None or exponent.range[0] < 0:
            if is_ratio:
                is_defined = combine("{} != 0 if {} < 0 else True", base, exponent)
                graph.require(is_defined, "division by zero", span)
            else:
                graph.require(combine("{} >= 0", exponent), NEGATIVE_EXPONENT, span)
        graph.check(combine("is_short_power({}, {})", base, exponent), cfg.UNEXPLORED)
        template = "ratio_power({}, {})" if is_ratio else "power({}, {})"
        return graph.saved(combine(template, base, exponent), span)

    def short_circuit(self, expression: typed.Operation) -> Formula:
        first, *arms = expression.operands
        if expression.operator == "&&":
            arms = [*arms, typed.Literal(first.span, first.type, False)]
        elif expression.operator == "||":
            arms = [typed.Literal(first.span, first.type, True), *arms]
        condition = self.lower(first)
        if self.is_plain(arms[0]) and self.is_plain(arms[1]):
            then, otherwise = self.lower(arms[0]), self.lower(arms[1])
            return combine(
                "{} if {} else {}", then, condition, otherwise, range=hull(then, otherwise)
            )
        blocks = (self.graph.new_block(), self.graph.new_block())
        self.graph.close(cfg.Branch(condition, *blocks), blocks[0])
        return self.joined(blocks, arms, expression.span)

    def joined(
        self, blocks: Sequence[int], arms: Sequence[typed.Expression], span: Span
    ) -> Formula:
        """The value of whichever arm's block runs. The first block is open."""
        graph = self.graph
        result, join = graph.temporary(span), graph.new_block()
        values = []
        for arm, following in zip(arms, [*blocks[1:], join], strict=True):
            values.append(self.lower(arm))
            graph.set(result, values[-1])
            graph.close(cfg.Jump(join), following)
        return result._replace(range=hull(*values))

    def draw(
        self, weights: Sequence[typed.Expression | None], fault: str, span: Span
    ) -> tuple[int, ...]:
        """Ends the block with a draw, and gives the blocks of its arms with the first one open."""
        written = [as_ratio(weight) for weight in weights if weight is not None]
        formulas = (*self.in_order(written), *[None] * (len(weights) - len(written)))
        arms = tuple(self.graph.new_block() for _ in weights)
        self.graph.pay("samples", span)
        self.graph.close(cfg.Draw(formulas, arms, cfg.Ending("error", fault, span), span), arms[0])
        return arms

    def uniform(self, expression: typed.Uniform) -> Formula:
        graph, span = self.graph, expression.span
        bounds = self.in_order((expression.low, expression.high))
        low, high = graph.fresh("<from>"), graph.fresh("<to>")
        for variable, bound in zip((low, high), bounds, strict=True):
            graph.set(variable, bound)
            graph.note_type(variable, expression.type)
        graph.pay("samples", span)
        value, following = graph.temporary(span, hull(*bounds)), graph.new_block()
        fault = cfg.Ending("error", "uniform has no value to choose from", span)
        graph.close(cfg.Pick(value.text, low.text, high.text, following, fault, span), following)
        return value

    def call(self, call: typed.Call) -> Formula:
        graph, callee = self.graph, self.procedures[call.procedure]
        arguments = []
        values = self.in_order(call.arguments)
        for parameter, value, written in zip(
            callee.parameters, values, call.arguments, strict=True
        ):
            holder = f"the argument {parameter.name} of {callee.name}"
            fitted = graph.fitted(value, parameter.type, holder, written.span)
            arguments.append(cfg.Set(graph.variable(parameter).text, fitted))
        if self.watch.has_patterns:
            pushed = graph.constant(self.watch.pusher(callee.name))
            arguments.append(cfg.Set(self.stack.text, combine("{}({})", pushed, self.stack)))
        graph.pay("calls", call.span)
        following = graph.new_block()
        retry = graph.site("calls", call.span) if call.is_query else None
        graph.close(
            cfg.Invoke(callee.name, tuple(arguments), retry, following, call.span), following
        )
        if callee.result == VOID:
            return Formula("None")
        value = graph.temporary(call.span, self.results[callee.name].range)
        graph.set(value, self.results[callee.name])
        return value


def written_cells(expression: typed.Expression) -> Iterator[typed.Expression]:
    """The scalars of an array that is written out, and those of its rows that are not."""
    if isinstance(expression, typed.Aggregate):
        for item in expression.items:
            yield from written_cells(item)
    else:
        yield expression


def as_ratio(expression: typed.Expression) -> typed.Expression:
    if expression.type == RATIO:
        return expression
    if isinstance(expression, typed.Literal) and isinstance(expression.value, int):
        return typed.Literal(expression.span, RATIO, Fraction(expression.value))
    return typed.Operation(expression.span, RATIO, "ratio", (expression,))
