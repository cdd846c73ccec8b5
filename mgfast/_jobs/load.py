"""A load that was read from a file, and the options that say how."""

import contextlib
from collections.abc import Callable
from typing import NamedTuple, TypedDict

from .._history.spectrum import Spectrum
from .._model.control import Control
from .._readers.clock import Time
from .._readers.conversion import rescaled
from .._support.arrays import Floats, Integers
from .._support.errors import InputError


class Reading(TypedDict, total=False):
    """How a history or a spectrum is taken from its file."""

    column: str | int | None
    unit: str | None
    area: float | None
    sheet: str | None
    decimal: str | None
    scale: float | None
    peak: float | None
    drop_spikes: bool | None
    drop_gaps: bool | None
    highpass: float | None
    lowpass: float | None
    offset: float | None
    size: str | None
    counts: str | None


class Use(NamedTuple):
    """What a load is read for."""

    control: Control | None = None  # or "moment". None takes any quantity
    modulus: float | None = None  # to turn a nominal strain into stress
    in_hours: bool = False
    is_scaled: bool = False  # a factor on the load is stated


class Load(NamedTuple):
    """The load is `factor` times the `values`, so that a long record need not be copied."""

    values: Floats | Spectrum
    factor: float
    kind: str  # in the file
    unit: str  # before any scale
    label: str
    notes: tuple[str, ...]  # what was done to it
    spikes: str = ""  # the one of those that tells of spikes
    clock: Callable[[], Time] | None = None  # None for a spectrum
    rows: Integers | None = None  # that the samples have in the file, if some were left out

    @property
    def history(self) -> Floats | Spectrum:
        if isinstance(self.values, Spectrum):
            return self.values
        return rescaled(self.values, self.factor, 0, None)

    @property
    def size(self) -> int:
        """Its samples, or the rows of a spectrum."""
        return len(self.values.counts if isinstance(self.values, Spectrum) else self.values)

    @property
    def extent(self) -> str:
        if isinstance(self.values, Spectrum):
            return f"{self.values.counts.sum():,.10g} cycles in {self.size:,} rows"
        return f"{self.size:,} samples"

    def extremes(self) -> list[float]:
        """The least and the greatest."""
        if isinstance(self.values, Spectrum):
            return sorted(self.values._reduced.extremes)
        return sorted(self.factor * float(end) for end in (self.values.min(), self.values.max()))

    def seconds(self) -> Floats | None:
        """Of each sample, for a picture."""
        with contextlib.suppress(InputError):
            return self.clock().seconds if self.clock else None
        return None
