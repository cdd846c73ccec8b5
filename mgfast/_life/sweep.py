"""`sweep`: one history, counted once, for many loads and materials."""

import math
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._doubts import (
    Doubts,
    voice,
)
from .._doubts.reach import Bounds, Finding, Reached, findings_among, merged
from .._engine.solving import Model, model_of
from .._engine.walker import Loading, tally_block
from .._history.history import History
from .._history.points import Points
from .._history.prepared import AnyHistory, counted, prepare
from .._kernels.drivers.sweep import Course, Loads, sweep_points
from .._kernels.physics.tally import SUMS, Tally
from .._kernels.simd.lanes import WIDTH
from .._kernels.simd.table import NO_TABLE
from .._kernels.simd.transfer import FIELDS
from .._material import Material
from .._model import packing
from .._model.bounds import for_variants
from .._model.control import Control
from .._model.damage import lives_of, no_solution
from .._model.envelope import start_of
from .._model.options import Options
from .._model.samples import (
    LOAD_KEYS,
    Samples,
    extreme_loads,
    flattened,
    impossible,
    listed,
    numbers_of,
)
from .._model.setup import Setup, checked_setup
from .._model.strengths import move_strengths
from .._support.arrays import Floats, Integers, aligned_empty, index_label, padded
from .._support.errors import InputError, explains_memory
from .._support.spread import AnyExecutor, spread

Progress: TypeAlias = Callable[[int, int], None]

_JOB_WORK = 500_000  # reversals times samples: about 10 ms
_MOST_IN_JOB = 8192
_DEEPEST = 20_000  # a deeper stack, at 2 kB a level, is walked one sample at a time
_NOT_OF_LIFE = (*LOAD_KEYS, "hysteresis.", "cyclic_curve.")
_ZERO = np.zeros(1, np.int64)
_CONSTANT = Points(
    values=np.zeros(1), depths=_ZERO, positions=_ZERO, may_end=_ZERO, weights=np.ones(1)
)


class _Shared(NamedTuple):
    setup: Setup
    history: History
    points: dict[bool, Points]  # by whether the block starts at its highest sample


class _Job(NamedTuple):
    """Samples whose blocks start at the same extreme, with loads of the same sign."""

    from_high: bool
    gains: Floats
    start_loads: Floats
    samples: Samples


def _run(shared: _Shared, job: _Job, stop: threading.Event | None) -> Floats:
    """The fields of each sample's `Tally`, as rows."""
    count, points = len(job.gains), shared.points[job.from_high]
    rows = shared.setup.rows(numbers_of(shared.setup.material, job.samples), count)
    if not len(points.values):  # a constant load has no turning point, but still a strain
        points = _CONSTANT
    levels = int(points.depths.max()) + 1
    if levels > _DEEPEST:
        spans = shared.history.rotated(job.from_high)
        loadings = (
            Loading(
                Model(packing.in_lanes(rows[:, [i]])[0]),
                job.gains[i],
                job.start_loads[i],
                shared.history.length,
            )
            for i in range(count)
        )
        return np.transpose([tally_block(loading, spans, stop=stop).tally for loading in loadings])
    has_one_curve = all(key.startswith(_NOT_OF_LIFE) for key in job.samples)
    damages = model_of(shared.setup).damages if has_one_curve else NO_TABLE
    loads = Loads(packing.in_lanes(rows), padded(job.gains), padded(job.start_loads), damages)
    stack, open_values = aligned_empty(levels, FIELDS, WIDTH), np.empty(levels)
    out = np.zeros((len(Tally._fields), len(loads.gains)))
    # Arrays that came from another process may be read-only, which would compile a second kernel.
    course = Course(*(np.require(getattr(points, name), None, "W") for name in Course._fields))
    for begin in range(0, len(points.values), _JOB_WORK):
        if stop and stop.is_set():
            break
        end = min(begin + _JOB_WORK, len(points.values))
        sweep_points(loads, course, begin, end, stack, open_values, out)
    return out[:, :count]


def _in_chunks(indices: Integers, size: int) -> Iterator[Integers]:
    return (indices[first : first + size] for first in range(0, len(indices), size))


def _groups(
    from_high: NDArray[np.bool_], starts: Floats, usable: NDArray[np.bool_], size: int
) -> Iterator[Integers]:
    for high in (True, False):
        for negative in (True, False):
            members = np.flatnonzero(usable & (from_high == high) & ((starts < 0) == negative))
            yield from _in_chunks(members, size)


