"""A cyclic curve through half-life tips."""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import least_squares

from .._doubts import warn
from .._model.curves import strain_model, stress_on_curve
from .._support.arrays import Floats
from .._support.errors import InputError
from .life_data import levels_of

CURVE_FORMS = ("ramberg-osgood", "points")


def fit_cyclic_curve(
    side: str, strain: Floats, stress: Floats, modulus: float, form: str
) -> Mapping[str, object]:
    """The table of one side, from magnitudes. Ramberg-Osgood is least squares in stress."""
    levels, plastic = levels_of(strain), strain - stress / modulus
    yielded = plastic > 0.02 * strain
    if len(set(levels[yielded])) < 2:
        raise InputError(
            f"A cyclic curve needs tips beyond yield at two strain amplitudes, and {side} has "
            f"them at {'one level' if yielded.any() else 'none'}. Add tests at other amplitudes."
        )
    if form == "points":
        return {
            name: (np.bincount(levels, values) / np.bincount(levels)).tolist()
            for name, values in (("strain", strain), ("stress", stress))
        }

    def table(unknowns: Floats) -> dict[str, float]:
        return {"K": float(np.exp(unknowns[0])), "n": float(unknowns[1])}

    def residuals(unknowns: Floats) -> Floats:
        numbers = {f"cyclic_curve.tension.{key}": value for key, value in table(unknowns).items()}
        return (
            stress_on_curve(strain_model(numbers | {"elastic.modulus": modulus}), strain) - stress
        )

    start = [np.mean(np.log(stress[yielded]) - 0.15 * np.log(plastic[yielded])), 0.15]
    fit = least_squares(residuals, start, bounds=([0, 0.005], [11.5, 1]), diff_step=1e-6)
    if fit.active_mask.any() or np.abs(fit.fun / stress).max() > 0.1:
        warn(
            "poor-fit",
            f"Ramberg-Osgood suits the tips in {side} badly: n is {fit.x[1]:.3g}, and it misses "
            f"one by {np.abs(fit.fun).max():.0f} MPa. Check that they are of one material, or "
            "join them with the 'points' curve.",
        )
    return table(fit.x)
