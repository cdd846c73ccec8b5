"""`monte_carlo`: the distribution of life under uncertain loads and constants."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from .._doubts import WithDoubts, voice, worded
from .._engine.sweeper import ON_IMPOSSIBLE, Progress, Sweeper
from .._history.prepared import AnyHistory, PreparedHistory, scaled_history
from .._material import Material
from .._material.material import check_material
from .._material.scatter import life_band
from .._model.control import Control
from .._model.options import Options, checked
from .._model.samples import MAX_SAMPLES, check_count, check_keys, listed, numbers_of
from .._model.setup import Setup, checked_setup
from .._support.arrays import Floats, finite_array
from .._support.calls import keeps_call
from .._support.errors import (
    InputError,
    choice,
    explains_memory,
    flag,
    fraction,
    positive,
    whole_number,
)
from .._support.lazy import cached_property
from .._support.spread import AnyExecutor
from .._support.table import Table
from .basis import WithBasis
from .extrapolation import shares_at_extremes


class _Frozen(Protocol):
    def ppf(self, shares: Floats, /) -> object: ...


class _RandomVariable(Protocol):
    def icdf(self, shares: Floats, /) -> object: ...


Distribution: TypeAlias = _Frozen | _RandomVariable  # the two kinds that scipy.stats has
Correlation: TypeAlias = ArrayLike | Mapping[tuple[str, str], float]


class Estimate(NamedTuple):
    """A value with two-sided confidence limits."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False, repr=False)
class MonteCarlo(WithBasis, WithDoubts):
    """What `monte_carlo` gives.

    Attributes:
        lives: of every sample, in blocks.
        inputs: a table of the values that were drawn.
        impossible: the reason for each sample that counts as failed at once, by its index.
        sensitivity: Sobol indices of log life, as a table of input, first_order and total_order.
        scatter: whether the lives include the material's own scatter.
        control: as it was given; a Kt that varies is in `inputs`.
        warnings: those that the study gave.
    """

    lives: Floats
    inputs: Table
    impossible: dict[int, str]
    sensitivity: Table | None
    scatter: bool
    control: Control
    warnings: tuple[str, ...]
    _setup: Setup
    _history: PreparedHistory

    @cached_property
    def untested_shares(self) -> tuple[float, float] | None:
        """The share of damage from outside the tested range, at the shortest and the longest life.

        None if the material states no tested range.
        """
        samples = {key: values for key, values in self.inputs.items() if key != "scatter"}
        return shares_at_extremes(self._history, self._setup, self.control, samples, self.lives)

    def quantile(self, probability: float, confidence: float = 0.95) -> Estimate:
        """The life by which this share has failed. The limits are order statistics.

        A limit is 0 or inf if the samples are too few to give it.
        """
        probability = fraction("probability", probability)
        tail = (1 - fraction("confidence", confidence)) / 2
        count = len(self.lives)
        ranked = np.concatenate([[0.0], np.sort(self.lives), [math.inf]])
        low, high = stats.binom.ppf([tail, 1 - tail], count, probability).astype(int)
        rank = max(math.ceil(probability * count - 1e-9), 1)  # 0.07 · 100 comes out above 7
        return Estimate(*ranked[[rank, low, high + 1]].tolist())

    def failure_probability(self, life: float, confidence: float = 0.95) -> Estimate:
        """The share that fails within `life` blocks, with Clopper-Pearson limits."""
        test = stats.binomtest(int((self.lives <= positive("life", life)).sum()), len(self.lives))
        return Estimate(
            test.statistic, *map(float, test.proportion_ci(fraction("confidence", confidence)))
        )

    def summary(self) -> dict[str, object]:
        lines: dict[str, object] = {"material": self.material.name, "model": self.model}
        lines |= {"samples": len(self.lives), "impossible": len(self.impossible)}
        for share in (0.05, 0.5, 0.95):
            lines[f"life at {share:.0%} failed"] = "{:.4g} (95% limits {:.4g} to {:.4g})".format(
                *self.quantile(share)
            )
        lines["material scatter"] = (
            "drawn for each sample"
            if self.scatter
            else "left out, though it is often the largest; scatter=True draws it"
        )
        if not self.scatter:
            lines["at each sample's life"] = self.basis
        elif self._setup.of_load:
            lines["each sample's life"] = "; ".join(self._setup.of_load)
        return lines


