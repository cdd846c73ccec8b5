"""Checking the histories that a user gives."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import voice
from .._doubts.reach import Bounds, Reached, TinyStress
from .._kernels.physics import layout
from .._material import Material
from .._model.control import STRAIN_LIMIT, load_limit, overload
from .._support.arrays import Floats, equal_vectors, scaled
from .._support.errors import InputError

TUBE_CHANNELS = ("axial_strain", "shear_strain", "axial_stress", "shear_stress")


def shear_modulus(material: Material) -> float:
    return float(material["elastic.modulus"] / (2 + 2 * material["elastic.poisson"]))


def check_unit(name: str, values: Floats, modulus: float = 0.0) -> float:
    """Refuse a load too large to be in the unit that its name asks for. Returns its peak."""
    rule = layout.STRAIN if "strain" in name else layout.STRESS
    peak = float(np.abs(values).max(initial=0))
    if peak > load_limit(rule, modulus):
        raise InputError(f"{name}: {overload(rule, peak, modulus)}")
    return peak


def scaled_channels(given: Mapping[str, ArrayLike | None], scale: float) -> dict[str, ArrayLike]:
    """One that is None is left out."""
    return {
        name: scaled(name, values, scale) for name, values in given.items() if values is not None
    }


def tube_channels(material: Material, **channels: ArrayLike | None) -> dict[str, Floats]:
    """Histories of one length, in the right units. One that is None is left out."""
    given = {name: values for name, values in channels.items() if values is not None}
    checked = dict(zip(given, equal_vectors(**given), strict=True))
    if not any(map(len, checked.values())):
        raise InputError(
            "There is no load. Give an axial or a shear history with at least one value."
        )
    for name, values in checked.items():
        check_unit(name, values, material["elastic.modulus"])
    return checked


def checked_channels(material: Material, **channels: ArrayLike | None) -> dict[str, Floats]:
    """`tube_channels`, with a warning for stresses so small that they may be strains."""
    checked = tube_channels(material, **channels)
    peak = max(np.abs(values).max() for values in checked.values())
    if 0 < peak < STRAIN_LIMIT and all("stress" in name for name in checked):
        voice([TinyStress(Bounds(), Reached(highest=peak))])
    return checked
