"""A grammar means the same in every dialect, or is refused."""

import csv
import io
import json
import math
import random
import re
from collections import Counter
from fractions import Fraction

import pytest
import rpp
from rpp.analysis.request.options import GRAMMAR_FORMATS
from rpp.compiler.formats.detection import detect_format
from rpp.compiler.formats.grammars.choice import read_grammar
from rpp.compiler.formats.grammars.dialects import DIALECTS
from rpp.compiler.formats.grammars.grammar import TERMINAL
from rpp.lang.source.decoding import source_from_text


class Word(str):
    """A terminal, even if a nonterminal has the same name."""


def lines(form, spell=str, head=""):
    def write(rules):
        return head + "".join(
            form.format(w=weight, l=left, r=" ".join(map(spell, right))) + "\n"
            for left, right, weight in rules
        )

    return write


def marked(spell):
    return lambda symbol: spell(symbol) if isinstance(symbol, Word) else symbol


def alternatives(form):
    def write(rules):
        bodies = {}
        for left, right, weight in rules:
            bodies.setdefault(left, []).append(form.format(w=weight, r=" ".join(right)))
        return "".join(f"{left} -> {' | '.join(each)}\n" for left, each in bodies.items())

    return write


def table(order, header=(), **dialect):
    def write(rules):
        rows = [{"l": left, "r": " ".join(right), "w": weight} for left, right, weight in rules]
        text = io.StringIO()
        csv.writer(text, **dialect).writerows([header, *([r[c] for c in order] for r in rows)])
        return text.getvalue()

    return write


def bubs(rules):
    """Each word gets a tag of its own, which `meaning` sees through."""
    text = "lang=UNK format=Berkeley start=S\n"
    for left, right, weight in rules:
        tags = ["@word" if isinstance(symbol, Word) else symbol for symbol in right]
        text += f"{left} -> {' '.join(tags)} {math.log(float(weight))!r}\n"
    return text + "===== LEXICON =====\n@word -> S 0.0\n"


# These can tell a word from a nonterminal of the same name.
MARKING = {
    "nltk": lines("{l} -> {r} [{w}]", marked(repr)),
    "bracketed": lines("{l}->[{r}] : {w}", marked("_{}".format)),
    "biased": lines("1.0 {l} -> [{r}] : {w}", marked("_{}".format)),
    "bubs": bubs,
}
WRITERS = MARKING | {
    "tabs": lines("{w}\t{l}\t{r}"),
    "spaces": lines("{w} {l} {r}"),
    "arrows": lines("{w} {l} -> {r}"),
    "en dash": lines("{w} {l} \u2013> {r}"),
    "minus": lines("{w} {l} \u2212> {r}"),
    "long arrow": lines("{w} {l} \u27f6 {r}"),
    "weight in brackets": lines("[{w}] {l} -> {r}"),
    "johnson": lines("{w} {l} --> {r}"),
    "pseudocount": lines("{w} 0.1 {l} --> {r}"),
    "negative pseudocount": lines("{w} -1 {l} --> {r}"),
    "last": lines("{l} -> {r} {w}"),
    "last, long arrow": lines("{l} --> {r} {w}"),
    "last, no arrow": lines("{l} {r} {w}"),
    "slash": lines("{l} -> {r} / {w}"),
    "colon": lines("{l} -> {r} : {w}"),
    "hash": lines("{l} -> {r} # {w}", head="S\n"),
    "bars": alternatives("{r} {w}"),
    "bars and colons": alternatives("{r} : {w}"),
    "csv": table("lrw"),
    "csv, weight first": table("wlr"),
    "csv with header": table("rwl", ["RHS", "Probability", "LHS"]),
    "semicolons": table("lrw", ["left", "right", "weight"], delimiter=";"),
    "tsv with header": table("lrw", ["lhs", "rhs", "p"], delimiter="\t"),
    "quoted tsv": table("wlr", delimiter="\t", quoting=csv.QUOTE_ALL),
}
AWKWARD = ["0", "1", "7", "0.5", "-1", "1/2", "#", "|", '"', "'", "''", "'s", ":", "/", ",", ";"]
AWKWARD += ["[", "]", "->", "-LRB-", "A|B", "%"]


