"""`mgfast notch-energy`."""

from typing import TypedDict, Unpack

import click

from .. import notch_energy as method
from .._doubts import warn
from .._material import load_material
from .._report.notch_energy import notch_life_account, solution_account
from .._support.errors import InputError
from ..notch_energy._law import radius_of
from . import options
from .output import Outputs

_OF_A_SOLUTION = ("kt", "kt_gross", "critical_radius", "control_area", "mesh_error", "elements")


class _Shape(TypedDict):
    bar: float | None
    plate: float | None
    hole: float | None
    depth: float | None
    radius: float | None
    angle: float
    plane_strain: bool


def _geometry(shape: _Shape) -> method.Geometry:
    plate, hole, depth, radius = shape["plate"], shape["hole"], shape["depth"], shape["radius"]
    angle, plane_strain = shape["angle"], shape["plane_strain"]
    if plate is not None and hole is not None:
        options.refuse("on a --hole", "depth", "radius", "angle")
        return method.plate_with_hole(plate, hole, plane_strain=plane_strain)
    if depth is None or radius is None or hole is not None:
        raise InputError("Give the notch's --depth and --radius, or a --plate with a --hole.")
    if plate is not None:
        return method.notched_plate(plate, depth, radius, angle, plane_strain=plane_strain)
    if plane_strain:
        raise InputError("A round bar is solved as axisymmetric. Leave out --plane-strain.")
    return method.grooved_bar(shape["bar"] or 0.0, depth, radius, angle)


def _refuse_idle_options(sharp: bool, elements: bool, calibrate: bool, tests: bool) -> None:
    if sharp or elements:
        options.refuse("without --round or --plate", "hole", "depth", "plane_strain")
    if sharp:
        options.refuse("on a sharp notch", "radius")
    if not elements:
        options.refuse("without --elements", "tip", "inward")
    if not elements and not tests:
        options.refuse("without a table", "sheet", "decimal")
    if calibrate:
        options.refuse("with --calibrate, which finds it", "critical_radius")
    else:
        options.refuse("without --calibrate", "smooth_range")


def _fields(found: method.NotchSolution | method.NotchLife) -> dict[str, object]:
    solution = found.solution if isinstance(found, method.NotchLife) else found
    fields = {name: getattr(solution, name) for name in _OF_A_SOLUTION} if solution else {}
    if law := found.material._table("life.notch-energy"):
        fields["law"] = {key: law[key] for key in ("coefficient", "exponent")}
    if isinstance(found, method.NotchLife):
        fields["energy"] = found.energy
        if found.life is not None:
            fields["life"] = found.life
    return fields


@click.command(
    "notch-energy",
    epilog=options.example(
        "mgfast notch-energy --material ZK60-T5 --round 16 --depth 1.5 --radius 1.5 \\",
        "    --stress-range 114.4 --plot notch.png",
    ),
)
@options.material
@click.option(
    *options.ROUND_BAR,
    "bar",
    type=float,
    metavar="DIAMETER",
    help="A round bar with a groove, in mm.",
)
@click.option(
    "--plate",
    type=float,
    metavar="WIDTH",
    help="A plate with two edge notches, or with --hole. In mm.",
)
@click.option(
    "--intensity-range", type=float, help="A sharp notch, by its range of K1 in MPa·mm^(1−λ1)."
)
@click.option(
    "--elements", metavar="FILE", help="Your own mesh: x, y, volume, and energy or energy_density."
)
@click.option("--hole", type=float, metavar="DIAMETER", help="A central hole, in mm.")
@click.option("--depth", type=float, help="Of the notch, in mm.")
@click.option("--radius", type=float, help="Of the notch root, in mm.")
@click.option("--angle", type=float, default=0.0, help="The opening in degrees; 0 for a U notch.")
@click.option("--plane-strain", is_flag=True, help="The plate is thick.")
@click.option(
    "--tip", type=float, nargs=2, metavar="X Y", help="The notch tip in --elements, in mm."
)
@click.option(
    "--inward", type=float, nargs=2, metavar="X Y", help="The direction from it into the material."
)
@click.option("--critical-radius", type=float, help="In mm. By default the material's.")
@click.option(
    "--stress-range", type=float, help="On the gross section, in MPa: gives energy and life."
)
@click.option(
    "--calibrate",
    type=float,
    metavar="RANGE",
    help="Find the critical radius from this notched fatigue strength, in MPa.",
)
@click.option(
    "--smooth-range",
    type=float,
    help="The smooth strength at the same life, in MPa. By default the material's.",
)
@click.option(
    "--tests", metavar="FILE", help="Fit the life law to a table of stress_range and cycles."
)
@options.table_file
@options.outputs("Write the material with what was calibrated.", metavar="OUT.toml")
def notch_energy(
    material: str,
    intensity_range: float | None,
    elements: str | None,
    tip: tuple[float, float] | None,
    inward: tuple[float, float] | None,
    critical_radius: float | None,
    stress_range: float | None,
    calibrate: float | None,
    smooth_range: float | None,
    tests: str | None,
    sheet: str | None,
    decimal: str | None,
    outputs: Outputs,
    **shape: Unpack[_Shape],
) -> None:
    """Kt, averaged strain energy density and life at a notch.

    Give one part: --round or --plate with its notch, --intensity-range for a sharp notch, or
    --elements for your own mesh.
    """
    outputs.check([material, elements, tests])
    options.exactly_one(
        "part",
        round=shape["bar"],
        plate=shape["plate"],
        intensity_range=intensity_range,
        elements=elements,
    )
    _refuse_idle_options(
        intensity_range is not None, bool(elements), calibrate is not None, bool(tests)
    )
    alloy, angle = load_material(material), shape["angle"]
    found: method.NotchSolution | method.NotchLife
    sharp: dict[str, float] = {}
    if intensity_range is None and elements is None:
        solution = method.solve(_geometry(shape), alloy, critical_radius)
        if calibrate is not None:
            if "life.notch-energy" in alloy and not tests:
                warn(
                    "left-out",
                    "The life law belongs to the old radius, so it goes. Refit it with --tests.",
                )
            solution = solution.calibrated(calibrate, smooth_range)
        if tests:
            solution = solution.fitted(*method.read_tests(tests, sheet=sheet, decimal=decimal))
        found = solution if stress_range is None else method.assess(solution, stress_range)
    elif outputs.plot or tests or calibrate is not None or stress_range is not None:
        raise InputError("--stress-range, --calibrate, --tests and --plot need --round or --plate.")
    elif intensity_range is not None:
        energy = method.sharp_energy(intensity_range, angle, alloy, critical_radius)
        found = method.assess_energy(energy, alloy, critical_radius)
        sharp["eigenvalue"] = method.eigenvalue(angle)
        sharp["energy_coefficient"] = method.energy_coefficient(angle, alloy["elastic.poisson"])
    elif elements and tip and inward:
        energy = method.average_elements(
            *method.read_elements(elements, sheet=sheet, decimal=decimal),
            tip=tip,
            inward=inward,
            critical_radius=radius_of(alloy, critical_radius),
            radius=shape["radius"] or 0.0,
            angle=angle,
        )
        found = method.assess_energy(energy, alloy, critical_radius)
    else:
        raise InputError("--elements needs the notch's --tip and the direction --inward from it.")
    if isinstance(found, method.NotchLife):
        account = notch_life_account(found)
    else:
        account = solution_account(found)
    account = account.with_inputs({name.replace("_", " "): f"{sharp[name]:.4g}" for name in sharp})
    outputs.deliver(account, _fields(found) | sharp, found.material.save)
