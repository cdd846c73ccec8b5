"""MSC Nastran's HDF5 result files, through h5py."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._doubts import warn
from ..._support.arrays import Floats, Integers
from ..._support.errors import InputError, import_extra
from .. import _mesh
from .._materials import by_cell
from .._mesh import CORNERS, Mesh, normals_of, places_of, unit_vectors
from .._tensors import from_plane, in_global_axes
from .results import MODES, NO_GROUP, Request, Results, Rows, joined, numbered, rows_of, some

if TYPE_CHECKING:
    from h5py import Group

Records: TypeAlias = NDArray[np.void]

_STRESS, _SYSTEMS = "RESULT/ELEMENTAL/STRESS", "INPUT/COORDINATE_SYSTEM/TRANSFORMATION"
_RECTANGULAR, _CYLINDRICAL = 1, 2
# Nastran's codes for normal modes, and for nonlinear and geometric nonlinear statics.
_MODAL, _NONLINEAR = 2, (10, 11)


class _ElementCard(NamedTuple):
    card: str
    cell: int
    has_fixed_axes: bool = True  # those of curved shells turn within the element


_KINDS = {  # by the name of their table of stresses
    "HEXA": _ElementCard("CHEXA", _mesh.HEXAHEDRON),
    "PENTA": _ElementCard("CPENTA", _mesh.WEDGE),
    "TETRA": _ElementCard("CTETRA", _mesh.TETRA),
    "PYRAM": _ElementCard("CPYRAM", _mesh.PYRAMID),
    "QUAD4": _ElementCard("CQUAD4", _mesh.QUAD),
    "QUAD_CN": _ElementCard("CQUAD4", _mesh.QUAD),
    "QUADR": _ElementCard("CQUADR", _mesh.QUAD),
    "QUAD8": _ElementCard("CQUAD8", _mesh.QUAD, False),
    "TRIA3": _ElementCard("CTRIA3", _mesh.TRIANGLE),
    "TRIAR": _ElementCard("CTRIAR", _mesh.TRIANGLE),
    "TRIA6": _ElementCard("CTRIA6", _mesh.TRIANGLE, False),
}


class _System(NamedTuple):
    kind: int
    origin: Floats
    axes: Floats  # as columns

    def to_basic(self, coordinates: Floats) -> Floats:
        radius, second, third = coordinates.T
        if self.kind == _CYLINDRICAL:
            turn = np.radians(second)
            coordinates = np.column_stack([radius * np.cos(turn), radius * np.sin(turn), third])
        elif self.kind != _RECTANGULAR:
            tilt, turn = np.radians(second), np.radians(third)
            across, along = radius * np.sin(tilt), radius * np.cos(tilt)
            coordinates = np.column_stack([across * np.cos(turn), across * np.sin(turn), along])
        return self.origin + coordinates @ self.axes.T


class _Grids(NamedTuple):
    ids: Integers
    points: Floats
    systems: dict[int, _System]


def _grids(root: "Group", source: str) -> _Grids:
    if "INPUT/NODE/GRID" not in root:
        raise InputError(f"{source} has results but no model. Write it with HDF5OUT,INPUT,YES.")
    systems = {0: _System(_RECTANGULAR, np.zeros(3), np.eye(3))}
    if _SYSTEMS in root:
        numbers = root[f"{_SYSTEMS}/RDATA"]["DATA"]
        for entry in root[f"{_SYSTEMS}/IDENTITY"][:]:
            own = numbers[entry["RINDEX"] - 1 :][:12]
            systems[int(entry["CID"])] = _System(int(entry["TYPE"]), own[:3], own[3:].reshape(3, 3))
    table = root["INPUT/NODE/GRID"][:]
    table = table[np.unique(table["ID"], return_index=True)[1]]
    points = np.array(table["X"], np.float64)
    for system in np.unique(table["CP"]).tolist():
        if system not in systems:
            raise InputError(
                f"{source} places grids in coordinate system {system}, but does not define it. "
                "Write the file with its whole model."
            )
        points[table["CP"] == system] = systems[system].to_basic(points[table["CP"] == system])
    return _Grids(table["ID"].astype(np.int64), points, systems)


def _case_names(root: "Group", domains: list[int]) -> list[str]:
    """A subcase's label, or else its number. Modes and times of one subcase are counted."""
    table, labels = root["RESULT/DOMAINS"][:], {}
    if "INPUT/PARAMETER/CASECC/SUBCASE" in root:
        for entry in root["INPUT/PARAMETER/CASECC/SUBCASE"].fields(["SID", "LABEL"])[:]:
            labels[int(entry["SID"])] = entry["LABEL"][:64].decode("latin-1").strip()
    subcases = table["SUBCASE"][places_of(np.array(domains), table["ID"])].tolist()
    return numbered([labels.get(subcase) or f"subcase {subcase}" for subcase in subcases])


