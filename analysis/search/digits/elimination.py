"""Sparse Gaussian elimination of x = M x + b for a non-negative M, in any type of number."""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from typing import Any, TypeAlias

from gmpy2 import mpq

Rows: TypeAlias = list[dict[int, Any]]
BITS_PER_UNIT_OF_WORK = 256


class TooCostly(Exception):
    """The elimination would take more than the work that was allowed for it."""


class Elimination:
    """Consumes the rows. It gets `stuck` just if the spectral radius of M is at least 1."""

    def __init__(self, rows: Rows, allowance: int) -> None:
        self.rows, self.work = rows, 0
        self.steps: list[tuple[int, Any, list[tuple[int, Any]]]] = []
        self.stuck: int | None = None
        self.users: list[set[int]] = [set() for _ in rows]
        for index, row in enumerate(rows):
            for column in row:
                self.users[column].add(index)
        queue = [(self.fill(index), index) for index in range(len(rows))]
        heapify(queue)
        while queue and self.stuck is None:
            expected, index = heappop(queue)
            if self.fill(index) > expected:
                heappush(queue, (self.fill(index), index))
            else:
                self.eliminate(index)
            if self.work > allowance:
                raise TooCostly

    def fill(self, index: int) -> int:
        return len(self.rows[index]) * len(self.users[index])

    def eliminate(self, index: int) -> None:
        row, users = self.rows[index], self.users
        pivot = 1 - row.pop(index, 0)
        if not pivot > 0:
            self.stuck = index
            return
        users[index].discard(index)
        for column in row:
            row[column] /= pivot
            users[column].discard(index)
        factors = [(user, self.rows[user].pop(index)) for user in users[index]]
        for user, factor in factors:
            target = self.rows[user]
            for column, value in row.items():
                target[column] = target.get(column, 0) + factor * value
                users[column].add(user)
        self.steps.append((index, pivot, factors))
        self.work += (1 + len(factors) * len(row)) * max(map(weight, row.values()), default=1)

    def solve(self, constants: Sequence[Any]) -> list[Any]:
        x = list(constants)
        for index, pivot, factors in self.steps:
            x[index] /= pivot
            for user, factor in factors:
                x[user] += factor * x[index]
        return self.substitute_back(x)

    def growth_vector(self) -> list[Any]:
        """Once stuck: a w with M w >= w. It is zero outside a part of the variables."""
        return self.substitute_back([int(index == self.stuck) for index in range(len(self.rows))])

    def substitute_back(self, x: list[Any]) -> list[Any]:
        for index, _, _ in reversed(self.steps):
            for column, value in self.rows[index].items():
                x[index] += value * x[column]
        return x


def weight(value: Any) -> int:
    """The cost of arithmetic with the value, where that of a short one is 1."""
    if not isinstance(value, mpq):
        return 1
    bits = value.numerator.bit_length() + value.denominator.bit_length()
    return int(1 + bits // BITS_PER_UNIT_OF_WORK)