def _cholesky(correlation: Correlation, keys: list[str]) -> Floats:
    if isinstance(correlation, Mapping):
        pairs = correlation
        matrix = np.eye(len(keys))
        for pair, value in pairs.items():
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise InputError(
                    'correlation takes pairs of vary keys, such as {("scale", "kt"): 0.5}.'
                )
            first, second = (keys.index(choice("key in correlation", key, keys)) for key in pair)
            matrix[first, second] = matrix[second, first] = value
        correlation = matrix
    matrix = finite_array("correlation", correlation)
    square = matrix.shape == (len(keys), len(keys))
    if not (square and np.allclose(matrix, matrix.T) and np.allclose(matrix.diagonal(), 1)):
        raise InputError(
            f"correlation must be a symmetric {len(keys)} by {len(keys)} matrix with ones on its "
            "diagonal."
        )
    try:
        return np.linalg.cholesky(matrix).astype(np.float64)
    except np.linalg.LinAlgError:
        raise InputError(
            "correlation is not positive definite: no inputs can have it. Weaken its strongest "
            "entries."
        ) from None


def _inside(uniform: Floats) -> Floats:
    return np.clip(uniform, 2.0**-53, 1 - 2.0**-53)


def _for_scatter(options: Options, material: Material) -> Options:
    """The options, with a model whose scatter can be drawn."""
    if options.needs_scatter:
        raise InputError(
            "With scatter=True each sample has its own failure probability. Leave out probability "
            "and confidence, and use the result's quantile()."
        )
    drawable = checked(options._replace(probability=0.5), check_material(material))
    return options._replace(model=drawable.model)


def _scatter_factors(setup: Setup, inputs: Table, shares: Floats) -> Floats:
    """The factor on the life of parts that are weaker than all but these shares."""
    with np.errstate(all="ignore"):  # impossible samples are dealt with apart
        numbers = numbers_of(setup.material, inputs)
        return np.asarray(
            np.exp(life_band(numbers, f"life.{setup.model}", _inside(shares), None).shift)
        )


def _drawn(vary: Mapping[str, Distribution], uniform: Floats) -> Table:
    """Samples from numbers in (0, 1), one row an input. A further row is for the scatter."""
    inputs = Table()
    for (key, distribution), shares in zip(vary.items(), _inside(uniform), strict=False):
        inverse = getattr(distribution, "ppf", None) or getattr(distribution, "icdf", None)
        unfrozen = isinstance(distribution, (stats.rv_continuous, stats.rv_discrete))
        if inverse is None or unfrozen or np.ndim(inverse(0.5)):
            raise InputError(
                f"vary[{key!r}] must be a scipy.stats distribution with one number for each "
                "parameter, such as norm(1, 0.1)."
            )
        inputs[key] = np.asarray(inverse(shares), float)
        if np.isnan(inputs[key]).all():
            raise InputError(
                f"The distribution of {key} gives only NaN. Check its parameters: a scale must be "
                "positive."
            )
    return inputs


