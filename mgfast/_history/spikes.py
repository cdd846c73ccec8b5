"""Spikes: one or two samples that jump out of a densely sampled signal and straight back."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import Doubts
from .._doubts.loads import Spike
from .._kernels.counting.spikes import SHORTEST, list_outliers
from .._support.arrays import Integers, Reals, for_kernel, not_finite, real_vector

_PIECE = 1 << 16
_MARGIN = 8
_PROBES = 512
# Places that fall evenly over a signal, but in step with none of its periods.
_SHARES = np.arange(1, _PROBES + 1) * (math.sqrt(5) - 1) / 2 % 1
_DENSE = 0.8  # a usual step over the usual deviation: 1.4 for noise, 0.8 at 8 samples a cycle
_TURNING = 0.85  # the share of samples that are turning points: 2/3 for noise, 1 for peaks


def _least_jump(samples: Reals) -> float:
    """The jump that counts as a spike: inf unless the signal is densely sampled."""
    if len(samples) < SHORTEST:
        return math.inf
    places = np.unique(1 + (_SHARES * (len(samples) - 2)).astype(int))
    before, here, after = (samples[places + step].astype(float) for step in (-1, 0, 1))
    # Quantiles and not means, which the spikes themselves would move.
    deviation = float(np.quantile(np.abs(here - np.median(here)), 0.8))
    step = np.quantile(np.abs(after - here), 0.8)
    turning = np.mean(np.sign(here - before) * np.sign(after - here) < 0)
    return 0.5 * deviation if step < _DENSE * deviation and turning < _TURNING else math.inf


def _between(samples: Reals, start: int, stop: int, least: float) -> Integers:
    first = max(start - _MARGIN, 0)
    piece = for_kernel(samples[first : stop + _MARGIN])
    found = np.empty(stop - start, np.int64)
    if not (finite := np.isfinite(piece)).all():
        raise not_finite("history", piece[~finite][0], first + int(np.argmin(finite)))
    found = first + found[: list_outliers(piece, start - first, stop - first, least, found)]
    # A history may well start or end unloaded.
    return found[(samples[found] != 0) | ((found > 1) & (found < len(samples) - 2))]


def find_spikes(history: ArrayLike) -> Integers:
    """The indices of the spikes in a densely sampled signal, such as a gauge's faults.

    A spike is one or two samples that jump out and back by more than five times any step near
    them. Noise and lists of peaks have none. `numpy.delete(history, indices)` leaves them out.

    Args:
        history: the samples, in any unit.

    Example:
        >>> import mgfast as mg, numpy as np
        >>> signal = 0.0025 * np.sin(np.arange(1000) / 10)
        >>> signal[400] = 0.02
        >>> mg.find_spikes(signal).tolist()
        [400]
    """
    samples = real_vector("history", history)
    with np.errstate(invalid="ignore"):  # what is not finite is named below
        least = _least_jump(samples)
    pieces = [
        _between(samples, start, min(start + _PIECE, len(samples)), least)
        for start in range(0, len(samples), _PIECE)
    ]
    return np.concatenate([np.empty(0, np.int64), *pieces])


def spike_doubt(samples: Reals, suspects: Iterable[int], name: str) -> Doubts:
    """A doubt if one of the suspect samples is a spike."""
    least = _least_jump(samples)
    for index in suspects:
        if len(_between(samples, index, index + 1, least)):
            neighbour = samples[index - 2 if index > 1 else index + 2]
            return (Spike(name, index, float(samples[index]), float(neighbour)),)
    return ()
