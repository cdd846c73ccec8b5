"""`solve`: Kt and the averaged energy of a blunt notch, with an estimate of the mesh error."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from .._doubts import Doubts, WithDoubts, voice, worded
from .._doubts.methods import MeshError
from .._material.material import Material, check_material
from .._model.control import Notch
from .._support.arrays import Floats, Reals, finite_array, finite_vector
from .._support.calls import keeps_call
from .._support.errors import InputError, number, positive
from .._support.table import Summarised
from . import _law
from ._field import Field
from ._geometry import Geometry

_FINENESS = (0.3, 0.2, 0.13, 0.09, 0.06, 0.04)


@dataclass(frozen=True, eq=False, repr=False)
class NotchSolution(Summarised, WithDoubts):
    """What `solve` gives. Its methods take stress ranges on the gross section, in MPa.

    Attributes:
        kt: the elastic stress concentration on the net section.
        kt_gross: the same on the gross section.
        critical_radius: in mm; None if neither the call nor the material gave one.
        control_area: in mm².
        mesh_error: the share by which Kt or the energy changed in the last refinement.
        elements: how many the mesh has.
        warnings: those that the solution gave.
    """

    geometry: Geometry
    material: Material
    kt: float
    kt_gross: float
    critical_radius: float | None
    control_area: float | None
    mesh_error: float
    elements: int
    _unit_energy: float | None
    _field: Field
    _tolerance: float
    warnings: tuple[str, ...]

    @overload
    def energy(self, stress_range: float) -> float: ...
    @overload
    def energy(self, stress_range: Sequence[float] | Reals) -> Floats: ...
    def energy(self, stress_range: ArrayLike) -> float | Floats:
        """The averaged energy range, in MJ/m³."""
        if self._unit_energy is None:
            _law.radius_of(self.material, None)
        return (
            finite_array("stress_range", stress_range) ** 2
            * (self._unit_energy or 0)
            / self.material["elastic.modulus"]
        )

    @overload
    def life(self, stress_range: float) -> float: ...
    @overload
    def life(self, stress_range: Sequence[float] | Reals) -> Floats: ...
    def life(self, stress_range: float | Sequence[float] | Reals) -> float | Floats:
        """Cycles to failure, by the material's energy-life law."""
        return _law.life(self.energy(stress_range), self.material, self.critical_radius)

    def notch(self, rule: str = "neuber", plane_strain: bool | None = None) -> Notch:
        """The control for a local-strain analysis of a history of net nominal stress."""
        return Notch(
            max(self.kt, 1.0),
            rule,
            self.geometry.plane_strain if plane_strain is None else plane_strain,
        )

    def calibrated_radius(
        self, stress_range: float, smooth_stress_range: float | None = None
    ) -> float:
        """The critical radius at which this notch and a smooth bar hold the same energy.

        Both ranges are fatigue strengths at one life. The smooth one is by default the material's.
        """
        if (
            smooth_stress_range is None
            and (smooth_stress_range := self.material.get("notch_energy.smooth_stress_range"))
            is None
        ):
            raise InputError(
                f"{self.material.name} has no notch_energy.smooth_stress_range. Give the smooth "
                "fatigue strength."
            )
        smooth = positive("smooth_stress_range", smooth_stress_range)
        notched = positive("stress_range", stress_range)

        def strength(radius: float) -> float:
            return smooth / math.sqrt(2 * self._field.averaged(radius)[0])

        ends = (
            0.01 * min(self.geometry.radius, self.geometry.ligament),
            0.999 * self.geometry.ligament,
        )
        low, high = map(strength, ends)
        if not low <= notched <= high:
            raise InputError(
                f"No control volume within the material gives a notched strength of {notched:g} "
                f"MPa: it must lie from {low:.4g} to {high:.4g} MPa. Give both as ranges, on the "
                "gross section."
            )
        return math.exp(
            brentq(lambda log: strength(math.exp(log)) - notched, *np.log(ends), xtol=1e-7)
        )

    def calibrated(
        self, stress_range: float, smooth_stress_range: float | None = None
    ) -> "NotchSolution":
        """The solution at `calibrated_radius`, whose `material` has that radius.

        A life law belongs to the old radius, so the material loses it: `fitted` gives a new one.
        """
        table = {
            "critical_radius": self.calibrated_radius(stress_range, smooth_stress_range),
            "smooth_stress_range": smooth_stress_range
            or self.material["notch_energy.smooth_stress_range"],
            "origin": "fitted",
            "source": "Equal energy at the notched and the smooth fatigue strength",
        }
        material = self.material.replace({"notch_energy": table, "life.notch-energy": None})
        return solve(self.geometry, material, tolerance=self._tolerance)

    def fitted(
        self, stress_range: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None
    ) -> "NotchSolution":
        """This solution, with a `material` whose life law is fitted to tests of this notch."""
        law = _law.fit_law(self.energy(finite_vector("stress_range", stress_range)), cycles, runout)
        changes = {"life.notch-energy": law, "notch_energy.critical_radius": self.critical_radius}
        return replace(self, material=self.material.replace(changes))

    def summary(self) -> dict[str, object]:
        lines: dict[str, object] = {
            "part": self.geometry.kind,
            "Kt, net": self.kt,
            "Kt, gross": self.kt_gross,
        }
        if self.critical_radius:
            lines |= {
                "critical radius, mm": self.critical_radius,
                "control area, mm²": self.control_area,
            }
        return lines | {"elements": self.elements, "mesh error": f"{self.mesh_error:.2%}"}


