"""A program that is a few tokens away from a valid one compiles, or gets a located diagnostic.

RPP_MUTANTS=30000 makes a longer run. A failure shows the mutant, which its seed alone determines.
"""

import os
import re
from collections import Counter
from functools import cache
from pathlib import Path
from random import Random

from rich.console import Console
from rpp.compiler.automaton.explorer import Explorer
from rpp.compiler.budget import Budget
from rpp.compiler.problem import Shape
from rpp.compiler.reading import read_problem
from rpp.lang.loader import load_program, read_import_from_disk
from rpp.lang.source.diagnostics import InputError
from rpp.lang.source.text import Source
from rpp.lang.syntax.parse_tables import parse_tables
from rpp.render.terminal.diagnostics import diagnostics_lines

ROOT = Path(__file__).parents[2]
FOLDERS = ("examples", "stdlib", "tests/programs")
MUTANTS = int(os.environ.get("RPP_MUTANTS", "1000"))
EXPLORED_STATES = 60

COMMENT = re.compile(r"#.*|/\*[\s\S]*?\*/")
NUMBER = r"\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
TOKEN = re.compile(rf'"[^"\n]*"|{NUMBER}|\w+|\.\.|//|&&|\|\||\+\+|--|[-+*<>=!]=|\S')
NUMBERS = ["0", "1", "2", "0.5", "1e-400", "32768", "99999999999999999999"]
ODDITIES = ["flip", "uniform", "stranger", "lists", '"absent.rpp"', '"', "/*", "#", "@", "é", "1e"]
INTERCHANGEABLE = [
    ["+", "-", "*", "/", "//", "%"],
    ["<", "<=", "==", "!=", ">=", ">", "&&", "||"],
    ["=", "+=", "-=", "*="],
    ["bool", "int", "ratio", "void"],
    ["return", "observe", "assert", "label", "query"],
    ["if", "while"],
    ["break", "continue", "return"],
]


def with_main_block(text):
    """A module has no main block, so it gets one that can call each of its procedures."""
    program = load_program(Source("original.rpp", text))
    if program.main is not None:
        return text
    arms = []
    for name, parameters in re.findall(r"^\w.*? (\w+)\(([^)]*)\) \{", text, re.MULTILINE):
        arguments = ["1//2" if "ratio" in each else "2" for each in parameters.split(",") if each]
        arms.append(f"{name}({', '.join(arguments)});")
    return text + "{ prob {\n" + "".join(f"1//{len(arms)}: {arm}\n" for arm in arms) + "} }\n"


@cache
def originals():
    """The path of each valid program, and its tokens with the white space before each."""
    found = []
    for path in (path for folder in FOLDERS for path in sorted((ROOT / folder).glob("*.rpp"))):
        text = COMMENT.sub("", path.read_text("utf-8"))
        text = with_main_block(text) if path.parent.name == "stdlib" else text
        found.append((path, re.findall(rf"(\s*)({TOKEN.pattern})", text)))
    return found


def similar_words(word, words):
    """Replacements that still parse, so that many mutants get as far as types and code."""
    keywords = parse_tables().literals
    if word[0].isdigit():
        return NUMBERS
    if word.isidentifier() and word not in keywords:
        return [each for each in words if each.isidentifier() and each not in keywords] + NUMBERS
    return next((group for group in INTERCHANGEABLE if word in group), [word])


def mutate(tokens, random):
    words = [word for _, word in tokens]
    at = random.randrange(len(tokens))
    space, word = tokens[at]
    any_word = random.choice(random.choice([words, sorted(parse_tables().literals), ODDITIES]))
    match random.choice(["delete", "duplicate", "swap", "insert", "replace", *["resemble"] * 4]):
        case "delete":
            del tokens[at]
        case "duplicate":
            tokens.insert(at + 1, (" ", word))
        case "swap":
            other = random.choice([at - 1, random.randrange(len(tokens))])
            tokens[at], tokens[other] = (space, words[other]), (tokens[other][0], word)
        case "insert":
            tokens.insert(at, (" ", any_word))
        case "replace":
            tokens[at] = (space, any_word)
        case "resemble":
            choices = [similar_words(each, words) for each in (word, words[at - 1])]
            at -= choices[0] == [word]
            tokens[at] = (tokens[at][0], random.choice(choices[choices[0] == [word]]))


def text_of(tokens):
    return "".join((space or " ") + word for space, word in tokens)


def mutant(seed):
    random = Random(seed)
    path, original = random.choice(originals())
    tokens = list(original)
    for _ in range(random.choice([1, 1, 1, 2, 3])):
        mutate(tokens, random)
    return Source(str(path), text_of(tokens))


def fate_of(source, console):
    """`compiled`, or the code of the first diagnostic."""
    try:
        problem = read_problem(source, Shape(), read_import_from_disk)
    except InputError as error:
        assert error.diagnostics
        shown = "\n".join(line.plain for line in diagnostics_lines(error.diagnostics, console))
        for each in error.diagnostics:
            assert each.file and each.line and each.column, each
            assert 0 <= each.span.start <= each.span.end <= len(each.span.source.text), each
            assert f"{each.file}:{each.line}:{each.column}: error[{each.code}]" in shown
        return error.diagnostics[0].code
    Explorer(problem.subject, Budget()).advance(EXPLORED_STATES)
    return "compiled"


def test_programs_compile_before_they_are_mutated():
    for path, tokens in originals():
        assert fate_of(Source(str(path), text_of(tokens)), Console()) == "compiled", path


def test_each_mutant_compiles_or_gets_a_located_diagnostic():
    console, fates = Console(width=80), Counter()
    for seed in range(MUTANTS):
        source = mutant(seed)
        try:
            fates[fate_of(source, console)] += 1
        except Exception as error:
            error.add_note(f"mutant {seed}, of {source.name}:\n{source.text}")
            raise
    assert fates["compiled"] > MUTANTS / 20, fates
    assert len(fates) > 10, fates
