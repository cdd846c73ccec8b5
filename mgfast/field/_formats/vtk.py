"""VTK's formats and pyvista's meshes. An array of stress tensors is a load case."""

import os
import re
from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from ..._doubts import warn
from ..._support.arrays import Floats, Integers
from ..._support.errors import InputError
from .._materials import by_cell, by_node, names_materials, unnamed_note
from .._mesh import Mesh, mesh_of, pyvista
from .._model import MaterialNodes
from .._tensors import (
    assembled,
    component_in,
    components,
    face_in,
    from_plane,
    permutation,
    place_of,
)
from .results import NO_GROUP, Request, Results, Rows, joined, rows_of
from .yielding import may_belong_to, names_plastic_strain, refuse_yielded

if TYPE_CHECKING:
    from pyvista import DataObject, DataSet, DataSetAttributes, UnstructuredGrid

SUFFIXES = (
    ".vtu", ".vtk", ".vtp", ".vts", ".vtr", ".vti", ".vtm", ".vtmb", ".pvtu", ".pvd", ".vtkhdf",
)  # fmt: skip
_NOT_PLAIN = [41, 42, *range(75, 82)]  # cell types: convex sets, polyhedra and Bézier cells
_STRESS = re.compile(r"stress|sigma|spannung|σ|(?<![a-z])(?:s|sig)(?![a-z])", re.IGNORECASE)
_STRESS_WORD = re.compile(r"^stress[ _.:-]+|[ _.:-]+stress$", re.IGNORECASE)
_IDS = re.compile(r"(?:original|ansys|global)?[ _]?node[ _]?(?:ids?|num|number|label)?", re.I)


class _Tensors(NamedTuple):
    stress: Floats
    is_stress: bool  # by its name
    in_cells: bool
    is_named: bool = True  # its components
    is_plane: bool = False  # it came without yz and zx


def _names_stress(name: str) -> bool:
    return bool(_STRESS.search(name)) and "strain" not in name.lower()


def _named_components(data: "DataSetAttributes", name: str) -> list[str]:
    array = data.GetAbstractArray(name)
    words = [array.GetComponentName(i) or "" for i in range(array.GetNumberOfComponents())]
    return words if all(place_of(word) is not None for word in words) else []


def _tensor(values: Floats, words: list[str], name: str) -> Floats | None:
    """An array as six components, if it can be a stress."""
    if values.shape[1] == 9:
        matrix = values.reshape(-1, 3, 3)
        lopsided = np.abs(np.nan_to_num(matrix - matrix.swapaxes(1, 2))).max()
        is_symmetric = lopsided <= 1e-3 * np.abs(np.nan_to_num(values)).max()
        return components(matrix) if is_symmetric else None
    if values.shape[1] == 6:
        return values[:, permutation(words)] if words else values
    places = [place for word in words if (place := place_of(word)) is not None]
    if 3 in places:  # with a shear, so not a vector's x, y and z
        return assembled(dict(zip(places, values.T, strict=True)), name)
    return None


def _arrays(grid: "UnstructuredGrid", request: Request) -> dict[str, _Tensors]:
    found: dict[str, _Tensors] = {}
    for data, in_cells in ((grid.cell_data, True), (grid.point_data, False)):  # the last wins
        singles: dict[str, dict[int, Floats]] = defaultdict(dict)
        for name in data:
            if data[name].dtype.kind not in "fiu":
                continue
            values = np.array(data[name], np.float64).reshape(len(data[name]), -1)
            if values.shape[1] == 1:
                if component := component_in(name):
                    singles[component.rest][component.place] = values[:, 0]
                continue
            words = _named_components(data, name)
            stress = _tensor(values, words, f"{name} of {request.source}")
            # Three unnamed components may as well be principal stresses, unless the user says so.
            if stress is None and values.shape[1] == 3 and name in (request.cases or ()):
                stress = from_plane(values)
            if stress is not None:
                is_named = bool(words) or values.shape[1] != 6
                found[name] = _Tensors(
                    stress, _names_stress(name), in_cells, is_named, values.shape[1] < 6
                )
        for rest, columns in singles.items():
            if 3 in columns and (rest or "stress") not in found:
                stress = assembled(columns, request.source)
                found[rest or "stress"] = _Tensors(
                    stress, True, in_cells, is_plane=4 not in columns
                )
    return found


