"""The two grammar readers: what they read, what they refuse, and that NLTK agrees."""

import random
from fractions import Fraction

import nltk
import pytest
import rpp
from rpp.compiler.formats.grammars.grammar import TERMINAL as T
from rpp.compiler.formats.grammars.pcfg import read_pcfg
from rpp.compiler.formats.grammars.rule_reader import RuleReader
from rpp.compiler.formats.grammars.weighted import read_weighted
from rpp.lang.source.decoding import read_source, source_from_text

PCFG = """\
# a café's menu
%start Menú
Plat -> 'crème' [0.25] | "l'œuf" Plat [7.5e-1]  # it's #1
Menú -> Plat Menú [1/3] | \\
    [2/3]
"""
WEIGHTED = (
    "# a café's menu\n1/3\tMenú\tPlat Menú\n2/3\tMenú\t\n0.25\tPlat\tcrème\n.75\tPlat\tl'œuf Plat\n"
)
ARROWS = "1/3 Menú -> Plat Menú\n2/3 Menú ->\n0.25 Plat -> crème\n0.75 Plat -> l'œuf Plat\n"
SAMPLES = [(read_pcfg, PCFG), (read_weighted, WEIGHTED), (read_weighted, ARROWS)]


def read(reader, text):
    return reader(source_from_text(text, "grammar"))


def rules(grammar):
    weights = (Fraction(str(weight)) for weight in grammar.weights)
    return list(zip(grammar.left, grammar.right, weights, strict=True))


@pytest.mark.parametrize(
    "text, right",
    [
        ("S -> PRP$ -LRB- NP/NP , . `` [1]", ("PRP$", "-LRB-", "NP/NP", ",", ".", "``")),
        ("S -> '#' \"it's\" '|' '[1]' '->' 'a b' '' [1] # no", (T,) * 7),
        ("S -> '' N' A|B [1]\n'' -> 'a' [1]\nN' -> [1]\nA|B -> [1]", ("''", "N'", "A|B")),
        ("S -> # CD [1] # no\n# -> '#' [1.0]", ("#", "CD")),
        ("S->A'b'C[1]", ("A", T, "C")),
        ("S -> [1] A", ("A",)),
        ("S \\\n -> A \\ # why\n B [1] \\", ("A", "B")),
        ("S -> A [1] # no \\\nA -> [1]", ("A",)),
        (r"S -> '\' A '\' [1]", (T, "A", T)),
        (r"""S -> 'it\'s "so"' A [1]""", (T, "A")),
        ("S → S\\NP [ 1 ]", ("S\\NP",)),
    ],
)
def test_nltk_symbols(text, right):
    assert rules(read(read_pcfg, text))[0] == ("S", right, 1)


@pytest.mark.parametrize(
    "text, right, doubtful",
    [
        ("1 S S '' \" | \\", ("S", T, T, T, T), False),
        ("1\tS\t#", (T,), False),
        ("1 S -> #tag", (T,), False),
        ("1 S # S\n1 # #", ("#", "S"), False),
        ("1 S a\t# S", (T,), False),
        ("1 S a # S", (T,), True),
        ("1\tS\t# S", (), True),
        ("1 S -> -> S", (T, "S"), False),
        ("1 S --> S", ("S",), False),
        ("1 S ->", (), False),
        ("1\tS\t->\n1\tS\ta", (T,), True),
        ("1 S -> a\n1 S a", (T,), True),
        ("1 S -> a | b", (T, T, T), True),
        ("1\tS\ta\n1 S -> a\n1 S -> b", (T,), False),
    ],
)
def test_weight_first_symbols(text, right, doubtful):
    grammar = read(read_weighted, text + "\n")
    assert rules(grammar)[0] == ("S", right, 1)
    assert [(w.code, w.line) for w in grammar.warnings] == [("ambiguous-symbol", 1)] * doubtful


def test_start_symbols():
    assert read(read_weighted, "1 A b\n1 ROOT A").start == "ROOT"
    assert read(read_weighted, "1 A ROOT\n1 B A").start == "A"
    assert read(read_pcfg, "A -> [1]\nROOT -> A [1]").start == "A"
    assert read(read_pcfg, "A -> [1]\nB -> A [1]\n% start B # last").start == "B"


@pytest.mark.parametrize(
    "text", ["010", "0.010", "1E+02", "1e-05", "1.", ".5", "3/7", "1e-4000", "-0.0"]
)
def test_weights_are_exact(text):
    for grammar in read(read_pcfg, f"S -> [{text}]\n"), read(read_weighted, f"{text} S a\n"):
        assert rules(grammar)[0][2] == Fraction(text)


