"""A material's curves at given points, through the kernels."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._kernels.drivers.branch import branch_stresses
from .._kernels.drivers.first_loading import curve_stresses
from .._kernels.physics import layout
from .._kernels.physics.damage import damages
from .._material.scatter import Band
from .._support.arrays import Floats, padded
from . import packing
from .damage import no_solution


def _mapped(kernel: Callable[[Floats, Floats], None], model: Floats, values: ArrayLike) -> Floats:
    lanes = padded(np.ravel(values))
    kernel(model, lanes)
    if np.isnan(lanes).any():
        raise no_solution()
    return lanes[: np.size(values)].reshape(np.shape(values))


def strain_model(numbers: packing.Numbers) -> Floats:
    """The packed model for strain control, without a life curve."""
    return packing.in_lanes(packing.stress_rows(numbers, layout.STRAIN))[0]


def stress_on_curve(model: Floats, strain: ArrayLike) -> Floats:
    """The stress on the tensile or compressive cyclic curve, by the sign of the strain."""
    return _mapped(curve_stresses, model, strain)


def stress_on_branch(
    model: Floats,
    start: float | Floats,
    aim: float | Floats,
    strain_range: float,
    travelled: ArrayLike,
) -> Floats:
    """The stress after each strain `travelled`, on the Dallmeier branch between two stresses."""
    tips = float(start), float(aim), float(strain_range)
    return _mapped(
        lambda model, lanes: branch_stresses(model, tips[0], tips[1], tips[2], lanes),
        model,
        travelled,
    )


def damage_on_curve(
    terms: list[tuple[float, float]], parameter: ArrayLike, band: Band | None = None
) -> Floats:
    """1/N on the life curve Σ A·(2N)^b, or on its `band` for a probability."""
    rows = packing.empty_rows(1)
    packing.set_life(rows, terms)
    if band:
        packing.set_band(rows, band)
    return _mapped(damages, packing.in_lanes(rows)[0], parameter)


def parameter_at(
    terms: list[tuple[float, float]], cycles: float | Floats, model: str = ""
) -> Floats:
    """The damage parameter that gives a life, on the curve of `life_terms` for this model."""
    values = [coefficient * (2.0 * cycles) ** exponent for coefficient, exponent in terms]
    if model != "p-ram":
        return np.sum(np.broadcast_arrays(*values), axis=0)
    flattens_at_knee = terms[0][1] < terms[1][1]
    return np.maximum(*values) if flattens_at_knee else np.minimum(*values)
