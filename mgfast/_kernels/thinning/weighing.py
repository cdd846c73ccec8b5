"""Weights with which the kept loops of a group stand for all of it.

Whatever the material, damage is a smooth function of a loop's coordinates. So the weights are
those that best keep the sum of a bell-shaped function around each kept loop: kernel quadrature.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..simd.jit import inline, kernel, routine
from ..simd.lanes import WIDTH, Floats, Integers, Lanes, keep_apart, splat, unsigned
from ..simd.transfer import load, store
from .cells import AXES, WEIGHT, Division, spread_of

MOST_NODES = 192  # kept loops of a group that take weight from others. Any more keep their own
_BELL_WIDTH = 2.5  # in standard deviations of the group
_RIDGE = 1e-4  # draws the weights towards those by cells, which hold even if damage is not smooth


class Weighing(NamedTuple):
    """Scratch space. Each row has MOST_NODES numbers."""

    nodes: Integers  # rows of the pool
    free: Integers  # those of the nodes whose weight is not held at its least
    positions: Floats  # a row for each axis
    overlaps: Floats  # a row for each node
    factor: Floats  # likewise
    sums: Floats
    shares: Floats


@inline
def _bells(
    coordinates: NDArray[np.float32], row: int, positions: Floats, first: int, rate: float
) -> Lanes:
    """The bells of WIDTH nodes at one loop: nearly Gaussian, with no call of exp."""
    distance = splat(0.0)
    for axis in range(AXES):
        offset = load(positions, axis * MOST_NODES + first) - np.float64(coordinates[row, axis])
        distance = distance + offset * offset
    bell = 1.0 / (1.0 + distance * (0.125 * rate))
    for _ in range(3):
        bell = bell * bell
    return bell


@routine
def _solve(room: Weighing, count: int) -> None:
    """The shares of the first `count` free nodes, by Cholesky's method."""
    keep_apart()
    factor, free, shares = room.factor, room.free, room.shares
    for row in range(count):
        for first in range(0, count, WIDTH):
            store(factor, row * MOST_NODES + first, splat(0.0))
    # By columns, so that the lanes run along rows and no sum waits for the one before it.
    for column in range(count):
        for row in range(column, count):
            factor[column, row] = room.overlaps[free[column], free[row]]
        for first in range(column - column % WIDTH, count, WIDTH):
            left = load(factor, column * MOST_NODES + first)
            for done in range(column):
                left = left - load(factor, done * MOST_NODES + first) * factor[done, column]
            store(factor, column * MOST_NODES + first, left)
        share = room.sums[free[column]]
        for done in range(column):
            share -= factor[done, column] * shares[done]
        inverse = 1.0 / math.sqrt(factor[column, column])
        for first in range(0, count, WIDTH):
            place = column * MOST_NODES + first
            store(factor, place, load(factor, place) * inverse)
        shares[column] = share * inverse
    for column in range(count - 1, -1, -1):
        for later in range(column + 1, count):
            shares[column] -= factor[column, later] * shares[later]
        shares[column] /= factor[column, column]


@routine
def _share_out(room: Weighing, count: int, total: float, even: Floats, weights: Floats) -> None:
    """Add `total` to the weights of the nodes. One that would get less than nothing is left out."""
    keep_apart()
    for node in range(count):
        room.free[node] = node
        room.overlaps[node, node] += _RIDGE
        room.sums[node] += _RIDGE * even[room.nodes[node]]
    while True:
        _solve(room, count)
        positive, shared = 0, 0.0
        for place in range(count):
            if room.shares[place] > 0.0:
                room.free[positive] = room.free[place]
                positive, shared = positive + 1, shared + room.shares[place]
        if positive == count:
            break
        count = positive
    for place in range(count):
        weights[room.nodes[room.free[place]]] += room.shares[place] * total / shared


@routine
def _weigh_group(
    division: Division, rows: NDArray[np.int32], kept: NDArray[np.bool_], even: Floats,
    room: Weighing, weights: Floats, spare: Floats,
) -> None:  # fmt: skip
    keep_apart()
    coordinates, count, total = division.coordinates, 0, 0.0
    # What each loop has to give away: all of its weight, or as a node all but itself.
    for place in range(len(rows)):
        row = unsigned(rows[place])
        left = weights[row] if kept[row] else 0.0
        if kept[row] and count < MOST_NODES:
            room.nodes[count], left = row, 1.0
            for axis in range(AXES):
                room.positions[axis, count] = coordinates[row, axis]
            count += 1
        spare[place], weights[row] = weights[row] - left, left
        total += spare[place]
    if total == 0.0:
        return
    rate = 0.5 / (_BELL_WIDTH**2 * spread_of(division, rows, WEIGHT) + 1e-12)
    for first in range(0, count, WIDTH):
        sums = splat(0.0)
        for place in range(len(rows)):
            bells = _bells(coordinates, unsigned(rows[place]), room.positions, first, rate)
            sums = sums + bells * spare[place]
        store(room.sums, first, sums)
        for node in range(count):
            bells = _bells(coordinates, unsigned(room.nodes[node]), room.positions, first, rate)
            store(room.overlaps, node * MOST_NODES + first, bells)
    _share_out(room, count, total, even, weights)


@kernel
def weigh(
    division: Division, groups: int, kept: NDArray[np.bool_], even: Floats, room: Weighing,
    weights: Floats, spare: Floats,
) -> None:  # fmt: skip
    """Move the weights of the loops that are not kept to those that are, within each group.

    `even` has for how many others each kept loop would stand by its cell alone.
    """
    for group in range(groups):
        rows = division.order[division.bounds[group] : division.bounds[group + 1]]
        _weigh_group(division, rows, kept, even, room, weights, spare)
