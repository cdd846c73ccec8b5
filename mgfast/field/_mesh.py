"""Meshes, through pyvista: their cells, and their outside."""

from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support.arrays import Floats, Integers
from .._support.errors import import_extra
from ._model import Surface

if TYPE_CHECKING:
    from pyvista import UnstructuredGrid

# VTK's cell types.
VERTEX, TRIANGLE, QUAD, TETRA, HEXAHEDRON, WEDGE, PYRAMID = 1, 5, 9, 10, 12, 13, 14
CORNERS = {TRIANGLE: 3, QUAD: 4, TETRA: 4, HEXAHEDRON: 8, WEDGE: 6, PYRAMID: 5}
_LINEAR = {
    22: TRIANGLE, 34: TRIANGLE, 69: TRIANGLE, 23: QUAD, 28: QUAD, 30: QUAD, 70: QUAD,
    24: TETRA, 71: TETRA, 25: HEXAHEDRON, 29: HEXAHEDRON, 33: HEXAHEDRON, 72: HEXAHEDRON,
    26: WEDGE, 31: WEDGE, 32: WEDGE, 73: WEDGE, 27: PYRAMID, 37: PYRAMID,
}  # fmt: skip


def pyvista() -> ModuleType:
    return import_extra("pyvista", "field", "Reading or writing a finite-element mesh")


class Mesh(NamedTuple):
    """Cells as plain arrays. `connections` lists the points of each cell in turn."""

    nodes: Integers  # the id of each point
    points: Floats
    types: Integers
    sizes: Integers
    connections: Integers

    @property
    def dimensions(self) -> Integers:
        """Of each cell: 3 for a solid, 2 for a shell."""
        kinds, which = np.unique(self.types, return_inverse=True)
        return np.array([pyvista().CellType(int(k)).dimension for k in kinds], np.int64)[which]

    def cells(self, kept: NDArray[np.bool_]) -> "Mesh":
        connections = self.connections[np.repeat(kept, self.sizes)]
        return self._replace(
            types=self.types[kept], sizes=self.sizes[kept], connections=connections
        )

    def used(self) -> NDArray[np.bool_]:
        """Whether each point belongs to a cell."""
        return np.bincount(self.connections, minlength=len(self.nodes)) > 0

    def linear(self) -> "Mesh":
        """The same cells without their mid-side nodes."""
        types, sizes = self.types.copy(), self.sizes.copy()
        for curved, straight in _LINEAR.items():
            alike = self.types == curved
            types[alike], sizes[alike] = straight, CORNERS[straight]
        starts = np.cumsum(self.sizes) - self.sizes
        place_in_cell = np.arange(len(self.connections)) - np.repeat(starts, self.sizes)
        connections = self.connections[place_in_cell < np.repeat(sizes, self.sizes)]
        return self._replace(types=types, sizes=sizes, connections=connections)

    def grid(self) -> "UnstructuredGrid":
        cells = np.insert(self.connections, np.cumsum(self.sizes) - self.sizes, self.sizes)
        return pyvista().UnstructuredGrid(cells, self.types.astype(np.uint8), self.points)


def mesh_of(grid: "UnstructuredGrid", nodes: Integers) -> Mesh:
    from vtkmodules.util.numpy_support import vtk_to_numpy

    points = np.array(grid.points, np.float64)
    if not grid.n_cells:
        return Mesh(nodes, points, *np.empty((3, 0), np.int64))
    return Mesh(
        nodes,
        points,
        np.array(grid.celltypes, np.int64),
        np.diff(vtk_to_numpy(grid.GetCells().GetOffsetsArray())).astype(np.int64),
        np.array(grid.cell_connectivity, np.int64),
    )


def outer_triangles(mesh: Mesh) -> Integers:
    """The faces that only one solid has, and the shells, as triangles of the mesh's points."""
    if not len(mesh.types):
        return np.empty((0, 3), np.int64)
    grid = mesh.grid()
    grid.point_data["place"] = np.arange(len(mesh.nodes))  # VTK's own ids fail on curved cells
    outside = grid.extract_surface(
        pass_pointid=False, pass_cellid=False, nonlinear_subdivision=1, algorithm="dataset_surface"
    ).triangulate()
    return np.array(outside.point_data["place"], np.int64)[outside.regular_faces]


def surface_of(mesh: Mesh, triangles: Integers) -> Surface:
    """The points of these triangles, or all the points if there are none."""
    places = np.unique(triangles) if len(triangles) else np.arange(len(mesh.nodes))
    places = places[np.argsort(mesh.nodes[places])]
    nodes = mesh.nodes[places]
    return Surface(nodes, mesh.points[places], np.searchsorted(nodes, mesh.nodes[triangles]))


def unit_vectors(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def normals_of(corners: Floats) -> Floats:
    """Of triangles or quadrilaterals, shaped (count, 3 or 4, 3), by the right-hand rule."""
    return unit_vectors(np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]))


def places_of(wanted: Integers, ids: Integers) -> Integers:
    """Where each of `wanted` stands in `ids`, or −1."""
    if not len(ids):
        return np.full(wanted.shape, -1)
    order = np.argsort(ids)
    found = order[np.minimum(np.searchsorted(ids, wanted, sorter=order), len(ids) - 1)]
    return np.where(ids[found] == wanted, found, -1)
