"""Which column of a spectrum gives what. Where its name leaves that open, the user is asked."""

import re
from typing import NamedTuple

import numpy as np

from .._doubts import warn
from .._support.errors import InputError
from .classes import has_levels
from .clock import tells_time
from .column import Column, listing
from .counted import LOWER, MEAN, RATIO, UPPER, is_named_for_counts, plain_name
from .counts import counts_columns, is_index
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
SIZED = ("range", "amplitude")
_LEVELS = (*SIZED, "mean", "maximum", "minimum")


class Answers(NamedTuple):
    """What the user says of a table."""

    chosen: Column | None = None
    size: str | None = None
    counts: str | None = None
    unit: str | None = None
    area: float | None = None
    decimal: str | None = None
    scale: float | None = None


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
    if answers.size not in _LEVELS:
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
    if len(edges) != 2 or set(roles.values()) & {*SIZED} or not all(c.numeric for c in edges):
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


def _by_role(roles: dict[Column, str], chosen: Column | None, source: str) -> dict[str, Column]:
    """A chosen column wins its role, and leaves out those of other quantities."""
    used = {}
    for role in (*_LEVELS, "ratio"):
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


def _unnamed_counts(spare: list[Column], told: str | None, source: str) -> list[Column]:
    if spare and not (told and len(spare) == 1):
        raise InputError(
            f'No column of {source} is named for the counts. Name it "Cycles" or, if only one is '
            f"left, give --counts plain or cumulative (counts= in Python):{listing(spare)}"
        )
    return spare


def _may_be_level(column: Column, is_headed: bool) -> bool:
    """For a column whose name gives it no role."""
    if column.kind in CLOCK_KINDS or _NO_PART.fullmatch(plain_name(column)):
        return False
    return has_levels(column) and bool(column.kind or not (is_headed and is_index(column)))


def roles_in(
    columns: list[Column], source: str, answers: Answers
) -> tuple[dict[str, Column], list[Column]]:
    """The columns by what they tell of a cycle, and those of the counts."""
    counted = counts_columns(columns, answers.chosen, source)
    is_headed = any(column.header for column in columns)
    named = {column: _role(column) for column in columns if not is_named_for_counts(column)}
    roles = {c: role for c, role in named.items() if role or _may_be_level(c, is_headed)}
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
    return used, counted
