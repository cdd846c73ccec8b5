"""Counted cycles in place of a history.

They have lost their order, and with it their local mean stresses. So they are written out as two
histories with weighted loops: all hang from the rising branch of the largest loop, or all from the
falling one. Every engine follows both, and keeps the shorter life.
"""

from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, Integers, finite_array, real_array
from .._support.errors import InputError, explains_memory
from .history import History, scan
from .prepared import PreparedHistory

MAX_ROWS = 5_000_000
MAX_COUNT = 1e18
_ROUND_OFF = 1e-9  # of the largest load, as when a mean and half a range are added


class _Loops(NamedTuple):
    highs: Floats
    lows: Floats
    counts: Floats
    high_rows: Integers  # of the spectrum, from which each tip comes
    low_rows: Integers

    @property
    def slack(self) -> float:
        """Within which two loads are the same."""
        return _ROUND_OFF * float(max(self.highs.max(), -self.lows.min()))

    def select(self, which: ArrayLike) -> "_Loops":
        return _Loops._make(column[np.asarray(which)] for column in self)

    def followed_by(self, other: "_Loops") -> "_Loops":
        return _Loops._make(map(np.concatenate, zip(self, other, strict=True)))

    def mirrored(self) -> "_Loops":
        return _Loops(-self.lows, -self.highs, self.counts, self.low_rows, self.high_rows)

    def between(self, upper: int, lower: int, count: float) -> "_Loops":
        """The loop from the high tip of one to the low tip of another."""
        top, bottom = self.select([upper]), self.select([lower])
        return _Loops(top.highs, bottom.lows, np.array([count]), top.high_rows, bottom.low_rows)


class _Nest(NamedTuple):
    """The largest loop, and the others, which all lie within it."""

    largest: _Loops
    others: _Loops
    is_made_up: bool  # no row of the spectrum spans the largest loop


def _is_left_open(loops: _Loops, half: _Loops) -> bool:
    """Whether a lone half cycle is that of a signal which runs from one extreme to the other."""
    spans_all = half.highs[0] == loops.highs.max() and half.lows[0] == loops.lows.min()
    others = loops.select(loops.counts != 0.5)
    return bool(spans_all and (others.highs + others.lows).any() and not (others.counts % 1).any())


def _halves_closed(loops: _Loops) -> _Loops | None:
    """A count leaves a chain of half cycles open, each of which starts where another ends.

    As the block repeats they close, the outer tips with the outer ones. None without such a chain.
    """
    halves = loops.select(loops.counts == 0.5)
    tips = np.sort(np.append(halves.highs, halves.lows))
    links = len(halves.counts)
    if not links or np.count_nonzero(np.diff(tips) > loops.slack) > links:
        return None
    if links == 1 and not _is_left_open(loops, halves):
        return None
    tops = halves.select(np.argsort(-halves.highs, kind="stable")[::2])
    bottoms = halves.select(np.argsort(halves.lows, kind="stable")[::2])
    closed = tops._replace(lows=bottoms.lows, low_rows=bottoms.low_rows, counts=2 * tops.counts)
    return loops.select(loops.counts != 0.5).followed_by(closed.select(closed.highs >= closed.lows))


def _nested(loops: _Loops) -> _Nest:
    """As a block repeats, it goes once from its highest load to its lowest, whatever its rows say.

    That takes a cycle from a row at each extreme. Their inner tips then form a loop of their own.
    """
    high, low = loops.highs.max(), loops.lows.min()
    slack = loops.slack
    at_top, at_bottom = loops.highs >= high - slack, loops.lows <= low + slack
    spans_all = at_top & at_bottom
    listed = float(loops.counts[spans_all].sum())
    ranges = np.where(spans_all, -1, loops.highs - loops.lows)
    upper, lower = (int(np.where(at, ranges, -2).argmax()) for at in (at_top, at_bottom))
    counts = np.where(spans_all, 0, loops.counts)
    joined = max(min(1 - listed, counts[upper], counts[lower]), 0)
    counts[[upper, lower]] -= joined
    others = loops._replace(counts=counts).followed_by(loops.between(lower, upper, joined))
    others = others.select((others.counts > 0) & (others.highs - others.lows > slack))
    if listed:
        upper = lower = int(spans_all.argmax())
    largest = loops.between(upper, lower, listed + joined)
    return _Nest(largest._replace(highs=np.array([high]), lows=np.array([low])), others, not listed)


def _hung(nest: _Nest, rising: bool, among_others: bool) -> History:
    """On the way up to the highest load, each loop hangs from its own high tip. Or the reverse.

    `among_others`, the block's own tips may pair with those of another event, and so count once.
    """
    largest, others, _ = nest
    if not rising:
        largest, others = largest.mirrored(), others.mirrored()
    if among_others and largest.counts[0] != 1:
        others = others.followed_by(largest._replace(counts=largest.counts - 1))
        largest = largest._replace(counts=np.ones(1))
    others = others.select(np.argsort(others.highs, kind="stable"))

    def in_turn(first: ArrayLike, highs: ArrayLike, lows: ArrayLike, last: ArrayLike) -> Floats:
        return np.concatenate([first, np.column_stack([highs, lows]).ravel(), last])

    loads = in_turn(largest.lows, others.highs, others.lows, largest.highs)
    weights = in_turn([1.0], others.counts, np.ones(len(others.counts)), largest.counts)
    rows = in_turn(largest.low_rows, others.high_rows, others.low_rows, largest.high_rows)
    found = scan([(loads if rising else -loads, 1)], 1, "The spectrum")
    return found._replace(doubts=(), weights=weights, rows=rows.astype(np.int64))


