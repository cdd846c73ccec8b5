"""Noise in a loop's strain, which is taken out by fitting the wave that the rig drove.

Left in, it moves the tips outward, since a tip is the most extreme of many noisy samples. That
enlarges the amplitude, and makes each branch seem to start softer than it does.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from .._support.arrays import Floats
from .._support.errors import InputError
from .measured_loops import MeasuredBranch, MeasuredLoop, checked_loop

Pair: TypeAlias = tuple[ArrayLike, ArrayLike]  # the strain and the stress of a loop
Pairs: TypeAlias = Iterable[Pair] | Mapping[str, Pair]

_HARMLESS = 3e-6  # noise in strain: about 0.1 MPa in magnesium, and 0.6 MPa in steel
_LEAST_SAMPLES = 32
_MOST_SAMPLES = 2000  # from which the wave's timing is found
_SAMPLES_PER_TERM = 5
# A wave may miss by this many times the white noise, or by more if its misses look like filtered
# noise: they must then count as this share of independent ones.
_WHITE_MISS, _FILTERED_MISS, _FILTERED_SHARE = 2.0, 10.0, 0.08
_MEDIAN_TO_DEVIATION = 1.4826


class Smoothed(NamedTuple):
    strain: Floats
    errors: Floats  # each row is one independent way in which `strain` may be off, at one deviation
    noise_left: float = 0.0  # if no wave fits
    loose_tips: bool = False  # whether the strain may have turned elsewhere than it seems to


class SmoothLoop(NamedTuple):
    loop: MeasuredLoop
    variants: list[MeasuredLoop]  # the same, with each of the independent errors in its strain
    noise_left: float
    loose_tips: bool


class _Wave(NamedTuple):
    """The terms of a wave, as functions of how far it has gone from the top to the bottom."""

    ramp: bool
    cosine: bool
    harmonics: int = 0  # of each branch

    def terms(self, timing: Floats, time: Floats) -> Floats:
        top, falling, rising = timing
        since_top = (time - top) % (falling + rising)
        falls = since_top < falling
        depth = np.where(falls, since_top / falling, 1 - (since_top - falling) / rising)
        bulges = np.sin(np.pi * depth * np.arange(1, self.harmonics + 1)[:, None])
        plain = [np.ones_like(depth)] + [depth] * self.ramp + [np.cos(np.pi * depth)] * self.cosine
        return np.vstack([plain, bulges * falls, bulges * ~falls]).T

    @property
    def unknowns(self) -> int:
        return 4 + self.ramp + self.cosine + 2 * self.harmonics


_WAVES = [_Wave(True, False), _Wave(False, True), *(_Wave(True, True, n) for n in (0, 2, 6, 16))]


def noise_in(values: Floats) -> float:
    """The standard deviation of white noise. Fourth differences leave little of a smooth signal."""
    if len(values) < 5:
        return 0.0
    return _MEDIAN_TO_DEVIATION * float(np.median(np.abs(np.diff(values, 4)))) / math.sqrt(70)


def _stress_follows(strain: Floats, stress: Floats) -> bool:
    """Whether the stress shares the strain's roughness. That is then uneven sampling, not noise."""
    rough_strain, rough_stress = np.diff(strain, 2), np.diff(stress, 2)
    agreeing = np.mean(np.sign(rough_strain) * np.sign(rough_stress))
    return bool(agreeing > max(0.25, 3 / math.sqrt(len(rough_strain))))


def _projected(terms: Floats, values: Floats) -> Floats:
    return terms @ np.linalg.lstsq(terms, values, rcond=None)[0]


class _Fit(NamedTuple):
    wave: _Wave
    timing: Floats  # the sample of the top, and the samples that the fall and the rise take
    smooth: Floats
    misses: Floats

    @property
    def deviation(self) -> float:
        return math.sqrt(self.misses @ self.misses / (len(self.misses) - self.wave.unknowns))

    @property
    def independent_share(self) -> float:
        """Of the misses, by the correlation of neighbours."""
        alike = max(float(self.misses[1:] @ self.misses[:-1] / (self.misses @ self.misses)), 0.0)
        return (1 - alike) / (1 + alike)

    def schwarz(self, independent: float) -> float:
        """Schwarz's criterion, which is least for the simplest wave that explains the samples."""
        misfit = independent * math.log(self.misses @ self.misses)
        return misfit + self.wave.unknowns * math.log(len(self.misses))


def _fit(wave: _Wave, start: Floats, strain: Floats) -> _Fit:
    time, step = np.arange(float(len(strain))), len(strain) // _MOST_SAMPLES + 1
    values, slack = strain[::step] / np.ptp(strain), 0.3 * start[1:].min()
    timing = least_squares(
        lambda timing: _projected(wave.terms(timing, time[::step]), values) - values,
        start,
        bounds=(start - slack, start + slack),
        max_nfev=30,
    ).x
    smooth = _projected(wave.terms(timing, time), strain)
    return _Fit(wave, timing, smooth, strain - smooth)


