"""Options that several commands share."""

import functools
from collections.abc import Callable, Iterable
from typing import TypeAlias

import click
from click.core import ParameterSource

from .._history.rainflow import RESIDUES
from .._history.thinning import checked_tolerance
from .._jobs.load import Load, Reading, Use
from .._jobs.load_file import control_from as control_from
from .._jobs.load_file import read_load
from .._material.material import LIFE_MODELS
from .._model.control import NOTCH_RULES
from .._readers.counts import COUNTS
from .._readers.pieces import Progress
from .._readers.spectrum_roles import SIZES
from .._support.errors import InputError
from .._support.files import PathLike
from .output import Outputs, say

Callback: TypeAlias = Callable[..., None]
Decorator: TypeAlias = Callable[[Callback], Callback]


def group(*options: Decorator) -> Decorator:
    def decorate(command: Callback) -> Callback:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def one_of(names: Iterable[str]) -> "click.Choice[str]":
    return click.Choice(list(names), case_sensitive=False)


def _picture(_context: click.Context, _option: click.Parameter, path: str | None) -> str | None:
    if path is not None:
        from ..plot._figures import picture_format

        picture_format(path)
    return path


def _once(_context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> str | None:
    """Click would keep the last, and pass over the others in silence."""
    if len(given) > 1:
        raise InputError(
            f"{option.opts[0]} is given {len(given)} times, but this command reads one column. "
            "Give it once. mgfast compare sets several side by side."
        )
    return given[0] if given else None


ROUND_BAR = ("--diameter", "--round", "--bar")  # every command takes each of these spellings

material = click.option(
    "--material",
    required=True,
    metavar="NAME_OR_TOML",
    help="A library name, a material file, or a group and its tensile strength in MPa: steel:600.",
)
part = group(
    click.option("--roughness", type=float, metavar="RZ", help="Of steel or aluminium, in µm."),
    click.option("--damage-sum", type=float, help="The Miner sum at failure. By default 1."),
)
length = group(
    click.option("--hours", is_flag=True, help="Give the life in hours, by the file's time."),
    click.option(
        "--length", metavar='"12.5 km"', help="The length of one block, for a life in its unit."
    ),
)
model = click.option(
    "--model", type=one_of(LIFE_MODELS), help="The life model. By default the material's first."
)
relaxed = click.option(
    "--relaxed", is_flag=True, help="Let the mean stress of a strain history relax fully."
)
published = click.option(
    "--published", is_flag=True, help="Follow the source thesis where mgfast departs from it."
)
tolerance = click.option(
    "--tolerance",
    type=float,
    callback=lambda _context, _option, value: checked_tolerance(value),
    help="Solve only enough loops for a life within this fraction of the exact one, such as 0.01.",
)
scale = click.option("--scale", default=1.0, help="A factor on the load.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
plot = click.option(
    "--plot", metavar="OUT.png", callback=_picture, help="Write a picture: png, pdf, svg or jpg."
)
report = click.option(
    "--report", metavar="OUT.html", help="Write a page with the answer, its basis and the pictures."
)
workers = click.option(
    "--workers", type=int, help="Threads. By default all cores, or one for a small job."
)
table_file = group(
    click.option("--sheet", help="The sheet of a workbook."),
    click.option(
        "--decimal",
        type=click.Choice([".", ","]),
        help="The decimal mark, if the file leaves it open.",
    ),
)
column_choice = click.option(
    "--column",
    metavar="NAME_OR_NUMBER",
    multiple=True,
    callback=_once,
    help="The column, by name or by number from 1.",
)
area = click.option("--area", type=float, help="The section in mm², to turn force into stress.")
drop_spikes = click.option(
    "--drop-spikes", is_flag=True, help="Leave out single samples that jump out of a smooth signal."
)
cleaning = group(
    click.option(
        "--drop-gaps", is_flag=True, help="Leave out rows with no value, and dead stretches."
    ),
    drop_spikes,
    click.option(
        "--highpass", type=float, metavar="HZ", help="Remove slower drift, and the mean load too."
    ),
    click.option("--lowpass", type=float, metavar="HZ", help="Remove faster noise."),
    click.option(
        "--offset",
        type=float,
        help="Add this to the load, after any scale: in MPa or, in strain control, as a fraction.",
    ),
)
spectrum_file = group(
    click.option("--size", type=one_of(SIZES), help="A spectrum's levels, if it does not say."),
    click.option("--counts", type=one_of(COUNTS), help="A spectrum's counts, if it does not say."),
)
unit = click.option("--unit", help="The unit of the column, such as %, µε, MPa or kN.")
conversion = group(
    unit,
    area,
    table_file,
    click.option("--scale", type=float, help="A factor on the load, such as from N·mm to MPa."),
    click.option(
        "--peak", type=float, help="Scale the history to this largest magnitude: a fraction or MPa."
    ),
    cleaning,
    spectrum_file,
)
signal_file = group(column_choice, conversion)
residue = click.option(
    "--residue",
    type=one_of(RESIDUES),
    default="half",
    show_default=True,
    help="Unclosed ranges: half cycles, closed by repeating the signal, or left out.",
)
notch_rule = group(
    click.option("--rule", type=one_of(NOTCH_RULES), help="The notch rule. By default neuber."),
    click.option("--plane-strain", is_flag=True, help="The notch is in plane strain."),
)
probability = group(
    click.option(
        "--probability", type=float, help="Give the life at this failure probability, such as 0.05."
    ),
    click.option(
        "--confidence",
        type=float,
        help="Give that life's lower limit at this confidence, such as 0.95.",
    ),
)
base_material = group(
    click.option("--base", metavar="NAME_OR_TOML", help="A material to complete."),
    click.option("--name", help="The name of the new material."),
    click.option("--modulus", type=float, help="In MPa. By default that of --base, or fitted."),
    click.option("--poisson", type=float, help="By default that of --base, or 0.35."),
)
loop_columns = group(
    *(
        click.option(
            f"--{name}-column",
            name,
            metavar="NAME_OR_NUMBER",
            multiple=True,
            callback=_once,
            help="If its header does not give it away.",
        )
        for name in ("strain", "stress", "cycle")
    ),
    area,
    table_file,
)


def outputs(out: str, metavar: str = "OUT.csv") -> Decorator:
    """--out, --plot, --report and --json, which reach the command as one argument, `outputs`.

    `out` is the help of --out.
    """
    out_option = click.option("--out", metavar=metavar, help=out)

    def decorate(command: Callback) -> Callback:
        @functools.wraps(command)
        def gathering(
            *context: click.Context,
            as_json: bool,
            out: str | None,
            plot: str | None,
            report: str | None,
            **rest: object,
        ) -> None:
            command(*context, outputs=Outputs(as_json, out, plot, report), **rest)

        return group(out_option, plot, report, as_json)(gathering)

    return decorate


def example(*commands: str) -> str:
    """A command's epilog, with whole commands that work in the folder of `mgfast examples`."""
    return "\n".join(["\b", "Example:", *(f"  {command}" for command in commands)])


def exactly_one(what: str, **given: object) -> None:
    if sum(value is not None for value in given.values()) != 1:
        raise InputError(
            f"Give one {what}: {' or '.join('--' + name.replace('_', '-') for name in given)}."
        )


def refuse(reason: str, *names: str) -> None:
    """An option that would do nothing is more likely a misunderstanding than harmless."""
    context = click.get_current_context()
    for option in context.command.params:
        given = context.get_parameter_source(str(option.name)) is ParameterSource.COMMANDLINE
        if given and option.name in names:
            raise InputError(f"{option.opts[0]} has no effect {reason}. Leave it out.")


def load_from(file: PathLike, use: Use, reading: Reading, progress: Progress | None = None) -> Load:
    load = read_load(file, use, reading, progress)
    if load.spikes:
        say(load.spikes)
    return load
