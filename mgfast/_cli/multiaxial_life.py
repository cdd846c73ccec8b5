"""`mgfast multiaxial life`."""

from collections.abc import Mapping
from typing import Any, cast

import click
import numpy as np

from .. import multiaxial as method
from .._doubts import quietly
from .._jobs.lengths import Length, block_length, hours_by
from .._material import load_material
from .._material.material import for_part
from .._model.control import NOTCH_RULES
from .._readers.channels import clock_of, read_channels
from .._readers.clock import Time
from .._report.multiaxial import assessment_account, planes_account
from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.files import as_path
from .._support.table import Table
from ..multiaxial._assessment import Assessment, PlanesAlone, assess, planes_alone
from ..multiaxial._channels import scaled_channels
from . import options
from .output import Outputs

_waves = options.group(
    click.option("--axial", default=0.0, help="Without FILE: the amplitude of a sine wave."),
    click.option("--shear", default=0.0, help="The same; for strain, the engineering one."),
    click.option("--phase", default=0.0, help="By how many degrees shear lags."),
    click.option("--axial-mean", default=0.0, help="The mean of the axial wave."),
    click.option("--shear-mean", default=0.0, help="The mean of the shear wave."),
    click.option(
        "--control",
        type=options.one_of(["strain", "stress"]),
        default="strain",
        show_default=True,
        help="What the waves are: fractions, or MPa.",
    ),
)
_file = options.group(
    click.option(
        "--rosette",
        "angles",
        type=float,
        nargs=3,
        metavar="A B C",
        help="FILE has three gauges, at these angles in degrees.",
    ),
    click.option("--gauges", nargs=3, metavar="A B C", help="Their columns, by name or number."),
    click.option("--unit", help="Of the gauges, such as µε, if FILE states none."),
    click.option(
        *options.ROUND_BAR,
        "diameter",
        type=float,
        help="Of a round bar in mm, for force and torque.",
    ),
    options.table_file,
)


def _tube_fields(found: Assessment | PlanesAlone) -> dict[str, object]:
    return {
        "life": {plane.model: plane.life for plane in found.planes},
        "angle": {plane.model: plane.angle for plane in found.planes},
        "plane_warnings": {plane.model: plane.warnings for plane in found.planes},
        "amplitude": {name: np.ptp(values) / 2 for name, values in found.channels.items()},
        "stable": found.response and found.response.stable,
        "ratchet": found.response and found.response.ratchet,
    }


def _fields(found: Assessment, block: Length | None) -> dict[str, object]:
    result, analysis = found.result, found.result.analysis
    length, unit = block or (1.0, "blocks")
    root = result.notch_root
    return _tube_fields(found) | {
        "life": {"path": result.life} | {plane.model: plane.life for plane in found.planes},
        "angle": {"path": result.angle} | {plane.model: plane.angle for plane in found.planes},
        "length": length,
        "unit": unit,
        "service_life": result.life * length,
        "nonproportionality": result.nonproportionality,
        "direction": result.direction,
        "notch_root": root and root._asdict(),
        "material": analysis.material.name,
        "model": analysis.model,
        "load": result.load,
        "probability": analysis.probability,
        "confidence": analysis.confidence,
        "untested_share": analysis.untested_share,
    }


def _histories(found: Assessment) -> Table:
    """A tube's channels as they can be read back, or else the equivalent history."""
    quantity = "strain" if found.result.analysis.control == "strain" else "stress"
    return Table(found.channels or {f"equivalent_{quantity}": found.result.history})


def _clock_in(file: str | None, sheet: str | None, decimal: str | None) -> Time | None:
    """Few jobs need it, so the file is read again. A pipe cannot be, and so has none."""
    if not file or not as_path(file).is_file():
        return None
    with quietly():
        return clock_of(read_channels(file, sheet=sheet, decimal=decimal))


