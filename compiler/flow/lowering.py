"""Lowers a typed program to its control-flow graph."""

from collections.abc import Mapping, Sequence

from ...lang.source.text import Span
from ...lang.types import typed
from ...lang.types.values import VOID, ArrayType, IntType, cell_count
from . import cfg
from .flat_values import flattened
from .formulas import Formula, arithmetic, combine, hull
from .graph_builder import Counting, GraphBuilder
from .lower_expressions import BAD_WEIGHTS, DIVISIONS, ExpressionLowering
from .stack_patterns import StackWatch


def lower(
    program: typed.Program, main: typed.Procedure, watch: StackWatch, counting: Counting
) -> cfg.Graph:
    graph = GraphBuilder(program.globals, counting)
    procedures = {cfg.MAIN: main, **program.procedures}
    expressions = ExpressionLowering(graph, procedures, watch)
    graph.set(expressions.stack, graph.literal(watch.EMPTY_STACK))
    for variable, value in program.globals.items():
        graph.set(graph.variable(variable), graph.literal(flattened(value, variable.type)))

    entries, returned = {}, {}
    for name, procedure in procedures.items():
        graph.procedure, entries[name] = name, graph.current
        statements = StatementLowering(expressions, procedure)
        statements.block(procedure.body)
        statements.fall_off_the_end()
        returned[name] = statements.returned

    blocks = [graph.blocks[index] for index in range(len(graph.blocks))]
    changed = changed_globals(blocks, graph.globals)
    routines = {
        name: cfg.Routine(
            entries[name],
            tuple(graph.variable(parameter).text for parameter in procedure.parameters),
            (
                *([expressions.results[name].text] if procedure.result != VOID else []),
                *(sorted(changed[name]) if name != cfg.MAIN else []),
            ),
            procedure.name_span,
        )
        for name, procedure in procedures.items()
    }
    returns_integer = isinstance(main.result, IntType) and returned[cfg.MAIN]
    result_range = hull(*returned[cfg.MAIN]) if returns_integer else None
    cells = sum(cell_count(v.type) for v in graph.variables if isinstance(v.type, ArrayType))
    return cfg.Graph(
        blocks,
        routines,
        graph.names,
        graph.integers,
        graph.constants,
        result_range,
        program.observes,
        cells,
        types=graph.types,
    )


def changed_globals(
    blocks: Sequence[cfg.Block], global_variables: frozenset[str]
) -> Mapping[str, set[str]]:
    """Per procedure, the globals that it or one of its callees assigns."""
    changed: dict[str, set[str]] = {block.procedure: set() for block in blocks}
    callers: dict[str, set[str]] = {name: set() for name in changed}
    for block in blocks:
        assigned = {step.target for step in block.instructions if isinstance(step, cfg.Set)}
        changed[block.procedure] |= assigned & global_variables
        if isinstance(block.terminator, cfg.Invoke):
            callers[block.terminator.procedure].add(block.procedure)
    pending = list(changed)
    while pending:
        callee = pending.pop()
        for caller in callers[callee]:
            if not changed[callee] <= changed[caller]:
                changed[caller] |= changed[callee]
                pending.append(caller)
    return changed


