"""A life function that other Numba code can call."""

import math
import secrets
from collections.abc import Callable
from typing import cast

import numba
import numpy as np

from .._kernels.drivers.variants import DAMAGE, RESULT_SIZE, Problem, follow_variants, room_for
from .._kernels.simd.jit import NOT_INHERITED, by_address
from .._kernels.simd.names import Function, renamed
from .._model.damage import blocks_to_failure
from .._support.arrays import Floats
from .variants import Variants

# Machine code refers to large arrays by address, and lives as long as the process.
_HELD: list[Problem] = []
# It refers to an array with gaps by address too, and Numba caches no caller of such code.
_ONE_BY_ADDRESS = np.ones(4)[::2]


def _jitted(function: Function, nogil: bool = False) -> Function:
    """Each closes over another history, and so gets a name of its own."""
    own = renamed(function, secrets.token_hex(8))
    return cast(Function, numba.njit(own, nogil=nogil, **NOT_INHERITED))


def _damage_by_kernel(problem: Problem, keys: int) -> Callable[[Floats], float]:
    _HELD.append(problem)
    follow = by_address(
        follow_variants, problem, np.empty((1, keys)), room_for(problem), np.empty((1, RESULT_SIZE))
    )

    def damage(sets: Floats) -> float:
        results = np.empty((1, RESULT_SIZE))
        follow(problem, sets, room_for(problem), results)
        return float(results[0, DAMAGE])

    return _jitted(damage)


def _damage_by_python(variants: Variants) -> Callable[[Floats], float]:
    def follow(sets: Floats) -> float:
        return float(variants.follow(sets)[0, DAMAGE])

    def damage(sets: Floats) -> float:
        with numba.objmode(found="float64"):
            found = follow(sets)
        # Or a user's cache=True would keep this history and material for every later run.
        return found * _ONE_BY_ADDRESS[0]

    return follow if numba.config.DISABLE_JIT else _jitted(damage)


def _damage_of(variants: Variants) -> Callable[[Floats], float]:
    if variants.problem is None:
        return _damage_by_python(variants)
    in_own_order = _damage_by_kernel(variants.problem, len(variants.keys))
    if variants.other_order is None:
        return in_own_order
    in_other_order = _damage_of(variants.other_order)

    def damage(sets: Floats) -> float:
        return float(np.maximum(in_own_order(sets), in_other_order(sets)))  # which keeps NaN

    return _jitted(damage)


def compiled_life(variants: Variants) -> Callable[[Floats], float]:
    keys = len(variants.keys)
    life_from = _jitted(blocks_to_failure)
    damage_at = _damage_of(variants)

    def life(x: Floats) -> float:
        if len(x) != keys:
            return math.nan
        sets = np.empty((1, keys))
        for key in range(keys):
            sets[0, key] = x[key]
        return life_from(damage_at(sets))

    return _jitted(life, nogil=variants.problem is not None)
