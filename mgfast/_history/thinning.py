"""A long signal as a few thousand weighted loops, which do the same damage within a tolerance.

Taking out a loop, with all that lies inside it, changes no other loop. So the loops that stay, with
those that they hang from and the residue, are a signal in which each has its true stresses.
"""

from typing import NamedTuple

import numpy as np

from .._kernels.thinning import pool as at
from .._support.arrays import Floats, Integers
from .._support.errors import number
from .condensing import condensed
from .history import History
from .pooling import Pooler

LEAST_TOLERANCE = 1e-4
GREATEST_TOLERANCE = 0.2

# The sizes for a tolerance of 1 %.
_QUOTA = 1100.0
_CELLS = 2900.0
_POOL_ROWS = 500_000  # at 64 bytes each
_ON_THE_WAY = 3.0  # how much finer a pool is condensed when more is to come


class Thinned(NamedTuple):
    positions: Integers  # of the turning points that stay
    weights: Floats  # of each


def checked_tolerance(tolerance: float | None) -> float | None:
    if tolerance is None:
        return None
    hint = "It is a fraction: 0.01 is 1 %. For exact lives, leave it out."
    return number("tolerance", tolerance, LEAST_TOLERANCE, GREATEST_TOLERANCE, hint=hint)


def _effort(tolerance: float) -> float:
    """Errors of chance fall only as the root of the loops that are kept."""
    tighter = 0.01 / tolerance
    return tighter**2 if tighter > 1 else tighter


def _condense(pooler: Pooler, tolerance: float, finer: float = 1.0) -> None:
    pool = pooler.whole_pool()
    cells = finer * _CELLS * _effort(tolerance) ** 0.75
    rarities = pooler.rarities(pool)
    pooler.reweigh(condensed(pool, rarities, cells, tolerance / finer, pooler.may_be_noise()))


def thinned(signal: History, tolerance: float) -> Thinned:
    """For one segment that is not constant. It may stand anywhere in a longer history."""
    rows = _POOL_ROWS
    pooler = Pooler(signal, _QUOTA * _effort(tolerance), min(rows, signal.length))
    *spans, last = signal.in_order()
    for span in spans:
        pooler.add(span, is_last=False)
        if pooler.size > rows:
            pooler.draw_again()
            if pooler.size > 0.85 * rows:
                _condense(pooler, tolerance, _ON_THE_WAY)
                rows = max(rows, 2 * pooler.size)
    pooler.add(last, is_last=True)
    pooler.draw_again()
    _condense(pooler, tolerance)

    _, places, weights = pooler.whole_pool()
    # A loop's first tip carries its weight: the second may pair with another where loads tie.
    tips = np.concatenate([places[:, at.FIRST], places[:, at.SECOND]])
    positions, which = np.unique(tips, return_index=True)
    return Thinned(positions, np.append(np.maximum(weights, 1), np.ones(len(weights)))[which])
