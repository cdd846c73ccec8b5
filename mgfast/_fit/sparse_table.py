"""A short table that was typed by hand, in which any cell may be empty.

The readers of signals find a table by its rows of numbers, and refuse gaps. A list of specimens is
found by its header instead.
"""

import csv
import io
import re
import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._doubts import warn
from .._readers.cells import NUMBER, UNCALCULATED, kind_of
from .._readers.column import Column, Loaded, simplified
from .._readers.damage import damage_reported
from .._readers.layout import Row, is_summary, is_units_row
from .._readers.named import NamedTable
from .._readers.notation import Batch, Numbers, fits
from .._readers.units import split_unit
from .._readers.workbook.formats import with_formats
from .._readers.workbook.table import COMPOUND, ZIP, workbook_sheets
from .._support.errors import InputError, choice
from .._support.files import PathLike, as_path, decode, explained
from . import headers
from .life_data import Flags

MAX_BYTES = 2 << 20
_HEAD_ROWS = 50
_KNOWN = re.compile("|".join(headers.KNOWN))
_NO_VALUE = re.compile(r"(?i)|[-–—?]+|n[/.]?a\.?|nan|none|null|#n/a|#nv")


class _Page(NamedTuple):
    """The rows of a text file or of a sheet."""

    rows: list[Row]
    marks: dict[int, dict[int, str]]  # what a workbook's formats add, by column and row
    sheet: str = ""
    separator: str = ""

    @property
    def header(self) -> tuple[int, int]:
        """How many known names the best header has, and its place among the rows."""
        known = [
            sum(bool(_KNOWN.fullmatch(simplified(split_unit(cell)[0]))) for cell in cells)
            * (NUMBER not in map(kind_of, cells))
            for _, cells in self.rows[:_HEAD_ROWS]
        ]
        return max(known, default=0), int(np.argmax(known or [0]))


