"""Whether checked bounds decide the claims of `--require`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ...checker.claims import UNEXPLORED, Claims, is_possible
from ...checker.rationals import UNIT, ZERO, Interval, finite
from ...compiler.problem import Problem
from ...compiler.systems.model import Compiled
from ...lang.source.diagnostics import Diagnostic, InputError, did_you_mean
from ...lang.source.literals import abbreviate, parse_number
from ...lang.types.text import value_text
from ...lang.types.values import BOOL, VOID, ArrayType, TupleType, Type
from ..request.requirements import EXAMPLES, KINDS, RELATIONS, VERDICTS, Required
from .report import Report, Requirement
from .report_builder import remedy


class Judge:
    """Decides requirements on the claims about one model."""

    def __init__(self, problem: Problem, compiled: Compiled, claims: Claims) -> None:
        self.program, self.compiled, self.claims = problem.program, compiled, claims
        self.model = compiled.model

    def holds(self, required: Required) -> bool | None:
        """None if the bounds allow both answers."""
        if required.bound is None:  # a verdict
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
            cases[0] = finite(min(bound, upper, UNIT)) / 2 if bound > 0 else upper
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
        return token if type == BOOL else value_text(parse_number(token))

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


def with_requirements(
    report: Report, required: Sequence[Required], answers: Sequence[bool | None], limit: str | None
) -> Report:
    pairs = zip(required, answers, strict=True)
    requirements = tuple(Requirement(each.span.text, holds) for each, holds in pairs)
    diagnostics = list(report.diagnostics)
    for requirement in requirements:
        if requirement.holds is False:
            message = f"the required claim `{requirement.claim}` is false"
            diagnostics.append(Diagnostic("error", "claim-refuted", message, path=report.file))
        elif requirement.holds is None and False not in answers:
            message = f"the required claim `{requirement.claim}` is neither proved nor refuted"
            help = remedy(limit) if limit else "it may lie exactly on the edge, or be undefined"
            diagnostics.append(
                Diagnostic("warning", "claim-undecided", message, help=help, path=report.file)
            )
    status = report.status
    if False in answers:
        status = "refuted"
    elif None in answers:
        status = "inconclusive"
    return replace(report, status=status, requirements=requirements, diagnostics=tuple(diagnostics))
