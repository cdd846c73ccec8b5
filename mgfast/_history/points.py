"""The turning points of a whole block, with their depths in the memory stack."""

from typing import NamedTuple

import numpy as np

from .._kernels.counting.cycles import list_points
from .._support.arrays import Floats, Integers
from .history import Span
from .workspace import counting_space


class Points(NamedTuple):
    values: Floats
    depths: Integers
    positions: Integers
    may_end: Integers  # 0 for a point that is known to start a loop
    weights: Floats  # how often the loops that each point closes occur


def points_of(spans: list[Span]) -> Points:
    """Depths mean something only if the spans are a rotated block."""
    space = counting_space(max(span.stop - span.start for span in spans))
    parts = []
    for span in spans:
        size = span.stop - span.start
        space.reserve(size)
        values = np.empty(size + 1)
        places = np.empty((3, size + 1), np.int64)
        count = list_points(
            span.read(),
            span.offset + span.start,
            span is spans[-1],
            space.values,
            space.links,
            values,
            places,
        )
        parts.append(
            (values[:count].copy(), *places[:, :count].copy(), np.full(count, span.weight))
        )
    return Points(*map(np.concatenate, zip(*parts, strict=True)))
