"""Analyses equations and grammars that are built in Python.

Each is written as text, one equation or rule a line, so that a certificate can hold its source.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, Protocol, Unpack

from ..analysis.request.options import Options
from ..lang.source.decimals import fraction_text
from ..lang.source.decoding import source_from_text
from ..lang.source.diagnostics import InputError, input_error
from ..lang.source.literals import abbreviate, parse_number
from .functions import analyze_source
from .results import Report

Weight = int | float | Fraction | Decimal | str
Polynomial = Weight | Iterable[tuple[Weight, Sequence[str]]]
Rule = tuple[str, Sequence[str] | str, Weight]
_WrittenRule = tuple[str, Sequence[str], object]

_IDENTIFIER = re.compile(r"[^\W\d][\w'.]*(?:\[[\w,]+\])*")
_BRACKETED_NAME = re.compile(r"[^>\n]+")
_SYMBOL = re.compile(r"\S+")


class NltkGrammar(Protocol):
    def productions(self) -> Iterable[Any]: ...
    def start(self) -> Any: ...


def analyze_system(equations: Mapping[str, Polynomial], **options: Unpack[Options]) -> Report:
    """Certified bounds on the least solution of `name = polynomial`, for every name.

    A polynomial is a text such as `"0.5*x^2 + 0.5"`, a number, or a list of terms such as
    `[(0.5, ["x", "x"]), (0.5, [])]`.
    """
    if not isinstance(equations, Mapping) or not equations:
        raise _bad_data("expected a mapping from names to polynomials, with at least one entry")
    # FPsolve's spelling can hold far more names, but a text is in PReMo's.
    as_premo = any(isinstance(polynomial, str) for polynomial in equations.values())
    for name in equations:
        _require_variable_name(name, as_premo)
    lines = [_equation(name, equations, as_premo) for name in equations]
    options = _in_format(options, "pps" if as_premo else "fpsolve")
    try:
        return analyze_source("".join(lines), "<system>", **options)
    except InputError as error:
        names = list(equations)
        diagnostics = (
            replace(each, message=f"the equation of {_shown(names[each.line - 1])}: {each.message}")
            if each.line and each.line <= len(names)
            else each
            for each in error.diagnostics
        )
        raise InputError(*diagnostics) from None


def analyze_grammar(rules: Iterable[Rule] | NltkGrammar, **options: Unpack[Options]) -> Report:
    """Certified bounds for an `nltk.PCFG`, or for rules such as `("S", ["a", "S"], 0.5)`.

    In such rules a symbol that is no left side is a terminal, and the first left side is the start.
    """
    options = _in_format(options, "weighted")
    if hasattr(rules, "productions") and hasattr(rules, "start"):
        start, triples = str(rules.start()), _nltk_rules(rules.productions())
    elif isinstance(rules, Iterable) and not isinstance(rules, str):
        start, triples = None, [_rule(rule, number) for number, rule in enumerate(rules, 1)]
    else:
        raise _bad_data("expected rules (left, right, weight); `analyze_source` reads a text")
    if not triples:
        raise _bad_data("the grammar has no rules")
    if options.get("start") is None:
        options["start"] = start or triples[0][0]
    report = analyze_source(_grammar_text(triples), "<grammar>", **options)
    # The text is ours, so there is no doubt about how to read it.
    kept = (each for each in report.diagnostics if each.code != "ambiguous-grammar")
    return replace(report, diagnostics=tuple(kept))


def _in_format(options: Options, format: str) -> Options:
    for option in ("input_format", "log_weights"):
        if options.get(option):
            raise input_error("bad-option", f"`{option}` means nothing for a model in memory")
    return {**options, "input_format": format}


def _require_variable_name(name: object, as_premo: bool) -> None:
    if not _fits(name, _BRACKETED_NAME):
        help = "a name is a non-empty string without `>`, line breaks or special spaces"
        raise _bad_data(f"{_shown(name)} cannot name a variable", help)
    if as_premo and not _fits(name, _IDENTIFIER):
        help = "use names like `x_1`, or give every polynomial as a list of terms"
        raise _bad_data(f"{_shown(name)} cannot name a variable of polynomials in text", help)


def _equation(name: str, equations: Mapping[str, Polynomial], as_premo: bool) -> str:
    polynomial, place = equations[name], f"the equation of {_shown(name)}"
    if isinstance(polynomial, str):
        if mark := re.search(r"[=;#]|/\*", polynomial):
            raise _bad_data(f"{place}: `{mark[0]}` is no part of a polynomial")
        return f"{name} = {' '.join(polynomial.split())};\n"
    listed = polynomial if isinstance(polynomial, Iterable) else [(polynomial, ())]
    terms = [_term(term, place, equations) for term in listed] or [("0", [])]
    if as_premo:
        return f"{name} = {' + '.join('*'.join([c, *factors]) for c, factors in terms)};\n"
    products = (" ".join([c, *(f"<{each}>" for each in factors)]) for c, factors in terms)
    return f"<{name}> ::= {' | '.join(products)};\n"


def _term(term: object, place: str, equations: Mapping[str, object]) -> tuple[str, list[str]]:
    match term:
        case (coefficient, Iterable() as variables) if not isinstance(variables, str):
            factors = list(variables)
        case _:
            message = f"{place}: {_shown(term)} is no term"
            raise _bad_data(message, 'a term is a coefficient and a list, as in (0.5, ["x", "y"])')
    for factor in factors:
        if not isinstance(factor, str) or factor not in equations:
            raise _bad_data(f"{place}: the variable {_shown(factor)} has no equation")
    return _number_text(coefficient, place), factors


class _Terminal(str):
    """A word that is a terminal even if a nonterminal has the same name."""


def _rule(rule: object, number: int) -> _WrittenRule:
    match rule:
        case (left, Iterable() as right, weight):
            symbols = right.split() if isinstance(right, str) else right
            return str(left), [str(symbol) for symbol in symbols], weight
    message = f"rule {number}: {_shown(rule)} is no rule"
    raise _bad_data(message, 'a rule is (left, right, weight), as in ("S", ["a", "S"], 0.5)')


def _nltk_rules(productions: Iterable[Any]) -> list[_WrittenRule]:
    rules: list[_WrittenRule] = []
    used: dict[str, None] = {}
    for production in productions:
        if not hasattr(production, "prob"):
            raise _bad_data("this grammar has no probabilities", "use `nltk.PCFG`, not `nltk.CFG`")
        right = [str(s) if hasattr(s, "symbol") else _Terminal(s) for s in production.rhs()]
        used.update((symbol, None) for symbol in right if not isinstance(symbol, _Terminal))
        rules.append((str(production.lhs()), right, production.prob()))
    defined = {left for left, _, _ in rules}
    # A rule of weight 0 keeps a nonterminal that has no other from becoming a terminal.
    return rules + [(symbol, (), 0) for symbol in used if symbol not in defined]


def _grammar_text(rules: Sequence[_WrittenRule]) -> str:
    nonterminals = {left for left, _, _ in rules}

    def word(symbol: str) -> str:
        if symbol in nonterminals and not isinstance(symbol, _Terminal):
            return symbol
        quoted = re.sub(r"[^\w!-~]", "_", f"'{symbol}'")
        while quoted in nonterminals:
            quoted += "'"
        return quoted

    lines = []
    for number, (left, right, weight) in enumerate(rules, 1):
        if not _fits(left, _SYMBOL):
            message = f"rule {number}: {_shown(left)} cannot name a nonterminal"
            raise _bad_data(message, "a name is not empty and has no spaces")
        words = [_number_text(weight, f"rule {number}"), left, "->", *map(word, right)]
        lines.append(" ".join(words) + "\n")
    return "".join(lines)


def _number_text(number: object, place: str) -> str:
    """A float is spelt as its shortest decimal, so 0.1 is a tenth."""
    if isinstance(number, bool) or not isinstance(number, Real | Decimal | str):
        raise _bad_data(f"{place}: {_shown(number)} is not a number")
    if isinstance(number, Rational):
        text = fraction_text(Fraction(int(number.numerator), int(number.denominator)))
    else:
        text = str(number).strip()
    try:
        value = parse_number(text)
    except InputError as error:
        (problem,) = error.diagnostics
        raise _bad_data(f"{place}: {problem.message}", problem.help) from None
    if value < 0:
        help = "if it is a logarithm w, pass exp(w)"
        raise _bad_data(f"{place}: `{abbreviate(text)}` is negative", help)
    return "".join(text.lstrip("+-").split())


def _fits(name: object, pattern: re.Pattern[str]) -> bool:
    """Whether the name is of this form, and comes through decoding and encoding unchanged."""
    if not isinstance(name, str) or not pattern.fullmatch(name):
        return False
    return name.isprintable() or (
        source_from_text(name, "").text == name and not re.search("[\0\ud800-\udfff]", name)
    )


def _shown(value: object) -> str:
    return abbreviate(repr(value))


def _bad_data(message: str, help: str | None = None) -> InputError:
    return input_error("bad-data", message, help=help)
