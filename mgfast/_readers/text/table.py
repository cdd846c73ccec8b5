"""The columns of a text file."""

import contextlib
import io
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import BinaryIO

from ..._support.errors import InputError
from ..._support.files import explained, wide_encoding
from ..._support.lazy import cached_property
from ..cells import DATE
from ..column import Column, Loaded
from ..grid import Grid
from ..layout import Row, cell_at, is_one_row
from ..notation import Batch, fits
from ..pieces import Piece, Spool
from ..stacked import Excerpt, stretches
from .clean import Clean, NotCleanError, WantedColumns, clean_parts, read_clean
from .dialects import Dialect, find_dialect, without_special_blocks
from .encoding import code_page, text_blocks
from .ending import TAIL_BYTES, unfinished_number
from .header import head_rows
from .lines import (
    BLANKS,
    MAX_LINE,
    Line,
    find_separator,
    is_comment,
    numbered_lines,
    rows_of,
    split,
)

MAX_BYTES = 4 << 30
MAX_ROW_BYTES = 1 << 28  # of a file that is one row
_HEAD_BYTES, _HEAD_LINES = 1 << 18, 1000
_BATCH = 1 << 15  # cells
_STRETCH = 32  # lines
_WORTH_POLARS = 1 << 20  # bytes; below this, importing it takes longer than reading
_STARTS_WITH_NUMBERS = re.compile(r'(?:\s*"?[-+−]?[\d.][\d.eEdD+-]*"?\s*?[,;|\s]){2}')


