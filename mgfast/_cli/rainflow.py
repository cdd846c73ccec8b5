"""`mgfast rainflow`."""

from functools import partial
from typing import Any

import click
import numpy as np

from .._analysis.rainflow import RESIDUES
from .._analysis.rainflow import rainflow as count
from . import options
from .output import Outcome, check_outputs, present

_SHOWN = 15


@click.command()
@click.argument("file")
@click.option(
    "--residue",
    type=options.one_of(RESIDUES),
    default="half",
    show_default=True,
    help="Unclosed ranges: half cycles, closed by repeating the signal, or left out.",
)
@click.option("--gate", type=float, default=0.0, help="Leave out cycles with a smaller range.")
@options.signal_file
@options.as_json
@click.option("--out", metavar="OUT.csv", help="Write every cycle.")
@options.plot
def rainflow(
    file: str,
    residue: str,
    gate: float,
    as_json: bool,
    out: str | None,
    plot: str | None,
    **reading: Any,
) -> None:
    """Count the cycles of the signal in FILE; - is standard input."""
    check_outputs([out, plot], [file])
    signal = options.scaled_signal(file, None, **reading)
    cycles = count(signal.values, residue, gate)
    unit = "" if reading["scale"] or reading["peak"] else signal.unit
    total, label = cycles["count"].sum(), f"Signal, {unit}" if unit else "Signal"
    outcome = Outcome(
        {
            "signal": f"{signal.label}, {len(signal.values):,} samples",
            "unit": unit or "not stated",
            "cycles": f"{total:,}",
        },
        {"samples": len(signal.values), "unit": unit, "cycles": total, **cycles},
        cycles,
        lambda plot: [
            partial(plot.history, signal.values, label=label),
            partial(plot.rainflow_matrix, cycles, unit=unit),
        ],
        cycles.select(np.argsort(-cycles["range"], kind="stable")[:_SHOWN]),
        f"The {_SHOWN} largest; --out writes all" if cycles.rows > _SHOWN else "",
    )
    present(outcome, as_json, out, plot)
