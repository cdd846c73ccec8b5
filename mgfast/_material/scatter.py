"""From a stored life curve to the life at a failure probability, and its lower confidence limit.

A fitted ln N has a normal error, and the fitted scatter an independent chi error, so the limit of
a quantile follows the noncentral t distribution. Any number may be an array of samples.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias, cast

import numpy as np

from .._support.arrays import Floats
from .._support.errors import InputError
from .schema import STRAIN_LIFE_MODELS

Samples: TypeAlias = float | Floats
Numbers: TypeAlias = Mapping[str, object]  # a material's values by dotted path

# In a Weibull fit, the errors of 1/β and of ln η + _UNCORRELATED/β are independent. Their
# variances are 6/π² and 1, in units of 1/(β²·tests).
_UNCORRELATED = 1 - np.euler_gamma
_WEIBULL_FREEDOM = math.pi**2 / 12
_WEIBULL_BIAS = 1.3  # of that sum, in units of 1/(β·tests); simulated, for 4 to 16 tests


class Band(NamedTuple):
    """ln N' = ln N + shift − √(floor + growth·(ln N − centre)²), for N on the stored curve."""

    shift: Samples
    floor: Samples = 0.0
    growth: Samples = 0.0
    centre: Samples = 0.0

    def applied(self, log_cycles: Samples) -> Samples:
        margin = np.sqrt(self.floor + self.growth * (log_cycles - self.centre) ** 2)
        return log_cycles + self.shift - margin


class _QuantileEstimate(NamedTuple):
    """A quantile of ln N as: the stored curve + offset − distance·scale, all of them estimates."""

    offset: Samples
    distance: Samples
    scale: Samples
    freedom: Samples  # of the chi distribution of `scale`


def _owner(numbers: Numbers, table: str) -> str:
    """A model that is made of Coffin-Manson's constants has that curve's scatter."""
    model = table.removeprefix("life.")
    borrowed = model in STRAIN_LIFE_MODELS and f"{table}.coefficients" not in numbers
    return "life.coffin-manson" if borrowed else table


def _value(numbers: Numbers, table: str, key: str) -> Samples:
    return cast(Samples, numbers[f"{_owner(numbers, table)}.{key}"])


def _is_weibull(numbers: Numbers, table: str) -> bool:
    return f"{table}.beta" in numbers


def has_scatter(numbers: Numbers, table: str) -> bool:
    """Whether the curve can give a life at a failure probability."""
    return _is_weibull(numbers, table) or f"{_owner(numbers, table)}.scatter" in numbers


def has_limits(numbers: Numbers, table: str) -> bool:
    """Whether the curve can give a confidence limit too."""
    return f"{_owner(numbers, table)}.effective_tests" in numbers


def curve_probability(numbers: Numbers, table: str) -> float:
    """The share of parts that have failed at the life of the stored curve."""
    return -math.expm1(-1) if _is_weibull(numbers, table) else 0.5


def life_band(numbers: Numbers, table: str, probability: Samples, confidence: float | None) -> Band:
    """The life by which `probability` has failed or, with a `confidence`, its lower limit."""
    from scipy.special import ndtri

    if not has_scatter(numbers, table):
        raise InputError(
            f"[{_owner(numbers, table)}] states no scatter. Add to it the line scatter = ..., the "
            "standard deviation of ln N, or fit the curve to tests with `mgfast fit`."
        )
    weibull = _is_weibull(numbers, table)
    variate = np.log(-np.log1p(-probability)) if weibull else ndtri(probability)
    scale = 1 / _value(numbers, table, "beta") if weibull else _value(numbers, table, "scatter")
    if confidence is None:
        return Band(variate * scale)
    if not has_limits(numbers, table):
        raise InputError(
            f"[{_owner(numbers, table)}] does not say how many tests it rests on, so it gives no "
            "confidence limit. Fit the curve to tests with `mgfast fit`, or leave confidence out."
        )
    freedom = _value(numbers, table, "degrees_of_freedom")
    estimate = (
        _weibull_estimate(variate, scale, freedom)
        if weibull
        else _QuantileEstimate(0.0, -variate, scale, freedom)
    )
    return _lower_limit(numbers, table, estimate, confidence)


def _weibull_estimate(variate: Samples, scale: Samples, freedom: Samples) -> _QuantileEstimate:
    """Maximum likelihood with few tests gives too small a 1/β and too short a life."""
    failures = freedom + 2
    unbiased = scale * np.sqrt(failures / freedom)
    offset = _UNCORRELATED * scale + unbiased * _WEIBULL_BIAS / failures
    return _QuantileEstimate(offset, _UNCORRELATED - variate, unbiased, _WEIBULL_FREEDOM * freedom)


def _lower_limit(
    numbers: Numbers, table: str, estimate: _QuantileEstimate, confidence: float
) -> Band:
    """The hyperbola with the exact limit's value at the centre, and its asymptotes."""
    from scipy.special import betaln, nctdtrit, stdtrit

    offset, distance, scale, freedom = estimate
    error = 1 / np.sqrt(_value(numbers, table, "effective_tests"))  # at the centre, in scales
    student = stdtrit(freedom, confidence)
    at_centre = error * nctdtrit(freedom, distance / error, confidence)
    gamma_ratio = np.exp(betaln(freedom / 2, 0.5)) / math.sqrt(math.pi)
    far_away = np.minimum(distance * np.sqrt((freedom + student**2) / 2) * gamma_ratio, at_centre)
    growth = (student * scale * error / _value(numbers, table, "spread")) ** 2
    if not np.all((growth < 1) & np.isfinite(at_centre)):
        raise InputError(
            f"The tests of [{_owner(numbers, table)}] do not fix its slope at a confidence of "
            f"{confidence:g}, so it has no such limit. Lower the confidence, or fit more tests "
            "over a wider range."
        )
    return Band(
        shift=offset - far_away * scale,
        floor=((at_centre - far_away) * scale) ** 2,
        growth=growth,
        centre=np.log(_value(numbers, table, "centre_cycles")),
    )
