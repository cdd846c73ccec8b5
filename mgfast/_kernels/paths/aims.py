"""The directions that may govern, and the gain on the history along each.

A rounded path has one for each exponent: the long axis of its ellipsoid. A path with corners may
have several of one size that differ in damage, so its best few all take part. Every direction fades
in before it can govern, and so life does not jump when the lead changes.
"""

import math

from ..simd.jit import inline, routine
from ..simd.lanes import Floats
from .directions import AXES, DIRECTIONS, STOPS
from .search import copied, fading_in, largest, mean_size, sizes_along
from .workspace import BEST_FEW, HIGH, LOW, PathSpace

_NEAR_BEST = 0.04  # of the spread of an ellipsoid's sizes: what is averaged into its long axis
_RIVAL = 0.97  # of the best size: no smaller direction takes part
_ALIKE = 0.1  # the sine of the angle up to which two long axes give one history
_TIE = 1e-9


@inline
def _eased(share: float) -> float:
    """Damage is so steep in the gain that a fade must linger near 1 to be gradual."""
    return 1.0 - (1.0 - share) ** 3


@inline
def _cosine(aim: Floats, table: Floats, index: int) -> float:
    cos = 0.0
    for axis in range(AXES):
        cos += aim[axis] * table[index, axis]
    return cos


@routine
def _normalise(vector: Floats, out: Floats) -> None:
    square = 0.0
    for axis in range(AXES):
        square += vector[axis] * vector[axis]
    for axis in range(AXES):
        out[axis] = vector[axis] / math.sqrt(square)


@routine
def _long_axis(sizes: Floats, stop: int, aim: Floats, total: Floats) -> None:
    """The middle of the best directions of an ellipsoid."""
    best = largest(sizes, stop)
    least = (1.0 - _TIE) * sizes[best]
    for j in range(STOPS[1]):
        least = min(least, sizes[j])
    level = sizes[best] - _NEAR_BEST * (sizes[best] - least)
    copied(DIRECTIONS, best, aim)
    for _ in range(3):
        for axis in range(AXES):
            total[axis] = 0.0
        for j in range(stop):
            if sizes[j] > level:
                weight = (sizes[j] - level) * _cosine(aim, DIRECTIONS, j)
                for axis in range(AXES):
                    total[axis] += weight * DIRECTIONS[j, axis]
        _normalise(total, aim)


@routine
def _draw_together(aims: Floats, trial: Floats) -> None:
    """Draw the second aim to the first if it is near, which mostly saves a history."""
    cos = _cosine(aims[1], aims, 0)
    apart = fading_in(math.sqrt(max(1.0 - cos * cos, 0.0)), _ALIKE)
    for axis in range(AXES):
        trial[axis] = (1.0 - apart) * aims[0, axis] + math.copysign(apart, cos) * aims[1, axis]
    _normalise(trial, aims[1])


@routine
def _admit(work: PathSpace, taken: int, gain: float) -> int:
    """Keep aims[taken], unless an earlier row is the same. Returns how many there are now."""
    for row in range(taken):
        if abs(_cosine(work.aims[taken], work.aims, row)) > 1.0 - _TIE:
            work.gains[row] = max(work.gains[row], gain)
            return taken
    work.gains[taken] = gain
    return taken + 1


@routine
def _next_best(sizes: Floats, stop: int, last: int) -> int:
    """The direction that follows `last` by falling size, and by rising index in a tie."""
    found = -1
    for j in range(stop):
        follows = sizes[j] < sizes[last] or (sizes[j] == sizes[last] and j > last)
        if follows and (found < 0 or sizes[j] > sizes[found]):
            found = j
    return found


@routine
def _admit_best(work: PathSpace, sizes: Floats, stop: int, taken: int, strength: float) -> int:
    """Add the best few directions. They fade out towards the size of the first one left out."""
    best = left_out = largest(sizes, stop)
    for _ in range(BEST_FEW):
        left_out = _next_best(sizes, stop, left_out)
    top = sizes[best]
    level = min(max(sizes[left_out], _RIVAL * top), (1.0 - _TIE) * top)
    for _ in range(BEST_FEW):
        if sizes[best] <= level + 1e-3 * _TIE * top:
            break
        copied(DIRECTIONS, best, work.aims[taken])
        gain = strength * _eased((sizes[best] - level) / (top - level))
        taken, best = _admit(work, taken, gain), _next_best(sizes, stop, best)
    return taken


@inline
def _greatest(work: PathSpace, kind: int, rank: int) -> float:
    return work.sizes[kind, largest(work.sizes[kind], STOPS[rank - 1])]


@routine
def _admit_long_axes(work: PathSpace, count: int, rank: int, strength: float) -> int:
    """Each history is scaled to the greatest size, so a slight error in its aim costs nothing."""
    for kind in (LOW, HIGH):
        _long_axis(work.smooth[kind], STOPS[rank - 1], work.aims[kind], work.trial)
    _draw_together(work.aims, work.trial)
    low, high, _ = sizes_along(work, count, work.aims[LOW], rank)
    if _cosine(work.aims[HIGH], work.aims, LOW) <= 1.0 - _TIE:
        _, high, _ = sizes_along(work, count, work.aims[HIGH], rank)
    work.gains[LOW] = strength * _greatest(work, LOW, rank) / low
    return _admit(work, HIGH, strength * _greatest(work, HIGH, rank) / high)


@routine
def take_aims(work: PathSpace, count: int, rank: int, misfit: float) -> int:
    """Fill `aims` and `gains`, and return their number. `search` gives the misfit."""
    cornered, rounded, taken = fading_in(misfit, 1.0), 1.0 - fading_in(misfit, 2.0), 0
    if rounded:
        taken = _admit_long_axes(work, count, rank, _eased(rounded))
    if cornered:
        for kind in (LOW, HIGH):
            taken = _admit_best(work, work.sizes[kind], STOPS[rank - 1], taken, _eased(cornered))
    return taken


@routine
def nonproportionality(work: PathSpace, rank: int) -> float:
    """F: the mean size over the greatest, for the exponent that makes it larger."""
    factor = 1.0
    for kind in (LOW, HIGH):
        factor = max(factor, mean_size(work, kind, rank) / _greatest(work, kind, rank))
    return factor
