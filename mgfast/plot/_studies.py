"""Plots of sweeps and Monte Carlo studies."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator
from numpy.typing import ArrayLike

from .._life.monte_carlo import MonteCarlo
from .._support.arrays import Floats, real_array
from .._support.digits import limits, percent, significant
from .._support.errors import InputError, fraction, positive
from ._axes import (
    ACCENT,
    BLOCKS,
    MAIN,
    labelled,
    legend_below,
    literal,
    plain_log_ticks,
    say_empty,
    with_life_ticks,
)

_MOST_POINTS = 4000
_MOST_LINES = 6


def _mark_quantile(ax: Axes, result: MonteCarlo, probability: float) -> None:
    life, low, high = result.quantile(probability)
    if 0 < life < np.inf:
        left, right = ax.get_xlim()
        label = f"{100 * probability:g} % failed at {significant(life)} blocks"
        ax.plot(life, 100 * probability, "o", color=ACCENT, zorder=3, label=label)
        band = f"its 95 % limits, {limits(low, high)} blocks"
        ax.axvspan(max(low, left), min(high, right), color=ACCENT, alpha=0.25, lw=0, label=band)


def life_distribution(
    lives: MonteCarlo | ArrayLike,
    ax: Axes | None = None,
    *,
    probability: float = 0.05,
    target_life: float | None = None,
) -> Axes:
    """The share of samples that have failed by each life.

    Args:
        lives: the result of `monte_carlo`, or an array of lives in blocks.
        ax: where to draw; by default on new axes.
        probability: the share failed at the design life, which is marked with its confidence band
            for a result of `monte_carlo`.
        target_life: the life that is asked of the part, in blocks, to mark it.

    Example:
        >>> import mgfast as mg
        >>> ax = mg.plot.life_distribution([800, 1200, 1500, 2100], target_life=1000)
        >>> ax.lines[-1].get_label()
        'target, 1,000 blocks: 25 % failed'
    """
    given = lives.lives if isinstance(lives, MonteCarlo) else lives
    ranked = np.sort(real_array("lives", given), axis=None)
    ax = labelled(ax, BLOCKS, "Samples failed, %", "Distribution of life")
    shown = np.unique(np.linspace(0, len(ranked) - 1, min(len(ranked), _MOST_POINTS)).astype(int))
    shown = shown[(ranked[shown] > 0) & np.isfinite(ranked[shown])]
    if not len(shown):
        return say_empty(ax, "no finite life")
    ax.step(ranked[shown], 100 * (shown + 1) / len(ranked), where="post", color=MAIN)
    ax.set(xscale="log", ylim=(0, 100))
    if isinstance(lives, MonteCarlo):
        _mark_quantile(ax, lives, fraction("probability", probability))
    if target_life is not None:
        failed = percent(float(np.mean(ranked <= positive("target_life", target_life))))
        label = f"target, {target_life:,.10g} blocks: {failed} failed"
        ax.axvline(target_life, color="black", linestyle="--", linewidth=1, label=label)
    return legend_below(with_life_ticks(ax))


def _columns(table: Mapping[str, ArrayLike]) -> dict[str, Floats]:
    if not hasattr(table, "keys") or "life" not in table or len(table.keys()) < 2:
        raise InputError('This plot takes the inputs by name, with "life": vary | {"life": lives}.')
    arrays = [real_array(name, table[name]) for name in table.keys()]  # noqa: SIM118
    try:
        flat = [array.ravel().astype(float) for array in np.broadcast_arrays(*arrays)]
    except ValueError:
        raise InputError("The inputs and the lives must broadcast to one shape.") from None
    return dict(zip(table.keys(), flat, strict=True))


def _contours(ax: Axes, x: Floats, y: Floats, lives: Floats) -> None:
    finite = np.ma.masked_invalid(lives)
    low, high = finite.min(), finite.max()
    decades = np.log10(high / low)
    steps = (1,) if decades > 4 else (1, 2, 5) if decades > 0.7 else None
    if steps:
        levels = np.asarray(LogLocator(subs=steps, numticks=15).tick_values(low, high))
        levels = np.unique([low, *levels[(levels > low) & (levels < high)], high])
    else:
        levels = np.geomspace(low, high * (1 + 1e-9), 7)
    # Life is nearly a power of the inputs, so its logarithm is what interpolates well.
    logs = np.ma.log10(finite)
    ax.contourf(x, y, logs, np.log10(levels), cmap="viridis", alpha=0.45)
    lines = ax.contour(x, y, logs, np.log10(levels[1:-1]), colors="black", linewidths=0.7)
    ax.clabel(lines, fmt=lambda log: significant(10**log, 2 if steps else 3), fontsize="small")


def _scatter(ax: Axes, columns: dict[str, Floats], names: list[str], lives: Floats) -> Axes:
    """For samples that fill no grid. The shortest life is among those drawn."""
    ranks = np.linspace(0, len(lives) - 1, min(len(lives), _MOST_POINTS)).astype(int)
    shown = np.argsort(lives)[ranks]
    colours = ax.scatter(columns[names[0]][shown], lives[shown], 14, columns[names[1]][shown])
    ax.figure.colorbar(colours, ax=ax, label=literal(names[1]))
    ax.set_yscale("log")
    plain_log_ticks(ax.yaxis)
    return ax


def life_by_input(table: Mapping[str, ArrayLike], ax: Axes | None = None) -> Axes:
    """Life against the input of a sweep that has the most values.

    A second input gets a line for each of its values, or contours if it has more than six. Over any
    further inputs, the shortest life is drawn.

    Args:
        table: the inputs by name, and "life" in blocks, in arrays that broadcast together: the
            `table` of `run_study`, or `vary | {"life": lives}` after `sweep`.
        ax: where to draw; by default on new axes.

    Example:
        >>> import mgfast as mg
        >>> vary = {"scale": [0.6, 0.8, 1.0], "kt": [[2.0], [3.0]]}
        >>> lives = mg.sweep([100, -100], mg.load_material("ZEK100-O"), mg.Notch(2), vary)
        >>> [line.get_label() for line in mg.plot.life_by_input(vary | {"life": lives}).lines]
        ['kt: 2', 'kt: 3']
    """
    columns = _columns(table)
    lives = columns.pop("life")
    values = {name: np.unique(column) for name, column in columns.items()}
    names = sorted(values, key=lambda name: -len(values[name]))
    names = names[:1] + [name for name in names[1:] if len(values[name]) > 1]
    first, second = names[0], names[1] if len(names) > 1 else None
    ax = labelled(ax, literal(first), BLOCKS, "Life over the sweep")
    if not (np.isfinite(lives) & (lives > 0)).any():
        return say_empty(ax, "no finite life")
    rows = np.searchsorted(values[second], columns[second]) if second else np.zeros(len(lives), int)
    cells = rows * len(values[first]) + np.searchsorted(values[first], columns[first])
    size = (rows.max() + 1) * len(values[first])
    if len(np.unique(cells)) < size:
        return _scatter(ax, columns, names, lives)
    shortest = np.full(size, np.inf)
    np.minimum.at(shortest, cells, lives)
    grid = shortest.reshape(-1, len(values[first]))
    over = f", the shortest over {literal(', '.join(names[2:]))}" if names[2:] else ""
    if second and len(grid) > _MOST_LINES:
        ax.set(ylabel=literal(second))
        ax.set_title(f"Life in blocks{over}", wrap=True)
        _contours(ax, values[first], values[second], grid)
        return ax
    for row, line in enumerate(grid):
        label = f"{literal(second)}: {values[second][row]:g}" if second else None
        ax.semilogy(values[first], line, marker="o" if len(line) < 30 else "", ms=4, label=label)
    ax.set_title(f"Life{over or ' over the sweep'}", wrap=True)
    plain_log_ticks(ax.yaxis)
    return legend_below(ax)


def sensitivities(result: MonteCarlo, ax: Axes | None = None) -> Axes:
    """How much of the variance of log life each input causes: its Sobol indices.

    Args:
        result: from `monte_carlo` with `sensitivity=True`.
        ax: where to draw; by default on new axes.

    Example:
        >>> import mgfast as mg
        >>> from scipy import stats
        >>> vary = {"scale": stats.norm(1, 0.05), "offset": stats.norm(0, 0.001)}
        >>> material = mg.load_material("ZEK100-O")
        >>> result = mg.monte_carlo([0.005, -0.005], material, vary=vary, sensitivity=True)
        >>> mg.plot.sensitivities(result).get_title()
        'What makes life vary'
    """
    if (indices := getattr(result, "sensitivity", None)) is None:
        raise InputError("This result has no Sobol indices. Run monte_carlo with sensitivity=True.")
    ax = labelled(ax, "Share of the variance of log life", "", "What makes life vary")
    rows = np.arange(indices.rows)
    ax.barh(rows - 0.2, indices["first_order"], 0.4, color=MAIN, label="alone")
    ax.barh(rows + 0.2, indices["total_order"], 0.4, color=ACCENT, label="with its interactions")
    ax.set_yticks(rows, map(literal, indices["input"]))
    ax.invert_yaxis()
    return legend_below(ax)
