"""The strengths that a load is checked against. Any number may be an array of samples."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._kernels.physics.point import YIELD_STRAIN
from .._material import Material
from .._material.checks import plastic_points
from .._support.arrays import Floats
from .packing import Number, Numbers


class Strengths(NamedTuple):
    """Magnitudes, which are inf where nothing is known or where the limit does not apply."""

    tensile_strength: Number
    nominal_tension: Number
    nominal_compression: Number


def _measured_yield(table: str, modulus: float, points: Floats) -> float:
    strains, stresses = points.reshape(2, -1)
    stress, plastic = plastic_points(table, strains, stresses, modulus)
    return float(np.exp(np.interp(np.log(YIELD_STRAIN), np.log(plastic), np.log(stress))))


def _cyclic_yield(numbers: Numbers, table: str) -> Number:
    """The stress at 0.2 % plastic strain on a cyclic curve; None if there is no such curve."""
    if f"{table}.K" in numbers:
        return numbers[f"{table}.K"] * YIELD_STRAIN ** numbers[f"{table}.n"]
    if f"{table}.strain" not in numbers:
        return None
    inputs = np.broadcast_arrays(
        numbers["elastic.modulus"], *numbers[f"{table}.strain"], *numbers[f"{table}.stress"]
    )
    cases = np.reshape(inputs, (len(inputs), -1)).T
    return np.reshape(
        [_measured_yield(table, case[0], case[1:]) for case in cases], inputs[0].shape
    )


def strengths_of(numbers: Numbers, is_nominal: bool) -> Strengths:
    """The yield strengths are as stated, or else those of the cyclic curves."""
    compression: Number
    if not is_nominal:
        tension = compression = math.inf
    elif "strength.yield" in numbers:
        tension = numbers["strength.yield"]
        compression = numbers.get("strength.compressive_yield")
    else:
        tension = _cyclic_yield(numbers, "cyclic_curve.tension")
        compression = numbers.get("strength.compressive_yield")
        if compression is None:
            compression = _cyclic_yield(numbers, "cyclic_curve.compression")
    tensile = numbers.get("strength.tensile", math.inf)
    return Strengths(tensile, tension, tension if compression is None else compression)


def move_strengths(keys: Iterable[str], material: Material, is_nominal: bool) -> bool:
    """Whether varying these keys can change one of the `Strengths`."""
    sources = ["strength."]
    if is_nominal and "strength.yield" not in material:
        sources += ["cyclic_curve.", "elastic.modulus"]
    return any(key.startswith(tuple(sources)) for key in keys)
