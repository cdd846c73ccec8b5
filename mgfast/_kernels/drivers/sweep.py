"""One counted history, with the lanes across the samples of a sweep."""

from typing import NamedTuple

from ..physics.damage import loop_of, reads_energy
from ..physics.envelope import first_point
from ..physics.layout import Point
from ..physics.point import advance
from ..physics.tally import Tally, first_tally, with_loop
from ..simd.jit import kernel
from ..simd.lanes import WIDTH, Floats, Integers, splat
from ..simd.transfer import load, load_level, store, store_level


class SweptPoints(NamedTuple):
    """The turning points of a rotated block."""

    values: Floats
    depths: Integers
    may_end: Integers  # 0 for a point that is known to start a loop, and so needs no energy
    weights: Floats  # how often the loops that each point closes occur
    tip_weights: Floats  # a loop counts for the product of those of its two points


class SweptLoads(NamedTuple):
    """A model for each WIDTH samples, and how the values become each sample's loads."""

    models: Floats
    gains: Floats
    start_loads: Floats
    damages: Floats  # a table, which has no rows unless all samples have one life curve


@kernel
def sweep_points(
    loads: SweptLoads, course: SweptPoints, begin: int, end: int, stack: Floats,
    open_points: Integers, out: Floats,
) -> None:  # fmt: skip
    """Add points `begin` to `end` into `out`, which has a row for each field of `Tally`.

    `stack` holds the open points by depth, and `open_points` their indices. They carry over to
    the next call only if there is a single model.
    """
    values, depths, tip_weights = course.values, course.depths, course.tip_weights
    for block in range(len(loads.models)):
        model, lane = loads.models[block], block * WIDTH
        gain, by_energy = load(loads.gains, lane), reads_energy(model)
        if begin == 0:
            root = first_point(model, load(loads.start_loads, lane))
            store_level(stack, 0, root)
            open_points[0], tally = 0, first_tally(root.stress, root.local_strain)
        else:
            tally = Tally(
                damage=load(out[0], lane),
                small_damage=load(out[1], lane),
                large_loops=load(out[2], lane),
                amplitude=load(out[3], lane),
                strain=load(out[4], lane),
                stress=load(out[5], lane),
            )
        for point in range(max(begin, 1), end):
            depth = depths[point]
            for level in range(depths[point - 1], depth, -2):
                loop = loop_of(model, Point(*load_level(stack, level)), loads.damages)
                own = tip_weights[open_points[level]] * tip_weights[open_points[level - 1]]
                tally = with_loop(model, tally, loop, splat(own * course.weights[point]))
            open_points[depth] = point
            if depth:
                travel = gain * (values[point] - values[open_points[depth - 1]])
                origin = Point(*load_level(stack, depth - 1))
                with_energy = by_energy and course.may_end[point] != 0
                store_level(stack, depth, advance(model, origin, travel, with_energy))
        for field in range(len(tally)):
            store(out[field], lane, tally[field])
