"""The checks of every life: how far a load reaches, against what the material is known for.

The numbers are those of one life, or arrays for many. So a check joins its conditions with & and |.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from .doubt import Doubt, Doubts, worst_of_each_kind

Number: TypeAlias = Any  # a float or a flag, or an array with one for each life

ROUND_OFF = 1 + 1e-9
STRAIN_LIMIT = 0.1  # beyond any cyclic test, and so also the largest strain that is accepted
# Of the least tested amplitude. Most real parts run a little below the tests.
FAR_BELOW = 2 / 3
_MOST_FROM_SMALL = 0.6  # of the damage: service loads with many small cycles come near a half
_LEAST_MEAN = 0.1  # of a strain amplitude, below which relaxing changes little
_LEAST_PLASTIC = 0.1  # of a strain amplitude. The tests that relaxed had a quarter or more
_NO_DAMAGE = 1e-9  # for each large loop, so that writing a block twice changes nothing


# These two have slots, which the checks of a small call read faster than the fields of a tuple.
@dataclass(frozen=True, slots=True)
class Bounds:
    """Magnitudes beyond which a result is doubtful. They are inf where nothing is known."""

    name: str = ""
    modulus: float = math.inf
    is_stress_load: bool = False
    is_relaxed: bool = False
    states_range: bool = False  # of its tests
    least_amplitude: float = 0.0
    amplitude: float = math.inf
    strain: float = math.inf
    tensile_strength: Number = math.inf
    nominal_tension: Number = math.inf
    nominal_compression: Number = math.inf


@dataclass(slots=True)
class Reached:
    """The fields of a walk's `Tally`, then its life and its extreme loads without Kt."""

    damage: Number = 1.0
    small_damage: Number = 0.0
    large_loops: Number = 0.0
    amplitude: Number = 0.0
    strain: Number = 0.0
    stress: Number = 0.0
    life: Number = math.inf
    highest: Number = 0.0
    lowest: Number = 0.0


@dataclass(frozen=True)
class Check(Doubt):
    """Every subclass in this file is checked by every entry point."""

    bounds: Bounds
    reached: Reached

    @staticmethod
    def applies(bounds: Bounds, reached: Reached) -> Number:
        raise NotImplementedError


class FailsAtOnce(Check):
    kind = "fails-at-once"

    @staticmethod
    def applies(bounds: Bounds, reached: Reached) -> Number:
        return reached.life < 1

    def severity(self) -> Number:
        return -self.reached.life

    def words(self) -> str:
        # It names no unit, since the load may be a block, a cycle or a duty cycle.
        return (
            f"Failure comes within the first pass of the load, after {self.reached.life:.3g} of "
            "it. Check the load and its unit."
        )


class AboveStrength(Check):
    kind = "above-strength"

    @staticmethod
    def applies(bounds: Bounds, reached: Reached) -> Number:
        return reached.stress > bounds.tensile_strength * ROUND_OFF

    def severity(self) -> Number:
        return self.reached.stress / self.bounds.tensile_strength

    def words(self) -> str:
        return (
            f"The stress reaches {self.reached.stress:.0f} MPa in magnitude, above the tensile "
            f"strength of {self.bounds.name} ({self.bounds.tensile_strength:.0f} MPa). Expect "
            "static failure, whatever the life says."
        )


class SectionYields(Check):
    kind = "section-yields"

    @staticmethod
    def applies(bounds: Bounds, reached: Reached) -> Number:
        in_tension = reached.highest > bounds.nominal_tension
        return in_tension | (-reached.lowest > bounds.nominal_compression)

    def severity(self) -> Number:
        pull = self.reached.highest / self.bounds.nominal_tension
        push = -self.reached.lowest / self.bounds.nominal_compression
        return np.maximum(pull, push)

    def words(self) -> str:
        bounds = self.bounds
        load = self.reached.highest
        strength = f"{bounds.nominal_tension:.0f} MPa in tension"
        if load <= bounds.nominal_tension:
            load = self.reached.lowest
            strength = f"{bounds.nominal_compression:.0f} MPa in compression"
        return (
            f"The nominal stress reaches {load:.0f} MPa, beyond the yield strength of "
            f"{bounds.name} ({strength}). The notch rules need an elastic net section, so the life "
            "may be too long. Take the notch strain from a plastic finite-element model, and use "
            "strain control. If the history is already the stress at the notch root, say so with "
            "--local, or Notch(1, local=True)."
        )


