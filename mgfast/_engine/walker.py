"""The walk along a rotated block: its spans fill a batch, which is solved, recorded and emptied."""

import threading
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from .._history.history import History, Span
from .._kernels.counting.stretches import add_span
from .._kernels.physics.tally import Tally
from .._model.damage import weighted
from .._support.arrays import Floats
from .gate import Gate
from .parts import Part, in_parts
from .solving import PackedModel, Solver, loop_weights

# Turning points that are solved together. A twinning material needs many, so that the lanes are
# filled at every depth even if each impact rings down for hundreds of reversals.
_TWINNING_BATCH = 16_000
_MASING_BATCH = 4000
_USUAL_DEPTH = 4096
_MOST_READ = 1 << 21  # samples for one batch, which bounds the wait for an interrupt or progress


class Course(NamedTuple):
    """A rotated block, and how its samples become the loads of a model."""

    spans: list[Span]  # the same for any number of threads, and so is every bit of a result
    period: int  # samples
    model: PackedModel
    gain: float
    start_load: float
    threads: int = 1
    thinned: History | None = None  # the history of the spans, if its loops have weights
    gate: Gate | None = None  # only for a walk that keeps no single loop


class Recorder:
    """Keeps what is wanted of each solved batch, for one thread's part of a block.

    This one keeps the tallies. One that keeps more adds to `record`.
    """

    def __init__(self, course: Course, solver: Solver, part: Part) -> None:
        self.course = course
        self.solver = solver
        self.tallies: list[Tally] = []  # one for each span
        self.gone = 0.0  # the loops that the gate took out of the batch at hand

    def room_for_loops(self) -> Floats:
        """The rows into which the next batch's loops are to be solved."""
        return self.solver.loops

    def record(self, spans: list[Span], loops: Floats) -> None:
        self.tallies += self.tallies_by(self.course.model, spans, loops)

    def tallies_by(self, model: PackedModel, spans: list[Span], loops: Floats) -> list[Tally]:
        weights = loop_weights(self.course.thinned, self.solver)
        rows = self.solver.tally(model, loops, weights).tolist()
        return [weighted(row, span.weight) for row, span in zip(rows, spans, strict=True)]


AnyRecorder = TypeVar("AnyRecorder", bound=Recorder)


class _Batches:
    """Fills a solver's batch again and again, along one thread's part."""

    def __init__(self, course: Course, part: Part, detailed: bool) -> None:
        model = course.model
        self._sieve = course.gate.new_sieve() if course.gate else None
        sizes = [span.stop - span.start for span in (*part.lead_in, *part.spans)]
        self._stop = part.stop
        self._samples = sum(sizes) + len(sizes)
        self._full = _TWINNING_BATCH if model.twins else _MASING_BATCH
        self._is_filled = False
        points = min(self._samples, self._full + max(sizes))
        is_one_batch = len(sizes) == 1 or (self._samples < self._full and not part.lead_in)
        open_points = 0 if is_one_batch else points + _USUAL_DEPTH
        self.solver = Solver(model, detailed, points, open_points)

    def of(self, spans: Sequence[Span], end_block: bool) -> Iterator[tuple[list[Span], float]]:
        """Each time that the batch is full: its spans, and how many loops the gate took out."""
        solver = self.solver
        added = []
        gone = 0.0
        read = 0
        for number, span in enumerate(spans, 1):
            if self._is_filled:
                solver.carry_over(self._samples)
            is_last = number == len(spans)
            position = span.offset + span.start
            is_end = is_last and end_block
            samples, loops = self._sieve(span) if self._sieve else (span.read(), 0)
            gone += loops * span.weight
            points = add_span(samples, position, is_end, solver.values, solver.links)
            added.append(span)
            read += span.stop - span.start
            self._is_filled = is_last or points >= self._full or read >= _MOST_READ
            if self._is_filled:
                yield added, gone
                added = []
                gone = 0.0
                read = 0
                if self._stop and self._stop.is_set():
                    return


def walk(
    course: Course,
    new_recorder: Callable[[Course, Solver, Part], AnyRecorder],
    detailed: bool = False,
    stop: threading.Event | None = None,
) -> list[AnyRecorder]:
    """The recorder of each thread, in the order of their parts.

    If `detailed`, every point and every column of the loops is solved for, and not only damage.
    """

    def walk_part(part: Part) -> AnyRecorder:
        batches = _Batches(course, part, detailed)
        solver = batches.solver
        solver.place_root(course.start_load)
        for _ in batches.of(part.lead_in, end_block=False):
            solver.solve(course.gain, solver.loops)
        recorder = new_recorder(course, solver, part)
        for spans, gone in batches.of(part.spans, end_block=part.is_last):
            recorder.gone = gone
            loops = recorder.room_for_loops()
            solver.solve(course.gain, loops)
            recorder.record(spans, loops)
        del recorder.solver  # it is large, and a recorder outlives its walk
        return recorder

    return in_parts(walk_part, course.spans, course.threads, stop)
