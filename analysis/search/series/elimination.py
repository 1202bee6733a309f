"""Turns y = J y + b, for a sparse non-negative J, into a list of moves that solve it for any b."""

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from typing import Any

Move = tuple[int, int, Any]  # y[target] += factor * y[source], or *= factor if they are the same


def moves_for(rows: list[dict[int, Any]], tick: Callable[[], None]) -> list[Move] | None:
    """None if the spectral radius is not below 1. It uses up the rows, and never subtracts in y.

    The variable that causes the least fill goes first, so a J without cycles causes none.
    """
    users: list[set[int]] = [set() for _ in rows]
    for index, row in enumerate(rows):
        for column in row:
            users[column].add(index)
    queue = [(len(row) * len(users[index]), index) for index, row in enumerate(rows)]
    heapify(queue)
    forwards: list[Move] = []
    backwards: list[Move] = []
    done: set[int] = set()
    while queue:
        fill, pivot = heappop(queue)
        row = rows[pivot]
        if pivot in done or fill != len(row) * len(users[pivot]):
            continue
        tick()
        done.add(pivot)
        if (loop := row.pop(pivot, None)) is not None:
            if not loop < 1:
                return None
            users[pivot].discard(pivot)
            forwards.append((pivot, pivot, 1 / (1 - loop)))
            row = {column: value / (1 - loop) for column, value in row.items()}
        backwards += [(pivot, column, value) for column, value in row.items()]
        for user in users[pivot]:
            factor = rows[user].pop(pivot)
            forwards.append((user, pivot, factor))
            for column, value in row.items():
                rows[user][column] = rows[user].get(column, 0) + factor * value
                users[column].add(user)
        for column in row:
            users[column].discard(pivot)
        for neighbour in (*row, *users[pivot]):
            heappush(queue, (len(rows[neighbour]) * len(users[neighbour]), neighbour))
    return forwards + backwards[::-1]
