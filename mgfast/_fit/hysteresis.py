"""`fit_hysteresis`: least squares on whole loops, through the kernels that later use the result."""

import math
from dataclasses import dataclass

import numpy as np

from .._doubts import Remark, WithDoubts, voice, worded
from .._material import schema
from .._material.checks import checked_modulus
from .._support.digits import with_error
from .._support.errors import InputError, number
from .._support.table import Summarised, Table
from .hysteresis_problem import CONSTANTS, RANGES, HysteresisProblem
from .hysteresis_uncertainty import DEVIATIONS, prediction_uncertainty, strain_covariance
from .measured_loops import check_below_elastic_line, unloading_modulus
from .read_off import read_off
from .strain_noise import Pairs, by_name, smooth_loop

_UNITS = {key: " MPa" for key in RANGES if key not in ("pseudo_slope", "twin_strain")}
_STRESS_TOLERANCE, _ENERGY_TOLERANCE = 2.0, 0.03  # of predicted loops: MPa rms, and a share
_HARMFUL_NOISE = 1.0  # in strain, as MPa on the elastic line
_MOST_POINTS = 400  # of a branch, while searching


@dataclass(frozen=True, eq=False, repr=False)
class HysteresisFit(Summarised, WithDoubts):
    """`constants` is the [hysteresis] table of a material. `residual` is the rms, in MPa."""

    constants: dict[str, float | str]
    modulus: float
    standard_errors: dict[str, float]
    undetermined: tuple[str, ...]
    residual: float
    stress_uncertainty: float  # MPa rms, of predicted smaller and inner loops
    energy_uncertainty: float  # of the same loops, as a share
    points: Table  # loop, strain, stress, fitted
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, object]:
        values = self.constants | {"modulus": self.modulus}
        lines = {
            key: f"{with_error(float(values[key]), error)}{_UNITS.get(key, '')}"
            + " (undetermined)" * (key in self.undetermined)
            for key, error in self.standard_errors.items()
        }
        return {
            **lines,
            "memory_ratio, held": values["memory_ratio"],
            "residual, MPa rms": round(self.residual, 2),
        }


def _storable(values: dict[str, float], notes: list[str]) -> dict[str, float]:
    """The same branches with a twin strain that a material file takes."""
    if values["twin_strain"] <= schema.HYSTERESIS["dallmeier"]["twin_strain"].high:
        return values
    usual, slope, ratio = 0.05, values["pseudo_slope"], values["memory_ratio"]
    twinning = slope * ratio * usual / values["twin_strain"]
    slope = slope * (1 - ratio) + twinning
    notes.append(
        f"A memory ratio of {ratio:g} would need a twin strain of {values['twin_strain']:.3g}. "
        f"The same branches are given with a ratio of {twinning / slope:.3g}."
    )
    return values | {"pseudo_slope": slope, "twin_strain": usual, "memory_ratio": twinning / slope}


