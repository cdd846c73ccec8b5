"""Steady rotating bending of a round section."""

import math
from dataclasses import dataclass

import numpy as np

from .._doubts import WithDoubts
from .._life.analyze import analyze
from .._life.result import Analysis
from .._material import Material
from .._model.control import STRAIN_LIMIT
from .._model.setup import STRESS_TABLES, use_tables
from .._support.arrays import Floats
from .._support.calls import keeps_call
from .._support.errors import InputError, number
from .._support.table import Summarised
from ._balance import Balance
from ._memory import Fibres, branch_models, with_masing_doubt
from ._sections import Section, check_section, rings

_RINGS = 12
_PLACES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
# A fibre's angle from the side in most tension: it descends to π, and then ascends.
_ANGLES = np.concatenate([_PLACES + 1, _PLACES + 3]) * math.pi / 2
_ARCS = np.tile(_WEIGHTS, 2) * math.pi / 2


@dataclass(frozen=True, eq=False, repr=False)
class RotatingBending(Summarised, WithDoubts):
    """What `rotating` gives. A fibre at radius r cycles through axial_strain ± curvature · r.

    Attributes:
        curvature: in 1/mm.
        force: the axial force in N, which is zero but for round-off.
        moment_in_plane: the part of the moment in the plane of curvature, in N·mm.
        moment_across: the rest, in N·mm.
        surface: the analysis of the outermost fibre.
    """

    axial_strain: float
    curvature: float
    force: float
    moment_in_plane: float
    moment_across: float  # the loops lag, so the bar bends out of the moment's plane
    surface: Analysis
    section: Section

    @property
    def life(self) -> float:
        """In turns of the bar."""
        return self.surface.life

    @property
    def warnings(self) -> tuple[str, ...]:
        """The doubts about this life."""
        return self.surface.warnings

    @property
    def moment(self) -> float:
        """The magnitude of the moment, in N·mm."""
        return math.hypot(self.moment_in_plane, self.moment_across)

    @property
    def lag(self) -> float:
        """The angle between the planes of the moment and of the curvature, in degrees."""
        return math.degrees(math.atan2(self.moment_across, self.moment_in_plane))

    def summary(self) -> dict[str, object]:
        strain, stress = self.surface.strain, self.surface.stress
        return {
            "curvature, 1/mm": self.curvature,
            "lag, degrees": self.lag,
            "surface strain": f"{strain.min():.4%} to {strain.max():.4%}",
            "surface stress, MPa": f"{stress.min():.1f} to {stress.max():.1f}",
            "model": self.surface.model,
            "life, cycles": self.life,
            "at this life": self.surface.basis,
        }


class _Shaft:
    def __init__(self, material: Material, radii: tuple[float, float]) -> None:
        radius, weight = rings(*radii, _RINGS)
        self.radius = np.repeat(radius, len(_ANGLES))
        self.ascending = np.tile(math.pi < _ANGLES, _RINGS)
        self.height = np.outer(radius, np.cos(_ANGLES)).ravel()
        area = np.outer(weight, _ARCS).ravel()
        self.weights = area * np.array(
            [np.ones(len(area)), self.height, -np.outer(radius, np.sin(_ANGLES)).ravel()]
        )
        self.fibres = Fibres(branch_models(material), len(area))

    def components(self, axial: float, curvature: float) -> Floats:
        """Force, and the moments in and across the plane of curvature."""
        swing, first = abs(curvature) * self.radius, math.copysign(1, axial)
        self.fibres.forget()
        # Each fibre goes to its largest magnitude, and then to the tip that its branch leaves.
        for strain in (axial + first * swing, axial + np.where(self.ascending, -swing, swing)):
            self.fibres.stresses(strain)
            self.fibres.commit()
        return self.weights @ self.fibres.stresses(axial + abs(curvature) * self.height)

    def resultants(self, axial: float, curvature: float) -> tuple[float, float]:
        force, in_plane, across = self.components(axial, curvature).tolist()
        return force, math.copysign(math.hypot(in_plane, across), curvature)


@keeps_call("mgfast.bending.rotating")
def rotating(
    section: Section,
    material: Material,
    moment: float,
    *,
    model: str | None = None,
    probability: float | None = None,
    confidence: float | None = None,
    published: bool = False,
    scale: float = 1.0,
) -> RotatingBending:
    """The steady state of a bar or tube that turns under a moment, and its life in turns.

    Args:
        section: from `round_bar` or `tube`.
        material: from `load_material`.
        moment: in N·mm.
        model: the life model; by default the material's first.
        probability: the share of parts that have failed at the life given, as in `analyze`.
        confidence: give the lower limit of that life at this confidence, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        scale: a factor on the moment.

    Example:
        >>> import mgfast as mg
        >>> bar, material = mg.bending.round_bar(8), mg.load_material("ZEK100-O")
        >>> round(mg.bending.rotating(bar, material, 9000).life, -2)
        1300.0
    """
    if not (radii := check_section(section).radii):
        raise InputError(f"Rotating bending needs a round bar or a tube, not: {section.name}.")
    use_tables(material, STRESS_TABLES)
    shaft = _Shaft(material, radii)
    balance = Balance(shaft.resultants, section, material["elastic.modulus"], STRAIN_LIMIT)
    moment = number("moment", number("moment", moment) * number("scale", scale))
    axial, curvature = balance.solve(abs(moment))
    surface = analyze(
        axial + curvature * radii[1] * np.array([1, -1]),
        material,
        model=model,
        published=published,
        probability=probability,
        confidence=confidence,
    )
    force, in_plane, across = shaft.components(axial, curvature).tolist()
    surface = with_masing_doubt(surface)
    return RotatingBending(
        axial, curvature, force, in_plane, across, surface, section, _doubts=surface._doubts
    )
