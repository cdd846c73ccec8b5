"""Doubts about the start of a life, when an event has not yet left its residual stress.

The life of a duty cycle is that of the settled state, in which every event has been met before.
"""

import math
from collections.abc import Callable

from .._doubts import Doubts
from .._doubts.loads import LateOverload, RareEvents
from .._support.arrays import Floats
from .events import Event

_MOST_UNCOUNTED = 0.1  # of the allowable damage
_MOST_TRIED = 8  # each costs a walk through the events


def too_rare(events: list[Event], life: float) -> Doubts:
    rates = {event.name: event.repeats * min(event.extreme_count, 1) for event in events}
    names = tuple(name for name, rate in rates.items() if 0 < rate < min(1, 1 / life))
    return (RareEvents(names),) if names else ()


def _wait(event: Event) -> float:
    """The duty cycles within which the event first takes place."""
    return 1 / min(event.repeats, 1)


def _overloads(events: list[Event]) -> list[tuple[Event, list[int]]]:
    """Each event that goes beyond all that come before it, with the indices of those."""
    active = [index for index, event in enumerate(events) if event.repeats]
    arriving = sorted(active, key=lambda index: _wait(events[index]))
    found = []
    low = math.inf
    high = -math.inf
    for place, index in enumerate(arriving):
        least, greatest = events[index].extremes
        if place and (least < low or greatest > high):
            found.append((events[index], sorted(arriving[:place])))
        low, high = min(low, least), max(high, greatest)
    stride = math.ceil(len(found) / _MOST_TRIED) or 1
    return found[::-stride]


def most_shielding(
    events: list[Event], damages: Floats, life: float, damage_of: Callable[[list[Event]], float]
) -> LateOverload:
    """That of the overload whose residual stress hides most damage.

    `damages` are those of each event in a duty cycle, and last that between events. `damage_of`
    gives the damage of a duty cycle of some events alone.
    """
    found = [LateOverload("", 0.0, 0.0)]
    for overload, earlier in _overloads(events):
        cycles = min(_wait(overload), life)
        done = cycles * damage_of([events[index] for index in earlier])
        counted = cycles * (damages[earlier].sum() + damages[-1])
        found.append(LateOverload(overload.name, done, counted))
    return max(found, key=LateOverload.severity)


def late_overload(
    events: list[Event], damages: Floats, life: float, damage_of: Callable[[list[Event]], float]
) -> Doubts:
    """A doubt if much damage is done before the overload comes that shields the part from it."""
    worst = most_shielding(events, damages, life, damage_of)
    return (worst,) if worst.severity() > _MOST_UNCOUNTED else ()
