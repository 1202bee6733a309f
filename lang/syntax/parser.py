"""Tokens to a syntax tree, by running the LALR tables."""

from dataclasses import replace
from functools import partial

from ..source.diagnostics import Diagnostic, InputError
from ..source.text import Source, Span
from .errors import explain_syntax_error
from .lexer import tokenize
from .nesting import check_nesting
from .parse_tables import END, Rule, parse_tables
from .phrase_habits import foreign_phrase
from .tree import Node
from .word_habits import foreign_assignment

_COMMENT_HELP = "`//` after an expression is exact division; `#` always starts a comment"
_MOST_REREADINGS = 10


class Parser:
    """Reads one source. Its stack is a list, so no input can exhaust Python's."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._tables = parse_tables()
        self._tokens: list[Node] = []
        self._refused: Span | None = None  # the token that could not come next
        self._states: list[int] = []
        self._symbols: list[tuple[int, int, list[Node]]] = []  # start, end and nodes of each
        self._doubtful_divisions: dict[int, list[Span]] = {}  # by line
        self._could_be_comment: dict[int, bool] = {}  # by offset

    def parse(self, start: str = "program") -> Node:
        """The tree of the rule `start`, which is `program` or `entry`."""
        try:
            tree = self._run(start)
        except InputError as error:
            raise self._explained(error, start) from None
        check_nesting(tree)
        return tree

    def with_comment_help(self, diagnostic: Diagnostic) -> Diagnostic:
        """Adds a word on comments to a fault next to or after a `//` that could start one."""
        if (span := diagnostic.span) is None:
            return diagnostic
        for slashes in self._doubtful_divisions.get(span.line, ()):
            known = self._could_be_comment
            if slashes.start not in known and len(known) < _MOST_REREADINGS:
                known[slashes.start] = self._reread(slashes, "program")[1] is None
            is_earlier = self.source.text[span.end : slashes.start].strip(" \t)")
            if known.get(slashes.start) and not is_earlier:
                return _with_comment_help(diagnostic)
        return diagnostic

    def _explained(self, error: InputError, start: str) -> InputError:
        stuck = self._refused or error.diagnostics[0].span
        assert stuck
        phrase = foreign_phrase(self._tokens, stuck, error)
        if not self._tokens:
            return phrase or error
        last = self._tokens[-1].span
        if self._tables.accepts(self._states, "+=") and (foreign := foreign_assignment(last)):
            return foreign
        # A comment that was read as code often fails only at the first token after it.
        for slashes in self._doubtful_divisions.get(last.line, [])[:_MOST_REREADINGS]:
            line, fault = self._reread(slashes, start)
            if fault is None or (line > last.line and not fault.code.endswith("-bracket")):
                return InputError(*map(_with_comment_help, error.diagnostics))
        return phrase or error

    def _reread(self, slashes: Span, start: str) -> tuple[int, Diagnostic | None]:
        """The line that parsing gets to if `slashes` start a comment, and what stops it there."""
        text = self.source.text
        parser = Parser(Source(self.source.name, f"{text[: slashes.start]}##{text[slashes.end :]}"))
        try:
            parser._run(start)
        except InputError as error:
            return parser._tokens[-1].span.line, error.diagnostics[0]
        return 0, None

    def _run(self, start: str) -> Node:
        actions, rules = self._tables.actions, self._tables.rules
        states = self._states = [self._tables.start_states[start]]
        for token in tokenize(self.source, partial(self._tables.accepts, states)):
            # LALR may reduce before it notices an error, which would hide what was expected.
            if not self._tables.accepts(states, token.kind):
                self._refused = token.span
                raise explain_syntax_error(states, self._tokens, token)
            while (action := actions[states[-1]][token.kind]) < 0:
                rule = rules[~action]
                self._reduce(rule, token)
                if rule.kind == start:
                    return self._symbols[-1][2][0]
            self._shift(token, action)
        raise AssertionError(f"{END} is never shifted")

    def _shift(self, token: Node, state: int) -> None:
        if token.kind == "//" and _looks_like_comment(token.span):
            self._doubtful_divisions.setdefault(token.span.line, []).append(token.span)
        self._tokens.append(token)
        self._states.append(state)
        self._symbols.append((token.span.start, token.span.end, [token]))

    def _reduce(self, rule: Rule, lookahead: Node) -> None:
        first = len(self._symbols) - len(rule.kept)
        symbols = self._symbols[first:]
        del self._symbols[first:], self._states[first + 1 :]
        start = symbols[0][0] if symbols else lookahead.span.start
        end = symbols[-1][1] if symbols else start
        children: list[Node] = []
        for (_, _, nodes), is_kept in zip(symbols, rule.kept, strict=True):
            if is_kept and children:
                children += nodes
            elif is_kept:
                children = nodes  # not copied, so that a long list grows in linear time
        if rule.kind and not (rule.yields_to_only_child and len(children) == 1):
            children = [Node(rule.kind, Span(self.source, start, end), children)]
        self._symbols.append((start, end, children))
        self._states.append(self._tables.actions[self._states[-1]][rule.origin])


def _with_comment_help(diagnostic: Diagnostic) -> Diagnostic:
    return replace(diagnostic, help="; ".join(filter(None, [diagnostic.help, _COMMENT_HELP])))


def _looks_like_comment(slashes: Span) -> bool:
    """False for the tight spellings `1//2` and `1//(n + 1)`."""
    text = slashes.source.text
    return text[slashes.start - 1].isspace() or text[slashes.end] not in "0123456789("
