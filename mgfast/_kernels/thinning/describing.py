"""The traits of a loop, which tell its stresses apart from those of others in any material."""

from typing import NamedTuple

import numpy as np

from ..counting.memory import BATCH, CURSOR, FLOOR, HEIGHT, STACK_ID, empty_batch, first_new_depth
from ..simd.jit import inline, routine
from ..simd.lanes import WIDTH, Floats, Integers, at_least, at_most, keep_apart
from ..simd.transfer import load, store
from .pool import Traits

# An ideal material is a spring and a slider: its stress follows the load between two limits.
# These are the limits, as shares of the whole range. Any Masing material is a sum of such ones.
_LIMITS = (0.36, 0.2, 0.11, 0.06, 0.03, 0.012)
# Two more sliders have one limit each, of 0. They lag by the way from the extremes so far.
_BELOW_HIGHEST, _ABOVE_LOWEST, SLIDERS = range(len(_LIMITS), len(_LIMITS) + 3)
_UPPER = np.resize([*_LIMITS, 0.0, np.inf], WIDTH)
_LOWER = -np.resize([*_LIMITS, np.inf, 0.0], WIDTH)
# Entries of `Sliders.memory`. FAR is the load that the point at the bottom of the stack came from.
LAST, FAR, STRESSES = range(3)
MEMORY_SIZE = STRESSES + WIDTH


class Sliders(NamedTuple):
    """The extremes of a signal, and the state of the sliders that follow it."""

    low: float
    high: float
    memory: Floats
    states: Floats  # the stress of each slider, by the id of a point


@routine
def follow_sliders(sliders: Sliders, values: Floats, count: int) -> None:
    """Write the states of the batch's points. Spare lanes spill into the next point's."""
    keep_apart()
    memory, inverse = sliders.memory, 1.0 / (sliders.high - sliders.low)
    lower, upper = load(_LOWER, 0), load(_UPPER, 0)
    last, stresses = memory[LAST], load(memory, STRESSES)
    for point in range(count):
        step, last = (values[point] - last) * inverse, values[point]
        stresses = at_least(at_most(stresses + step, upper), lower)
        store(sliders.states, point * SLIDERS, stresses)
    memory[LAST] = last
    store(memory, STRESSES, stresses)


@inline
def _mean_stress(states: Floats, slider: int, first: int, second: int) -> float:
    """Of this slider and the next together."""
    at_first = states[first, slider] + states[first, slider + 1]
    at_second = states[second, slider] + states[second, slider + 1]
    return float(at_first + at_second) * (0.5 / (_LIMITS[slider] + _LIMITS[slider + 1]))


@inline
def traits_of(sliders: Sliders, values: Floats, first: int, second: int, origin: float) -> Traits:
    """Of the loop between the points with these ids, whose first came from the load `origin`."""
    start, end, inverse = values[first], values[second], 1.0 / (sliders.high - sliders.low)
    return Traits(
        size=abs(end - start) * inverse,
        headroom=(sliders.high - max(start, end)) * inverse,
        footroom=(min(start, end) - sliders.low) * inverse,
        approach=(start - origin) * inverse,
        late=_mean_stress(sliders.states, 0, first, second),
        midway=_mean_stress(sliders.states, 2, first, second),
        early=_mean_stress(sliders.states, 4, first, second),
        seen=sliders.states[first, _ABOVE_LOWEST] - sliders.states[first, _BELOW_HIGHEST],
    )


@routine
def carry_states(sliders: Sliders, values: Floats, links: Integers) -> None:
    """Empty the batch, and keep the states of the points that are still open."""
    for depth in range(first_new_depth(links), links[CURSOR, HEIGHT]):
        old, new = links[STACK_ID, FLOOR + depth], links[CURSOR, BATCH] + depth
        for column in range(SLIDERS):
            sliders.states[new, column] = sliders.states[old, column]
    empty_batch(values, links)
