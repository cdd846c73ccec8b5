"""The stresses and strains of a thin tube, and of a solid under any strain."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import voice
from .._doubts.methods import Ratcheting, UnstableLoop
from .._doubts.reach import Bounds, ExtremeStrain, Reached
from .._material import Material
from .._model.control import STRAIN_LIMIT
from .._model.setup import use_tables
from .._support.arrays import Floats, finite_array
from .._support.errors import InputError, flag
from .._support.table import Summarised
from ._channels import TUBE_CHANNELS, checked_channels, shear_modulus
from ._point import Hardening, MaterialPoint, Path

_ROOT3, _DEVIATOR = math.sqrt(3), math.sqrt(1.5)


@dataclass(frozen=True, eq=False, repr=False)
class _PlasticResponse(Summarised):
    plastic_strain: Floats  # accumulated along the samples shown
    dissipation: Floats  # the same, in MJ/m³
    cycles: int  # that were run
    stable: bool | None  # None unless it was stabilised

    def summary(self) -> dict[str, object]:
        state = {None: "one pass", True: "stable", False: "not stable"}[self.stable]
        return {
            "loop": f"{state}, after {self.cycles} cycles",
            "dissipation, MJ/m³": self.dissipation[-1],
        }


@dataclass(frozen=True, eq=False, repr=False)
class TubeResponse(_PlasticResponse):
    """What `tube` returns: the four histories of the last pass, in MPa and as fractions."""

    axial_strain: Floats
    shear_strain: Floats
    axial_stress: Floats
    shear_stress: Floats
    ratchet: tuple[float, float] | None  # axial and shear strain gained in each steady cycle

    @property
    def channels(self) -> dict[str, Floats]:
        """The four histories by name, as `critical_plane` takes them."""
        return {name: getattr(self, name) for name in TUBE_CHANNELS}

    def summary(self) -> dict[str, object]:
        lines = super().summary()
        for name, values in self.channels.items():
            unit = ", MPa" if "stress" in name else ""
            lines[f"{name.replace('_', ' ')} amplitude{unit}"] = np.ptp(values) / 2
        return lines


@dataclass(frozen=True, eq=False, repr=False)
class SolidResponse(_PlasticResponse):
    """What `solid` returns: tensors in MPa, for each sample of the last pass."""

    stress: Floats  # (samples, 3, 3)
    back_stress: Floats


class _ResponseFields(TypedDict):
    plastic_strain: Floats
    dissipation: Floats
    cycles: int
    stable: bool | None


class _PlasticRun(NamedTuple):
    path: Path
    shared: _ResponseFields  # the fields that all responses have
    drift: Floats | None  # in a steady cycle


def _run(material: Material, stiffness: Floats, targets: Floats, stabilise: bool) -> _PlasticRun:
    constants = material["chaboche.K"], material["chaboche.C"], material["chaboche.gamma"]
    point = MaterialPoint(Hardening(*constants), stiffness)
    stabilise = flag("stabilise", stabilise)
    path, cycles, drift = point.cycle(targets) if stabilise else (point.follow(targets), 1, None)
    if stabilise and drift is None:
        voice([UnstableLoop(cycles)])
    stable = drift is not None and not drift.any() if stabilise else None
    shared = _ResponseFields(
        plastic_strain=path.accumulated, dissipation=path.dissipation, cycles=cycles, stable=stable
    )
    return _PlasticRun(path, shared, drift)


def tube(
    material: Material,
    *,
    axial_strain: ArrayLike | None = None,
    shear_strain: ArrayLike | None = None,
    axial_stress: ArrayLike | None = None,
    shear_stress: ArrayLike | None = None,
    stabilise: bool = False,
) -> TubeResponse:
    """A thin tube, loaded from rest. Give strain or stress for each channel; one left out is free.

    Args:
        material: one with a [chaboche] table.
        axial_strain: the history of axial strain, as a fraction.
        shear_strain: that of engineering shear strain.
        axial_stress: that of axial stress, in MPa.
        shear_stress: that of shear stress, in MPa.
        stabilise: repeat the history until its loop repeats too, and give the last cycle.

    Example:
        >>> import mgfast as mg
        >>> axial, shear = mg.multiaxial.sinusoid(0.004, 0.00693, phase=90)
        >>> alloy = mg.load_material("AZ31B-F")
        >>> loop = tube(alloy, axial_strain=axial, shear_strain=shear, stabilise=True)
        >>> round(loop.axial_stress.max()), round(loop.shear_stress.max())
        (115, 69)
    """
    use_tables(material, ["chaboche"])
    given = checked_channels(
        material,
        axial_strain=axial_strain,
        shear_strain=shear_strain,
        axial_stress=axial_stress,
        shear_stress=shear_stress,
    )
    moduli = np.array([material["elastic.modulus"], 3 * shear_modulus(material)])
    factors = np.array([1, _ROOT3])
    targets, strained = np.zeros((len(next(iter(given.values()))), 2)), np.zeros(2, bool)
    for k, channel in enumerate(("axial", "shear")):
        strained[k] = f"{channel}_strain" in given
        if strained[k] and f"{channel}_stress" in given:
            raise InputError(f"Give {channel}_strain or {channel}_stress, not both.")
        targets[:, k] = (
            given[f"{channel}_strain"] / factors[k]
            if strained[k]
            else given.get(f"{channel}_stress", 0) * factors[k]
        )
    path, shared, drift = _run(material, moduli * strained, targets, stabilise)
    strain = np.where(strained, targets, path.stress / moduli + path.plastic) * factors
    ratchet = None if drift is None else (float(drift[0]), float(drift[1] * _ROOT3))
    if ratchet and any(ratchet):
        voice([Ratcheting(*ratchet)])
    if (largest := np.abs(strain).max()) > STRAIN_LIMIT:
        voice([ExtremeStrain(Bounds(), Reached(strain=largest))])
    return TubeResponse(
        axial_strain=strain[:, 0],
        shear_strain=strain[:, 1],
        axial_stress=path.stress[:, 0],
        shear_stress=path.stress[:, 1] / _ROOT3,
        ratchet=ratchet,
        **shared,
    )


def solid(material: Material, strain: ArrayLike, *, stabilise: bool = False) -> SolidResponse:
    """A material point, loaded from rest by any strain.

    Args:
        material: one with a [chaboche] table.
        strain: tensors shaped (samples, 3, 3), with half the engineering shear off the diagonal.
        stabilise: repeat the history until its loop repeats too, and give the last cycle.

    Example:
        >>> import mgfast as mg
        >>> sheared = [[0, 0.005, 0], [0.005, 0, 0], [0, 0, 0]]
        >>> round(solid(mg.load_material("AZ31B-F"), [sheared]).stress[0, 0, 1])
        89
    """
    use_tables(material, ["chaboche"])
    tensors = finite_array("strain", strain)
    if tensors.shape[1:] != (3, 3) or not np.allclose(tensors, tensors.swapaxes(1, 2), atol=1e-12):
        raise InputError(
            "strain must be symmetric tensors of shape (samples, 3, 3), with half the "
            f"engineering shear off the diagonal; its shape is {tensors.shape}."
        )
    checked_channels(material, strain=tensors.ravel())
    mean = np.trace(tensors, axis1=1, axis2=2)[:, None, None] / 3 * np.eye(3)
    targets = (tensors - mean).reshape(-1, 9) / _DEVIATOR
    path, shared, _ = _run(material, np.full(9, 3 * shear_modulus(material)), targets, stabilise)
    pressure = mean * material["elastic.modulus"] / (1 - 2 * material["elastic.poisson"])
    deviator, back = (values.reshape(-1, 3, 3) / _DEVIATOR for values in (path.stress, path.back))
    return SolidResponse(stress=deviator + pressure, back_stress=back, **shared)
