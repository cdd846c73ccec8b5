"""The program: its commands, and how errors, warnings and compiling are reported."""

import importlib
import sys
import warnings

import click
from numba.core import event

from .. import __version__
from .._doubts import FatigueWarning, Remark
from .._support.errors import InputError, MissingExtraError, OutOfMemoryError
from .completion import with_completion
from .interrupt import no_lost_interrupt
from .output import said_so_far, say

_MODULES = {
    "life": "life",
    "demo": "demo",
    "duty": "duty",
    "channels": "channels",
    "rainflow": "rainflow",
    "materials": "materials",
    "sweep": "sweep",
    "fit": "fit",
    "bending": "bending",
    "notch-energy": "notch_energy",
    "multiaxial": "multiaxial",
    "field": "field",
    "examples": "examples",
    "validate": "validate",
    "compile": "compile",
    "compare": "compare",
}


class _CompileNotice(event.Listener):
    said = False

    def on_start(self, _: event.Event) -> None:
        if not self.said:
            self.said = True
            say(
                "Compiling the kernels that this job needs, which takes some seconds. They are "
                "kept for later runs; another kind of job may need more."
            )

    def on_end(self, _: event.Event) -> None:
        pass


def _out_of_memory(error: MemoryError, context: click.Context) -> str:
    if isinstance(error, OutOfMemoryError):
        return str(error)
    detail = f" ({error})" if str(error) else ""
    return (
        f"mgfast {context.invoked_subcommand} needs more memory for this input than is free"
        f"{detail}. Close other programs, or give it a part of the input."
    )


class _Commands(click.Group):
    """Imports a command only when it is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        module = importlib.import_module(f"{__package__}.{_MODULES[cmd_name]}")
        command = getattr(module, cmd_name.replace("-", "_"))
        command.short_help = command.help.partition("\n\n")[0]  # click would cut it off
        return with_completion(command)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["mgfast.arguments"] = list(args)  # for the report
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="replace")  # a legacy console lacks Greek letters
        said = said_so_far()

        def show(message: Warning | str, *_: object) -> None:
            # Another library's warning has no doubt of ours behind it.
            doubt = getattr(message, "_doubt", None) or Remark("other", str(message))
            if doubt not in said:
                said.append(doubt)
                say(f"Warning: {message}")

        with warnings.catch_warnings(), event.install_listener("numba:compile", _CompileNotice()):
            warnings.simplefilter("always", FatigueWarning)
            warnings.filterwarnings("ignore", "Glyph .* missing")
            warnings.showwarning = show  # type: ignore[assignment]
            try:
                with no_lost_interrupt():
                    return super().invoke(ctx)
            except (InputError, MissingExtraError) as error:
                say(f"Error: {error}")
                ctx.exit(2)
            except MemoryError as error:
                say(f"Error: {_out_of_memory(error, ctx)}")
                ctx.exit(1)
            except KeyboardInterrupt:
                say("Interrupted.")
                ctx.exit(130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="mgfast")
def main() -> None:
    """Local-strain fatigue analysis for wrought magnesium and other metals.

    Units are MPa, mm and N; strain is a fraction. Start with `mgfast demo`. Each command's
    --help ends with an example, which works in the folder that `mgfast examples` writes.
    """
