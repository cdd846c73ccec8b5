"""What every reader gives, and what it is asked for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._support.arrays import Floats, Integers
from ..._support.errors import InputError, unknown
from .._mesh import Mesh
from .._model import MaterialNodes

NO_GROUP = -1  # of a row whose axes are not known
MODES = "The cases are mode shapes, so their loads must be modal coordinates."


class Rows(NamedTuple):
    """Stresses as a file has them: a row for each node, face and element."""

    stress: Floats  # (cases, rows, 6)
    nodes: Integers
    elements: Integers  # 0 for a value that belongs to the node
    faces: NDArray[np.str_]
    groups: Integers  # rows are averaged only within one, which stands for a material or section
    normals: Floats  # of the shell that a row lies on; zero elsewhere

    def select(self, which: NDArray[np.bool_] | Integers) -> "Rows":
        return Rows._make([self.stress[:, which], *(column[which] for column in self[1:])])


def rows_of(
    stress: Floats,
    nodes: Integers,
    elements: Integers | int = 0,
    faces: NDArray[np.str_] | str = "",
    groups: Integers | int = 0,
    normals: Floats | float = 0.0,
) -> Rows:
    count = len(nodes)
    return Rows(
        np.asarray(stress, np.float64),
        np.asarray(nodes, np.int64),
        np.full(count, elements, np.int64),
        np.full(count, faces, "U12"),
        np.full(count, groups, np.int64),
        np.full((count, 3), normals),
    )


def joined(parts: Sequence[Rows]) -> Rows:
    stresses, *columns = zip(*parts, strict=True)
    return Rows(np.concatenate(stresses, axis=1), *map(np.concatenate, columns))


class Results(NamedTuple):
    cases: list[str]
    rows: Rows
    mesh: Mesh | None = None
    notes: tuple[str, ...] = ()
    modulus: float | None = None  # Young's, in the file's unit of stress
    unit: str = ""  # of stress, where a table's header states it
    averages: bool = False  # whether the solver's own listing is averaged at the nodes
    has_materials: bool = False  # whether the groups of its rows tell them apart
    is_named: bool = True  # whether the file tells which component is which
    materials: tuple[MaterialNodes, ...] = ()  # may be left out if there is only one


class Request(NamedTuple):
    source: str  # the file's name, for messages
    cases: Sequence[str | int] | None

    def picked(self, names: Sequence[str]) -> list[int]:
        """The places of the wanted cases among those of the file."""
        if not names:
            raise self.no_stress()
        if self.cases is None:
            return list(range(len(names)))
        return [self._place(case, names) for case in self.cases]

    def _place(self, case: str | int, names: Sequence[str]) -> int:
        folded = [name.casefold() for name in names]
        if isinstance(case, str) and case.casefold() in folded:
            return names.index(case) if case in names else folded.index(case.casefold())
        if str(case).isdecimal() and 1 <= int(case) <= len(names):
            return int(case) - 1
        raise InputError(
            f"{self.source}: {unknown('case', case, names[:40])} Or give its number, from 1 to "
            f"{len(names)}."
        )

    def no_stress(self, found: str = "") -> InputError:
        return InputError(
            f"{self.source} holds no stress tensors of solids or shells. {found}"
            "Solve it again with stress among the outputs, and export all its components."
        )

    def cut_short(self) -> InputError:
        return InputError(
            f"{self.source} is cut short: its end is missing. If the solver is still running, "
            "wait for it. Otherwise copy or export the file again."
        )


def numbered(names: list[str]) -> list[str]:
    """Names that repeat, as for the modes or increments of one step, are counted."""
    return [
        f"{name} ({names[: place + 1].count(name)})" if names.count(name) > 1 else name
        for place, name in enumerate(names)
    ]


def some(ids: Sequence[object] | NDArray[np.generic]) -> str:
    """The first few, for a message."""
    return ", ".join(map(str, ids[:5])) + (", …" if len(ids) > 5 else "")
