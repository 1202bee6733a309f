"""The editors highlight exactly the words of the language."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
GRAMMAR = (ROOT / "lang" / "grammar.lark").read_text("utf-8")
WORDS = {*re.findall(r'"([a-z_]+)"', GRAMMAR), "flip", "uniform"}


def test_textmate_grammar():
    text = (ROOT / "editors/vscode/syntaxes/rpp.tmLanguage.json").read_text("utf-8")
    lists = re.findall(r"\\\\b\(([\w|]+)\)", text)
    assert {word for words in lists for word in words.split("|")} == WORDS


def test_vim_syntax():
    text = (ROOT / "editors/vim/syntax/rpp.vim").read_text("utf-8")
    lists = re.findall(r"^syntax keyword \w+ (.*?)(?: nextgroup.*)?$", text, re.MULTILINE)
    assert {word for words in lists for word in words.split()} == WORDS
