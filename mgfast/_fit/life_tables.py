"""Every life curve that a table of tests supports, as tables of a material."""

from typing import NamedTuple

import numpy as np

from .._doubts import quietly, warn
from .._life.analyze import analyze
from .._material.material import LIFE_MODELS, Material
from .._model.curves import strain_model, stress_on_curve
from .._model.setup import STRESS_TABLES
from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.table import Table
from .life_curves import LifeCurveFit, TestedParameter, fit_life_curve, limited_by
from .life_data import Flags, is_reversed, listed, mean_strains
from .priors import prior_for
from .record import elastic_energy
from .two_terms import Tie

# How closely the elastic strain should follow a stress. A product of two gets twice as much.
_TOLERANCE = 0.05
_BLIND_TO_MEAN_STRESS = ("coffin-manson", "plastic-energy")
_LOOP = "stress_max", "stress_min", "plastic_energy"


def _modelled_loops(material: Material, tests: Table) -> Table:
    """The loop that the material makes in each test. NaN for what it cannot give."""
    amplitude, mean = tests["strain_amplitude"], mean_strains(tests)
    found = Table({name: np.full(tests.rows, np.nan) for name in _LOOP})
    if makes_loops(material):
        probe = material.replace({"life.total-energy": {"C": 1, "m": 1}})  # `analyze` wants a curve
        blocks, which = np.unique([mean + amplitude, mean - amplitude], axis=1, return_inverse=True)
        with quietly():
            loops = [analyze(block, probe).loops for block in blocks.T]
        found = Table(
            {name: np.array([loop[name][0] for loop in loops])[which.ravel()] for name in _LOOP}
        )
    elif "cyclic_curve.tension" in material:
        tips = stress_on_curve(strain_model(material._entries), np.outer([1, -1], amplitude))
        found["stress_max"], found["stress_min"] = tips
    # No model knows how far a test's mean stress had relaxed.
    for tip in _LOOP[:2]:
        found[tip] = np.where(is_reversed(tests), found[tip], np.nan)
    return found


class _TestedLoops(NamedTuple):
    """Each test's loop, as measured or else as modelled. NaN where neither gives it."""

    highest: Floats
    lowest: Floats
    plastic: Floats
    measured_stress: Flags
    measured_energy: Flags


def _loops(material: Material, tests: Table) -> _TestedLoops:
    measured = [tests.get(name, np.full(tests.rows, np.nan)) for name in _LOOP]
    has_stress, has_energy = ~np.isnan(measured[0]), ~np.isnan(measured[2])
    if has_stress.all() and has_energy.all():
        return _TestedLoops(measured[0], measured[1], measured[2], has_stress, has_energy)
    modelled = _modelled_loops(material, tests)
    highest, lowest, plastic = (
        np.where(np.isnan(values), modelled[name], values)
        for name, values in zip(_LOOP, measured, strict=True)
    )
    # An energy curve rests on something measured: the loop's area, or at least its tips.
    plastic = np.where(has_stress | has_energy, plastic, np.nan)
    return _TestedLoops(highest, lowest, plastic, has_stress, has_energy)


def makes_loops(material: Material) -> bool:
    return all(table in material for table in STRESS_TABLES)


def _loadings(tests: Table, loops: _TestedLoops, modulus: float) -> dict[str, TestedParameter]:
    """The parameter is NaN for a test that cannot give it."""
    amplitude, highest = (
        tests["strain_amplitude"],
        np.where(loops.highest > 0, loops.highest, np.nan),
    )
    elastic = (highest - loops.lowest) / (2 * modulus)
    stored = elastic_energy(highest, loops.lowest, modulus)
    total = np.where(loops.measured_stress, loops.plastic.clip(0) + stored, np.nan)
    loadings = {
        "coffin-manson": TestedParameter(amplitude, Tie(elastic, _TOLERANCE)),
        "swt": TestedParameter(highest * amplitude, Tie(highest * elastic, 2 * _TOLERANCE)),
        "jahed-varvani": TestedParameter(total, Tie(stored, 2 * _TOLERANCE)),
        "total-energy": TestedParameter(total),
        "plastic-energy": TestedParameter(loops.plastic),
    }
    return {model: one for model, one in loadings.items() if not np.isnan(one.parameter).all()}


def _of_rows(loading: TestedParameter, rows: Flags) -> TestedParameter:
    tie = loading.tie and loading.tie._replace(elastic=loading.tie.elastic[rows])
    is_known = tie is not None and not np.isnan(tie.elastic).any()
    return TestedParameter(loading.parameter[rows], tie if is_known else None)


