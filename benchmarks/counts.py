"""Programs that return a count, against the whole run on `and_or`."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import EXAMPLES, RPP, duration, fastest

PROGRAMS = {
    "a global counter": """
        int done;
        void job() { done++; if flip(1//4) { job(); job(); job(); } }
        { job(); return done; }""",
    "the size of a nearly critical tree": """
        int size() { return flip(0.55) ? 1 : size() + size() + 1; }
        { return size(); }""",
    "a sum in a loop, in a recursion": """
        int nodes() {
          int total = 1;
          if flip(0.32) for (int left = uniform(6); left > 0; left--) total += nodes();
          return total;
        }
        { return nodes(); }""",
    "the comparisons of quicksort on 50 keys": """
        int comparisons(int keys) {
          if keys <= 1 return 0;
          int below = uniform(keys);
          return comparisons(below) + comparisons(keys - 1 - below) + keys - 1;
        }
        { return comparisons(50); }""",
}


def table() -> Iterator[str]:
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{index}.rpp") for index in range(len(PROGRAMS))]
        for path, text in zip(paths, PROGRAMS.values(), strict=True):
            path.write_text(text)
        files = [EXAMPLES / "and_or.rpp", *paths]
        base, *times = fastest([[*RPP, "run-analysis", str(file)] for file in files], rounds=3)
    yield "| The distribution of | Time | Times `and_or` |"
    yield "| --- | --- | --- |"
    for name, seconds in zip(PROGRAMS, times, strict=True):
        yield f"| {name} | {duration(seconds)} | {seconds / base:.1f} |"


if __name__ == "__main__":
    print("\n".join(table()))
