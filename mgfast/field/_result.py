"""What `life` returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._doubts import WithDoubts
from .._life.basis import WithBasis
from .._model.control import Notch
from .._model.setup import Setup
from .._support.arrays import Floats, Integers
from .._support.digits import percent, significant
from .._support.errors import InputError, choice, whole_number
from .._support.files import PathLike, as_path, replacing
from .._support.lazy import cached_property
from .._support.table import Table
from ._damage import Facts, Task
from ._hot_spots import hot_spots, neighbours
from ._mesh import TRIANGLE, VERTEX, Mesh, places_of, pyvista
from ._model import Model, Surface
from ._node import NodeLife, node_life

_LONGEST = 1e20  # stands for longer lives in a mesh, since no colour scale reaches inf


def check_output(path: PathLike, model: Model) -> str:
    """The suffix of a file that can be written for this model."""
    suffix = choice("format of a life map", as_path(path).suffix.lower(), (".vtu", ".csv"))
    if suffix == ".vtu":
        require_surface(model, "A VTU file")
        pyvista()
    return suffix


def require_surface(model: Model, purpose: str) -> Surface:
    if model._surface is None:
        raise InputError(
            f"{purpose} needs the places of the nodes, which this model lacks. Read a file with a "
            "mesh or with columns x, y and z, or write the lives as CSV."
        )
    return model._surface


@dataclass(frozen=True, eq=False, repr=False)
class FieldLife(WithBasis, WithDoubts):
    """The life at each node of a model's surface. See `life`.

    Attributes:
        nodes: the ids of the nodes assessed, ascending.
        life: of each, in repeats of the block or the duty cycle; `inf` if nothing does damage.
        screened: whether each life is only a lower bound. Such a life is over 100 times the
            shortest.
        worst: the full analysis where the life is shortest.
        warnings: the doubts about these lives.
        notes: what was assumed or left out, and needs no action.
    """

    nodes: Integers
    life: Floats
    screened: NDArray[np.bool_]
    worst: NodeLife
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _model: Model  # of the rows that were assessed
    _task: Task
    _notch: Notch
    _rows: Integers  # the worst of each node
    _facts: Facts  # of each row

    @property
    def _setup(self) -> Setup:  # type: ignore[override]
        return self._task.setup.within(None, self.worst.analysis._setup.of_spectrum)

    @property
    def method(self) -> str:
        return self._task.method

    @property
    def rule(self) -> str:
        return self._notch.rule

    @property
    def unit(self) -> str:
        """What the lives count."""
        return "duty cycles" if self._task.loading.events else "blocks"

    def _places(self, which: Integers | slice) -> Table:
        """The columns that say where nodes are, so far as the model tells."""
        model, rows = self._model, self._rows[which]
        table = Table(node=self.nodes[which])
        if (model.faces != "").any():
            table["face"] = model.faces[rows]
        if model.elements.any():
            table["element"] = model.elements[rows]
        if model._surface is not None:
            points = model._surface.points[places_of(table["node"], model._surface.nodes)]
            table.update(zip("xyz", points.T, strict=True))
        return table

    @cached_property
    def hot_spots(self) -> Table:
        """Up to ten distinct places within 30 times the shortest life, worst first.

        It has `node`, `life`, the extremes of the equivalent elastic stress in MPa as `stress_min`
        and `stress_max`, `nonproportionality`, and where the model has them `face`, `element`, `x`,
        `y` and `z`. Every way from one to a worse one passes three times its life.
        """
        spots = hot_spots(self.nodes, self.life, neighbours(self._model))
        rows, table = self._rows[spots], self._places(spots)
        table.update(
            life=self.life[spots],
            stress_min=self._facts.lowest[rows],
            stress_max=self._facts.highest[rows],
            nonproportionality=self._facts.factor[rows],
        )
        return table

    def table(self) -> Table:
        """A row for each node: where it is, its `life` and `damage`, and if it was `screened`."""
        table = self._places(slice(None))
        table.update(life=self.life, damage=self._facts.damage[self._rows], screened=self.screened)
        return table

    def at(self, node: int) -> NodeLife:
        """The full analysis at a node, on its worst face and element.

        Args:
            node: one of `nodes`.
        """
        rows = np.flatnonzero(self._model.nodes == whole_number("node", node, -(2**53), 2**53))
        if not len(rows):
            raise InputError(
                f"Node {node} was not assessed: it is not in the model, has no stress, lies below "
                "the surface or was left out. Choose one of the result's nodes."
            )
        each = (node_life(self._task, self._notch, self._model, int(row)) for row in rows)
        return min(each, key=lambda found: found.life)

    def save(self, path: PathLike) -> None:
        """Write the lives, whole or not at all.

        Args:
            path: a .vtu file, which gets the model's surface, or a .csv file, which gets `table()`.
        """
        if check_output(path, self._model) == ".csv":
            self.table().to_csv(path)
            return
        surface = require_surface(self._model, "A VTU file")
        has_cells = len(surface.triangles) > 0
        cells = surface.triangles if has_cells else np.arange(len(surface.nodes))[:, None]
        types = np.full(len(cells), TRIANGLE if has_cells else VERTEX)
        sizes = np.full(len(cells), cells.shape[1])
        grid = Mesh(surface.nodes, surface.points, types, sizes, cells.ravel()).grid()
        places = places_of(surface.nodes, self.nodes)
        life = np.where(places < 0, np.nan, np.minimum(self.life, _LONGEST)[places])
        grid.point_data["log10_life"] = np.log10(life)
        grid.point_data["life"] = life
        grid.point_data["damage"] = np.where(places < 0, np.nan, 1 / self.life[places])
        grid.point_data["screened"] = ((places >= 0) & self.screened[places]).astype(np.uint8)
        grid.point_data["node"] = surface.nodes
        grid.set_active_scalars("log10_life")
        with replacing(path) as partial:
            partial.touch()  # VTK does not say why it cannot write
            grid.save(partial)
            with partial.open("rb") as file:
                file.seek(max(partial.stat().st_size - 32, 0))
                if b"</VTKFile>" not in file.read():
                    raise OSError("the file came out incomplete, so the disk may be full")

    def summary(self) -> dict[str, object]:
        lines: dict[str, object] = {
            "shortest life": f"{significant(self.worst.life)} {self.unit}",
            "at": self.worst.place,
            "material": self.material.name,
            "method": f"{self.method}, {self.rule}",
            "model": self.model,
            "at this life": self.basis,
            "nodes": f"{len(self.nodes):,}, {percent(float(self.screened.mean()))} screened",
        }
        lines |= {f"note {n}": note for n, note in enumerate(self.notes, 1)}
        return lines | self._warning_lines()
