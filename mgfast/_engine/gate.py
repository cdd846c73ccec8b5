"""Leaving out the loops that are too small to matter, where only their sum is wanted.

Each gets a bound on its damage. Together those stay below a share of the damage that is
known beforehand, as that of the largest loop is. So nothing needs to be checked afterwards.
"""

import functools
import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from .._history.history import SPAN, History, Span
from .._kernels.counting.gating import RUNGS, SLACK, Ladder, gate_span, is_crowded
from .._kernels.drivers.batch import LOOP_ORIGIN, LOOP_TIP
from .._kernels.drivers.harmless import Largest, narrow_gates
from .._kernels.physics.tally import Tally
from .._kernels.simd.lanes import WIDTH
from .._kernels.simd.table import NO_TABLE
from .._model.setup import Setup
from .._support.arrays import Floats, for_kernel
from .solving import PackedModel, give_back, solved_short

LEFT_OUT = 8e-7  # of the damage, at most. The rest of a millionth is for round-off in the bounds
SHORTEST = 20_000  # samples; with fewer, finding the gates takes longer than it saves
_SMALL = 1 / 12  # of the whole range. Unless most ranges are below it, few loops are harmless
_WIDE = 1 / 4  # likewise

Bounded = tuple[Floats, Largest]  # models, and the largest loop under each


def may_gate(history: History, setup: Setup) -> bool:
    """In the source thesis, the smallest loop has all the elastic energy of its peak stress."""
    return history.length >= SHORTEST and history.weights is None and not setup.options.published


def largest_loop(
    model: PackedModel, tips: tuple[float, float], gain: float, start_load: float, known: float
) -> Bounded:
    """Of a block that starts at the first of these extremes, and does `known` damage or more."""
    start, other = tips
    solver = solved_short(model, for_kernel(np.array([start, other, start])), gain, start_load)
    tally = Tally._make(solver.tally(model, solver.loops)[0].tolist())
    lowest = min(solver.loops.item(LOOP_TIP, 0), solver.loops.item(LOOP_ORIGIN, 0))
    give_back(solver)
    numbers = (
        abs(gain * (other - start)),
        max(tally.damage, known),
        tally.strain,
        tally.stress,
        -lowest,
    )
    return model.rows[None], Largest._make(np.repeat(numbers, WIDTH).reshape(-1, WIDTH))


def harmless_ladder(history: History, sign: float, bounded: Iterable[Bounded]) -> Ladder:
    """`sign` is that of the factor on the history, or 0 if the samples differ in it."""
    high, low = history.extremes
    gates = np.ones((2, RUNGS))
    share = LEFT_OUT / history.length
    calm = min((narrow_gates(*each, share, NO_TABLE, gates) for each in bounded), default=0.0)
    gates *= high - low
    if sign > 0:
        return Ladder(gates, -math.inf, low + calm * (high - low))
    if sign < 0:
        return Ladder(gates, high - calm * (high - low), math.inf)
    return Ladder(gates, math.inf, -math.inf)


class Gate:
    """For the spans of a history. Its ladder is found only once a span has mostly small loops."""

    def __init__(self, history: History, ladder: Callable[[], Ladder]) -> None:
        self._small = _SMALL * (history.high - history.low)
        self._ladder = functools.cache(ladder)

    def suits(self, samples: Floats) -> bool:
        return is_crowded(samples, self._small)

    def new_sieve(self) -> Callable[[Span], tuple[Floats, int]]:
        """For one thread: what is left of a span until the next call, and how many loops went."""
        room = np.empty((2, SPAN + SLACK))

        def sieve(span: Span) -> tuple[Floats, int]:
            samples = span.read()
            if not self.suits(samples):
                return samples, 0
            row, count, gone = gate_span(samples, self._ladder(), room)
            return for_kernel(room[row, :count]), gone

        return sieve

    def applied_to(self, spans: Sequence[Span]) -> list[Span]:
        """The same block, to be counted once and kept."""
        sieve = self.new_sieve()
        left = [np.array(sieve(span)[0]) for span in spans]
        return [
            Span(own, 0, len(own), 0, span.weight) for own, span in zip(left, spans, strict=True)
        ]


def wide_gate(history: History) -> Gate:
    """One that leaves only large loops, for a quick lower bound on the damage."""
    gates = np.full((2, RUNGS), _WIDE * (history.high - history.low))
    return Gate(history, lambda: Ladder(gates, math.inf, -math.inf))
