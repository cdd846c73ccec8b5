"""A path's size in every direction, and the mean of those sizes.

A few directions are counted first. Only if their sizes fit no ellipsoid are all the others. A lone
flat cycle that is no ellipse so gets the perimeter of its hull to 0.12 %.
"""

import math

from ..simd.jit import inline, routine
from ..simd.lanes import WIDTH, Floats
from ..simd.transfer import load, store
from .directions import (
    AXES,
    DIRECTIONS,
    FLAT_WEIGHTS,
    NEARNESS,
    PROBE_STARTS,
    PROBES,
    STOPS,
    WEIGHTS,
)
from .frame import extremes_of
from .sizes import sums_of
from .workspace import HIGH, LOW, RANGE, PathSpace

_STRAIGHT = 1e-7  # of the path's spread: less than this across it is round-off
_THIN = 0.02  # of the size: from here on, a third or later axis counts
_LOW_MISFIT, _HIGH_MISFIT = 0.02, 0.06  # of the size: from here on, an ellipsoid will not do
_ROUND_MISFIT = 0.01
_HULL_MISFIT = 5e-4  # a lone cycle has no sampling noise, so any more than this is a corner
_FURTHER_CYCLES = 0.05  # of the range: what they add to the size before a cycle is no longer lone


@inline
def fading_in(value: float, start: float) -> float:
    """0 up to `start` and 1 from twice that, so that no choice makes life jump."""
    return min(max(value / start - 1.0, 0.0), 1.0)


@routine
def project(path: Floats, first: int, stop: int, direction: Floats, rank: int, out: Floats) -> None:
    for start in range(first, stop, WIDTH):
        total = direction[0] * load(path[0], start)
        for axis in range(1, rank):
            total = total + direction[axis] * load(path[axis], start)
        store(out, start - first, total)


@routine
def sizes_along(
    work: PathSpace, count: int, direction: Floats, rank: int
) -> tuple[float, float, float]:
    """The sizes for m = 3 and m = 9, and the range. Each further pass adds its own cycles."""
    cubes = ninths = largest = 0.0
    first, stop, passes = 0, count, 1.0
    for row in range(-1, len(work.further)):
        if row >= 0:
            stretch = work.further[row]
            first, stop, passes = int(stretch[0]), int(stretch[1]), stretch[2]
        project(work.tensor, first, stop, direction, rank, work.line)
        own_cubes, own_ninths, widest = sums_of(work.line, stop - first, work.spare)
        cubes, ninths = cubes + passes * own_cubes, ninths + passes * own_ninths
        largest = max(largest, widest)
    return cubes ** (1 / 3), ninths ** (1 / 9), largest


@inline
def copied(table: Floats, index: int, out: Floats) -> Floats:
    """A row of a table. As it stands it is read-only, which would compile its users twice."""
    for axis in range(AXES):
        out[axis] = table[index, axis]
    return out


@routine
def _probe(work: PathSpace, count: int, first: int, stop: int, rank: int) -> None:
    probed = work.probed
    for j in range(first, stop):
        sizes = sizes_along(work, count, copied(PROBES, j, work.trial), rank)
        probed[LOW, j], probed[HIGH, j], probed[RANGE, j] = sizes


@routine
def largest(sizes: Floats, stop: int) -> int:
    best = 0
    for j in range(stop):
        if sizes[j] > sizes[best]:
            best = j
    return best


@routine
def _thickness(probed: Floats, axis: int) -> float:
    """How much an axis counts, by its size beside the largest in the plane of the first two."""
    return fading_in(probed[PROBE_STARTS[axis]] / probed[largest(probed, PROBE_STARTS[2])], _THIN)


@routine
def _probed_rank(work: PathSpace, count: int) -> int:
    """How many axes the path fills. Their probes are counted."""
    reach = 1
    for axis in range(1, AXES):
        least, greatest = extremes_of(work.tensor[axis], count, work.spare)
        if greatest - least > _STRAIGHT:
            reach = axis + 1
    if reach == 1:
        return 1
    _probe(work, count, 0, PROBE_STARTS[2], 2)
    for axis in range(reach - 1, 1, -1):
        _probe(work, count, PROBE_STARTS[axis], PROBE_STARTS[axis] + 1, axis + 1)
        if _thickness(work.probed[LOW], axis) or _thickness(work.probed[HIGH], axis):
            _probe(work, count, PROBE_STARTS[2], PROBE_STARTS[axis], axis)
            _probe(work, count, PROBE_STARTS[axis] + 1, PROBE_STARTS[axis + 1], axis + 1)
            return axis + 1
    return 2


