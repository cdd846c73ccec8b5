"""Upper bounds on damage. field/_screening.py has their proof."""

import math

import numpy as np

from ..counting.memory import CLOSED, CURSOR, LOOPS, ORIGIN
from ..counting.stretches import add_blocks
from ..physics.damage import loop_of
from ..physics.layout import Tips
from ..simd.jit import kernel
from ..simd.lanes import WIDTH, Floats, Integers, unsigned
from ..simd.transfer import load, store

KEY_SHIFT = 44  # leaves a float its exponent and 8 bits, so that a key spans 0.4 % at most


@kernel
def loop_damages(
    model: Floats, table: Floats, amplitude: Floats, energy: Floats, highest: Floats,
    lowest: Floats, out: Floats,
) -> None:  # fmt: skip
    """The damage of each loop. The lengths are a multiple of WIDTH."""
    for start in range(0, len(out), WIDTH):
        tips = Tips(
            amplitude=load(amplitude, start),
            plastic_energy=load(energy, start),
            tip_stress=load(highest, start),
            origin_stress=load(lowest, start),
        )
        store(out, start, loop_of(model, tips, table).damage)


@kernel
def bound_damage(
    table: Floats, inverse_powers: Floats, peak_cells: Integers, range_cells: Integers,
    sums: Floats, loops: float, steepest: Floats, out: Floats,
) -> None:  # fmt: skip
    """The least bound of each node, over every exponent m and every dividing range.

    table[peak cell, j] bounds the damage of a loop whose range lies in cell j or below, and
    inverse_powers[j] is the lower end of that cell to each −m. sums[node] bounds Σ rangeᵐ. Loops up
    to the dividing range are counted, at most `loops` of them. Those above it do at most
    Σ rangeᵐ times the largest damage/rangeᵐ, which is kept in `steepest`.
    """
    for node in range(len(out)):
        damages, own = table[peak_cells[node]], sums[node]
        least = loops * damages[range_cells[node]]
        for m in range(len(own)):
            steepest[m] = 0.0
        for cell in range(range_cells[node], 0, -1):
            above = math.inf
            for m in range(len(own)):
                steepest[m] = max(steepest[m], damages[cell] * inverse_powers[cell, m])
                above = min(above, steepest[m] * own[m])
            if above >= least:  # and it only grows from here
                break
            least = min(least, above + loops * damages[cell - 1])
        out[node] = least


@kernel
def bound_counted(
    table: Floats, range_cells: Integers, first_key: int, peak_cells: Integers, samples: Floats,
    bounds: Integers, starts: Integers, values: Floats, links: Integers, out: Floats,
) -> None:  # fmt: skip
    """Count each block, as `add_blocks` takes them, and add up the table's bounds on its loops.

    A range's cell is range_cells[its key − first_key]; its key is its bits >> KEY_SHIFT.
    """
    closed, origins = links[CLOSED], links[ORIGIN]
    for block in range(len(out)):
        add_blocks(samples, bounds[block : block + 2], starts[block : block + 1], values, links)
        damages, total = table[peak_cells[block]], 0.0
        for loop in range(links[CURSOR, LOOPS]):
            second = unsigned(closed[loop])
            span = np.float64(abs(values[second] - values[unsigned(origins[second])]))
            key = int(span.view(np.int64)) >> KEY_SHIFT
            place = min(max(key - first_key, 0), len(range_cells) - 1)
            total += damages[unsigned(range_cells[unsigned(place)])]
        out[block] = total
