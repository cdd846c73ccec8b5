"""How long a block of load is in the user's own unit: as stated, or by the time in its file."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._doubts import warn
from .._readers.clock import Time
from .._support.arrays import Integers
from .._support.errors import InputError, number, positive
from .._support.files import PathLike
from .load import Load

HOURS = "hours"
_SPELLINGS = dict.fromkeys(("h", "hr", "hrs", "hour"), HOURS)
_LENGTH = re.compile(r"\s*(-?[\d_]*\.?\d+(?:[eE][-+]?\d+)?)\s*([^\W\d_]\D{0,29}?)\s*")
_PAUSE = 100  # usual steps of time
_MOST_PAUSED = 0.05  # of the duration


class Length(NamedTuple):
    value: float
    unit: str

    def __str__(self) -> str:
        if self.unit == HOURS and self.value < 1:
            return f"{3600 * self.value:,.6g} s"
        return f"{self.value:,.8g} {self.unit}"


def stated_length(name: str, text: object) -> Length:
    """From text such as "12.5 km". The unit is any words without digits, and is never converted."""
    if not (parts := _LENGTH.fullmatch(str(text))):
        raise InputError(
            f'{name} is {text!r:.40}, but must be a number and its unit, such as "12.5 km". The '
            "number takes a decimal point, and no comma or blank. The unit has no digits."
        )
    value = number(name, float(parts[1].replace("_", "")), 0)
    return Length(value, _SPELLINGS.get(parts[2].lower(), parts[2]))


def hours_by(clock: Time | None, file: PathLike, rows: Integers | None = None) -> Length:
    """The duration of a history, with one more step of time back to its start.

    `rows` are those that the samples have in the file. The others take no time.
    """
    if clock is None:
        raise InputError(
            f"A life in hours needs a time column or a sample rate, and {file} has none that can "
            "be used: `mgfast channels` shows what was found. Or state a length, such as "
            '"0.5 hours".'
        )
    steps = np.diff(clock.seconds) / (1 if rows is None else np.diff(rows))
    if clock.lacks_unit:
        warn(
            "time",
            f"The time in {file} states no unit ({clock.origin}), so the record lasts "
            f"{steps.sum():,.6g} s. If it is in ms or counts samples, the life in hours is far too "
            'long. Write its unit in the header, as in "time (s)", or state a length.',
        )
    pauses = steps[steps > _PAUSE * np.median(steps[steps > 0])].sum()
    if pauses > _MOST_PAUSED * steps.sum():
        warn(
            "time",
            f"Gaps without samples make up {pauses / steps.sum():.0%} of the time in {file}. They "
            "count as hours without load, which lengthens the life. If the part was in use then, "
            "state the length that was recorded.",
        )
    return Length(float(steps.sum() + steps.mean()) / 3600, HOURS)


def hours_of(load: Load) -> Length:
    try:
        if load.clock is None:
            raise InputError(f"{load.label} is a spectrum, which has none.")
        clock = load.clock()
    except InputError as error:
        raise InputError(
            f"A life in hours needs a time column or a sample rate. {error} Or state a length, "
            'such as "0.5 hours".'
        ) from None
    return hours_by(clock, load.label, load.rows)


def target_in(given: str | float, unit: str | None, otherwise: str) -> float:
    """A target life in the `unit` of the life. Without one, that is a number of `otherwise`."""
    if unit is None and not isinstance(given, str):
        return given
    target = stated_length("target_life", given)
    if target.unit != (unit or otherwise):
        remedy = f"in {unit}" if unit else f"as a plain number of {otherwise}, or state a length"
        raise InputError(f"target_life is in {target.unit}, but the life is not. Give it {remedy}.")
    return target.value


def block_length(hours: bool, stated: str | None, duration: Callable[[], Length]) -> Length | None:
    """What the options of a command ask for; None if they ask for no unit."""
    if stated is None:
        return duration() if hours else None
    if hours:
        raise InputError("Give --hours or --length, not both.")
    length = stated_length("--length", stated)
    positive("--length", length.value)
    return length
