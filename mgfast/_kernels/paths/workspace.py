"""The arrays in which a path is reduced."""

from typing import NamedTuple

import numpy as np

from ..simd.lanes import WIDTH, Floats
from .directions import AXES, DIRECTIONS, PROBES
from .frame import ROWS

BEST_FEW = 4  # directions of a path with corners, for each of the two exponents
MOST_AIMS = 2 * (1 + BEST_FEW)
MOST_HISTORIES = 2 * MOST_AIMS  # each direction may have a mirror image
# The columns of `Workspace.found`. The direction takes AXES of them.
FACTOR, DIAMETER, TRACE_SLOPE, DIRECTION = range(4)
LOW, HIGH, RANGE = range(3)  # kinds of size: for m = 3, for m = 9, and of the largest cycle


class PathSpace(NamedTuple):
    """One thread's arrays. See `new_workspace`."""

    tensor: Floats  # in: rows xx, yy, zz, xy, yz, zx
    further: Floats  # in: a row (start, stop, passes) for each stretch that stands for more passes
    histories: Floats  # out: a row for each equivalent history
    found: Floats  # out: a row of facts for each
    line: Floats
    spare: Floats
    moments: Floats
    axes: Floats
    probed: Floats  # the rows LOW, HIGH and RANGE, with a column for each of PROBES
    sizes: Floats  # the same, for each of DIRECTIONS
    smooth: Floats  # the same, on the ellipsoid through the probes
    form: Floats  # of that ellipsoid
    aims: Floats  # the directions that may govern, in the path's axes
    gains: Floats  # on each history, besides F: about 1, or less for a rival that is fading in
    trial: Floats  # a direction being worked on


def new_workspace(samples: int, further: Floats | None = None) -> PathSpace:
    """Room for histories of up to `samples` samples. It is plain Python, not a kernel.

    Each stretch in `further` must follow a copy of itself. Its passes are −1 or more.
    """
    room = (max(samples // WIDTH, AXES) + 3) * WIDTH
    return PathSpace(
        tensor=np.zeros((ROWS, room)),
        further=np.zeros((0, 3)) if further is None else further,
        histories=np.zeros((MOST_HISTORIES, room)),
        found=np.zeros((MOST_HISTORIES, DIRECTION + AXES)),
        line=np.zeros(room),
        spare=np.zeros(room),
        moments=np.zeros((ROWS + 1, ROWS)),
        axes=np.zeros((AXES, AXES)),
        sizes=np.zeros((3, len(DIRECTIONS))),
        probed=np.zeros((3, len(PROBES))),
        smooth=np.zeros((3, len(DIRECTIONS))),
        form=np.zeros((AXES, AXES)),
        aims=np.zeros((MOST_AIMS, AXES)),
        gains=np.zeros(MOST_AIMS),
        trial=np.zeros(AXES),
    )
