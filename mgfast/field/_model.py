"""What `read` returns."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support.arrays import Floats, Integers
from .._support.table import Summarised, Table
from ._tensors import von_mises


class Surface(NamedTuple):
    """The outside of a mesh. Without triangles it is a cloud of points."""

    nodes: Integers  # ascending
    points: Floats  # (nodes, 3), in the file's unit of length
    triangles: Integers  # (count, 3), as places in `nodes`


class UnitLoad(NamedTuple):
    """The load for which a case was solved."""

    size: float  # in N, N·mm, MPa or a fraction, if it has a kind
    kind: str
    factor: float  # from the unit in which it was given


class MaterialNodes(NamedTuple):
    """One of the materials that a file tells apart."""

    name: str
    nodes: Integers  # ascending


@dataclass(frozen=True, eq=False, repr=False)
class Model(Summarised):
    """The elastic stress of each load case of a finite-element model. See `read`.

    A node has one row of stress, or one for each face of a shell and each element that was not
    averaged. Its life is that of its worst row.

    Attributes:
        cases: the names of the load cases.
        nodes: the node id of each row.
        stress: shaped (cases, rows, 6), as xx, yy, zz, xy, yz, zx.
        faces: of each row: "top" or "bottom" on a shell, and otherwise "".
        elements: the element id of each row, or 0 for a value that belongs to the node.
        on_surface: whether each row lies on the surface. All do where the file has no mesh.
        notes: how the file was understood.
    """

    cases: tuple[str, ...]
    nodes: Integers
    stress: Floats
    faces: NDArray[np.str_]
    elements: Integers
    on_surface: NDArray[np.bool_]
    notes: tuple[str, ...] = ()
    _surface: Surface | None = None
    _unit_loads: tuple[UnitLoad, ...] | None = None
    _modulus: float | None = None  # the greatest that the file states, converted as its stress is
    _unit: str | None = None  # of the file's stress, if the user gave it
    _materials: tuple[MaterialNodes, ...] = ()

    @property
    def von_mises(self) -> Floats:
        """Shaped (cases, rows)."""
        return von_mises(self.stress)

    def overview(self) -> Table:
        """A row for each case: its largest von Mises stress, and the node that has it."""
        stress = self.von_mises
        return Table(
            case=np.array(self.cases),
            von_mises=stress.max(axis=1),
            node=self.nodes[stress.argmax(axis=1)],
        )

    def summary(self) -> dict[str, object]:
        count, outside = (len(np.unique(ids)) for ids in (self.nodes, self.nodes[self.on_surface]))
        lines: dict[str, object] = {"nodes with stress": f"{count:,}"}
        if outside < count:
            lines["on the surface"] = f"{outside:,}"
        for number, (case, stress, node) in enumerate(
            zip(*self.overview().values(), strict=True), 1
        ):
            lines[f"case {number}"] = f"{case}: von Mises up to {stress:.4g} MPa, at node {node}"
        return lines | {f"note {n}": note for n, note in enumerate(self.notes, 1)}