class ExtremeStrain(Check):
    kind = "extreme-strain"

    @staticmethod
    def applies(bounds: Bounds, reached: Reached) -> Number:
        limit = STRAIN_LIMIT * ROUND_OFF
        return (reached.amplitude > limit) | (reached.strain > limit)

    def severity(self) -> Number:
        return np.maximum(self.reached.amplitude, self.reached.strain)

    def words(self) -> str:
        return (
            f"The local strain reaches {self.severity():.3g}, far beyond any cyclic test. Expect "
            "static failure."
        )


def _peak_strain(bounds: Bounds, reached: Reached) -> Number:
    """A relaxed block is followed at zero mean strain, but the part still has its own."""
    return np.maximum(reached.highest, -reached.lowest) if bounds.is_relaxed else reached.strain


class BeyondTests(Check):
    kind = "beyond-tests"

    @staticmethod
    def applies(bounds: Bounds, reached: Reached) -> Number:
        peak = _peak_strain(bounds, reached)
        is_beyond = (reached.amplitude > bounds.amplitude) | (peak > bounds.strain)
        if is_beyond is False:  # the usual case of one life, which must be quick
            return False
        is_told = ExtremeStrain.applies(bounds, reached)
        if not bounds.states_range:  # the usual range only stands in for a strength
            is_told = is_told | AboveStrength.applies(bounds, reached)
        return is_beyond & np.logical_not(is_told)

    def severity(self) -> Number:
        bounds, reached = self.bounds, self.reached
        return np.maximum(
            reached.amplitude / bounds.amplitude, _peak_strain(bounds, reached) / bounds.strain
        )

    def words(self) -> str:
        bounds, reached = self.bounds, self.reached
        if reached.amplitude > bounds.amplitude:
            found = f"The strain amplitude reaches {reached.amplitude:.3%}"
            tested = bounds.amplitude
        else:
            found = f"The peak strain reaches {_peak_strain(bounds, reached):.3%}"
            tested = bounds.strain
        if bounds.states_range:
            return (
                f"{found}, beyond the range in which {bounds.name} was tested (up to "
                f"{tested:.3%}). The life is an extrapolation."
            )
        return (
            f"{found}, beyond the range in which metals are usually tested (up to {tested:.0%}), "
            f"and {bounds.name} states no tested range of its own. The life is an extrapolation: "
            "check the load and the static strength."
        )


class SmallLoops(Check):
    kind = "small-loops"

    @staticmethod
    def applies(bounds: Bounds, reached: Reached) -> Number:
        return reached.small_damage > _MOST_FROM_SMALL * reached.damage

    def severity(self) -> Number:
        return self.reached.small_damage / self.reached.damage

    def words(self) -> str:
        least = self.bounds.least_amplitude
        return (
            f"{self.severity():.0%} of the damage comes from loops below {FAR_BELOW * least:.3%} "
            f"of strain amplitude, far under the tests of {self.bounds.name}, which start at "
            f"{least:.3%}. The life is an extrapolation: allow a wide margin, or test at lower "
            "amplitudes."
        )


class TinyStress(Check):
    kind = "tiny-stress"

    @staticmethod
    def applies(bounds: Bounds, reached: Reached) -> Number:
        is_like_strain = (reached.highest < STRAIN_LIMIT) & (reached.lowest > -STRAIN_LIMIT)
        is_loaded = (reached.highest > 0) | (reached.lowest < 0)
        return bounds.is_stress_load & is_like_strain & is_loaded

    def words(self) -> str:
        peak = max(self.reached.highest, -self.reached.lowest)
        return (
            f"The stress reaches only {peak:g} MPa. If the history is strain, give it as strain, "
            "and use strain control."
        )