def _cases(arrays: dict[str, _Tensors], request: Request) -> dict[str, dict[str, _Tensors]]:
    """The arrays by case and face."""
    if request.cases is None or all(str(case).isdecimal() for case in request.cases):
        if arrays and not any(array.is_stress for array in arrays.values()):
            raise InputError(
                f"{request.source} has no array whose name says stress. If any of these are, name "
                f"them with --case (cases= in Python): {', '.join(arrays)}."
            )
        arrays = {name: array for name, array in arrays.items() if array.is_stress}
    cases: dict[str, dict[str, _Tensors]] = defaultdict(dict)
    for name, array in arrays.items():
        face, case = face_in(name)
        cases[case][face] = array
    # "top" alone may well be the name of a load.
    named: dict[str, dict[str, _Tensors]] = {}
    for name, array in arrays.items():
        case = face_in(name)[1]
        if {"top", "bottom"} <= cases[case].keys():
            named[case or "stress"] = cases[case]
        else:
            named[name] = {"": array}
    return named


def _short_names(names: list[str]) -> list[str]:
    """Without the word stress, where the rest tells the cases apart: a load may be named so."""
    short = [_STRESS_WORD.sub("", name) for name in names]
    is_telling = all(re.search(r"[^\W\d_]", name) for name in short)
    return short if is_telling and len(set(short)) == len(short) else names


def _ids(grid: "UnstructuredGrid") -> tuple[Integers, tuple[str, ...]]:
    for name in filter(_IDS.fullmatch, grid.point_data):
        ids = np.asarray(grid.point_data[name])
        is_whole = ids.ndim == 1 and ids.dtype.kind in "fiu" and (ids == np.round(ids)).all()
        if is_whole and len(np.unique(ids)) == len(ids):
            return ids.astype(np.int64), ()
    return np.arange(grid.n_points), ("Nodes are numbered from 0, as ParaView's point ids are.",)


def _rows(cases: list[dict[str, _Tensors]], mesh: Mesh, source: str) -> Rows:
    layouts = {(face, array.in_cells) for case in cases for face, array in case.items()}
    if any(len(case) != len(layouts) for case in cases):
        raise InputError(
            f"The stress arrays of {source} are not alike: they mix points with cells, or faces "
            "with none. Choose those that are with --case (cases= in Python)."
        )
    parts = []
    for face, in_cells in sorted(layouts):
        stress = np.array([case[face].stress for case in cases])
        if in_cells:
            owner = np.repeat(np.arange(len(mesh.sizes)), mesh.sizes)
            # A shell's axes, and which of its faces is the top, may differ from cell to cell.
            groups = np.where(mesh.dimensions == 2, NO_GROUP, 0)[owner] if face else 0
            nodes = mesh.nodes[mesh.connections]
            parts.append(rows_of(stress[:, owner], nodes, owner + 1, face, groups))
        else:
            parts.append(rows_of(stress, mesh.nodes, faces=face))
    if any(in_cells for _, in_cells in layouts):
        warn(
            "missed-peak",
            f"{source} has one stress for each cell, which is taken for its nodes. That misses the "
            "peak at the surface, so lives may be too long. Export stress at the nodes.",
        )
    return joined(parts)


def _require_all_six(mesh: Mesh, arrays: list[_Tensors], source: str) -> None:
    if (mesh.dimensions == 3).any() and any(array.is_plane for array in arrays):
        raise InputError(
            f"{source} has solids, but lacks their stress components yz and zx. Export all six."
        )


def _one_face(mesh: Mesh, rows: Rows, source: str) -> tuple[str, ...]:
    """Say so if shells come with one stress a node. A flat mesh is more likely plane stress."""
    dimensions = mesh.dimensions
    on_shells = mesh.cells(dimensions == 2).used() & ~mesh.cells(dimensions == 3).used()
    if not on_shells.any() or (rows.faces != "").any():
        return ()
    words = (
        "2D cells with one stress a node. If they are shells in bending, give both faces, in "
        "arrays whose names end in top and bottom."
    )
    extent = np.ptp(mesh.points[on_shells], axis=0)
    if extent.min() <= 1e-9 * extent.max():
        return (f"The mesh has {words}",)
    warn("missed-peak", f"{source} has {words}")
    return ()


