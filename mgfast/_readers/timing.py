"""Which columns of a table give its time, and the time of one signal."""

import numpy as np

from .._doubts import quietly
from .._support.errors import InputError
from .clock import Clocks, Time, stated_clocks
from .column import Column, simplified
from .signals import is_clock, is_plainly_clock


def unnamed_clock(columns: list[Column]) -> Column | None:
    """A first column that no header calls time, but that rises as only time or an index does."""
    numeric = [column for column in columns if column.numeric]
    first = numeric[0] if len(numeric) > 1 else None
    if first is None or first.kind or first.unit_text or first.step or first.load_time:
        return None
    if any(column.kind == "time" or column.dated for column in columns) and first.header:
        return None
    try:
        # A column with a name of its own is kept, so that no ramp is lost.
        is_unnamed = simplified(first.header) in ("", "x", "x value")
        return first if is_unnamed and is_clock(first) and is_plainly_clock(first) else None
    except InputError:
        return None


def clocks_of(columns: list[Column], source: str) -> Clocks:
    if not (clocks := stated_clocks(columns)) and (unnamed := unnamed_clock(columns)):
        clocks = [] if (np.diff(unnamed.values) == 1).all() else [unnamed]  # that is an index
    return Clocks(clocks, source)


def rising_time(signal: Column, columns: list[Column], source: str) -> Time:
    """The error gives the cause if there is none that can be used."""
    with quietly():  # of the rows, which reading the signal has warned of
        clocks = clocks_of(columns, source)
        time = clocks.time_of(signal, len(signal.values))
    if time and time.rises:
        return time
    causes = [*clocks.faults, *(fall.words() for fall in clocks.falls)]
    raise InputError(
        f"{source} has no time that can be used. "
        + next(iter(causes), "`mgfast channels` shows what was found.")
    )
