"""What a history controls: strain, stress, or the nominal stress at a notch."""

import functools
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, TypeVar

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
        local: the history is already the elastic stress at the notch root, as from a linear
            finite-element model. Kt is then 1, and the stress may pass the yield strength without a
            warning that the section yields.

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
    local: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "kt", number("kt", self.kt, *KT_RANGE, hint=KT_HINT))
        choice("rule", self.rule, NOTCH_RULES)
        object.__setattr__(self, "plane_strain", flag("plane_strain", self.plane_strain))
        object.__setattr__(self, "local", flag("local", self.local))
        if self.local and self.kt != 1:
            raise InputError(
                f"A local stress already holds the notch's Kt, so Kt must be 1, not {self.kt:g}. "
                "To raise the stress, use scale."
            )


Control: TypeAlias = str | Notch


class Loading(NamedTuple):
    """A control without its Kt, which is all that a setup depends on."""

    rule: int  # the kernels' load rule
    plane_strain: bool = False
    is_nominal: bool = False  # whether the load tells the stress in a notch's net section


_SMOOTH = {"strain": Loading(layout.STRAIN), "stress": Loading(layout.STRESS)}


@functools.cache  # making a tuple would slow a small call
def _at_notch(rule: str, plane_strain: bool, local: bool) -> Loading:
    return Loading(NOTCH_RULES[rule], plane_strain, not local)


def loading_and_kt(control: object) -> tuple[Loading, float]:
    if isinstance(control, Notch):
        return _at_notch(control.rule, control.plane_strain, control.local), control.kt
    if isinstance(control, str) and control in _SMOOTH:
        return _SMOOTH[control], 1.0
    raise InputError(
        f"{unknown('control', control, ['strain', 'stress'])} For a notch, give Notch(kt=...)."
    )


def describe(control: Control) -> str:
    if isinstance(control, str):
        return control
    load = "local elastic stress" if control.local else f"nominal stress, Kt {control.kt:g}"
    return f"{load}, {control.rule}, plane {'strain' if control.plane_strain else 'stress'}"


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
