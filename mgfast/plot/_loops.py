"""Plots of stress against strain."""

import numpy as np
from matplotlib.axes import Axes

from .._doubts import quietly
from .._history.rainflow import closed_cycles
from .._life.analyze import analyze
from .._life.result import Analysis
from .._material.material import Material, check_material
from .._model.control import Notch
from .._model.curves import strain_model, stress_on_curve
from .._support.arrays import Floats
from .._support.digits import percent, significant
from .._support.errors import InputError, positive
from ._axes import (
    ACCENT,
    FAINT,
    MAIN,
    PALE,
    STRAIN,
    STRESS,
    expect,
    labelled,
    legend_below,
    literal,
    say_empty,
)

_MOST_LOOPS = 1000
_BRANCH_POINTS = 256


def _labels(result: Analysis) -> tuple[str, str]:
    is_axial = result._setup.plane_strain
    return ("Axial strain, %", "Axial stress, MPa") if is_axial else (STRAIN, STRESS)


def _again(result: Analysis, loads: Floats) -> Analysis:
    """Other loads, with the result's material, control and model."""
    with quietly():
        return analyze(
            loads,
            result.material,
            result.control,
            model=result.model,
            published=result._setup.options.published,
        )


def _loads(result: Analysis) -> Floats:
    """At the turning points, as they were followed: scaled, and shifted if the mean relaxes."""
    local = result._start_load + result._gain * (result._samples - result._samples[0])
    return local / result.control.kt if isinstance(result.control, Notch) else local


def _largest_loops(result: Analysis) -> Analysis:
    """The analysis of the largest loops alone. Smaller ones do not move them."""
    cycles = closed_cycles(result._samples)
    largest = cycles.select(np.argsort(cycles["range"], kind="stable")[-_MOST_LOOPS:])
    return _again(result, _loads(result)[np.unique([0, *largest["start"], *largest["end"]])])


def _worst_loop(result: Analysis) -> tuple[Floats, Floats]:
    """Strain and stress around the most damaging loop.

    It depends only on the points that are still open when it starts: those that nothing after
    them has passed.
    """
    cycles, worst = closed_cycles(result._samples), result._own_damages.argmax()
    start, end = sorted((cycles["start"][worst], cycles["end"][worst]))
    loads = _loads(result)
    backward = loads[start::-1]
    is_open = (backward == np.maximum.accumulate(backward)) | (
        backward == np.minimum.accumulate(backward)
    )
    alone = _again(result, np.append(backward[is_open][::-1], loads[[end, start]]))
    strain, stress = alone.path(_BRANCH_POINTS)
    joints = slice(None, None, _BRANCH_POINTS)
    distance = np.hypot(
        (strain[joints] - result.strain[end]) * result.material["elastic.modulus"],
        stress[joints] - result.stress[end],
    )
    tip = _BRANCH_POINTS * (1 + int(distance[1:-1].argmin()))
    around = slice(tip - _BRANCH_POINTS, tip + _BRANCH_POINTS + 1)
    return strain[around], stress[around]


def loops(result: Analysis, ax: Axes | None = None) -> Axes:
    """The stress-strain path, with the most damaging loop marked, and the cyclic curve.

    Of a long history it draws the 1,000 largest loops.

    Args:
        result: from `analyze`.
        ax: where to draw; by default on new axes.

    Example:
        >>> import mgfast as mg
        >>> result = mg.analyze([0.01, -0.01, 0.006, -0.004], mg.load_material("ZEK100-O"))
        >>> mg.plot.loops(result).get_title()
        'Loops of ZEK100-O'
    """
    expect(result, "path", "analyze")
    ax = labelled(ax, *_labels(result), f"Loops of {literal(result.material.name)}")
    thinned = result.loops.rows > _MOST_LOOPS
    shown = _largest_loops(result) if thinned else result
    is_marked, is_few = result.loops.rows > 1 and result.damage > 0, shown.loops.rows < 15
    strain, stress = shown.path(_BRANCH_POINTS if shown.loops.rows < 50 else 48)
    ax.plot(
        100 * strain,
        stress,
        color=MAIN if is_few else PALE,
        linewidth=1.2 if is_few else 0.5,
        label="largest loops" if thinned else "loops",
    )
    reach = np.linspace(min(strain.min(), 0), max(strain.max(), 0), 401)
    on_curve = stress_on_curve(strain_model(result.material._entries), reach)
    ax.plot(100 * reach, on_curve, "--", color=FAINT, linewidth=1, label="uniaxial cyclic curve")
    if is_marked:
        strain, stress = _worst_loop(result)
        share = percent(result._own_damages.max() / result.damage)
        label = f"most damaging loop: {share} of the damage"
        ax.plot(100 * strain, stress, color=ACCENT, linewidth=1.8, label=label)
    return legend_below(ax)


