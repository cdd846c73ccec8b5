"""Channels from a tree of named arrays, as HDF5 and MAT files hold them.

Neither format has a fixed place for units, column names or the sample rate. They are sought under
their usual names: in an array's attributes, in the small values beside it, and in its groups.
"""

import functools
import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from ..._doubts import warn
from ..._support.lazy import cached_property
from ..column import GapError
from ..units import SECONDS, find_unit, kind_by_name, plain_unit
from .channel import (
    Channel,
    Samples,
    as_text,
    check_size,
    check_width,
    neutral_scale,
    signal_axis,
    unit_among,
    warn_of_scales,
)

Note: TypeAlias = float | list[str]
Notes: TypeAlias = dict[str, Note]  # by name, in lower case

_UNITS = ("units", "unit", "unit_string", "yunit", "y_unit", "channel_units", "einheit")
_NAMES = (
    *("columns", "column_names", "channel_names", "channels", "names", "labels", "colheaders"),
    *("header", "headers", "colnames", "varnames"),
)
_STEPS = ("dt", "delta_t", "deltat", "time_step", "sample_interval", "wf_increment")
_AXIS_UNITS = ("xunit", "x_unit")
_RATES = ("fs", "sample_rate", "samplerate", "sampling_rate", "samplingrate", "sampling_frequency")
_FILLS = ("_fillvalue", "missing_value")
_PACKING = ("scale_factor", "add_offset")
_UNWRITTEN = 9.969209968386869e36  # netCDF's mark for a gap, where the file names none


@dataclass
class Array:
    path: str  # with / between groups
    shape: tuple[int, ...]
    holds: str
    read: Callable[[int | None, int], Samples]  # all of it, or one index along an axis
    notes: Notes = field(default_factory=dict)

    @property
    def group(self) -> str:
        return self.path[: self.path.rfind("/") + 1]

    @property
    def name(self) -> str:
        return self.path.removeprefix(self.group)


@dataclass
class Tree:
    arrays: list[Array] = field(default_factory=list)
    notes: dict[str, Notes] = field(default_factory=dict)  # by group: "", "run/", "run/left/"

    @cached_property
    def paths(self) -> set[str]:
        return {array.group + array.name.lower() for array in self.arrays}

    def add_note(self, path: str, note: Note) -> None:
        group, slash, name = path.rpartition("/")
        self.notes.setdefault(group + slash, {})[name.lower()] = note

    def add_values(self, path: str, values: Samples) -> None:
        def read(index: int | None, axis: int) -> Samples:
            return values if index is None else np.moveaxis(values, axis, 0)[index]

        self.arrays.append(Array(path, values.shape, values.dtype.kind, read))

    def add_texts(self, path: str, texts: list[str]) -> None:
        if len(texts) == 1 or is_about_others(path) or path.endswith("textdata"):
            self.add_note(path, texts)
        else:
            self.add_values(path, np.array(texts))


def as_note(value: object) -> Note | None:
    """A single number, or some texts."""
    array = np.asarray(value)
    if array.dtype.kind in "fiu":
        return float(array.item()) if array.size == 1 else None
    if array.dtype.kind in "SUO" and all(isinstance(one, (str, bytes)) for one in array.flat):
        return [as_text(one) for one in array.ravel().tolist()]
    return None


def is_about_others(name: str) -> bool:
    """Whether an array of texts of this name describes other arrays, and is no column itself."""
    name = name.rpartition("/")[2].lower()
    return name in _NAMES or name.endswith((*_UNITS, "_items"))


def _texts(notes: Notes, keys: Sequence[str], count: int) -> list[str]:
    """The first of these notes that has a text for each of `count` signals."""
    for note in (notes.get(key) for key in keys):
        if isinstance(note, list):
            texts = re.split(r"\s*[,;]\s*", note[0]) if len(note) == 1 < count else note
            if len(texts) == count:
                return texts
    return []


def _step(notes: Notes) -> float | None:
    """In seconds. "delta" may be the step of any axis, so it needs that axis's unit."""
    axis = _texts(notes, _AXIS_UNITS, 1)
    seconds = SECONDS.get(plain_unit(axis[0])) if axis else 1.0
    for key in (*_STEPS, *_RATES, *(["delta"] if axis else [])):
        if seconds and isinstance(value := notes.get(key), float) and value > 0:
            return 1 / value if key in _RATES else value * seconds
    return None


