"""A signal of any length as a pool of weighted loops, read one span at a time."""

import numpy as np
from numpy.typing import NDArray

from .._kernels.counting import memory
from .._kernels.thinning import describing
from .._kernels.thinning import pool as at
from .._kernels.thinning.census import (
    CLASSES_AN_OCTAVE,
    LEVELS,
    LOAD_VIEWS,
    SIZES,
    VIEWS,
    Census,
    rarities_of,
)
from .._kernels.thinning.describing import Sliders
from .._kernels.thinning.lottery import STRATA, Lottery, draw_again, pool_span
from .._kernels.thinning.pool import Pool
from .._support.arrays import Floats, Integers
from .history import SPAN, History, Span
from .workspace import counting_space

_MOST_UNRATED_SPANS = 32
_LEAST_KINDS = 60  # or a signal with few kinds of loop would leave too few to choose from
_KINDS_OF_NOISE = 6
_MEDIAN_OF_NOISE = 0.14  # range, over the largest


def _empty_pool(rows: int) -> Pool:
    return Pool(
        traits=np.empty((rows, at.TRAITS), np.float32),
        places=np.empty((rows, at.PLACES), np.int64),
        weights=np.empty(rows),
    )


def _copy_rows(source: Pool, rows: Integers, target: Pool) -> None:
    target.traits[: len(rows)] = source.traits[rows]
    target.places[: len(rows)] = source.places[rows]
    target.weights[: len(rows)] = source.weights[rows]


def _new_lottery(quota: float) -> Lottery:
    entries = VIEWS * SIZES * LEVELS
    return Lottery(
        quota=quota,
        census=Census(counts=np.zeros(entries), rarities=np.ones(entries, np.float32)),
        owed=np.zeros(STRATA, np.float32),
        dice=np.zeros(1, np.uint64),
        holds=np.zeros(0, np.uint8),
    )


def _common_kinds(as_large: Floats) -> float:
    """For how many kinds the commonest loops count, given how many reach each class of size.

    Where most loops are small, others set their stresses, and those then differ widely.
    """
    median = 2 ** (-np.searchsorted(as_large, as_large[-1] / 2) / CLASSES_AN_OCTAVE)
    return float(np.clip(_KINDS_OF_NOISE * (_MEDIAN_OF_NOISE / median) ** 4, _KINDS_OF_NOISE, 200))


def _rate(census: Census, least_kinds: float = _LEAST_KINDS) -> None:
    """One over the number of loops that are as large, and as far in tension or further.

    Common loops are made out rarer, so that in all they add up to `least_kinds` or more.
    """
    as_large = census.counts.reshape(VIEWS, SIZES, LEVELS).cumsum(axis=1)
    rivals = as_large.cumsum(axis=2)
    by_size = rivals[0, :, -1]
    most = by_size[-1] / max(_common_kinds(by_size), least_kinds)
    stresses = slice(LOAD_VIEWS, None)  # these serve both signs of the load
    from_above = as_large[stresses, :, ::-1].cumsum(axis=2)[:, :, ::-1]
    rivals[stresses] = np.minimum(rivals[stresses], from_above)
    census.rarities[:] = 1 / np.maximum(np.minimum(rivals.ravel(), most), 1)


class Pooler:
    """Keeps about `quota` loops for each that could do all of the damage."""

    def __init__(self, history: History, quota: float, rows: int) -> None:
        self.size = 0
        self._spans = 0
        self._rated_at = 0
        self._pool = _empty_pool(rows + 2 * SPAN)
        self._space = counting_space(SPAN)
        self._lottery = _new_lottery(quota)
        remembered = np.zeros(describing.MEMORY_SIZE)
        remembered[[describing.LAST, describing.FAR]] = history.steps[0][0][0]
        no_states = np.empty((0, describing.SLIDERS))
        self._sliders = Sliders(history.low, history.high, remembered, no_states)

    def _make_room(self) -> None:
        """For one more span, and then for the open points."""
        space = self._space
        space.reserve(SPAN)
        if more := len(space.values) - len(self._lottery.holds):
            states = np.pad(self._sliders.states, ((0, more), (0, 0)))
            self._sliders = self._sliders._replace(states=states)
            self._lottery = self._lottery._replace(holds=np.pad(self._lottery.holds, (0, more)))
        rows = self.size + (space.cursor(memory.HEIGHT) + SPAN) // 2 + 2
        if rows > len(self._pool.weights):
            smaller, self._pool = self._pool, _empty_pool(2 * rows)
            _copy_rows(smaller, np.arange(self.size), self._pool)

    def add(self, span: Span, is_last: bool) -> None:
        self._make_room()
        self.size = pool_span(
            span.read(), span.start, is_last, self._lottery, self._sliders,
            self._space.values, self._space.links, self._pool, self.size,
        )  # fmt: skip
        self._spans += 1
        if self._spans > min(1.1 * self._rated_at, self._rated_at + _MOST_UNRATED_SPANS):
            self._rated_at = self._spans
            _rate(self._lottery.census)

    def draw_again(self) -> None:
        """Loops that came early were kept as rarer than they have turned out to be."""
        _rate(self._lottery.census)
        self._lottery.holds[:] = 0
        self.size = draw_again(self._lottery, self._pool, self.size)

    def whole_pool(self) -> Pool:
        """A view of the loops, followed by the open points as pairs of the residue."""
        space, sliders = self._space, self._sliders
        ids = slice(space.batch, space.batch + space.cursor(memory.HEIGHT))
        loads = (space.values[ids] - sliders.low) / (sliders.high - sliders.low)
        first = np.arange(0, len(loads), 2)[::-1]
        second = np.minimum(first + 1, len(loads) - 1)
        origin = np.where(first, first - 1, second)
        whole = Pool._make(array[: self.size + len(first)] for array in self._pool)
        traits, places, weights = (array[self.size :] for array in whole)
        traits[:] = weights[:] = 0
        traits[:, at.SIZE] = np.abs(loads[second] - loads[first])
        traits[:, at.HEADROOM] = 1 - np.maximum(loads[first], loads[second])
        traits[:, at.FOOTROOM] = np.minimum(loads[first], loads[second])
        traits[:, at.APPROACH] = loads[first] - loads[origin]
        places[:, at.FIRST] = space.links[memory.POSITION, ids][first]
        places[:, at.SECOND] = space.links[memory.POSITION, ids][second]
        places[:, at.DEPTH] = first
        return whole

    def rarities(self, pool: Pool) -> NDArray[np.float32]:
        found = np.empty(len(pool.weights), np.float32)
        counts, floored = self._lottery.census
        census = Census(counts, np.empty_like(floored))
        _rate(census, least_kinds=1)
        rarities_of(census, pool, found)
        return found

    def may_be_noise(self) -> bool:
        """Whether the common loops are about as large as in steady noise."""
        by_size = self._lottery.census.counts.reshape(VIEWS, SIZES, LEVELS)[0].sum(axis=1)
        return _common_kinds(by_size.cumsum()) < 2.5 * _KINDS_OF_NOISE

    def reweigh(self, weights: Floats) -> None:
        """Give the loops new weights. One that loses all of its weight goes."""
        weights = weights[: self.size]
        (rows,) = np.nonzero((weights > 0) | (self._pool.weights[: self.size] == 0))
        self._pool.weights[: self.size] = weights
        self.size = len(rows)
        _copy_rows(self._pool, rows, self._pool)
