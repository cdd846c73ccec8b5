"""Doubts about the start of a life, when an event has not yet left its residual stress.

The life of a duty cycle is that of the settled state, in which every event has been met before.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from .._support.arrays import Floats
from .._support.digits import significant
from .events import Event

_MOST_UNCOUNTED = 0.1  # of the allowable damage
_MOST_TRIED = 8  # each costs a walk through the events


def too_rare(events: list[Event], life: float) -> tuple[str, ...]:
    names = [repr(event.name) for event in events if 0 < event.repeats < min(1, 1 / life)]
    if not names:
        return ()
    return (
        f"Less than once in the life, on average, comes {', '.join(names):.200}. Such an event "
        "counts only in part, yet its residual stress acts from the start. Compare the life "
        "without it, and with it once.",
    )


def _wait(event: Event) -> float:
    """The duty cycles within which the event first takes place."""
    return 1 / min(event.repeats, 1)


def _overloads(events: list[Event]) -> list[tuple[Event, list[int]]]:
    """Each event that goes beyond all that come before it, with the indices of those."""
    active = [index for index, event in enumerate(events) if event.repeats]
    arriving = sorted(active, key=lambda index: _wait(events[index]))
    found, low, high = [], math.inf, -math.inf
    for place, index in enumerate(arriving):
        least, greatest = events[index].extremes
        if place and (least < low or greatest > high):
            found.append((events[index], sorted(arriving[:place])))
        low, high = min(low, least), max(high, greatest)
    stride = math.ceil(len(found) / _MOST_TRIED) or 1
    return found[::-stride]


class Shielding(NamedTuple):
    """The damage of the other events until an overload first comes."""

    overload: str
    done: float
    counted: float

    @property
    def uncounted(self) -> float:
        return self.done - self.counted


def most_shielding(
    events: list[Event], damages: Floats, life: float, damage_of: Callable[[list[Event]], float]
) -> Shielding:
    """That of the overload whose residual stress hides most damage.

    `damages` are those of each event in a duty cycle, and last that between events. `damage_of`
    gives the damage of a duty cycle of some events alone.
    """
    found = [Shielding("", 0.0, 0.0)]
    for overload, earlier in _overloads(events):
        cycles = min(_wait(overload), life)
        done = cycles * damage_of([events[index] for index in earlier])
        counted = cycles * (damages[earlier].sum() + damages[-1])
        found.append(Shielding(overload.name, done, counted))
    return max(found, key=lambda each: each.uncounted)


def late_overload(
    events: list[Event], damages: Floats, life: float, damage_of: Callable[[list[Event]], float]
) -> tuple[str, ...]:
    """A warning if much damage is done before the overload comes that shields the part from it."""
    worst = most_shielding(events, damages, life, damage_of)
    if worst.uncounted <= _MOST_UNCOUNTED:
        return ()
    return (
        f"The life may be too long: it relies on the residual stress of {worst.overload!r:.60} "
        "from the start. Before that event first comes, the others can do a damage of "
        f"{significant(worst.done)}, where 1 is failure, but only {significant(worst.counted)} is "
        "counted. Take the life with its repeats at 0, unless the part is sure to meet it early.",
    )
