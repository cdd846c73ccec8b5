"""`mgfast materials`."""

import click

from .._material import Material, library_names, load_material
from .._material.material import for_part
from .._model.setup import STRESS_TABLES
from .._report.material import material_account
from . import options
from .output import check_outputs, print_json, print_table, printable, write_report

_UNITS = "# Stress is in MPa, energy density in MJ/m³ and length in mm. Strain is a fraction."


def _origin(material: Material, *tables: str) -> str:
    origins = (
        str(material.get(f"{table}.origin", ""))
        for table in material.tables
        if table.startswith(tables)
    )
    return ", ".join(dict.fromkeys(origins)) or "none"


def _list_library(as_json: bool) -> None:
    library = [load_material(name) for name in library_names()]
    if as_json:
        print_json({material.name: material.to_dict() for material in library})
        return
    columns = {"name": [material.name for material in library]}
    labels = "cyclic curve", "hysteresis", "life curves"
    for label, table in zip(labels, (*STRESS_TABLES, "life"), strict=True):
        columns[label] = [_origin(material, table) for material in library]
    print_table(columns)
    click.echo("For an estimate from the tensile strength, name one such as steel:600.")


@click.command(
    epilog=options.example(
        "mgfast materials ZEK100-O", "mgfast materials steel:600 --roughness 25 --save steel.toml"
    )
)
@click.argument("name", required=False, metavar="[NAME_OR_TOML]")
@options.part
@click.option(
    "--save", "--out", "save", metavar="OUT.toml", help="Write the material as a file to edit."
)
@click.option("--report", metavar="OUT.html", help="Write a page with its constants and sources.")
@options.as_json
def materials(
    name: str | None,
    roughness: float | None,
    damage_sum: float | None,
    save: str | None,
    report: str | None,
    as_json: bool,
) -> None:
    """List the library, or show one material.

    Give a library name, a file, or an estimate: steel, cast-steel or aluminium with its tensile
    strength in MPa, as in steel:600. For the Uniform Material Law, write steel:600:uniform.
    """
    check_outputs([save, report], [name])
    if not name:
        options.refuse(
            "without the NAME of a material", "save", "report", "roughness", "damage_sum"
        )
        _list_library(as_json)
        return
    material = for_part(load_material(name), roughness, damage_sum)
    if report:
        write_report(material_account(material), report)
    if save:
        material.save(save)
    if as_json:
        print_json(material.to_dict())
    else:
        click.echo(printable(f"Wrote {save}" if save else f"{_UNITS}\n{material.to_toml()}"))
