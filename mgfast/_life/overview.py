"""All that is printed of a history, by several life models, without keeping its loops.

The stresses are solved once. Each batch is summed up by every model, and then forgotten.
"""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from .._doubts import (
    Doubts,
    of_other_kinds,
)
from .._doubts.reach import Reached, reach_doubts
from .._engine.parts import Part, in_parts
from .._engine.solving import model_of
from .._engine.walker import Loading, Walk, weighted_by_span
from .._history.history import require_samples
from .._history.prepared import AnyHistory, any_history
from .._kernels.counting.memory import LOOPS, POINTS, STRETCH_END
from .._kernels.drivers.batch import write_points
from .._kernels.drivers.loops import LOOP_COLUMNS
from .._kernels.physics.damage import Loop
from .._kernels.physics.tally import Tally
from .._kernels.simd.lanes import WIDTH
from .._material import Material
from .._model.bounds import are_untested, untested_share
from .._model.control import Control
from .._model.damage import combined, life_of
from .._model.options import Options, usable_models
from .._model.setup import Setup, checked_setup
from .._support.arrays import Floats
from .._support.errors import number
from .analyze import course_of
from .result import Analysis


class Reach(NamedTuple):
    low: float = math.inf
    high: float = -math.inf


class ModelLife(NamedTuple):
    setup: Setup
    life: float
    untested_share: float | None


class Overview(NamedTuple):
    lives: list[ModelLife]  # the first is the answer, and the others are for comparison
    control: Control
    loops: float  # in a block
    strain: Reach  # local
    stress: Reach
    loop_stress: Reach  # differs from `stress` in plane strain
    doubts: Doubts


def _reach(values: Floats) -> Reach:
    return Reach(float(values.min()), float(values.max())) if len(values) else Reach()


def _widest(reaches: Iterable[Reach]) -> Reach:
    lows, highs = zip(Reach(), *reaches, strict=True)
    return Reach(min(lows), max(highs))


def overview_of(result: Analysis) -> Overview:
    loops = result.loops
    return Overview(
        lives=[ModelLife(result._setup, result.life, result.untested_share)],
        control=result.control,
        loops=float(loops["count"].sum()),
        strain=_reach(result.strain),
        stress=_reach(result.stress),
        loop_stress=_widest(map(_reach, (loops["stress_min"], loops["stress_max"]))),
        doubts=result._doubts,
    )


class _Seen(NamedTuple):
    """What is left of one batch."""

    tallies: list[list[Tally]]  # by model, then by span
    untested: list[float]  # damage, by model
    loops: float
    strain: Reach
    stress: Reach
    loop_stress: Reach


def _look_over(
    loading: Loading, setups: Sequence[Setup], advance: Callable[[int], None], part: Part
) -> list[_Seen]:
    walk, models, seen = Walk(loading, part, True), [model_of(setup) for setup in setups], []
    solver = walk.solver
    points = np.empty((3, solver.batch))
    for spans in walk.batches():
        count = solver.cursor(LOOPS)
        rows, peaks = np.empty((len(LOOP_COLUMNS), count + WIDTH)), np.empty(count)
        solver.solve(loading.gain, rows)
        write_points(solver.values, solver.links, solver.order, solver.state, points, peaks)
        loops = Loop(*rows[:, :count])
        sizes = np.diff(solver.links[STRETCH_END, : len(spans)], prepend=0)
        weights = [span.weight for span in spans]
        untested = np.repeat(weights, sizes)
        untested *= are_untested(setups[0].bounds, loops.strain_amplitude, peaks)
        tallies, damages = [], []
        for model in models:
            tallies.append(weighted_by_span(solver.tally(model, rows), spans))
            damages.append(float(np.einsum("i,i", loops.damage, untested)))
        strain, stress, _ = points[:, : solver.cursor(POINTS)]
        if not len(strain):  # a constant load has no turning point, but still a state
            strain, stress = solver.root()[:, None]
        lowest, highest = _reach(loops.stress_min).low, _reach(loops.stress_max).high
        reaches = _reach(strain), _reach(stress), Reach(lowest, highest)
        seen.append(_Seen(tallies, damages, float(sizes @ weights), *reaches))
        advance(sum(span.stop - span.start for span in spans))
    return seen


def overview(
    history: AnyHistory,
    material: Material,
    control: Control,
    options: Options,
    *,
    compare: bool,
    scale: float = 1.0,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Overview:
    """With `compare`, every usable life model gives a life. The caller voices the warnings."""
    setup, kt = checked_setup(material, control, options)
    names = usable_models(material, setup.options) if compare else []
    others = (options._replace(model=name) for name in names if name != setup.model)
    setups = [setup, *(checked_setup(material, control, other)[0] for other in others)]
    checked = require_samples(any_history(history, workers))
    course = course_of(checked, setup, kt, number("scale", scale), workers)
    total, done, lock = sum(span.stop - span.start for span in course.spans), 0, threading.Lock()

    def advance(samples: int) -> None:
        nonlocal done
        if progress:
            with lock:
                done += samples
                progress(done, total)

    look_over = partial(_look_over, course.loading, setups, advance)
    seen = [batch for part in in_parts(look_over, course.spans, course.threads) for batch in part]
    lives, doubts = [], checked.doubts
    for index, each in enumerate(setups):
        tally = combined([tally for batch in seen for tally in batch.tallies[index]])
        life, untested = life_of(tally.damage), math.fsum(batch.untested[index] for batch in seen)
        lives.append(ModelLife(each, life, untested_share(material, untested, tally.damage)))
        reached = Reached(*tally, life, course.highest, course.lowest)
        own = of_other_kinds(each.doubts + reach_doubts(each.bounds, reached), doubts)
        doubts += tuple(doubt.at(f"By {each.model}") for doubt in own) if index else own
    return Overview(
        lives=lives,
        control=control,
        loops=math.fsum(batch.loops for batch in seen),
        strain=_widest(batch.strain for batch in seen),
        stress=_widest(batch.stress for batch in seen),
        loop_stress=_widest(batch.loop_stress for batch in seen),
        doubts=doubts,
    )
