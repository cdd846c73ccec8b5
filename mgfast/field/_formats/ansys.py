"""Ansys rst files, through ansys-mapdl-reader.

The elements' own records are read. The library's `nodal_stress` and `element_stress` have only the
bottom face of a shell, and the first averages across folds and materials.
"""

import warnings
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..._doubts import warn
from ..._support.arrays import Floats, Integers
from ..._support.errors import InputError, import_extra
from .._materials import by_cell
from .._mesh import Mesh, mesh_of, normals_of, places_of, pyvista
from .._tensors import in_global_axes
from .results import MODES, NO_GROUP, Request, Results, Rows, joined, rows_of
from .yielding import refuse_yielded

if TYPE_CHECKING:
    from ansys.mapdl.reader.rst import Result

_SOLIDS, _PLANES, _SHELLS = {45, 92, 95, 185, 186, 187, 285}, {42, 82, 182, 183}, {181, 281}
_LENGTH_AT = 98 * 4  # the standard header's length of the file, in words of 4 bytes
_MATERIAL, _REAL, _SECTION, _SYSTEM, _NUMBER, _NODES = 0, 2, 3, 4, 8, 10  # in an element's record
_MODAL = 2

_Records = Sequence[Floats | None]


class _ElementLayout(NamedTuple):
    """Elements whose records have one layout."""

    corners: int
    faces: tuple[str, ...]  # in the order of the record; a shell's mid-surface may follow


def _kind(element_type: int, points: int) -> _ElementLayout | None:
    """None for what has no tensor at its corners, or has layers."""
    if element_type in _SHELLS and points in (8, 12):
        return _ElementLayout(4, ("bottom", "top"))
    is_solid = element_type in _SOLIDS and points in (4, 8)
    is_plane = element_type in _PLANES and points in (3, 4)
    return _ElementLayout(points, ("",)) if is_solid or is_plane else None


def _opened(path: Path, request: Request) -> "Result":
    # The library's compiled reader does not notice the end of a file.
    length = np.fromfile(path, "<i8", 1, offset=_LENGTH_AT)
    if not len(length) or 4 * int(length[0]) > path.stat().st_size:
        raise request.cut_short()
    theme = pyvista().global_theme
    chosen = theme.cmap, theme.font.family, theme.title  # which importing the library changes
    library = import_extra("ansys.mapdl.reader.rst", "field", "Reading an Ansys file")
    theme.cmap, theme.font.family, theme.title = chosen
    result = library.Result(path)
    if result._is_distributed:
        raise InputError(
            f"{request.source} is one process's part of a distributed result. Join the parts with "
            "COMBINE, and give that file."
        )
    if result._is_cyclic or result._resultheader["cpxrst"]:
        raise InputError(
            f"{request.source} holds cyclic-symmetry or complex results, which are no unit load "
            "cases. Solve static steps on the whole model."
        )
    if not result.available_results["ENS"]:
        raise request.no_stress("Ansys writes them with OUTRES,STRS. ")
    return result


def _records(result: "Result", picked: list[int], name: str) -> list[_Records]:
    """For each case, a record or None for each element."""
    if not result.available_results[name]:
        return [[None] * len(result.mesh.elem)] * len(picked)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*gauss points")  # `_warn_of_settings` says it
        return [result.element_solution_data(case, name, sort=False)[1] for case in picked]


def _refuse_yielded(result: "Result", picked: list[int], names: list[str], source: str) -> None:
    for name in ("EPL", "ECR"):  # plastic strain, and creep
        for case, records in zip(picked, _records(result, picked, name), strict=True):
            if stored := [record for record in records if record is not None]:
                refuse_yielded(np.concatenate(stored), name, source, names[case])


def _warn_of_settings(result: "Result", picked: list[int], source: str) -> None:
    if result._resultheader["nlgeom"]:
        warn(
            "nonlinear-model",
            f"{source} was solved with large deflections, so its cases do not add up. Solve the "
            "unit loads in a linear analysis.",
        )
    if not all(result._result_solution_header(case)["rxtrap"] for case in picked):
        warn(
            "missed-peak",
            f"{source} has the stress of its integration points copied to the nodes. That misses "
            "the peak at the surface, so lives may be too long. Solve it without ERESX,NO.",
        )


