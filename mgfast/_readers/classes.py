"""Levels of load that are written as numbers, or as classes such as "20-40" and "(20, 40]"."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._support.arrays import Floats
from .cells import NUMBER, kind_of
from .column import Column
from .notation import Batch, Numbers

_END = r"([-+−]?\d+(?:[.,]\d+)??(?:[eE][-+]?\d+)?)"
_CLASS = re.compile(rf"[(\[]?{_END} *(?:[-–~…;]|, |\.\.+|to|bis) *{_END}[)\]]?")


class LoadClasses(NamedTuple):
    """A plain number is a class of no width."""

    lows: Floats
    highs: Floats

    @property
    def middles(self) -> Floats:
        return (self.lows + self.highs) / 2


def is_class(cell: str) -> bool:
    return kind_of(cell) != NUMBER and bool(_CLASS.fullmatch(cell))


def is_level(cell: str) -> bool:
    return kind_of(cell) == NUMBER or is_class(cell)


def has_levels(column: Column) -> bool:
    """One class that is left open, as ">400" is, must not hide the others."""
    cells = column.first_cells
    return column.numeric or 2 * sum(map(is_level, cells)) > len(cells)


def classes_in(cells: Sequence[str], place: str, decimal: str | None) -> LoadClasses:
    """`place` names the cells, and ends in the word for one of them."""
    ends = [end for cell in cells for end in _ends(cell)]
    numbers = Numbers(lambda at: f"{place} {at // 2 + 1}", decimal, dots_in_doubt=True)
    values = numbers.whole(Batch(ends, range(len(ends)))).values
    return LoadClasses(*np.sort(values.reshape(-1, 2)).T)


def _ends(cell: str) -> tuple[str, ...]:
    found = None if kind_of(cell) == NUMBER else _CLASS.fullmatch(cell)
    return found.groups() if found else (cell, cell)
