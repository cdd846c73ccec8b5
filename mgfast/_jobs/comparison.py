"""Several loads side by side, by the constant range that does the same damage as each."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._doubts import warn
from .._history.equivalent import equivalent_of
from .._history.rainflow import Cycles, rainflow
from .._readers.column import Column, select
from .._readers.signals import signals_of
from .._readers.table import read_columns, source_name
from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.table import Table
from .lengths import hours_of
from .load import Load, Reading, Use
from .load_file import load_in, reads_as_spectrum, states_scale


class Compared(NamedTuple):
    name: str
    unit: str
    extent: str
    notes: tuple[str, ...]
    cycles: Cycles
    ranges: Floats  # equivalent, at each slope


def _loads_in(file: str, wanted: Sequence[str], reading: Reading) -> Iterator[tuple[str, Load]]:
    """Each of the columns that are wanted, or else every signal, with its name."""
    source = source_name(file)
    first = wanted[0] if wanted else None
    columns = read_columns(file, reading.get("sheet"), reading.get("decimal"), first)
    which: Sequence[str | int | None] = wanted
    if not wanted:
        signals = [] if reads_as_spectrum(columns, None, reading) else signals_of(columns)
        which = [column.number for column in signals] if len(signals) > 1 else [None]
    for column in which:
        load = load_in(columns, source, Use(), {**reading, "column": column})
        yield source if column is None else f"{source}: {_name_of(columns, column, source)}", load


def _name_of(columns: list[Column], which: str | int, source: str) -> str:
    column = select(columns, which, source)
    return column.name or str(column)


def compared(
    files: Sequence[str], columns: Sequence[str], reading: Reading, slopes: Sequence[float],
    cycles: float, residue: str, an_hour: bool,
) -> list[Compared]:  # fmt: skip
    """With `an_hour`, each record counts for an hour of its load, and not for its own length."""
    found = []
    for file in files:
        for name, load in _loads_in(file, columns, reading):
            counted = rainflow(load.history, residue)
            if an_hour and load.clock is None:
                raise InputError(f"{name} is a spectrum, which has no time. Leave out --hours.")
            if an_hour:
                counted["count"] = counted["count"] / hours_of(load).value
            ranges = equivalent_of(counted, np.array(slopes), cycles)
            unit = f"{load.unit}, scaled".removeprefix(", ") if states_scale(reading) else load.unit
            found.append(Compared(name, unit, load.extent, load.notes, counted, ranges))
    if len(found) > 1 and len({each.unit for each in found}) == len(found):
        listed = ", ".join(f"{each.name} in {each.unit or 'no unit'}" for each in found)
        warn("unit", f"No two loads have the same unit, so none has a ratio: {listed:.400}.")
    return found


def comparison_table(loads: Sequence[Compared], slopes: Sequence[float]) -> Table:
    """A row for each load and slope. Each is set against the first load in its unit."""
    firsts: dict[str, Compared] = {}
    references = [firsts.setdefault(load.unit, load) for load in loads]
    ranges, of_references = (np.array([each.ranges for each in own]) for own in (loads, references))
    with np.errstate(all="ignore"):  # a load with no cycles has no ratio
        ratios = ranges / of_references
        damages = ratios ** np.array(slopes)
    return Table(
        load=np.repeat([load.name for load in loads], len(slopes)),
        unit=np.repeat([load.unit for load in loads], len(slopes)),
        slope=np.tile(slopes, len(loads)),
        equivalent_range=ranges.ravel(),
        reference=np.repeat([each.name for each in references], len(slopes)),
        ratio=ratios.ravel(),
        damage_ratio=damages.ravel(),
    )
