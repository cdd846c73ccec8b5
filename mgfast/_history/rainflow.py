"""Rainflow counting, of a whole signal or in chunks."""

import numpy as np
from numpy.typing import ArrayLike

from .._kernels.counting.cycles import HALF, NONE, REPEAT, RESIDUE_POINTS, count_cycles
from .._kernels.counting.memory import CURSOR, HEIGHT, LOOPS_OUT
from .._support.arrays import Floats, Integers, finite_vector, real_vector
from .._support.errors import InputError, choice, explains_memory, number, whole_number
from .._support.table import Table
from .history import SPAN, Span, checked_extremes
from .prepared import AnyHistory, PreparedHistory, any_history
from .spectrum import Spectrum
from .workspace import Workspace, counting_space

RESIDUES = {"half": HALF, "repeat": REPEAT, "none": NONE}
MAX_BINS = 4096
_NO_PERIOD = np.iinfo(np.int64).max


class Cycles(Table):
    """Rainflow cycles: range, mean, count, and the sample indices start and end."""

    def matrix(
        self, range_bins: int | ArrayLike = 32, mean_bins: int | ArrayLike | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """Counts by range (rows) and mean (columns), then the range edges and the mean edges.

        Bins are a number, or edges that cover every cycle. `mean_bins` defaults to as many bins
        as there are for the range.
        """
        ranges, range_edges = _binned("range_bins", self["range"], range_bins, from_zero=True)
        mean_bins = len(range_edges) - 1 if mean_bins is None else mean_bins
        means, mean_edges = _binned("mean_bins", self["mean"], mean_bins, from_zero=False)
        return np.histogram2d(ranges, means, (range_edges, mean_edges), weights=self["count"])


def _binned(name: str, values: Floats, bins: ArrayLike, from_zero: bool) -> tuple[Floats, Floats]:
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    if np.ndim(bins) == 0:
        low = 0.0 if from_zero else low
        if high - low <= 1e-9 * abs(high):  # one value, but for round-off
            low = low - (abs(low) or 1.0) / 2
            high = high + (abs(high) or 1.0) / 2
        return values, np.linspace(low, high, whole_number(name, bins, 1, MAX_BINS) + 1)
    edges = finite_vector(name, bins)
    if not 2 <= len(edges) <= MAX_BINS + 1 or (np.diff(edges) <= 0).any():
        raise InputError(f"{name} must be a number of bins, or 2 to {MAX_BINS + 1} rising edges.")
    round_off = 1e-12 * np.abs(edges).max()
    if len(values) and (low < edges[0] - round_off or high > edges[-1] + round_off):
        raise InputError(
            f"{name} covers {edges[0]:g} to {edges[-1]:g}, but cycles lie from {low:g} to "
            f"{high:g}. Widen it."
        )
    return np.clip(values, edges[0], edges[-1]), edges


def _count(
    space: Workspace, spans: list[Span], residue: int, final: bool, period: int = _NO_PERIOD
) -> Cycles:
    most = sum(span.stop - span.start for span in spans) + space.cursor(HEIGHT) + 1
    out = np.empty((3, most))
    ends = np.empty((2, most), np.int64)
    space.links[CURSOR, LOOPS_OUT] = 0
    for span in spans:
        space.reserve(span.stop - span.start)
        count_cycles(
            span.read(),
            span.offset + span.start,
            period,
            final and span is spans[-1],
            residue,
            span.weight,
            space.values,
            space.links,
            out,
            ends,
        )
    rows = space.cursor(LOOPS_OUT)
    columns = *out[:, :rows], *ends[:, :rows]
    if most <= 2 * SPAN:  # small blocks of memory are real, so spare rows would be kept for nothing
        columns = tuple(column.copy() for column in columns)
    return Cycles(zip(("range", "mean", "count", "start", "end"), columns, strict=True))


def closed_cycles(block: Floats) -> Cycles:
    """The cycles of a block that starts and ends at an extreme, in the order of closing."""
    spans = Span(block, 0, len(block), 0, 1.0).cut()
    return _count(counting_space(min(len(block), SPAN)), spans, REPEAT, True)


def _as_counted(spectrum: Spectrum) -> Cycles:
    rows = np.flatnonzero(spectrum.counts)
    columns = {"range": spectrum.ranges, "mean": spectrum.means, "count": spectrum.counts}
    return Cycles(Cycles(columns).select(rows), start=rows, end=rows.copy())


def _gated(cycles: Cycles, gate: float) -> Cycles:
    return cycles.select(cycles["range"] >= gate) if gate else cycles


@explains_memory("Listing every cycle of this signal", "Feed it to a RainflowCounter in chunks.")
def rainflow(signal: AnyHistory, residue: str = "half", gate: float = 0.0) -> Cycles:
    """Count cycles exactly, without binning.

    Args:
        signal: any array-like, a `Program`, or the result of `prepare`. A spectrum gives its rows.
        residue: "half" counts unclosed ranges as half cycles (ASTM E1049, 5.4.4); "repeat" takes
            the signal as a repeating block, so that all close; "none" leaves them out.
        gate: leave out cycles with a smaller range.

    Example:
        >>> import mgfast as mg
        >>> cycles = mg.rainflow([0, 5, 1, 4, 0])
        >>> cycles["range"].tolist(), cycles["count"].tolist()
        ([3.0, 5.0, 5.0], [1.0, 0.5, 0.5])
    """
    mode = RESIDUES[choice("residue", residue, RESIDUES)]
    gate = number("gate", gate, 0.0)
    if isinstance(signal, Spectrum):
        return _gated(_as_counted(signal), gate)
    history = any_history(signal, name="signal")
    rotate = mode == REPEAT and history.length
    spans = history.from_largest() if rotate else history.in_order()
    spans.append(Span(np.empty(0), 0, 0, history.length, 1.0))  # the last point comes only once
    cycles = _count(counting_space(min(history.length, SPAN)), spans, mode, True, history.length)
    if history.weights is not None:
        cycles["count"] *= history.loop_weights(cycles["start"], cycles["end"])
    if isinstance(signal, PreparedHistory):
        cycles["start"] = signal._original(cycles["start"])
        cycles["end"] = signal._original(cycles["end"])
    return _gated(cycles, gate)


class RainflowCounter:
    """`rainflow` for a signal that comes in chunks. Only the unclosed points are kept.

    The tables from every `feed` and from `finish` together hold the cycles of the whole signal.

    Args:
        residue: what to do with the ranges that never close, as in `rainflow`.
        gate: leave out cycles with a smaller range.

    Example:
        >>> import mgfast as mg
        >>> counter = mg.RainflowCounter()
        >>> parts = [counter.feed([0, 5, 1]), counter.feed([4, 0]), counter.finish()]
        >>> sum(part.rows for part in parts)
        3
    """

    def __init__(self, residue: str = "half", gate: float = 0.0) -> None:
        self._mode = RESIDUES[choice("residue", residue, RESIDUES)]
        self._gate = number("gate", gate, 0.0)
        self._space = counting_space(SPAN)
        self._seen = 0
        self._finished = False
        self._residue: list[tuple[Floats, Integers]] = []

    def feed(self, chunk: ArrayLike) -> Cycles:
        """The cycles that this chunk closes. Indices count from the start of the whole signal."""
        samples = real_vector("chunk", chunk)
        spans = Span(samples, 0, len(samples), self._seen, 1.0).cut()
        for span in spans:
            checked_extremes(span.read(), "signal", self._seen + span.start)
        cycles = self._next(spans, final=False)
        self._seen += len(samples)
        return _gated(cycles, self._gate)

    def finish(self) -> Cycles:
        """The remaining cycles, by the residue rule. The counter takes no more chunks after it."""
        cycles = self._next([Span(np.empty(0), 0, 0, self._seen, 1.0)], final=True)
        self._finished = True
        if self._residue:
            values, positions = map(np.concatenate, zip(*self._residue, strict=True))
            closed = rainflow(values, "repeat")
            closed["start"] = positions[closed["start"]]
            closed["end"] = positions[closed["end"]]
            cycles = Cycles({name: np.append(cycles[name], closed[name]) for name in cycles})
        return _gated(cycles, self._gate)

    def _next(self, spans: list[Span], final: bool) -> Cycles:
        if self._finished:
            raise InputError(
                "This counter has finished. Make a new RainflowCounter for another signal."
            )
        if self._mode != REPEAT:
            return _count(self._space, spans, self._mode, final)
        # Where the block starts is not known yet: hold back the half cycles, and close them last.
        cycles = _count(self._space, spans, RESIDUE_POINTS, final)
        halves = cycles.select(cycles["count"] < 1)
        if halves.rows:
            ends = np.column_stack([halves["start"], halves["end"]]).ravel()
            self._residue.append((np.column_stack([halves["range"], halves["mean"]]).ravel(), ends))
        return cycles.select(cycles["count"] == 1)
