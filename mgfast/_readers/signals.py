"""Which columns of a table are signals, and which only count or tell the time."""

import numpy as np

from .._doubts import warn
from .._support.errors import InputError
from .column import Column, listing
from .pieces import steps_in
from .units import LOAD_KINDS

CLOCK_KINDS = ("time", "count")


def is_clock(column: Column) -> bool:
    """Whether a column is time or an index: by its header, or else because it only rises."""
    if column.kind:
        return column.kind in CLOCK_KINDS
    values = column.values
    ends_higher = len(values) > 1 and values[-1] > values[0]
    return ends_higher and all(steps.min() >= 0 for steps in steps_in(values))


def is_plainly_clock(column: Column) -> bool:
    """For a column that was taken for a clock: whether it could hardly be a rising load."""
    if column.kind or (column.number == 1 and not column.header):
        return True
    values = column.values
    extremes = [(steps.min(), steps.max()) for steps in steps_in(values)]
    return bool(np.ptp(extremes) <= 0.01 * (values[-1] - values[0]) / (len(values) - 1))


def signals_of(columns: list[Column]) -> list[Column]:
    numeric = [column for column in columns if column.numeric]
    signals = [column for column in numeric if column.kind not in CLOCK_KINDS]
    # Values must settle it only where the headers do not: one clock is as many as a file has.
    if len(signals) == 2 == len(numeric) or (
        len(signals) > 1 and not any(c.header for c in signals[:-1])
    ):
        signals = [column for column in signals if column is signals[-1] or not is_clock(column)]
        signals = signals[:1] if len(signals) == 2 and is_clock(signals[1]) else signals
    return signals


def only_signal(columns: list[Column], source: str) -> Column:
    signals = signals_of(columns)
    if len(signals) > 1:
        raise InputError(
            f"{source} has several signals. Choose one with --column (column= in "
            f"Python):{listing(signals)}"
        )
    if not signals:
        raise InputError(
            f"{source} has no signal, only time, an index or text. If one is the load, choose it "
            f"with --column (column= in Python):{listing(columns)}"
        )
    for other in columns:
        if other.lacks_numbers and other.kind in LOAD_KINDS:
            warn(
                "column",
                f"Reading {signals[0]} of {source}, since {other} starts with no plain numbers. "
                "To be sure, choose one with --column (column= in Python).",
            )
        if other.numeric and other is not signals[0] and not is_plainly_clock(other):
            warn(
                "column",
                f"Reading {signals[0]} of {source}, since {other} only rises, as time does. To be "
                "sure, choose one with --column (column= in Python).",
            )
    return signals[0]
