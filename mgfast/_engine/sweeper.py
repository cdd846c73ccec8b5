"""Many variants of one history, with the vector lanes across them. It is counted only once."""

import math
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._doubts import Doubts
from .._doubts.loads import ImpossibleSamples
from .._doubts.reach import Bounds, Finding, Reached, findings_among, merged
from .._history.history import History, as_history
from .._history.points import Points, points_of
from .._history.prepared import PreparedHistory, counted, each_order
from .._kernels.drivers.harmless import Largest
from .._kernels.drivers.sweep import SweptLoads, SweptPoints, sweep_points
from .._kernels.physics.tally import SUMS, TALLY_FIELDS, Tally
from .._kernels.simd.lanes import WIDTH
from .._kernels.simd.table import NO_TABLE
from .._kernels.simd.transfer import FIELDS
from .._model import packing
from .._model.bounds import for_variants
from .._model.damage import are_worse, lives_of, no_solution
from .._model.envelope import start_of
from .._model.samples import LOAD_KEYS, Samples, extreme_loads, impossible, listed, numbers_of
from .._model.setup import Setup
from .._model.strengths import move_strengths
from .._support.arrays import Floats, Integers, aligned_empty, index_label, padded
from .._support.errors import InputError
from .._support.spread import AnyExecutor, spread
from .gate import Bounded, Gate, harmless_ladder, may_gate
from .recorders import tally_of
from .solving import PackedModel, model_of
from .walker import Course

Progress: TypeAlias = Callable[[int, int], None]

_JOB_WORK = 500_000  # reversals times samples: about 10 ms
_MOST_IN_JOB = 8192
ON_IMPOSSIBLE = ("raise", "fail")
_DEEPEST = 20_000  # a deeper stack, at 2 kB a level, is walked one sample at a time
_NOT_OF_LIFE = (*LOAD_KEYS, "hysteresis.", "cyclic_curve.")
_ZERO = np.zeros(1, np.int64)
_CONSTANT = SweptPoints(
    values=np.zeros(1), depths=_ZERO, may_end=_ZERO, weights=np.ones(1), tip_weights=np.ones(1)
)


class _SweepShared(NamedTuple):
    setup: Setup
    history: History
    points: dict[bool, SweptPoints]  # by whether the block starts at its highest sample


class _SweepJob(NamedTuple):
    """Samples whose blocks start at the same extreme, with loads of the same sign."""

    from_high: bool
    gains: Floats
    start_loads: Floats
    samples: Samples


def _swept(history: History, points: Points) -> SweptPoints:
    return SweptPoints(
        values=points.values,
        depths=points.depths,
        may_end=points.may_end,
        weights=points.weights,
        tip_weights=history.weights_at(points.positions),
    )


def _one_by_one(
    history: History, job: _SweepJob, rows: Floats, stop: threading.Event | None
) -> Floats:
    spans = history.rotated(job.from_high)
    tallies = []
    for sample, (gain, start_load) in enumerate(zip(job.gains, job.start_loads, strict=True)):
        model = PackedModel(packing.in_lanes(rows[:, [sample]])[0])
        course = Course(spans, history.length, model, gain, start_load, thinned=history)
        tallies.append(tally_of(course, stop))
    return np.transpose(tallies)


def _run(shared: _SweepShared, job: _SweepJob, stop: threading.Event | None) -> Floats:
    """The fields of each sample's `Tally`, as rows."""
    count = len(job.gains)
    points = shared.points[job.from_high]
    rows = shared.setup.rows(numbers_of(shared.setup.material, job.samples), count)
    if not len(points.values):  # a constant load has no turning point, but still a strain
        points = _CONSTANT
    levels = int(points.depths.max()) + 1
    if levels > _DEEPEST:
        return _one_by_one(shared.history, job, rows, stop)
    has_one_curve = all(key.startswith(_NOT_OF_LIFE) for key in job.samples)
    damages = model_of(shared.setup).damages if has_one_curve else NO_TABLE
    loads = SweptLoads(packing.in_lanes(rows), padded(job.gains), padded(job.start_loads), damages)
    stack = aligned_empty(levels, FIELDS, WIDTH)
    open_points = np.empty(levels, np.int64)
    out = np.zeros((TALLY_FIELDS, len(loads.gains)))
    # Arrays that came from another process may be read-only, which would compile a second kernel.
    course = SweptPoints._make(np.require(array, requirements="W") for array in points)
    for begin in range(0, len(points.values), _JOB_WORK):
        if stop and stop.is_set():
            break
        end = min(begin + _JOB_WORK, len(points.values))
        sweep_points(loads, course, begin, end, stack, open_points, out)
    return out[:, :count]


