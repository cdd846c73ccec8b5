"""How far the constants of a hysteresis fit, and the loops that they predict, may be off."""

import math

import numpy as np
from scipy.optimize import OptimizeResult

from .._support.arrays import Floats
from .._support.errors import SolverError
from .hysteresis_problem import HysteresisProblem
from .strain_noise import SmoothLoop

DEVIATIONS = 3.0


def prediction_uncertainty(
    problem: HysteresisProblem,
    best: OptimizeResult,
    rivals: list[OptimizeResult],
    covariance: Floats,
) -> tuple[float, float]:
    """How far predicted loops may be off: by the covariance, and by other good minima."""
    stress, energy = problem.predictions(best.x)

    def change(unknowns: Floats) -> Floats:
        other_stress, other_energy = problem.predictions(unknowns)
        return np.array(
            [
                ((other_stress - stress) ** 2).mean(1),
                (other_energy / np.maximum(energy, 1e-9) - 1) ** 2,
            ]
        )

    variances, axes = np.linalg.eigh(covariance)
    try:
        steps = DEVIATIONS * axes * np.sqrt(variances.clip(0))
        either_way = [
            [change(problem.moved(best.x, sign * step)) for sign in (1, -1)] for step in steps.T
        ]
        spread = np.max(either_way, axis=1).sum(0)
        worst = np.sqrt(np.max([spread, *(change(rival.x) for rival in rivals)], axis=(0, 2)))
    except SolverError:
        return math.inf, math.inf
    return float(worst[0]), float(worst[1])


def strain_covariance(
    problem: HysteresisProblem, best: OptimizeResult, smooth: list[SmoothLoop], response: Floats
) -> Floats:
    """What doubt about the strain adds. `response` turns misses into changes of the unknowns."""
    shifts = [np.zeros(len(best.x))]
    for at, measured in enumerate(smooth):
        for variant in measured.variants:
            loops = [*problem.loops[:at], variant, *problem.loops[at + 1 :]]
            other = HysteresisProblem(loops, problem.modulus, problem.memory_ratio, problem.loose)
            shifts.append(response @ (other.residuals(best.x) - best.fun[:-1]))
    return np.transpose(shifts) @ np.array(shifts)
