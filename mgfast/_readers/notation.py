"""A column of cells as numbers: which decimal mark it has, and whether it is in percent."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from .._support.arrays import Floats
from .._support.errors import InputError
from .cells import NUMBER, UNCALCULATED, WRITTEN_WITH, is_gap, kind_of
from .column import GapError, Loaded
from .pieces import Piece, Spool

_FIRST_WITHOUT_PERCENT = re.compile(r"^(?![^%\n]*%$)", re.MULTILINE)
_FIRST_MISFIT = {
    mark: re.compile(rf"^(?!{form}$)", re.MULTILINE) for mark, form in WRITTEN_WITH.items()
}


def fits(cells: Sequence[str], mark: str) -> bool:
    """Whether all cells are numbers with this decimal mark."""
    return not _FIRST_MISFIT[mark].search("\n".join(cells))


class Batch(NamedTuple):
    """Some cells of a column."""

    cells: list[str]
    lines: Sequence[int]  # of each cell
    done: float = 1.0  # the fraction of the file that has been read with them


class _Notation(NamedTuple):
    mark: str
    percent: bool


def _joined(cells: Sequence[str]) -> str:
    return "\n".join(cells).replace("−", "-")


def _without_percent(text: str) -> str:
    return text.replace(" %", "").replace("%", "")


def _telling(batch: Batch) -> Iterator[tuple[str, tuple[int, str]]]:
    """The line and text of the first cell of each kind that bears on the notation."""
    text = _joined(batch.cells)
    first = {"cell": 0} | {
        mark: text.count("\n", 0, text.index(mark)) for mark in ".," if mark in text
    }
    searches = {"no percent": (_FIRST_WITHOUT_PERCENT, text)}
    for mark, misfit in _FIRST_MISFIT.items():
        searches[f"misfit {mark}"] = misfit, text
        if "%" in text:
            searches[f"misfit {mark} %"] = misfit, _without_percent(text)
    for kind, (pattern, within) in searches.items():
        if found := pattern.search(within):
            first[kind] = within.count("\n", 0, found.start())
    return ((kind, (batch.lines[at], batch.cells[at])) for kind, at in first.items())


class Numbers(NamedTuple):
    """How to read the cells of one column."""

    place: Callable[[int], str]  # words the place of the cell in a line
    decimal: str | None = None
    dots_in_doubt: bool = False  # whether 1.234 may be a grouped thousand

    def _misfit(self, batch: Batch, at: int) -> InputError:
        cell, place = batch.cells[at], self.place(batch.lines[at])
        if not cell:
            return GapError(f"{place} is empty. Fill the gap, or remove the row.")
        if cell == UNCALCULATED:
            return InputError(
                f"{place} is a formula with no stored value, as are "
                f"{batch.cells.count(UNCALCULATED):,} cells in all. Open the workbook in a "
                "spreadsheet, and save it again."
            )
        if kind_of(cell) == NUMBER:
            return InputError(
                f"{place} has {cell!r:.40}, written differently from the other numbers. "
                "Use one format, with one decimal mark."
            )
        return (GapError if is_gap(cell) else InputError)(
            f"{place} has {cell!r:.40}, which is not a number. Correct it, or remove the row."
        )

    def _notation(self, batch: Batch) -> _Notation:
        text = _joined(batch.cells)
        if percent := not _FIRST_WITHOUT_PERCENT.search(text):
            text = _without_percent(text)
        misfits = {mark: _FIRST_MISFIT[mark].search(text) for mark in self.decimal or ".,"}
        marks = [mark for mark, misfit in misfits.items() if misfit is None]
        if not marks:
            furthest = max(misfit.start() for misfit in misfits.values() if misfit)
            raise self._misfit(batch, text.count("\n", 0, furthest))
        if len(marks) == 2 and (doubt := re.search(r"[.,]" if self.dots_in_doubt else ",", text)):
            at = text.count("\n", 0, doubt.start())
            raise InputError(
                f"{self.place(batch.lines[at])} has {batch.cells[at]!r}, which is ambiguous: "
                f"nothing in the column shows whether {doubt[0]!r} marks decimals or thousands. "
                "State the decimal mark with --decimal (decimal= in Python)."
            )
        return _Notation(marks[0], percent)

    def _values(self, batch: Batch, notation: _Notation) -> Floats:
        other = "," if notation.mark == "." else "."
        dropped = f"{other}'’ \xa0\u202f%"
        plain = _joined(batch.cells).translate(str.maketrans(f"{notation.mark}dD", ".ee", dropped))
        try:
            values = np.array(plain.split("\n"), float)
        except ValueError:
            values = np.array(re.sub(r"(?<=\d)(?=[+-])", "e", plain).split("\n"), float)
        if not np.isfinite(values).all():
            at = int(np.argmin(np.isfinite(values)))
            raise InputError(
                f"{self.place(batch.lines[at])} has {batch.cells[at]!r:.40}, which is too large. "
                "Correct it."
            )
        return values

    def whole(self, batch: Batch) -> Loaded:
        notation = self._notation(batch)
        return Loaded(self._values(batch, notation), "%" if notation.percent else "")

    def with_gaps(self, batch: Batch) -> Loaded:
        """`whole`, with NaN for each cell that is empty or says that it has no value."""
        filled = [not is_gap(cell) for cell in batch.cells]
        values = np.full(len(filled), np.nan)
        if not any(filled):
            return self.whole(batch)
        loaded = self.whole(
            Batch(list(compress(batch.cells, filled)), list(compress(batch.lines, filled)))
        )
        values[filled] = loaded.values
        return loaded._replace(values=values)

    def in_batches(self, batches: Callable[[], Iterable[Batch]], spool: Spool) -> Loaded:
        """What `whole` gives for all the cells, of which it holds only a batch at a time.

        The last cell may yet change how the first is meant. The column is then read again.
        """
        telling: dict[str, tuple[int, str]] = {}
        used: set[_Notation | None] = set()  # None for a batch that could not be read

        def notation_so_far() -> _Notation:
            lines, cells = zip(*sorted(set(telling.values())), strict=True)
            return self._notation(Batch(list(cells), lines))

        def first_reading(batch: Batch) -> Piece:
            for kind, found in _telling(batch):
                telling.setdefault(kind, found)
            try:
                used.add(notation := notation_so_far())
                return Piece(self._values(batch, notation), batch.done)
            except InputError:
                used.add(None)
                return Piece(np.empty(0), batch.done)

        values = spool.join(map(first_reading, batches()))
        final = notation_so_far()
        if used != {final}:
            values = spool.join(Piece(self._values(one, final), one.done) for one in batches())
        return Loaded(values, "%" if final.percent else "")
