"""`mgfast field`."""

import click

from .._jobs.lengths import Length, block_length
from .._material import load_material
from .._material.material import for_part
from .._model.control import NOTCH_RULES
from .._readers.recording import read_history
from .._report.field import field_account
from ..field import FieldLife, life, read
from ..field._load_files import ChannelReading, hours_of, read_loads
from ..field._methods import METHODS
from ..field._result import check_output
from . import options, running
from .output import Outputs

_model_file = options.group(
    click.option(
        "--case",
        "cases",
        multiple=True,
        metavar="NAME_OR_NUMBER",
        help="A load case to use. Repeat it for each. By default all.",
    ),
    click.option(
        "--case-file",
        "case_files",
        multiple=True,
        metavar="FILE",
        help="A further result file with load cases on the same mesh.",
    ),
    click.option("--stress-unit", help="Of the model, such as Pa or psi. By default MPa."),
    click.option(
        "--unit-load",
        "unit_loads",
        multiple=True,
        metavar="LOAD",
        help='The load for which a case was solved, such as "1 kN". Repeat it for each.',
    ),
    click.option("--order", help='Of unnamed components, if it is not "xx yy zz xy yz zx".'),
    click.option(
        "--average/--no-average",
        default=None,
        help="Average the elements' stresses at a node. By default only for Ansys.",
    ),
    click.option("--nodes", metavar="FILE", help="Assess only the node ids in this file."),
)
_load_files = options.group(
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="NAME_OR_NUMBER",
        help="A channel to use. Repeat it for each. By default all.",
    ),
    options.table_file,
    click.option(
        "--scale",
        "scales",
        type=float,
        multiple=True,
        help="A factor on the loads. Give one for all channels, or one for each.",
    ),
    click.option("--cut", is_flag=True, help="Cut the channels to the length of the shortest."),
    options.drop_spikes,
    click.option(
        "--repeats",
        type=float,
        multiple=True,
        help="Make each load file an event of a duty cycle, with these repeats. One for each.",
    ),
)


def _fields(result: FieldLife, notes: list[str], block: Length | None) -> dict[str, object]:
    length, unit = block or (1.0, result.unit)
    return {
        "life": result.worst.life,
        "life_unit": result.unit,
        "length": length,
        "unit": unit,
        "service_life": result.worst.life * length,
        "node": result.worst.node,
        "hot_spots": {**result.hot_spots, "service_life": result.hot_spots["life"] * length},
        "nodes": len(result.nodes),
        "screened": result.screened.sum(),
        "material": result.material.name,
        "model": result.model,
        "method": result.method,
        "rule": result.rule,
        "probability": result.probability,
        "confidence": result.confidence,
        "untested_share": result.worst.analysis.untested_share,
        "notes": [*notes, *result.notes],
    }


@click.command(
    epilog=options.example(
        "mgfast field bracket.vtu bracket-loads.csv --material ZEK100-O --out life.vtu"
    )
)
@click.argument("model_file", metavar="MODEL")
@click.argument("load_files", metavar="LOADS...", nargs=-1, required=True)
@options.material
@options.part
@_model_file
@_load_files
@click.option(
    "--method",
    type=options.one_of(METHODS),
    default="path",
    help="By default path. The others serve to compare with other programs.",
)
@click.option(
    "--rule",
    type=options.one_of(NOTCH_RULES),
    default="neuber",
    help="The notch rule. By default neuber.",
)
@options.length
@options.model
@options.probability
@options.published
@click.option("--no-screen", is_flag=True, help="Give exact lives far from the hot spots too.")
@options.workers
@running.scheduler
@options.outputs("Write the life of each node: as VTU for ParaView, or as CSV.", metavar="OUT.vtu")
def field(
    model_file: str, load_files: tuple[str, ...], material: str, cases: tuple[str, ...],
    case_files: tuple[str, ...], stress_unit: str | None, unit_loads: tuple[str, ...],
    order: str | None, average: bool | None, nodes: str | None, columns: tuple[str, ...],
    sheet: str | None, decimal: str | None, scales: tuple[float, ...], cut: bool, drop_spikes: bool,
    repeats: tuple[float, ...], method: str, rule: str, hours: bool, length: str | None,
    model: str | None, probability: float | None, confidence: float | None, no_screen: bool,
    workers: int | None, roughness: float | None, damage_sum: float | None, scheduler: str | None,
    published: bool, outputs: Outputs,
) -> None:  # fmt: skip
    """A map of life from the unit load cases in MODEL and the load channels in LOADS.

    MODEL is a VTK, CalculiX frd, Ansys rst or Nastran HDF5 file, an Abaqus report or a CSV table.
    Channels are matched to its cases by name, or else by order.
    """
    outputs.check([model_file, *case_files, *load_files, material, nodes])
    alloy = for_part(load_material(material), roughness, damage_sum)
    part = read(
        [model_file, *case_files],
        cases or None,
        unit=stress_unit,
        unit_loads=unit_loads or None,
        order=order,
        average=average,
    )
    if outputs.out:
        check_output(outputs.out, part)
    reading = ChannelReading(columns, sheet, decimal, scales, cut, drop_spikes)
    loads, notes = read_loads(load_files, repeats, reading)
    block = block_length(hours, length, lambda: hours_of(loads, load_files))
    with running.cluster(scheduler) as client, running.progress_bar("Nodes") as progress:
        result = life(
            part,
            loads,
            alloy,
            rule=rule,
            method=method,
            screen=not no_screen,
            nodes=None if nodes is None else read_history(nodes),
            model=model,
            probability=probability,
            confidence=confidence,
            workers=workers,
            executor=client,
            progress=progress,
            published=published,
        )
    inputs = {"model": ", ".join([model_file, *case_files]), "loads": ", ".join(load_files)}
    if scales:
        inputs["scaled by"] = ", ".join(f"{scale:g}" for scale in scales)
    if notes:
        inputs["changed"] = " ".join(notes)
    account = field_account(result, block).with_inputs(inputs)
    outputs.deliver(account, _fields(result, notes, block), result.save)
