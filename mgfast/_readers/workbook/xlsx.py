"""xlsx through openpyxl, the one reader that gives each cell's format and any error value."""

import functools
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Protocol

from ..._doubts import warn
from ..._support.errors import import_extra
from ..cells import NUMBER, UNCALCULATED, kind_of
from ..damage import lack_of_memory
from .sheet import Cells, MergedCells, Sheet, check_extent, format_mark, written

_PLACE = rb"""\br=["']([A-Za-z]{1,9})(\d{1,12})["']"""
_CELL = re.compile(rb"<(?:\w+:)?c\b[^>]*?" + _PLACE)
_FORMULA = re.compile(
    rb"<(?:\w+:)?c\b([^>]*?" + _PLACE + rb"[^>]*)>\s*<(?:\w+:)?f\b(?:[^>]*/>|[^<]*</[^>]*>)"
    rb"\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_MERGED = re.compile(rb"""mergeCell\b[^>]*?ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})""")
_RECALCULATE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")


class _Cell(Protocol):
    value: object
    number_format: str | None


class _Worksheet(Protocol):
    def iter_rows(self) -> Iterable[Iterable[_Cell]]: ...


@dataclass
class _SheetSurvey:
    """What openpyxl leaves out when it reads a sheet row by row."""

    spans: list[MergedCells] = field(default_factory=list)
    uncalculated: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))  # by row


@functools.cache
def _column_index(letters: bytes) -> int:
    return sum((code - 64) * 26**k for k, code in enumerate(letters.upper()[::-1])) - 1


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A sheet's XML, cut between rows."""
    with archive.open(name) as part:
        rest = b""
        while chunk := part.read(1 << 22):
            whole, end, rest = (rest + chunk).rpartition(b"row>")
            yield whole + end
        yield rest


def _survey(archive: zipfile.ZipFile, name: str, source: object) -> _SheetSurvey:
    survey, rows, columns = _SheetSurvey(), 0, 0
    zeros, only_zeros = [], True
    for piece in _pieces(archive, name):
        if places := _CELL.findall(piece):
            rows = max(rows, *map(int, {row for _, row in places}))
            columns = max(columns, *(_column_index(at) + 1 for at in {at for at, _ in places}))
            check_extent(rows, columns, source)
        for left, top, right, bottom in _MERGED.findall(piece) if b"mergeCell" in piece else ():
            survey.spans.append(
                MergedCells(int(top), _column_index(left), int(bottom), _column_index(right))
            )
        has_formulas = any(tag in piece for tag in (b"<f>", b"<f ", b"<f/", b":f>", b":f "))
        for attributes, letters, row, stored in _FORMULA.findall(piece) if has_formulas else ():
            if stored == b"0" and only_zeros:
                zeros.append((int(row), _column_index(letters)))
            elif stored:
                only_zeros = False
            elif b"str" not in attributes:  # else the result is empty text
                survey.uncalculated[int(row)].append(_column_index(letters))
    # Some writers store 0 for every formula, and ask the spreadsheet to calculate on opening.
    if zeros and only_zeros and _RECALCULATE.search(archive.read("xl/workbook.xml")):
        for row, at in zeros:
            survey.uncalculated[row].append(at)
    return survey


def _read(sheet: _Worksheet, surveyed: Callable[[], _SheetSurvey], enough: int) -> Cells:
    found, survey = Cells(), surveyed()
    for line, row in enumerate(sheet.iter_rows(), 1):
        cells = []
        for at, cell in enumerate(row):
            cells.append(written(value := cell.value))
            if type(value) in (float, int) and (mark := format_mark(cell.number_format or "")):
                found.marks[at][line] = mark
        for at in survey.uncalculated.get(line, ()):
            cells += [""] * (at + 1 - len(cells))
            cells[at] = UNCALCULATED
        found.add(line, cells)
        if len(found.rows) >= enough:
            break
    found.spread(survey.spans)
    return found


def _tolerant_sheets(raw: bytes, archive: zipfile.ZipFile, source: object) -> list[Sheet]:
    """Values alone, for the workbooks that openpyxl is too strict for."""
    for name in archive.namelist():
        if "sheet" in name and name.endswith(".xml"):
            _survey(archive, name, source)  # for its limit of size
    book = import_extra("fastexcel", "formats", "Reading xlsx").read_excel(raw)
    warn(
        "unit",
        f"The formats of the cells in {source} cannot be read, so percent formats, merged cells "
        "and formulas without a value go unseen. If it has any, save it again from a spreadsheet.",
    )

    def read(name: str, _enough: int) -> Cells:
        # As text, numbers lose digits; as numbers, text is lost. So the sheet is read both ways.
        texts, numbers = (
            book.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind).to_polars().iter_rows()
            for kind in ("string", "float")
        )
        found = Cells()
        for line, (words, values) in enumerate(zip(texts, numbers, strict=True), 1):
            pairs = zip(words, values, strict=True)
            cells = [v if v is not None and kind_of(w) == NUMBER else w for w, v in pairs]
            found.add(line, list(map(written, cells)))
        return found

    return [
        Sheet(
            name,
            book.load_sheet(name, n_rows=0).visible != "visible",
            functools.partial(read, name),
        )
        for name in book.sheet_names
    ]


def xlsx_sheets(raw: bytes, archive: zipfile.ZipFile, source: object) -> list[Sheet]:
    openpyxl = import_extra("openpyxl", "formats", "Reading xlsx")
    try:
        book = openpyxl.load_workbook(io.BytesIO(raw), True, data_only=True, keep_links=False)
    except Exception as error:  # of any kind, for a style that a logger wrote loosely
        if lack_of_memory(error):
            raise
        return _tolerant_sheets(raw, archive, source)
    sheets = []
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # many writers state them wrongly
        survey = functools.cache(functools.partial(_survey, archive, sheet._worksheet_path, source))
        read = functools.partial(_read, sheet, survey)
        sheets.append(Sheet(sheet.title, sheet.sheet_state != "visible", read))
    return sheets or _tolerant_sheets(raw, archive, source)
