"""What a walk can give: the tally alone, every loop, or a survey by several life models."""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from .._doubts.reach import Bounds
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
from .._kernels.drivers.batch import write_ends, write_points
from .._kernels.drivers.loops import LOOP_COLUMNS
from .._kernels.physics.damage import Loop
from .._kernels.physics.tally import Tally
from .._kernels.simd.lanes import WIDTH
from .._model.bounds import are_untested
from .._model.damage import combined
from .._support.arrays import Floats, Integers
from .parts import Part
from .solving import SHORT, PackedModel, Solver, give_back, solved_short
from .walker import Course, Recorder, walk


def _total(recorders: Sequence[Recorder]) -> Tally:
    return combined([tally for recorder in recorders for tally in recorder.tallies])


def tally_of(course: Course, stop: threading.Event | None = None) -> Tally:
    span = course.spans[0]
    is_short = len(course.spans) == 1 and span.stop - span.start <= SHORT
    if not is_short or course.thinned:
        return _total(walk(course, Recorder, stop=stop))
    # The same walk in a single batch, where allocating and bookkeeping would outweigh the work.
    solver = solved_short(course.model, span.read(), course.gain, course.start_load)
    (fields,) = solver.tally(course.model, solver.loops).tolist()
    give_back(solver)
    return Tally._make(fields)


def _write_counts(course: Course, solver: Solver, spans: list[Span], counts: Floats) -> None:
    """How often each loop of the batch occurs."""
    first = 0
    for span, stop in zip(spans, solver.links[STRETCH_END, : len(spans)].tolist(), strict=True):
        counts[first:stop] = span.weight
        first = stop
    if course.thinned:
        counts[:first] *= course.thinned.loop_weights(*solver.loop_ends())


class Kept(NamedTuple):
    points: Floats  # rows of local strain, local stress and sample
    loops: Floats  # rows of LOOP_COLUMNS
    ends: Integers  # rows of the sample index of each loop's first and second point
    counts: Floats  # how often each loop occurs
    peaks: Floats  # the largest strain magnitude of each loop


class _Keeper(Recorder):
    def __init__(self, course: Course, solver: Solver, part: Part) -> None:
        super().__init__(course, solver, part)
        # Room for the worst case. Pages that are never written cost no memory.
        most_points = sum(span.stop - span.start for span in part.spans) + 1
        most_loops = (most_points + solver.cursor(HEIGHT)) // 2 + WIDTH
        self._room = Kept(
            points=np.empty((3, most_points)),
            loops=np.empty((len(LOOP_COLUMNS), most_loops)),
            ends=np.empty((2, most_loops), np.int64),
            counts=np.empty(most_loops),
            peaks=np.empty(most_loops),
        )
        self._points = self._loops = 0
        self.root: Floats | None = None  # its local strain and stress, if no point was found

    def room_for_loops(self) -> Floats:
        return self._room.loops

    def record(self, spans: list[Span], loops: Floats) -> None:
        super().record(spans, loops)
        solver, room = self.solver, self._room
        links = solver.links
        write_points(solver.values, links, solver.order, solver.state, room.points, room.peaks)
        write_ends(self.course.period, links, room.ends)
        _write_counts(self.course, solver, spans, room.counts[self._loops :])
        self._loops += solver.cursor(LOOPS)
        self._points += solver.cursor(POINTS)
        if not self._points:
            self.root = solver.root()
        links[CURSOR, LOOPS_OUT] = self._loops
        links[CURSOR, POINTS_OUT] = self._points

    def kept(self) -> Kept:
        room = self._room
        loops = slice(self._loops)
        return Kept(
            points=room.points[:, : self._points],
            loops=room.loops[:, loops],
            ends=room.ends[:, loops],
            counts=room.counts[loops],
            peaks=room.peaks[loops],
        )


