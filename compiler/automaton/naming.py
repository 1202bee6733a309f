"""Entries, exits and nodes of an automaton in source terms."""

from collections import defaultdict
from functools import cached_property

from ...lang.source.literals import abbreviate
from ...lang.source.text import Span
from ...lang.types.text import value_text
from ..flow.cfg import MAIN
from .arrays import Automaton
from .machine import Place


class Naming:
    def __init__(self, automaton: Automaton, main_file: str) -> None:
        self.automaton, self.main_file = automaton, main_file

    @cached_property
    def exits(self) -> defaultdict[int, list[int]]:
        """Per entry."""
        found, automaton = defaultdict(list), self.automaton
        entries = automaton.entry_of[automaton.exits].tolist()
        for exit, entry in zip(automaton.exits.tolist(), entries, strict=True):
            found[entry].append(exit)
        return found

    @cached_property
    def exit_set(self) -> set[int]:
        return set(self.automaton.exits.tolist())

    def entry_place(self, entry: int) -> Place:
        return self.automaton.legend.place(self.automaton.entries[entry])

    def node_span(self, node: int) -> Span | None:
        return self.automaton.legend.place(self.automaton.configurations[node]).span

    def call(self, entry: int) -> str:
        """`walk(n = 3)`, with the arguments and globals that make a difference."""
        procedure, _, values = self.entry_place(entry)
        if procedure == MAIN:
            return "the main block"
        if not self.automaton.traits.has_procedures:
            return procedure
        return f"{procedure}({assignments(values)})"

    def result(self, exit: int) -> str:
        """`returns true`, `fails on line 3`, `is rejected`."""
        kind, value, span = self.automaton.result(exit)
        if kind == "error":
            return f"fails on {self.where(span)}"
        if kind != "return":
            return f"is {kind}" if kind in ("rejected", "unexplored") else f"ends as {kind}"
        if not self.automaton.traits.has_procedures:
            return "ends" if value is None else f"ends in {value}"
        return "returns" if value is None else f"returns {abbreviate(value_text(value))}"

    def result_with_globals(self, exit: int) -> str:
        if exit >= len(self.automaton.configurations) or not self.automaton.traits.has_procedures:
            return self.result(exit)
        changed = assignments(
            self.automaton.legend.place(self.automaton.configurations[exit]).values
        )
        return self.result(exit) + (f" with {changed}" if changed else "")

    def meaning(self, node: int) -> str:
        """What the node's variable of the return system stands for."""
        entry = int(self.automaton.entry_of[node])
        if node in self.exit_set:
            return f"the probability that {self.call(entry)} {self.result_with_globals(node)}"
        place = self.automaton.legend.place(self.automaton.configurations[node])
        held = assignments(place.values)
        visits = f"how often {self.call(entry)} comes to {self.where(place.span)}"
        return f"{visits} with {held}" if held else visits

    def where(self, span: Span | None) -> str:
        if span is None:
            return "no line"
        file = "" if span.source.name == self.main_file else f" of {span.source.name}"
        return f"line {span.line}{file}"


def assignments(values: tuple[tuple[str, str], ...]) -> str:
    return ", ".join(f"{name} = {abbreviate(value)}" for name, value in values if name[0] != "<")
