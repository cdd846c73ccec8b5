"""The edge at which doubts become words: Python's warnings, and the `warnings` of a result."""

import contextlib
import contextvars
import sys
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from types import FrameType

from .._support.errors import choice
from .doubt import Doubt, Doubts, Remark
from .kinds import KINDS, Kind
from .repeats import warn_once


class FatigueWarning(UserWarning):
    """The input is doubtful, or the result rests on an extrapolation.

    Attributes:
        kind: a stable name for the cause, such as "small-loops".
    """

    __module__ = "mgfast"
    kind: str = ""
    _doubt: Doubt | None = None

    @staticmethod
    def of(kind: str) -> type["FatigueWarning"]:
        """The category of one kind, for `warnings.filterwarnings`.

        To catch one that a filter has made an error, catch `FatigueWarning` and test its `kind`.

        Example:
            >>> import mgfast as mg, warnings
            >>> small_loops = mg.FatigueWarning.of("small-loops")
            >>> with warnings.catch_warnings(action="ignore", category=small_loops):
            ...     life = mg.life([0.001, -0.001], mg.load_material("ZEK100-O"))
        """
        kind = choice("kind of warning", kind, KINDS)
        members = {"__module__": "mgfast", "__reduce__": _as_plain_warning, "kind": kind}
        category = type("FatigueWarning", (FatigueWarning,), members)
        return _CATEGORIES.setdefault(kind, category)


def _as_plain_warning(warning: FatigueWarning) -> tuple[object, ...]:
    """For pickle, which cannot find a kind's category."""
    return FatigueWarning, warning.args, vars(warning)


# Only a kind that was asked for has its own, since programs may test `category is FatigueWarning`.
_CATEGORIES: dict[str, type[FatigueWarning]] = {}


def worded(doubts: Iterable[Doubt]) -> tuple[str, ...]:
    return tuple([doubt.words() for doubt in doubts])


@dataclass(frozen=True, eq=False, repr=False)
class WithDoubts:
    """A result that keeps the doubts behind its `warnings`, which programs need as plain text."""

    _doubts: Doubts = field(default=(), kw_only=True)

    @property
    def warning_kinds(self) -> tuple[str, ...]:
        """The kind of each of `warnings`."""
        return tuple(doubt.kind for doubt in self._doubts)

    def _warning_lines(self) -> dict[str, object]:
        return {f"warning {number}": text for number, text in enumerate(worded(self._doubts), 1)}


_muted = contextvars.ContextVar("muted", default=False)
_records = contextvars.ContextVar[tuple[list[Doubt], ...]]("records", default=())


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Mute warnings in this thread, for work that repeats what has been warned of."""
    token = _muted.set(True)
    try:
        yield
    finally:
        _muted.reset(token)


@contextlib.contextmanager
def recorded() -> Iterator[list[Doubt]]:
    """The doubts that this thread voices within the block, for a result to keep."""
    record: list[Doubt] = []
    token = _records.set((*_records.get(), record))
    try:
        yield record
    finally:
        _records.reset(token)


def warn(kind: Kind, text: str) -> None:
    """Voice a `Remark` about an input."""
    voice([Remark(kind, text)])


def voice(doubts: Iterable[Doubt]) -> None:
    """Warn at the caller's own line, however deep in the package this is."""
    if not doubts or _muted.get():
        return
    caller, level = _caller()
    topics: list[Hashable] = []
    for doubt in doubts:
        for record in _records.get():
            if doubt not in record:
                record.append(doubt)
        warning = _CATEGORIES.get(doubt.kind, FatigueWarning)(doubt.words())
        warning.kind = doubt.kind
        warning._doubt = doubt
        topics.append(topic := doubt.topic())
        # With its count, since two events of one call may each have a spike.
        warn_once(warning, (topic, topics.count(topic)), caller, level + 1)


def _caller() -> tuple[FrameType, int]:
    """The nearest frame outside the package, and its stack level as `voice` sees it."""
    frame = sys._getframe(1)
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "mgfast":
        frame = frame.f_back
        level += 1
    return frame, level
