"""The check at the end of a fit: does the material give back the tests that it was fitted to?"""

import math

import numpy as np

from .._doubts import quietly, warn
from .._life.analyze import life
from .._material.material import Material
from .._support.arrays import Floats
from .._support.table import Table
from .life_curves import LifeCurveFit
from .life_data import levels_of, mean_strains
from .life_tables import makes_loops

_LEAST_SCATTER, _MOST_SCATTER = 0.03, 1.0  # of ln N
_ENOUGH_FAILURES, _ENOUGH_LEVELS = 6, 4
# A miss counts from these factors, if it is also too many standard errors to be chance.
_SERIES_MISS, _LEVEL_MISS, _STANDARD_ERRORS = 1.5, 2.0, 3.0
_OTHER_MODELS_MISS = 3.0  # a power law cannot bend with the tests, so it gets more room
_GROSS_MISS = 5.0  # counts whatever the scatter


def review(material: Material, tests: Table, fits: dict[str, LifeCurveFit]) -> None:
    """Warn of what makes the fit doubtful. `tests` gains the default model's lives."""
    first = next(iter(fits))  # Coffin-Manson, unless too few tests are fully reversed
    fitted = ~tests["runout"] & ~np.isnan(tests[f"cycles_by_{first}"])
    failures, scatter = tests.select(fitted), _deviation(material, first)
    _check_count(failures)
    _check_scatter(scatter, failures, first)
    if not makes_loops(material):
        if miss := _miss(failures, failures[f"cycles_by_{first}"], scatter):
            warn("poor-fit", f"The {first} curve misses its own tests: {miss}. Check their lives.")
        return
    default, *others = material.life_models
    tests["predicted_cycles"] = _lives(material, default, tests)
    if miss := _miss(failures, tests["predicted_cycles"][fitted], scatter):
        warn(
            "poor-fit",
            f"The default model, {default}, misses the tests that it was fitted to: {miss}. Check "
            "those lives, and that the cyclic curve and the hysteresis table give the stresses "
            "and loop areas of the tests.",
        )
    for model in filter(fits.__contains__, others):
        lives = _lives(material, model, failures)
        if miss := _miss(failures, lives, scatter, default=False):
            warn(
                "unsafe-model",
                f"The {model} model is unsafe for its own tests: {miss}. Use another model.",
            )


def _deviation(material: Material, model: str) -> float:
    """Of ln N."""
    if f"life.{model}.beta" in material:
        return math.pi / (math.sqrt(6) * material.number(f"life.{model}.beta"))
    return material.number(f"life.{model}.scatter")


def _lives(material: Material, model: str, tests: Table) -> Floats:
    """Median lives from the strain alone: through cyclic curve, hysteresis and life curve."""
    tips = mean_strains(tests) + np.outer([1, -1], tests["strain_amplitude"])
    blocks, which = np.unique(tips, axis=1, return_inverse=True)
    median = 0.5 if f"life.{model}.beta" in material else None
    specimen = material.replace({"part": None})  # without a part's roughness and damage sum
    with quietly():
        lives = [life(block, specimen, model=model, probability=median) for block in blocks.T]
    return np.array(lives)[which.ravel()]


def _miss(failures: Table, predicted: Floats, scatter: float, default: bool = True) -> str:
    """The worst miss that scatter does not explain, in words; empty if there is none.

    Of a model that is not the default, only a life that is too long is a miss.
    """
    amplitude, tested = failures["strain_amplitude"], failures["cycles"]
    misses, levels = np.log(predicted.clip(1e-300) / tested), levels_of(amplitude)
    groups = [(levels == level, _LEVEL_MISS) for level in range(levels.max() + 1)]
    worst, words = 0.0, ""
    for rows, factor in [*groups, (np.ones(failures.rows, bool), _SERIES_MISS)]:
        mean = misses[rows].mean()
        size, factor = (abs(mean), factor) if default else (mean, _OTHER_MODELS_MISS)
        chance = min(_STANDARD_ERRORS * scatter / math.sqrt(rows.sum()), math.log(_GROSS_MISS))
        if size > max(math.log(factor), chance, worst):
            where = "on average" if rows.all() else f"at ±{amplitude[rows].mean():.3%}"
            lasted = math.exp(np.log(tested[rows]).mean())
            worst = size
            words = f"{where} it gives {lasted * math.exp(mean):.3g} cycles for {lasted:.3g}"
    return words


def _check_count(failures: Table) -> None:
    levels = levels_of(failures["strain_amplitude"]).max() + 1
    if failures.rows < _ENOUGH_FAILURES or levels < _ENOUGH_LEVELS:
        warn(
            "poor-fit",
            f"With {failures.rows} failures at {levels} levels, the shape of the life curves "
            "comes largely from what is usual for metals. Use a confidence limit, or test until "
            f"there are {_ENOUGH_FAILURES} failures at {_ENOUGH_LEVELS} levels.",
        )


def _check_scatter(scatter: float, failures: Table, model: str) -> None:
    found = f"The lives scatter by a standard deviation of {scatter:.2g} in ln N"
    if scatter > _MOST_SCATTER:
        misses = np.abs(np.log(failures["cycles"] / failures[f"cycles_by_{model}"]))
        warn(
            "test-data",
            f"{found}, far more than one series of strain-controlled tests does. Look for mixed "
            f"materials, unmarked run-outs or a mistyped life; {failures['test'][misses.argmax()]} "
            "is the farthest off.",
        )
    elif scatter < _LEAST_SCATTER:
        warn(
            "test-data",
            f"{found}, far less than real tests do. If they were computed or read off a curve, "
            "lives at a probability or confidence will be too long: fit the single tests.",
        )
