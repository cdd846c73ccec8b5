"""Taking small loops out of a span before it is counted, which changes no other loop.

A pass takes out every small loop that has none inside it, without a branch. Each loop has a cost,
which bounds its damage. The passes climb a ladder of ever wider gates until the budget is spent.
"""

import math
from typing import NamedTuple

from ..simd.compress import lanes_before, store_chosen
from ..simd.jit import kernel, routine
from ..simd.lanes import WIDTH, Floats, at_least, at_most, bits, keep_apart, splat, where
from ..simd.transfer import load, store

RUNGS = 8
COST_RATIO = 4.0  # of a loop under one gate to a loop under the one before. The first costs 1
ANYWHERE, CALM = range(2)  # rows of the gates: for any loop, and for one that has no tension
SLACK = 64  # of each row of the room
_PROBES, _PROBE_SAMPLES = 4, 96


class Ladder(NamedTuple):
    gates: Floats  # the ranges below which loops have the cost of each rung
    calm_low: float  # a loop between these two has no tension
    calm_high: float


@kernel
def is_crowded(samples: Floats, small: float) -> bool:
    """Whether most ranges are `small`, judged by a few stretches."""
    votes = 0
    for probe in range(_PROBES):
        start = len(samples) * (2 * probe + 1) // (2 * _PROBES)
        turn, rising = samples[start], True
        for index in range(start + 1, min(start + _PROBE_SAMPLES, len(samples))):
            before = samples[index - 1]
            if samples[index] < before if rising else samples[index] > before:
                votes += 1 if abs(before - turn) < small else -1
                turn, rising = before, not rising
    return votes > 2 * _PROBES


@routine
def _turning_points(samples: Floats, spare: Floats, out: Floats) -> int:
    """Write the first sample and each at which the load turns, and return their count."""
    keep_apart()
    spare[0], changes = samples[0], 1
    whole_vectors = 1 + (len(samples) - 1) // WIDTH * WIDTH
    for start in range(1, whole_vectors, WIDTH):
        before, here = load(samples, start - 1), load(samples, start)
        changes = store_chosen(spare, changes, here, bits((here > before) | (here < before)))
    for index in range(whole_vectors, len(samples)):
        spare[changes] = samples[index]
        changes += samples[index] != samples[index - 1]
    out[0], count = samples[0], 1
    for start in range(1, changes - 1, WIDTH):
        before, here, after = load(spare, start - 1), load(spare, start), load(spare, start + 1)
        turns = bits(here > before) ^ bits(after > here)
        count = store_chosen(out, count, here, turns & lanes_before(changes - 1, start))
    return count


@routine
def _take_out(line: Floats, count: int, ladder: Ladder, rung: int, out: Floats) -> int:
    """Copy turning points but for the innermost loops under a gate. Returns how many are left."""
    keep_apart()
    store(line, count, splat(math.nan))  # nothing closes against what lies past the end
    out[0], kept, carried = line[0], 1, 0
    for start in range(1, count, WIDTH):
        origin, first = load(line, start - 1), load(line, start)
        second, after = load(line, start + 1), load(line, start + 2)
        # The rule of the memory stack, ties included.
        closes = bits((second < first) & (second > origin) & (after >= first))
        closes |= bits((second > first) & (second < origin) & (after <= first))
        low, high = at_most(first, second), at_least(first, second)
        is_calm = (low >= ladder.calm_low) & (high <= ladder.calm_high)
        gate = where(is_calm, ladder.gates[CALM, rung], ladder.gates[ANYWHERE, rung])
        own = lanes_before(count, start)
        firsts = closes & bits(high - low < gate) & own
        stays = ~(firsts | firsts << 1 | carried) & own
        kept, carried = store_chosen(out, kept, first, stays), firsts >> (WIDTH - 1)
    return kept


@kernel
def gate_span(samples: Floats, ladder: Ladder, room: Floats) -> tuple[int, int, int]:
    """Write the samples' turning points, less small loops that cost 1 for each sample in all.

    Returns their row of `room`, their count with the last sample, and how many loops have gone.
    """
    count = _turning_points(samples, room[1], room[0])
    row, rung, cost, budget, gone = 0, 0, 1.0, float(len(samples)), 0
    while rung < RUNGS and count > 3:
        left = _take_out(room[row], count, ladder, rung, room[1 - row])
        loops = (count - left) // 2
        if loops * cost > budget:
            break
        row, count, budget, gone = 1 - row, left, budget - loops * cost, gone + loops
        if 8 * loops < count:  # the rest under this gate are not worth a pass of their own
            rung, cost = rung + 1, cost * COST_RATIO
    room[row, count] = samples[-1]
    return row, count + 1, gone
