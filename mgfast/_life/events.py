"""The events of a duty cycle, checked and reduced to their turning points."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import Doubts
from .._history.history import History, Program
from .._history.prepared import PreparedHistory, prepare
from .._history.schedule import MAX_REPEATS
from .._history.spectrum import Spectrum
from .._kernels.physics import layout
from .._model.control import STRAIN_LIMIT
from .._model.setup import Setup
from .._support.arrays import Floats
from .._support.errors import InputError, number, positive

Events: TypeAlias = Mapping[str, tuple[ArrayLike | PreparedHistory, float]]

BETWEEN = "between events"
MAX_EVENTS = 1000
_PLAINLY_STRESS = 5.0  # MPa; no strain in percent reaches it
_FORM = 'such as {"potholes": (history, 40), "highway": (other, 2.5)}'


class Event(NamedTuple):
    name: str
    points: Floats
    repeats: float
    doubts: Doubts
    weights: Floats | None = None  # of the points, as in a thinned `History`
    tolerance: float | None = None
    other_order: "Event | None" = None  # of a spectrum
    assumed: tuple[str, ...] = ()
    extreme_count: float = 1.0

    @property
    def extremes(self) -> tuple[float, float]:
        return float(self.points.min()), float(self.points.max())

    @property
    def peak(self) -> float:
        return float(np.abs(self.points).max())


@contextlib.contextmanager
def in_event(name: str) -> Iterator[None]:
    """Say in an error which event it is about."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"In the event {name!r:.60}: {error}") from None


def _event(name: str, load: History, repeats: float) -> Event:
    points = np.asarray(Program(load.steps))
    return Event(
        name=name,
        points=points,
        repeats=repeats,
        doubts=tuple(doubt.at(f"In the event {name!r:.60}") for doubt in load.doubts),
        weights=None if load.weights is None else load.weights_at(np.arange(len(points))),
        tolerance=load.tolerance,
        other_order=load.other_order and _event(name, load.other_order, repeats),
        assumed=load.assumed,
        extreme_count=load.extreme_count,
    )


def _checked_event(name: object, given: object) -> Event:
    if not isinstance(name, str) or name == BETWEEN:
        raise InputError(f"{name!r:.40} cannot name an event. Give text other than {BETWEEN!r}.")
    with in_event(name):
        if not isinstance(given, (tuple, list)) or len(given) != 2:
            raise InputError(f"Give a pair of a history and its repeats, {_FORM}.")
        hint = "It is how often the event takes place in one duty cycle."
        repeats = number("repeats", given[1], 0, MAX_REPEATS, hint=hint)
        load = prepare(given[0])
        return _event(
            name, load._among_others() if isinstance(load, Spectrum) else load._reduced, repeats
        )


def checked_events(events: Events) -> list[Event]:
    if not isinstance(events, Mapping) or not events:
        raise InputError(f"events must be a dict with at least one event, {_FORM}.")
    if len(events) > MAX_EVENTS:
        raise InputError(
            f"{len(events):,} events are above the limit of {MAX_EVENTS:,}. Join those that have "
            "the same repeats into one."
        )
    checked = [_checked_event(name, given) for name, given in events.items()]
    if not any(event.repeats for event in checked):
        raise InputError("Every event has 0 repeats. Give at least one that takes place.")
    return checked


def check_units(events: list[Event], setup: Setup, scale: float) -> None:
    """Arrays carry no unit, but strain among stresses, or the reverse, shows in their size."""
    peaks = {event.name: abs(scale) * event.peak for event in events if event.repeats}
    for name, peak in peaks.items():
        with in_event(name):
            setup.check_peak(peak)
    largest = max(peaks, key=peaks.__getitem__)
    if setup.rule == layout.STRAIN or peaks[largest] < _PLAINLY_STRESS:
        return
    for name, peak in peaks.items():
        if 0 < peak < STRAIN_LIMIT:
            raise InputError(
                f"The events seem to be in different units: {largest!r:.60} reaches "
                f"{peaks[largest]:g} MPa, and {name!r:.60} only {peak:g}, which looks like "
                "strain. Give every event in MPa, or leave out one that carries no load."
            )


def total_length(events: list[Event], length: float | Mapping[str, float]) -> float:
    """The length of one duty cycle: as given, or from that of one repeat of each event."""
    if not isinstance(length, Mapping):
        return positive("length", length)
    if odd := length.keys() ^ {event.name for event in events}:
        raise InputError(
            f"length and events must have the same names, but only one has {min(map(repr, odd))}. "
            "Give each event the length of one repeat, which may be 0."
        )
    total = sum(
        event.repeats * number(f"The length of {event.name!r:.60}", length[event.name], 0)
        for event in events
    )
    return positive("The length of the duty cycle", total)
