"""The LALR tables of `grammar.lark`.

Importing lark and analysing the grammar take longer than a whole small analysis, so the tables
are cached as plain data and lark is imported only to build them.
"""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ..source.cache import cached

END = "$END"

_GRAMMAR = Path(__file__).with_name("grammar.lark")
_TABLE_FORMAT = b"1"


class Rule(NamedTuple):
    origin: str
    kept: list[bool]  # for each symbol of the right side, whether it gives children
    kind: str | None  # None for a rule whose children go to its parent
    yields_to_only_child: bool


class Tables(NamedTuple):
    """An action n >= 0 goes to state n, and an action ~n reduces by rule n."""

    actions: list[dict[str, int]]
    rules: list[Rule]
    start_states: dict[str, int]
    literals: list[str]
    patterns: dict[str, str]

    def accepts(self, states: Sequence[int], *kinds: str) -> bool:
        """Whether tokens of these kinds can come next. The stack `states` is left as it is."""
        height, pushed = len(states), list[int]()
        for kind in kinds:
            while True:
                action = self.actions[pushed[-1] if pushed else states[height - 1]].get(kind)
                if action is None:
                    return False
                if action >= 0:
                    pushed.append(action)
                    break
                rule = self.rules[~action]
                if rule.kind in self.start_states:
                    return True
                remaining = len(pushed) - len(rule.kept)
                height += min(remaining, 0)
                del pushed[max(remaining, 0) :]
                below = pushed[-1] if pushed else states[height - 1]
                pushed.append(self.actions[below][rule.origin])
        return True


@cache
def parse_tables() -> Tables:
    grammar = _GRAMMAR.read_bytes()
    stored = cached("parser", _TABLE_FORMAT + grammar, lambda: _build(grammar.decode()))
    actions, rules, *rest = json.loads(stored)
    return Tables(actions, [Rule(*rule) for rule in rules], *rest)


def _build(grammar: str) -> bytes:
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    lark = Lark(grammar, parser="lalr", lexer="basic", start=["program", "entry"])
    table = lark.parse_interactive("", start="program").parser_state.parse_conf.parse_table
    literals = {t.name: t.pattern.value for t in lark.terminals if t.pattern.type == "str"}
    patterns = {t.name: t.pattern.value for t in lark.terminals if t.pattern.type == "re"}
    numbers = {rule: number for number, rule in enumerate(lark.rules)}
    actions = [
        {
            # Rules are marked, since some are named after a keyword.
            literals.get(symbol, symbol if symbol.isupper() else f"<{symbol}>"): (
                target if action is Shift else ~numbers[target]
            )
            for symbol, (action, target) in table.states[state].items()
        }
        for state in range(len(table.states))
    ]
    rules = [_describe(rule) for rule in lark.rules]
    tables = Tables(actions, rules, table.start_states, list(literals.values()), patterns)
    return json.dumps(tables).encode()


def _describe(rule: Any) -> Rule:
    name = str(rule.origin.name)
    kept = [
        rule.options.keep_all_tokens or not (symbol.is_term and symbol.filter_out)
        for symbol in rule.expansion
    ]
    kind = None if name.startswith("_") else str(rule.alias or name)
    return Rule(f"<{name}>", kept, kind, rule.options.expand1 and not rule.alias)