def _largest_loops(setup: Setup, history: History, job: _SweepJob) -> Bounded:
    alone = as_history(history.extremes)
    points = _swept(alone, points_of(alone.rotated(job.from_high)))
    tally = Tally(*_run(_SweepShared(setup, alone, {job.from_high: points}), job, None))
    rows = setup.rows(numbers_of(setup.material, job.samples), len(job.gains))
    ranges = np.abs(job.gains) * (history.high - history.low)
    numbers = ranges, tally.damage, tally.strain, tally.stress, np.zeros(len(ranges))
    return packing.in_lanes(rows), Largest._make(map(padded, numbers))


def _in_chunks(indices: Integers, size: int) -> Iterator[Integers]:
    return (indices[first : first + size] for first in range(0, len(indices), size))


class _SampleLoads(NamedTuple):
    """How the history becomes the load of each sample."""

    from_high: NDArray[np.bool_]
    gains: Floats
    start_loads: Floats


def _groups(loads: _SampleLoads, usable: NDArray[np.bool_], size: int) -> Iterator[Integers]:
    """The indices of the samples that can share a job."""
    for from_high in (True, False):
        for is_negative in (True, False):
            are_alike = (loads.from_high == from_high) & ((loads.start_loads < 0) == is_negative)
            yield from _in_chunks(np.flatnonzero(usable & are_alike), size)


def _job_for(group: Integers, samples: Samples, loads: _SampleLoads) -> _SweepJob:
    own = {key: values[group] for key, values in samples.items()}
    return _SweepJob(
        bool(loads.from_high[group[0]]), loads.gains[group], loads.start_loads[group], own
    )


