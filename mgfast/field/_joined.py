"""A duty cycle as one path. Its direction, mean and F depend on how often each event comes."""

from typing import NamedTuple

import numpy as np

from .._kernels.simd.lanes import WIDTH
from .._support.arrays import Integers
from ._loads import CaseLoads

_RAREST = 1e-18  # repeats; a rarer event weighs as this, so that no weight overflows


class Joined(NamedTuple):
    loading: CaseLoads  # one block
    once: Integers  # the samples of the first repeat of each event


def joined(loading: CaseLoads) -> Joined:
    """An event that repeats is written twice, and its second copy stands for all the others."""
    repeats = np.array([event.repeats for event in loading.events])
    repeats = repeats / repeats.min().clip(_RAREST, 1)  # so many duty cycles hold every event
    lengths = np.array([event.stop - event.start for event in loading.events])
    copies = np.where(repeats > 1, 2, 1)
    parts = [
        np.tile(loading.values[:, event.start : event.stop], count)
        for event, count in zip(loading.events, copies, strict=True)
    ]
    padded = np.ascontiguousarray(np.hstack([*parts, np.zeros((len(loading.padded), WIDTH))]))
    stops, added = np.cumsum(copies * lengths), (copies - 1) * lengths
    further = np.column_stack([stops - lengths, stops, repeats - 2.0])[copies == 2]
    once = np.arange(lengths.sum()) + np.repeat(np.cumsum(added) - added, lengths)
    return Joined(loading._replace(padded=padded, events=(), further=further), once)
