"""Prints the figures of docs/internals/performance.md: `make bench [TABLES="storm natural"]`."""

import os
from argparse import ArgumentParser
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

# Each is a module of this folder with a function `table`.
TABLES = {
    "start": "How long does a small program take?",
    "questions": "What does a question cost?",
    "endless": "What does a program that never stops cost?",
    "natural": "Do programs work as people first write them?",
    "truncations": "What does a loop with too many states cost?",
    "storm": "How does rpp compare with Storm?",
    "exploring": "How fast are states explored?",
    "engine": "How does it scale?",
    "inputs": "How long do large equations and grammars take?",
    "rivals": "How does the solver compare with other methods?",
    "kernels": "What do the compiled kernels gain?",
}


def lines_of(name: str) -> list[str]:
    return list(import_module(name).table())


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    chosen = parser.parse_args().tables or TABLES
    if unknown := set(chosen) - set(TABLES):
        parser.error(f"there is no table {unknown.pop()}")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in chosen:
        print(f"## {TABLES[name]}\n", flush=True)
        # A process inherits its parent's peak memory, so each table gets a new parent.
        with ProcessPoolExecutor(1) as process:
            print(*process.submit(lines_of, name).result(), "", sep="\n", flush=True)


if __name__ == "__main__":
    main()
