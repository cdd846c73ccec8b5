"""Columns of a large, regular text table, through polars.

At the least irregularity it gives up, and the plain reader, which can name the line, takes over.
"""

import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from ..._kernels.text.census import census
from ..._support.arrays import Floats
from ..._support.threads import run_all
from ..cells import NUMBER, TEXT
from ..forks import polars_is_safe
from ..layout import SUMMARY, Layout

_CHUNK = 1 << 22  # bytes: reusing memory is much faster than touching new memory
_COMMENT = re.compile(rb"#|\n[ \t]*(?://|!|%)")
_SUMMARY = re.compile(rb'\n[ "]*' + SUMMARY.encode(), re.IGNORECASE)


class WantedColumns(NamedTuple):
    layout: Layout
    separator: str
    commas: bool  # the decimal mark is a comma
    numbers: list[int]  # the columns to read as numbers
    dates: list[int]  # and those to read as text


class Clean(NamedTuple):
    numbers: dict[int, Floats]
    texts: dict[int, list[str]]


class NotCleanError(Exception):
    """The plain reader must take over."""


def _chunks(file: BinaryIO, size: int) -> Iterator[bytes]:
    """Whole lines, from where the file stands."""
    while (start := file.tell()) < size:
        stop = file.seek(start + _CHUNK) + len(file.readline(_CHUNK))
        file.seek(start)
        chunk = file.read(stop - start)
        if stop >= size:
            chunk = chunk.rstrip(b"\r\n")
        if not chunk:
            return
        yield chunk


def _parse(chunk: bytes, request: WantedColumns, fields: int) -> Clean | None:
    import polars as pl

    layout, separator, commas = request.layout, request.separator, request.commas
    separators, has_text, lone_cr = census(np.frombuffer(chunk, np.uint8), np.uint8(ord(separator)))
    if lone_cr or (commas and b"." in chunk) or (has_text and _COMMENT.search(b"\n" + chunk)):
        return None
    if layout.shape[0] == TEXT and _SUMMARY.search(b"\n" + chunk):
        return None
    if chunk.startswith(separator.encode(), chunk.rfind(b"\n", 0, -1) + 1) and not layout.lead:
        return None  # the last row has no time, and may be a sum
    if separator == " " and (b"  " in chunk or b"\n " in b"\n" + chunk or b"\t" in chunk):
        return None
    # A row that starts with a word is no data. Only where there is text must the start be read.
    width, lead = len(layout.shape), {layout.lead} if has_text else set()
    numeric = {*request.numbers} | {k for k in lead if layout.shape[k] == NUMBER}
    filled = sorted(numeric | lead | {*request.dates, width - 1})
    try:
        frame = pl.read_csv(
            chunk, has_header=False, separator=separator, decimal_comma=commas,
            schema={str(k): pl.Float64 if k in numeric else pl.String for k in range(fields)},
            columns=[*filled, *range(width, fields)],
        )  # fmt: skip
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
        return None
    # With the last field present in every row, the right total means that no row has too many.
    gaps = (0,) * len(filled) + (frame.height,) * (fields - width)
    if separators != frame.height * (fields - 1) or frame.null_count().row(0) != gaps:
        return None
    if any(not frame[str(k)].str.contains(r"^\s*\d.*[\dMZ]\s*$").all() for k in lead - numeric):
        return None  # a date does not look like that
    numbers = {at: frame[str(at)].to_numpy() for at in request.numbers}
    if not all(np.isfinite(values).all() for values in numbers.values()):
        return None
    return Clean(numbers, {at: frame[str(at)].str.strip_chars().to_list() for at in request.dates})


def clean_parts(file: BinaryIO, size: int, request: WantedColumns) -> Iterator[tuple[Clean, float]]:
    """The rows of a file of `size` bytes, some at a time, with the fraction read."""
    layout, separator = request.layout, request.separator
    if not polars_is_safe() or not request.numbers:
        raise NotCleanError
    for _ in range(layout.first_line - 1):
        if b"\r" in file.readline(_CHUNK).rstrip(b"\r\n"):
            raise NotCleanError
    start = done = file.tell()
    fields = file.readline(_CHUNK).count(separator.encode()) + 1
    if fields < len(layout.shape) or (separator == " " and fields > len(layout.shape)):
        raise NotCleanError
    file.seek(start)

    def parsed(chunk: bytes) -> tuple[Clean | None, int]:
        return _parse(chunk, request, fields), len(chunk)

    # Polars has threads of its own. Two of ours keep them busy while a chunk is read and checked.
    for part, length in run_all(parsed, _chunks(file, size), 2):
        if part is None:
            raise NotCleanError
        done += length
        yield part, min(done / size, 1.0)
    if done == start:
        raise NotCleanError


def read_clean(file: BinaryIO, size: int, request: WantedColumns) -> Clean:
    """All rows at once."""
    room, count = size // (len(request.layout.shape) + 1) + 1, 0  # unwritten pages cost no memory
    whole = Clean({at: np.empty(room) for at in request.numbers}, {at: [] for at in request.dates})
    for part, _ in clean_parts(file, size, request):
        if (end := count + len(part.numbers[request.numbers[0]])) > room:
            raise NotCleanError
        for at, values in part.numbers.items():
            whole.numbers[at][count:end] = values
        for at, texts in part.texts.items():
            whole.texts[at] += texts
        count = end
    return Clean({at: values[:count] for at, values in whole.numbers.items()}, whole.texts)
