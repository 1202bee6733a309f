"""Draws only the remainder of a `uniform` of which nothing else is read, as in `x % 6`."""

from collections import defaultdict
from collections.abc import Mapping
from math import lcm

from gmpy2 import mpq

from ...flow import cfg
from ..groundwork import terms
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from ..groundwork.ranges import UNKNOWN
from ..groundwork.steps import IMPOSSIBLE, assignment, formulas_in
from ..groundwork.terms import Term

FEWEST_PERIODS = 3


def with_residues(flow: Flow) -> Flow | None:
    draft, periods = Draft(flow.graph), periods_of(flow)
    for index, (_, _, pick, _) in enumerate(flow.blocks):
        if not isinstance(pick, cfg.Pick) or not (period := periods.get(pick.target)):
            continue
        state = next((state for step, state in flow.ranges.steps(index) if step is pick), {})
        low, high = state.get(pick.low, UNKNOWN), state.get(pick.high, UNKNOWN)
        count = high.low - low.low + 1 if low.is_single and high.is_single else 0
        if count >= FEWEST_PERIODS * period and low.low >= 0:
            shorten(draft, index, pick, low.low, count, period)
    return draft.finished() if len(draft.blocks) > len(flow.blocks) else None


def shorten(draft: Draft, index: int, pick: cfg.Pick, low: int, count: int, period: int) -> None:
    """The values are some whole periods, and the beginning of one more."""
    procedure, rest = draft.blocks[index].procedure, count % period

    def among_first(values: int) -> int:
        first, last = draft.integer("<from>"), draft.integer("<to>")
        least, most = draft.constant(low), draft.constant(low + values - 1)  # of any length
        bounds = assignment(first, least), assignment(last, most)
        return draft.add(procedure, bounds, pick._replace(low=first, high=last))

    if rest:
        share = terms.formula_of(draft.constant(mpq(count - rest, count)))
        arms = among_first(period), among_first(rest)
        draft.edit(index, terminator=cfg.Draw((share, None), arms, IMPOSSIBLE, pick.span))
    else:
        draft.edit(index, terminator=cfg.Jump(among_first(period)))


def periods_of(flow: Flow) -> Mapping[str, int]:
    """Of each private variable that is read only modulo constants, their least common multiple."""
    periods, whole = defaultdict[str, int](lambda: 1), set(flow.shared)
    for step in flow.steps():
        whole.update(cfg.reads(step) if isinstance(step, cfg.Pick) else ())
        for formula in formulas_in(step):
            parts, others = terms.dissected(terms.term_of(formula), is_residue)
            whole.update(others)
            for part in parts:
                assert isinstance(part, tuple)
                periods[part[1]] = lcm(periods[part[1]], part[2])
    return {variable: period for variable, period in periods.items() if variable not in whole}


def is_residue(term: Term) -> bool:
    match term:
        case (terms.MODULO | terms.REMAINDER, str(), int(modulus)):
            return modulus > 0
    return False
