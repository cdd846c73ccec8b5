"""The files of test records: finding them, and finding the channels in them."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .._doubts import warn
from .._model.control import STRAIN_LIMIT
from .._readers.clock import column_time, tells_time
from .._readers.column import Column, listing, named, select, simplified
from .._readers.named import NamedTable
from .._readers.table import DATA_SUFFIXES
from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.files import PathLike, as_path
from .._support.table import Table
from . import headers
from .counters import counted, find_counter, warn_of_possible_counter
from .cycle_cutting import LEAST_SAMPLES
from .failure import Stated
from .record import (
    Record,
    Reduction,
    Samples,
    checked_reduction,
    in_cycle_order,
    record_of_loops,
    record_of_peaks,
    strain_columns,
    stress_columns,
)

_PROSE = r"read ?me|notes?|licen[cs]e"
# The first that fits a name counts, since "peak compressive stress" is a least stress.
_PARTS = {
    "min": r"\bmin|min(imum|imal)?\b|valley|trough|\blow(er|est)?\b|compress|\bunter|\bneg",
    "max": r"\bmax|max(imum|imal)?\b|peak\b|upper|\bhigh|tensi|\bober|\bpos(itive)?\b",
    "amplitude": r"ampl|\bamp\b",
    "range": r"range",
    "mean": r"mean|mittel",
}
_NOT_TOTAL = r"plastic|elastic|plastisch|elastisch"


class RecordColumns(NamedTuple):
    """Where a file has its channels, as far as the user says."""

    strain: str | int | None = None
    stress: str | int | None = None
    cycle: str | int | None = None
    area: float | None = None
    sheet: str | None = None
    decimal: str | None = None


def _data_files(folder: Path) -> list[Path]:
    return [
        file
        for file in sorted(folder.glob("[!.~]*"))
        if file.suffix.lower() in DATA_SUFFIXES and not re.fullmatch(_PROSE, file.stem.lower())
    ]


def files_in(paths: Iterable[PathLike]) -> list[Path]:
    """The files, and the data files in the folders, each once."""
    files: dict[Path, Path] = {}
    for path in map(as_path, paths):
        inside = _data_files(path)
        if path.is_dir() and not inside:
            raise InputError(f"{path} holds no data files. Give a folder with one file a test.")
        for file in inside or [path]:
            files.setdefault(file.resolve(), file)
    return list(files.values())


def folders_passed_over(paths: Iterable[PathLike]) -> list[Path]:
    """Folders of data files within the folders, unless they are given too."""
    given = [as_path(path) for path in paths]
    searched = {path.resolve() for path in given} | {path.resolve().parent for path in given}
    inner = [folder for path in given for folder in sorted(path.glob("[!.~]*"))]
    return [folder for folder in inner if folder.resolve() not in searched and _data_files(folder)]


def _section(table: NamedTable, area: float | None) -> float | None:
    """An area serves the files that have a force. The others of a folder may have a stress."""
    kinds = {column.kind for column in table.columns if column.numeric}
    return None if "stress" in kinds and "force" not in kinds else area


def _refuse_bare_force(table: NamedTable) -> None:
    kinds = {column.kind for column in table.columns if column.numeric}
    if "force" in kinds and "stress" not in kinds:
        raise InputError(
            f"{table.source} has a force, but no section is known for it. Give --area, or its area "
            "or diameter in a table of specimens, in a row that the file is named after."
        )


def _counter(table: NamedTable, which: str | int | None, samples_per_cycle: int) -> Column | None:
    if which is None:
        return find_counter(table.columns, table.source, samples_per_cycle)
    return select(table.columns, which, table.source)


def _time(table: NamedTable) -> Floats | None:
    for column in filter(tells_time, table.columns):
        try:
            return column_time(column, table.source).seconds
        except InputError:
            continue  # it serves only as a check
    return None


def _text(which: str | int | None) -> str | None:
    return None if which is None else str(which)


def samples_in(table: NamedTable, reading: RecordColumns) -> Samples:
    area = reading.area if reading.stress is not None else _section(table, reading.area)
    if reading.stress is None and area is None:
        _refuse_bare_force(table)
    strain = table.channel("strain", _text(reading.strain), "--strain-column")
    stress = table.channel("stress", _text(reading.stress), "--stress-column", area)
    counter = _counter(table, reading.cycle, 2)
    cycle = counted(counter, table.source) if counter else None
    if counter is None:
        warn_of_possible_counter(table.columns, table.source, LEAST_SAMPLES)
    time = None if counter else _time(table)
    if len({len(values) for values in (strain, stress, cycle) if values is not None}) > 1:
        raise InputError(
            f"The channels of {table.source} differ in length. Give some that share one clock."
        )
    is_their_time = time is not None and len(time) == len(strain)
    samples = Samples(strain, stress, cycle, time if is_their_time else None)
    return in_cycle_order(samples) if counter and not counter.numeric else samples


def _kind(column: Column) -> str:
    name = simplified(column.name)
    if re.fullmatch(f"{headers.STRESS_MAX}|{headers.STRESS_MIN}", name):
        return column.kind or "stress"
    if re.fullmatch(f"{headers.STRAIN_MAX}|{headers.STRAIN_MIN}", name):
        return column.kind or "strain"
    return column.kind


def _parts(table: NamedTable, kind: str) -> dict[str, list[Column]]:
    """The columns of a kind that hold a cycle's max, min, amplitude, range or mean."""
    found: dict[str, list[Column]] = {}
    for column in table.columns:
        name = simplified(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name))
        if _kind(column) == kind and not re.search(_NOT_TOTAL, name):
            part = next((part for part, words in _PARTS.items() if re.search(words, name)), "")
            # A named column of text is kept, so that reading it names the cell at fault.
            if column.numeric or (part and any(column.texts)):
                found.setdefault(part, []).append(column)
    return found