def _by_case(table: Records, domains: list[int], name: str, source: str) -> Records:
    """Shaped (cases, elements)."""
    cases = [table[table["DOMAIN_ID"] == domain] for domain in domains]
    cases = [case[np.argsort(case["EID"])] for case in cases]
    if any(not np.array_equal(case["EID"], cases[0]["EID"]) for case in cases):
        raise InputError(
            f"The subcases of {source} have stress for different {name} elements. Make the same "
            "STRESS request in each."
        )
    return np.stack(cases)


def _at_corners(table: Records, fields: list[str], corners: Integers) -> tuple[Floats, bool]:
    """Shaped (cases, elements, corners, fields), and whether the centre had to stand for them."""
    values = np.stack([table[field] for field in fields], axis=-1).astype(np.float64)
    if values.ndim == 3:
        return np.repeat(values[:, :, None], corners.shape[1], axis=2), True
    # The first entry is the centre, whatever its GRID says.
    matches = table["GRID"][0][:, None, 1:] == corners[:, :, None]
    entries = np.where(matches.any(axis=2), 1 + matches.argmax(axis=2), 0)
    return values[:, np.arange(len(corners))[:, None], entries], not entries.all()


def _shell_axes(corners: Floats) -> Floats:
    """x lies along a triangle's first edge, and halves the angle of a quadrilateral's diagonals."""
    x = corners[:, 1] - corners[:, 0]
    if corners.shape[1] == 4:
        x = unit_vectors(corners[:, 2] - corners[:, 0]) + unit_vectors(
            corners[:, 1] - corners[:, 3]
        )
    x, z = unit_vectors(x), normals_of(corners)
    return np.stack([x, np.cross(z, x), z], axis=-1)


def _rows(kind: _ElementCard, table: Records, cards: Records, grids: _Grids) -> tuple[Rows, bool]:
    corners = cards["G"][:, : CORNERS[kind.cell]]
    groups, normals = cards["PID"].copy(), np.zeros((len(cards), 3))
    if kind.cell in (_mesh.TRIANGLE, _mesh.QUAD):
        axes = _shell_axes(grids.points[places_of(corners, grids.ids)])
        normals, faces = axes[..., 2], {}
        for side, face in enumerate(("bottom", "top"), 1):
            values, central = _at_corners(table, [f"X{side}", f"Y{side}", f"TXY{side}"], corners)
            faces[face] = from_plane(values)
        if not kind.has_fixed_axes:
            groups[:] = NO_GROUP
    else:
        values, central = _at_corners(table, ["X", "Y", "Z", "TXY", "TYZ", "TZX"], corners)
        axes, faces = np.tile(np.eye(3), (len(cards), 1, 1)), {"": values}
        for number in np.unique(table["CID"][0]).tolist():
            system, within = grids.systems.get(number), table["CID"][0] == number
            if system and system.kind == _RECTANGULAR:
                axes[within] = system.axes
            else:
                groups[within] = NO_GROUP
    owner = np.repeat(np.arange(len(cards)), corners.shape[1])
    parts = [
        rows_of(
            in_global_axes(stress, axes[:, None]).reshape(len(table), -1, 6),
            corners.ravel(),
            cards["EID"][owner],
            face,
            groups[owner],
            normals[owner],
        )
        for face, stress in faces.items()
    ]
    # A linear triangle or tetrahedron has one stress throughout.
    is_constant = kind.cell in (_mesh.TRIANGLE, _mesh.TETRA) and not (
        cards["G"][:, corners.shape[1] :].any()
    )
    return joined(parts), central and not is_constant


