"""Small files in each format, written by that format's own library where it has one.

A table is {header: values}. A sheet is a list of rows, whose cells may be (value, number format).
"""

import contextlib
import warnings

import h5py
import hdf5storage
import numpy as np
import openpyxl
import polars as pl
import pyuff
import scipy.io
import xlwt
from odf import opendocument, style, table, text

import mgfast as mg
from mgfast._jobs.load import Use
from mgfast._jobs.load_file import read_load
from mgfast._readers.conversion import Signal


@contextlib.contextmanager
def no_warning():
    with warnings.catch_warnings(action="error", category=mg.FatigueWarning):
        yield


def _value_and_format(cell):
    return cell if isinstance(cell, tuple) else (cell, "General")


def xlsx(path, sheets, hidden=(), merged=()):
    """`merged` holds (top, left, bottom, right) from 0, on every sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for line, row in enumerate(rows, 1):
            for at, (value, form) in enumerate(map(_value_and_format, row), 1):
                written = sheet.cell(line, at, value)
                if form != "General":
                    written.number_format = form
        for top, left, bottom, right in merged:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def xls(path, sheets, hidden=(), merged=()):
    book, styles = xlwt.Workbook(), {}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(name in hidden)
        for top, left, bottom, right in merged:
            sheet.merge(top, bottom, left, right)
        for line, row in enumerate(rows):
            for at, (value, form) in enumerate(map(_value_and_format, row)):
                if value == "#DIV/0!":
                    sheet.row(line).set_cell_error(at, value)
                elif value is not None:
                    cell_style = styles.setdefault(form, xlwt.easyxf(num_format_str=form))
                    sheet.write(line, at, value, cell_style)
    book.save(str(path))


def _ods_cell(value, form):
    if value is None:
        return table.TableCell()
    if value == "#DIV/0!":
        cell = table.TableCell(valuetype="float", value=0, formula="of:=1/0")
    elif isinstance(value, str):
        cell = table.TableCell(valuetype="string")
    elif hasattr(value, "isoformat"):
        cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
    else:
        cell = table.TableCell(valuetype="percentage" if form[-1] == "%" else "float", value=value)
    unit = form.partition('"')[2].strip('"')
    cell.addElement(text.P(text=f"{value} {unit}".strip()))
    return cell


def ods(path, sheets, hidden=(), merged=()):
    book = opendocument.OpenDocumentSpreadsheet()
    book.automaticstyles.addElement(unseen := style.Style(name="unseen", family="table"))
    unseen.addElement(style.TableProperties(display="false"))
    spans = {(top, left): (bottom - top, right - left) for top, left, bottom, right in merged}
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": unseen} if name in hidden else {}))
        for line, row in enumerate(rows):
            sheet.addElement(cells := table.TableRow())
            for at, entry in enumerate(row):
                cells.addElement(cell := _ods_cell(*_value_and_format(entry)))
                if span := spans.get((line, at)):
                    cell.setAttribute("numberrowsspanned", span[0] + 1)
                    cell.setAttribute("numbercolumnsspanned", span[1] + 1)
            cells.addElement(table.TableCell(numbercolumnsrepeated=16000))
        # As LibreOffice fills a sheet to its end.
        sheet.addElement(rest := table.TableRow(numberrowsrepeated=1_000_000))
        rest.addElement(table.TableCell(numbercolumnsrepeated=16384))
        book.spreadsheet.addElement(sheet)
    with path.open("wb") as file:
        book.write(file)


def as_sheet(columns):
    return {"data": [list(columns), *map(list, zip(*columns.values(), strict=True))]}


def parquet(path, columns):
    pl.DataFrame(columns).write_parquet(path)


def hdf5(path, columns):
    with h5py.File(path, "w", track_order=True) as file:
        file.update(columns)


def mat5(path, variables, **options):
    with path.open("wb") as file:
        scipy.io.savemat(file, variables, **options)


def mat73(path, variables):
    path.unlink(missing_ok=True)
    hdf5storage.savemat(str(path), variables, appendmat=False, store_python_metadata=False)


def uff(path, functions, step=0.01, **settings):
    """`functions` is {name: (unit, values)}."""
    path.unlink(missing_ok=True)
    for name, (unit, values) in functions.items():
        fields = {
            "type": 58, "binary": 0, "func_type": 1, "id1": name, "rsp_node": 1, "rsp_dir": 1,
            "ref_node": 0, "ref_dir": 0, "abscissa_spacing": 1, "abscissa_spec_data_type": 17,
            "ordinate_spec_data_type": 2, "orddenom_spec_data_type": 0,
            "ordinate_axis_units_lab": unit, "abscissa_axis_units_lab": "s",
            "data": np.array(values, float), "x": step * np.arange(len(values)),
        }  # fmt: skip
        pyuff.UFF(str(path)).write_sets(fields | settings, "add")


def toa5(names, units, rows):
    lines = [
        '"TOA5","bridge","CR6","7","CR6.Std.10","CPU:gauges.CR6","4711","Fast"',
        ",".join(f'"{name}"' for name in ["TIMESTAMP", "RECORD", *names]),
        ",".join(f'"{unit}"' for unit in ["TS", "RN", *units]),
        ",".join(['""', '""', *['"Smp"'] * len(names)]),
    ]
    for at, row in enumerate(rows):
        stamp = f'"2026-03-01 10:00:{at // 2:02}{".5" * (at % 2)}"'
        lines.append(",".join(map(str, [stamp, at, *row])))
    return "\r\n".join(lines) + "\r\n"


def lvm_segment(names, units, rows, x_columns="One", start=0):
    def spread(cells):
        return [part for cell in cells for part in ([cell, ""] if x_columns == "Multi" else [cell])]

    def with_x(x, cells):
        if x_columns == "Multi":
            return [part for cell in cells for part in (x if cell != "" else "", cell)]
        return [x if x_columns == "One" or x == "X_Value" else "", *cells]

    lines = [
        [],
        ["Channels", len(names)],
        ["Samples", *spread([len(rows)] * len(names))],
        ["Y_Unit_Label", *spread(units)],
        ["X_Dimension", *spread(["Time"] * len(names))],
        ["Delta_X", *spread([0.5] * len(names))],
        ["***End_of_Header***"],
        [*with_x("X_Value", names), "Comment"],
        *(with_x((start + at) / 2, row) for at, row in enumerate(rows)),
    ]
    return "".join("\t".join(map(str, line)) + "\r\n" for line in lines)


def lvm(names, units, rows, x_columns="One"):
    return (
        "LabVIEW Measurement\t\r\nWriter_Version\t2\r\nSeparator\tTab\r\nDecimal_Separator\t.\r\n"
        f"X_Columns\t{x_columns}\r\n***End_of_Header***\t\r\n"
    ) + lvm_segment(names, units, rows, x_columns)


def catman(names, units, rows, steps=None):
    """With a time column first, unless `steps` gives each channel's own."""
    if steps is None:
        names, units, steps = ["Time 1", *names], ["s", *units], [500] * (len(names) + 1)
        rows = [[at / 2, *row] for at, row in enumerate(rows)]
    lines = [
        *["HBM_CATMAN_DATAFILE_40", "", "01.03.2026", "10:00", f"CHANNELS: {len(names)}"],
        *["SEPARATOR: 9", f"MAXLINES: {len(rows)}", "", "\t".join(names), "\t".join(units)],
        "\t".join(f"dt ={step} ms" for step in steps),
        *["\t".join([setting] * len(names)) for setting in ("Bessel", "0", "Zero = 0", "4711")],
        "",
        *("\t".join(map(str, row)).replace(".", ",") + "\t" for row in rows),
    ]
    return "\r\n".join(lines) + "\r\n"


def abaqus(names, rows):
    def number(value):
        return value if isinstance(value, str) else f"{value:#.9E}"

    lines = [
        ["X", *names],
        [],
        *([number(v) for v in (at / 2, *row)] for at, row in enumerate(rows)),
    ]
    return "\n" + "".join("".join(f"{cell:>22}" for cell in line) + "\n" for line in lines) + "\n\n"


def read_signal(path, column=None, progress=None, **reading):
    """As a command reads a history."""
    load = read_load(path, Use(), {"column": column, **reading}, progress)
    return Signal(load.values, load.kind, load.unit, load.label)


def read_long_signal(path, column=None, progress=lambda done: None, **reading):
    """The same in pieces."""
    return read_signal(path, column, progress, **reading)


def as_parquet(path, columns):
    pl.DataFrame(columns).write_parquet(path)


def as_workbook(path, columns):
    xls(path, as_sheet(columns))
