"""Cycle counters: finding them among a file's columns, and reading those that are text."""

import re
from collections.abc import Sequence

import numpy as np

from .._doubts import warn
from .._readers.clock import tells_time
from .._readers.column import Column, listing, simplified
from .._readers.units import LOAD_KINDS, SECONDS, plain_unit
from .._support.arrays import Floats
from .._support.errors import InputError

_CYCLE = r"cycl|zykl|cykl|cicl|lastspiel|lastwechsel|schwingspiel|цикл|循环|周次|サイクル|繰返"
_HALVES = r"segment|reversal|half ?cycl|halbzykl"
_COUNTER = rf"{_CYCLE}|{_HALVES}|^(n ?)?cyc\b"
_MAY_COUNT = r"n|count(er)?|zähler|loop( ?(n[or]\.?|number|index|id|#))?|label"
_MAY_SKIP = r"n[or]\.?|#|num(ber|mer)?|periode?|rep(etition)?s?|iteration|lw|cycles? ?/ ?n"
_NO_COUNTER = r"time|zeit|dauer|duration|period|freq|per |/|fail|bruch|point|sample|phase|pos|type"
_TOTAL = r"total|gesamt|cumul|overall"

_NUMBER = r"\d{1,3}(?:[,.'’ \xa0\u202f]\d{3})+(?!\d)|\d+(?:\.\d+)?(?:e\+?\d+)?"
_SPAN = rf"({_NUMBER})(k\b)?(?:\s*(?:[-–—/&+]|to|bis|\.\.)\s*({_NUMBER})(k\b)?)?"
_AFTER_WORD = re.compile(
    rf"(?:(?:{_CYCLE}|cyc)[^\W\d_]*|\bn\s*=)[\s_.:=#-]*(?:n[or]\.?\s*)?{_SPAN}"
)
_ORDINAL = re.compile(r"(first|\d(st|nd|rd|th)) cycle")
_SHARE_OF_LIFE = re.compile(r"[\d.,]+\s*(?:%|[*x×·]?\s*nf)|nf\s*/\s*\d+")


def _whole(digits: str, thousands: str | None) -> float:
    if re.fullmatch(r"\d+(?:\.\d+)?e\+?\d+|\d+\.(?:\d{1,2}|\d{4,})", digits):
        return float(digits) * (1000 if thousands else 1)
    return float(re.sub(r"\D", "", digits)) * (1000 if thousands else 1)


def _cycle_in(label: str, source: str) -> float:
    """The number in "Cycle 200", or the later one in "90% Nf: Cycle 749-750"."""
    text = _SHARE_OF_LIFE.sub(" ", label.casefold())
    text = text if re.search(r"\d", text) else text.replace("first", "1")
    spans = _AFTER_WORD.findall(text) or re.findall(_SPAN, text)
    if len(spans) == 1:
        first, first_thousands, last, last_thousands = spans[0]
        start = _whole(first, first_thousands)
        if (end := _whole(last, last_thousands) if last else start) >= start:
            # "Cycle 200/821" names the life after the cycle.
            return start if "/" in text and end > start + 1 else end
    raise InputError(
        f"The cycle counter of {source} has {label!r:.50}, which does not give one cycle number. "
        "Write it as 200, Cycle 200 or Cycle 199-200."
    )


def cycles_in(labels: Sequence[str], source: str) -> Floats:
    """The cycle of each label. An empty label goes on with the one above it."""
    numbers = {label: _cycle_in(label, source) for label in set(labels) if label.strip()}
    found = np.array([numbers.get(label, np.nan) for label in labels])
    if len(found) and np.isnan(found[0]):
        raise InputError(f"The cycle counter of {source} starts empty. Fill in its first row.")
    filled = np.where(np.isnan(found), 0, np.arange(len(found)))
    return found[np.maximum.accumulate(filled)]


def counted(column: Column, source: str) -> Floats:
    """The cycles that a column counts, be it in numbers, in text or in half cycles."""
    try:
        values = column.values
    except InputError:
        if not any(re.search(r"[^\d\s.,+'’eE]|^$", text) for text in column.texts):
            raise  # numbers, but with a fault that the message names
        values = cycles_in(column.texts, source)
    in_halves = re.search(_HALVES, simplified(f"{column.header} {column.unit_row}"))
    return np.ceil(values / 2) if in_halves else values


def _named_as_counter(column: Column) -> bool:
    name = simplified(column.name.removeprefix(column.group))
    if column.dated or column.kind in (*LOAD_KINDS, "other") or re.search(_NO_COUNTER, name):
        return False
    if plain_unit(column.unit_text) in SECONDS:
        return False
    return bool(re.search(_COUNTER, f"{name} {column.unit_text.lower()}"))


def _holds_labels(column: Column) -> bool:
    if column.numeric or column.dated or not column.load_text:
        return False
    first = column.texts[0].casefold()
    return bool(_AFTER_WORD.search(first) or _ORDINAL.search(first))


def _steps(column: Column, samples_per_cycle: int) -> Floats:
    """Those of a column that never falls, and rests for a cycle at a time. Else none."""
    steps = np.diff(column.values)
    moves = steps[steps != 0]
    is_count = (moves > 0).all() and len(moves) * samples_per_cycle <= len(column.values)
    return moves if is_count else moves[:0]


def _skips(column: Column, samples_per_cycle: int) -> bool:
    """Whether it counts as the cycles of a sparse log do."""
    if not column.numeric or tells_time(column) or column.kind in (*LOAD_KINDS, "other"):
        return False
    try:
        steps = _steps(column, samples_per_cycle)
    except InputError:
        return False  # a faulty cell, in a column that is not needed
    return len(steps) > 1 and steps.max() > 1 and not (steps % 1).any()


def _steps_like_a_counter(column: Column, samples_per_cycle: int) -> bool:
    """For names such as N, which may as well number the samples."""
    name = simplified(column.name)
    if re.fullmatch(_MAY_SKIP, name):
        return _skips(column, samples_per_cycle)
    is_named = column.numeric and re.fullmatch(_MAY_COUNT, name)
    return bool(is_named and len(_steps(column, samples_per_cycle)))


def warn_of_possible_counter(columns: list[Column], source: str, samples_per_cycle: int) -> None:
    if found := [column for column in columns if _skips(column, samples_per_cycle)]:
        warn(
            "test-data",
            f"No cycle counter was found in {source}, but {found[0]} steps like one. If it is "
            "one, name it with --cycle-column: without it, the life is far too short.",
        )


def find_counter(columns: list[Column], source: str, samples_per_cycle: int) -> Column | None:
    """The column that counts a test's cycles. Of several, the one with the total."""
    found = (
        list(filter(_named_as_counter, columns))
        or [column for column in columns if _steps_like_a_counter(column, samples_per_cycle)]
        or list(filter(_holds_labels, columns))
    )
    if len(found) < 2:
        return found[0] if found else None
    counts = {}
    for column in found:
        try:
            counts[column.number] = counted(column, source)
        except InputError:
            continue  # a remark about the cycles
    moving = [c for c in found if c.number in counts and np.ptp(counts[c.number])] or found[:1]
    rising = [c for c in moving if (np.diff(counts.get(c.number, [0])) >= 0).all()] or moving
    first, *others = [c for c in rising if re.search(_TOTAL, c.name.lower())] or rising
    if any(np.abs(counts[first.number] - counts[other.number]).max() > 1 for other in others):
        raise InputError(
            f"{source} has several cycle counters, which differ. Choose one with --cycle-column:"
            f"{listing([first, *others])}"
        )
    return first
