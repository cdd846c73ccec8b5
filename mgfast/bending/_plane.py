"""Bending in one plane: first loading, and any history of moment."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import WithDoubts, recorded, worded
from .._history.history import History, as_history, require_samples
from .._history.points import points_of
from .._material import Material
from .._model.control import STRAIN_LIMIT
from .._model.curves import strain_model, stress_on_curve
from .._model.setup import STRESS_TABLES, use_tables
from .._support.arrays import Floats, real_vector
from .._support.calls import keeps_call
from .._support.errors import InputError, number, positive, whole_number
from .._support.table import Summarised, Table
from ._balance import Balance
from ._memory import Fibres, branch_models
from ._sections import Section, check_section

MAX_STEPS = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class State(Summarised):
    """The strain and stress in every fibre of a section.

    Attributes:
        axial_strain: at the centroid. A fibre's strain is axial_strain + curvature · position.
        curvature: in 1/mm.
        strain: of each fibre, as a fraction. The first and the last are the surfaces.
        stress: of each fibre, in MPa.
    """

    section: Section
    axial_strain: float
    curvature: float
    strain: Floats
    stress: Floats

    @property
    def moment(self) -> float:
        """In N·mm."""
        return float(self.stress @ (self.section.area * self.section.position))

    @property
    def force(self) -> float:
        """The axial force in N, which is zero but for round-off."""
        return float(self.stress @ self.section.area)

    @property
    def neutral_axis(self) -> float | None:
        """The position at which strain is zero; None without curvature."""
        return -self.axial_strain / self.curvature if self.curvature else None

    def summary(self) -> dict[str, object]:
        return {
            "moment, N·mm": round(self.moment, 6) + 0.0,
            "nominal stress, MPa": round(self.moment / self.section.section_modulus, 6) + 0.0,
            "curvature, 1/mm": self.curvature,
            "neutral axis, mm": self.neutral_axis and round(self.neutral_axis, 9) + 0.0,
            "surface strains": f"{self.strain[0]:.4%} and {self.strain[-1]:.4%}",
            "surface stresses, MPa": f"{self.stress[0]:.1f} and {self.stress[-1]:.1f}",
        }


@dataclass(frozen=True, eq=False, repr=False)
class Response(Summarised, WithDoubts):
    """What `follow` gives.

    Attributes:
        steps: a table of moment, curvature, and strain and stress at the top and bottom surface.
        final: the state after the last moment.
        peak: the state when the moment first has its largest magnitude.
        warnings: those that the calculation gave.
    """

    steps: Table
    final: State
    peak: State
    material: Material
    warnings: tuple[str, ...]
    _strain_limit: float

    def summary(self) -> dict[str, object]:
        return {
            "steps": self.steps.rows,
            **{f"final {label}": value for label, value in self.final.summary().items()},
        }


class _Beam:
    def __init__(
        self,
        section: Section,
        material: Material,
        stresses: Callable[[Floats], Floats],
        strain_limit: float,
    ) -> None:
        self.section, self.stresses = check_section(section), stresses
        self.weights = np.array([section.area, section.area * section.position])
        self.balance = Balance(
            self.resultants,
            section,
            material["elastic.modulus"],
            positive("strain_limit", strain_limit),
        )

    def resultants(self, axial: float, curvature: float) -> tuple[float, float]:
        force, moment = (
            self.weights @ self.stresses(axial + curvature * self.section.position)
        ).tolist()
        return force, moment

    def state(self, axial: float, curvature: float) -> State:
        strain = axial + curvature * self.section.position
        return State(self.section, axial, curvature, strain, self.stresses(strain))


def _unloaded_beam(section: Section, material: Material, strain_limit: float) -> _Beam:
    use_tables(material, STRESS_TABLES[:1])
    model = strain_model(material._entries)
    return _Beam(section, material, lambda strain: stress_on_curve(model, strain), strain_limit)


def first_loading(
    section: Section,
    material: Material,
    moment: float | None = None,
    *,
    curvature: float | None = None,
    strain_limit: float = STRAIN_LIMIT,
) -> State:
    """The state of a section that is loaded once, with every fibre on its cyclic curve.

    Args:
        section: from `round_bar`, `tube`, `rectangle` or `fibres`.
        material: from `load_material`.
        moment: in N·mm.
        curvature: in 1/mm, in place of a moment.
        strain_limit: the largest strain that a fibre may reach, as a fraction.

    Example:
        >>> import mgfast as mg
        >>> bar, material = mg.bending.round_bar(8), mg.load_material("ZEK100-O")
        >>> state = mg.bending.first_loading(bar, material, 9000)
        >>> round(9000 / bar.section_modulus), round(state.stress.max())  # nominal and true
        (179, 143)
    """
    beam = _unloaded_beam(section, material, strain_limit)
    if (moment is None) == (curvature is None):
        raise InputError("Give either a moment or a curvature.")
    if moment is not None:
        return beam.state(*beam.balance.solve(number("moment", moment)))
    curvature = number("curvature", curvature)
    if abs(curvature) > abs(limit := beam.balance.limit_curvature(math.copysign(1, curvature))):
        raise InputError(
            f"A curvature of {curvature:g} /mm passes the strain limit of {strain_limit:g}. The "
            f"most is {limit:.6g} /mm."
        )
    return beam.state(beam.balance.axial_strain(curvature), curvature)


def capacity(section: Section, material: Material, *, strain_limit: float = STRAIN_LIMIT) -> State:
    """The state at the largest moment that a section carries within a strain limit.

    Args:
        section: from `round_bar`, `tube`, `rectangle` or `fibres`.
        material: from `load_material`.
        strain_limit: the largest strain that a fibre may reach, as a fraction.

    Example:
        >>> import mgfast as mg
        >>> bar, material = mg.bending.round_bar(8), mg.load_material("ZEK100-O")
        >>> round(mg.bending.capacity(bar, material, strain_limit=0.02).moment, -2)
        15300.0
    """
    beam = _unloaded_beam(section, material, strain_limit)
    curvature = beam.balance.limit_curvature(1)
    return beam.state(beam.balance.axial_strain(curvature), curvature)


def checked_moments(moments: ArrayLike) -> History:
    return require_samples(as_history(real_vector("moments", moments), name="moments"), "moments")


def walked(section: Section, material: Material, moments: Floats, strain_limit: float) -> Response:
    if len(moments) > MAX_STEPS:
        raise InputError(
            f"The history takes {len(moments):,} steps, above the limit of {MAX_STEPS:,}. Leave "
            "out its smallest cycles."
        )
    with recorded() as doubts:
        use_tables(material, STRESS_TABLES)
    fibres = Fibres(branch_models(material), len(check_section(section).area))
    beam = _Beam(section, material, fibres.stresses, strain_limit)
    rows = np.empty((6, len(moments)))
    start, scale = (0.0, 0.0, 0.0), float(np.abs(moments).max())
    largest = int(np.abs(moments).argmax())
    for step, moment in enumerate(moments.tolist()):
        state = beam.state(*beam.balance.solve(moment, start, scale))
        fibres.commit()
        if step == largest:
            peak = state
        start = state.axial_strain, state.curvature, moment
        rows[:, step] = (
            moment,
            state.curvature,
            state.strain[-1],
            state.stress[-1],
            state.strain[0],
            state.stress[0],
        )
    names = "moment", "curvature", "top_strain", "top_stress", "bottom_strain", "bottom_stress"
    steps = Table(zip(names, rows, strict=True))
    return Response(
        steps, state, peak, material, worded(doubts), strain_limit, _doubts=tuple(doubts)
    )


@keeps_call("mgfast.bending.follow")
def follow(
    section: Section,
    material: Material,
    moments: ArrayLike,
    *,
    steps: int = 1,
    strain_limit: float = STRAIN_LIMIT,
) -> Response:
    """Load an unstressed section by each turning point of a history of moments in turn.

    Args:
        section: from `round_bar`, `tube`, `rectangle` or `fibres`.
        material: from `load_material`.
        moments: in N·mm. With `[moment, 0]`, the final state has the residual stress.
        steps: into how many parts to cut the way from one turning point to the next.
        strain_limit: the largest strain that a fibre may reach, as a fraction.

    Example:
        >>> import mgfast as mg
        >>> bar, material = mg.bending.round_bar(8), mg.load_material("ZEK100-O")
        >>> residual = mg.bending.follow(bar, material, [9000, 0]).final
        >>> residual.stress[[0, -1]].round()  # at the bottom and the top
        array([  3., -27.])
    """
    given = checked_moments(moments)
    turns = points_of(given.in_order()).values
    turns = np.append(0, turns if len(turns) else given.high)
    steps = whole_number("steps", steps, 1, 1000)
    places = np.arange(1, min(steps * (len(turns) - 1), MAX_STEPS + 1) + 1) / steps
    return walked(section, material, np.interp(places, np.arange(len(turns)), turns), strain_limit)
