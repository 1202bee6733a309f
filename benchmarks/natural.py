"""Programs as people first write them, each timed as a whole process against `and_or`."""

import random
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import EXAMPLES, RPP, duration, fastest

ROUNDS = 3

BATTLE = """{
  int[0..12] attackers = 12; int[0..9] defenders = 9;
  while attackers > 0 && defenders > 0 {
    int red[3]; int white[2];
    for (int i = 0; i < 3; i++) if i < attackers red[i] = uniform(1, 6);
    for (int i = 0; i < 2; i++) if i < defenders white[i] = uniform(1, 6);
    int best = max(red[0], red[1], red[2]);
    int second = red[0] + red[1] + red[2] - best - min(red[0], red[1], red[2]);
    int fights = min(attackers, defenders, 2);
    if best > max(white[0], white[1]) defenders--; else attackers--;
    if fights == 2 { if second > min(white[0], white[1]) defenders--; else attackers--; }
  }
  return attackers > 0;
}"""


def network(size: int, window: int, states: int) -> str:
    """A Bayesian network whose nodes have up to three parents among the `window` before them."""
    chance = random.Random(size)

    def table(parents: list[int]) -> str:
        if not parents:
            cuts = [0, *sorted(chance.sample(range(1, 100), states - 1)), 100]
            arms = (f"0.{cuts[k + 1] - cuts[k]:02}: {k}" for k in range(states))
            return f"({' | '.join(arms)})"
        cases = (f"n{parents[0]} == {k} ? {table(parents[1:])} : " for k in range(states - 1))
        return f"({''.join(cases)}{table(parents[1:])})"

    def node(index: int) -> str:
        earlier = range(max(0, index - window), index)
        parents = chance.sample(earlier, min(len(earlier), chance.randint(1, 3)))
        return f"  int n{index} = {table(parents)};\n"

    return f"{{\n{''.join(map(node, range(size)))}  return n{size - 1};\n}}"


# A name, a source, and the options that it is run with.
PROGRAMS = [
    (
        "a counter in a global",
        "int cells; void grow() { cells++; if flip(0.3) { grow(); grow(); } } "
        "{ grow(); return cells; }",
    ),
    (
        "the size of a tree, returned",
        "int size() { return flip(0.56) ? 1 : size() + size() + 1; } { return size(); }",
    ),
    (
        "a sum over a random number of children",
        "int page() { int links = flip(0.35) ? uniform(1, 4) : 0; int seen = 1; "
        "for (int i = 0; i < links; i++) seen += page(); return seen; } { return page(); }",
    ),
    (
        "the comparisons of quicksort on 50 keys",
        "int cost(int keys) { if keys <= 1 return 0; int left = uniform(keys); "
        "return cost(left) + cost(keys - left - 1) + keys - 1; } { return cost(50); }",
    ),
    ("five dice inside a loop", BATTLE),
    (
        "two wide draws beside a counter",
        "{ int misses; while uniform(1, 900) <= uniform(780, 900) misses++; return misses; }",
    ),
    (
        "a draw from 10⁹ values",
        "{ while true { reward guesses += 1; int[1..1000000000] key = uniform(1, 1000000000); "
        "if 500 < key && key < 90000 return; } }",
        *("--reward", "guesses"),
    ),
    (
        "48 coins, of which one is read",
        "{ bool up[48]; for (int i = 0; i < 48; i++) up[i] = flip(0.6); return up[47]; }",
    ),
    (
        "40 coins, counted later",
        "{ bool up[40]; int heads; for (int i = 0; i < 40; i++) up[i] = flip(0.4); "
        "for (int i = 0; i < 40; i++) heads += up[i] ? 1 : 0; return heads; }",
    ),
    (
        "a hidden chain of 60 steps, observed later",
        "{ bool wet[60]; for (int t = 1; t < 60; t++) wet[t] = flip(wet[t - 1] ? 0.7 : 0.2); "
        "for (int t = 0; t < 60; t++) observe flip(wet[t] ? 0.9 : 0.3); return wet[59]; }",
    ),
    ("a network of 27 nodes with 3 values", network(27, 12, 3)),
    ("a network of 70 nodes with 2 values", network(70, 30, 2)),
    (
        "a queue with a reward",
        "{ int jobs = 2; while jobs > 0 { reward wait += jobs; jobs += flip(0.45) ? 1 : -1; } }",
        *("--reward", "wait"),
    ),
    (
        "two counters that only rise",
        "{ int won; int lost; while won < lost + 2 { reward games += 1; "
        "if flip(0.7) won++; else lost++; } }",
        *("--reward", "games"),
    ),
    (
        "30,000 observations",
        "{ bool loaded = flip(0.1); for (int i = 0; i < 15000; i++) { "
        "observe flip(loaded ? 0.3 : 0.25); observe flip(loaded ? 0.25 : 0.3); } return loaded; }",
    ),
    (
        "a counter that overflows",
        "int[0..60] splits; void cell() { if flip(0.55) { splits++; cell(); cell(); } } "
        "{ cell(); return splits; }",
    ),
]


def table() -> Iterator[str]:
    yield "| Program | Time | Against `and_or` |"
    yield "| --- | --- | --- |"
    reference = [*RPP, "run-analysis", str(EXAMPLES / "and_or.rpp")]
    with TemporaryDirectory() as folder:
        path = Path(folder, "natural.rpp")
        for name, source, *options in PROGRAMS:
            path.write_text(source, "utf-8")
            own, base = fastest([[*RPP, "run-analysis", str(path), *options], reference], ROUNDS)
            yield f"| {name} | {duration(own)} | {own / base:.1f}× |"


if __name__ == "__main__":
    for line in table():
        print(line, flush=True)
