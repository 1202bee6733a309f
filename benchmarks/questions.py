"""Tails, variances and a whole distribution, each against the run of `and_or`."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import EXAMPLES, RPP, duration, fastest

ROUNDS = 3
TREE = """const ratio p = 2//5;
void grow() { reward nodes += 1; if flip(p) { grow(); grow(); } }
{ grow(); }
"""


def table() -> Iterator[str]:
    with TemporaryDirectory() as folder:
        (tree := Path(folder, "tree.rpp")).write_text(TREE)
        quicksort = [str(EXAMPLES / "quicksort.rpp"), "-D", "N=50"]
        critical = [str(tree), "-D", "p=1//2"]
        cases = [
            ("`P(nodes > 1000)`, binary tree", 2, [str(tree), "--ask", "P(nodes > 1000)"]),
            ("`P(nodes > 100000)`, critical tree", 15, [*critical, "--ask", "P(nodes > 100000)"]),
            ("distribution, quicksort of 50", 15, [*quicksort, "--distribution", "comparisons"]),
            ("variance, quicksort of 50", 2, [*quicksort, "--ask", "Var(comparisons)"]),
        ]
        runs = [[str(EXAMPLES / "and_or.rpp")], *(arguments for _, _, arguments in cases)]
        base, *times = fastest([[*RPP, "run-analysis", *each] for each in runs], ROUNDS)
    yield "| Question | Whole process | Against `and_or` | Target |"
    yield "| --- | --- | --- | --- |"
    for (name, target, _), seconds in zip(cases, times, strict=True):
        yield f"| {name} | {duration(seconds)} | {seconds / base:.1f}× | at most {target}× |"


if __name__ == "__main__":
    print(*table(), sep="\n")
