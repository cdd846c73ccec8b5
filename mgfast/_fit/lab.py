"""`fit_files`: from a laboratory's folder to a material."""

import os
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from .._doubts import quietly, warn
from .._material.material import Material
from .._support.calls import keeps_call
from .._support.errors import InputError
from .._support.files import PathLike, as_path
from .._support.table import Table
from .calibration import Calibration, FitChoices, calibrate, keeping_warnings
from .failure import Stated
from .life_data import listed
from .lives_table import join
from .record import Record, Reduction, Samples, checked_reduction, record_of_loops
from .record_files import RecordColumns, files_in, folders_passed_over, read_test_file, record_of
from .sparse_table import SparseTable
from .specimen_file import SpecimenTable, lists_specimens, read_specimens
from .specimens import Key, Specimen, common_key, owner
from .strain_noise import Pair, by_name

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_LARGEST_TABLE = 200_000  # bytes of a file that is looked at for being the table of specimens


def _as_paths(name: str, given: PathLike | Iterable[PathLike]) -> list[Path]:
    if isinstance(given, (str, os.PathLike)):
        return [as_path(given)]
    if not isinstance(given, Iterable):
        raise InputError(f"{name} must be files or folders, not {type(given).__name__}.")
    return list(map(as_path, given))


class _Lab:
    """The files of a fit, and how to read each."""

    def __init__(self, files: list[Path], reading: RecordColumns) -> None:
        self.reading, self.notes = reading, list[str]()
        self.has_workbooks = any(file.suffix.lower() in _WORKBOOKS for file in files)
        self.specimens: list[Specimen] = []

    def reading_of(self, file: Path, specimen: Specimen | None = None) -> RecordColumns:
        is_other_format = self.has_workbooks and file.suffix.lower() not in _WORKBOOKS
        return self.reading._replace(
            sheet=None if is_other_format else self.reading.sheet,
            area=specimen.area if specimen and specimen.area else self.reading.area,
        )

    def table_in(self, file: Path) -> SparseTable:
        return SparseTable(file, self.reading_of(file).sheet, self.reading.decimal)

    def tables_among(self, files: list[Path]) -> dict[Path, bool]:
        """The files that list tests, and for each whether it is the output of an earlier fit."""
        found = {}
        for file in files:
            try:
                with quietly():
                    is_small = file.is_file() and file.stat().st_size < _LARGEST_TABLE
                    if is_small and lists_specimens(table := self.table_in(file)):
                        found[file] = any("cycles_by_" in c.header for c in table.columns)
            except InputError:
                continue  # reading it as a record will name the fault
        return found

    def specimen_of(self, file: Path) -> Specimen | None:
        at = owner(str(file), self.specimens)
        return None if at is None else self.specimens[at]

    def read(self, file: Path, specimen: Specimen | None) -> Samples | Table:
        return read_test_file(file, self.reading_of(file, specimen))

    def loops(self, files: list[Path]) -> dict[str, Pair]:
        found: dict[str, Pair] = {}
        for file in files:
            if (specimen := self.specimen_of(file)) and specimen.left_out:
                continue
            if not isinstance(samples := self.read(file, specimen), Samples):
                raise InputError(f"{file} holds peaks, not a loop. Give it among the records.")
            found[str(file)] = samples.strain, samples.stress
        return by_name(found) if found else {}

    def records(self, files: list[Path], how: Reduction) -> list[Record]:
        groups: dict[Key | int, list[Path]] = defaultdict(list)
        for file in files:
            at = owner(str(file), self.specimens)
            groups[common_key(file.name) if at is None else at].append(file)
        records = []
        for key, own in groups.items():
            specimen = self.specimens[key] if isinstance(key, int) else None
            if not (specimen and specimen.left_out):
                records += self._records_of(own, specimen, how)
        return records

    def _records_of(self, files: list[Path], one: Specimen | None, how: Reduction) -> list[Record]:
        """A file of loops and one of peaks, under one name, are one test."""
        contents = {file: self.read(file, one) for file in files}
        loops = {file: held for file, held in contents.items() if isinstance(held, Samples)}
        peaks = [held for held in contents.values() if not isinstance(held, Samples)]
        stated = one.stated_end if one else Stated()
        if len(loops) == len(peaks) == 1:
            ((file, samples),) = loops.items()
            return [record_of_loops(self._name(file, one), samples, how, stated, peaks[0])]
        if len(files) > 1 and (one or (loops and peaks)):
            raise InputError(
                f"{listed(list(map(str, files)))} seem to be of one test. Give a test at most one "
                "file of loops and one of peaks, or list each file in a table of specimens."
            )
        return [
            record_of(self._name(file, one, len(files) > 1), held, how, stated)
            for file, held in contents.items()
        ]

    def _name(self, file: Path, specimen: Specimen | None, shared: bool = False) -> str:
        """The shortest that still leads to the same specimen."""
        is_clear = not shared and self.specimen_of(Path(file.name)) == specimen
        return file.name if is_clear else str(file)


