"""Chooses the variables to treat as counts. Any choice is sound once `Holdings` blames none."""

from collections import defaultdict

from .holding import Holdings
from .steps import Steps, closure
from .sums import addends, as_range_check

NARROW_RANGE = 256  # a part with so few values is better kept in the state


def chosen_counts(steps: Steps) -> Holdings | None:
    """Integers that are added to themselves and all that they go into, less those at fault."""
    flows: defaultdict[str, set[str]] = defaultdict(set)
    for index in steps.reachable:
        for target, value in steps.assignments(index).items():
            for addend in addends(value):
                flows[addend].add(target)
    # Only an integer has such a check, and it goes only into integers.
    checks = (as_range_check(steps[index], steps.graph) for index in steps.reachable)
    integers = {check.variable for check in checks if check}
    allowed = {*flows}.union(*flows.values())

    def onward(variable: str) -> set[str]:
        return flows[variable] & allowed

    while seeds := [v for v in integers & allowed if v in closure(onward(v), onward)]:
        holdings = Holdings(steps, frozenset(closure(seeds, onward)))
        blamed = holdings.misread or holdings.lost or narrow_parts(holdings)
        if not blamed and not holdings.rivals:
            return holdings if holdings.checks else None
        allowed -= blamed or {max(holdings.rivals)}
    return None


def narrow_parts(holdings: Holdings) -> set[str]:
    """The narrowest range limits the whole count, so one small part must not set it."""
    checks = holdings.checks.values()
    widest = max((check.high for check in checks), default=0)
    return {check.variable for check in checks if check.high < min(widest, NARROW_RANGE)}
