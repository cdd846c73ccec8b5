"""When a life should be doubted: how far a load reaches, against what the material is known for."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._kernels.physics import layout
from .._kernels.physics.tally import Tally
from .._material import Material
from .._support.arrays import Floats
from .control import STRAIN_LIMIT
from .packing import life_terms
from .strengths import Strengths, strengths_of

_ROUND_OFF = 1 + 1e-9
_UNTESTABLE = STRAIN_LIMIT * _ROUND_OFF
# For a material that states no tested range. Strain-life tests seldom go beyond 2 %.
_EVER_TESTED = 0.03
_MOST = 0.6  # of the damage: service loads with many small cycles often come near a half
_HARMFUL_CYCLES, _NO_DAMAGE = 1e6, 1e-9  # of a loop at zero mean stress, and of a block

Load = TypeVar("Load", float, Floats)
Flags: TypeAlias = bool | NDArray[np.bool_]


class Doubtful(NamedTuple):
    """Results that have the same kinds of doubt."""

    first: int
    alike: int  # how many
    notes: tuple[str, ...]  # of the first


@dataclass(frozen=True, slots=True)
class Bounds:
    """Magnitudes beyond which a result is doubtful. They are inf where nothing is known."""

    name: str
    rule: int
    states_range: bool  # of its tests
    least_amplitude: float
    amplitude: float
    strain: float
    harmful_amplitude: float  # of a loop that would do damage, were it not in compression
    tensile_strength: float
    nominal_tension: float
    nominal_compression: float

    def with_strengths(self, strengths: Strengths) -> "Bounds":
        """For a variant of the material."""
        tensile, tension, compression = map(float, strengths)
        strains = self.least_amplitude, self.amplitude, self.strain, self.harmful_amplitude
        stresses = tensile * _ROUND_OFF, tension, compression
        return Bounds(self.name, self.rule, self.states_range, *strains, *stresses)

    def _passed(self, tally: Tally, life: Load, highest: Load, lowest: Load) -> tuple[Flags, ...]:
        """Which bounds are passed, for one walk or for arrays of many."""
        damage, small_damage, amplitude, strain, stress = tally
        is_like_strain = (highest < STRAIN_LIMIT) & (lowest > -STRAIN_LIMIT)
        return (
            life < 1,
            stress > self.tensile_strength,
            highest > self.nominal_tension,
            -lowest > self.nominal_compression,
            amplitude > self.amplitude,
            strain > self.strain,
            (amplitude > _UNTESTABLE) | (strain > _UNTESTABLE),
            small_damage > _MOST * damage,
            is_like_strain & ((highest > 0) | (lowest < 0)) & (self.rule != layout.STRAIN),
            self.are_spared(amplitude, damage),
        )

    def are_spared(self, amplitude: Load, damage: Load) -> Flags:
        """Whether large loops do next to no damage, because they stay in compression."""
        return (amplitude > self.harmful_amplitude) & (damage < _NO_DAMAGE)

    def grouped_doubts(
        self, tally: Tally, lives: Floats, highest: Floats, lowest: Floats
    ) -> list[Doubtful]:
        """`doubts` for arrays of many walks: those of the first walk with each set of them."""
        flags = self._passed(tally, lives, highest, lowest)
        kinds = (1 << np.arange(len(flags))) @ np.array(flags)
        doubtful = np.flatnonzero(kinds)
        _, firsts, counts = np.unique(kinds[doubtful], return_index=True, return_counts=True)
        groups = []
        for k, alike in zip(doubtful[firsts].tolist(), counts.tolist(), strict=True):
            own = Tally(*(field[k] for field in tally))
            groups.append(Doubtful(k, alike, self.doubts(own, lives[k], highest[k], lowest[k])))
        return groups

    def doubts(self, tally: Tally, life: float, highest: float, lowest: float) -> tuple[str, ...]:
        """The warnings for a walk's tally and life, and its extreme loads without Kt."""
        if not any(passed := self._passed(tally, life, highest, lowest)):
            return ()
        at_once, breaks, pulled, pushed, too_large, too_far, untestable = passed[:7]
        too_small, is_strain, are_spared = passed[7:]
        damage, small_damage, amplitude, strain, stress = tally
        notes: tuple[str, ...] = ()
        if at_once:
            notes += (at_once_note(life),)
        if breaks:
            notes += (
                f"The stress reaches {stress:.0f} MPa in magnitude, above the tensile strength of "
                f"{self.name} ({self.tensile_strength:.0f} MPa). Expect static failure, whatever "
                "the life says.",
            )
        if pulled or pushed:
            notes += (self._net_section_yields(highest, lowest),)
        # The usual range of tests only stands in for a strength that does not show the overload.
        if untestable or ((too_large or too_far) and (self.states_range or not breaks)):
            notes += (self._beyond_tests(amplitude, strain),)
        if too_small:
            notes += (
                f"{small_damage / damage:.0%} of the damage comes from loops below the range in "
                f"which {self.name} was tested (amplitudes from {self.least_amplitude:.3%}). The "
                "life is an extrapolation: allow a wide margin, or test at lower amplitudes.",
            )
        if is_strain:
            peak = max(highest, -lowest)
            notes += (
                f"The stress reaches only {peak:g} MPa. If the history is strain, use strain "
                "control.",
            )
        if are_spared:
            notes += (spared_note(amplitude),)
        return notes

    def of_reach(self, amplitude: float, strain: float, stress: float) -> tuple[str, ...]:
        """The warnings for the largest magnitudes alone, where there is no walk of its own."""
        return self.doubts(Tally(1.0, 0.0, amplitude, strain, stress), math.inf, 0.0, 0.0)

    def untested(self, amplitudes: Floats, peaks: Floats) -> NDArray[np.bool_]:
        """Which loops are smaller, larger or further out than any that were tested."""
        is_small = amplitudes < self.least_amplitude * (1 - 1e-9)
        return is_small | (amplitudes > self.amplitude) | (peaks > self.strain)

    def _net_section_yields(self, highest: float, lowest: float) -> str:
        in_tension = highest > self.nominal_tension
        load = highest if in_tension else lowest
        strength = self.nominal_tension if in_tension else self.nominal_compression
        return (
            f"The nominal stress reaches {load:.0f} MPa, beyond the yield strength of {self.name} "
            f"({strength:.0f} MPa in {'tension' if in_tension else 'compression'}). The notch "
            "rules need an elastic net section, so the life may be too long. Take the notch strain "
            "from a plastic finite-element model, and use strain control."
        )

    def _beyond_tests(self, amplitude: float, strain: float) -> str:
        if (largest := max(amplitude, strain)) > _UNTESTABLE:
            return (
                f"The local strain reaches {largest:.3g}, far beyond any cyclic test. Expect "
                "static failure."
            )
        what, reached, tested = (
            ("strain amplitude", amplitude, self.amplitude)
            if amplitude > self.amplitude
            else ("peak strain", strain, self.strain)
        )
        if not self.states_range:
            return (
                f"The {what} reaches {reached:.3%}, beyond the range in which metals are usually "
                f"tested (up to {tested:.0%}), and {self.name} states no tested range of its own. "
                "The life is an extrapolation: check the load and the static strength."
            )
        return (
            f"The {what} reaches {reached:.3%}, beyond the range in which {self.name} was tested "
            f"(up to {tested:.3%}). The life is an extrapolation."
        )


