"""A sheet of any kind of workbook: its cells as text, and what their formats add."""

import datetime
import functools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ..._support.errors import InputError
from ..cells import NUMBER, kind_of
from ..layout import Row
from ..units import find_unit, split_unit

MAX_UNPACKED = 1 << 30
MAX_CELLS = 50_000_000  # in the rectangle around a sheet's cells
SCALED = "percent format"  # the mark of a cell that shows a hundred times what it stores
IN_THOUSANDS = "thousands format"  # and of one that shows a thousandth of it, or less


class MergedCells(NamedTuple):
    """Merged cells. Rows count from 1 and columns from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


class Cells:
    """The filled rows of a sheet, as they are read."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        # By column and row: SCALED, or the unit that a number's format writes after it.
        self.marks: dict[int, dict[int, str]] = defaultdict(dict)

    def add(self, line: int, cells: list[str]) -> None:
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            self.rows.append((line, cells))

    def spread(self, spans: Iterable[MergedCells]) -> None:
        """Give a merged cell's value to the rows below it, and a unit to the columns beside it.

        A title must stay one cell, or it would pass for a header.
        """
        rows, last = dict(self.rows), self.rows[-1][0] if self.rows else 0
        for top, left, bottom, right in spans:
            if not (value := "".join(rows.get(top, [])[left : left + 1])):
                continue
            is_unit = find_unit(value) or (value[-1] in ")]" and split_unit(value)[1])
            for line in filter(rows.__contains__, range(top, min(bottom, last) + 1)):
                width = max(len(rows.get(near, ())) for near in (line, line + 1, line + 2))
                stop = max(min(right + 1, width), left + 1) if is_unit else left + 1
                rows[line] += [""] * (stop - len(rows[line]))
                rows[line][left:stop] = [value] * (stop - left)
                if mark := self.marks[left].get(top):
                    self.marks[left][line] = mark

    def without_margin(self) -> "Cells":
        """Columns are numbered from the first that is used."""
        margin = min((next(k for k, c in enumerate(row) if c) for _, row in self.rows), default=0)
        if margin:
            self.rows = [(line, cells[margin:]) for line, cells in self.rows]
            self.marks = defaultdict(dict, {at - margin: by for at, by in self.marks.items()})
        return self


class Sheet(NamedTuple):
    name: str
    hidden: bool
    read: Callable[[int], Cells]  # at least so many filled rows, if it has them


def check_extent(rows: int, columns: int, source: object) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{source} has a sheet of {rows:,} rows by {columns:,} columns, above the limit of "
            f"{MAX_CELLS:,} cells. Delete stray cells, or save it as CSV."
        )


def written(value: object) -> str:
    """A cell as text. A number has every digit, and cannot be taken for grouped thousands."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 6), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return "" if value is None else " ".join(str(value).split())


@functools.lru_cache(1024)
def format_mark(number_format: str) -> str:
    """SCALED for 0.0%, "kN" for 0.0 "kN", and "" for a format that adds nothing."""
    positive = re.sub(r"\[\$([^\]-]+)[^\]]*\]", r'"\1"', number_format.split(";")[0])
    positive = re.sub(r"\[[^\]]*\]|[_*].", "", positive)
    literals = re.findall(r'"([^"]*)"|\\(.)', positive)
    digits = re.sub(r'"[^"]*"|\\.', "", positive)
    if "%" in digits:
        return SCALED
    if re.search(r"[0#],+(?:\s*$|\.)", digits):
        return IN_THOUSANDS
    return unit_mark("".join(map("".join, literals)))


def unit_mark(literal: str) -> str:
    """A word that is no known unit is kept too, so that the user is told of it."""
    unit = find_unit(literal)
    may_be_unit = unit.kind if unit else any(map(str.isalpha, literal))
    return literal.strip() if may_be_unit and kind_of(literal) != NUMBER else ""
