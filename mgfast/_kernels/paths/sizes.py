"""The size of a repeating signal: (Σ rangeᵐ)^(1/m) over its rainflow cycles, for m = 3 and 9.

Only the sums are wanted, not the order of the cycles. So whole passes take out every innermost
cycle at once, without a branch, and a stack counts the few that are left.
"""

import math

from ..simd.compress import lanes_before, store_chosen
from ..simd.jit import inline, routine
from ..simd.lanes import WIDTH, Floats, Lanes, at_least, bits, keep_apart, splat, where
from ..simd.transfer import load, store

_FEW = 24  # points, for which a pass gains nothing


@inline
def lane_sum(values: Lanes, spare: Floats) -> float:
    store(spare, 0, values)
    total = 0.0
    for lane in range(WIDTH):
        total += spare[lane]
    return total


@inline
def _keep_turns(line: Floats, count: int, out: Floats) -> int:
    """Copy the ends and the turning points. A pause in a fall stays, as a cycle of no range."""
    out[0], kept = line[0], 1
    for start in range(1, count - 1, WIDTH):
        before, here, after = load(line, start - 1), load(line, start), load(line, start + 1)
        turns = bits(here >= before) ^ bits(after >= here)
        kept = store_chosen(out, kept, here, turns & lanes_before(count - 1, start))
    out[kept] = line[count - 1]
    return kept + 1


@inline
def _take_innermost(line: Floats, count: int, out: Floats) -> tuple[int, float, float]:
    """Copy all but the cycles that lie within both neighbours: the count left, and their sums."""
    store(line, count, splat(math.nan))  # nothing closes against what lies past the end
    out[0], kept, carried = line[0], 1, 0
    cubes = ninths = splat(0.0)
    for start in range(1, count - 1, WIDTH):
        first, second = load(line, start), load(line, start + 1)
        before, span = abs(first - load(line, start - 1)), abs(second - first)
        after = abs(load(line, start + 2) - second)
        closed = where(span <= before, where(span < after, span, -1.0), -1.0)
        firsts, span = bits(closed >= 0.0), at_least(closed, 0.0)
        cube = span * span * span
        cubes, ninths = cubes + cube, ninths + cube * cube * cube
        stays = ~(firsts | firsts << 1 | carried) & lanes_before(count - 1, start)
        kept, carried = store_chosen(out, kept, first, stays), firsts >> (WIDTH - 1)
    out[kept] = line[count - 1]
    return kept + 1, lane_sum(cubes, line), lane_sum(ninths, line)


@inline
def _count_rest(line: Floats, count: int, stack: Floats) -> tuple[float, float, float]:
    """The two sums and the largest range, by the three-point rule from the highest point round."""
    at = 0
    for index in range(count):
        if line[index] > line[at]:
            at = index
    cubes = ninths = largest = 0.0
    stack[0], height = line[at], 1
    for _ in range(count):
        at = at + 1 if at + 1 < count else 0
        value, top = line[at], stack[height - 1]
        if height > 1 and (top - stack[height - 2]) * (value - top) >= 0.0:
            height -= 1  # the same branch goes on
        while height > 1:
            span = abs(stack[height - 1] - stack[height - 2])
            if abs(value - stack[height - 1]) < span:
                break
            cube = span * span * span
            cubes, ninths, largest = cubes + cube, ninths + cube * cube * cube, max(largest, span)
            height -= 2
        stack[height] = value
        height += 1
    return cubes, ninths, largest


@routine
def sums_of(line: Floats, count: int, spare: Floats) -> tuple[float, float, float]:
    """Σ rangeᵐ for m = 3 and m = 9 of line[:count], and its range. Both arrays are overwritten.

    They need 2·WIDTH of slack.
    """
    keep_apart()
    cubes = ninths = 0.0
    if count > _FEW:
        count = _keep_turns(line, count, spare)
        line, spare = spare, line
    while count > _FEW:
        before = count
        count, more_cubes, more_ninths = _take_innermost(line, count, spare)
        line, spare = spare, line
        cubes, ninths = cubes + more_cubes, ninths + more_ninths
        if 8 * count > 7 * before:  # a ring-down loses one cycle a pass: leave it to the stack
            break
    more_cubes, more_ninths, largest = _count_rest(line, count, spare)
    return cubes + more_cubes, ninths + more_ninths, largest
