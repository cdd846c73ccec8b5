"""The memory stack, which is also the rainflow count. It depends on the load alone.

Turning points pass through in batches. A point of the current batch has its place in the
batch as its id; an older point that is still open has the id `batch + depth`.
"""

import numpy as np

from .jit import inline, routine
from .lanes import Floats, Integers
from .turning_points import find_turns

# Rows of the integer workspace. POSITION, ORIGIN, DEPTH and KEY are indexed by id.
POSITION, ORIGIN, DEPTH, KEY, STACK_ID, STACK_KEY, CLOSED, CURSOR = range(8)
SORTED_ID, SORTED_ORIGIN, LINK_ROWS = 8, 9, 10  # the batch by depth, for `walk`
# Rows of the float workspace.
VALUE, TRAVEL = range(2)
# Entries of the CURSOR row, which carries the count from one call to the next.
HEIGHT, HEADING, LAST_AT, STARTED, BATCH, POINTS_OUT, LOOPS_OUT, CURSOR_SIZE = range(8)
FLOOR = 2  # unreachable entries under the stack, so that the loop needs no test for its end
_UNREACHABLE = np.iinfo(np.int64).max


@inline
def _ordered(value: float) -> int:
    """An integer that sorts as the float does: integer comparisons shorten the loop below."""
    raw = np.float64(value + 0.0).view(np.int64)
    return raw ^ ((raw >> 63) & _UNREACHABLE)  # type: ignore[return-value]


@routine
def next_batch(
    samples: Floats, index: int, shift: int, final: bool, values: Floats, links: Integers
) -> tuple[int, int]:
    """Read a batch of turning points. Returns their count and the index to go on from.

    The last entry of `values` holds the latest sample, which the `final` call makes a point.
    """
    cursor, positions = links[CURSOR], links[POSITION]
    if not cursor[STARTED] and len(samples):
        cursor[STARTED], cursor[LAST_AT], values[-1] = 1, shift, samples[0]
        links[STACK_KEY, 0] = links[STACK_KEY, 1] = _UNREACHABLE
        links[STACK_ID, 0] = links[STACK_ID, 1] = 0
    count, index, last, last_at, heading = find_turns(
        samples, index, shift, values[-1], cursor[LAST_AT], cursor[HEADING],
        values[: cursor[BATCH] - 1], positions,
    )  # fmt: skip
    values[-1], cursor[LAST_AT], cursor[HEADING] = last, last_at, heading
    if final and index == len(samples) and heading != 0:
        values[count], positions[count] = last, last_at
        count, heading = count + 1, -heading
    # Valleys are negated, so that "reaches or passes" is always ">=".
    keys = links[KEY]
    for point in range(count):
        keys[point] = _ordered(values[point] * (-heading if (count - point) & 1 else heading))
    return count, index


@routine
def close_loops(count: int, repeating: bool, links: Integers) -> int:
    """Give each point of the batch its origin and depth, and list the loops that it closes.

    A loop is listed in CLOSED by its second point; the first is that point's origin. Unless the
    signal is `repeating`, a range that holds the starting point is half a cycle (ASTM E1049),
    and is listed as ~id. Returns the number of loops.
    """
    keys, origins, depths, closed = links[KEY], links[ORIGIN], links[DEPTH], links[CLOSED]
    stack_id, stack_key = links[STACK_ID], links[STACK_KEY]
    # Unsigned indices spare the test for negative ones. Each turn either closes a loop or
    # pushes the point, without a branch: on noise, one would be mispredicted most of the time.
    one, two, three = np.uint64(1), np.uint64(2), np.uint64(3)
    point, loops, top = np.uint64(0), np.uint64(0), np.uint64(links[CURSOR, HEIGHT] + FLOOR)
    at_start = np.uint64(0 if repeating else FLOOR + 2)
    while point < np.uint64(count):
        key, below = keys[point], stack_id[top - one]
        closes = np.uint64(key >= stack_key[top - two])
        if top == at_start and closes:
            closed[loops] = ~below
            stack_id[FLOOR], stack_key[FLOOR] = below, stack_key[FLOOR + 1]
            loops, top = loops + one, top - one
            continue
        closed[loops] = origins[point] = below
        depths[point] = top - two
        stack_id[top], stack_key[top] = point, key
        loops, point, top = loops + closes, point + one - closes, top + one - three * closes
    links[CURSOR, HEIGHT] = top - two
    return np.int64(loops)  # type: ignore[return-value]


@routine
def keep_open_points(values: Floats, links: Integers, records: Floats) -> None:
    """Move the points that are still open out of the batch, with their records if there are any."""
    batch, height, stack_id = links[CURSOR, BATCH], links[CURSOR, HEIGHT], links[STACK_ID]
    lowest = height
    while lowest > 0 and stack_id[FLOOR + lowest - 1] != batch + lowest - 1:
        lowest -= 1
    for depth in range(lowest, height):
        old, new = stack_id[FLOOR + depth], batch + depth
        stack_id[FLOOR + depth] = new
        values[new], links[POSITION, new], links[ORIGIN, new] = (
            values[old],
            links[POSITION, old],
            new - 1,
        )
        for field in range(records.shape[1]):
            records[new, field] = records[old, field]
