"""Events and their repeats as weighted histories, whose damages add up to that of a duty cycle.

This step knows no loads and no material, so it serves one signal and a whole mesh alike:

    damage = sum(weight * damage_of(Program([(events[i], n) for i, n in steps]))
                 for weight, steps in weighted_histories(repeats))

It rests on one property of the memory stack. After a stretch of load has run once, each further
run of it closes the same loops, so the damage of a block is linear in that stretch's repeats.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .._support.arrays import Floats
from .._support.errors import InputError
from .history import History, Program, as_history

MAX_REPEATS = 1e12
MAX_RARE_EVENTS = 100
_CATCH_UP = 10**9  # duty cycles, of which one makes up the fractions that all of them leave

Steps: TypeAlias = tuple[tuple[int, int], ...]  # the index of an event, and its whole repeats


class WeightedHistory(NamedTuple):
    """A block that repeats until failure. A weight may be negative, to take a difference."""

    weight: float
    steps: Steps


def weighted_histories(repeats: Sequence[float]) -> list[WeightedHistory]:
    """The histories for events that follow each other in order, with these repeats of zero or more.

    Whole repeats give one history of weight 1. The fraction in 2.5 repeats does half the damage
    of one further repeat. An event with 0.1 repeats takes place in a tenth of the duty cycles,
    together with all that are more frequent, and the other nine keep its residual stress.

    Every history holds every event, so all have the same extremes.
    """
    shares = sorted({min(count, 1.0) for count in repeats if count} | {1.0})
    if len(shares) - 1 > MAX_RARE_EVENTS:
        raise InputError(
            f"The events have {len(shares) - 1} different repeats below 1, above the limit of "
            f"{MAX_RARE_EVENTS}. Describe a longer duty cycle, with more repeats of each."
        )
    fullest = _steps(repeats, shares[0])
    histories = []
    for share, rarer in zip(shares, [0.0, *shares], strict=False):
        # These duty cycles hold the events of at least this share, and none that is rarer.
        weight = share - rarer
        steps = _steps(repeats, share)
        if not steps:
            continue
        # Their damage is what one more of them adds, once the fullest has left its memory.
        before = fullest + steps if rarer else ()
        if before:
            histories.append(WeightedHistory(-weight, before))
        if (caught_up := _steps(repeats, share, _CATCH_UP)) != steps:
            histories.append(WeightedHistory(weight / _CATCH_UP, before + caught_up))
            weight -= weight / _CATCH_UP
        histories.append(WeightedHistory(weight, before + steps))
    return histories


class WeightedBlock(NamedTuple):
    """A `WeightedHistory` with its loads."""

    weight: float
    history: History
    owners: list[int]  # the event of each step


def with_loads(
    schedule: list[WeightedHistory], loads: Sequence[Floats], weights: Sequence[Floats | None] = ()
) -> list[WeightedBlock]:
    """`loads` has the samples of each event, and `weights` those of any that is thinned."""
    blocks = []
    for weight, steps in schedule:
        history = as_history(Program([(loads[event], repeats) for event, repeats in steps]))
        owners = [event for event, _ in steps]
        if any(own is not None for own in weights):
            each = [_or_ones(weights[event], len(loads[event])) for event in owners]
            history = history._replace(weights=np.concatenate(each))
        blocks.append(WeightedBlock(weight, history, owners))
    return blocks


def _or_ones(weights: Floats | None, samples: int) -> Floats:
    return np.ones(samples) if weights is None else weights


def _steps(repeats: Sequence[float], least: float, fractions: int = 0) -> Steps:
    """A duty cycle of the events with `least` repeats or more, and so many of their fractions."""
    return tuple(
        (event, 1 if count < 1 else math.floor(count) + round(fractions * (count % 1)))
        for event, count in enumerate(repeats)
        if count >= least
    )
