"""`read`: from any result file to a `Model`."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from .._doubts import warn
from .._support.calls import keeps_call
from .._support.errors import InputError, MissingExtraError, explains_memory, flag
from .._support.files import PathLike, as_path, explained
from ._averaging import FOLD, averaged
from ._checks import on_elements, refuse_gaps, refuse_zeros, warn_of_one_face
from ._formats import abaqus, ansys, calculix, nastran, tables, vtk
from ._formats.results import NO_GROUP, Request, Results, some
from ._free_surface import check_order
from ._mesh import outer_triangles, surface_of
from ._model import Model, Surface
from ._tensors import permutation
from ._units import scaled_note, stress_factor, unit_loads_of

if TYPE_CHECKING:
    from pyvista import DataObject

Source: TypeAlias = "PathLike | DataObject"

_IN_MEMORY = "<mesh>"  # in place of a file's name
_REFUSED = {
    ".odb": "Abaqus's own format. Write S at the nodes with Report > Field Output, and give that",
    ".op2": "an OP2 file. Have Nastran write HDF5 with MDLPRM,HDF5,1, and give that",
    ".xdb": "an XDB file. Have Nastran write HDF5 with MDLPRM,HDF5,1, and give that",
    **dict.fromkeys(
        (".inp", ".bdf", ".nas", ".cdb"), "an input deck. Solve it, and give the result file"
    ),
}


def is_mesh(given: object) -> bool:
    return any(kind.__module__.startswith("pyvista.") for kind in type(given).__mro__) and (
        not isinstance(given, np.ndarray)
    )


@contextlib.contextmanager
def _damage_reported(source: str) -> Iterator[None]:
    """The libraries raise whatever they like for a damaged file."""
    try:
        yield
    except (InputError, MissingExtraError, MemoryError, PermissionError):
        raise
    except Exception as error:
        if isinstance(error, Warning) and type(error).__name__ != "InvalidMeshWarning":
            raise
        raise InputError(
            f"{source} is damaged or cut short ({error!s:.200}). Copy or export it again."
        ) from error


def _series(path: Path, request: Request) -> Results:
    datasets = vtk.datasets_in(path, request)
    if len(datasets) == 1:
        return vtk.read_mesh(datasets[""], request)
    by_array = request.cases is not None and all(
        not str(case).isdecimal() and case not in datasets for case in request.cases
    )
    inner = request if by_array else request._replace(cases=None)
    times = list(datasets)
    if not by_array:
        times = [times[case] for case in request.picked(times)]
    parts = []
    for time in times:
        try:
            parts.append((time, vtk.read_mesh(datasets[time], inner)))
        except InputError as error:
            raise InputError(f"At {time}: {error}") from None
    return _side_by_side(parts)


def _reader(path: Path, request: Request) -> Callable[[Path, Request], Results]:
    """Told by the content, but for VTK's formats, which VTK itself tells by their names."""
    with path.open("rb") as file:
        start = file.read(4096)
    suffix = path.suffix.lower()
    if not start:
        raise InputError(f"{request.source} is empty. Copy or export it again.")
    if suffix in _REFUSED:
        raise InputError(f"{request.source} is {_REFUSED[suffix]}.")
    if suffix in vtk.SUFFIXES:
        return _series
    if start.startswith(b"\x89HDF"):
        return nastran.read_h5
    if start.startswith(b"d\0\0\0") and start[8:12] == b"\x0c\0\0\0":
        return ansys.read_rst
    if start.startswith(b"    1C") or suffix == ".frd":
        return calculix.read_frd
    if b"Field Output Report" in start.replace(b"\0", b""):
        return abaqus.read_report
    if suffix in (".rst", ".h5"):
        raise InputError(f"{request.source} does not start as a {suffix} result file does.")
    return tables.read_table


def _results(given: Source, cases: Sequence[str | int] | None) -> tuple[str, Results]:
    if is_mesh(given):
        return _IN_MEMORY, vtk.read_mesh(given, Request(_IN_MEMORY, cases))
    if not isinstance(given, (str, os.PathLike)):
        raise InputError(
            f"A model is read from a file or a pyvista mesh, not a {type(given).__name__}. An "
            "array of stresses goes straight to field.life."
        )
    path, request = as_path(given), Request(str(given), cases)
    with explained("read", given):
        reader = _reader(path, request)
        with _damage_reported(request.source):
            return request.source, reader(path, request)


def _side_by_side(parts: list[tuple[str, Results]]) -> Results:
    """The cases of several files or times, on one mesh."""
    first_name, first = parts[0]
    for name, part in parts[1:]:
        same_mesh = first.mesh is None or part.mesh is None or (
            np.array_equal(first.mesh.connections, part.mesh.connections)
        )  # fmt: skip
        if not (same_mesh and all(map(np.array_equal, first.rows[1:4], part.rows[1:4]))):
            raise InputError(f"{name} has other nodes than {first_name}. Solve all on one mesh.")
        if part.unit != first.unit:
            raise InputError(f"{name} states another unit than {first_name}. Export all in one.")
        if part.modulus and first.modulus and not 0.5 < part.modulus / first.modulus < 2:
            raise InputError(
                f"{name} has a modulus of {part.modulus:.4g}, and {first_name} of "
                f"{first.modulus:.4g}. Solve all cases on one model, in one system of units."
            )
    cases = [
        name if len(part.cases) == 1 else f"{name}: {case}"
        for name, part in parts
        for case in part.cases
    ]
    stress = np.concatenate([part.rows.stress for _, part in parts])
    return first._replace(
        cases=cases,
        rows=first.rows._replace(stress=stress),
        notes=tuple(dict.fromkeys(note for _, part in parts for note in part.notes)),
        materials=max((part.materials for _, part in parts), key=len),
        is_named=any(part.is_named for _, part in parts),
    )


