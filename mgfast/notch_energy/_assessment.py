"""`assess`: the life at one notch under one load, with what it rests on."""

from dataclasses import dataclass, replace

from .._doubts import WithDoubts, recorded, worded
from .._material import Material
from .._support.calls import keeps_call
from .._support.errors import InputError, number, positive
from .._support.table import Summarised
from . import _law
from ._solution import NotchSolution


@dataclass(frozen=True, eq=False, repr=False)
class NotchLife(Summarised, WithDoubts):
    """What `assess` gives.

    Attributes:
        life: in cycles; None if the material has no life law.
        energy: the averaged energy range, in MJ/m³.
        critical_radius: of the control volume, in mm.
        stress_range: on the gross section, in MPa, if the energy came from a `solution`.
        warnings: those that the assessment gave.
    """

    life: float | None
    energy: float
    material: Material
    critical_radius: float
    warnings: tuple[str, ...]
    solution: NotchSolution | None = None
    stress_range: float | None = None

    def summary(self) -> dict[str, object]:
        return {
            "material": self.material.name,
            "critical radius, mm": self.critical_radius,
            "energy range, MJ/m³": self.energy,
            "life, cycles": self.life,
        }


@keeps_call("mgfast.notch_energy.assess_energy")
def assess_energy(
    energy: float, material: Material, critical_radius: float | None = None
) -> NotchLife:
    """The life for an averaged energy that you have, as a result that `report` takes.

    Args:
        energy: the range in MJ/m³, as from `sharp_energy` or `average_elements`.
        material: its life law gives the life.
        critical_radius: over which the energy was averaged, in mm; by default the material's.

    Example:
        >>> import mgfast as mg
        >>> round(mg.notch_energy.assess_energy(1.0, mg.load_material("ZK60-T5")).life)
        78510
    """
    energy, radius = number("energy", energy, 0), _law.radius_of(material, critical_radius)
    with recorded() as doubts:
        has_law = "life.notch-energy" in material
        life = float(_law.life(energy, material, radius)) if has_law else None
    return NotchLife(life, energy, material, radius, worded(doubts), _doubts=tuple(doubts))


@keeps_call("mgfast.notch_energy.assess")
def assess(solution: NotchSolution, stress_range: float) -> NotchLife:
    """The energy and the life of a solved notch under one load, as a result that `report` takes.

    Args:
        solution: from `solve`.
        stress_range: on the gross section, in MPa.

    Example:
        >>> import mgfast as mg
        >>> bar = mg.notch_energy.grooved_bar(16, 1.5, 1.5)
        >>> solution = mg.notch_energy.solve(bar, mg.load_material("ZK60-T5"))
        >>> result = mg.notch_energy.assess(solution, 114.4)
        >>> round(result.energy, 2), round(result.life, -4)
        (0.69, 970000.0)
    """
    if not isinstance(solution, NotchSolution):
        raise InputError(f"solution must come from solve, not be {type(solution).__name__}.")
    stress_range = positive("stress_range", stress_range)
    result = assess_energy(
        solution.energy(stress_range), solution.material, solution.critical_radius
    )
    doubts = solution._doubts + result._doubts
    return replace(
        result,
        solution=solution,
        stress_range=stress_range,
        warnings=worded(doubts),
        _doubts=doubts,
    )
