"""`read_channels`: every signal of a file, with its unit and its time."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import Remark, voice, warn
from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.files import PathLike
from .._support.table import Table
from .clock import Time, column_time, place_of, stated_clocks, tells_time
from .column import Column, listing, select, simplified
from .conversion import Signal, converted
from .counted import counted_doubt
from .faults import fault_doubts, fault_names
from .health import health_of
from .signals import CLOCK_KINDS
from .table import read_columns, source_name
from .timing import clocks_of, unnamed_clock
from .units import LOAD_KINDS, split_unit

_RAW_UNITS = ("v", "mv", "mv/v", "g")  # of sensors whose signal may be scaled to a load


class Channels(Table):
    """A table of signals by name.

    Attributes:
        units: of each signal's values; "" where the file states none.
        times: of each signal's samples, in seconds; None where the file does not tell.
        others: the file's other columns, such as time, counters and text, in words.
    """

    def __init__(self, signals: dict[str, Floats] | None = None) -> None:
        super().__init__(signals or {})
        self.units: dict[str, str] = {}
        self.times: dict[str, Floats | None] = {}
        self.others: list[str] = []
        self._origins: dict[str, tuple[int, str, str]] = {}  # column, unit as written, time
        self._faults: dict[str, str] = {}

    def __missing__(self, name: str) -> Floats:
        """A name is found as it is in a file: in any letter case, and with or without its unit."""
        wanted = {simplified(str(name)), simplified(split_unit(str(name))[0])}
        matches = [key for key in self if simplified(key) in wanted]
        if len(matches) != 1:
            raise KeyError(name)
        return self[matches[0]]

    def _not_together(self) -> InputError:
        counts = ", ".join(f"{name!r} ({len(values):,})" for name, values in self.items())
        return InputError(
            f"These signals were not sampled together: {counts:.400}. Read those that were with "
            "columns=, or take the time of each from `times`."
        )

    @property
    def time(self) -> Floats | None:
        """The time that all signals share, in seconds; None if the file does not tell."""
        first, *others = self.times.values() or [None]
        for other in others:
            if other is not first and not np.array_equal(np.asarray(first), np.asarray(other)):
                raise self._not_together()
        return first

    @property
    def rows(self) -> int:
        if len({len(values) for values in self.values()}) > 1:
            raise self._not_together()
        return super().rows

    def select(self, which: ArrayLike | slice) -> "Channels":
        """The rows picked by a mask, a slice or indices, with their times."""
        rows = np.arange(self.rows)[which if isinstance(which, slice) else np.asarray(which)]
        picked = Channels({name: values[rows] for name, values in self.items()})
        picked.units, picked.others, picked._origins = dict(self.units), self.others, self._origins
        picked._faults = self._faults
        picked.times = {name: t if t is None else t[rows] for name, t in self.times.items()}
        return picked

    def overview(self) -> Table:
        """A row for each signal: what was understood of it."""
        rows = []
        for name, values in self.items():
            column, unit_in_file, time_from = self._origins.get(name, (None, "", ""))
            time = self.times.get(name)
            rows.append(
                {
                    "column": column,
                    "name": name,
                    "unit": self.units.get(name, ""),
                    "unit_in_file": unit_in_file,
                    "samples": len(values),
                    "least": float(values.min()) if len(values) else None,
                    "greatest": float(values.max()) if len(values) else None,
                    "seconds": float(time[-1] - time[0])
                    if time is not None and len(time)
                    else None,
                    "time_from": time_from,
                    "faults": self._faults.get(name, ""),
                }
            )
        keys = rows[0] if rows else ()
        return Table({key: np.array([row[key] for row in rows]) for key in keys})

    def __repr__(self) -> str:
        return repr(self.overview())

    def _repr_html_(self) -> str:
        return self.overview()._repr_html_()


def clock_of(channels: Channels) -> Time | None:
    """The time of the first signal that has one which never runs backward."""
    for name, time in channels.times.items():
        if time is not None and (clock := Time(time, channels._origins[name][2])).rises:
            return clock
    return None


def _may_be_signal(column: Column) -> bool:
    if column.dated or column.kind in CLOCK_KINDS:
        return False
    return column.numeric or (column.lacks_numbers and bool(column.header))


def _is_filler(column: Column) -> bool:
    """A column of no numbers, whose header promises none either."""
    return not (column.numeric or column.kind or any(re.search(r"\d", t) for t in column.texts))


def _signal(column: Column, source: str) -> Signal:
    if tells_time(column):
        return Signal(column_time(column, source).seconds, "time", "s", str(column))
    signal = converted(column, source)
    return signal._replace(unit=signal.unit or column.written_unit)


def _all_that_read(candidates: list[Column], source: str) -> list[tuple[Column, Signal]]:
    found, faults = [], []
    for column in candidates:
        try:
            if not _is_filler(column):
                found.append((column, _signal(column, source)))
        except InputError as error:
            faults.append((column, error))
    if faults and not found:
        raise faults[0][1]
    for column, fault in faults:
        warn("left-out", f"{column} is left out. {fault}")
    return found


def _names(columns: Sequence[Column]) -> list[str]:
    """Without their units, since the values are converted. Equal names get their numbers."""
    names = [column.name or f"column {column.number}" for column in columns]
    counts = Counter(names)
    return [
        f"{name} (column {column.number})" if counts[name] > 1 else name
        for name, column in zip(names, columns, strict=True)
    ]


def _as_list(columns: object) -> list[object]:
    if isinstance(columns, str) or not isinstance(columns, Iterable):
        return [columns]
    if not (wanted := list(columns)):
        raise InputError("columns is empty. Name at least one, or leave it out to read them all.")
    return wanted


def _assembled(found: list[tuple[Column, Signal]], times: list[Time | None]) -> Channels:
    channels = Channels()
    names = _names([column for column, _ in found])
    for name, (column, signal), time in zip(names, found, times, strict=True):
        channels[name], channels.units[name] = signal.values, signal.unit
        channels.times[name] = time.seconds if time else None
        written = "" if column.dated else column.written_unit
        channels._origins[name] = (column.number, written, time.origin if time else "")
        if signal.kind in (*LOAD_KINDS, "") or signal.unit.lower() in _RAW_UNITS:
            health = health_of(column, bool(time and signal.kind in LOAD_KINDS and signal.unit))
            channels._faults[name] = fault_names(health)
            voice(list(fault_doubts(health, signal.label, partial(place_of, time=time))))
    return channels


def read_channels(
    path: PathLike,
    columns: Sequence[str | int] | str | int | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Channels:
    """The signals of a file by name, as strain (a fraction), stress (MPa), force (N) or N·mm.

    Signals in other units, or in none, are given as they stand. The result has `units` by name, and
    `time` in seconds: from a time column, from dates, or from the file's sample rate.

    Args:
        path: any file that `read_history` reads.
        columns: names, or numbers from 1. By default every column of numbers but time and counters;
            one that cannot be read is then left out, with a warning.
        sheet: of a workbook with data on several.
        decimal: "." or ",", for a file in which the numbers leave it open.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "loads.csv")
        ...     _ = path.write_text("t (ms),Force (kN),Gauge (%)\\n0,1.5,0.2\\n500,-2,-0.5")
        ...     table = read_channels(path)
        >>> table["Force"], table.time
        (array([ 1500., -2000.]), array([0. , 0.5]))
        >>> table.units
        {'Force': 'N', 'Gauge': 'fraction'}
    """
    wanted, source = None if columns is None else _as_list(columns), source_name(path)
    every = read_columns(path, sheet, decimal, wanted[0] if wanted else None)
    clocks = stated_clocks(every)
    if wanted is None:
        chosen = list(filter(_may_be_signal, every))
    else:
        picks = [select(every, which, source) for which in wanted]
        chosen = list({column.number: column for column in picks}.values())
    first = [column.number for column in every[:1] if column.numeric and not clocks]
    with every[0].together(first + [column.number for column in chosen + clocks]):
        unnamed = unnamed_clock(every)
        if wanted is None:
            found = _all_that_read([column for column in chosen if column is not unnamed], source)
        else:
            found = [(column, _signal(column, source)) for column in chosen]
        if not found:
            raise InputError(
                f"{source} has no signal, only time, an index or text. To read those, choose them "
                f"with --column (columns= in Python):{listing(every)}"
            )
        finder = clocks_of(every, source)
        times = [finder.time_of(column, len(signal.values)) for column, signal in found]
    voice([Remark("time", f"The time is left out. {fault}") for fault in finder.faults])
    # The doubt about the rows tells why a time falls, so the falls would only repeat it.
    doubt = counted_doubt([column for column, _ in found], every, source) or found[0][0].doubt()
    voice([Remark("not-a-history", doubt)] if doubt else finder.falls)
    channels, given = _assembled(found, times), {column.number for column, _ in found}
    channels.others = [str(column) for column in every if column.number not in given]
    return channels
