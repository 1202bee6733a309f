"""Disjoint sets."""

from collections.abc import Hashable


class Groups:
    def __init__(self) -> None:
        self.parents: dict[Hashable, Hashable] = {}

    def find(self, member: Hashable) -> Hashable:
        """The same for all members of one group."""
        path = []
        while member in self.parents:
            path.append(member)
            member = self.parents[member]
        self.parents.update(dict.fromkeys(path, member))
        return member

    def join(self, one: Hashable, other: Hashable) -> None:
        if (root := self.find(one)) != (joined := self.find(other)):
            self.parents[joined] = root
