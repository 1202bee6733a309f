"""The dialects of grammars, each with the look of its lines and the reader that has the last word.

Every program's format is told with these patterns, so the readers are imported only when used.
"""

from typing import NamedTuple

# Word processors turn `->` into any of these.
ARROW = (
    r"(?:[-=\u2010-\u2015\u2212]{1,3}+>|::="
    r"|[\u2192\u21a6\u21d2\u21fe\u2794\u279c-\u279e\u27f6\u27f9\u2b62])"
)
# Looser than a number, so that `0,5` reaches the reader that can say what is wrong with it.
WEIGHT = r"(?:[-+\u2212]?+[.,]?+[0-9][-+0-9.,/eE%]*+|[-\u2212](?i:inf(?>inity)?+))"
# A left side, as the one group, and its arrow. `-LRB-->a` has a treebank's tag and a short arrow.
HEAD = rf"(\S++(?=\s++{ARROW})|-\w++-(?=->)|(?>(?!{ARROW})\S)++)\s*+{ARROW}"
LEXICON = r"=====\s+LEXICON\s+====="


class Dialect(NamedTuple):
    name: str  # for --input-format
    description: str
    reader: str  # a module of this package, and its function
    sign: str  # a line that fits is a reason to try the reader, and to prefer its errors


_CELL = r'(?:"(?>[^"]|"")*+"\s*?|[^,;\t]*+)'
# The more particular come first, and win a tie.
DIALECTS = (
    Dialect("bubs", "the BUBS parser's format", "parser_files.read_bubs", rf".*\sstart=|{LEXICON}"),
    Dialect(
        "bracketed",
        "right sides in brackets",
        "parser_files.read_bracketed",
        rf".*{ARROW}\s*\[.*\]\s*:",
    ),
    Dialect(
        "johnson",
        "Johnson's inside-outside format",
        "parser_files.read_johnson",
        rf"{WEIGHT}\s+{WEIGHT}\s+\S+\s+{ARROW}|\S+\s+-->",
    ),
    Dialect(
        "pcfg",
        "NLTK's format",
        "pcfg.read_pcfg",
        rf"%\s*start\b|Grammar with|(?!{WEIGHT}\s+\S+\s+{ARROW})\S+?\s*{ARROW}"
        rf"(?:.*\[\s*{WEIGHT}\s*\]|(?!.*[0-9]\s*$))",
    ),
    Dialect("weighted", "the weight first", "weighted.read_weighted", rf"\[?{WEIGHT}\]?\s"),
    Dialect(
        "table",
        "a table",
        "table.read_table",
        rf'(?!{WEIGHT}\s[^";]*$){_CELL}(?:[,;\t]{_CELL}){{2}}|[^,;]*{ARROW}.*[,;]"?{WEIGHT}',
    ),
    Dialect(
        "weight-last",
        "the weight last",
        "weight_last.read_weight_last",
        rf".*[\s:#]{WEIGHT}\s*(?:#.*)?$",
    ),
)
