"""Equivalent uniaxial histories of stress tensors, through the kernel of the path method."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from .._kernels.paths import reduction
from .._kernels.paths.frame import ROOT3
from .._kernels.paths.workspace import PathSpace
from .._support.arrays import Floats

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "zx")
PLANE_COMPONENTS = ("xx", "yy", "xy")
Tensors = Mapping[str, Floats]  # histories by component; one that is left out is zero


class Equivalent(NamedTuple):
    history: Floats
    factor: float  # F
    diameter: float  # of the path
    direction: dict[str, float]  # a stress tensor whose von Mises value is 1


def _as_tensor(direction: Floats, trace: float) -> dict[str, float]:
    level, difference, *shears = direction.tolist()
    in_plane = (trace + level) / 3
    normals = [in_plane + difference / ROOT3, in_plane - difference / ROOT3, in_plane - level]
    return dict(zip(COMPONENTS, normals + [shear / ROOT3 for shear in shears], strict=True))


def workspace_for(tensors: Tensors) -> PathSpace:
    return reduction.new_workspace(len(next(iter(tensors.values()))))


def equivalents(tensors: Tensors, work: PathSpace | None = None) -> list[Equivalent]:
    """The histories of which the most damaging counts. They lie in `work`, until it is reused."""
    count = len(next(iter(tensors.values())))
    work = work or workspace_for(tensors)
    for row, name in zip(work.tensor, COMPONENTS, strict=True):
        row[:count] = tensors.get(name, 0.0)
    rows = reduction.reduce_one(work, count)
    return [
        Equivalent(
            history[:count],
            float(found[reduction.FACTOR]),
            float(found[reduction.DIAMETER]),
            _as_tensor(found[reduction.DIRECTION :], float(found[reduction.TRACE_SLOPE])),
        )
        for history, found in zip(work.histories[:rows], work.found, strict=False)
    ]


def _each_coordinate(tensors: Mapping[str, Floats | float]) -> Iterator[Floats | float]:
    xx, yy, zz, *shears = (tensors.get(name, 0.0) for name in COMPONENTS)
    yield (xx + yy) / 2 - zz
    yield ROOT3 * (xx - yy) / 2
    yield from (ROOT3 * shear for shear in shears)


def coordinates(tensors: Mapping[str, Floats | float]) -> Floats:
    """Five along the last axis, whose length is the von Mises value."""
    return np.stack(np.broadcast_arrays(*_each_coordinate(tensors)), axis=-1)


def von_mises(tensors: Tensors) -> Floats:
    return np.asarray(np.sqrt(sum(each * each for each in _each_coordinate(tensors))))


def matrix(tensor: Mapping[str, float]) -> Floats:
    xx, yy, zz, xy, yz, zx = (tensor.get(name, 0.0) for name in COMPONENTS)
    return np.array([[xx, xy, zx], [xy, yy, yz], [zx, yz, zz]])