def random_rules(draw, awkward, can_mark):
    names = ["S", *draw.sample(["A", "B", *awkward], 2)]
    words = [word for word in ["a", "b", *awkward, *names] if can_mark or word not in names]
    symbols = [*names, *map(Word, words)]
    rules = []
    for left in names:
        for weight in draw.choice([["1"], ["1.0"], ["0.5", "0.5"], ["0.25", "0.125", "0.625"]]):
            rules.append((left, draw.choices(symbols, k=draw.choice([0, 1, 1, 2, 2, 2])), weight))
    rules[0] = ("S", names[1:], rules[0][2])
    return rules


def meaning(left, right, weights):
    return [
        (name, [TERMINAL if s == "@word" else s for s in symbols], round(float(weight), 12))
        for name, symbols, weight in zip(left, right, weights, strict=True)
        if name != "@word"
    ]


@pytest.mark.parametrize("name", WRITERS)
def test_each_dialect_gives_the_same_grammar_or_a_refusal(name):
    draw, read = random.Random(name), Counter()
    for _ in range(400):
        awkward = draw.sample(AWKWARD, draw.choice([0, 1, 2, 4]))
        rules = random_rules(draw, awkward, name in MARKING)
        source = source_from_text(WRITERS[name](rules), "grammar")
        try:
            if detect_format(source) != "grammar":
                rpp.analyze_source(source.text)
            grammar = read_grammar(source, None, None).grammar
        except rpp.InputError:
            continue
        if any(re.search("read as (a comment|an arrow)", w.message) for w in grammar.warnings):
            continue  # `a # b` has a comment in the weight-first dialect, unless `b` is known
        left, right, weights = zip(*rules, strict=True)
        right = [[TERMINAL if isinstance(s, Word) else s for s in each] for each in right]
        found = meaning(grammar.left, grammar.right, grammar.weights)
        assert (found, grammar.start) == (meaning(left, right, weights), "S"), source.text
        read[bool(awkward)] += 1
    assert read[False] > 20 and read[True] > 50


@pytest.mark.parametrize("name", WRITERS)
def test_each_dialect_is_analysed_and_verified(name, tmp_path):
    text = WRITERS[name]([("S", ["S", "S"], "0.25"), ("S", [Word("a")], "0.75")])
    proof = tmp_path / "proof.json"
    report = rpp.analyze_source(text, rewards=["length"], normalize=True, certificate=proof)
    assert report.rewards["length"].total.lower == pytest.approx(1.5)
    assert not report.diagnostics and rpp.verify(proof).status == "certified"


def test_the_option_knows_every_dialect():
    assert sorted(GRAMMAR_FORMATS) == sorted(dialect.name for dialect in DIALECTS)


@pytest.mark.parametrize(
    "text",
    [
        "0.6 0.1 S --> S S\n0.4 0.1 S --> a",
        "S --> S S\n0.5 S --> S S\nS --> a",
        "S --> S S 0.6\nS --> a 0.4",
        "0.6 S -> S S # two halves\n0.4 S -> a",
        "S->[S -LRB- S] : 0.6\nS->[_a] : 0.4\n-LRB-->[_(] : 1",
        "S->S S:0.6 | a:0.4",
        "S -> S S 0.6  # both\n# S -> b 0.1\n#S -> c 0.1\nS -> a 0.4",
        "S ; 1.0\nS -> S S ; 0.6\nS -> a ; 0.4",
        "S ; S S ; 0.6\nS ; a ; 0.4",
        "S, S S, 0.6\nS, a, 0.4",
        "rule,prob\nS -> S S,0.6\nS -> a,0.4\n,\n",
        "S -> S S,0.6\nS -> a,0.4",
        ",parent,child 1,child 2,count,p\n0,S,S,S,7,0.6\n1,S,a,,1,0.4",
        "sep=;\nlhs;rhs;count\nS;S S;6\nS;a;4",
        "S --> S S [0.6] | 'a' [0.4]",
        "S -> S S [0.6] # 12\nS -> 'a' [0.4] # 8",
        "0.6 S ::= S S\n0.4 S ::= a",
        "0.6\tS\tS -> S\n0.2\tS\ta\n0.2\tS\tb",
        "0.6 S -> S S 0\n0.4 S -> 1",
        "6 S -> S S\n" + "0 S -> b\n" * 30 + "4 0.1 S --> a",
    ],
)
def test_more_spellings_of_one_grammar(text):
    report = rpp.analyze_source(text, normalize=True)
    assert Fraction(2, 3) in report.termination.probability


