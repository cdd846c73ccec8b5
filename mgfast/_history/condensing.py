"""A pool of many loops as a few, with weights that keep its damage."""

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
_FEW_LOOPS = 3.6  # for each cell. Noise keeps more than this, with the loops that they hang from
_MORE_CELLS = 1.2  # after a trial that fails, beyond what its error calls for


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


def _weights_for(
    pool: Pool, coordinates: NDArray[np.float32], masses: NDArray[np.float32], cells: float
) -> Floats:
    kept = _chosen(pool, *_divided(pool, coordinates, masses, cells))
    nodes = (kept & (pool.weights > 0)).astype(np.float32)
    groups = _divided(pool, coordinates, nodes, np.count_nonzero(nodes) / MOST_NODES)
    weights = pool.weights.copy()
    weigh(*groups, kept, _room_for_weighing(), weights, np.empty(len(weights)))
    return weights


def _levels(pool: Pool) -> int:
    return int(pool.places[:, at.DEPTH].max()) + 2


def _trial_error(pool: Pool, weights: Floats) -> float:
    stack = aligned_empty(_levels(pool), trial.STATE_ROWS, WIDTH)
    count = trial.MATERIALS.shape[1]
    damages = np.empty((2 * trial.CURVES, count))
    for lane in range(0, count, WIDTH):
        trial.try_weights(trial.MATERIALS, lane, pool, weights, stack, damages)
    old, new = np.split(damages, 2)
    errors = np.abs(new - old) / np.maximum(old, 1e-300)
    return float(np.max(errors / trial.HARSHNESS))


def condensed(pool: Pool, rarities: NDArray[np.float32], cells: float, allowed: float) -> Floats:
    """New weights, of which most are 0. Their error on made-up materials is `allowed` at most.

    Where that takes about as many loops as the pool has, they are the old weights.
    """
    coordinates = np.zeros((len(rarities) + 1, COLUMNS), np.float32)
    place(pool, coordinates)
    masses = pool.weights.astype(np.float32) * rarities
    few = _FEW_LOOPS * cells
    cells *= max(float(masses.sum(dtype=np.float64)) / _USUAL_MASS, 1) ** 2
    while 0 < 2 * cells < np.count_nonzero(pool.weights):
        weights = _weights_for(pool, coordinates, masses, cells)
        error = _trial_error(pool, weights)
        if np.count_nonzero(weights) < few:  # a wider margin then costs little
            error *= 2
        if error <= allowed:
            return weights
        cells *= _MORE_CELLS * error / allowed
    return pool.weights
