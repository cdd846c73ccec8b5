"""`mgfast multiaxial`, with its commands `angle` and `fit`."""

import click
import numpy as np
from numpy.typing import ArrayLike

from .. import multiaxial as method
from .._fit.calibration import starting_material
from .._fit.lab import logged_samples
from .._fit.record import reduce_record
from .._fit.record_files import RecordColumns, files_in
from .._material import load_material
from .._report.multiaxial import chaboche_account
from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.table import Table
from ..multiaxial._files import read_crack_stresses
from ..multiaxial._measured import is_one_block
from . import options
from .multiaxial_life import life
from .output import Outputs, check_outputs, print_json, print_table, say, warning_fields


@click.group(
    epilog=options.example("mgfast multiaxial life rosette.csv --rosette 0 45 90 --material AZ31B")
)
def multiaxial() -> None:
    """Several stress components at one point: tubes, rosettes and notches."""


multiaxial.add_command(life)


@multiaxial.command(epilog=options.example("mgfast multiaxial angle --stresses 13.33 -3.76 2.51"))
@click.argument("file", required=False)
@click.option(
    "--stresses",
    type=float,
    nargs=3,
    metavar="S22 S23 S33",
    help="Local stresses in MPa, in place of FILE.",
)
@click.option("--beta-axial", type=float, default=0.0, help="By default the column of FILE, or 0.")
@click.option("--beta-torsion", type=float, default=0.0, help="The same.")
@click.option("--phase", type=float, default=0.0, help="The same, in degrees.")
@options.table_file
@click.option("--out", metavar="OUT.csv", help="Write the table.")
@options.as_json
def angle(
    file: str | None,
    stresses: tuple[float, float, float] | None,
    sheet: str | None,
    decimal: str | None,
    out: str | None,
    as_json: bool,
    **weights: float,
) -> None:
    """The published crack opening angle and the principal direction. FILE has s22, s23 and s33."""
    check_outputs([out], [file])
    names = "s22", "s23", "s33"
    if file and not stresses:
        given = read_crack_stresses(file, sheet, decimal)
    elif stresses and not file:
        options.refuse("without a FILE", "sheet", "decimal")
        given = dict(zip(names, np.array(stresses)[:, None], strict=True))
    else:
        raise InputError("Give either a FILE or --stresses.")
    table = Table({name: given[name] for name in names})
    arguments: dict[str, ArrayLike] = {**weights, **given}
    table |= {
        "crack_angle": method.crack_angle(**arguments),
        "principal_angle": method.principal_angle(**table),
    }
    if out:
        table.to_csv(out)
    if as_json:
        print_json({**table, **warning_fields()})
    else:
        units = {name: "MPa" if name in names else "degrees" for name in table}
        print_table({f"{name.replace('_', ' ')}, {units[name]}": table[name] for name in table})


def _half_life_loop(
    name: str, strain: Floats, stress: Floats, cycle: Floats | None, modulus: float | None
) -> tuple[Floats, Floats]:
    if cycle is None and is_one_block(strain, stress):
        say(f"{name} is one block of loops of several sizes, so its whole path is fitted.")
        return strain, stress
    return reduce_record(strain, stress, cycle, modulus=modulus, name=name).loop


@multiaxial.command(
    epilog=options.example("mgfast multiaxial fit block.csv --back-stresses 2 --out mine.toml")
)
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--records", is_flag=True, help="The files are whole tests: use their half-life loops."
)
@click.option("--back-stresses", type=int, default=1, show_default=True, help="How many to fit.")
@options.base_material
@options.loop_columns
@options.outputs("Write the material.", metavar="OUT.toml")
def fit(
    files: tuple[str, ...],
    records: bool,
    back_stresses: int,
    base: str | None,
    name: str | None,
    modulus: float | None,
    poisson: float | None,
    strain: str | None,
    stress: str | None,
    cycle: str | None,
    area: float | None,
    sheet: str | None,
    decimal: str | None,
    outputs: Outputs,
) -> None:
    """Fit Chaboche constants to uniaxial strain and stress.

    Each of FILES has one stable loop, a repeating block of loops of several sizes, or a test from
    rest. A table of specimens among them gives the sections, and tells which tests are valid.
    """
    paths = files_in(files)
    outputs.check([*paths, base])
    start = load_material(base) if base else None
    known = start["elastic.modulus"] if start and modulus is None else modulus
    logged, notes = logged_samples(
        paths, RecordColumns(strain, stress, cycle, area, sheet, decimal)
    )
    for note in notes:
        say(note)
    loops = {
        str(path): _half_life_loop(str(path), *samples[:3], known) if records else samples[:2]
        for path, samples in logged.items()
    }
    fitted = method.fit_chaboche(loops, known, back_stresses=back_stresses)
    source = f"{len(loops)} measured paths, {fitted.residual:.2g} MPa rms"
    material = starting_material(start, name, modulus, poisson, fitted.modulus).replace(
        {"chaboche": {**fitted.constants, "origin": "fitted", "source": source}}
    )
    fields = {"material": material.to_dict(), "residual": fitted.residual}
    outputs.deliver(chaboche_account(fitted, material), fields, material.save)
