"""Multiaxial loads in files: a tube's channels, force and torque, tensors, or a rosette."""

from collections.abc import Mapping, Sequence
from typing import TypedDict

import numpy as np

from .._doubts import warn
from .._readers.column import Column, listing, select
from .._readers.conversion import converted, require_kind
from .._readers.counted import counted_doubt
from .._readers.named import NamedTable
from .._readers.signals import CLOCK_KINDS
from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.files import PathLike
from ._loads import bar_stresses
from ._rosette import rosette

_FORCE = "(axial )?(force|load)"
_TUBE = {
    "axial_strain": "(axial )?strain|eps(ilon)?|ε",
    "shear_strain": "(shear|torsion(al)?) strain|gamma|γ",
    "axial_stress": "(axial )?stress|sigma|σ",
    "shear_stress": "(shear|torsion(al)?) stress|tau|τ",
}
_STRESS = "(s|sigma|σ|tau|τ|stress) ?({})"
_PLANE_STRESS = {"sxx": "xx|11", "syy": "yy|22", "sxy": "xy|12"}
_OTHER_STRESS = {"szz": "zz|33", "syz": "yz|23", "szx": "zx|xz|13|31"}
# A column exy may hold either half the shear strain or all of it, so only γ is taken.
_STRAIN = {
    "exx": "(e|eps(ilon)?|ε|strain) ?xx",
    "eyy": "(e|eps(ilon)?|ε|strain) ?yy",
    "gxy (the engineering shear strain)": "(g|gamma|γ) ?xy",
}


class Loads(TypedDict, total=False):
    """What `read_loads` gives: load arguments of `life`, by name."""

    axial_strain: Floats
    shear_strain: Floats
    axial_stress: Floats
    shear_stress: Floats
    strain: Floats
    stress: Floats


def _bar(table: NamedTable, diameter: float) -> Loads:
    torque = table.find("torque|moment")
    force = table.find(_FORCE) if torque else table.require(_FORCE, "force or torque")
    axial, shear = np.broadcast_arrays(
        *bar_stresses(
            table.numbers(force, "force") if force else 0.0,
            table.numbers(torque, "moment") if torque else 0.0,
            diameter,
        )
    )
    return {"axial_stress": axial, "shear_stress": shear}


def _gauge_columns(table: NamedTable, gauges: Sequence[str | int] | None) -> list[Column]:
    if gauges is not None:
        chosen = [select(table.columns, which, table.source) for which in gauges]
        if len(chosen) != 3 or len({column.number for column in chosen}) != 3:
            raise InputError(f"gauges is {gauges!r:.80}. Name three different columns.")
        return chosen
    signals = [c for c in table.columns if c.numeric and not c.dated and c.kind not in CLOCK_KINDS]
    for found in ([column for column in signals if column.kind == "strain"], signals):
        if len(found) == 3:
            return found
    raise InputError(
        f"{table.source} has {len(signals)} signals, and a rosette needs three of strain. Choose "
        f"them with --gauges (gauges= in Python):{listing(table.columns)}"
    )


def _gauge(table: NamedTable, column: Column, unit: str | None) -> Floats:
    signal = converted(column, table.source, unit)
    return require_kind(signal, "strain", remedy="Choose the gauges with --gauges.")


def _tensor(table: NamedTable, patterns: Mapping[str, str], kind: str) -> dict[str, Floats]:
    """All of these columns, or none."""
    if not any(map(table.find, patterns.values())):
        return {}
    return {name: table.numbers(table.require(p, name), kind) for name, p in patterns.items()}


def _named(table: NamedTable) -> Loads:
    plane, other = (
        _tensor(table, {name: _STRESS.format(places) for name, places in names.items()}, "stress")
        for names in (_PLANE_STRESS, _OTHER_STRESS)
    )
    if plane:
        found, order = plane | other, ("sxx", "syy", "szz", "sxy", "syz", "szx")
        return {"stress": np.column_stack([found[name] for name in order if name in found])}
    if not other and (strain := _tensor(table, _STRAIN, "strain")):
        return {"strain": np.column_stack(list(strain.values()))}
    loads: Loads = {}
    for name in ("axial_strain", "shear_strain", "axial_stress", "shear_stress"):
        if not other and (column := table.find(_TUBE[name])):
            loads[name] = table.numbers(column, name.partition("_")[2])
    if not loads:
        raise InputError(
            f"{table.source} needs columns named from {', '.join(_TUBE)}; or sxx, syy and sxy; or "
            "exx, eyy and gxy. For force and torque give --diameter, and for three gauges "
            f"--rosette:{listing(table.columns)}"
        )
    return loads


def read_loads(
    path: PathLike,
    *,
    angles: Sequence[float] | None = None,
    gauges: Sequence[str | int] | None = None,
    unit: str | None = None,
    diameter: float | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Loads:
    """The load in a file, as arguments for `life`: `life(material, **read_loads(path))`.

    Columns are found by name: axial_strain, shear_strain, axial_stress and shear_stress for a
    tube; sxx, syy and sxy, perhaps with szz, syz and szx, for elastic stress; or exx, eyy and gxy
    for the strain of a surface.

    Args:
        path: any file that `read_channels` reads.
        angles: of a rosette's three gauges, in degrees. The file then holds those gauges.
        gauges: their columns, by name or by number from 1. By default the file's three strains.
        unit: of the gauges, such as "µε", if the file states none.
        diameter: of a round bar in mm, for a file of force, torque or both.
        sheet: of a workbook with data on several.
        decimal: "." or ",", for a file in which the numbers leave it open.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "rosette.csv")
        ...     _ = path.write_text("A (%),B (%),C (%)\\n0.1,0.17,0.04\\n0,0,0")
        ...     read_loads(path, angles=(0, 45, 90))["strain"][0].round(6).tolist()
        [0.001, 0.0004, 0.002]
    """
    if angles is None and (gauges is not None or unit is not None):
        raise InputError("gauges and unit belong to a rosette. Give its angles too.")
    if angles is not None and diameter is not None:
        raise InputError("Give the angles of a rosette or the diameter of a bar, not both.")
    table = NamedTable(path, sheet, decimal)
    loads: Loads
    if angles is not None:
        a, b, c = (_gauge(table, column, unit) for column in _gauge_columns(table, gauges))
        loads = {"strain": rosette(a, b, c, angles)}
    else:
        loads = _named(table) if diameter is None else _bar(table, diameter)
    used = [column for column in table.columns if column.was_read]
    if doubt := counted_doubt(used, table.columns, table.source) or table.columns[0].doubt():
        warn("not-a-history", doubt)
    if gauges is None:
        table.warn_of_unused()
    return loads


def read_crack_stresses(
    path: PathLike, sheet: str | None, decimal: str | None
) -> dict[str, Floats]:
    """s22, s23 and s33, with those other arguments of `crack_angle` that have a column."""
    table = NamedTable(path, sheet, decimal)
    found = {
        name: table.numbers(table.require(name, name), "stress") for name in ("s22", "s23", "s33")
    }
    for name in ("beta_axial", "beta_torsion", "phase"):
        if column := table.find(name.replace("_", " ")):
            found[name] = table.sizes(column, "degrees") if name == "phase" else column.values
    return found
