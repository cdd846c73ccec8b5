"""The unit of a file's stresses, and the loads for which its cases were solved."""

import math
import re
from collections.abc import Iterator, Sequence

from .._doubts import Doubt, Doubts, Remark
from .._material import Material
from .._readers.units import find_unit
from .._support.errors import InputError, number, unknown
from ._model import Model, UnitLoad

_STRESS_UNITS = ("MPa", "Pa", "kPa", "GPa", "psi", "ksi")
_OTHER_METAL = 5.5  # steel is 4.8 times as stiff as magnesium, and a ksi is 6.9 MPa


def stress_factor(unit: object, source: str) -> float:
    """What turns stress in this unit into MPa."""
    found = find_unit(unit) if isinstance(unit, str) else None
    if found is None or found.kind != "stress":
        raise InputError(f"{source}: {unknown('unit of stress', unit, _STRESS_UNITS)}")
    return found.factor


def modulus_doubts(model: Model, material: Material) -> Doubts:
    """A file's unit of stress is that of its modulus, whatever else is said."""
    if not model._modulus:
        return ()
    ratio, given = model._modulus / material["elastic.modulus"], model._unit
    # A user who states the unit may know of a far stiffer part, such as a rigid tool.
    if ratio > 1 / _OTHER_METAL and (given or ratio < _OTHER_METAL):
        return ()
    factor = stress_factor(given or "MPa", "")
    unit = min(_STRESS_UNITS, key=lambda u: abs(math.log(ratio / factor * stress_factor(u, ""))))
    found = (
        f"The model was solved with a modulus of {model._modulus / factor:.4g}, and "
        f"{material.name} has {material['elastic.modulus']:.4g} MPa. So its stresses are not in "
        f"{given or 'MPa'}, but perhaps in {unit}."
    )
    if not given:
        raise InputError(f"{found} State their unit with --stress-unit (unit= of field.read).")
    return (Remark("unit", f"{found} The lives may be far too long."),)


def _unit_load(given: float | str) -> UnitLoad:
    size, kind, factor = given, "", 1.0
    if isinstance(given, str):
        parts = re.fullmatch(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", given)
        unit = find_unit(parts[2]) if parts else None
        if not parts or (parts[2] and not unit):
            raise InputError(
                f'The unit load {given!r:.40} must be a number, or one with a unit, as in "1 kN".'
            )
        kind, factor = unit or ("", 1.0)
        size = float(parts[1]) * factor
    if not (size := number("A unit load", size)):
        raise InputError("A unit load is 0. Give the load for which its case was solved.")
    return UnitLoad(size, kind, factor)


def unit_loads_of(given: Sequence[float | str], cases: Sequence[str]) -> tuple[UnitLoad, ...]:
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != len(cases):
        raise InputError(
            f"unit_loads must list one load for each of the {len(cases)} cases: {', '.join(cases)}."
        )
    return tuple(map(_unit_load, given))


def scaled_note(loads: Sequence[UnitLoad]) -> str:
    units = {"force": " N", "moment": " N·mm", "stress": " MPa"}
    sizes = ", ".join(f"{load.size:g}{units.get(load.kind, '')}" for load in loads)
    return f"The stresses are divided by the loads that were solved for: {sizes}."


def unit_doubts(names: Sequence[str], written: Sequence[str], model: Model) -> Iterator[Doubt]:
    """A file's channels are converted to N and N·mm, and its cases are per whatever was applied.

    `written` has the unit that each load's file states, and `names` is empty for an array.
    """
    for place, (text, case) in enumerate(zip(written, model.cases, strict=True)):
        unit, solved = find_unit(text), model._unit_loads and model._unit_loads[place]
        load = f"The channel {names[place]!r}" if names else f"Column {place + 1} of the loads"
        is_converted = unit is not None and unit.factor != 1
        if is_converted and not solved:
            raise InputError(
                f"{load} is in {text}, and the model does not say for what load {case!r} was "
                "solved. State it for each case with --unit-load (unit_loads= of field.read), as "
                f'in "1 {text}".'
            )
        if not solved:
            continue
        if is_converted and not solved.kind:
            raise InputError(
                f"{load} is converted from {text} as it is read, but the load for which {case!r} "
                f'was solved has no unit. Give it one, as in "{solved.size:g} {text}".'
            )
        if unit and unit.kind and solved.kind not in ("", unit.kind):
            raise InputError(
                f"{load} is in {text}, but {case!r} was solved for a {solved.kind}. Give the "
                "channels in the order of the cases."
            )
        if not (unit and unit.kind) and solved.factor != 1:
            yield Remark(
                "unit",
                f"{load} states no unit, so it is taken to be in N, N·mm or MPa, and not in the "
                f"unit of the load on {case!r}. Give that load as a plain number, in the unit of "
                "its channel.",
            )
