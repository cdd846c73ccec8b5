"""A table of text cells, from a text file or a sheet, as columns."""

import contextlib
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from .._doubts import Kind, Remark, voice
from .._support.errors import InputError
from .._support.lazy import cached_property
from .cells import DATE, EMPTY, GAP, NUMBER, TEXT, UNCALCULATED, kind_of
from .column import Column, Loaded
from .layout import (
    Layout,
    Row,
    cell_at,
    factor_hint,
    find_layout,
    group_units,
    is_summary,
    shape_of,
    unit_hint,
)
from .notation import Batch, Numbers, fits
from .stacked import Excerpt, stacking_doubt, starts_again, time_column
from .unit_cells import UnitCells, check_units
from .unit_doubts import states_factor
from .units import find_unit, split_unit

# Rows whose cells are joined into one string, which takes far less memory. More of them at a time
# would keep the garbage collector busy.
_BATCH = 128


def _has_unit(cell: str) -> bool:
    quantity = re.fullmatch(r"[-+−]?[\d.,]+(?:[eE][-+]?\d+)? ?(\D.{0,11})", cell)
    return bool(quantity and find_unit(quantity[1]))


def _wording(cells: list[str]) -> str:
    """Of a row, however it was split, and without the number of a page."""
    return re.sub(r"(?i)page\W*\d+", "", "".join("".join(cells).split()))


