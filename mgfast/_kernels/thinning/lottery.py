"""A first thinning, as the loops stream past: the more there are like it, the fewer stay.

The signal is counted as it comes, and not as a block that repeats. A loop takes part only if it
closes whatever comes before and after the signal. The other points are the residue, and all stay.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..counting.memory import (
    BATCH,
    CLOSED,
    CURSOR,
    DEPTH,
    LOOPS,
    ORIGIN,
    POINTS,
    POSITION,
    count_chunk,
)
from ..simd.jit import inline, kernel, routine
from ..simd.lanes import Floats, Integers, either, keep_apart, unsigned
from . import pool as at
from .census import SIZES, Census, Classes, classes_of, count_in, rarity_of
from .describing import FAR, Sliders, carry_states, follow_sliders, traits_of
from .pool import Pool, Traits, traits_at

STRATA = SIZES * 8 * 5 * 8
_GOES = -1.0
# Knuth's linear congruential generator, of which the low bits are poor.
_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_LOW_BITS = np.uint64(32)


class Lottery(NamedTuple):
    quota: float  # a loop's chance to stay is so many times its rarity
    census: Census
    owed: NDArray[np.float32]  # by stratum: its chances so far, less the loops that it kept
    dice: NDArray[np.uint64]  # the state of the random numbers
    holds: NDArray[np.uint8]  # by depth + 1: whether a loop that stays hangs from that open point


@inline
def _stratum(classes: Classes, depth: int) -> int:
    """A loop takes part only if those inside it have lost, so it must not share their stratum.

    They lie deeper. Depth also tells its direction.
    """
    stresses = (classes.late >> 3) * 2 + (classes.midway >> 4)
    mean_load = min(max(2 + ((classes.headroom - classes.footroom) >> 1), 0), 4)
    return unsigned(((classes.size * 8 + stresses) * 5 + mean_load) * 8 + (depth & 7))


@inline
def _wins(lottery: Lottery, stratum: int, chance: float) -> bool:
    """Chromy's sequential sampling: a stratum keeps one loop each time its chances add up to 1.

    So they lie evenly along the history. Which one is left to chance, or a periodic signal would
    give the same one of its period each time.
    """
    dice, owed = lottery.dice, lottery.owed[stratum]
    dice[0] = dice[0] * _MULTIPLIER + _INCREMENT
    uniform = np.int64(dice[0] >> _LOW_BITS) * 2.0**-32
    wins = uniform * (1.0 - abs(owed)) < chance + min(owed, 0.0)
    lottery.owed[stratum] = owed + chance - wins
    return bool(wins)


@inline
def _drawn(lottery: Lottery, classes: Classes, depth: int, weight: float) -> float:
    """The weight with which a loop stays, or _GOES."""
    holds, first, second = lottery.holds, unsigned(depth + 1), unsigned(depth + 2)
    chance = weight * lottery.quota * rarity_of(lottery.census, classes)
    if holds[first] | holds[second] | (chance >= 1.0) | (weight == 0.0):
        holds[first] = holds[second] = 0
    elif _wins(lottery, _stratum(classes, depth), chance):
        weight = weight / chance
    else:
        return _GOES
    holds[unsigned(depth)] = 1
    return weight


@inline
def _write(
    pool: Pool, row: int, traits: Traits, places: tuple[int, int, int], weight: float
) -> None:
    out = unsigned(row)
    for column in range(at.TRAITS):
        pool.traits[out, column] = traits[column]
    for column in range(at.PLACES):
        pool.places[out, column] = places[column]
    pool.weights[out] = weight


@routine
def _pool_batch(
    lottery: Lottery, sliders: Sliders, values: Floats, links: Integers, pool: Pool, size: int
) -> int:
    keep_apart()
    closed, origins, depths, positions = links[CLOSED], links[ORIGIN], links[DEPTH], links[POSITION]
    batch, far = links[CURSOR, BATCH], sliders.memory[FAR]
    for loop in range(links[CURSOR, LOOPS]):
        second = unsigned(closed[loop])
        first = unsigned(origins[second])
        depth = either(closed[loop] < batch, depths[second], closed[loop] - batch) - 1
        weight = 1.0
        if depth:
            origin = values[unsigned(origins[first])]
        else:  # it lies within the load so far, or else it is a pair of the residue
            if not min(values[first], far) <= values[second] <= max(values[first], far):
                far, weight = values[second], 0.0
            origin = far
        traits = traits_of(sliders, values, first, second, origin)
        classes = classes_of(traits)
        weight = _drawn(lottery, classes, depth, weight)
        if weight != _GOES:
            count_in(lottery.census, classes, weight)
            _write(pool, size, traits, (positions[first], positions[second], depth), weight)
            size += 1
    sliders.memory[FAR] = far
    return size


@kernel
def pool_span(
    samples: Floats, shift: int, final: bool, lottery: Lottery, sliders: Sliders, values: Floats,
    links: Integers, pool: Pool, size: int,
) -> int:  # fmt: skip
    """Add what stays of the next samples' loops to a pool of `size`, and return its new size."""
    index, more = 0, True
    while more:
        index = count_chunk(samples, index, shift, final, True, values, links)
        more = index < len(samples)
        follow_sliders(sliders, values, links[CURSOR, POINTS])
        size = _pool_batch(lottery, sliders, values, links, pool, size)
        carry_states(sliders, values, links)
    return size


@kernel
def draw_again(lottery: Lottery, pool: Pool, size: int) -> int:
    """Thin a pool by the latest rarities, and return its new size. `holds` must be cleared."""
    kept, places = 0, pool.places
    for row in range(size):
        traits, depth = traits_at(pool, row), places[row, at.DEPTH]
        weight = _drawn(lottery, classes_of(traits), depth, pool.weights[row])
        if weight != _GOES:
            _write(
                pool, kept, traits, (places[row, at.FIRST], places[row, at.SECOND], depth), weight
            )
            kept += 1
    return kept