def _gives_extremes(parts: dict[str, list[Column]]) -> bool:
    return {"max", "min"} <= parts.keys() or (
        "mean" in parts and bool({"amplitude", "range"} & parts.keys())
    )


def _usual(sizes: Floats) -> float:
    """Above the median, since a rig may log zeros for long after the specimen broke."""
    return float(np.percentile(sizes, 90))


def _extremes(table: NamedTable, kind: str, area: float | None) -> tuple[Floats, Floats] | None:
    """The greatest and the least strain or stress of each row."""
    parts = _parts(table, "force" if area else kind)

    def values(part: str) -> Floats:
        if len(parts[part]) > 1:
            raise InputError(
                f"{table.source} has several columns of the {part} {kind}. Keep one:"
                f"{listing(parts[part])}"
            )
        return table.numbers(parts[part][0], kind, area)

    if {"max", "min"} <= parts.keys():
        highest, lowest = values("max"), values("min")
    elif {"amplitude", "range"} & parts.keys():
        amplitude = values("amplitude") if "amplitude" in parts else values("range") / 2
        mean = values("mean") if "mean" in parts else 0.0
        highest, lowest = mean + amplitude, mean - amplitude
    else:
        return None
    # A least value that is written as a magnitude leaves hardly any range.
    if _usual(highest - lowest) <= 0.05 * _usual(np.abs(highest)):
        raise InputError(
            f"In {table.source}, the greatest {kind} is hardly above the least. Write compression "
            "as negative."
        )
    return highest, lowest


def _checked_peaks(source: str, peaks: Table) -> Table:
    if (falls := np.diff(peaks["cycle"]) < 0).any():
        raise InputError(
            f"The cycle counter of {source} falls at index {int(np.argmax(falls)) + 1}. Give the "
            "total count."
        )
    if not 1 < (stress := _usual(peaks["stress_amplitude"])) < 5000:
        raise InputError(
            f"{source} has a stress of {stress:.3g}, which is not MPa. State its unit."
        )
    if (strain := np.median(peaks.get("strain_amplitude", 0.0))) > STRAIN_LIMIT:
        raise InputError(
            f"{source} has a strain of {strain:.3g}, which looks like percent or microstrain. "
            "State the unit in the header."
        )
    return peaks.select(peaks["cycle"] > 0)  # cycle 0 is the state before the test


