"""`mgfast channels`."""

import click

from .._readers.channels import read_channels
from .._report.account import Account
from . import options
from .output import Outputs


@click.command()
@click.argument("file")
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="NAME_OR_NUMBER",
    help="Show only this column. It may be given several times.",
)
@options.table_file
@options.as_json
def channels(
    file: str, columns: tuple[str, ...], sheet: str | None, decimal: str | None, as_json: bool
) -> None:
    """Show the signals in FILE as they are understood; - is standard input.

    Each has its name, its unit, the number of samples, its range, its length in seconds, and any
    fault: clipping, a dead stretch, or too few samples a cycle.

    \b
    Example:
      mgfast channels loads.csv
    """
    table = read_channels(file, columns or None, sheet=sheet, decimal=decimal)
    overview = table.overview()
    rows = [dict(zip(overview, row, strict=True)) for row in zip(*overview.values(), strict=True)]
    origins = dict.fromkeys(origin or "not stated" for origin in overview.pop("time_from"))
    if not any(overview["faults"]):
        del overview["faults"]
    shown = {name.replace("_", " "): values for name, values in overview.items()}
    lines = {"time": "; ".join(origins)}
    if table.others and not columns:
        lines["other columns"] = ", ".join(table.others)
    fields = {"channels": rows, "others": table.others}
    account = Account("Channels", f"Signals: {len(rows)}", lines, tables={"": shown})
    Outputs(as_json).deliver(account, fields)
