"""`--reach` and `--avoid`: labels, and the automaton that matches their stack patterns.

The automaton is built on demand from partial derivatives, so `f{1000}` costs only the states
that runs reach. Its state travels down the calls like a parameter.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypeAlias

from ...lang.source.diagnostics import InputError, did_you_mean, input_error
from ...lang.source.text import Source, Span
from ...lang.types.typed import Program

MAX_PATTERN_LENGTH, MAX_PATTERN_NESTING = 1000, 30
TOKEN = re.compile(r"\{[^{}]*\}|\w+|\S")
COUNT = re.compile(r"\{\s*([0-9]{1,9})\s*(?:(,)\s*([0-9]{1,9})?\s*)?\}")
REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}


class Repeat(NamedTuple):
    """Between `least` and `most` (None: any number) matches of one of the options."""

    options: "tuple[Pattern, ...]"
    least: int
    most: int | None


Pattern: TypeAlias = tuple[str | Repeat, ...]  # a sequence; a str is a procedure or "."
Remainders: TypeAlias = frozenset[Pattern]


class Target(NamedTuple):
    kind: str
    label: str
    pattern: Pattern | None


class StackWatch:
    """A state is a number for what each target's pattern still has to match."""

    EMPTY_STACK = 0

    def __init__(self, program: Program, reach: Sequence[str], avoid: Sequence[str]) -> None:
        self.targets = [
            *(parse_target("reached", Source("--reach", text), program) for text in reach),
            *(parse_target("avoided", Source("--avoid", text), program) for text in avoid),
        ]
        self.has_patterns = any(target.pattern is not None for target in self.targets)
        self.states: list[tuple[Remainders, ...]] = [
            tuple(frozenset([] if t.pattern is None else [t.pattern]) for t in self.targets)
        ]
        self.numbers = {self.states[0]: self.EMPTY_STACK}

    def pusher(self, procedure: str) -> Callable[[int], int]:
        @cache
        def push(state: int) -> int:
            after = tuple(
                frozenset(rest for pattern in patterns for rest in derivatives(pattern, procedure))
                for patterns in self.states[state]
            )
            if after not in self.numbers:
                self.numbers[after] = len(self.states)
                self.states.append(after)
            return self.numbers[after]

        return push

    def triggers(self, label: str) -> Iterator[tuple[str, Callable[[int], bool] | None]]:
        """The outcomes that the label can cause, `reached` first, each with its stack test."""
        for index, target in enumerate(self.targets):
            if target.label == label:
                yield target.kind, None if target.pattern is None else self.matcher(index)

    def matcher(self, target: int) -> Callable[[int], bool]:
        return cache(lambda state: any(map(matches_empty, self.states[state][target])))


def matches_empty(pattern: Pattern) -> bool:
    return all(
        isinstance(part, Repeat) and (part.least == 0 or any(map(matches_empty, part.options)))
        for part in pattern
    )


def derivatives(pattern: Pattern, procedure: str) -> Iterator[Pattern]:
    """What remains to match, in each of the ways in which the pattern can take the procedure."""
    for index, part in enumerate(pattern):
        rest = pattern[index + 1 :]
        if isinstance(part, str):
            if part in (".", procedure):
                yield rest
            return
        optional = matches_empty((part,))
        if part.most != 0:
            again = Repeat(
                part.options, 0 if optional else part.least - 1, part.most and part.most - 1
            )
            if again.most != 0:
                rest = (again, *rest)
            for option in part.options:
                yield from (inner + rest for inner in derivatives(option, procedure))
        if not optional:
            return


def parse_target(kind: str, source: Source, program: Program) -> Target:
    written, has_pattern, _ = source.text.partition("@")
    label = written.strip()
    if label not in program.labels:
        known = f"its labels are {', '.join(program.labels)}" if program.labels else None
        help = did_you_mean(label, program.labels) or known or "mark a point with `label NAME;`"
        span = Span(source, 0, len(written))
        raise input_error("unknown-label", f"the program has no label `{label}`", span, help)
    if not has_pattern:
        return Target(kind, label, None)
    return Target(kind, label, PatternParser(source, len(written) + 1, program.procedures).whole())


class PatternParser:
    def __init__(self, source: Source, start: int, procedures: Collection[str]) -> None:
        self.procedures = procedures
        self.tokens = [Span(source, *match.span()) for match in TOKEN.finditer(source.text, start)]
        self.tokens = [Span(source, len(source.text), len(source.text)), *reversed(self.tokens)]

    def whole(self) -> Pattern:
        if len(self.tokens) > MAX_PATTERN_LENGTH:
            raise self.fault(f"the pattern is longer than the limit of {MAX_PATTERN_LENGTH} parts")
        pattern = self.alternatives(0)
        if self.tokens[-1].text:
            raise self.fault("this `)` closes nothing")
        return (pattern,)

    def alternatives(self, depth: int) -> Repeat:
        options = [self.sequence(depth)]
        while self.tokens[-1].text == "|":
            self.tokens.pop()
            options.append(self.sequence(depth))
        return Repeat(tuple(options), 1, 1)

    def sequence(self, depth: int) -> Pattern:
        parts: list[str | Repeat] = []
        while self.tokens[-1].text not in ("", "|", ")"):
            part, levels = self.atom(depth), depth
            while (text := self.tokens[-1].text) in REPEATS or text.startswith("{"):
                levels = self.deeper(levels)
                part = Repeat(((part,),), *(REPEATS.get(text) or self.count()))
                self.tokens.pop()
            parts.append(part)
        return tuple(parts)

    def atom(self, depth: int) -> str | Repeat:
        token = self.tokens[-1]
        if token.text == "(":
            self.tokens.pop()
            group = self.alternatives(self.deeper(depth))
            if self.tokens.pop().text != ")":
                raise input_error("bad-pattern", "this `(` is never closed", token)
            return group
        if not re.fullmatch(r"\w+|\.", token.text):
            raise self.fault(f"expected a procedure, `.` or `(`, not `{token.text}`")
        if token.text != "." and token.text not in self.procedures:
            help = did_you_mean(token.text, self.procedures)
            raise input_error("unknown-name", f"there is no procedure `{token.text}`", token, help)
        return self.tokens.pop().text

    def count(self) -> tuple[int, int | None]:
        match = COUNT.fullmatch(self.tokens[-1].text)
        if not match or (match[3] and int(match[3]) < int(match[1])):
            raise self.fault("a count is written {n}, {n,} or {n,m}, with n at most m")
        most = match[3] if match[2] else match[1]
        return int(match[1]), int(most) if most else None

    def deeper(self, depth: int) -> int:
        if depth >= MAX_PATTERN_NESTING:
            raise self.fault(f"the pattern is nested beyond the limit of {MAX_PATTERN_NESTING}")
        return depth + 1

    def fault(self, message: str) -> InputError:
        return input_error("bad-pattern", message, self.tokens[-1])
