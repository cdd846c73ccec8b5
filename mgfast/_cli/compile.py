"""`mgfast compile`."""

import time

import click

from .._compiling.ahead import compile_kernels
from . import options
from .output import print_json, printable, warning_fields
from .running import progress_bar


@click.command(epilog=options.example("mgfast compile"))
@click.option("--workers", type=int, help="Processes. By default one for each core.")
@options.as_json
def compile(workers: int | None, as_json: bool) -> None:
    """Compile every kernel now, as for a container image or a cluster's workers.

    They serve this release on this kind of processor. NUMBA_CACHE_DIR chooses their folder.
    """
    start = time.perf_counter()
    with progress_bar("Compiling") as progress:
        folder = compile_kernels(workers, progress)
    seconds = time.perf_counter() - start
    if as_json:
        print_json({"folder": str(folder), "seconds": seconds, **warning_fields()})
    else:
        click.echo(printable(f"Every kernel is ready in {folder}, after {seconds:.0f} s."))
