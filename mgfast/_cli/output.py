"""What commands print and write.

A command takes `options.outputs`, calls `outputs.check` before its work, and ends with
`outputs.deliver`, which prints one answer and then its basis.
"""

import json
import math
import os
import re
import shlex
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import click
import numpy as np

from .._doubts import Doubt, worded
from .._report.account import Account, Columns, Lines
from .._support.errors import InputError
from .._support.files import PathLike, as_path
from .._support.table import cell


def printable(text: str) -> str:
    """Control characters from a user's file must not drive the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def say(message: str) -> None:
    click.echo(printable(message), err=True)


def _plain(value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(content: Mapping[str, object]) -> None:
    click.echo(json.dumps(_plain(content), allow_nan=False))


def _print_lines(lines: Lines, width: int) -> None:
    for label, value in lines.items():
        click.echo(printable(f"{label:{width}}  {cell(value)}"))


def print_table(columns: Columns, title: str = "") -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column
    from rich.table import Table as Grid
    from rich.text import Text

    def is_text(values: Iterable[object]) -> bool:
        words = [isinstance(v, str) and v[:1].isalpha() and v[-1] != "%" for v in values]
        return all(words)

    headers = [
        Column(Text(name), justify="left" if is_text(values) else "right", overflow="fold")
        for name, values in columns.items()
    ]
    table = Grid(*headers, box=box.SIMPLE_HEAD, pad_edge=False)
    for row in zip(*columns.values(), strict=True):
        table.add_row(*(Text(printable(cell(value))) for value in row))
    console = Console()
    if title:
        console.print(Text(f"\n{printable(title)}", "bold"))
    (console if console.is_terminal else Console(width=200)).print(table)


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[PathLike | None]) -> None:
    """Refuse, before any work, outputs that cannot be written or would destroy another file.

    The inputs are noted for the report.
    """
    sources = [as_path(path) for path in inputs if path and os.path.exists(as_path(path))]
    targets = [as_path(path).resolve() for path in outputs if path is not None]
    click.get_current_context().meta.setdefault("mgfast.inputs", []).extend(sources)
    for target in targets:
        if target.exists() and any(target.samefile(source) for source in sources):
            raise InputError(
                f"{target} is an input, and would be overwritten. Choose another name."
            )
        if targets.count(target) > 1:
            raise InputError(f"{target} is given for two outputs. Give each its own name.")
        if target.is_dir() or not target.parent.is_dir():
            raise InputError(f"Cannot write {target}. Give a file name in a folder that exists.")


def said_so_far() -> list[Doubt]:
    """The doubts of the running command."""
    return click.get_current_context().meta.setdefault("mgfast.doubts", [])


def warning_fields(with_kinds: bool = True) -> dict[str, object]:
    """For the JSON of any command."""
    doubts = said_so_far()
    kinds = {"warning_kinds": [doubt.kind for doubt in doubts]}
    return {"warnings": worded(doubts), **(kinds if with_kinds else {})}


def write_report(account: Account, path: str) -> None:
    """With all that the running command knows: its warnings, its arguments and its inputs."""
    from .._report.page import write_page

    known = click.get_current_context().meta
    command = shlex.join(["mgfast", *known["mgfast.arguments"]])
    account = replace(
        account,
        warnings=worded(said_so_far()),
        made_by={"command": command},
        files=known["mgfast.inputs"],
    )
    write_page(account, path)


def print_account(account: Account) -> None:
    click.secho(printable(account.answer), bold=True)
    width = max(map(len, [*account.basis, *account.details]), default=0)
    for lines in filter(None, (account.basis, account.details)):
        click.echo()
        _print_lines(lines, width)
    for title, columns in account.tables.items():
        print_table(columns, title)
        for remark in account.remarks.get(title, ()):
            click.echo(printable(remark))


class Outputs(NamedTuple):
    """The forms in which the user wants the result."""

    as_json: bool = False
    out: str | None = None
    plot: str | None = None
    report: str | None = None

    def check(self, inputs: Iterable[PathLike | None], *more_outputs: str | None) -> None:
        check_outputs([self.out, self.plot, self.report, *more_outputs], inputs)

    def deliver(
        self,
        account: Account,
        fields: Mapping[str, object],
        write: Callable[[str], None] | None = None,
        with_kinds: bool = True,
    ) -> None:
        """`fields` are for --json, and `write` is for --out, such as a table's `to_csv`.

        Call it last, after writing any other file: a closed pipe ends the program as it prints.
        """
        account = replace(account, warnings=worded(said_so_far()))
        if self.plot:
            from ..plot._figures import save

            save(account.panels(), self.plot, account.answer, account.caption())
        if self.report:
            write_report(account, self.report)
        if self.out and write:
            write(self.out)
        if self.as_json:
            print_json({**fields, **warning_fields(with_kinds)})
        else:
            print_account(account)
