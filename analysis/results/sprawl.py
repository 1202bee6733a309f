"""Finds the draw or the variable that makes a model large, and the rewrite that would help."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import is_dataclass
from typing import NamedTuple

import numpy as np

from ...compiler.automaton.arrays import Automaton
from ...compiler.flow import cfg
from ...compiler.passes.slicing import steering_variables
from ...compiler.problem import Problem
from ...lang.source.text import Span
from ...lang.types import typed

SAMPLED_STATES = 2000
WIDE_DRAW = 100  # values
DRAWN = ("<from>", "<to>", "`uniform(")  # how the names begin of what a draw leaves in a node


class Cause(NamedTuple):
    finding: str
    rewrite: str
    span: Span | None


class Spread(NamedTuple):
    """The values of one variable in a sample of the states."""

    procedure: str
    name: str
    values: set[str]
    span: Span | None

    @property
    def quoted(self) -> str:
        return self.name if self.name.startswith("`") else f"`{self.name}`"

    def __str__(self) -> str:
        where = "" if self.procedure.startswith("<") else f" in {self.procedure}"
        return f"{self.quoted}{where} ({len(self.values):,} values)"


def cause_of_size(automaton: Automaton, problem: Problem) -> Cause | None:
    if not len(automaton.frontier):
        return None
    spreads = sampled(automaton)
    named = [each for each in spreads if each.name[0] != "<" and len(each.values) > 2][:3]
    is_compound = named and any(mark in "".join(named[0].values) for mark in "[/.")
    if not is_compound and (draw := wide_draw(automaton, spreads)):
        return draw
    if not named:
        return None
    finding = f"the states differ most in {', '.join(map(str, named))}"
    return Cause(
        finding, rewrite_for(named, problem), declaration(named[0], problem) or named[0].span
    )


def sampled(automaton: Automaton) -> list[Spread]:
    """The variables, those with the most values first."""
    values: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    spans: dict[tuple[str, str], Span | None] = {}
    count = len(automaton.configurations)
    for node in range(1, count, count // SAMPLED_STATES | 1):
        procedure, span, held = automaton.legend.place(automaton.configurations[node])
        for name, value in with_whole_arrays(held).items():
            values[procedure, name].add(value)
            spans[procedure, name] = span
    spreads = [Spread(*variable, values[variable], spans[variable]) for variable in values]
    return sorted(spreads, key=lambda each: -len(each.values))


def with_whole_arrays(held: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The optimiser may have split an array into cells, which are put together again."""
    values: dict[str, str] = {}
    for name, value in held:
        if name.endswith("]"):
            array = name.partition("[")[0]
            values[array] = f"{values.get(array, '')}[{name} = {value}]"
        else:
            values[name] = value
    return values


def wide_draw(automaton: Automaton, spreads: list[Spread]) -> Cause | None:
    """If wide draws make most of the edges, or are what most of the states differ in."""
    edges = np.bincount(automaton.source[automaton.via == 0], minlength=2)
    edges[0] = 0  # the first steps of activations
    if spreads and spreads[0].name.startswith(DRAWN) and len(spreads[0].values) > WIDE_DRAW:
        span = spreads[0].span
    elif 2 * edges[edges >= WIDE_DRAW].sum() > len(automaton.source):
        span = automaton.legend.place(automaton.configurations[int(edges.argmax())]).span
    else:
        return None
    rewrite = "Draw from fewer values, or draw only what the program asks of the value, with `flip`"
    return Cause("this draw leads to a state for each of its values", rewrite, span)


def rewrite_for(spreads: list[Spread], problem: Problem) -> str:
    first, shown = spreads[0], spreads[0].quoted
    if any(value.startswith("[") for value in first.values):
        return (
            f"Each combination of the cells of {shown} is a state. Keep only what the rest of "
            "the run needs, such as how many cells have each value"
        )
    if any("/" in value or "." in value for value in first.values):
        return f"Each new fraction in {shown} is a state. Round it to an `int`, or use a `reward`"
    if problem.graph and first.name not in steering_names(problem.graph()):
        return (
            f"Nothing depends on {shown} but the result. If it is a sum, add it up with "
            "`reward total += ...;` and ask for `--reward total`, which takes no states"
        )
    if spreads[1:] and 4 * len(spreads[1].values) > len(first.values):
        return (
            f"Each pair of {shown} and {spreads[1].quoted} is a state. If only their difference "
            "or sum matters, keep that in one variable. Else end the runs in which they grow large"
        )
    return (
        f"End the runs in which {shown} grows large, with a narrower range, or cap it. If it "
        "only counts up and down, a recursion can keep it on the stack, which takes no states"
    )


def declaration(spread: Spread, problem: Problem) -> Span | None:
    """That of the variable, if only one of its name is used in its procedure."""
    program = problem.program
    pending: list[object] = [program and program.procedures.get(spread.procedure, program.main)]
    found = set()
    while pending:
        match part := pending.pop():
            case typed.Variable(name, _, span) if name == spread.name:
                found.add(span)
            case tuple() if not isinstance(part, Span):
                pending += part
            case _ if is_dataclass(part) and type(part).__module__ == typed.__name__:
                pending += vars(part).values()
    return found.pop() if len(found) == 1 else None


def steering_names(graph: cfg.Graph) -> set[str]:
    return {graph.names[variable] for variable in steering_variables(graph)}
