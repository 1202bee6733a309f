"""Tokens to a syntax tree, by running the LALR tables."""

from dataclasses import replace

from ..source.diagnostics import Diagnostic, InputError
from ..source.text import Source, Span
from .errors import explain_syntax_error
from .lexer import tokenize
from .nesting import check_nesting
from .parse_tables import END, Rule, parse_tables
from .tree import Node

_COMMENT_HELP = "`//` after an expression is exact division; `#` always starts a comment"


class Parser:
    """Reads one source. Its stack is a list, so no input can exhaust Python's."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._tables = parse_tables()
        self._tokens: list[Node] = []
        self._states: list[int] = []
        self._symbols: list[tuple[int, int, list[Node]]] = []  # start, end and nodes of each
        self._lines_with_doubtful_division: set[int] = set()

    def parse(self, start: str = "program") -> Node:
        """The tree of the rule `start`, which is `program` or `entry`."""
        try:
            tree = self._run(start)
        except InputError as error:
            # A comment that was read as code often fails only at the first token after it.
            lines = [token.span.line for token in self._tokens[-1:]]
            explained = (self.with_comment_help(each, *lines) for each in error.diagnostics)
            raise InputError(*explained) from None
        check_nesting(tree)
        return tree

    def with_comment_help(self, diagnostic: Diagnostic, *other_lines: int) -> Diagnostic:
        """Adds a word on comments if the line has a `//` operator that may be meant as one."""
        if self._lines_with_doubtful_division.isdisjoint([diagnostic.line, *other_lines]):
            return diagnostic
        return replace(diagnostic, help="; ".join(filter(None, [diagnostic.help, _COMMENT_HELP])))

    def _run(self, start: str) -> Node:
        actions, rules = self._tables.actions, self._tables.rules
        states = self._states = [self._tables.start_states[start]]
        for token in tokenize(self.source, lambda: self._tables.accepts(states, "//")):
            # LALR may reduce before it notices an error, which would hide what was expected.
            if not self._tables.accepts(states, token.kind):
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
            self._lines_with_doubtful_division.add(token.span.line)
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


def _looks_like_comment(slashes: Span) -> bool:
    """False for the tight spellings `1//2` and `1//(n + 1)`."""
    text = slashes.source.text
    return text[slashes.start - 1].isspace() or text[slashes.end] not in "0123456789("
