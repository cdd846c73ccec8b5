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
from .clock import tells_time
from .column import Column, Loaded, listing
from .conversion import Signal, converted
from .counted import LOWER, MEAN, RATIO, UPPER, is_named_for_counts, plain_name
from .counts import COUNTS, counts_columns, cycles_of, is_index
from .matrix import is_matrix, matrix_in
from .signals import CLOCK_KINDS
from .units import CYCLE_SIZE

SIZES = ("amplitude", "range", "maximum", "from-to")
_AMPLITUDE = re.compile(
    r"ampl?|alternating|ausschlag|амплитуд|振幅|幅值|^(?:s|sigma|σ|eps|ε|stress|strain) ?a$"
)
_RANGE = re.compile(r"range|schwingbreite|spannweite|[eé]tendue|размах|范围|範囲|^(?:delta|[δ∆])")
_DOUBLED = re.compile(
    r"doub|doppel|peak.?(?:to.?)?(?:peak|valley)|\bp ?-?p\b|\bpk ?pk\b|^2|両振幅|全振幅"
)
_HALVED = re.compile(r"half|semi|halb|/ ?2$")
_NO_PART = re.compile(r"start|end|damage|schädigung")  # of a cycle, though they stand beside it
# As multiples of a cycle's mean and its range.
_TERMS = {
    "range": (0, 1),
    "amplitude": (0, 0.5),
    "mean": (1, 0),
    "maximum": (1, 0.5),
    "minimum": (1, -0.5),
}
_SIZED = ("range", "amplitude")
_STATED_MEAN = re.compile(
    r"(?:\bR(?:.ratio)?|(?i:ratio|mean|mittel)[\w ()\[\]]{0,20}?)"
    r"\s*[=:]?\s*(?P<number>[-−]?\d[\d.,]*)"
)
_AGREEMENT = 0.02  # of the largest load, for numbers that were rounded


class Answers(NamedTuple):
    """What the user says of a table."""

    chosen: Column | None = None
    size: str | None = None
    counts: str | None = None
    unit: str | None = None
    area: float | None = None
    decimal: str | None = None
    is_scaled: bool = False


class Listed(NamedTuple):
    ranges: Signal
    means: Floats
    counts: Floats
    note: str  # which column gave what
    assumed: list[str]


def _role(column: Column) -> str:
    """What it tells of a cycle. "size" is an amplitude or a range."""
    name = plain_name(column)
    if RATIO.search(name):
        return "ratio"
    if CYCLE_SIZE.search(_HALVED.sub("", name).strip()) or _DOUBLED.search(name):
        is_amplitude, is_range = bool(_AMPLITUDE.search(name)), bool(_RANGE.search(name))
        if _DOUBLED.search(name) or (is_range and not is_amplitude):
            return "amplitude" if _HALVED.search(name) else "range"
        return "amplitude" if is_amplitude and not is_range and not _HALVED.search(name) else "size"
    roles = {"mean": MEAN, "maximum": UPPER, "minimum": LOWER}
    return next((role for role, words in roles.items() if words.search(name)), "")


def _with_size(roles: dict[Column, str], answers: Answers, source: str) -> dict[Column, str]:
    """The role of the column whose name leaves it open."""
    named = set(roles.values())
    is_settled = named & {"range", "amplitude"} or len(named - {"", "size"}) > 1
    if is_settled:
        if answers.size and answers.size.replace("from-to", "maximum") not in named:
            raise InputError(
                f"The header of {source} says what its levels are. Leave out the size."
            )
        return roles
    if not (
        unnamed := [c for c in roles if roles[c] == "size"] or [c for c in roles if not roles[c]]
    ):
        return roles
    level = answers.chosen if answers.chosen in unnamed else unnamed[0]
    if answers.size not in _TERMS:
        raise InputError(
            f"{source} is a load spectrum, a table of counted cycles, but {level} may hold "
            "amplitudes or ranges. Say which in its header, or with --size amplitude or range"
            f"{' or maximum' * ('ratio' in named)} (size= in Python). If its rows are the samples "
            "of a history, give --column."
        )
    return roles | {level: answers.size}