@click.command(
    short_help="The life under a block of several stress components.",
    epilog=options.example(
        "mgfast multiaxial life rosette.csv --rosette 0 45 90 --material AZ31B --plot path.png",
        "mgfast multiaxial life --material AZ31B-F --axial 0.003 --shear 0.005 --phase 90",
    ),
)
@click.argument("file", required=False)
@options.material
@options.part
@_waves
@_file
@click.option(
    "--rule",
    type=options.one_of(NOTCH_RULES),
    help="The stresses are elastic ones at a notch. For a tensor, neuber is the default.",
)
@options.length
@options.model
@options.probability
@options.relaxed
@options.published
@options.scale
@options.workers
@options.outputs("Write a tube's channels, or else the equivalent history.")
def life(
    file: str | None,
    material: str,
    roughness: float | None,
    damage_sum: float | None,
    axial: float,
    shear: float,
    phase: float,
    axial_mean: float,
    shear_mean: float,
    control: str,
    angles: tuple[float, float, float] | None,
    gauges: tuple[str, str, str] | None,
    unit: str | None,
    diameter: float | None,
    sheet: str | None,
    decimal: str | None,
    rule: str | None,
    hours: bool,
    length: str | None,
    model: str | None,
    probability: float | None,
    confidence: float | None,
    relaxed: bool,
    published: bool,
    scale: float,
    workers: int | None,
    outputs: Outputs,
) -> None:
    """The life under a repeating block of several stress components, by the path method.

    FILE has the gauges of a rosette; or a tube's axial_strain or axial_stress, and shear_strain or
    shear_stress; or the elastic stresses sxx, syy and sxy at a notch. Without it, give sine waves.
    """
    outputs.check([file, material])
    if bool(file) == any((axial, shear, phase, axial_mean, shear_mean)):
        raise InputError("Give either a FILE, or amplitudes with --axial and --shear.")
    if angles is None:
        options.refuse("without --rosette", "gauges", "unit")
    if file:
        options.refuse("on a FILE, whose header says what it holds", "control")
    else:
        options.refuse("without a FILE", "angles", "diameter", "sheet", "decimal", "hours")
    alloy = for_part(load_material(material), roughness, damage_sum)
    if file:
        read = method.read_loads(
            file, angles=angles, gauges=gauges, unit=unit, diameter=diameter, sheet=sheet,
            decimal=decimal,
        )  # fmt: skip
        loads = cast(Mapping[str, Floats], read)
    else:
        waves = method.sinusoid(axial, shear, phase, axial_mean=axial_mean, shear_mean=shear_mean)
        loads = {f"axial_{control}": waves[0], f"shear_{control}": waves[1]}
    loads = cast(Mapping[str, Floats], scaled_channels(loads, scale))
    if "axial_stress" in loads:
        options.refuse("where the mean stress is given", "relaxed")
    block = block_length(
        hours, length, lambda: hours_by(_clock_in(file, sheet, decimal), file or "")
    )
    of_path = rule, model, probability, confidence, roughness, damage_sum, block
    needs_path = relaxed or published or any(each is not None for each in of_path)
    if not needs_path and (alone := planes_alone(alloy, loads, workers)):
        outputs.deliver(
            planes_account(alone, alloy), _tube_fields(alone), Table(alone.channels).to_csv
        )
        return

    def life_under(given: Mapping[str, Any]) -> method.PathLife:
        return method.life(
            alloy, rule=rule, model=model, probability=probability, confidence=confidence,
            relaxed=relaxed, published=published, workers=workers, **given,
        )  # fmt: skip

    found = assess(alloy, loads, life_under, rule is not None, workers)
    samples = len(found.result.history)

    def clock() -> Floats | None:
        time = _clock_in(file, sheet, decimal)
        return time.seconds if time and len(time.seconds) == samples else None

    one_block = f"{file}, {samples:,} samples" if file else "one cycle of the sine waves"
    if scale != 1:
        one_block += f", scaled by {scale:g}"
    account = assessment_account(found, block, clock).with_inputs({"one block": one_block})
    outputs.deliver(account, _fields(found, block), _histories(found).to_csv)
