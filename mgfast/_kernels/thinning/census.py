"""How rare a loop is.

No material can give a loop more of the damage than one over the number of loops that are at least
as large and at least as far in tension. That is its rarity. A census finds it in several views of
tension: by the load, and by the stress in ideal materials, each with either sign.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..simd.jit import inline, kernel
from ..simd.lanes import Floats, unsigned
from .pool import Pool, Traits, traits_at

# A float's leading bits are a logarithm. Classes are taken from them
# in single precision, so that a loop at the edge of one stays in it once it is pooled.
_CLASS_SHIFT, CLASSES_AN_OCTAVE = 20, 8
_CLASS_OF_ONE = 127 * CLASSES_AN_OCTAVE
SIZES, LEVELS = 96, 32  # classes
LOAD_VIEWS, VIEWS = 2, 4  # first headroom and footroom, and then mean stresses


class Census(NamedTuple):
    counts: Floats  # flat: by view, class of size and class of level
    rarities: NDArray[np.float32]  # likewise, as they were when last worked out from the counts


class Classes(NamedTuple):
    """That of the size, and the level in each view. Classes run from the most extreme."""

    size: int
    headroom: int
    footroom: int
    late: int
    midway: int


@inline
def _smallness(share: float) -> int:
    """Eighths of an octave below 1."""
    return max(_CLASS_OF_ONE - (int(np.float32(share).view(np.int32)) >> _CLASS_SHIFT), 0)


@inline
def _room_class(room: float) -> int:
    return max(LEVELS - 1 - (_smallness(room) >> 1), 0)


@inline
def _stress_class(stress: float) -> int:
    return int((np.float32(stress) + 1.0) * (0.4999 * LEVELS))


@inline
def classes_of(traits: Traits) -> Classes:
    return Classes(
        size=min(_smallness(traits.size), SIZES - 1),
        headroom=_room_class(traits.headroom),
        footroom=_room_class(traits.footroom),
        late=_stress_class(traits.late),
        midway=_stress_class(traits.midway),
    )


@inline
def _entry(classes: Classes, view: int) -> int:
    return unsigned((view * SIZES + classes.size) * LEVELS + classes[view + 1])


@inline
def rarity_of(census: Census, classes: Classes) -> float:
    rarities = census.rarities
    by_load = max(rarities[_entry(classes, 0)], rarities[_entry(classes, 1)])
    return np.float64(max(by_load, rarities[_entry(classes, 2)], rarities[_entry(classes, 3)]))


@inline
def count_in(census: Census, classes: Classes, weight: float) -> None:
    for view in range(VIEWS):
        census.counts[_entry(classes, view)] += weight


@kernel
def rarities_of(census: Census, pool: Pool, out: NDArray[np.float32]) -> None:
    for row in range(len(out)):
        out[row] = rarity_of(census, classes_of(traits_at(pool, row)))
