"""The damage of a chunk of nodes: equivalent histories, then the uniaxial chain."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._engine.blocks import LONGEST, follow_blocks
from .._engine.job import Job, duty_tally
from .._engine.sweeper import Sweeper
from .._history.history import as_history
from .._history.schedule import WeightedHistory, weighted_histories, with_loads
from .._kernels.physics.tally import Tally
from .._life.duty_start import most_shielding
from .._life.events import Event
from .._model.damage import life_of
from .._model.samples import extreme_loads
from .._model.setup import Setup
from .._support.arrays import Floats, Integers
from ._joined import joined
from ._loads import CaseLoads
from ._methods import METHODS, Histories, misleading_ranges


class Task(NamedTuple):
    """What all nodes share."""

    setup: Setup
    loading: CaseLoads
    method: str


class Facts(NamedTuple):
    """A number for each node. The stresses are elastic, and those of its most damaging history."""

    damage: Floats  # NaN where the stress is beyond the limit
    large_loops: Floats
    highest: Floats
    lowest: Floats
    factor: Floats
    peak: Floats
    misleading: Floats
    uncounted: Floats  # the damage before an overload first comes, beyond what is counted


def _in_arrays(tallies: list[Tally]) -> Tally:
    return Tally(*np.transpose(tallies))


def _block_tallies(setup: Setup, histories: Floats) -> Tally:
    """With an entry for each history in each field."""
    count, samples = histories.shape
    if samples > LONGEST:
        return _in_arrays([Job(as_history(row), setup).tally() for row in histories])
    bounds = samples * np.arange(count + 1)
    return follow_blocks(setup, 1.0, histories.ravel(), bounds, lambda _: "one of the nodes").tally


def events_of(loading: CaseLoads, history: Floats) -> list[Event]:
    """For a history that holds all the events in turn."""
    return [Event(e.name, history[e.start : e.stop], e.repeats, ()) for e in loading.events]


def _duty_tally(setup: Setup, events: list[Event], schedule: list[WeightedHistory]) -> Tally:
    return duty_tally(with_loads(schedule, [event.points for event in events]), setup)


def _tallies(task: Task, histories: Floats) -> Tally:
    if task.loading.spectrum:
        sweeper = Sweeper(task.loading.spectrum, task.setup, 1.0, 1, None, None)
        scale, offset = task.loading.scale_and_offset(histories)
        samples = {"scale": scale, "offset": offset}
        extremes = extreme_loads(task.loading.spectrum._reduced.extremes, samples, len(scale))
        return sweeper.tally(samples, np.ones(len(scale), bool), *extremes)
    if not task.loading.events:
        return _block_tallies(task.setup, histories)
    schedule = weighted_histories([event.repeats for event in task.loading.events])
    each = (events_of(task.loading, history) for history in histories)
    return _in_arrays([_duty_tally(task.setup, events, schedule) for events in each])


def _uncounted(task: Task, history: Floats, damage: float) -> float:
    """At least this damage is left out by taking an overload's residual stress from the start."""

    def alone(some: list[Event]) -> float:
        schedule = weighted_histories([event.repeats for event in some])
        return _duty_tally(task.setup, some, schedule).damage

    events = events_of(task.loading, history)
    undivided = np.append(np.zeros(len(events)), damage)
    return most_shielding(events, undivided, life_of(damage), alone).severity()


def _worst_of_each(found: Histories, damages: Floats) -> Integers:
    """The row of each node's most damaging history. NaN counts as the worst."""
    order = np.lexsort((-np.nan_to_num(damages, nan=np.inf), found.owners))
    return order[np.flatnonzero(np.diff(found.owners, prepend=-1))]


def _within_limit(setup: Setup, found: Histories) -> tuple[Histories, Floats]:
    """A node beyond the limit is left for the caller to name: it gets no load, and NaN to add."""
    reach = np.maximum(found.values.max(axis=1), -found.values.min(axis=1))
    np.maximum.at(found.peaks, found.owners, reach)
    beyond = ~(found.peaks <= setup.limit)[found.owners]
    found.values[beyond] = 0.0
    return found, np.where(beyond, np.nan, 0.0)


def _event_by_event(task: Task, stress: Floats) -> Histories:
    """Each event along its own direction, however small it is beside the others."""
    values, factors = [], []
    for event in task.loading.events:
        found, _ = _within_limit(task.setup, METHODS["path"](stress, task.loading, event))
        worst = np.arange(len(stress))
        if len(found.owners) > len(stress):
            worst = _worst_of_each(found, _block_tallies(task.setup, found.values).damage)
        values.append(found.values[worst])
        factors.append(found.factors[worst])
    owners = np.arange(len(stress))
    return Histories(np.hstack(values), owners, np.max(factors, axis=0), np.zeros(len(stress)))


def _as_one_path(task: Task, stress: Floats) -> Histories:
    loading, once = joined(task.loading)
    found = METHODS["path"](stress, loading, loading.whole)
    return found._replace(values=found.values[:, once])


def _together(parts: Sequence[Histories]) -> Histories:
    values, owners, factors, peaks = zip(*parts, strict=True)
    order = np.argsort(np.concatenate(owners), kind="stable")
    return Histories(
        np.vstack(values)[order],
        np.concatenate(owners)[order],
        np.concatenate(factors)[order],
        np.max(peaks, axis=0),
    )


def histories_of(task: Task, stress: Floats) -> Histories:
    """All that may govern, for `stress` shaped (nodes, cases, 6)."""
    if len(task.loading.events) > 1 and task.method == "path":
        # The joined path has the cycles from event to event, but one direction for all.
        return _together([_as_one_path(task, stress), _event_by_event(task, stress)])
    return METHODS[task.method](stress, task.loading, task.loading.whole)


def governing(task: Task, found: Histories) -> tuple[Histories, Floats, Floats]:
    """Each node's most damaging history, with its damage and its count of large loops."""
    found, failed = _within_limit(task.setup, found)
    tally = _tallies(task, found.values)
    damages = failed + np.maximum(tally.damage, 0.0)  # a duty cycle's differences leave round-off
    worst = _worst_of_each(found, damages)
    chosen = Histories(found.values[worst], found.owners[worst], found.factors[worst], found.peaks)
    return chosen, damages[worst], tally.large_loops[worst]


def facts_of(task: Task, stress: Floats, histories: Histories | None = None) -> Facts:
    found, damage, large_loops = governing(task, histories or histories_of(task, stress))
    misleading = np.zeros(len(stress))
    if task.method == "principal":
        misleading = misleading_ranges(stress, task.loading, found.values)
    uncounted = np.zeros(len(stress))
    if len(task.loading.events) > 1 and not np.isnan(damage).any():
        uncounted[:] = [_uncounted(task, *each) for each in zip(found.values, damage, strict=True)]
    highest = found.values.max(axis=1)
    lowest = found.values.min(axis=1)
    return Facts(
        damage, large_loops, highest, lowest, found.factors, found.peaks, misleading, uncounted
    )
