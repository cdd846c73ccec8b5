"""`step_test`: where a programme that is run once uses up the life."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._doubts import WithDoubts, voice, worded
from .._engine.job import Job
from .._engine.recorders import every_loop
from .._engine.solving import model_of
from .._engine.walker import Course
from .._history.history import Program, Span, as_history, require_samples, scan
from .._kernels.physics.damage import Loop
from .._kernels.physics.tally import SUMS, Tally
from .._material import Material
from .._model.control import Control
from .._model.damage import combined, no_solution, terms_of
from .._model.envelope import pull_and_push, start_of
from .._model.options import Options
from .._model.setup import Setup, checked_setup
from .._support.arrays import Floats
from .._support.errors import InputError, number
from .._support.table import Summarised


@dataclass(frozen=True, eq=False, repr=False)
class StepTest(Summarised, WithDoubts):
    """`step` counts from 0 and `cycle` from 1, in repeats of that step's segment.

    They and `total_cycles` are None if the part survives. `damage` is that of each whole step.
    """

    step: int | None
    cycle: int | None
    total_cycles: int | None
    damage: Floats
    warnings: tuple[str, ...] = ()

    def summary(self) -> dict[str, object]:
        if self.step is None:
            return {"survives, with damage": float(self.damage.sum())}
        return {
            "fails in step (from 0)": self.step,
            "at its cycle": self.cycle,
            "cycles in all": self.total_cycles,
        }


_STEADY = 2  # the index of the first pass of a segment that is like all later ones
_PASSES = 4  # one more, which closes its loops


class _StepRun(NamedTuple):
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


def _runs(program: Program, setup: Setup, kt: float) -> list[_StepRun]:
    runs: list[_StepRun] = []
    for step, (segment, repeats) in enumerate(program.steps):
        if not (repeats and len(segment)):
            continue
        own = scan([(segment, 1)], 1, "segment")
        in_tension, peak = start_of(setup, kt, own.high, own.low)
        if not runs or _passes_envelope(setup, peak * kt, runs[-1].peak * kt):
            _, peak_at = own.high_at if in_tension else own.low_at
            runs.append(_StepRun(peak, peak_at, []))
        runs[-1].steps.append(step)
    return runs


class _Walked(NamedTuple):
    sums: Floats  # those of `Tally`, shaped (sums, steps of the run, passes)
    last_loop: float  # its damage
    far_end: float  # its load away from the peak
    tally: Tally


def _walk(program: Program, run: _StepRun, setup: Setup, kt: float) -> _Walked:
    """The walk returns to the peak, so every loop closes. It counts where its later point lies."""
    segments = [program.steps[step][0] for step in run.steps for _ in range(_PASSES)]
    offsets = np.cumsum([0, *map(len, segments)]).tolist()
    passes = [
        Span(segment, 0 if offset else run.peak_at, len(segment), offset, 1.0)
        for segment, offset in zip(segments, offsets, strict=False)
    ]
    passes.append(Span(np.array([run.peak]), 0, 1, offsets[-1], 1.0))
    spans = [span for whole in passes for span in whole.cut()]
    tally, kept = every_loop(Course(spans, offsets[-1] + 1, model_of(setup), kt, run.peak * kt))
    if math.isnan(tally.damage):
        raise no_solution()

    loops = Loop(*kept.loops)
    ends = kept.ends[1]
    pass_of_loop = np.searchsorted(offsets[1:-1], ends, "right")
    by_pass = [np.bincount(pass_of_loop, each, len(segments)) for each in terms_of(setup, loops)]
    sums = np.reshape(by_pass, (SUMS, -1, _PASSES)).astype(float)
    if not len(ends):
        return _Walked(sums, 0.0, run.peak, tally)
    last_pass = pass_of_loop[-1]
    far_end = segments[last_pass][ends[-1] - offsets[last_pass]]
    return _Walked(sums, loops.damage[-1], far_end, tally)


def _change_of_run(
    walked: _Walked, peak: float, next_peak: float, setup: Setup, kt: float
) -> float | None:
    """What the way to the next run's peak adds; None if it only goes on from this run's.

    It is half of a larger loop, in place of the last loop's way back, or of both its ways.
    """
    if next_peak * peak < 0:
        start = peak
        replaced_ways = 2
    elif walked.far_end != peak:
        start = walked.far_end
        replaced_ways = 1
    else:
        return None
    larger_loop = Job(as_history([start, next_peak]), setup, kt).tally().damage
    return (larger_loop - replaced_ways * walked.last_loop) / 2


def _by_step(program: Program, setup: Setup, kt: float) -> tuple[Floats, Floats, Tally]:
    """Each step's damage on entry, the sums of one of its repeats, and the tally of all walks."""
    entry = np.zeros(len(program.steps))
    steady = np.zeros((SUMS, len(program.steps)))
    tallies = []
    runs = _runs(program, setup, kt)
    for run, following in itertools.zip_longest(runs, runs[1:]):
        walked = _walk(program, run, setup, kt)
        tallies.append(walked.tally)
        steady[:, run.steps] = walked.sums[..., _STEADY]

        # What the passes of each later step do beyond as many steady ones.
        steps = run.steps[1:]
        damage = walked.sums[0, 1:]
        extras = list(damage.sum(axis=1) - _PASSES * damage[:, _STEADY])
        change = _change_of_run(walked, run.peak, following.peak, setup, kt) if following else None
        if change is not None:
            steps.append(following.steps[0])
            extras.append(change)

        # A step may lose a loop of its own to a larger one, so only a surplus over the run counts.
        surplus = np.maximum.accumulate(np.cumsum([0, *extras]))
        entry[steps] = np.diff(surplus)
    return entry, steady, combined(tallies)


