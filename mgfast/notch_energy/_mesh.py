"""Triangles that grow with distance from the notch tip."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay, KDTree

from .._support.arrays import Floats, Integers
from .._support.errors import SolverError
from ._geometry import Geometry

_WIDTHS_TO_THE_END = 3  # half-widths beyond the notch, where its disturbance has died out


class Triangles(NamedTuple):
    points: Floats  # (2, n); the tip is the first
    corners: Integers  # (3, m)
    on_arc: int  # the first so many points lie on the root arc


def _spaced(
    curve: Callable[[Floats], Floats], size: Callable[[Floats], Floats], fewest: int = 1
) -> Floats:
    """Points along curve(0 to 1), without its end, at the local element size."""
    crowded = np.geomspace(1e-7, 0.5, 200)
    shares = np.concatenate([[0], crowded, 1 - crowded[-2::-1], [1]])
    points = curve(shares)
    counts = np.append(
        0, np.cumsum(np.hypot(*np.diff(points)) / size((points[:, 1:] + points[:, :-1]) / 2))
    )
    return curve(
        np.interp(
            np.linspace(0, counts[-1], max(round(counts[-1]), fewest), endpoint=False),
            counts,
            shares,
        )
    )


def _line(start: Floats, end: Floats) -> Callable[[Floats], Floats]:
    return lambda share: start[:, None] + (end - start)[:, None] * share


def triangulate(geometry: Geometry, fineness: float, smallest_control: float) -> Triangles:
    """An element is `fineness` times as large as its distance from a point just behind the tip."""
    radius, depth, ligament = geometry.radius, geometry.depth, geometry.ligament
    turn, flank = geometry.outline
    feature = 0.3 * min(
        radius, radius * turn + flank, math.sqrt(radius * ligament), 10 * smallest_control
    )

    def size(points: Floats) -> Floats:
        return fineness * (feature + np.hypot(*points))

    def arc(share: Floats) -> Floats:
        return radius * np.array([1 - np.cos(turn * share), np.sin(turn * share)])

    tangent = arc(np.ones(1))[:, 0]
    mouth = np.array([depth, tangent[1] + flank * math.cos(turn)])
    widest_control = math.sqrt((ligament + depth) * (ligament + 2 * geometry.offset))
    length = max(mouth[1], widest_control) + _WIDTHS_TO_THE_END * geometry.size / 2
    root = _spaced(arc, size, 3)
    # A flank much shorter than an element would only make a sliver.
    notch = (
        np.hstack([root, _spaced(_line(tangent, mouth), size)])
        if flank > 0.05 * size(tangent)
        else root
    )
    corners = [
        mouth,
        np.array([depth, length]),
        np.array([-ligament, length]),
        np.array([-ligament, 0]),
        np.zeros(2),
    ]
    boundary = np.hstack(
        [notch, *(_spaced(_line(corners[k], corners[k + 1]), size) for k in range(4))]
    )

    rings, distance = list[Floats](), 0.0
    while distance < math.hypot(length, geometry.size / 2):
        distance += 0.9 * fineness * (feature + distance)
        count = max(round(math.pi * distance / (fineness * (feature + distance))), 2)
        angles = (np.arange(count + 1) + 0.5 * (len(rings) % 2)) * math.pi / count
        rings.append(distance * np.array([np.cos(angles), np.sin(angles)]))
    x, y = inner = np.hstack(rings)
    margin, outline = 0.45 * size(inner), np.column_stack([notch, mouth])
    inner = inner[
        :,
        (x > margin - ligament)
        & (x < depth - margin)
        & (y > margin + np.interp(x, outline[0], outline[1], left=0))
        & (y < length - margin),
    ]
    dense = np.hstack(
        [arc(np.linspace(0, 1, 400)), _line(tangent, mouth)(np.geomspace(1e-6, 1, 2000))]
    )
    inner = inner[:, KDTree(dense.T).query(inner.T)[0] > 0.5 * size(inner)]

    points = np.hstack([boundary, inner])
    triangles = Delaunay(points.T).simplices
    # The notch is convex, so the triangles in it are those with all corners on its outline.
    triangles = triangles[(triangles > notch.shape[1]).any(1)].T.astype(np.int64)
    (ax, ay), (bx, by) = (points[:, triangles[k]] - points[:, triangles[0]] for k in (1, 2))
    areas = np.abs(ax * by - ay * bx) / 2
    exact = geometry.size / 2 * length - np.trapezoid(outline[1], outline[0])
    if (
        not math.isclose(areas.sum(), exact, rel_tol=1e-11)
        or len(np.unique(triangles)) < points.shape[1]
        or not areas.all()
    ):
        raise SolverError(f"No valid mesh was found for {geometry}. Change a dimension slightly.")
    return Triangles(points, triangles, root.shape[1] + 1)