class Sweeper:
    """A checked history and setup, ready for any number of sets of samples."""

    def __init__(
        self,
        prepared: PreparedHistory,
        setup: Setup,
        kt: float,
        workers: int | None,
        executor: AnyExecutor | None,
        progress: Progress | None,
    ) -> None:
        self.prepared = prepared
        self.setup = setup
        self.kt = kt
        self.workers = workers
        self.executor = executor
        self.progress = progress
        self._findings: list[Finding] = []
        self._failures: Doubts = ()
        self._orders = each_order(prepared)
        self._shortest = math.inf

    def impossible(self, samples: Samples, count: int) -> dict[int, str]:
        return impossible(self.setup, self.prepared._reduced.extremes, samples, count)

    def _starts(
        self, samples: Samples, highest: Floats, lowest: Floats, usable: NDArray[np.bool_]
    ) -> tuple[NDArray[np.bool_], Floats]:
        """`start_of` for each sample. Where strain governs, that takes the sample's own model."""
        setup = self.setup
        count = len(usable)
        kt = np.broadcast_to(samples.get("kt", self.kt), count)
        if not setup.strain_governs:
            return start_of(setup, kt, highest, lowest)
        in_tension = np.ones(count, bool)
        start_loads = np.zeros(count)
        for some in _in_chunks(np.flatnonzero(usable), _MOST_IN_JOB):
            own = {key: values[some] for key, values in samples.items()}
            models = packing.in_lanes(setup.rows(numbers_of(setup.material, own), len(some)))
            found = start_of(setup, kt[some], highest[some], lowest[some], models)
            in_tension[some], start_loads[some] = found
        return in_tension, start_loads

    def tally(
        self, samples: Samples, usable: NDArray[np.bool_], highest: Floats, lowest: Floats
    ) -> Tally:
        """With an entry for each sample in each field. The extreme loads are without Kt."""
        scale = np.broadcast_to(samples.get("scale", 1.0), len(usable))
        kt = samples.get("kt", self.kt)
        with np.errstate(all="ignore"):  # an impossible sample may hold any number
            in_tension, start_loads = self._starts(samples, highest, lowest, usable)
            loads = _SampleLoads(in_tension != (scale < 0), scale * kt, start_loads * kt)
        fields = self._in_order(0, samples, loads, usable)
        for order in range(1, len(self._orders)):
            other = self._in_order(order, samples, loads, usable)
            fields = np.where(are_worse(Tally(*other).damage, Tally(*fields).damage), other, fields)
        return Tally(*fields)

    def lives(self, samples: Samples, count: int, skipped: Mapping[int, str]) -> Floats:
        """NaN for a sample that is skipped, or for which the solver fails."""
        usable = np.ones(count, bool)
        usable[list(skipped)] = False
        extremes = extreme_loads(self.prepared._reduced.extremes, samples, count)
        tally = self.tally(samples, usable, *extremes)
        lives = lives_of(tally.damage)
        reached = Reached(*tally, lives, *extremes)
        self._findings += findings_among(self._bounds(samples, usable), reached)
        self._shortest = np.fmin.reduce(lives, initial=self._shortest)
        return lives

    def lives_or_failures(
        self, samples: Samples, shape: tuple[int, ...], on_impossible: str, remedy: str
    ) -> tuple[Floats, dict[int, str]]:
        """The lives, and why each impossible sample is so. `remedy` is how to avoid those."""
        count = math.prod(shape)
        reasons = self.impossible(samples, count)
        if reasons and on_impossible == "raise":
            raise InputError(
                f"{listed(reasons, shape)}\n{remedy}, or count such samples as failures with "
                "on_impossible='fail'."
            )
        lives = self.lives(samples, count, reasons)
        failed = np.flatnonzero(np.isnan(lives)).tolist()
        if failed and on_impossible == "raise":
            raise no_solution(f" for sample {index_label(failed[0], shape)}")
        lives[failed] = 0.0
        reasons = {index: reasons.get(index) or str(no_solution()) for index in failed}
        if reasons:
            self._failures = (ImpossibleSamples(listed(reasons, shape)),)
        return lives, reasons

    def _points(
        self,
        prepared: PreparedHistory,
        samples: Samples,
        loads: _SampleLoads,
        usable: NDArray[np.bool_],
    ) -> dict[bool, SweptPoints]:
        """Of each rotation that is needed, less the loops that are harmless in every sample."""
        history = prepared._reduced
        sides = np.unique(loads.from_high[usable]).tolist()

        def bounded() -> Iterator[Bounded]:
            for group in _groups(loads, usable & (loads.gains != 0), _MOST_IN_JOB):
                yield _largest_loops(self.setup, history, _job_for(group, samples, loads))

        if may_gate(history, self.setup):
            gate = Gate(history, lambda: harmless_ladder(history, 0, bounded()))
            if any(gate.suits(span.read()) for span in history.in_order()):
                gated = {side: gate.applied_to(history.rotated(side)) for side in sides}
                return {side: _swept(history, points_of(gated[side])) for side in sides}
        return {side: _swept(history, counted(prepared, side)) for side in sides}

    def _in_order(
        self, order: int, samples: Samples, loads: _SampleLoads, usable: NDArray[np.bool_]
    ) -> Floats:
        """The fields of each sample's `Tally`, as rows."""
        points = self._points(self._orders[order], samples, loads, usable)
        shared = _SweepShared(self.setup, self._orders[order]._reduced, points)
        reversals = max([len(side.values) for side in points.values()] + [1])
        vectors_in_job = max(_JOB_WORK // reversals // WIDTH, 1)
        size = min(vectors_in_job * WIDTH, _MOST_IN_JOB)
        groups = list(_groups(loads, usable, size))
        jobs = [_job_for(group, samples, loads) for group in groups]
        if jobs and self.executor is None and not getattr(sweep_points, "signatures", True):
            # Compile here, on a constant load: an interrupt cannot reach a worker thread.
            _run(shared._replace(points={jobs[0].from_high: _CONSTANT}), jobs[0], None)

        count = len(usable)
        done = count - int(usable.sum())
        fields = np.full((TALLY_FIELDS, count), math.nan)
        for job, found in spread(
            _run, shared, jobs, count * reversals, self.workers, self.executor
        ):
            fields[:, groups[job]] = found
            done += len(groups[job])
            if self.progress:
                self.progress((order * count + done) // len(self._orders), count)
        # A constant load has no loops, not loops of no size.
        fields[:SUMS, usable & (loads.gains == 0)] = 0.0
        return fields

    def _bounds(self, samples: Samples, usable: NDArray[np.bool_]) -> Bounds:
        """With each sample's own strengths. An impossible sample has those of another."""
        material, is_nominal = self.setup.material, self.setup.is_nominal
        if not (move_strengths(samples, material, is_nominal) and usable.any()):
            return self.setup.bounds
        other = usable.argmax()
        sound = {key: np.where(usable, values, values[other]) for key, values in samples.items()}
        return for_variants(self.setup.bounds, numbers_of(material, sound), is_nominal)

    def doubts(self) -> Doubts:
        """Of all the samples so far."""
        of_samples = (found.doubt.at("In the worst sample") for found in merged(self._findings))
        of_load = self.prepared._reduced.doubts_at(self._shortest)
        return (*self._failures, *self.setup.doubts, *of_load, *of_samples)