BAD_WEIGHTS = [
    ("0,5", "decimal-comma", "0.5"),
    ("-2.3", "negative-weight", "logarithm"),
    ("−2.3", "negative-weight", "logarithm"),
    ("-inf", "negative-weight", "logarithm"),
    ("0.5.1", "invalid-number", "0.5.1"),
    ("1/0", "division-by-zero", "zero"),
    ("1e-99999999", "number-too-large", "limit"),
    ("1" * 5000, "number-too-large", "limit"),
]
BAD_NLTK = [
    ("A -> 'a'", "missing-weight", "[0.5]"),
    ("A -> B | C [1]", "missing-weight", "[0.5]"),
    ("A -> B [1] |", "missing-weight", "[0.5]"),
    ("A -> B [0.5] C [0.5]", "syntax-error", "second weight"),
    ("A -> B C -> D [1]", "syntax-error", "second arrow"),
    ("A -> 'a [1]", "syntax-error", "never closed"),
    ("A -> B [1", "syntax-error", "never closed"),
    ("A -> ‘a’ [1]", "syntax-error", "straight quotes"),
    ("A -> B [1];", "syntax-error", "`;`"),
    ("| B [1]", "syntax-error", "continue"),
    ("  | B [1]", "syntax-error", "continue"),
    ("A B [1]", "syntax-error", "expected `->`"),
    ("'a' -> B [1]", "syntax-error", "nonterminal"),
    ("NP[sg] -> B [1]", "syntax-error", "brackets"),
    ("%begin S", "syntax-error", "directive"),
    ("%start A B", "syntax-error", "one nonterminal"),
    ("%start SS", "unknown-start", "`S`"),
    *((f"A -> [{weight}]", *rest) for weight, *rest in BAD_WEIGHTS),
]
BAD_WEIGHT_FIRST = [
    ("A -> b", "syntax-error", "weight"),
    ("0.5", "syntax-error", "no rule"),
    ("0.5 A b", "syntax-error", "expected `->`"),
    ("0.5\tA\tB -> c", "syntax-error", "expected `->`"),
    ("0.5 A->b", "syntax-error", "space"),
    ("0.5 A ->b", "syntax-error", "space"),
    *((f"{weight} A -> b", *rest) for weight, *rest in BAD_WEIGHTS),
]