def _the_table(lab: _Lab, files: list[Path], given: Path | None) -> tuple[Path | None, list[Path]]:
    """The table of specimens, given or found among the files, and the files that remain."""
    files = [file for file in files if not (given and file.resolve() == given.resolve())]
    tables = lab.tables_among(files)
    inputs = [file for file, is_output in tables.items() if not is_output]
    if given is None and len(inputs) > 1:
        raise InputError(
            f"Several files list specimens: {listed(list(map(str, inputs)))}. Choose one with "
            "--specimens."
        )
    if given is None and inputs:
        given = inputs[0]
        lab.notes.append(f"The table of specimens is {given}.")
    if others := [str(file) for file in tables if file != given]:
        lab.notes.append(f"Not read, being tables of tests and not records: {listed(others)}.")
    return given, [file for file in files if file not in tables]


def _without_strays(lab: _Lab, files: list[Path], what: str) -> list[Path]:
    """Conditions cannot be checked for a file that has no row."""
    strays = [file for file in files if lab.specimen_of(file) is None]
    if not strays:
        return files
    names = listed([file.name for file in strays])
    if len(strays) == len(files):
        warn(
            "left-out",
            f"--where cannot choose among the {what}, since no row is named after {names}.",
        )
        return files
    warn(
        "left-out",
        f"Left out, since --where finds no row for them: {names}. Add their rows to use them.",
    )
    return [file for file in files if file not in strays]


def logged_samples(
    files: list[Path], reading: RecordColumns
) -> tuple[dict[Path, Samples], list[str]]:
    """The strain and stress of the valid tests in a laboratory's files, and notes on the rest."""
    lab, found = _Lab(files, reading), {}
    source, files = _the_table(lab, files, None)
    lab.specimens = read_specimens(lab.table_in(source), []).specimens if source else []
    for file in files:
        if (specimen := lab.specimen_of(file)) and specimen.left_out:
            lab.notes.append(f"Left out {specimen.left_out}: {file.name}.")
        elif isinstance(content := lab.read(file, specimen), Samples):
            found[file] = content
        else:
            lab.notes.append(f"Left out, since it holds only peaks: {file.name}.")
    if not found:
        raise InputError(" ".join(["No file has loops of strain and stress to fit.", *lab.notes]))
    return found, lab.notes


