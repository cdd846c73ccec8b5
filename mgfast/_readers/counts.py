"""How many cycles each row of a spectrum has. A table may add them up, or only number its rows."""

import re

import numpy as np

from .._support.arrays import Floats
from .._support.errors import InputError
from .column import Column, listing
from .counted import ONE_CYCLE, is_named_for_counts, plain_name

COUNTS = ("plain", "cumulative")
_CUMULATIVE = re.compile(r"[ck]umul|\bcum\b|exceed|summenh|überschreit|累[积計计積]|накопл|[≥>]")
_EITHER = re.compile(r"(?<![a-z])(?:total|sum|summe|gesamt|elapsed)")
_OF_A_LIFE = re.compile(r"failure|fracture|allow|endur|bruch|ertrag|寿命|^n ?f$")
_HALVES = re.compile(r"reversals|half|halb")
_SCALED = re.compile(r"%|[x×*] ?\d|10\b|100|\de\d|thous|million|\b(?:k|mio|mega)\b|share|percent")


def _words(column: Column) -> str:
    return f"{plain_name(column)} {column.unit_text.lower()}"


def is_index(column: Column) -> bool:
    """Whether it numbers the rows. Cycles of 1, 2, 3 are counts, but a Cycle is an index."""
    is_plural = is_named_for_counts(column) and not ONE_CYCLE.fullmatch(plain_name(column))
    if not column.numeric or is_plural:
        return False
    steps = np.diff(column.values)
    return bool((steps == 1).all() and (len(steps) or column.values[0] in (0, 1)))


def counts_column(columns: list[Column], chosen: Column | None, source: str) -> Column | None:
    named = [c for c in columns if is_named_for_counts(c) and not is_index(c)]
    if chosen in named:
        return chosen
    applied = [column for column in named if not _OF_A_LIFE.search(plain_name(column))]
    if named and not applied:
        raise InputError(
            f"{named[0]} of {source} gives lives, and not the cycles of a load. If those are the "
            'cycles that are applied, name the column "Cycles".'
        )
    plain = [c for c in applied if not _CUMULATIVE.search(_words(c)) and not _may_add_up(c)]
    if len(found := plain or applied) > 1:
        raise InputError(
            f"{source} has several columns of counts. Choose one with --column (column= in "
            f"Python):{listing(found)}"
        )
    return found[0] if found else None


def _may_add_up(column: Column) -> bool:
    """H is the sign for cumulative counts, and h that for plain ones."""
    name = plain_name(column)
    return bool(
        _EITHER.search(name) or ONE_CYCLE.fullmatch(name) or re.match(r"H(?![a-zä])", column.name)
    )


def _differences(totals: Floats, ranges: Floats) -> Floats | None:
    """From the largest range down, or else along the rows. None if they never only rise."""
    rows = np.arange(len(totals))
    for order in (rows, rows[::-1], np.argsort(-ranges, kind="stable")):
        steps = np.diff(totals[order], prepend=0)
        if steps.min() >= 0:
            return steps[np.argsort(order)]
    return None


def cycles_of(
    column: Column, ranges: Floats, told: str | None, source: str
) -> tuple[Floats, list[str]]:
    """The count of each row, and why that may not be the number that stands there."""
    label, values = f"{column} of {source}", column.values
    if "crossing" in _words(column):
        raise InputError(f"{label} counts level crossings, which are no cycles. Count by rainflow.")
    if column.loaded.unit or column.loaded.shown_as_percent or _SCALED.search(_words(column)):
        raise InputError(
            f"{label} seems to give shares or multiples of cycles. Write out the cycles of each "
            'row, and name the column "Cycles".'
        )
    if values.min() < 0:
        raise InputError(f"{label} has a count of {values.min():g}. Give none below 0.")
    differences = _differences(values, ranges)
    is_cumulative = told == "cumulative" if told else bool(_CUMULATIVE.search(_words(column)))
    could_be = differences is not None and len(values) > 1
    if could_be and not (told or is_cumulative) and _may_add_up(column):
        raise InputError(
            f"{label} may give the cycles of each row, or their running sum. Say which with "
            "--counts plain or --counts cumulative (counts= in Python)."
        )
    notes = []
    if is_cumulative:
        if differences is None:
            raise InputError(
                f"{label} is to be cumulative, but it does not only rise. Correct it, or give "
                "--counts plain (counts= in Python)."
            )
        values = differences
        notes.append("its counts are cumulative, so each level has the cycles that it adds")
    if _HALVES.search(_words(column)):
        values = values / 2
        notes.append("two reversals are one cycle")
    return values, notes
