"""The one way in for every table: it tells the format by content."""

import contextlib
import functools
import shutil
import sys
import tempfile
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO, NamedTuple

from .._support.errors import InputError, choice
from .._support.files import PathLike, as_path, explained, wide_encoding
from .binary import hdf5, mat, mdf, npy, parquet, rpc, tdms, uff
from .binary.channel import Channel, as_columns
from .binary.rows import hint_at_unit_columns, rows_doubt
from .column import Column
from .damage import damage_reported
from .pieces import Spool
from .text.table import text_columns
from .workbook.table import COMPOUND, ZIP, workbook_columns

# What a folder of records is searched for. The format itself is never told by these.
DATA_SUFFIXES = frozenset(
    {".csv", ".tsv", ".txt", ".dat", ".asc", ".lvm", ".rpt", ".xlsx", ".xlsm", ".xls", ".ods"}
    | {".npy", ".parquet", ".pq", ".h5", ".hdf5", ".hdf", ".mat"}
    | {".tdms", ".mf4", ".mdf", ".rsp", ".rpc", ".uff", ".unv"}
)
_START_BYTES = 4096


class _Format(NamedTuple):
    name: str
    channels: Callable[[Path, object], list[Channel]]


_BY_SIGNATURE = {
    (b"\x93NUMPY",): _Format("npy", npy.npy_channels),
    (b"FORMAT\0", b"FORMAT" + b" " * 25): _Format("RPC-III", rpc.rpc_channels),
    (b"TDSm",): _Format("TDMS", tdms.tdms_channels),
    (b"MDF     ", b"UnFinMF "): _Format("MDF", mdf.mdf_channels),
    (b"PAR1\x15",): _Format("Parquet", parquet.parquet_channels),
}
_DEWESOFT = "a Dewesoft file, which is not read. Export it from DewesoftX as CSV, MAT or TDMS"
_HAWC2 = (
    "a binary result of HAWC2, which is not read. Set data_format to gtsdf or hawc_ascii, and run "
    "it again"
)
# These have no signature. With their ending, the first bytes need only be no text.
_REFUSED_BY_ENDING = {
    (".outb",): "a binary result of OpenFAST, which is not read. Set OutFileFmt to 1 or 3, which "
    "also writes a text file",
    (".dxd", ".dxz", ".d7d", ".d7z", ".dsd"): _DEWESOFT,
}
_CATMAN_RELEASES = range(5000, 5100)  # the first two bytes
_REFUSED = {
    (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd"): "compressed. Unpack it first",
    (b"%PDF",): "a PDF. Export its numbers as CSV",
    (b"TDSh",): "the index of a TDMS file. Give the file whose name ends in .tdms",
    (b'"TOB1"', b'"TOB2"', b'"TOB3"'): "a binary Campbell table. Convert it to TOA5",
    (b"|CF,", b"|imc3"): "an imc file, which is not read. Export it from FAMOS as CSV, MAT or MDF",
    (b"MULTI_STREAM_FILE_VER",): _DEWESOFT,
    (b"<html", b"<HTML", b"<!DOCTYPE"): "a web page. Save it as xlsx or CSV",
    (b"<?xml",): "XML. Save it as xlsx or CSV",
    (b'{"', b"{\n", b"{\r", b"[{", b"[\n", b"[\r"): "JSON. Save it as CSV",
}


def source_name(path: PathLike) -> str:
    return "standard input" if path == "-" else str(path)


def _binary_format(start: bytes, source: str) -> _Format | None:
    for signatures, found in _BY_SIGNATURE.items():
        if start.startswith(signatures):
            return found
    if any(start.startswith(hdf5.SIGNATURE, at) for at in hdf5.SIGNATURE_PLACES):
        return _Format("HDF5", hdf5.hdf5_channels)
    # Version 4 has no signature, but it starts with small whole numbers.
    is_old_mat = source.lower().endswith(".mat") and b"\0\0" in start[:4]
    if start[124:128] in (b"\0\1IM", b"\1\0MI") or is_old_mat:
        return _Format("MAT", mat.mat_channels)
    return _Format("Universal", uff.uff_channels) if uff.is_universal(start) else None


def _unread_format(start: bytes, path: PathLike) -> str:
    """What a file is that we know but do not read, and the way to export it."""
    for signatures, refusal in _REFUSED.items():
        if start.startswith(signatures):
            return refusal
    name = as_path(path)
    if name.suffix == ".sel" and b"Version ID" in start:
        return "the list of channels of a HAWC2 result. Its numbers are in the .dat file"
    if b"\0" not in start or wide_encoding(start):
        return ""
    for endings, refusal in _REFUSED_BY_ENDING.items():
        if name.suffix.lower() in endings:
            return refusal
    if int.from_bytes(start[:2], "little") in _CATMAN_RELEASES:
        return "a binary catman file, which is not read. Convert it in catman to ASCII or MAT"
    return _HAWC2 if name.suffix == ".dat" and name.with_suffix(".sel").exists() else ""


class _Copy:
    """Piped input as a file, which the libraries need. It lasts while anything refers to it."""

    def __init__(self, start: bytes, file: BinaryIO) -> None:
        folder = tempfile.mkdtemp(prefix="mgfast-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self.path = Path(folder, "input")
        with self.path.open("wb") as out:
            out.write(start)
            shutil.copyfileobj(file, out)

    def open(self) -> BinaryIO:
        return self.path.open("rb")


def _text(
    start: bytes, file: BinaryIO, path: PathLike, decimal: str | None, spool: Spool | None
) -> list[Column]:
    source = source_name(path)
    if path != "-" and file.seekable():
        return text_columns(start, file, lambda: as_path(path).open("rb"), source, decimal, spool)
    if not spool:
        return text_columns(start, file, None, source, decimal, None)
    copy = _Copy(start, file)
    with copy.open() as stored:
        return text_columns(b"", stored, copy.open, source, decimal, spool)


def read_columns(
    path: PathLike,
    sheet: str | None = None,
    decimal: str | None = None,
    wanted: object = None,
    spool: Spool | None = None,
) -> list[Column]:
    """The columns of a file, or of standard input for "-".

    `wanted` helps to find the sheet. With a `spool`, formats that can are read in pieces.
    """
    if decimal is not None:
        choice("decimal mark", decimal, (".", ","))
    source = source_name(path)
    with (
        explained("read", source),
        contextlib.nullcontext(sys.stdin.buffer)
        if path == "-"
        else as_path(path).open("rb") as file,
    ):
        start = file.read(_START_BYTES)
        is_workbook = start.startswith((ZIP, COMPOUND))
        found = None if is_workbook else _binary_format(start, source)
        if not found and (refusal := _unread_format(start, path)):
            raise InputError(f"{source} is {refusal}.")
        if is_workbook:
            with damage_reported(source, "workbook"):
                return workbook_columns(start + file.read(), source, sheet, wanted, decimal)
        if sheet is not None:
            raise InputError(
                f"{source} is no workbook, so it has no sheet {sheet!r}. Leave the sheet out."
            )
        if not found:
            return _text(start, file, path, decimal, spool)
        copy = None if path != "-" and file.seekable() else _Copy(start, file)
        with damage_reported(source, found.name):
            channels = found.channels(copy.path if copy else as_path(path), source)
        for channel in channels:
            channel.keeps_alive = copy
        hint_at_unit_columns(channels)
        columns = as_columns(channels, source, found.name, spool)
        for column, channel in zip(columns, channels, strict=True):
            column.doubt = functools.partial(rows_doubt, channel, channels, source)
        return columns
