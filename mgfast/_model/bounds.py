"""What a material is known for: the range of its tests, and its strengths."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .._doubts.reach import ROUND_OFF, STRAIN_LIMIT, Bounds
from .._kernels.physics import layout
from .._material import Material
from .._support.arrays import Floats
from .control import Loading
from .packing import Numbers
from .strengths import strengths_of

# For a material that states no tested range. Strain-life tests seldom go beyond 2 %.
_EVER_TESTED = 0.03


def bounds_of(material: Material, loading: Loading, relaxed: bool = False) -> Bounds:
    least, greatest = material.get("tested_range.strain_amplitude", (0.0, _EVER_TESTED))
    peak = material.get("tested_range.peak_strain", greatest)
    strengths = strengths_of(material._entries, loading.is_nominal)
    return Bounds(
        name=material.name,
        modulus=material["elastic.modulus"],
        is_relaxed=relaxed,
        is_stress_load=loading.rule != layout.STRAIN,
        states_range="tested_range.strain_amplitude" in material,
        least_amplitude=least,
        amplitude=min(greatest, STRAIN_LIMIT) * ROUND_OFF,
        strain=min(peak, STRAIN_LIMIT) * ROUND_OFF,
        tensile_strength=float(strengths.tensile_strength),
        nominal_tension=float(strengths.nominal_tension),
        nominal_compression=float(strengths.nominal_compression),
    )


def for_variants(bounds: Bounds, numbers: Numbers, is_nominal: bool) -> Bounds:
    """With the strengths of these numbers, which may be arrays of samples."""
    return replace(bounds, **strengths_of(numbers, is_nominal)._asdict())


def are_untested(bounds: Bounds, amplitudes: Floats, peaks: Floats) -> NDArray[np.bool_]:
    """Which loops are smaller, larger or further out than any that were tested."""
    untested = amplitudes < bounds.least_amplitude * (1 - 1e-9)
    untested |= amplitudes > bounds.amplitude
    untested |= peaks > bounds.strain
    return untested


def untested_share(material: Material, untested: float, damage: float) -> float | None:
    """None if the material states no tested range."""
    if "tested_range.strain_amplitude" not in material:
        return None
    return min(untested / damage, 1.0) if damage else 0.0
