"""From three strain gauges to the strain of the surface."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import voice
from .._doubts.methods import CloseGauges
from .._support.arrays import Floats, equal_vectors, finite_vector
from .._support.errors import InputError
from ._channels import check_unit

_PARALLEL = 5.0  # degrees
_MOST_GAIN = 10.0  # from a gauge's error to the strain; it is 4 for 0°, 45°, 90°


def _checked_angles(angles: ArrayLike) -> Floats:
    degrees = finite_vector("angles", angles)
    if len(degrees) != 3:
        raise InputError(f"angles has {len(degrees)} values. Give one for each of the 3 gauges.")
    for first, second in combinations(degrees, 2):
        if abs((first - second + 90) % 180 - 90) < _PARALLEL:
            raise InputError(
                f"The gauges at {first:g}° and {second:g}° are parallel, or within {_PARALLEL:g}° "
                "of it, so the three do not settle the strain. Give three different directions "
                "in degrees, such as (0, 45, 90)."
            )
    return degrees


def rosette(
    a: ArrayLike, b: ArrayLike, c: ArrayLike, angles: Sequence[float] | Floats = (0, 45, 90)
) -> Floats:
    """The strain of a surface from the three gauges of a rosette, as `life` takes it.

    Args:
        a: the strain history of the first gauge, as a fraction.
        b: that of the second gauge.
        c: that of the third gauge.
        angles: the direction of each gauge, in degrees anticlockwise from the x axis.

    Returns:
        An array (samples, 3) of xx, yy and the engineering shear strain xy.

    Example:
        >>> rosette([0.001], [0.0017], [0.0004], angles=(0, 45, 90)).round(6).tolist()
        [[0.001, 0.0004, 0.002]]
    """
    gauges = equal_vectors(a=a, b=b, c=c)
    for name, values in zip("abc", gauges, strict=True):
        check_unit(f"The strain of gauge {name}", values)
    radians = np.radians(_checked_angles(angles))
    cos, sin = np.cos(radians), np.sin(radians)
    from_gauges = np.linalg.inv(np.column_stack([cos * cos, sin * sin, sin * cos]))
    if (gain := np.abs(from_gauges).sum(axis=1).max()) > _MOST_GAIN:
        voice([CloseGauges(float(gain))])
    return np.column_stack(gauges) @ from_gauges.T
