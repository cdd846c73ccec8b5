"""OpenDocument spreadsheets.

The XML is read directly: the fast libraries drop percent formats and error values, and the
complete one keeps every element in memory.
"""

import datetime
import re
import zipfile
from xml.etree.ElementTree import Element, iterparse

from ..._doubts import warn
from ..._support.errors import InputError
from ..cells import UNCALCULATED
from .sheet import SCALED, Cells, MergedCells, Sheet, check_extent, unit_mark, written

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def _cell_text(cell: Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = " ".join("".join(line.itertext()) for line in cell.iterfind(f"{_TEXT}p"))
    is_formula = f"{_TABLE}formula" in cell.attrib
    if is_formula and re.fullmatch(r"#\S+|Err:\d+", shown):  # its stored value is then 0
        return shown
    if kind in ("float", "percentage", "currency"):
        value = cell.get(f"{_OFFICE}value")
        return written(float(value)) if value else UNCALCULATED if is_formula else ""
    if kind == "date":
        return cell.get(f"{_OFFICE}date-value", "")
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value", "")
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        hours, minutes, seconds = map(float, parts.groups())
        return written(datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds))
    if is_formula and kind is None and not len(cell):
        return UNCALCULATED
    return written(shown or cell.get(f"{_OFFICE}string-value"))


def _cell_mark(cell: Element) -> str:
    """A number is stored with the text that it shows, and so with any unit that its format adds."""
    kind = cell.get(f"{_OFFICE}value-type")
    if kind != "float":
        return SCALED if kind == "percentage" else ""
    added = cell.findtext(f"{_TEXT}p", "").lstrip("0123456789.,+-−E \xa0")
    return unit_mark(added) if added else ""


class _SheetReader:
    """Equal rows and cells are stored once with a count, a million for the empty ones."""

    def __init__(self, source: object) -> None:
        self.source, self.cells, self.line, self.width = source, Cells(), 1, 0
        self.spans: list[MergedCells] = []

    def add(self, row: Element) -> None:
        repeats = int(row.get(f"{_TABLE}number-rows-repeated", 1))
        lines, texts, at = range(self.line, self.line + repeats), list[str](), 0
        for cell in row:
            count = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if text := _cell_text(cell):
                self.width = max(self.width, at + count)
                check_extent(lines[-1], self.width, self.source)
                texts += [""] * (at - len(texts)) + [text] * count
                self._add_format(cell, lines, range(at, at + count))
            at += count
        for line in lines if texts else ():
            self.cells.add(line, texts.copy())
        self.line += repeats

    def _add_format(self, cell: Element, lines: range, columns: range) -> None:
        if mark := _cell_mark(cell):
            for at in columns:
                self.cells.marks[at].update(dict.fromkeys(lines, mark))
        down = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
        across = int(cell.get(f"{_TABLE}number-columns-spanned", 1))
        if down * across > 1:
            top, left = lines[0], columns[0]
            self.spans.append(MergedCells(top, left, top + down - 1, left + across - 1))

    def sheet(self, name: str, hidden: bool) -> Sheet:
        self.cells.spread(self.spans)
        return Sheet(name, hidden, lambda _enough: self.cells)


def ods_sheets(archive: zipfile.ZipFile, source: object) -> list[Sheet]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise InputError(f"{source} is protected by a password. Save it without one.")
    sheets, hidden_styles, reader = [], set(), _SheetReader(source)
    with archive.open("content.xml") as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TEXT}s":
                element.text = " "
            elif element.tag == f"{_TABLE}table-row":
                reader.add(element)
                element.clear()
            elif element.get(f"{_NUMBER}display-factor", "1") != "1":
                warn(
                    "unit",
                    f"{source} has a format that shows thousands. The stored numbers are read, "
                    "not the shown ones; check their unit.",
                )
            elif element.tag == f"{_STYLE}style":
                if any(part.get(f"{_TABLE}display") == "false" for part in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                sheets.append(reader.sheet(element.get(f"{_TABLE}name", ""), hidden))
                reader = _SheetReader(source)
                element.clear()
    return sheets
