"""From the nominal stress that a rig reports to the true stress, strain and life."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._doubts import quietly, voice, worded, worst_of_each_kind
from .._life.result import Analysis
from .._material import Material
from .._support.arrays import finite_vector, scaled
from .._support.calls import keeps_call
from .._support.errors import InputError, choice
from .._support.table import Table
from ._life import life
from ._rotating import rotating
from ._sections import Section, check_section

MAX_LEVELS = 10_000
_SURFACE = ("strain_amplitude", "stress_max", "stress_min", "plastic_energy")


class LifeTable(Table):
    """The S-N table of `life_table`, which also knows what it rests on.

    Its columns are `nominal_stress` and `moment`; the `strain_amplitude`, `stress_max`,
    `stress_min` and `plastic_energy` of the loop at the surface; and `life` in cycles.
    """

    section: Section
    loading: str
    warnings: tuple[str, ...]
    warning_kinds: tuple[str, ...]
    _surfaces: dict[float, Analysis]  # by nominal stress

    def select(self, which: slice | Sequence[int] | NDArray[np.bool_ | np.integer]) -> Self:
        """The rows picked by a mask, a slice or indices."""
        picked = super().select(which)
        vars(picked).update(vars(self))
        return picked


@keeps_call("mgfast.bending.life_table")
def life_table(
    section: Section,
    material: Material,
    nominal_stress: ArrayLike,
    loading: str = "rotating",
    *,
    model: str | None = None,
    probability: float | None = None,
    confidence: float | None = None,
    published: bool = False,
    scale: float = 1.0,
) -> LifeTable:
    """The S-N curve of a section in bending, with the loop at the surface for each level.

    Args:
        section: from `round_bar`, `tube`, `rectangle` or `fibres`.
        material: from `load_material`.
        nominal_stress: the amplitudes of M·y/I at the surface, in MPa.
        loading: "rotating", or "reversed" for fully reversed plane bending.
        model: the life model; by default the material's first.
        probability: the share of parts that have failed at the life given, as in `analyze`.
        confidence: give the lower limit of that life at this confidence, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        scale: a factor on the stresses. The table shows them with it.

    Example:
        >>> import mgfast as mg
        >>> bar, material = mg.bending.round_bar(8), mg.load_material("ZEK100-O")
        >>> mg.bending.life_table(bar, material, [140, 180])["life"].round(-2)
        array([6700., 1300.])
    """
    levels = finite_vector("nominal_stress", scaled("nominal_stress", nominal_stress, scale))
    turning = choice("loading", loading, ("rotating", "reversed")) == "rotating"
    if not 0 < len(levels) <= MAX_LEVELS or (levels <= 0).any():
        raise InputError(
            f"nominal_stress must hold 1 to {MAX_LEVELS:,} positive amplitudes, in MPa."
        )
    moments = levels * check_section(section).section_modulus

    options: dict[str, Any] = {
        "model": model,
        "published": published,
        "probability": probability,
        "confidence": confidence,
    }

    def surface_at(moment: float) -> Analysis:
        if turning:
            return rotating(section, material, moment, **options).surface
        return life(section, material, [moment, -moment], **options)

    with quietly():
        surfaces = [surface_at(moment) for moment in moments]
    doubts = worst_of_each_kind(
        doubt.at(f"At {level:g} MPa")
        for level, surface in zip(levels, surfaces, strict=True)
        for doubt in surface._doubts
    )
    voice(doubts)
    loops = {name: np.array([surface.loops[name][0] for surface in surfaces]) for name in _SURFACE}
    table = LifeTable(
        nominal_stress=levels,
        moment=moments,
        **loops,
        life=np.array([surface.life for surface in surfaces]),
    )
    table.section = section
    table.loading = loading
    table.warnings = worded(doubts)
    table.warning_kinds = tuple(doubt.kind for doubt in doubts)
    table._surfaces = dict(zip(levels.tolist(), surfaces, strict=True))
    return table
