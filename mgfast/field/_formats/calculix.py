"""CalculiX frd files, through pyvista-frd-reader.

The library keeps only the first of two results that share a time, and gives zeros for a line that
is missing or unreadable. So the stress blocks are checked here first.
"""

import functools
import mmap
import re
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..._doubts import warn
from ..._support.errors import InputError, import_extra
from ..._support.files import decode
from .._materials import by_cell
from .._mesh import Mesh, mesh_of, pyvista
from .._model import MaterialNodes
from .results import MODES, Request, Results, numbered, rows_of
from .yielding import refuse_yielded

if TYPE_CHECKING:
    from pyvista import UnstructuredGrid

# The fields of a result's header have fixed widths.
_HEADER = re.compile(
    rb"  100C.{6}(?P<time>.{12})(?P<nodes>.{12}).{20}(?P<analysis>..)[^\n]*(?P<format>\d) *\r?\n"
    rb" -4  (?:STRESS(?P<imaginary>I)?|(?P<plastic>PE)) "
)
_STEP = re.compile(rb"    1PSTEP +\d+ +\d+ +(\d+)")
_STEP_WITHIN = 1000  # bytes before the header
_MODAL = b" 2"
_MATERIAL = re.compile(rb"^    1UMAT(.{5})([^\n]*)", re.MULTILINE)
_ELEMENTS = re.compile(rb"    3C +\d+ +(?P<format>\d) *\r?\n")
_MATERIAL_OF_ELEMENT = re.compile(rb"^ -1[^\r\n]*([ \d]{4}\d) *\r?$", re.MULTILINE)
_BEFORE_NODES = 4  # numbers in an element's binary record: its id, type, group and material


class _ResultTime(NamedTuple):
    """That of a result, by which the library finds it."""

    at: int  # in bytes
    value: float


class _ResultBlock(NamedTuple):
    time: _ResultTime
    nodes: int
    step: int
    is_mode: bool
    plastic: (
        _ResultTime | None
    )  # of its plastic strain, or else of the last before it, which remains
    is_complex: bool = False


def _is_whole(lines: bytes, nodes: int) -> bool:
    """NaN and INF are read as such, and refused later with their node."""
    values = lines[lines.find(b"\n -1") :].upper()
    others = values.translate(None, b"0123456789+-.E \r\n")
    return lines.count(b"\n -1") == nodes and not others.replace(b"NAN", b"").replace(b"INF", b"")


def _stress_blocks(path: Path, request: Request) -> list[_ResultBlock]:
    blocks: list[_ResultBlock] = []
    plastic = None
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if not content[-64:].rstrip().endswith(b" 9999"):
            raise request.cut_short()
        for header in _HEADER.finditer(content):
            time = _ResultTime(header.start("time"), float(header["time"]))
            if header["plastic"]:
                plastic = time
                if blocks and blocks[-1].time.value == time.value:
                    blocks[-1] = blocks[-1]._replace(plastic=plastic)
                continue
            if header["imaginary"]:
                blocks[-1] = blocks[-1]._replace(is_complex=True)
                continue
            steps = _STEP.findall(content[max(header.start() - _STEP_WITHIN, 0) : header.start()])
            step, is_mode = (
                int(steps[-1]) if steps else len(blocks) + 1,
                header["analysis"] == _MODAL,
            )
            nodes = int(header["nodes"])
            blocks.append(_ResultBlock(time, nodes, step, is_mode, plastic))
            if header["format"] not in b"01":  # binary
                continue
            lines = content[header.end() : content.find(b"\n -3", header.end())]
            if not _is_whole(lines, nodes):
                raise InputError(
                    f"{request.source} is damaged: stress result {len(blocks)} has missing or "
                    "unreadable lines. Solve the model again."
                )
    return blocks