def _global_stress(
    members: list[int], kind: _ElementLayout, records: _Records, angles: _Records, items: int
) -> Floats:
    """Shaped (elements, faces, corners, 6)."""
    from scipy.spatial.transform import Rotation

    shape = len(kind.faces), kind.corners
    stress = np.zeros((len(members), *shape, 6))
    turns = np.zeros((len(members), 1, kind.corners, 3))
    for place, element in enumerate(members):
        record, turn = records[element], angles[element]
        if record is not None:  # Ansys leaves out a record of zeros
            stress[place] = record[: shape[0] * shape[1] * items].reshape(*shape, items)[..., :6]
        if turn is not None:
            turns[place] = turn[: 3 * kind.corners if len(turn) > 4 else 3].reshape(-1, 3)
    if not turns.any():
        return stress
    axes = Rotation.from_euler("ZXY", turns.reshape(-1, 3), degrees=True).as_matrix()
    return in_global_axes(stress, axes.reshape(*turns.shape, 3))


def _rows(
    kind: _ElementLayout, stress: Floats, elements: Integers, groups: Integers, mesh: Mesh
) -> Rows:
    """`stress` is shaped (cases, elements, faces, corners, 6), and `elements` are their records."""
    nodes = elements[:, _NODES:]
    normals = np.zeros((len(nodes), 3))
    if len(kind.faces) > 1:
        normals = normals_of(mesh.points[places_of(nodes, mesh.nodes)])
    # A wedge is a brick with nodes that repeat. Each counts once.
    repeats = np.tril(nodes[:, :, None] == nodes[:, None, :], -1).any(axis=2)
    owner, corner = np.nonzero(~repeats)
    return joined(
        [
            rows_of(
                stress[:, owner, side, corner],
                nodes[owner, corner],
                elements[owner, _NUMBER],
                face,
                groups[owner],
                normals[owner],
            )
            for side, face in enumerate(kind.faces)
        ]
    )


def _sorted_by_kind(
    result: "Result", sets: list[_Records], items: int, source: str
) -> dict[_ElementLayout, list[int]]:
    kinds: dict[_ElementLayout, list[int]] = defaultdict(list)
    left_out: Counter[int] = Counter()
    for element, element_type in enumerate(result.mesh.etype.tolist()):
        sizes = [len(record) for records in sets if (record := records[element]) is not None]
        if sizes and (kind := _kind(element_type, sizes[0] // items)):
            kinds[kind].append(element)
        elif sizes or element_type in _SOLIDS | _PLANES | _SHELLS:
            left_out[element_type] += 1
    if left_out and kinds:
        listed = ", ".join(f"{count:,} of type {kind}" for kind, count in left_out.items())
        warn(
            "left-out",
            f"Elements of {source} are left out, since they have no stress, or are no plain solids "
            f"or shells: {listed}. Assess them separately.",
        )
    return kinds


def _modulus(result: "Result") -> float | None:
    try:
        return max(float(np.max(found["EX"])) for found in result.materials.values())
    except Exception:  # the library cannot parse every release's materials, and this is a check
        return None


def read_rst(path: Path, request: Request) -> Results:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*deprecated")
        result = _opened(path, request)
    header = result._resultheader
    names = [f"set {number}" for number in range(1, result.nsets + 1)]
    picked = request.picked(names)
    _refuse_yielded(result, picked, names, request.source)
    sets, angles = (_records(result, picked, name) for name in ("ENS", "EUL"))
    items = 6 if header["rstsprs"] else 11  # older files add the principal stresses
    kinds = _sorted_by_kind(result, sets, items, request.source)
    if not kinds:
        raise request.no_stress()
    _warn_of_settings(result, picked, request.source)
    mesh = mesh_of(result.quadgrid, np.array(result.mesh.nnum, np.int64)).linear()
    records = result.mesh.elem
    properties = np.array([record[[_MATERIAL, _REAL, _SECTION]] for record in records])
    groups = np.unique(properties, axis=0, return_inverse=True)[1].ravel()
    parts, kept = [], np.zeros(len(records), bool)
    for kind, members in kinds.items():
        stress = [
            _global_stress(members, kind, *case, items) for case in zip(sets, angles, strict=True)
        ]
        elements = np.array([records[member][: _NODES + kind.corners] for member in members])
        if not result.available_results["EUL"]:  # then only a solid in the global system is known
            groups[members] = np.where(
                elements[:, _SYSTEM] | (len(kind.faces) > 1), NO_GROUP, groups[members]
            )
        parts.append(_rows(kind, np.array(stress), elements, groups[members], mesh))
        kept[members] = True
    notes = []
    if len(mesh.connections) < len(result.quadgrid.cell_connectivity):
        notes.append("Ansys stores no stress at mid-side nodes, so the corner nodes are assessed.")
    if header["kan"] == _MODAL:
        notes.append(MODES)
    cases = [names[case] for case in picked]
    return Results(
        cases, joined(parts), mesh.cells(kept), tuple(notes), _modulus(result),
        averages=NO_GROUP not in groups, has_materials=True,
        materials=by_cell(properties[kept, 0], mesh.cells(kept)),
    )  # fmt: skip
