"""The cycles that a table or a matrix lists. Any two numbers of a cycle settle its tips."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from .._doubts import warn
from .._support.arrays import Floats
from .._support.errors import InputError, choice
from .classes import LoadClasses, classes_in, has_levels
from .column import Column, Loaded, listing
from .conversion import Signal, converted
from .counts import COUNTS, cycles_of
from .matrix import is_matrix, matrix_in
from .spectrum_roles import SIZED, SIZES, Answers, roles_in

# As multiples of a cycle's mean and its range.
_TERMS = {
    "range": (0, 1),
    "amplitude": (0, 0.5),
    "mean": (1, 0),
    "maximum": (1, 0.5),
    "minimum": (1, -0.5),
}
_STATED_MEAN = re.compile(
    r"(?:\bR(?:.ratio)?|(?i:ratio|mean|mittel)[\w ()\[\]]{0,20}?)"
    r"\s*[=:]?\s*(?P<number>[-−]?\d[\d.,]*)"
)
_AGREEMENT = 0.02  # of the largest load, for numbers that were rounded


class Listed(NamedTuple):
    ranges: Signal
    means: Floats
    counts: Floats
    note: str  # which column gave what
    assumed: list[str]


def _doubt_stated_mean(level: Column, source: str) -> None:
    for text in (level.header, *level.remarks):
        if found := _STATED_MEAN.search(text[:300]):
            is_ratio = found[0][0] == "R" or "ratio" in found[0].lower()
            if not re.fullmatch(r"[-−]1[.,0]*" if is_ratio else r"[0.,]+", found["number"]):
                warn(
                    "left-out",
                    f"{found[0]!r:.60} in {source} is not applied, so the cycles are fully "
                    "reversed and the life may be too long. Give the mean or R in a column of its "
                    "own.",
                )


def _level_of(classes: LoadClasses, role: str) -> Floats:
    return classes.highs if role in SIZED else classes.middles


def _of_classes(levels: dict[str, LoadClasses]) -> Iterator[str]:
    for role, classes in levels.items():
        if (classes.lows < classes.highs).any():
            place = "upper end" if role in SIZED else "middle"
            yield f"each class of {role} counts at its {place}"


def _loads(used: dict[str, Column], answers: Answers, source: str) -> dict[str, Signal]:
    """In the package's units."""
    stated = next((column.written_unit for column in used.values() if column.unit), None)
    loads = {}
    for role, column in used.items():
        unit = answers.unit
        if stated and not (unit or column.written_unit):
            unit = stated
            warn(
                "unit",
                f"{column} of {source} states no unit, so it is taken to be in {stated}, as the "
                "others are. Write it in the header.",
            )
        loads[role] = converted(column, source, unit, answers.area, None, answers.scale)
    if len({load.kind for load in loads.values()} - {""}) > 1:
        raise InputError(
            f"The columns of {source} hold different quantities. Choose the size of the cycles "
            f"with --column (column= in Python), or give all in one:{listing([*used.values()])}"
        )
    return loads


