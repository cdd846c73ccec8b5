"""Life on the critical plane. Planes are normal to the surface, and at 0° to the axis."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar

from .._doubts import Doubt, Remark, WithDoubts, voice, worded
from .._doubts.reach import Reached, reach_doubts
from .._history.rainflow import closed_cycles
from .._kernels.counting.extents import greatest_during
from .._kernels.physics import layout
from .._material.material import Material, check_material
from .._material.scatter import Band
from .._model import packing
from .._model.bounds import bounds_of
from .._model.control import Loading
from .._model.curves import damage_on_curve, strain_model, stress_on_curve
from .._model.damage import life_of
from .._model.options import Options, checked_shares, life_table
from .._model.setup import use_tables
from .._support.arrays import Floats
from .._support.errors import InputError, choice, number
from .._support.table import Summarised, Table
from .._support.threads import run_all, thread_count
from ._channels import checked_channels, scaled_channels, shear_modulus

PLANE_MODELS = ("swt", "fatemi-socie")
_OFFSET = 0.002
_TIE = 1e-5
_LITTLE_SHEAR = 0.25  # of the axial strain range, as γ/√3


@dataclass(frozen=True, eq=False, repr=False)
class CriticalPlane(Summarised, WithDoubts):
    """What `critical_plane` returns.

    Attributes:
        model: the damage model.
        life: the repeats of the block to failure.
        angle: of the critical plane, in degrees. The plane at 0° is normal to the axis.
        planes: the damage of one block at each angle searched.
        warnings: the doubts about this life.
        probability: the share of parts that have failed at that life.
        confidence: at which it is a lower limit; None if it is the best estimate.
    """

    model: str
    life: float
    angle: float
    planes: Table
    warnings: tuple[str, ...] = ()
    probability: float = 0.5
    confidence: float | None = None

    def summary(self) -> dict[str, object]:
        lines = {"model": self.model, "life, blocks": self.life, "plane angle, degrees": self.angle}
        lines["failed by then"] = f"{100 * self.probability:g} %"
        if self.confidence is not None:
            lines["lower limit at"] = f"{100 * self.confidence:g} % confidence"
        return lines


def _yield_stress(material: Material, doubts: list[Doubt]) -> float:
    if "strength.yield" in material:
        return material["strength.yield"]
    use_tables(material, ["cyclic_curve.tension"])
    model, modulus = strain_model(material._entries), material["elastic.modulus"]
    stress = modulus * (
        brentq(
            lambda strain: strain - float(stress_on_curve(model, strain)) / modulus - _OFFSET,
            _OFFSET,
            1,
        )
        - _OFFSET
    )
    doubts.append(
        Remark(
            "assumed-value",
            f"{material.name} has no [strength] table, so its cyclic yield stress of {stress:.0f} "
            "MPa is used.",
        )
    )
    return stress


def _shear_curve(
    material: Material, doubts: list[Doubt]
) -> tuple[list[tuple[float, float]], float]:
    """The terms of the shear strain-life curve, and k/σ_y."""
    own = "life.fatemi-socie" in material
    use_tables(material, [table := "life.fatemi-socie" if own else "life.coffin-manson"])
    factor = 1 if own else math.sqrt(3)
    terms = [
        (
            material.number(f"{table}.strength_coefficient") / factor / shear_modulus(material),
            material.number(f"{table}.strength_exponent"),
        ),
        (
            material.number(f"{table}.ductility_coefficient") * factor,
            material.number(f"{table}.ductility_exponent"),
        ),
    ]
    if not own:
        doubts.append(
            Remark(
                "assumed-value",
                f"{material.name} has no [life.fatemi-socie], so the shear constants are estimated "
                "from the axial ones by von Mises, with k = 1. Torsion tests would replace that "
                "guess.",
            )
        )
    elif f"{table}.k" not in material:
        doubts.append(Remark("assumed-value", f"[{table}] has no k, so 1 is assumed."))
    terms = packing.of_part(material._entries, terms)
    return terms, material.number(f"{table}.k", 1.0) / _yield_stress(material, doubts)


def _band(
    material: Material, model: str, probability: float | None, confidence: float | None
) -> Band | None:
    if probability is None and confidence is None:
        return None
    if model == "fatemi-socie" and "life.fatemi-socie" in material:
        raise InputError(
            f"[life.fatemi-socie] of {material.name} holds no scatter, so it gives only the median "
            "life. Leave out probability and confidence, or use multiaxial.life."
        )
    curve = "swt" if model == "swt" else "coffin-manson"
    options = Options(curve, probability=probability, confidence=confidence)
    return packing.life_band(material._entries, options)


def _cycles_on(strain: Floats, stress: Floats) -> tuple[Floats, Floats]:
    """The amplitude of each cycle of the repeating strain, and the greatest stress during it."""
    first = int(strain.argmax())
    strain, stress = (
        np.concatenate([values[first:], values[: first + 1]]) for values in (strain, stress)
    )
    cycles = closed_cycles(strain)
    greatest_during(strain, stress, cycles["start"], cycles["end"], np.zeros(len(strain), np.int64))
    return cycles["range"] / 2, stress[cycles["start"]]


def critical_plane(
    material: Material,
    *,
    axial_strain: ArrayLike | None = None,
    shear_strain: ArrayLike | None = None,
    axial_stress: ArrayLike | None = None,
    shear_stress: ArrayLike | None = None,
    model: str = "swt",
    step: float = 2.5,
    workers: int | None = None,
    scale: float = 1.0,
    probability: float | None = None,
    confidence: float | None = None,
) -> CriticalPlane:
    """The life of a repeating block of tension and torsion, and the plane on which it ends.

    It is there to compare with: `life` agrees far better with tests. Give each channel's strain and
    stress, measured or from `tube`; with only one of them, the channel is taken as elastic.

    Args:
        material: one with a Coffin-Manson curve, or with the model's own.
        axial_strain: the history of axial strain, as a fraction.
        shear_strain: that of engineering shear strain.
        axial_stress: that of axial stress, in MPa.
        shear_stress: that of shear stress, in MPa.
        model: "swt" (Smith-Watson-Topper), which is unsafe under shear, or "fatemi-socie".
        step: the degrees between the planes that are searched. The worst is then refined.
        workers: threads; by default all cores if the history is long enough to gain.
        scale: a factor on every channel, stress and strain alike.
        probability: the share of parts that have failed, as in `analyze`. "fatemi-socie" takes
            the scatter of the Coffin-Manson curve from which it is estimated.
        confidence: of a lower limit, as in `analyze`.

    Example:
        >>> import mgfast as mg
        >>> alloy = mg.load_material("AZ31B-F")
        >>> loop = mg.multiaxial.tube(alloy, axial_strain=[0.005, -0.005], stabilise=True)
        >>> critical_plane(alloy, **loop.channels).angle
        0.0
    """
    channels = {
        "axial_strain": axial_strain,
        "shear_strain": shear_strain,
        "axial_stress": axial_stress,
        "shear_stress": shear_stress,
    }
    given = checked_channels(check_material(material), **scaled_channels(channels, scale))
    zero, modulus = np.zeros(len(next(iter(given.values())))), material["elastic.modulus"]
    doubts: list[Doubt] = []
    for channel, stiffness in (("axial", modulus), ("shear", shear_modulus(material))):
        if (f"{channel}_strain" in given) != (f"{channel}_stress" in given):
            doubts.append(
                Remark(
                    "assumed-value",
                    f"Only one of {channel}_strain and {channel}_stress is given, so that channel "
                    "is taken as elastic.",
                )
            )
        given.setdefault(f"{channel}_strain", given.get(f"{channel}_stress", zero) / stiffness)
        given.setdefault(f"{channel}_stress", given[f"{channel}_strain"] * stiffness)
    by_shear = choice("model", model, PLANE_MODELS) == "fatemi-socie"
    if by_shear:
        terms, sensitivity = _shear_curve(material, doubts)
    else:
        use_tables(material, [life_table(material, "swt")])
        terms = packing.life_terms(material._entries, "swt")
    probability, confidence = checked_shares(probability, confidence)
    band = _band(material, model, probability, confidence)
    axial, shear, sigma, tau = (
        given[f"{channel}_{kind}"]
        for kind in ("strain", "stress")
        for channel in ("axial", "shear")
    )
    # Plastic flow keeps the volume.
    hoop = (0.5 - material["elastic.poisson"]) * sigma / modulus - axial / 2

    def damage(angle: float) -> float:
        c, s = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        strain = (
            (hoop - axial) * (2 * s * c) + shear * (c * c - s * s)
            if by_shear
            else axial * (c * c) + hoop * (s * s) + shear * (s * c)
        )
        amplitude, peak = _cycles_on(strain, sigma * (c * c) + tau * (2 * s * c))
        parameter = amplitude * (1 + sensitivity * peak if by_shear else peak)
        return float(damage_on_curve(terms, parameter, band).sum())

    half = math.ceil(90 / number("step", step, 0.05, 15))
    angles = np.linspace(-90, 90, 2 * half + 1)[1:]
    # On a short history the time goes to Python, where threads only get in each other's way.
    damages = np.array(list(run_all(damage, angles, thread_count(workers, 20 * len(zero)))))
    # Of planes that tie, as mirror images do, the one nearest to 0° and then the positive one.
    angle = min(
        angles[damages >= damages.max() * (1 - _TIE)].tolist(), key=lambda a: (round(abs(a), 9), -a)
    )
    worst = damage(angle)
    refined = minimize_scalar(
        lambda a: -damage(a), bounds=(angle - 90 / half, angle + 90 / half), options={"xatol": 1e-3}
    )
    if -refined.fun > worst * (1 + 1e-9):
        angle, worst = 90 - (90 - float(refined.x)) % 180, -float(refined.fun)
    reached = Reached(
        amplitude=max(np.ptp(axial), np.ptp(shear) / math.sqrt(3)) / 2,
        strain=np.hypot(axial, shear / math.sqrt(3)).max(),
        stress=np.abs(sigma).max(),
        life=life_of(worst),
    )
    doubts += reach_doubts(bounds_of(material, Loading(layout.STRAIN)), reached)
    if not by_shear and np.ptp(shear) / math.sqrt(3) > _LITTLE_SHEAR * np.ptp(axial):
        doubts.append(
            Remark(
                "unsafe-model",
                "With this much shear, SWT on the critical plane is known to be unsafe: it made "
                "many published axial-torsion lives over 3 times too long. Use multiaxial.life.",
            )
        )
    voice(doubts)
    planes = Table(angle=angles, damage=damages)
    return CriticalPlane(
        model,
        life_of(worst),
        angle,
        planes,
        worded(doubts),
        probability or 0.5,
        confidence,
        _doubts=tuple(doubts),
    )
