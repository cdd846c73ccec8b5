"""`mgfast validate`."""

import click

from .._doubts import quietly, warn
from .._report.validation import validation_account
from .._support.errors import InputError, MissingExtraError
from .._support.files import as_path
from .._validation import CASES, CASES_WITH_FILES, Case
from . import options
from .output import Outputs


def _computed(name: str, data: str | None) -> Case:
    with quietly():  # each case states its own doubts
        if name in CASES:
            return CASES[name]()
        if data is None:
            raise InputError(
                f"The case {name} needs files that may not be shipped with mgfast. Name their "
                "folder with --data."
            )
        return CASES_WITH_FILES[name](as_path(data))


@click.command(epilog=options.example("mgfast validate smooth notch-lives --plot validation.png"))
@click.argument("names", nargs=-1, type=options.one_of([*CASES, *CASES_WITH_FILES]))
@click.option(
    "--data",
    metavar="FOLDER",
    help="The folder with the files that may not be shipped, such as sae_bracket.csv, "
    "sae_suspension.txt and sae_transmission.txt.",
)
@options.plot
@options.report
@options.as_json
def validate(
    names: tuple[str, ...], data: str | None, plot: str | None, report: str | None, as_json: bool
) -> None:
    """Compute published tests afresh, and show the hits and the misses. By default all of them."""
    outputs = Outputs(as_json, plot=plot, report=report)
    outputs.check([])
    if data is not None and not as_path(data).is_dir():
        raise InputError(f"--data is {data}, which is no folder. Give the folder with the files.")
    cases = {}
    for name in names or [*CASES, *(CASES_WITH_FILES if data else ())]:
        try:
            cases[name] = _computed(name, data)
        except (MissingExtraError, InputError) as error:
            if names:
                raise
            warn("left-out", f"The case {name} was left out. {error}")
    account = validation_account(list(cases.values()))
    if not (names or data):
        account = account.with_inputs(
            {"not run": f"{', '.join(CASES_WITH_FILES)}: they need --data"}
        )
    fields = {name: {"table": c.table, "findings": c.findings} for name, c in cases.items()}
    # Programs take every key but "warnings" for a case, so there is none for the kinds.
    outputs.deliver(account, fields, with_kinds=False)
