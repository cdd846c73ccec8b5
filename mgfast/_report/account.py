"""The record that every kind of result fills in, and the wording that they share."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypeAlias

from .._material import Material
from .._material.material import assumptions
from .._model.options import with_options
from .._model.setup import Setup
from .._support.digits import percent, significant
from .._support.files import PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Lines: TypeAlias = Mapping[str, object]  # values by label; each number has its unit
Columns: TypeAlias = Mapping[str, Collection[object]]  # by heading, which has the unit
Panel: TypeAlias = Callable[["Axes"], object]

_IN_CAPTION = (
    "material",
    "life model",
    "loading",
    "probability",
    "assumed",
    "signal",
    "spectrum",
    "tolerance",
    "extrapolated",
    "material scatter",
    "caution",
)
_MOST_WARNINGS = 4
_MODEL_NAMES = {
    "jahed-varvani": "jahed-varvani (plastic plus tensile elastic energy)",
    "swt": "swt (Smith-Watson-Topper)",
    "p-ram": "p-ram (of the FKM guideline: stress, strain and mean stress)",
    "morrow": "morrow (strain amplitude, corrected for mean stress)",
    "coffin-manson": "coffin-manson (strain amplitude alone)",
}


@dataclass(frozen=True)
class Account:
    """One answer, then what it rests on, then the rest."""

    title: str  # of the report: "Fatigue life"
    answer: str  # one line: "Life: 310 blocks"
    basis: Lines  # material, model, rule, probability, and the share that is extrapolated
    details: Lines = field(default_factory=dict)
    tables: Mapping[str, Columns] = field(default_factory=dict)  # by title
    remarks: Mapping[str, Sequence[str]] = field(default_factory=dict)  # under those tables
    appendix: Mapping[str, Columns] = field(default_factory=dict)  # tables for the report alone
    panels: Callable[[], Sequence[Panel]] = list  # called only if a picture is wanted
    warnings: Sequence[str] = ()
    material: Material | None = None  # the report lists its constants and their origin
    made_by: Lines = field(default_factory=dict)  # the command or the call
    files: Sequence[PathLike] = ()  # that were read

    def with_inputs(self, inputs: Lines) -> "Account":
        """With lines that only the caller knows, such as the name of a file."""
        return replace(self, details={**inputs, **self.details})

    def with_notes(self, notes: Sequence[str]) -> "Account":
        """With what was done to the load, which is part of the basis."""
        return replace(self, basis={**self.basis, "signal": " ".join(notes)}) if notes else self

    def caption(self) -> list[str]:
        """What a picture must say of its answer, since it may be passed on alone."""
        basis = [f"{label}: {self.basis[label]}" for label in _IN_CAPTION if label in self.basis]
        notes = [" | ".join(basis)] if basis else []
        notes += [f"Warning: {warning}" for warning in self.warnings[:_MOST_WARNINGS]]
        if len(self.warnings) > _MOST_WARNINGS:
            notes.append(f"Of {len(self.warnings)} warnings, the rest are in the command's output.")
        return notes


def life_in_words(life: float, unit: str = "blocks") -> str:
    """To two digits, since the method is good to about a factor of 2."""
    return (
        "unlimited (no damage by this model)"
        if life == math.inf
        else (f"{significant(life)} {unit}")
    )


def target_lines(
    target: float, unit: str, damage: float, factor: float | None
) -> dict[str, object]:
    lines: dict[str, object] = {
        "target life": f"{target:,.12g} {unit}: {'reached' if damage <= 1 else 'not reached'}",
        "damage at the target": f"{significant(damage)}, where 1 is failure",
    }
    if factor is not None:
        lines["factor on load"] = (
            f"{significant(factor, 3)}, with which the part just reaches the target"
        )
    return lines


def life_basis(
    setup: Setup, loading: str, untested_share: float | None = None
) -> dict[str, object]:
    """The lines under a life."""
    material = setup.material
    lines: dict[str, object] = {
        "material": material.name,
        "life model": _MODEL_NAMES.get(setup.model, setup.model),
        "loading": with_options(loading, setup.options),
        "probability": setup.share_failed,
    }
    if assumed := assumptions(material):
        lines["assumed"] = "; ".join(assumed)
    if setup.of_spectrum:
        lines["spectrum"] = "; ".join(setup.of_spectrum)
    if setup.accuracy:
        lines["tolerance"] = f"{setup.accuracy[0]}, from weighted loops that stand for all"
    if untested_share is not None:
        lines["extrapolated"] = (
            f"{percent(untested_share)} of the damage is from outside the tested range"
        )
    elif "tested_range" not in material:
        lines["extrapolated"] = "unknown: the material states no tested range"
    return lines
