"""`mgfast sweep`."""

import click

from .._jobs.study import Study, run_file
from .._jobs.study_file import StudyFile
from .._report.studies import SHARES, study_account
from . import options, running
from .output import Outputs


def _fields(study: Study) -> dict[str, object]:
    fields: dict[str, object] = {
        "samples": study.table.rows,
        "shortest_life": study.table["life"].min(),
        "longest_life": study.table["life"].max(),
        "material": study.material.name,
        "model": study.model,
        "untested_shares": study.untested_shares,
        "tolerance": study.tolerance,
        "notes": study.notes,
    }
    if (random := study.monte_carlo) is None:
        return fields | {"basis": study.basis}
    fields |= {
        "quantiles": {str(share): random.quantile(share)._asdict() for share in SHARES},
        "impossible": random.impossible,
        "sensitivity": random.sensitivity,
        "scatter": random.scatter,
    }
    if study.target_life:
        fields["failure_probability"] = random.failure_probability(study.target_life)._asdict()
    return fields


@click.command(
    epilog=options.example(
        "mgfast sweep study.toml --out lives.csv --plot lives.png",
        "mgfast sweep random.toml --report random.html",
    )
)
@click.argument("study_file", metavar="STUDY.toml")
@options.workers
@running.scheduler
@options.outputs("Write every sample with its life.")
def sweep(study_file: str, workers: int | None, scheduler: str | None, outputs: Outputs) -> None:
    """Lives over a grid, a table or random samples, as a study file describes them."""
    file = StudyFile(study_file)
    outputs.check(file.inputs)
    with running.cluster(scheduler) as client, running.progress_bar("Samples") as progress:
        study = run_file(file, workers, client, progress)
    outputs.deliver(study_account(study), _fields(study), study.table.to_csv)