def every_loop(course: Course) -> tuple[Tally, Kept]:
    keepers = walk(course, _Keeper, detailed=True)
    kept = keepers[0].kept()
    if len(keepers) > 1:
        pieces = zip(*(keeper.kept() for keeper in keepers), strict=True)
        kept = Kept(*(np.concatenate(piece, axis=-1) for piece in pieces))
    root = keepers[0].root
    if root is not None and not kept.points.size:  # a constant load still has a state
        state = [*root, course.spans[0].read()[0]]
        kept = kept._replace(points=np.column_stack([state, state]))
    return _total(keepers), kept


class Extent(NamedTuple):
    low: float = math.inf
    high: float = -math.inf


def extent_of(lows: Floats, highs: Floats) -> Extent:
    return Extent(float(lows.min()), float(highs.max())) if len(lows) else Extent()


def _widest(extents: Iterable[Extent]) -> Extent:
    lows, highs = zip(*extents, strict=True)
    return Extent(min(lows), max(highs))


class Survey(NamedTuple):
    """What is left of a batch, or of a whole block, whose loops are not kept."""

    tallies: list[list[Tally]]  # by model, then by span
    untested: list[float]  # damage, by model
    loops: float
    strain: Extent  # local
    stress: Extent
    loop_stress: Extent


class _Surveyor(Recorder):
    def __init__(
        self, models: Sequence[PackedModel], bounds: Bounds, advance: Callable[[int], None],
        course: Course, solver: Solver, part: Part,
    ) -> None:  # fmt: skip
        super().__init__(course, solver, part)
        self._models = models
        self._bounds = bounds
        self._advance = advance
        self._points = np.empty((3, solver.batch))
        self.batches: list[Survey] = []

    def room_for_loops(self) -> Floats:
        return np.empty((len(LOOP_COLUMNS), self.solver.cursor(LOOPS) + WIDTH))

    def record(self, spans: list[Span], loops: Floats) -> None:
        solver = self.solver
        peaks = np.empty(solver.cursor(LOOPS))
        write_points(solver.values, solver.links, solver.order, solver.state, self._points, peaks)
        strain, stress, _ = self._points[:, : solver.cursor(POINTS)]
        if not len(strain):  # a constant load has no turning point, but still a state
            strain, stress = solver.root()[:, None]

        columns = Loop(*loops[:, : len(peaks)])  # views, which each model's tally writes anew
        counts = np.empty(len(peaks))
        _write_counts(self.course, solver, spans, counts)
        untested_counts = counts * are_untested(self._bounds, columns.strain_amplitude, peaks)
        tallies, untested = [], []
        for model in self._models:
            tallies.append(self.tallies_by(model, spans, loops))
            untested.append(float(np.einsum("i,i", columns.damage, untested_counts)))

        self.batches.append(
            Survey(
                tallies=tallies,
                untested=untested,
                loops=float(counts.sum()) + self.gone,
                strain=extent_of(strain, strain),
                stress=extent_of(stress, stress),
                loop_stress=extent_of(columns.stress_min, columns.stress_max),
            )
        )
        self._advance(sum(span.stop - span.start for span in spans))


def survey(
    course: Course, models: Sequence[PackedModel], bounds: Bounds, advance: Callable[[int], None]
) -> Survey:
    """The stresses are solved once, for all life models. `advance` is told of the samples done."""
    surveyors = walk(course, partial(_Surveyor, models, bounds, advance), detailed=True)
    batches = [batch for surveyor in surveyors for batch in surveyor.batches]
    each_model = range(len(models))
    return Survey(
        tallies=[[tally for batch in batches for tally in batch.tallies[k]] for k in each_model],
        untested=[math.fsum(batch.untested[k] for batch in batches) for k in each_model],
        loops=math.fsum(batch.loops for batch in batches),
        strain=_widest(batch.strain for batch in batches),
        stress=_widest(batch.stress for batch in batches),
        loop_stress=_widest(batch.loop_stress for batch in batches),
    )