def _means_and_ranges(levels: dict[str, Floats], source: str) -> tuple[Floats, Floats]:
    """Each level is linear in the mean and the range, so two give both. Others must agree."""
    rows = len(next(iter(levels.values())))
    equations: list[tuple[Floats | float, Floats | float, Floats]] = [
        (*_TERMS[role], levels[role]) for role in _TERMS if role in levels
    ]
    if (ratios := levels.get("ratio")) is not None:
        equations.append((1 - ratios, -(1 + ratios) / 2, np.zeros(rows)))  # min = R · max
    if levels.keys() <= {"range", "amplitude"}:
        equations.append((1, 0, np.zeros(rows)))
    others = equations[2:] if levels.keys() >= {"range", "amplitude"} else equations[1:]
    if not others:
        raise InputError(
            f"{source} gives only the {next(iter(levels))} of its cycles. Add a column of their "
            "amplitude, range, minimum or ratio R."
        )
    (a, b, first), (c, d, second) = equations[0], others[0]
    with np.errstate(all="ignore"):
        means = (first * d - b * second) / (a * d - b * c)
        ranges = (a * second - first * c) / (a * d - b * c)
    if levels.keys() >= {"maximum", "minimum"} and len(levels) == 2:
        return means, np.abs(ranges)  # as from and to, they come in either order
    is_sound = np.isfinite(means) & (ranges >= 0)
    slack = _AGREEMENT * (np.abs(means) + ranges)[is_sound].max(initial=0)
    for of_mean, of_range, level in equations:
        with np.errstate(all="ignore"):
            is_sound &= np.abs(of_mean * means + of_range * ranges - level) <= slack
    if not is_sound.all():
        row = int(is_sound.argmin())
        found = ", ".join(f"{role} {values[row]:g}" for role, values in levels.items())
        raise InputError(
            f"Row {row + 1} of the table in {source} is no cycle: it has {found}. Correct it. A "
            "size is never negative, R is the minimum over the maximum, and all numbers must agree."
        )
    return means, ranges


def _of_matrix(columns: list[Column], source: str, answers: Answers) -> Listed:
    if answers.chosen or answers.counts == "cumulative":
        raise InputError(
            f"{source} is a rainflow matrix, which is read whole. Choose no column, and give plain "
            "counts."
        )
    matrix = matrix_in(columns, source, answers.size, answers.decimal)
    one = converted(matrix.corner, source, answers.unit, answers.area, None, answers.scale)
    as_roles = {"from": "maximum", "to": "minimum"}
    levels = {
        as_roles.get(axis, axis): one.values * _level_of(classes, axis)
        for axis, classes in matrix.levels.items()
    }
    means, ranges = _means_and_ranges(levels, source)
    down, across = matrix.levels
    note = f"A matrix with {down!r} down and {across!r} across."
    assumed = ["each count of the matrix is a whole cycle", *_of_classes(matrix.levels)]
    return Listed(one._replace(values=ranges, label=source), means, matrix.counts, note, assumed)


def cycles_in(columns: list[Column], source: str, answers: Answers) -> Listed:
    for name, given, known in (("size", answers.size, SIZES), ("counts", answers.counts, COUNTS)):
        if given is not None:
            choice(name, given, known)
    if is_matrix(columns):
        return _of_matrix(columns, source, answers)
    used, counted = roles_in(columns, source, answers)
    classes = {
        role: classes_in(column.texts, f"{column} of {source}, row", answers.decimal)
        for role, column in used.items()
        if has_levels(column) and not column.numeric
    }
    for role, own in classes.items():
        used[role] = replace(used[role], load=partial(Loaded, _level_of(own, role)))
    ratio = used.pop("ratio", None)
    loads = _loads(used, answers, source)
    levels = {role: load.values for role, load in loads.items()}
    means, ranges = _means_and_ranges(levels | ({"ratio": ratio.values} if ratio else {}), source)
    counts, assumed = np.ones(len(ranges)), ["each row is one cycle"]
    if counted:
        each = [cycles_of(own, ranges, answers.counts, answers.decimal, source) for own in counted]
        counts = np.sum([own for own, _ in each], axis=0)
        assumed = [words for _, own in each for words in own]
    if not means.any():
        _doubt_stated_mean(next(iter(used.values())), source)
    parts = [*used.items(), ("ratio", ratio), *(("cycles", own) for own in counted)]
    taken = ", ".join(f"{role} from {column}" for role, column in parts if column)
    lead = max(loads.values(), key=lambda load: (bool(load.unit), bool(load.kind)))
    sizes = lead._replace(values=ranges, label=source)
    note = f"Read as counted cycles: {taken}."
    return Listed(sizes, means, counts, note, [*assumed, *_of_classes(classes)])
