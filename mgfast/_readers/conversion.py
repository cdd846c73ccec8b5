"""`read_history`: one column of a file, in the package's units."""

from typing import NamedTuple

import numpy as np

from .._doubts import warn
from .._support.arrays import Floats
from .._support.errors import InputError, positive
from .._support.files import PathLike
from .column import Column, select
from .counted import counted_doubt, refuse_counted
from .markers import warn_of_markers
from .pieces import Piece, Progress, Spool, slices
from .signals import CLOCK_KINDS, is_clock, only_signal
from .table import read_columns, source_name
from .units import PERCENT, Unit, find_unit, kind_by_name, named_unit, taken_for

BASE_UNITS = {"strain": "fraction", "stress": "MPa", "force": "N", "moment": "N·mm"}


class Signal(NamedTuple):
    values: Floats
    kind: str  # by its unit, or else by its name; "" if neither tells
    unit: str  # of the values
    label: str


def _scaled(values: Floats, factor: float, spool: Spool | None) -> Floats:
    if factor == 1:
        return values
    with np.errstate(over="ignore"):
        if not spool:
            return values * factor
        return spool.join(Piece(values[part] * factor, 1.0) for part in slices(len(values)))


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
    if unit is None and column.factor_doubt:
        warn(
            "unit",
            f"{column.factor_doubt!r:.80} may state a factor on {label}. It is not applied, so the "
            "values are taken as they stand. State their true unit with --unit (unit= in Python), "
            "and any factor that is left with --scale.",
        )
    return used


def converted(
    column: Column,
    source: str,
    unit: str | None = None,
    area: float | None = None,
    spool: Spool | None = None,
) -> Signal:
    """The column in the package's units. `unit` overrides that of its header."""
    values, label = column.values, f"{column} of {source}"
    if not len(values):
        raise InputError(f"{label} has no samples. Choose another.")
    used = _unit_of(column, unit, label)
    kind, factor = used or (column.kind, 1.0)
    if kind not in CLOCK_KINDS:
        warn_of_markers(column, label)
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
    return Signal(_scaled(values, factor, spool), kind, shown, label)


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


def read_signal(
    path: PathLike,
    column: str | int | None = None,
    unit: str | None = None,
    area: float | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Signal:
    columns, source = read_columns(path, sheet, decimal, column), source_name(path)
    return converted(_chosen(columns, column, source), source, unit, area)


def read_long_signal(
    path: PathLike,
    column: str | int | None = None,
    unit: str | None = None,
    area: float | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    progress: Progress | None = None,
) -> Signal:
    """`read_signal` in bounded memory: the same values, warnings and refusals.

    Text, Parquet, TDMS and npy are taken in pieces, and other formats whole. A repeated block is
    counted from its extreme, so no life can start before the last piece is known. The pieces are
    therefore joined in a temporary file, and the values are a read-only memory map of it. An npy
    file of doubles that need no conversion is mapped itself.

    `progress` is called with the fraction of the file that has been read, at last with 1. It starts
    again if the file must be gone through again, as for a flaw that the fast parser cannot take.
    """
    spool, source = Spool(progress), source_name(path)
    chosen = _chosen(read_columns(path, sheet, decimal, column, spool), column, source)
    signal = converted(chosen, source, unit, area, spool)
    spool.tell(1.0)
    return signal


def require_kind(signal: Signal, wanted: str, rescaled: bool = False, remedy: str = "") -> Floats:
    """The values, if they fit what they are read for. A `rescaled` one may be in volts or counts.

    `remedy` is for commands that lack the options which the usual ones name.
    """
    is_raw = signal.kind == "other" or signal.unit.lower() == "counts"
    if signal.kind in (wanted, "") or (rescaled and is_raw):
        if wanted in ("force", "moment") and not signal.unit and not rescaled:
            warn(
                "unit",
                f"{signal.label} states no unit, so it is taken to be in {BASE_UNITS[wanted]}.",
            )
        return signal.values
    remedies = {
        ("force", "stress"): "Give the section in mm² with --area.",
        ("force", "strain"): "Give --area, with --control stress or --kt.",
        ("stress", "strain"): "Use --control stress or --kt.",
        ("strain", "stress"): "Use strain control, or choose a stress column.",
    }
    by_scale = ", or convert it with --scale" * (wanted in ("strain", "stress"))
    found = f"in {signal.unit}" if signal.kind == "other" else signal.kind
    by_option = remedies.get((signal.kind, wanted), f"Choose another column{by_scale}.")
    remedy = remedy or f"{by_option} If the header is wrong, give --unit."
    raise InputError(f"{signal.label} is {found}, but {wanted} is needed. {remedy}")


def read_history(
    path: PathLike, column: str | int | None = None, unit: str | None = None, *,
    area: float | None = None, sheet: str | None = None, decimal: str | None = None,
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

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "loads.csv")
        ...     _ = path.write_text("Time (s),Force (kN)\\n0,1.5\\n1,-2")
        ...     read_history(path, area=10)
        array([ 150., -200.])
    """
    return read_signal(path, column, unit, area, sheet, decimal).values
