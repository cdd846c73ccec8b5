"""The material object."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Literal, TypeAlias, TypeVar, overload

import numpy as np

from .._doubts import Doubts, Remark
from .._doubts.methods import StaleEstimate
from .._support.errors import InputError, unknown
from .._support.files import PathLike, write_text
from .._support.table import Summarised
from . import schema
from .checks import Value, checked_entries

LIFE_MODELS = (
    "p-ram", "jahed-varvani", "swt", "morrow", "coffin-manson", "plastic-energy", "total-energy",
)  # fmt: skip
_ESTIMATED_FROM = re.compile(r"from a tensile strength of [\d.]+ MPa")

Tables: TypeAlias = dict[str, object]
_Default = TypeVar("_Default")
# The paths that most programs read. For any other number, `Material.number` has the exact type.
_NumberPath: TypeAlias = Literal[
    "elastic.modulus", "elastic.poisson", "strength.yield", "strength.compressive_yield",
    "strength.tensile", "tested_range.peak_strain", "chaboche.K", "notch_energy.critical_radius",
    "notch_energy.smooth_stress_range", "part.roughness", "part.damage_sum",
]  # fmt: skip
_ListPath: TypeAlias = Literal["tested_range.strain_amplitude", "chaboche.C", "chaboche.gamma"]


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Material(Summarised):
    """A frozen, validated material, built from the tables of a material file.

    Args:
        tables: what a material file holds, as nested dicts.

    Example:
        >>> steel = Material({"name": "steel", "elastic": {"modulus": 203e3, "poisson": 0.3}})
        >>> steel["elastic.modulus"]
        203000.0
    """

    _entries: Mapping[str, Value]
    _packed: dict[Hashable, object] = field(default_factory=dict)  # kernel arrays, once used

    def __init__(self, tables: Mapping[str, object]) -> None:
        if not isinstance(tables, Mapping):
            raise InputError(
                "Material() takes a dict of tables. For a name or file, use load_material()."
            )
        entries = checked_entries({"format": schema.FORMAT, **tables})
        object.__setattr__(self, "_entries", MappingProxyType(entries))
        object.__setattr__(self, "_packed", {})

    @property
    def name(self) -> str:
        return str(self._entries["name"])

    @property
    def tables(self) -> tuple[str, ...]:
        """The dotted names of the tables that it has."""
        present = {path.rpartition(".")[0] for path in self._entries}
        return tuple(table for table in schema.TABLES if table in present)

    @property
    def life_models(self) -> tuple[str, ...]:
        """The life models that it supports, the default first."""
        tables = self.tables
        borrowing = schema.STRAIN_LIFE_MODELS if "life.coffin-manson" in tables else ()
        return tuple(
            model for model in LIFE_MODELS if f"life.{model}" in tables or model in borrowing
        )

    @property
    def estimated(self) -> bool:
        """Whether a cyclic curve or a life curve is an estimate, and not the result of tests."""
        return any(
            value == "estimated" and path.startswith(("cyclic_curve.", "life."))
            for path, value in self._entries.items()
        )

    def __contains__(self, path: str) -> bool:
        return path in self._entries or path in self.tables or bool(self._in_list(path))

    @overload
    def __getitem__(self, path: _NumberPath) -> float: ...
    @overload
    def __getitem__(self, path: _ListPath) -> tuple[float, ...]: ...
    @overload
    def __getitem__(self, path: str) -> Value | Tables: ...
    def __getitem__(self, path: str) -> Value | Tables:
        """The value or table at a dotted path, such as "life.swt.exponents.0" or "hysteresis"."""
        if path in schema.TABLES and path in self.tables:
            return self._table(path)
        key, index = self._locate(path)
        return self._entries[key] if index is None else self._list(key)[index]

    @overload
    def get(self, path: _NumberPath) -> float | None: ...
    @overload
    def get(self, path: _ListPath) -> tuple[float, ...] | None: ...
    @overload
    def get(self, path: _NumberPath, default: _Default) -> float | _Default: ...
    @overload
    def get(self, path: _ListPath, default: _Default) -> tuple[float, ...] | _Default: ...
    @overload
    def get(self, path: str, default: object = None) -> object: ...
    def get(self, path: str, default: object = None) -> object:
        """The value or table at a dotted path, or `default` if the material has none."""
        if path not in self:
            return default
        return self[path]

    def number(self, path: str, default: float | None = None) -> float:
        """The number at a dotted path, which a type checker knows to be a float.

        Args:
            path: such as "cyclic_curve.tension.K" or "life.swt.exponents.0".
            default: what to give if the material has no such number. Without it, that is an error.

        Example:
            >>> from mgfast import load_material
            >>> load_material("AZ31B-F").number("cyclic_curve.tension.K")
            576.0
        """
        if default is not None and path not in self:
            return default
        if not isinstance(value := self[path], float):
            raise InputError(f"{path} of {self.name} is {value!r:.40}, which is not one number.")
        return value

    def _table(self, name: str) -> Tables:
        prefix = f"{name}."
        inside = [path for path in self._entries if path.startswith(prefix)]
        return _nested({path.removeprefix(prefix): self._entries[path] for path in inside})

    def _list(self, path: str) -> tuple[float, ...]:
        values = self._entries[path]
        assert isinstance(values, tuple)
        return values

    def _in_list(self, path: str) -> tuple[str, int] | None:
        if entry := re.fullmatch(r"(.+?)(?:\.(\d+)|\[(\d+)\])", str(path)):
            values, index = self._entries.get(entry[1]), int(entry[2] or entry[3])
            if isinstance(values, tuple) and index < len(values):
                return entry[1], index
        return None

    def _locate(self, path: str) -> tuple[str, int | None]:
        if path in self._entries:
            return path, None
        if entry := self._in_list(path):
            return entry
        numbers = [key for key, value in self._entries.items() if not isinstance(value, str)]
        raise unknown(f"number of {self.name}", path, numbers)

    def replace(self, changes: Mapping[str, object]) -> "Material":
        """A copy with values or whole tables changed.

        A published or fitted table with a changed number becomes "derived".

        Args:
            changes: the new values by dotted path. None removes one.

        Example:
            >>> from mgfast import load_material
            >>> load_material("AZ31B-F").replace({"part.damage_sum": 0.3})["part"]
            {'damage_sum': 0.3}
        """
        if not isinstance(changes, Mapping) or not all(isinstance(path, str) for path in changes):
            raise InputError('replace takes a dict by dotted path, such as {"name": "mine"}.')
        entries: dict[str, object] = dict(self._entries)
        for path, value in changes.items():
            if path in schema.TABLES:
                entries = {
                    key: old for key, old in entries.items() if not key.startswith(f"{path}.")
                }
                entries[path] = dict(value) if isinstance(value, Mapping) else value
            elif path in ("name", "source") or (
                path.rpartition(".")[0] in schema.TABLES and "[" not in path
            ):
                entries[path] = value
            else:
                key, index = self._locate(path)
                listed = entries.get(key)
                if not isinstance(listed, (list, tuple)):
                    raise InputError(f"{path} cannot change together with the whole of {key}.")
                entries[key] = [value if i == index else old for i, old in enumerate(listed)]
        for key, new in list(entries.items()):
            table = key.rpartition(".")[0]
            old = self._entries.get(key)
            if new is None or new is old or isinstance(new, str):
                continue
            if np.array_equal(np.asarray(new, object), np.asarray(old)):
                continue
            relabelled = changes.keys() & {table, origin := f"{table}.origin"}
            if not relabelled and self.get(origin) in ("published", "fitted"):
                entries[origin] = "derived"
        return Material(
            _nested({key: value for key, value in entries.items() if value is not None})
        )

    def to_dict(self) -> Tables:
        """The tables, as in a material file."""
        return {"format": schema.FORMAT, **_nested(self._entries)}

    def to_toml(self) -> str:
        """The text of a material file."""
        import tomli_w

        return tomli_w.dumps(self.to_dict())

    def save(self, path: PathLike) -> None:
        """Write a material file, which `load_material` reads.

        Args:
            path: the file, such as "steel.toml". It is written whole or not at all.
        """
        write_text(path, self.to_toml())

    def summary(self) -> dict[str, object]:
        origins = {table: self.get(f"{table}.origin", "origin not stated") for table in self.tables}
        return {"material": self.name, **origins}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Material) and self._entries == other._entries

    def __hash__(self) -> int:
        return hash(frozenset(self._entries.items()))

    def __reduce__(self) -> tuple[object, ...]:
        return Material, (self.to_dict(),)


def _nested(entries: Mapping[str, object]) -> Tables:
    tables: Tables = {}
    for path, value in entries.items():
        *parents, key = path.split(".")
        table = tables
        for parent in parents:
            if not isinstance(inner := table.setdefault(parent, {}), dict):
                raise InputError(f"{parent} must be a table, not {inner!r:.40}.")
            table = inner
        table[key] = list(value) if isinstance(value, tuple) else value
    return tables


def check_material(material: object) -> Material:
    if not isinstance(material, Material):
        example = material if isinstance(material, str) else "ZEK100-O"
        raise InputError(
            f"material must be a Material, not {type(material).__name__}. Use "
            f"load_material({example!r})."
        )
    return material


def lacking(material: Material, tables: list[str]) -> InputError:
    """The error for a material without tables that a job needs, with the lines to add."""
    lines = []
    for table in tables:
        keys = schema.RAMBERG_OSGOOD if table in schema.CURVE_TABLES else schema.TABLES[table]
        lines.append(f"[{table}]")
        if table == "hysteresis":
            lines.append('model = "dallmeier"  # or "masing" alone, for a symmetric metal')
        lines += [
            f"{key} = {'[..., ...]' if rule.count else '...'}"
            for key, rule in keys.items()
            if not rule.optional
        ]
    fitters = {"chaboche": "multiaxial fit --base", "notch_energy": "notch-energy --material"}
    fitter = fitters.get(tables[0].removeprefix("life.").replace("-", "_"), "fit --base")
    return InputError(
        f"{material.name} has no {' and no '.join(f'[{table}]' for table in tables)}. Add to its "
        "material file:\n\n"
        + "\n".join(f"    {line}" for line in lines)
        + "\n\nFor a library alloy, `mgfast materials NAME --save my.toml` writes the file, "
        f"and `mgfast {fitter} NAME` completes it from your tests."
    )


def for_part(material: Material, roughness: float | None, damage_sum: float | None) -> Material:
    """With those of the two that are given."""
    given = {"part.roughness": roughness, "part.damage_sum": damage_sum}
    changes = {path: value for path, value in given.items() if value is not None}
    return material.replace(changes) if changes else material


def assumptions(material: Material) -> list[str]:
    """What a life of this material rests on, beyond tests of polished specimens."""
    notes = ["estimated material"] if material.estimated else []
    if "part.roughness" in material:
        notes.append(f"roughness Rz {material['part.roughness']:g} µm")
    if "part.damage_sum" in material:
        notes.append(f"failure at a damage sum of {material['part.damage_sum']:g}")
    return notes


def estimated_from(strength: float) -> str:
    """For the source of an estimated table, where `_stale_estimate` looks for it."""
    return f"from a tensile strength of {strength:g} MPa"


def _stale_estimate(material: Material, tables: list[str]) -> Doubts:
    """Someone who changes the strength of a saved estimate expects its curves to follow."""
    if (strength := material.get("strength.tensile")) is None:
        return ()
    for table in tables:
        basis = _ESTIMATED_FROM.search(str(material.get(f"{table}.source", "")))
        is_estimate = material.get(f"{table}.origin") == "estimated"
        if is_estimate and basis and basis[0] != estimated_from(strength):
            return (StaleEstimate(material.name, strength, basis[0]),)
    return ()


def table_doubts(material: Material, tables: list[str]) -> Doubts:
    """For those of the tables whose numbers belong to another material, or another strength."""
    doubts = _stale_estimate(material, tables)
    borrowed = [f"[{table}]" for table in tables if material.get(f"{table}.origin") == "stand-in"]
    if borrowed:
        text = (
            f"{material.name} uses stand-in data from another material for "
            f"{' and '.join(borrowed)}. Treat the result as a rough guide, or fit your own tests."
        )
        doubts += (Remark("stand-in", text),)
    return doubts
