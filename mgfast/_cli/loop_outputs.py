"""The outputs of the commands that write every loop, where --loops is another name for --out."""

import functools
import re

import click

from .._life.analyze import LOOP_COLUMNS
from .._support.errors import InputError
from .._support.files import as_path, explained
from . import options
from .options import Callback

_HEADER_BYTES = 1000
_OWN_COLUMNS = [*LOOP_COLUMNS, "count", "start", "end"]


def _refuse_other_table(path: str) -> None:
    """To `mgfast fit`, --loops is an input. So a file that is named so may be a measured loop."""
    with explained("write", path):
        if not as_path(path).is_file():
            return
        with as_path(path).open("rb") as file:
            start = file.read(_HEADER_BYTES)
    header = start.decode("ascii", "ignore").partition("\n")[0]
    if start and re.findall(r"\w+", header) != _OWN_COLUMNS:
        raise InputError(
            f"{path} would be overwritten, and is no table of computed loops. Here --loops is an "
            "output, so give it a new file name. Measured loops are read by mgfast fit --loops."
        )


def loop_outputs(command: Callback) -> Callback:
    gathering = options.outputs("Write every loop.")(command)

    @functools.wraps(gathering)
    def with_loops(**given: object) -> None:
        # Click keeps the order of the command line, and of two names for one option the last holds.
        used = [name for name in given if name in ("out", "loops") and given[name] is not None]
        loops = given.pop("loops")
        if used[-1:] == ["loops"]:
            _refuse_other_table(str(loops))
            given["out"] = loops
        gathering(**given)

    return click.option(
        "--loops", metavar="OUT.csv", help="As --out, but it replaces only a table of its own kind."
    )(with_loops)
