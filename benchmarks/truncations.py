"""Loops with too many states for a whole model, whose rewards a potential bounds."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from timing import EXAMPLES, RPP, duration, fastest

PROGRAMS = {
    "a queue": "int n = 2; while n > 0 { reward cost += n; n += flip(0.45) ? 1 : -1; }",
    "a race of two counters": """
        int won; int lost;
        while won <= lost { reward cost += 1; if flip(0.75) won++; else lost++; }""",
    "two queues in a row": """
        int first = 1; int second;
        while first + second > 0 {
          reward cost += first + second;
          prob { 0.1: first++; 0.4: if first > 0 { first--; second++; } _: if second > 0 second--; }
        }""",
}


def table() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        commands = [[*RPP, "run-analysis", str(EXAMPLES / "and_or.rpp")]]
        for number, body in enumerate(PROGRAMS.values()):
            path = Path(folder, f"loop{number}.rpp")
            path.write_text(f"{{ {body} }}")
            commands.append([*RPP, "run-analysis", str(path), "--reward", "cost"])
        base, *times = fastest(commands, 3)
    yield "| Expected cost of | Time | Times `and_or` |"
    yield "| --- | --- | --- |"
    for name, seconds in zip(PROGRAMS, times, strict=True):
        yield f"| {name} | {duration(seconds)} | {seconds / base:.1f} |"


if __name__ == "__main__":
    print(*table(), sep="\n")
