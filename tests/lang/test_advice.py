"""The help that comes with an error, and the help that must not."""

import pytest
from rpp.lang.loader import load_program
from rpp.lang.source.diagnostics import InputError
from rpp.lang.source.text import Source


def advice(text):
    with pytest.raises(InputError) as caught:
        load_program(Source("a.rpp", text))
    first = caught.value.diagnostics[0]
    return " ".join([first.message, first.help or "", *(note for _, note in first.related)])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{ binomial(3, 0.5); }", "add `import distributions;`"),
        ("{ poisson(2); }", "`truncated_poisson`? It needs `import distributions;`"),
        ("{ sqrt(2); }", "`isqrt`? It needs `import integers;`"),
        ("void binomal() { } { binomials(); }", "did you mean `binomial`"),
        ("void walk() { } { walks(); }", "did you mean `walk`?"),
        ("import integers; { min(0.5, 1); }", "hides the built-in"),
        ("import integers; { reward r += min(1, 2); }", "the built-in `min` is hidden"),
        ("{ return 2^3; }", "`power(2, n)`"),
        ("{ return round(1.5); }", "`floor(x + 0.5)`"),
        ("{ bool b; b |= true; }", "`b = b || ...`"),
        ("{ bool b[2]; b[0] &= true; }", "`a[i] = a[i] && ...`"),
        ("{ ratio x; x //= 2;\n x = 1; }", "`x = x // ...`"),
        ("{ int x; x /= 2; }", "no operator `/=`"),
        ("{ retrun x + 1; }", "did you mean `return`?"),
        ("{ retrun x; }", "did you mean `return`?"),
        ("def f(x) { }", "starts with its result type"),
        ("{ enum E { a } }", "outside all blocks"),
        ("enum E { a = 1 }", "have no numbers"),
        ("enum E { a } { return E.a; }", "without its type"),
        ("{ int a[2][2]; return a[0, 1]; }", "`a[i][j]`"),
        ("const int A[2] = {1, 2};", "square brackets"),
    ],
)
def test_advice(text, expected):
    assert expected in advice(text)


@pytest.mark.parametrize(
    ("text", "applies"),
    [
        ("{ bool b;\n if b // heads\n return; }", True),
        ("{ bool b;\n if b // it is heads\n return;\n if b // or not, then\n return; }", True),
        ("{ ratio p = 1 // n;\n}", False),
        ("{ int n; int k = 1 // n;\n}", False),
        ("{ int n; ratio p = 1 // n + ;\n}", False),
        ("{ ratio p;\n if p < 1 // n {\n return;\n }\n}", False),
        ("{ int n;\n if m < 1 // n\n return; }", False),
    ],
)
def test_comments_are_mentioned_only_where_one_could_be_meant(text, applies):
    assert ("starts a comment" in advice(text)) == applies