@pytest.mark.parametrize(
    "text, says",
    [
        ("S --> A A 1\nA --> a 1", "--input-format johnson or --input-format weight-last"),
        ("6 0.6 S --> S S\n4 0.4 S --> a", "the second number, which is ignored"),
        ("0.6 S -> [S S] : 1\n0.4 S -> [_a] : 1", "the first number, which is ignored"),
        ("lhs,rhs,weight,share\nS,S S,6,0.6\nS,a,4,0.4", "`share`, which is ignored"),
        ("lhs,rhs,p,also\nS,S,0.6,S\nS,a,0.4,", "unknown meaning"),
        ("1 S -> S S 0.6\n2 S -> a 0.4", "ends with a number"),
        ("6 S -> S S 12\n4 S -> a b 8", "ends with a number"),
        ("S -> S S 12 0.6\nS -> a 8.5 0.4", "ends with a number"),
        ("6 0.6 S S S\n4 0.4 S a", "every left side is a number"),
        ("0.6 1 2 S -> S S\n0.4 1 2 S -> a", "more before its arrow"),
        ("0.6 x S -> S S\n0.4 y S -> a", "more before its arrow"),
        ("0.6 S ~> S S\n0.4 S ~> a", "`~>`"),
        ("0.6 S = S S\n0.4 S = a", "`=`"),
        ("0.6 S\u2192S S\n0.4 S\u2192a", "with its arrow"),
        ("0.6\t|\tS | S S\n0.4\t|\tS | a", "left side"),
        ("0.6 S -> S # S\n0.4 S -> a", "comment"),
        ("0.6 S: S S\n0.4 S: a", "`S:`"),
        ("0.6 S -> S, S\n0.4 S -> a", "`S,`"),
        ("0.6 S -> (S S)\n0.4 S -> (a)", "`(S`"),
        ('0.6 "S" "S S"\n0.4 "S" "a"', "terminal"),
        ("0.6 S -> S S\n0.4 S -> 'a b'", "several terminals"),
        ("0.6 S -> S S ;\n0.4 S -> a ;", "`;`"),
        ("lhs,rhs,p\nS,\"['S', 'S']\",0.6\nS,['a'],0.4", "terminal"),
        ("S -> S S : 0.6\nS -> a 0.4", "`:`"),
        ("0.6 S -> <S> <S>\n0.4 S -> a", "`<S>`"),
        ("0.6\t\u201cS\u201d\t\u201cS S\u201d", "several terminals"),
        ("0.6 S -> S S | 0.4 a", "`| 0.4`"),
        ("S -> S S = 0.6\nS -> a = 0.4", "the sign before each weight"),
        ("S -> S S p= 0.6\nS -> a p= 0.4", "the sign before each weight"),
        ("S\tS S\t120\t0.6\nS\ta\t80\t0.4", "ends with a number"),
        ("0.667 S -> 2 S S\n0.333 S -> 1 a", "begins with a number"),
        ("0.6 S \\to S S\n0.4 S \\to a", "begins like"),
        ("0.6 S -&gt; S S\n0.4 S -&gt; a", "begins like"),
        ("0.6 S \u2192 S S\n0.4 S \u2192 a".encode().decode("cp1252"), "begins like"),
        ("0.6 E -> E+E\n0.4 E -> a", "`E+E` is read as one"),
        ("0.6 <S> ::= <S><S>\n0.4 <S> ::= a", "`<S><S>` is read as one"),
        ('lhs,rhs,p\nS,"S,S",0.6\nS,a,0.4', "`S,S` is read as one"),
        ("0.6 S -> S\u200e S\n0.4 S -> a", "look alike"),
        ("0.6 \xc9 -> E\u0301 E\u0301\n0.4 \xc9 -> a", "look alike"),
        ("S -> S S 0.6|a 0.4", "not as a weight"),
        ("S -> S S : 0.6, a : 0.4", "not as a weight"),
        ("S -> S S 0.6 % was 0.5\nS -> a 0.4", "not as a weight"),
        ("lhs,rhs,-log p\nS,S S,0.51\nS,a,0.92", "--log-weights"),
        ("lhs,rhs,,p\nS,S,S,0.6\nS,a,,0.4", "without a heading"),
        ("S -> S S | a 0.5", "`|`"),
        ("S -> 0 | 1 1.0", "before `|`"),
        ("S -> S S 0.6\nS -> a", "weight"),
        ("S --> S S 0.6\nS --> a", "weight"),
        ("S -> S S\nS -> a", "no weight"),
        ("0.6 S -> S S\nS -> a", "weight"),
        ("0.6 0.1 S --> S S # both\n0.4 0.1 S --> a", "`#`"),
        ("S,S S,0,6\nS,a,0,4", "more than 3 cells"),
        ("S;S S;0,6\nS;a;0,4", "`0.6`"),
        ("S -> S S -0.5\nS -> a -0.9", "--log-weights"),
        ("1,000 S -> S S\n2,000 S -> a", "write `1000`"),
        ("1,000,000 S -> a", "write `1000000`"),
        ("T\nS -> a # 1", "`T` has no rules"),
        ("#JSGF V1.0;\ngrammar g;\npublic <a> = b;", "JSGF"),
        ("// mine\ngrammar Sums;\nsum : INT '+' INT ;", "ANTLR"),
        ('{\n "S": [["a", 1]]}', "JSON"),
        ("<?xml version='1.0'?>", "XML"),
    ],
)
def test_refusals_name_their_cause(text, says):
    with pytest.raises(rpp.InputError) as caught:
        rpp.analyze_source(text)
    (error,) = caught.value.diagnostics
    assert error.line and says in f"{error.message} {error.help}"


