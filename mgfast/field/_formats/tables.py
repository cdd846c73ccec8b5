"""Tables of stress with a row for each node, such as CSV files and workbooks."""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._doubts import warn
from ..._readers.column import Column, listing, simplified
from ..._readers.table import read_columns
from ..._support.arrays import Integers
from ..._support.errors import InputError
from .._materials import by_node, names_materials, unnamed_note
from .._mesh import Mesh
from .._tensors import assembled, component_in, face_in
from .listed import PLANE, as_ids, not_at_nodes, numbers_among, stacked, warn_of_same_labels
from .results import NO_GROUP, Request, Results, Rows, rows_of
from .yielding import may_belong_to, names_plastic_strain, refuse_yielded

_ID = r" ?(?:id|label|number|num|no\.?|nr\.?|#)?"
_NODE, _ELEMENT = rf"(?:node|grid|nid|knoten){_ID}", rf"(?:element|elem|eid){_ID}"
_CASE = r"step|frame|(?:load ?|sub)?case(?: id)?|lc"
_FACE = r"face|side|section point|layer"
_PART = r"part(?: instance)?(?: name)?|instance"
_SECTION = r"(?:section|property)(?: name| id)?|pid"
_INSIDE = r"int\.? ?pt|integration point"
_TEXT = (".csv", ".tsv", ".txt", ".dat")


def _called(columns: list[Column], pattern: str) -> list[Column]:
    return [column for column in columns if re.fullmatch(pattern, simplified(column.name))]


def _tells_materials(column: Column) -> bool:
    if (name := simplified(column.name)) == "mid":  # Nastran's id, or a stress at mid-surface
        return not (np.nan_to_num(numbers_among(set(column.texts))) % 1).any()
    return names_materials(name)


def _labels(columns: list[Column], count: int) -> list[str]:
    """What those of the columns that vary say of each row."""
    varying = [column.texts for column in columns if len(set(column.texts)) > 1]
    return [" ".join(words) for words in zip(*varying, strict=True)] or [""] * count


def _faces(columns: list[Column], count: int) -> NDArray[np.str_]:
    texts, which = np.unique(columns[0].texts if columns else [""] * count, return_inverse=True)
    return np.array([face_in(text)[0] or text.strip() for text in texts.tolist()])[which]


def _cloud(columns: list[Column], nodes: Integers) -> Mesh | None:
    found = [_called(columns, rf"{axis}(?: ?(?:location|coord|coordinate))?") for axis in "xyz"]
    if not (found[0] and found[1]):
        return None
    ids, first = np.unique(nodes, return_index=True)
    points = [axis[0].values[first] if axis else np.zeros(len(ids)) for axis in found]
    return Mesh(ids, np.column_stack(points), *np.empty((3, 0), np.int64))


def _stress_unit(columns: list[Column], source: str) -> str:
    units = {column.unit_text for column in columns}
    if len(units) > 1:
        raise InputError(f"The stresses of {source} differ in unit. Give one:{listing(columns)}")
    return units.pop()


def _warn_of_repeats(rows: Rows, source: str) -> None:
    """`rows` are sorted. A few repeat where two regions meet, but not half of them."""
    repeats = np.all([column[1:] == column[:-1] for column in rows[1:4]], axis=0)
    if 2 * np.count_nonzero(repeats) >= len(rows.nodes):
        warn(
            "repeated-nodes",
            f"{source} lists its nodes several times, and the worst row of each counts. If the "
            "rows are load cases, name the column that tells them apart 'case'. If they are those "
            "of elements, name it 'element'.",
        )


def _warn_of_open_end(path: Path, source: str) -> None:
    """Nothing else in a table tells that nodes are missing, and programs end their last line."""
    if path.suffix.lower() not in _TEXT:
        return
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 64, 0))
        is_ended = file.read().rstrip(b"\0 \t\x1a").endswith((b"\n", b"\r"))
    if not is_ended:
        warn(
            "cut-short",
            f"{source} ends within a line, so it may be cut short and lack nodes. If it is whole, "
            "add a line break at its end.",
        )


