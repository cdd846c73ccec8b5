"""The power law from averaged energy to life."""

from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import voice, warn
from .._doubts.methods import BeyondRunOut, LowCycle
from .._fit.life_curves import power_law
from .._fit.life_data import checked_tests
from .._material import schema
from .._material.material import Material, check_material
from .._model.setup import use_tables
from .._support.arrays import Floats, Reals, finite_array
from .._support.errors import InputError, number, positive

_RUN_OUT = 1e7  # cycles


def radius_of(material: Material, given: float | None) -> float:
    """The critical radius that is given, or else the material's."""
    rule = schema.TABLES["notch_energy"]["critical_radius"]
    stored = check_material(material).get("notch_energy.critical_radius")
    if given is None and stored is None:
        raise InputError(
            f"{material.name} has no critical radius. Give one in mm, or calibrate it from a "
            "notched and a smooth fatigue strength."
        )
    return number(
        "critical_radius", stored if given is None else given, rule.low, rule.high, hint=rule.hint
    )


def smooth_energy(stress_range: float, material: Material) -> float:
    """The energy range of a smooth bar, in MJ/m³.

    Args:
        stress_range: in MPa.
        material: from `load_material`.

    Example:
        >>> import mgfast as mg
        >>> round(mg.notch_energy.smooth_energy(244.4, mg.load_material("ZK60-T5")), 3)
        0.674
    """
    return positive("stress_range", stress_range) ** 2 / (
        2 * check_material(material)["elastic.modulus"]
    )


def fit_law(
    energy: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None
) -> dict[str, float | str]:
    """Fit N = coefficient · ΔW^exponent, as the [life.notch-energy] table of a material.

    Args:
        energy: the averaged energy range ΔW of each test, in MJ/m³.
        cycles: that each test lasted.
        runout: True for each test that was stopped without failure.

    Example:
        >>> import mgfast as mg
        >>> round(mg.notch_energy.fit_law([0.5, 1, 2], [1.6e6, 1e5, 6250])["exponent"], 3)
        -4.0
    """
    factor, power = power_law("energy", *checked_tests(energy, cycles, runout))
    source = f"{np.size(cycles)} notched tests, with ln N as the dependent variable"
    return {
        "coefficient": float(factor ** (-1 / power) / 2),
        "exponent": float(1 / power),
        "origin": "fitted",
        "source": source,
    }


@overload
def life(energy: float, material: Material, critical_radius: float | None = None) -> float: ...
@overload
def life(
    energy: Sequence[float] | Reals, material: Material, critical_radius: float | None = None
) -> Floats: ...
def life(
    energy: ArrayLike, material: Material, critical_radius: float | None = None
) -> float | Floats:
    """Cycles to failure for averaged energies, by the material's life law.

    Args:
        energy: one range or an array of them, in MJ/m³.
        material: one with a [life.notch-energy] table.
        critical_radius: over which the energies were averaged, in mm. It is checked against the
            law's.

    Example:
        >>> import mgfast as mg
        >>> mg.notch_energy.life([0.7, 1.0], mg.load_material("ZK60-T5")).round(-3)
        array([888000.,  79000.])
    """
    use_tables(material, ["life.notch-energy"])
    stored = material.get("notch_energy.critical_radius")
    if stored and critical_radius and stored != critical_radius:
        warn(
            "unsafe-model",
            f"The life law of {material.name} belongs to a critical radius of {stored:g} mm. Fit "
            f"it again for {critical_radius:g} mm.",
        )
    if ((energy := finite_array("energy", energy)) < 0).any():
        raise InputError("energy must not be negative. It is a range, in MJ/m³.")
    with np.errstate(divide="ignore", over="ignore"):
        coefficient = material.number("life.notch-energy.coefficient")
        cycles = coefficient * energy ** material.number("life.notch-energy.exponent")
    if "part" in material:
        warn(
            "no-effect",
            "The notch-energy law takes no roughness or damage sum from [part] of "
            f"{material.name}.",
        )
    if (cycles < 1000).any():
        voice([LowCycle(float(cycles.min()))])
    if (beyond := np.extract(np.isfinite(cycles) & (cycles > _RUN_OUT), cycles)).size:
        voice([BeyondRunOut(float(beyond.max()))])
    return cycles
