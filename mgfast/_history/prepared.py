"""A history reduced once, for use with many materials and scales."""

from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Integers
from .._support.errors import explains_memory, number
from .history import History, Program, Span, as_history, require_samples, scan
from .points import Points, points_of


@dataclass(frozen=True, eq=False, repr=False)
class PreparedHistory:
    """What `prepare` returns. `analyze`, `life`, `rainflow` and the sweeps take it."""

    _reduced: History
    _positions: list[Integers]  # of each step's turning points in its segment
    _sizes: list[int]  # of each segment as given
    _counted: dict[bool, Points] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"PreparedHistory of {sum(map(len, self._positions)):,} turning points"

    def _original(self, indices: Integers) -> Integers:
        """Indices into the reduced history as indices into the one that was given."""
        step, repeat, point = self._reduced.places(indices)
        sizes = np.array(self._sizes)
        starts = np.cumsum([0, *(sizes * [repeats for _, repeats in self._reduced.steps])])
        return starts[step] + repeat * sizes[step] + np.concatenate(self._positions)[point]


AnyHistory: TypeAlias = ArrayLike | Program | PreparedHistory


@explains_memory(
    "Keeping the turning points of this history", "Use life() on a memory map, which keeps none."
)
def prepare(history: AnyHistory) -> PreparedHistory:
    """Check a history and reduce it to its turning points, once for many calls.

    The result holds a copy, so later changes to `history` do not affect it.

    Args:
        history: any array-like, or a `Program`.

    Example:
        >>> import mgfast as mg
        >>> material = mg.load_material("ZEK100-O")
        >>> prepared = mg.prepare([0, 0.002, 0.004, 0, -0.004])
        >>> [round(mg.life(prepared, material, scale=scale)) for scale in (0.75, 1)]
        [22704, 6743]
    """
    if isinstance(history, PreparedHistory):
        return history
    steps = []
    positions = []
    given = require_samples(as_history(history))
    for samples, repeats in given.steps:
        found = points_of(Span(samples, 0, len(samples), 0, 1.0).cut()).positions
        positions.append(found if len(found) else np.zeros(1, np.int64))
        steps.append((samples[positions[-1]].astype(np.float64), repeats))
    reduced = scan(steps, 1, "history")._replace(doubts=given.doubts)
    return PreparedHistory(reduced, positions, [len(samples) for samples, _ in given.steps])


def scaled_history(history: AnyHistory, scale: float) -> PreparedHistory:
    """`prepare`, and then a factor on its turning points."""
    scale = number("scale", scale)
    prepared = prepare(history)
    if scale == 1:
        return prepared
    return PreparedHistory(prepared._reduced.scaled(scale), prepared._positions, prepared._sizes)


def any_history(given: AnyHistory, workers: int | None = 1, name: str = "history") -> History:
    return (
        given._reduced if isinstance(given, PreparedHistory) else as_history(given, workers, name)
    )


def counted(prepared: PreparedHistory, from_high: bool) -> Points:
    """The rotated block's points, counted on first use."""
    if from_high not in prepared._counted:
        prepared._counted[from_high] = points_of(prepared._reduced.rotated(from_high))
    return prepared._counted[from_high]
