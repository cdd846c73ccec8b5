"""How damage adds up, and how it becomes a life."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._kernels.physics import layout
from .._kernels.physics.damage import Loop
from .._kernels.physics.tally import SUMS, Tally
from .._support.arrays import Floats
from .._support.errors import SolverError
from .setup import Setup


def weighted(fields: Sequence[float], weight: float) -> Tally:
    """The tally of loops that occur `weight` times as often as those with these fields."""
    return Tally(*[weight * total for total in fields[:SUMS]], *fields[SUMS:])


def combined(tallies: list[Tally]) -> Tally:
    """The tally of them all. The sums are exact, so their grouping changes no bit."""
    if len(tallies) == 1:
        return tallies[0]
    fields = list(zip(*tallies, strict=True))
    return Tally(*map(math.fsum, fields[:SUMS]), *map(max, fields[SUMS:]))


def severity(damage: float) -> float:
    """By which the worst is picked. A failure of the solver must not be passed over."""
    return math.inf if math.isnan(damage) else damage


def are_worse(damages: Floats, others: Floats) -> NDArray[np.bool_]:
    """`severity` for arrays."""
    return (damages > others) | np.isnan(damages)


def terms_of(setup: Setup, loops: Loop) -> list[Floats]:
    """What each of some kept loops adds to the sums of a tally, as `with_loop` has it."""
    is_small = loops.strain_amplitude < setup.packed[layout.SMALL_AMPLITUDE, 0]
    is_large = loops.strain_amplitude > setup.packed[layout.HARMFUL_AMPLITUDE, 0]
    return [loops.damage, loops.damage * is_small, 1.0 * is_large]


def blocks_to_failure(damage: float) -> float:
    """NaN stays NaN. Numba can compile this."""
    return 1.0 / damage if damage != 0.0 else math.inf


def life_of(damage: float) -> float:
    if math.isnan(damage):
        raise no_solution()
    return blocks_to_failure(damage)


def lives_of(damages: Floats) -> Floats:
    """`blocks_to_failure` for an array."""
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / np.abs(damages)  # no damage may be −0


def no_solution(where: str = "") -> SolverError:
    return SolverError(
        f"The stress-strain solver did not converge{where}. The load is far outside what the "
        "material's constants describe: check its unit, and theirs."
    )
