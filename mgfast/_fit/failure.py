"""Where a test failed, by the drop of its peak tensile stress."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from .._doubts import warn
from .._support.arrays import Floats

_WIDE_GAP = 0.2  # of the life
_OTHER_LIFE = 1.25  # the factor by which two definitions of failure may well differ
_BROKEN = 0.25  # of the greatest peak so far; no softening or relaxation leaves so little
_LONG_DROP, _STRAY_ROWS = 10, 2  # in logged cycles


class Failure(NamedTuple):
    cycle: float
    held: float  # the last logged cycle above the limit
    dropped: float  # the next one that was logged


class Stated(NamedTuple):
    """What a table of specimens says of a test's end."""

    life: float | None = None
    runout: bool | None = None


class End(NamedTuple):
    life: float
    runout: bool
    basis: str  # "load drop", "table" or "last cycle"


def _stable_peak(numbers: Floats, peaks: Floats, life: float) -> float:
    """The median of up to five logged cycles around half the life."""
    distance = np.abs(numbers - life / 2)
    nearest = np.argsort(distance, kind="stable")[:5]
    close = nearest[distance[nearest] < life / 4]
    return float(np.median(peaks[close if len(close) else nearest[:1]]))


def _until_broken(peaks: Floats) -> Floats:
    """Without the cycles that a rig went on logging after the specimen had parted."""
    greatest = np.maximum.accumulate(median_filter(peaks, 3, mode="mirror"))
    slack = np.abs(peaks) < _BROKEN * greatest
    share_from_here = (np.cumsum(slack[::-1]) / np.arange(1, len(peaks) + 1))[::-1]
    broken = np.flatnonzero(slack & (share_from_here > 0.8))
    return peaks[: max(broken[0], 1) + 1] if len(broken) else peaks


def _last_held(peaks: Floats, limit: float) -> int:
    """A peak or two long after the drop, as when the specimen is pulled apart, do not count."""
    holding = np.flatnonzero(peaks > limit)
    last = holding[-_STRAY_ROWS - 1 :]
    before_a_drop = last[:-1][np.diff(last) > _LONG_DROP]
    return int(before_a_drop[0] if len(before_a_drop) else last[-1])


def find_failure(numbers: Floats, peaks: Floats, load_drop: float) -> Failure | None:
    """From which cycle the peak stays below the limit; on a straight line between logged ones."""
    if len(peaks) < 2:
        return None
    peaks = _until_broken(peaks)
    failure, failed = None, len(peaks) - 1
    for _ in range(20):
        stable = _stable_peak(numbers[:failed], peaks[:failed], numbers[failed])
        limit = (1 - load_drop) * stable
        if stable <= 0 or (held := _last_held(peaks, limit)) + 1 == len(peaks):
            break
        settled, failed = failure and held + 1 == failed, held + 1
        share = (peaks[held] - limit) / (peaks[held] - peaks[failed])
        before, after = float(numbers[held]), float(numbers[failed])
        cycle = after if after - before <= 1 else round(before + share * (after - before))
        failure = Failure(float(cycle), before, after)
        if settled:
            break
    return failure


def check_against_table(name: str, failure: Failure, life: float, runout: bool) -> None:
    if runout and life > failure.held:
        said = "a run-out"
    elif not runout and not failure.held / _OTHER_LIFE <= life <= failure.dropped * _OTHER_LIFE:
        said = f"a life of {life:.0f}"
    else:
        return
    warn(
        "test-data",
        f"The load of {name} drops near cycle {failure.cycle:.0f}, but the table gives {said}, "
        "which is used. Check that the row belongs to this record.",
    )


def end_of_test(name: str, failure: Failure | None, last: float, stated: Stated) -> End:
    """The table's word counts first, then the load drop. `last` is the last logged cycle."""
    if stated.life is not None or stated.runout:
        end = End(stated.life or last, bool(stated.runout), "table")
        if failure:
            check_against_table(name, failure, end.life, end.runout)
        return end
    if failure is None:
        return End(last, stated.runout is None, "last cycle")
    if failure.dropped - failure.held > max(_WIDE_GAP * failure.cycle, 1):
        warn(
            "test-data",
            f"{name} failed between the logged cycles {failure.held:.0f} and "
            f"{failure.dropped:.0f}. That gap is wide, so its life of {failure.cycle:.0f} is only "
            "interpolated. Give the life in a table of specimens, or add the file of its peaks.",
        )
    return End(failure.cycle, False, "load drop")
