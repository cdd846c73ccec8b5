"""The time of each signal's samples, in seconds."""

import re
from typing import NamedTuple

import numpy as np

from .._doubts import Remark
from .._support.arrays import Floats, Integers
from .._support.errors import InputError
from .column import Column
from .dates import elapsed_seconds
from .units import SECONDS, names_time, plain_unit

_BEYOND_SECONDS = 1e11  # no count of seconds since 1970 is so large
_SPREADSHEET_DAYS = (29_000, 73_000)  # how it stores the dates from 1980 to 2100
_OF_AN_EXTREME = re.compile(
    r"(?:^|[\W_])(?:t_?m[xn]\b|t?max|tmin|min(?:imum)?$|peak)", re.IGNORECASE
)
_ASSUMED = "taken as seconds"


class Time(NamedTuple):
    seconds: Floats
    origin: str  # in words, for the user

    @property
    def rises(self) -> bool:
        """Whether it goes on, and never runs backward."""
        return bool(self.seconds[-1] > self.seconds[0] and (np.diff(self.seconds) >= 0).all())

    @property
    def lacks_unit(self) -> bool:
        return self.origin.endswith(_ASSUMED)


def place_of(index: int, time: Time | None, rows: Integers | None = None) -> str:
    """`rows` are those that the samples have in their file."""
    seconds = f" ({time.seconds[index]:.8g} s)" if time and not time.lacks_unit else ""
    return f"sample {index if rows is None else rows[index]:,}{seconds}"


def tells_time(column: Column) -> bool:
    """By its header or its cells. An index does not."""
    if column.dated:
        return True
    by_header = column.role or column.unit_text or names_time(column.own_name)
    is_filled = column.numeric or (column.lacks_numbers and not column.role)
    return is_filled and column.kind == "time" and bool(by_header)


def stated_clocks(columns: list[Column]) -> list[Column]:
    """A logger may also note when each extreme came. That is not the time of its row."""
    clocks = list(filter(tells_time, columns))
    return [c for c in clocks if not _OF_AN_EXTREME.search(c.own_name)] or clocks


def column_time(column: Column, source: str) -> Time:
    label = f"{column} of {source}"
    if column.dated:
        seconds = column.load_dates() if column.load_dates else elapsed_seconds(column.texts, label)
        return Time(seconds, f"{column}, from the first sample")
    values = column.values
    if written := column.written_unit:
        # netCDF has "hours since 2020-01-01".
        if not (factor := SECONDS.get(plain_unit(written.partition(" since ")[0]))):
            raise InputError(f"{written!r:.40} in {label} is no known unit of time. Write s or h.")
        return Time(values if factor == 1 else values * factor, str(column))
    name, largest = column.name.lower(), np.abs(values).max()
    may_be_days = _SPREADSHEET_DAYS[0] < values.min() and largest < _SPREADSHEET_DAYS[1]
    is_date = name in ("date", "datum") or (may_be_days and re.search("date|datum|stamp", name))
    if largest > _BEYOND_SECONDS or is_date:
        raise InputError(f"{label} has no unit, and is hardly in seconds. Write its unit.")
    return Time(values, f"{column}, {_ASSUMED}")


class Clocks:
    """The time columns of a table, each read once and only if it is needed."""

    def __init__(self, columns: list[Column], source: str) -> None:
        self.columns, self.source = columns, source
        self.faults: dict[str, None] = {}  # why a signal has no time
        self.falls: dict[Remark, None] = {}  # one for each time that runs backward
        self._times: dict[int, Time | InputError] = {}
        self._stepped: dict[tuple[int, float, float], Time] = {}

    def _read(self, clock: Column) -> Time:
        """A date and a time of day may stand in two columns, side by side."""
        for other in self.columns:
            if clock.dated and other.dated and abs(other.number - clock.number) == 1:
                date, time = sorted((clock, other), key=lambda column: ":" in column.texts[0])
                if ":" not in date.texts[0] and re.match(r"\d+:", time.texts[0]):
                    stamps = list(map(" ".join, zip(date.texts, time.texts, strict=True)))
                    seconds = elapsed_seconds(stamps, f"{date} of {self.source}")
                    return Time(seconds, f"{date} and {time}, from the first sample")
        return column_time(clock, self.source)

    def _time(self, clock: Column) -> Time | InputError:
        if clock.number not in self._times:
            try:
                self._times[clock.number] = self._read(clock)
            except InputError as error:
                self._times[clock.number] = error
        return self._times[clock.number]

    def _nearest_first(self, signal: Column) -> list[Column]:
        """A time column serves the signals on its right, unless it stands last."""
        serving = [clock for clock in self.columns if signal.group.startswith(clock.group)]
        return sorted(
            serving,
            key=lambda c: (-len(c.group), c.number > signal.number, abs(c.number - signal.number)),
        )

    def _by_step(self, count: int, step: float, start: float) -> Time:
        if (key := (count, step, start)) not in self._stepped:
            self._stepped[key] = Time(
                start + step * np.arange(count), f"{1 / step:g} samples a second"
            )
        return self._stepped[key]

    def time_of(self, signal: Column, count: int) -> Time | None:
        if signal.load_time:
            try:
                return Time(signal.load_time(), "the file's own time channel")
            except InputError as error:
                self.faults[str(error)] = None
                return None
        fitting, faults = [], []
        for clock in self._nearest_first(signal):
            if isinstance(time := self._time(clock), InputError):
                faults.append(time)
            elif len(time.seconds) == count:
                if (time.seconds[1:] > time.seconds[:-1]).all():
                    return time
                fitting.append(time)
        # Loggers round their time columns, so a stated rate is better than one that stands still.
        if signal.step and signal.step > 0:
            return self._by_step(count, signal.step, signal.start)
        if not fitting:
            if faults:
                self.faults[str(faults[0])] = None
            return None
        best = min(fitting, key=lambda time: np.count_nonzero(np.diff(time.seconds) < 0))
        if (falls := np.diff(best.seconds) < 0).any():
            fall = (
                f"The time in {self.source} ({best.origin}) runs backward after sample "
                f"{falls.argmax() + 1:,}. Check for a clock that was reset, or for joined records."
            )
            self.falls[Remark("time", fall)] = None
        return best
