"""What the formats share that list stress in rows: Abaqus reports, and tables."""

from collections.abc import Iterable

import numpy as np

from ..._doubts import warn
from ..._support.arrays import Floats, Integers
from ..._support.errors import InputError
from .results import Request, Rows, joined

PLANE = "The file has no yz or zx, so its stress is taken to be plane. A solid needs all six."


def not_at_nodes(source: str) -> InputError:
    return InputError(
        f"{source} has stress at integration points or centroids, which lie below the surface. "
        "Export it at the nodes: Unique Nodal, or Element Nodal."
    )


def warn_of_same_labels(source: str) -> None:
    warn(
        "repeated-nodes",
        f"{source} holds several parts, whose node labels may repeat. A label gets the shortest "
        "life of the nodes that have it. To tell them apart, export one part at a time.",
    )


def as_ids(values: Floats, what: str, source: str) -> Integers:
    if (bad := ~(np.abs(values) < 2**53) | (values != np.round(values))).any():
        raise InputError(f"{source} has the {what} id {values[bad][0]}. Ids are whole numbers.")
    return values.astype(np.int64)


def numbers_among(cells: Iterable[str]) -> Floats:
    """NaN where a column does not apply, and so is empty or says NoValue."""
    found = []
    for cell in cells:
        try:
            found.append(float(cell.replace(",", ".").rstrip("%")))
        except ValueError:
            found.append(np.nan)
    return np.array(found)


def stacked(cases: dict[str, list[Rows]], request: Request) -> tuple[list[str], Rows]:
    """Cases that were read one by one, with their rows brought into one order."""
    names = [list(cases)[case] for case in request.picked(list(cases))]
    each = [joined(cases[name]) for name in names]
    each = [
        rows.select(np.lexsort((rows.groups, rows.faces, rows.elements, rows.nodes)))
        for rows in each
    ]
    for name, rows in zip(names, each, strict=True):
        if not all(map(np.array_equal, rows[1:4], each[0][1:4])):
            raise InputError(
                f"In {request.source}, {name!r} has other nodes than {names[0]!r}. The file may be "
                "cut short. Export every case for the same nodes."
            )
    return names, each[0]._replace(stress=np.concatenate([rows.stress for rows in each]))
