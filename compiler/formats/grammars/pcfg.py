"""Reads NLTK's probabilistic grammars, as `PCFG.fromstring` takes them and as `print` writes them.

Treebank tags such as `''`, `N'` and `S|<NP-VP>` contain the format's own punctuation. Such a word
is a nonterminal exactly if it has rules.
"""

import re
from ast import literal_eval
from contextlib import suppress
from itertools import accumulate, chain
from typing import Any
from warnings import catch_warnings

from ....checker.rationals import Rational
from ....lang.source.diagnostics import Diagnostic, InputError, input_error
from ....lang.source.literals import abbreviate
from ....lang.source.text import Source, Span
from ..rule_weights import PLAIN_WEIGHT
from .dialects import ARROW
from .grammar import Grammar, Terminal, objection
from .rows import with_start
from .rule_reader import RuleReader

_ARROW = r"(?:->|\N{RIGHTWARDS ARROW})"
_CURLY_QUOTES = "\u2018\u2019\u201c\u201d"
_SPACE = r"[^\S\n]"
_CONTINUATION = rf"\\{_SPACE}*+(?:#.*+)?(?:\n|\Z)"
_GAP = rf"(?>{_SPACE}++|{_CONTINUATION})*+"
_NAME = rf"(?!{_ARROW})(?>[^\s'\"|\[\]#\\{_CURLY_QUOTES}]|\\(?=[\w(]))++"
# A line that begins with `#` is a comment, except for the treebank's own rule for that tag.
_POUND_TAG = rf"#(?={_SPACE}++->{_SPACE}++'#'{_SPACE}*+\[)"
_OTHER_POUND_RULE = re.compile(rf"^{_SPACE}*+(?!{_POUND_TAG})#{_SPACE}++->.*\]", re.MULTILINE)
_LEFT = (
    rf"(?:''|{_POUND_TAG}|(?!{_ARROW})[^\s'\"|\[\]#\\{_CURLY_QUOTES}]"
    rf"(?:[^\s\[\]\\]|\\(?=[\w(]))*)"
)
# The second form has no space before its arrow, so its name cannot contain one.
_HEAD = rf"{_SPACE}*+(?:((?>{_LEFT})){_GAP}{ARROW}|((?>(?!{_ARROW})[\w/^$-])++){_ARROW})"
_QUOTED_AS_NLTK = rf"'(?>[^'\n\\]|\\{_SPACE}*+\n|\\)*+'|\"(?>[^\"\n\\]|\\{_SPACE}*+\n|\\)*+\""
_QUOTED_AS_PYTHON = r"'(?>[^'\n\\]|\\.)*+'|\"(?>[^\"\n\\]|\\.)*+\""


def _token_pattern(quoted: str) -> re.Pattern[str]:
    return re.compile(
        rf"{_GAP}(?:(?P<name>{_NAME})|(?P<terminal>{quoted})|(?P<weight>\[[^\[\]\n]*+\])"
        r"|(?P<bar>\|)|(?P<end>(?=[#\n])|\Z)|(?P<other>.))"
    )


_NLTK_TOKEN = _token_pattern(_QUOTED_AS_NLTK)
_PYTHON_TOKEN = _token_pattern(_QUOTED_AS_PYTHON)
_RULE_HEAD = re.compile(_HEAD)
_HEAD_AFTER_NEWLINE = re.compile(rf"\n{_HEAD}")  # found much faster than one after `^`
_PLAIN_ALTERNATIVE = re.compile(
    r"((?:^[ \t]*+((?!->)[\w-][^\s\[\]\\]*+)[ \t]++->|(?<=[\] \t])\|)"
    rf"([^\[|\n]*+)\[({PLAIN_WEIGHT})\][ \t]*+(?>#.*+)?+\n*+)",
    re.MULTILINE,
)
_WORD = re.compile(r"[^\s\[]+")
_PLAIN_TERMINAL = re.compile(r"'[^'\\]*'|\"[^\"\\]*\"")
_NLTK_NAME = re.compile(r"[\w/][\w/^<>-]*")
_START = re.compile(rf"\s*%\s*start\b{_GAP}(?:([^\s#]\S*+){_SPACE}*+(?:#.*+)?$)?", re.MULTILINE)
_PRINTED_HEADER = re.compile(
    r"\s*Grammar\s+with\s+([0-9]{1,18})\s+productions\s+\(start\s+state\s+=\s+(\S+)\)\s*"
)
_RULE_FORM = "a rule looks like `S -> NP VP [0.6] | 'word' [0.4]`"