def test_naming_the_dialect_turns_a_refusal_into_a_warning():
    text = "6 0.6 S --> S S\n4 0.4 S --> a"
    report = rpp.analyze_source(text, input_format="johnson", normalize=True)
    assert Fraction(2, 3) in report.termination.probability
    assert [each.code for each in report.diagnostics] == ["ambiguous-grammar"]


@pytest.mark.parametrize(
    "text, says",
    [
        ("1 S -> 7\n1 7 -> a", "the number `7`"),
        ("1 S -> \u03b5", "empty rule"),
        ("1 S -> \u03bb", "empty rule"),
        ("1 S -> a /* why */", "a comment begins"),
        ("1 S -> a //why", "a comment begins"),
        ("0.6 S -> SS\n0.4 S -> a", "`SS`.*put spaces"),
        ("S -> aSb 0.6 | c 0.4", "`aSb`.*put spaces"),
        ("0.6 Tree -> Tree Tree.\n0.4 Tree -> a.", "`Tree.`.*put spaces"),
        ("0.6 Tree -> Tree Tree#two\n0.4 Tree -> a", "put spaces"),
        ("lhs,rhs1,rhs2,p\nS,S,S,0.6\nS,a,NA,0.4", "`NA`"),
        ("1 A -> a\n1 B -> a\n1 C -> a\n1 D -> a\n1 T -> A B C D", "only 1 of 5.*uses `T`"),
    ],
)
def test_suspicious_results_get_a_warning(text, says):
    (warning,) = rpp.analyze_source(text).diagnostics
    assert re.search(says, f"{warning.message} {warning.help}")