def _blocks(dataset: "DataObject") -> list["DataSet"]:
    """Joining them drops every array that one of them lacks."""
    if isinstance(dataset, pyvista().MultiBlock):
        return list(dataset.recursive_iterator(skip_none=True))
    return [cast("DataSet", dataset)]


def _refuse_yielded(block: "DataSet", picked: list[str], every: list[str], source: str) -> None:
    for data in (block.point_data, block.cell_data):
        for name in filter(names_plastic_strain, data):
            is_strain = data[name].dtype.kind == "f" and not _names_stress(name)
            if is_strain and may_belong_to(name, picked, every):
                refuse_yielded(np.asarray(data[name]), name, source)


def _materials(grid: "UnstructuredGrid", mesh: Mesh) -> tuple[MaterialNodes, ...]:
    for name in filter(names_materials, grid.cell_data):
        if grid.cell_data[name].ndim == 1:
            return by_cell(grid.cell_data[name], mesh)
    for name in filter(names_materials, grid.point_data):
        if grid.point_data[name].ndim == 1:
            return by_node(grid.point_data[name], mesh.nodes)
    return ()


def _with_plain_cells(grid: "UnstructuredGrid", source: str) -> "UnstructuredGrid":
    """A `Mesh` has no place for the faces of a polyhedron, or the weights of a Bézier cell."""
    points = grid.cell_connectivity if grid.n_cells else np.empty(0)
    if ((points < 0) | (points >= grid.n_points)).any():  # VTK would crash
        raise InputError(f"{source} has cells whose points are missing. Export it again.")
    is_plain = not grid.n_cells or not np.isin(grid.celltypes, _NOT_PLAIN).any()
    return grid if is_plain else grid.triangulate()


def _as_grid(dataset: "DataObject") -> "UnstructuredGrid":
    if isinstance(dataset, pyvista().MultiBlock):
        return dataset.combine()
    if isinstance(dataset, pyvista().UnstructuredGrid):
        return dataset
    return dataset.cast_to_unstructured_grid()


def read_mesh(dataset: "DataObject", request: Request) -> Results:
    grid = _with_plain_cells(_as_grid(dataset), request.source)
    cases = _cases(_arrays(grid, request), request) if grid.n_points else {}
    if not cases:
        names = ", ".join([*grid.point_data, *grid.cell_data][:20])
        raise request.no_stress(f"Its arrays are: {names}. " if names else "")
    full, short = list(cases), _short_names(list(cases))
    by_full_name = any(case in full for case in request.cases or ())
    picked = request.picked(full if by_full_name else short)
    titles = [short[case] for case in picked]
    for block in (blocks := _blocks(dataset)):
        _refuse_yielded(block, titles, short, request.source)
    ids, notes = _ids(grid)
    mesh = mesh_of(grid, ids)
    chosen = [cases[full[case]] for case in picked]
    arrays = [array for case in chosen for array in case.values()]
    _require_all_six(mesh, arrays, request.source)
    rows = _rows(chosen, mesh, request.source)
    notes += _one_face(mesh, rows, request.source)
    is_named = any(array.is_named for array in arrays)
    if not (materials := _materials(grid, mesh)):
        notes += unnamed_note(range(len(blocks)))
    return Results(titles, rows, mesh, notes, is_named=is_named, materials=materials)


def _is_unfinished_text(path: Path) -> bool:
    """VTK's legacy reader makes up the rest of an array whose text ends within a line."""
    with path.open("rb") as file:
        is_text = path.suffix.lower() == ".vtk" and b"\nASCII" in file.read(400).upper()
        file.seek(-1, os.SEEK_END)
        return is_text and file.read(1) not in b"\r\n"


def datasets_in(path: Path, request: Request) -> dict[str, "DataObject"]:
    """The file's mesh, or one for each time of a series, by a prefix for its cases."""
    library = pyvista()
    if _is_unfinished_text(path):
        raise request.cut_short()
    with library.vtk_verbosity("off"), library.VtkErrorCatcher(send_to_logging=False) as caught:
        reader = library.get_reader(path)
        times = getattr(reader, "time_values", ())
        datasets = {} if len(times) > 1 else {"": reader.read()}
        for time in times if len(times) > 1 else ():
            reader.set_active_time_value(time)
            datasets[f"time {time:g}"] = reader.read().copy()
    if caught.events:  # VTK reports a damaged file, and then gives what it has
        raise ValueError(caught.events[0].alert.strip().splitlines()[-1])
    return datasets
