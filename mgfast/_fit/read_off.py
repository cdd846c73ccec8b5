"""The published way to read the hysteresis constants off one loop."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from .._kernels.physics.dallmeier import PSEUDO_WIDTH
from .._material.checks import checked_modulus
from .._support.arrays import Floats
from .._support.errors import InputError
from .measured_loops import MeasuredBranch, MeasuredLoop, unloading_modulus
from .strain_noise import smooth_loop

_MOST_POINTS = 1000


def _moving_line(x: Floats, y: Floats, size: int) -> tuple[Floats, Floats, Floats, Floats]:
    """The centre (x, y), least-squares slope and its standard error in each window."""
    xs, ys = sliding_window_view(x, size), sliding_window_view(y, size)
    dx, dy = xs - xs.mean(1, keepdims=True), ys - ys.mean(1, keepdims=True)
    spread = (dx * dx).sum(1) + 1e-300
    slope = (dx * dy).sum(1) / spread
    scatter = ((dy - slope[:, None] * dx) ** 2).sum(1) / max(size - 2, 1)
    return xs.mean(1), ys.mean(1), slope, np.sqrt(scatter / spread)


def _travel(branch: MeasuredBranch, modulus: float) -> tuple[Floats, Floats]:
    """Stress and inelastic strain from the tip. A dense branch is averaged in blocks."""
    block = len(branch.strain) // _MOST_POINTS + 1
    strain, stress = (
        np.abs(values - values[0])[: len(values) // block * block].reshape(-1, block).mean(1)
        for values in branch
    )
    return stress, strain - stress / modulus


def _pseudo_stress(branch: MeasuredBranch, modulus: float) -> float:
    """The stress range from which the branch stays 20 % off the elastic line."""
    stress, inelastic = _travel(branch, modulus)
    return float(stress[np.flatnonzero(inelastic <= 0.2 * stress / modulus)[-1:]].sum())


def read_off(loop: MeasuredLoop, modulus: float) -> dict[str, float]:
    stress, inelastic = _travel(loop.descending, modulus)
    yielded = inelastic > 0.1 * inelastic[-1]
    stress, inelastic, size = stress[yielded], inelastic[yielded], max(int(yielded.sum()) // 5, 3)
    too_small = InputError(
        f"{loop.name}, of {loop.strain_range / 2:.2%} amplitude, shows no twinning inflection: "
        "its descending branch never steepens again. Give a loop of about 2 % amplitude or more, "
        "with 100 points or more. For a metal that does not twin, use the Masing model."
    )
    if len(stress) < 2 * size + 2 or inelastic[-1] <= 0:
        raise too_small
    where, level, slope, error = _moving_line(inelastic, stress, size)
    half = max(size // 2, 1)
    second = _moving_line(where, slope, 2 * half + 1)[2]
    turns = half + 1 + np.flatnonzero((second[:-1] < 0) & (second[1:] >= 0))
    at = turns[np.argmin(slope[turns])] if len(turns) else -1
    # Any later window may show it: a sine crowds the last one into a short stretch of strain.
    steepens = slope[at:] - slope[at] > 3 * np.hypot(error[at:], error[at])
    if not steepens.any() or level[at] <= loop.tips[0]:
        raise too_small
    return {
        "pseudo_slope": PSEUDO_WIDTH / modulus,
        "pseudo_stress_up": _pseudo_stress(loop.ascending, modulus),
        "pseudo_stress_down": _pseudo_stress(loop.descending, modulus),
        "twin_strain": float(2 * where[at]),
        "twin_width": float(slope[at] * where[at]),
        "twin_stress": float(loop.tips[0] - level[at]),
    }


def read_off_hysteresis(
    strain: ArrayLike, stress: ArrayLike, modulus: float | None = None
) -> dict[str, float]:
    """Dallmeier's constants, read off one fully reversed loop of about 2 % amplitude.

    They are rough. `fit_hysteresis` starts from them.

    Args:
        strain: of one closed loop, as a fraction, in the order of time.
        stress: in MPa, at the same samples.
        modulus: in MPa. By default the loop's unloading slope.

    Example:
        >>> import mgfast as mg
        >>> loop = mg.analyze([0.02, -0.02], mg.load_material("ZEK100-O")).path(200)  # synthetic
        >>> round(mg.read_off_hysteresis(*loop, modulus=44_080)["twin_stress"], -1)
        -160.0
    """
    loop = smooth_loop("The loop", strain, stress).loop
    return read_off(
        loop, unloading_modulus([loop]) if modulus is None else checked_modulus(modulus)
    )