@pytest.mark.parametrize(
    "words",
    ["Sam", "dog/N", "'S'", "'S", "U.S.", "S.S. NN a b c d e f g h i j k l m n o p q r s t"],
)
def test_these_words_raise_no_doubt(words):
    assert not rpp.analyze_source(f"1 S -> N\n1 N -> {words}").diagnostics


@pytest.mark.parametrize(
    "words, doubted",
    [
        ("a % the last rule", "%"),
        ("a %rarely", "%rarely"),
        ("a % b", None),
        ("%", None),
        ("S+N a b c d e f g h i j k l m n o p q r s t", "S+N"),
    ],
)
def test_one_word_can_raise_a_doubt(words, doubted):
    report = rpp.analyze_source(f"1 S -> N\n1 N -> {words}")
    messages = [each.message for each in report.diagnostics]
    assert messages == [f"`{doubted}` is read as a terminal"] * bool(doubted)


def test_numbered_columns_are_joined_by_their_numbers():
    source = source_from_text("rhs10,lhs,rhs2,rhs1,p\nc,S,b,a,1", "table")
    (right,) = read_grammar(source, None, None).grammar.right
    assert [terminal.word for terminal in right] == ["a", "b", "c"]


@pytest.mark.parametrize(
    "base, logarithm, weight",
    [
        ("e", "-1", "0.36787944117144232"),
        (2, "-3", "0.125"),
        (2, "-30", "9.3132257461547852e-10"),
        ("10", "\u22120.5", "0.31622776601683793"),
        (10, "0", "1"),
        (10, "-Infinity", "0"),
    ],
)
@pytest.mark.parametrize("form", ["S -> 'a' [{}]\n", "{} S a\n", "S -> a {}\n", "S,a,{}\n"])
def test_logarithms_are_rounded_to_17_digits(base, logarithm, weight, form, tmp_path):
    proof = tmp_path / "proof.json"
    report = rpp.analyze_source(form.format(logarithm), log_weights=base, certificate=proof)
    exact = rpp.Interval(Fraction(weight), Fraction(weight))
    assert report.variables["S"] == rpp.verify(proof).variables["S"] == exact


def test_logarithms_have_limits():
    with pytest.raises(rpp.InputError, match="number-too-large"):
        rpp.analyze_source("S -> a -1e9", log_weights="e")
    with pytest.raises(rpp.InputError, match="one of e, 2, 10"):
        rpp.analyze_source("S -> a -1", log_weights=3)


def test_a_certificate_from_before_logarithms_verifies(tmp_path):
    proof = tmp_path / "proof.json"
    rpp.analyze_source("0.6 S S S\n0.4 S a", certificate=proof)
    stored = json.loads(proof.read_text())
    del stored["recipe"]["options"]["log_weights"]
    proof.write_text(json.dumps(stored))
    assert rpp.verify(proof).status == "certified"


def test_check_names_the_dialect(run_rpp, tmp_path):
    (tmp_path / "g.txt").write_text("S -> S S -1\nS -> a -1\n")
    shown = run_rpp("check", "g.txt", "--log-weights", "2").stdout
    assert "`weight-last`" in shown and "2 rules" in shown


@pytest.mark.parametrize("name", WRITERS)
def test_damaged_files_are_read_or_get_a_located_error(name):
    draw = random.Random(name)
    pieces = [*"#|[]'\"\\\n\t ,;:/-0=", "->", "-->", " 0.5 ", "\x1c", ""]
    for _ in range(150):
        text = WRITERS[name](random_rules(draw, [], False))
        for _ in range(draw.randint(1, 3)):
            at = draw.randrange(len(text) + 1)
            text = text[:at] + draw.choice(pieces) + text[at + draw.choice([0, 1, 5, 500]) :]
        try:
            assert read_grammar(source_from_text(text, "damaged"), None, None).grammar.left
        except rpp.InputError as error:
            assert error.diagnostics[0].line, text
