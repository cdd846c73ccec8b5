"""What every binary format gives, and how it becomes columns."""

import contextlib
import functools
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..._doubts import warn
from ..._support.arrays import Floats, finite_vector, not_finite, real_vector
from ..._support.errors import InputError
from ..cells import DATE, NUMBER, kind_of
from ..column import MAX_COLUMNS, Column, GapError, Loaded, lies_in_rows
from ..damage import damage_reported
from ..notation import Batch, Numbers
from ..pieces import Piece, Spool
from ..units import load_unit_in

MAX_VALUES = 500_000_000  # in one array: 4 GB as floats
_MAX_TEXTS_SEEN = 10_000_000
_FACTOR = re.compile(r"(?:scale|scaling|conversion)(?:factor)?|(?:calibration)?factor|gain|slope")
_OFFSET = re.compile(r"(?:add)?offset|intercept")
_UNIT_KEY = re.compile(r"eu|(?:eng(?:ineering)?|phys(?:ical)?|y)?[ _]?units?", re.IGNORECASE)
Samples = NDArray[np.generic]
File = TypeVar("File")
Result = TypeVar("Result")


@dataclass
class Channel:
    """For `group`, `step` and the like, see `Column`."""

    name: str
    unit: str
    count: int
    read: Callable[[], Samples]
    holds: str = "f"  # as NumPy's kinds: numbers, text, dates, durations or something else
    group: str = ""
    step: float | None = None
    start: float = 0.0
    read_time: Callable[[], Samples] | None = None
    read_pieces: Callable[[], Iterator[Samples]] | None = None  # what `read` gives, in parts
    is_mapped: bool = False  # `read` gives a view of the file, at no cost
    unit_hint: str = ""
    first_texts: Sequence[object] = ()  # numbers and dates are sometimes stored as text
    keeps_alive: object = None  # a temporary copy of the file
    kept_open: Callable[[], AbstractContextManager[object]] = contextlib.nullcontext

    def look_at_texts(self) -> None:
        """For formats that cannot give the first values alone."""
        if self.holds in "SU" and self.count <= _MAX_TEXTS_SEEN:
            self.first_texts = self.read()[:200].tolist()

    @property
    def numeric(self) -> bool:
        return (self.holds in "fiu" and self.count > 0) or self._texts_are(NUMBER)

    @property
    def dated(self) -> bool:
        return (self.holds in "Mm" and self.count > 0) or self._texts_are(DATE)

    def _texts_are(self, kind: str) -> bool:
        return {kind_of(as_text(value)) for value in self.first_texts} == {kind}


class Reopened(Generic[File]):
    """A file that is open while anyone uses it, so that many channels can share one opening."""

    def __init__(self, opening: Callable[[], AbstractContextManager[File]]) -> None:
        self._opening = opening
        self._file: File | None = None

    @contextlib.contextmanager
    def __call__(self) -> Iterator[File]:
        if self._file is not None:
            yield self._file
            return
        with self._opening() as file:
            self._file = file
            try:
                yield file
            finally:
                self._file = None


def check_size(shape: Sequence[int], label: str) -> None:
    if (values := math.prod(shape)) > MAX_VALUES:
        raise InputError(
            f"{label} has {values:,} values, above the limit of {MAX_VALUES:,}. Split the record."
        )


def signal_axis(shape: Sequence[int]) -> int:
    """Which axis of a matrix counts its signals."""
    return 0 if lies_in_rows(*shape) else 1


def as_text(value: object) -> str:
    """Names and units come as bytes in any code page, and now and then as a number."""
    if isinstance(value, bytes):
        text = value.decode(errors="replace")
        value = value.decode("cp1252", "replace") if "\ufffd" in text else text
    if isinstance(value, (float, np.floating)):
        return f"{value:.15g}"
    return "" if value is None else str(value).partition("\0")[0].strip()


def unit_among(notes: Mapping[str, str]) -> str:
    """A note on a channel that may give its unit, under a key that we do not know."""
    found = (
        f"{key}: {text}"
        for key, text in notes.items()
        if text == "N" or load_unit_in(text) or (text and _UNIT_KEY.fullmatch(key))
    )
    return next(found, "")


def warn_of_scales(notes: Mapping[str, object], label: str) -> None:
    """Notes under such names may be meant to be applied, or may tell what has been."""
    for key, value in notes.items():
        neutral = neutral_scale(key)
        if neutral is not None and isinstance(value, (int, float, np.number)) and value != neutral:
            warn(
                "unit",
                f"{label} comes with {key} = {value:g}, which was not applied. If its values are "
                "raw counts, save them scaled.",
            )