def _materials(path: Path, mesh: Mesh) -> tuple[MaterialNodes, ...]:
    """The library drops each element's material, but keeps the order of the elements."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if not (header := _ELEMENTS.search(content)):
            return ()
        named = _MATERIAL.findall(content[: content.find(b"    2C")])
        if len(named) == 1:
            return ()
        if header["format"] in b"01":
            lines = content[header.end() : content.find(b"\n -3", header.end())]
            numbers = np.array(_MATERIAL_OF_ELEMENT.findall(lines), np.int64)
        else:
            ends = np.cumsum(_BEFORE_NODES + mesh.sizes)
            records = np.frombuffer(content[header.end() : header.end() + 4 * ends[-1]], "<i4")
            numbers = records[ends - mesh.sizes - 1]
    names = {f"material {int(number)}": decode(name, path).strip() for number, name in named}
    return tuple(
        each._replace(name=names.get(each.name) or each.name) for each in by_cell(numbers, mesh)
    )


def read_frd(path: Path, request: Request) -> Results:
    blocks = _stress_blocks(path, request)
    if not blocks:
        raise request.no_stress("CalculiX writes them if the step has *EL FILE with S. ")
    of_stress = {block.time for block in blocks}
    of_strain = {block.plastic for block in blocks if block.plastic}
    if all(len({time.value for time in times}) == len(times) for times in (of_stress, of_strain)):
        return _read(path, blocks, request)
    in_order = enumerate(sorted(of_stress | of_strain), 1)
    distinct = {time: time._replace(value=number) for number, time in in_order}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(shutil.copyfile(path, Path(folder, "steps.frd")))
        with copy.open("r+b") as file:
            for time in distinct.values():
                file.seek(time.at)
                file.write(b"%12.5E" % time.value)
        blocks = [
            block._replace(
                time=distinct[block.time], plastic=block.plastic and distinct[block.plastic]
            )
            for block in blocks
        ]
        return _read(copy, blocks, request)


def _read(path: Path, blocks: list[_ResultBlock], request: Request) -> Results:
    library = import_extra("pyvista_frd", "field", "Reading a CalculiX file")
    with warnings.catch_warnings():
        warnings.simplefilter("error", pyvista().core.errors.InvalidMeshWarning)
        reader = library.FRDReader(path)
    names = numbered([f"step {block.step}" for block in blocks])
    picked, stress = request.picked(names), []
    if any(blocks[case].is_complex for case in picked):
        raise InputError(
            f"{request.source} holds complex results, which are no unit load cases. Solve static "
            "steps, or choose those with --case (cases= in Python)."
        )

    @functools.lru_cache(maxsize=1)  # a case's plastic strain and stress mostly share a time
    def grid_at(time: float) -> "UnstructuredGrid":
        reader.set_active_time_value(time)
        return reader.read()

    for case in picked:
        if plastic := blocks[case].plastic:
            strain = np.array(grid_at(plastic.value)["PE"])
            refuse_yielded(strain, "PE", request.source, names[case])
        grid = grid_at(blocks[case].time.value)
        stress.append(np.array(grid.point_data["STRESS"]))
    mesh = mesh_of(grid, np.array(grid.point_data["original_node_ids"], np.int64))
    rows = rows_of(np.array(stress), mesh.nodes)
    counts = {blocks[case].nodes for case in picked}
    if min(counts) < np.count_nonzero(mesh.used()):
        if len(counts) > 1:
            raise InputError(
                f"The steps of {request.source} have stress for different sets of nodes. Write "
                "the same set in each step."
            )
        rows = rows.select((rows.stress != 0).any(axis=(0, 2)))
    if (mesh.dimensions == 2).any():
        warn(
            "missed-peak",
            f"{request.source} has shell or plane elements that are not expanded, so its stress is "
            "that of the mid-surface and lacks any bending. For shells, write *EL FILE, OUTPUT=3D.",
        )
    notes = (MODES,) if any(blocks[case].is_mode for case in picked) else ()
    return Results(
        [names[case] for case in picked], rows, mesh, notes, materials=_materials(path, mesh)
    )
