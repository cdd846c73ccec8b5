"""The columns of a workbook: which sheet holds them, and what its formats add."""

import functools
import io
import math
import sys
import warnings
import zipfile
from collections.abc import Sequence
from typing import NamedTuple

from ..._doubts import warn
from ..._support.arrays import Floats
from ..._support.errors import InputError, unknown
from ..cells import EMPTY, TEXT, UNCALCULATED
from ..column import Column, Loaded, named
from ..grid import Grid
from ..layout import STATES_UNITS, data_shape, is_one_row
from .formats import with_formats
from .ods import ods_sheets
from .sheet import MAX_UNPACKED, Cells, Sheet
from .xls import xls_sheets
from .xlsx import xlsx_sheets

ZIP, COMPOUND = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_HEAD_ROWS, _COVER_ROWS = 1000, 100


class _Candidate(NamedTuple):
    """A sheet with numbers, as its first rows show it."""

    sheet: Sheet
    rows: int
    table: Grid | InputError


def workbook_sheets(raw: bytes, source: object) -> list[Sheet]:
    if raw.startswith(COMPOUND):
        return xls_sheets(raw, source)
    archive = zipfile.ZipFile(io.BytesIO(raw))
    if (size := sum(part.file_size for part in archive.infolist())) > MAX_UNPACKED:
        raise InputError(
            f"{source} unpacks to {size / 1e9:.1f} GB, above the limit of 1 GB. Save the sheet as "
            "CSV."
        )
    if "xl/workbook.xml" in archive.namelist():
        return xlsx_sheets(raw, archive, source)
    if "mimetype" in archive.namelist() and b"spreadsheet" in archive.read("mimetype"):
        return ods_sheets(archive, source)
    raise InputError(
        f"{source} is an archive, but no xlsx or ods workbook. Unpack it, or save it as xlsx."
    )


def _downward(cells: Cells) -> Cells:
    """A sheet that is one row of numbers, as one column."""
    if not is_one_row(cells.rows):
        return cells
    (line, row), turned = cells.rows[0], Cells()
    for at, cell in enumerate(row):
        turned.add(at + 1, [cell or "#N/A"])
        if mark := cells.marks[at].get(line):
            turned.marks[0][at + 1] = mark
    return turned


def _ends_in_its_sum(values: Floats) -> bool:
    """A sum that the others have reached too may be chance, as among small whole numbers."""
    others, last = values[:-1], values[-1]
    is_new = len(others) > 5 and last != 0 and last not in others
    return is_new and math.isclose(others.sum(), last, rel_tol=1e-9)


class _SheetGrid(Grid):
    def __init__(
        self, cells: Cells, source: object, decimal: str | None, cover: Sequence[str] = ()
    ) -> None:
        cells = _downward(cells.without_margin())
        self.marks, self.cover = cells.marks, cover
        super().__init__(source, cells.rows[:_HEAD_ROWS], cells.rows.__iter__, decimal, "row")

    def preamble(self) -> list[str]:
        return [*self.cover, *super().preamble()]

    def numbers(self, at: int, label: str) -> Loaded:
        loaded = super().numbers(at, label)
        if len(self.layout.shape) == 1 and _ends_in_its_sum(loaded.values):
            self.note(
                "left-out",
                f"The last value in {label} of {self.source} is the sum of the others. It was "
                "read as a sample; if it is none, remove it.",
            )
        return loaded

    def columns(self) -> list[Column]:
        columns = super().columns()
        for column in columns:
            if self.marks.get(column.number - 1):
                column.load = functools.partial(self._formatted, column)
        return columns

    def _spills_over(self, beyond: list[str]) -> bool:
        """Past an empty column, they are someone's notes."""
        return bool(beyond[0]) and super()._spills_over(beyond)

    def _formatted(self, column: Column) -> Loaded:
        at = column.number - 1
        loaded = self.numbers(at, str(column))
        marks = [self.marks[at].get(line, "") for line in self.data_lines]
        return with_formats(loaded, marks, column, self.source)


def _candidates(sheets: list[Sheet], source: object, decimal: str | None) -> list[_Candidate]:
    found = []
    for sheet in sheets:
        cells = sheet.read(_HEAD_ROWS)
        head = cells.rows[:_HEAD_ROWS]
        table: Grid | InputError
        if data_shape(head):
            try:
                table = _SheetGrid(cells, source, decimal)
            except InputError as error:
                table = error
        elif any(UNCALCULATED in row for _, row in head):
            table = InputError(
                f"{source} has formulas with no stored value in the sheet {sheet.name!r}. Open "
                "the workbook in a spreadsheet, and save it again."
            )
        else:
            continue
        found.append(_Candidate(sheet, len(head), table))
    return found


