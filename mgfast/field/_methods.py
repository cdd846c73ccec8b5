"""The three ways from the stress tensors of a node to equivalent uniaxial histories."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._kernels.drivers.field import reduce_nodes
from .._kernels.paths.reduction import MOST_HISTORIES, new_workspace
from .._support.arrays import Floats, Integers
from ._loads import CaseLoads, EventSamples
from ._tensors import components, matrices, von_mises

PLANES = 18
TWICE_THE_SHEARS = np.array([1.0, 1, 1, 2, 2, 2])  # as they count in a product of two tensors
_MISLEADING = 0.8


class Histories(NamedTuple):
    """Of a node's histories, the most damaging counts."""

    values: Floats  # a row for each history
    owners: Integers  # the node of each, ascending
    factors: Floats  # F of each
    peaks: Floats  # of each node: the stress that could break it at once

    def of_nodes(self, chosen: NDArray[np.bool_]) -> "Histories":
        if chosen.all():
            return self
        rows, renumbered = chosen[self.owners], np.cumsum(chosen) - 1
        owners = renumbered[self.owners[rows]]
        return Histories(self.values[rows], owners, self.factors[rows], self.peaks[chosen])


def _path(stress: Floats, loading: CaseLoads, event: EventSamples) -> Histories:
    count, most = event.stop - event.start, MOST_HISTORIES * len(stress)
    found = np.empty((most, count)), np.empty(most, np.int64), np.empty(most)
    peaks, work = np.empty(len(stress)), new_workspace(count, loading.further)
    written = reduce_nodes(stress, loading.padded, event.start, work, *found, peaks)
    return Histories(found[0][:written], found[1][:written], found[2][:written], peaks)


def _surface_axes(stress: Floats, loads: Floats) -> tuple[Floats, Floats]:
    """Two directions in each node's surface. They turn with the model, and need no mesh.

    The normal is the direction across which the stress varies least, as nothing acts across a free
    surface. The first direction is a principal one of the tensor that varies most.
    """
    varying = loads - loads.mean(axis=1, keepdims=True)
    moving = varying if np.ptp(loads, axis=1).any() else loads
    sizes, mixtures = np.linalg.eigh(moving @ moving.T)
    parts = np.einsum("cp,nck->npk", mixtures * np.sqrt(sizes.clip(0)), stress)
    axes = np.linalg.eigh((matrices(parts) @ matrices(parts)).sum(axis=1))[1]
    in_surface = axes[..., 1:]
    flat = in_surface.swapaxes(1, 2)[:, None] @ matrices(parts) @ in_surface[:, None]
    strongest = np.linalg.svd(flat.reshape(len(stress), -1, 4), full_matrices=False)[2][:, 0]
    principal = in_surface @ np.linalg.eigh(strongest.reshape(-1, 2, 2))[1]
    return principal[..., 0], principal[..., 1]


def _normal_stresses(stress: Floats, loads: Floats) -> Floats:
    """Shaped (nodes, PLANES, samples)."""
    first, second = _surface_axes(stress, loads)
    angles = np.linspace(0, np.pi, PLANES, endpoint=False)[:, None]
    normals = np.cos(angles) * first[:, None] + np.sin(angles) * second[:, None]
    weights = components(normals[..., None] * normals[..., None, :]) * TWICE_THE_SHEARS
    return np.einsum("npc,cs->nps", weights @ stress.swapaxes(1, 2), loads)


def _planes(stress: Floats, loading: CaseLoads, event: EventSamples) -> Histories:
    values = _normal_stresses(stress, loading.values[:, event.start : event.stop])
    owners = np.repeat(np.arange(len(stress)), PLANES)
    peaks = np.abs(values).max(axis=(1, 2))
    return Histories(values.reshape(len(owners), -1), owners, np.ones(len(owners)), peaks)


def _largest_principal(tensors: Floats) -> Floats:
    """By magnitude, from the closed form of a cubic's roots. Tension wins a tie."""
    mean, radius = tensors[..., :3].mean(axis=-1), 2 / 3 * von_mises(tensors)
    xx, yy, zz, xy, yz, zx = np.moveaxis(tensors, -1, 0)
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    determinant = xx * yy * zz + 2 * xy * yz * zx - xx * yz**2 - yy * zx**2 - zz * xy**2
    angle = np.arccos((4 * determinant / np.maximum(radius**3, 1e-300)).clip(-1, 1)) / 3
    greatest, least = (mean + radius * np.cos(angle + turn) for turn in (0, 2 * np.pi / 3))
    return np.where(greatest >= -least * (1 - 1e-9), greatest, least)


def _principal(stress: Floats, loading: CaseLoads, event: EventSamples) -> Histories:
    loads = loading.values[:, event.start : event.stop]
    values = _largest_principal(np.einsum("nck,cs->kns", stress, loads).transpose(1, 2, 0))
    count = len(stress)
    return Histories(values, np.arange(count), np.ones(count), np.abs(values).max(axis=1))


def misleading_ranges(stress: Floats, loading: CaseLoads, principal: Floats) -> Floats:
    """The range at each node whose principal stress misleads, and 0 at the others.

    It misleads if it loses part of the range that some plane sees, as it does under reversed shear,
    or if it jumps from the greatest to the least value while the stress hardly moves.
    """
    normal = _normal_stresses(stress, loading.values)
    on_planes, own = np.ptp(normal, axis=2).max(axis=1), np.ptp(principal, axis=1)
    moves = np.abs(np.diff(normal, append=normal[..., :1])).max(axis=1)
    jumps = np.abs(np.diff(principal, append=principal[:, :1])) - moves
    misleads = (own < _MISLEADING * on_planes) | (jumps.max(axis=1) > (1 - _MISLEADING) * own)
    return np.where(misleads, np.maximum(own, on_planes), 0.0)


METHODS: dict[str, Callable[[Floats, CaseLoads, EventSamples], Histories]] = {
    "path": _path,
    "planes": _planes,
    "principal": _principal,
}
