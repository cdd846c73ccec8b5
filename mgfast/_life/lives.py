"""`lives`: many unrelated histories in one call."""

import itertools
import threading
from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple, cast

import numpy as np

from .._doubts import of_other_kinds, voice, warn
from .._doubts.reach import Finding, Reached, findings_among, merged
from .._engine.blocks import LONGEST, follow_blocks
from .._engine.job import Job
from .._history.history import History, Program, as_history, require_samples
from .._history.prepared import AnyHistory, PreparedHistory, any_history
from .._material import Material
from .._model.control import Control
from .._model.damage import life_of
from .._model.options import Options
from .._model.setup import Setup, checked_setup
from .._support.arrays import Floats, Integers, Reals, real_vector, scaled
from .._support.errors import InputError, number
from .._support.spread import AnyExecutor, spread

_JOB_SAMPLES = 100_000


class _ForAll(NamedTuple):
    setup: Setup
    kt: float
    scale: float


class _Short(NamedTuple):
    """A job of short histories."""

    indices: Integers
    histories: list[Reals] | Reals
    sizes: Integers


class _Other(NamedTuple):
    """A job of one history that is long, prepared, or a programme."""

    indices: Integers
    history: History


def _name(index: int) -> str:
    return f"histories[{index}]"


def _run_short(shared: _ForAll, job: _Short) -> tuple[Floats, list[Finding]]:
    setup, kt, scale = shared
    rows = job.histories
    joined = np.concatenate(rows, dtype=np.float64) if isinstance(rows, list) else rows.ravel()
    joined = np.asarray(scaled("histories", joined, scale))
    bounds = np.append(0, np.cumsum(job.sizes))
    found = follow_blocks(setup, kt, joined, bounds, lambda block: _name(job.indices[block]))
    reached = Reached(*found.tally, found.lives, found.highest, found.lowest)
    findings = findings_among(setup.bounds, reached)
    for block in np.flatnonzero(found.may_have_spike).tolist():
        spikes = as_history(rows[block], name=_name(job.indices[block])).doubts
        findings += [Finding(spike, block, 1) for spike in spikes]
    return found.lives, findings


def _run(
    shared: _ForAll, job: _Short | _Other, _: threading.Event | None
) -> tuple[Floats, list[Finding]]:
    if isinstance(job, _Short):
        return _run_short(shared, job)
    single = Job(job.history, *shared)
    try:
        tally = single.tally()
    except InputError as error:
        raise type(error)(f"{_name(job.indices[0])}: {error}") from None
    doubts = of_other_kinds(single.doubts(tally), shared.setup.doubts)
    return np.array([life_of(tally.damage)]), [Finding(doubt, 0, 1) for doubt in doubts]


def _are_vectors(histories: list[AnyHistory]) -> bool:
    """Whether all are arrays that need no conversion. It takes no Python step for each."""
    if set(map(type, histories)) != {np.ndarray}:
        return False
    kinds = set(map(attrgetter("dtype"), histories))
    are_real = all(dtype.kind in "fiu" for dtype in kinds)
    return are_real and set(map(attrgetter("ndim"), histories)) == {1}


def _short_jobs(indices: Integers, vectors: list[Reals] | Reals) -> Iterator[_Short]:
    if isinstance(vectors, list):
        sizes = np.fromiter(map(len, vectors), np.int64, len(vectors))
    else:
        sizes = np.full(len(vectors), vectors.shape[1])
    filled = np.cumsum(sizes + 1) // _JOB_SAMPLES
    cuts = [0, *(np.flatnonzero(np.diff(filled)) + 1).tolist(), len(sizes)]
    for first, stop in itertools.pairwise(cuts):
        if stop > first:
            yield _Short(indices[first:stop], vectors[first:stop], sizes[first:stop])


