"""What is kept of loops that are not kept: their damage, and what may cast doubt on it."""

from typing import NamedTuple

from ..simd.jit import inline
from ..simd.lanes import Floats, Lanes, at_least, where
from ..simd.transfer import row
from . import layout as at
from .damage import Loop


class Tally(NamedTuple):
    damage: Lanes
    small_damage: Lanes  # of the loops that are far smaller than any tested one
    large_loops: Lanes  # how many would do damage, were they not in compression
    amplitude: Lanes  # the largest strain amplitude
    strain: Lanes  # the magnitude at the envelope's first tip, which is the largest
    stress: Lanes  # the largest magnitude


SUMS = Tally._fields.index("amplitude")  # the fields before it add up, and the others are maxima
TALLY_FIELDS = len(Tally._fields)


@inline
def first_tally(stress: Lanes, local_strain: Lanes) -> Tally:
    """Before any loop, at the first tip of the envelope."""
    nothing = 0.0 * stress  # NaN if the solver gave up
    return Tally(
        damage=nothing,
        small_damage=nothing,
        large_loops=nothing,
        amplitude=nothing,
        strain=abs(local_strain),
        stress=abs(stress),
    )


@inline
def with_loop(model: Floats, tally: Tally, loop: Loop, weight: Lanes) -> Tally:
    damage = weight * loop.damage
    is_small = loop.strain_amplitude < row(model, at.SMALL_AMPLITUDE)
    is_large = loop.strain_amplitude > row(model, at.HARMFUL_AMPLITUDE)
    return Tally(
        damage=tally.damage + damage,
        small_damage=tally.small_damage + where(is_small, damage, 0.0),
        large_loops=tally.large_loops + where(is_large, weight, 0.0),
        amplitude=at_least(tally.amplitude, loop.strain_amplitude),
        strain=tally.strain,
        stress=at_least(tally.stress, at_least(loop.stress_max, -loop.stress_min)),
    )
