"""Builds HTML so that every string is text. Only `tag` and `stylesheet` make markup."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from typing import TypeAlias

from ..visible import visible

_VOID = ("meta",)


@dataclass(frozen=True)
class Markup:
    html: str


Content: TypeAlias = "Markup | str | None | Iterable[Content]"


def tag(selector: str, /, *children: Content, **attributes: str | None) -> Markup:
    """`tag("td.count", "2", title="exact")`. An underscore in an attribute stands for a hyphen."""
    name, *classes = selector.split(".")
    written = "".join(
        f' {key.replace("_", "-")}="{_escaped(value)}"'
        for key, value in {"class": " ".join(filter(None, classes)), **attributes}.items()
        if value
    )
    rest = "" if name in _VOID else f"{_html(children)}</{name}>"
    return Markup(f"<{name}{written}>{rest}")


def stylesheet(name: str) -> Markup:
    """One of the CSS files in this package."""
    return Markup(f"<style>\n{files(__package__).joinpath(name).read_text('utf-8')}</style>")


def with_code(prose: str) -> Content:
    """`prose` with what it has between backticks set as code."""
    parts = prose.split("`")
    if len(parts) % 2 == 0:
        return prose
    return [tag("code", part) if index % 2 else part for index, part in enumerate(parts)]


def _html(content: Content) -> str:
    if isinstance(content, Markup):
        return content.html
    if isinstance(content, str):
        return _escaped(content)
    return "".join(map(_html, content or ()))


def _escaped(text: str) -> str:
    return escape("\t".join(map(visible, text.split("\t"))))
