"""Plots of a signal and of its rainflow cycles."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from numpy.typing import ArrayLike

from .._history.history import checked_extremes
from .._history.rainflow import Cycles
from .._support.arrays import real_vector
from ._axes import (
    MAIN,
    along,
    expect,
    labelled,
    legend_below,
    literal,
    peaks_of,
    say_empty,
    with_unit,
)

_MOST_STEPS = 2000


def history(
    values: ArrayLike, ax: Axes | None = None, *, label: str = "Load", time: ArrayLike | None = None
) -> Axes:
    """A signal against time or its sample number. A long one is thinned, keeping its peaks.

    Args:
        values: the samples.
        ax: where to draw; by default on new axes.
        label: of the vertical axis, with its unit.
        time: of each sample, in seconds.

    Example:
        >>> import mgfast as mg
        >>> mg.plot.history([0, 80, -40], label="Stress, MPa", time=[0, 0.5, 1]).get_xlabel()
        'Time, s'
    """
    samples = real_vector("values", values)
    checked_extremes(samples, "values")
    shown = peaks_of(samples)
    places, x_label = along(shown, time, len(samples))
    ax = labelled(ax, x_label, literal(label), "Signal")
    ax.plot(places, samples[shown], color=MAIN, linewidth=0.6)
    return ax


def rainflow_matrix(
    cycles: Cycles, ax: Axes | None = None, *, bins: int = 32, unit: str = ""
) -> Axes:
    """How many cycles have each range and mean.

    Args:
        cycles: from `rainflow`.
        ax: where to draw; by default on new axes.
        bins: how many along each side.
        unit: of the signal.

    Example:
        >>> import mgfast as mg
        >>> mg.plot.rainflow_matrix(mg.rainflow([0, 50, 10, 40, 0]), unit="MPa").get_ylabel()
        'Range, MPa'
    """
    expect(cycles, "matrix", "rainflow")
    ax = labelled(ax, with_unit("Mean", unit), with_unit("Range", unit), "Rainflow matrix")
    if not cycles.rows:
        return say_empty(ax, "no cycles")
    counts, ranges, means = cycles.matrix(bins)
    mesh = ax.pcolormesh(
        means, ranges, np.ma.masked_equal(counts, 0), norm=LogNorm(0.5, max(counts.max(), 10))
    )
    ax.figure.colorbar(mesh, ax=ax, label="Cycles", format="{x:,.7g}")
    return ax


def exceedance_spectrum(
    cycles: Cycles, ax: Axes | None = None, *, unit: str = "", label: str = ""
) -> Axes:
    """The load spectrum: each range against the number of cycles that reach or exceed it.

    Args:
        cycles: from `rainflow`.
        ax: where to draw; by default on new axes.
        unit: of the signal.
        label: for the legend, to set several on one `ax`.

    Example:
        >>> import mgfast as mg
        >>> ax = mg.plot.exceedance_spectrum(mg.rainflow([0, 50, 10, 40], "repeat"))
        >>> ax.lines[0].get_xydata()[1:].tolist()
        [[1.0, 50.0], [2.0, 30.0]]
    """
    expect(cycles, "matrix", "rainflow")
    ax = labelled(
        ax, "Cycles of this range or larger", with_unit("Range", unit), "Exceedance spectrum"
    )
    if not cycles.rows:
        return say_empty(ax, "no cycles")
    order = np.argsort(-cycles["range"], kind="stable")
    exceeding = np.cumsum(cycles["count"][order])
    shown = np.unique(np.geomspace(1, cycles.rows, _MOST_STEPS).round().astype(int)) - 1
    ranges = cycles["range"][order[shown]]
    start = min(0.4, 0.8 * exceeding[0])
    (line,) = ax.step([start, *exceeding[shown]], [ranges[0], *ranges], where="pre")
    # A legend leaves out what starts with an underscore, as the name of a file may.
    line.set(**{"label": literal(f" {label}")} if label else {"color": MAIN})
    ax.autoscale(axis="y")  # an earlier spectrum has fixed the limits
    ax.set(xscale="log", ylim=(0, None))
    ax.xaxis.set_major_formatter("{x:,.7g}")
    return legend_below(ax) if label else ax
