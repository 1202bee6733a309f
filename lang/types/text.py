"""The text of a value, wherever it is shown: in a report, a message or the name of a state."""

from numbers import Rational

from ..source.decimals import fraction_text


def value_text(value: object) -> str:
    """Arrays and tuples both have brackets, as in JSON."""
    match value:
        case None:
            return "nothing"
        case bool():
            return "true" if value else "false"
        case Rational():
            return fraction_text(value)
        case tuple():
            return f"[{', '.join(map(value_text, value))}]"
        case _:
            return str(value)
