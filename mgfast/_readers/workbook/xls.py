"""The binary workbooks of Excel 97 to 2003, through xlrd."""

import functools
import io

from ..._support.errors import InputError, import_extra
from .sheet import Cells, MergedCells, Sheet, format_mark, written

MAX_BYTES = 1 << 28
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def xls_sheets(raw: bytes, source: object) -> list[Sheet]:
    protected = InputError(f"{source} is protected by a password. Save it without one.")
    if len(raw) > MAX_BYTES:
        raise InputError(f"{source} is above the limit of 256 MB for xls. Save the sheet as CSV.")
    if _ENCRYPTED in raw:
        raise protected
    xlrd = import_extra("xlrd", "formats", "Reading xls")
    try:
        book = xlrd.open_workbook(
            file_contents=raw, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise protected from None
        raise
    formats = {key: form.format_str or "" for key, form in book.format_map.items()}
    marks = [format_mark(formats.get(style.format_key, "")) for style in book.xf_list]

    def text(kind: int, value: float) -> str:
        if kind == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(value, "#N/A"))
        if kind == xlrd.XL_CELL_DATE and value >= 0:
            when = xlrd.xldate_as_datetime(value, book.datemode)
            return written(when if value >= 1 else when.time())
        return written(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)

    def read(index: int, enough: int) -> Cells:
        sheet, found = book.sheet_by_index(index), Cells()
        for line in range(1, sheet.nrows + 1):
            row = sheet.row(line - 1)
            for at, cell in enumerate(row):
                if cell.ctype == xlrd.XL_CELL_NUMBER and (mark := marks[cell.xf_index]):
                    found.marks[at][line] = mark
            found.add(line, [text(cell.ctype, cell.value) for cell in row])
            if len(found.rows) >= enough:
                break
        found.spread(
            MergedCells(top + 1, left, bottom, right - 1)
            for top, bottom, left, right in sheet.merged_cells
        )
        return found

    return [
        Sheet(sheet.name, sheet.visibility != 0, functools.partial(read, index))
        for index, sheet in enumerate(book.sheets())
    ]