@keeps_call("mgfast.notch_energy.solve")
def solve(
    geometry: Geometry,
    material: Material,
    critical_radius: float | None = None,
    *,
    tolerance: float = 0.005,
) -> NotchSolution:
    """Kt and the averaged energy of a blunt notch, by finite elements. It needs the `fem` extra.

    Args:
        geometry: from `grooved_bar`, `notched_plate` or `plate_with_hole`.
        material: from `load_material`.
        critical_radius: in mm; by default the material's. Without any, the solution gives Kt alone.
        tolerance: the mesh is refined until Kt and the energy change by less than this share.

    Example:
        >>> import mgfast as mg
        >>> plate = mg.notch_energy.plate_with_hole(40, 8)
        >>> solution = mg.notch_energy.solve(plate, mg.load_material("ZK60-T5"))
        >>> round(solution.kt, 1)
        2.5
    """
    if not isinstance(geometry, Geometry):
        raise InputError("geometry must come from grooved_bar, notched_plate or plate_with_hole.")
    tolerance = number("tolerance", tolerance, 1e-5, 0.1, hint="It is a fraction.")
    known = critical_radius is not None or "notch_energy" in check_material(material)
    radius = _law.radius_of(material, critical_radius) if known else None
    if radius and radius >= geometry.ligament:
        raise InputError(
            f"A critical radius of {radius:g} mm takes the control volume outside the material: "
            f"the limit is the ligament, {geometry.ligament:g} mm."
        )
    before = np.full(2, math.inf)
    doubts: Doubts = ()
    for fineness in _FINENESS:
        field = Field(geometry, material["elastic.poisson"], fineness, radius or math.inf)
        energy, area = field.averaged(radius) if radius else (None, None)
        found = np.array([field.peak_stress, energy or 1])
        error, before = float(np.abs(before / found - 1).max()), found
        if error <= tolerance:
            break
    else:
        doubts = (MeshError(error, tolerance),)
    voice(doubts)
    peak = field.peak_stress
    return NotchSolution(
        geometry=geometry,
        material=material,
        kt=peak / geometry.net_ratio,
        kt_gross=peak,
        critical_radius=radius,
        control_area=area,
        mesh_error=error,
        elements=field.mesh.nelements,
        warnings=worded(doubts),
        _doubts=doubts,
        _unit_energy=energy,
        _field=field,
        _tolerance=tolerance,
    )
