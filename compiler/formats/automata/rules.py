"""Reads the lines of a probabilistic pushdown automaton: `q Z -> 1//4 : q Z Z`."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ....checker.rationals import Rational
from ....lang.source.diagnostics import Diagnostic, InputError, input_error
from ....lang.source.literals import abbreviate
from ....lang.source.text import Source, Span
from ...flow.cfg import EXECUTIONS
from ..rule_weights import PlainWeights

RULE_HELP = "a rule looks like `q Z -> 1//2 : r A B`: weight, next state, pushed symbols"
REWARD_HELP = "`reward cost q = 2` earns 2 on leaving the state `q`"

_LINE = re.compile(r"\S.*")
_COMMENT = re.compile(r"(?<!\S)#")
_ARROW = re.compile(r"->|→")


class Rule(NamedTuple):
    state: str
    symbol: str
    weight: Rational
    target: str
    pushed: Sequence[str]  # top first
    span: Span


class Payment(NamedTuple):
    amount: Rational
    span: Span


class Start(NamedTuple):
    state: str
    symbol: str
    span: Span


class Ppda(NamedTuple):
    start: Start
    rules: Sequence[Rule]
    rewards: Mapping[str, Mapping[str, Payment]]  # by name, then by the state that is left


def read_ppda(source: Source) -> Ppda:
    reader = PpdaReader()
    for match in _LINE.finditer(source.text):
        line = match[0]
        if "#" in line:
            line = _COMMENT.split(line, maxsplit=1)[0]
        if line := line.rstrip():
            reader.read_line(line, Span(source, match.start(), match.start() + len(line)))
    if reader.start:
        return Ppda(reader.start, reader.rules, reader.rewards)
    if not reader.rules:
        raise input_error("empty-file", "the file has no rules", Span(source, 0, 0), RULE_HELP)
    first = reader.rules[0]
    help = f"add a line such as `start {abbreviate(first.state)} {abbreviate(first.symbol)}`"
    raise input_error("no-start", "the automaton has no `start` line", first.span, help)


class PpdaReader:
    def __init__(self) -> None:
        self.start: Start | None = None
        self.rules: list[Rule] = []
        self.rewards: dict[str, dict[str, Payment]] = {}
        self.weights = PlainWeights()

    def read_line(self, line: str, span: Span) -> None:
        """Arrows and keywords may be names too, so the position of a word decides what it is."""
        words = line.split(maxsplit=3)
        if len(words) == 4 and words[2] == "->":
            self.read_rule(words[:2], words[3], span)
        elif words[0] == "start" and len(words) == 3 and ":" not in words[2].partition("->")[2]:
            self.read_start(words[1], words[2], span)
        elif words[0] == "reward" and "=" in line and ":" not in line.rpartition("=")[2]:
            self.read_reward(line, span)
        elif arrow := _ARROW.search(line):
            self.read_rule(line[: arrow.start()].split(), line[arrow.end() :].lstrip(), span)
        elif words[0] == "start":
            message = "`start` takes a state and one stack symbol"
            raise input_error("syntax-error", message, span, "write it like `start q Z`")
        else:
            message = f"`{abbreviate(line)}` is not a rule, a `start` or a `reward`"
            help = (
                REWARD_HELP if words[0] == "reward" else f"{RULE_HELP}; a comment begins with `#`"
            )
            raise input_error("syntax-error", message, span, help)

    def read_rule(self, left: list[str], right: str, span: Span) -> None:
        weight, colon, rest = right.partition(":")
        weight, words = weight.rstrip(), rest.split()
        if len(left) != 2:
            message = "a rule has a state and one stack symbol before its `->`"
        elif not colon or not weight:
            message = "a rule has a weight and a `:` after its `->`"
        elif not words:
            message = "the rule lacks its next state"
        elif "->" in words or ":" in words:
            message = "a line holds one rule, with one `->` and one `:`"
        else:
            value = self.number(weight, span.source, span.end - len(right))
            self.rules.append(Rule(left[0], left[1], value, words[0], words[1:], span))
            return
        raise input_error("syntax-error", message, span, RULE_HELP)

    def read_start(self, state: str, symbol: str, span: Span) -> None:
        if self.start:
            raise repeated("the automaton already has a `start`", span, self.start.span)
        self.start = Start(state, symbol, span)

    def read_reward(self, line: str, span: Span) -> None:
        left, _, amount = line.rpartition("=")
        words, amount = left.split(), amount.lstrip()
        if len(words) != 3 or not amount:
            message = "a `reward` has a name, a state, `=` and an amount"
            raise input_error("syntax-error", message, span, REWARD_HELP)
        _, name, state = words
        if name in ("runtime", EXECUTIONS):
            message = f"the reward `{name}` is built in: it counts transitions"
            raise input_error("reserved-name", message, span, "choose another name")
        if amount.startswith(("-", "−")):
            raise input_error("negative-reward", "a reward cannot be negative", span)
        payments = self.rewards.setdefault(name, {})
        if state in payments:
            message = f"`{abbreviate(state)}` already earns `{abbreviate(name)}`"
            raise repeated(message, span, payments[state].span)
        payments[state] = Payment(self.number(amount, span.source, span.end - len(amount)), span)

    def number(self, text: str, source: Source, start: int) -> Rational:
        value = self.weights[text]
        return self.weights.read(Span(source, start, start + len(text))) if value is None else value


def repeated(message: str, span: Span, first: Span) -> InputError:
    message, related = f"{message}, in line {first.line}", ((first, "the first one"),)
    return InputError(Diagnostic("error", "duplicate-name", message, span, related=related))
