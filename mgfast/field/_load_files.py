"""The loads that the options of `mgfast field` describe."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from .._jobs.lengths import HOURS, Length, hours_by
from .._jobs.load_file import without_spikes
from .._readers.channels import Channels, clock_of, read_channels
from .._support.errors import InputError, number
from ._loads import by_name

FileLoads: TypeAlias = Channels | dict[str, tuple[Channels, float]]


class ChannelReading(NamedTuple):
    """How channels are taken from their files."""

    columns: Sequence[str] = ()
    sheet: str | None = None
    decimal: str | None = None
    scales: Sequence[float] = ()  # one for all channels, or one for each
    cut: bool = False
    drop_spikes: bool = False


def _side_by_side(files: Sequence[str], reading: ChannelReading) -> Channels:
    """A file's only channel goes by the file's name, if there are several files."""
    joined = Channels()
    for file in files:
        found = read_channels(
            file, list(reading.columns) or None, sheet=reading.sheet, decimal=reading.decimal
        )
        for name, values in found.items():
            own = Path(file).stem if len(files) > 1 and len(found) == 1 else name
            if own in joined:
                own = f"{own} ({len(joined) + 1})"
            joined[own], joined.units[own] = values, found.units[name]
            joined.times[own], joined._origins[own] = found.times[name], found._origins[name]
    return joined


def _block(
    files: Sequence[str], reading: ChannelReading, notes: list[str], earlier: Sequence[str] = ()
) -> Channels:
    """Channels with the names of an `earlier` event get the scales that they had there."""
    channels = _side_by_side(files, reading)
    scales = [number("scale", scale) for scale in reading.scales] or [1.0]
    if len(scales) not in (1, len(channels)):
        raise InputError(
            f"--scale is given {len(scales)} times, for {len(channels)} channels: "
            f"{', '.join(channels):.300}. Give it once for all, or once for each."
        )
    lengths = [len(values) for values in channels.values()]
    if reading.cut and min(lengths) < max(lengths):
        notes.append(f"The channels are cut to their first {min(lengths):,} samples.")
    kept = slice(min(lengths) if reading.cut else None)
    for place, name in enumerate(by_name(list(channels), earlier) or list(channels)):
        values = channels[name]
        if (time := channels.times[name]) is not None:
            channels.times[name] = time[kept]
        if reading.drop_spikes:
            values, note = without_spikes(values)
            notes.append(f"{name}: {note}")
        channels[name] = scales[place % len(scales)] * values[kept]
    return channels


def read_loads(
    files: Sequence[str], repeats: Sequence[float], reading: ChannelReading
) -> tuple[FileLoads, list[str]]:
    """The channels of all the files, or with `repeats` an event for each. And what was done."""
    notes: list[str] = []
    if not repeats:
        return _block(files, reading, notes), notes
    if len(repeats) != len(files):
        raise InputError(
            f"--repeats is given {len(repeats)} times, for {len(files)} load files. Each file is "
            "an event of the duty cycle: give it once for each."
        )
    stems = [Path(file).stem for file in files]
    names = [f"{s} ({n})" if stems.count(s) > 1 else s for n, s in enumerate(stems, 1)]
    first = _block(files[:1], reading, notes)
    blocks = [first, *(_block([file], reading, notes, list(first)) for file in files[1:])]
    return dict(zip(names, zip(blocks, repeats, strict=True), strict=True)), notes


def hours_of(loads: FileLoads, files: Sequence[str]) -> Length:
    """The duration of the block, or of the whole duty cycle, that was read from those files."""
    if isinstance(loads, Channels):
        return hours_by(clock_of(loads), " or ".join(files))
    events = zip(files, loads.values(), strict=True)
    each = (repeats * hours_by(clock_of(block), file).value for file, (block, repeats) in events)
    return Length(sum(each), HOURS)
