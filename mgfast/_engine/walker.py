"""Walking along a rotated block: its spans fill a batch, which is solved and then emptied."""

import threading
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._history.history import Span
from .._kernels.counting.memory import (
    CURSOR,
    HEIGHT,
    LOOPS,
    LOOPS_OUT,
    POINTS,
    POINTS_OUT,
    STRETCH_END,
)
from .._kernels.counting.stretches import add_span
from .._kernels.drivers import batch
from .._kernels.drivers.loops import LOOP_COLUMNS
from .._kernels.physics.tally import Tally
from .._kernels.simd.lanes import WIDTH
from .._model.damage import combined, weighted
from .._support.arrays import Floats, Integers
from .parts import Part, in_parts
from .solving import SHORT, Model, Solver, give_back, short_solver

# Turning points that are solved together. A twinning material needs many, so that the lanes are
# filled at every depth even if each impact rings down for hundreds of reversals.
_TWINNING_BATCH, _MASING_BATCH = 16_000, 4000
_USUAL_DEPTH = 4096


class Loading(NamedTuple):
    """A model, and how samples become its loads."""

    model: Model
    gain: float
    start_load: float
    period: int


class Kept(NamedTuple):
    points: Floats  # rows of local strain, local stress and sample
    loops: Floats  # rows of LOOP_COLUMNS
    ends: Integers  # rows of the sample index of each loop's first and second point
    counts: Floats  # how often each loop occurs
    peaks: Floats  # the largest strain magnitude of each loop


class Walked(NamedTuple):
    tally: Tally
    kept: Kept | None
    tallies: Sequence[Tally] = ()  # of each span with its weight, where threads share a block


def weighted_by_span(rows: Floats, spans: list[Span]) -> list[Tally]:
    return [weighted(row, span.weight) for row, span in zip(rows.tolist(), spans, strict=True)]


class Walk:
    """One thread's way along its part of a block. It starts after the part's lead-in."""

    __slots__ = ("_filled", "_full", "_part", "_samples", "solver")

    def __init__(self, loading: Loading, part: Part, detailed: bool) -> None:
        sizes = [span.stop - span.start for span in (*part.lead_in, *part.spans)]
        self._part, self._samples, self._filled = part, sum(sizes) + len(sizes), False
        self._full = _TWINNING_BATCH if loading.model.twins else _MASING_BATCH
        points = min(self._samples, self._full + max(sizes))
        is_one_batch = self._samples < self._full and not part.lead_in
        open_points = 0 if is_one_batch or len(sizes) == 1 else points + _USUAL_DEPTH
        self.solver = Solver(loading.model, detailed, points, open_points)
        self.solver.place_root(loading.start_load)
        if part.lead_in:
            for _ in self._batches(part.lead_in, False):
                self.solver.solve(loading.gain, self.solver.loops)

    def batches(self) -> Iterator[list[Span]]:
        """Fill the solver's batch again and again, and give the spans that are in it."""
        return self._batches(self._part.spans, self._part.is_last)

    def _batches(self, spans: Sequence[Span], final: bool) -> Iterator[list[Span]]:
        solver, stop, added = self.solver, self._part.stop, []
        for left, span in enumerate(spans, 1 - len(spans)):
            if self._filled:
                solver.carry_over(self._samples)
            shift, ends_block = span.offset + span.start, final and not left
            size = add_span(span.read(), shift, ends_block, solver.values, solver.links)
            added.append(span)
            self._filled = size >= self._full or not left
            if self._filled:
                yield added
                added = []
                if stop and stop.is_set():
                    return


def _tally_short(loading: Loading, span: Span) -> Walked:
    """`_tally_part` for a block so short that allocating and bookkeeping would outweigh it."""
    model, gain, start_load, _ = loading
    solver = short_solver(model)
    add_span(span.read(), 0, True, solver.values, solver.links)
    solver.place_root(start_load)
    solver.solve(gain, solver.loops)
    tally = Tally._make(solver.tally(model, solver.loops).tolist()[0])
    give_back(solver)
    return Walked(tally, None)


def _tally_part(loading: Loading, part: Part) -> Walked:
    walk, tallies = Walk(loading, part, False), []
    solver = walk.solver
    for spans in walk.batches():
        solver.solve(loading.gain, solver.loops)
        tallies += weighted_by_span(solver.tally(loading.model, solver.loops), spans)
    return Walked(combined(tallies), None, tallies)


def _keep_part(loading: Loading, part: Part) -> Walked:
    walk, tallies, counts = Walk(loading, part, True), [], []
    solver = walk.solver
    # Room for the worst case. Pages that are never written cost no memory.
    most_points = sum(span.stop - span.start for span in part.spans) + 1
    most_loops = (most_points + solver.cursor(HEIGHT)) // 2 + WIDTH
    points, loops = np.empty((3, most_points)), np.empty((len(LOOP_COLUMNS), most_loops))
    ends, peaks = np.empty((2, most_loops), np.int64), np.empty(most_loops)
    for spans in walk.batches():
        solver.solve(loading.gain, loops)
        tallies += weighted_by_span(solver.tally(loading.model, loops), spans)
        links = solver.links
        batch.write_points(solver.values, links, solver.order, solver.state, points, peaks)
        batch.write_ends(loading.period, links, ends)
        counts += (solver.cursor(LOOPS_OUT) + links[STRETCH_END, : len(spans)]).tolist()
        links[CURSOR, POINTS_OUT] += solver.cursor(POINTS)
        links[CURSOR, LOOPS_OUT] += solver.cursor(LOOPS)
    points, found = points[:, : solver.cursor(POINTS_OUT)], solver.cursor(LOOPS_OUT)
    if not points.size and part.is_last:  # a constant load has no turning point, but still a state
        points = np.tile([*solver.root(), part.spans[0].read()[0]], (2, 1)).T
    repeats = np.repeat([span.weight for span in part.spans[: len(counts)]], np.diff([0, *counts]))
    kept = Kept(points, loops[:, :found], ends[:, :found], repeats, peaks[:found])
    return Walked(combined(tallies), kept, tallies)


def tally_block(
    loading: Loading, spans: list[Span], threads: int = 1, stop: threading.Event | None = None
) -> Walked:
    """The damage of a block. Spans are the same for any number of threads, and so is every bit."""
    if len(spans) == 1 and spans[0].stop - spans[0].start <= SHORT:
        return _tally_short(loading, spans[0])
    if threads == 1 or len(spans) == 1:
        return _tally_part(loading, Part(spans, stop=stop))
    return _joined(in_parts(lambda part: _tally_part(loading, part), spans, threads))


def keep_block(loading: Loading, spans: list[Span], threads: int = 1) -> Walked:
    """`tally_block`, with every point and loop."""
    return _joined(in_parts(lambda part: _keep_part(loading, part), spans, threads))


def _joined(parts: list[Walked]) -> Walked:
    if len(parts) == 1:
        return parts[0]
    tallies = [tally for part in parts for tally in part.tallies]
    pieces = zip(*(part.kept for part in parts if part.kept), strict=True)
    arrays = [np.concatenate(piece, axis=-1) for piece in pieces]
    return Walked(combined(tallies), Kept(*arrays) if arrays else None)
