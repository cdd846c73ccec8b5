"""Plots of fits against their data."""

import contextlib
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Protocol

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from .._model.curves import strain_model, stress_on_curve
from .._support.digits import significant
from .._support.errors import InputError
from .._support.table import Table
from ._analysis import IN_PERCENT, PARAMETER_LABELS
from ._axes import (
    ACCENT,
    CYCLES,
    FAINT,
    MAIN,
    STRAIN,
    STRESS,
    expect,
    labelled,
    legend_below,
    literal,
    peaks_of,
)

if TYPE_CHECKING:
    from .._fit.calibration import Calibration
    from .._fit.life_curves import LifeCurveFit
    from .._fit.record import Record
    from .._fit.weibull import WeibullFit

_AMPLITUDE = "Strain amplitude, %"
_MOST_NAMED = 30  # tests in a legend


class LoopFit(Protocol):
    """A result of `fit_hysteresis` or `multiaxial.fit_chaboche`."""

    @property
    def points(self) -> Table: ...

    @property
    def residual(self) -> float: ...


def _plain(value: float, _place: object = None) -> str:
    if value >= 1e6:
        return f"{value / 1e6:,g}M"
    return f"{value:,g}"


def _plain_ticks(axis: Axis) -> None:
    """On a logarithmic axis: 0.2, 5,000 and 1M, in place of powers of ten."""
    low, high = axis.get_view_interval()
    if high < 6 * low:
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    else:
        between = (1, 2, 5) if high < (60 if isinstance(axis, XAxis) else 200) * low else (1,)
        axis.set_major_locator(LogLocator(subs=between, numticks=7))
    axis.set_major_formatter(_plain)
    axis.set_minor_formatter(NullFormatter())


def peak_stresses(records: "Iterable[Record]", ax: Axes | None = None) -> Axes:
    """Each test's peak stress against its cycles, with the failure or run-out that was found.

    Args:
        records: results of `read_record` or `reduce_record`, such as the `records` of a fit.
        ax: the axes to draw on. By default new ones.

    Example:
        >>> import numpy as np, mgfast as mg
        >>> strain, stress = mg.analyze([0.01, -0.01], mg.load_material("ZEK100-O")).path(20)
        >>> load = np.interp(np.arange(100), [80, 100], [1, 0.5])  # a synthetic test
        >>> record = mg.reduce_record(np.tile(strain, 100), np.outer(load, stress).ravel())
        >>> mg.plot.peak_stresses([record]).get_xlabel()
        'Cycle'
    """
    tests = list(records) if isinstance(records, Iterable) else [records]
    for record in tests:
        expect(record, "half_life", "read_record or reduce_record")
    if not tests:
        raise InputError("There are no records to plot. Give those of a fit to test records.")
    ax = labelled(ax, "Cycle", "Peak tensile stress, MPa")
    ax.set(title="Where each test failed", xscale="log")
    tests.sort(key=lambda record: record.life)
    colours = colormaps["turbo"](np.linspace(0.92, 0.05, len(tests)))
    ends: dict[bool, list[tuple[float, float]]] = {False: [], True: []}
    for record, colour in zip(tests, colours, strict=True):
        cycle, peak = record.cycles["cycle"], record.cycles["stress_max"]
        shown = peaks_of(peak)
        named = len(tests) <= _MOST_NAMED
        ax.plot(
            cycle[shown],
            peak[shown],
            ".-" if len(cycle) < 60 else "-",
            color=colour,
            linewidth=0.8,
            markersize=2.5,
            label=" " + literal(record.name.rsplit(".", 1)[0][-14:]) if named else None,
        )
        ends[record.runout].append((record.life, float(np.interp(record.life, cycle, peak))))
    for runout, marker, label in ((False, "x", "failure"), (True, ">", "run-out")):
        if ends[runout]:
            ax.plot(*np.transpose(ends[runout]), marker, color="black", markersize=5, label=label)
    _plain_ticks(ax.xaxis)
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, -0.19),
        ncols=5,
        fontsize="x-small",
        frameon=False,
        columnspacing=1,
        handlelength=1.5,
    )
    return ax


def fitted_loops(fit: LoopFit, ax: Axes | None = None) -> Axes:
    """Measured against fitted loops.

    Args:
        fit: a result of `fit_hysteresis` or `multiaxial.fit_chaboche`.
        ax: the axes to draw on. By default new ones.

    Example:
        >>> import mgfast as mg
        >>> zek100 = mg.load_material("ZEK100-O")
        >>> loops = [mg.analyze([a, -a], zek100).path() for a in (0.02, 0.008)]  # synthetic
        >>> mg.plot.fitted_loops(mg.fit_hysteresis(loops, 44_080)).get_title()
        'Measured and fitted loops'
    """
    expect(fit, "points", "fit_hysteresis or multiaxial.fit_chaboche")
    ax, points = labelled(ax, STRAIN, STRESS), fit.points
    ax.set_title("Measured and fitted loops")
    ax.plot(
        100 * points["strain"], points["stress"], ".", color=FAINT, markersize=2.5, label="measured"
    )
    for number, name in enumerate(np.unique(points["loop"])):
        loop = points.select(points["loop"] == name)
        closed = np.arange(-1, loop.rows)
        ax.plot(
            100 * loop["strain"][closed],
            loop["fitted"][closed],
            color=MAIN,
            linewidth=0.9,
            label=None if number else f"fitted, {significant(fit.residual)} MPa rms",
        )
    return legend_below(ax)


