"""`equivalent_load`: one range that stands for a whole signal."""

from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats, finite_array
from .._support.errors import InputError, number, positive
from .prepared import PreparedHistory
from .rainflow import Cycles, rainflow

_SLOPE_HINT = "It is the m of range^m · N = constant, such as 4 for steel or 10 for composites."


def equivalent_of(counted: Cycles, slopes: Floats, cycles: float) -> Floats:
    cycles = positive("cycles", cycles)
    if not slopes.size:
        raise InputError(f"slope is empty. {_SLOPE_HINT}")
    exponents = [number("slope", each, 1, 100, hint=_SLOPE_HINT) for each in slopes.flat]
    largest = counted["range"].max(initial=0.0)
    relative = counted["range"] / (largest or 1)  # so that no power overflows
    ranges = [largest * (counted["count"] @ relative**m / cycles) ** (1 / m) for m in exponents]
    return np.reshape(ranges, slopes.shape)


@overload
def equivalent_load(
    signal: ArrayLike | PreparedHistory, slope: float = ..., cycles: float = ..., residue: str = ...
) -> float: ...
@overload
def equivalent_load(
    signal: ArrayLike | PreparedHistory, slope: ArrayLike, cycles: float = ..., residue: str = ...
) -> Floats: ...
def equivalent_load(
    signal: ArrayLike | PreparedHistory,
    slope: ArrayLike = 5,
    cycles: float = 1e6,
    residue: str = "half",
) -> float | Floats:
    """The constant range that does the signal's damage in `cycles` cycles, in the signal's unit.

    It is (Σ count · range^slope / cycles)^(1/slope) over the rainflow cycles. It needs no material
    and ignores mean loads, so it serves to compare signals, and gives no life.

    Args:
        signal: any array-like in any unit, a `Program`, a `Spectrum`, or the result of `prepare`.
        slope: the exponent of Basquin's law. Several give an array, from one count of the signal.
        cycles: how often the equivalent range is applied. For the 1 Hz equivalent load, give the
            signal's duration in seconds.
        residue: what becomes of ranges that do not close, as in `rainflow`.

    Example:
        >>> equivalent_load([0, 10, 0, 10, 0], slope=[1, 3], cycles=16).round(2).tolist()
        [1.25, 5.0]
    """
    slopes = finite_array("slope", slope)
    ranges = equivalent_of(rainflow(signal, residue), slopes, cycles)
    return ranges if slopes.ndim else float(ranges)