def _gathered(
    source: "Source | Sequence[Source]", cases: Sequence[str | int] | None
) -> tuple[str, Results]:
    if isinstance(cases, (str, int)):
        cases = [cases]
    if cases is not None and not (isinstance(cases, Sequence) and cases):
        raise InputError("cases must list names, or numbers from 1. Leave it out to read them all.")
    sources = list(source) if isinstance(source, (list, tuple)) else [source]
    if not sources:
        raise InputError("The list of result files is empty. Give at least one.")
    found = [_results(given, cases) for given in sources]
    if len(found) == 1:
        return found[0]
    names = [
        f"mesh {number}" if is_mesh(given) else Path(name).stem
        for number, (given, (name, _)) in enumerate(zip(sources, found, strict=True), 1)
    ]
    if len(set(names)) < len(names):
        names = [name for name, _ in found]
    parts = [(name, results) for name, (_, results) in zip(names, found, strict=True)]
    return ", ".join(names), _side_by_side(parts)


def _at_nodes(results: Results, average: bool | None, source: str) -> Results:
    rows = results.rows
    if not rows.elements.any():
        return results
    if results.averages if average is None else flag("average", average):
        rows = averaged(rows, source)
        note = "Stress is averaged at the nodes, but not across materials"
        note += f" or folds of over {FOLD:g}°." if rows.normals.any() else "."
        if not results.has_materials:
            note = (
                "Stress is averaged at the nodes as if of one material, since the file tells none."
            )
    else:
        note = "Stress is not averaged at the nodes: the worst element counts."
        if (rows.groups == NO_GROUP).any():
            note += " Some of it stays in the axes of its element, on which no life depends."
    return results._replace(rows=rows, notes=(*results.notes, note))


def _outside(results: Results, order: list[int], source: str) -> Surface | None:
    mesh, rows = results.mesh, results.rows
    if mesh is None:
        return None
    solids, shells = mesh.cells(mesh.dimensions == 3), mesh.cells(mesh.dimensions == 2)
    of_solids = outer_triangles(solids)
    check_order(results, mesh, of_solids, order, source)
    surface = surface_of(mesh, np.concatenate([of_solids, outer_triangles(shells)]))
    if len(bare := np.setdiff1d(surface.nodes, rows.nodes)):
        warn(
            "left-out",
            f"{len(bare):,} nodes on the surface of {source} have no stress, and are not assessed: "
            f"{some(bare)}. If they matter, write the stress of the whole part.",
        )
    return surface


@keeps_call("mgfast.field.read")
@explains_memory("This model", "Read fewer cases with cases=, or export a part of the model.")
def read(
    source: "Source | Sequence[Source]",
    cases: Sequence[str | int] | None = None,
    *,
    unit: str | None = None,
    unit_loads: Sequence[float | str] | None = None,
    order: str | None = None,
    average: bool | None = None,
) -> Model:
    """The linear-elastic load cases of a finite-element model.

    Args:
        source: a result file: VTU or another VTK format, CalculiX frd, Ansys rst, MSC Nastran
            HDF5, an Abaqus report, or a table such as CSV. Or a pyvista mesh, or a list of these
            that hold the cases of one mesh.
        cases: the names of the cases to read from each file, or their numbers from 1. By default
            all are read.
        unit: of the file's stresses, such as "Pa" or "psi". By default they are taken to be in
            MPa, unless a table's header says otherwise.
        unit_loads: the load for which each case was solved, such as `["1 kN", "10 Nm"]`. Its
            stress is divided by it, and is then per N or N·mm, as `read_channels` gives loads.
        order: of the components in an array that does not name them, if it is not
            "xx yy zz xy yz zx".
        average: whether to average the values that the elements give at a node. If not, the worst
            counts. By default Ansys files are averaged, as Ansys lists them, and no others.

    Example:
        >>> import mgfast as mg
        >>> model = mg.field.read(mg.field.example().model)
        >>> model.cases, model.stress.shape[2]
        (('pull', 'side', 'lift'), 6)
    """
    columns = list(range(6)) if order is None else permutation(order)
    name, results = _gathered(source, cases)
    if results.is_named and columns != sorted(columns):
        raise InputError(
            f"{name} tells which stress component is which, so they are already in order. Leave "
            "out --order (order= in Python), which would swap them again."
        )
    factor = stress_factor(unit if unit is not None else results.unit or "MPa", name)
    results = on_elements(results, name)
    refuse_gaps(results.rows, results.cases, name)
    refuse_zeros(results.rows, results.cases, name)
    warn_of_one_face(results.rows, name)
    results = _at_nodes(results, average, name)
    surface = _outside(results, columns, name)
    rows = results.rows._replace(stress=results.rows.stress[..., columns] * factor)
    notes = results.notes
    if unit and results.unit and factor != stress_factor(results.unit, name):
        notes += (f"The file says {results.unit}, but {unit} was given.",)
    if factor != 1:
        notes += (f"Stress is converted from {unit or results.unit} to MPa.",)
    loads = None if unit_loads is None else unit_loads_of(unit_loads, results.cases)
    if loads:
        rows.stress[:] /= np.array([load.size for load in loads])[:, None, None]
        notes += (scaled_note(loads),)
    on_surface = np.isin(rows.nodes, rows.nodes if surface is None else surface.nodes)
    return Model(
        cases=tuple(results.cases),
        nodes=rows.nodes,
        stress=np.ascontiguousarray(rows.stress),
        faces=rows.faces,
        elements=rows.elements,
        on_surface=on_surface,
        notes=notes,
        _surface=surface,
        _unit_loads=loads,
        _modulus=results.modulus and results.modulus * factor,
        _unit=unit,
        _materials=results.materials,
    )
