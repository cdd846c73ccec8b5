"""`mgfast bending`."""

from typing import NamedTuple, TypedDict, Unpack

import click
import numpy as np

from .. import bending as beams
from .._jobs.load import Reading, Use
from .._life.result import Analysis
from .._material import Material, load_material
from .._material.material import for_part
from .._readers.units import named_unit
from .._report import bending as accounts
from .._report.account import Account
from .._support.digits import span
from .._support.errors import InputError, number, whole_number
from .._support.table import Table
from ..bending._table import MAX_LEVELS
from . import options
from .output import Outputs

Pair = tuple[float, float]


class _LifeKeywords(TypedDict):
    model: str | None
    probability: float | None
    confidence: float | None
    published: bool


class _Found(NamedTuple):
    account: Account
    fields: dict[str, object]
    table: Table


def _section(
    diameter: float | None,
    tube: Pair | None,
    rectangle: Pair | None,
    fibres: str | None,
    reading: Reading,
) -> beams.Section:
    options.exactly_one("section", round=diameter, tube=tube, rectangle=rectangle, fibres=fibres)
    if fibres is not None:
        return beams.read_fibres(fibres, sheet=reading["sheet"], decimal=reading["decimal"])
    if tube:
        return beams.tube(*tube)
    return beams.rectangle(*rectangle) if rectangle else beams.round_bar(diameter or 0.0)


def _in_newton_millimetres(moment: float, unit_name: str | None) -> float:
    unit = named_unit(unit_name or "N·mm")
    if unit.kind != "moment":
        raise InputError(f"{unit_name!r} is no unit of moment. Use N·mm or N·m.")
    return moment * unit.factor


def _state_fields(state: beams.State) -> dict[str, object]:
    return {
        "curvature": state.curvature,
        "neutral_axis": state.neutral_axis,
        "surface_strain": state.strain[[0, -1]],
        "surface_stress": state.stress[[0, -1]],
    }


def _life_fields(surface: Analysis) -> dict[str, object]:
    return {
        "life": surface.life,
        "model": surface.model,
        "basis": surface.basis,
        "untested_share": surface.untested_share,
        "stress_max": surface.stress.max(),
        "stress_min": surface.stress.min(),
    }


def _load_and_unload(section: beams.Section, material: Material, moment: float) -> _Found:
    of_life = "model", "probability", "confidence", "published", "roughness", "damage_sum"
    options.refuse("on one loading, which has no life", *of_life)
    response = beams.follow(section, material, [number("moment", moment), 0])
    loaded, left = response.peak, response.final
    table = Table(
        position=section.position,
        area=section.area,
        strain=loaded.strain,
        stress=loaded.stress,
        residual_stress=left.stress,
    )
    fields = _state_fields(loaded) | {"residual": _state_fields(left)}
    return _Found(accounts.response_account(response), fields, table)


def _rotating(result: beams.RotatingBending) -> _Found:
    fields = {"curvature": result.curvature, "axial_strain": result.axial_strain}
    surface = result.surface
    return _Found(accounts.rotating_account(result), fields | _life_fields(surface), surface.loops)


def _under_history(
    section: beams.Section,
    material: Material,
    file: str,
    reading: Reading,
    choices: _LifeKeywords,
) -> _Found:
    load = options.load_from(file, Use("moment"), reading)
    surface = beams.life(section, material, load.history, **choices)
    least, greatest = load.extremes()
    loading = f"plane bending by {span(least, greatest, 'N·mm')}"
    account = accounts.surface_account(surface, section, loading, clock=load.seconds)
    account = account.with_inputs({"one block": f"{load.label}, {load.extent}"})
    fields = _life_fields(surface) | {"notes": load.notes}
    return _Found(account.with_notes(load.notes), fields, surface.loops)


@click.command(
    epilog=options.example(
        "mgfast bending --material ZEK100-O --round 8 --moment 9000 --plot section.png",
        "mgfast bending --material ZEK100-O --round 8 --rotating --table 100 220 4",
    )
)
@options.material
@options.part
@click.option(
    *options.ROUND_BAR, "diameter", type=float, metavar="DIAMETER", help="A round bar, in mm."
)
@click.option(
    "--tube", type=float, nargs=2, metavar="OUTER INNER", help="A tube, by its diameters in mm."
)
@click.option(
    "--rectangle",
    type=float,
    nargs=2,
    metavar="WIDTH DEPTH",
    help="A rectangle, bent across its depth. In mm.",
)
@click.option("--fibres", metavar="FILE", help="Any section: a table of position and area.")
@click.option("--moment", type=float, help="Load by this moment and unload. In N·mm, or --unit.")
@click.option("--history", metavar="FILE", help="The life under a repeating block of moments.")
@click.option(
    "--table",
    "levels",
    type=float,
    nargs=3,
    metavar="FROM TO STEPS",
    help="The S-N curve over these nominal stresses, in MPa.",
)
@click.option("--rotating", is_flag=True, help="The bar turns under --moment or --table.")
@options.column_choice
@click.option("--unit", help="The unit of --moment or of the column, such as N·mm, Nm or lbf-in.")
@options.table_file
@options.cleaning
@options.spectrum_file
@options.model
@options.probability
@options.published
@options.scale
@options.outputs("Write the fibres, the surface's loops, or the table.")
def bending(
    material: str,
    roughness: float | None,
    damage_sum: float | None,
    diameter: float | None,
    tube: Pair | None,
    rectangle: Pair | None,
    fibres: str | None,
    moment: float | None,
    history: str | None,
    levels: tuple[float, float, float] | None,
    rotating: bool,
    model: str | None,
    probability: float | None,
    confidence: float | None,
    published: bool,
    outputs: Outputs,
    **reading: Unpack[Reading],
) -> None:
    """True stress, residual stress and life in elastic-plastic bending.

    Give one section (--round, --tube, --rectangle or --fibres) and one load (--moment, --history
    or --table).
    """
    outputs.check([material, fibres, history])
    alloy = for_part(load_material(material), roughness, damage_sum)
    section = _section(diameter, tube, rectangle, fibres, reading)
    options.exactly_one("load", moment=moment, history=history, table=levels)
    if history is None:
        also_used = {"unit", "scale", *(("sheet", "decimal") if fibres else ())}
        options.refuse("without --history", *reading.keys() - also_used)
    choices = _LifeKeywords(
        model=model, probability=probability, confidence=confidence, published=published
    )
    scale = number("scale", reading["scale"])
    if history is not None:
        if rotating:
            raise InputError("Rotating bending takes one steady moment. Give --moment or --table.")
        found = _under_history(section, alloy, history, reading, choices)
    elif levels:
        options.refuse("on --table, which is in MPa", "unit")
        stresses = np.linspace(*levels[:2], whole_number("STEPS", levels[2], 1, MAX_LEVELS))
        loading = "rotating" if rotating else "reversed"
        table = beams.life_table(section, alloy, stresses, loading, scale=scale, **choices)
        found = _Found(accounts.life_table_account(table), dict(table), table)
    else:
        moment = scale * _in_newton_millimetres(moment or 0.0, reading["unit"])
        if rotating:
            found = _rotating(beams.rotating(section, alloy, moment, **choices))
        else:
            found = _load_and_unload(section, alloy, moment)
    outputs.deliver(found.account, found.fields, found.table.to_csv)
