"""Dates and times of day, as they are written in tables, in seconds from the first."""

import contextlib
import datetime
import re
import warnings
from collections.abc import Sequence

import numpy as np

from .._support.arrays import Floats
from .._support.errors import InputError
from .cells import CALENDAR_DAY, MONTHS

_DAY = 86400.0
_STAMP = re.compile(
    rf"(?P<date>{CALENDAR_DAY})?[ T,]*"
    r"(?:(?P<first>\d+):(?P<second>\d\d)(?::(?P<third>\d\d))?(?:[.,](?P<fraction>\d+))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|(?P<zone>[+-]\d\d):?(?P<zone_minutes>\d\d)?)?)?"
)


def _iso_seconds(texts: Sequence[str]) -> Floats | None:
    """The quick way, for the usual form."""
    if not re.fullmatch(r"\d{4}-\d\d-\d\d[ T][\d:.]+", texts[0]):
        return None
    with contextlib.suppress(ValueError, Warning), warnings.catch_warnings(action="error"):
        stamps = np.array(texts, "datetime64[us]")
        if not np.isnat(stamps).any():
            return (stamps - stamps[0]) / np.timedelta64(1, "s")
    return None


def _time_of_day(stamp: re.Match[str]) -> float:
    if stamp["first"] is None:
        return 0.0
    fraction = float(f"0.{stamp['fraction'] or 0}")
    if stamp["third"] is None and stamp["fraction"]:  # as a spreadsheet shortens it: 59:58.5
        return 60 * int(stamp["first"]) + int(stamp["second"]) + fraction
    hours = int(stamp["first"])
    if stamp["half"]:
        hours = hours % 12 + 12 * (stamp["half"] == "PM")
    minutes = 60 * hours + int(stamp["second"])
    if zone := stamp["zone"]:
        minutes -= 60 * int(zone) + int(zone[0] + (stamp["zone_minutes"] or "0"))
    return 60 * minutes + int(stamp["third"] or 0) + fraction


def _day(date: str, month_first: bool) -> int:
    first, middle, last = re.split(r"[-/., ]+", date)
    if len(first) == 4 and first.isdigit():
        year, month, day = first, middle, last
    elif first.isalpha() or (month_first and middle.isdigit() and "." not in date):
        year, month, day = last, first, middle
    else:
        year, month, day = last, middle, first
    number = int(month) if month.isdigit() else MONTHS.index(month[:3].lower()) + 1
    return datetime.date(int(year) + 2000 * (len(year) < 3), number, int(day)).toordinal()


def _with_dates(dates: list[str], times: Floats, label: str) -> Floats:
    readings = []
    for month_first in (False, True):
        with contextlib.suppress(ValueError):
            days = {date: _day(date, month_first) for date in set(dates)}
            elapsed = np.array([days[date] for date in dates]) - days[dates[0]]
            readings.append(elapsed * _DAY + (times - times[0]))
    if not readings:
        raise InputError(f"{label} has dates that do not exist. Write them as 2026-02-01.")
    if np.array_equal(readings[0], readings[-1]):
        return readings[0]
    # Taken in the wrong order, the days of a continuous record lie a month apart.
    continuous = [one for one in readings if np.abs(np.diff(one)).max() < _DAY]
    if len(continuous) != 1:
        raise InputError(
            f"{label} leaves it open whether the day or the month comes first, as in "
            f"{dates[0]!r}. Write dates as 2026-02-01."
        )
    return continuous[0]


def elapsed_seconds(texts: Sequence[str], label: str) -> Floats:
    if (quick := _iso_seconds(texts)) is not None:
        return quick
    dates, times, period = list[str](), np.empty(len(texts)), _DAY
    for row, text in enumerate(texts):
        stamp = _STAMP.fullmatch(text) if text else None
        if not stamp or (row and bool(stamp["date"]) != bool(dates[0])):
            raise InputError(
                f"{label} has {text!r:.40} in sample {row + 1}, which is no date or time like the "
                "others. Write them as 2026-02-01 13:30:00."
            )
        dates.append(stamp["date"] or "")
        times[row] = _time_of_day(stamp)
        if stamp["third"] is None and stamp["fraction"]:
            period = 3600.0
    if dates[0]:
        return _with_dates(dates, times, label)
    turns = np.cumsum(np.diff(times, prepend=times[0]) < -period / 2)  # past midnight
    return times - times[0] + period * turns
