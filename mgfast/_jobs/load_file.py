"""The load that the options of a command, or the keys of a study file, describe."""

import math
from collections.abc import Callable

import numpy as np

from .._history.spikes import find_spikes
from .._model.control import STRAIN_LIMIT, Control, Notch
from .._readers.column import Column, select
from .._readers.conversion import Signal, require_kind, rescaled
from .._readers.counted import is_spectrum
from .._readers.pieces import Progress, Spool
from .._readers.recording import recording_in
from .._readers.spectrum_roles import Answers
from .._readers.spectrum_table import cycles_in
from .._readers.table import read_columns, source_name
from .._support.arrays import Floats
from .._support.errors import InputError, choice, number, positive
from .._support.files import PathLike
from .load import Load, Reading, Use
from .spectrum_file import spectrum_of

_OF_SAMPLES = ("drop_gaps", "drop_spikes", "highpass", "lowpass")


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


def _conversion(signal: Signal, use: Use) -> tuple[float, tuple[str, ...]]:
    """The factor that makes the signal what the control takes, with a note of any change."""
    control, modulus, _, is_scaled = use
    if control is None:
        return 1.0, ()
    if signal.kind == "strain" and modulus and isinstance(control, Notch) and not control.local:
        return modulus, (f"The strain is nominal: times {modulus:,.6g} MPa, it is nominal stress.",)
    wanted = "stress" if isinstance(control, Notch) else control
    require_kind(signal, wanted, is_scaled and wanted != "moment")
    if wanted == "stress" and signal.kind in ("force", "moment"):
        return 1.0, (f"The {signal.kind}, in {signal.unit}, is scaled to a stress in MPa.",)
    return 1.0, ()


def _scale(reading: Reading, conversion: float, largest: Callable[[], float], label: str) -> float:
    scale, peak = reading.get("scale"), reading.get("peak")
    if peak is None:
        return conversion * (1.0 if scale is None else number("scale", scale))
    peak = positive("peak", peak)
    if not (size := largest()):
        raise InputError(f"{label} is all zero, so it cannot be scaled to a peak.")
    factor = peak / size
    return factor if factor * size <= peak else math.nextafter(factor, 0)  # it may be a limit


def _offset(reading: Reading, use: Use, kind: str) -> tuple[float, tuple[str, ...]]:
    if not (offset := number("offset", reading.get("offset") or 0.0)):
        return 0.0, ()
    unit = "" if use.control in (None, "strain", "moment") else " MPa"
    if unit and kind == "strain" and abs(offset) < STRAIN_LIMIT:
        raise InputError(
            f"The offset of {offset:g} looks like a strain, but at a notch it is in MPa. Multiply "
            "it by the modulus."
        )
    return offset, (f"An offset of {offset:g}{unit} is added.",)


def _as_spectrum(
    columns: list[Column], chosen: Column | None, source: str, use: Use, reading: Reading
) -> Load:
    if given := [key for key in _OF_SAMPLES if dict(reading).get(key) not in (None, False)]:
        raise InputError(
            f"{source} is a spectrum of counted cycles, so {given[0]} cannot apply. Leave it out."
        )
    answers = Answers(
        chosen,
        reading.get("size"),
        reading.get("counts"),
        reading.get("unit"),
        reading.get("area"),
        reading.get("decimal"),
        reading.get("scale"),
    )
    listed = cycles_in(columns, source, answers)
    ranges = listed.ranges
    conversion, converted = _conversion(ranges, use)
    reach = (np.abs(listed.means) + ranges.values / 2)[listed.counts > 0]
    scale = _scale(reading, conversion, lambda: float(reach.max(initial=0)), source)
    offset, shifted = _offset(reading, use, ranges.kind)
    notes = (listed.note, *converted, *shifted)
    return Load(spectrum_of(listed, scale, offset), 1.0, ranges.kind, ranges.unit, source, notes)


def _as_history(
    columns: list[Column], source: str, use: Use, reading: Reading, spool: Spool | None
) -> Load:
    found = recording_in(
        columns,
        source,
        reading.get("column"),
        reading.get("unit"),
        reading.get("area"),
        bool(reading.get("drop_gaps")),
        spool,
        reading.get("scale"),
    )
    conversion, converted = _conversion(found.signal, use)
    if use.control and not use.in_hours:
        found.warn_if_shortened()
    spikes = ""
    if reading.get("drop_spikes"):
        values, spikes = without_spikes(found.signal.values)
        found = found.with_values(values, spikes)
    found = found.filtered(reading.get("highpass"), reading.get("lowpass"))
    values, kind, unit, label = found.signal
    scale = _scale(reading, conversion, lambda: float(max(values.max(), -values.min())), label)
    offset, shifted = _offset(reading, use, kind)
    if offset:
        values, scale = rescaled(values, scale, offset, spool), 1.0
    notes = found.notes + converted + shifted
    return Load(values, scale, kind, unit, label, notes, spikes, found.clock, found.rows)


def states_scale(reading: Reading) -> bool:
    return reading.get("scale") is not None or reading.get("peak") is not None


def reads_as_spectrum(columns: list[Column], chosen: Column | None, reading: Reading) -> bool:
    return bool(reading.get("size") or reading.get("counts") or is_spectrum(columns, chosen))


def load_in(
    columns: list[Column], source: str, use: Use, reading: Reading, spool: Spool | None = None
) -> Load:
    """A history or a spectrum, whichever the table holds."""
    if reading.get("scale") is not None and reading.get("peak") is not None:
        raise InputError("Give a scale or a peak, not both.")
    if states_scale(reading):
        use = use._replace(is_scaled=True)
    which = reading.get("column")
    chosen = None if which is None else select(columns, which, source)
    if reads_as_spectrum(columns, chosen, reading):
        return _as_spectrum(columns, chosen, source, use, reading)
    return _as_history(columns, source, use, reading, spool)


def read_load(file: PathLike, use: Use, reading: Reading, progress: Progress | None = None) -> Load:
    """With `progress`, a history is read in bounded memory, unless its gaps are to be dropped.

    Text, Parquet, TDMS and npy are then taken in pieces, and other formats whole. A repeated block
    is counted from its extreme, so no life can start before the last piece is known. The pieces are
    therefore joined in a temporary file, and the values are a read-only memory map of it. An npy
    file of doubles that need no conversion is mapped itself.

    `progress` is called with the fraction of the file that has been read, at last with 1. It starts
    again if the file must be gone through again, as for a flaw that the fast parser cannot take.
    """
    spool = Spool(progress) if progress and not reading.get("drop_gaps") else None
    columns = read_columns(
        file, reading.get("sheet"), reading.get("decimal"), reading.get("column"), spool
    )
    load = load_in(columns, source_name(file), use, reading, spool)
    if spool:
        spool.finish()
    return load