class Grid:
    """A table whose rows can be gone through again for each column."""

    ragged = False  # whether a column may end before the others
    keeps_gaps = False

    def __init__(
        self,
        source: object,
        head: list[Row],
        rows: Callable[[], Iterable[Row]],
        decimal: str | None,
        word: str = "line",
        layout: Layout | None = None,
    ) -> None:
        self.source, self.rows, self.decimal, self.word = source, rows, decimal, word
        self.layout = layout = layout or find_layout(head, source)
        self.above = [row for row in head if row[0] < layout.first_line]
        self._heading = {_wording(cells) for _, cells in self.above}
        self.sample = [
            cells for line, cells in head if line >= layout.first_line and layout.is_data(cells)
        ]
        self.width = max(len(layout.shape), len(layout.header))
        self.notes: set[Remark] = set()
        self._expected: list[int] = []
        self._gathered: dict[int, list[str]] = {}
        self.data_lines = array("q")

    def preamble(self) -> list[str]:
        """The lines above the data, but for names and units."""
        own = (self.layout.header, self.layout.units)
        return [" ".join(cells) for _, cells in self.above if cells not in own]

    def whole_rows(self, rows: Iterable[list[str]]) -> list[list[str]]:
        return [cells for cells in rows if len(self.layout.shape) <= len(cells) <= self.width]

    def excerpts(self) -> Iterator[Excerpt]:
        """Enough rows to tell whether they are one history."""
        yield Excerpt(self.layout.header, self.whole_rows(cells for _, cells in self.data()))

    @cached_property
    def _remarks(self) -> list[str]:
        return self.preamble()[-100:]

    @cached_property
    def _stated_factor(self) -> str:
        return next(filter(states_factor, self._remarks), "")

    def columns(self) -> list[Column]:
        # Few lines can give a unit, and each is tried for every column.
        remarks = [line for line in self._remarks if unit_hint([line], "")]
        over_names = [] if self.layout.units else group_units(self.above, self.layout.header)
        return [self._column(at, cell_at(over_names, at), remarks) for at in range(self.width)]

    def _column(self, at: int, group_unit: str, remarks: list[str]) -> Column:
        header, unit = cell_at(self.layout.header, at), cell_at(self.layout.units, at)
        first = [cell_at(cells, at) for cells in self.sample[:200]]
        if not any(kind_of(cell) in (NUMBER, DATE) for cell in first):
            first = [cell_at(cells, at) for cells in self.sample]
        kinds = Counter(map(kind_of, first))
        numbers = kinds[NUMBER] + first.count(UNCALCULATED)
        if unit == header:  # one cell, merged over both rows
            unit = ""
        unit_cells = UnitCells(self.layout.header, self.sample[0] if self.sample else [])
        beside, hint = None, unit_hint(remarks, header)
        if not unit and not split_unit(header)[1]:
            beside = unit_cells.column_for(at)
            unit = group_unit if beside is None else cell_at(self.sample[0], beside)
            hint = hint or unit_cells.unknown_for(at)

        def load() -> Loaded:
            for batch in () if beside is None else self.batches(beside):
                check_units(batch, unit, f"{self.source}, {self.word}")
            self._check_start(header)
            return self.numbers(at, str(column))

        column = Column(
            at + 1,
            header,
            unit,
            numbers > 0 and numbers >= kinds[DATE],
            load,
            lambda: self.texts(at),
            unit_hint=hint,
            factor_hint=factor_hint(self.above, at, self.width) or self._stated_factor,
            aliases=[cells[at] for _, cells in self.above[-20:] if len(cells) == self.width],
            remarks=self._remarks,
            first_cells=first,
            doubt=lambda: stacking_doubt(self.layout, self.excerpts(), self.source),
            lacks_numbers=not numbers and (kinds.keys() <= {EMPTY, GAP} or _has_unit(first[0])),
            dated=kinds[DATE] > numbers,
            keep_gaps=self.keep_gaps,
            together=self.together,
        )
        return column

    @cached_property
    def decimal_commas(self) -> bool:
        """Whether any of the first numbers can only be read with a decimal comma."""
        numbers = [
            cell
            for cells in self.sample[:200]
            for cell in cells
            if "," in cell and fits([cell], ",")
        ]
        return bool(numbers) and not fits(numbers, ".")

    @cached_property
    def dots_in_doubt(self) -> bool:
        """Whether 1.234 may be a grouped thousand."""
        return self.decimal_commas

    @contextlib.contextmanager
    def together(self, numbers: Sequence[int]) -> Iterator[None]:
        self._expected = [number - 1 for number in numbers]
        try:
            yield
        finally:
            self._expected, self._gathered = [], {}

    def _gather(self, wanted: set[int]) -> None:
        gathered: dict[int, list[str]] = {at: [] for at in wanted}
        rows, lines = self.data(), array("q")
        while batch := list(islice(rows, _BATCH)):
            lines.extend([line for line, _ in batch])
            for at, parts in gathered.items():
                parts.append("\n".join([row[at] if at < len(row) else "" for _, row in batch]))
        self._gathered, self.data_lines = self._gathered | gathered, lines

    def cells(self, at: int) -> Batch:
        """The whole of a column."""
        if at not in self._gathered:
            self._gather({at, *self._expected} - self._gathered.keys())
        found = "\n".join(self._gathered.pop(at)).split("\n")
        while self.ragged and len(found) > 1 and not found[-1]:
            found.pop()
        return Batch(found, self.data_lines)

    def batches(self, at: int) -> Iterator[Batch]:
        yield self.cells(at)

    def texts(self, at: int) -> list[str]:
        return self.cells(at).cells

    def reading(self, label: str) -> Numbers:
        return Numbers(
            lambda line: f"{self.source}, {self.word} {line}, {label}",
            self.decimal,
            self.dots_in_doubt,
        )

    def numbers(self, at: int, label: str) -> Loaded:
        reading = self.reading(label)
        return (reading.with_gaps if self.keeps_gaps else reading.whole)(self.cells(at))

    def keep_gaps(self) -> None:
        self.keeps_gaps = True

    def note(self, kind: Kind, text: str) -> None:
        """Warn once, though each column that is read finds the same."""
        if (remark := Remark(kind, text)) not in self.notes:
            self.notes.add(remark)
            voice([remark])

    def data(self) -> Iterator[Row]:
        layout, lead = self.layout, self.layout.lead
        last: Row = (layout.first_line - 1, [])
        between: list[Row] = []  # rows of text since the last row of data
        # Under a column of labels, "Mean" heads no sample, unless the table starts that way.
        labelled = layout.shape[0] == TEXT and not any(map(is_summary, self.sample[:1]))
        for row in self.rows():
            line, cells = row
            if line < layout.first_line:
                continue
            plain = (
                lead < len(cells) and cells[lead][-1:].isdigit() and cells[lead][0] in "-0123456789"
            )
            if not (plain or layout.is_data(cells)) or (labelled and is_summary(cells)):
                between.append(row)
                continue
            if between:
                if not self._goes_on(last, between, row):
                    return
                between = []
            if len(cells) > self.width and self._spills_over(cells[self.width :]):
                raise InputError(
                    f"{self.source}, {self.word} {line} has {len(cells)} fields, but the table "
                    f"has {self.width}. Check its separators and decimal marks."
                )
            last = row
            yield row
        self._check_end(last, between)

    def _spills_over(self, beyond: list[str]) -> bool:
        """Whether the cells on the right of the table show that a row was split wrongly."""
        return NUMBER in shape_of(beyond)

    def _goes_on(self, last: Row, between: list[Row], following: Row) -> bool:
        """Whether the numbers after some rows of text belong to the same table."""
        texts = [cells for _, cells in between]
        first, text = between[0]
        is_new_page = all(_wording(cells) in self._heading for cells in texts) and len(texts) > 1
        if self.layout.header not in texts and not is_new_page:
            if first == last[0] + 1 or len(texts[-1]) < 2 or NUMBER in shape_of(texts[-1]):
                raise InputError(
                    f"{self.source}, {self.word} {first} has text inside the data: "
                    f"{' '.join(text)!r:.60}. Correct it, or remove the row."
                )
            self.note(
                "left-out",
                f"{self.source} has another table from {self.word} {first} on, with other "
                "columns. It was not read.",
            )
            return False
        if self.layout.units and _wording(self.layout.units) not in map(_wording, texts):
            raise InputError(
                f"{self.source}, {self.word} {first} starts a block in other units. "
                "Split the file there."
            )
        if starts_again(self.layout, last[1], following[1]):
            # A rig that heads each block with a line of its own may also time each from zero.
            if all(cells in (self.layout.header, self.layout.units) for cells in texts):
                raise InputError(
                    f"{self.source} holds two tables: a second one begins in {self.word} {first}, "
                    "and its time starts again. Split the file there."
                )
            self.note(
                "not-a-history",
                f"{self.source} has blocks whose time starts again. They were joined; if they "
                "are separate tests, split the file.",
            )
        return True

    def _check_start(self, header: str) -> None:
        """Where the data start is a guess, if numbers stand above them."""
        bare = [
            line
            for line, cells in self.above
            if cells != self.layout.header
            and len(cells) > 1
            and set(shape_of(cells)) <= {NUMBER, DATE}
            and shape_of(cells).count(NUMBER) >= min(self.layout.shape.count(NUMBER), 2)
        ]
        if len(bare) > 1:
            self.note(
                "left-out",
                f"{self.source} has {len(bare):,} rows of numbers above its table, from "
                f"{self.word} {bare[0]} on. They were not read. If they are loads, join them to "
                "it.",
            )
        if kind_of(header) == NUMBER and not header.isdigit() and len(self.layout.shape) == 2:
            self.note(
                "left-out",
                f"{header!r:.40} in {self.source} was taken for the name of its column. If it is a "
                "sample, correct its row, or add a header.",
            )

    def _check_end(self, last: Row, between: list[Row]) -> None:
        line, cells = last
        if not self.layout.header and NUMBER in self.layout.shape[len(cells) :]:
            self.note(
                "not-a-history",
                f"{self.source}, {self.word} {line} ends the data with fewer fields than the "
                "others. If this is one signal wrapped over lines, put each sample on a line of "
                "its own; if the file is cut short, remove that line.",
            )
        is_timed = time_column(self.layout) == 0 and self.layout.shape[0] != EMPTY
        if cells[:1] == [""] and is_timed and not self.ragged:
            self.note(
                "not-a-history",
                f"{self.source}, {self.word} {line} ends the data, but has no time. It was read as "
                "a sample; if it is a sum or a maximum, remove it.",
            )
        if not between or any(text == self.layout.header for _, text in between):
            return
        if len(between) > line - self.layout.first_line + 1:
            raise InputError(
                f"{self.source} has more text after {self.word} {line} than data before it. "
                "Check its separators, or remove the text."
            )
        self.note(
            "left-out",
            f"{self.source} ends in text, from {self.word} {between[0][0]} on: "
            f"{' '.join(between[0][1])!r:.60}. It was not read.",
        )
