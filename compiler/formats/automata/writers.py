"""Writes an automaton as rules, which rpp reads again, or as a graph for Graphviz."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from ....checker.rationals import UNIT, Rational
from ....checker.system import ONE
from ....lang.types.text import value_text
from ...automaton.arrays import START, Automaton
from ...automaton.machine import Place
from ...automaton.naming import Naming
from ...flow.cfg import MAIN, RESULT

RUNNING = "run"
HEADER = f"""\
# A probabilistic pushdown automaton: STATE SYMBOL -> PROBABILITY : NEXT-STATE PUSHED-SYMBOLS
# The state is `{RUNNING}`, except while a call ends: then it is the outcome, with the result and
# the globals that the call may have changed. A stack symbol is a call that begins, or a
# procedure and a line; either comes with the variables that are still needed.
"""


class Names:
    """Names without spaces, the same for two nodes only if they behave the same."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton, self.exits = automaton, set(automaton.exits.tolist())
        # Elsewhere one configuration can go on in two ways, as where only one copy was explored.
        self.shares_nodes = automaton.traits.has_procedures and not automaton.frontier
        self.given: dict[Hashable, str] = {}
        self.uses = Counter([RUNNING])

    def unique(self, key: Hashable, text: str) -> str:
        if key not in self.given:
            text = re.sub(r"^(?=#|->$|:$|start$|reward$)", "_", "".join(text.split()))
            self.uses[text] += 1
            self.given[key] = (
                text if self.uses[text] == 1 else self.unique((key,), f"{text}'{self.uses[text]}")
            )
        return self.given[key]

    def entry(self, entry: int) -> str:
        place = self.automaton.legend.place(self.automaton.entries[entry])
        call = (
            f"{procedure(place)}({held(place)})"
            if self.automaton.traits.has_procedures
            else place.procedure.replace(" ", ".")
        )
        return self.unique(("entry", entry), call)

    def node(self, node: int) -> str:
        """A stack symbol, or for an exit a control state."""
        automaton = self.automaton
        if node in self.exits:
            return self.exit(node)
        configuration = automaton.configurations[node]
        place = automaton.legend.place(configuration)
        text = f"{procedure(place)}@{place.span.line if place.span else ''}"
        text += f"({held(place)})" if place.values else ""
        return self.unique(("node", configuration if self.shares_nodes else node), text)

    def exit(self, node: int) -> str:
        kind, value, span = result = self.automaton.result(node)
        if kind != "return":
            return self.unique(result, f"{kind}@{span.line}:{span.column}" if span else kind)
        if not self.automaton.traits.has_procedures:
            return self.unique(result, str(value or "end"))
        place = self.automaton.legend.place(self.automaton.configurations[node])
        text = f"return({held(place)})" if place.values else "return"
        return self.unique(("exit", text), text)


def procedure(place: Place) -> str:
    return "main" if place.procedure == MAIN else place.procedure.replace(" ", ".")


def held(place: Place) -> str:
    return ",".join(value if name == RESULT else f"{name}={value}" for name, value in place.values)


def edges(automaton: Automaton) -> Iterator[tuple[int, int, int, Rational]]:
    ends = (automaton.source.tolist(), automaton.via.tolist(), automaton.target.tolist())
    return zip(*ends, automaton.probability, strict=True)


def ppda_lines(automaton: Automaton) -> Iterator[str]:
    names = Names(automaton)
    owners: dict[str, tuple[int, int]] = {}  # of the nodes that share a head, the first speaks
    rules: defaultdict[str, dict[str, Rational]] = defaultdict(dict)
    for call, callee in zip(automaton.calls.tolist(), automaton.callees.tolist(), strict=True):
        symbol = names.node(call)
        rules[f"{RUNNING} {symbol}"] = {f"{RUNNING} {names.entry(callee)} {symbol}": UNIT}
    for source, via, target, probability in edges(automaton):
        symbol = (
            names.entry(int(automaton.entry_of[target])) if source == ONE else names.node(source)
        )
        head = f"{RUNNING if via == ONE else names.node(via)} {symbol}"
        if owners.setdefault(head, (source, via)) == (source, via):
            following = (
                names.node(target) if target in names.exits else f"{RUNNING} {names.node(target)}"
            )
            rules[head][following] = rules[head].get(following, 0) + probability
    yield from HEADER.splitlines()
    yield f"start {RUNNING} {names.entry(START)}"
    for head, successors in sorted(rules.items(), key=lambda rule: rule[0].split()[::-1]):
        for following, probability in successors.items():
            yield f"{head} -> {value_text(probability).replace('/', '//')} : {following}"


def dot_lines(automaton: Automaton, naming: Naming) -> Iterator[str]:
    """A box per entry. Solid arrows are steps and resumptions, and dashed ones are calls."""
    names, members = Names(automaton), defaultdict(list)
    for node, entry in enumerate(automaton.entry_of.tolist()):
        members[entry].append(node)
    yield "digraph ppda {"
    yield "  node [shape=box, style=rounded];"
    for entry in range(len(automaton.entries)):
        yield f"  subgraph cluster_{entry} {{"
        yield f"    label={quoted(naming.call(entry))}; e{entry} [shape=point];"
        for node in members[entry]:
            shape = ", peripheries=2" if node in names.exits else ""
            yield f"    n{node} [label={quoted(names.node(node))}{shape}];"
        yield "  }"
    for source, via, target, probability in edges(automaton):
        tail = f"e{automaton.entry_of[target]}" if source == ONE else f"n{source}"
        label = names.node(via) if via != ONE else "" if probability == 1 else str(probability)
        yield f"  {tail} -> n{target} [label={quoted(label)}];"
    for call, callee in zip(automaton.calls.tolist(), automaton.callees.tolist(), strict=True):
        yield f"  n{call} -> e{callee} [style=dashed, constraint=false];"
    yield "}"


def quoted(text: str) -> str:
    return json.dumps(text.replace("&", "&amp;"), ensure_ascii=False)
