"""Plots of where the damage of an analysis comes from."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._history.rainflow import closed_cycles
from .._life.basis import is_constrained
from .._life.result import Analysis
from .._model import packing
from .._model.control import Notch
from .._model.curves import parameter_at
from .._support.arrays import Floats
from ._axes import (
    ACCENT,
    CYCLES,
    FAINT,
    MAIN,
    along,
    expect,
    labelled,
    legend_below,
    peaks_of,
    plain_log_ticks,
    say_empty,
)

PARAMETER_LABELS = {
    "coffin-manson": "Strain amplitude, %",
    "swt": "σ$_{max}$ · ε$_a$, MPa",
    "morrow": "Strain amplitude at zero mean stress, %",
    "p-ram": "P$_{RAM}$, MPa",
    "jahed-varvani": "Total energy, MJ/m³",
    "plastic-energy": "Plastic energy, MJ/m³",
    "total-energy": "Total energy, MJ/m³",
}
IN_PERCENT = ("coffin-manson", "morrow")  # their parameter is a strain
_NO_ORDER = "a spectrum has no order"
_MOST_DRAWN = 2000  # loops, or steps of a line


def _load_axis(result: Analysis) -> tuple[float, str]:
    """The factor from a result's samples to the loads that are drawn, and their label."""
    if isinstance(result.control, Notch):
        return result._gain / result.control.kt, "Nominal stress, MPa"
    if result.control == "strain":
        return 100 * result._gain, "Strain, %"
    return result._gain, "Stress, MPa"


def turning_points(
    result: Analysis, ax: Axes | None = None, *, time: ArrayLike | None = None
) -> Axes:
    """The load from one turning point to the next, with the tips of the most damaging loop.

    Args:
        result: from `analyze`.
        ax: where to draw; by default on new axes.
        time: of each sample of the history, in seconds.

    Example:
        >>> import mgfast as mg
        >>> result = mg.analyze([0.01, -0.01, 0.006, -0.004], mg.load_material("ZEK100-O"))
        >>> mg.plot.turning_points(result).lines[0].get_ydata().tolist()
        [1.0, -1.0, 0.6, -0.4]
    """
    expect(result, "path", "analyze")
    factor, label = _load_axis(result)
    if not result.loops.rows:
        return say_empty(labelled(ax, "Sample", label, "One block of load"), "a constant load")
    if result._setup.of_spectrum:
        return say_empty(labelled(ax, "Sample", label, "One block of load"), _NO_ORDER)
    cycles = closed_cycles(result._samples)
    tips = np.array([result.loops["start"], result.loops["end"]])
    loads = factor * result._samples[[cycles["start"], cycles["end"]]]
    order = np.argsort(tips, axis=None)
    shown, length = order[peaks_of(loads.flat[order])], tips.max() + 1
    places, x_label = along(tips.flat[shown], time, length)
    is_whole = result.tolerance is None
    ax = labelled(ax, x_label, label, "One block of load" if is_whole else "Only the kept loops")
    ax.plot(places, loads.flat[shown], color=MAIN, linewidth=0.6)
    if result.damage:
        worst = result._own_damages.argmax()
        places = along(tips[:, worst], time, length)[0]
        ax.plot(places, loads[:, worst], "o", color=ACCENT, label="tips of the most damaging loop")
    return legend_below(ax)


def damage_by_amplitude(result: Analysis, ax: Axes | None = None) -> Axes:
    """The share of the damage in each band of strain amplitude, with the range that was tested.

    Args:
        result: from `analyze`.
        ax: where to draw; by default on new axes.

    Example:
        >>> import mgfast as mg
        >>> result = mg.analyze([0.01, -0.01, 0.006, -0.004], mg.load_material("ZEK100-O"))
        >>> mg.plot.damage_by_amplitude(result).get_title()
        'Which loops do the damage'
    """
    expect(result, "path", "analyze")
    strain = "Equivalent strain" if is_constrained(result._setup) else "Strain"
    ax = labelled(ax, f"{strain} amplitude, %", "Share of damage, %", "Which loops do the damage")
    if not result.damage:
        return say_empty(ax, "no damage")
    amplitude = 100 * result.loops["strain_amplitude"]
    shares, edges = np.histogram(
        amplitude, 30, (0, 1.02 * amplitude.max()), weights=result.loops["damage"]
    )
    ax.stairs(100 * shares / result.damage, edges, fill=True, color=MAIN)
    if tested := result.material.get("tested_range.strain_amplitude"):
        low, high = 100 * np.array(tested)
        label = f"tested range, {low:.2g} to {high:.2g} %"
        ax.axvspan(low, high, color=FAINT, alpha=0.15, zorder=0, label=label)
    ax.set_xlim(0, 1.05 * edges[-1])
    return legend_below(ax)


