"""`mgfast examples`."""

import click

from .._examples import write_examples
from . import options
from .output import print_json, printable, say, warning_fields


@click.command(epilog=options.example("mgfast examples tutorial"))
@click.argument("folder")
@options.as_json
def examples(folder: str, as_json: bool) -> None:
    """Write the sample data, study files and scripts of the manual into FOLDER.

    The example in each command's help works in that folder. No file is overwritten.
    """
    say("Making the sample data. It takes some seconds, and more if kernels must be compiled.")
    files = write_examples(folder)
    if as_json:
        print_json({"files": list(map(str, files)), **warning_fields()})
    else:
        click.echo(printable(f"The examples are in {folder}: {len(files)} files."))
