"""Which columns of a table are signals, and which only count or tell the time."""

import re

import numpy as np

from .._doubts import warn
from .._support.errors import InputError
from .clock import tells_time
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
    if column.kind:
        return True
    values = column.values
    extremes = [(steps.min(), steps.max()) for steps in steps_in(values)]
    # Without a header, time comes first, and may be rounded.
    slack = 2 if column.number == 1 and not column.header else 0.01
    return bool(np.ptp(extremes) <= slack * (values[-1] - values[0]) / (len(values) - 1))


def _goes_up_and_down(column: Column) -> bool:
    """For a column that only its name or its unit makes an index. Its start is enough to tell."""
    if tells_time(column) or (column.kind == "count" and column.unit_text.lower() != "counts"):
        return False
    try:
        cells = [float(cell.replace(",", ".")) for cell in column.first_cells]
        steps = np.diff(cells or column.values[:200])
    except ValueError:
        return False
    uneven = np.count_nonzero((steps > 0) & (steps != 1))  # a counter may start again
    return bool(min(uneven, np.count_nonzero(steps < 0)) >= max(2, len(steps) / 10))


def _why_doubtful(other: Column) -> str:
    """The reason for which a column was passed over, if that reason is only a guess."""
    if not other.numeric:
        has_digits = other.kind not in CLOCK_KINDS and re.search(r"\d", "".join(other.first_cells))
        is_load = other.lacks_numbers and (other.kind in LOAD_KINDS or has_digits)
        return "starts with no plain numbers" if is_load else ""
    if other.kind in CLOCK_KINDS:
        return (
            "is named as an index, though it goes up and down" if _goes_up_and_down(other) else ""
        )
    return "" if is_plainly_clock(other) else "only rises, as time does"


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
        if other is not signals[0] and (reason := _why_doubtful(other)):
            warn(
                "column",
                f"Reading {signals[0]} of {source}, since {other} {reason}. To be sure, choose "
                "one with --column (column= in Python).",
            )
    return signals[0]