class StatementLowering:
    """Lowers the body of one procedure."""

    def __init__(self, expressions: ExpressionLowering, procedure: typed.Procedure) -> None:
        self.expressions, self.graph, self.procedure = expressions, expressions.graph, procedure
        self.loops: list[tuple[int, int]] = []  # where `continue` and `break` go
        self.returned: list[Formula] = []

    def block(self, statements: typed.Block) -> None:
        for statement in statements:
            self.statement(statement)

    def fall_off_the_end(self) -> None:
        if self.procedure.result != VOID:  # no run gets here, but liveness may not see that
            self.graph.set(self.expressions.results[self.graph.procedure], Formula("None"))
        self.graph.close(cfg.Leave(), self.graph.new_block())

    def statement(self, statement: typed.Statement) -> None:
        graph, lower, span = self.graph, self.expressions.lower, statement.span
        if not isinstance(statement, typed.Loop):
            graph.pay(cfg.EXECUTIONS, span)
        if not isinstance(statement, typed.Loop | typed.Reward | typed.Label):
            graph.pay("runtime", span)
        match statement:
            case typed.Assign():
                self.assign(statement)
            case typed.Discard():
                lower(statement.call)
            case typed.If():
                condition = lower(statement.condition)
                arms = (graph.new_block(), graph.new_block())
                graph.close(cfg.Branch(condition, *arms), arms[0])
                self.arms(arms, (statement.then, statement.otherwise))
            case typed.Prob():
                self.arms(
                    self.expressions.draw(statement.weights, BAD_WEIGHTS, span), statement.arms
                )
            case typed.Loop():
                self.loop(statement)
            case typed.Return():
                self.leave(statement.value)
            case typed.Continue():
                graph.close(cfg.Jump(self.loops[-1][0]), graph.new_block())
            case typed.Break():
                graph.close(cfg.Jump(self.loops[-1][1]), graph.new_block())
            case typed.Observe():
                graph.check(lower(statement.condition), cfg.REJECTED)
            case typed.Assert():
                graph.require(lower(statement.condition), "the assertion failed", span)
            case typed.Reward():
                self.reward(statement.name, lower(statement.amount), span)
            case typed.Label():
                graph.pass_label(statement.name, span)
                self.label(statement.name)

    def arms(self, blocks: Sequence[int], bodies: Sequence[typed.Block]) -> None:
        join = self.graph.new_block()
        for body, following in zip(bodies, [*blocks[1:], join], strict=True):
            self.block(body)
            self.graph.close(cfg.Jump(join), following)

    def loop(self, loop: typed.Loop) -> None:
        graph = self.graph
        head, body, update, after = (graph.new_block() for _ in range(4))
        graph.close(cfg.Jump(head), head, loop.span)
        graph.pay(cfg.EXECUTIONS, loop.span)
        graph.pay("runtime", loop.span)
        if isinstance(loop.condition, typed.Literal):
            graph.close(cfg.Jump(body if loop.condition.value else after), body)
        else:
            graph.close(cfg.Branch(self.expressions.lower(loop.condition), body, after), body)
        self.loops.append((update, after))
        self.block(loop.body)
        self.loops.pop()
        graph.close(cfg.Jump(update), update)
        self.block(loop.update)
        graph.close(cfg.Jump(head), after)

    def assign(self, assignment: typed.Assign) -> None:
        graph, variable, span = self.graph, assignment.variable, assignment.span
        holder = old = graph.variable(variable)
        type, part = variable.type, None
        if assignment.indices:
            part = self.expressions.part(variable.name, type, assignment.indices)
            type, old = part.type, part.of(holder)
        if assignment.operator and not self.expressions.is_plain(assignment.value):
            old = graph.saved(old, span)
        value = self.expressions.lower(assignment.value)
        if assignment.operator:
            if assignment.operator in DIVISIONS:
                value = self.expressions.divisor(value, assignment.value.span, span)
            value = arithmetic(assignment.operator, old, value)
        value = graph.fitted(value, type, f"the value of {variable.name}", span)
        graph.set(holder, part.replaced(holder, value) if part else value)

    def leave(self, expression: typed.Expression | None) -> None:
        graph, name = self.graph, self.graph.procedure
        if expression is not None:
            value = self.expressions.lower(expression)
            if name != cfg.MAIN:
                value = graph.fitted(
                    value, self.procedure.result, f"the result of {name}", expression.span
                )
            if self.procedure.result != VOID:
                self.returned.append(value)
                graph.set(self.expressions.results[name], value)
        graph.close(cfg.Leave(), graph.new_block())

    def reward(self, name: str, amount: Formula, span: Span) -> None:
        if amount.range is None or amount.range[0] < 0:
            amount = self.graph.saved(amount, span)
            self.graph.require(combine("{} >= 0", amount), f"the reward {name} is negative", span)
        self.graph.pay(name, span, amount)

    def label(self, name: str) -> None:
        for kind, fires in self.expressions.watch.triggers(name):
            misses = combine("not {}({})", self.graph.constant(fires), self.expressions.stack)
            self.graph.check(misses if fires else Formula("False"), cfg.Ending(kind))
