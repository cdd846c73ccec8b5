"""`step_test`: where a programme that is run once uses up the life."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._doubts import (
    voice,
)
from .._doubts.reach import Reached, reach_doubts
from .._engine.solving import model_of
from .._engine.walker import Loading, keep_block
from .._history.history import Program, Span, as_history, require_samples, scan
from .._kernels.physics.damage import Loop
from .._kernels.physics.tally import Tally
from .._material import Material
from .._model.control import Control
from .._model.damage import combined, life_of
from .._model.envelope import pull_and_push, start_of
from .._model.options import Options
from .._model.setup import Setup, checked_setup
from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.table import Summarised
from .analyze import follow


@dataclass(frozen=True, eq=False, repr=False)
class StepTest(Summarised):
    """`step` counts from 0 and `cycle` from 1, in repeats of that step's segment.

    They and `total_cycles` are None if the part survives. `damage` is that of each whole step.
    """

    step: int | None
    cycle: int | None
    total_cycles: int | None
    damage: Floats

    def summary(self) -> dict[str, object]:
        if self.step is None:
            return {"survives, with damage": float(self.damage.sum())}
        return {
            "fails in step (from 0)": self.step,
            "at its cycle": self.cycle,
            "cycles in all": self.total_cycles,
        }


_PASSES, _STEADY = 4, 2  # the third pass of a segment is steady, and the fourth closes its loops


class _Run(NamedTuple):
    """Steps from one that passes the envelope so far, which wipes out the memory."""

    peak: float
    peak_at: int  # in the first step's segment
    steps: list[int]


def _passes_envelope(setup: Setup, load: float, peak: float) -> bool:
    """Whether a load reaches further than the peak of the envelope so far. Both are with Kt."""
    pull, push = pull_and_push(setup, max(load, peak), min(load, peak))
    if load > peak:
        return bool(pull > push)
    return bool(load < peak and push > pull)


def _runs(program: Program, setup: Setup, kt: float) -> list[_Run]:
    runs: list[_Run] = []
    for step, (segment, repeats) in enumerate(program.steps):
        if not (repeats and len(segment)):
            continue
        own = scan([(segment, 1)], 1, "segment")
        in_tension, peak = start_of(setup, kt, own.high, own.low)
        if not runs or _passes_envelope(setup, peak * kt, runs[-1].peak * kt):
            _, peak_at = own.high_at if in_tension else own.low_at
            runs.append(_Run(peak, peak_at, []))
        runs[-1].steps.append(step)
    return runs


class _Passes(NamedTuple):
    """A run's damage, with a row a step and a column a pass."""

    damage: Floats
    small_damage: Floats
    last_loop: float  # its damage
    far_end: float  # its load away from the peak
    tally: Tally


def _walk(program: Program, run: _Run, setup: Setup, kt: float) -> _Passes:
    """The walk returns to the peak, so every loop closes. It counts where its later point lies."""
    segments = [program.steps[step][0] for step in run.steps for _ in range(_PASSES)]
    offsets = np.cumsum([0, *map(len, segments)]).tolist()
    passes = [
        Span(segment, 0 if offset else run.peak_at, len(segment), offset, 1.0)
        for segment, offset in zip(segments, offsets, strict=False)
    ]
    passes.append(Span(np.array([run.peak]), 0, 1, offsets[-1], 1.0))
    walked = keep_block(
        Loading(model_of(setup), kt, run.peak * kt, offsets[-1] + 1),
        [span for whole in passes for span in whole.cut()],
    )
    life_of(walked.tally.damage)
    assert walked.kept
    loops, ends = Loop(*walked.kept.loops), walked.kept.ends[1]
    places = np.searchsorted(offsets[1:-1], ends, "right")
    is_small = loops.strain_amplitude < setup.bounds.least_amplitude * (1 - 1e-9)
    damage, small_damage = (
        np.bincount(places, weights, len(segments)).astype(float).reshape(-1, _PASSES)
        for weights in (loops.damage, loops.damage * is_small)
    )
    if not len(ends):
        return _Passes(damage, small_damage, 0.0, run.peak, walked.tally)
    far_end = segments[places[-1]][ends[-1] - offsets[places[-1]]]
    return _Passes(damage, small_damage, loops.damage[-1], far_end, walked.tally)