def damage_along_history(
    result: Analysis, ax: Axes | None = None, *, time: ArrayLike | None = None
) -> Axes:
    """Damage summed along the block. A loop counts at the later of its two turning points.

    Args:
        result: from `analyze`.
        ax: where to draw; by default on new axes.
        time: of each sample of the history, in seconds.

    Example:
        >>> import mgfast as mg
        >>> result = mg.analyze([0.01, -0.01, 0.006, -0.004], mg.load_material("ZEK100-O"))
        >>> mg.plot.damage_along_history(result, time=[0, 1, 2, 3]).get_xlabel()
        'Time, s'
    """
    expect(result, "path", "analyze")
    y_label, title = "Damage so far, % of the block's", "When the damage is done"
    if not result.damage or result._setup.of_spectrum:
        why = _NO_ORDER if result.damage else "no damage"
        return say_empty(labelled(ax, "Sample", y_label, title), why)
    closing = np.maximum(result.loops["start"], result.loops["end"])
    size = int(closing.max()) // _MOST_DRAWN + 1
    total = np.cumsum(np.bincount(closing // size, result.loops["damage"]))
    places, x_label = along(size * np.arange(len(total)), time, closing.max() + 1)
    ax = labelled(ax, x_label, y_label, title)
    ax.step(places, 100 * total / result.damage, where="post", color=MAIN)
    return ax


def life_curve(result: Analysis, ax: Axes | None = None) -> Axes:
    """The life curve, with the most damaging loops on it, sized by their damage.

    Args:
        result: from `analyze`.
        ax: where to draw; by default on new axes.

    Example:
        >>> import mgfast as mg
        >>> result = mg.analyze([0.01, -0.01, 0.006, -0.004], mg.load_material("ZEK100-O"))
        >>> mg.plot.life_curve(result).get_ylabel()
        'Total energy, MJ/m³'
    """
    expect(result, "path", "analyze")
    ax = labelled(ax, CYCLES, PARAMETER_LABELS[result.model], "The loops on the life curve")
    numbers, factor = result.material._entries, 100 if result.model in IN_PERCENT else 1
    terms = packing.life_terms(numbers, result.model)
    # The curve at the result's probability and confidence, from points of the stored one.
    stored = np.geomspace(1e-20, 1e280, 10_000)
    moved = packing.life_band(numbers, result._setup.options).applied(np.log(stored))

    def parameter(cycles: Floats) -> Floats:
        on_stored = np.exp(np.interp(np.log(cycles), moved, np.log(stored)))
        return factor * parameter_at(terms, on_stored, result.model)

    damage = result.loops["damage"]
    worst = (
        np.argpartition(damage, -_MOST_DRAWN)[-_MOST_DRAWN:]
        if len(damage) > _MOST_DRAWN
        else np.arange(len(damage))
    )
    worst = worst[damage[worst] > 1e-6 * result.damage]
    lives = result.loops["count"][worst] / damage[worst]
    span = np.geomspace(min([100, *lives / 2]), max([1e7, *lives * 2]), 200)
    ax.loglog(span, parameter(span), color=FAINT, label=f"{result.model} curve")
    if len(worst):
        ax.scatter(
            lives,
            parameter(lives),
            4 + 120 * damage[worst] / damage.max(),
            ACCENT,
            alpha=0.6,
            linewidths=0,
            zorder=3,
            label="loops, sized by damage",
        )
    plain_log_ticks(ax.yaxis)
    return legend_below(ax)
