"""`read_history`: one column of a file as a history, checked for faults and mended as asked."""

import contextlib
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from .._doubts import voice, warn
from .._support.arrays import Floats, Integers
from .._support.digits import percent
from .._support.errors import InputError, flag
from .._support.files import PathLike
from .clock import Time, place_of, tells_time
from .column import Column, GapError, select
from .conversion import Signal, converted
from .counted import counted_doubt, refuse_counted
from .faults import fault_doubts
from .filters import filtered
from .health import Health, health_of
from .markers import markers_in
from .pieces import Spool
from .signals import is_clock, only_signal
from .table import read_columns, source_name
from .timing import rising_time
from .units import LOAD_KINDS

_MOST_DROPPED = 0.05  # of the samples, before a block is so much shorter that it matters


class Recording(NamedTuple):
    signal: Signal
    clock: Callable[[], Time]  # few jobs need the time, so it is read only then
    rows: Integers | None = None  # that the samples have in the file, if some were left out
    notes: tuple[str, ...] = ()  # what was done to it
    kept: float = 1.0  # the share of the rows

    def with_values(self, values: Floats, note: str) -> "Recording":
        return self._replace(signal=self.signal._replace(values=values), notes=(*self.notes, note))

    def filtered(self, highpass: float | None, lowpass: float | None) -> "Recording":
        if highpass is None and lowpass is None:
            return self
        return self.with_values(*filtered(self.signal, self.clock, self.rows, highpass, lowpass))

    def warn_if_shortened(self) -> None:
        """For a life that is not in hours, and so takes the block for whole."""
        if self.kept < 1 - _MOST_DROPPED:
            warn(
                "missing-values",
                f"{percent(1 - self.kept)} of {self.signal.label} is left out. If the part was "
                f"loaded then, a life in blocks or in a stated length is {1 / self.kept:.3g} times "
                "too long. Ask for the life in --hours, or state the length that is left.",
            )


def _chosen(columns: list[Column], which: str | int | None, source: str) -> Column:
    if which is None:
        refuse_counted(columns, source)
    chosen = only_signal(columns, source) if which is None else select(columns, which, source)
    if doubt := counted_doubt([chosen], columns, source):
        warn("not-a-history", doubt)
    elif str(which) == "1" and len(columns) > 1 and chosen.numeric and is_clock(chosen):
        warn(
            "column",
            f"{chosen} of {source} looks like time or an index. Columns are numbered from 1.",
        )
    elif (chosen.number > 1 or chosen.header) and (doubt := chosen.doubt()):
        warn("not-a-history", doubt)
    return chosen


def _health(column: Column, columns: list[Column]) -> Health:
    is_timed = column.step or column.load_time or any(map(tells_time, columns))
    unit = column.unit
    return health_of(column, bool(is_timed and unit and unit.kind in LOAD_KINDS))


def _sound_rows(column: Column) -> Integers:
    """Those without a gap, a logger's mark for one, or a dead stretch."""
    total = len(column.values)
    rows = np.flatnonzero(~np.isnan(column.values))
    while len(rows):
        rest = column.only(rows, total)
        if markers := markers_in(rest.values, rest.extremes, rest.overloads, only_known=True):
            rows = rows[~np.isin(rest.values, list(markers))]
        elif dead := health_of(rest, False).dead:
            return np.delete(rows, np.concatenate([np.arange(*ends) for ends in dead.stretches]))
        else:
            break
    return rows


def _gaps_in_words(rows: Integers, total: int) -> str:
    lengths = np.diff(rows, prepend=-1, append=total) - 1
    if not lengths.any():
        return "No gap was found."
    longest = int(lengths.argmax())
    return (
        f"Left out as gaps: {total - len(rows):,} of {total:,} samples. "
        f"{'The longest' if np.count_nonzero(lengths) > 1 else 'The gap'} starts at sample "
        f"{rows[longest - 1] + 1 if longest else 0:,}."
    )


def recording_in(
    columns: list[Column], source: str, which: str | int | None, unit: str | None,
    area: float | None, drop_gaps: bool = False, spool: Spool | None = None,
    scale: float | None = None,
) -> Recording:  # fmt: skip
    """To drop gaps, the columns must have been read with no `spool`."""
    if drop_gaps:
        for each in columns:
            each.keep_gaps()
    try:
        column = _chosen(columns, which, source)
        total = len(column.values)
    except GapError as gap:
        remedy = "To leave out such rows, give --drop-gaps (drop_gaps= in Python)."
        raise InputError(f"{gap} {remedy}") from None
    rows = _sound_rows(column) if drop_gaps else None
    if rows is not None:
        columns = [each.only(rows, total) for each in columns]
        column = columns[column.number - 1]
    signal = converted(column, source, unit, area, spool, scale)
    clock = cache(partial(rising_time, column, columns, source))

    def place(index: int) -> str:
        time = None
        with contextlib.suppress(InputError):
            time = clock()
        return place_of(index, time, rows)

    voice(list(fault_doubts(_health(column, columns), signal.label, place)))
    if rows is None:
        return Recording(signal, clock)
    return Recording(signal, clock, rows, (_gaps_in_words(rows, total),), len(rows) / total)


def read_history(
    path: PathLike, column: str | int | None = None, unit: str | None = None, *,
    area: float | None = None, sheet: str | None = None, decimal: str | None = None,
    drop_gaps: bool = False, highpass: float | None = None, lowpass: float | None = None,
) -> Floats:  # fmt: skip
    """One column of a file, as strain (a fraction), stress (MPa) or force (N).

    Args:
        path: text, a workbook, Parquet, HDF5, MAT, npy, RPC-III, TDMS, MDF or a Universal File;
            "-" for standard input.
        column: its name, or its number from 1. Needed if there is more than one signal.
        unit: of the values in the file. By default the header's; without one, nothing is converted.
        area: in mm², to turn force into stress.
        sheet: of a workbook with data on several.
        decimal: "." or ",", for a file in which the numbers leave it open.
        drop_gaps: leave out the rows with no value, a logger's mark for none, or a dead stretch.
        highpass: in Hz. It removes what is slower, such as drift, and the mean load too.
        lowpass: in Hz. It removes what is faster, such as noise.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "loads.csv")
        ...     _ = path.write_text("Time (s),Force (kN)\\n0,1.5\\n1,-2")
        ...     read_history(path, area=10)
        array([ 150., -200.])
    """
    columns = read_columns(path, sheet, decimal, column)
    found = recording_in(
        columns, source_name(path), column, unit, area, flag("drop_gaps", drop_gaps)
    )
    found.warn_if_shortened()
    return found.filtered(highpass, lowpass).signal.values
