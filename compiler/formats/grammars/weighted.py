"""Reads weight-first grammars: `0.5<TAB>A<TAB>B c`, `0.5 A -> B c` or `[0.5] A -> B c`.

Treebanks use `#`, quotes and even `->` as symbols, so the format has no reserved characters. What
a word means is settled by the whole file, and a doubtful reading gets a warning.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ....lang.source.diagnostics import Diagnostic, InputError, input_error
from ....lang.source.literals import abbreviate
from ....lang.source.text import Source, Span
from ..rule_weights import PLAIN_WEIGHT
from .dialects import ARROW
from .grammar import Grammar, SymbolTable, default_start, objection
from .leftovers import IS_ARROW, Wording
from .rule_reader import RuleReader

_ARROW = rf"{ARROW}(?!\S)"
_WEIGHT_FIELD = r"\n[^\S\n]*+[^\s#]\S*+[^\S\n]++"
_LEFT = re.compile(rf"{_WEIGHT_FIELD}(\S++)")
_RULE_WITH_ARROW = re.compile(rf"{_WEIGHT_FIELD}\S++[^\S\n]++{_ARROW}()")
_PLAIN_HEAD = rf"^([ \t]*+({PLAIN_WEIGHT})[ \t]++([^\s>]++)"
_PLAIN_RULE = re.compile(rf"{_PLAIN_HEAD}(?![^\S\n]++{_ARROW})([^\n#>]*+)\n++)", re.MULTILINE)
_PLAIN_ARROW_RULE = re.compile(rf"{_PLAIN_HEAD}[ \t]++{_ARROW}([^\n#|]*+)\n++)", re.MULTILINE)
_WORD = re.compile(r"\S+")
_NUMBER_START = re.compile(r"[-+\N{MINUS SIGN}]?(?:[.,]?[0-9]|inf(?:inity)?$)", re.IGNORECASE)
_GLUED_ARROW = re.compile(r"[^\s<]+->\S* |\S+ ->\w")
_RULE_FORM = "a rule is a weight, a left side and its symbols: `0.5 A B c` or `0.5 A -> B c`"


def read_weighted(source: Source, log_base: str | None = None) -> Grammar:
    return _Reader(source, log_base).read()


class _Reader(RuleReader):
    def __init__(self, source: Source, log_base: str | None) -> None:
        lines = f"\n{source.text}"  # a pattern that begins with a literal is found much faster
        left = _LEFT.findall(lines)
        super().__init__(source, dict.fromkeys(left), log_base)
        self.symbols = SymbolTable(self.nonterminals)  # and each terminal that has been met
        has_arrows = ">" in lines or "::=" in lines or not lines.isascii()
        self.uses_arrows = has_arrows and 2 * len(_RULE_WITH_ARROW.findall(lines)) > len(left)
        self.doubts: dict[str, Diagnostic] = {}  # the first of each kind
        self.doubt_counts: Counter[str] = Counter()
        self.dropped: list[tuple[list[str], str, Span, str]] = []  # words, and the doubt about them
        self.offset, self.line = 0, ""

    def read(self) -> Grammar:
        self.read_rules(_RULE_FORM)
        grammar = self.grammar(default_start(self.nonterminals), self.warnings())
        grammar = grammar._replace(objections=list(islice(self.objections(), 1)))
        terminals = dict.fromkeys(islice(self.symbols, len(self.nonterminals), None))
        return Wording(
            grammar, self.nonterminals, terminals, self.words, self.uses_arrows
        ).checked()

    def objections(self) -> Iterator[Diagnostic]:
        """A doubt is too great if the words in question are symbols elsewhere in the grammar."""
        for words, message, span, help in self.dropped:
            if words and all(word in self.symbols or word == "#" for word in words):
                message = f"{message}, but `{abbreviate(' '.join(words))}` also occurs in rules"
                yield objection(message, span, help)

    def words(self, rule: int) -> list[str]:
        """Those of a right side that has been read."""
        offset, length = self.offsets[rule], len(self.right[rule])
        words = self.text[offset : self.next_line(offset)].split()[2:]
        return words[1 : length + 1] if words[length:] and IS_ARROW(words[0]) else words[:length]

    def read_plain_block(self, start: int, end: int) -> bool:
        pattern = _PLAIN_ARROW_RULE if self.uses_arrows else _PLAIN_RULE
        if not (rules := pattern.findall(self.text, start, end)):
            return False
        texts, weights, left, bodies = zip(*rules, strict=True)
        if sum(map(len, texts)) < end - start:
            return False
        symbol = self.symbols.__getitem__
        right = [tuple(map(symbol, body.split())) for body in bodies]
        self.add_plain(left, right, weights, texts, start)
        return True

    def read_line(self, start: int) -> int:
        end = self.next_line(start)
        self.offset, self.line = start, self.text[start:end]
        words = self.line.split()
        if not words or words[0][0] == "#":
            return end
        span = self.span(0)
        if words[0][0] + words[0][-1] == "[]":
            span = Span(self.source, span.start + 1, span.end - 1)
        if not _NUMBER_START.match(span.text):
            raise self.error(0, f"expected a rule's weight, found `{abbreviate(words[0])}`")
        weight = self.weight_reader.read(span)
        if len(words) < 2:
            raise self.error(0, "this weight has no rule after it")
        if "#" in self.line:
            self.drop_comment(words)
        right = map(self.symbols.__getitem__, self.right_side(words))
        self.add(words[1], right, weight, start)
        return end

    def drop_comment(self, words: list[str]) -> None:
        """`#` is a symbol if it has rules, ends the line, or begins the only symbol there is."""
        first = 3 if len(words) > 2 and IS_ARROW(words[2]) else 2
        for index in range(first, len(words)):
            word = words[index]
            if word[0] != "#" or word in self.nonterminals:
                continue
            if index == len(words) - 1 and (word == "#" or index == first):
                return
            start = self.span(index).start - self.offset
            set_off = self.line[start - 1] == "\t" or self.line[start - 2].isspace()
            if index == first or not set_off:
                help = (
                    "set a comment off with a tab or two spaces; "
                    f"to make `{abbreviate(word)}` a symbol, give it a rule"
                )
                message = "the rest of this line is read as a comment"
                self.doubt(index, message, help)
                rest = words[index + (word == "#") :]
                self.dropped.append((rest, message, self.span(index), help))
            del words[index:]
            return

    def right_side(self, words: list[str]) -> list[str]:
        if len(words) > 2 and IS_ARROW(words[2]):
            if not self.uses_arrows:
                is_symbol = len(words) == 3 or words[2] in self.nonterminals
                message = f"`{words[2]}` is read as {'a symbol' if is_symbol else 'an arrow'} here"
                help = "write the arrow in every rule to remove the doubt"
                self.doubt(2, message, help)
                if not is_symbol:
                    self.dropped.append((words[2:3], message, self.span(2), help))
                return words[2:] if is_symbol else words[3:]
            if "|" in words and "|" not in self.nonterminals:
                help = "this format has no alternatives: write each rule on a line of its own"
                self.doubt(words.index("|"), "`|` is read as a terminal", help)
            return words[3:]
        if "->" in self.line and _GLUED_ARROW.match(f"{' '.join(words[1:3])} "):
            raise self.error(1, "the arrow needs a space on both sides")
        if self.uses_arrows and ("\t" not in self.line.strip() or any(map(IS_ARROW, words))):
            message = f"expected `->` after `{abbreviate(words[1])}`, as in the other rules"
            raise self.error(1, message)
        return words[2:]

    def span(self, word: int) -> Span:
        match = next(islice(_WORD.finditer(self.line), word, None))
        return Span(self.source, self.offset + match.start(), self.offset + match.end())

    def error(self, word: int, message: str) -> InputError:
        return input_error("syntax-error", message, self.span(word), _RULE_FORM)

    def doubt(self, word: int, message: str, help: str) -> None:
        self.doubt_counts[message] += 1
        if message not in self.doubts:
            span = self.span(word)
            self.doubts[message] = Diagnostic("warning", "ambiguous-symbol", message, span, help)

    def warnings(self) -> list[Diagnostic]:
        warnings = []
        for message, first in self.doubts.items():
            if more := self.doubt_counts[message] - 1:
                message += f", and likewise on {more} more line{'s' * (more > 1)}"
            warnings.append(Diagnostic("warning", first.code, message, first.span, first.help))
        return warnings
