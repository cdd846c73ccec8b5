"""Cutting the samples of a test into whole loops, each with its cycle number."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._doubts import warn
from .._history.rainflow import rainflow
from .._support.arrays import Floats, Integers
from .._support.errors import InputError
from .life_data import Flags
from .strain_noise import noise_in

LEAST_SAMPLES = 6  # in a cycle


class Cut(NamedTuple):
    loops: list[slice]
    numbers: Floats
    note: str = ""  # of what was left out


def usual_tips(strain: Floats, stress: Floats) -> Floats:
    """By percentiles, and while there is a load, since a gauge may jump when a specimen breaks."""
    loaded = np.abs(stress) >= 0.1 * np.percentile(np.abs(stress), 98)
    return np.percentile(strain[: np.flatnonzero(loaded)[-1] + 1], [2, 98])


def _is_half(strain: Floats, tips: Floats) -> bool:
    """Whether it reaches one of the usual tips, and turns back well short of the other."""
    short = np.array([strain.min() - tips[0], tips[1] - strain.max()]) / np.ptp(tips)
    return bool(abs(short.min()) < 0.15 and short.max() > 0.35)


def _is_one_loop(strain: Floats) -> bool:
    if len(strain) < LEAST_SAMPLES:
        return False
    low, span = strain.min(), np.ptp(strain)
    closed = abs(strain[-1] - strain[0]) < max(0.2 * span, 1.5 * np.abs(np.diff(strain)).max())
    near_a_tip = np.abs(strain - low - span / 2) > span / 4
    crossings = np.count_nonzero(np.diff(strain[near_a_tip] > low + span / 2))
    return bool(closed and crossings <= 2)


def _between_peaks(strain: Floats, usual: float, offset: int = 0) -> list[slice]:
    """From each peak to the next. Reversals under a quarter of the usual one are noise."""
    reversals = rainflow(strain, gate=usual / 4)
    turns = np.unique([reversals["start"], reversals["end"]])
    if len(turns) < 3:
        return []
    peaks = turns[int(strain[turns[0]] < strain[turns[1]]) :: 2]
    edges = np.where(peaks == 0, 0, peaks + 1) + offset
    return _between(edges.tolist())


def _between(edges: Iterable[int]) -> list[slice]:
    return list(itertools.starmap(slice, itertools.pairwise(edges)))


def _samples_in(loops: list[slice]) -> int:
    return sum(loop.stop - loop.start for loop in loops)


def _loops_of_run(strain: Floats, edges: list[int], tips: Floats) -> list[slice]:
    """The loops of samples that were logged without a break. The counter steps at `edges`.

    Where the counter does not step between loops, they are cut at their peaks, or else into equal
    parts.
    """

    def whole(parts: list[slice]) -> list[slice]:
        return [p for p in parts if _is_one_loop(strain[p]) and not _is_half(strain[p], tips)]

    def merit(loops: list[slice]) -> tuple[int, float, int]:
        """First many loops, then well closed ones, then few samples left over."""
        gaps = [abs(strain[loop.stop - 1] - strain[loop.start]) / np.ptp(tips) for loop in loops]
        return len(loops), -round(max(gaps, default=0), 1), _samples_in(loops)

    counted, start, stop = whole(_between(edges)), edges[0], edges[-1]
    enough = 1.1 * len(counted)  # a long run may well lose a loop at its ends
    if _samples_in(counted) > 0.9 * (stop - start) or stop - start < LEAST_SAMPLES:
        return counted
    usual = float(np.ptp(tips))
    at_peaks = [_between_peaks(sign * strain[start:stop], usual, start) for sign in (1, -1)]
    inner = min(map(len, at_peaks))
    evenly = [
        _between(np.linspace(start, stop, count + 1).round().astype(int).tolist())
        for count in (inner + 1, max(inner, 1))
    ]
    best = max(map(whole, [*at_peaks, *evenly]), key=merit)
    return best if len(best) > enough else counted


def _runs(strain: Floats, count: Floats, usual: float) -> list[list[int]]:
    """For each stretch of unbroken logging: its start, the steps of its counter, and its end."""
    steps = np.flatnonzero(np.diff(count)) + 1
    skips = count[steps] - count[steps - 1] > 1
    breaks = set(steps[skips | _strain_jumps(strain, usual)[steps - 1]].tolist())
    runs = [[0]]
    for step in steps.tolist():
        runs[-1].append(step)
        if step in breaks:
            runs.append([step])
    runs[-1].append(len(strain))
    return runs


def _strain_jumps(strain: Floats, usual: float) -> Flags:
    steps = np.abs(np.diff(strain))
    return steps > max(3 * float(np.percentile(steps, 90)), 0.1 * usual)


def _counts_of(loops: list[slice], count: Floats) -> Floats:
    """A loop has the count near its end. At the very end, the counter may have stepped on."""
    return count[[loop.stop - 1 - (loop.stop - loop.start) // 10 for loop in loops]]


def _numbered(name: str, loops: list[slice], count: Floats) -> Floats:
    """Several loops that share a count lead up to it."""
    stated, place = _counts_of(loops, count), np.arange(float(len(loops)))
    numbers = np.minimum.accumulate((stated - place)[::-1])[::-1] + place
    if len(loops) and numbers[0] < -2:
        raise InputError(
            f"{name} has more loops than its cycle counter counts, so that counts something else, "
            "such as blocks. Choose another with --cycle-column, or remove it."
        )
    return numbers


def _left_out(name: str, loops: list[slice], count: Floats, last: float) -> str:
    used = np.zeros(len(count), bool)
    for loop in loops:
        used[loop] = True
    if used.all():
        return ""
    cycles = np.unique(count[~used])
    listed = ", ".join(f"{cycle:.0f}" for cycle in cycles[:8]) + ", …" * (len(cycles) > 8)
    note = (
        f"{name}: {np.sum(~used):,} samples form no whole loop, and were left out (cycle {listed})."
    )
    if loops and cycles[-1] > 1.02 * last + 1:
        warn(
            "test-data",
            f"{note} The test went on after its last whole loop, {last:.0f}: check its life.",
        )
        return ""
    return note


def _check_for_halves(name: str, runs: list[list[slice]], count: Floats) -> None:
    counts = [_counts_of(loops, count) for loops in runs]
    within_runs = np.concatenate(list(map(np.diff, counts)))
    if not len(within_runs):
        return
    # Two loops that span a step each, logged two cycles apart, look the same but for the others.
    odd = np.mean(np.concatenate(counts) % 2)
    if np.mean(within_runs == 2) > 0.8 and not 0.1 < odd < 0.9:
        warn(
            "test-data",
            f"The cycle counter of {name} steps twice in each loop. If it counts reversals, the "
            "life is twice too long: name that column 'reversals'.",
        )


def by_counter(name: str, strain: Floats, cycle: Floats, tips: Floats) -> Cut:
    count = np.floor(cycle)
    if (falls := np.diff(count) < 0).any():
        raise InputError(
            f"The cycle counter of {name} falls at index {int(np.argmax(falls)) + 1}. Give the "
            "total count, or leave it out."
        )
    count, usual = count + (count[0] == 0), float(np.ptp(tips))
    if not usual:
        return Cut([], np.empty(0))
    runs = [_loops_of_run(strain, edges, tips) for edges in _runs(strain, count, usual)]
    _check_for_halves(name, runs, count)
    loops = list(itertools.chain(*runs))
    numbers = _numbered(name, loops, count)
    repeated = int(np.sum(numbers < 1))  # the first cycle, logged twice
    loops, numbers = loops[repeated:], numbers[repeated:]
    return Cut(loops, numbers, _left_out(name, loops, count, numbers.max(initial=0)))


def by_peaks(name: str, strain: Floats, tips: Floats) -> Cut:
    """For a record without a counter, in which every cycle must have been logged."""
    parts = _between_peaks(strain, float(np.ptp(tips)))
    whole = np.array([_is_one_loop(strain[part]) for part in parts], bool)
    inner = int(np.sum(~whole[1:-1]))  # a record starts and ends anywhere
    note = f"{name}: {inner} cycles form no whole loop, and were left out." if inner else ""
    numbers = np.arange(1.0, len(parts) + 1)[whole]
    return Cut(list(itertools.compress(parts, whole)), numbers, note)


def jumps(strain: Floats, stress: Floats, time: Floats | None) -> Integers:
    """The samples after which logging seems to have paused."""
    found = _strain_jumps(strain, float(np.ptp(usual_tips(strain, stress))))
    by_strain, by_stress = np.diff(strain), np.diff(stress)
    against_strain = by_strain * by_stress <= 0
    found |= against_strain & (np.abs(by_stress) > 0.05 * np.ptp(stress) + 8 * noise_in(stress))
    if time is not None:
        found |= np.diff(time) > 20 * np.percentile(np.diff(time), 90)
    return np.flatnonzero(found)