def at_once_note(life: float) -> str:
    """It names no unit, since the load may be a block, a cycle or a duty cycle."""
    return (
        f"Failure comes within the first pass of the load, after {life:.3g} of it. Check the load "
        "and its unit."
    )


def spared_note(amplitude: float) -> str:
    return (
        f"Loops with strain amplitudes up to {amplitude:.3%} do next to no damage by swt, since "
        "they have little or no tension. Loops so large can still start cracks, so the life may "
        "be far too long. Compare another life model, such as morrow."
    )


def _harmful_amplitude(material: Material, model: str) -> float:
    """By swt, that of an elastic loop with no mean stress which lasts _HARMFUL_CYCLES."""
    if model != "swt":
        return math.inf
    terms = life_terms(material._entries, model)
    parameter = sum(a * (2 * _HARMFUL_CYCLES) ** b for a, b in terms)
    return math.sqrt(parameter / material["elastic.modulus"])


def untested_share(material: Material, untested: float, damage: float) -> float | None:
    """None if the material states no tested range."""
    if "tested_range.strain_amplitude" not in material:
        return None
    return min(untested / damage, 1.0) if damage else 0.0


def bounds_of(material: Material, rule: int, model: str) -> Bounds:
    least, greatest = material.get("tested_range.strain_amplitude", (0.0, _EVER_TESTED))
    peak = material.get("tested_range.peak_strain", greatest)
    tensile, tension, compression = map(float, strengths_of(material._entries, rule))
    return Bounds(
        name=material.name,
        rule=rule,
        states_range="tested_range.strain_amplitude" in material,
        least_amplitude=least,
        amplitude=min(greatest, STRAIN_LIMIT) * _ROUND_OFF,
        strain=min(peak, STRAIN_LIMIT) * _ROUND_OFF,
        harmful_amplitude=_harmful_amplitude(material, model),
        tensile_strength=tensile * _ROUND_OFF,
        nominal_tension=tension,
        nominal_compression=compression,
    )
