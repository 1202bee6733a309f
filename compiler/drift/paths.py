"""What a round can do: its cases, and the paths that chance takes in each."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...checker.rationals import Rational
from .cuts import Cut
from .polynomials import Polynomial
from .regions import Region
from .values import Store, Value


class Arrival(NamedTuple):
    cut: Cut
    values: Mapping[str, Polynomial]  # by their symbols at that cut


class Path(NamedTuple):
    """A round so far. It `arrives` at each recursive procedure that it calls, and at its end."""

    chance: Rational
    calls: tuple[int, ...]
    stores: tuple[Store, ...]  # one more than `calls`
    earned: tuple[tuple[str, Value], ...] = ()
    arrives: tuple[Arrival, ...] = ()
    length: int = 0

    def setting(self, values: Store) -> "Path":
        return self._replace(stores=(*self.stores[:-1], {**self.stores[-1], **values}))

    def earning(self, reward: str, amount: Value) -> "Path":
        return self._replace(earned=(*self.earned, (reward, amount)))


class Case(NamedTuple):
    """One way for a round to go, from the points of a region. The chances add up to 1."""

    region: Region
    paths: tuple[Path, ...]


def joined(groups: Iterable[list[Case]]) -> list[Case]:
    return [case for group in groups for case in group]
