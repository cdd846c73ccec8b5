"""`mgfast demo`."""

from pathlib import Path

import click

from .._compiling.ahead import with_second_compiler
from .._life.analyze import analyze, life
from .._life.overview import overview
from .._material import load_material
from .._model.options import Options
from .._readers.recording import read_history
from .._report.analysis import overview_account, with_loops
from .._report.demo import demo_account
from . import options
from .life import life_fields
from .loop_outputs import loop_outputs
from .output import Outputs

DEMO_HISTORY = Path(__file__).with_name("synthetic-strain.csv")


@click.command(epilog=options.example("mgfast demo --plot demo.png"))
@loop_outputs
@with_second_compiler()
def demo(outputs: Outputs) -> None:
    """A first life: the magnesium alloy ZEK100-O under a synthetic strain history.

    It also shows what Masing's rule, which knows no twinning, makes of the same history.
    """
    outputs.check([DEMO_HISTORY])
    history, material = read_history(DEMO_HISTORY), load_material("ZEK100-O")
    result = analyze(history, material)
    seen = overview(history, material, "strain", Options(), compare=True)
    masing_life = life(history, material.replace({"hysteresis": {"model": "masing"}}))
    outputs.deliver(
        demo_account(with_loops(overview_account(seen), result), result, masing_life),
        life_fields(seen, len(history)) | {"masing_life": masing_life},
        result.loops.to_csv,
    )
