"""Averaging the elements of a user's own finite-element run."""

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import voice
from .._doubts.methods import FewElements
from .._support.arrays import equal_vectors, finite_array, finite_vector
from .._support.errors import InputError, flag, number, positive
from ._geometry import centre_offset, checked_angle

_ENOUGH_ELEMENTS = 50


def average_elements(
    volume: ArrayLike,
    energy: ArrayLike,
    position: ArrayLike,
    *,
    tip: ArrayLike,
    inward: ArrayLike,
    critical_radius: float,
    radius: float = 0.0,
    angle: float = 0.0,
    density: bool = False,
) -> float:
    """The mean energy density, in MJ/m³, of the elements whose centres lie in the control volume.

    Args:
        volume: of each element, in mm³.
        energy: the strain energy of each element, in N·mm.
        position: of the centres in mm, shaped (elements, 2), in the plane across the notch root.
        tip: the two coordinates of the notch tip.
        inward: the direction from the tip into the material.
        critical_radius: how far the control volume reaches beyond the tip, in mm.
        radius: of the notch root in mm; 0 for a sharp notch.
        angle: the whole opening of the notch, in degrees.
        density: `energy` is the energy density, in MJ/m³.

    Example:
        >>> import mgfast as mg
        >>> centres = [(depth / 100, 0) for depth in range(100)]
        >>> mg.notch_energy.average_elements(
        ...     [2] * 100, [1] * 100, centres, tip=(0, 0), inward=(1, 0), critical_radius=0.6
        ... )
        0.5
    """
    volume, energy = equal_vectors(volume=volume, energy=energy)
    centres = finite_array("position", position)
    tip = finite_vector("tip", tip)
    inward = finite_vector("inward", inward)
    if centres.shape != (len(volume), 2) or len(tip) != 2 or len(inward) != 2 or not inward.any():
        raise InputError(
            f"position must have shape ({len(volume)}, 2), and tip and inward two coordinates "
            "each. Of a 3-D model, give the two across the notch root."
        )
    if (bad := (volume <= 0) | (energy < 0)).any():
        raise InputError(
            f"The element at index {int(bad.argmax())} has no volume or a negative energy. Export "
            "elastic strain energy."
        )
    offset = centre_offset(number("radius", radius, 0), checked_angle(angle))
    critical_radius = positive("critical_radius", critical_radius)
    beyond = np.hypot(*(centres - tip + offset * inward / np.hypot(*inward)).T) - offset
    inside = beyond <= critical_radius
    if not inside.any():
        raise InputError(
            "The control volume lies outside the material: its nearest element needs a radius of "
            f"{beyond.min(initial=np.inf):.4g} mm, not {critical_radius:g}. Check the tip, the "
            "direction and the unit."
        )
    if inside.sum() < _ENOUGH_ELEMENTS:
        voice([FewElements(int(inside.sum()))])
    total = energy * volume if flag("density", density) else energy
    return float(total[inside].sum() / volume[inside].sum())
