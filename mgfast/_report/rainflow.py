"""The account of a rainflow count."""

from functools import partial

import numpy as np

from .._history.rainflow import Cycles
from .._readers.history import Signal
from .account import Account, Columns, Panel
from .analysis import Clock

_SHOWN = 15
_RESIDUES = {
    "half": "counted as half cycles, as in ASTM E1049",
    "repeat": "closed by repeating the signal",
    "none": "left out",
}


def _panels(cycles: Cycles, signal: Signal, clock: Clock) -> list[Panel]:
    from .. import plot

    label = f"Signal, {signal.unit}" if signal.unit else "Signal"
    return [
        partial(plot.history, signal.values, label=label, time=clock()),
        partial(plot.exceedance_spectrum, cycles, unit=signal.unit),
        partial(plot.rainflow_matrix, cycles, unit=signal.unit),
    ]


def rainflow_account(
    cycles: Cycles, signal: Signal, residue: str, gate: float, clock: Clock
) -> Account:
    unit = {"": "", "fraction": "(strain as a fraction)"}.get(signal.unit, signal.unit)
    answer = f"Cycles: {cycles['count'].sum():,.15g}"
    basis = {
        "signal": f"{signal.label}, {len(signal.values):,} samples",
        "unit": signal.unit or "not stated",
        "unclosed ranges": _RESIDUES[residue],
    }
    if gate:
        basis["gate"] = f"ranges under {gate:g} {unit}".strip() + " are left out"
    tables: dict[str, Columns] = {}
    if cycles.rows:
        largest = cycles.select(np.argsort(-cycles["range"], kind="stable")[:_SHOWN])
        answer += f", with ranges up to {largest['range'][0]:,.6g} {unit}".rstrip()
        suffix = f", {signal.unit}" if signal.unit else ""
        title = f"The {_SHOWN} largest; --out writes all" if cycles.rows > _SHOWN else "Every cycle"
        tables[title] = {
            f"range{suffix}": largest["range"],
            f"mean{suffix}": largest["mean"],
            "cycles": largest["count"],
            "from sample": largest["start"],
            "to sample": largest["end"],
        }
    panels = partial(_panels, cycles, signal, clock)
    return Account("Rainflow count", answer, basis, tables=tables, panels=panels)
