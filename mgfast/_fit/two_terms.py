"""The most probable curve x = A1·(2N)^b1 + A2·(2N)^b2, given tests, stresses and a prior."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, least_squares
from scipy.special import log_ndtr

from .._model.curves import damage_on_curve
from .._support.arrays import Floats
from .life_data import Flags
from .priors import PIVOTS, Prior

Terms = list[tuple[float, float]]
_USUAL_SCATTER = 0.3
_LEAST_SCATTER = 1e-6
_FAILURES_FOR_SCATTER = 6  # with fewer, a small scatter is more likely luck or overfitting
_TIES = 4  # stresses err together, so all of them count as this many independent ones
_REACH = 8  # of the search, in deviations of the prior
_MOST_ROUNDS = 40


class Tie(NamedTuple):
    """The elastic part of each test's parameter, which the first term should follow."""

    elastic: Floats
    tolerance: float  # of its logarithm; it grows where the curve cannot follow


class _Weights(NamedTuple):
    """The standard deviations that the misses in ln N and of the tie are measured in."""

    life: float
    tie: float


def log_life(terms: Terms, parameter: Floats) -> Floats:
    return -np.log(np.maximum(damage_on_curve(terms, parameter), 1e-250))


def _terms(unknowns: Floats) -> Terms:
    exponents = -np.exp(unknowns[1::2])
    coefficients = np.exp(unknowns[::2] - exponents * PIVOTS)
    return list(zip(coefficients.tolist(), exponents.tolist(), strict=True))


def _log_terms(unknowns: Floats, log_cycles: Floats) -> tuple[Floats, Floats]:
    """Each term's logarithm at these lives, and the slopes of ln N by the unknowns."""
    exponents = -np.exp(unknowns[1::2])
    falls = exponents * (log_cycles[:, None] + math.log(2) - PIVOTS)
    logs = unknowns[::2] + falls
    shares = np.exp(logs - np.logaddexp(*logs.T)[:, None])
    by_level = -shares / (shares @ exponents)[:, None]
    return logs, np.stack([by_level, by_level * falls], axis=2).reshape(-1, 4)


def _hazard(z: Floats) -> Floats:
    return np.exp(-0.5 * z * z - log_ndtr(-z)) / math.sqrt(2 * math.pi)


def _residual_freedom(pulls: Floats, slopes: Floats) -> float:
    """The mean sum of squared misses, in variances: the trace of (1 − H)², for the hat matrix H."""
    hat = slopes.T @ pulls  # it has the traces of H, and is 4 by 4
    return len(slopes) - float(np.trace(2 * hat - hat @ hat))


@dataclass(frozen=True, eq=False)
class TwoTermFit:
    unknowns: Floats
    covariance: Floats  # of the unknowns, in units of the variance of one test
    scatter: float  # the standard deviation of ln N
    freedom: float  # what the fit leaves of the failures' degrees of freedom
    tied: bool  # to stresses

    @property
    def terms(self) -> Terms:
        return _terms(self.unknowns)

    def variance(self, log_cycles: Floats) -> Floats:
        """Of the curve's ln N at these lives, in units of the variance of one test."""
        slopes = _log_terms(self.unknowns, log_cycles)[1]
        return np.sum(slopes @ self.covariance * slopes, axis=1)


class _Misses(NamedTuple):
    """How far a curve is off, in logarithms, each with its slopes by the unknowns."""

    life: Floats
    life_slopes: Floats
    tie: Floats
    tie_slopes: Floats


@dataclass(frozen=True, eq=False)
class _Posterior:
    parameter: Floats
    log_cycles: Floats
    stopped: Flags
    prior: Prior
    tie: Tie | None

    def misses(self, unknowns: Floats) -> _Misses:
        predicted = log_life(_terms(unknowns), self.parameter)
        logs, slopes = _log_terms(unknowns, predicted)
        if self.tie is None:
            return _Misses(self.log_cycles - predicted, -slopes, np.empty(0), np.empty((0, 4)))
        tie_slopes = -math.exp(unknowns[1]) * slopes
        tie_slopes[:, 0] += 1
        tie_slopes[:, 1] += logs[:, 0] - unknowns[0]
        off = logs[:, 0] - np.log(self.tie.elastic)
        return _Misses(self.log_cycles - predicted, -slopes, off, tie_slopes)

    def system(self, unknowns: Floats, weights: _Weights) -> tuple[Floats, Floats]:
        """Residuals whose squares add up to −2·ln(posterior), and their Jacobian."""
        misses = self.misses(unknowns)
        z = misses.life / weights.life
        survived = np.sqrt(np.maximum(-2 * log_ndtr(-z), 1e-300))
        steepness = np.where(self.stopped, _hazard(z) / survived, 1) / weights.life
        residuals = [
            np.where(self.stopped, survived, z),
            misses.tie / weights.tie,
            (unknowns - self.prior.mean) / self.prior.deviation,
        ]
        rows = [
            steepness[:, None] * misses.life_slopes,
            misses.tie_slopes / weights.tie,
            np.diag(1 / self.prior.deviation),
        ]
        return np.concatenate(residuals), np.vstack(rows)

    def solve(self, start: Floats, weights: _Weights) -> TwoTermFit:
        reach = _REACH * self.prior.deviation
        unknowns = least_squares(
            lambda unknowns: self.system(unknowns, weights)[0],
            start,
            lambda unknowns: self.system(unknowns, weights)[1],
            bounds=(self.prior.mean - reach, self.prior.mean + reach),
        ).x
        rows = self.system(unknowns, weights)[1] * weights.life
        inverse = np.linalg.pinv(rows)
        covariance = inverse @ inverse.T
        failures = rows[: len(self.stopped)][~self.stopped]
        freedom = max(_residual_freedom(failures @ covariance, failures), 1.0)
        scatter = self._scatter(unknowns, freedom)
        return TwoTermFit(unknowns, covariance, scatter, freedom, tied=self.tie is not None)

    def _scatter(self, unknowns: Floats, freedom: float) -> float:
        """The root of the censored likelihood's score, with `freedom` in place of the failures."""
        misses = self.misses(unknowns).life

        def score(log_scatter: float) -> float:
            z = (misses / math.exp(log_scatter)).clip(-1e3, 1e3)
            return float(np.where(self.stopped, z * _hazard(z), z * z).sum()) - freedom

        least = math.log(_LEAST_SCATTER)
        return math.exp(brentq(score, least, 10) if score(least) > 0 else least)

    def weights_after(self, fit: TwoTermFit) -> _Weights:
        enough = (~self.stopped).sum() >= _FAILURES_FOR_SCATTER
        life = fit.scatter if enough else max(fit.scatter, _USUAL_SCATTER)
        if self.tie is None:
            return _Weights(life, 1.0)
        off = self.misses(fit.unknowns).tie
        variance = self.tie.tolerance**2 + np.mean(off**2)
        return _Weights(life, math.sqrt(variance * max(len(off) / _TIES, 1)))


def fit_two_terms(
    parameter: Floats, cycles: Floats, stopped: Flags, prior: Prior, tie: Tie | None
) -> TwoTermFit:
    """Log-normal lives, with run-outs censored. The curve and its scatter are found by turns."""
    problem = _Posterior(parameter, np.log(cycles), stopped, prior, tie)
    unknowns, weights = prior.mean, _Weights(_USUAL_SCATTER, 1.0)
    for _ in range(_MOST_ROUNDS):
        fit = problem.solve(unknowns, weights)
        unknowns, before, weights = fit.unknowns, weights, problem.weights_after(fit)
        if np.allclose(weights, before, rtol=1e-3, atol=0):
            break
    return fit