def _likeness_to_data(table: Grid | InputError) -> int:
    """A cover holds labels with a value beside each, and no header."""
    if isinstance(table, InputError):
        return 0
    return 3 if table.layout.shape[0] != TEXT else 2 if table.layout.header else 1


def _choose(candidates: list[_Candidate], wanted: object, source: object) -> Sheet:
    chosen = [
        one
        for one in candidates
        if isinstance(wanted, str)
        and isinstance(one.table, Grid)
        and named(one.table.columns(), wanted)
    ]
    if not chosen:
        best = max(_likeness_to_data(one.table) for one in candidates)
        longest = max(one.rows for one in candidates if _likeness_to_data(one.table) == best)
        # A longer sheet is not passed over for a neater one, unless it is plainly a cover.
        chosen = [
            one
            for one in candidates
            if (likeness := _likeness_to_data(one.table)) == best
            or (likeness != 1 and one.rows > longest)
        ]
    if len(chosen) > 1:
        names = ", ".join(repr(one.sheet.name) for one in chosen)
        raise InputError(
            f"{source} has data on several sheets: {names}. Choose one with --sheet (sheet= in "
            "Python)."
        )
    if isinstance(chosen[0].table, InputError):
        raise chosen[0].table
    return chosen[0].sheet


def _warn_of_hidden_data(chosen: Sheet, sheets: list[Sheet], source: object) -> None:
    """A summary may be all that is shown of a workbook."""
    hidden = [sheet for sheet in sheets if sheet.hidden]
    if not hidden or (count := len(chosen.read(_COVER_ROWS).rows)) >= _COVER_ROWS:
        return
    for sheet in hidden:
        if len(rows := sheet.read(_HEAD_ROWS).rows) > 10 * count and data_shape(rows[:_HEAD_ROWS]):
            warn(
                "column",
                f"The sheet {chosen.name!r} of {source} was read, but the hidden sheet "
                f"{sheet.name!r} is far longer. Choose one with --sheet (sheet= in Python).",
            )


def _cells_of_data(
    raw: bytes, source: object, name: str | None, wanted: object, decimal: str | None
) -> tuple[Cells, list[str]]:
    """With the lines of the other sheets that may state its units."""
    sheets = workbook_sheets(raw, source)
    if name is None:
        shown = [sheet for sheet in sheets if not sheet.hidden]
    elif not (shown := [one for one in sheets if one.name.casefold() == str(name).casefold()]):
        raise unknown("sheet", name, [sheet.name for sheet in sheets])
    if not (candidates := _candidates(shown, source, decimal)):
        hidden = [repr(sheet.name) for sheet in sheets if sheet.hidden and name is None]
        remedy = f"To read a hidden sheet ({', '.join(hidden)}), name it with --sheet."
        raise InputError(
            f"{source} has no rows of numbers. {remedy if hidden else 'Is it the right file?'}"
        )
    chosen = _choose(candidates, wanted, source)
    if name is None:
        _warn_of_hidden_data(chosen, sheets, source)
    covers = [sheet.read(_COVER_ROWS).rows for sheet in shown if sheet is not chosen]
    lines = [" ".join(cells) for rows in covers if len(rows) < _COVER_ROWS for _, cells in rows]
    return chosen.read(sys.maxsize), list(filter(STATES_UNITS.search, lines))


def workbook_columns(
    raw: bytes, source: object, sheet: str | None, wanted: object, decimal: str | None
) -> list[Column]:
    """Without `sheet`: the one visible sheet with data, or the one with a column named `wanted`."""
    with warnings.catch_warnings():
        # It warns of every feature that it would not write back.
        warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
        cells, cover = _cells_of_data(raw, source, sheet, wanted, decimal)
    grid = _SheetGrid(cells, source, decimal, cover)
    lines = [line for line, _ in grid.rows() if line >= grid.layout.first_line]
    skipped = lines[-1] - lines[0] + 1 - len(lines)
    if skipped and sum(kind != EMPTY for kind in grid.layout.shape) == 1:
        warn("missing-values", f"{source}: {skipped} empty rows inside the data were skipped.")
    return grid.columns()
