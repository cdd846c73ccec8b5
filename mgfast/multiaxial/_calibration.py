"""Chaboche constants from stabilised uniaxial loops."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from .._doubts import warn
from .._fit.measured_loops import unloading_modulus
from .._material.checks import checked_modulus
from .._support.arrays import Floats
from .._support.calls import keeps_call
from .._support.errors import InputError, whole_number
from .._support.table import Summarised, Table
from ._measured import Pair, checked_paths
from ._point import Hardening, MaterialPoint


@dataclass(frozen=True, eq=False, repr=False)
class ChabocheFit(Summarised):
    """What `fit_chaboche` returns.

    Attributes:
        constants: K, C and gamma, as the [chaboche] table of a material takes them.
        modulus: in MPa, as given or as the unloading shows it.
        residual: the root mean square of the misses, in MPa.
        points: the loop, strain, stress and fitted stress of each point.
    """

    constants: dict[str, float | list[float]]
    modulus: float
    residual: float
    points: Table

    def summary(self) -> dict[str, object]:
        lists = {
            key: ", ".join(f"{value:.5g}" for value in np.ravel(values))
            for key, values in self.constants.items()
        }
        return {**lists, "modulus": self.modulus, "residual, MPa rms": self.residual}


def _hardening(unknowns: Floats) -> Hardening:
    size, *rest = np.exp(unknowns).tolist()
    return Hardening(size, rest[::2], rest[1::2])


@keeps_call("mgfast.multiaxial.fit_chaboche")
def fit_chaboche(
    loops: Iterable[Pair] | Mapping[str, Pair],
    modulus: float | None = None,
    *,
    back_stresses: int = 1,
) -> ChabocheFit:
    """Chaboche constants, by least squares on the stress along uniaxial strain paths.

    The tips of the fitted loops lie on σ_a − K = Σ C/γ · tanh(γ·ε_pa).

    Args:
        loops: (strain, stress) pairs, in a list or by name. Each is one stable loop, a repeating
            block of loops of several sizes, or a test from rest. One may be enough.
        modulus: in MPa; by default the slope at which the paths unload.
        back_stresses: how many to fit, from 1 to 6.

    Example:
        >>> import mgfast as mg
        >>> strain, _ = mg.multiaxial.sinusoid(0.01, 0, points=100)
        >>> alloy = mg.load_material("AZ31B-F")
        >>> loop = mg.multiaxial.tube(alloy, axial_strain=strain, stabilise=True)
        >>> round(fit_chaboche([(strain, loop.axial_stress)], 44_000).constants["K"])
        95
    """
    paths, count = checked_paths(loops), whole_number("back_stresses", back_stresses, 1, 6)
    outlines = [path.outline for path in paths]
    modulus = unloading_modulus(outlines) if modulus is None else checked_modulus(modulus)
    strain, stress = np.concatenate([[path.strain, path.stress] for path in paths], axis=1)
    targets = [np.append(path.lead_in, path.strain - path.offset)[:, None] for path in paths]

    def residuals(unknowns: Floats) -> Floats:
        responses = [
            MaterialPoint(_hardening(unknowns), [modulus])
            .follow(target)
            .stress[len(path.lead_in) :]
            for path, target in zip(paths, targets, strict=True)
        ]
        return np.concatenate(responses)[:, 0] - stress

    tip = np.ptp(stress) / 2
    if (plastic := np.ptp(strain) / 2 - tip / modulus) < 0.05 * tip / modulus:
        raise InputError(
            f"The loops are all but elastic for a modulus of {modulus:g} MPa. Add a loop that "
            "yields clearly."
        )
    bounds = np.log([[1] + [1, 1e-2] * count, [tip + 2] + [1e8, 1e6] * count])
    fits = []
    for share in (0.3, 0.6):
        rates = 2 / plastic * 5.0 ** (np.arange(count) - (count - 1) / 2)
        start = np.log(
            [share * tip, *np.column_stack([(1 - share) * tip / count * rates, rates]).ravel()]
        )
        fits.append(least_squares(residuals, start.clip(*bounds), bounds=bounds, diff_step=1e-6))
    fit = min(fits, key=lambda fit: fit.cost)
    residual = math.sqrt(np.mean(fit.fun**2))
    errors = residual * np.sqrt(
        np.abs(np.diag(np.linalg.inv(fit.jac.T @ fit.jac + 1e-12 * np.eye(len(fit.x)))))
    )
    if fit.active_mask.any() or errors.max() > 0.5:
        warn(
            "poor-fit",
            "The loops do not determine every Chaboche constant. Use fewer back stresses, or add "
            "loops at other amplitudes.",
        )
    if residual > 0.05 * tip:
        warn(
            "poor-fit",
            f"The Chaboche model misses the loops by {residual:.1f} MPa rms. It is symmetric, and "
            "cannot follow twinning or cyclic hardening. For a rounded curve, more back "
            "stresses help.",
        )
    names = np.repeat([loop.name for loop in outlines], [len(path.strain) for path in paths])
    found = _hardening(fit.x)
    return ChabocheFit(
        {"K": found.size, "C": list(found.moduli), "gamma": list(found.rates)},
        modulus,
        residual,
        Table(loop=names, strain=strain, stress=stress, fitted=stress + fit.fun),
    )