@dataclass
class _TextFile:
    reopen: Callable[[], BinaryIO]
    size: int
    page: str | None
    source: object
    spool: Spool | None  # for columns that are too long for memory
    done: float = 0.0  # the fraction that `blocks` has read

    @contextlib.contextmanager
    def opened(self) -> Iterator[BinaryIO]:
        with explained("read", str(self.source)), self.reopen() as file:
            yield file

    def blocks(self) -> Iterator[str]:
        with self.opened() as file:
            for block in text_blocks(file, self.page, self.source):
                self.done = min(file.tell() / self.size, 1.0)
                yield block

    def lines(self) -> Iterator[Line]:
        return numbered_lines(self.blocks(), self.source)

    def tail(self) -> bytes:
        with self.opened() as file:
            file.seek(max(self.size - TAIL_BYTES, 0))
            return file.read(TAIL_BYTES)

    def some_lines(self, start: int, line_length: int) -> Iterator[Line]:
        """Stretches from about the character `start` to the end, at little cost. Not numbered."""
        with self.opened() as file:
            encoding = wide_encoding(head := file.read(2000))
            is_wide = encoding is not None and b"\0" in head
            # The first bytes tell the byte order. Parts begin and end between characters.
            mark, width = (head[:4], 2) if is_wide else (b"", 1)
            for part in stretches(start * width, self.size, _STRETCH * line_length * width):
                file.seek(part.start // 4 * 4)
                raw = mark + file.read(part.stop - file.tell())
                lines = re.split(r"[\r\n]+", raw.decode(encoding or self.page or "utf-8", "ignore"))
                whole = lines[1:] if part.stop == self.size else lines[1:-1]
                yield from ((0, line) for line in whole if line.strip())


def _without_empty_end(cells: Iterable[Line]) -> Iterator[Line]:
    """Of a run of empty cells within the column only the first is given, which is a fault."""
    gap, has_values = None, False
    for cell in cells:
        if not cell[1]:
            gap = gap or cell
            continue
        if gap:
            yield gap
        gap, has_values = None, True
        yield cell
    if gap and not has_values:
        yield gap


class _TextGrid(Grid):
    """A plain table."""

    def __init__(
        self,
        file: _TextFile,
        lines: list[Line],
        decimal: str | None,
        dialect: Dialect | None = None,
    ) -> None:
        self.file, self.first_lines = file, lines
        if dialect:
            self.separator = dialect.separator
            head = list(without_special_blocks(rows_of(lines, self.separator)))
        else:
            self.separator = find_separator(lines, file.source, decimal)
            head = head_rows(lines, self.separator, file.source)
        layout = dialect.layout if dialect else None
        super().__init__(file.source, head, self._rows, decimal, layout=layout)
        self._clean: Clean | None = None  # the expected columns, once the fast path was tried

    def preamble(self) -> list[str]:
        taken = {line for line, _ in self.above}
        return super().preamble() + [
            line
            for number, line in self.first_lines
            if number < self.layout.first_line and number not in taken and is_comment(line)
        ]

    def _rows(self) -> Iterable[Row]:
        rows = rows_of(self.file.lines(), self.separator)
        if self.separator != BLANKS or not self.layout.header:
            return rows
        header = self.layout.header
        words = " ".join(header).split()
        return ((line, header if cells == words else cells) for line, cells in rows)

    def excerpts(self) -> Iterator[Excerpt]:
        """Reading the whole time column would double the cost of reading a signal."""
        yield Excerpt(self.layout.header, first := self.whole_rows(self.sample))
        if len(self.first_lines) < _HEAD_LINES - 1 and self.file.size < _HEAD_BYTES:
            return
        lengths = [len(line) + 1 for _, line in self.first_lines]
        lines = self.file.some_lines(sum(lengths), max(lengths[-_STRETCH:]))
        rows = (cells for _, cells in rows_of(lines, self.separator))
        later = self.whole_rows(filter(self.layout.is_data, rows))
        # The first stretch may overlap the head, so only one row of that is put before it.
        yield Excerpt(self.layout.header, first[:1] + later, unbroken=False)

    @cached_property
    def dots_in_doubt(self) -> bool:
        """Semicolons go with decimal commas, unless a number shows otherwise."""
        cells = [cell for row in self.sample[:200] for cell in row if fits([cell], ".")]
        return self.decimal_commas or (self.separator == ";" and fits(cells or ["0"], ","))

    @property
    def _commas(self) -> bool:
        return self.decimal == "," if self.decimal else self.decimal_commas

    def _mark_is_settled(self, at: int) -> bool:
        """Where the first rows leave the decimal mark open, the whole column must settle it."""
        sample = [cells[at] for cells in self.sample if at < len(cells)]
        dots, commas = fits(sample, "."), fits(sample, ",")
        is_open = self.dots_in_doubt and not self.decimal and dots and commas
        return dots != self._commas and not is_open

    def _request(self, wanted: Sequence[int]) -> WantedColumns:
        """For those of the columns that the fast path can vouch for."""
        if self.file.size <= _WORTH_POLARS:
            raise NotCleanError
        shape = self.layout.shape
        dates = [at for at in wanted if shape[at : at + 1] == DATE and self._expected]
        numbers = [at for at in wanted if at < len(shape) and self._mark_is_settled(at)]
        return WantedColumns(self.layout, self.separator or "\x1f", self._commas, numbers, dates)

    def _read_clean(self, wanted: Sequence[int]) -> Clean:
        with contextlib.suppress(NotCleanError), self.file.opened() as file:
            return read_clean(file, self.file.size, self._request(wanted))
        return Clean({}, {})

    def _clean_with(self, at: int) -> Clean:
        if at not in self._expected:
            return self._read_clean([at])
        if self._clean is None:
            self._clean = self._read_clean(self._expected)
        return self._clean

    @contextlib.contextmanager
    def together(self, numbers: Sequence[int]) -> Iterator[None]:
        with super().together(numbers):
            yield
        self._clean = None

    def texts(self, at: int) -> list[str]:
        clean = self._clean_with(at).texts.get(at) if at in self._expected else None
        return clean or super().texts(at)

    def batches(self, at: int) -> Iterator[Batch]:
        cells: Iterator[Line] = ((line, cell_at(row, at)) for line, row in self.data())
        cells = _without_empty_end(cells) if self.ragged else cells
        lines, texts = list[int](), list[str]()
        for line, text in cells:
            if len(texts) == _BATCH:
                yield Batch(texts, lines, self.file.done)
                lines, texts = [], []
            lines.append(line)
            texts.append(text)
        yield Batch(texts, lines)

    def _clean_pieces(self, at: int) -> Iterator[Piece]:
        with self.file.opened() as file:
            for part, done in clean_parts(file, self.file.size, self._request([at])):
                yield Piece(part.numbers[at], done)

    def _spooled(self, at: int, label: str, spool: Spool) -> Loaded:
        with contextlib.suppress(NotCleanError):
            return Loaded(spool.join(self._clean_pieces(at)))
        return self.reading(label).in_batches(lambda: self.batches(at), spool)

    @cached_property
    def _unfinished(self) -> str | None:
        return unfinished_number(self.file.tail(), self.separator)

    def numbers(self, at: int, label: str) -> Loaded:
        if self._unfinished:
            self.note(
                "cut-short",
                f"{self.source} ends in {self._unfinished!r:.40}, which lacks digits that the "
                "numbers above it have, so the file may be cut short. Copy it again or, if it is "
                "whole, add a line break at its end.",
            )
        if self.file.spool:
            return self._spooled(at, label, self.file.spool)
        clean = self._clean_with(at).numbers.get(at)
        return super().numbers(at, label) if clean is None else Loaded(clean)


class _LoggerGrid(_TextGrid):
    """A table whose layout its logger's own header gives."""

    def __init__(
        self, file: _TextFile, lines: list[Line], decimal: str | None, dialect: Dialect
    ) -> None:
        super().__init__(file, lines, decimal or dialect.decimal, dialect)
        self.dialect, self.ragged = dialect, dialect.ragged
        self.above, self.row_count = [], 0

    def _rows(self) -> Iterable[Row]:
        return self.dialect.data_rows(rows_of(self.file.lines(), self.separator))

    def data(self) -> Iterator[Row]:
        count = 0
        for row in super().data():
            count += 1
            yield row
        self.row_count = count

    def columns(self) -> list[Column]:
        columns = super().columns()
        for column in columns:
            column.overloads = self.dialect.overloads
        for column, step in zip(columns, self.dialect.steps, strict=False):
            column.step = step
        for at in self.dialect.times:
            columns[at].role = "time"
        for at in self.dialect.unused:
            columns[at].numeric = columns[at].dated = columns[at].lacks_numbers = False
        return columns

    def numbers(self, at: int, label: str) -> Loaded:
        loaded = super().numbers(at, label)
        # The fast path takes only whole rows. The plain one has counted them.
        rows = max(len(loaded.values), self.row_count)
        if rows + 1 < self.dialect.lines:
            self.note(
                "cut-short",
                f"{self.source} has {rows:,} rows of data, but its header counts "
                f"{self.dialect.lines:,}. Check that the record is whole.",
            )
        return loaded


def _whole_lines(start: bytes) -> bytes:
    """The head of a file, cut so that it decodes."""
    if len(start) < _HEAD_BYTES:
        return start
    if encoding := wide_encoding(start):
        start = start.decode(encoding, "ignore").encode()
    whole = start[: max(start.rfind(b"\n"), start.rfind(b"\r"), 0)]
    return whole if len(start) - len(whole) <= MAX_LINE else start  # for the error to name it


def _one_row(file: _TextFile, head: str, decimal: str | None) -> Grid | None:
    """The table of a file that is a single row of numbers."""
    head = head.strip()
    if "\n" in head or not _STARTS_WITH_NUMBERS.match(head) or file.size > MAX_ROW_BYTES:
        return None
    if "\n" in (line := "".join(file.blocks()).strip()):
        return None
    by_blanks = re.search(r"[^,\s] +[^,\s]", line) or "," not in line
    separator = next((mark for mark in ";\t|" if mark in line), BLANKS if by_blanks else ",")
    cells = split(line.replace('"', ""), separator)
    if not is_one_row([(1, cells[:100])]):
        return None

    def rows() -> Iterator[Row]:
        return ((place, [cell]) for place, cell in enumerate(cells, 1))

    head_cells = list(itertools.islice(rows(), _HEAD_LINES))
    return Grid(file.source, head_cells, rows, "." if separator == "," else decimal, "field")


def text_columns(
    start: bytes,
    file: BinaryIO,
    reopen: Callable[[], BinaryIO] | None,
    source: object,
    decimal: str | None,
    spool: Spool | None,
) -> list[Column]:
    """`start` has been read from `file` already. Without `reopen`, all of it stays in memory."""
    start += file.read(_HEAD_BYTES - len(start))
    head, whole = _whole_lines(start), len(start) < _HEAD_BYTES
    page = code_page(head)
    head_text = "".join(text_blocks(io.BytesIO(head), page, source))
    if reopen:
        text_file = _TextFile(reopen, file.seek(0, io.SEEK_END), page, source, spool)
    else:
        start += b"".join(itertools.islice(iter(lambda: file.read(1 << 24), b""), MAX_BYTES >> 24))
        text_file = _TextFile(lambda: io.BytesIO(start), len(start), page, source, spool)
    if text_file.size > MAX_BYTES:
        raise InputError(f"{source} is above the limit of 4 GB for text. Save it as npy.")
    if grid := _one_row(text_file, head_text, decimal):
        return grid.columns()
    lines = list(itertools.islice(numbered_lines([head_text], source), _HEAD_LINES))
    if not lines:
        raise InputError(f"{source} is empty. Check that it is the right file.")
    lines = lines if whole else lines[:-1] or lines
    if dialect := find_dialect(lines, source):
        return _LoggerGrid(text_file, lines, decimal, dialect).columns()
    return _TextGrid(text_file, lines, decimal).columns()
