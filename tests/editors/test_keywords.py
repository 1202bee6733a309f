"""The editors highlight exactly the words of the language."""

import re
from pathlib import Path

from rpp.lang.checks.context import BUILT_IN_DRAWS, BUILT_IN_FUNCTIONS

ROOT = Path(__file__).parents[2]
GRAMMAR = (ROOT / "lang" / "syntax" / "grammar.lark").read_text("utf-8")
WORDS = {*re.findall(r'"([a-z_]+)"', GRAMMAR), *BUILT_IN_DRAWS, *BUILT_IN_FUNCTIONS}


def test_textmate_grammar():
    text = (ROOT / "editors/vscode/syntaxes/rpp.tmLanguage.json").read_text("utf-8")
    lists = re.findall(r"\\\\b\(([\w|]+)\)", text)
    assert {word for words in lists for word in words.split("|")} == WORDS


def test_vim_syntax():
    text = (ROOT / "editors/vim/syntax/rpp.vim").read_text("utf-8")
    lists = re.findall(r"^syntax keyword \w+ (.*?)(?: nextgroup.*)?$", text, re.MULTILINE)
    lists += re.findall(r'"\\<(?:\\%\()?([a-z\\|]+?)(?:\\\))?\\ze', text)
    assert {word for words in lists for word in re.findall(r"\w+", words)} == WORDS
