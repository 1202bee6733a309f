"""Questions about endless runs, each as a whole process, against a run of and_or."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from timing import EXAMPLES, RPP, duration, fastest

ROUNDS = 3
STACK = """
void visit() { label push; if flip(%s) { visit(); visit(); } label pop; }
{ while true { label root; visit(); } }"""
CRAWLER = """
void crawl() { label fetch; if flip(2//5) { crawl(); crawl(); crawl(); } }
{ while flip(19//20) { label start; crawl(); label finish; } }"""
MODES = """{
  if flip(2//5) while true { label send; label wait; }
  while true label wait;
}"""
LOGGER = """
void flush() { if flip(1//4) { flush(); flush(); } else if flip(1//200) label stall; }
{ if flip(1//3) while true label beat; while true { label beat; flush(); } }"""
LOCK = """
void acquire() { if flip(1//10) while true label spin; }
{ while true { acquire(); label enter; } }"""
SAMPLER = """
int draw() { int n = uniform(1, 8); if n > 5 label miss; observe n <= 5; return n; }
{ if query draw() == 1 label least; if flip(1//7) while true { } }"""
ARBITER = """{
  bool pending;
  while true {
    prob {
      1//4: label first;
      1//4: label second;
      1//4: { label request; pending = true; }
      _: { label third; if pending label grant; pending = false; }
    }
  }
}"""
MACHINES = """{
  ratio wear = flip(1//3) ? 0.2 : 0.05;
  bool up = true;
  while true { reward hours += 1; if !up reward down += 1; up = up ? !flip(wear) : flip(1//2); }
}"""
GROWTH = """
void grow() { reward cells += 1; if flip(2//3) { grow(); grow(); reward merged += 1; } }
{ grow(); }"""
FAIR = "P[(G F first && G F second && G F third) -> G (request -> F grant)]"

# The text of a program or the name of an example, its options, and its questions.
CASES: dict[str, tuple[str, list[str], list[str]]] = {
    "two modes": (MODES, [], ["P[G F send]", "P[wait W send]", "P[G (send -> X wait)]"]),
    "transient stack": (STACK % "2//3", [], ["P[G F root]", "P[X F root]", "P[G F pop]"]),
    "critical stack": (STACK % "1//2", [], ["P[G F root]"]),
    "crawler": (CRAWLER, [], ["P[G (start -> F finish)]", "P[G F fetch]", "P[F return]"]),
    "label inside calls": (LOGGER, [], ["P[F G !stall]", "P[G F beat && G F stall]"]),
    "lock that may hang": (LOCK, [], ["P[G F enter]", "P[F G spin]", "P[X enter]"]),
    "rejected attempts": (SAMPLER, [], ["P[F miss && F least]", "P[F G silent]"]),
    "fair arbiter": (ARBITER, [], [FAIR]),
    "server": ("server", [], ["P[G (request -> F reply)]", "longrun(attempts / ticks)"]),
    "queue of 60": ("queue", ["-D", "CAP=60"], ["longrun(waiting / ticks)", "P[G F empty]"]),
    "two regimes": (MACHINES, [], ["longrun(down / hours)"]),
    "growing stack": (GROWTH, [], ["longrun(merged / cells)"]),
}


def commands(folder: Path) -> Iterator[list[str]]:
    for index, (text, options, questions) in enumerate(CASES.values()):
        path = EXAMPLES / f"{text}.rpp" if text.isidentifier() else folder / f"{index}.rpp"
        if not text.isidentifier():
            path.write_text(text, "utf-8")
        yield [*RPP, "run-analysis", str(path), *options, *(f"--ask={q}" for q in questions)]


def table() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        baseline = [*RPP, "run-analysis", str(EXAMPLES / "and_or.rpp")]
        and_or, *times = fastest([baseline, *commands(Path(folder))], ROUNDS)
    yield "| Endless program | Questions | Time | Against `and_or` |"
    yield "| --- | --- | --- | --- |"
    for (name, (_, _, questions)), seconds in zip(CASES.items(), times, strict=True):
        yield f"| {name} | {len(questions)} | {duration(seconds)} | {seconds / and_or:.2f}× |"


if __name__ == "__main__":
    print("\n".join(table()))