def fitted_cyclic_curve(calibration: "Calibration", ax: Axes | None = None) -> Axes:
    """Both cyclic curves, as magnitudes, with the tips they were fitted to.

    Args:
        calibration: a result of `fit_material` or `fit_files`, to tests with stresses.
        ax: the axes to draw on. By default new ones.

    Example:
        >>> import mgfast as mg
        >>> zek100 = mg.load_material("ZEK100-O")
        >>> loops = [mg.analyze([a, -a], zek100).path() for a in (0.02, 0.008)]  # synthetic
        >>> fitted = mg.fit_material(loops=loops, base=zek100, hysteresis="keep")
        >>> mg.plot.fitted_cyclic_curve(fitted).get_title()
        'Cyclic curves'
    """
    from .._fit.calibration import on_cyclic_curve

    expect(calibration, "life_curves", "fit_material")
    if "fitted_stress_max" not in calibration.tests:
        raise InputError(
            "This calibration has no tips with a fitted cyclic curve. Give stresses with the lives."
        )
    tests = calibration.tests.select(on_cyclic_curve(calibration.tests))
    ax = labelled(ax, _AMPLITUDE, "Stress magnitude, MPa")
    ax.set_title("Cyclic curves")
    strain = np.linspace(0, 1.1 * tests["strain_amplitude"].max(), 200)
    model = strain_model(calibration.material._entries)
    for side, tip, sign, colour, style in (
        ("tension", "stress_max", 1, MAIN, "-"),
        ("compression", "stress_min", -1, ACCENT, "--"),
    ):
        stress = sign * stress_on_curve(model, sign * strain)
        ax.plot(100 * strain, stress, style, color=colour, label=side)
        ax.plot(100 * tests["strain_amplitude"], sign * tests[tip], "o", color=colour, markersize=4)
    return legend_below(ax)


def fitted_life_curve(fit: "LifeCurveFit | WeibullFit", ax: Axes | None = None) -> Axes:
    """Tests, the median, the band from 5 to 95 % failed, and its confidence limits.

    Args:
        fit: a result of `fit_weibull`, or one of the `life_curves` of a fitted material.
        ax: the axes to draw on. By default new ones.

    Example:
        >>> import mgfast as mg
        >>> fit = mg.fit_weibull([1, 1, 2, 2, 4, 4], [3500, 2100, 900, 1300, 450, 330])
        >>> mg.plot.fitted_life_curve(fit).get_title()
        'Life curve: Weibull'
    """
    from .._fit.weibull import WeibullFit

    expect(fit, "quantile", "fit_weibull, or one of the life_curves of a fit")
    if isinstance(fit, WeibullFit):
        tested, model = fit.x, "Weibull"
    else:
        tested, model = fit.parameter, fit.model
    ax = labelled(ax, CYCLES, PARAMETER_LABELS.get(model, "Level"))
    ax.set_title(f"Life curve: {model}")
    levels, scale = (
        np.geomspace(0.9 * tested.min(), 1.1 * tested.max(), 60),
        100 if model in IN_PERCENT else 1,
    )
    band = fit.quantile(levels, 0.05), fit.quantile(levels, 0.95)
    ax.fill_betweenx(scale * levels, *band, color=MAIN, alpha=0.15, lw=0, label="5 to 95 % failed")
    ax.loglog(fit.quantile(levels, 0.5), scale * levels, color=MAIN, label="median")
    limits = []
    if isinstance(fit, WeibullFit):
        limits = [fit.limits(levels, 0.05)[0], fit.limits(levels, 0.95)[1]]
    else:
        with contextlib.suppress(InputError):  # too few tests give no limit to draw
            limits = [fit.quantile(levels, 0.05, confidence=0.95)]
    for limit, label in zip(limits, ("band, at 95 % confidence", None), strict=False):
        ax.plot(limit, scale * levels, ":", color=MAIN, label=label)
    for chosen, marker, label in ((~fit.runout, "o", "failed"), (fit.runout, ">", "run-out")):
        if chosen.any():
            ax.plot(
                fit.cycles[chosen], scale * tested[chosen], marker, color=ACCENT, ms=4, label=label
            )
    _plain_ticks(ax.xaxis)
    _plain_ticks(ax.yaxis)
    return legend_below(ax)


def predicted_against_tested(
    lives: Mapping[str, tuple[ArrayLike, ArrayLike]], ax: Axes | None = None
) -> Axes:
    """Predicted against tested lives, with the lines of a factor of 2.

    Args:
        lives: for each name, the tested and the predicted lives in cycles.
        ax: the axes to draw on. By default new ones.

    Example:
        >>> import mgfast as mg
        >>> mg.plot.predicted_against_tested({"made up": ([1e3, 1e4], [2e3, 9e3])}).get_title()
        'Predicted against tested life'
    """
    ax = labelled(ax, "Tested life, cycles", "Predicted life, cycles")
    ax.set_title("Predicted against tested life")
    for number, (name, (tested, predicted)) in enumerate(lives.items()):
        marker = "os^vDP"[number % 6]
        ax.loglog(tested, predicted, marker, markersize=5, fillstyle="none", label=literal(name))
    low, high = min(ax.get_xlim()[0], ax.get_ylim()[0]), max(ax.get_xlim()[1], ax.get_ylim()[1])
    ends = np.array([low, high])
    for factor, style, label in ((1, "-", None), (2, "--", "factor of 2"), (0.5, "--", None)):
        ax.plot(ends, factor * ends, style, color=FAINT, linewidth=0.8, label=label)
    ax.set(xlim=ends, ylim=ends)
    _plain_ticks(ax.xaxis)
    _plain_ticks(ax.yaxis)
    return legend_below(ax)