def _masing_through_tips(material: Material, amplitude: float, stress_amplitude: float) -> Material:
    """A Masing material with the same hardening exponent, whose loop has this height."""
    exponent = material.number("cyclic_curve.tension.n")
    plastic = amplitude - stress_amplitude / material["elastic.modulus"]
    if plastic < 1e-9:
        raise InputError("A loop of this amplitude is elastic. Give a larger strain_amplitude.")
    curve = {"K": stress_amplitude / plastic**exponent, "n": exponent}
    return material.replace({"hysteresis": {"model": "masing"}, "cyclic_curve.tension": curve})


def against_masing(material: Material, strain_amplitude: float, ax: Axes | None = None) -> Axes:
    """A material's fully reversed loop over the Masing loop of the same tips, with their energies.

    Args:
        material: one with a Ramberg-Osgood curve in tension, whose exponent the Masing loop takes.
        strain_amplitude: as a fraction.
        ax: where to draw; by default on new axes.

    Example:
        >>> import mgfast as mg
        >>> ax = mg.plot.against_masing(mg.load_material("ZEK100-O"), 0.01)
        >>> [line.get_label() for line in ax.lines]
        ['Masing loop of the same tips: 2.8 MJ/m³', 'loop with twinning: 2.2 MJ/m³']
    """
    if "cyclic_curve.tension.n" not in check_material(material):
        raise InputError(
            f"A Masing loop needs a hardening exponent, and {material.name} has no "
            "cyclic_curve.tension.n. Fit its curve in the form 'ramberg-osgood'."
        )
    amplitude = positive("strain_amplitude", strain_amplitude)
    with quietly():
        own = analyze([amplitude, -amplitude], material)
        top, bottom = own.stress.max(), own.stress.min()
        masing = _masing_through_tips(material, amplitude, (top - bottom) / 2)
        usual = analyze([amplitude, -amplitude], masing)
    ax = labelled(ax, STRAIN, STRESS, "Twinning against Masing's rule")
    own_name = "loop with twinning" if material["hysteresis.model"] == "dallmeier" else "its loop"
    for result, shift, name, style, colour in (
        (usual, (top + bottom) / 2, "Masing loop of the same tips", "--", FAINT),
        (own, 0.0, own_name, "-", ACCENT),
    ):
        strain, stress = result.path()
        label = f"{name}: {significant(result.loops['plastic_energy'][0])} MJ/m³"
        ax.plot(100 * strain, stress + shift, style, color=colour, linewidth=1.8, label=label)
        ax.fill(100 * strain, stress + shift, color=colour, alpha=0.12, linewidth=0)
    return legend_below(ax)


def notch_construction(result: Analysis, ax: Axes | None = None) -> Axes:
    """How the notch rule turns the largest elastic stress into a point on the cyclic curve.

    Args:
        result: from `analyze` with a `Notch`.
        ax: where to draw; by default on new axes.

    Example:
        >>> import mgfast as mg
        >>> result = mg.analyze([110, -60], mg.load_material("ZEK100-O"), mg.Notch(2.5))
        >>> mg.plot.notch_construction(result).get_title()
        'The notch rule at the largest load'
    """
    expect(result, "path", "analyze")
    notch = result.control
    if not isinstance(notch, Notch):
        raise InputError("This result has no notch. Analyse with control=Notch(kt=...).")
    ax = labelled(ax, *_labels(result), "The notch rule at the largest load")
    elastic = abs(result._start_load)
    if not elastic:
        return say_empty(ax, "no load")
    levels = np.linspace(0, 1, 61)[1:] * elastic / notch.kt
    tips = [_again(result, np.array([load])) for load in levels]
    strain = np.array([0, *(tip.strain[0] for tip in tips)])
    stress = np.array([0, *(tip.stress[0] for tip in tips)])
    elastic_strain = elastic / result.material["elastic.modulus"]
    if notch.plane_strain and not result._setup.options.published:
        elastic_strain *= 1 - result.material["elastic.poisson"] ** 2
    curve = "cyclic curve, plane strain" if notch.plane_strain else "cyclic curve"
    ax.plot(100 * strain, stress, color=MAIN, label=curve)
    line = [0, 100 * elastic_strain], [0, elastic]
    ax.plot(*line, "--o", color=FAINT, markevery=[1], label="elastic, Kt · S")
    if notch.rule == "neuber":
        strains = np.linspace(0.9 * elastic_strain, 1.15 * strain[-1], 100)
        hyperbola = elastic * elastic_strain / strains
        ax.plot(100 * strains, hyperbola, color=ACCENT, label="Neuber: σ · ε constant")
    else:
        energy = "elastic energy, times Cp" if notch.rule == "glinka-cp" else "elastic energy"
        ax.fill_between(*line, color=FAINT, alpha=0.25, label=energy)
        ax.fill_between(100 * strain, stress, color=ACCENT, alpha=0.3, label="Glinka: equal energy")
    # The construction is drawn in tension, also if the largest load is compressive.
    reached = "notch root" if result._start_load > 0 else "notch root, were this load tensile"
    ax.plot(100 * strain[-1], stress[-1], "o", color=MAIN, label=reached)
    return legend_below(ax)
