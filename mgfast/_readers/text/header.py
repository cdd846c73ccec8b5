"""Headers that do not split as the data do: those with blanks in their names, and comments."""

import itertools
import re

from ..._support.errors import InputError
from ..cells import NUMBER, TEXT
from ..layout import Row, data_shape, is_units_row, shape_of
from ..units import find_unit, kind_by_name, split_unit
from .lines import BLANKS, Line, is_comment, rows_of, split


def _are_names(cells: list[str]) -> bool:
    """Whether the words of a line can each name a column, which "Force", "kN" and "|" cannot."""
    if any(not re.search(r"[\w%‰#]", cell) or cell.endswith(":") for cell in cells):
        are_units = (find_unit(cell) or re.fullmatch(r"\(.+\)|\[.+\]", cell) for cell in cells)
        return is_units_row(cells) and all(are_units)
    for name, following in itertools.pairwise(cells):
        unit = find_unit(following)
        is_its_unit = following[0] in "([" or (unit and unit.kind == kind_by_name(name))
        if is_its_unit and following.lower() != "strain" and not is_units_row([name]):
            return False
    return True


def _blank_separated(line: str, width: int) -> list[str]:
    """The cells of a header whose names may themselves hold blanks, if they can be told apart."""
    line = line.strip()
    ways = [re.split(r"\s{2,}|\t", line), re.split(r"\s+(?![\s(\[])", line)]
    if marks := [mark for mark in "|;," if mark in re.sub(r"[(\[].*?[)\]]|\".*?\"", "", line)]:
        # Names that are set apart by a mark are not also set apart by blanks.
        ways = [split(line.strip(marks[0]), marks[0]), ways[0]]
    else:
        ways = [split(line, BLANKS), *ways]
    return next((cells for cells in ways if len(cells) == width and _are_names(cells)), [])


def _cells(line: str, separator: str, width: int) -> list[str]:
    if not line.strip():
        return []
    cells = _blank_separated(line, width) if separator == BLANKS else split(line, separator)
    return cells if len(cells) == width and NUMBER not in shape_of(cells) else []


def head_rows(lines: list[Line], separator: str, source: object) -> list[Row]:
    """The first rows, with a header mended if it has blanks in its names or is a comment."""
    rows = list(rows_of(lines, separator))
    shape = data_shape(rows)
    width = len(shape)

    def may_be_data(own: str) -> bool:
        is_setting = own[0] == TEXT != shape[0]
        return NUMBER in own and len(own) == width and not is_setting

    first = next((line for line, cells in rows if shape and may_be_data(shape_of(cells))), 0)
    above = [(number, line) for number, line in lines if number < first][-2:]
    # In one column, any line may be its name.
    has_names = any(
        not is_comment(line) and (width < 3 or len(split(line, separator)) > width // 2)
        for _, line in above
    )
    mended = dict(rows)
    for number, line in above:
        if is_comment(line):
            cells = _cells(line.lstrip("#/!% "), separator, width)
            if not cells and line.lstrip().startswith("%"):  # then it is no comment, but a unit
                units = _cells(line, separator, width)
                cells = units if all(map(find_unit, units)) else []
            if cells and (not has_names or is_units_row(cells)):
                mended[number] = cells
        elif cells := _cells(line, separator, width):
            mended[number] = cells
        elif separator == BLANKS:
            has_unit = any(find_unit(split_unit(word)[1]) for word in line.split())
            if number == above[-1][0] and has_unit:
                raise InputError(
                    f"{source}, line {number}: the header does not split into {width} names. "
                    "Separate them by tabs, or put each in quotes."
                )
            mended[number] = [line.strip()]
    return sorted(mended.items())
