"""What a search aims at, and the best that it has found."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ....checker.rationals import INF, Interval, Rational
from ...results.findings import Finding
from ..widths import Wide, is_worse, wide_bounds


class Goal(NamedTuple):
    """`wide` names the bounds that are not yet good enough; by default, all wide claims."""

    wide: Callable[[Finding], Mapping[str, Interval]] | None = None
    listen: Callable[[Finding, Wide], None] = lambda *_: None  # is told of each better finding
    has_own_lemmas: bool = False  # `wide` may be content with a model that has no proof


class Standing:
    """Each better finding becomes `best` at once, so that a deadline loses only the next."""

    def __init__(self, goal: Goal, eps: Rational) -> None:
        self.goal, self.eps = goal, eps
        self.best: Finding | None = None
        self.wide: Wide = {}  # of the best finding

    @property
    def finding(self) -> Finding:
        assert self.best
        return self.best

    @property
    def is_truncated(self) -> bool:
        return self.finding.whole.model.unexplored is not None

    def offer(self, finding: Finding) -> None:
        """A larger model can be beyond the solver, and then the smaller one stays."""
        wide = (
            self.goal.wide(finding) if self.goal.wide else wide_bounds(finding.claims(), self.eps)
        )
        if self.best is None or not is_worse(wide, self.wide):
            self.best, self.wide = finding, wide
            self.goal.listen(finding, wide)

    def lacks_a_bound(self) -> bool:
        is_unbounded = any(bounds.upper is INF for bounds in self.wide.values())
        return is_unbounded or self.finding.claims().verdict in ("unknown", "ast")
