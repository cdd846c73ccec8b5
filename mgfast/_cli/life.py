"""`mgfast life`."""

from functools import partial
from typing import Unpack

import click

from .._compiling.ahead import with_second_compiler
from .._doubts import voice
from .._engine.job import checked_job
from .._history.prepared import prepare
from .._jobs.lengths import Length, block_length, hours_of, target_in
from .._jobs.load import Reading, Use
from .._jobs.load_file import control_from
from .._life.analyze import analysis_of
from .._life.inverse import load_factor
from .._life.overview import Overview, overview
from .._material import load_material
from .._material.material import for_part
from .._model.control import describe
from .._model.options import Options
from .._report.account import target_lines
from .._report.analysis import load_lines, overview_account, with_loops
from .._support.errors import explains_memory, positive
from . import options
from .loop_outputs import loop_outputs
from .output import Outputs
from .running import progress_bar

_OF_TARGET = ("target_life", "damage_at_target", "load_factor")
_every_loop = explains_memory(
    "Keeping every loop for --out, --plot or --report", "Leave those out, or use a shorter history."
)(analysis_of)


def life_fields(seen: Overview, samples: int, block: Length | None = None) -> dict[str, object]:
    setup = seen.lives[0].setup
    by_model = {each.setup.model: each for each in seen.lives}
    every = {name: by_model[name] for name in setup.material.life_models if name in by_model}
    length, unit = block or (1.0, "blocks")
    return {
        "life": {name: each.life for name, each in every.items()},
        "length": length,
        "unit": unit,
        "service_life": {name: each.life * length for name, each in every.items()},
        "loops": round(seen.loops),
        "untested_share": {name: each.untested_share for name, each in every.items()},
        "model": setup.model,
        "probability": {name: each.setup.probability for name, each in every.items()},
        "confidence": setup.options.confidence,
        "material": setup.material.name,
        "estimated": setup.material.estimated,
        "control": describe(seen.control),
        "samples": samples,
        "stress_max": seen.stress.high,
        "stress_min": seen.stress.low,
        "tolerance": setup.tolerance,
        "basis": setup.basis,
    }


def _target(text: str, block: Length | None) -> float:
    try:
        target = float(text)
    except ValueError:
        target = target_in(text, block.unit if block else None, "blocks")
    return positive("--target-life", target)


@click.command(
    epilog=options.example(
        "mgfast life loads.csv --material ZEK100-O --area 60 --kt 2.5 --report report.html"
    )
)
@click.argument("file")
@options.material
@options.part
@click.option(
    "--control",
    type=options.one_of(["strain", "stress"]),
    help="What the history is. By default strain.",
)
@click.option("--kt", type=float, help="A notch's Kt. The load is then nominal stress or strain.")
@click.option(
    "--local",
    is_flag=True,
    help="The history is the elastic stress at a notch root, as from a finite-element model.",
)
@options.notch_rule
@options.signal_file
@options.length
@click.option(
    "--target-life",
    metavar='"2000 hours"',
    help="In the unit of the life. Gives the damage by then, and the factor of safety on load.",
)
@options.model
@options.probability
@options.relaxed
@options.published
@options.tolerance
@options.workers
@loop_outputs
def life(
    file: str,
    material: str,
    roughness: float | None,
    damage_sum: float | None,
    control: str | None,
    kt: float | None,
    local: bool,
    rule: str | None,
    plane_strain: bool,
    hours: bool,
    length: str | None,
    target_life: str | None,
    model: str | None,
    probability: float | None,
    confidence: float | None,
    relaxed: bool,
    published: bool,
    tolerance: float | None,
    workers: int | None,
    outputs: Outputs,
    **reading: Unpack[Reading],
) -> None:
    """The life of a part under the load history or the spectrum in FILE.

    FILE is one block of load that repeats until failure; - is standard input.
    """
    outputs.check([file, material])
    alloy = for_part(load_material(material), roughness, damage_sum)
    loading = control_from(control, kt, rule, plane_strain, local)
    use = Use(loading, alloy["elastic.modulus"], hours)
    with progress_bar("Reading") as progress:
        load = options.load_from(file, use, reading, lambda done: progress(done, 1))
    history = load.values if tolerance is None else prepare(load.values, tolerance)
    scale = load.factor
    block = block_length(hours, length, partial(hours_of, load))
    target = None if target_life is None else _target(target_life, block)
    asked = Options(model, published, relaxed, probability, confidence)
    compare = model is None or outputs.as_json
    with with_second_compiler(), progress_bar("Following the load") as progress:
        seen = overview(
            history, alloy, loading, asked, compare=compare, scale=scale, workers=workers,
            progress=progress,
        )  # fmt: skip
    voice(seen.doubts)
    account = overview_account(seen, block=block).with_notes(load.notes)
    fields = life_fields(seen, load.size, block) | {
        "notes": load.notes,
        **dict.fromkeys(_OF_TARGET),
    }
    if target is not None:
        each, unit = block or (1.0, "blocks")
        job = checked_job(history, alloy, loading, asked, scale, workers)
        factor, doubts = load_factor(job, target / each, seen.doubts)
        voice(doubts)
        damage = target / each / seen.lives[0].life
        account = account.with_inputs(target_lines(target, unit, damage, factor))
        fields |= zip(_OF_TARGET, (target, damage, factor), strict=True)
    account = account.with_inputs(load_lines(load, loading, reading))
    if not (outputs.out or outputs.plot or outputs.report):
        outputs.deliver(account, fields)
        return
    result = _every_loop(history, alloy, loading, asked, scale, workers)
    outputs.deliver(with_loops(account, result, load.seconds), fields, result.loops.to_csv)