def _inherited(tree: Tree, array: Array, alone: bool) -> Notes:
    """The notes that bear on an array, the nearest last. It may be `alone` in its group."""
    notes: Notes = {}
    groups = [array.group[: cut.end()] for cut in re.finditer("^|/", array.group)]
    for group in groups:
        notes |= {k: v for k, v in tree.notes.get(group, {}).items() if k in (*_STEPS, *_RATES)}
    beside, prefix = tree.notes.get(array.group, {}), f"{array.name.lower()}_"
    notes |= {k: v for k, v in beside.items() if alone and k in (*_UNITS, *_NAMES)}
    if alone or (array.holds in "iu" and _is_signal(array)):
        # Only an array's own packing is applied. Under another spelling it gives a warning.
        notes |= {k.replace("_", " "): v for k, v in beside.items() if neutral_scale(k) is not None}
    notes |= {k.removeprefix(prefix): v for k, v in beside.items() if k.startswith(prefix)}
    for key in _UNITS:  # a structure of units, with a field for each array
        if unit := tree.notes.get(f"{array.group}{key}/", {}).get(array.name.lower()):
            notes["units"] = unit
    if array.name.endswith("_Data"):  # catman: Channel_1_Data, and Channel_1_Header
        notes |= tree.notes.get(f"{array.path.removesuffix('Data')}Header/", {})
    if items := beside.get(f"{array.name.removesuffix('values')}items"):  # pandas
        notes["columns"] = items
    return notes | array.notes


def _unit_hint(tree: Tree, array: Array, notes: Notes, alone: bool) -> str:
    """Units that are in the file, but could not be matched to this array's signals."""
    near = [notes, *(found for group, found in tree.notes.items() if array.group.startswith(group))]
    for found in near:
        for key, note in found.items():
            owner = f"{array.group}{key.rpartition('_')[0]}"  # as in time_unit
            if "unit" in key and isinstance(note, list) and any(note) and owner not in tree.paths:
                return f"{key}: {', '.join(note)}"
    own: Notes = {}
    for group, found in tree.notes.items() if alone else ():
        if group.startswith(array.group):  # Testlab has y_values/quantity/label
            own |= found
    own |= notes
    return unit_among({key: " ".join(note) for key, note in own.items() if isinstance(note, list)})


def _unpacked(samples: Samples, notes: Notes, label: str) -> Samples:
    """With the scale, offset and mark for gaps of the netCDF convention."""
    if samples.dtype.kind not in "fiu":
        return samples
    numbers = {key: note for key, note in notes.items() if isinstance(note, float)}
    fills = [numbers[key] for key in _FILLS if key in numbers]
    gaps = np.logical_or.reduce([samples == fill for fill in fills or [np.float64(_UNWRITTEN)]])
    warn_of_scales({key: note for key, note in numbers.items() if key not in _PACKING}, label)
    if numbers.keys() & _PACKING:
        samples = samples.astype(float) * numbers.get("scale_factor", 1) + numbers.get(
            "add_offset", 0
        )
    if gaps.any():
        fault = f"{label} marks a gap at index {gaps.argmax()}. Fill or remove it."
        raise GapError(fault, np.where(gaps, np.nan, samples).ravel())
    return samples


def _channels(tree: Tree, array: Array, alone: bool, root: str, source: object) -> list[Channel]:
    notes, size = _inherited(tree, array, alone), math.prod(array.shape)
    path, group = array.path.removeprefix(root), array.group.removeprefix(root)
    label = f"{path!r} of {source}"
    axis, count = 0, 1
    if size != max(array.shape):
        by_names = [at for at in (1, 0) if _texts(notes, _NAMES, array.shape[at])]
        axis = by_names[0] if by_names else signal_axis(array.shape)
        count = array.shape[axis]
    check_width(count, source)
    names = _texts(notes, ("signalname", *_NAMES), count)
    numbered = [f"{path} {k + 1}" for k in range(count)] if count > 1 else [path]
    units = _texts(notes, _UNITS, count) or _texts(notes, _UNITS, 1) * count
    hint = "" if units else _unit_hint(tree, array, notes, alone)

    def read(index: int | None) -> Samples:
        check_size(array.shape, label)
        return _unpacked(array.read(index, axis).ravel(), notes, label)

    return [
        Channel(
            group + names[k] if names else numbered[k],
            units[k] if units else "",
            size // count,
            functools.partial(read, k if count > 1 else None),
            array.holds,
            group=group,
            step=_step(notes),
            unit_hint=hint,
        )
        for k in range(count)
    ]


def _is_signal(array: Array) -> bool:
    unit = find_unit("".join(_texts(array.notes, _UNITS, 1)))
    is_time = kind_by_name(array.name) == "time" or (unit and unit.kind == "time")
    return array.holds in "fiu" and not is_time


def tree_channels(tree: Tree, source: object) -> list[Channel]:
    check_width(len(tree.arrays), source)
    flat = [
        one for one in tree.arrays if len(one.shape) <= 2 or max(one.shape) == math.prod(one.shape)
    ]
    if len(flat) < len(tree.arrays):
        left_out = ", ".join(repr(one.path) for one in tree.arrays if one not in flat)
        warn(
            "left-out",
            f"Arrays of more than two dimensions in {source} were not read: {left_out:.200}.",
        )
    signals_in = Counter(array.group for array in flat if _is_signal(array))
    # The groups that all arrays share add nothing to their names.
    root = flat[0].group if flat else ""
    while not all(array.path.startswith(root) for array in flat):
        root = root[: root.rfind("/", 0, -1) + 1]
    channels = []
    for array in flat:
        alone = _is_signal(array) and signals_in[array.group] == 1
        channels += _channels(tree, array, alone, root, source)
        check_width(len(channels), source)
    for channel in channels:
        channel.look_at_texts()
    return channels