_Alternative = tuple[tuple[str, ...], Rational, int]  # symbols, weight and offset


def read_pcfg(source: Source, log_base: str | None = None) -> Grammar:
    return _Reader(source, log_base).read()


def _word(quoted: str, tokens: re.Pattern[str]) -> str:
    if tokens is _PYTHON_TOKEN and "\\" in quoted:
        with suppress(ValueError, SyntaxError), catch_warnings(action="ignore"):
            return str(literal_eval(quoted))
    return quoted[1:-1]


class _PlainSymbols(dict[str, str | None]):
    """Maps a nonterminal with rules to itself, a simple terminal to its own, the rest to None."""

    def __missing__(self, word: str) -> str | None:
        if not _PLAIN_TERMINAL.fullmatch(word):
            return None
        terminal = self[word] = Terminal(word[1:-1])
        return terminal


class _Reader(RuleReader):
    def __init__(self, source: Source, log_base: str | None) -> None:
        heads = _HEAD_AFTER_NEWLINE.finditer(f"\n{source.text}")
        super().__init__(source, dict.fromkeys(head[1] or head[2] for head in heads), log_base)
        self.plain_symbols = _PlainSymbols(self.nonterminals)
        self.start: Span | None = None
        self.announced: tuple[int, Span] | None = None  # the header's number of rules

    def read(self) -> Grammar:
        self.read_rules(_RULE_FORM)
        grammar = self.grammar(self.left[0], self.warnings())
        if "#" in self.nonterminals and (line := _OTHER_POUND_RULE.search(self.text)):
            message = "this line is read as a comment, but `#` is a nonterminal"
            fault = objection(message, Span(self.source, *line.span()), "give `#` another name")
            grammar = grammar._replace(objections=[fault])
        return with_start(grammar, self.start) if self.start else grammar

    def read_plain_block(self, start: int, end: int) -> bool:
        if not (rules := _PLAIN_ALTERNATIVE.findall(self.text, start, end)):
            return False
        texts, heads, bodies, weights = zip(*rules, strict=True)
        if sum(map(len, texts)) < end - start:
            return False
        symbol = self.plain_symbols.__getitem__
        right: list[Any] = [tuple(map(symbol, body.split())) for body in bodies]
        if None in chain.from_iterable(right):
            return False
        left = heads if all(heads) else accumulate(heads, lambda last, head: head or last)
        self.add_plain(left, right, weights, texts, start)
        return True

    def read_line(self, start: int) -> int:
        head = _RULE_HEAD.match(self.text, start)
        if not head:
            return self.other_line(start)
        alternatives, end = self.any_alternatives(head.end())
        for index, (symbols, weight, offset) in enumerate(alternatives):
            self.add(head[1] or head[2], symbols, weight, offset if index else start)
        return end

    def any_alternatives(self, offset: int) -> tuple[list[_Alternative], int]:
        """NLTK reads no escapes but prints Python's, so a rule is tried in both ways."""
        likely, other = _NLTK_TOKEN, _PYTHON_TOKEN
        if self.announced:
            likely, other = other, likely
        try:
            return self.alternatives(offset, likely)
        except InputError as error:
            try:
                return self.alternatives(offset, other)
            except InputError:
                raise error from None

    def alternatives(self, offset: int, tokens: re.Pattern[str]) -> tuple[list[_Alternative], int]:
        """Those of the rule whose arrow ends at `offset`, and the offset of the next line."""
        alternatives: list[_Alternative] = []
        symbols: list[str] = []
        weight = first = None
        while True:
            kind, start, end = self.token(offset, tokens)
            if weight is None and (start > offset or not symbols):
                word = _WORD.match(self.text, start)
                if word and word[0] in self.nonterminals:
                    kind, end = "name", word.end()
            if kind in ("bar", "end"):
                if weight is None or first is None:
                    raise self.missing_weight(offset - 1 if first is None else first, offset)
                alternatives.append((tuple(symbols), weight, first))
                if kind == "end":
                    return alternatives, self.next_line(end)
                symbols, weight, first, offset = [], None, None, end
                continue
            if kind == "terminal":
                symbols.append(Terminal(_word(self.text[start:end], tokens)))
            elif kind == "weight" and weight is None:
                weight = self.weight_reader.read(Span(self.source, start + 1, end - 1))
            elif kind == "weight":
                message = "this alternative has a second weight"
                raise self.error(start, end, message, "separate alternatives with `|`")
            elif kind == "name":
                name = self.text[start:end]
                # NLTK lets symbols follow the weight, but a stray `;` is no symbol.
                if not (weight is None or name in self.nonterminals or _NLTK_NAME.fullmatch(name)):
                    raise self.unexpected(start, end)
                symbols.append(self.nonterminals.get(name, name))
            else:
                raise self.unexpected(start, end)
            first, offset = start if first is None else first, end

    def token(self, offset: int, tokens: re.Pattern[str]) -> tuple[str, int, int]:
        match = tokens.match(self.text, offset)
        assert match and match.lastgroup
        return match.lastgroup, *match.span(match.lastgroup)

    def other_line(self, offset: int) -> int:
        end = self.next_line(offset)
        line = self.text[offset:end]
        content = line.strip()
        if content in ("", "\\") or content[0] == "#":
            return end
        first = offset + line.index(content[0])
        if header := _PRINTED_HEADER.fullmatch(self.text, offset, end):
            self.announced = int(header[1]), Span(self.source, *header.span(1))
            self.set_start(Span(self.source, *header.span(2)))
            return end
        if directive := _START.match(self.text, offset):
            if not directive[1]:
                raise self.error(
                    first,
                    first + len(content),
                    "`%start` takes one nonterminal",
                    "write `%start S`",
                )
            self.set_start(Span(self.source, *directive.span(1)))
            return self.next_line(directive.end())
        raise self.no_rule(content, first)

    def set_start(self, name: Span) -> None:
        if self.start and self.start.text != name.text:
            message = f"line {self.start.line} has already named another start symbol"
            raise input_error("syntax-error", message, name, "keep one, or choose with --start")
        self.start = name

    def warnings(self) -> list[Diagnostic]:
        rules = len(self.left)
        if not self.announced or self.announced[0] == rules:
            return []
        count, span = self.announced
        message = f"the header announces {count} productions, but the file has {rules}"
        return [Diagnostic("warning", "rule-count", message, span, "was it copied in full?")]

    def no_rule(self, content: str, first: int) -> InputError:
        word = content.split(maxsplit=1)[0]
        shown, help = abbreviate(word), _RULE_FORM
        if word[0] == "%":
            message, help = f"unknown directive `{shown}`", "the only one is `%start`"
        elif word[0] in "|[":
            message = f"a rule cannot begin with `{word[0]}`"
            help = "to continue a rule, end the line before with `\\`"
        elif word[0] in "'\"" or re.match(_ARROW, word):
            message = f"expected the nonterminal that begins a rule, found `{shown}`"
        elif "[" in word or "]" in word:
            message = f"`{shown}` has brackets, which a nonterminal cannot have"
        else:
            message = f"expected `->` after `{shown}`"
        return self.error(first, first + len(word), message, help)

    def unexpected(self, start: int, end: int) -> InputError:
        found = self.text[start:end]
        message, help = f"unexpected `{abbreviate(found)}`", _RULE_FORM
        if found in ("'", '"'):
            message = "this quote is never closed"
            help = 'a terminal that contains one kind of quote goes inside the other: `"it\'s"`'
        elif found == "[":
            message = "this `[` is never closed"
        elif found in _CURLY_QUOTES:
            help = "terminals go inside straight quotes, `'` or `\"`"
        elif re.match(_ARROW, self.text[start : start + 2]):
            message, help = "this rule has a second arrow", "begin each rule on a new line"
        return self.error(start, end, message, help)

    def missing_weight(self, start: int, end: int) -> InputError:
        help = "end each alternative with its probability, such as `[0.5]`"
        span = Span(self.source, start, end)
        return input_error("missing-weight", "this alternative has no weight", span, help)

    def error(self, start: int, end: int, message: str, help: str) -> InputError:
        return input_error("syntax-error", message, Span(self.source, start, end), help)