def neutral_scale(key: str) -> int | None:
    """The value at which a note of this name changes nothing; None if it is no scale."""
    name = re.sub("[_ ]", "", key.lower())
    return 1 if _FACTOR.fullmatch(name) else 0 if _OFFSET.fullmatch(name) else None


def _real(samples: Samples, label: str) -> Samples:
    return real_vector(label, samples.view("u1") if samples.dtype == bool else samples)


def _finite(samples: Samples, label: str, start: int = 0) -> Floats:
    values = np.asarray(_real(samples, label), np.float64)
    if not (finite := np.isfinite(values)).all():
        fault = not_finite(label, values[finite.argmin()], start + int(finite.argmin()))
        raise GapError(str(fault), np.where(finite, values, np.nan))
    return values


def _checked(pieces: Iterator[Samples], count: int, label: str) -> Iterator[Piece]:
    start = 0
    for samples in pieces:
        values = _finite(samples, label, start)
        start += len(values)
        yield Piece(values, min(start / count, 1.0))


def _spooled(channel: Channel, pieces: Iterator[Piece], spool: Spool) -> Floats:
    if channel.is_mapped and (samples := channel.read()).dtype == np.float64:
        for piece in pieces:
            spool.tell(piece.done)
        return np.asarray(samples, np.float64)
    return spool.join(pieces)


def _column(
    number: int, channel: Channel, source: object, kind: str, spool: Spool | None
) -> Column:
    keeps_gaps = False

    def guarded(read: Callable[[], Result]) -> Result:
        with damage_reported(source, kind):
            check_size([channel.count], f"{source}, {column}")
            return read()

    def guarded_pieces(read: Callable[[], Iterator[Samples]]) -> Iterator[Samples]:
        with damage_reported(source, kind):
            yield from read()

    @functools.cache
    def texts() -> list[str]:
        return [as_text(value) for value in guarded(channel.read).tolist()]

    def load() -> Loaded:
        label = f"{source}, {column}"
        if channel.holds in "SU" and channel.count:
            rows = Batch(texts(), range(1, channel.count + 1))
            reading = Numbers(lambda row: f"{label}, row {row}")
            return reading.with_gaps(rows) if keeps_gaps else reading.whole(rows)
        if spool and channel.read_pieces and channel.holds in "fiu" and channel.count:
            pieces = _checked(guarded_pieces(channel.read_pieces), channel.count, label)
            return Loaded(_spooled(channel, pieces, spool))
        if channel.holds in "Mm":
            raise InputError(f"{label} holds times, not a signal. Choose another.")
        try:
            return Loaded(_finite(_real(guarded(channel.read), label).astype(np.float64), label))
        except GapError as gap:
            if not keeps_gaps or gap.samples is None:
                raise
            return Loaded(gap.samples)

    def keep_gaps() -> None:
        nonlocal keeps_gaps
        keeps_gaps = True

    def seconds() -> Floats:
        times = guarded(channel.read)
        elapsed = np.subtract(times, times[0]) if channel.holds == "M" else times
        return finite_vector(f"{source}, {column}", np.divide(elapsed, np.timedelta64(1, "s")))

    def own_time(read: Callable[[], Samples]) -> Floats:
        return finite_vector(f"The time of {source}, {column}", guarded(read))

    column = Column(
        number,
        channel.name,
        channel.unit,
        channel.numeric,
        load,
        texts,
        unit_hint=channel.unit_hint,
        dated=channel.dated,
        load_dates=seconds if channel.holds in "Mm" else None,
        group=channel.group,
        step=channel.step,
        start=channel.start,
        load_time=channel.read_time and functools.partial(own_time, channel.read_time),
        keep_gaps=keep_gaps,
        together=lambda _numbers: channel.kept_open(),
    )
    return column


def as_columns(
    channels: list[Channel], source: object, kind: str, spool: Spool | None
) -> list[Column]:
    if not channels:
        raise InputError(f"{source} holds no signal. Check that it is the right file.")
    return [_column(at + 1, channel, source, kind, spool) for at, channel in enumerate(channels)]


def check_width(count: int, source: object) -> None:
    if count > MAX_COLUMNS:
        raise InputError(
            f"{source} has {count:,} columns, above the limit of {MAX_COLUMNS:,}. Save the signals "
            "that you need, each as one column."
        )
