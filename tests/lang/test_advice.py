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
        ("{ return 2^3; }", "`pow(x, 2)`"),
        ("{ return round(1.5, 2); }", "`round(100 * x) // 100`"),
        ("{ int n; return round(n / 2); }", "`n // 2`"),
        ("{ return pow(2); }", "takes 2 arguments"),
        ("{ return pow(2, 0.5); }", "`isqrt`"),
        ("{ return pow(2, 1/2); }", "integer division"),
        ("{ return pow(true, 2); }", "expected a number"),
        ("{ return pow(2, true); }", "expected `int`"),
        ("{ int n; return flip(pow(1/2, n)); }", "`1//2`"),
        ("{ int n; ratio p = 1 / pow(2, n); }", "`1 // pow(2, n)`"),
        ("{ int n; return pow(n, -1); }", "make the base a `ratio`"),
        ("{ return pow(0.0, -1); }", "divides by zero"),
        ("{ return pow(3, pow(10, 100)); }", "larger than the limit"),
        ("{ int a[2]; return max(a); }", "name its elements"),
        ("{ bool b; b |= true; }", "`b = b || ...`"),
        ("{ bool b[2]; b[0] &= true; }", "`a[i] = a[i] && ...`"),
        ("{ ratio x; x //= 2;\n x = 1; }", "`x = x // ...`"),
        ("{ ratio x; x /= 2; }", "`x = x // 2`"),
        ("{ int x; x %= 0; }", "divides by zero"),
        ("{ int a, b, a; }", "defined twice"),
        ("{ int a = b, b = 1; }", "unknown name `b`"),
        ("{ if true int a, b; return b; }", "unknown name `b`"),
        ("const int A = 1, B;", "expected `=`"),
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
    ("code", "expected"),
    [
        ("do { n++; } while (n < 5);", "`while true {"),
        ("do n++; while (n < 5);", "`while true {"),
        ("switch (max(n, 1)) { case 0: return; }", "`if x == 1 {"),
        ("if (n > 0) { } elif (n < 0) { }", "`else if`"),
        ("if n > 0:\n n = 1;", "in braces"),
        ("return 1 if n > 0 else 2;", "`condition ? a : b`"),
        ("for (int x : a) n += x;", "`for (int i = 0;"),
        ("for i in range(3) { }", "`for (int i = 0;"),
        ("for (i = 0; i < 3; i++) { }", "`int i = ...`"),
        ("for (;;);", "empty body"),
        ("if true { pass; }", "`{ }`"),
        ("double p = 0.5;", "`ratio`"),
        ("unsigned int m;", "a range"),
        ("final int N = 3;", "`const`"),
        ('String s = "a";', "an enum"),
        ("int[] b = {1, 2, 3};", "`int a[3] = [1, 2, 3];`"),
        ("int[3] b;", "`int a[3] = [1, 2, 3];`"),
        ("int b[3] = new int[3];", "array of zeros"),
        ("int b = 1, int c = 2;", "`int a, b;`"),
        ("return a.length;", "`const int N = 3;`"),
        ("return len(a);", "`const int N = 3;`"),
        ("return Math.max(1, 2);", "`max(a, b)`"),
        ("return Math.random() < 0.5;", "`flip(p)`"),
        ("return rand() % 6;", "`uniform(1, 6)`"),
        ("System.out.println(n);", "`return` the value"),
        ("return (double) n / 2;", "`a // b`"),
        ("return (int) 1.5;", "`floor(x)`"),
        ("return int(1.5);", "`floor(x)`"),
        ("return n ** 2;", "`pow(x, 2)`"),
        ("return 1 << n;", "`pow(2, n)`"),
        ("return n & 1;", "`x % 2`"),
        ("return not true;", "`!`"),
        ("return flip(0.5f);", "no suffix"),
        ("return max(1, 2,);", "the last `,`"),
        ("while n-- > 0 { }", "a statement of its own"),
        ("a[0] = ++n;", "a statement of its own"),
        ("a[0] = n = 0;", "one statement for each"),
        ("n, a = 1, 2;", "one variable"),
    ],
)
def test_a_statement_of_another_language(code, expected):
    assert expected in advice(f"{{ int n, a[3]; {code} }}")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("public static void main(String[] args) { }", "no modifiers"),
        ("static double f() { }", "no modifiers"),
        ("public class A { }", "no classes"),
        ("int main(void) { return 0; }", "write `()`"),
        ("void f(int &x) { }", "no pointers"),
        ("import random\n{ }", "remove this line"),
        ("#define N 3\n{ return N; }", "`const int N = ...;`"),
        # These only look like one.
        ("{ bool pass; return pass\n }", "expected `;`"),
        ("{ int new\n int old; }", "expected `;`"),
        ("void f(int) { }", "expected a name"),
        ("int ratio(int a) { }", "reserved word"),
    ],
)
def test_a_file_of_another_language(text, expected):
    assert expected in advice(text)


def test_a_fault_in_a_shared_type_is_reported_once():
    with pytest.raises(InputError) as caught:
        load_program(Source("a.rpp", "{ int[3..1] a, b, c; }"))
    assert [each.code for each in caught.value.diagnostics] == ["empty-range"]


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