def _text_rows(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    for row in reader:
        cells = [" ".join(cell.replace("\u200b", "").split()) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield reader.line_num, cells


def _pages(raw: bytes, source: str, sheet: str | None) -> Iterator[_Page]:
    if raw.startswith((ZIP, COMPOUND)):
        with damage_reported(source, "workbook"):
            for one in workbook_sheets(raw, source):
                if one.name.casefold() == sheet.casefold() if sheet else not one.hidden:
                    cells = one.read(sys.maxsize)
                    yield _Page(cells.rows, cells.marks, one.name)
    elif sheet is None:
        text = decode(raw, source).rstrip("\x1a\0")
        for separator in ",;\t|":
            try:
                yield _Page(list(_text_rows(text, separator)), {}, separator=separator)
            except csv.Error:
                continue


def _page(path: PathLike, sheet: str | None) -> _Page | None:
    if path == "-" or not as_path(path).is_file():
        return None
    with explained("read", path), as_path(path).open("rb") as file:
        raw = file.read(MAX_BYTES + 1)
    is_binary = b"\0\0\0\0" in raw[:4096] and not raw.startswith((ZIP, COMPOUND))
    if len(raw) > MAX_BYTES or is_binary:
        return None
    pages = [page for page in _pages(raw, str(path), sheet) if page.header[0] >= 2]
    if len(sheets := [repr(page.sheet) for page in pages if page.sheet]) > 1:
        raise InputError(
            f"{path} has tables on several sheets: {', '.join(sheets)}. Choose one with --sheet."
        )
    return max(pages, key=lambda page: page.header[0], default=None)


def is_empty(cell: str) -> bool:
    return bool(_NO_VALUE.fullmatch(cell))


class SparseTable(NamedTable):
    """Its columns give their texts. `within` gives their numbers."""

    def __init__(self, path: PathLike, sheet: str | None, decimal: str | None) -> None:
        self.decimal = decimal if decimal is None else choice("decimal mark", decimal, (".", ","))
        self.page, self.asides = _page(path, sheet), list[Row]()
        if self.page is None:
            super().__init__(path, sheet, decimal)
            self.lines = list(range(1, len(self.columns[0].texts) + 1))
            return
        self.source, at = str(path), self.page.header[1]
        (_, header), *rows = self.page.rows[at:]
        has_units = rows and NUMBER not in map(kind_of, rows[0][1]) and _are_units(rows[0][1])
        units = rows.pop(0)[1] if has_units else []
        rows = list(self._data(rows, header, units))
        if not rows:
            raise InputError(f"{path} has a header, but no rows. Is it the right file?")
        self.lines = [line for line, _ in rows]
        self.columns = [
            self._column(at, name.lstrip("# ") or name, _cell(units, at), rows)
            for at, name in enumerate(header)
        ]

    def _data(self, rows: list[Row], header: list[str], units: list[str]) -> Iterator[Row]:
        for line, cells in rows:
            filled = [cell for cell in cells if cell]
            if cells in (header, units) or re.fullmatch(r"[-=_*:]+", "".join(filled)):
                continue
            is_remark = len(filled) == 1 and kind_of(filled[0]) != NUMBER
            if is_remark or is_summary(filled) or re.match(r"#(\s|$)|//", filled[0]):
                self.asides.append((line, filled))
            elif len(cells) > len(header) and NUMBER in map(kind_of, cells[len(header) :]):
                raise InputError(
                    f"{self.place(line)} has {len(cells)} fields, but the header has "
                    f"{len(header)}. Name every column; with decimal commas, separate columns by "
                    "semicolons."
                )
            else:
                yield line, cells

    def _column(self, at: int, name: str, unit: str, rows: list[Row]) -> Column:
        texts = [_cell(cells, at) for _, cells in rows]

        def load() -> Loaded:
            return self._loaded(column, texts, np.ones(len(texts), bool))

        numeric = NUMBER in map(kind_of, texts)
        column = Column(at + 1, name, "" if unit == name else unit, numeric, load, lambda: texts)
        return column

    def place(self, line: int) -> str:
        return f"{self.source}, {'line' if self.page and self.page.separator else 'row'} {line}"

    def _marks_in_use(self) -> set[str]:
        """The decimal marks that some cell can only be read with."""
        cells = [cell for _, cells in self.page.rows for cell in cells] if self.page else []
        return {
            mark
            for mark, other in (".,", ",.")
            for cell in cells
            if fits([cell], mark) and not fits([cell], other)
        }

    def _loaded(self, column: Column, texts: list[str], rows: Flags, count: bool = False) -> Loaded:
        lines = np.array(self.lines)[rows].tolist()
        marks, semicolons = self._marks_in_use(), self.page and self.page.separator == ";"
        dots_in_doubt = "," in marks or bool(semicolons and "." not in marks)
        # The other columns may settle what 6,350 means. Only a count may then have thousands.
        cells = np.array(texts)[rows].tolist()
        settled = next(iter(marks)) if len(marks) == 1 else None
        is_grouped = any(set(cell) & {".", ","} - marks for cell in cells)
        if settled and (not fits(cells, settled) or (is_grouped and not count)):
            settled = None
        numbers = Numbers(
            lambda line: f"{self.place(line)}, {column}", self.decimal or settled, dots_in_doubt
        )
        loaded = numbers.whole(Batch(cells, lines))
        if formats := self.page and self.page.marks.get(column.number - 1):
            shown = [formats.get(line, "") for line in lines]
            return with_formats(loaded, shown, column, self.source)
        return loaded

    def within(self, column: Column, rows: Flags, counts: list[str] | None = None) -> Column:
        """The column of these rows alone. `counts` are texts of whole numbers, to read instead."""
        if self.page is None and counts in (None, column.texts) and rows.all():
            return column
        texts = counts or column.texts
        return replace(column, load=lambda: self._loaded(column, texts, rows, bool(counts)))

    def words(self, column: Column) -> list[str]:
        if UNCALCULATED in column.texts:
            raise InputError(
                f"{column} of {self.source} has formulas with no stored value. Open the workbook "
                "in a spreadsheet, and save it again."
            )
        return ["" if is_empty(text) else simplified(text) for text in column.texts]

    def warn_of_asides(self) -> None:
        if skipped := [row for row in self.asides if not row[1][0].startswith(("#", "//"))]:
            line, cells = skipped[0]
            more = f", nor were {len(skipped) - 1} more such rows" * (len(skipped) > 1)
            warn(
                "left-out",
                f"{self.place(line)} describes no specimen: {' '.join(cells)!r:.60}. It was "
                f"not read{more}.",
            )


def _cell(cells: list[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""


def _are_units(cells: list[str]) -> bool:
    """A specimen named A or V, with a dash for its life, gives no units."""
    return (
        is_units_row(cells)
        and any(len(cell) > 1 or cell == "%" for cell in cells[1:] or cells)
        and not any(re.fullmatch(r"(?i)yes|no|true|false|(in)?valid", cell) for cell in cells)
    )