def _warn_of_unrequested(root: "Group", source: str) -> None:
    """A STRESS request for a set of elements leaves no trace but the others' absence."""
    cards = {f"INPUT/ELEMENT/{kind.card}" for kind in _KINDS.values()}
    defined = [root[card]["EID"] for card in cards if card in root]
    listed = [table["EID"] for table in root[_STRESS].values() if "EID" in table.dtype.names]
    if len(bare := np.setdiff1d(np.concatenate(defined), np.concatenate(listed))):
        warn(
            "left-out",
            f"{len(bare):,} solids or shells of {source} have no stress, and are not assessed: "
            f"{some(bare)}. If they matter, request STRESS(CORNER)=ALL.",
        )


def _analysis_notes(root: "Group", domains: list[int], source: str) -> tuple[str, ...]:
    table = root["RESULT/DOMAINS"][:]
    kinds = table["ANALYSIS"][np.isin(table["ID"], domains)]
    if np.isin(kinds, _NONLINEAR).any():
        warn(
            "nonlinear-model",
            f"{source} was solved in a nonlinear analysis, so its cases do not add up. Solve the "
            "unit loads in a linear one.",
        )
    return (MODES,) if _MODAL in kinds else ()


def _material_of_property(root: "Group") -> dict[int, int]:
    found: dict[int, int] = {}
    for card, field in (("PSOLID", "MID"), ("PLSOLID", "MID"), ("PSHELL", "MID1")):
        if (table := root.get(f"INPUT/PROPERTY/{card}")) is not None:
            found.update(zip(table["PID"].tolist(), table[field].tolist(), strict=True))
    return found


def _results(root: "Group", request: Request) -> Results:
    names = list(root.get(_STRESS, ()))
    tables = {name: root[f"{_STRESS}/{name}"][:] for name in names if name in _KINDS}
    others = ", ".join(name for name in names if name not in _KINDS)
    if not tables:
        raise request.no_stress(f"It has stress only for {others}. " if others else "")
    if others:
        warn(
            "left-out",
            f"Elements of {request.source} are left out, since they are no plain solids or shells: "
            f"{others}. Assess them separately.",
        )
    domains = np.unique(np.concatenate([table["DOMAIN_ID"] for table in tables.values()])).tolist()
    cases = _case_names(root, domains)
    picked, grids = request.picked(cases), _grids(root, request.source)
    parts, central, types, connections, properties = [], [], [], [], []
    for name, records in tables.items():
        kind = _KINDS[name]
        table = _by_case(records, [domains[case] for case in picked], name, request.source)
        cards = root[f"INPUT/ELEMENT/{kind.card}"][:]
        if ((found := places_of(table["EID"][0], cards["EID"])) < 0).any():
            raise ValueError(f"it has stress for {kind.card} elements that it does not define")
        rows, is_central = _rows(kind, table, cards[found], grids)
        parts.append(rows)
        if is_central:
            central.append(name)
        types += [kind.cell] * len(found)
        properties += cards["PID"][found].tolist()
        connections.append(places_of(cards["G"][found, : CORNERS[kind.cell]].ravel(), grids.ids))
    if central:
        warn(
            "missed-peak",
            f"{request.source} has the stress of {', '.join(central)} elements only at their "
            "centres. That misses the peak at a notch, so lives may be too long. Request "
            "STRESS(CORNER).",
        )
    _warn_of_unrequested(root, request.source)
    notes = _analysis_notes(root, [domains[case] for case in picked], request.source)
    sizes = np.array([CORNERS[cell] for cell in types])
    mesh = Mesh(grids.ids, grids.points, np.array(types), sizes, np.concatenate(connections))
    materials = root.get("INPUT/MATERIAL/MAT1")
    modulus = None if materials is None else float(materials["E"].max()) or None
    chosen = [cases[case] for case in picked]
    material_of = _material_of_property(root)
    told_apart = by_cell([material_of.get(number, 0) for number in properties], mesh)
    return Results(
        chosen, joined(parts), mesh, notes, modulus, has_materials=True, materials=told_apart
    )


def read_h5(path: Path, request: Request) -> Results:
    h5py = import_extra("h5py", "field", "Reading a Nastran file")
    with h5py.File(path, "r") as file:
        if "NASTRAN" not in file:
            raise InputError(
                f"{request.source} is an HDF5 file, but not one of MSC Nastran's. Export the "
                "stresses as VTU or as a table."
            )
        return _results(file["NASTRAN"], request)
