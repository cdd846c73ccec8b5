"""A pool of loops, each described by the load alone, in the order in which they close.

A loop closes after all that hang from it. So one pass in that order finds which loops must stay
for the sake of others: a loop that stays marks its origin, by that point's depth in the stack.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..simd.jit import inline
from ..simd.lanes import Floats, Integers


class Traits(NamedTuple):
    """Of one loop. Loads are shares of the signal's whole range."""

    size: float  # its range
    headroom: float  # up to the highest load
    footroom: float  # down to the lowest
    approach: float  # from its origin to its first tip, with its sign
    # Its mean stress, from −1 to 1, in ideal materials that yield late, midway and early:
    late: float
    midway: float
    early: float
    seen: float  # the range of the signal before it. Beyond that, an earlier signal has a say


TRAITS = len(Traits._fields)
SIZE, HEADROOM, FOOTROOM, APPROACH, LATE, MIDWAY, EARLY, SEEN = range(TRAITS)
# Columns of `places`: the samples of a loop's tips, and the depth of the first.
FIRST, SECOND, DEPTH, PLACES = range(4)


class Pool(NamedTuple):
    traits: NDArray[np.float32]
    places: Integers
    weights: Floats  # for how many loops each stands; 0 for a pair of points of the residue


@inline
def traits_at(pool: Pool, row: int) -> Traits:
    traits = pool.traits
    return Traits(
        size=np.float64(traits[row, SIZE]),
        headroom=np.float64(traits[row, HEADROOM]),
        footroom=np.float64(traits[row, FOOTROOM]),
        approach=np.float64(traits[row, APPROACH]),
        late=np.float64(traits[row, LATE]),
        midway=np.float64(traits[row, MIDWAY]),
        early=np.float64(traits[row, EARLY]),
        seen=np.float64(traits[row, SEEN]),
    )
