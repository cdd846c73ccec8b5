"""Which extreme of a block governs its envelope. The block is followed from there."""

import math

import numpy as np

from .._kernels.physics.envelope import first_tip, to_tip_strains
from .._kernels.simd.lanes import WIDTH
from .._support.arrays import Floats
from .packing import Number
from .setup import Setup


def pull_and_push(
    setup: Setup, highest: Number, lowest: Number, models: Floats | None = None
) -> tuple[Number, Number]:
    """How far a block's extreme loads reach, for one block or for arrays.

    `models` are those of a sweep's samples, in place of the setup's own.
    """
    if not setup.strain_governs:
        return highest, -lowest
    is_array = isinstance(highest, np.ndarray)
    count = len(highest) if is_array else 1
    loads = np.zeros((2, WIDTH * math.ceil(count / WIDTH)))
    loads[0, :count] = highest
    loads[1, :count] = lowest
    to_tip_strains(setup.packed[None] if models is None else models, loads)
    if is_array:
        return loads[0, :count], loads[1, :count]
    return loads.item(0, 0), loads.item(1, 0)


def start_of(
    setup: Setup, kt: Number, highest: Number, lowest: Number, models: Floats | None = None
) -> tuple[Number, Number]:
    """Whether the highest load governs, and the load at the first tip. Loads are without Kt."""
    pull, push = pull_and_push(setup, highest * kt, lowest * kt, models)
    return first_tip(highest, lowest, pull, push, setup.options.relaxed)
