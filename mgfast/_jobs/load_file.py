"""The load that the options of a command, or the keys of a study file, describe."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypedDict, Unpack

import numpy as np

from .._doubts import quietly
from .._history.spikes import find_spikes
from .._model.control import Control, Notch
from .._readers.channels import clock_of, read_channels
from .._readers.clock import Time
from .._readers.column import select
from .._readers.history import Signal, read_long_signal, read_signal, require_kind
from .._readers.pieces import Progress
from .._readers.signals import only_signal
from .._readers.table import read_columns
from .._support.arrays import Floats
from .._support.errors import InputError, choice, number, positive
from .._support.files import PathLike, as_path


class Reading(TypedDict, total=False):
    """How a history is taken from its file."""

    column: str | int | None
    unit: str | None
    area: float | None
    sheet: str | None
    decimal: str | None
    scale: float | None
    peak: float | None
    drop_spikes: bool | None


class Load(NamedTuple):
    signal: Signal
    notes: tuple[str, ...]  # what was done to it


def control_from(
    control: str | None, kt: float | None, rule: str | None, plane_strain: bool, local: bool
) -> Control:
    if kt is not None or local:
        if control not in (None, "stress"):
            found = (
                "--local the history is stress" if local else "a Kt the history is nominal stress"
            )
            raise InputError(f"With {found}. Leave out that, or the control.")
        return Notch(1.0 if kt is None else kt, rule or "neuber", plane_strain, local)
    if rule or plane_strain:
        raise InputError(
            "A notch rule and plane strain apply to a notch. Give its Kt with --kt, or --local if "
            "the history is the elastic stress at its root."
        )
    return choice("control", control or "strain", ("strain", "stress"))


def without_spikes(values: Floats) -> tuple[Floats, str]:
    """Each spike takes the value of the sound sample before it, so that none changes its index.

    It also gives a note of what was found.
    """
    spikes = find_spikes(values)
    if not len(spikes):
        return values, "No spike was found."
    shown = ", ".join(map(str, spikes[:10])) + (", …" if len(spikes) > 10 else "")
    sound = np.delete(np.arange(len(values)), spikes)
    values = values.copy()
    values[spikes] = values[sound[np.maximum(np.searchsorted(sound, spikes) - 1, 0)]]
    return values, f"Left out as spikes, {len(spikes):,} in all (counted from 0): sample {shown}."


def _wanted_kind(signal: Signal, control: Control, to_peak: bool) -> str:
    if control == "strain":
        return "strain"
    # Force is proportional to nominal stress, so a peak stress settles the area.
    return "force" if to_peak and signal.kind == "force" else "stress"


def open_load(
    file: PathLike, control: Control | None, progress: Progress | None, **reading: Unpack[Reading]
) -> tuple[Load, float]:
    """`read_load` in bounded memory: the load as its file has it, and the factor still to apply."""
    return _load(partial(read_long_signal, progress=progress), file, control, reading)


def read_load(file: PathLike, control: Control | None, **reading: Unpack[Reading]) -> Load:
    """The history in a file, checked against the control if there is one."""
    (signal, notes), factor = _load(read_signal, file, control, reading)
    if factor != 1:
        with np.errstate(over="ignore"):
            signal = signal._replace(values=signal.values * factor)
    return Load(signal, notes)


def _load(
    read: Callable[..., Signal], file: PathLike, control: Control | None, reading: Reading
) -> tuple[Load, float]:
    scale = reading.get("scale")
    peak = reading.get("peak")
    if scale is not None and peak is not None:
        raise InputError("Give a scale or a peak, not both.")
    signal = read(
        file,
        reading.get("column"),
        reading.get("unit"),
        reading.get("area"),
        reading.get("sheet"),
        reading.get("decimal"),
    )
    if control is not None:
        rescaled = scale is not None or peak is not None
        require_kind(signal, _wanted_kind(signal, control, peak is not None), rescaled)
    values, notes = signal.values, []
    if reading.get("drop_spikes"):
        values, note = without_spikes(values)
        notes.append(note)
    signal = signal._replace(values=values)
    if peak is not None:
        scale = _factor_to_peak(signal, positive("peak", peak))
    return Load(signal, tuple(notes)), 1.0 if scale is None else number("scale", scale)


def _factor_to_peak(signal: Signal, peak: float) -> float:
    if not (largest := float(max(signal.values.max(), -signal.values.min()))):
        raise InputError(f"{signal.label} is all zero, so it cannot be scaled to a peak.")
    factor = peak / largest
    return factor if factor * largest <= peak else math.nextafter(factor, 0)  # it may be a limit


def read_clock(file: PathLike, reading: Reading) -> Time | None:
    """The time of that history's samples, if its file has a clock that never runs backward.

    Few jobs need it, so the file is read again. A pipe cannot be, and so has none.
    """
    if str(file) == "-" or not as_path(file).is_file():
        return None
    which = reading.get("column")
    sheet = reading.get("sheet")
    decimal = reading.get("decimal")
    with quietly():
        columns = read_columns(file, sheet, decimal, which)
        source = str(file)
        column = only_signal(columns, source) if which is None else select(columns, which, source)
        return clock_of(read_channels(file, column.number, sheet=sheet, decimal=decimal))


def read_time(file: PathLike, reading: Reading) -> Floats | None:
    """The seconds of `read_clock`."""
    clock = read_clock(file, reading)
    return clock.seconds if clock else None
