"""Weibull scatter about a power law, by censored maximum likelihood."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import warn
from .._support.arrays import Floats, equal_vectors, finite_array
from .._support.errors import InputError, choice, fraction, positive, whole_number
from .._support.table import Summarised
from .life_data import Flags, checked_tests, require_positive

_LN10 = math.log(10)
_MOST_STEPS = 60
_CELLS = 200_000  # data sets times tests that are refitted together
MAX_DRAWS = 1_000_000


def maximise(x: Floats, y: Floats, failed: Flags) -> Floats:
    """(β, intercept, slope) of ln η on x, for each row of y = ln N. NaN where there is no maximum.

    With z = β·y − c0 − c1·x the likelihood is concave in (β, c0, c1), so damped Newton steps
    converge.
    """
    centre, level = x.mean(), y.mean(1, keepdims=True)
    u, y, failures = x - centre, y - level, failed.sum(1)
    design = np.stack([y, -np.ones_like(y), np.broadcast_to(-u, y.shape)], axis=1)
    slope = y @ u / (u @ u)
    scatter = y - slope[:, None] * u
    beta = 1 / np.maximum(np.maximum(scatter.std(1), np.abs(scatter).max(1) / 5), 1e-9)
    theta = np.column_stack([beta, 0.4 * np.ones_like(beta), beta * slope])
    done = np.zeros(len(y), bool)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            hazard = np.exp(np.einsum("ri,rin->rn", theta, design).clip(None, 50))
            gradient = np.einsum("rin,rn->ri", design, failed - hazard)
            curvature = (design * hazard[:, None]) @ design.swapaxes(1, 2) + 1e-13 * np.eye(3)
            gradient[:, 0] += failures / theta[:, 0]
            curvature[:, 0, 0] += failures / theta[:, 0] ** 2
            step = np.linalg.solve(curvature, gradient[..., None])[..., 0]
            # No z may rise by more than 1, within which the quadratic model holds; and β stays
            # positive.
            moves = np.einsum("ri,rin->rn", step, design)
            damping = np.maximum(np.maximum(moves.max(1), -2 * step[:, 0] / theta[:, 0]), 1)
            theta = np.where(done[:, None], theta, theta + step / damping[:, None])
            done |= np.maximum(np.abs(moves).max(1), np.abs(step[:, 0] / theta[:, 0])) < 1e-7
            if done.all():
                break
    beta, slope = theta[:, 0], theta[:, 2] / theta[:, 0]
    found = np.column_stack([beta, level[:, 0] + theta[:, 1] / beta - slope * centre, slope])
    return np.where((done & (beta < 1e6))[:, None], found, math.nan)


def _reduced(probability: float) -> float:
    return math.log(-math.log1p(-fraction("probability", probability)))


def _log_levels(x: ArrayLike) -> Floats:
    levels = finite_array("x", x)
    require_positive(x=levels.ravel())
    return np.log(levels)


@dataclass(frozen=True, eq=False, repr=False)
class WeibullFit(Summarised):
    """Life at level x is Weibull with shape `beta` and log10 η = a0 + a1·log10 x."""

    a0: float
    a1: float
    beta: float
    log_likelihood: float
    x: Floats
    cycles: Floats
    runout: Flags

    @property
    def m(self) -> float:
        """In x·η^m = C."""
        return -1 / self.a1 if self.a1 else math.inf

    @property
    def C(self) -> float:
        return 10 ** (self.a0 * self.m) if self.a0 * self.m < 308 else math.inf

    def quantile(self, x: ArrayLike, probability: float) -> Floats:
        """The cycles by which this share has failed, at each level x."""
        return np.exp(
            self.a0 * _LN10 + self.a1 * _log_levels(x) + _reduced(probability) / self.beta
        )

    def limits(
        self,
        x: ArrayLike,
        probability: float = 0.05,
        confidence: float = 0.95,
        *,
        method: str = "pivotal",
        draws: int = 1000,
        seed: int = 0,
    ) -> tuple[Floats, Floats]:
        """The lower and the upper limit of `quantile`, each one-sided at this confidence.

        "pivotal" keeps its stated coverage. "percentile" is the plain bootstrap, which does not.
        """
        method = choice("method", method, ("pivotal", "percentile"))
        confidence = fraction("confidence", confidence)
        beta, intercept, slope = self._refits(
            whole_number("draws", draws, 100, MAX_DRAWS), whole_number("seed", seed, 0, 2**63)
        ).T
        estimate = np.log(self.quantile(x, probability))[..., None]
        replicas = intercept + slope * _log_levels(x)[..., None] + _reduced(probability) / beta
        if method == "pivotal":
            replicas = estimate - (replicas - estimate) * beta / self.beta
        with np.errstate(over="ignore"):
            lower, upper = np.exp(
                np.quantile(replicas, [1 - confidence, confidence], axis=-1, method="weibull")
            )
        return lower, upper

    def _refits(self, draws: int, seed: int) -> Floats:
        """Fits to data drawn from this one. A test stops at the next run-out count."""
        x, stops = np.log(self.x), np.append(np.unique(self.cycles[self.runout]), math.inf)
        limit = np.log(stops[np.searchsorted(stops, self.cycles)])
        generator, rows, parts = np.random.default_rng(seed), max(_CELLS // len(x), 1), []
        for start in range(0, draws, rows):
            y = (
                self.a0 * _LN10
                + self.a1 * x
                - generator.gumbel(size=(min(rows, draws - start), len(x))) / self.beta
            )
            y, failed = np.minimum(y, limit), y < limit
            enough = (failed.sum(1) > 2) & (
                np.where(failed, x, -np.inf).max(1) > np.where(failed, x, np.inf).min(1)
            )
            parts.append(maximise(x, y[enough], failed[enough]))
        refits = np.concatenate(parts)
        refits = refits[~np.isnan(refits[:, 0])]
        if len(refits) < draws / 2:
            raise InputError(
                "Most data sets like this one have too few failures to fit, so it gives no "
                "limits. Add tests that fail."
            )
        if len(refits) < 0.98 * draws:
            warn(
                "poor-fit",
                f"{draws - len(refits)} of {draws} bootstrap data sets had too few failures to "
                "fit. The limits are too narrow; add tests that fail.",
            )
        return refits

    def _block(self, x: ArrayLike, counts: ArrayLike) -> tuple[Floats, Floats]:
        levels, cycles = equal_vectors(x=x, counts=counts)
        if (levels < 0).any() or (cycles < 0).any():
            raise InputError(
                "x and counts must not be negative. Give each loop's level and how often it occurs."
            )
        return levels[levels > 0], cycles[levels > 0]

    def equivalent_life(self, x: ArrayLike, counts: ArrayLike, level: float) -> float:
        """The cycles at `level` that do the damage of counts[i] cycles at each x[i]."""
        levels, cycles = self._block(x, counts)
        return float(cycles @ (levels / positive("level", level)) ** (1 / self.m))

    def block_life(self, x: ArrayLike, counts: ArrayLike, probability: float) -> float:
        """The blocks, of counts[i] cycles at each x[i], by which this share has failed."""
        cycles = self.equivalent_life(x, counts, 1.0)
        return float(self.quantile(1.0, probability)) / cycles if cycles else math.inf

    def summary(self) -> dict[str, object]:
        names = "a0", "a1", "beta", "m", "C", "log_likelihood"
        return {
            "tests": len(self.x),
            "run-outs": int(self.runout.sum()),
            **{name: getattr(self, name) for name in names},
        }


def fit_weibull(x: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None = None) -> WeibullFit:
    """Fit Weibull lives with one shape, and a scale that is a power of the level `x`.

    Args:
        x: the level of each test, such as a stress or an energy.
        cycles: its life.
        runout: True for a test that was stopped unbroken.

    Example:
        >>> import mgfast as mg
        >>> fit = mg.fit_weibull([1, 1, 2, 2, 4, 4], [3500, 2100, 900, 1300, 450, 330])  # made up
        >>> bool(fit.quantile(2, 0.05) < 900 < fit.quantile(2, 0.5))
        True
    """
    x, cycles, stopped = checked_tests(x, cycles, runout)
    beta, intercept, slope = maximise(np.log(x), np.log(cycles)[None], ~stopped[None])[0].tolist()
    if math.isnan(beta):
        raise InputError(
            "The failures lie exactly on one line, so they show no scatter. Add repeated tests."
        )
    if slope > -0.1:
        warn(
            "poor-fit",
            f"Life does not fall as the level rises: the slope is {slope:.3g}. Check the data, or "
            "test a wider range.",
        )
    z = beta * (np.log(cycles) - intercept - slope * np.log(x))
    likelihood = (math.log(beta) + z - np.log(cycles))[~stopped].sum() - np.exp(z).sum()
    return WeibullFit(intercept / _LN10, slope, beta, float(likelihood), x, cycles, stopped)
