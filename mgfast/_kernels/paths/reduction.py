"""The path method: a history of stress tensors becomes a few equivalent uniaxial histories.

docs/theory.md gives the method and its reasons. `reduce_path` has the contract.
"""

import math

from ..simd.jit import inline, kernel, routine
from ..simd.lanes import WIDTH, Floats
from ..simd.transfer import load, store
from .aims import nonproportionality, take_aims
from .directions import AXES, DIRECTIONS, STOPS
from .frame import (
    TRACE,
    Levels,
    Travel,
    break_ties,
    extremes_of,
    into_axes,
    principal_axes,
    second_moments,
    to_path,
)
from .search import copied, largest, project, search
from .workspace import DIAMETER as DIAMETER
from .workspace import DIRECTION as DIRECTION
from .workspace import FACTOR as FACTOR
from .workspace import MOST_HISTORIES as MOST_HISTORIES
from .workspace import RANGE
from .workspace import TRACE_SLOPE as TRACE_SLOPE
from .workspace import PathSpace as PathSpace
from .workspace import new_workspace as new_workspace

# By the number of independent loads: F of a line, a circle and the spheres, with 3 % to spare.
MOST_GAIN = (1.0, 1.0, 1.62, 2.06, 2.43, 2.75)

_SHEAR_LIKE = 0.4  # the trace of a direction below which either sign may be the tensile one


@inline
def mean_stress(levels: Levels, travel: Travel) -> float:
    """Sines' mean: the middle of the trace, which is cut down to the von Mises stress at its peak.

    Cycles that the trace takes no part in may run at a higher one. They then raise the mean.
    """
    mean = 0.5 * (levels.least_trace + levels.greatest_trace)
    if travel.trace_length < travel.length:
        mean += (1.0 - travel.trace_length / travel.length) * max(travel.mean_trace - mean, 0.0)
    peak_trace = max(levels.greatest_trace, -levels.least_trace)
    return mean * levels.peak / peak_trace if peak_trace > levels.peak else mean


@inline
def _trace_slope(moments: Floats, aim: Floats) -> float:
    """How the trace follows the path along a direction: 1 in tension, 0 in shear."""
    together = along = 0.0
    for axis in range(AXES):
        together += aim[axis] * moments[TRACE, axis]
        along += aim[axis] * aim[axis] * moments[axis, axis]
    return together / along if along > 0.0 else 1.0


@routine
def _write(work: PathSpace, count: int, row: int, which: int, gain: float, mean: float) -> int:
    """Write the history along an aim, and near pure shear its mirror. Returns the next row."""
    aim = work.aims[which]
    project(work.tensor, 0, count, aim, AXES, work.line)
    least, greatest = extremes_of(work.line, count, work.spare)
    middle, slope = 0.5 * (least + greatest), _trace_slope(work.moments, aim)
    sign = 1.0 if slope >= 0.0 else -1.0
    mirrored = 1.0 - (slope / _SHEAR_LIKE) * (slope / _SHEAR_LIKE)
    for side in range(2 if mirrored > 0.0 else 1):
        scale = gain * (-sign * mirrored if side else sign)
        for start in range(0, count, WIDTH):
            store(work.histories[row], start, mean + scale * (load(work.line, start) - middle))
        found, way = work.found[row], -sign if side else sign
        found[TRACE_SLOPE] = way * slope
        for k in range(AXES):
            found[DIRECTION + k] = 0.0
            for axis in range(AXES):
                found[DIRECTION + k] += way * aim[axis] * work.axes[axis, k]
        row += 1
    return row


@routine
def reduce_path(work: PathSpace, count: int) -> int:
    """Reduce one point's repeating block of stress tensors. Other kernels may call this.

    Before: work.tensor[:, :count] holds finite xx, yy, zz, xy, yz, zx, with count ≥ 1. For plane
    stress, zz, yz and zx are zero. All six rows are overwritten, so fill them for every call.

    Returns n, from 1 to MOST_HISTORIES; 1 or 2 if the path is straight or rounded.
    work.histories[:n, :count] are equivalent histories, sample for sample, with F and the mean
    already in them. Each goes through the uniaxial chain as it stands, and THE LARGEST DAMAGE
    COUNTS. work.found[i, FACTOR] is F, which is the same for all.

    Bounds, for screening. Let D be at least the largest von Mises stress of a difference of two
    samples, and P at least the largest of a sample. With c independent loads, every history has

        range ≤ MOST_GAIN[min(c, 5)]·D      |mid-range| ≤ min(P, the largest |trace|)

    Proof: a history is mean + g·(u·x − its mid-range), where |u| = 1 and |x| is the von Mises
    stress. The gain |g|, which is about F, is cut at MOST_GAIN of the path's rank, which is at most
    c. The mean lies between the extremes of the trace, and is scaled by P/|trace| if that is under
    1. Further, the rainflow cycles of a history are those of u·x, times g.
    """
    path = work.tensor
    levels = to_path(path, count, work.spare)
    travel = second_moments(path, count, work.further, work.moments, work.line, work.spare)
    break_ties(path, count, work.moments, work.spare)
    principal_axes(work.moments, work.axes)
    # In units of the path's own spread, ninth powers neither overflow nor vanish.
    unit = math.sqrt(work.moments[0, 0]) if work.moments[0, 0] > 0.0 else 0.0
    into_axes(path, count, work.axes, 1.0 / unit if unit else 0.0, work.spare)
    rank, misfit = search(work, count)
    if rank == 1:
        copied(DIRECTIONS, 0, work.aims[0])
        work.gains[0], factor, aims = 1.0, 1.0, 1
        least, greatest = extremes_of(path[0], count, work.spare)
        diameter = greatest - least
    else:
        factor, aims = nonproportionality(work, rank), take_aims(work, count, rank, misfit)
        diameter = work.sizes[RANGE, largest(work.sizes[RANGE], STOPS[rank - 1])]
    rows, mean = 0, mean_stress(levels, travel)
    for k in range(aims):
        gain = min(factor * work.gains[k], MOST_GAIN[rank])
        rows = _write(work, count, rows, k, gain * unit, mean)
    for row in range(rows):
        work.found[row, FACTOR], work.found[row, DIAMETER] = factor, diameter * unit
    return rows


@kernel
def reduce_one(work: PathSpace, count: int) -> int:
    """`reduce_path`, for Python to call."""
    return reduce_path(work, count)