def tips_of_loops(order: History) -> Integers:
    """For one order of a spectrum: a row of each loop's first sample, and one of its second."""
    return np.roll(np.arange(order.length), 1).reshape(-1, 2).T


def _in_both_orders(
    ranges: Floats, counts: Floats, means: Floats, of_file: tuple[str, ...], among_others: bool
) -> History:
    rows = np.flatnonzero(counts)
    highs, lows = (means[rows] + side * ranges[rows] for side in (0.5, -0.5))
    loops = _Loops(highs, lows, counts[rows], rows, rows)
    closed = _halves_closed(loops)
    nest = _nested(closed or loops)
    assumed = {
        "its order is lost, so this is the shorter life of two orders": True,
        "every cycle is fully reversed": not means[rows].any(),
        "its half cycles close as the block repeats": closed is not None,
        "two cycles a block join, from the highest load to the lowest": nest.is_made_up,
    }
    rising, falling = (
        _hung(nest, rising, among_others)._replace(
            assumed=(*(words for words, holds in assumed.items() if holds), *of_file),
            extreme_count=float(nest.largest.counts[0]),
        )
        for rising in (True, False)
    )
    return rising._replace(other_order=falling)


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum(PreparedHistory):
    """What `spectrum` and `read_spectrum` return. One block holds all its cycles.

    Attributes:
        ranges: of each row, from the least load to the greatest.
        counts: how many cycles each row has.
        means: of each row.
    """

    ranges: Floats = field(kw_only=True)
    counts: Floats = field(kw_only=True)
    means: Floats = field(kw_only=True)
    _of_file: tuple[str, ...] = ()

    def __repr__(self) -> str:
        text = (
            f"Spectrum of {self.counts.sum():,.10g} cycles in {len(self.counts):,} rows, with "
            f"ranges up to {self.ranges[self.counts > 0].max():.6g}"
        )
        return text if self.means.any() else f"{text}, fully reversed"

    def __array__(self, dtype: object = None, copy: bool | None = None) -> NoReturn:
        raise InputError(
            "This job needs the samples in their order, which a spectrum has lost. Give a history."
        )

    def _original(self, indices: Integers) -> Integers:
        return indices  # a walk has turned them into rows, since only it knows which order it took

    def _among_others(self) -> History:
        """For an event of a duty cycle."""
        return _in_both_orders(self.ranges, self.counts, self.means, self._of_file, True)


def _columns(given: dict[str, ArrayLike]) -> list[Floats]:
    shapes = {name: real_array(name, values).shape for name, values in given.items()}
    sizes = {shape for shape in shapes.values() if shape}
    if len(sizes) > 1 or any(len(shape) > 1 for shape in sizes):
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(
            f"The shapes do not fit: {listed}. Give each as one list with a number for each row, "
            "or as one number for all rows."
        )
    (rows,) = sizes.pop() if sizes else (1,)
    if rows > MAX_ROWS:
        raise InputError(
            f"The spectrum has {rows:,} rows, above the limit of {MAX_ROWS:,}. Gather its cycles "
            "into a rainflow matrix."
        )
    return [np.broadcast_to(finite_array(*column), rows) for column in given.items()]


@explains_memory("A spectrum of this many rows", "Gather its cycles into a rainflow matrix.")
def checked_spectrum(
    ranges: ArrayLike, counts: ArrayLike, means: ArrayLike, of_file: tuple[str, ...] = ()
) -> Spectrum:
    """`of_file` is what was assumed in reading it."""
    ranges, counts, means = _columns({"ranges": ranges, "counts": counts, "means": means})
    for name, values, most in (("range", ranges, np.inf), ("count", counts, MAX_COUNT)):
        if len(bad := np.flatnonzero((values < 0) | (values > most))):
            fault = "is negative" if values[bad[0]] < 0 else f"is above the limit of {most:g}"
            raise InputError(
                f"The {name} {values[bad[0]]:g} at index {bad[0]} {fault}. Check that each number "
                "stands in its place."
            )
    if not counts.any():
        raise InputError("The spectrum has no cycles. Give at least one row with a count above 0.")
    with np.errstate(over="ignore", invalid="ignore"):  # the scan names what is too large
        history = _in_both_orders(ranges, counts, means, of_file, False)
    return Spectrum(history, [], [], ranges=ranges, counts=counts, means=means, _of_file=of_file)


def spectrum(ranges: ArrayLike, counts: ArrayLike, means: ArrayLike = 0) -> Spectrum:
    """Counted cycles, to give in place of a history. The time taken does not depend on the counts.

    Args:
        ranges: of each row, which is twice its amplitude: strain as a fraction, or stress in MPa.
        counts: the cycles of each row in one block. They may be fractions.
        means: of each row, or one for all. By default the cycles are fully reversed.

    Example:
        >>> import mgfast as mg
        >>> cycles = mg.spectrum([400, 300, 200], [1000, 20_000, 500_000])
        >>> round(mg.life(cycles, mg.load_material("steel:600"), mg.Notch(2)), 1)
        2.2
    """
    return checked_spectrum(ranges, counts, means)
