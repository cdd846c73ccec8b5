"""Distinct hot spots: nodes of short life, with longer lives between each and any worse one."""

import numpy as np

from .._support.arrays import Floats, Integers
from ._mesh import places_of
from ._model import Model
from ._run import EXACT_WITHIN

MOST_SPOTS = 10
RIDGE = 3.0  # times its own life, which every way from a hot spot to a worse one must pass
LISTED_WITHIN = 30.0  # times the shortest life, so that each ridge lies among the exact lives
_NEAREST = 8  # the neighbours of a point in a cloud


def neighbours(model: Model) -> Integers:
    """Pairs of node ids: from the mesh, or else from the coordinates, or from shared elements."""
    surface = model._surface
    if surface is not None and len(surface.triangles):
        return surface.nodes[surface.triangles[:, [0, 1, 1, 2, 2, 0]]].reshape(-1, 2)
    if surface is not None and len(surface.nodes) > 1:
        from scipy.spatial import KDTree

        count = min(_NEAREST + 1, len(surface.nodes))
        nearest = KDTree(surface.points).query(surface.points, count)[1]
        return np.column_stack([np.repeat(surface.nodes, count), surface.nodes[nearest.ravel()]])
    order = np.argsort(model.elements, kind="stable")
    nodes, elements = model.nodes[order], model.elements[order]
    pairs = [
        np.column_stack([nodes[:-step], nodes[step:]])[
            (elements[:-step] == elements[step:]) & (elements[step:] != 0)
        ]
        for step in range(1, 41)  # an element has at most 20 nodes, or 8 on two faces
    ]
    return np.concatenate(pairs)


def hot_spots(nodes: Integers, life: Floats, pairs: Integers) -> Integers:
    """Their places in `nodes`, worst first. Only exact lives take part, so screening changes none.

    The surface is flooded from the shortest life up. Where two pools meet, the shallower one is a
    hot spot if it was deep enough.
    """
    near = np.flatnonzero((life <= EXACT_WITHIN * life.min()) & np.isfinite(life))
    near = near[np.argsort(life[near], kind="stable")]
    ranks = places_of(pairs, nodes[near])
    ranks = np.sort(ranks[(ranks >= 0).all(axis=1)], axis=1)
    ranks = ranks[np.argsort(ranks[:, 1], kind="stable")]
    lives, bottoms = life[near].tolist(), list(range(len(near)))
    is_distinct = np.ones(len(near), bool)

    def bottom_of(rank: int) -> int:
        while bottoms[rank] != rank:
            bottoms[rank] = bottoms[bottoms[rank]]
            rank = bottoms[rank]
        return rank

    for lower, higher in ranks.tolist():
        deep, shallow = sorted((bottom_of(lower), bottom_of(higher)))
        if deep != shallow:
            bottoms[shallow] = deep
            is_distinct[shallow] = lives[higher] >= RIDGE * lives[shallow]
    return near[is_distinct & (life[near] <= LISTED_WITHIN * life.min())][:MOST_SPOTS]