@pytest.mark.parametrize(
    "reader, good, line, code, says",
    [(read_pcfg, "S -> 'a' [0.5]", *case) for case in BAD_NLTK]
    + [(read_weighted, "0.5 S -> a", *case) for case in BAD_WEIGHT_FIRST],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_errors_name_their_line(reader, good, line, code, says):
    with pytest.raises(rpp.InputError) as caught:
        read(reader, f"{good}\n" * 1000 + f"{line}\n{good}\n")
    (error,) = caught.value.diagnostics
    assert (error.code, error.line) == (code, 1001)
    assert says in f"{error.message} {error.help}"


@pytest.mark.parametrize("reader", [read_pcfg, read_weighted])
def test_a_grammar_needs_a_rule(reader):
    with pytest.raises(rpp.InputError, match="empty-file"):
        read(reader, "# nothing\n")


def test_two_start_symbols_are_refused():
    with pytest.raises(rpp.InputError, match="grammar:2:8.*line 1"):
        read(read_pcfg, "%start A\n%start B\nA -> [1]\nB -> [1]")


def test_a_printed_grammar_that_was_cut_short_gets_a_warning():
    text = "Grammar with 2 productions (start state = S)\n    S -> 'a' [0.5]"
    assert [(w.code, w.line) for w in read(read_pcfg, text).warnings] == [("rule-count", 1)]


@pytest.mark.parametrize("reader, text", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_ways_of_saving(reader, text, encoding, tmp_path):
    clean, path = read(reader, text), tmp_path / "grammar"
    for old, new in [
        *(("\n", end) for end in ["\n", "\r\n", "\r", " \t\n", "\n  "]),
        *((" ", space) for space in ["\t", "\xa0", "   "]),
        ("\t", " "),
    ]:
        path.write_bytes(text.replace(old, new).rstrip("\n").encode(encoding))
        saved = reader(read_source(path))
        assert (rules(saved), saved.start, saved.warnings) == (rules(clean), "Menú", [])


def nltk_rules(grammar):
    return [
        (
            str(rule.lhs()),
            tuple(T if isinstance(symbol, str) else str(symbol) for symbol in rule.rhs()),
            Fraction(str(rule.prob())),
        )
        for rule in grammar.productions()
    ]


def test_nltk_reads_the_same():
    draw = random.Random(1)
    names = ["S", "NP/NP", "VP^<S>", "Été", "A-1", "_", "9"]
    words = ["'a'", '"it\'s"', "'#'", "'a | b'", "'[0.5]'", "''", "'\\'", "'\"'", "'->'"]
    for _ in range(300):
        defined = draw.sample(names, 4)
        gaps = draw.choice([[" "], [" ", "\t", "  ", " \\\n  "]])
        lines = [draw.choice(["", "# it's \\", f"%start {defined[2]}"])]
        for left in defined:
            tokens = [left, "->"]
            for weight in draw.choice([["1"], [".5", "0.50"], ["0.125", "0.875", "0"]]):
                tokens += [*draw.choices(names + words, k=draw.randrange(4)), f"[{weight}]", "|"]
            lines.append(left + "".join(draw.choice(gaps) + token for token in tokens[1:-1]))
        text = "\n".join(lines)
        theirs, ours = nltk.PCFG.fromstring(text), read(read_pcfg, text)
        assert (rules(ours), ours.start) == (nltk_rules(theirs), str(theirs.start())), text


def test_what_nltk_prints_is_read_back():
    draw = random.Random(2)
    names = ["S", "''", "``", ",", "PRP$", "-LRB-", "ADVP|PRT", "S|<NP-''>", "S|<-LRB->", "N'"]
    symbols = [*map(nltk.Nonterminal, names), nltk.Nonterminal("#")]
    words = ["it's", "'\"", "\\", "1\\/2", "\n", "é", "''", "#", "a' 'b\""]
    for _ in range(100):
        productions = [nltk.Production(symbols[-1], ["#"])] + [
            nltk.Production(left, draw.choices(symbols + words, k=draw.randrange(4)))
            for left in symbols[:-1] * 4
        ]
        theirs = nltk.induce_pcfg(draw.choice(symbols), productions)
        ours = read(read_pcfg, str(theirs))
        assert (rules(ours), ours.start) == (nltk_rules(theirs), str(theirs.start()))
        assert not ours.warnings


def outcome(reader, text):
    try:
        grammar = read(reader, text)
    except rpp.InputError as error:
        assert all(each.line and len(each.message) < 200 for each in error.diagnostics), text
        return str(error)
    lines = [grammar.span(rule).line for rule in range(len(grammar.left))]
    return rules(grammar), lines, grammar.start, grammar.warnings


@pytest.mark.parametrize(
    "reader, text",
    [
        *SAMPLES,
        (read_pcfg, "S -> A 'b' [0.5] | [0.5]\nA -> S A [1] # c\n"),
        (read_weighted, "0.5\tS\tA b\n0.5 S\n1 A S A\n"),
        (read_weighted, "0.5 S -> A b\n0.5 S ->\n1 A -> S A\n"),
    ],
)
def test_mutations_are_read_or_located_and_the_shortcut_changes_nothing(reader, text, monkeypatch):
    draw = random.Random(3)
    pieces = [*"#|[]'\"\\\n\t %,-/e0>→\x1c\0", "->", " -> ", "''", "\\\n", "%start ", "[1]", ""]
    mutants = []
    for _ in range(1500):
        mutant = text
        for _ in range(draw.randint(1, 3)):
            at = draw.randrange(len(mutant) + 1)
            mutant = mutant[:at] + draw.choice(pieces) + mutant[at + draw.choice([0, 0, 1, 5]) :]
        mutants.append((mutant, outcome(reader, mutant)))
    for kind in RuleReader.__subclasses__():
        monkeypatch.setattr(kind, "read_plain_block", lambda *_: False)
    for mutant, expected in mutants:
        assert outcome(reader, mutant) == expected, mutant


@pytest.mark.parametrize("piece", ["'", "[", " ", "\\\n", "a->", "A'b'", "| ", " #", "1", "\n"])
def test_long_repetitions_are_read_in_one_pass(piece):
    for reader, head in [(read_pcfg, "S -> "), (read_weighted, "1 S ")]:
        assert outcome(reader, head + piece * 30_000)
        assert outcome(reader, piece * 30_000)


@pytest.mark.parametrize("text", [PCFG, WEIGHTED, ARROWS])
def test_from_a_file_to_a_certificate(text, tmp_path):
    path, proof = tmp_path / "menu.txt", tmp_path / "proof.json"
    path.write_text(text, encoding="utf-8")
    report = rpp.analyze(path, rewards=["length", "runtime"], certificate=proof)
    assert (report.status, report.termination.verdict) == ("certified", "past")
    assert 2 in report.rewards["length"].total
    assert Fraction(7, 2) in report.rewards["runtime"].total
    assert rpp.verify(proof, source=path).status == "certified"
    assert rpp.explain(path).report.termination.verdict == "past"
