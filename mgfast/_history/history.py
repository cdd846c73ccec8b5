"""Histories in all their forms, and the spans in which kernels read them."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._doubts import Doubts
from .._doubts.loads import RareCycle
from .._kernels.counting.turning_points import extremes
from .._support.arrays import (
    Floats,
    Integers,
    Reals,
    finite_vector,
    for_kernel,
    not_finite,
    real_vector,
)
from .._support.errors import InputError, whole_number
from .._support.threads import run_all, thread_count
from .spikes import spike_doubt

SPAN = 1 << 15  # samples a kernel call: this bounds the memory, and the wait for an interrupt
_SCANNED_AT_ONCE = 8 * SPAN
MAX_EXPANDED = 1e18
MAX_WRITTEN = 100_000_000
_LARGEST = 1e300


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Program:
    """A history of segments, each of which is repeated.

    It gives the results of the history written out, at a cost that does not depend on the repeats.

    Args:
        steps: pairs of a segment of load and the whole number of its repeats.

    Example:
        >>> import mgfast as mg
        >>> program = mg.Program([([0, 10], 1_000_000), ([0, 20], 5)])
        >>> float(mg.rainflow(program, "repeat")["count"].sum())
        1000005.0
    """

    steps: tuple[tuple[Floats, int], ...]

    def __init__(self, steps: Iterable[tuple[ArrayLike, float]]) -> None:
        try:
            pairs = [(segment, repeats) for segment, repeats in steps]
        except (TypeError, ValueError):
            raise InputError("A Program takes a list of (segment, repeats) pairs.") from None
        checked = tuple(
            (
                for_kernel(finite_vector(f"The segment of step {step}", segment)),
                whole_number(f"The repeat count of step {step}", repeats, 0, MAX_EXPANDED),
            )
            for step, (segment, repeats) in enumerate(pairs)
        )
        if sum(len(segment) * repeats for segment, repeats in checked) > MAX_EXPANDED:
            raise InputError(
                f"The Program expands to more than the limit of {MAX_EXPANDED:g} samples."
            )
        object.__setattr__(self, "steps", checked)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Floats:
        """The expanded history, for the jobs that must follow every sample."""
        if (size := sum(len(segment) * repeats for segment, repeats in self.steps)) > MAX_WRITTEN:
            raise InputError(
                f"This job needs the Program written out, and its {size:,} samples are above the "
                f"limit of {MAX_WRITTEN:,}. Use fewer repeats."
            )
        return np.concatenate([[], *(np.tile(*step) for step in self.steps if len(step[0]))])

    def __repr__(self) -> str:
        return (
            f"Program of {len(self.steps)} steps, {sum(repeats for _, repeats in self.steps):,} "
            "repeats"
        )


class Span(NamedTuple):
    """samples[start:stop], going round past the end. It stands for `weight` equal passes."""

    samples: Reals
    start: int
    stop: int
    offset: int  # of samples[0] in the expanded history
    weight: float

    def read(self) -> Floats:
        samples, start, stop, _, _ = self
        size = len(samples)
        if stop <= size:
            return for_kernel(samples[start:stop])
        if start >= size:
            return for_kernel(samples[start - size : stop - size])
        joined = np.concatenate((samples[start:], samples[: stop - size]), dtype=np.float64)
        joined.setflags(write=False)
        return joined

    def cut(self, size: int = SPAN) -> list["Span"]:
        if self.stop - self.start <= size:
            return [self]
        starts = range(self.start, self.stop, size)
        return [self._replace(start=start, stop=min(start + size, self.stop)) for start in starts]


def passes(samples: Reals, repeats: int, offset: int) -> Iterator[Span]:
    """The memory stack repeats itself after two passes, so a third stands for all the rest."""
    for done in range(min(repeats, 3)):
        weight = 1.0 if done < 2 else float(repeats - 2)
        yield from Span(samples, 0, len(samples), offset + done * len(samples), weight).cut()


class History(NamedTuple):
    """Checked steps of (samples, repeats), with their extremes and the (step, index) of each.

    In a thinned history or a spectrum, a loop counts for the product of the `weights` of its tips.
    """

    steps: Sequence[tuple[Reals, int]]
    low: float
    low_at: tuple[int, int]
    high: float
    high_at: tuple[int, int]
    length: int  # expanded
    doubts: Doubts = ()
    weights: Floats | None = None  # of the samples of all steps, each written once
    tolerance: float | None = None  # within which its lives are those of the whole history
    # Only a spectrum has these:
    other_order: "History | None" = None  # of the same loops. The shorter life of the two holds
    rows: Integers | None = None  # from which each sample comes
    assumed: tuple[str, ...] = ()
    extreme_count: float = 1.0  # how often a block goes from one extreme to the other

    @property
    def orders(self) -> "list[History]":
        """Each has no other order."""
        if self.other_order is None:
            return [self]
        return [self._replace(other_order=None), self.other_order]

    def doubts_at(self, life: float) -> Doubts:
        if self.extreme_count < 1 and self.extreme_count * life < 1:
            return (*self.doubts, RareCycle(self.extreme_count * life))
        return self.doubts

    @property
    def extremes(self) -> tuple[float, float]:
        return self.high, self.low

    def offsets(self) -> list[int]:
        return [0, *itertools.accumulate(len(samples) * repeats for samples, repeats in self.steps)]

    def places(self, indices: Integers) -> tuple[Integers, Integers, Integers]:
        """Of indices into the expanded history: the step, its repeat, and the sample of all."""
        sizes = np.array([len(samples) for samples, _ in self.steps])
        offsets = np.array(self.offsets())
        step = np.searchsorted(offsets, indices, "right") - 1
        repeat, sample = np.divmod(indices - offsets[step], sizes[step])
        return step, repeat, (np.cumsum(sizes) - sizes)[step] + sample

    def weights_at(self, indices: Integers) -> Floats:
        """An index may go round past the end."""
        if self.weights is None:
            return np.ones(len(indices))
        if len(self.steps) == 1:
            return self.weights[indices % len(self.weights)]
        return self.weights[self.places(indices % self.length)[2]]

    def loop_weights(self, starts: Integers, ends: Integers) -> Floats:
        """For how many loops each stands that has its tips at these indices."""
        return self.weights_at(starts) * self.weights_at(ends)

    def scaled(self, scale: float, offset: float = 0.0) -> "History":
        with np.errstate(over="ignore"):  # the scan names what is too large
            steps = [(scale * samples + offset, repeats) for samples, repeats in self.steps]
        found = scan(steps, 1, "history times scale")
        other_order = self.other_order and self.other_order.scaled(scale, offset)
        scanned = {name: getattr(found, name) for name in ("low", "low_at", "high", "high_at")}
        return self._replace(steps=steps, other_order=other_order, **scanned)

    def in_order(self) -> list[Span]:
        return [
            span
            for step, at in zip(self.steps, self.offsets(), strict=False)
            for span in passes(step[0], step[1], at)
        ]

    def from_largest(self) -> list[Span]:
        """`rotated` for counting alone, where no material has a say."""
        return self.rotated(from_high=self.high >= -self.low)

    def rotated(self, from_high: bool) -> list[Span]:
        """The block from one of its extremes round to the same sample again."""
        step, index = self.high_at if from_high else self.low_at
        samples, repeats = self.steps[step]
        size = len(samples)
        if size == self.length:
            return Span(samples, index, index + size + 1, 0, 1.0).cut()
        offsets = self.offsets()
        spans = Span(samples, index, size, offsets[step], 1.0).cut()
        spans += passes(samples, repeats - 1, offsets[step] + size)
        for other in (*range(step + 1, len(self.steps)), *range(step)):
            spans += passes(self.steps[other][0], self.steps[other][1], offsets[other])
        return spans + Span(samples, 0, index + 1, offsets[step], 1.0).cut()


def checked_extremes(
    samples: Reals, name: str, start: int = 0
) -> tuple[float, int, float, int, bool]:
    """As `extremes`, with indices from `start`."""
    low, low_at, high, high_at, suspect = extremes(for_kernel(samples))
    if low != low:
        raise not_finite(name, samples[low_at], start + low_at)
    if high > _LARGEST or low < -_LARGEST:
        raise InputError(f"{name} reaches {max(high, -low):g}, too large to count. Check its unit.")
    return low, start + low_at, high, start + high_at, suspect


def as_history(
    given: ArrayLike | Program, workers: int | None = 1, name: str = "history"
) -> History:
    steps: list[tuple[Reals, int]]
    if isinstance(given, Program):
        steps = [(segment, repeats) for segment, repeats in given.steps if repeats and len(segment)]
    else:
        samples = real_vector(name, given)
        if len(samples) <= _SCANNED_AT_ONCE:
            low, low_at, high, high_at, suspect = checked_extremes(samples, name)
            doubts = spike_doubt(samples, (high_at, low_at), name) if suspect else ()
            return History(
                [(samples, 1)], low, (0, low_at), high, (0, high_at), len(samples), doubts
            )
        steps = [(samples, 1)]
    return scan(steps, workers, name)


def scan(steps: Sequence[tuple[Reals, int]], workers: int | None, name: str) -> History:
    def piece(place: tuple[int, int]) -> tuple[float, int, float, int, bool]:
        step, start = place
        return checked_extremes(steps[step][0][start : start + size], name, start)

    size = _SCANNED_AT_ONCE
    places = [
        (step, start)
        for step, (samples, _) in enumerate(steps)
        for start in range(0, len(samples), size)
    ]
    threads = thread_count(workers, sum(len(samples) for samples, _ in steps) / 10)
    low = math.inf
    low_at = (0, 0)
    high = -math.inf
    high_at = (0, 0)
    suspects: dict[int, list[int]] = {}
    for found, (step, _) in zip(run_all(piece, places, threads), places, strict=True):
        least, least_at, most, most_at, suspect = found
        if least < low:
            low = least
            low_at = (step, least_at)
        if most > high:
            high = most
            high_at = (step, most_at)
        if suspect:
            suspects.setdefault(step, []).extend((most_at, least_at))
    doubts: Doubts = ()
    for step, indices in suspects.items():
        where = name if len(steps) == 1 else f"a segment of {len(steps[step][0])} samples"
        doubts = doubts or spike_doubt(steps[step][0], indices, where)
    length = sum(len(samples) * repeats for samples, repeats in steps)
    return History(steps, low, low_at, high, high_at, length, doubts)


def require_samples(history: History, name: str = "history") -> History:
    if not history.length:
        raise InputError(f"{name} is empty. Give at least one load value.")
    return history
