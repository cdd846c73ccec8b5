"""Bounds on the cycles of any node, from counting a few mixtures of the load channels once.

The size (Σ rangeᵐ)^(1/m) of a mixture of channels is a seminorm of its weights. So the hull of some
weights of size 1 holds only weights of size 1 or less, and its faces bound the size of any others.
"""

import math
from typing import NamedTuple

import numpy as np

from .._history.rainflow import rainflow
from .._support.arrays import Floats, Integers

EXPONENTS = np.array([2.0, 3, 4, 5, 6, 7, 8, 10, 12, 16])
_GROUP = 3  # channels in one hull; the bounds of the groups are added
_FLATTEST = 1e-3  # sizes are raised to this share of the largest, so that no hull is flat
_ROUND_OFF = 1e-12


class Hull(NamedTuple):
    """For each of EXPONENTS, and last for the range itself: loads that are as large as any."""

    channels: Integers
    products: list[Floats]  # each load ℓ as a column of ℓ·ℓᵀ


def _directions(channels: int) -> Floats:
    """Spread over half a circle or a sphere."""
    if channels < 3:
        angles = np.linspace(0, math.pi, 16 if channels == 2 else 1, endpoint=False)
        return np.column_stack([np.cos(angles), np.sin(angles)])[:, :channels]
    steps = np.arange(64) + 0.5
    height, turn = steps / len(steps), steps * math.pi * (3 - math.sqrt(5))
    radius = np.sqrt(1 - height**2)
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn), height])


def _sizes(signal: Floats) -> Floats:
    ranges = rainflow(signal, "repeat")["range"]
    if not (largest := ranges.max(initial=0.0)):
        return np.zeros(len(EXPONENTS) + 1)
    logs = np.log(ranges[ranges > 0] / largest)
    return largest * np.array([*(np.exp(m * logs).sum() ** (1 / m) for m in EXPONENTS), 1.0])


def _faces(points: Floats) -> Floats:
    """Of the hull of ±points: the rows n, for which n·p ≤ 1 throughout it."""
    from scipy.spatial import ConvexHull

    if points.shape[1] == 1:
        return 1 / points
    planes = ConvexHull(np.vstack([points, -points])).equations
    return planes[:, :-1] / -planes[:, -1:]


def _hull(loads: Floats, channels: Integers) -> Hull:
    centred = loads[channels] - loads[channels].mean(axis=1, keepdims=True)
    spreads = np.ptp(centred, axis=1)
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(centred / spreads[:, None])))
    # Any mixing gives a true bound. One that leaves the channels unrelated gives a tight one.
    mixing = axes / np.sqrt(variances.clip(1e-8 * variances.max())) / spreads[:, None]
    directions = _directions(len(channels))
    sizes = np.array([_sizes(mixing @ direction @ centred) for direction in directions]).T
    products = []
    for size in sizes:
        points = directions / size.clip(_FLATTEST * size.max())[:, None]
        largest = _faces(points) @ np.linalg.inv(mixing)
        products.append(np.einsum("fi,fj->ijf", largest, largest).reshape(-1, len(largest)))
    return Hull(channels, products)


def hulls_of(loads: Floats) -> list[Hull]:
    """For one block of loads, with a row for each channel. Steady channels make no cycles."""
    varying = np.flatnonzero(np.ptp(loads, axis=1))
    return [
        _hull(loads, varying[first : first + _GROUP]) for first in range(0, len(varying), _GROUP)
    ]


def sizes_within(hulls: list[Hull], vectors: Floats) -> Floats:
    """Bounds on the sizes of u·Σ load × vector, for any unit u. The last is on its range.

    `vectors` is shaped (nodes, cases, any), and the result (nodes, len(EXPONENTS) + 1).
    """
    sizes = np.zeros((len(vectors), len(EXPONENTS) + 1))
    for hull in hulls:
        own = vectors[:, hull.channels]
        gram = (own @ own.swapaxes(1, 2)).reshape(len(own), -1)
        for column, products in enumerate(hull.products):
            cancelled = _ROUND_OFF * np.abs(gram) @ np.abs(products).max(axis=1)
            sizes[:, column] += np.sqrt((gram @ products).max(axis=1).clip(0) + cancelled)
    return sizes
