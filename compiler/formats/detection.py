"""Tells the format of a source from its first lines.

The patterns are looser than the readers, so that a file with a mistake still reaches the
reader that can explain it. Each line has one vote, so no single faulty line decides. Which
dialect a grammar has is decided later, from all of its lines.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ...lang.source.text import Source
from .foreign import refuse_foreign
from .grammars.dialects import ARROW, WEIGHT

LINES = 20
LINE_LENGTH = 300
SUFFIXES = {
    "rpp": "rpp",
    "ppda": "ppda",
    "pps": "pps",
    "eq": "pps",
    "g": "fpsolve",
    **dict.fromkeys(("pcfg", "gr", "lt", "csv", "tsv"), "grammar"),
}

_LINE = re.compile(
    r"/\*[\s\S]*?(?:\*/|\Z)|(?:#|//|%(?![ \t]*start\b)).*"
    rf"|(?P<line>\S.{{0,{LINE_LENGTH}}}).*"
)
_COMMENT = re.compile(r"#.*|/\*.*|(?<!\S)//.*")
_ARROW = r"(?:-+>|→)"
_PROGRAM = re.compile(
    r"""[{}] | .*[{}]\s*$ | [^{]*[;)]\s*\{ | import\s+["\w]\S*\s*;?\s*$ | const\s+\w+\b.*=
    | (?:int|bool|ratio|void)\b\s*(?:\[[^\]]*\]\s*)?\w+\s*[(=;\[]
    | (?:if|while|for)\s*\( | (?:return|observe|assert)\b[^=]*; | .*\b(?:flip|uniform)\(
    | \w+\([^=]*\)\s*;""",
    re.VERBOSE,
)
# The first pattern that fits a line gets its vote. No statement of a program fits these,
_CLEAR = (
    ("fpsolve", r"<[^>]*>\s*::="),
    ("ppda", rf"(?![0-9]*\.[0-9])\S+\s+\S+\s*{_ARROW}\s*{WEIGHT}\s*:"),
    ("grammar", rf"(?:\[?{WEIGHT}\]?\s+)+\S+\s*{ARROW}|{WEIGHT} *\t\s*\S+ *\t"),
    ("grammar", rf"%\s*start\b|\S+\s+(?!::=){ARROW}|[^\s{{;]+{_ARROW}.*\["),
    ("grammar", r"lang=\S+\s+format=|(?i:(?:.*[,;\t])?\W?[lr]hs\W?[,;\t]\W*[lr]hs)"),
    ("ppda", r"start\s+[^\s=]\S*\s+\S+\s*(?:#|$)|reward\s+\w\S*\s+[^\s+]\S*\s*="),
)
# but these count only in a file that shows no sign of being a program.
_LOOSE = (
    ("fpsolve", r".*::=|<[^>]+>\s*(?::?=|:)"),
    ("grammar", rf"\S+\s*{ARROW}|.*\s\[{WEIGHT}\]\s*$"),
    ("ppda", rf"\S+\s+\S+\s*{_ARROW}|start\b(?!\s*=)"),
    ("pps", r"[^\W\d][^\s=]*\s*:?="),
    ("grammar", rf"{WEIGHT}\s+(?![-+*/^|:<(])\S|\S+\s+\w.*\s[-0-9]*\.[0-9][-+0-9eE]*\s*$"),
    ("grammar", rf'"?{WEIGHT}"?[,;\t].*\w|.*[,;\t].*[,;\t] *"?{WEIGHT}"?[\s,;]*$'),
    ("grammar", r'"?[0-9.]+"?,.*,|[^,;\t(]*[,;\t] *"?[0-9.]+"?[,;\t]'),
)


def detect_format(source: Source) -> str:
    """One of `rpp`, `ppda`, `pps`, `fpsolve` and `grammar`."""
    first = next((match for match in _LINE.finditer(source.text) if match["line"]), None)
    refuse_foreign(source, first.start() if first else 0)
    clear: Counter[str] = Counter()
    votes: Counter[str] = Counter()
    for line in islice(significant_lines(source.text), LINES):
        if format := first_fit(_CLEAR, line):
            clear[format] += 1
        elif _PROGRAM.match(_COMMENT.sub("", line)):
            if not clear:
                return "rpp"
            if not clear["fpsolve"]:  # which has braces of its own
                format = "rpp"
        if format := format or first_fit(_LOOSE, line):
            votes[format] += 1
    if not clear and ends_with_block(source.text):
        return "rpp"
    by_suffix = SUFFIXES.get(source.name.lower().removesuffix(".gz").rpartition(".")[2], "rpp")
    return max(votes, key=lambda f: (votes[f], clear[f], f == by_suffix), default=by_suffix)


def significant_lines(text: str) -> Iterator[str]:
    return (match["line"] for match in _LINE.finditer(text) if match["line"])


def first_fit(patterns: tuple[tuple[str, str], ...], line: str) -> str | None:
    return next((format for format, pattern in patterns if re.match(pattern, line)), None)


def ends_with_block(text: str) -> bool:
    lines = list(significant_lines(text[-LINES * LINE_LENGTH :]))
    is_whole = len(lines) > 1 or len(text) <= LINES * LINE_LENGTH
    # `//` may begin a comment, or divide.
    ends = [end for line in lines[-1:] for end in (_COMMENT.sub("", line), line.partition("#")[0])]
    return is_whole and any(end.rstrip().endswith("}") for end in ends)
