"""RPC-III time histories: a header of keys and values, then each channel's groups in turn.

They are read here, since the library for them overflows with a whole-numbered scale, knows one
byte order, and reads every channel to give one.
"""

import functools
from pathlib import Path

import numpy as np

from ..._doubts import warn
from ..._support.arrays import Floats
from ..._support.errors import InputError
from .channel import Channel, Samples, as_text, check_width

_BLOCK, _KEY, _RECORD = 512, 32, 128  # bytes
_BYTE_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}


class _Header(dict[str, str]):
    def __init__(self, raw: bytes) -> None:
        for at in range(0, len(raw), _RECORD):
            key, value = raw[at : at + _KEY], raw[at + _KEY : at + _RECORD]
            self[as_text(key.partition(b"\0")[0])] = as_text(value.partition(b"\0")[0])

    def __missing__(self, key: str) -> str:
        raise ValueError(f"its header lacks {key}")

    def number(self, key: str) -> float:
        return float(self[key].upper().replace("D", "E").replace(",", "."))

    def count(self, key: str) -> int:
        if (value := self.number(key)) < 1 or value % 1:
            raise ValueError(f"{key} is {self[key]}")
        return int(value)


def _read_header(path: Path, source: object) -> _Header:
    with path.open("rb") as file:
        start = _Header(file.read(3 * _RECORD))
        if start["FORMAT"] not in _BYTE_ORDERS:
            raise InputError(f"{source} is RPC-III as {start['FORMAT']}. Export it as binary.")
        file.seek(0)
        header = _Header(file.read(min(start.count("NUM_PARAMS") * _RECORD, path.stat().st_size)))
    if (kind := header.get("FILE_TYPE", "TIME_HISTORY")) != "TIME_HISTORY":
        raise InputError(f"{source} is an RPC-III file of type {kind}. Give a time history.")
    return header


def _without_padding(groups: Samples, in_frames: int) -> int:
    """How many samples there are, if the last group was filled up with each channel's last."""
    before = (len(groups) - 1) * groups.shape[2]
    last = groups[-1, :, : in_frames - before]
    changing = np.flatnonzero((last != last[:, -1:]).any(axis=0))
    return before + (int(changing[-1]) + 2 if len(changing) else 1)


def _ends_in_a_drop(values: Floats) -> bool:
    """Whether it jumps to zero at its end, by more than it ever steps before."""
    if len(values) < 3 or values[-1] or values[:-1].min() <= 0 <= values[:-1].max():
        return False
    return bool(abs(values[-2]) > np.abs(np.diff(values[:-1])).max())


def rpc_channels(path: Path, source: object) -> list[Channel]:
    header = _read_header(path, source)
    stored = np.dtype(
        _BYTE_ORDERS[header["FORMAT"]] + _TYPES[header.get("DATA_TYPE", "SHORT_INTEGER")]
    )
    channels, per_group = header.count("CHANNELS"), header.count("PTS_PER_GROUP")
    check_width(channels, source)
    in_frames = header.count("FRAMES") * header.count("PTS_PER_FRAME")
    samples = header.count("SAMPLES") if "SAMPLES" in header else in_frames
    if samples > in_frames:
        raise ValueError("it has more SAMPLES than its frames hold")
    shape = (-(-in_frames // per_group), channels, per_group)
    offset = header.count("NUM_HEADER_BLOCKS") * _BLOCK
    group_bytes = channels * per_group * stored.itemsize
    spare = path.stat().st_size - offset - shape[0] * group_bytes
    if spare < 0:
        raise InputError(f"{source} is cut short. Copy or export it again.")
    if spare >= max(group_bytes, _BLOCK):
        warn(
            "left-out",
            f"{source} has {spare:,} bytes more than its header counts. They were not read.",
        )

    def groups() -> Samples:
        return np.memmap(path, stored, "r", offset, shape)

    if "SAMPLES" not in header:
        samples = _without_padding(groups(), in_frames)
    was_padded = "SAMPLES" not in header and samples < in_frames

    def read(number: int) -> Floats:
        values = np.array(groups()[:, number - 1], float).ravel()[:samples]
        if was_padded and _ends_in_a_drop(values):
            warn(
                "missing-values",
                f"Channel {number} of {source} ends in zeros, far from its other values. If they "
                "only fill the last frame, they add a false cycle; export it without them.",
            )
        key = f"SCALE.CHAN_{number}"
        if stored.kind == "i":
            return values * header.number(key)
        if header.get(key) and header.number(key) != 1:
            warn(
                "unit",
                f"Channel {number} of {source} is stored as floats, so its scale of {header[key]} "
                "was not applied. Check its range.",
            )
        return values

    return [
        Channel(
            header.get(f"DESC.CHAN_{number}", ""),
            header.get(f"UNITS.CHAN_{number}", ""),
            samples,
            functools.partial(read, number),
            step=header.number("DELTA_T") if header.get("DELTA_T") else None,
        )
        for number in range(1, channels + 1)
    ]
