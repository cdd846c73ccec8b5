"""The arrays that carry the memory stack from one kernel call to the next."""

import numpy as np

from .._kernels.counting import memory
from .._kernels.counting.memory import CURSOR, CURSOR_SIZE, FLOOR, HEIGHT, LINK_ROWS
from .._support.arrays import Floats, Integers

SLACK = 48  # kernels write whole words and vectors, and so beyond the last point
_GROWTH = 32  # pages that are never written cost nothing, but copying does


class Workspace:
    """Room for a batch of up to `points` turning points, and for `open_points` beyond it."""

    __slots__ = ("batch", "links", "values")

    def __init__(self, points: int, open_points: int = 0) -> None:
        self.batch = points + SLACK
        self._allocate(self.batch + open_points + SLACK)
        self.restart()

    def restart(self) -> None:
        self.links[CURSOR, :CURSOR_SIZE] = 0
        self.links[CURSOR, memory.BATCH] = self.batch

    def _allocate(self, capacity: int) -> None:
        self.values: Floats = np.empty(capacity)
        self.links: Integers = np.empty((LINK_ROWS, capacity), np.int64)

    def cursor(self, entry: int) -> int:
        return self.links.item(CURSOR, entry)

    def loop_ends(self) -> tuple[Integers, Integers]:
        """The positions of the first and the second point of each loop in the batch."""
        positions = self.links[memory.POSITION]
        seconds = self.links[memory.CLOSED, : self.cursor(memory.LOOPS)]
        return positions[self.links[memory.ORIGIN, seconds]], positions[seconds]

    def reserve(self, points: int, most: int | None = None) -> None:
        """Make room in case the next points all stay open, as in a ring-down.

        The batch must be empty. No more than `most` points will ever be open.
        """
        height = self.cursor(HEIGHT)
        if self.batch + height + points + SLACK > len(self.values):
            ahead = 2 * height if most is None else max(min(_GROWTH * height, most), height)
            self._grow(self.batch + ahead + points + SLACK, height)

    def _grow(self, capacity: int, height: int) -> None:
        values, links = self.values, self.links
        self._allocate(capacity)
        by_id = slice(self.batch, self.batch + height + 1)
        by_depth = slice(FLOOR + height)
        self.values[by_id] = values[by_id]
        self.values[memory.SCRATCH :] = values[memory.SCRATCH :]
        for row in (memory.POSITION, memory.ORIGIN):
            self.links[row, by_id] = links[row, by_id]
        for row in (memory.STACK_ID, memory.STACK_KEY):
            self.links[row, by_depth] = links[row, by_depth]
        self.links[CURSOR, :CURSOR_SIZE] = links[CURSOR, :CURSOR_SIZE]


def counting_space(samples: int) -> Workspace:
    """For kernels that empty the batch after each chunk, in calls of up to `samples`."""
    return Workspace(min(samples, memory.CHUNK), samples)
