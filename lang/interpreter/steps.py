"""The reference interpreter's statements and calls, as steps that each give the next one.

No step runs another procedure or another turn of a loop, so Python's stack stays flat. Steps
are built from last to first: `then` is always the step that follows.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..types import typed
from ..types.typed import Expression, Literal, Operation, Procedure, Program
from ..types.values import BOOL, Value, dimensions
from .evaluation import Evaluation, positions, range_checked, within_size
from .run_state import CallStack, Ended, Getter, Query, State, Step


class Code(NamedTuple):
    """A procedure's first step, and the slots that it needs after those of its parameters."""

    start: Step
    blank_slots: list[Value]


class _Exits(NamedTuple):
    on_break: Step
    on_continue: Step


def main_code(program: Program, main: Procedure) -> Code:
    codes: dict[str, Code] = {}
    global_slots = {variable: slot for slot, variable in enumerate(program.globals)}
    for procedure in (*program.procedures.values(), main):
        codes[procedure.name] = _Body(program, procedure, Evaluation(global_slots), codes).code()
    return codes[main.name]


def _paid(step: Step) -> Step:
    def pay(state: State) -> Step:
        state.runtime += 1
        if state.runtime > state.step_limit:
            raise Ended("cut-off")
        return step(state)

    return pay


def _leave(get: Getter) -> Step:
    def leave(state: State) -> Step:
        result = get(state)
        if not state.callers:
            raise Ended("return", result)
        state.locals, state.stack, slot, then = state.callers.pop()
        state.locals[slot] = result
        return then

    return leave


def _reject(state: State) -> Step:
    if not state.queries:
        raise Ended("rejected")
    query = state.queries[-1]
    del state.callers[query.depth :]
    state.locals, state.globals, state.stack = query.locals, list(query.globals), query.stack
    return query.attempt


def _set_local(slot: int, get: Getter, then: Step) -> Step:
    def set_local(state: State) -> Step:
        state.locals[slot] = get(state)
        return then

    return set_local


def _replaced(array: Value, indices: Sequence[Value], item: Value) -> Value:
    if not indices:
        return item
    at, *inner = indices
    assert isinstance(array, tuple) and isinstance(at, int)
    return (*array[:at], _replaced(array[at], inner, item), *array[at + 1 :])