@keeps_call("mgfast.monte_carlo")
@explains_memory("A study of this many samples", "Draw fewer, or split it by seed.")
def monte_carlo(
    history: AnyHistory,
    material: Material,
    control: Control = "strain",
    vary: Mapping[str, Distribution] | None = None,
    *,
    samples: int = 10_000,
    sampling: str = "random",
    seed: int = 0,
    correlation: Correlation | None = None,
    sensitivity: bool = False,
    on_impossible: str = "raise",
    scatter: bool = False,
    model: str | None = None,
    published: bool = False,
    relaxed: bool = False,
    probability: float | None = None,
    confidence: float | None = None,
    workers: int | None = None,
    executor: AnyExecutor | None = None,
    progress: Progress | None = None,
    scale: float = 1.0,
) -> MonteCarlo:
    """The distribution of life, from a sweep over random samples of the inputs.

    Args:
        history: one block of load, as in `analyze`.
        material: from `load_material`.
        control: "strain", "stress", or a `Notch`, as in `analyze`.
        vary: `scipy.stats` distributions, by the keys of `sweep`.
        samples: how many to draw.
        sampling: "random", or "sobol" for scrambled Sobol points, best with 2^k samples.
        seed: of the random numbers. The same seed gives the same samples.
        correlation: of the Gaussian copula: a matrix in the order of `vary`, or a dict by pairs of
            keys.
        sensitivity: also compute Sobol indices, for (inputs + 2) times as many samples again.
        on_impossible: "raise" names impossible samples in an error. "fail" gives them a life of 0,
            and lists them in a warning and in the result's `impossible`.
        scatter: also draw each part's place in the scatter of the life curve, which must state it.
            The result's `inputs` then have the factor on life as "scatter".
        model: the life model, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        relaxed: let the mean stress relax, as in `analyze`.
        probability: the share of parts that have failed, as in `analyze`.
        confidence: of a lower limit, as in `analyze`.
        workers: threads; by default all cores, or one for a small job.
        executor: a `concurrent.futures.Executor` or a Dask client, in place of threads.
        progress: called with the samples done and their total.
        scale: a factor on the history, beside any in `vary`.

    Example:
        >>> import mgfast as mg
        >>> from scipy import stats
        >>> material = mg.load_material("ZEK100-O")
        >>> result = mg.monte_carlo([0.005, -0.005], material, vary={"scale": stats.norm(1, 0.05)})
        >>> round(result.quantile(0.05).value, -2)  # the life by which 5 % have failed
        2400.0
    """
    options = Options(model, published, relaxed, probability, confidence)
    if scatter := flag("scatter", scatter):
        options = _for_scatter(options, material)
        vary = {} if vary is None else vary
    setup, kt = checked_setup(material, control, options)
    if not isinstance(vary, Mapping) or not (vary or scatter):
        raise InputError(
            'vary must be a dict of distributions, such as {"scale": scipy.stats.norm(1, 0.1)}.'
        )
    check_keys(setup, vary, scatter)
    dimensions = len(vary) + scatter
    sensitivity = flag("sensitivity", sensitivity)
    count = whole_number("samples", samples, 2, MAX_SAMPLES)
    generator = np.random.default_rng(whole_number("seed", seed, 0, 2**63))
    power = math.ceil(math.log2(count))
    choice("on_impossible", on_impossible, ON_IMPOSSIBLE)
    if sensitivity:
        check_count(2**power * (dimensions + 2))
        if correlation is not None:
            raise InputError(
                "Sobol indices need independent inputs. Leave out correlation or sensitivity."
            )
    if choice("sampling", sampling, ("random", "sobol")) == "sobol":
        uniform = stats.qmc.Sobol(dimensions, rng=generator).random_base2(power)[:count].T
    else:
        uniform = generator.random((dimensions, count))
    if correlation is not None:
        normal = special.ndtri(uniform[: len(vary)].clip(2.0**-53))
        uniform[: len(vary)] = special.ndtr(_cholesky(correlation, list(vary)) @ normal)

    sweeper = Sweeper(scaled_history(history, scale), setup, kt, workers, executor, progress)
    inputs = _drawn(vary, uniform)
    remedy = "Bound the distributions, as scipy.stats.truncnorm does"
    lives, reasons = sweeper.lives_or_failures(inputs, (count,), on_impossible, remedy)
    doubts = sweeper.doubts()
    voice(doubts)
    if scatter:
        inputs["scatter"] = _scatter_factors(setup, inputs, uniform[-1])
        lives[lives > 0] *= inputs["scatter"][lives > 0]
    indices = _sobol_indices(sweeper, vary, scatter, 2**power, generator) if sensitivity else None
    return MonteCarlo(
        lives,
        inputs,
        reasons,
        indices,
        scatter,
        control,
        worded(doubts),
        setup.within(sweeper.prepared.tolerance, sweeper.prepared._reduced.assumed),
        sweeper.prepared,
        _doubts=doubts,
    )


def _sobol_indices(
    sweeper: Sweeper,
    vary: Mapping[str, Distribution],
    scatter: bool,
    count: int,
    generator: np.random.Generator,
) -> Table:
    def log_life(uniform: Floats) -> Floats:
        inputs = _drawn(vary, uniform)
        rows = uniform.shape[1]
        if reasons := sweeper.impossible(inputs, rows):
            raise InputError(
                "Sobol indices need a life for every sample, but "
                f"{listed(reasons, (rows,))}\nBound the distributions."
            )
        lives = sweeper.lives(inputs, rows, {})
        if scatter:
            lives *= _scatter_factors(sweeper.setup, inputs, uniform[-1])
        if not np.isfinite(lives).all():
            raise InputError(
                "Sobol indices need a finite life for every sample. Narrow the distributions, or "
                "use another model."
            )
        # Two equal outputs: SciPy cannot take one output of one input.
        return np.tile(np.log10(lives), (2, 1))

    names = [*vary, "scatter"] if scatter else list(vary)
    found = stats.sobol_indices(
        func=log_life, n=count, dists=[stats.uniform()] * len(names), rng=generator
    )
    first, total = (
        np.reshape(order, (2, -1))[0] for order in (found.first_order, found.total_order)
    )
    return Table(input=np.array(names), first_order=first, total_order=total)
