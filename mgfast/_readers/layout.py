"""Finding the header and the data among rows of cells, from a text file or a sheet."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, takewhile
from typing import NamedTuple, TypeAlias

from .._support.errors import InputError
from .cells import DATE, EMPTY, GAP, NUMBER, TEXT, kind_of
from .classes import is_class, is_level
from .column import MAX_COLUMNS, lies_in_rows
from .units import LOAD_KINDS, find_unit, is_load_unit, kind_by_name, load_unit_in, split_unit

_UNIT_WORD = re.compile(
    r"(?<![a-z])(?:units?|einheit(?:en)?|unités?|単位|单位|單位)(?![a-z])", re.IGNORECASE
)
STATES_UNITS = re.compile(rf"{_UNIT_WORD.pattern}|\b(?:values|data) (?:are )?in\b", re.IGNORECASE)
_FACTOR_LABEL = re.compile(
    r"fa[ck]tor|multiplier|系数|係数|^scal(?:e|ing)\W*$|^gain|^slope", re.IGNORECASE
)
_NAME_LABEL = re.compile(r"name|title|label|bezeichnung|名", re.IGNORECASE)
_ENDS_IN_ITS_VALUE = re.compile(r"[(\[][^()\[\]]*[)\]][\s,;:=]*[-+]?\d[\d.,]*\W*$")
_WORD_AND_NUMBER = re.compile(r"\w+ -?\d+[.,]\d+")
SUMMARY = (
    r"(?:(?:grand |sub)?totals?|sum(?:me)?|gesamt|mean|average|avg|mittelwert|median|"
    r"st(?:andar)?d?\.? ?dev(?:iation)?|std)[.:]?"
)
_SUMMARY = re.compile(SUMMARY, re.IGNORECASE)
_RULE = re.compile(r"[-=_*]{4,}")
Row: TypeAlias = tuple[int, list[str]]  # its line number, and its cells without trailing empty ones


def cell_at(cells: Sequence[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""


def shape_of(cells: list[str]) -> str:
    return "".join(map(kind_of, cells))


def data_shape(rows: list[Row]) -> str:
    """The kinds of cell in a typical row of data; "" if no row has a number."""
    shapes = [shape_of(cells) for _, cells in rows]
    for shape, run in groupby(shapes):
        if NUMBER in shape and shape[0] in (NUMBER, DATE) and len(list(run)) >= 20:
            return shape
    # A preamble is made of "label, value" lines, so rows that start with a number count for more.
    counts = Counter(shape for shape in shapes if NUMBER in shape)
    return max(
        counts, key=lambda s: (counts[s] * (1 if s[0] == TEXT else 8), s.count(NUMBER)), default=""
    )


def is_one_row(rows: list[Row]) -> bool:
    """Whether the table is a single signal, written across."""
    return len(rows) == 1 and len(rows[0][1]) > 2 and shape_of(rows[0][1]).count(NUMBER) > 2


def is_summary(cells: list[str]) -> bool:
    return bool(_SUMMARY.fullmatch(cells[0]))


def _is_unit(cell: str) -> bool:
    is_name = cell.lower() in ("strain", "cycle", "cycles", "count")
    return not is_name and (bool(find_unit(cell)) or cell[0] in "([")


def is_units_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    known = sum(bool(find_unit(cell)) or cell[0] in "([" for cell in filled)
    return 2 * known >= len(filled) and any(map(_is_unit, filled))


def _gives_units(names: list[str], cells: list[str]) -> bool:
    """Whether a row holds the units of the row above it, though few of them may be known."""
    if is_units_row(cells):
        return True
    if NUMBER in shape_of(names):
        return False
    # Each column has a name, but not each a unit.
    has_gaps = all(names) and not all(cells) and any(kind_by_name(n) in LOAD_KINDS for n in names)
    return (
        has_gaps
        or any(
            is_load_unit(cell)
            or (_is_unit(cell) and kind_by_name(name))
            or _UNIT_WORD.fullmatch(cell)
            for name, cell in zip(names, cells, strict=False)
            if cell
        )
    ) and not any(kind_by_name(cell) and not find_unit(cell) for cell in cells)


def unit_hint(preamble: list[str], header: str) -> str:
    """A line above the table that may give the unit of the column with this header."""
    kind = kind_by_name(header)
    for line in reversed(preamble[-100:]):
        if not (unit := find_unit(load_unit_in(line))):
            continue
        # "Peak load (kN), 12" gives the unit of its own number.
        is_title = not re.search(r"[\s,;:=][-+]?\d[\d.,]*\W*$", line)
        is_its_kind = kind in ("", unit.kind)
        names_it = not header or re.search(rf"(?<!\w){re.escape(header)}\W*?[(\[,:= ]", line, re.I)
        is_legend = names_it and not _ENDS_IN_ITS_VALUE.search(line)
        if STATES_UNITS.search(line) or is_legend or (is_title and is_its_kind):
            return line.strip()
    return ""


class Layout(NamedTuple):
    shape: str
    first_line: int
    header: list[str]
    units: list[str]

    @property
    def lead(self) -> int:
        """The first column of numbers or dates."""
        return len(self.shape) - len(self.shape.lstrip(TEXT + EMPTY + GAP))

    def is_data(self, cells: list[str]) -> bool:
        """Whether a row belongs to the data, be it whole or damaged."""
        lead = self.lead
        kind = kind_of(cells[lead]) if lead < len(cells) else EMPTY
        if kind != EMPTY:
            return kind != TEXT
        return any(
            ours == NUMBER == kind_of(cell) for ours, cell in zip(self.shape, cells, strict=False)
        )


def _first_data_row(rows: list[Row], shape: str) -> int:
    layout = Layout(shape, 0, [], [])
    start = next(at for at, (_, cells) in enumerate(rows) if shape_of(cells) == shape)
    # Rows above may be data with a fault. They must not pass for a preamble.
    for at in range(start - 1, -1, -1):
        cells = rows[at][1]
        numeric = len(cells) == len(shape) and NUMBER in shape_of(cells)
        under_header = (
            at and len(rows[at - 1][1]) == len(shape) and set(shape_of(rows[at - 1][1])) == {TEXT}
        )
        under_data = at and len(rows[at - 1][1]) == len(shape) and layout.is_data(rows[at - 1][1])
        has_a_word = _WORD_AND_NUMBER.fullmatch(cells[0])
        if not (layout.is_data(cells) or (numeric and (under_header or under_data or has_a_word))):
            break
        start = at
    # In one column, a first sample that is empty or has a word in it would pass for the header.
    if len(shape) == 1 and start > 1 and len(rows[start - 2][1]) == 1:
        title, cell = rows[start - 2][1][0], rows[start - 1][1][0]
        is_header = split_unit(title)[1] or kind_by_name(title)
        if is_header and (not cell or _WORD_AND_NUMBER.fullmatch(cell)):
            return start - 1
    return start


def _labelled(above: list[Row], label: re.Pattern[str], width: int) -> list[list[str]]:
    """The rows in which a label takes the first column, and the others hold a setting each."""
    return [cells for _, cells in above if 1 < len(cells) <= width and label.search(cells[0])]


def _names_over(above: list[Row], width: int) -> Row:
    """Between names and units may stand settings, whose numbers name nothing."""
    block = list(takewhile(lambda row: len(row[1]) >= width, reversed(above)))
    wordy = [row for row in block if set(shape_of(row[1][1:])) != {NUMBER}] or block
    if wordy[0] is block[0]:
        return block[0]
    line, cells = next((row for row in wordy if _NAME_LABEL.search(row[1][0])), wordy[0])
    return line, ["", *cells[1:]]


def _names_and_units(above: list[Row], width: int) -> tuple[Row, list[str]]:
    """The row of names and the units, from the rows above the data."""
    for at in range(len(above) - 1, 0, -1):
        names, cells = above[at - 1][1], above[at][1]
        # Further up, only an unbroken block of rows as wide as the table belongs to it.
        if at < len(above) - 3 and len(above[at + 1][1]) < width:
            break
        if len(names) >= max(len(cells), width) and _gives_units(names, cells):
            found = _names_over(above[:at], width)
            return found, cells if found[1][0] == names[0] else ["", *cells[1:]]
    # Under a label of their own, units may stand anywhere above. Only their place ties them.
    for cells in _labelled(above[:-1], _UNIT_WORD, width):
        if len(cells) == width > 2 and _UNIT_WORD.fullmatch(cells[0]) and is_units_row(cells[1:]):
            return above[-1], ["", *cells[1:]]
    return above[-1] if above else (0, []), []


def factor_hint(above: list[Row], at: int, width: int) -> str:
    """A setting above the column with this index that may be a factor on it."""
    for cells in _labelled(above[-100:], _FACTOR_LABEL, width):
        cell = cell_at(cells, at) if len(cells) == width else ""
        if kind_of(cell) == NUMBER and not re.fullmatch(r"\+?1(?:[.,]0*)?(?:[eE]\+?0+)?", cell):
            return f"{cells[0]} {cell}"
    return ""


def group_units(above: list[Row], header: list[str]) -> list[str]:
    """The units in a row over the names: bare, or in a heading such as "Force (kN)"."""
    if len(above) < 2 or above[-1][1] != header or above[-2][0] != above[-1][0] - 1:
        return []
    cells = above[-2][1]
    if NUMBER in shape_of(cells) or len(cells) < min(len(header), 2):
        return []
    units = [split_unit(cell)[1] if cell.endswith((")", "]")) else cell for cell in cells]
    return [unit if is_load_unit(unit) or unit == "N" else "" for unit in units]


def _is_header(cells: list[str], below: list[str], shape: str) -> bool:
    """For a first row that has numbers, as pandas writes one, or a matrix with an empty corner."""
    if is_class(below[0]):
        return not is_level(cells[0]) and bool(cells[0])
    is_default = cells[1:] == [str(place) for place in range(len(cells) - 1)]
    return not cells[0] and shape[0] == NUMBER and (is_default or len(cells) > len(shape))


def find_layout(rows: list[Row], source: object) -> Layout:
    """`rows` are the first ones of the table that are not empty."""
    if (widest := max((len(cells) for _, cells in rows), default=0)) > MAX_COLUMNS:
        raise InputError(
            f"{source} has {widest:,} columns, above the limit of {MAX_COLUMNS:,}. Put each "
            "signal in one column."
        )
    if not (shape := data_shape(rows)):
        raise InputError(
            f"{source} has no rows of numbers near its start. Check that it is the right file, "
            "and that units stand in the header, not in the cells."
        )
    start = _first_data_row(rows, shape)
    if not start and len(rows) > 1 and _is_header(rows[0][1], rows[1][1], shape):
        start = 1
    above = [row for row in rows[:start] if not _RULE.fullmatch("".join(row[1]))]
    # Columns of dashes on the right need no name.
    named_width = len(shape.rstrip(GAP + EMPTY))
    (line, header), units = _names_and_units(above, named_width)
    if named_width <= len(header) < len(shape):
        shape = shape[: len(header)]
    if len(header) < len(shape):
        if len(header) > 1 and NUMBER not in shape_of(header):
            raise InputError(
                f"{source}, line {rows[start][0]} has {len(shape)} fields, but the header in line "
                f"{line} has {len(header)}. Name every column; with decimal commas, separate "
                "columns by semicolons."
            )
        header = []  # a title
    if (
        not header
        and len(shape) > 3 * (count := len(rows) - start)
        and lies_in_rows(count, len(shape))
    ):
        raise InputError(
            f"{source} has {count} rows of {len(shape)} fields and no header, so its signals seem "
            "to lie in rows. Put each in a column; if they are, add a header."
        )
    return Layout(shape, rows[start][0], header, units)