@routine
def _on_ellipsoid(form: Floats, table: Floats, index: int, rank: int) -> float:
    square = 0.0
    for i in range(rank):
        for k in range(i + 1):
            square += form[i, k] * table[index, i] * table[index, k]
    return math.sqrt(max(square, 0.0))


@routine
def _infer(work: PathSpace, kind: int, rank: int, tolerance: float) -> float:
    """Fill one row of `smooth` and `sizes` from the probes. Returns their misfit, in tolerances.

    An elliptic path has sizes whose square is a quadratic form, and so has Gaussian noise. A nearly
    round ellipsoid must fit better, since its long axis swings at the slightest change.
    """
    probed, form, misses = work.probed[kind], work.form, work.spare
    for axis in range(rank):
        own = PROBE_STARTS[axis]
        form[axis, axis] = probed[own] * probed[own]
        for other in range(axis):
            plus, minus = probed[own + 1 + 2 * other], probed[own + 2 + 2 * other]
            form[axis, other] = plus * plus - minus * minus
    misfit = 0.0
    for axis in range(rank):
        counts = 1.0 if axis < 2 else _thickness(probed, axis)
        for j in range(PROBE_STARTS[axis], PROBE_STARTS[axis + 1]):
            misses[j] = probed[j] - _on_ellipsoid(form, PROBES, j, rank)
            misfit = max(misfit, counts * abs(misses[j]))
    for j in range(STOPS[rank - 1]):
        size = work.smooth[kind, j] = _on_ellipsoid(form, DIRECTIONS, j, rank)
        for probe in range(PROBE_STARTS[rank]):
            size += NEARNESS[j, probe] * misses[probe]
        work.sizes[kind, j] = size
    ovality = math.hypot(form[0, 0] - form[1, 1], form[1, 0]) / (form[0, 0] + form[1, 1])
    tolerance = min(max(ovality, _ROUND_MISFIT), tolerance)
    return misfit / (tolerance * probed[largest(probed, PROBE_STARTS[2])])


@inline
def _loneness(probed: Floats) -> float:
    """1 if one cycle makes up the path's size, and 0 if there are many."""
    size = probed[LOW, largest(probed[LOW], PROBE_STARTS[2])]
    span = probed[RANGE, largest(probed[RANGE], PROBE_STARTS[2])]
    return 1.0 - fading_in(size / span - 1.0, _FURTHER_CYCLES)


@routine
def search(work: PathSpace, count: int) -> tuple[int, float]:
    """Fill `sizes` and `smooth`, unless the path is straight.

    Returns how many axes it fills, and its misfit: above 1, it has corners that no ellipsoid has.
    """
    rank = _probed_rank(work, count)
    if rank == 1:
        return 1, 0.0
    hull_misfit = _infer(work, RANGE, rank, _HULL_MISFIT)
    misfit = max(_infer(work, LOW, rank, _LOW_MISFIT), _infer(work, HIGH, rank, _HIGH_MISFIT))
    share = max(fading_in(misfit, 1.0), _loneness(work.probed) * fading_in(hull_misfit, 1.0))
    for j in range(STOPS[rank - 1] if share else 0):
        counted = sizes_along(work, count, copied(DIRECTIONS, j, work.trial), rank)
        for kind in range(len(counted)):
            work.sizes[kind, j] += share * (counted[kind] - work.sizes[kind, j])
    return rank, misfit


@routine
def mean_size(work: PathSpace, kind: int, rank: int) -> float:
    """The mean size over all directions, over that of a straight path of size 1."""
    sizes = work.sizes[kind]
    size = sizes[0]
    for axis in range(1, rank):
        mean = mean_if_flat = 0.0
        for j in range(STOPS[axis]):
            mean += WEIGHTS[axis, j] * sizes[j]
            mean_if_flat += FLAT_WEIGHTS[axis, j] * sizes[j]
        share = 1.0 if axis < 2 else _thickness(work.probed[kind], axis)
        size *= 1.0 + share * (mean / mean_if_flat - 1.0)
    return size