class Sweeper:
    """A checked history and setup, ready for any number of sets of samples."""

    def __init__(
        self,
        history: AnyHistory,
        setup: Setup,
        kt: float,
        workers: int | None,
        executor: AnyExecutor | None,
        progress: Progress | None,
    ) -> None:
        self.prepared, self.setup, self.kt = prepare(history), setup, kt
        self.workers, self.executor, self.progress = workers, executor, progress
        self._findings: list[Finding] = []

    def impossible(self, samples: Samples, count: int) -> dict[int, str]:
        return impossible(self.setup, self.prepared._reduced.extremes, samples, count)

    def _starts(
        self, samples: Samples, highest: Floats, lowest: Floats, usable: NDArray[np.bool_]
    ) -> tuple[NDArray[np.bool_], Floats]:
        """`start_of` for each sample. Where strain governs, that takes the sample's own model."""
        setup, count = self.setup, len(usable)
        kt = np.broadcast_to(samples.get("kt", self.kt), count)
        if not setup.strain_governs:
            return start_of(setup, kt, highest, lowest)
        in_tension, start_loads = np.ones(count, bool), np.zeros(count)
        for some in _in_chunks(np.flatnonzero(usable), _MOST_IN_JOB):
            own = {key: values[some] for key, values in samples.items()}
            models = packing.in_lanes(setup.rows(numbers_of(setup.material, own), len(some)))
            found = start_of(setup, kt[some], highest[some], lowest[some], models)
            in_tension[some], start_loads[some] = found
        return in_tension, start_loads

    def lives(self, samples: Samples, count: int, skipped: Mapping[int, str]) -> Floats:
        """NaN for a sample that is skipped, or for which the solver fails."""
        history, usable = self.prepared._reduced, np.ones(count, bool)
        usable[list(skipped)] = False
        scale, kt = np.broadcast_to(samples.get("scale", 1.0), count), samples.get("kt", self.kt)
        highest, lowest = extreme_loads(history.extremes, samples, count)
        with np.errstate(all="ignore"):
            in_tension, starts = self._starts(samples, highest, lowest, usable)
            gains, starts = scale * kt, starts * kt
        from_high = in_tension != (scale < 0)
        points = {
            high: counted(self.prepared, high) for high in np.unique(from_high[usable]).tolist()
        }
        reversals = max([len(found.values) for found in points.values()] + [1])
        size = min(max(_JOB_WORK // reversals // WIDTH, 1) * WIDTH, _MOST_IN_JOB)
        groups = list(_groups(from_high, starts, usable, size))
        jobs = [
            _Job(
                bool(from_high[g[0]]),
                gains[g],
                starts[g],
                {key: values[g] for key, values in samples.items()},
            )
            for g in groups
        ]
        out, done = np.full((len(Tally._fields), count), math.nan), len(skipped)
        shared = _Shared(self.setup, history, points)
        if jobs and self.executor is None and not getattr(sweep_points, "signatures", True):
            # Compile here, on a constant load: an interrupt cannot reach a worker thread.
            _run(shared._replace(points={jobs[0].from_high: _CONSTANT}), jobs[0], None)
        for job, result in spread(
            _run, shared, jobs, count * reversals, self.workers, self.executor
        ):
            out[:, groups[job]] = result
            done += len(groups[job])
            if self.progress:
                self.progress(done, count)
        out[:SUMS, usable & (gains == 0)] = (
            0.0  # a constant load has no loops, not loops of no size
        )
        tally = Tally(*out)
        lives = lives_of(tally.damage)
        reached = Reached(*tally, lives, highest, lowest)
        self._findings += findings_among(self._bounds(samples, usable), reached)
        return lives

    def _bounds(self, samples: Samples, usable: NDArray[np.bool_]) -> Bounds:
        """With each sample's own strengths. An impossible sample has those of another."""
        material, rule = self.setup.material, self.setup.rule
        if not (move_strengths(samples, material, rule) and usable.any()):
            return self.setup.bounds
        other = usable.argmax()
        sound = {key: np.where(usable, values, values[other]) for key, values in samples.items()}
        return for_variants(self.setup.bounds, numbers_of(material, sound), rule)

    def doubts(self) -> Doubts:
        """Of all the samples so far."""
        of_samples = (found.doubt.at("In the worst sample") for found in merged(self._findings))
        return (*self.setup.doubts, *self.prepared._reduced.doubts, *of_samples)


@explains_memory("A sweep over this many samples", "Split it into several.")
def sweep(
    history: AnyHistory,
    material: Material,
    control: Control = "strain",
    vary: Mapping[str, ArrayLike] | None = None,
    *,
    model: str | None = None,
    published: bool = False,
    relaxed: bool = False,
    probability: float | None = None,
    confidence: float | None = None,
    workers: int | None = None,
    executor: AnyExecutor | None = None,
    progress: Progress | None = None,
) -> Floats:
    """The life in blocks for each sample of `vary`, in the shape to which its arrays broadcast.

    An impossible sample raises an error that gives its index.

    Args:
        history: one block of load, as in `analyze`.
        material: from `load_material`.
        control: "strain", "stress", or a `Notch`, as in `analyze`.
        vary: arrays by key: "scale" and "offset" (the load is scale · history + offset), "kt", or
            the dotted path of a material number.
        model: the life model, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        relaxed: let the mean stress relax, as in `analyze`.
        probability: the share of parts that have failed, as in `analyze`.
        confidence: of a lower limit, as in `analyze`.
        workers: threads; by default all cores, or one for a small job.
        executor: a `concurrent.futures.Executor` or a Dask client, in place of threads.
        progress: called with the samples done and their total.

    Example:
        >>> import mgfast as mg
        >>> material = mg.load_material("ZEK100-O")
        >>> mg.sweep([0.004, -0.004], material, vary={"scale": [0.75, 1]}).round()
        array([22704.,  6743.])
    """
    options = Options(model, published, relaxed, probability, confidence)
    setup, kt = checked_setup(material, control, options)
    samples, shape = flattened(setup, vary)
    sweeper = Sweeper(history, setup, kt, workers, executor, progress)
    count = math.prod(shape)
    if reasons := sweeper.impossible(samples, count):
        raise InputError(listed(reasons, shape))
    lives = sweeper.lives(samples, count, {})
    if np.isnan(lives).any():
        raise no_solution(f" for sample {index_label(int(np.argmax(np.isnan(lives))), shape)}")
    voice(sweeper.doubts())
    return lives.reshape(shape)
