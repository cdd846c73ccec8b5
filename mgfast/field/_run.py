"""Working through all the rows of a model, in chunks, on threads or a cluster."""

import contextlib
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.control import Notch
from .._support.arrays import Floats, Integers
from .._support.spread import AnyExecutor, spread
from ._damage import Facts, Task, facts_of, histories_of
from ._loop_bounds import LoopBounds
from ._methods import PLANES
from ._screening import (
    Reach,
    counted_bounds,
    damage_bounds,
    pays_to_count,
    reach_of,
    table_for,
    with_true_levels,
)

EXACT_WITHIN = 100.0  # times the shortest life
_SCOUTS = 32  # the rows of largest bound, which are assessed first to learn the shortest life
_JOB_SAMPLES = 130_000  # rows times samples: about 20 ms, and a few MB
_MOST_IN_JOB = 256


class Running(NamedTuple):
    workers: int | None
    executor: AnyExecutor | None
    progress: Callable[[int, int], None] | None


class Assessed(NamedTuple):
    facts: Facts  # of a screened row only the damage, which is an upper bound; the rest is 0
    screened: NDArray[np.bool_]


class Overloaded(Exception):
    """A row's stress is beyond the limit, or the solver failed on it. The caller knows its node."""

    def __init__(self, row: int, peak: float) -> None:
        self.row, self.peak = row, peak


class _RowsShared(NamedTuple):
    task: Task
    table: LoopBounds | None = None
    harmless: float = 0.0  # the damage below which a row may be screened


class _RowsJob(NamedTuple):
    stress: Floats
    reach: Reach | None = None  # for a bound from its true levels; without it, from its cycles


def _writable(array: Floats) -> Floats:
    """An array that came from another process may be read-only, which would compile a kernel."""
    return np.require(array, requirements=["C", "W"])


def _work(
    shared: _RowsShared, job: _RowsJob, _: threading.Event | None
) -> tuple[Floats, NDArray[np.bool_]]:
    loading = shared.task.loading._replace(padded=_writable(shared.task.loading.padded))
    task, stress = shared.task._replace(loading=loading), _writable(job.stress)
    facts, screened = np.zeros((len(Facts._fields), len(stress))), np.zeros(len(stress), bool)
    found = None
    if shared.table:
        table = shared.table._replace(damage=_writable(shared.table.damage))
        if job.reach:
            facts[0] = damage_bounds(task, table, with_true_levels(task, stress, job.reach))
        else:
            facts[0] = counted_bounds(table, found := histories_of(task, stress))
        screened = facts[0] < shared.harmless
    if not screened.all():
        facts[:, ~screened] = facts_of(task, stress[~screened], found and found.of_nodes(~screened))
    return facts, screened


class _DoneRows:
    """The rows that are done so far."""

    def __init__(self, stress: Floats, running: Running) -> None:
        self.stress, self.running, self.done = stress, running, 0
        self.facts = np.zeros((len(Facts._fields), len(stress)))
        self.screened = np.zeros(len(stress), bool)

    def _count(self, rows: int) -> None:
        self.done += rows
        if self.running.progress:
            self.running.progress(self.done, len(self.stress))

    def screen(self, rows: Integers, bounds: Floats) -> None:
        self.facts[0, rows], self.screened[rows] = bounds[rows], True
        self._count(len(rows))

    def assess(
        self,
        rows: Integers,
        shared: _RowsShared,
        reach: Reach | None = None,
        most: int = _MOST_IN_JOB,
    ) -> None:
        task, (workers, executor, _) = shared.task, self.running
        samples = task.loading.whole.stop * (1 if task.method == "path" else PLANES // 3)
        samples *= len(task.loading.spectrum.counts) if task.loading.spectrum else 1
        size = min(max(_JOB_SAMPLES // samples, 1), most)
        groups = [rows[first : first + size] for first in range(0, len(rows), size)]
        jobs = [_RowsJob(self.stress[group], reach and reach.select(group)) for group in groups]
        results = spread(_work, shared, jobs, 5 * len(rows) * samples, workers, executor)
        with contextlib.closing(results):  # type: ignore[type-var]
            for job, (facts, screened) in results:
                self.facts[:, groups[job]], self.screened[groups[job]] = facts, screened
                if len(failed := np.flatnonzero(np.isnan(facts[0]))):
                    worst = failed[Facts(*facts).peak[failed].argmax()]
                    raise Overloaded(int(groups[job][worst]), float(Facts(*facts).peak[worst]))
                self._count(len(groups[job]))


def _compile(task: Task, stress: Floats, screen: bool) -> None:
    """On the caller's thread, since an interrupt cannot reach a worker's."""
    brief = task.loading._replace(padded=np.zeros((stress.shape[1], 64)), events=())
    brief.values[:, 0] = 1e-9
    facts_of(task._replace(loading=brief), np.ones_like(stress[:1]))
    if screen and pays_to_count(task):
        nothing = LoopBounds(np.ones(1), np.zeros((1, 1)), 0.0)
        counted_bounds(nothing, histories_of(task._replace(loading=brief), stress[:1]))
    elif screen and task.method == "path":
        with_true_levels(task._replace(loading=brief), stress[:1], Reach(*np.zeros((4, 1))))


def assess(task: Task, notch: Notch, stress: Floats, screen: bool, running: Running) -> Assessed:
    """For `stress` shaped (rows, cases, 6). No result depends on how the work is shared."""
    done = _DoneRows(stress, running)
    if running.executor is None:
        _compile(task, stress, screen)
    if not screen or len(stress) <= _SCOUTS:
        done.assess(np.arange(len(stress)), _RowsShared(task))
        return Assessed(Facts(*done.facts), done.screened)
    reach = reach_of(task, stress)
    table = table_for(task, notch, reach)
    bounds = damage_bounds(task, table, reach)
    order = np.lexsort((-reach.amplitude, -bounds))
    scouts, others = order[:_SCOUTS], order[_SCOUTS:]
    done.assess(scouts, _RowsShared(task), most=_SCOUTS // 4)
    harmless = done.facts[0].max() / EXACT_WITHIN
    done.screen(others[bounds[others] < harmless], bounds)
    left = others[~(bounds[others] < harmless)]
    if pays_to_count(task):
        done.assess(left, _RowsShared(task, table, harmless))
    elif task.method == "path":
        done.assess(left, _RowsShared(task, table, harmless), reach)
    else:
        done.assess(left, _RowsShared(task))
    return Assessed(Facts(*done.facts), done.screened)
