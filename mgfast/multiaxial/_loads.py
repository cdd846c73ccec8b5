"""Load paths."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, finite_array
from .._support.errors import number, positive, whole_number


def sinusoid(
    axial: float,
    shear: float,
    phase: float = 0.0,
    *,
    axial_mean: float = 0.0,
    shear_mean: float = 0.0,
    points: int = 360,
) -> tuple[Floats, Floats]:
    """One cycle of an axial and a shear sine wave, in strain or in stress.

    Args:
        axial: the amplitude of the axial wave.
        shear: that of the shear wave; for strain, the engineering one.
        phase: the degrees by which shear lags.
        axial_mean: the mean of the axial wave.
        shear_mean: that of the shear wave.
        points: the samples in the cycle.

    Example:
        >>> axial, shear = sinusoid(100, 50, phase=90, points=4)
        >>> axial.round().tolist(), shear.round().tolist()
        ([0.0, 100.0, 0.0, -100.0], [-50.0, 0.0, 50.0, 0.0])
    """
    angle = np.linspace(0, 2 * math.pi, whole_number("points", points, 4, 1e7), endpoint=False)
    return (
        number("axial_mean", axial_mean) + number("axial", axial) * np.sin(angle),
        number("shear_mean", shear_mean)
        + number("shear", shear) * np.sin(angle - math.radians(number("phase", phase))),
    )


def bar_stresses(force: ArrayLike, torque: ArrayLike, diameter: float) -> tuple[Floats, Floats]:
    """The elastic axial and shear stress at the surface of a round bar, in MPa.

    Args:
        force: in N; a number or a history.
        torque: in N·mm.
        diameter: in mm.

    Example:
        >>> [round(stress) for stress in bar_stresses(7854, 9817, diameter=10)]
        [100, 50]
    """
    radius = positive("diameter", diameter) / 2
    area = math.pi * radius**2
    return finite_array("force", force) / area, 2 * finite_array("torque", torque) / (area * radius)
