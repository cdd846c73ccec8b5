"""The plot of a duty cycle."""

import numpy as np
from matplotlib.axes import Axes

from .._life.duty import DutyCycle
from .._support.digits import percent
from ._axes import ACCENT, FAINT, MAIN, expect, labelled, literal, say_empty

_MOST_BARS = 12
_LONGEST_NAME = 28


def _label(name: str) -> str:
    return literal(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…")


def damage_by_event(result: DutyCycle, ax: Axes | None = None) -> Axes:
    """Each event's share of the damage, the largest first, and that of the loops between events.

    Args:
        result: of `duty_cycle`.
        ax: where to draw; by default on new axes.

    Example:
        >>> import mgfast as mg
        >>> events = {"road": ([0.002, -0.001], 500), "kerb": ([0.004, -0.006], 1)}
        >>> ax = mg.plot.damage_by_event(mg.duty_cycle(events, mg.load_material("Man-Ten")))
        >>> [label.get_text() for label in ax.get_yticklabels()]
        ['road', 'kerb', 'between events']
    """
    expect(result, "events", "duty_cycle")
    ax = labelled(ax, "Share of the damage, %", "", "Damage by event")
    names, shares = result.events["event"], result.events["share"]
    if not shares.any():
        return say_empty(ax, "no damage")
    ranked = np.argsort(-shares[:-1], kind="stable")
    bars = [(_label(names[row]), shares[row], MAIN) for row in ranked[:_MOST_BARS]]
    if len(rest := ranked[_MOST_BARS:]):
        bars.append((f"{len(rest)} more", shares[rest].sum(), FAINT))
    labels, lengths, colours = zip(*bars, (names[-1], shares[-1], ACCENT), strict=True)
    drawn = ax.barh(range(len(labels)), 100 * np.array(lengths), color=colours, tick_label=labels)
    ax.bar_label(drawn, [percent(share) for share in lengths], padding=3)
    ax.set_xlim(0, 120 * max(lengths))
    ax.grid(False, axis="y")
    ax.set_axisbelow(True)
    ax.invert_yaxis()
    return ax
