"""`mgfast rainflow`."""

from functools import partial
from typing import Unpack

import click

from .._history.rainflow import RESIDUES
from .._history.rainflow import rainflow as count
from .._jobs.load_file import Reading, read_time
from .._report.rainflow import rainflow_account
from . import options
from .output import Outputs


@click.command(
    epilog=options.example("mgfast rainflow loads.csv --out cycles.csv --plot cycles.png")
)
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
@options.outputs("Write every cycle.")
def rainflow(
    file: str, residue: str, gate: float, outputs: Outputs, **reading: Unpack[Reading]
) -> None:
    """Count the cycles of the signal in FILE; - is standard input."""
    outputs.check([file])
    signal = options.scaled_signal(file, None, **reading)
    if reading["scale"] or reading["peak"]:
        signal = signal._replace(unit="")
    cycles = count(signal.values, residue, gate)
    fields = {"samples": len(signal.values), "unit": signal.unit, "cycles": cycles["count"].sum()}
    account = rainflow_account(cycles, signal, residue, gate, partial(read_time, file, reading))
    outputs.deliver(account, {**fields, **cycles}, cycles.to_csv)
