"""Dividing a pool into cells of loops that are alike, and choosing a loop for each."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..simd.jit import kernel, routine
from ..simd.lanes import Floats, Integers, keep_apart, splat, unsigned
from ..simd.transfer import load_singles, store
from .pool import DEPTH, Pool, traits_at

AXES = 7  # columns of `coordinates`, in which like loops lie near each other
# Two more columns: the most that a loop and those it stands for can matter, and how many they are.
MASS, WEIGHT, COLUMNS = range(AXES, AXES + 3)
MEANS, VARIANCES = range(2)  # rows of `moments`
_CANDIDATES = 64  # about the most of a cell that are tried
_NO_SPREAD = 1e-11
# What it costs to keep one more loop, against lying one standard deviation from a cell's centre.
# More would prefer loops with short chains of origins, whose stresses are not typical.
_LOOP_COST = 0.01


class Division(NamedTuple):
    """Each cell is a slice of `order`."""

    coordinates: NDArray[np.float32]  # with a spare row
    order: NDArray[np.int32]  # rows of the pool
    bounds: NDArray[np.int32]  # from 0, the end of each cell
    moments: Floats  # scratch, WIDTH wide


@kernel
def place(pool: Pool, time: float, coordinates: NDArray[np.float32]) -> None:
    """Write the coordinates. The factors that weigh the traits were tuned on synthetic signals.

    Loops of equal traits may still have other stresses, but seldom if they are neighbours. So the
    first and the last lie `time` apart.
    """
    for row in range(len(pool.weights)):
        loop, own = traits_at(pool, row), coordinates[row]
        # Near an extreme of the load, a small step can take a loop out of tension.
        nearness = math.log((loop.headroom + 0.002) / (loop.footroom + 0.002))
        own[0] = 4.5 * math.log(loop.size + 0.03)
        own[1] = 1.1 * nearness + 2.2 * (loop.headroom - loop.footroom)
        own[2] = 1.7 * loop.approach + math.copysign(0.18, loop.approach)
        own[3] = 1.6 * loop.late
        own[4] = 0.7 * loop.midway
        own[5] = 0.8 * loop.early
        own[6] = loop.seen + time * row / len(pool.weights)
        own[WEIGHT] = pool.weights[row]


@routine
def spread_of(division: Division, rows: NDArray[np.int32], column: int) -> float:
    """The total variance of these loops, weighted by a column. `moments` gets that of each axis."""
    keep_apart()
    coordinates, moments = division.coordinates, division.moments
    origin = load_singles(coordinates, rows[0] * COLUMNS)
    whole, offsets, squares = 0.0, splat(0.0), splat(0.0)
    for row in rows:
        offset = load_singles(coordinates, row * COLUMNS) - origin
        weight = np.float64(coordinates[unsigned(row), unsigned(column)])
        weighted = offset * weight
        whole, offsets, squares = whole + weight, offsets + weighted, squares + weighted * offset
    mean = offsets / whole
    store(moments[MEANS], 0, origin + mean)
    store(moments[VARIANCES], 0, squares / whole - mean * mean)
    total = 0.0
    for axis in range(AXES):
        total += moments[VARIANCES, axis]
    return total


@routine
def _halve(
    division: Division, rows: NDArray[np.int32], spare: NDArray[np.int32]
) -> tuple[int, float]:
    """Put first the loops below the mean of the widest axis. Gives their number and their mass."""
    keep_apart()
    coordinates, moments, axis = division.coordinates, division.moments, 0
    for other in range(AXES):
        if moments[VARIANCES, other] > moments[VARIANCES, axis]:
            axis = other
    mean, below, mass = moments[MEANS, axis], 0, 0.0
    for index in range(len(rows)):
        row = rows[index]
        is_below = coordinates[unsigned(row), unsigned(axis)] < mean
        rows[unsigned(below)] = spare[unsigned(index - below)] = row
        below += is_below
        mass += is_below * coordinates[unsigned(row), MASS]
    for index in range(len(rows) - below):
        rows[unsigned(below + index)] = spare[index]
    return below, mass


@kernel
def divide(
    division: Division, mass: float, cell_mass: float, spare: NDArray[np.int32], waiting: Floats
) -> int:
    """Halve loops of this `mass` until each part has `cell_mass`. Returns the number of cells.

    `waiting` gets a row of end and mass for each second half that is still to be divided.
    """
    start, stop = 0, len(division.order)
    cells = halves = 0
    while True:
        rows = division.order[start:stop]
        if (
            mass > cell_mass
            and halves < len(waiting)
            and spread_of(division, rows, MASS) > _NO_SPREAD
        ):
            below, first_mass = _halve(division, rows, spare)
            waiting[halves, 0], waiting[halves, 1] = stop, mass - first_mass
            halves, stop, mass = halves + 1, start + below, first_mass
            continue
        division.bounds[cells + 1], cells = stop, cells + 1
        if not halves:
            return cells
        halves -= 1
        start, stop, mass = stop, int(waiting[halves, 0]), waiting[halves, 1]


@kernel
def find_parents(places: Integers, owners: NDArray[np.int32], parents: NDArray[np.int32]) -> None:
    """The row of the loop to which each loop's origin belongs. `owners` starts at −1 for all."""
    for row in range(len(parents) - 1, -1, -1):
        depth = unsigned(places[row, DEPTH])
        parents[row] = owners[depth]
        owners[depth + unsigned(1)] = owners[depth + unsigned(2)] = row


@kernel
def choose(
    division: Division, cells: Integers, parents: NDArray[np.int32], kept: NDArray[np.bool_]
) -> None:
    """Keep a loop for each of these cells in turn, and all the loops that it hangs from."""
    coordinates, centre = division.coordinates, division.moments[MEANS]
    for cell in cells:
        rows = division.order[division.bounds[cell] : division.bounds[cell + 1]]
        inverse = 1.0 / (spread_of(division, rows, WEIGHT) + _NO_SPREAD)
        least, best = np.inf, -1
        for index in range(0, len(rows), max(len(rows) // _CANDIDATES, 1)):
            cost, loop = 0.0, rows[index]
            for axis in range(AXES):
                cost += (coordinates[unsigned(loop), axis] - centre[axis]) ** 2 * inverse
            while cost < least and loop >= 0 and not kept[loop]:
                cost, loop = cost + _LOOP_COST, parents[loop]
            if cost < least:
                least, best = cost, rows[index]
        while best >= 0 and not kept[best]:
            kept[best], best = True, parents[best]
