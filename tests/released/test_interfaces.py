"""What was released may grow, and never shrink.

`interfaces.txt` has one fact per line. At a release, write it anew by running this file.
"""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import rpp

RELEASED = Path(__file__).with_name("interfaces.txt")
PROGRAM = """const ratio p = 0.25;
int f() { reward work += 1; if flip(p) return f() * f(); return 1; }
{ int d = uniform(3); observe d < 2; return f() / d; }
"""
FILES = {"a.rpp": PROGRAM, "b.pps": "x = 0.5*x + 1\n", "twice.rpp": "{ int a; int a; }"}
RUNS = [
    "run-analysis a.rpp --reward work --require past --certificate proof.json",
    "run-analysis b.pps",
    "verify proof.json",
    "explain a.rpp",
    "check twice.rpp",
    "simulate a.rpp --reward work --runs 200 --seed 1",
    "sweep a.rpp -D p=0.25,0.75 --reward work --jobs 1",
]


def printed(folder, *arguments):
    command = [sys.executable, "-m", "rpp", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8").stdout


def parameters(name, function):
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{name} takes {each.name} at {position}"
        else:
            yield f"{name} takes {each.name} as {each.kind.description}"
        if each.default is not each.empty:
            yield f"{name} can do without {each.name}"
    needed = [p for p in inspect.signature(function).parameters.values() if p.default is p.empty]
    yield f"{name} needs only ({', '.join(p.name for p in needed)})"


def python_api():
    for name in rpp.__all__:
        thing = getattr(rpp, name)
        if name == "Options":
            yield from (f"rpp.Options has {option}" for option in thing.__annotations__)
            continue
        yield from parameters(f"rpp.{name}", thing)
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        members = {*dir(thing), *(field.name for field in fields)} if inspect.isclass(thing) else ()
        for member in set(members) - set(dir(Exception)):
            if not member.startswith("_") or member in ("_repr_html_", "__contains__"):
                yield f"rpp.{name} has {member}"


def command_line(folder):
    for command in re.findall(r"^ {2,4}([a-z][a-z-]+)\s{2,}\S", printed(folder, "--help"), re.M):
        yield f"rpp {command}"
        for line in re.findall(r"^  (-\S+(?: \S+)*)", printed(folder, command, "--help"), re.M):
            yield from (f"rpp {command} {flag}" for flag in re.findall(r"(?<!\S)--?[\w-]+", line))


def keys_in(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            if key != "seconds":  # which stages there are is no promise
                yield from keys_in(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from keys_in(item, f"{path}[]")


def interfaces():
    with TemporaryDirectory() as folder:
        for name, text in FILES.items():
            Path(folder, name).write_text(text)
        facts = {*python_api(), *command_line(folder)}
        for run in map(str.split, RUNS):
            facts |= set(
                keys_in(json.loads(printed(folder, *run, "--json")), f"json of {run[0]}: ")
            )
        return facts


def test_all_that_was_released_is_still_there():
    released = set(RELEASED.read_text().splitlines())
    assert len(released) > 400
    assert sorted(released - interfaces()) == []


if __name__ == "__main__":
    RELEASED.write_text("".join(f"{fact}\n" for fact in sorted(interfaces())))
