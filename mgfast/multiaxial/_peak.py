"""The largest von Mises load of a history, taken as a first loading."""

import math
from typing import NamedTuple

import numpy as np

from .._life.analyze import analysis_of
from .._life.result import Analysis
from .._material import Material
from .._model.options import Options
from .._support.arrays import Floats
from ._reduction import matrix, von_mises
from ._state import LoadState, secant_poisson


class NotchRoot(NamedTuple):
    """Principal values at the root of a notch, at the sample of largest von Mises stress.

    The first is along the elastic stress of largest magnitude, and the third is normal to the
    surface. They hold for a first loading, on the cyclic curve.
    """

    sample: int
    stress: Floats  # MPa
    strain: Floats


class Peak(NamedTuple):
    sample: int
    load: float  # von Mises, with the sign of the first principal value
    principal: Floats  # elastic, by falling magnitude


def peak_of(state: LoadState) -> Peak:
    sizes = von_mises(state.tensors)
    sample = int(sizes.argmax())
    tensor = matrix({name: values[sample] for name, values in state.tensors.items()})
    values = np.linalg.eigvalsh(tensor).astype(float)
    # In pure shear the tensile one comes first, whatever the round-off.
    principal = values[np.argsort(-np.abs(values) - 1e-9 * values)]
    return Peak(sample, math.copysign(sizes[sample], principal[0]), principal)


def first_loading(peak: Peak, state: LoadState, material: Material, model: str) -> Analysis:
    return analysis_of([peak.load], material, state.control, Options(model))


def notch_root(peak: Peak, loading: Analysis) -> NotchRoot:
    """Hoffmann and Seeger's relations: the ratio of the surface strains stays the elastic one."""
    if not peak.load:
        return NotchRoot(peak.sample, np.zeros(3), np.zeros(3))
    (first, second, _), elastic = peak.principal, loading.material["elastic.poisson"]
    stress, strain = float(loading.stress[0]), float(loading.strain[0])
    poisson = secant_poisson(loading.material, stress, strain)
    strain_ratio = (second - elastic * first) / (first - elastic * second)
    stress_ratio = (strain_ratio + poisson) / (1 + poisson * strain_ratio)
    shares = np.array([1, stress_ratio, 0]) / math.sqrt(1 - stress_ratio + stress_ratio**2)
    strains = strain * ((1 + poisson) * shares - poisson * shares.sum())
    return NotchRoot(peak.sample, stress * shares, strains)
