"""All that is needed to compile a model again without reading any file."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from ...checker.notation import items, member
from ...checker.rules import InvalidProof
from ...compiler.problem import Problem, Shape
from ...compiler.reading import read_problem
from ...lang.source.diagnostics import input_error
from ...lang.source.imports import read_import_from_disk
from ...lang.source.literals import abbreviate
from ...lang.source.text import Source, Span
from ...version import __version__
from .checked_options import distinct, log_base, spelt, tolerance
from .questions import with_needs

Imports = dict[tuple[str, str], Source]  # by the importing file and the import as written
STORED_OPTIONS = [name for name in Shape._fields if name not in ("counted", "traces")]


class Recipe(NamedTuple):
    source: Source
    imports: Imports
    shape: Shape
    eps: Fraction
    expanded: Sequence[int] = ()  # per proof, the expansions that built its model
    compiler: str = ""
    applied: Sequence[str] = ()  # the reductions of the problem, in order
    potentials: Sequence[object] = ()  # as JSON
    counted: int = 0  # with the reduction `counts`: the degree to which its series is read

    def problem(self) -> Problem:
        def embedded(importer: Source, written: str, span: Span) -> Source:
            if (importer.name, written) not in self.imports:
                raise input_error("file-not-found", "the certificate lacks this import", span)
            return self.imports[importer.name, written]

        return read_problem(self.source, with_needs(self.shape), embedded)

    def assumptions(self) -> Iterator[str]:
        """What, besides the main text, decides which model this is."""
        shape = self.shape
        yield from (f"-D {name}={abbreviate(value)}" for name, value in shape.defines.items())
        for option in ("entry", "start", "input_format", "log_weights"):
            if (value := getattr(shape, option)) is not None:
                yield f"--{option.replace('_', '-')} '{value}'"
        yield from (f"--reach '{label}'" for label in shape.reach)
        yield from (f"--avoid '{label}'" for label in shape.avoid)
        if shape.normalize:
            yield "--normalize"
        for written in dict.fromkeys(written for _, written in self.imports):
            yield f"its own copy of the import {written}"

    def to_json(self) -> dict[str, Any]:
        return {
            "compiler": compiler_fingerprint(),
            "name": self.source.name,
            "text": self.source.text,
            "imports": [
                {"by": importer, "as": written, "name": source.name, "text": source.text}
                for (importer, written), source in self.imports.items()
            ],
            "options": {name: getattr(self.shape, name) for name in STORED_OPTIONS},
            "eps": spelt(self.eps),
            "expanded": list(self.expanded),
            **({"counted": self.counted} if self.counted else {}),
            **({"applied": list(self.applied)} if self.applied else {}),
            **({"potentials": list(self.potentials)} if self.potentials else {}),
        }


def record(source: Source, shape: Shape, eps: Fraction) -> tuple[Recipe, Problem]:
    """Read the problem, with its imports from disk, and note down what was read."""
    imports: Imports = {}

    def from_disk(importer: Source, written: str, span: Span) -> Source:
        imports[importer.name, written] = read_import_from_disk(importer, written, span)
        return imports[importer.name, written]

    return Recipe(source, imports, shape, eps), read_problem(source, with_needs(shape), from_disk)


def recipe_from_json(stored: Mapping[str, Any]) -> Recipe:
    def source_in(parent: object) -> Source:
        return Source(member(parent, "name", str), member(parent, "text", str))

    def optional_text(key: str) -> str | None:
        return None if options.get(key) is None else member(options, key, str)

    options = member(stored, "options", dict)
    for unknown in options.keys() - STORED_OPTIONS:
        raise InvalidProof(f"there is no option {unknown[:40]!r}")
    defines = member(options, "defines", dict)
    shape = Shape(
        defines={name: member(defines, name, str) for name in defines},
        entry=optional_text("entry"),
        reach=distinct(items(options.get("reach"), str)),
        avoid=distinct(items(options.get("avoid"), str)),
        rewards=distinct(items(options.get("rewards"), str)),
        visits=member(options, "visits", bool),
        input_format=optional_text("input_format"),
        start=optional_text("start"),
        normalize=member(options, "normalize", bool),
        log_weights=log_base(optional_text("log_weights")),
        ask=distinct(items(options.get("ask", []), str)),
        distribution=optional_text("distribution"),
        compared=distinct(items(options.get("compared", []), str)),
    )
    imports = {
        (member(each, "by", str), member(each, "as", str)): source_in(each)
        for each in member(stored, "imports", list)
    }
    eps, expanded = tolerance(member(stored, "eps", str)), items(stored.get("expanded"), int)
    compiler, applied = member(stored, "compiler", str), items(stored.get("applied", []), str)
    potentials = items(stored.get("potentials", []), dict)
    counted = member(stored, "counted", int) if "counted" in stored else 0
    source = source_in(stored)
    return Recipe(source, imports, shape, eps, expanded, compiler, applied, potentials, counted)


@cache
def compiler_fingerprint() -> str:
    """Differs between any two releases that might compile a source differently."""
    package, digest = Path(__file__).parents[2], sha256()
    for folder in (
        "lang",
        "compiler",
        "checker",
        "analysis/request",
        "analysis/questions",
        "analysis/counts",
    ):
        for path in sorted((package / folder).rglob("*")):
            if path.suffix in (".py", ".lark"):
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:16]}"
