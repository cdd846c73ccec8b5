"""No stress acts across a free surface. That shows whether the components are in order."""

import itertools

import numpy as np

from .._doubts import warn
from .._support.arrays import Floats, Integers
from ._formats.results import NO_GROUP, Results
from ._mesh import Mesh, normals_of, places_of
from ._tensors import COMPONENTS, matrices, von_mises

_MOST_TRIANGLES = 5000
_TELLING, _FREE = 0.1, 0.2  # of the von Mises stress: a difference, and what a coarse mesh leaves
_FEWEST_VOTES, _MAJORITY = 30, 3
# The shears in any order, and the layout of a matrix's upper or lower triangle.
_ORDERS = [(0, 1, 2, *shears) for shears in itertools.permutations((3, 4, 5))]
_ORDERS += [(0, 3, 5, 1, 4, 2), (0, 2, 5, 1, 4, 3)]


def _traction(stress: Floats, normals: Floats) -> Floats:
    """|σ·n| over the von Mises stress, for each case and triangle."""
    across = np.linalg.norm((matrices(stress) @ normals[..., None])[..., 0], axis=-1)
    return np.ravel(across / np.maximum(von_mises(stress), 1e-300))


def check_order(
    results: Results, mesh: Mesh, triangles: Integers, order: list[int], source: str
) -> None:
    """Warn if another order of the components leaves the solids' outer `triangles` far freer.

    `results` are as the file has them, and `order` lists the columns that are taken for ours.
    """
    rows = results.rows.select((results.rows.faces == "") & (results.rows.groups != NO_GROUP))
    triangles = triangles[:: max(len(triangles) // _MOST_TRIANGLES, 1)]
    corners = places_of(mesh.nodes[triangles], rows.nodes)
    known = (corners >= 0).all(axis=1)
    stress = rows.stress[:, corners[known]].mean(axis=2)
    normals = normals_of(mesh.points[triangles[known]])
    shares = np.array([_traction(stress[..., other], normals) for other in (order, *_ORDERS)])
    # Most of a surface cannot tell two orders apart, and some of it is held or loaded. So the
    # triangles that can tell have a vote each.
    gains = shares[0] - shares
    wins, losses = (np.count_nonzero(sign * gains > _TELLING, axis=1) for sign in (1, -1))
    best = int((wins - losses).argmax())
    if wins[best] < _FEWEST_VOTES + _MAJORITY * losses[best]:
        return
    given, better = np.median(shares[[0, best]][:, np.abs(gains[best]) > _TELLING], axis=1)
    if better < min(_FREE, given / 2):
        names = " ".join(COMPONENTS[place] for place in np.argsort(_ORDERS[best - 1]))
        remedy = "If it is, say so with --order (order= in Python)."
        if results.is_named:
            remedy = "Check that the file names them rightly, and has them in the global axes."
        warn(
            "component-order",
            f"The stress components in {source} seem to be swapped. A free surface carries no "
            f"stress, but parts of this one carry {given:.0%} of the von Mises stress, against "
            f'{better:.0%} if the order is "{names}". {remedy}',
        )
