"""From the values of each element at a node to the node's own."""

import numpy as np

from .._support.arrays import Integers
from .._support.errors import InputError
from ._formats.results import NO_GROUP, Rows, some

FOLD = 20.0  # degrees between two shells, from which their stresses are kept apart


def _labels(*columns: Integers) -> tuple[Integers, Integers]:
    """The first row of each distinct combination, and which of them each row has."""
    order = np.lexsort(columns[::-1])
    starts = np.append(True, (np.diff(np.array(columns)[:, order]) != 0).any(axis=0))
    labels = np.empty(len(order), np.int64)
    labels[order] = np.cumsum(starts) - 1
    return order[starts], labels


def _leaders(rows: Rows) -> Integers:
    """For each row, the first at its node that has its group and lies in the same sheet."""
    leaders, waiting = np.empty(len(rows.nodes), np.int64), np.arange(len(rows.nodes))
    is_shell = np.count_nonzero(rows.normals, axis=1).clip(max=1)
    while len(waiting):
        first, labels = _labels(rows.nodes[waiting], rows.groups[waiting], is_shell[waiting])
        leader = waiting[first][labels]
        cosine = np.abs((rows.normals[waiting] * rows.normals[leader]).sum(axis=1))
        joins = (is_shell[waiting] == 0) | (cosine >= np.cos(np.radians(FOLD)))
        leaders[waiting[joins]] = leader[joins]
        waiting = waiting[~joins]
    return leaders


def averaged(rows: Rows, source: str) -> Rows:
    """The mean over the elements at each node, but not across faces, folds or materials."""
    if (unsettled := (rows.groups == NO_GROUP) & (rows.elements != 0)).any():
        raise InputError(
            f"{source} gives the stress of element {some(np.unique(rows.elements[unsettled]))} in "
            "local axes that it does not describe, so they cannot be averaged. Leave averaging "
            "off, and the worst value at each node counts."
        )
    leaders = _leaders(rows)
    # The top of a shell that is numbered the other way round is its neighbour's bottom.
    is_flipped = (rows.normals * rows.normals[leaders]).sum(axis=1) < 0
    faces = np.where(is_flipped, np.where(rows.faces == "top", "bottom", "top"), rows.faces)
    first, labels = _labels(rows.nodes, leaders, np.unique(faces, return_inverse=True)[1])
    sums = np.zeros((len(first), len(rows.stress), 6))
    np.add.at(sums, labels, rows.stress.swapaxes(0, 1))
    return rows.select(first)._replace(
        stress=sums.swapaxes(0, 1) / np.bincount(labels)[:, None],
        elements=np.zeros(len(first), np.int64),
        faces=faces[first],
    )