def _jobs(histories: Iterable[AnyHistory]) -> list[_Short | _Other]:
    if type(histories) is np.ndarray and histories.ndim == 2:
        rows = cast(Reals, histories)
        if rows.dtype.kind in "fiu" and rows.shape[1] <= LONGEST:
            return [*_short_jobs(np.arange(len(rows)), rows)]
    given = list(histories)
    if _are_vectors(given):
        vectors = cast(list[Reals], given)
        if max(map(len, vectors)) <= LONGEST:
            return [*_short_jobs(np.arange(len(vectors)), vectors)]
    jobs: list[_Short | _Other] = []
    short: dict[int, Reals] = {}
    for index, history in enumerate(given):
        if not isinstance(history, Program | PreparedHistory):
            history = real_vector(_name(index), history)
            if len(history) <= LONGEST:
                short[index] = history
                continue
        checked = require_samples(any_history(history, name=_name(index)), _name(index))
        jobs.append(_Other(np.array([index]), checked))
    return [*jobs, *_short_jobs(np.array([*short], np.int64), [*short.values()])]


def _check_layout(histories: object) -> None:
    kind = type(histories).__name__
    if not isinstance(histories, Iterable) or isinstance(histories, (str, dict)):
        raise InputError(f"histories must be a list of histories, not {kind}.")
    if hasattr(histories, "columns") and hasattr(histories, "iloc"):
        raise InputError(
            f"histories is a {kind}. If each of its columns is a history, give "
            "histories.to_numpy().T; if each row is, histories.to_numpy()."
        )
    if isinstance(histories, np.ndarray) and histories.shape[1:] == (1,) and len(histories) > 1:
        warn(
            "not-a-history",
            f"histories has shape {histories.shape}, and each row is a history. One sample is a "
            "constant load, which does no damage. If the column is the history, give histories.T.",
        )


def _samples_in(job: _Short | _Other) -> int:
    if isinstance(job, _Short):
        return int(job.sizes.sum())
    return sum(len(samples) for samples, _ in job.history.steps)


def lives(
    histories: Iterable[AnyHistory],
    material: Material,
    control: Control = "strain",
    *,
    model: str | None = None,
    published: bool = False,
    relaxed: bool = False,
    probability: float | None = None,
    confidence: float | None = None,
    workers: int | None = None,
    executor: AnyExecutor | None = None,
    scale: float = 1.0,
) -> Floats:
    """The life of each history, in blocks. It is far faster than `life` in a loop.

    Args:
        histories: a list of histories, which may differ in length, or an array with one a row.
            Each is counted on its own.
        material: from `load_material`.
        control: "strain", "stress", or a `Notch`, as in `analyze`.
        model: the life model, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        relaxed: let the mean stress relax, as in `analyze`.
        probability: the share of parts that have failed, as in `analyze`.
        confidence: of a lower limit, as in `analyze`.
        workers: threads; by default all cores if there is enough work.
        executor: a `concurrent.futures.Executor` or a Dask client, in place of threads.
        scale: a factor on every history.

    Example:
        >>> import mgfast as mg
        >>> histories = [[0.003, -0.003], [0.004, 0, 0.002, -0.004]]
        >>> mg.lives(histories, mg.load_material("ZEK100-O")).round()
        array([22704.,  6730.])
    """
    options = Options(model, published, relaxed, probability, confidence)
    setup, kt = checked_setup(material, control, options)
    shared = _ForAll(setup, kt, number("scale", scale))
    _check_layout(histories)
    jobs = _jobs(histories)
    result = np.empty(sum(len(job.indices) for job in jobs))
    findings: list[Finding] = []
    work = sum(map(_samples_in, jobs))
    for job, (found, own) in spread(_run, shared, jobs, work, workers, executor):
        indices = jobs[job].indices
        result[indices] = found
        findings += [finding._replace(worst=int(indices[finding.worst])) for finding in own]
    voice(setup.doubts)
    voice(
        doubt.at(f"{alike} of {len(result)} lives are doubtful. {_name(worst)}")
        for doubt, worst, alike in merged(findings)
    )
    return result
