"""Checking a material's tables against the schema, and flattening them to dotted paths."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._support.arrays import Floats
from .._support.errors import InputError, choice, number, unknown
from . import schema
from .part import ALLOY_GROUPS

Value: TypeAlias = str | float | tuple[float, ...]

_GROUPS = {name.partition(".")[0] for name in schema.TABLES if "." in name}
_TOP_LEVEL = [
    "format",
    "name",
    "source",
    *dict.fromkeys(n.partition(".")[0] for n in schema.TABLES),
]
_OWN_WORDS = {"hysteresis": ("model",), "strength": ("group",)}
_ROUNDING = 0.01  # a measured point may lie this far above the elastic line and count as on it
_ELASTIC = 1e-7  # the share of plastic strain given to a point on the elastic line


def checked_entries(data: Mapping[str, object]) -> dict[str, Value]:
    """Every value of a material by its dotted path."""
    _check_format(data.get("format"))
    entries: dict[str, Value] = {}
    for key in data:
        choice("key", key, _TOP_LEVEL)
    if "name" not in data:
        raise InputError('The material has no name. Add a line such as: name = "my alloy"')
    entries |= {key: _text(key, data[key]) for key in ("name", "source") if key in data}
    for path, table in _tables(data):
        entries |= {f"{path}.{key}": value for key, value in _checked_table(path, table).items()}
    if "elastic.modulus" not in entries:
        raise InputError("The material has no [elastic] table. Add one with modulus and poisson.")
    _check_together(entries)
    return entries


def _check_format(version: object) -> None:
    if version is None:
        raise InputError(
            f"The material states no format. Add the first line: format = {schema.FORMAT}"
        )
    if number("format", version) != schema.FORMAT:
        raise InputError(
            f"The material has format = {version!r}, but this mgfast reads format = "
            f"{schema.FORMAT}. If a newer release wrote it, upgrade mgfast."
        )


def _text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f'{name} must be text in "quotes", not {value!r}.')
    return value


def _as_table(path: str, table: object) -> Mapping[str, object]:
    if not isinstance(table, Mapping):
        raise InputError(f"{path} must be a table, written [{path}], not {table!r:.40}.")
    return table


def _tables(data: Mapping[str, object]) -> Iterator[tuple[str, Mapping[str, object]]]:
    for key, value in data.items():
        if key in _GROUPS:
            known = [name for name in schema.TABLES if name.startswith(f"{key}.")]
            for part, table in _as_table(key, value).items():
                path = choice("table", f"{key}.{part}", known)
                yield path, _as_table(path, table)
        elif key in schema.TABLES:
            yield key, _as_table(key, value)


def _checked_table(path: str, table: Mapping[str, object]) -> dict[str, Value]:
    numbers, result = schema.TABLES[path], dict[str, Value]()
    words = ["origin", "source", *_OWN_WORDS.get(path, ())]
    for key in table:
        if key not in numbers and key not in words:
            raise unknown(f"key in [{path}]", key, [*numbers, *words])
    if path == "hysteresis":
        result["model"] = model = choice("hysteresis.model", table.get("model"), schema.HYSTERESIS)
        numbers = schema.HYSTERESIS[model]
    elif path in schema.CURVE_TABLES:
        measured = "strain" in table or "stress" in table
        numbers = schema.MEASURED_CURVE if measured else schema.RAMBERG_OSGOOD
    if unused := [key for key in table if key not in numbers and key not in words]:
        kept = " and ".join(numbers) or 'model = "masing"'
        raise InputError(
            f"[{path}] has {', '.join(unused)} beside {kept}. Remove one or the other."
        )
    for key, rule in numbers.items():
        if key in table:
            result[key] = _checked_number(f"{path}.{key}", table[key], rule)
        elif not rule.optional:
            raise InputError(f"[{path}] lacks {key}. Add the line: {key} = ...")
    _check_scatter(path, table)
    if "group" in table:
        result["group"] = choice("strength.group", table["group"], ALLOY_GROUPS)
    if "origin" in table:
        result["origin"] = choice(f"{path}.origin", table["origin"], schema.ORIGINS)
    if "source" in table:
        result["source"] = _text(f"{path}.source", table["source"])
    return result


def _check_scatter(path: str, table: Mapping[str, object]) -> None:
    if "scatter" in table and "beta" in table:
        raise InputError(
            f"[{path}] has both a log-normal scatter and a Weibull beta. Remove one of them."
        )
    given = [key for key in schema.LIMIT_KEYS if key in table]
    missing = [key for key in schema.LIMIT_KEYS if key not in table]
    if "scatter" not in table and "beta" not in table:
        missing.append("scatter")
    if given and missing:
        raise InputError(
            f"[{path}] has {', '.join(given)}, but confidence limits also need "
            f"{', '.join(missing)}. Give all of them, or none."
        )


def _checked_number(path: str, value: object, rule: schema.Number) -> Value:
    if rule.count is None:
        return number(path, value, rule.low, rule.high, hint=rule.hint)
    is_list = isinstance(value, (list, tuple)) or bool(getattr(value, "ndim", None))
    values = list(value) if is_list and isinstance(value, Iterable) else [value]
    least, most = rule.count
    if not least <= len(values) <= most:
        wanted = least if least == most else f"{least} to {most}"
        raise InputError(f"{path} must be a list of {wanted} numbers, but has {len(values)}.")
    return tuple(
        number(f"{path}.{i}", v, rule.low, rule.high, hint=rule.hint) for i, v in enumerate(values)
    )


def checked_modulus(modulus: object) -> float:
    rule = schema.TABLES["elastic"]["modulus"]
    return number("modulus", modulus, rule.low, rule.high, hint=rule.hint)


def _check_together(entries: Mapping[str, Value]) -> None:
    lists = {path: value for path, value in entries.items() if isinstance(value, tuple)}
    floats = {path: value for path, value in entries.items() if isinstance(value, float)}
    for table in schema.CURVE_TABLES:
        if f"{table}.strain" in entries:
            plastic_points(
                table,
                lists[f"{table}.strain"],
                lists[f"{table}.stress"],
                floats["elastic.modulus"],
            )
    if len(lists.get("chaboche.C", ())) != len(lists.get("chaboche.gamma", ())):
        raise InputError(
            "chaboche.C and chaboche.gamma differ in length. Give one of each a back stress."
        )
    if "part.roughness" in entries and not entries.keys() >= {"strength.group", "strength.tensile"}:
        raise InputError(
            f"The effect of roughness is known for {', '.join(ALLOY_GROUPS)}, and not for "
            f"magnesium. If {entries['name']} is one of these, give its group and tensile in "
            "[strength]. If not, leave it out, and fit tests that have the part's surface."
        )
    low, high = lists.get("tested_range.strain_amplitude", (0, 0))
    if low > high:
        raise InputError("tested_range.strain_amplitude must be [least, greatest]. Swap the two.")
    if floats.get("tested_range.peak_strain", high) < high:
        raise InputError(
            f"tested_range.peak_strain is below the greatest tested amplitude, {high:g}. Give the "
            "largest strain magnitude of any tested loop, or leave it out."
        )


def plastic_points(
    table: str, strains: ArrayLike, stresses: ArrayLike, modulus: float
) -> tuple[Floats, Floats]:
    """Stress and plastic strain of a measured curve, from its last elastic point on."""
    strain, stress = np.array(strains, float), np.array(stresses, float)
    if len(strain) != len(stress):
        raise InputError(
            f"[{table}] has {len(strain)} strains and {len(stress)} stresses. Give pairs."
        )
    if (np.diff(strain) <= 0).any() or (np.diff(stress) <= 0).any():
        at = 1 + int(np.argmax((np.diff(strain) <= 0) | (np.diff(stress) <= 0)))
        raise InputError(
            f"[{table}] must rise in both strain and stress, but does not at index {at}. "
            "Sort the points, and average repeated tests."
        )
    plastic = strain - stress / modulus
    if (above := plastic < -_ROUNDING * strain).any() or (stress[0] == 0 and strain[0] > 0):
        at = int(np.argmax(above))
        raise InputError(
            f"[{table}] has a point (strain {strain[at]:g}, stress {stress[at]:g}) that no "
            f"material of modulus {modulus:g} MPa reaches: it is off the elastic line. Check "
            "units and modulus."
        )
    elastic = np.flatnonzero(plastic <= _ELASTIC * strain)
    first = max(int(elastic[-1]) if len(elastic) else 0, int(stress[0] == 0))
    stress, plastic = stress[first:], np.maximum(plastic, _ELASTIC * strain)[first:]
    if len(stress) < 2 or (np.diff(plastic) <= 0).any():
        raise InputError(
            f"[{table}] needs two points or more whose plastic strain, strain − stress/modulus, "
            "grows from each to the next. Add points beyond yield, or check the modulus."
        )
    return stress, plastic