def _as_run(program: Program, scale: float, relaxed: bool) -> Program:
    """Each step repeats many times, and so relaxes about its own mid-range."""
    steps = []
    for segment, repeats in program.steps:
        loads = segment[:0] if not repeats else scale * segment
        if relaxed and len(loads):
            loads = loads - (loads.max() + loads.min()) / 2
        steps.append((loads, repeats))
    return Program(steps)


def step_test(
    program: Program, material: Material, control: Control = "strain", *, model: str | None = None,
    published: bool = False, probability: float | None = None, confidence: float | None = None,
    relaxed: bool = False, scale: float = 1.0,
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
        relaxed: shift each step's strain to zero mid-range, for a fully relaxed mean stress.
        scale: a factor on every step.

    Example:
        >>> import mgfast as mg
        >>> steps = mg.Program([([0.003, -0.003], 10_000), ([0.005, -0.005], 10_000)])
        >>> failure = mg.step_test(steps, mg.load_material("ZEK100-O"))
        >>> failure.step, round(failure.cycle, -2)
        (1, 1800)
    """
    if not isinstance(program, Program):
        raise InputError("step_test takes a Program([(segment, repeats), ...]).")
    options = Options(model, published, relaxed, probability, confidence)
    setup, kt = checked_setup(material, control, options)
    job = Job(require_samples(as_history(program), "program"), setup, kt, number("scale", scale))
    highest, lowest = job.extremes()
    setup.check_peak(max(highest, -lowest))
    as_run = _as_run(program, job.scale, relaxed) if relaxed or scale != 1 else program
    unrelaxed, _ = checked_setup(material, control, options._replace(relaxed=False))
    entry, steady, walked = _by_step(as_run, unrelaxed, kt)
    counts = [repeats for _, repeats in program.steps]
    result = _failure(entry, steady[0], counts)

    # Only what is run before failure does damage.
    if result.step is not None and result.cycle is not None:
        counts = [*counts[: result.step], result.cycle]
    damage, small_damage, large_loops = steady[:, : len(counts)] @ np.array(counts, float)
    tally = walked._replace(
        damage=damage + entry[: len(counts)].sum(),
        small_damage=small_damage,
        large_loops=large_loops or min(walked.large_loops, 1.0),  # one may lie between two steps
    )
    doubts = job.doubts(tally, life=math.inf)
    voice(doubts)
    return replace(result, warnings=worded(doubts), _doubts=doubts)


def _failure(entry: Floats, steady: Floats, counts: list[int]) -> StepTest:
    """Where the damage reaches 1, from each step's damage on entry and for each repeat."""
    damage = entry + steady * np.array(counts, float)
    step = int(np.searchsorted(np.cumsum(damage), 1.0))
    if step == len(damage):
        return StepTest(None, None, None, damage)
    left = 1 - damage[:step].sum() - entry[step]
    cycle = min(math.ceil(left / steady[step]), counts[step]) if left > 0 and steady[step] else 1
    return StepTest(step, cycle, sum(counts[:step]) + cycle, damage)
