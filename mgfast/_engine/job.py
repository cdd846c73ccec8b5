"""A job: a history and a model, checked together. Every entry point starts with one."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from .._doubts import Doubts
from .._doubts.reach import Reached, reach_doubts
from .._history.history import History, as_history, require_samples
from .._history.prepared import AnyHistory, any_history
from .._history.schedule import WeightedBlock
from .._kernels.counting.gating import Ladder
from .._kernels.physics.tally import Tally
from .._material import Material
from .._model.control import Control
from .._model.damage import combined, life_of, severity, weighted
from .._model.envelope import start_of
from .._model.options import Options
from .._model.setup import Setup, checked_setup
from .._support.errors import number
from .._support.threads import thread_count
from .gate import SHORTEST, Gate, harmless_ladder, largest_loop, may_gate, wide_gate
from .recorders import tally_of
from .solving import PackedModel, model_of
from .walker import Course

_PILOT = 16  # so small a part of a long block shows some of its damage beforehand


def _ladder_for(history: History, course: Course, models: Sequence[PackedModel]) -> Ladder:
    first = course.spans[0]
    from_high = first.samples[first.start] == history.high
    tips = (history.high, history.low) if from_high else (history.low, history.high)
    pilot = course.spans[: len(course.spans) // _PILOT]
    bounded = []
    for model in models:
        known = 0.0
        if pilot:
            start = course._replace(spans=pilot, model=model, threads=1, gate=wide_gate(history))
            known = tally_of(start).damage
        bounded.append(largest_loop(model, tips, course.gain, course.start_load, known))
    return harmless_ladder(history, course.gain, bounded)


class Job(NamedTuple):
    """Its load is `scale` times the history."""

    history: History
    setup: Setup
    kt: float = 1.0
    scale: float = 1.0
    workers: int | None = 1

    def extremes(self) -> tuple[float, float]:
        """The highest and the lowest load, without Kt."""
        history, _, _, scale, _ = self
        if scale < 0:
            return history.low * scale, history.high * scale
        return history.high * scale, history.low * scale

    def course(self) -> Course:
        """For one of the functions in `recorders`."""
        history, setup, kt, scale, workers = self
        if scale == 0:
            history = as_history([0.0])
        highest, lowest = self.extremes()
        setup.check_peak(max(highest, -lowest))
        in_tension, start_load = start_of(setup, kt, highest, lowest)
        spans = history.rotated(from_high=in_tension != (scale < 0))
        if workers is None and len(spans) == 1:
            threads = 1
        else:
            threads = thread_count(workers, sum(span.stop - span.start for span in spans))
        thinned = None if history.weights is None else history
        model = model_of(setup)
        return Course(spans, history.length, model, scale * kt, start_load * kt, threads, thinned)

    def gated(self, course: Course, models: Sequence[PackedModel]) -> Course:
        """Without the loops that are harmless by all these models."""
        history = self.history
        if not (may_gate(history, self.setup) and course.gain and history.low < history.high):
            return course
        ladder = partial(_ladder_for, history, course, models)
        return course._replace(gate=Gate(history, ladder))

    def _worse_order(self) -> tuple["Job", Tally]:
        jobs = [self._replace(history=order) for order in self.history.orders]
        return max(((job, job.tally()) for job in jobs), key=lambda each: severity(each[1].damage))

    def in_worse_order(self) -> "Job":
        """A spectrum has two orders, and a course follows only one."""
        return self if self.history.other_order is None else self._worse_order()[0]

    @property
    def basis(self) -> Setup:
        """The setup for a result to keep."""
        return self.setup.within(self.history.tolerance, self.history.assumed)

    def tally(self) -> Tally:
        if self.history.other_order is not None:
            return self._worse_order()[1]
        course = self.course()
        if course.period < SHORTEST:
            return tally_of(course)
        return tally_of(self.gated(course, [course.model]))

    def doubts(self, tally: Tally, life: float | None = None) -> Doubts:
        """Of the material, the history and this outcome. By default `life` is that of `tally`."""
        life = life_of(tally.damage) if life is None else life
        reached = Reached(*tally, life, *self.extremes())
        of_load = self.history.doubts_at(life)
        return self.setup.doubts + of_load + reach_doubts(self.setup.bounds, reached)


def checked_job(
    history: AnyHistory,
    material: Material,
    control: Control,
    options: Options,
    scale: float = 1.0,
    workers: int | None = 1,
) -> Job:
    """From what a user gives."""
    setup, kt = checked_setup(material, control, options)
    if type(scale) is not float or not math.isfinite(scale):  # a check would slow a small call
        scale = number("scale", scale)
    return Job(require_samples(any_history(history, workers)), setup, kt, scale, workers)


def duty_tally(
    blocks: Iterable[WeightedBlock],
    setup: Setup,
    kt: float = 1.0,
    scale: float = 1.0,
    workers: int | None = 1,
) -> Tally:
    """Of one duty cycle."""
    tallies = []
    for block in blocks:
        # With no gate: a difference of two blocks may be far less than the largest loop of either.
        tally = tally_of(Job(block.history, setup, kt, scale, workers).course())
        tallies.append(weighted(tally, block.weight))
    return combined(tallies)