def _without_class_edges(
    roles: dict[Column, str], answers: Answers, source: str
) -> dict[Column, str]:
    """A histogram may give each class by its two edges, which are not the tips of a cycle."""
    edges = [column for column, role in roles.items() if role in ("maximum", "minimum")]
    if len(edges) != 2 or set(roles.values()) & {*_SIZED} or not all(c.numeric for c in edges):
        return roles
    lower, upper = sorted(edges, key=lambda column: column.values.sum())
    lows, highs = np.sort(lower.values), np.sort(upper.values)
    join = len(lows) > 2 and (lows[1:] == highs[:-1]).all() and (lower.values < upper.values).all()
    if (
        not (join or re.search(r"\b(?:bin|class|klasse)", plain_name(upper)))
        or answers.size in SIZES[2:]
    ):
        return roles
    if answers.size is None:
        raise InputError(
            f"{lower} and {upper} of {source} look like the edges of classes. Say of what with "
            "--size amplitude or range or, if they are the tips of cycles, --size from-to (size= "
            "in Python)."
        )
    return {column: role for column, role in roles.items() if column is not lower} | {
        upper: answers.size
    }


def _refuse_durations(columns: list[Column], counted: list[Column], source: str) -> None:
    durations = [c for c in columns if re.search("duration|dauer|dur[ée]e|hours", plain_name(c))]
    if durations and all(plain_name(column).startswith("freq") for column in counted):
        raise InputError(
            f"{source} gives {durations[0]}, but no cycles. Multiply it by the frequency, and name "
            'that column "Cycles".'
        )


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


def _by_role(roles: dict[Column, str], chosen: Column | None, source: str) -> dict[str, Column]:
    """A chosen column wins its role, and leaves out those of other quantities."""
    used = {}
    for role in (*_TERMS, "ratio"):
        rivals = [column for column in roles if roles[column] == role]
        if chosen in rivals:
            rivals = [chosen]
        elif chosen in roles and chosen.kind:
            rivals = [c for c in rivals if role == "ratio" or c.kind in ("", chosen.kind)]
        if len(rivals) > 1:
            raise InputError(
                f"{source} has several columns that give the {role} of a cycle. Choose one with "
                f"--column (column= in Python), or remove the others:{listing(rivals)}"
            )
        if rivals:
            used[role] = rivals[0]
    return used


def _level_of(classes: LoadClasses, role: str) -> Floats:
    return classes.highs if role in _SIZED else classes.middles


def _of_classes(levels: dict[str, LoadClasses]) -> Iterator[str]:
    for role, classes in levels.items():
        if (classes.lows < classes.highs).any():
            place = "upper end" if role in _SIZED else "middle"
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
        loads[role] = converted(column, source, unit, answers.area, None, answers.is_scaled)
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
    one = converted(matrix.corner, source, answers.unit, answers.area, None, answers.is_scaled)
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


def _unnamed_counts(spare: list[Column], told: str | None, source: str) -> list[Column]:
    if spare and not (told and len(spare) == 1):
        raise InputError(
            f'No column of {source} is named for the counts. Name it "Cycles" or, if only one is '
            f"left, give --counts plain or cumulative (counts= in Python):{listing(spare)}"
        )
    return spare


def cycles_in(columns: list[Column], source: str, answers: Answers) -> Listed:
    for name, given, known in (("size", answers.size, SIZES), ("counts", answers.counts, COUNTS)):
        if given is not None:
            choice(name, given, known)
    if is_matrix(columns):
        return _of_matrix(columns, source, answers)
    counted = counts_columns(columns, answers.chosen, source)
    is_headed = any(column.header for column in columns)
    candidates = [c for c in columns if has_levels(c) or c.lacks_numbers or _role(c)]
    roles = {
        column: _role(column)
        for column in candidates
        if not is_named_for_counts(column) and (column.kind not in CLOCK_KINDS or _role(column))
    }
    roles = {
        column: role
        for column, role in roles.items()
        if role or not (_NO_PART.fullmatch(plain_name(column)) or _is_no_level(column, is_headed))
    }
    if (
        not counted
        and len(roles) < 2
        and (not any(roles.values()) or any(map(tells_time, columns)))
    ):
        raise InputError(
            f"{source} has no column of counts, so it is no spectrum. If it is a history, read it "
            f"as one, without size and counts:{listing(columns)}"
        )
    _refuse_durations(columns, counted, source)
    roles = _with_size(_without_class_edges(roles, answers, source), answers, source)
    used = _by_role(roles, answers.chosen, source)
    if not used.keys() - {"ratio"}:
        raise InputError(f"{source} has no column of amplitudes or ranges:{listing(columns)}")
    spare = [column for column, role in roles.items() if role in ("", "size")]
    counted = counted or _unnamed_counts(spare, answers.counts, source)
    if unused := [str(column) for column in spare if column not in counted]:
        warn(
            "left-out",
            f"Not used from {source}: {', '.join(unused)}. If one is a mean, name it so.",
        )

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


def _is_no_level(column: Column, is_headed: bool) -> bool:
    """An empty column, or one that numbers the rows."""
    return not has_levels(column) or (not column.kind and is_headed and is_index(column))
