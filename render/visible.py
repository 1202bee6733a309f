"""Makes user text safe to show: nothing in it can move the cursor or reorder the line."""

from unicodedata import category


def visible(text: str) -> str:
    """`text` with each control or invisible character spelt out, such as `\\x1b` or `\\u202e`."""
    return text if text.isprintable() else "".join(map(_visible_character, text))


def _visible_character(character: str) -> str:
    if character.isprintable():
        return character
    if category(character) == "Zs":
        return " "
    if "\udc80" <= character <= "\udcff":  # a byte of a file name that could not be decoded
        return f"\\x{ord(character) - 0xDC00:02x}"
    return character.encode("unicode_escape").decode()
