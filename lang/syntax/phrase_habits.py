"""Advice on whole phrases of Java, C and Python. It is sought only after a syntax error."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..source.diagnostics import InputError
from ..source.text import Span
from .tree import Node

_LONGEST_PHRASE = 30  # in tokens
_TYPE_ENDS = ("int", "bool", "ratio", "void", "]")
_GROUP = r"\((?:[^();{}]|\([^();{}]*\))*\)"
_COUNTING = "count through it, as in `for (int i = 0; i < N; i++)`"
_DRAWS = "`flip(p)` is true with probability `p`, and `uniform(1, 6)` draws an integer"
_NO_CASTS = "there are no casts"

# A pattern, what is wrong, and what to write. The first that fits is taken.
_PHRASES = (
    (
        r"do(?:\s*\{|\s+\w+)",
        "there is no `do` loop",
        "write `while true { ...; if !condition break; }`",
    ),
    (
        rf"(?:switch|match)\s*(?:{_GROUP}|\s\w+)\s*[{{:]",
        "there is no `switch`",
        "write `if x == 1 { ... } else if x == 2 { ... } else { ... }`",
    ),
    (rf"elif\b\s*(?:{_GROUP}|\w+)", "there is no `elif`", "write `else if`"),
    (r"for\s*\(\s*\w+\s+\w+\s*:", "a `for` cannot go through an array", _COUNTING),
    (r"for\s*\(?\s*(?:\w+\s+)?\w+\s+in\b", "there is no `for ... in`", _COUNTING),
    (
        r"final\s+(?:static\s+)?\w+",
        "there is no `final`",
        "write `const`, outside all blocks, as in `const int N = 3;`",
    ),
    (
        r"(?:public\s+)?(?:class|struct)\s+\w+\s*[{:]",
        "there are no classes or structs",
        "a file holds variables and procedures, and then the main block `{ ... }`",
    ),
    (
        r"(?:public|private|protected|static|inline)\s+\w+",
        "there are no modifiers such as `static` or `public`",
        "remove them; a constant starts with `const`",
    ),
    (r"unsigned\s+\w+", "there is no `unsigned`", "write a range, as in `int[0..1000]`"),
    (
        r"new\s+\w+",
        "there is no `new`",
        "`int a[3];` declares an array of zeros, and draws need no generator",
    ),
    (
        r"(?<!\w)\(\s*(?:int|long)\s*\)|(?<=[\s=(])int\(",
        _NO_CASTS,
        "`floor(x)`, `ceil(x)` and `round(x)` give an `int`, and so does `b ? 1 : 0`",
    ),
    (
        r"(?<!\w)\(\s*(?:double|float|ratio)\s*\)|ratio\(",
        _NO_CASTS,
        "an `int` becomes a `ratio` by itself, and `a // b` divides exactly",
    ),
    (r"(?:Math\.random|random\.\w+|\w+\.next[A-Z]\w*)\b", "there are no random generators", _DRAWS),
    (
        r"[Mm]ath\.\w+",
        "there is no `Math`",
        "`min`, `max`, `abs`, `floor`, `ceil`, `round` and `pow` are built in, as in `max(a, b)`",
    ),
    (
        r"\w+\.(?:length|size)\b",
        "an array has no fields",
        "its length is a constant; name it, as in `const int N = 3;` and `int a[N];`",
    ),
    (
        r"System\.out|print(?:f|ln)?\s*\(\s*f?[\"']",
        "a program prints nothing",
        "`return` the value from the main block, and rpp shows its distribution",
    ),
    (
        r"import\s+(?:java\.|(?:random|math|numpy)\b(?!\s*;))",
        "there is no such module",
        "remove this line; `flip`, `uniform`, `min`, `max` and `pow` are built in",
    ),
    (
        r"[=(,]\s*(?:\"[^\"\n]*\"|'[^'\n]*')",
        "there are no strings or characters",
        "name the cases with an enum, as in `enum Coin { heads, tails }`",
    ),
    (r"\*\*", "there is no operator `**`", "write `pow(x, 2)`"),
    (r"<<|>>", "there are no shifts", "multiply or divide by `pow(2, n)`"),
    (r"&\s*[0-9]", "there are no operators on bits", "`x % 2` is the last bit of an `x >= 0`"),
    (
        r"(?:int|bool|ratio)\s*[&*]",
        "there are no pointers or references",
        "return the new value, or use a global variable",
    ),
    (r"\(\s*void\s*\)", "`void` is no parameter", "write `()`"),
    (
        r"=\s*\w+\s*=(?!=)",
        "an assignment has no value",
        "write one statement for each variable, or `==` to compare",
    ),
    (
        r",\s*(?:int|bool|ratio)\b(?![^;{}()]*\))",
        "a declaration has one type",
        "write `int a, b;`, or put `;` in place of the `,`",
    ),
    (
        r"(?<=[\w)\]] )if\b[^;{}\n]*\belse\b",
        "`if` is a statement, and has no value",
        "write `condition ? a : b`",
    ),
    (r"not\s+\w", "there is no `not`", "write `!`"),
    (r"pass[ \t]*[;\n]", "there is no `pass`", "write `{ }`"),
    (
        r"[0-9.]+(?:_[0-9]|[fFdDlL]\b)",
        "a number has no suffix or separator",
        "write it plainly, as in `0.5` or `1000000`",
    ),
)


def foreign_phrase(read: Sequence[Node], stuck: Span, error: InputError) -> InputError | None:
    """A better error, if a phrase starts at `stuck`, or takes in all tokens from its own start."""
    source, first = stuck.source, error.diagnostics[0]
    if first.code == "reserved-name" and read[-1].kind != ",":
        return None
    own = {
        name.text
        for type, name in pairwise(read)
        if type.kind in _TYPE_ENDS and name.kind == "NAME"
    }
    spans = [*(token.span for token in read[-_LONGEST_PHRASE:]), stuck]
    # A variable may be called `pass` or `new`, but `a.length` starts with one.
    starts = [s.start for s in spans if s.text not in own or source.text.startswith(".", s.end)]
    reached = read[-1].span.end if read else 0
    for pattern, message, help in _PHRASES:
        for start in starts:
            match = re.compile(pattern).match(source.text, start)
            if match and match.end() >= reached:
                code = first.code if first.code == "unexpected-character" else "syntax-error"
                span = Span(source, start, start + len(match[0].partition("\n")[0].rstrip()))
                return InputError(replace(first, code=code, message=message, span=span, help=help))
    return None
