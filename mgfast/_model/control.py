"""What a history controls: strain, stress, or the nominal stress at a notch."""

from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from .._doubts.reach import STRAIN_LIMIT as STRAIN_LIMIT
from .._kernels.physics import layout
from .._support.arrays import Floats
from .._support.errors import InputError, choice, flag, number, unknown

Samples = TypeVar("Samples", float, Floats)

NOTCH_RULES = {"neuber": layout.NEUBER, "glinka": layout.GLINKA, "glinka-cp": layout.GLINKA_CP}
KT_RANGE = (1.0, 100.0)
KT_HINT = "Kt is the peak elastic stress over the nominal stress."


@dataclass(frozen=True)
class Notch:
    """Control by nominal stress at a notch. The history is then that stress, in MPa.

    Args:
        kt: the peak elastic stress over the nominal stress, from 1 to 100.
        rule: the notch rule: "neuber", "glinka", or "glinka-cp" with its correction for the plastic
            zone.
        plane_strain: the part is thick at the notch; by default it is thin, in plane stress.

    Example:
        >>> import mgfast as mg
        >>> material = mg.load_material("ZEK100-O")
        >>> result = mg.analyze([110, -110], material, mg.Notch(kt=2.5))
        >>> round(result.stress.max())  # at the notch root, in place of an elastic 275 MPa
        175
    """

    kt: float
    rule: str = "neuber"
    plane_strain: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "kt", number("kt", self.kt, *KT_RANGE, hint=KT_HINT))
        choice("rule", self.rule, NOTCH_RULES)
        object.__setattr__(self, "plane_strain", flag("plane_strain", self.plane_strain))


Notch.__module__ = "mgfast"  # so that a pickle names no private module
Control: TypeAlias = str | Notch


def rule_of(control: object) -> tuple[int, bool, float]:
    """The kernels' load rule, whether it is plane strain, and Kt."""
    if isinstance(control, Notch):
        return NOTCH_RULES[control.rule], control.plane_strain, control.kt
    if isinstance(control, str) and control in ("strain", "stress"):
        return layout.STRAIN if control == "strain" else layout.STRESS, False, 1.0
    raise InputError(
        f"{unknown('control', control, ['strain', 'stress'])} For a notch, give Notch(kt=...)."
    )


def describe(control: Control) -> str:
    if isinstance(control, str):
        return control
    return (
        f"nominal stress, Kt {control.kt:g}, {control.rule}, plane "
        f"{'strain' if control.plane_strain else 'stress'}"
    )


def load_limit(rule: int, modulus: Samples) -> Samples | float:
    """The largest load that is taken to be in the right unit."""
    return STRAIN_LIMIT if rule == layout.STRAIN else STRAIN_LIMIT * modulus


def overload(rule: int, peak: float, modulus: float) -> str:
    if rule == layout.STRAIN:
        unit = "percent: divide by 100" if peak <= 10 else "microstrain: divide by 1e6"
        other = " If it is stress, use stress control or a notch." if peak > 10 else ""
        return (
            f"The history reaches a strain of {peak:g}, above the limit of {STRAIN_LIMIT}. "
            f"Strain is a fraction, and this looks like {unit}.{other}"
        )
    unit = "Pa: divide by 1e6" if peak > 5e5 else "psi, kPa or a force: convert it"
    return (
        f"The history reaches a stress of {peak:g}, above the limit of "
        f"{load_limit(rule, modulus):g} MPa (a tenth of the modulus). Stress is in MPa, and this "
        f"looks like {unit}."
    )
