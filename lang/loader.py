"""The front end as one function: a source and its imports to a typed program."""

import os
from collections.abc import Iterable, Mapping
from types import MappingProxyType

from .checks.context import Context
from .checks.programs import check_program
from .source.decoding import source_from_text
from .source.diagnostics import Diagnostic, InputError, input_error
from .source.imports import ImportReader, read_import_from_disk
from .source.text import Source, Span
from .syntax.declarators import one_by_one
from .syntax.nesting import deep_recursion
from .syntax.parser import Parser
from .syntax.tree import Node
from .types.typed import Program

__all__ = ["ImportReader", "load_program", "read_import_from_disk"]


def load_program(
    source: Source,
    defines: Mapping[str, str] = MappingProxyType({}),
    entry: str | None = None,
    read_import: ImportReader = read_import_from_disk,
) -> Program:
    """The checked program, or an InputError with the first syntax error or all type errors.

    `defines` replace the values of constants, and the call `entry` replaces the main block.
    The program is made only of what `read_import` gives.
    """
    parsers = {source.name: Parser(source)}
    items = parsers[source.name].parse().children
    if not items:
        help = "a program needs a main block, such as `{ return flip(1//2); }`"
        raise input_error("empty-file", "the program is empty", Span(source, 0, 0), help)
    definitions = _expand_imports(items, parsers, read_import)
    context = Context()
    main = _main_block(context, items)
    if entry is not None:
        main = Parser(source_from_text(entry, "<entry>")).parse("entry")
    sources = [parser.source for parser in parsers.values()]
    with deep_recursion():
        program = check_program(context, sources, definitions, main, defines)
    if context.diagnostics:
        raise InputError(*_in_reading_order(context.diagnostics, parsers))
    return program


def _expand_imports(
    items: Iterable[Node], parsers: dict[str, Parser], read_import: ImportReader
) -> list[Node]:
    """The definitions, with those of each new file in place of its import. Extends `parsers`."""
    seen = {_identity(parser.source) for parser in parsers.values()}
    definitions = []
    pending = list(items)[::-1]
    while pending:
        item = pending.pop()
        if item.kind == "import":
            target = item.children[0].span
            source = read_import(target.source, target.text, target)
            if source.name not in parsers and _identity(source) not in seen:
                seen.add(_identity(source))
                parsers[source.name] = Parser(source)
                pending += reversed(parsers[source.name].parse().children)
        elif item.kind != "block":
            definitions += one_by_one(item)
    return definitions


def _identity(source: Source) -> tuple[str, str]:
    """Recognises a file under another path without asking the disk, which a replay cannot do."""
    return os.path.basename(source.name), source.text


def _main_block(context: Context, items: Iterable[Node]) -> Node | None:
    main = None
    for item in items:
        if main:
            is_block = item.kind == "block"
            message = "a second main block" if is_block else "this comes after the main block"
            help = "a file has one main block, and it comes last"
            related = ((_first_character(main), "the main block starts here"),)
            context.error("misplaced-main", message, _first_character(item), help, related)
            break
        if item.kind == "block":
            main = item
    return main


def _first_character(node: Node) -> Span:
    return Span(node.span.source, node.span.start, node.span.start + 1)


def _in_reading_order(
    diagnostics: Iterable[Diagnostic], parsers: Mapping[str, Parser]
) -> list[Diagnostic]:
    ranks: dict[str | None, int] = {name: rank for rank, name in enumerate(parsers)}
    distinct = dict.fromkeys(diagnostics)  # a type is checked once for each name that it declares
    ordered = sorted(distinct, key=lambda d: (ranks.get(d.file, -1), d.line, d.column))
    return [p.with_comment_help(d) if (p := parsers.get(d.file or "")) else d for d in ordered]
