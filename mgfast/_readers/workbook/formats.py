"""What the number formats of a column's cells mean for its values."""

import numpy as np

from ..._doubts import warn
from ..._support.errors import InputError
from ..column import Column, Loaded
from ..units import PERCENT, find_unit
from .sheet import IN_THOUSANDS, SCALED

# Stored percentages are a hundredth of the plain numbers that show the same. Peaks may differ.
_AS_SHOWN, _AS_STORED = (1 / 1000, 1 / 25), (1 / 10, 10)


def with_formats(loaded: Loaded, marks: list[str], column: Column, source: object) -> Loaded:
    """`marks` has one entry for each value."""
    label, stated = f"{column} of {source}", find_unit(column.unit_text)
    values = loaded.values
    used = {mark for mark, value in zip(marks, values, strict=True) if value}
    if IN_THOUSANDS in used:
        raise InputError(
            f"The cells in {label} are formatted to show thousands, so it is open whether the "
            "stored or the shown numbers are meant. Give them a plain format, and check the unit."
        )
    units = sorted(used - {"", SCALED})
    if len({find_unit(unit) for unit in units}) > 1:
        raise InputError(
            f"The cells in {label} are formatted in several units: {', '.join(units)}. Give the "
            "whole column in one."
        )
    if units and not (stated and stated.kind):
        loaded = loaded._replace(unit=units[0])
    elif units and find_unit(units[0]) not in (stated, None):
        warn(
            "unit", f"The cells in {label} are formatted as {units[0]}; the header's unit is used."
        )
    if SCALED not in used:
        return loaded
    if stated and stated.kind == "strain" and stated != PERCENT and stated.factor != 1:
        raise InputError(
            f"The cells in {label} are formatted as percent, against the header's unit. Correct "
            "one of them."
        )
    if used != {SCALED}:
        scaled = np.array([mark == SCALED for mark in marks])
        ratio = np.nanmax(np.abs(values[scaled])) / np.nanmax(np.abs(values[~scaled]))
        in_percent = find_unit(loaded.unit or column.unit_text) == PERCENT
        low, high = _AS_SHOWN if in_percent else _AS_STORED
        if not low <= ratio <= high:
            raise InputError(
                f"Only some cells in {label} are formatted as percent, and their sizes leave it "
                "open what is meant. Give all one format."
            )
        if in_percent:
            values = np.where(scaled, values, values / 100)
    return loaded._replace(values=values, shown_as_percent=True)
