"""Faults of a recording that lengthen a life: clipping, a dead stretch, and coarse sampling.

Each check looks at a few thousand samples. Only a fault that is found costs a pass over them all.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support.arrays import Floats, Integers
from .column import Column
from .pieces import Extreme, slices

_FEWEST = 100  # samples; a shorter table is written by hand
_EXCERPT = 2048  # samples about the largest load
_PEAKS_ONLY = 0.9  # the share of turning points, above which it is a list of them
_LEAST_CUT = 0.015  # of the range, by which a clipped peak would have gone on
_LEAST_STILL = 16  # samples
_LEAST_DEAD = 0.02  # of the record
_MOST_MISSED = 1.3  # the factor on damage, at a slope of 5, that may lie between the samples
_FINER = 4
_LAGS = 12
_NO_CHANCE = 35  # chi-square at 11 degrees of freedom, which noise passes once in 4,000 times


class Clipped(NamedTuple):
    level: float  # in the file's unit
    first: int
    samples: int


class Dead(NamedTuple):
    stretches: Integers  # a row of start and stop for each
    share: float


class Coarse(NamedTuple):
    samples_a_cycle: float
    missed: float  # about this factor on the damage
    near: int


class Health(NamedTuple):
    clipped: tuple[Clipped, ...] = ()
    dead: Dead | None = None
    coarse: Coarse | None = None


def _runs(indices: Integers) -> tuple[Integers, Integers]:
    """The start and the stop of each run of consecutive indices."""
    breaks = np.flatnonzero(np.diff(indices) > 1)
    return indices[np.append(0, breaks + 1)], indices[np.append(breaks, -1)] + 1


def _turning_points(values: Floats) -> Integers:
    """The first sample of a level stretch stands for it."""
    moves = np.flatnonzero(steps := np.diff(values))
    rises = steps[moves] > 0
    return moves[:-1][rises[1:] != rises[:-1]] + 1


class _Surroundings:
    """A stretch about the largest load, which shows what kind of signal it is."""

    def __init__(self, values: Floats, low: Extreme, high: Extreme) -> None:
        self.centre = int(max(low, high, key=lambda extreme: abs(extreme.value)).indices[0])
        start = max(min(self.centre - _EXCERPT // 2, len(values) - _EXCERPT), 0)
        self.range = high.value - low.value
        self.values = np.asarray(values[start : start + _EXCERPT])
        self.turns = _turning_points(self.values)
        self.moves = int(np.count_nonzero(np.diff(self.values)))

    def resolution(self) -> float:
        return float(np.diff(np.unique(self.values)).min(initial=self.range))


def _cut_flanks(values: Floats, edges: Integers, outward: int, lengths: Integers) -> Floats:
    """By how much each peak would have gone on, had its flank kept its curve. 0 for a hold.

    A ramp into a hold is straight, or it has levelled out before it arrives.
    """
    spacing = np.maximum(lengths // 4, 1)
    places = edges + outward * spacing * np.arange(3)[:, None]
    near, middle, far = values[places.clip(0, len(values) - 1)]
    side = np.sign(values[edges - outward] - near)
    last, before = side * (near - middle) / spacing, side * (middle - far) / spacing
    bend = (before - last) / (2 * spacing)
    slope = last - bend * (spacing + 1)
    # The parabola through the flank would come back after about slope / bend samples.
    fits = (slope >= bend * np.maximum(lengths / 3, 2)) & (slope <= bend * 4 * lengths)
    arrival = side * (near - values[(edges + outward).clip(0, len(values) - 1)])
    is_cut = (last > 0) & fits & (arrival > 0.4 * slope)
    return np.where(is_cut, slope * lengths / 4, 0.0)


def _is_clipped(values: Floats, extreme: Extreme, excerpt: _Surroundings) -> bool:
    if len(extreme.indices) < 3 or extreme.value == 0:  # an unloaded part rests at zero
        return False
    starts, stops = _runs(extreme.indices[:20_000])
    lengths = stops - starts
    flat = (lengths >= 3) & (starts > 0) & (stops < len(values))
    if flat.any():
        flanks = ((starts - 1, -1), (stops, 1))
        cuts = np.array([_cut_flanks(values, at[flat], way, lengths[flat]) for at, way in flanks])
        least = max(_LEAST_CUT * excerpt.range, 4 * excerpt.resolution())
        if np.mean(cuts > 0) >= 0.3 and cuts.max() > least:
            return True
        # Among irregular peaks, flat tops of many lengths are no holds, whatever their flanks.
        drop = np.median(np.abs(values[starts[flat] - 1] - extreme.value))
        are_unlike = len(np.unique(lengths[flat])) >= 3 and drop > 4 * excerpt.resolution()
        if are_unlike and _is_irregular(excerpt, peaks_a_hold=4):
            return True
    # Peaks that are too brief for a flat top still pile up on one of many levels.
    distances = (np.abs(excerpt.values - extreme.value) / excerpt.range).round(9)
    levels, counts = np.unique(distances[distances > 0], return_counts=True)
    in_excerpt = min(len(excerpt.values) / int(stops[-1] - starts[0]), 1.0)
    brief = int(np.count_nonzero(lengths < 3)) * in_excerpt
    return bool(len(levels) >= _FEWEST and brief >= 5 * counts[:10].max())


def _clipped(
    values: Floats, extremes: tuple[Extreme, ...], excerpt: _Surroundings
) -> Iterator[Clipped]:
    for extreme, other in zip(extremes, extremes[::-1], strict=True):
        is_base = extreme.value * other.value > 0 and abs(extreme.value) < abs(other.value)
        if is_base and np.median(excerpt.values) == extreme.value:
            continue  # pulses on a steady load
        if _is_clipped(values, extreme, excerpt):
            count = sum(np.count_nonzero(values[p] == extreme.value) for p in slices(len(values)))
            yield Clipped(extreme.value, int(extreme.indices[0]), int(count))


def _is_irregular(excerpt: _Surroundings, peaks_a_hold: int) -> bool:
    """As a measured load is, and no test programme: with many peaks for each hold, all unlike."""
    tips = excerpt.values[excerpt.turns]
    still = np.flatnonzero(np.diff(excerpt.values) == 0)
    starts, stops = _runs(still) if len(still) else (still, still)
    if len(tips) < peaks_a_hold * max(
        int(np.count_nonzero(stops - starts >= _LEAST_STILL // 2)), 1
    ):
        return False
    changes, swings = (np.median(np.abs(tips[lag:] - tips[:-lag])) for lag in (2, 1))
    return bool(changes > 0.1 * swings and len(np.unique(tips)) >= 10)


def _still_stretches(values: Floats) -> Integers:
    edges = []
    for part in slices(len(values) - 1):
        is_still = values[part] == values[part.start + 1 : part.stop + 1]
        edges.append(part.start + np.flatnonzero(np.diff(is_still, prepend=False, append=False)))
    # Where two pieces meet within a stretch, its place stands twice.
    places, counts = np.unique(np.concatenate(edges), return_counts=True)
    stretches = places[counts == 1].reshape(-1, 2) + np.array([0, 1])
    return stretches[np.diff(stretches)[:, 0] >= _LEAST_STILL]


def _dead(values: Floats, excerpt: _Surroundings, clipped: Sequence[Clipped]) -> Dead | None:
    stop, stride = len(values) - _LEAST_STILL, len(values) // 500 + 1
    here, halfway, further = (values[lag : stop + lag : stride] for lag in (0, 7, _LEAST_STILL - 1))
    if np.count_nonzero((here == halfway) & (here == further)) < _LEAST_DEAD / 2 * len(here):
        return None
    if not _is_irregular(excerpt, peaks_a_hold=12):
        return None
    stretches = _still_stretches(values)
    starts, lengths = stretches[:, 0], np.diff(stretches)[:, 0]
    # A load that dies away has stopped by itself, and a recorder may start before the load.
    before = values[(starts[:, None] - np.arange(2 * _LEAST_STILL)).clip(0)]
    is_abrupt = np.ptp(before, axis=1) > max(0.02 * excerpt.range, 3 * excerpt.resolution())
    is_long = lengths > 2 * excerpt.moves / len(excerpt.turns)  # than a cycle
    found = np.where(starts > 0, is_abrupt & is_long, lengths > 0.2 * len(values))
    found &= ~np.isin(values[starts], [each.level for each in clipped])
    share = float(lengths[found].sum() / len(values))
    return Dead(stretches[found], share) if share >= _LEAST_DEAD else None


def _has_a_rhythm(swings: Floats) -> bool:
    """Whether a sample tells of the next ones, as in a list of random loads it does not."""
    likeness = np.correlate(swings[1:], swings[:-_LAGS])
    return bool(len(swings) * _LAGS * np.var(likeness / (swings @ swings)) > _NO_CHANCE)


def _is_a_sine(waves: NDArray[np.complex128]) -> bool:
    """With over three samples a cycle, since any three lie on a sine."""
    power = np.abs(waves) ** 2
    at = int(power.argmax())
    return at < 0.6 * len(power) and bool(
        power[max(at - 9, 0) : at + 10].sum() > 0.97 * power.sum()
    )


def _damage(heights: Floats) -> float:
    """At a slope of 5."""
    return float(np.square(np.square(heights)) @ heights)


def _coarse(excerpt: _Surroundings, is_timed_load: bool) -> Coarse | None:
    """By the peaks of the smooth curve that the samples imply."""
    swings = (excerpt.values - excerpt.values.mean()) / excerpt.range
    is_dense = swings[1:] @ swings[:-1] > 0.875 * (swings @ swings)  # over 12 samples a cycle
    if is_dense or len(excerpt.turns) < 40 or excerpt.moves < 0.8 * len(swings):
        return None
    if not (is_timed_load or _has_a_rhythm(swings)):
        return None
    turns = excerpt.turns[(excerpt.turns > 8) & (excerpt.turns < len(swings) - 8)]
    waves = np.fft.rfft(swings)
    if len(np.unique(swings[:256].round(6))) < 20 and not _is_a_sine(waves):
        return None  # a short list of loads, repeated
    fine = _FINER * np.fft.irfft(waves, _FINER * len(swings))
    near = fine[_FINER * turns + np.arange(-_FINER // 2, _FINER // 2 + 1)[:, None]]
    sampled = swings[turns]
    missed = _damage((np.sign(sampled) * near).max(axis=0)) / _damage(np.abs(sampled))
    if missed < _MOST_MISSED:
        return None
    return Coarse(2 * len(swings) / len(excerpt.turns), missed, excerpt.centre)


def health_of(column: Column, is_timed_load: bool) -> Health:
    """Noise is taken for a list of random loads, unless it has a time and a unit of load."""
    values = column.values
    if len(values) < _FEWEST or column.markers:  # those hide all else, and are warned of
        return Health()
    low, high = column.extremes
    if not 0 < high.value - low.value < 1e300:
        return Health()
    excerpt = _Surroundings(values, low, high)
    if len(excerpt.turns) > _PEAKS_ONLY * excerpt.moves:
        return Health()
    clipped = tuple(_clipped(values, (high, low), excerpt))
    return Health(clipped, _dead(values, excerpt, clipped), _coarse(excerpt, is_timed_load))