def step_test(
    program: Program, material: Material, control: Control = "strain", *, model: str | None = None,
    published: bool = False, probability: float | None = None, confidence: float | None = None,
) -> StepTest:  # fmt: skip
    """The step and cycle at which damage reaches 1, for a programme that is run once.

    Each repeat does the steady damage of its segment, with the memory of the steps before it
    and of none after it. A larger range that a change of step makes falls on the first repeat.

    Args:
        program: the steps, as a `Program`.
        material: from `load_material`.
        control: "strain", "stress", or a `Notch`, as in `analyze`.
        model: the life model, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        probability: the share of parts that have failed, as in `analyze`.
        confidence: of a lower limit, as in `analyze`.

    Example:
        >>> import mgfast as mg
        >>> steps = mg.Program([([0.003, -0.003], 10_000), ([0.005, -0.005], 10_000)])
        >>> failure = mg.step_test(steps, mg.load_material("ZEK100-O"))
        >>> failure.step, round(failure.cycle, -2)
        (1, 1800)
    """
    if not isinstance(program, Program):
        raise InputError("step_test takes a Program([(segment, repeats), ...]).")
    options = Options(model, published, False, probability, confidence)
    setup, kt = checked_setup(material, control, options)
    whole = require_samples(as_history(program), "program")
    setup.check_peak(max(whole.high, -whole.low))
    runs = _runs(program, setup, kt)
    steady, small, entry = np.zeros((3, len(program.steps)))
    tallies = []
    for run, following in itertools.zip_longest(runs, runs[1:]):
        by_pass, small_by_pass, last_loop, far_end, tally = _walk(program, run, setup, kt)
        tallies.append(tally)
        steady[run.steps], small[run.steps] = by_pass[:, _STEADY], small_by_pass[:, _STEADY]
        steps, extra = run.steps[1:], list(by_pass[1:].sum(1) - _PASSES * by_pass[1:, _STEADY])
        if following and (following.peak * run.peak < 0 or far_end != run.peak):
            # The way to the next peak is half of a larger loop, in place of the last loop's way
            # back, or of both its ways.
            start, halves = (run.peak, 2) if following.peak * run.peak < 0 else (far_end, 1)
            swing = follow(as_history([start, following.peak]), setup, kt, 1.0, 1).damage
            steps, extra = [*steps, following.steps[0]], [*extra, (swing - halves * last_loop) / 2]
        # A step may lose a loop of its own to a larger one, so only a surplus over the run counts.
        entry[steps] = np.diff(np.maximum.accumulate(np.cumsum([0, *extra])))

    counts = [repeats for _, repeats in program.steps]
    result = _failure(entry, steady, counts)
    if result.step is not None and result.cycle is not None:
        counts = [*counts[: result.step], result.cycle]
    done = np.array(counts + [0] * (len(steady) - len(counts)), float)
    tally = combined(tallies)._replace(
        damage=steady @ done + entry[: len(counts)].sum(), small_damage=small @ done
    )
    reached = Reached(*tally, highest=whole.high, lowest=whole.low)
    voice(setup.doubts + whole.doubts + reach_doubts(setup.bounds, reached))
    return result


def _failure(entry: Floats, steady: Floats, counts: list[int]) -> StepTest:
    """Where the damage reaches 1, from each step's damage on entry and for each repeat."""
    damage = entry + steady * np.array(counts, float)
    step = int(np.searchsorted(np.cumsum(damage), 1.0))
    if step == len(damage):
        return StepTest(None, None, None, damage)
    left = 1 - damage[:step].sum() - entry[step]
    cycle = min(math.ceil(left / steady[step]), counts[step]) if left > 0 and steady[step] else 1
    return StepTest(step, cycle, sum(counts[:step]) + cycle, damage)