def _errors(fit: _Fit) -> Floats:
    time = np.arange(float(len(fit.smooth)))
    terms = fit.wave.terms(fit.timing, time)
    weights = np.linalg.lstsq(terms, fit.smooth, rcond=None)[0]
    moved = [fit.wave.terms(fit.timing + step, time) @ weights for step in 0.01 * np.eye(3)]
    ways = np.linalg.qr(np.column_stack([terms, *(moved - fit.smooth)]))[0].T
    return ways * fit.deviation / math.sqrt(fit.independent_share)


def smoothed(strain: Floats, stress: Floats) -> Smoothed:
    """The strain of one loop, in the order of its samples. One without noise stays as it is."""
    count, noise = len(strain), noise_in(strain)
    unchanged = Smoothed(strain, np.empty((0, count)))
    falling = int(strain.argmin() - strain.argmax()) % count
    too_coarse = count < _LEAST_SAMPLES or not 3 < falling < count - 3
    if too_coarse or noise < _HARMLESS:
        return unchanged
    if _stress_follows(strain, stress):
        return unchanged._replace(loose_tips=True)
    start = np.array([strain.argmax(), falling, count - falling], float)
    waves = [wave for wave in _WAVES if count >= _SAMPLES_PER_TERM * wave.unknowns]
    fits = [_fit(wave, start, strain) for wave in waves]
    independent = count * max(fit.independent_share for fit in fits)
    best = min(fits, key=lambda fit: fit.schwarz(independent))
    allowed = _FILTERED_MISS if best.independent_share > _FILTERED_SHARE else _WHITE_MISS
    if best.deviation > allowed * noise:
        return unchanged._replace(noise_left=noise, loose_tips=True)
    return Smoothed(best.smooth, _errors(best), loose_tips=best.wave.harmonics > 0)


def _with_corner(rows: Floats, at: int) -> Floats:
    """`rows` with a sample at the tip near `at`, if a triangular wave turns between two samples.

    The first two rows are strain and stress. All go on to the tip as they came.
    """
    near = rows.take(np.arange(at - 3, at + 4), axis=1, mode="wrap")
    steps = np.diff(near[0])
    coming, going = steps[1], steps[4]
    if not coming or not np.allclose([steps[0], -going, -steps[5]], coming, rtol=0.03, atol=0):
        return rows
    time = (near[0, 4] - going - near[0, 2] - coming) / (coming - going)  # in samples after `at`
    last = 3 if time > 0 else 2  # the sample before the tip
    across, unloading = np.abs(np.diff(near[1, last : last + 3]))
    # A loop that ends with its first sample again looks like a tip halfway between the two.
    is_repeated = abs(abs(time) - 0.5) < 0.1 and across < unloading / 4
    is_seam = (at - 3 + last + 1) % rows.shape[1] == 0
    if not 0.02 < abs(time) < 1 or (is_seam and (is_repeated or not steps[last])):
        return rows
    tip = near[:, last] + (near[:, last] - near[:, last - 1]) * (time % 1)
    return np.insert(rows, at + (time > 0), tip, axis=1)


def _check(name: str, strain: ArrayLike, stress: ArrayLike) -> None:
    """As `checked_loop`. A coarse loop that starts at its steepest step is closed all the same."""
    try:
        checked_loop(name, strain, stress)
    except InputError as error:
        if "not a closed loop" not in str(error):
            raise
        both = np.array([strain, stress], float)
        steps = np.abs(np.diff(both[:, [-2, -1, 0, 1]]))
        if (steps[:, 1] > 2 * np.maximum(steps[:, 0], steps[:, 2])).any():
            raise
        checked_loop(name, *np.roll(both, both.shape[1] // 4, axis=1))


def smooth_loop(name: str, strains: ArrayLike, stresses: ArrayLike) -> SmoothLoop:
    """As `checked_loop`, without the noise in strain, and with tips that lay between samples."""
    _check(name, strains, stresses)
    stress = np.asarray(stresses, float)
    strain, errors, noise_left, loose_tips = smoothed(np.asarray(strains, float), stress)
    rows = np.vstack([strain, stress, strain + errors])
    for extreme in (np.argmax, np.argmin):
        rows = _with_corner(rows, int(extreme(rows[0])))
    strain, stress, *others = rows
    order = np.roll(np.arange(len(strain)), -int(strain.argmax()))
    bottom = int(strain[order].argmin())
    down, up = order[: bottom + 1], np.append(order[bottom:], order[0])
    loop, *variants = (
        MeasuredLoop(
            name, MeasuredBranch(values[down], stress[down]), MeasuredBranch(values[up], stress[up])
        )
        for values in (strain, *others)
    )
    return SmoothLoop(loop, variants, noise_left, loose_tips)


def by_name(loops: Pairs) -> dict[str, Pair]:
    """The checked loops of a list or a dict."""
    try:
        if isinstance(loops, Mapping):
            named = {str(name): (strain, stress) for name, (strain, stress) in loops.items()}
        else:
            named = {f"loops[{at}]": (strain, stress) for at, (strain, stress) in enumerate(loops)}
    except (TypeError, ValueError):
        named = {}
    if not named:
        raise InputError(
            "loops must be a list of (strain, stress) pairs of arrays. For one loop: [(strain, "
            "stress)]."
        )
    for name, pair in named.items():
        _check(name, *pair)
    return named
