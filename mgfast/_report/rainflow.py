"""The account of a rainflow count."""

from functools import partial

import numpy as np

from .._history.rainflow import Cycles
from .._history.spectrum import Spectrum
from .._jobs.load import Load
from .account import Account, Columns, Panel

_SHOWN = 15
RESIDUE_WORDS = {
    "half": "counted as half cycles, as in ASTM E1049",
    "repeat": "closed by repeating the signal",
    "none": "left out",
}


def _panels(cycles: Cycles, load: Load) -> list[Panel]:
    from .. import plot

    panels: list[Panel] = [
        partial(plot.exceedance_spectrum, cycles, unit=load.unit),
        partial(plot.rainflow_matrix, cycles, unit=load.unit),
    ]
    if not isinstance(history := load.history, Spectrum):
        label = f"Signal, {load.unit}" if load.unit else "Signal"
        panels.insert(0, partial(plot.history, history, label=label, time=load.seconds()))
    return panels


def rainflow_account(cycles: Cycles, load: Load, residue: str, gate: float) -> Account:
    unit = {"": "", "fraction": "(strain as a fraction)"}.get(load.unit, load.unit)
    answer = f"Cycles: {cycles['count'].sum():,.15g}"
    basis = {
        "signal": f"{load.label}, {load.extent}",
        "unit": load.unit or "not stated",
    }
    if not isinstance(load.values, Spectrum):
        basis["unclosed ranges"] = RESIDUE_WORDS[residue]
    if load.notes:
        basis["signal"] += f". {' '.join(load.notes)}"
    if gate:
        basis["gate"] = f"ranges under {gate:g} {unit}".strip() + " are left out"
    tables: dict[str, Columns] = {}
    if cycles.rows:
        largest = cycles.select(np.argsort(-cycles["range"], kind="stable")[:_SHOWN])
        answer += f", with ranges up to {largest['range'][0]:,.6g} {unit}".rstrip()
        suffix = f", {load.unit}" if load.unit else ""
        title = f"The {_SHOWN} largest; --out writes all" if cycles.rows > _SHOWN else "Every cycle"
        tables[title] = {
            f"range{suffix}": largest["range"],
            f"mean{suffix}": largest["mean"],
            "cycles": largest["count"],
        }
        if not isinstance(load.values, Spectrum):
            places = {"from sample": largest["start"], "to sample": largest["end"]}
            tables[title] = {**tables[title], **places}
    panels = partial(_panels, cycles, load)
    return Account("Rainflow count", answer, basis, tables=tables, panels=panels)