def _source(model: str, used: Table, loops: _TestedLoops, tied: bool, modulus: float) -> str:
    """What the curve was fitted to, and what was assumed. `loops` are those of the `used` tests."""

    def share(measured: Flags) -> str:
        return f"for {np.sum(~measured)} of the tests, " if measured.any() else ""

    data = f"{used.rows} tests, {used['runout'].sum()} of them run-outs"
    if with_mean := np.sum(~is_reversed(used)):
        data += f" and {with_mean} with a mean strain"
    if model not in ("swt", "coffin-manson") and not loops.measured_energy.all():
        computed = "plastic energy computed from the hysteresis model, not measured"
        data += f"; {share(loops.measured_energy)}{computed}"
    if model.endswith("energy"):
        return f"{data}. Assumed: one power law, with Weibull scatter"
    assumed = f"{data}. Assumed: log-normal scatter; {prior_for(model, modulus)}"
    if not tied:
        return f"{assumed}. Without stresses, the split into two terms rests mostly on that prior"
    if loops.measured_stress.all():
        return f"{assumed}; an elastic term that follows the measured stresses"
    computed = "stresses computed from the cyclic curve, not measured"
    return f"{assumed}; {share(loops.measured_stress)}{computed}"


def _tested_range(failed: Table) -> dict[str, object]:
    amplitude = failed["strain_amplitude"]
    peak = float(np.max(amplitude + np.abs(mean_strains(failed))))
    return {
        "strain_amplitude": [amplitude.min(), amplitude.max()],
        **({"peak_strain": peak} if peak > amplitude.max() else {}),
        "origin": "fitted",
        "source": "The tests that failed",
    }


def _warn_of_idle_tests(tests: Table, used: dict[str, Flags]) -> None:
    """The models that know mean stress should each have all the tests."""
    for model in ("swt", "jahed-varvani"):
        if model in used and not used[model].all():
            names = listed(tests["test"][~used[model]].tolist())
            warn(
                "left-out",
                f"The {model} curve is fitted without {names}, for lack of a measured tensile "
                "stress. Give stress_max and stress_min.",
            )
            return


def with_life_curves(material: Material, tests: Table) -> tuple[Material, dict[str, LifeCurveFit]]:
    """The material with fitted life curves in place of its own. `tests` gains their lives."""
    modulus = material.number("elastic.modulus")
    old = [f"life.{model}" for model in LIFE_MODELS if f"life.{model}" in material]
    material = material.replace(dict.fromkeys(old))
    loops, reversed_ = _loops(material, tests), is_reversed(tests)
    if not np.isnan(loops.plastic).all():
        tests["plastic_energy"] = loops.plastic
    fits, used = dict[str, LifeCurveFit](), dict[str, Flags]()
    for model, loading in _loadings(tests, loops, modulus).items():
        known = ~np.isnan(loading.parameter)
        rows = known & reversed_ if model in _BLIND_TO_MEAN_STRESS else known
        own, own_loops = _of_rows(loading, rows), _TestedLoops._make(part[rows] for part in loops)
        source = _source(model, tests.select(rows), own_loops, own.tie is not None, modulus)
        try:
            fit = fit_life_curve(model, own, tests.select(rows), modulus)
            if model == "total-energy" and "jahed-varvani" in fits:
                fit = limited_by(fit, fits["jahed-varvani"])
            label = {"origin": "fitted", "source": source}
            material = material.replace({f"life.{model}": {**fit.table, **label}})
        except InputError as error:
            if model == "coffin-manson" and reversed_.all():
                raise
            counted = " Only fully reversed tests count for it." * bool((known & ~rows).any())
            warn("incomplete-material", f"No {model} curve was fitted.{counted} {error}")
            continue
        predicted = np.full(tests.rows, np.nan)
        predicted[rows] = fit.quantile(own.parameter)
        fits[model], used[model], tests[f"cycles_by_{model}"] = fit, rows, predicted
    if not fits:
        raise InputError(
            "No life curve can be fitted. Give three fully reversed tests or more, or the measured "
            "stress_max and stress_min of those with a mean strain."
        )
    _warn_of_idle_tests(tests, used)
    fitted = tests.select(np.any(list(used.values()), axis=0) & ~tests["runout"])
    return material.replace({"tested_range": _tested_range(fitted)}), fits
