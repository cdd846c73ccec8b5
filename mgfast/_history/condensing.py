"""A pool of many loops as a few, with weights that keep its damage."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernels.simd.lanes import WIDTH
from .._kernels.thinning import pool as at
from .._kernels.thinning import trial
from .._kernels.thinning.cells import (
    AXES,
    COLUMNS,
    MASS,
    Division,
    choose,
    divide,
    find_parents,
    place,
)
from .._kernels.thinning.pool import Pool
from .._kernels.thinning.weighing import MOST_NODES, Weighing, weigh
from .._support.arrays import Floats, aligned_empty

_MOST_HALVINGS = 200
_USUAL_MASS = 190  # about that of a million reversals of noise. More takes more cells
# Noise keeps a little more, with the loops that they hang from. A signal that keeps fewer may pass
# the trial by luck, and has loops to spare.
_LOOPS_A_CELL = 3.6
_MORE_CELLS = 1.2  # for the next attempt, beyond what the last one's shortfall calls for
_MOST_GROWTH = 2.5
_MOST_ATTEMPTS = 12


class _Care(NamedTuple):
    time: float  # how far apart the first and the last loop lie, for being so
    share: float  # of the tolerance, that the trial may use


# In steady noise the time of a loop tells nothing, and real materials do about as the trial does.
_FOR_NOISE = _Care(time=0.3, share=0.8)
_FOR_OTHERS = _Care(time=1.0, share=0.45)


def _room_for_weighing() -> Weighing:
    return Weighing(
        nodes=np.zeros(MOST_NODES, np.int64),
        free=np.zeros(MOST_NODES, np.int64),
        positions=np.zeros((AXES, MOST_NODES)),
        overlaps=aligned_empty(MOST_NODES, MOST_NODES),
        factor=aligned_empty(MOST_NODES, MOST_NODES),
        sums=np.zeros(MOST_NODES),
        shares=np.zeros(MOST_NODES),
    )


def _divided(
    pool: Pool, coordinates: NDArray[np.float32], masses: NDArray[np.float32], cells: float
) -> tuple[Division, int]:
    """Into cells that each have 1/`cells` of the mass at most, and their number."""
    coordinates[:-1, MASS] = masses
    mass = float(masses.sum(dtype=np.float64))
    order = np.flatnonzero(pool.weights).astype(np.int32)
    bounds, spare = np.zeros((2, len(order) + 1), np.int32)
    division = Division(coordinates, order, bounds, np.empty((2, WIDTH)))
    return division, divide(division, mass, mass / cells, spare, np.empty((_MOST_HALVINGS, 2)))


def _chosen(pool: Pool, division: Division, cells: int) -> NDArray[np.bool_]:
    parents = np.empty(len(pool.weights), np.int32)
    find_parents(pool.places, np.full(_levels(pool) + 1, -1, np.int32), parents)
    # Small loops choose first, since those that they hang from then serve other cells for nothing.
    sizes = pool.traits[division.order[division.bounds[:cells]], at.SIZE]
    kept = pool.weights == 0
    choose(division, np.argsort(sizes, kind="stable"), parents, kept)
    return kept


def _even_shares(pool: Pool, division: Division, cells: int, kept: NDArray[np.bool_]) -> Floats:
    """For how many others each kept loop stands, if those of a cell share its weight evenly."""
    order, bounds = division.order, division.bounds[: cells + 1]
    keepers = np.add.reduceat(kept[order], bounds[:-1], dtype=np.int64)
    each = np.add.reduceat(pool.weights[order], bounds[:-1]) / keepers - 1
    shares = np.zeros(len(kept))
    shares[order[kept[order]]] = np.repeat(each, keepers)
    return shares


def _weights_for(
    pool: Pool, coordinates: NDArray[np.float32], kept: NDArray[np.bool_], even: Floats
) -> Floats:
    nodes = (kept & (pool.weights > 0)).astype(np.float32)
    groups = _divided(pool, coordinates, nodes, np.count_nonzero(nodes) / MOST_NODES)
    weights = pool.weights.copy()
    weigh(*groups, kept, even, _room_for_weighing(), weights, np.empty(len(weights)))
    return weights


def _levels(pool: Pool) -> int:
    return int(pool.places[:, at.DEPTH].max()) + 2


def _trial_error(pool: Pool, weights: Floats) -> float:
    stack = aligned_empty(_levels(pool), trial.STATE_ROWS, WIDTH)
    count = trial.MATERIALS.shape[1]
    damages = np.zeros((2 * trial.CURVES, count))
    for lane in range(0, count, WIDTH):
        trial.try_weights(trial.MATERIALS, lane, pool, weights, stack, damages)
    old, new = np.split(damages, 2)
    errors = np.abs(new - old) / np.maximum(old, 1e-300)
    return float(np.max(errors / trial.HARSHNESS))


def condensed(
    pool: Pool, rarities: NDArray[np.float32], cells: float, tolerance: float, may_be_noise: bool
) -> Floats:
    """New weights, of which most are 0, and which pass a trial on made-up materials.

    Where that takes most of the loops that the pool has, they are the old weights.
    """
    coordinates = np.zeros((len(rarities) + 1, COLUMNS), np.float32)
    masses = pool.weights.astype(np.float32) * rarities
    fewest = _LOOPS_A_CELL * cells
    cells *= max(float(masses.sum(dtype=np.float64)) / _USUAL_MASS, 1) ** 1.5
    loops = np.count_nonzero(pool.weights)
    care = _FOR_NOISE if may_be_noise else _FOR_OTHERS
    for _ in range(_MOST_ATTEMPTS if loops > fewest else 0):
        place(pool, care.time, coordinates)
        division, count = _divided(pool, coordinates, masses, cells)
        kept = _chosen(pool, division, count)
        if 2 * count > loops:
            break
        shortfall = fewest / int(np.count_nonzero(kept))
        if shortfall <= 1:
            even = _even_shares(pool, division, count, kept)
            weights = _weights_for(pool, coordinates, kept, even)
            shortfall = _trial_error(pool, weights) / (care.share * tolerance)
            if shortfall <= 1:
                return weights
        else:
            care = _FOR_OTHERS
        cells *= min(_MORE_CELLS * shortfall, _MOST_GROWTH)
    return pool.weights
