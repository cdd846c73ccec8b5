"""`step_test`: where a programme that is run once uses up the life."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from .._analysis.api import checked_setup, starting_point
from .._analysis.control import Control
from .._analysis.history import Program, Span, as_history, require_samples, scan
from .._analysis.setup import life_of
from .._analysis.walker import Loading, walk_spans
from .._errors import InputError, warn
from .._kernels.lanes import Floats
from .._material import Material
from .._table import Summarised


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


def step_test(
    program: Program, material: Material, control: Control = "strain", *, model: str | None = None,
    published: bool = False, probability: float | None = None,
) -> StepTest:  # fmt: skip
    """The step and cycle at which damage reaches 1, for a programme that is run once.

    Each repeat does the steady damage of its segment, with the memory of the steps before it
    and of none after it. Larger loops that a change of step closes fall on its first repeat.
    """
    if not isinstance(program, Program):
        raise InputError("step_test takes a Program([(segment, repeats), ...]).")
    setup, kt = checked_setup(material, control, model, published, False, probability)
    require_samples(as_history(program), "program")
    # A step that passes the largest load so far wipes out the memory, and starts a new run.
    runs: list[tuple[Loading, list[Span], list[int]]] = []
    peak = -1.0
    for step, (segment, repeats) in enumerate(program.steps):
        if not repeats or not len(segment):
            continue
        own = scan([(segment, 1)], 1, "segment")
        from_high, start, reached = starting_point(own, 1.0, 0.0, False)
        if reached > peak:
            setup.check_peak(peak := reached)
            lead_in = Span(
                segment, (own.high_at if from_high else own.low_at)[1], len(segment), 0, 1.0
            ).cut()
            runs.append((Loading(setup.packed, kt, start * kt, len(segment)), lead_in, []))
        runs[-1][2].append(step)

    steady, entry = np.zeros((2, len(program.steps)))
    strain = amplitude = 0.0
    for loading, lead_in, steps in runs:
        one_pass = [
            Span(program.steps[step][0], 0, len(program.steps[step][0]), 0, 1.0).cut()
            for step in steps
        ]
        walked = walk_spans(
            loading,
            [span for spans in one_pass for span in 3 * spans],
            lead_in=lead_in,
            final=False,
        )
        life_of(sum(walked.damages))
        strain, amplitude = max(strain, walked.strain), max(amplitude, walked.amplitude)
        damages = iter(walked.damages)
        for step, spans in zip(steps, one_pass, strict=True):
            first, second, steady[step] = (
                math.fsum(itertools.islice(damages, len(spans))) for _ in range(3)
            )
            entry[step] = first + second - 2 * steady[step]
        # Loops close late, so only a surplus over the whole run so far is a loop of its own.
        surplus = np.maximum.accumulate(np.cumsum(entry[steps]).clip(0))
        entry[steps] = np.diff(surplus, prepend=0)
    for note in setup.notes(math.inf, max(strain, amplitude), amplitude, peak):
        warn(note)

    counts = [repeats for _, repeats in program.steps]
    damage = entry + steady * np.array(counts, float)
    step = int(np.searchsorted(np.cumsum(damage), 1.0))
    if step == len(damage):
        return StepTest(None, None, None, damage)
    left = 1 - damage[:step].sum() - entry[step]
    cycle = min(math.ceil(left / steady[step]), counts[step]) if left > 0 and steady[step] else 1
    return StepTest(step, cycle, sum(counts[:step]) + cycle, damage)