def fit_hysteresis(
    loops: Pairs, modulus: float | None = None, *, memory_ratio: float = 0.8
) -> HysteresisFit:
    """Dallmeier's constants from stabilised, fully reversed loops.

    Args:
        loops: a list of (strain, stress) arrays, or a dict of them by name. The largest must show
            the twinning inflection, which takes about 2 % amplitude.
        modulus: in MPa; fitted if not given.
        memory_ratio: held fixed, since no data can determine it together with the others.

    Example:
        >>> import mgfast as mg
        >>> zek100 = mg.load_material("ZEK100-O")
        >>> loops = [mg.analyze([a, -a], zek100).path() for a in (0.02, 0.008)]  # synthetic
        >>> round(mg.fit_hysteresis(loops, modulus=44_080).constants["twin_stress"])
        -161
    """
    smooth = [smooth_loop(name, *pair) for name, pair in by_name(loops).items()]
    checked = [measured.loop for measured in smooth]
    modulus = None if modulus is None else checked_modulus(modulus)
    if modulus:
        strain, stress = (
            np.transpose([(loop.strain_range, np.ptp(loop.tips)) for loop in checked]) / 2
        )
        check_below_elastic_line([loop.name for loop in checked], strain, stress, modulus, "loops")
    problem = HysteresisProblem(
        checked,
        modulus,
        number(
            "memory_ratio",
            memory_ratio,
            0,
            1,
            exclusive=True,
            hint="At 0 or 1 a constant drops out of the model.",
        ),
        [measured.loose_tips and not modulus for measured in smooth],
    )
    first = {"modulus": modulus or unloading_modulus(checked)}
    first |= read_off(max(checked, key=lambda loop: loop.strain_range), first["modulus"])
    usual = {"twin_width": 35, "pseudo_stress_up": 100, "pseudo_stress_down": 160}
    others = [
        usual | {"pseudo_slope": slope, "twin_strain": strain}
        for slope, strain in ((3e-3, 0.05), (1e-2, 1.0), (1e-3, 0.02))
    ]
    found = sorted(
        (problem.solve(problem.start(first | other), _MOST_POINTS) for other in ({}, *others)),
        key=lambda fit: fit.cost,
    )
    best = problem.solve(found[0].x, math.inf, math.sqrt(np.mean(found[0].fun ** 2)))
    misses = best.fun[:-1]
    if (freedom := len(misses) - len(best.x)) < 4:
        raise InputError(
            f"The loops have {len(misses)} points for {len(best.x)} unknowns. Give 100 points a "
            "loop or more."
        )
    variance = misses @ misses / freedom
    # The width of the bounds acts as a faint prior, which keeps the inverse finite.
    information = best.jac.T @ best.jac / max(variance, 1e-12) + np.diag(
        1 / np.subtract(*problem.bounds) ** 2
    )
    covariance = np.linalg.inv(information)
    response = covariance @ best.jac[:-1].T / max(variance, 1e-12)
    covariance = covariance + strain_covariance(problem, best, smooth, response)
    errors = dict(zip(problem.keys, np.sqrt(np.abs(covariance.diagonal())).tolist(), strict=False))
    on_bound = np.minimum(best.x - problem.bounds[0], problem.bounds[1] - best.x) < 1e-3
    undetermined = tuple(
        key
        for key, stuck in zip(problem.keys, on_bound, strict=False)
        if stuck or errors[key] > 0.5
    )
    rivals = [fit for fit in found if 2 * (fit.cost - found[0].cost) < DEVIATIONS**2 * variance]
    stress_doubt, energy_doubt = prediction_uncertainty(problem, best, rivals, covariance)

    notes: list[str] = []
    values, residual = _storable(problem.values(best.x), notes), math.sqrt(np.mean(misses**2))
    noisiest = max(smooth, key=lambda measured: measured.noise_left)
    if noisiest.noise_left * values["modulus"] > _HARMFUL_NOISE:
        notes.append(
            f"The strain of {noisiest.loop.name} has noise of {noisiest.noise_left:.1g}, and "
            "follows no wave by which to take it out. The standard errors are too small, and a "
            "fitted modulus is too low. Filter the strain, or give the modulus."
        )
    if undetermined:
        notes.append(f"The loops do not determine {', '.join(undetermined)}.")
    if stress_doubt > _STRESS_TOLERANCE or energy_doubt > _ENERGY_TOLERANCE:
        notes.append(
            f"These loops fix smaller and inner loops only to {stress_doubt:.1f} MPa and "
            f"{energy_doubt:.0%} of their energy. Add loops at other amplitudes, such as 0.5 and "
            "1 %."
        )
    if residual > 0.02 * np.ptp(problem.tips):
        notes.append(
            f"The model misses the loops by {residual:.1f} MPa rms. Look at them: are they "
            "stabilised, and of one material?"
        )
    if odd := [
        key for key, (_, (low, high)) in RANGES.items() if not low <= abs(values[key]) <= high
    ]:
        notes.append(
            "Outside the range usual for magnesium: "
            f"{', '.join(f'{key} {values[key]:.4g}' for key in odd)}. Judge the fit by its loops."
        )
    doubts = [Remark("poor-fit", note) for note in notes]
    voice(doubts)
    branches = [
        (loop.name, branch) for loop in checked for branch in (loop.descending, loop.ascending)
    ]
    strain, stress = np.concatenate([np.array(branch)[:, :-1] for _, branch in branches], axis=1)
    names = np.repeat(
        [name for name, _ in branches], [len(branch.strain) - 1 for _, branch in branches]
    )
    return HysteresisFit(
        {"model": "dallmeier", **{key: values[key] for key in (*CONSTANTS, "memory_ratio")}},
        values["modulus"],
        {key: abs(values[key]) * error for key, error in errors.items()},
        undetermined,
        residual,
        stress_doubt,
        energy_doubt,
        Table(loop=names, strain=strain, stress=stress, fitted=stress + misses),
        worded(doubts),
        _doubts=tuple(doubts),
    )
