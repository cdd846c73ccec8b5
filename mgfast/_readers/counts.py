"""How many cycles each row of a spectrum has. A table may add them up, or only number its rows."""

import re
from dataclasses import replace

import numpy as np

from .._doubts import warn
from .._support.arrays import Floats
from .._support.errors import InputError
from .column import Column, listing
from .counted import ONE_CYCLE, is_named_for_counts, plain_header, plain_name
from .notation import Batch, Numbers
from .unit_doubts import refuse_multiples

COUNTS = ("plain", "cumulative")
_CUMULATIVE = re.compile(r"[ck]umul|\bcum\b|exceed|summenh|überschreit|累[积計计積]|накопл|[≥>]")
_EITHER = re.compile(r"(?<![a-z])(?:total|sum|summe|gesamt|elapsed)")
_OF_A_LIFE = re.compile(r"failure|fracture|allow|endur|bruch|ertrag|寿命|^n ?f$")
_HALVES = re.compile(
    r"(?:(?:no\.?|number) of )?(?:reversals|half ?cycles|halb(?:zyklen|schwingspiele))\b"
)
# All that a header of counts may say without changing their meaning.
_PLAIN = re.compile(
    r"cycles?|counts?|zyklen|zyklus|(?:last|schwing)(?:spiel(?:e|zahl)?|wechsel)|anzahl|ciclos|cicli|"
    r"(?:summen)?h(?:ä|ae)ufigkeit|occurrences?|exceedances?|[ck]umul\w+|rep(?:eat|etition)?s?|events|"
    r"reversals|half|halb\w+|frequency|quantity|number|nombre|effectif|hits|a?antal|elapsed|total|"
    r"applied|design|life(?:time)?|time|load|stress|full|whole|block|year|day|week|hour|flight|lap|"
    r"jahr|циклов|число|循环|循環|累[积计計積]|次数|次數|回数|繰り?返し?数?|频次|頻度|"
    r"\b(?:n ?[if]?|ncyc|h ?i?|no|nr|of|per|pro|je|de|in|a|km|qty|freq|cum|sum|1)\b"
)


def is_index(column: Column) -> bool:
    """Whether it numbers the rows. Cycles of 1, 2, 3 are counts, but a Cycle is an index."""
    is_plural = is_named_for_counts(column) and not ONE_CYCLE.fullmatch(plain_name(column))
    if not column.numeric or is_plural:
        return False
    steps = np.diff(column.values)
    return bool((steps == 1).all() and (len(steps) or column.values[0] in (0, 1)))


def counts_columns(columns: list[Column], chosen: Column | None, source: str) -> list[Column]:
    """One, or none. Or one of whole cycles and one of halves."""
    named = [c for c in columns if is_named_for_counts(c) and not is_index(c)]
    if chosen in named:
        return [chosen]
    applied = [column for column in named if not _OF_A_LIFE.search(plain_name(column))]
    if named and not applied:
        raise InputError(
            f"{named[0]} of {source} gives lives, and not the cycles of a load. If those are the "
            'cycles that are applied, name the column "Cycles".'
        )
    plain = [c for c in applied if not _CUMULATIVE.search(plain_header(c)) and not _may_add_up(c)]
    halves = [column for column in plain if _HALVES.match(plain_name(column))]
    is_pair = len(halves) == 1 and "half" in plain_name(halves[0])
    if len(found := plain or applied) > 1 + is_pair:
        raise InputError(
            f"{source} has several columns of counts. Choose one with --column (column= in "
            f"Python):{listing(found)}"
        )
    return found


def _may_add_up(column: Column) -> bool:
    """H is the sign for cumulative counts, and h that for plain ones."""
    name = plain_name(column)
    return bool(
        _EITHER.search(name) or ONE_CYCLE.fullmatch(name) or re.match(r"H(?![a-zä])", column.name)
    )


def _check_meaning(column: Column, decimal: str | None, label: str) -> None:
    """That the numbers are cycles as they stand."""
    if "crossing" in plain_header(column):
        raise InputError(f"{label} counts level crossings, which are no cycles. Count by rainflow.")
    in_percent = column.loaded.unit or column.loaded.shown_as_percent
    refuse_multiples(f"{column.header} {column.unit_row}{' %' * bool(in_percent)}".strip(), label)
    for line in column.remarks:
        if is_named_for_counts(replace(column, header=line, unit_row="")):
            refuse_multiples(
                re.sub(r"[\d.,]{3,}", "", line), f"With {line!r:.60} above it, {label}"
            )
    if any(re.fullmatch(r"\d{1,3}\.\d00", cell) for cell in column.first_cells):
        cells = Batch(list(column.first_cells), range(1, len(column.first_cells) + 1))
        Numbers(lambda row: f"{label}, row {row}", decimal, dots_in_doubt=True).whole(cells)
    unknown = re.findall(r"[^\W_]+", _PLAIN.sub(" ", plain_header(column)))
    if unknown and is_named_for_counts(column):
        warn(
            "unit",
            f"{' '.join(unknown)!r:.40} in {label} is not understood, so its numbers are taken as "
            'cycles as they stand. If they are, name the column "Cycles".',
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
    column: Column, ranges: Floats, told: str | None, decimal: str | None, source: str
) -> tuple[Floats, list[str]]:
    """The count of each row, and why that may not be the number that stands there."""
    label, values = f"{column} of {source}", column.values
    _check_meaning(column, decimal, label)
    if values.min() < 0:
        raise InputError(f"{label} has a count of {values.min():g}. Give none below 0.")
    differences = _differences(values, ranges)
    is_cumulative = told == "cumulative" if told else bool(_CUMULATIVE.search(plain_header(column)))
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
    if _HALVES.match(plain_name(column)):
        values = values / 2
        notes.append("two reversals or half cycles are one cycle")
    return values, notes
