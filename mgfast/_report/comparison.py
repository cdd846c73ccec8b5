"""The account of several loads side by side."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from .._jobs.comparison import Compared
from .._support.digits import significant
from .._support.table import Table
from .account import Account, Columns, Panel
from .rainflow import RESIDUE_WORDS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _spectra(loads: Sequence[Compared], unit: str, ax: "Axes") -> None:
    from .. import plot

    for load in loads:
        if load.unit == unit and load.cycles.rows:
            plot.exceedance_spectrum(load.cycles, ax, unit=unit, label=load.name[-60:])


def _panels(loads: Sequence[Compared]) -> list[Panel]:
    return [partial(_spectra, loads, unit) for unit in dict.fromkeys(load.unit for load in loads)]


def _at_slope(rows: Table, loads: Sequence[Compared]) -> Columns:
    def rounded(name: str) -> list[str]:
        return [significant(value, 3) if math.isfinite(value) else "-" for value in rows[name]]

    columns = {
        "load": rows["load"].tolist(),
        "length": [load.extent for load in loads],
        "equivalent range": rounded("equivalent_range"),
        "unit": rows["unit"].tolist(),
        "ratio": rounded("ratio"),
        "ratio of damage": rounded("damage_ratio"),
    }
    return columns | ({"against": rows["reference"]} if len(set(rows["reference"])) > 1 else {})


def comparison_account(
    loads: Sequence[Compared], table: Table, cycles: float, residue: str, an_hour: bool
) -> Account:
    count = table.rows // len(loads)
    at_slopes = [table.select(slice(at, None, count)) for at in range(count)]
    basis = {
        "equivalent range": f"does the same damage in {cycles:,.10g} cycles, whatever the means",
        "each load": "as one hour of it" if an_hour else "as a whole, whatever its length",
        "ratios": "to the first load in the same unit",
        "unclosed ranges": RESIDUE_WORDS[residue],
    }
    notes = [f"{load.name}: {' '.join(load.notes)}" for load in loads if load.notes]
    tables = {f"At a slope of {rows['slope'][0]:g}": _at_slope(rows, loads) for rows in at_slopes}
    answer = f"Loads compared: {len(loads)}"
    account = Account("Comparison", answer, basis, tables=tables, panels=partial(_panels, loads))
    return account.with_notes(notes)
