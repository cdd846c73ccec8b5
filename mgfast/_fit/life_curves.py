"""Life curves from a table of tests. The logarithm of life is the dependent variable."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, least_squares, minimize_scalar
from scipy.special import log_ndtr, ndtri

from .._material.scatter import curve_probability, life_band
from .._support.arrays import Floats, finite_array
from .._support.errors import InputError, fraction, number
from .._support.table import Summarised, Table
from .life_data import Flags, checked_tests, require_positive
from .limits import two_term_limits, weibull_limits, widened
from .priors import prior_for
from .two_terms import Terms, Tie, fit_two_terms, log_life
from .weibull import WeibullFit, fit_weibull

_STEEPEST = -2.0  # of a life exponent
_MATCHED_CONFIDENCE = 0.9  # at a higher one, the widened limit of a power law is the safer one
_MOST_DOUBT = math.log(1e4)


class TestedParameter(NamedTuple):
    """A model's damage parameter in each test, and its elastic part where stresses are known."""

    parameter: Floats
    tie: Tie | None = None


@dataclass(frozen=True, eq=False, repr=False)
class LifeCurveFit(Summarised):
    """One life model fitted to tests. `constants` are the curve's; `table` adds its scatter."""

    model: str
    constants: dict[str, float | list[float]]
    parameter: Floats
    cycles: Floats
    runout: Flags
    weibull: WeibullFit | None
    _terms: Terms
    _deviation: float  # of ln N, where it is taken as normal
    _limits: Mapping[str, float] | None = None

    @property
    def table(self) -> dict[str, float | list[float]]:
        """Its table in a material, with the scatter and what confidence limits need."""
        scatter = {} if self.weibull else {"scatter": self._deviation}
        return {**self.constants, **scatter, **(self._limits or {})}

    def quantile(
        self, parameter: ArrayLike, probability: float = 0.5, confidence: float | None = None
    ) -> Floats:
        """The cycles by which this share has failed or, with a confidence, their lower limit."""
        if confidence is not None:
            return self._lower_limit(parameter, probability, confidence)
        if self.weibull:
            return self.weibull.quantile(parameter, probability)
        levels = finite_array("parameter", parameter)
        require_positive(parameter=levels.ravel())
        shift = ndtri(fraction("probability", probability)) * self._deviation
        return np.exp(log_life(self._terms, levels) + shift)

    def _lower_limit(self, parameter: ArrayLike, probability: float, confidence: float) -> Floats:
        name = f"life.{self.model}"
        numbers = {f"{name}.{key}": value for key, value in self.table.items()}
        confidence = number("confidence", fraction("confidence", confidence), 0.5)
        band = life_band(numbers, name, fraction("probability", probability), confidence)
        stored = self.quantile(parameter, curve_probability(numbers, name))
        return np.exp(band.applied(np.log(stored)))

    @property
    def scatter(self) -> float:
        """The factor between the failures and their median life, as an rms of logarithms."""
        misses = np.log(self.cycles / self.quantile(self.parameter))[~self.runout]
        return math.exp(math.sqrt(np.mean(misses**2)))

    def summary(self) -> dict[str, object]:
        return {"model": self.model, **self.constants, "scatter factor": self.scatter}


def _censored_line(u: Floats, y: Floats, stopped: Flags) -> Floats:
    """Slope and intercept of y on u, with normal errors, where a run-out only says "at least y".

    The line and the standard deviation are found by turns.
    """

    def residuals(unknowns: Floats, deviation: float) -> Floats:
        miss = y - np.polyval(unknowns, u)
        return np.where(stopped, deviation * np.sqrt(-2 * log_ndtr(-miss / deviation)), miss)

    def surprise(log_deviation: float) -> float:
        deviation = math.exp(log_deviation)
        return float(
            np.sum(residuals(start, deviation) ** 2) / (2 * deviation**2)
            + (~stopped).sum() * log_deviation
        )

    start, deviation = np.polyfit(u, y, 1), 0.3
    for _ in range(50):
        fit = least_squares(residuals, start, args=(deviation,), xtol=1e-12, ftol=1e-12, gtol=1e-12)
        start, before = fit.x, deviation
        deviation = math.exp(minimize_scalar(surprise, bounds=(-12, 3), options={"xatol": 1e-9}).x)
        if not stopped.any() or abs(deviation / before - 1) < 1e-6:
            break
    return start


