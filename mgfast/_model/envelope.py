"""Which extreme of a block governs its envelope. The block is followed from there."""

import numpy as np
from numpy.typing import NDArray

from .._kernels.physics.envelope import tip_strains
from .._kernels.simd.lanes import WIDTH
from .._support.arrays import Floats, padded
from .control import Samples as Load
from .setup import Setup


def governing_size(setup: Setup, load: float) -> float:
    """A measure of a load by which the largest governs: its tip strain, or just its magnitude."""
    if not setup.strain_governs:
        return abs(load)
    lanes = np.full((1, WIDTH), load)
    tip_strains(setup.packed[None], lanes)
    return lanes.item(0)


def tension_governs(setup: Setup, highest: float, lowest: float) -> bool:
    """Whether the highest of a block's loads governs, and not the lowest. It does on a tie."""
    if not (setup.strain_governs and lowest < 0 < highest):
        return highest >= -lowest
    lanes = np.full((1, WIDTH), highest)
    lanes[0, 1] = lowest
    tip_strains(setup.packed[None], lanes)
    return lanes.item(0) >= lanes.item(1)


def tension_governs_all(setup: Setup, highest: Floats, lowest: Floats) -> NDArray[np.bool_]:
    """`tension_governs` for many blocks."""
    governs, two_sided = highest >= -lowest, (lowest < 0) & (highest > 0)
    if setup.strain_governs and two_sided.any():
        strains = np.array([padded(highest[two_sided]), padded(lowest[two_sided])])
        tip_strains(setup.packed[None], strains.reshape(-1, WIDTH))
        governs[two_sided] = (strains[0] >= strains[1])[: two_sided.sum()]
    return governs


def start_load(setup: Setup, governing: Load, highest: Load, lowest: Load) -> Load:
    """The load at the first tip. A relaxed block is moved to zero mid-range."""
    return governing - 0.5 * (highest + lowest) if setup.options.relaxed else governing


def tension_governs_each(models: Floats, highest: Floats, lowest: Floats) -> NDArray[np.bool_]:
    """`tension_governs` for the samples of a sweep in which strain governs, and their models."""
    strains = np.array([padded(np.maximum(highest, 0)), padded(np.minimum(lowest, 0))])
    tip_strains(models, strains)
    return (strains[0] >= strains[1])[: len(highest)]
