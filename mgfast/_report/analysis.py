"""The account of one history's analysis."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from .._doubts import worded
from .._jobs.lengths import Length
from .._jobs.load import Load, Reading
from .._life.basis import is_constrained
from .._life.overview import ModelLife, Overview, overview_of
from .._life.result import Analysis, loops_in_words
from .._model.control import Control, Notch
from .._support.arrays import Floats
from .._support.digits import percent, significant, span
from .account import Account, Columns, Panel, life_basis, life_in_words

Clock: TypeAlias = Callable[[], Floats | None]  # reads the samples' seconds, if a picture is wanted

_WORST_LOOPS = 15
_RULES = {
    "neuber": "Neuber's rule",
    "glinka": "Glinka's rule",
    "glinka-cp": "Glinka's rule with Cp",
}


def loading_in_words(control: Control, varied_kt: bool = False) -> str:
    if not isinstance(control, Notch):
        return f"{control} control"
    place = "a notch" if varied_kt else f"Kt {control.kt:.4g}"
    load = "elastic stress at a notch root" if control.local else f"nominal stress at {place}"
    state = "plane strain" if control.plane_strain else "plane stress"
    return f"{load}, {_RULES[control.rule]}, {state}"


def load_lines(load: Load, control: Control, reading: Reading) -> dict[str, object]:
    """Where a load came from, and how its numbers were converted."""
    factor, unit = (100, "%") if control == "strain" else (1, "MPa")
    done = {
        "unit": "read in {}",
        "area": "over an area of {:g} mm²",
        "scale": "scaled by {:g}",
        "peak": "scaled to its peak",
        "drop_spikes": "without spikes",
    }
    steps = [done[name].format(value) for name, value in reading.items() if value and name in done]
    low, high = (factor * end for end in load.extremes())
    reach = span(low, high, unit)
    return {
        "one block": f"{load.label}, {load.extent}",
        "load": ", ".join([reach, *steps]),
    }


def local_lines(result: Analysis | Overview) -> dict[str, object]:
    """The stress and strain at the spot that fails."""
    seen = overview_of(result) if isinstance(result, Analysis) else result
    axial = ", axial" if is_constrained(seen.lives[0].setup) else ""
    lines: dict[str, object] = {
        "loops": f"{loops_in_words(seen.loops, seen.lives[0].setup.tolerance)} a block",
        f"local strain{axial}": span(100 * seen.strain.low, 100 * seen.strain.high, "%"),
        f"local stress{axial}": span(*seen.stress, "MPa"),
    }
    if axial and seen.loops:
        reach = span(*seen.loop_stress, "MPa")
        lines["equivalent stress"] = f"{reach}, in the uniaxial loops that give the life"
    return lines


def worst_loops(result: Analysis) -> dict[str, Columns]:
    rows = np.argsort(-result._own_damages, kind="stable")[:_WORST_LOOPS]
    worst = result.loops.select(rows)
    shares = result._own_damages[rows] / (result.damage or 1)

    def rounded(name: str, factor: float = 1.0) -> list[str]:
        return [significant(factor * value, 3) for value in worst[name]]

    title = "Most damaging loops"
    if is_constrained(result._setup):
        title += ", as equivalent uniaxial loops"
    places: Columns = {"from sample": worst["start"], "to sample": worst["end"]}
    if result._setup.of_spectrum:
        places = {"cycles": [significant(count, 3) for count in worst["count"]]}
    columns: Columns = {
        **places,
        "strain amplitude, %": rounded("strain_amplitude", 100),
        "max. stress, MPa": rounded("stress_max"),
        "min. stress, MPa": rounded("stress_min"),
        "plastic energy, MJ/m³": rounded("plastic_energy"),
        "elastic energy, MJ/m³": rounded("elastic_energy"),
        "share of damage": [percent(share) for share in shares],
    }
    return {title: columns} if worst.rows else {}


def _comparison(others: Sequence[ModelLife], length: float, unit: str) -> dict[str, Columns]:
    if not others:
        return {}
    columns: dict[str, list[str]] = {
        "life model": [other.setup.model for other in others],
        f"life, {unit}": [significant(other.life * length) for other in others],
        "failed by then": [f"{100 * other.setup.probability:.3g} %" for other in others],
    }
    if others[0].untested_share is not None:
        columns["extrapolated"] = [percent(other.untested_share or 0.0) for other in others]
    return {"For comparison, by the material's other life models": columns}


def _panels(result: Analysis, clock: Clock | None) -> list[Panel]:
    from .. import plot

    panels: list[Panel] = [partial(plot.loops, result), partial(plot.life_curve, result)]
    if result.loops.rows > 1 and not result._setup.of_spectrum:
        time = clock() if clock else None
        panels.insert(0, partial(plot.turning_points, result, time=time))
        panels.append(partial(plot.damage_along_history, result, time=time))
    if result.loops.rows > 1:
        panels.append(partial(plot.damage_by_amplitude, result))
    if isinstance(result.control, Notch):
        panels.append(partial(plot.notch_construction, result))
    return panels


def overview_account(seen: Overview, unit: str = "blocks", block: Length | None = None) -> Account:
    """All that is printed. With the length of a `block`, lives are given in its unit."""
    (setup, life, untested_share), *others = seen.lives
    length, unit = block or (1.0, unit)
    lengths = {"length of a block": block, "blocks to failure": significant(life)}
    return Account(
        title="Fatigue life",
        answer=f"Life: {life_in_words(life * length, unit)}",
        basis=life_basis(setup, loading_in_words(seen.control), untested_share),
        details=(lengths if block else {}) | local_lines(seen),
        tables=_comparison(others, length, unit),
        warnings=worded(seen.doubts),
        material=setup.material,
    )


def with_loops(account: Account, result: Analysis, clock: Clock | None = None) -> Account:
    """With what pictures and the report show of single loops."""
    return replace(account, appendix=worst_loops(result), panels=partial(_panels, result, clock))


def analysis_account(
    result: Analysis, *, unit: str = "blocks", clock: Clock | None = None
) -> Account:
    return with_loops(overview_account(overview_of(result), unit), result, clock)
