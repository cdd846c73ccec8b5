"""Parquet, through polars."""

import base64
import contextlib
import functools
import json
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..._support.errors import InputError, import_extra
from ..column import GapError
from ..forks import polars_is_safe
from ..pieces import slices
from .channel import Channel, Samples, as_text, check_width

_UNIT_KEYS = ("unit", "units")


def _units_by_name(metadata: Mapping[str, str]) -> dict[str, str]:
    """From {"units": {"force": "kN"}}, in the file's own notes or in those that pandas keeps."""
    notes: dict[str, object] = {}
    for key, text in metadata.items():
        with contextlib.suppress(ValueError):
            value = json.loads(text)
            is_pandas = key == "PANDAS_ATTRS" and isinstance(value, dict)
            notes |= value if is_pandas else {key: value}
    tables = [note for key, note in notes.items() if key.lower() in _UNIT_KEYS]
    return {
        name: as_text(unit)
        for table in tables
        if isinstance(table, dict)
        for name, unit in table.items()
    }


def _units_of_fields(path: Path, metadata: Mapping[str, str]) -> dict[str, str]:
    """Arrow keeps notes on each field, which polars does not show."""
    if b"unit" not in base64.b64decode(metadata.get("ARROW:schema", "")).lower():
        return {}
    parquet = import_extra("pyarrow.parquet", "formats", "Reading the units of this Parquet file")
    with path.open("rb") as file:
        return {
            field.name: as_text(note)
            for field in parquet.read_schema(file)
            for key, note in (field.metadata or {}).items()
            if as_text(key).lower() in _UNIT_KEYS
        }


def _unit_hint(metadata: Mapping[str, str]) -> str:
    notes = (
        f"{key}: {text}" for key, text in metadata.items() if key not in ("ARROW:schema", "pandas")
    )
    return next((note for note in notes if "unit" in note.lower()), "")


def parquet_channels(path: Path, source: object) -> list[Channel]:
    if not polars_is_safe():
        raise InputError(
            f"{source} is Parquet, which a forked process cannot read once polars is loaded. Read "
            "it before the fork, or start the workers with 'spawn'."
        )
    import polars as pl

    def scan() -> pl.LazyFrame:
        return pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)

    def series(at: int, part: slice) -> pl.Series:
        try:
            column = scan().select(pl.nth(at)).slice(part.start, part.stop - part.start)
            return column.collect().to_series().alias("")
        except pl.exceptions.PanicException as error:  # which is no Exception
            raise ValueError(error) from None

    def first_texts(at: int) -> list[str]:
        return [str(value) for value in series(at, slice(0, 200)).to_list() if value is not None]

    def read(at: int, holds: str, part: slice) -> Samples:
        values = series(at, part)
        if holds == "U":
            return values.cast(pl.String).fill_null("").to_numpy()
        if values.null_count():
            raise GapError(
                f"{source}, column {at + 1} {schema.names()[at]!r} is empty in row "
                f"{part.start + values.is_null().arg_true()[0] + 1}. Fill the gap, or remove the "
                "row.",
                values.cast(pl.Float64).to_numpy() if holds == "f" else None,
            )
        return (values.cast(pl.Float64) if holds == "f" else values).to_numpy()

    def read_pieces(at: int) -> Iterator[Samples]:
        return (read(at, "f", part) for part in slices(rows))

    def kind(dtype: pl.DataType) -> str:
        if dtype.is_numeric():
            return "f"
        if dtype in (pl.Datetime, pl.Date, pl.Duration):
            return "m" if dtype == pl.Duration else "M"
        return "V" if dtype.is_nested() else "U"

    with path.open("rb") as file:
        metadata = pl.read_parquet_metadata(file)
    schema, rows = scan().collect_schema(), scan().select(pl.len()).collect().item()
    check_width(len(schema), source)
    units = _units_by_name(metadata) | _units_of_fields(path, metadata)
    return [
        Channel(
            name,
            units.get(name, ""),
            rows,
            functools.partial(read, at, kind(dtype), slice(0, rows)),
            kind(dtype),
            read_pieces=functools.partial(read_pieces, at),
            unit_hint="" if units and units.keys() <= schema.keys() else _unit_hint(metadata),
            first_texts=first_texts(at) if kind(dtype) == "U" else (),
        )
        for at, (name, dtype) in enumerate(schema.items())
    ]
