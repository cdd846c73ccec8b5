"""The materials that a result file tells apart. A job has only one."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import Doubts, Remark
from .._support.arrays import Integers
from ._mesh import Mesh
from ._model import MaterialNodes, Model

_NAMES_MATERIALS = re.compile(
    r"mid|(?:\w+[ _:.])?(?:mat|materials?|mat[eé]riau|werkstoff)"
    r"[ _.]?(?:ids?|name|no|nr|num|number|index|type|#)?\.?",
    re.IGNORECASE,
)
_SHOWN = 6


def names_materials(name: str) -> bool:
    """Whether a column or an array of this name tells the material of each row or cell."""
    return bool(_NAMES_MATERIALS.fullmatch(name))


def by_node(labels: ArrayLike, nodes: Integers) -> tuple[MaterialNodes, ...]:
    """From a name or a number for each entry of `nodes`. An empty name is no material."""
    kinds, which = np.unique(labels, return_inverse=True)
    order = np.argsort(which, kind="stable")
    groups = np.split(nodes[order], np.cumsum(np.bincount(which))[:-1])
    names = [kind if isinstance(kind, str) else f"material {kind:.15g}" for kind in kinds.tolist()]
    return tuple(
        MaterialNodes(name, np.unique(group))
        for name, group in zip(names, groups, strict=False)
        if name
    )


def by_cell(labels: ArrayLike, mesh: Mesh) -> tuple[MaterialNodes, ...]:
    """From a name or a number for each cell. Only solids and shells are ever assessed."""
    kinds, which = np.unique(labels, return_inverse=True)
    if len(kinds) < 2:
        return ()
    kept = mesh.dimensions >= 2
    cells = mesh.cells(kept)
    return by_node(kinds[np.repeat(which[kept], cells.sizes)], mesh.nodes[cells.connections])


def unnamed_note(regions: Iterable[object]) -> tuple[str, ...]:
    """For a file that has regions or sections, and does not name their materials."""
    if (count := len(set(regions))) < 2:
        return ()
    return (f"The file tells no materials apart, so its {count} regions are taken to be of one.",)


def _described(name: str, nodes: Integers) -> str:
    return f"{name!r:.40} at {len(nodes):,} nodes from {nodes[0]} to {nodes[-1]}"


def material_doubts(model: Model, material: str, worst: int, is_choice: bool) -> Doubts:
    """`model` holds the assessed rows. A user's choice may share nodes with other materials."""
    assessed = np.unique(model.nodes)
    found = {}
    for name, nodes in model._materials:
        is_assessed = assessed.take(np.searchsorted(assessed, nodes), mode="clip") == nodes
        if is_assessed.any():
            found[name] = nodes[is_assessed]
    is_all_of_one = any(len(nodes) == len(assessed) for nodes in found.values())
    if len(found) < 2 or (is_choice and is_all_of_one):
        return ()
    listed = [_described(*each) for each in list(found.items())[:_SHOWN]]
    at_worst = " and ".join(f"{name!r:.40}" for name, nodes in found.items() if worst in nodes)
    text = (
        f"The model has {len(found)} materials, and all were assessed as {material}: "
        f"{'; '.join(listed)}{'; …' * (len(found) > _SHOWN)}. The shortest life lies in "
        f"{at_worst or 'none of them'}. Unless they are one metal, assess each in turn, with its "
        "own material and its nodes in --nodes (nodes= in Python)."
    )
    return (Remark("several-materials", text),)
