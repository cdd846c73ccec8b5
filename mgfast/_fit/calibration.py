"""`fit_material`: every table that a lab's data support."""

import functools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._doubts import WithDoubts, recorded, warn, worded
from .._material.checks import checked_modulus
from .._material.material import Material, check_material
from .._model.curves import strain_model, stress_on_curve
from .._model.setup import STRESS_TABLES
from .._support.calls import keeps_call
from .._support.errors import Arguments, InputError, choice
from .._support.table import Summarised, Table
from .cyclic_curve import CURVE_FORMS, fit_cyclic_curve
from .hysteresis import HysteresisFit, fit_hysteresis
from .life_curves import LifeCurveFit
from .life_data import Flags, checked_tests, is_reversed, listed
from .life_tables import with_life_curves
from .lives_table import Columns, Series, join, specimens_of
from .measured_loops import check_below_elastic_line, unloading_modulus
from .record import Record, measured_loop
from .review import review
from .strain_noise import Pair, Pairs, by_name, smooth_loop

HYSTERESIS_CHOICES = ("dallmeier", "masing", "keep")
_ASSUMED_POISSON = 0.35


class FitChoices(NamedTuple):
    """As a caller gives them; `fit_material` says what they mean."""

    base: Material | None
    name: str | None
    modulus: float | None
    poisson: float | None
    hysteresis: str | None
    curve: str
    memory_ratio: float


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Summarised, WithDoubts):
    """A fitted material, with what it was fitted to.

    Attributes:
        material: the result.
        tests: each test, with what the fitted curves predict for it. `predicted_cycles` are the
            default model's lives, from the strains alone. NaN is for what was not measured.
        hysteresis: the fit of the loops, if they were fitted.
        life_curves: the fit of each life model.
        records: the reduced records that were used.
        notes: what was left out or assumed.
        warnings: those that the fit gave.
    """

    material: Material
    tests: Table
    hysteresis: HysteresisFit | None
    life_curves: dict[str, LifeCurveFit]
    records: tuple[Record, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def summary(self) -> dict[str, object]:
        lines = self.material.summary()
        for side, tip in (("tension", "stress_max"), ("compression", "stress_min")):
            if f"fitted_{tip}" in self.tests:
                tips = self.tests.select(on_cyclic_curve(self.tests))
                rms = np.sqrt(np.mean((tips[tip] - tips[f"fitted_{tip}"]) ** 2))
                lines[f"cyclic_curve.{side}"] = f"fitted, {rms:.2g} MPa rms"
        if self.hysteresis:
            lines["hysteresis"] = f"fitted, {self.hysteresis.residual:.2g} MPa rms"
        return lines | {
            f"life.{model}": f"fitted, scatter factor {fit.scatter:.2f}"
            for model, fit in self.life_curves.items()
        }


def _fitted(table: Mapping[str, object], source: str) -> dict[str, object]:
    return {**table, "origin": "fitted", "source": source}


def on_cyclic_curve(tests: Table) -> Flags:
    """The fully reversed tests whose stresses were measured."""
    return is_reversed(tests) & ~np.isnan(tests.get("stress_max", np.nan))


def _check_tips(tips: Table, modulus: float) -> None:
    highest, lowest = tips["stress_max"], tips["stress_min"]
    stress = np.where(is_reversed(tips), np.maximum(highest, -lowest), (highest - lowest) / 2)
    check_below_elastic_line(tips["test"], tips["strain_amplitude"], stress, modulus)


def _with_cyclic_curves(material: Material, tests: Table, form: str) -> Material:
    """`tests` gains the stresses that the curves give at its amplitudes."""
    tips = tests.select(on_cyclic_curve(tests))
    modulus, amplitude = material.number("elastic.modulus"), tips["strain_amplitude"]
    span = f"{amplitude.min():.2%} to {amplitude.max():.2%}"
    source = f"Tips of {tips.rows} loops from {span} amplitude"
    for side, stress in (("tension", tips["stress_max"]), ("compression", -tips["stress_min"])):
        table = fit_cyclic_curve(side, amplitude, stress, modulus, form)
        material = material.replace({f"cyclic_curve.{side}": _fitted(table, source)})
    both_ways = np.outer([1, -1], tests["strain_amplitude"])
    stresses = stress_on_curve(strain_model(material._entries), both_ways)
    tests["fitted_stress_max"], tests["fitted_stress_min"] = stresses
    return material


def _check_complete(material: Material, fitted_lives: bool) -> None:
    missing = [f"[{table}]" for table in STRESS_TABLES if table not in material]
    if not material.life_models:
        missing.append("a life curve")
    if not missing:
        return
    advice = "Add loops at several amplitudes and lives, or start from a base material."
    if fitted_lives and "cyclic_curve.tension" not in material:
        advice += (
            " Then fit again: with a cyclic curve that is only added to the file, SWT lives will "
            "not match these tests."
        )
    warn(
        "incomplete-material",
        f"The material still lacks {' and '.join(missing)}, so it cannot give a life yet. {advice}",
    )


def starting_material(
    base: Material | None,
    name: str | None,
    modulus: float | None,
    poisson: float | None,
    estimate: float,
) -> Material:
    """The name and elastic constants that fitted tables are added to. `estimate` is a modulus."""
    name = name or (f"{base.name}, refitted" if base else "fitted material")
    if base and modulus is None and poisson is None:
        return base.replace({"name": name})
    estimated = modulus is None and not base
    elastic = {
        "modulus": estimate if modulus is None else checked_modulus(modulus),
        "poisson": poisson
        if poisson is not None
        else base["elastic.poisson"]
        if base
        else _ASSUMED_POISSON,
        "source": f"The modulus is {'fitted to the loops' if estimated else 'given'}. "
        f"Poisson's ratio is {'assumed' if poisson is None else 'given'}",
    } | ({"origin": "fitted"} if estimated else {})
    changes = {"name": name, "elastic": elastic}
    return base.replace(changes) if base else Material(changes)


def _rows_of(loops: Mapping[str, Pair]) -> Table:
    rows = [measured_loop(*np.asarray(loop, float)) for loop in loops.values()]
    keys = "strain_amplitude", "stress_max", "stress_min", "strain_mean"
    return Table(
        test=np.array(list(loops)), **{key: np.array([row[key] for row in rows]) for key in keys}
    )


def _half_life_loops(series: Series) -> dict[str, Pair]:
    """Those of the fully reversed tests."""
    return {
        f"{record.name}, cycle {record.half_life['cycle']:.0f}": record.loop
        for record in series.records
        if len(record.loop[0]) and record.name not in series.with_mean_strain
    }


def _warn_of_mean_strain(tests: Table, use: str) -> None:
    if names := tests["test"][~is_reversed(tests)].tolist():
        warn(
            "left-out",
            f"A mean strain keeps {listed(names)} out of the cyclic curves{use}. If it is only an "
            "offset of the gauge, give a mean strain of 0 in a table of specimens.",
        )


def _estimated_modulus(series: Series, loops: Mapping[str, Pair]) -> float:
    if loops:
        return unloading_modulus([smooth_loop(name, *pair).loop for name, pair in loops.items()])
    if slopes := [record.modulus for record in series.records if record.modulus]:
        return float(np.median(slopes))
    raise InputError("Without loops the modulus is unknown. Give it in MPa, or a base material.")


def _with_hysteresis(
    series: Series, loops: Mapping[str, Pair], choices: FitChoices
) -> tuple[Material, HysteresisFit | None]:
    """The elastic constants and the hysteresis table."""
    base, modulus = choices.base, choices.modulus
    has_table = base is not None and "hysteresis" in check_material(base)
    default = "dallmeier" if series.loops or (loops and not has_table) else "keep"
    model = choice("hysteresis", choices.hysteresis or default, HYSTERESIS_CHOICES)
    known = base.number("elastic.modulus") if modulus is None and base else modulus
    if model == "dallmeier" and not loops:
        raise InputError(
            "The Dallmeier constants need loops of fully reversed tests. Give some, or keep the "
            "hysteresis of a base material."
        )
    fit = None
    if model == "dallmeier":
        fit = fit_hysteresis(loops, known, memory_ratio=choices.memory_ratio)
    if known is None:
        known = fit.modulus if fit else _estimated_modulus(series, loops)
    material = starting_material(base, choices.name, modulus, choices.poisson, known)
    if fit:
        source = f"{len(loops)} loops, {fit.residual:.2g} MPa rms"
        material = material.replace({"hysteresis": _fitted(fit.constants, source)})
    elif model == "masing":
        label = {"origin": "derived", "source": "The tensile cyclic curve doubled"}
        material = material.replace({"hysteresis": {"model": "masing", **label}})
    return material, fit


def keeping_warnings(fit: Callable[Arguments, Calibration]) -> Callable[Arguments, Calibration]:
    """Make a fit's result keep the warnings of all its steps, for its report."""

    @functools.wraps(fit)
    def keeping(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Calibration:
        with recorded() as doubts:
            fitted = fit(*arguments, **keywords)
        return replace(fitted, warnings=worded(doubts), _doubts=tuple(doubts))

    return keeping


def calibrate(series: Series, choices: FitChoices) -> Calibration:
    """The steps of every fit: hysteresis, cyclic curves, life curves, and the check."""
    tests, form = series.tests, choice("curve", choices.curve, CURVE_FORMS)
    if not tests and not series.loops:
        raise InputError(
            "There is nothing to fit. Give test records, or loops, or a table of lives."
        )
    if tests:
        checked_tests(tests["strain_amplitude"], tests["cycles"], tests["runout"])
        _warn_of_mean_strain(
            tests,
            ", the loops' fit, Coffin-Manson and the plastic energy. Only the models that know "
            "mean stress use them: SWT, Jahed-Varvani and the total energy",
        )
    loops = series.loops or _half_life_loops(series)
    material, hysteresis = _with_hysteresis(series, loops, choices)

    if "stress_max" in tests:
        _check_tips(tests, material.number("elastic.modulus"))
    tips = tests
    if loops and (not tests or on_cyclic_curve(tests).sum() < 2):
        tips = _rows_of(loops)
        _check_tips(tips, material.number("elastic.modulus"))
        _warn_of_mean_strain(tips, "")
    if on_cyclic_curve(tips).sum() > 1:
        material = _with_cyclic_curves(material, tips, form)
    material, life_curves = with_life_curves(material, tests) if tests else (material, {})
    if life_curves:
        review(material, tests, life_curves)
    _check_complete(material, bool(life_curves))
    records, notes = tuple(series.records), tuple(series.notes)
    return Calibration(material, tests or tips, hysteresis, life_curves, records, notes)


@keeps_call("mgfast.fit_material")
@keeping_warnings
def fit_material(
    *,
    records: Iterable[Record] = (),
    loops: Pairs | None = None,
    lives: Columns | None = None,
    base: Material | None = None,
    name: str | None = None,
    modulus: float | None = None,
    poisson: float | None = None,
    hysteresis: str | None = None,
    curve: str = "ramberg-osgood",
    memory_ratio: float = 0.8,
) -> Calibration:
    """A material from strain-controlled tests. For tests in files, use `fit_files`.

    Args:
        records: results of `reduce_record` or `read_record`. They give both loops and lives.
        loops: stabilised loops, as for `fit_hysteresis`.
        lives: a table with strain_amplitude and cycles, and optionally runout, valid, strain_mean,
            stress_max, stress_min, plastic_energy and test (a name). A record or a loop that is
            named after a test gives whatever the table leaves out or has as NaN.
        base: a material to complete. What is fitted replaces its tables, and all its life curves.
        name: of the new material.
        modulus: in MPa; by default that of `base`, or else fitted to the loops.
        poisson: by default that of `base`, or else 0.35.
        hysteresis: "dallmeier", "masing", or "keep" that of `base`. By default `loops` are fitted,
            and so are the loops of `records` unless `base` has the table.
        curve: "ramberg-osgood", or "points" to join the mean tips of each level.
        memory_ratio: held fixed in the fit of the hysteresis constants.

    Example:
        >>> import mgfast as mg
        >>> lives = {  # made up
        ...     "strain_amplitude": [0.003, 0.003, 0.005, 0.005, 0.008, 0.008, 0.015, 0.015],
        ...     "cycles": [21_000, 35_000, 2600, 1700, 480, 640, 130, 95],
        ... }
        >>> list(mg.fit_material(lives=lives, base=mg.load_material("AZ31B-F")).life_curves)
        ['coffin-manson', 'swt']
    """
    reduced = list(records) if isinstance(records, Iterable) else [records] if records else []
    named = {} if loops is None else by_name(loops)
    specimens = [] if lives is None else specimens_of(lives, joined=bool(reduced or named))
    choices = FitChoices(base, name, modulus, poisson, hysteresis, curve, memory_ratio)
    return calibrate(join(specimens, reduced, named), choices)
