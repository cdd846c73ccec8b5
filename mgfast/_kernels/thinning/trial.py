"""Trying new weights on made-up materials, which had no say in choosing them.

As in magnesium, each branch heads for the point that its origin came from, and one direction has
a plateau. That depends on more of the history than a loop's traits tell.
"""

import numpy as np

from ..simd.jit import inline, kernel
from ..simd.lanes import Floats, Lanes, at_least, at_most, where
from ..simd.transfer import load, store
from .pool import DEPTH, Pool, Traits, traits_at

# For each: the stress range of the whole load over its elastic one, and the stress from which on
# there is tension. The whole load has a range of 1 and a mean of 0, and is tried with either sign.
_KINDS = [
    (1.0, 0.0), (1.0, 0.2), (1.0, 0.33), (1.0, 0.43), (1.0, 0.485),
    (0.7, 0.0), (0.55, 0.05), (0.4, 0.0),
]  # fmt: skip
MATERIALS = np.array([(*kind, sign) for kind in _KINDS for sign in (1.0, -1.0)]).T.copy()
# Those that yield have about three times the error of the worst of the library's alloys.
HARSHNESS = np.where(MATERIALS[0] < 1, 3.0, 1.0)
_PLATEAU = 0.7  # the share of the inelastic part of a branch that is made up only near its aim
_KNEE = 0.15  # of the first life curve, which is flatter for plastic loops
# Two are of Smith, Watson and Topper's kind, one is of tensile energy, and one of the peak alone.
CURVES = 4
STRESS, SPAN, TRAVEL, STATE_ROWS = range(4)


@inline
def _squared(x: Lanes) -> Lanes:
    return x * x


@inline
def _eighth_power(x: Lanes) -> Lanes:
    return _squared(_squared(_squared(x)))


@inline
def _add(sums: Floats, lane: int, more: Lanes) -> None:
    store(sums, lane, load(sums, lane) + more)


@inline
def _arrive(stack: Floats, level: int, stress: Lanes, span: Lanes, travel: float) -> None:
    store(stack[level, STRESS], 0, stress)
    store(stack[level, SPAN], 0, span)
    stack[level, TRAVEL, 0] = travel


@inline
def _advance(stack: Floats, level: int, travel: float, sign: Lanes) -> Lanes:
    """The stress of the point at `level`, on the branch that leaves the one below."""
    size, aim = abs(travel) + 1e-30, load(stack[level - 1, SPAN], 0)
    inverse = 1.0 / max(stack[level - 1, TRAVEL, 0], size)
    share, rises = size * inverse, sign * travel > 0.0
    late = where(rises, aim * (_PLATEAU - aim * (_PLATEAU * inverse)), 0.0)
    early = aim - late
    span = early * size / (early * (1.0 - share) + size) + late * (share * share) ** 2
    stress = load(stack[level - 1, STRESS], 0) + where(rises, span, -span)
    _arrive(stack, level, stress, span, size)
    return stress


@inline
def _tips(
    stack: Floats, loop: Traits, level: int, secant: Lanes, sign: Lanes
) -> tuple[Lanes, Lanes]:
    """The stresses of a loop whose first tip lies at `level`."""
    travel = -loop.size if loop.approach > 0.0 else loop.size
    if level:
        first = _advance(stack, level, loop.approach, sign)
    else:
        first = secant * sign * 0.5 * (loop.footroom - loop.headroom - travel)
        came = abs(loop.approach) + 1e-30
        _arrive(stack, 0, first, secant * came, came)
    return first, _advance(stack, level + 1, travel, sign)


@kernel
def try_weights(
    materials: Floats, lane: int, pool: Pool, weights: Floats, stack: Floats, out: Floats
) -> None:
    """Add the damage by each curve with the pool's weights, and then with the new `weights`.

    It does WIDTH materials, from `lane` on. Every origin must be a tip of a later loop in the pool.
    """
    secant = load(materials[0], lane)
    zero = load(materials[1], lane)
    sign = load(materials[2], lane)
    knee = _squared(_KNEE * secant * (1.0 - secant)) + 1e-100
    for row in range(len(weights) - 1, -1, -1):
        loop = traits_at(pool, row)
        first, second = _tips(stack, loop, pool.places[row, DEPTH], secant, sign)
        tension = at_least(at_least(first, second) - zero, 0.0)
        square = _squared(tension * loop.size)
        damages = (
            square * square / (square + knee),
            square * square,
            _eighth_power(at_most(tension, abs(first - second))),
            _eighth_power(tension),
        )
        is_residue = pool.weights[row] == 0.0
        old, new = pool.weights[row] + is_residue, weights[row] + is_residue
        for curve in range(CURVES):
            _add(out[curve], lane, damages[curve] * old)
            _add(out[CURVES + curve], lane, damages[curve] * new)