class NoRelaxation(Check):
    kind = "no-relaxation"

    @staticmethod
    def applies(bounds: Bounds, reached: Reached) -> Number:
        if not bounds.is_relaxed:
            return False
        mean = (reached.highest + reached.lowest) / 2
        has_tensile_mean = mean > _LEAST_MEAN * reached.amplitude
        plastic = reached.amplitude - reached.stress / bounds.modulus
        return (
            has_tensile_mean
            & (reached.amplitude > 0)
            & (plastic < _LEAST_PLASTIC * reached.amplitude)
        )

    def severity(self) -> Number:
        return self.reached.highest + self.reached.lowest

    def words(self) -> str:
        return (
            f"The largest loop, of {self.reached.amplitude:.3%} strain amplitude, is nearly "
            "elastic, so its tensile mean stress may not relax. The relaxed life may be far too "
            "long. Leave that option out."
        )


class CompressionLoops(Check):
    kind = "compression-loops"

    @staticmethod
    def applies(bounds: Bounds, reached: Reached) -> Number:
        for_each_loop = reached.damage < _NO_DAMAGE * reached.large_loops
        in_all = reached.damage < _NO_DAMAGE  # a rare event has only a fraction of a loop
        return (reached.large_loops > 0) & (for_each_loop | in_all)

    def severity(self) -> Number:
        return self.reached.amplitude

    def words(self) -> str:
        return (
            f"Loops with strain amplitudes up to {self.reached.amplitude:.3%} do next to no damage "
            "by swt, since they have little or no tension. Loops so large can still start cracks, "
            "so the life may be far too long. Compare another life model, such as morrow."
        )


_CHECKS: dict[Any, Callable[[Bounds, Reached], Number]] = {
    check: check.applies for check in Check.__subclasses__()
}


def reach_doubts(bounds: Bounds, reached: Reached) -> Doubts:
    """Those of one life."""
    doubts: Doubts = ()
    for check, applies in _CHECKS.items():
        if applies(bounds, reached):
            doubts += (check(bounds, reached),)
    return doubts


class Finding(NamedTuple):
    """The worst doubt of one kind among many lives."""

    doubt: Doubt
    worst: int  # the index of its life
    lives: int  # how many have this kind


_Numbers = TypeVar("_Numbers", Bounds, Reached)


def _picked(numbers: _Numbers, which: Number) -> _Numbers:
    values = [getattr(numbers, field.name) for field in fields(numbers)]
    return type(numbers)(*(value[which] if np.ndim(value) else value for value in values))


def findings_among(bounds: Bounds, reached: Reached) -> list[Finding]:
    """`reach_doubts` for arrays. A life that is NaN has none."""
    findings = []
    is_solved = ~np.isnan(reached.life)
    for check, applies in _CHECKS.items():
        (doubtful,) = (applies(bounds, reached) & is_solved).nonzero()
        if len(doubtful):
            severities = check(_picked(bounds, doubtful), _picked(reached, doubtful)).severity()
            worst = int(doubtful[np.argmax(severities)])
            doubt = check(_picked(bounds, worst), _picked(reached, worst))
            findings.append(Finding(doubt, worst, len(doubtful)))
    return findings


def merged(findings: Iterable[Finding]) -> list[Finding]:
    """One of each kind, from those of several sets of lives."""
    in_order = sorted(findings, key=lambda finding: finding.worst)
    result = []
    for doubt in worst_of_each_kind(finding.doubt for finding in in_order):
        alike = [finding for finding in in_order if finding.doubt.kind == doubt.kind]
        worst = next(finding.worst for finding in alike if finding.doubt is doubt)
        result.append(Finding(doubt, worst, sum(finding.lives for finding in alike)))
    return result
