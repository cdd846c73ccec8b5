"""The damage of a solved batch, with the lanes across its loops."""

from ..counting.memory import CURSOR, LOOPS_OUT, STRETCH_END, STRETCH_ROOT, STRETCHES
from ..physics.damage import Loop, loop_of
from ..physics.layout import Tips
from ..physics.tally import first_tally, with_loop
from ..simd.jit import inline, kernel
from ..simd.lanes import WIDTH, Floats, Integers, Lanes, lane_numbers, lane_of, splat, where
from ..simd.transfer import load, load_until, store
from .batch import LOCAL_STRAIN, LOOP_AMPLITUDE, LOOP_ENERGY, LOOP_ORIGIN, LOOP_TIP, STRESS

LOOP_COLUMNS = Loop._fields


@inline
def _sum(x: Lanes) -> float:
    total = 0.0
    for lane in range(WIDTH):
        total += lane_of(x, lane)
    return total


@inline
def _largest(x: Lanes) -> float:
    largest = 0.0
    for lane in range(WIDTH):
        largest = max(largest, lane_of(x, lane))
    return largest


@kernel
def tally_loops(
    model: Floats, table: Floats, keep: bool, links: Integers, state: Floats, loops: Floats,
    weights: Floats, out: Floats,
) -> None:  # fmt: skip
    """Write the `Tally` of each stretch as a row of `out`. `table` holds damages by parameter.

    With `keep`, the loops get all their columns. They still serve as `Tips` for another model.
    `weights` is empty, or has one for each loop of the batch and WIDTH of slack.
    """
    begin = start = links[CURSOR, LOOPS_OUT]
    for stretch in range(links[CURSOR, STRETCHES]):
        root, stop = links[STRETCH_ROOT, stretch], begin + links[STRETCH_END, stretch]
        tally = first_tally(splat(state[STRESS, root]), splat(state[LOCAL_STRAIN, root]))
        for first in range(start, stop, WIDTH):
            tips = Tips(
                amplitude=load_until(loops[LOOP_AMPLITUDE], first, stop),
                plastic_energy=load_until(loops[LOOP_ENERGY], first, stop),
                tip_stress=load_until(loops[LOOP_TIP], first, stop),
                origin_stress=load_until(loops[LOOP_ORIGIN], first, stop),
            )
            loop, used = loop_of(model, tips, table), lane_numbers() < stop - first
            weight = load(weights, first - begin) if len(weights) else splat(1.0)
            tally = with_loop(model, tally, loop, where(used, weight, 0.0))
            if keep:
                for column in range(len(loop)):
                    numbers = loops[column]
                    store(numbers, first, where(used, loop[column], load(numbers, first)))
        out[stretch, 0] = _sum(tally.damage)
        out[stretch, 1] = _sum(tally.small_damage)
        out[stretch, 2] = _sum(tally.large_loops)
        out[stretch, 3] = _largest(tally.amplitude)
        out[stretch, 4] = _largest(tally.strain)
        out[stretch, 5] = _largest(tally.stress)
        start = stop