def _rising(what: str) -> InputError:
    return InputError(
        f"In these tests life does not fall as the {what} rises. Check the table, or test a wider "
        "range."
    )


def power_law(what: str, x: Floats, cycles: Floats, stopped: Flags) -> tuple[float, float]:
    """A and b of x = A·(2N)^b."""
    slope, intercept = _censored_line(np.log(x), np.log(2 * cycles), stopped)
    if slope > 1 / _STEEPEST:
        raise _rising(what)
    return math.exp(-intercept / slope), 1 / slope


def _constants(model: str, terms: Terms, modulus: float) -> dict[str, float | list[float]]:
    if model != "coffin-manson":
        return {"coefficients": [a for a, _ in terms], "exponents": [b for _, b in terms]}
    (elastic, b), (ductility, c) = terms
    return {
        "strength_coefficient": elastic * modulus,
        "strength_exponent": b,
        "ductility_coefficient": ductility,
        "ductility_exponent": c,
    }


def _fit_power_law(model: str, x: Floats, cycles: Floats, stopped: Flags) -> LifeCurveFit:
    fit = fit_weibull(x, cycles, stopped)
    if fit.a1 > -0.1:
        raise _rising(model.replace("-", " "))
    constants: dict[str, float | list[float]] = {"C": fit.C, "m": fit.m, "beta": fit.beta}
    return LifeCurveFit(
        model, constants, x, cycles, stopped, fit, [], math.nan, weibull_limits(fit)
    )


def fit_life_curve(
    model: str, loading: TestedParameter, tests: Table, modulus: float
) -> LifeCurveFit:
    """`tests` has cycles and runout."""
    x, cycles, stopped = checked_tests(loading.parameter, tests["cycles"], tests["runout"])
    if model.endswith("energy"):
        return _fit_power_law(model, x, cycles, stopped)
    power_law(f"{model} parameter", x, cycles, stopped)  # the prior must not hide rising lives
    fit = fit_two_terms(x, cycles, stopped, prior_for(model, modulus), loading.tie)
    terms = sorted(fit.terms, key=lambda term: -term[1])
    limits = two_term_limits(fit, log_life(terms, x[~stopped]))
    constants = _constants(model, terms, modulus)
    return LifeCurveFit(model, constants, x, cycles, stopped, None, terms, fit.scatter, limits)


def limited_by(line: LifeCurveFit, curve: LifeCurveFit) -> LifeCurveFit:
    """The power law, with limits so wide that among the tests they are nowhere above the curve's.

    A line through tests that bend is too long in their middle, by a bias that more tests do not
    lessen. The two-term `curve`, of the same parameter, has no such bias.
    """
    failed = line.parameter[~line.runout]
    levels = np.geomspace(failed.min(), failed.max(), 25)

    def with_doubt(log_doubt: float) -> LifeCurveFit:
        assert line._limits
        return replace(line, _limits=widened(line._limits, math.exp(log_doubt)))

    def limit(fit: LifeCurveFit) -> Floats:
        return np.log(fit.quantile(levels, 0.5, _MATCHED_CONFIDENCE))

    def excess(log_doubt: float) -> float:
        return float(np.max(limit(with_doubt(log_doubt)) - ceiling))

    try:
        ceiling = limit(curve)
        if excess(0) <= 0:
            return line
    except InputError:  # too few tests for a limit
        return line
    if excess(_MOST_DOUBT) > 0:
        return with_doubt(_MOST_DOUBT)
    return with_doubt(brentq(excess, 0, _MOST_DOUBT, xtol=1e-3))
