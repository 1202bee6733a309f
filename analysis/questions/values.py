"""Returned values as a question writes them, read by the type that the program returns."""

from gmpy2 import mpq

from ...checker.model import Exit
from ...compiler.problem import Problem
from ...lang.source.diagnostics import InputError, did_you_mean
from ...lang.source.literals import abbreviate, parse_number
from ...lang.types.members import enums_in, members_text
from ...lang.types.text import value_text
from ...lang.types.values import (
    BOOL,
    RATIO,
    VOID,
    ArrayType,
    EnumType,
    IntType,
    TupleType,
    Type,
    item_types,
)
from ..request.questions import AS_AN_OUTCOME, Term

KINDS = ("return", "error", "rejected", "reached", "avoided")


def value_of(problem: Problem, term: Term) -> Exit:
    """The outcome that returns the value. A value of another type is a mistake."""
    result = _result_type(problem)
    try:
        name = _name(term, result)
    except (ValueError, InputError):
        word, enums = abbreviate(term.span.text), enums_in(result)
        members = [member for enum in enums for member in enum.members]
        help = did_you_mean(word, [*KINDS, "termination", "true", "false", *members])
        if enums and not help:
            help = f"the values of `{enums[0]}` are {members_text(enums[0])}"
        if word in (*KINDS, "termination"):
            help = f"`P({word})` is the probability of ending so"
        elif problem.program and word in problem.program.rewards:
            help = f"a reward is compared with a number, as in `P({word} > 10)`"
        elif problem.program and word in problem.program.labels:
            help = f"`P[F {word}]` is the probability of passing that label"
        elif problem.program and word in problem.program.variable_names:
            help = f"`{word}` is a variable, which a question cannot read; {AS_AN_OUTCOME}"
        noun = "value" if word in (*KINDS, "termination") else "outcome"
        message = f"`{word}` is no {noun} of a program that returns {_described(result)}"
        raise term.fault(
            message, help or f"name a returned value, or one of {', '.join(KINDS)}"
        ) from None
    if isinstance(result, EnumType):
        return Exit(f'"{name}"', "return", 0)
    return Exit(name, "return", 0, mpq(name) if _is_number(result) else None)


def is_member(problem: Problem, word: str) -> bool:
    """Whether the program returns an enum with that value, be it ever returned or not."""
    result = _result_type(problem) if problem.program else None
    return isinstance(result, EnumType) and word in result.members


def require_numbers(problem: Problem, quantity: Term) -> None:
    if problem.program is None:
        raise quantity.fault("only a program returns numbers", "name a reward")
    if not _is_number(result := _result_type(problem)):
        help = "name a reward, or a value as in `P(true)`"
        raise quantity.fault(f"the program returns {_described(result)}, not a number", help)


def _name(term: Term, type: Type) -> str:
    if isinstance(type, ArrayType | TupleType):
        pairs = zip(term.items, item_types(type), strict=True)
        return f"[{', '.join(_name(item, its_type) for item, its_type in pairs)}]"
    if isinstance(type, EnumType):
        if term.items or term.name not in type.members:
            raise ValueError
        return term.name
    text = term.span.text
    if type == VOID or (type == BOOL) != (text in ("true", "false")):
        raise ValueError
    return text if type == BOOL else value_text(parse_number(text))


def _result_type(problem: Problem) -> Type:
    assert problem.program and problem.program.main
    return problem.program.main.result


def _is_number(type: Type) -> bool:
    return type == RATIO or isinstance(type, IntType)


def _described(type: Type) -> str:
    return "nothing" if type == VOID else str(type)
