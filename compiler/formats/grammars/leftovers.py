"""Finds what a reading took for symbols, but is likely a column, an arrow, a quote or a bracket.

Most dialects take any word without rules as a terminal, so they can read a file of another dialect
to its end. These checks keep such a reading from standing.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import filterfalse
from typing import NamedTuple

from ....lang.source.diagnostics import Diagnostic
from ....lang.source.literals import abbreviate
from ....lang.source.text import Span
from ..rule_weights import PlainWeights
from .dialects import ARROW, WEIGHT
from .grammar import TERMINAL, TOLERANCE, Grammar, adds_up, objection, weight_sums

IS_ARROW = re.compile(ARROW).fullmatch
IS_NUMBER = re.compile(WEIGHT).fullmatch

_ENCLOSING = '"[](){}<>,;|\u2018\u2019\u201c\u201d'
_IS_FIGURE = re.compile(rf"[\[(]?{WEIGHT}[\])]?").fullmatch
_IS_QUOTED = re.compile(r"(['\"])[^'\"]*\1").fullmatch
_ENCODED_ARROW = r"\$?\\[A-Za-z]+\$?|[-=]*&#?\w+;|\xe2\W\S"  # LaTeX, HTML, UTF-8 as Windows-1252
_IS_SEPARATOR = re.compile(rf"[^\w(){{}}\[\]'\"`#]+|{ARROW}.*|{_ENCODED_ARROW}").fullmatch
_HAS_ARROW = re.compile(rf"[^<]*?{ARROW}").match  # NLTK makes names such as `S|<-LRB->`
_HAS_LETTER = re.compile(r"\w").search
# Each begins with a literal, which is found much faster than a class.
_PHRASES = {
    "'": r"'(?<!\S')[^\s']++[^\S\n][^'\n]*+(?<=\S)'(?!\S)",
    '"': r'"(?<!\S")[^\s"]++[^\S\n][^"\n]*+(?<=\S)"(?!\S)',
    "[": r"\[(?<!\S\[)[^\s\[\]]++[^\S\n][^\[\]\n]*+(?<=\S)\](?!\S)",
    "\u201c": "\u201c[^\\s\u201d]++[^\\S\n][^\u201c\u201d\n]*+\u201d",
    "|": r"\|(?<!\S\|)[^\S\n]++[0-9]*\.[0-9]++(?=[^\S\n]++\S)",  # an alternative with its weight
}
_EMPTY_WORDS = ("ε", "ϵ", "λ", "Λ", "eps", "epsilon", "EPS", "EPSILON", "<eps>", "<epsilon>", '""')
_PIECES = re.compile(r"<[^<>]+>|\w+").findall
_CAPITALS = re.compile(r"[A-Z]").findall
_HAS_A_WORD = re.compile(r"^[A-Z][a-z]{2}|[a-z]{3}").search
_PERCENT_AND_PROSE = re.compile(r"%(?<=[^\S\n]%)%*[^\S\n]*[A-Za-z][a-z]{2}\S*").finditer
_SPACES = "symbols stand bare, with spaces between them"


class Wording(NamedTuple):
    """A grammar with the words that its terminals stand for."""

    grammar: Grammar
    nonterminals: Collection[str]
    terminals: Collection[str]
    words: Callable[[int], Sequence[str]]  # of a rule's right side
    has_arrows: bool

    def checked(self) -> Grammar:
        objections = [*self.grammar.objections, *self.columns(), *self.marks()]
        objections += [*self.look_alikes(), *self.joined_nonterminals()]
        if not self.has_arrows:
            objections[:0] = self.arrows()
        elif arrow := next(filter(IS_ARROW, self.nonterminals), None):
            span = self.grammar.span(self.grammar.left.index(arrow))
            objections.append(objection(f"the arrow `{arrow}` has rules", span, "rename it"))
        warnings = [*self.grammar.warnings, *self.doubtful_words()]
        return self.grammar._replace(objections=objections[:1], warnings=warnings)

    def rules(self) -> range:
        return range(len(self.grammar.left))

    def column(self, place: int, fits: Callable[[str], object]) -> list[str]:
        """The word at this place of each right side, if it is always a terminal that fits."""
        found = []
        for rule, right in enumerate(self.grammar.right):
            if not right or right[place] != TERMINAL or not fits(word := self.words(rule)[place]):
                return []
            found.append(word)
        return found

    def columns(self) -> Iterator[Diagnostic]:
        grammar, span = self.grammar, self.grammar.span(0)
        help = "a rule has one weight: remove the other column"
        if all(map(IS_NUMBER, self.nonterminals)) and not all(map(str.isdigit, self.nonterminals)):
            yield objection("every left side is a number, as if it were a weight", span, help)
        if all(len(right) < 2 for right in grammar.right):
            return
        for place, verb in (-1, "ends"), (0, "begins"):
            if numbers := self.column(place, _IS_FIGURE):
                may_be_digits = all(map(str.isdigit, numbers)) and not all(
                    self.words(rule)[-2:-1] in ([":"], ["/"]) for rule in self.rules()
                )
                is_alone = min(map(len, grammar.right)) == 1
                are_words = may_be_digits and (is_alone or adds_up(grammar.left, grammar.weights))
                if not are_words or self.are_counts(numbers):
                    message = f"every right side {verb} with a number, which is read as a terminal"
                    yield objection(message, span, help)
        if len(grammar.left) > 1 and self.column(-1, ";".__eq__):
            yield objection("every rule ends with `;`, read as a terminal", span, "remove it")

    def are_counts(self, digits: Sequence[str]) -> bool:
        """Whether the weights are their shares."""
        left, reader = self.grammar.left, PlainWeights()
        counts = [count for text in digits if (count := reader[text]) is not None]
        if len(counts) < len(left) or max(counts) <= 1:
            return False
        sums = weight_sums(left, counts)
        rules = zip(left, counts, self.grammar.weights, strict=True)
        return all(abs(n - weight * sums[s]) <= TOLERANCE * sums[s] for s, n, weight in rules)

    def arrows(self) -> Iterator[Diagnostic]:
        """In a grammar that was read as having none."""
        grammar, help = self.grammar, "put `->` between the left and the right side of each rule"
        first = self.column(0, _IS_SEPARATOR)
        is_constant = len(set(first)) == 1 or all(map(_HAS_ARROW, first))
        if first and is_constant and max(map(len, grammar.right)) > 1:
            message = f"every right side begins like `{abbreviate(first[0])}`, read as a terminal"
            yield objection(message, grammar.span(0), help)
        if not any(map(_HAS_LETTER, self.nonterminals)):
            message = f"`{abbreviate(grammar.left[0])}` is read as the left side"
            yield objection(message, grammar.span(0), help)
        if name := next(filter(_HAS_ARROW, self.nonterminals), None):
            message = f"`{abbreviate(name)}` is read as a left side, with its arrow"
            yield objection(message, grammar.span(grammar.left.index(name)), help)
        if any(map(IS_ARROW, self.terminals)):
            late = [rule for rule in self.rules() if any(map(IS_ARROW, self.words(rule)[1:]))]
            if 2 * len(late) <= len(grammar.left):
                late = [rule for rule in late if IS_NUMBER(grammar.left[rule])]
            if late:
                message = "this rule has more before its arrow than a weight and a left side"
                yield objection(message, grammar.span(late[0]), "remove the other columns")

    def marks(self) -> Iterator[Diagnostic]:
        source, help = self.grammar.source, _SPACES
        for word in filterfalse(str.isalnum, self.terminals):
            # A quoted name is meant as a terminal, `'S` is English, and `<S>` may be markup.
            is_word = word.strip("'\u2019") in self.nonterminals or bool(_IS_QUOTED(word))
            is_word = is_word or f"</{word[1:]}" in self.terminals
            if (name := _bare(word)) in self.nonterminals and _HAS_LETTER(name) and not is_word:
                message = f"`{abbreviate(word)}` is read as a terminal, not as the nonterminal"
                yield objection(message, self.use_of(word), help)
                return
        for left in self.nonterminals:
            name, is_marked = _bare(left).removesuffix(":"), left[-1] in ",;:" or _IS_QUOTED(left)
            if is_marked and name in self.terminals and _HAS_LETTER(name):
                message = f"`{abbreviate(name)}` is read as a terminal, not as `{abbreviate(left)}`"
                yield objection(message, self.use_of(name), help)
                return
        for mark, pattern in _PHRASES.items():
            for phrase in re.finditer(pattern, source.text) if mark in source.text else ():
                first, *_, last = phrase[0].split()
                if first in self.terminals and last in self.terminals:
                    message = f"`{abbreviate(phrase[0])}` is read as several terminals"
                    yield objection(message, Span(source, *phrase.span()), help)
                    return

    def look_alikes(self) -> Iterator[Diagnostic]:
        if self.grammar.source.text.isascii():
            return
        names = {_as_shown(name): name for name in self.nonterminals}
        for word in self.terminals:
            if name := names.get(_as_shown(word)):
                message = (
                    f"{abbreviate(ascii(word))} is read as a terminal, "
                    f"not as the nonterminal {abbreviate(ascii(name))}"
                )
                yield objection(message, self.use_of(word), "they only look alike: type both anew")
                return

    def joined_nonterminals(self) -> Iterator[Diagnostic]:
        """As in `E+T` and `<S><S>`."""
        if word := self.common(lambda word: not word.isalnum() and self.names_in(word) > 1):
            message = f"`{abbreviate(word)}` is read as one terminal"
            yield objection(message, self.use_of(word), _SPACES)

    def names_in(self, word: str) -> int:
        pieces = () if _IS_QUOTED(word) else filterfalse(str.isdigit, _PIECES(word))
        return sum(p in self.nonterminals or p.strip("<>") in self.nonterminals for p in pieces)

    def common(self, fits: Callable[[str], object]) -> str | None:
        """The first terminal that fits, if a tenth of them do: a lexicon has a few of any look."""
        found = list(filter(fits, self.terminals))
        return found[0] if found and 10 * len(found) >= len(self.terminals) else None

    def doubtful_words(self) -> Iterator[Diagnostic]:
        empty = next((word for word in _EMPTY_WORDS if word in self.terminals), None)
        comment = next((word for word in self.terminals if word.startswith(("//", "/*"))), None)
        letters = {name for name in self.nonterminals if len(name) == 1}
        is_textbook = 2 * len(letters) > len(self.nonterminals)

        def hides_a_name(word: str) -> bool:
            """As `S*` and `aSb` do."""
            if word[0] == "'" or _IS_QUOTED(word):
                return False
            code = word.partition("#")[0]
            if not word.isalnum() and 0 < self.names_in(code) == len(_PIECES(code)):
                return True
            capitals = _CAPITALS(word) if is_textbook and not _HAS_A_WORD(word) else ()
            return bool(capitals) and letters.issuperset(capitals)

        marked = (word for word in filterfalse(str.isalnum, self.terminals) if "." not in word)
        joined = (word for word in marked if self.names_in(word) > 1)  # `S.S.` is an abbreviation
        hiding = self.common(hides_a_name) or next(filter(hides_a_name, joined), None)
        for word, help in (
            (empty, "an empty rule has no symbols"),
            (comment or self.percent_comment(), "a comment begins with `#`"),
            (hiding, "if it holds a nonterminal, put spaces around that"),
        ):
            if word:
                message = f"`{abbreviate(word)}` is read as a terminal"
                yield Diagnostic("warning", "ambiguous-symbol", message, self.use_of(word), help)

    def percent_comment(self) -> str | None:
        """A `%` in front of prose, which that of `E % T` is not."""
        for found in _PERCENT_AND_PROSE(self.grammar.source.text):
            word, *rest = found[0].split()
            if word in self.terminals and all(each in self.terminals for each in rest):
                return word
        return None

    def use_of(self, word: str) -> Span:
        return self.grammar.span(next((r for r in self.rules() if word in self.words(r)), 0))


def _as_shown(word: str) -> str:
    """With its accents composed, and without invisible characters."""
    if not word.isprintable():
        word = "".join(filter(str.isprintable, word))
    return unicodedata.normalize("NFC", word)


def _bare(word: str) -> str:
    return word.strip(f"{_ENCLOSING}'")
