"""`mgfast duty`."""

import click

from .._jobs.duty_file import DutyFile
from .._life.duty import DutyCycle
from .._model.control import describe
from .._report.duty import duty_account
from . import options
from .output import Outputs, say

_FORM = """\b
FILE is like this, with any options of `mgfast life` as further keys:
  material = "steel:600"
  kt = 2.5
  target_life = "300000 km"
  [events.potholes]
  history = "potholes.csv"
  repeats = 40
  length = "0.2 km"
"""


def _fields(result: DutyCycle) -> dict[str, object]:
    return {
        "life": result.life,
        "length": result.length,
        "unit": result.unit,
        "service_life": result.service_life,
        "target_life": result.target_life,
        "damage_at_target": result.damage_at_target,
        "load_factor": result.load_factor,
        "events": result.events,
        "material": result.material.name,
        "estimated": result.material.estimated,
        "control": describe(result.control),
        "model": result.model,
        "probability": result.probability,
        "confidence": result.confidence,
        "untested_share": result.untested_share,
        "tolerance": result.tolerance,
        "basis": result.basis,
    }


@click.command(epilog=f"{_FORM}\n{options.example('mgfast duty duty.toml --plot duty.png')}")
@click.argument("file")
@options.workers
@options.outputs("Write the damage of each event.")
def duty(file: str, workers: int | None, outputs: Outputs) -> None:
    """The life under the duty cycle in FILE, and the damage of each of its events."""
    job = DutyFile(file)
    outputs.check(job.inputs)
    result = job.run(workers)
    for note in job.spikes:
        say(note)
    outputs.deliver(
        duty_account(result).with_notes(job.notes),
        _fields(result) | {"notes": job.notes},
        result.events.to_csv,
    )
