"""A rainflow matrix: levels down its first column and along its first row, and counts between."""

import contextlib
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._support.arrays import Floats
from .._support.errors import InputError
from .cells import is_gap
from .classes import LoadClasses, classes_in, is_level
from .column import Column, Loaded
from .layout import SUMMARY
from .notation import Batch, Numbers
from .unit_doubts import refuse_multiples
from .units import find_unit

_AXES = {
    "range": "range|schwingbreite|spannweite",
    "amplitude": "amplitude?",
    "mean": "mean|mittel",
    "from": r"\b(?:from|von|start)",
    "to": r"\b(?:to|nach|ziel|target)(?![a-z]{2})",
}
_AXIS = re.compile("|".join(f"(?P<_{axis}>{words})" for axis, words in _AXES.items()))
_COUNT = re.compile(r"\d*(?:[.,][05]0*)?|\d(?:\.\d+)?[eE]\+?\d+")
_MARGIN = re.compile(rf"{SUMMARY}|all", re.IGNORECASE)
_OTHER_MEANING = re.compile(r"half|semi|halb|doub|doppel|/ ?2\b|[ck]umul|exceed|reversal")
_PARTNERS = {"range": "mean", "amplitude": "mean", "from": "to", "to": "from"}
_BY_SIZE = {
    "range": ["range", "mean"],
    "amplitude": ["amplitude", "mean"],
    "from-to": ["from", "to"],
}


class Matrix(NamedTuple):
    """Its cells that have counts, as the rows of a table."""

    levels: dict[str, LoadClasses]  # by the name of each axis
    counts: Floats
    corner: Column  # whose header has the unit of all levels


def _axes_in(corner: str) -> list[str]:
    return [str(found.lastgroup)[1:] for found in _AXIS.finditer(corner.lower())]


def _in_order(cells: list[str]) -> bool:
    if len(cells) < 2 or not all(map(is_level, cells)):
        return False
    with contextlib.suppress(InputError):
        steps = np.diff(classes_in(cells, "", None).middles)
        return bool((steps > 0).all() or (steps < 0).all())
    return False


def _top_row(columns: list[Column]) -> tuple[list[str], int]:
    """With the index of the data below it. A row of numbers may have been taken for data."""
    if any(column.header for column in columns):
        return [column.header for column in columns], 0
    return [next(iter(column.first_cells), "") for column in columns], 1


def is_matrix(columns: list[Column]) -> bool:
    (corner, *across), start = _top_row(columns)
    axes = _axes_in(corner)
    if len(axes) == 2 and len(across) > 1 and re.search(r"[/\\|]|\bvs\b", corner):
        return True
    across = [cell for cell in across if not _MARGIN.fullmatch(cell)]
    if (corner and not axes) or not _in_order(across):
        return False
    down = list(columns[0].first_cells)[start:]
    inner = [cell for column in columns[1:] for cell in column.first_cells[1:]]
    if axes:
        return _in_order(down) and not any(cell.startswith(("-", "−")) for cell in inner)
    is_index = down[:3] == ["0", "1", "2"][: len(down)]
    return _in_order(down) and not is_index and all(map(_COUNT.fullmatch, inner))


def _axes(
    corner: str, down: LoadClasses, across: LoadClasses, size: str | None, source: str
) -> list[str]:
    """Of the rows, and of the columns."""
    if found := _OTHER_MEANING.search(corner.lower()):
        raise InputError(
            f"{found[0]!r} in the corner of {source} is not understood. Give plain counts of whole "
            'cycles, under a corner such as "range/mean" or "amplitude/mean".'
        )
    refuse_multiples(re.sub(r"[(\[] ?% ?[)\]]", "", corner), source)
    axes = _axes_in(corner)
    if axes == ["mean"] and size in ("range", "amplitude"):
        axes.append(size)
    elif len(axes) == 1 and axes[0] in _PARTNERS:
        axes.append(_PARTNERS[axes[0]])
    elif not axes and size in _BY_SIZE:
        axes = _BY_SIZE[size]
    elif not axes and down.lows.min() < 0 and set(down.lows) == set(across.lows):
        axes = _BY_SIZE["from-to"]  # no range is negative
    if sorted(axes) not in map(sorted, _BY_SIZE.values()):
        raise InputError(
            f"{source} is a rainflow matrix, but does not say what its rows and columns are. Write "
            'that in its corner, rows first: "range/mean", "mean/amplitude" or "from/to". Or say '
            "what its rows are with --size range, amplitude or from-to (size= in Python)."
        )
    if size and size.removesuffix("-to") not in axes:
        raise InputError(f"The corner of {source} says {corner!r:.40}. Leave out the size.")
    return axes


def matrix_in(columns: list[Column], source: str, size: str | None, decimal: str | None) -> Matrix:
    (corner, *across), start = _top_row(columns)
    kept = [at for at, cell in enumerate(across) if not _MARGIN.fullmatch(cell)]
    with columns[0].together([column.number for column in columns]):
        labels, *inner = (column.texts[start:] for column in columns)
    if not (kept and any(labels)):
        raise InputError(f"{source} is a rainflow matrix with no counts. Export it again.")
    down = classes_in(labels, f"{source}, the level of row", decimal)
    over = classes_in([across[at] for at in kept], f"{source}, the level of column", decimal)
    cells = ["0" if is_gap(cell) or cell == "-" else cell for at in kept for cell in inner[at]]

    def place(at: int) -> str:
        return f"{source}, the count at {labels[at % len(labels)]} and {across[at // len(labels)]},"

    counts = Numbers(place, decimal, dots_in_doubt=True).whole(Batch(cells, range(len(cells))))
    if counts.unit or counts.values.min() < 0:
        raise InputError(f"{source} has counts that are negative or in percent. Give its cycles.")
    in_column, in_row = np.divmod(filled := np.flatnonzero(counts.values), len(labels))
    levels = [
        LoadClasses(*(ends[at] for ends in own)) for own, at in ((down, in_row), (over, in_column))
    ]
    units = {find_unit(word) for word in re.findall(r"[(\[](.*?)[)\]]", corner)} - {None}
    if len(units) > 1:
        raise InputError(f"The two axes of {source} have different units. Give both in one.")
    unit_column = replace(columns[0], header=corner, load=lambda: Loaded(np.ones(1)))
    axes = _axes(corner, down, over, size, source)
    return Matrix(dict(zip(axes, levels, strict=True)), counts.values[filled], unit_column)
