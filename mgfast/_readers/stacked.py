"""Tables whose rows are not one history, though every row is sound."""

import contextlib
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._support.arrays import Floats
from .._support.errors import InputError
from .cells import DATE, TEXT, kind_of
from .dates import elapsed_seconds
from .layout import Layout, cell_at
from .units import kind_by_name, names_time, split_unit

_DAMAGED_SAMPLE = re.compile(r"[a-z]+\.? -?(?:\d+[.,]\d+|\d{3,})")
_NAMES_SIGNALS = re.compile(
    r"(?:channel|kanal|sensor|ga[u]?ge|signal|variable|node|element)[ _]?(?:name|id|no|nr)?"
)
# A time that starts again has not caught up by the next excerpt, unless it runs 7 times as fast.
_GROWTH = 1.15


class Excerpt(NamedTuple):
    """Rows of a table, in their order."""

    names: Sequence[str]
    rows: list[list[str]]
    unbroken: bool = True  # none is left out between them

    def cells(self, at: int) -> list[str]:
        return [cell_at(row, at) for row in self.rows]


def stretches(start: int, stop: int, length: int) -> Iterator[slice]:
    """Short parts of a long table, ever further apart, and its end."""
    while start + 2 * length < stop:
        yield slice(start, start + length)
        start = max(start + length, min(int(start * _GROWTH), stop - length))
    yield slice(start, stop)


def is_time(name: str) -> bool:
    """X_Value is its name in LabVIEW's files."""
    name = split_unit(name)[0]
    return name == "X_Value" or (kind_by_name(name) == "time" and names_time(name))


def _time_columns(names: Sequence[str]) -> list[int]:
    """X is mostly time in Abaqus's reports."""
    return [at for at, name in enumerate(names) if is_time(name) or (at == 0 and name == "X")]


def time_column(layout: Layout) -> int | None:
    return next(iter(_time_columns(layout.header)), None)


def _counts_cycles(names: Sequence[str]) -> bool:
    """A rig that does may also time each cycle from zero."""
    return any(re.search("cycle|zykl|segment", name.lower()) for name in names)


def starts_again(layout: Layout, before: list[str], after: list[str]) -> bool:
    """Whether time, or an index, falls between two rows."""
    if _counts_cycles(layout.header):
        return False
    for at, name in enumerate(split_unit(cell)[0] for cell in layout.header):
        if kind_by_name(name) == "time" or (at == 0 and name.upper() == "X"):
            with contextlib.suppress(ValueError):
                earlier, later = (
                    float(cell_at(row, at).replace(",", ".")) for row in (before, after)
                )
                return later < earlier
    return False


def names_signals(name: str) -> bool:
    """Whether a column of this name may tell which signal each row belongs to."""
    return bool(_NAMES_SIGNALS.fullmatch(name.lower()))


def _label_of_signals(table: Excerpt) -> str | None:
    """The name of a column that holds several signals' names, or changes where time does not."""
    times = [table.cells(at) for at in _time_columns(table.names)] or [[]]
    same_time = [k for k, (a, b) in enumerate(itertools.pairwise(times[0])) if a and a == b]
    # Time also stands still at the joints between a test's steps, but those lie far apart.
    is_often = 3 * len(same_time) >= len(table.rows) or any(
        last - first < 30 for first, last in zip(same_time, same_time[9:], strict=False)
    )
    for at, name in enumerate(table.names):
        is_text = kind_of(cell_at(table.rows[0], at)) == TEXT
        if not (is_text or names_signals(name)):
            continue
        cells = table.cells(at)
        if is_text and names_signals(name) and len(set(cells) - {""}) > 1:
            return name
        if is_often and all(cells[k] != cells[k + 1] for k in same_time):
            return name
    return None


def in_turn_doubt(table: Excerpt, source: object) -> str:
    if not table.rows or (label := _label_of_signals(table)) is None:
        return ""
    return (
        f"{source} seems to hold several signals in turn, told apart by the column "
        f"{label!r:.40}, and they were read as one. Give each a column of its own."
    )


def _times(cells: list[str]) -> Floats:
    """None at all, if they cannot be read."""
    cells = [cell for cell in cells if cell]
    with contextlib.suppress(ValueError, InputError):
        if cells and kind_of(cells[0]) == DATE:
            return elapsed_seconds(cells, "")
        return np.array([float(cell.replace(",", ".")) for cell in cells])
    return np.empty(0)


def _disorder(times: Floats, name: str, unbroken: bool) -> str:
    """What is wrong with a time, and the remedy. A clock that jitters is no fault."""
    steps = np.diff(times)
    if not len(falls := np.flatnonzero(steps < 0)):
        return ""
    if np.count_nonzero(steps > 0) < 2 * len(falls):
        # "Loop time" and the like are durations, which do go up and down.
        if not (is_time(name) and split_unit(name)[0].isalpha()):
            return ""
        return "is a time, but the rows are not in its order. Sort them by it, oldest first."
    restarts = falls[times[falls + 1] <= (times[0] + times[falls]) / 2]
    if len(restarts) < (1 if is_time(name) else len(falls)):
        return ""
    place = f"after sample {restarts[0] + 1:,}" if unbroken else "further down"
    return (
        f"rises as time does, and starts again {place}. The parts were joined; if they are "
        "separate records, split the file."
    )


def order_doubt(table: Excerpt, source: object) -> str:
    """Without a header, the first column may be time."""
    if _counts_cycles(table.names):
        return ""
    doubt = ""
    for at in _time_columns(table.names) if table.names else [0]:
        times = _times(table.cells(at))
        if fault := _disorder(times, cell_at(table.names, at), table.unbroken):
            doubt = doubt or f"Column {at + 1} of {source} {fault}"
        elif len(times) and times[-1] > times[0] and (np.diff(times) >= 0).all():
            return ""  # as a total time does, beside the time within each step
    return doubt


def stacking_doubt(layout: Layout, excerpts: Iterator[Excerpt], source: object) -> str:
    """A warning for taking a column as one history; "" for none."""
    if len(layout.shape) > 1:
        doubts = (in_turn_doubt(one, source) or order_doubt(one, source) for one in excerpts)
        return next(filter(None, doubts), "")
    if _DAMAGED_SAMPLE.fullmatch(name := "".join(layout.header)):
        return f"{name!r:.40} in {source} was taken for the header. If it is a sample, correct it."
    return ""
