"""A long column as pieces, and the temporary file in which they are joined."""

import contextlib
import tempfile
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from .._support.arrays import Floats, Integers
from .._support.errors import InputError

PIECE = 1 << 20  # samples
_PROGRESS_STEP = 0.002
Progress: TypeAlias = Callable[[float], object]


class Piece(NamedTuple):
    values: Floats
    done: float  # the fraction of the file that has been read with it


def slices(count: int) -> Iterator[slice]:
    return (slice(start, min(start + PIECE, count)) for start in range(0, count, PIECE))


class Extreme(NamedTuple):
    value: float
    indices: Integers  # at which it stands, within the first piece that has it


def extremes_of(values: Floats) -> tuple[Extreme, Extreme]:
    """The least and the greatest."""
    parts = list(slices(len(values)))

    def found(pick: Callable[..., float]) -> Extreme:
        of_parts = [float(pick(values[part])) for part in parts]
        part = parts[of_parts.index(value := float(pick(of_parts)))]
        return Extreme(value, part.start + np.flatnonzero(values[part] == value))

    return found(np.min), found(np.max)


def steps_in(values: Floats) -> Iterator[Floats]:
    """The differences between neighbours, a piece at a time."""
    return (np.diff(values[part.start : part.stop + 1]) for part in slices(len(values) - 1))


@contextlib.contextmanager
def _room_explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Cannot keep the samples in {tempfile.gettempdir()}: {error.strerror or error}. Set "
            "TMPDIR to a folder with room for 16 bytes a sample."
        ) from error


class Spool:
    """Joins pieces on disk, and tells how far the reading has come."""

    def __init__(self, progress: Progress | None = None) -> None:
        self._progress, self._told = progress, 0.0

    def tell(self, done: float) -> None:
        is_news = abs(done - self._told) >= _PROGRESS_STEP or (done == 1 != self._told)
        if self._progress and is_news:
            self._told = done
            self._progress(done)

    def finish(self) -> None:
        """A column that is read later, such as the time, is no part of this progress."""
        self.tell(1.0)
        self._progress = None

    def join(self, pieces: Iterable[Piece]) -> Floats:
        """A read-only array. Its file has no name, and is gone when the array is."""
        # A short column never reaches the disk.
        in_memory, size = 8 * PIECE, 0
        with tempfile.SpooledTemporaryFile(in_memory) as file:
            for values, done in pieces:
                with _room_explained():
                    size += file.write(np.ascontiguousarray(values, np.float64).data)
                self.tell(done)
            with _room_explained():
                file.seek(0)
            if size <= in_memory:
                return np.frombuffer(file.read())
            return np.asarray(np.memmap(file, np.float64, "r"))
