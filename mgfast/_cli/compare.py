"""`mgfast compare`."""

from typing import Unpack

import click

from .._jobs.comparison import compared, comparison_table
from .._jobs.load import Reading
from .._report.comparison import comparison_account
from . import options
from .output import Outputs


@click.command(
    epilog=options.example(
        "mgfast compare highway.csv potholes.csv --hours --slope 5 --plot spectra.png"
    )
)
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="NAME_OR_NUMBER",
    help="Take this column of each file. It may be given several times. By default every signal.",
)
@click.option(
    "--slope",
    "slopes",
    type=float,
    multiple=True,
    default=[5.0],
    show_default=True,
    help="The m of range^m · N = constant. It may be given several times.",
)
@click.option("--cycles", default=1e6, show_default=True, help="Of the equivalent range.")
@click.option("--hours", is_flag=True, help="Compare one hour of each, by its file's time.")
@options.residue
@options.conversion
@options.outputs("Write a row for each load and slope.")
def compare(
    files: tuple[str, ...], columns: tuple[str, ...], slopes: tuple[float, ...], cycles: float,
    hours: bool, residue: str, outputs: Outputs, **reading: Unpack[Reading],
) -> None:  # fmt: skip
    """Set loads side by side: their damage-equivalent ranges, their ratios and their spectra.

    Each FILE holds histories or a spectrum. It needs no material, and gives no life.
    """
    outputs.check(files)
    loads = compared(files, columns, reading, slopes, cycles, residue, hours)
    table = comparison_table(loads, slopes)
    notes = {load.name: load.notes for load in loads}
    fields = {**table, "cycles": cycles, "an_hour": hours, "notes": notes}
    outputs.deliver(comparison_account(loads, table, cycles, residue, hours), fields, table.to_csv)
