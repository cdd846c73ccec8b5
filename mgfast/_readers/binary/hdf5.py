"""HDF5 through h5py. MAT files of version 7.3 and netCDF-4 files are HDF5 too."""

import contextlib
import functools
import math
import re
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..._support.errors import InputError, import_extra
from ..column import MAX_COLUMNS
from .channel import Channel, Reopened, Samples, as_text, check_size, neutral_scale
from .mat import report_objects
from .tree import Array, Note, Notes, Tree, as_note, is_about_others, tree_channels

if TYPE_CHECKING:
    from h5py import Dataset, File, Group

SIGNATURE = b"\x89HDF\r\n\x1a\n"
SIGNATURE_PLACES = (0, 512, 1024, 2048)  # after a block of the writer's own, if there is one
_NO_VARIABLE = "This is a netCDF dimension but not a netCDF variable"


def _attributes(node: "Dataset | Group") -> Notes:
    notes = {}
    for key in node.attrs:
        with contextlib.suppress(OSError, TypeError, ValueError):  # of a type that NumPy lacks
            if (note := as_note(node.attrs[key])) is not None:
                notes[as_text(key).lower()] = note
            elif (neutral := neutral_scale(name := as_text(key).lower())) is not None:
                # One for each column. Under another spelling it is not applied, but warned of.
                each = np.asarray(node.attrs[key], float).ravel()
                notes[name.replace("_", " ")] = float(each[np.abs(each - neutral).argmax()])
    return notes


def _matlab_texts(dataset: "Dataset", kind: str) -> list[str] | None:
    """The rows of an array of characters, or the texts in a cell array."""
    if dataset.attrs.get("MATLAB_empty"):
        return [""]
    if kind == "char":
        rows = np.atleast_2d(dataset[()]).T
        return [row.astype("<u2").tobytes().decode("utf-16-le", "replace").strip() for row in rows]
    cells = [dataset.file[reference] for reference in dataset[()].ravel()]
    if any(
        as_text(cell.attrs.get("MATLAB_class")) not in ("char", "canonical empty") for cell in cells
    ):
        return None
    return ["".join(_matlab_texts(cell, "char") or ()) for cell in cells]


def _lacks_filter(dataset: "Dataset") -> bool:
    from h5py import h5z

    pipeline = dataset.id.get_create_plist()
    codes = [pipeline.get_filter(at)[0] for at in range(pipeline.get_nfilters())]
    return not all(map(h5z.filter_avail, codes))


