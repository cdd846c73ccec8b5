"""ASAM MDF 3 and 4, through asammdf."""

import contextlib
import functools
import traceback
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..._doubts import warn
from ..._support.errors import InputError, import_extra
from ..column import GapError
from .channel import Channel, Reopened, Samples, as_text
from .formula import apply_formula

if TYPE_CHECKING:
    from asammdf import MDF
    from asammdf.blocks.v4_blocks import Channel as Block
    from asammdf.blocks.v4_blocks import ChannelConversion as Conversion

_ALL_INVALID, _SYNCHRONISED_BY_TIME, _RANGE_TABLE = 1, (0, 1), 6
# Codes of the standard, by its major version.
_NUMBER_TYPES = {3: (0, 1, 2, 3, 9, 10, 11, 12, 13, 14, 15, 16), 4: (0, 1, 2, 3, 4, 5)}
_FORMULA = {3: 10, 4: 3}
_TO_TEXT = {3: (11, 12), 4: (7, 8, 11)}


def _nested(conversion: "Conversion") -> list["Conversion"]:
    """A table of texts may hand most values on to other conversions."""
    blocks = getattr(conversion, "referenced_blocks", None) or {}
    inner = [block for block in blocks.values() if hasattr(block, "conversion_type")]
    return [*inner, *(deeper for block in inner for deeper in _nested(block))]


def _by_ranges(table: "Conversion", raw: Samples) -> Samples:
    """asammdf gives the default for whole numbers inside a range."""
    values, counts = np.full(raw.shape, float(table.default)), raw.astype(float)
    for k in reversed(range((table.val_param_nr - 1) // 3)):
        upper = table[f"upper_{k}"]
        below = counts < upper if raw.dtype.kind == "f" else counts <= upper
        values[(counts >= table[f"lower_{k}"]) & below] = table[f"phys_{k}"]
    return values


def _physical(raw: Samples, conversion: "Conversion", version: int, label: str) -> Samples:
    """asammdf runs a formula as code, and keeps the raw counts if that fails."""
    if conversion is None or raw.dtype.kind not in "fiu":
        return raw
    parts = [conversion, *_nested(conversion)]
    if formulas := [as_text(c.formula) for c in parts if c.conversion_type == _FORMULA[version]]:
        values = apply_formula(formulas[0], raw.astype(float)) if len(parts) == 1 else None
        if values is None:
            raise InputError(
                f"{label} is scaled by the formula {formulas[0]!r:.80}, which cannot be applied. "
                "Export it in physical values."
            )
        return values
    if version == 4 and conversion.conversion_type == _RANGE_TABLE:
        return _by_ranges(conversion, raw)
    if conversion.conversion_type not in _TO_TEXT[version]:
        return conversion.convert(raw.astype(float))  # squares of integers would overflow
    values = conversion.convert(raw)
    if len(parts) > 1 and (values.dtype.kind != "f" or np.isnan(values).any()):
        raise InputError(
            f"{label} has samples that stand for a text, such as an error code, and not for a "
            "value. Export a stretch without them."
        )
    return values


def _samples(file: "MDF", group: int, index: int, source: object) -> Samples:
    block, version = file.groups[group].channels[index], int(file.version[0] == "4") + 3
    label = f"The channel {block.name!r} of {source}"
    raw, invalid = file.get(
        group=group, index=index, raw=True, samples_only=True, ignore_invalidation_bits=True
    )
    if version == 4 and block.flags & _ALL_INVALID:
        invalid = np.ones(len(raw), bool)
    samples = _physical(raw, block.conversion, version, label)
    if invalid is not None and np.any(invalid):
        raise GapError(
            f"{label} has {np.count_nonzero(invalid):,} of its {len(raw):,} samples flagged "
            f"invalid, the first at index {np.argmax(invalid)}. Export a stretch without them, or "
            "choose another channel.",
            np.where(invalid, np.nan, samples) if samples.dtype.kind in "fiu" else None,
        )
    return samples


def _holds(block: "Block", version: int) -> str:
    conversion = block.conversion
    to_text = conversion and conversion.conversion_type in _TO_TEXT[version]
    is_text = block.data_type not in _NUMBER_TYPES[version] or (to_text and not _nested(conversion))
    return "S" if is_text else "f"


def _unit(block: "Block", version: int) -> str:
    """The channel's own unit goes before that of its conversion, which others may share."""
    own = as_text(block.unit) if version == 4 else ""
    return own or as_text(block.conversion and block.conversion.unit) or as_text(block.unit)


def _open(path: Path) -> "MDF":
    asammdf = import_extra("asammdf", "formats", "Reading MDF")
    try:
        return asammdf.MDF(path)
    except Exception as error:
        # Its half-built reader would print a traceback of its own when it is collected.
        for frame, _ in traceback.walk_tb(error.__traceback__):
            reader = frame.f_locals.get("self")
            if reader is not None and hasattr(reader, "_closed"):
                with contextlib.suppress(Exception):
                    reader.close()
        raise


def mdf_channels(path: Path, source: object) -> list[Channel]:
    opened = Reopened(functools.partial(_open, path))

    def read(group: int, index: int) -> Samples:
        with opened() as file:
            return _samples(file, group, index, source)

    with path.open("rb") as stream:
        if stream.read(7) == b"UnFinMF":
            warn(
                "cut-short",
                f"{source} was not closed by its logger. It is read as far as it goes; check "
                "that the record is whole.",
            )
    channels = []
    with opened() as file:
        version = int(file.version[0] == "4") + 3
        for number, group in enumerate(file.groups):
            master, read_time = file.masters_db.get(number), None
            # A group may also be sampled by angle or by distance.
            if master is not None and (
                getattr(group.channels[master], "sync_type", 1) in _SYNCHRONISED_BY_TIME
            ):
                read_time = functools.cache(functools.partial(read, number, master))
            channels += [
                Channel(
                    block.name,
                    _unit(block, version),
                    group.channel_group.cycles_nr,
                    functools.partial(read, number, index),
                    "V" if group.channel_dependencies[index] else _holds(block, version),
                    read_time=read_time,
                    kept_open=opened,
                )
                for index, block in enumerate(group.channels)
                if index != master
            ]
    return channels
