"""Which procedure of the standard library an unknown name may mean."""

import re
from collections.abc import Collection
from functools import cache

from .decoding import read_source
from .imports import STDLIB_FOLDER

_HEADING = re.compile(r"^\w\S* (\w+)\(", re.MULTILINE)
_LEAST_LIKENESS = 0.6
_LIKENESS_OF_A_PART = 0.75  # of `poisson` to `truncated_poisson`
_FOREIGN = {
    "random rand randint randrange nextInt": (
        "`flip(p)` is true with probability `p`, and `uniform(1, 6)` draws an integer"
    ),
    "print printf println": "a program prints nothing; `return` the value from the main block",
    "len length size sizeof": "an array's length is a constant; name it with `const int N = 3;`",
    "float double": "an `int` becomes a `ratio` by itself, and `a // b` divides exactly",
    "exp log sin cos": "all numbers are exact fractions; write an approximation, such as `2.718`",
    "power": "write the built-in `pow`, or add `import integers;`",
}


def procedure_advice(name: str, known: Collection[str]) -> str | None:
    """Names the nearest procedure, and the import that it needs. A `known` one wins a tie."""
    from difflib import SequenceMatcher

    def likeness(other: str) -> float:
        is_part = f"_{name}_" in f"_{other}_" and len(name) > 2
        return max(SequenceMatcher(None, other, name).ratio(), is_part * _LIKENESS_OF_A_PART)

    for names, advice in _FOREIGN.items():
        if name in names.split():
            return advice
    modules = _modules_by_procedure()
    if name in modules:
        return f"it is in the standard library; add `import {modules[name]};`"
    nearest = max([*sorted(known), *modules], key=likeness)
    if likeness(nearest) < _LEAST_LIKENESS:
        return None
    needs = "" if nearest in known else f" It needs `import {modules[nearest]};`"
    return f"did you mean `{nearest}`?{needs}"


@cache
def _modules_by_procedure() -> dict[str, str]:
    paths = sorted(STDLIB_FOLDER.glob("*.rpp"))
    return {name: path.stem for path in paths for name in _HEADING.findall(read_source(path).text)}
