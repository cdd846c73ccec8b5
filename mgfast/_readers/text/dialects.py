"""Loggers that keep names and units in a header of their own, each known by its signature."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from ..._doubts import warn
from ..._support.errors import InputError
from ..cells import EMPTY, GAP, NUMBER, TEXT
from ..layout import Layout, Row, cell_at, data_shape, shape_of
from ..units import SECONDS, plain_unit
from .lines import BLANKS, Line, split

_END_OF_HEADER = "***End_of_Header***"


@dataclass
class Dialect:
    separator: str
    layout: Layout
    decimal: str | None = None
    ragged: bool = False  # channels at different rates end in different lines
    data_rows: Callable[[Iterable[Row]], Iterable[Row]] = iter  # takes out the later headers
    times: list[int] = field(default_factory=list)  # time columns whose names do not say so
    unused: list[int] = field(default_factory=list)  # columns that never hold a signal
    steps: list[float | None] = field(default_factory=list)  # seconds between samples
    lines: int = 0  # of data, if the header counts them
    overloads: tuple[float, ...] = ()  # what the logger writes in place of a value out of range


def _split_all(lines: list[Line], separator: str) -> list[Row]:
    """No line is a comment here: a row of units may well start with %."""
    return [(number, cells) for number, line in lines if (cells := split(line, separator))]


def _layout(data: list[Row], names: list[str], units: list[str], source: object) -> Layout:
    if not (shape := data_shape(data)):
        raise InputError(f"{source} has a header, but no rows of numbers. Export it again.")
    if NUMBER in shape[len(names) :]:
        raise InputError(
            f"{source}, line {data[0][0]} has {len(shape)} fields, but the header names "
            f"{len(names)}. Export it with a separator that is not the decimal mark."
        )
    return Layout(shape[: len(names)], data[0][0], names, units)


def _seconds(cell: str) -> float | None:
    """From "dt =10 ms" or "0,01"."""
    found = re.fullmatch(r"(?:dt\s*=\s*)?(\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?)\s*(\S*)", cell)
    if not found:
        return None
    return float(found[1].replace(",", ".")) * SECONDS.get(plain_unit(found[2] or "s"), 0) or None


def _toa5(lines: list[Line], source: object) -> Dialect | None:
    """Campbell Scientific: the station, then names, units and the kind of processing."""
    if not (signature := re.match(r'"?TOA5"?([,;\t])', lines[0][1])):
        return None
    first, rows = lines[0][0], _split_all(lines, signature[1])
    head = dict(rows)
    data = [row for row in rows if row[0] > first + 3]
    layout = _layout(data, head.get(first + 1, []), head.get(first + 2, []), source)
    decimal = "." if signature[1] == "," else None
    return Dialect(signature[1], layout, decimal, overloads=(-7999, 7999, -6999, -99999))


def _catman(lines: list[Line], source: object) -> Dialect | None:
    """HBM catman: a block of names, units and settings, between two empty lines."""
    if not lines[0][1].lstrip('"').startswith("HBM_CATMAN_DATAFILE"):
        return None
    settings = {
        found[1]: (number, int(found[2]))
        for number, line in lines[:12]
        if (found := re.match(r'"?(CHANNELS|SEPARATOR|MAXLINES):\s*(\d{1,12})', line))
    }
    block = [line for line in lines if line[0] > max(settings.values(), default=(0,))[0]]
    stated = chr(settings.get("SEPARATOR", (0, 9))[1] % 128)
    # A spreadsheet may have saved it again, with a separator of its own.
    marks = [mark for mark in (stated, "\t", ";") if any(mark in line for _, line in block[:2])]
    separator = marks[0] if marks else stated
    rows = _split_all(block, separator)
    if not settings or not rows:
        raise InputError(f"{source} starts as a catman file, but its header is cut short.")
    (line, names), head = rows[0], dict(rows)
    numeric = [at for at, (_, cells) in enumerate(rows) if at > 1 and TEXT not in shape_of(cells)]
    after_gap = [at for at in numeric if rows[at][0] > rows[at - 1][0] + 1]
    start = (after_gap or numeric or [len(rows)])[0]
    steps = next((cells for _, cells in rows[:start] if re.match(r"dt\s*=", cells[0])), [])
    return Dialect(
        separator,
        _layout(rows[start:], names, head.get(line + 1, []), source),
        decimal="," if any("," in "".join(cells) for _, cells in rows[start:]) else ".",
        ragged=True,
        steps=[_seconds(cell) for cell in steps],
        lines=settings.get("MAXLINES", (0, 0))[1],
        overloads=(-1e6,),
    )


def without_special_blocks(rows: Iterable[Row]) -> Iterator[Row]:
    special = False
    for row in rows:
        special = special or row[1][0] == "***Start_Special***"
        if not special:
            yield row
        special = special and row[1][0] != "***End_Special***"


def _lvm_data(rows: Iterable[Row], layout: Layout, source: object) -> Iterator[Row]:
    """The rows of all segments, which must hold the same channels."""
    in_header, opened = False, 0
    for line, cells in without_special_blocks(rows):
        if line < layout.first_line:
            continue
        label = cells[0]
        if label in ("Channels", "Notes", "Test_Name", "LabVIEW Measurement") and not in_header:
            in_header, opened = True, line
        other_units = label == "Y_Unit_Label" and cells[1:] != layout.units[1:]
        if other_units or (label == "X_Value" and cells != layout.header):
            raise InputError(
                f"{source}, line {line} starts a segment with other channels or units. Split the "
                "file there."
            )
        if label == "X_Value":
            in_header = False
        elif in_header and not label[:1].isdigit():
            continue
        elif label != _END_OF_HEADER:
            in_header = False
            yield line, cells[: len(layout.header)]
    if in_header:
        warn(
            "cut-short",
            f"{source} ends in a header, from line {opened} on, so its last segment is missing.",
        )


def _lvm(lines: list[Line], source: object) -> Dialect | None:
    """LabVIEW: a header for the file, and one for each segment, with a value over each channel."""
    if not lines[0][1].lstrip('"').startswith("LabVIEW Measurement"):
        return None
    mark = next(
        (found[1] for _, line in lines[:9] if (found := re.search(r"([\t,;])", line))), "\t"
    )
    rows = list(without_special_blocks(_split_all(lines, mark)))
    start = next((at for at, (_, cells) in enumerate(rows) if cells[0] == "X_Value"), None)
    if start is None:
        return None  # no names, and so no units: it reads as any table under a preamble
    stated = {cells[0]: cells for _, cells in rows[:start]}
    if "Frequency" in stated.get("X_Dimension", []) or "Hz" in stated.get("X_Unit_Label", []):
        raise InputError(f"{source} holds a spectrum, not a history. Export the signal in time.")
    names = rows[start][1]
    units = ["", *stated.get("Y_Unit_Label", [])[1:]]
    layout = _layout(
        [r for r in rows[start + 1 :] if TEXT not in shape_of(r[1][:2])], names, units, source
    )
    layout = layout._replace(first_line=rows[start][0] + 1)
    decimal = cell_at(stated.get("Decimal_Separator", []), 1)
    return Dialect(
        mark,
        layout,
        decimal=decimal if decimal in (".", ",") and mark != ";" else None,
        ragged=True,
        data_rows=lambda rows: _lvm_data(rows, layout, source),
        times=[at for at, name in enumerate(names) if name == "X_Value"],
        unused=[len(names) - 1] if names[-1] == "Comment" else [],
        steps=[_seconds(cell) for cell in stated.get("Delta_X", [])],
    )


def _abaqus_names(header: list[Line], first_row: str) -> list[str]:
    """Long names are wrapped over lines, each piece standing above its column."""
    middles = [sum(number.span()) / 2 for number in re.finditer(r"\S+", first_row)]
    pieces: list[list[str]] = [[] for _ in middles]
    for _, line in header:
        found = list(re.finditer(r"\S+(?: \S+)*", line))
        for order, piece in enumerate(found):
            distances = [abs(sum(piece.span()) / 2 - middle) for middle in middles]
            at = order if len(found) == len(middles) else distances.index(min(distances))
            pieces[at].append(piece[0])
    return [" ".join(parts) for parts in pieces]


def _abaqus_data(rows: Iterable[Row], layout: Layout, source: object) -> Iterator[Row]:
    """Abaqus appends each report to the file, so a second header begins another result."""
    ended = 0
    for line, cells in rows:
        if line < layout.first_line:
            continue
        if cells[0] == "X":
            raise InputError(
                f"{source} holds two tables: a second report was appended at line {line}. Split "
                'the file there, or write it again with "Append to file" off.'
            )
        if cells[0] in ("TOTAL", "MINIMUM", "MAXIMUM"):
            ended = line
        if not ended:
            yield line, cells


def _abaqus(lines: list[Line], source: object) -> Dialect | None:
    """An XY report: an indented X, the names, and numbers that all have a decimal point."""
    start = next(
        (at for at, (_, line) in enumerate(lines[:12]) if re.match(r" +-?\d+\.\S*  ", line)), 0
    )
    if not any(re.match(r" {4,}X(?:  |$)", line) for _, line in lines[:start]):
        return None
    data = _split_all(lines[start:], BLANKS)
    if set(shape_of(data[0][1])) - {NUMBER, GAP, EMPTY}:
        return None
    layout = _layout(data, _abaqus_names(lines[:start], lines[start][1]), [], source)
    if layout.header[0] != "X":
        return None
    # X is time unless two results were combined, as stress over strain.
    xs = [cells[0] for _, cells in _abaqus_data(data, layout, source)]
    rising = [float(x) for x in xs if re.fullmatch(r"-?\d+\.\d*(?:E[-+]\d+)?", x)]
    return Dialect(
        BLANKS,
        layout,
        decimal=".",
        data_rows=lambda rows: _abaqus_data(rows, layout, source),
        times=[0] if rising == sorted(rising) else [],
    )


def find_dialect(lines: list[Line], source: object) -> Dialect | None:
    """From the first lines of a file that are not blank."""
    for recognise in (_toa5, _catman, _lvm, _abaqus):
        if dialect := recognise(lines, source):
            return dialect
    return None
