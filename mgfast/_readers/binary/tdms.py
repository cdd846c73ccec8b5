"""National Instruments TDMS, through npTDMS."""

import contextlib
import functools
import logging
import re
import struct
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, TypeAlias

from ..._doubts import warn
from ..._support.errors import InputError, import_extra
from ..pieces import slices
from ..units import SECONDS, plain_unit
from .channel import Channel, Reopened, Samples, as_text, unit_among, warn_of_scales

if TYPE_CHECKING:
    from nptdms import TdmsChannel, TdmsFile

_LEAD_IN, _BIG_ENDIAN, _LENGTH_UNKNOWN = 28, 1 << 6, 2**64 - 1
_UNIT_KEYS = ("unit_string", "ni_unitdescription", "unit", "units")
_Raw: TypeAlias = Samples | dict[int, Samples]  # the latter straight from the converters
_SCALE_TYPE = re.compile(r"NI_Scale\[\d+\]_Scale_Type")


def _check_segments(path: Path, source: object) -> None:
    """npTDMS reads what there is, and does not tell a stopped logger from a broken copy."""
    size, at = path.stat().st_size, 0
    with path.open("rb") as file:
        while at + _LEAD_IN <= size:
            file.seek(at)
            lead_in = file.read(_LEAD_IN)
            order = ">" if lead_in[4] & _BIG_ENDIAN else "<"
            (length,) = struct.unpack_from(f"{order}Q", lead_in, 12)
            if length == _LENGTH_UNKNOWN:
                warn(
                    "cut-short",
                    f"{source} was not closed by its logger. It is read as far as it goes; check "
                    "that the record is whole.",
                )
                return
            at += _LEAD_IN + length
    if at != size:
        raise InputError(f"{source} is cut short. Copy or export it again.")


class _Drop(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        return False


@contextlib.contextmanager
def _opened(path: Path) -> Iterator["TdmsFile"]:
    nptdms = import_extra("nptdms", "formats", "Reading TDMS")
    # It prints remarks of its own on what is checked and worded here.
    console, drop = nptdms.log.log_manager.console_handler, _Drop()
    console.addFilter(drop)
    try:
        # Given a name and not a stream, it would trust an index file that may be out of date.
        with path.open("rb") as stream, nptdms.TdmsFile.open(stream) as file:
            yield file
    finally:
        console.removeFilter(drop)


def _scale(file: "TdmsFile", group: str, name: str, source: object) -> Callable[[_Raw], Samples]:
    """npTDMS skips a scale that it does not know, and scales integers as integers."""
    from nptdms.scaling import get_scaling

    channel, scaling = file[group][name], None
    if plain_unit(as_text(channel.properties.get("wf_xunit_string"))) in ("hz", "khz"):
        raise InputError(
            f"The channel {name!r} of {source} is a spectrum, not a history. Choose another."
        )
    for properties in (channel.properties, file[group].properties, file.properties):
        if properties.get("NI_Scaling_Status") == "scaled":
            break
        if scaling := get_scaling(properties, {}, {}):
            break
        types = [str(value) for key, value in properties.items() if _SCALE_TYPE.fullmatch(key)]
        if types and properties.get("NI_Number_Of_Scales") != 0:
            raise InputError(
                f"The channel {name!r} of {source} has a scale that cannot be applied "
                f"({', '.join(types)}). Export it with the scale applied."
            )
    # Beside floats, such notes mostly tell of a calibration that was applied.
    if not scaling and channel.dtype.kind in "iu":
        warn_of_scales(channel.properties, f"The channel {name!r} of {source}")

    def scaled(raw: _Raw) -> Samples:
        if not isinstance(raw, dict):
            if not scaling:
                return raw
            return scaling.scale(SimpleNamespace(data=raw.astype(float), scaler_data=None))
        if not scaling:
            raise InputError(
                f"The channel {name!r} of {source} holds raw counts and no scale. Export it scaled."
            )
        scalers = {key: values.astype(float) for key, values in raw.items()}
        return scaling.scale(SimpleNamespace(data=None, scaler_data=scalers))

    return scaled


def _raw_pieces(channel: "TdmsChannel") -> Iterator[_Raw]:
    """npTDMS reads each chunk that the logger wrote whole, whatever part of it is asked for."""
    for chunk in channel.data_chunks():
        stored = chunk._raw_data  # its public face is scaled already
        for part in slices(len(chunk)):
            if stored.scaler_data:
                yield {key: values[part] for key, values in stored.scaler_data.items()}
            else:
                yield stored.data[part]


def _texts(properties: Mapping[str, object]) -> dict[str, str]:
    return {key.lower(): as_text(value) for key, value in properties.items()}


def _unit(properties: Mapping[str, object]) -> str:
    stated = _texts(properties)
    unit = next((stated[key] for key in _UNIT_KEYS if stated.get(key)), "")
    return unit.replace("\ufffd", "µ")  # the one letter of units that is often not in UTF-8


def _unit_hint(own: Mapping[str, object], *above: Mapping[str, object]) -> str:
    """A group's unit, or the file's, need not hold for every channel."""
    shared = (f"unit: {unit}" for unit in map(_unit, above) if unit)
    return unit_among(_texts(own)) or next(shared, "")


def _step_and_start(properties: Mapping[str, object]) -> tuple[float | None, float]:
    step, start = properties.get("wf_increment"), properties.get("wf_start_offset", 0.0)
    seconds = SECONDS.get(plain_unit(as_text(properties.get("wf_xunit_string")) or "s"))
    if seconds and isinstance(step, (int, float)) and isinstance(start, (int, float)):
        return step * seconds, start * seconds
    return None, 0.0


def tdms_channels(path: Path, source: object) -> list[Channel]:
    opened = Reopened(functools.partial(_opened, path))

    def read(group: str, name: str, numeric: bool) -> Samples:
        with opened() as file:
            if not numeric:
                return file[group][name][:]
            return _scale(file, group, name, source)(file[group][name].read_data(scaled=False))

    def read_pieces(group: str, name: str) -> Iterator[Samples]:
        with opened() as file:
            yield from map(_scale(file, group, name, source), _raw_pieces(file[group][name]))

    channels = []
    with opened() as file:
        _check_segments(path, source)
        groups = [group for group in file.groups() if group.channels()]
        for group in groups:
            prefix = f"{group.name}/" if len(groups) > 1 else ""
            for channel in filter(len, group.channels()):
                holds = channel.dtype.kind.replace("O", "U")
                step, start = _step_and_start(channel.properties)
                channels.append(
                    Channel(
                        prefix + channel.name,
                        _unit(channel.properties),
                        len(channel),
                        functools.partial(read, group.name, channel.name, holds in "fiu"),
                        holds,
                        read_pieces=functools.partial(read_pieces, group.name, channel.name),
                        unit_hint=_unit_hint(channel.properties, group.properties, file.properties),
                        group=prefix,
                        step=step,
                        start=start,
                        first_texts=channel[:200].tolist() if holds == "U" else (),
                        kept_open=opened,
                    )
                )
    # Texts and dates come last, so that they do not change the numbers of the signals.
    return sorted(channels, key=lambda channel: channel.holds not in "fiu")
