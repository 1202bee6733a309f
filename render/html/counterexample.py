"""How a formula fails: lines of the source, each with what happens there."""

from collections.abc import Sequence

from ...analysis.explain.explanation import Counterexample, Move
from .markup import Markup, tag, with_code


def counterexample_card(found: Counterexample, main_file: str) -> Markup:
    return tag(
        "div.card.proof",
        tag("p", "A shortest way:") if found.path else None,
        _moves(found.path, main_file),
        tag("p", with_code(found.text)),
        _moves(found.stays, main_file),
    )


def _moves(moves: Sequence[Move], main_file: str) -> Markup | None:
    rows = [
        tag(
            "tr",
            tag("th", move.place(main_file), scope="row"),
            tag("td.code", move.code),
            tag("td", with_code(move.text)),
        )
        for move in moves
    ]
    return tag("div.scrolling", tag("table.moves", tag("tbody", rows))) if rows else None
