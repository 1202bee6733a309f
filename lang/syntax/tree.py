"""The syntax tree, whose shapes are those of `grammar.lark`."""

from collections.abc import Sequence

from ..source.text import Span


class Node:
    """A token or a rule.

    The `kind` of a keyword or an operator is its text, that of another token is `NAME`,
    `TYPE_NAME`, `NUMBER` or `STRING`, and that of a rule is its name.
    Keywords and punctuation are not children.
    """

    __slots__ = ("children", "kind", "span")
    __match_args__ = ("kind", "children")

    def __init__(self, kind: str, span: Span, children: Sequence["Node"] = ()) -> None:
        self.kind = kind
        self.span = span
        self.children = children

    @property
    def text(self) -> str:
        return self.span.text

    def __repr__(self) -> str:
        if not self.children:
            return self.text or f"({self.kind})"
        return f"({self.kind} {' '.join(map(repr, self.children))})"
