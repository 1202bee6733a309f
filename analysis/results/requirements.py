"""The claims of `--require`: how they are written, and whether checked bounds decide them."""

import operator
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from ...checker.claims import ALMOST_SURE, UNEXPLORED, Claims, is_possible
from ...checker.rationals import INF, UNIT, ZERO, Interval, Number
from ...compiler.automaton.encoding import show_value
from ...compiler.problem import Problem
from ...compiler.systems.model import Compiled
from ...lang.source.diagnostics import InputError, did_you_mean, input_error
from ...lang.source.literals import abbreviate, parse_number
from ...lang.source.text import Source, Span
from ...lang.types.values import BOOL, VOID, ArrayType, TupleType, Type

# For each verdict that can be required, the proved ones that confirm it and those that refute it.
VERDICTS = {
    "ast": (ALMOST_SURE, ("non-ast",)),
    "past": (("past",), ("ast-not-past", "non-ast")),
    "ast-not-past": (("ast-not-past",), ("past", "non-ast")),
    "non-ast": (("non-ast",), ALMOST_SURE),
}
KINDS = ("return", "error", "rejected", "reached", "avoided")
RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
COMPARISON = re.compile(rf"(?P<quantity>.*?)(?P<relation>{'|'.join(RELATIONS)})(?P<bound>[^<>=]*)")
APPLICATION = re.compile(r"(P|E|posterior)\s*\((.*)\)")
EXAMPLES = "claims look like `ast`, `past`, `P(true) <= 0.42`, `P(error) == 0` or `E(runtime) < 13`"


class Required(NamedTuple):
    """`function(argument) relation bound`, or a verdict alone as the `argument`."""

    span: Span
    function: str  # P, E, posterior, verdict, or empty for a bare name
    argument: str
    relation: str = ""
    bound: Number = None

    @property
    def reward(self) -> str | None:
        return self.argument.partition("|")[0].strip() if self.function == "E" else None

    def fault(self, message: str, help: str | None = EXAMPLES) -> InputError:
        return input_error("bad-claim", message, self.span, help)


def parse_required(text: str) -> Required:
    text = " ".join(text.split())
    span = Span(Source("--require", text), 0, len(text))
    if text in VERDICTS:
        return Required(span, "verdict", text)
    match = COMPARISON.fullmatch(text)
    if not match or not match["quantity"].strip():
        help = did_you_mean(text, VERDICTS) or EXAMPLES
        raise input_error("bad-claim", "this is neither a verdict nor a comparison", span, help)
    bound, place = match["bound"].strip(), Span(span.source, *match.span("bound"))
    value = INF if bound == "inf" else mpq(parse_number(bound, place))
    quantity = match["quantity"].strip()
    application = APPLICATION.fullmatch(quantity)
    function, argument = application.groups() if application else ("", quantity)
    return Required(span, function, argument.strip(), match["relation"], value)


