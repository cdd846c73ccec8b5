"""The field output reports of Abaqus."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._support.arrays import Integers
from ..._support.files import decode
from .._materials import unnamed_note
from .._model import MaterialNodes
from .._tensors import assembled, component_in, face_in
from .listed import PLANE, as_ids, not_at_nodes, numbers_among, stacked, warn_of_same_labels
from .results import NO_GROUP, Request, Results, Rows, rows_of
from .yielding import names_plastic_strain, refuse_yielded


class _Listing(NamedTuple):
    """One table of an Abaqus report."""

    case: str
    region: str
    headers: list[tuple[str, str]]  # such as ("S.S11", "@Loc 1")
    faces: dict[str, str]  # by "@Loc 1"
    materials: dict[str, str]  # likewise; a report names them with a section's points
    lines: list[str]


def _listings(lines: list[str]) -> Iterator[_Listing]:
    step = frame = region = ""
    faces: dict[str, str] = {}
    materials: dict[str, str] = {}
    for at, line in enumerate(lines):
        if found := re.match(r"\s*(Step|Frame): (.*)", line):
            words = " ".join(found[2].split())
            step, frame = (words, "") if found[1] == "Step" else (step, words)
        elif found := re.match(r"Loc (\d+) : (.*)", line):
            section = re.search(r"source \d+ : (.*)", found[2])
            layer = section and (face_in(section[1])[0] or f"point {found[1]}")
            faces[f"@Loc {found[1]}"] = layer or ""
            material = re.search(r"(?:shell|solid|membrane) < (.*?) >", found[2])
            materials[f"@Loc {found[1]}"] = material[1] if material else ""
        elif found := re.search(r"for (?:region|part): (.*)", line):
            region = found[1]
        elif line.startswith("-" * 20) and at > 2 and "@Loc" in lines[at - 1]:
            # Both lines of the header are aligned to the right of their columns.
            upper, lower = lines[at - 2 : at]
            ends = [word.end() for word in re.finditer(r"\S+(?: \S+)*", upper)]
            spans = list(zip([0, *ends], ends, strict=False))
            end = next((i for i in range(at + 1, len(lines)) if not lines[i].strip()), len(lines))
            yield _Listing(
                f"{step}: {frame}",
                region,
                [(upper[a:b].strip(), lower[a:b].strip()) for a, b in spans],
                dict(faces),
                dict(materials),
                lines[at + 1 : end],
            )


def _listed_rows(table: _Listing, group: int, source: str) -> Iterator[tuple[str, Rows]]:
    """The rows of each section point, with the name of its material if that is given."""
    by_place: dict[str, dict[int, int]] = defaultdict(dict)
    labels = {}
    for column, (upper, lower) in enumerate(table.headers):
        if component := component_in(upper):
            by_place[lower][component.place] = column
        labels[upper.split()[0].lower()] = column
    if not by_place or not table.lines:
        return
    if "node" not in labels:
        raise not_at_nodes(source)
    cells = [line.split() for line in table.lines]
    for line, row in zip(table.lines, cells, strict=True):
        if len(row) != len(table.headers):
            raise ValueError(f"the line {' '.join(line.split())!r:.60} does not fit its header")
    values = np.array(cells, np.float64)
    nodes = as_ids(values[:, labels["node"]], "node", source)
    elements = as_ids(values[:, labels["element"]], "element", source) if "element" in labels else 0
    for place, columns in by_place.items():
        stress = assembled({c: values[:, column] for c, column in columns.items()}, source)
        face = table.faces.get(place, "")
        # A shell's stress is in the axes of its element, which a report does not give.
        rows = rows_of(stress[None], nodes, elements, face, NO_GROUP if face else group)
        yield table.materials.get(place, ""), rows


def _refuse_yielded(table: _Listing, source: str) -> None:
    for column, (name, _) in enumerate(table.headers):
        if names_plastic_strain(name):
            cells = (cell for line in table.lines for cell in line.split()[column : column + 1])
            refuse_yielded(numbers_among(cells), name, source, table.case)


def read_report(path: Path, request: Request) -> Results:
    lines = decode(path.read_bytes(), request.source).splitlines()
    if not re.match(r"$|\s*Total", lines[-1]):  # Abaqus ends each table with empty lines
        raise request.cut_short()
    cases: dict[str, list[Rows]] = defaultdict(list)
    parts, regions = set(), dict[str, int]()
    nodes_of: dict[str, list[Integers]] = defaultdict(list)
    tables = list(_listings(lines))
    for table in tables:
        group = regions.setdefault(table.region, len(regions))
        for material, rows in _listed_rows(table, group, request.source):
            nodes_of[material].append(rows.nodes)
            cases[table.case].append(rows)
            parts.add(table.region.partition(".")[0])
    if len(parts) > 1:
        warn_of_same_labels(request.source)
    steps = [case.partition(": ")[0] for case in cases]
    name_of = dict(zip(cases, steps if len(set(steps)) == len(steps) else cases, strict=True))
    names, rows = stacked({name_of[case]: found for case, found in cases.items()}, request)
    for table in tables:
        if name_of.get(table.case) in names:
            _refuse_yielded(table, request.source)
    is_plane = (rows.faces == "").any() and not rows.stress[..., 4:].any()
    notes = ((PLANE,) if is_plane else ()) + unnamed_note(regions if "" in nodes_of else ())
    materials = tuple(
        MaterialNodes(name, np.unique(np.concatenate(nodes)))
        for name, nodes in nodes_of.items()
        if name
    )
    return Results(names, rows, notes=notes, has_materials=len(regions) > 1, materials=materials)
