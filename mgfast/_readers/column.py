"""A column of a file, which is read only when it is asked for."""

import contextlib
import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, Integers
from .._support.errors import InputError
from .._support.lazy import cached_property
from .markers import markers_in
from .pieces import Extreme, extremes_of
from .unit_doubts import factor_in, may_hold_unit
from .units import Unit, find_unit, kind_by_name, means_microstrain, split_unit

MAX_COLUMNS = 10_000
_NO_UNIT = ("1", "none", "unitless", "dimensionless")


def simplified(name: str) -> str:
    return re.sub(r"[\s_-]+", " ", name).strip().casefold()


def lies_in_rows(rows: int, columns: int) -> bool:
    """Whether a block of numbers with no names has a signal in each row, not in each column."""
    return columns > rows and (columns >= 8 or rows == 1)


class GapError(InputError):
    """A sample is missing. A binary format may give its `samples`, with NaN in each gap."""

    def __init__(self, message: str, samples: Floats | None = None) -> None:
        super().__init__(message)
        self.samples = samples


class Loaded(NamedTuple):
    values: Floats
    unit: str = ""  # if the cells themselves carry one
    shown_as_percent: bool = False  # a workbook stores 0.008 where it shows 0.8 %


@dataclass(eq=False)
class Column:
    number: int  # from 1
    header: str
    unit_row: str
    numeric: bool
    load: Callable[[], Loaded]
    load_text: Callable[[], list[str]] | None = None
    role: str = ""  # its kind, where the format tells
    unit_hint: str = ""  # words elsewhere in the file that may give its unit
    factor_hint: str = ""  # likewise a factor on it
    aliases: Sequence[str] = ()  # the other words that stand above it
    remarks: Sequence[str] = ()  # the lines above its table
    first_cells: Sequence[str] = ()  # if it is stored as text
    doubt: Callable[[], str] = str  # why its rows may not be one history
    lacks_numbers: bool = False  # it starts with gaps, or with cells such as "1.5 kN"
    dated: bool = False  # it holds dates or times of day
    load_dates: Callable[[], Floats] | None = None  # as seconds, where they are not stored as text
    overloads: tuple[float, ...] = ()  # what its logger writes in place of a value out of range
    group: str = ""  # a time column serves its own group, and those within it
    step: float | None = None  # seconds between samples, if the file states it
    start: float = 0.0
    load_time: Callable[[], Floats] | None = None  # where the format ties a time to each sample
    keep_gaps: Callable[[], object] = object  # after this, a gap is NaN, and no error
    # Within this, the columns of those numbers are served by one reading of the file.
    together: Callable[[Sequence[int]], AbstractContextManager[object]] = contextlib.nullcontext

    @cached_property
    def loaded(self) -> Loaded:
        return self.load()

    @property
    def was_read(self) -> bool:
        return bool(vars(self).keys() & {"loaded", "texts"})

    @property
    def values(self) -> Floats:
        return self.loaded.values

    @cached_property
    def extremes(self) -> tuple[Extreme, Extreme]:
        return extremes_of(self.values)

    @cached_property
    def markers(self) -> dict[float, str]:
        """Kept, since a held extreme costs a pass over all values."""
        return markers_in(self.values, self.extremes, self.overloads)

    def only(self, rows: Integers, of: int) -> "Column":
        """Some of so many rows. A column of another length has other rows, and so gives none."""

        def picked(read: Callable[[], ArrayLike]) -> Floats:
            cells = np.asarray(read())
            return cells[rows if len(cells) == of else rows[:0]]

        def times() -> ArrayLike:
            return self.load_time() if self.load_time else self.start + step * np.arange(of)

        step = self.step or 0.0
        return replace(
            self,
            load=lambda: self.loaded._replace(values=picked(lambda: self.values)),
            load_text=lambda: picked(lambda: self.texts).tolist(),
            load_dates=self.load_dates and partial(picked, self.load_dates),
            load_time=partial(picked, times) if self.load_time or step else None,
        )

    @cached_property
    def texts(self) -> list[str]:
        return self.load_text() if self.load_text else [f"{value:.15g}" for value in self.values]

    @cached_property
    def _name_and_unit(self) -> tuple[str, str]:
        name, unit = split_unit(self.header)
        # Brackets that hold no unit, where the unit stands elsewhere, belong to the name: SG(2).
        is_subscript = unit.isdigit() or (self.unit_row and unit and not find_unit(unit))
        return (self.header, "") if is_subscript else (name, unit)

    @property
    def name(self) -> str:
        return self._name_and_unit[0]

    @property
    def own_name(self) -> str:
        """Without its group."""
        return self.name.removeprefix(self.group)

    @property
    def unit_text(self) -> str:
        written = self.unit_row.strip("()[] -–")
        if written.lower() in ("", *_NO_UNIT):
            written = self._name_and_unit[1]
        return "µε" if means_microstrain(self.name, written) else written

    @property
    def written_unit(self) -> str:
        """In the cells, or else in the header."""
        return self.loaded.unit or self.unit_text

    @property
    def unit(self) -> Unit | None:
        """The unit in the header or the cells, if there is one that is known."""
        unit = find_unit(self.written_unit)
        return unit if unit and unit.kind else None

    @property
    def unit_doubt(self) -> str:
        """For a column with no unit: the words in the file that may be meant as one."""
        return (
            self.header if may_hold_unit(self.header.removeprefix(self.group)) else self.unit_hint
        )

    @property
    def factor_doubt(self) -> str:
        """The words in the file that may be meant as a factor on its values."""
        return factor_in(self.own_name) or self.factor_hint

    @property
    def kind(self) -> str:
        """What the header says that it holds."""
        unit = find_unit(self.unit_text)
        return self.role or (unit and unit.kind) or kind_by_name(self.own_name)

    def __str__(self) -> str:
        label = f"{self.header} [{self.unit_row}]" if self.unit_row else self.header
        return f"column {self.number} {label!r:.80}" if label else f"column {self.number}"


def listing(columns: list[Column]) -> str:
    return "".join(f"\n  {column}" for column in columns[:40]) + "\n  …" * (len(columns) > 40)


def named(columns: list[Column], name: str) -> list[Column]:
    """The columns that best match a name: exactly, in any letter case, without unit or group."""
    wanted = simplified(name)
    exact = [column for column in columns if column.header == name]
    loose = [column for column in columns if simplified(column.header) == wanted]
    return (
        exact
        or loose
        or [column for column in columns if simplified(column.name) == wanted]
        or [c for c in columns if simplified(c.own_name) == wanted]
        or [column for column in columns if wanted in map(simplified, column.aliases)]
    )


def select(columns: list[Column], which: object, source: object) -> Column:
    """One column, by its name or its number from 1."""
    matches = named(columns, which) if isinstance(which, str) else []
    if len(matches) > 1:
        raise InputError(
            f"{source} has several columns named {which!r}. Choose one by number:{listing(matches)}"
        )
    if matches:
        return matches[0]
    if re.fullmatch(r"[0-9]{1,9}", str(which)) and 1 <= int(str(which)) <= len(columns):
        return columns[int(str(which)) - 1]
    raise InputError(
        f"{source} has no column {which!r}. Choose by name, or by number from 1:{listing(columns)}"
    )
