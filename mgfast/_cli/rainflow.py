"""`mgfast rainflow`."""

from typing import Unpack

import click

from .._history.rainflow import rainflow as count
from .._jobs.load import Reading, Use
from .._report.rainflow import rainflow_account
from . import options
from .output import Outputs


@click.command(
    epilog=options.example("mgfast rainflow loads.csv --out cycles.csv --plot cycles.png")
)
@click.argument("file")
@options.residue
@click.option("--gate", type=float, default=0.0, help="Leave out cycles with a smaller range.")
@options.signal_file
@options.outputs("Write every cycle.")
def rainflow(
    file: str, residue: str, gate: float, outputs: Outputs, **reading: Unpack[Reading]
) -> None:
    """Count the cycles of the signal in FILE; - is standard input."""
    outputs.check([file])
    load = options.load_from(file, Use(), reading)
    if reading["scale"] or reading["peak"]:
        load = load._replace(unit="")
    cycles = count(load.history, residue, gate)
    fields = {"samples": load.size, "unit": load.unit, "cycles": cycles["count"].sum()}
    account = rainflow_account(cycles, load, residue, gate)
    outputs.deliver(account, {**fields, **cycles, "notes": load.notes}, cycles.to_csv)
