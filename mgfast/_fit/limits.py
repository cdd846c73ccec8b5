"""The few numbers that a material keeps of a fit, so that it can give confidence limits.

They state the variance of the curve's ln N as that of a straight line through `effective_tests`
tests: (1 + ((ln N − ln centre_cycles) / spread)²) / effective_tests, in variances of one test.
"""

import math
from collections.abc import Mapping

import numpy as np
from scipy.optimize import least_squares

from .._support.arrays import Floats
from .two_terms import TwoTermFit
from .weibull import WeibullFit

_LONGER = math.log(30)  # limits are matched up to this far beyond the longest tested life
# Without stresses, the variance rises more sharply beyond the tests than a line's can. There, one
# that is too small counts this much more than one that is too large.
_CAUTION = 4.0
_FEWEST_TESTS, _WIDEST_SPREAD = 0.1, 100.0  # that a material file takes


def _keys(tests: float, freedom: float, centre: float, spread: float) -> dict[str, float]:
    return {
        "effective_tests": float(tests),
        "degrees_of_freedom": float(freedom),
        "centre_cycles": math.exp(centre),
        "spread": float(spread),
    }


def weibull_limits(fit: WeibullFit) -> dict[str, float]:
    """A power law is a straight line. Where the tests bend away from it, they count for less."""
    lives = np.log(fit.quantile(fit.x[~fit.runout], -math.expm1(-1)))
    doubt = max(_bend(lives - lives.mean(), np.log(fit.cycles[~fit.runout])), 1.0)
    return widened(_keys(len(lives), len(lives) - 2, lives.mean(), lives.std()), doubt)


def widened(limits: Mapping[str, float], doubt: float) -> dict[str, float]:
    """With `doubt` times the variance at the centre, and the same far from it."""
    tests = max(limits["effective_tests"] / doubt, _FEWEST_TESTS)
    spread = limits["spread"] * math.sqrt(limits["effective_tests"] / tests)
    return {**limits, "effective_tests": tests, "spread": min(spread, _WIDEST_SPREAD)}


def _bend(x: Floats, y: Floats) -> float:
    """The sum of squares that a parabola gains on a line, in variances: 1 on average by chance."""
    designs = [np.vander(x, columns) for columns in (2, 3)]
    line, parabola = (
        float(np.sum((y - design @ np.linalg.lstsq(design, y, rcond=1e-9)[0]) ** 2))
        for design in designs
    )
    return (line - parabola) / line * (len(y) - 2) if line else 0.0


def two_term_limits(fit: TwoTermFit, log_cycles: Floats) -> dict[str, float]:
    """The line whose variance is nearest to the curve's, and among the tests nowhere below it.

    `log_cycles` are the curve's lives at the failures.
    """
    lives = np.linspace(log_cycles.min(), log_cycles.max() + _LONGER, 25)
    variance, caution = fit.variance(lives), 1.0 if fit.tied else _CAUTION

    def misses(line: Floats) -> Floats:
        excess = _log_variance(line, lives) - np.log(variance)
        return np.where(excess < 0, caution * excess, excess)

    span = np.ptp(lives)
    lowest = [math.log(_FEWEST_TESTS), lives[0] - span, math.log(0.01)]
    highest = [math.log(len(log_cycles)), lives[-1], math.log(2 * span)]
    start = np.clip([-math.log(variance.min()), log_cycles.mean(), 1], lowest, highest)
    line = least_squares(misses, start, bounds=(lowest, highest)).x
    tested = np.linspace(log_cycles.min(), log_cycles.max(), 25)
    lack = max(np.max(fit.variance(tested) - np.exp(_log_variance(line, tested))), 0.0)
    tests, centre, spread = math.exp(line[0]), line[1], math.exp(line[2])
    return widened(_keys(tests, fit.freedom, centre, spread), 1 + lack * tests)


def _log_variance(line: Floats, log_cycles: Floats) -> Floats:
    log_tests, centre, log_spread = line
    return np.log1p(((log_cycles - centre) / math.exp(log_spread)) ** 2) - log_tests
