"""One counted history under one set of numbers after another, from packing to damage.

The lanes are those of the batch drivers. Nothing returns to Python on the way, so an optimiser's
call costs little more than its arithmetic, and other compiled code can make it.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from ..counting.memory import BATCH, CURSOR, STRETCHES
from ..physics import layout as at
from ..physics.envelope import first_tip, tip_strains
from ..physics.tally import SUMS, TALLY_FIELDS
from ..physics.tape import replay
from ..simd.jit import as_routine, inline, kernel, routine
from ..simd.lanes import WIDTH, Floats, Integers, keep_apart, lane_of, splat
from ..simd.table import TERMS
from ..simd.transfer import store
from .batch import LOOP_ROWS, STATE_ROWS, STRESS, place_roots
from .loops import tally_loops
from .masing import solve_masing
from .twinning import ORDER_ROWS, solve_twinning

# The entries of `Problem.loads`.
SCALE, OFFSET, KT, LIMIT = range(4)
# A result is the fields of `Tally`, and then the highest and the lowest load without Kt.
DAMAGE = 0
HIGHEST, LOWEST, RESULT_SIZE = range(TALLY_FIELDS, TALLY_FIELDS + 3)

_first_tip = inline(first_tip)
_place_roots, _tally_loops = as_routine(place_roots), as_routine(tally_loops)
_solve_masing, _solve_twinning = as_routine(solve_masing), as_routine(solve_twinning)


class Counted(NamedTuple):
    """A whole rotated block as one batch."""

    values: Floats
    links: Integers
    weights: Floats  # of each stretch
    loop_weights: Floats  # as `tally_loops` takes them


class Problem(NamedTuple):
    """All that is the same for every call. The numbers of a call go into the first registers."""

    ranges: Floats  # rows of the least and the greatest valid value of each number
    registers: Floats  # with the constants in place
    steps: Integers  # for `replay`
    loads: Integers  # the registers of SCALE, OFFSET, KT and LIMIT
    rows: Integers  # the register of each row of the model
    from_high: Counted
    from_low: Counted
    high: float
    low: float
    strain_governs: bool
    relaxed: bool


class Room(NamedTuple):
    """What a call writes to."""

    registers: Floats
    model: Floats
    order: Integers
    state: Floats
    loops: Floats
    tallies: Floats
    no_table: Floats


@register_jitable
def room_for(problem: Problem) -> Room:
    size = max(len(problem.from_high.values), len(problem.from_low.values))
    stretches = max(len(problem.from_high.weights), len(problem.from_low.weights))
    return Room(
        registers=np.empty(len(problem.registers)),
        model=np.empty((len(problem.rows), WIDTH)),
        order=np.empty((ORDER_ROWS, size), np.int64),
        state=np.empty((STATE_ROWS, size)),
        loops=np.empty((LOOP_ROWS, size)),
        tallies=np.empty((stretches, TALLY_FIELDS)),
        no_table=np.empty((0, TERMS)),
    )


@inline
def _pack(problem: Problem, numbers: Floats, room: Room) -> bool:
    """Write the model. Returns whether the numbers are valid."""
    for register in range(len(room.registers)):
        room.registers[register] = problem.registers[register]
    for key in range(len(numbers)):
        if not problem.ranges[0, key] <= numbers[key] <= problem.ranges[1, key]:
            return False
        room.registers[key] = numbers[key]
    replay(problem.steps, room.registers)
    for row in range(len(problem.rows)):
        store(room.model, row * WIDTH, splat(room.registers[problem.rows[row]]))
    return True


@inline
def _pull_and_push(
    problem: Problem, model: Floats, highest: float, lowest: float
) -> tuple[float, float]:
    if not problem.strain_governs:
        return highest, -lowest
    pull, push = tip_strains(model, splat(highest), splat(lowest))
    return lane_of(pull, 0), lane_of(push, 0)


@routine
def _follow(counted: Counted, gain: float, start_load: float, room: Room, result: Floats) -> None:
    keep_apart()
    model, values, links, state = room.model, counted.values, counted.links, room.state
    state[STRESS, links[CURSOR, BATCH]] = start_load
    _place_roots(model, 1, links, state)
    if model[at.BRANCH, 0] == at.DALLMEIER:
        _solve_twinning(model, gain, False, values, links, room.order, state, room.loops)
    else:
        no_order = room.order[:0]
        _solve_masing(model, room.no_table, gain, False, values, links, no_order, state, room.loops)
    weights = counted.loop_weights
    _tally_loops(model, room.no_table, False, links, state, room.loops, weights, room.tallies)
    for field in range(TALLY_FIELDS):
        total = 0.0
        for stretch in range(links[CURSOR, STRETCHES]):
            own = room.tallies[stretch, field]
            if field >= SUMS:
                total = max(total, own)
            elif gain:  # a constant load has no loops, not loops of no size
                total += counted.weights[stretch] * own
        result[field] = total


@routine
def _follow_variant(problem: Problem, numbers: Floats, room: Room, result: Floats) -> None:
    result[DAMAGE] = math.nan
    if not _pack(problem, numbers, room):
        return
    scale, offset = room.registers[problem.loads[SCALE]], room.registers[problem.loads[OFFSET]]
    kt, limit = room.registers[problem.loads[KT]], room.registers[problem.loads[LIMIT]]
    at_high, at_low = problem.high * scale + offset, problem.low * scale + offset
    highest, lowest = max(at_high, at_low), min(at_high, at_low)
    if not max(highest, -lowest) <= limit:
        return
    pull, push = _pull_and_push(problem, room.model, highest * kt, lowest * kt)
    in_tension, start = _first_tip(highest, lowest, pull, push, problem.relaxed)
    counted = problem.from_high if in_tension != (scale < 0.0) else problem.from_low
    _follow(counted, scale * kt, start * kt, room, result)
    result[HIGHEST], result[LOWEST] = highest, lowest


@kernel
def follow_variants(problem: Problem, variants: Floats, room: Room, results: Floats) -> None:
    """Write a result for each row of `variants`. Its damage is NaN if a number is not valid."""
    for variant in range(len(variants)):
        _follow_variant(problem, variants[variant], room, results[variant])