class _Body:
    def __init__(
        self,
        program: Program,
        procedure: Procedure,
        evaluation: Evaluation,
        codes: Mapping[str, Code],
    ) -> None:
        self.program, self.procedure, self.codes = program, procedure, codes
        self.evaluation, self.value = evaluation, evaluation.value
        self._calling: dict[Expression, bool] = {}

    def code(self) -> Code:
        for parameter in self.procedure.parameters:
            self.evaluation.slot(parameter)
        end = _leave(lambda state: None)
        start = self.block(self.procedure.body, end, _Exits(end, end))
        return Code(start, [None] * (len(self.evaluation.slots) - len(self.procedure.parameters)))

    def block(self, block: typed.Block, then: Step, exits: _Exits) -> Step:
        for statement in reversed(block):
            then = self.statement(statement, then, exits)
            if not isinstance(statement, typed.Reward | typed.Label | typed.Loop):
                then = _paid(then)
        return then

    def statement(self, statement: typed.Statement, then: Step, exits: _Exits) -> Step:
        match statement:
            case typed.Assign():
                return self.assign(statement, then)
            case typed.Discard(call=call):
                return self.save(call, self.evaluation.slot(call), then)
            case typed.If():
                holds = self.block(statement.then, then, exits)
                fails = self.block(statement.otherwise, then, exits)
                return self.branch(statement.condition, holds, fails)
            case typed.Loop():
                return self.loop(statement, then)
            case typed.Prob():
                return self.draw(statement, [self.block(a, then, exits) for a in statement.arms])
            case typed.Return(value=None):
                return _leave(lambda state: None)
            case typed.Return(value=Expression() as result):
                return self.after([result], lambda: _leave(self.result(result)))
            case typed.Break():
                return lambda state: exits.on_break
            case typed.Continue():
                return lambda state: exits.on_continue
            case typed.Observe():
                return self.branch(statement.condition, then, _reject)
            case typed.Assert():

                def fail(state: State) -> Step:
                    raise Ended("error", "the assertion failed", statement.span)

                return self.branch(statement.condition, then, fail)
            case typed.Reward():
                return self.reward(statement, then)
            case typed.Label(name=name):

                def label(state: State) -> Step:
                    if state.stop_at and (kind := state.stop_at(name, state.stack)):
                        raise Ended(kind)
                    return then

                return label
        raise TypeError(f"unknown statement {type(statement).__name__}")

    def result(self, result: Expression) -> Getter:
        if self.procedure is self.program.main:
            return self.value(result)
        what = f"the result of {self.procedure.name}"
        return range_checked(self.value(result), self.procedure.result, what, result.span)

    def loop(self, loop: typed.Loop, then: Step) -> Step:
        def again(state: State) -> Step:
            return test

        update = self.block(loop.update, again, _Exits(then, again))
        body = self.block(loop.body, update, _Exits(then, update))
        test = _paid(self.branch(loop.condition, body, then))
        return test

    def reward(self, reward: typed.Reward, then: Step) -> Step:
        get = self.value(reward.amount)

        def earn(state: State) -> Step:
            if (amount := get(state)) < 0:
                raise Ended("error", f"the reward {reward.name} is negative", reward.span)
            state.rewards[reward.name] = within_size(state.rewards[reward.name] + amount)
            return then

        return earn

    def assign(self, assign: typed.Assign, then: Step) -> Step:
        variable, span, type = assign.variable, assign.span, assign.variable.type
        old: Expression = typed.Read(variable.span, type, variable)
        path = positions(variable.name, type, assign.indices)
        path_slots = [self.evaluation.slot(position) for position in path]
        if path:
            assert isinstance(old, typed.Read)
            type = dimensions(type)[len(path) - 1].element
            old = typed.Element(span, type, old, tuple(path))
            self._calling[old] = False  # by the time it is read, its indices are in their slots
        new = assign.value
        if assign.operator:
            new = Operation(span, type, assign.operator, (old, new))
        is_global = variable in self.evaluation.global_slots
        slot = (
            self.evaluation.global_slots[variable] if is_global else self.evaluation.slot(variable)
        )

        def build() -> Step:
            get = range_checked(self.value(new), type, f"the value of {variable.name}", span)

            def store(state: State) -> Step:
                value, slots = get(state), state.globals if is_global else state.locals
                if path:
                    value = _replaced(slots[slot], [state.locals[at] for at in path_slots], value)
                slots[slot] = value
                return then

            return store

        step = self.after([new], build)
        for position, at in zip(reversed(path), reversed(path_slots), strict=True):
            step = self.save_strict(position, at, step)
        return step

    def branch(self, condition: Expression, holds: Step, fails: Step) -> Step:
        def build() -> Step:
            get = self.value(condition)
            return lambda state: holds if get(state) else fails

        return self.after([condition], build)

    def draw(self, choice: typed.Prob | typed.Choice, arms: Sequence[Step]) -> Step:
        def build() -> Step:
            arm = self.evaluation.chosen_arm(choice.weights, choice.span)
            return lambda state: arms[arm(state)]

        return self.after(list(filter(None, choice.weights)), build)

    def is_calling(self, expression: Expression) -> bool:
        if expression not in self._calling:
            inner = [self.is_calling(operand) for operand in self.evaluation.operands(expression)]
            self._calling[expression] = isinstance(expression, typed.Call) or any(inner)
        return self._calling[expression]

    def after(self, needed: Sequence[Expression], build: Callable[[], Step]) -> Step:
        """The step from `build`, after steps that save `needed` up to the last one that calls."""
        count = max((n for n, each in enumerate(needed, 1) if self.is_calling(each)), default=0)
        early = [(each, self.evaluation.slot(each)) for each in needed[:count]]
        step = build()
        for expression, slot in reversed(early):
            step = self.save(expression, slot, step)
        return step

    def save(self, expression: Expression, slot: int, then: Step) -> Step:
        """Steps that leave the value of `expression` in `slot`."""
        if not self.is_calling(expression):
            return _set_local(slot, self.evaluation.computed(expression), then)
        match expression:
            case typed.Call():
                return self.after(expression.arguments, lambda: self.call(expression, slot, then))
            case typed.Choice():
                return self.draw(expression, [self.save(a, slot, then) for a in expression.arms])
            case Operation(operator="?:", operands=(condition, first, second)):
                pass
            case Operation(operator="&&", operands=(condition, first)):
                second = Literal(expression.span, BOOL, False)
            case Operation(operator="||", operands=(condition, second)):
                first = Literal(expression.span, BOOL, True)
            case _:
                return self.save_strict(expression, slot, then)
        return self.branch(condition, self.save(first, slot, then), self.save(second, slot, then))

    def save_strict(self, expression: Expression, slot: int, then: Step) -> Step:
        """`save` for an expression that evaluates all its operands."""
        return self.after(
            self.evaluation.operands(expression),
            lambda: _set_local(slot, self.evaluation.computed(expression), then),
        )

    def call(self, call: typed.Call, slot: int, then: Step) -> Step:
        name, codes = call.procedure, self.codes
        arguments = self.checked_arguments(call)

        def end_query(state: State) -> Step:
            state.queries.pop()
            return then

        resume = end_query if call.is_query else then

        def enter(state: State, values: list[Value]) -> Step:
            start, blank_slots = codes[name]
            state.calls += 1
            state.callers.append((state.locals, state.stack, slot, resume))
            state.locals, state.stack = values + blank_slots, CallStack(state.stack, name)
            return start

        def query(state: State) -> Step:
            values = arguments(state)

            def attempt(state: State) -> Step:
                return enter(state, values)

            depth, saved = len(state.callers), tuple(state.globals)
            state.queries.append(Query(depth, state.locals, saved, state.stack, attempt))
            return attempt

        return query if call.is_query else lambda state: enter(state, arguments(state))

    def checked_arguments(self, call: typed.Call) -> Callable[[State], list[Value]]:
        """All arguments are evaluated into their slots before the first is checked."""
        saves, checks = [], []
        parameters = self.program.procedures[call.procedure].parameters
        for argument, parameter in zip(call.arguments, parameters, strict=True):
            if argument not in self.evaluation.slots:
                saves.append((self.evaluation.slot(argument), self.evaluation.computed(argument)))
            what = f"the argument {parameter.name} of {call.procedure}"
            checks.append(range_checked(self.value(argument), parameter.type, what, argument.span))

        def arguments(state: State) -> list[Value]:
            for slot, get in saves:
                state.locals[slot] = get(state)
            return [check(state) for check in checks]

        return arguments
