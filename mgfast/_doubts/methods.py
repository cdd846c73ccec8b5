"""Doubts that a method, or a material's constants, suit the job. The method makes the check."""

from dataclasses import dataclass

from .._support.digits import significant
from .doubt import Doubt


@dataclass(frozen=True)
class StaleEstimate(Doubt):
    kind = "stale-estimate"
    material: str
    strength: float
    basis: str

    def words(self) -> str:
        return (
            f"strength.tensile is {self.strength:g} MPa, but the curves of {self.material} were "
            f"estimated {self.basis}, and do not follow it. Estimate the material afresh."
        )


@dataclass(frozen=True)
class AsymmetricMasing(Doubt):
    kind = "asymmetric-masing"
    material: str
    tension: float
    compression: float

    def words(self) -> str:
        return (
            f"The cyclic curves of {self.material} give {self.tension:.0f} MPa in tension and "
            f"{self.compression:.0f} MPa in compression here. The surface stresses and the life "
            "come from Masing loops of the tensile curve alone. Use Dallmeier hysteresis for an "
            "asymmetric alloy."
        )


@dataclass(frozen=True)
class HydrostaticStress(Doubt):
    kind = "hydrostatic-stress"
    hydrostatic_range: float
    von_mises_range: float

    def words(self) -> str:
        return (
            f"The hydrostatic stress has a range of {self.hydrostatic_range:.3g} MPa, against "
            f"{self.von_mises_range:.3g} MPa for the von Mises stress, so this point is on no free "
            "surface. Only the von Mises range does damage here, and the life may be too long. "
            "Assess the surface."
        )


@dataclass(frozen=True)
class LargeShear(Doubt):
    kind = "large-shear"
    amplitude: float
    safe_amplitude: float

    def severity(self) -> float:
        return self.amplitude

    def words(self) -> str:
        return (
            "The governing cycles are mostly shear, at a von Mises strain amplitude of "
            f"{self.amplitude:.2%}. Beyond {self.safe_amplitude:.1%}, the lives of AZ31B magnesium "
            "tubes in torsion came out up to 4 times too long. Allow that margin for textured "
            "magnesium, or test in torsion."
        )


@dataclass(frozen=True)
class MisleadingPrincipal(Doubt):
    kind = "principal-stress"
    nodes: int
    worst_node: int

    def words(self) -> str:
        return (
            f"The largest principal stress misleads at {self.nodes:,} highly stressed nodes, such "
            f"as {self.worst_node}. Near pure shear it loses half of a range, or jumps between "
            "tension and compression, so those lives may be far too long or too short. Use the "
            "path method."
        )


@dataclass(frozen=True)
class UnstableLoop(Doubt):
    kind = "unstable-loop"
    cycles: int

    def words(self) -> str:
        return (
            f"The loop is still changing after {self.cycles} cycles, as its mean relaxes or "
            "creeps. The last one is given."
        )


@dataclass(frozen=True)
class Ratcheting(Doubt):
    kind = "ratcheting"
    axial: float
    shear: float

    def words(self) -> str:
        return (
            f"The loop does not close: it ratchets by {self.axial:.3g} axial and {self.shear:.3g} "
            "shear strain a cycle. A fatigue life leaves that out."
        )


@dataclass(frozen=True)
class MeanStressMissed(Doubt):
    kind = "mean-stress-missed"
    known: float
    reached: float

    def words(self) -> str:
        return (
            f"The tube's mean stress of {self.known:z.0f} MPa is not reached: its strains give "
            f"{self.reached:z.0f} MPa, so the life may be too long. Check the zero of each "
            "channel, or give the stresses alone."
        )


@dataclass(frozen=True)
class CloseGauges(Doubt):
    kind = "close-gauges"
    gain: float

    def words(self) -> str:
        return (
            "The gauges point in such similar directions that their errors grow up to "
            f"{self.gain:.0f} times in the strain. Check the angles."
        )


@dataclass(frozen=True)
class FewElements(Doubt):
    kind = "coarse-mesh"
    elements: int

    def words(self) -> str:
        return (
            f"Only {self.elements} elements lie in the control volume. Unless the mesh follows its "
            "outline, the mean may be some percent off."
        )


@dataclass(frozen=True)
class MeshError(Doubt):
    kind = "coarse-mesh"
    error: float
    tolerance: float

    def words(self) -> str:
        return (
            f"The finest mesh leaves an error of about {self.error:.2%}, above the tolerance of "
            f"{self.tolerance:.2%}."
        )


@dataclass(frozen=True)
class LowCycle(Doubt):
    kind = "low-cycle"
    cycles: float

    def words(self) -> str:
        return (
            f"A life of {self.cycles:.3g} cycles is low-cycle fatigue, which elastic energy does "
            "not describe. Check the load, or analyse it with Notch(kt=...)."
        )


@dataclass(frozen=True)
class BeyondRunOut(Doubt):
    kind = "beyond-run-out"
    cycles: float

    def words(self) -> str:
        return (
            f"A life of {significant(self.cycles)} cycles is beyond the 10 million at which tests "
            "usually stop. It is an extrapolation of the life law, and may be far too long."
        )