@keeps_call("mgfast.fit_files")
@keeping_warnings
def fit_files(
    records: PathLike | Iterable[PathLike] = (),
    *,
    specimens: PathLike | None = None,
    loops: PathLike | Iterable[PathLike] = (),
    where: str | Iterable[str] = (),
    base: Material | None = None,
    name: str | None = None,
    modulus: float | None = None,
    poisson: float | None = None,
    hysteresis: str | None = None,
    curve: str = "ramberg-osgood",
    memory_ratio: float = 0.8,
    load_drop: float = 0.15,
    area: float | None = None,
    strain_column: str | int | None = None,
    stress_column: str | int | None = None,
    cycle_column: str | int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Calibration:
    """A material from a laboratory's files, as `mgfast fit` makes it.

    Args:
        records: files or folders. A test has a file of loops, one of peaks, or one of each.
        specimens: a table with a row for each test, joined to the files by name. It may give the
            area or diameter, life, run-out, validity, strains and stresses. By default the one
            that lies among `records`, if any does.
        loops: files or folders with one stabilised loop a file.
        where: conditions on the table, such as "alloy=AZ91" or "specimen!=S1,S5".
        base: a material to complete. What is fitted replaces its tables, and all its life curves.
        name: of the new material.
        modulus: in MPa; by default that of the table or of `base`, or else fitted to the loops.
        poisson: by default that of `base`, or else 0.35.
        hysteresis: "dallmeier", "masing", or "keep" that of `base`, as for `fit_material`.
        curve: "ramberg-osgood", or "points" to join the mean tips of each level.
        memory_ratio: held fixed in the fit of the hysteresis constants.
        load_drop: the share by which the peak tensile stress has fallen at failure.
        area: in mm², for the records of force to which the table gives no section.
        strain_column: its name, or its number from 1, if the headers do not give it away.
        stress_column: the same, for the stress or the force.
        cycle_column: the same, for the cycle counter.
        sheet: of workbooks with data on several.
        decimal: "." or ",", for files in which the numbers leave it open.

    Example:
        >>> import pathlib, tempfile, mgfast as mg
        >>> rows = ["A,0.3,21000,yes", "B,0.3,35000,yes", "C,0.5,2600,yes", "D,0.5,90,no"]
        >>> rows += ["E,0.8,480,yes", "F,0.8,640,yes", "G,1.5,130,yes"]  # made up
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "specimens.csv")
        ...     _ = path.write_text("\\n".join(["Specimen,Strain amplitude (%),Nf,Valid", *rows]))
        ...     fitted = mg.fit_files(specimens=path, base=mg.load_material("AZ31B-F"))
        >>> fitted.tests.rows, fitted.notes
        (6, ('Left out as invalid: test D.',))
    """
    record_paths, loop_paths = _as_paths("records", records), _as_paths("loops", loops)
    conditions = [where] if isinstance(where, str) else list(where)
    record_files, loop_files = files_in(record_paths), files_in(loop_paths)
    given = None if specimens is None else as_path(specimens)
    reading = RecordColumns(strain_column, stress_column, cycle_column, area, sheet, decimal)
    lab = _Lab([*record_files, *loop_files, *filter(None, [given])], reading)
    if folders := folders_passed_over([*record_paths, *loop_paths]):
        warn(
            "left-out",
            f"The files in {listed(list(map(str, folders)))} were not read. Name those "
            "folders too, if you want them.",
        )

    source, rest = _the_table(lab, [*record_files, *loop_files], given)
    record_files, loop_files = ([f for f in own if f in rest] for own in (record_files, loop_files))
    if conditions and source is None:
        raise InputError("--where chooses rows of a table of specimens. Give it with --specimens.")
    table = read_specimens(lab.table_in(source), conditions) if source else SpecimenTable([], None)
    lab.specimens, modulus = table.specimens, table.modulus if modulus is None else modulus
    if conditions:
        record_files = _without_strays(lab, record_files, "records")
        loop_files = _without_strays(lab, loop_files, "loops")

    reduced = lab.records(record_files, checked_reduction(modulus, load_drop))
    series = join(lab.specimens, reduced, lab.loops(loop_files))
    fitted = calibrate(
        series, FitChoices(base, name, modulus, poisson, hysteresis, curve, memory_ratio)
    )
    return replace(fitted, notes=(*lab.notes, *fitted.notes))
