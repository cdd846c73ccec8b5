"""Tables in text files."""

import io
import itertools
import os
import sys
from collections.abc import Iterator
from functools import cached_property
from typing import BinaryIO

import numpy as np

from .._errors import InputError
from .._files import decode, wide_encoding
from .._kernels.lanes import Floats
from .cells import NUMBER, fits
from .column import Column
from .layout import Grid, Row, data_shape, shape_of
from .lines import (
    BLANKS,
    blank_separated_header,
    find_separator,
    is_comment,
    joined_headers,
    numbered_lines,
    rows_of,
    split,
)
from .units import find_unit, split_unit

MAX_BYTES = 4 << 30
_HEAD_BYTES, _HEAD_LINES = 1 << 18, 1000
_WORTH_POLARS = 1 << 20  # bytes; below this, importing it takes longer than reading

# Polars' threads do not survive a fork, and a child that waits for them hangs.
_polars_is_safe = True


def _after_fork() -> None:
    global _polars_is_safe
    _polars_is_safe = _polars_is_safe and "polars" not in sys.modules


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def _as_text(raw: bytes, source: object) -> str:
    text = decode(raw, source).rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{source} has binary data in line {line}. Save it as text, or as xlsx, npy, RPC-III, "
            "TDMS or MDF4."
        )
    return (
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if "\r" in text
        else text
    )


def _head_rows(lines: list[tuple[int, str]], separator: str, source: object) -> list[Row]:
    """The first rows, with a header mended if it has blanks in its names or is a comment."""
    rows = list(rows_of(lines, separator))
    shape = data_shape(rows)
    first = next(
        (line for line, cells in rows if NUMBER in shape_of(cells) and len(cells) == len(shape)), 0
    )
    above = [(number, line) for number, line in lines if number < first][-2:]
    mended = dict(rows)
    for number, line in above:
        comment = is_comment(line)
        if comment and not all(is_comment(other) for _, other in above):
            continue
        line = line.lstrip("#/!% ") if comment else line
        cells = (
            blank_separated_header(line, len(shape))
            if separator == BLANKS
            else split(line, separator)
            if line
            else []
        )
        if cells and len(cells) == len(shape) and NUMBER not in shape_of(cells):
            mended[number] = cells
        elif separator == BLANKS and not comment:
            if number == above[-1][0] and any(
                find_unit(split_unit(word)[1]) for word in line.split()
            ):
                raise InputError(
                    f"{source}, line {number}: the header does not split into {len(shape)} names. "
                    "Separate them by tabs, or put each in quotes."
                )
            mended[number] = [line.strip()]
    return sorted(mended.items())


class _TextGrid(Grid):
    def __init__(
        self, raw: bytes, lines: list[tuple[int, str]], source: object, decimal: str | None
    ) -> None:
        self.raw, self.separator = raw, find_separator(lines[-300:], source, decimal)
        self.head = _head_rows(lines, self.separator, source)
        super().__init__(source, self.head, self._rows, decimal)

    @cached_property
    def _text(self) -> str:
        return _as_text(self.raw, self.source)

    def _rows(self) -> Iterator[Row]:
        rows = rows_of(numbered_lines(self._text, self.source), self.separator)
        if self.separator != BLANKS or not self.layout.header:
            return rows
        header = self.layout.header
        words = " ".join(header).split()
        return ((line, header if cells == words else cells) for line, cells in rows)

    def numbers(self, at: int, label: str) -> tuple[Floats, bool]:
        clean = self._read_clean(at) if len(self.raw) > _WORTH_POLARS and _polars_is_safe else None
        return super().numbers(at, label) if clean is None else (clean, False)

    def _read_clean(self, at: int) -> Floats | None:
        """The column through polars, or None at the least irregularity."""
        import polars as pl

        raw, layout, start, stop = self.raw, self.layout, 0, len(self.raw)
        for _ in range(layout.first_line - 1):
            start = raw.find(b"\n", start) + 1
        while stop and raw[stop - 1] in b"\r\n":
            stop -= 1
        separator = self.separator or "\x1f"
        first_line = raw[start : raw.find(b"\n", start)]
        fields = first_line.count(separator.encode()) + 1
        sample = [cells[at] for cells in self.sample if at < len(cells)]
        commas = self.decimal == "," or self.decimal_commas
        unsure = (
            raw.find(b".", start) >= 0 or fits(sample, ".") if commas else not fits(sample, ".")
        )
        if (
            wide_encoding(raw[:2000])
            or unsure
            or stop - start < 2 * len(first_line)
            or fields < len(layout.shape)
            or at >= len(layout.shape)
        ):
            return None
        last = len(layout.shape) - 1
        numeric = {at, layout.lead} if layout.shape[layout.lead] == NUMBER else {at}
        if (self.separator == BLANKS and fields != len(layout.shape)) or raw.find(b"#", start) >= 0:
            return None
        try:
            frame = pl.read_csv(
                raw if stop + 2 >= len(raw) else raw[:stop],
                has_header=False,
                skip_lines=layout.first_line - 1,
                separator=separator,
                decimal_comma=commas,
                encoding="utf8-lossy" if start and not raw[:start].isascii() else "utf8",
                schema={str(k): pl.Float64 if k in numeric else pl.String for k in range(fields)},
                columns=sorted(numeric | {last}),
            )
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
            return None
        # With the last field present in every row, the right total means that no row has too many.
        codes = np.frombuffer(raw, np.uint8)[start:stop]
        marks = sum(
            np.count_nonzero(codes[k : k + (1 << 18)] == ord(separator))
            for k in range(0, len(codes), 1 << 18)
        )
        if marks != frame.height * (fields - 1) or any(frame.null_count().row(0)):
            return None
        values = frame[str(at)].to_numpy(writable=True)
        return values if np.isfinite(values).all() else None


def text_columns(start: bytes, file: BinaryIO, source: object, decimal: str | None) -> list[Column]:
    """`start` is what has been read from `file` already."""
    start += file.read(_HEAD_BYTES - len(start))
    whole = len(start) < _HEAD_BYTES
    encoding = wide_encoding(start)
    head = (
        start
        if whole
        else start.decode(encoding, "ignore").encode()
        if encoding
        else start[: max(start.rfind(b"\n"), start.rfind(b"\r"))] or start
    )
    lines = list(itertools.islice(numbered_lines(_as_text(head, source), source), _HEAD_LINES + 1))
    lines = joined_headers(lines if whole else lines[:-1] or lines)
    if not lines:
        raise InputError(f"{source} is empty. Check that it is the right file.")
    if file.seekable():
        size = file.seek(0, io.SEEK_END)
        file.seek(0)
        raw = file.read(size) if size <= MAX_BYTES else None
    else:
        raw = start + file.read(MAX_BYTES)
    if raw is None or len(raw) > MAX_BYTES:
        raise InputError(f"{source} is above the limit of 4 GB for text. Save it as npy.")
    return _TextGrid(raw, lines, source, decimal).columns()