class Judge:
    """Decides requirements on the claims about one model."""

    def __init__(self, problem: Problem, compiled: Compiled, claims: Claims) -> None:
        self.program, self.compiled, self.claims = problem.program, compiled, claims
        self.model = compiled.model

    def holds(self, required: Required) -> bool | None:
        """None if the bounds allow both answers."""
        if required.function == "verdict":
            self.need_runs(required)
            confirming, refuting = VERDICTS[required.argument]
            verdict = self.claims.verdict
            return True if verdict in confirming else False if verdict in refuting else None
        if (interval := self.bounds(required)) is None:
            return None
        holds, bound, (lower, upper) = RELATIONS[required.relation], required.bound, interval
        # Every value in the interval compares with the bound as one of these does.
        cases = [lower, upper, *([bound] if lower < bound < upper else [])]
        if lower == 0 < upper and self.is_positive(required):
            cases[0] = min(bound, upper, UNIT) / 2 if bound > 0 else upper
        answers = {holds(case, bound) for case in cases}
        return answers.pop() if len(answers) == 1 else None

    def bounds(self, required: Required) -> Interval | None:
        """None where the quantity has no proved bounds, or may not exist."""
        known, (_, function, argument, _, _) = self.claims.bounds, required
        self.need_one_meaning(required)
        if (function, argument) == ("P", "termination"):
            function = ""
        elif not function:
            for name in (argument, argument.removeprefix('"').removesuffix('"')):
                if name in self.model.variables:
                    return known[f"variable({name})"]
        if not function and argument not in ("termination", "mean"):
            help = did_you_mean(
                argument, [*list(self.model.variables)[:5000], "termination", "mean"]
            )
            raise required.fault(f"there is no quantity `{abbreviate(argument)}`", help or EXAMPLES)
        self.need_runs(required)
        if not function:
            is_defined = argument == "termination" or is_possible(self.model, ["return"])
            return known.get(argument) if is_defined else None
        if function == "E":
            condition = argument.partition("|")[2].strip()
            if condition not in ("", "termination"):
                raise required.fault("a reward can only be conditioned on `termination`")
            if condition and not (known["termination"].lower > 0 or is_possible(self.model, KINDS)):
                return None
            return known.get(f"E({required.reward}{' | termination' * bool(condition)})")
        names = self.outcomes(required)
        if function == "posterior" and self.model.observes:
            if argument in KINDS:
                raise required.fault("only a returned value has a posterior")
            unlisted = known.get("posterior(unexplored)", Interval(ZERO, ZERO))
            if names:
                return known[f"posterior({names[0]})"]
            return unlisted if self.has_possible_evidence() else None
        parts = [known[f"P({name})"] for name in names]
        if len(parts) == 1:
            return parts[0]
        if not parts:
            return Interval(ZERO, known[UNEXPLORED].upper if UNEXPLORED in known else ZERO)
        lower, upper = (sum(side, ZERO) for side in zip(*parts, strict=True))
        if len(parts) == len(self.model.outcomes or ()) and UNEXPLORED not in known:
            return known["termination"]
        return Interval(lower, upper if self.model.weights == "excessive" else min(upper, UNIT))

    def has_possible_evidence(self) -> bool:
        known = self.claims.bounds
        rejected = known.get("P(rejected)", known.get(UNEXPLORED, Interval(ZERO, ZERO)))
        kept = [kind for kind in KINDS if kind != "rejected"]
        is_endless = self.claims.verdict == "non-ast"
        return rejected.upper < 1 or is_endless or is_possible(self.model, kept)

    def need_one_meaning(self, required: Required) -> None:
        """A word of ours that the model uses too, for a nonterminal or a state, is refused."""
        word, outcomes = required.argument, self.model.outcomes
        if outcomes is None or required.function == "E" or word not in ("termination", "return"):
            return
        is_state = required.function and any(o.name == f'"{word}"' for o in outcomes)
        if is_state or (word == "termination" and word in self.model.variables):
            own = f'P("{word}")' if is_state else f'"{word}"'
            other = "P(return)" if word == "termination" else "termination"
            help = f"write `{own}` for that one, or `{other}` for any ending"
            noun = "state" if is_state else "nonterminal"
            raise required.fault(f"`{word}` is also the name of a {noun}", help)

    def is_positive(self, required: Required) -> bool:
        """A probability can be known to be above 0, and yet be too small for a lower bound."""
        if required.argument == "termination" and required.function in ("", "P"):
            return is_possible(self.model, KINDS)
        if required.function not in ("P", "posterior"):
            return False
        names, positive = set(self.outcomes(required)), self.model.system.positive
        return any(positive[o.variable] for o in self.model.outcomes or () if o.name in names)

    def outcomes(self, required: Required) -> Sequence[str]:
        """The names of the listed outcomes that the argument stands for."""
        outcomes, argument = self.model.outcomes or (), required.argument
        if argument in KINDS and (self.program or argument == "return"):
            return [outcome.name for outcome in outcomes if outcome.kind == argument]
        if self.program and self.program.main:
            name = value_name(required, self.program.main.result)
            return [outcome.name for outcome in outcomes if outcome.name == name]
        states = {outcome.name.strip('"'): outcome.name for outcome in outcomes}
        if (state := argument.strip('"')) not in states:
            help = did_you_mean(state, states) or "`termination` is the probability of any ending"
            raise required.fault(f"no run is known to end in `{abbreviate(state)}`", help)
        return [states[state]]

    def need_runs(self, required: Required) -> None:
        if self.model.outcomes is None:
            raise required.fault("equations have no runs", "compare a variable, as in `x <= 2`")


def value_name(required: Required, result: Type) -> str:
    """The name of the outcome that returns the value. A value of another type is a mistake."""
    tokens = re.findall(r"[][(),]|[^][(),]+", required.argument)
    pending = [token.strip() for token in reversed(tokens) if token.strip()]

    def read(type: Type) -> str:
        if isinstance(type, ArrayType | TupleType):
            items = type.items if isinstance(type, TupleType) else (type.element,) * type.length
            shown = []
            for index, item in enumerate(items):
                expect("," if index else "[(")
                shown.append(read(item))
            expect("])")
            return f"[{', '.join(shown)}]"
        token = pending.pop()
        if type == VOID or (type == BOOL) != (token in ("true", "false")):
            raise ValueError
        return token if type == BOOL else show_value(parse_number(token))

    def expect(choices: str) -> None:
        if pending.pop() not in tuple(choices):
            raise ValueError

    try:
        name = read(result)
        if not pending:
            return name
    except (ValueError, IndexError, InputError):
        pass
    returns = "nothing" if result == VOID else str(result)
    help = did_you_mean(required.argument, [*KINDS, "true", "false"])
    message = f"`{abbreviate(required.argument)}` is no outcome of a program that returns {returns}"
    raise required.fault(message, help or f"name a returned value, or one of {', '.join(KINDS)}")
