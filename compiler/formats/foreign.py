"""Names the formats that people may bring, but that rpp does not read."""

import re

from ...lang.source.diagnostics import input_error
from ...lang.source.text import Source, Span

_GRAMMAR = "write it with one weighted rule a line, such as `0.5 S -> NP VP`"
_MODEL = "write the model as an rpp program"
# Each pattern fits the start of a file, or of its first line that is no comment.
_FOREIGN = (
    (r"#JSGF\s+V[0-9]", "a JSGF grammar", _GRAMMAR),
    (r"#ABNF\s+[0-9]", "an SRGS grammar", _GRAMMAR),
    (r"(?:(?:lexer|parser)\s+)?grammar\s+[\w.]+\s*;\s*$", "an ANTLR or JSGF grammar", _GRAMMAR),
    (r"%(?:\{\s*$|token\s+(?:<\w+>|[A-Z_]+\b))", "a Yacc or Bison grammar", _GRAMMAR),
    (r"\[\w+\]\s+\|\|\|\s", "a synchronous grammar for translation", _GRAMMAR),
    (r"\(\s*(?:[A-Z]+\s*)?\([A-Z]+\s", "a treebank", f"count its rules, and {_GRAMMAR}"),
    (r"<\?xml\s|<grammar\s+[\w:]+=", "an XML document", None),
    (r"<(?i:!doctype\s+html|html>\s*(?:<head|$))", "a web page", "download the raw file instead"),
    (r"version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
    (r'(?:\[\s*)?\{\s*"[^"\n]*"\s*:', "a JSON document", "for a certificate, use `rpp verify`"),
    (r"(?:dtmc|ctmc|mdp)\s*(?://.*)?$", "a PRISM model", _MODEL),
    (r"network\s+\S+\s*\{", "a Bayesian network in BIF", _MODEL),
)


def refuse_foreign(source: Source, first_line: int) -> None:
    """`first_line` is the offset of the first line that is no comment."""
    for offset in dict.fromkeys((0, first_line)):
        head = source.text[offset : offset + 300]
        for pattern, what, help in _FOREIGN:
            if re.match(pattern, head, re.MULTILINE):
                span = Span(source, offset, offset + len(head.partition("\n")[0]))
                message = f"this looks like {what}, which rpp does not read as a model"
                raise input_error("foreign-format", message, span, help)