class _Origin(NamedTuple):
    """Where a case stands in a table."""

    prefix: str  # of its columns
    label: str  # of its rows


def _refuse_yielded(
    columns: list[Column],
    row_cases: NDArray[np.str_],
    origins: dict[str, _Origin],
    picked: list[str],
    source: str,
) -> None:
    prefixes = {origin.prefix for origin in origins.values()} - {""}
    for column in columns:
        if component_in(column.name) or not names_plastic_strain(column.header):
            continue
        try:
            strain = column.values
        except InputError:
            strain = numbers_among(column.texts)
        for case in picked:
            prefix, label = origins[case]
            if may_belong_to(column.name, prefixes & {prefix}, prefixes):
                named_case = case if prefix or label else ""
                refuse_yielded(strain[row_cases == label], column.header, source, named_case)


def read_table(path: Path, request: Request) -> Results:
    columns, source = read_columns(path), request.source
    tensors: dict[str, dict[int, Column]] = defaultdict(dict)
    for column in columns:
        if component := component_in(column.name):
            if component.place in tensors[component.rest]:
                raise InputError(f"{source} has a stress component twice: {column}. Rename one.")
            tensors[component.rest][component.place] = column
    if not tensors:
        raise request.no_stress(
            f"They are found by names such as S11, Sxx or SX, and it has:{listing(columns)}\n"
        )
    node, element = _called(columns, _NODE), _called(columns, _ELEMENT)
    if not node and (element or _called(columns, _INSIDE)):
        raise not_at_nodes(source)
    values = {
        name: assembled({place: column.values for place, column in found.items()}, source)
        for name, found in tensors.items()
    }
    count = len(next(iter(values.values())))
    row_cases = np.array(_labels(_called(columns, _CASE), count))
    row_faces = _faces(_called(columns, _FACE), count)
    if not node and (row_cases != "").any():
        raise InputError(f"{source} has several cases, but no column of node ids. Name one node.")
    if any(_labels(_called(columns, _PART), 1)):
        warn_of_same_labels(source)
    nodes = as_ids(node[0].values, "node", source) if node else np.arange(1, count + 1)
    elements = as_ids(element[0].values, "element", source) if element else 0
    materials = list(filter(_tells_materials, columns))
    sections = _called(columns, _SECTION)
    regions = _labels(materials + sections + _called(columns, _PART), count)
    groups = np.unique(regions, return_inverse=True)[1]
    cases: dict[str, list[Rows]] = defaultdict(list)
    origins: dict[str, _Origin] = {}
    for name, stress in values.items():
        face, case = face_in(name)
        faces = np.full(count, face) if face else row_faces
        rows = rows_of(
            stress[None], nodes, elements, faces, np.where(faces != "", NO_GROUP, groups)
        )
        for label in dict.fromkeys(row_cases.tolist()):
            full_name = f"{case} {label}".strip() or "stress"
            cases[full_name].append(rows.select(row_cases == label))
            origins[full_name] = _Origin(case, label)
    unit = _stress_unit([column for found in tensors.values() for column in found.values()], source)
    notes: tuple[str, ...] = (
        () if node else ("No column holds node ids, so the rows are numbered from 1.",)
    )
    if any(4 not in found for found in tensors.values()):
        notes += (PLANE,)
    if not materials:
        notes += unnamed_note(regions)
    names, rows = stacked(cases, request)
    _refuse_yielded(columns, row_cases, origins, names, source)
    _warn_of_repeats(rows, source)
    _warn_of_open_end(path, source)
    return Results(
        names,
        rows,
        _cloud(columns, nodes),
        notes,
        unit=unit,
        has_materials=bool(materials or sections),
        materials=by_node(_labels(materials, count), nodes) if materials else (),
    )