def _is_written(dataset: "Dataset") -> bool:
    """A logger may make room for more than it goes on to write."""
    if not dataset.chunks:
        return bool(dataset.id.get_storage_size())
    counts = (-(-size // chunk) for size, chunk in zip(dataset.shape, dataset.chunks, strict=True))
    return bool(dataset.id.get_num_chunks() >= math.prod(counts))


class _TreeGatherer:
    """Gathers the tree of a file, without reading its arrays."""

    def __init__(self, opened: "Reopened[File]", source: object) -> None:
        self.opened, self.source, self.tree = opened, source, Tree()
        self.objects: list[str] = []

    def visit(self, path: str, node: "Dataset | Group") -> None:
        try:
            getattr(node, "dtype", None)
        except (TypeError, ValueError):  # one that NumPy lacks
            self.objects.append(path)
        else:
            self._sort(path, node)

    def _sort(self, path: str, node: "Dataset | Group") -> None:
        notes, kind = _attributes(node), as_text(node.attrs.get("MATLAB_class"))
        if path.startswith(("#refs#", "#subsystem#")) or notes.get("matlab_empty"):
            return
        if notes.keys() & {"matlab_object_decode", "matlab_sparse"}:
            self.objects.append(path)
        elif not hasattr(node, "dtype"):
            self.tree.notes.setdefault(f"{path}/", {}).update(notes)
        elif not getattr(node, "size", 0) or self._is_bookkeeping(path, node):
            return
        elif kind in ("char", "cell"):
            if node.size > 100 * MAX_COLUMNS or (texts := _matlab_texts(node, kind)) is None:
                self.objects.append(path)
            else:
                self.tree.add_texts(path, texts)
        else:
            self._add(path, node, notes, transposed=bool(kind))

    def _is_bookkeeping(self, path: str, dataset: "Dataset") -> bool:
        of_pandas = "pandas_type" in dataset.parent.attrs and path.endswith(("/axis0", "/axis1"))
        return of_pandas or _NO_VARIABLE in as_text(dataset.attrs.get("NAME")) or "_i_table" in path

    def _add(self, path: str, dataset: "Dataset", notes: Notes, transposed: bool) -> None:
        is_text = dataset.dtype.kind in "SO"
        is_small = dataset.size == 1 or (is_text and is_about_others(path))
        if is_small and not dataset.dtype.names:
            check_size([dataset.size * dataset.dtype.itemsize], f"{path!r} of {self.source}")
            if (note := as_note(dataset[()])) is not None:
                self.tree.add_note(path, note)
            return
        if not dataset.shape or (transposed and dataset.dtype.names):  # a record, or complex
            return
        fields = dataset.dtype.names or [""]
        for at, field in enumerate(fields):
            dtype = dataset.dtype[field] if field else dataset.dtype
            shape = dataset.shape[::-1] if transposed else dataset.shape + dtype.shape
            self.tree.arrays.append(
                Array(
                    f"{path}/{field}" if field else path,
                    shape,
                    dtype.base.kind.replace("O", "S"),
                    functools.partial(self._read, path, field, transposed),
                    _notes_of_field(notes, field, at, len(fields)) if field else notes,
                )
            )
        if dataset.dtype.names:
            self.tree.notes.setdefault(f"{path}/", {}).update(notes)

    def _read(
        self, path: str, field: str, transposed: bool, index: int | None, axis: int
    ) -> Samples:
        with self.opened() as file:
            dataset = file[path]
            # HDF5 gives zeros, and no error, for what is missing.
            if dataset.is_virtual or dataset.external or not _is_written(dataset):
                raise InputError(
                    f"The values of {path!r} are not in {self.source}: they lie in other files, or "
                    "some were never written. Save them in the file itself."
                )
            if _lacks_filter(dataset):
                raise InputError(
                    f"{path!r} of {self.source} is compressed by a plugin that is not loaded. Save "
                    "it with gzip, or import hdf5plugin first."
                )
            if field:
                values = dataset.fields(field)[()]
                return values if index is None else values.take(index, axis)
            if index is None:
                return dataset[()]
            return dataset[:, index] if axis != transposed else dataset[index]


def _notes_of_field(notes: Notes, field: str, at: int, count: int) -> dict[str, Note]:
    if isinstance(pickled := notes.get(f"{field.lower()}_kind"), list):
        # pandas keeps the names in a pickle. They are picked out of its text; it is never loaded.
        names = re.findall(r"^a?V(.*)$", pickled[0], re.MULTILINE)
        return {
            "columns": [
                name.encode("latin-1", "replace").decode("raw_unicode_escape") for name in names
            ]
        }
    units = notes.get("units", notes.get("unit"))
    if isinstance(units, list) and len(units) == count:
        return {"units": [units[at]]}
    own = notes.get(f"field_{at}_unit", notes.get(f"{field.lower()}_unit"))
    return {"units": own} if own else {}


def _opened(path: Path) -> "File":
    h5py = import_extra("h5py", "formats", "Reading HDF5 and MAT 7.3")
    try:
        # Without a lock, a file can be read on a share, or while a viewer has it open.
        return h5py.File(path, "r", locking=False)
    except OSError as error:
        if "lock" not in str(error):
            raise
        return h5py.File(path, "r")  # this process has it open, and the two must lock alike


def hdf5_channels(path: Path, source: object) -> list[Channel]:
    walk = _TreeGatherer(Reopened(functools.partial(_opened, path)), source)
    with walk.opened() as file:
        walk.tree.notes[""] = _attributes(file)
        file.visititems(walk.visit)
    report_objects(walk.objects, walk.tree, source)
    channels = tree_channels(walk.tree, source)
    for channel in channels:
        channel.kept_open = walk.opened
    return channels
