"""Lines of text as rows of cells, and which separator makes them so."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from ..._support.errors import InputError
from ..cells import DATE, GAP, GAP_MARK, NUMBER, TEXT, kind_of
from ..layout import Row, data_shape, shape_of
from ..units import CYCLE_SIZE, find_unit, kind_by_name, split_unit

MAX_LINE = 100_000
_MAX_CELL_LINES = 50
Line: TypeAlias = tuple[int, str]  # its number, and its text
BLANKS, SINGLE = " ", ""  # separators: any run of white space; none
_COMMENT = re.compile(r"#|//|!|% *\w")
_REMARK = re.compile(r"\s+(?:#\s.*|:\s+\d+\s*)$")  # a comment, or a line counter
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"(?!\S)|(\S+)')


def _filled_lines(blocks: Iterable[str], source: object) -> Iterator[Line]:
    number = 0
    for block in blocks:
        for line in block.removesuffix("\n").split("\n"):
            number += 1
            if len(line) > MAX_LINE:
                raise InputError(
                    f"{source}, line {number} is longer than the limit of {MAX_LINE:,} "
                    "characters. Put each sample on a line of its own."
                )
            if line and not line.isspace():
                yield number, line


def _opens_a_cell(line: str) -> bool:
    """Whether the last quote of a line starts a cell, as a mark for inches does not."""
    before = line.replace('""', "").rpartition('"')[0].rstrip(" ")
    return (not before or before[-1] in ",;\t|") and not is_comment(line)


def _is_a_row(line: str) -> bool:
    first = re.split(r"[,;\t|]", line, maxsplit=1)[0].strip()
    bare = first[1:-1] if len(first) > 1 and first[0] == first[-1] == '"' else first
    return kind_of(bare) in (NUMBER, DATE)


def _with_broken_cells_joined(lines: Iterator[Line]) -> Iterator[Line]:
    """A stray quote must not swallow rows, so a line that starts with a number is never joined."""
    held: list[Line] = []
    for entry in lines:
        line = entry[1]
        if not held and '"' not in line:
            yield entry
            continue
        if held and (_is_a_row(line) or len(held) > _MAX_CELL_LINES):
            yield from held
            held = []
        odd_quotes = line.count('"') % 2
        if held and odd_quotes:
            yield held[0][0], " ".join(text for _, text in [*held, entry])
            held = []
        elif held or (odd_quotes and _opens_a_cell(line)):
            held.append(entry)
        else:
            yield entry
    yield from held


def numbered_lines(blocks: Iterable[str], source: object) -> Iterator[Line]:
    """The lines that are not blank. A quoted cell that is broken over lines is made whole."""
    return _with_broken_cells_joined(_filled_lines(blocks, source))


def is_comment(line: str) -> bool:
    line = line.lstrip()
    if not _COMMENT.match(line):
        return False
    first = re.split(r"[,;\t]", line, maxsplit=1)[0].strip()
    # Neither an error value from a spreadsheet, nor a header that starts with a column "#".
    return not (GAP_MARK.fullmatch(first) and first.strip("#")) and not re.match(r"#[,;\t]\w", line)


def split(line: str, separator: str) -> list[str]:
    if "#" in line or ":" in line:
        line = (
            _REMARK.sub("", line)
            if len(line) < 1000 and line.rstrip()[-1] != '"' and not line.lstrip()[0].isalpha()
            else line
        )
    if separator == SINGLE:
        cells = [line.strip().rstrip(",;|").strip('"').strip()]
        return cells if cells[0] or '"' in line else []
    if separator == BLANKS:
        return (
            ["".join(parts) for parts in _QUOTED_OR_BARE.findall(line)]
            if '"' in line
            else line.split()
        )
    cells = (
        next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        if '"' in line
        else line.split(separator)
    )
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def rows_of(lines: Iterable[Line], separator: str) -> Iterator[Row]:
    for number, line in lines:
        if (line[0] in "-0123456789" or not is_comment(line)) and (cells := split(line, separator)):
            yield number, cells


def find_separator(lines: list[Line], source: object, decimal: str | None) -> str:
    latest = lines[-300:]  # past any preamble

    def score(separator: str) -> tuple[bool, float]:
        rows = list(rows_of(latest, separator))
        shape = data_shape(rows)
        alike = [cells for _, cells in rows if shape and shape_of(cells) == shape]
        stray = any(
            re.search(r"[\t;|]|\d,|,[-\d]|\d +[-\d]", cell)
            for cells in alike[:20]
            for cell in cells
            if kind_of(cell) in (TEXT, GAP)
        )
        usable = bool(alike) and (len(shape) > 1 or separator == SINGLE)
        if stray and separator == BLANKS:
            return False, 0
        share = (shape.count(NUMBER) + shape.count(DATE)) / len(shape) if stray else 1
        return usable, len(alike) * share * (0.25 if shape[:1] == TEXT else 1)

    present = [mark for mark in "\t;|," if any(mark in line for _, line in latest)]
    scores = {separator: score(separator) for separator in (*present, BLANKS, SINGLE)}
    best = max(scores, key=scores.__getitem__)
    if scores[SINGLE] < scores[best]:
        return best
    # A header may name more columns than have values. The first is then not the only one.
    for separator in (mark for mark in present if not scores[mark][0]):
        rows = list(rows_of(lines, separator))
        header = next(
            (
                above
                for (_, above), (_, cells) in itertools.pairwise(rows)
                if shape_of(cells) == NUMBER
            ),
            [],
        )
        if TEXT in shape_of(header[1:]) and not _is_name_and_unit(header):
            return separator
    rivals = [separator for separator in (",", BLANKS) if scores.get(separator, (False,))[0]]
    return _one_column_or_two(lines, rivals[0], source, decimal) if rivals else SINGLE


def _is_no_force(header: str) -> bool:
    name, unit = split_unit(header)
    is_stress_or_strain = kind_by_name(name) in ("strain", "stress")
    return bool(unit or is_stress_or_strain or CYCLE_SIZE.search(name.lower()))


def _is_name_and_unit(header: list[str]) -> bool:
    """As in "strain, %", which names one column where "s,%" and "time,strain" name two."""
    last = find_unit(header[-1]) if header and header[-1].lower() != "strain" else None
    if last and header[-1].lower() == "n" and _is_no_force(header[0]):
        return False  # N counts its cycles
    return bool(last and last.kind in ("strain", "stress", "force") and not find_unit(header[0]))


def _are_round(pairs: list[list[str]]) -> bool:
    """As in 30,10 and 20,1000. No format pads decimals with zeros to different lengths."""
    decimals, digits = ({len("".join(pair[first:])) for pair in pairs} for first in (1, 0))
    return len(decimals) > 1 and len(digits) > 1 and any(pair[1].endswith("00") for pair in pairs)


def _one_column_or_two(
    lines: list[Line], separator: str, source: object, decimal: str | None
) -> str:
    """Every line is one number, such as 1,5 or 1 500, and could as well be two."""
    rows = list(rows_of(lines, separator))
    shape = data_shape(rows)
    start = next(at for at, (_, cells) in enumerate(rows) if shape_of(cells) == shape)
    data = [cells for _, cells in rows[start:] if shape_of(cells) == shape]
    header = rows[start - 1][1] if start else []
    decimals = any(re.match(r"0\d", cells[1]) or cells[0] == "-0" for cells in data)
    fields = dict(lines)[rows[start][0]].count(separator) + 1  # with the empty ones at its end
    two_names = len(header) in (len(shape), fields) and not _is_name_and_unit(header)
    two_names = two_names or (len(header) == 2 and header[1].lower() == "n" and _are_round(data))
    if decimals != two_names:
        return SINGLE if decimals else separator
    leads = [cells[0] for _, cells in rows[start:]]
    counts_up = leads in ([str(first + k) for k in range(len(leads))] for first in (0, 1))
    if decimal:
        return SINGLE if decimal == separator else separator
    if (
        not two_names
        and (header or len(data) < len(leads))
        and (not counts_up or split_unit(" ".join(header))[1])
    ):
        return SINGLE
    if separator == BLANKS:
        return separator
    raise InputError(
        f"{source}, line {rows[start][0]} is ambiguous: {','.join(data[0])!r} may be one number "
        "or two columns. Add a header line, or state the decimal mark with --decimal (decimal= "
        "in Python)."
    )
