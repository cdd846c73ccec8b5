"""The nodes of a finite-element model, one after the other, with the lanes across the samples."""

import math

from ..paths.frame import ROWS, second_moments, to_path
from ..paths.reduction import FACTOR, PathSpace, mean_stress, reduce_path
from ..simd.jit import kernel, routine
from ..simd.lanes import WIDTH, Floats, Integers, at_least, splat
from ..simd.transfer import load, store


@routine
def _superpose(unit: Floats, loads: Floats, start: int, count: int, tensor: Floats) -> None:
    """Σ case × load, from sample `start` on. The rows of `loads` have WIDTH of slack."""
    for component in range(ROWS):
        out = tensor[component]
        for first in range(0, count, WIDTH):
            total = splat(0.0)
            for case in range(len(unit)):
                total = total + unit[case, component] * load(loads[case], start + first)
            store(out, first, total)


@routine
def _peak(tensor: Floats, count: int, spare: Floats) -> float:
    """The largest von Mises stress."""
    squares = splat(0.0)
    for first in range(0, count, WIDTH):
        square = splat(0.0)
        for axis in range(3):
            difference = load(tensor[axis], first) - load(tensor[(axis + 1) % 3], first)
            shear = load(tensor[3 + axis], first)
            square = square + 0.5 * difference * difference + 3.0 * shear * shear
        squares = at_least(squares, square)
    store(spare, 0, squares)
    largest = 0.0
    for lane in range(WIDTH):
        largest = max(largest, spare[lane])
    return math.sqrt(largest)


@kernel
def reduce_nodes(
    stress: Floats, loads: Floats, start: int, work: PathSpace, histories: Floats,
    owners: Integers, factors: Floats, peaks: Floats,
) -> int:  # fmt: skip
    """The equivalent histories of the path method, for `stress` shaped (nodes, cases, 6).

    Each history gets a row of `histories`, with its node in `owners` and its F in `factors`. Each
    node gets its largest von Mises stress in `peaks`. Returns the number of histories.
    """
    count, written = histories.shape[1], 0
    for node in range(len(stress)):
        _superpose(stress[node], loads, start, count, work.tensor)
        for component in range(ROWS):  # what the last lanes hold belongs to another event
            for sample in range(count, count + WIDTH):
                work.tensor[component, sample] = 0.0
        peaks[node] = _peak(work.tensor, count, work.spare)
        for found in range(reduce_path(work, count)):
            history, out = work.histories[found], histories[written]
            for sample in range(count):
                out[sample] = history[sample]
            owners[written], factors[written] = node, work.found[found, FACTOR]
            written += 1
    return written


@kernel
def path_levels(
    stress: Floats, loads: Floats, start: int, count: int, work: PathSpace, out: Floats
) -> None:
    """For each node, the mid-range that its equivalent histories have, and its von Mises peak."""
    for node in range(len(stress)):
        _superpose(stress[node], loads, start, count, work.tensor)
        levels = to_path(work.tensor, count, work.spare)
        travel = second_moments(
            work.tensor, count, work.further, work.moments, work.line, work.spare
        )
        out[0, node], out[1, node] = mean_stress(levels, travel), levels.peak
