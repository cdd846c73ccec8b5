"""A history reduced once, for use with many materials and scales."""

from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, Integers, Reals
from .._support.errors import InputError, explains_memory, number
from .history import History, Program, Span, as_history, require_samples, scan
from .points import Points, points_of
from .thinning import Thinned, checked_tolerance, thinned

_FEW_SAMPLES = 4000  # of which all loops are kept
_LEAST_RANGE = 1e-300  # that can be divided by


@dataclass(frozen=True, eq=False, repr=False)
class PreparedHistory:
    """What `prepare` returns. `analyze`, `life`, `rainflow` and the sweeps take it."""

    _reduced: History
    _positions: list[Integers]  # of each step's turning points in its segment
    _sizes: list[int]  # of each segment as given
    _counted: dict[bool, Points] = field(default_factory=dict)

    @property
    def tolerance(self) -> float | None:
        """Within which every life from it is that of the whole history; None if it is exact."""
        return self._reduced.tolerance

    def __repr__(self) -> str:
        text = f"PreparedHistory of {sum(map(len, self._positions)):,} turning points"
        return text if self.tolerance is None else f"{text}, within {100 * self.tolerance:g} %"

    def _original(self, indices: Integers) -> Integers:
        """Indices into the reduced history as indices into the one that was given."""
        step, repeat, point = self._reduced.places(indices)
        sizes = np.array(self._sizes)
        starts = np.cumsum([0, *(sizes * [repeats for _, repeats in self._reduced.steps])])
        return starts[step] + repeat * sizes[step] + np.concatenate(self._positions)[point]


AnyHistory: TypeAlias = ArrayLike | Program | PreparedHistory


def _turning_points(samples: Reals) -> Integers:
    positions = points_of(Span(samples, 0, len(samples), 0, 1.0).cut()).positions
    return positions if len(positions) else np.zeros(1, np.int64)


def _kept_of(segment: History, tolerance: float) -> Thinned:
    if segment.length > _FEW_SAMPLES and segment.high - segment.low > _LEAST_RANGE:
        return thinned(segment, tolerance)
    positions = _turning_points(segment.steps[0][0])
    return Thinned(positions, np.ones(len(positions)))


def _within(given: History, tolerance: float) -> tuple[list[Integers], Floats | None]:
    """The positions that stay of each segment, and their weights unless all are 1."""
    is_plain = len(given.steps[0][0]) == given.length
    segments = [given] if is_plain else [as_history(samples) for samples, _ in given.steps]
    kept = [_kept_of(segment, tolerance) for segment in segments]
    weights = np.concatenate([each.weights for each in kept])
    return [each.positions for each in kept], None if (weights == 1).all() else weights


def _reduced(given: History, tolerance: float | None) -> PreparedHistory:
    if tolerance is None:
        positions, weights = [_turning_points(samples) for samples, _ in given.steps], None
    else:
        positions, weights = _within(given, tolerance)
    steps = [
        (samples[own].astype(np.float64), repeats)
        for (samples, repeats), own in zip(given.steps, positions, strict=True)
    ]
    reduced = scan(steps, 1, "history")
    reduced = reduced._replace(doubts=given.doubts, weights=weights, tolerance=tolerance)
    return PreparedHistory(reduced, positions, [len(samples) for samples, _ in given.steps])


def _prepared_again(prepared: PreparedHistory, tolerance: float | None) -> PreparedHistory:
    if tolerance is None or prepared._reduced.rows is not None:  # a spectrum stays exact
        return prepared
    if prepared.tolerance is not None:
        if tolerance < prepared.tolerance:
            raise InputError(
                f"This history was prepared with a tolerance of {prepared.tolerance:g}, and has "
                f"lost the loops that {tolerance:g} would need. Prepare the whole history again."
            )
        return prepared
    fewer = _reduced(prepared._reduced, tolerance)
    positions = [old[new] for old, new in zip(prepared._positions, fewer._positions, strict=True)]
    return PreparedHistory(fewer._reduced, positions, prepared._sizes)


@explains_memory(
    "Keeping the turning points of this history",
    "Give a tolerance, such as 0.01, or use life() on a memory map, which keeps none.",
)
def prepare(history: AnyHistory, tolerance: float | None = None) -> PreparedHistory:
    """Check a history and reduce it to its turning points, once for many calls.

    The result holds a copy, so later changes to `history` do not affect it.

    Args:
        history: any array-like, or a `Program`. With a tolerance, a memory map may be of any size.
        tolerance: keep only a part of the loops, each of which stands for others like it. Every
            life is then within this fraction of the exact one. It may be from 0.0001 to 0.2, and
            0.01 is 1 %.

    Example:
        >>> import mgfast as mg
        >>> material = mg.load_material("ZEK100-O")
        >>> prepared = mg.prepare([0, 0.002, 0.004, 0, -0.004])
        >>> [round(mg.life(prepared, material, scale=scale)) for scale in (0.75, 1)]
        [22704, 6743]
    """
    tolerance = checked_tolerance(tolerance)
    if isinstance(history, PreparedHistory):
        return _prepared_again(history, tolerance)
    return _reduced(require_samples(as_history(history)), tolerance)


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


def each_order(prepared: PreparedHistory) -> list[PreparedHistory]:
    """Two for a spectrum, and otherwise the history itself."""
    other = prepared._reduced.other_order
    return [prepared] if other is None else [prepared, PreparedHistory(other, [], [])]


def counted(prepared: PreparedHistory, from_high: bool) -> Points:
    """The rotated block's points, counted on first use."""
    if from_high not in prepared._counted:
        prepared._counted[from_high] = points_of(prepared._reduced.rotated(from_high))
    return prepared._counted[from_high]
