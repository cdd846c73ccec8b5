"""Numbers that loggers write in place of a sample, such as -9999."""

import math
from collections.abc import Collection, Iterable

import numpy as np

from .._doubts import warn
from .._support.arrays import Floats
from .pieces import Extreme, slices

_NINES = [float(f"{'9' * n}e-{decimals}") for n in range(4, 8) for decimals in range(n - 1)]
_SIZES = np.array([*_NINES, 999.25, 6999, 7777, 7999, 8888, 32767, 32768, 65535])
_WRITTEN = np.array([*_SIZES, *-_SIZES, -999])  # not +999, to which histories are often normalised
_USUAL = frozenset([*_WRITTEN.tolist(), *_WRITTEN.astype(np.float32).tolist()])
_LEAST_RUN = 3  # samples; fewer are a spike
_LEAST_LEVELS = 100  # a programme or a table of tests has fewer, and may well repeat its peak


def _is_held(values: Floats, at: int) -> bool:
    """Whether a measured signal stands still there. That shows a mark of any value or scale."""
    is_run = np.count_nonzero(values[at : at + _LEAST_RUN] == values[at]) == _LEAST_RUN
    if not is_run or values[at] == 0:  # an unloaded part rests at zero
        return False
    return len(np.unique(values[:: len(values) // 10_000 + 1])) >= _LEAST_LEVELS


def _far_out(suspects: list[float], values: Floats) -> list[float]:
    """Those that lie beyond the sound values by more than half of their range."""
    low, high, unsound = math.inf, -math.inf, [*suspects, *_USUAL]
    for part in slices(len(values)):
        sound = values[part][~np.isin(values[part], unsound)]
        low, high = sound.min(initial=low), sound.max(initial=high)
    if low > high:  # a dead channel has one value, and a list of two peaks has two
        return suspects if values.min() == values.max() else []
    margin = (high - low) / 2
    return [each for each in suspects if not low - margin <= each <= high + margin]


def markers_in(
    values: Floats,
    extremes: Iterable[Extreme],
    overloads: Collection[float],
    only_known: bool = False,
) -> dict[float, str]:
    """Each, with what it seems to mean. One that is not known may also be a held overload."""
    meanings, suspects = {}, []
    for extreme, at in {value: int(indices[0]) for value, indices in extremes}.items():
        if extreme in overloads:
            meanings[extreme] = "this logger writes for a value out of range"
        elif extreme in _USUAL or (not only_known and _is_held(values, at)):
            suspects.append(extreme)
    for marker in _far_out(suspects, values) if suspects else ():
        meanings[marker] = "looks like a logger's mark for a missing value"
    return meanings


def warn_of_markers(
    markers: dict[float, str], values: Floats, overloads: Collection[float], label: str
) -> None:
    """A marker passes for an overload, whose residual stress can lengthen the life."""
    for marker, meaning in markers.items():
        count = sum(np.count_nonzero(values[part] == marker) for part in slices(len(values)))
        warn(
            "missing-values",
            f"{label} has {marker:.7g} in {count:,} samples, which {meaning}. They were read as "
            "loads. If they are none, remove those rows"
            + (", as --drop-gaps does." if marker in (*_USUAL, *overloads) else "."),
        )
