"""Which rows of a file can be assessed, and what is wrong with the rest."""

import numpy as np

from .._doubts import warn
from .._support.errors import InputError
from ._formats.results import Results, Rows, some
from ._mesh import places_of


def refuse_gaps(rows: Rows, cases: list[str], source: str) -> None:
    for case, stress in enumerate(rows.stress):
        if not (bad := ~np.isfinite(stress).all(axis=1)).any():
            continue
        found = "NaN" if np.isnan(stress).any() else "infinite"
        raise InputError(
            f"{source} has {found} stress in case {cases[case]!r}, at node "
            f"{some(np.unique(rows.nodes[bad]))}. Check the solver's log, or export only "
            "the nodes that have stress."
        )


def refuse_zeros(rows: Rows, cases: list[str], source: str) -> None:
    is_loaded = rows.stress.any(axis=(1, 2))
    if not is_loaded.any():
        raise InputError(
            f"{source} has no stress: it is zero at every node. Check the loads of the model."
        )
    if not is_loaded.all():
        warn(
            "no-effect",
            f"Case {cases[int(is_loaded.argmin())]!r} of {source} has zero stress at every node, "
            "so its load does nothing. Check that step of the model.",
        )


def warn_of_one_face(rows: Rows, source: str) -> None:
    faces = set(np.unique(rows.faces).tolist()) - {""}
    if len(faces) == 1 or len(faces & {"top", "bottom"}) == 1:
        warn(
            "missed-peak",
            f"{source} has its shells' stress on one side only ({', '.join(sorted(faces))}). In "
            "bending the other may be far worse. Export both the top and the bottom face.",
        )


def on_elements(results: Results, source: str) -> Results:
    """Without the nodes that belong to no solid or shell, and the mid-side nodes of no stress."""
    mesh, rows, notes = results.mesh, results.rows, results.notes
    if mesh is None or not (mesh.dimensions > 0).any():
        return results
    beams, mesh = mesh.cells(mesh.dimensions == 1).used(), mesh.cells(mesh.dimensions >= 2)
    if not len(mesh.types):
        raise InputError(f"{source} has only beams or rods. Model the part with solids or shells.")
    if (beams & ~mesh.used()).any():
        warn("left-out", f"The beams and rods of {source} are left out. Assess them separately.")
    places = places_of(rows.nodes, mesh.nodes)
    kept, corners = mesh.used()[places], mesh.linear().used()[places]
    between = rows.stress[:, kept & ~corners]
    if between.size and not np.nan_to_num(between).any():
        kept, mesh = corners, mesh.linear()
        notes += ("The mid-side nodes have no stress, so the corner nodes are assessed.",)
    # In a mesh of solids and shells, the arrays of one are NaN on the other.
    is_empty = np.isnan(rows.stress).all(axis=(0, 2))
    kept = kept & ~(is_empty & np.isin(rows.nodes, rows.nodes[~is_empty]))
    return results._replace(rows=rows.select(kept), mesh=mesh, notes=notes)
