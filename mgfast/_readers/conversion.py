"""One column of a file, in the package's units."""

from typing import NamedTuple

import numpy as np

from .._doubts import warn
from .._support.arrays import Floats
from .._support.errors import InputError, positive
from .column import Column
from .markers import warn_of_markers
from .pieces import Piece, Spool, slices
from .signals import CLOCK_KINDS
from .unit_doubts import is_stated
from .units import PERCENT, Unit, find_unit, kind_by_name, named_unit, taken_for

BASE_UNITS = {"strain": "fraction", "stress": "MPa", "force": "N", "moment": "N·mm"}


class Signal(NamedTuple):
    values: Floats
    kind: str  # by its unit, or else by its name; "" if neither tells
    unit: str  # of the values
    label: str


def rescaled(values: Floats, factor: float, offset: float, spool: Spool | None) -> Floats:
    def of(part: slice) -> Floats:
        found = values[part] * factor
        return np.add(found, offset, out=found) if offset else found

    if factor == 1 and not offset:
        return values
    with np.errstate(over="ignore"):
        if not spool:
            return of(slice(None))
        return spool.join(Piece(of(part), 1.0) for part in slices(len(values)))


def _unit_of(column: Column, unit: str | None, label: str) -> Unit | None:
    """The given `unit`, or else the column's own. Any doubt about it is a warning."""
    stated = column.unit
    used = stated if unit is None else named_unit(unit)
    if stated and used != stated:
        warn(
            "unit",
            f"The header of {label} gives the unit {column.written_unit!r}; "
            f"{unit!r} is used instead.",
        )
    if used is None and column.written_unit and not find_unit(column.written_unit):
        warn(
            "unit",
            f"{column.written_unit!r:.40} in {label} is no known unit, so the values are taken as "
            "they stand. To convert them, write a known unit in the header.",
        )
    elif used is None and not column.unit_text and column.unit_doubt:
        warn(
            "unit",
            f"{label} has no unit that is understood, though {column.unit_doubt!r:.80} may give "
            "one, so the values are taken as they stand. To convert them, write the unit in "
            "brackets after the name, or give --unit (unit= in Python).",
        )
    elif unit is None and column.unit_text.lower() == "counts" and kind_by_name(column.name):
        warn("unit", f"{label} is in raw counts, which are taken as they stand. Export it scaled.")
    elif unit is None and (meant := taken_for(column.name, column.written_unit)):
        warn(
            "unit",
            f"{column.written_unit!r} in {label} is taken for {meant}. If that is meant, write it "
            "so. If not, convert the values to another unit.",
        )
    return used


def converted(
    column: Column,
    source: str,
    unit: str | None = None,
    area: float | None = None,
    spool: Spool | None = None,
    scale: float | None = None,
) -> Signal:
    """The column in the package's units. `unit` overrides that of its header.

    `scale` is the one that the caller will apply, which may be the factor that the file states.
    """
    values, label = column.values, f"{column} of {source}"
    if not len(values):
        raise InputError(f"{label} has no samples. Choose another.")
    used = _unit_of(column, unit, label)
    if unit is None and column.factor_doubt and not is_stated(scale, column.factor_doubt):
        warn(
            "unit",
            f"{column.factor_doubt!r:.80} may state a factor on {label}. It is not applied, so the "
            "values are taken as they stand. Give it with --scale or, if there is none, state the "
            "unit with --unit (unit= in Python).",
        )
    kind, factor = used or (column.kind, 1.0)
    if kind not in CLOCK_KINDS:
        warn_of_markers(column.markers, values, column.overloads, label)
    if used == PERCENT and column.loaded.shown_as_percent:
        factor = 1.0
    shown = BASE_UNITS.get(kind, column.written_unit) if used else ""
    if area is not None:
        if kind not in ("force", ""):
            raise InputError(
                f"An area turns force into stress, but {label} is {kind}. Leave the area out."
            )
        if not used:
            warn("unit", f"{label} states no unit, so it is taken to be in N.")
        kind, factor, shown = "stress", factor / positive("area", area, "It is in mm²."), "MPa"
    elif not used and kind == "force":
        kind = ""  # "load" is said of strain and stress too
    return Signal(rescaled(values, factor, 0, spool), kind, shown, label)


def require_kind(signal: Signal, wanted: str, by_factor: bool = False, remedy: str = "") -> Floats:
    """The values, if they fit what they are read for.

    `by_factor`, the user states a scale: for volts or counts, or from any load to its stress.
    `remedy` is for commands that lack the options which the usual ones name.
    """
    is_raw = signal.kind == "other" or signal.unit.lower() == "counts"
    is_proportional = wanted == "stress" and signal.kind in ("force", "moment")
    if signal.kind in (wanted, "") or (by_factor and (is_raw or is_proportional)):
        if wanted in ("force", "moment") and not signal.unit and not by_factor:
            warn(
                "unit",
                f"{signal.label} states no unit, so it is taken to be in {BASE_UNITS[wanted]}.",
            )
        return signal.values
    of_moment = "Give the stress in MPa that 1 N·mm causes with --scale"
    remedies = {
        ("force", "stress"): "Give the section in mm² with --area, or the MPa of 1 N with --scale.",
        ("force", "strain"): "Give --area, with --control stress or --kt.",
        ("moment", "stress"): f"{of_moment}. In bending, that is 1 over the section modulus.",
        ("moment", "strain"): f"{of_moment}, and --control stress or --kt.",
        ("stress", "strain"): "Use --control stress or --kt.",
        ("strain", "stress"): "Use strain control, or --kt for a gauge beside a notch.",
    }
    by_scale = ", or convert it with --scale" * (is_raw and wanted in ("strain", "stress"))
    found = f"in {signal.unit}" if signal.kind == "other" else signal.kind
    by_option = remedies.get((signal.kind, wanted), f"Choose another column{by_scale}.")
    remedy = remedy or f"{by_option} If the header is wrong, give --unit."
    raise InputError(f"{signal.label} is {found}, but {wanted} is needed. {remedy}")