def _peak_rows(table: NamedTable, reading: RecordColumns) -> Table | None:
    """The peaks of a file with a row for each cycle. None if it is no such file."""
    has = {kind for kind in ("stress", "force") if _gives_extremes(_parts(table, kind))}
    if not has:
        return None
    is_named = isinstance(reading.cycle, str) and named(table.columns, reading.cycle)
    counter = _counter(table, reading.cycle if is_named else None, 1)
    cycle = counted(counter, table.source) if counter else None
    has_samples = "" in _parts(table, "strain") and any("" in _parts(table, kind) for kind in has)
    if has_samples and (cycle is None or len(cycle) >= LEAST_SAMPLES * len(np.unique(cycle))):
        return None  # loops, with the rig's running peaks beside them
    if has == {"force"} and reading.area is None:
        raise InputError(
            f"{table.source} has the peaks of force. Give the section with --area, or in a table "
            "of specimens."
        )
    stresses = _extremes(table, "stress", reading.area if "force" in has else None)
    assert stresses is not None
    if cycle is None:
        warn(
            "test-data",
            f"No cycle counter was found in {table.source}, so each row is taken for the next "
            "cycle. If some were not logged, name the counter with --cycle-column.",
        )
        cycle = np.arange(1.0, len(stresses[0]) + 1)
    strains = _extremes(table, "strain", None)
    from_strain = strain_columns(*strains) if strains else Table()
    if strains and not _gives_extremes(_parts(table, "strain")):
        del from_strain["strain_mean"]  # an amplitude alone does not say that it is 0
    return Table(cycle=cycle, **from_strain, **stress_columns(*stresses))


def _peak_pairs(samples: Samples) -> Table | None:
    """The peaks of a file with two rows for each cycle, its peak and its valley."""
    if samples.cycle is None:
        return None
    count = np.floor(samples.cycle)
    starts = np.flatnonzero(np.diff(count, prepend=-np.inf))
    sizes = np.diff(starts, append=len(count))
    if np.median(sizes) != 2:
        return None
    strains, stresses = (
        (np.maximum.reduceat(values, starts), np.minimum.reduceat(values, starts))
        for values in (samples.strain, samples.stress)
    )
    cycle = count[starts] + (count[0] == 0)
    peaks = Table(cycle=cycle, **strain_columns(*strains), **stress_columns(*stresses))
    return peaks.select(sizes > 1)


def read_test_file(path: PathLike, reading: RecordColumns) -> Samples | Table:
    """The samples of logged loops, or the table of a file of peaks."""
    table = NamedTable(path, reading.sheet, reading.decimal)
    if (peaks := _peak_rows(table, reading)) is None:
        samples = samples_in(table, reading)
        if (peaks := _peak_pairs(samples)) is None:
            return samples
    return _checked_peaks(table.source, peaks)


def record_of(name: str, content: Samples | Table, how: Reduction, stated: Stated) -> Record:
    if isinstance(content, Samples):
        return record_of_loops(name, content, how, stated)
    return record_of_peaks(name, content, how, stated)


def read_record(
    path: PathLike,
    *,
    area: float | None = None,
    modulus: float | None = None,
    load_drop: float = 0.15,
    strain_column: str | int | None = None,
    stress_column: str | int | None = None,
    cycle_column: str | int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Record:
    """Read the file of one strain-controlled test, and reduce it as `reduce_record` does.

    Args:
        path: a file of logged loops, or of each cycle's peaks.
        area: in mm², to turn force into stress.
        modulus: in MPa, for the elastic energy. By default the half-life loop's unloading slope.
        load_drop: the share by which the peak tensile stress has fallen at failure.
        strain_column: its name, or its number from 1, if the header does not give it away.
        stress_column: the same, for the stress or the force.
        cycle_column: the same, for the cycle counter.
        sheet: of a workbook with data on several.
        decimal: "." or ",", for a file in which the numbers leave it open.

    Example:
        >>> import pathlib, tempfile, mgfast as mg
        >>> rows = ["Cycle Nr,Max force (kN),Min force (kN)", "1,5,-5", "400,5,-5", "780,4.5,-5"]
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "peaks.csv")
        ...     _ = path.write_text("\\n".join([*rows, "820,3.5,-5"]))
        ...     record = mg.read_record(path, area=25)
        >>> record.life, record.half_life["stress_max"]
        (790.0, 200.0)
    """
    how = checked_reduction(modulus, load_drop)
    reading = RecordColumns(strain_column, stress_column, cycle_column, area, sheet, decimal)
    return record_of(as_path(path).name, read_test_file(path, reading), how, Stated())
