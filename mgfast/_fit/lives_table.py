"""The table of tests that a fit works from: specimens, joined to what was measured of them."""

import re
from collections.abc import Mapping
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import warn
from .._model.control import STRAIN_LIMIT
from .._support.arrays import equal_vectors, real_vector
from .._support.errors import InputError
from .._support.table import Table
from .life_data import checked_runout, is_reversed, listed, require_positive
from .record import Record, measured_loop
from .specimens import Specimen, owner
from .strain_noise import Pair

_NEEDED = ("strain_amplitude", "cycles")
_MEASURED = (*_NEEDED, "stress_max", "stress_min", "plastic_energy", "strain_mean")
_AGREEMENT = {  # by what share of which amplitude a table and a record may differ
    "strain_amplitude": ("strain_amplitude", 0.1),
    "stress_max": ("stress_amplitude", 0.1),
    "stress_min": ("stress_amplitude", 0.1),
    "strain_mean": ("strain_amplitude", 0.5),  # less may be an offset of the gauge
}


class Columns(Protocol):
    """A dict of columns, or a data frame."""

    def __getitem__(self, name: str, /) -> ArrayLike: ...


class Series(NamedTuple):
    """The tests of a fit, without those that were left out."""

    tests: Table
    records: list[Record]
    loops: dict[str, Pair]
    notes: list[str]
    with_mean_strain: set[str]  # the names of such records


def _spelling(name: object) -> str:
    return re.sub(r"[\s_-]", "", str(name)).lower().removesuffix("s")


def _known_columns(lives: Columns) -> dict[str, ArrayLike]:
    """Columns are matched in any letter case, and with or without blanks and a plural s."""
    found = lives.keys() if hasattr(lives, "keys") else getattr(lives, "columns", None)
    if found is None:
        raise InputError(
            "lives must be a dict or data frame with strain_amplitude and cycles. To fit files, "
            "use fit_files."
        )
    names = list(found)
    known = {_spelling(name): name for name in (*_MEASURED, "runout", "valid", "test")}
    if unused := [repr(name) for name in names if _spelling(name) not in known]:
        warn(
            "left-out",
            f"Not used from lives: {', '.join(unused)}. It may have: {', '.join(known.values())}.",
        )
    return {known[_spelling(name)]: lives[name] for name in names if _spelling(name) in known}


def specimens_of(lives: Columns, joined: bool) -> list[Specimen]:
    """A caller's table. One that is `joined` to records or loops may leave any number to them."""
    columns = _known_columns(lives)
    needed = ["test"] if joined and "test" in columns else [*_NEEDED]
    needed += ["stress_max", "stress_min"] * bool({"stress_max", "stress_min"} & set(columns))
    if missing := [name for name in needed if name not in columns]:
        raise InputError(
            f"lives lacks {' and '.join(missing)}. Its columns may be: {', '.join(_MEASURED)}, "
            "runout, valid, test."
        )
    numbers = {name: real_vector(name, columns[name]) for name in _MEASURED if name in columns}
    equal_vectors(**{name: np.where(np.isnan(given), 0, given) for name, given in numbers.items()})
    count = len(next(iter(numbers.values()))) if numbers else np.size(columns["test"])
    if "test" in columns and np.shape(columns["test"]) != (count,):
        raise InputError(f"test must hold a name for each of the {count} tests.")
    names = list(map(str, np.asarray(columns.get("test", [""] * count))))
    stopped = checked_runout(columns.get("runout"), count).tolist()
    valid = checked_runout(columns.get("valid", [True] * count), count, "valid")
    return [
        Specimen(
            names[row] or f"row {row + 1}",
            names[row],
            {key: float(given[row]) for key, given in numbers.items() if not np.isnan(given[row])},
            stopped[row] if "runout" in columns else None,
            left_out="" if valid[row] else "as invalid",
        )
        for row in range(count)
    ]


def _check_agreement(
    label: str, stated: Mapping[str, float], source: str, measured: Mapping[str, float]
) -> None:
    for key, (scale, share) in _AGREEMENT.items():
        is_shared = key in stated and key in measured
        if is_shared and abs(stated[key] - measured[key]) > share * measured[scale]:
            warn(
                "test-data",
                f"The table gives {label} a {key} of {stated[key]:.4g}, which is used, but "
                f"{source} shows {measured[key]:.4g}. Check the row's name, its units and its "
                "area.",
            )
            return


def _merged(specimen: Specimen, source: str, measured: Mapping[str, float]) -> dict[str, float]:
    """What the table states, and for the rest what was measured."""
    stated = dict(specimen.values)
    if "mean_per_amplitude" in stated and "strain_amplitude" in measured:
        stated["strain_mean"] = stated["mean_per_amplitude"] * measured["strain_amplitude"]
    _check_agreement(specimen.label, stated, source, measured)
    return {**measured, **stated}


def _with_record(specimen: Specimen, record: Record) -> Specimen:
    """What the table leaves open comes from the record."""
    runout = specimen.runout
    if runout is None:
        runout = record.runout and "cycles" not in specimen.values
    values = _merged(specimen, record.name, record.half_life | {"cycles": record.life})
    return specimen._replace(values=values, runout=runout)


def _with_loop(specimen: Specimen, name: str, loop: Pair) -> Specimen:
    measured = measured_loop(*(np.asarray(values, float) for values in loop))
    return specimen._replace(values=_merged(specimen, name, measured))


def _owners(records: list[Record], specimens: list[Specimen]) -> list[int | None]:
    owners = [owner(record.name, specimens) for record in records]
    for at in owners:
        if at is not None and owners.count(at) > 1 and not specimens[at].left_out:
            own = [
                record.name for record, other in zip(records, owners, strict=True) if other == at
            ]
            raise InputError(
                f"Several records are named after {specimens[at].label}: {listed(own)}. Keep one, "
                "or give each a row of its own."
            )
    return owners


def _is_complete(specimen: Specimen) -> bool:
    return all(key in specimen.values for key in _NEEDED)


def _has_mean_strain(values: Mapping[str, float]) -> bool:
    keys = "strain_amplitude", "strain_mean"
    return not is_reversed(Table({key: np.array([values.get(key, 0.0)]) for key in keys}))[0]


def _usable(specimens: list[Specimen], measured: set[int | None]) -> list[Specimen]:
    """`measured` are those that have a record or a loop."""
    usable, unknown = [], []
    for at, specimen in enumerate(specimens):
        if specimen.left_out:
            continue
        if _is_complete(specimen):
            usable.append(specimen)
        elif at not in measured and measured - {None}:
            unknown.append(specimen.label)
        else:
            missing = " and ".join(key for key in _NEEDED if key not in specimen.values)
            raise InputError(
                f"Nothing gives the {missing} of {specimen.label}. Put that in a column of the "
                "table of specimens, or give a record that is named after the specimen."
            )
    if unknown:
        warn(
            "left-out",
            f"No record is named after {listed(unknown)}, and the table lacks the amplitude or the "
            "life. Left out: add the record, or mark the row as invalid.",
        )
    return usable


def _as_table(specimens: list[Specimen]) -> Table:
    """NaN stands for what was not measured."""
    tests = Table(test=np.array([specimen.label for specimen in specimens]))
    for key in _MEASURED:
        if key in _NEEDED or any(key in specimen.values for specimen in specimens):
            missing = 0.0 if key == "strain_mean" else np.nan
            tests[key] = np.array([specimen.values.get(key, missing) for specimen in specimens])
    tests["runout"] = np.array([bool(specimen.runout) for specimen in specimens], bool)
    return tests


def _check_numbers(tests: Table) -> None:
    amplitude = tests["strain_amplitude"]
    require_positive(strain_amplitude=amplitude, cycles=tests["cycles"])
    for key in {"strain_amplitude", "strain_mean"} & tests.keys():
        if (largest := np.abs(tests[key]).max(initial=0)) > STRAIN_LIMIT:
            raise InputError(
                f"{key} reaches {largest:g}, which looks like percent or microstrain. Give a "
                "fraction, or state the unit in the header."
            )
    if not {"stress_max", "stress_min"} & tests.keys():
        return
    highest, lowest = (tests.get(tip, amplitude * np.nan) for tip in ("stress_max", "stress_min"))
    faults = {
        "only one of stress_max and stress_min. Give both": np.isnan(highest) != np.isnan(lowest),
        "a stress_max that is not above its stress_min. Correct them": highest <= lowest,
        "no strain_mean, so its stress_max must be positive and its stress_min negative. Correct "
        "them, or give the mean strain": is_reversed(tests) & ((highest <= 0) | (lowest >= 0)),
        "a plastic_energy that is more than its loop can hold. Give it in MJ/m³": (
            tests.get("plastic_energy", 0) > 2 * amplitude * (highest - lowest)
        ),
    }
    for fault, wrong in faults.items():
        if wrong.any():
            raise InputError(f"{tests['test'][wrong][0]} has {fault}.")


def _warn_of_strays(strays: list[Record], specimens: list[Specimen], any_joined: bool) -> None:
    names = listed([record.name for record in strays])
    if any_joined:
        warn(
            "test-data",
            f"The table has no row for {names}, so each counts as a valid test of its own. If it "
            "is listed under another name, it counts twice: rename it.",
        )
    else:
        hint = "Name each record after its row" if specimens[0].name else "Add a column 'specimen'"
        warn(
            "test-data",
            f"No row of the table is named after {names}. The lives come from the table alone, "
            f"and the records give only loops. {hint} to join them.",
        )


def _warn_of_runouts(records: list[Record]) -> None:
    if stopped := [r.name for r in records if r.runout and r.life_from == "last cycle"]:
        warn(
            "test-data",
            f"No load drop ends {', '.join(stopped)}, so they count as run-outs. If one broke at "
            "once, give the lives in a table.",
        )


def join(specimens: list[Specimen], records: list[Record], loops: dict[str, Pair]) -> Series:
    """Each specimen with its record or its loop. Without specimens, each record is a test."""
    if not all(isinstance(record, Record) for record in records):
        raise InputError("records must be results of reduce_record. To fit files, use fit_files.")
    of_records = _owners(records, specimens)
    of_loops = [owner(name, specimens) for name in loops]
    joined, open_ended = list(specimens), []
    for record, at in zip(records, of_records, strict=True):
        if at is not None and not specimens[at].left_out:
            joined[at] = _with_record(specimens[at], record)
            open_ended += [record] * (specimens[at].stated_end == (None, None))
    for (name, loop), at in zip(loops.items(), of_loops, strict=True):
        if at is not None and of_loops.count(at) == 1 and at not in of_records:
            joined[at] = _with_loop(specimens[at], name, loop)

    strays = [record for record, at in zip(records, of_records, strict=True) if at is None]
    any_joined = len(strays) < len(records)
    usable = _usable(joined, {*of_records, *of_loops})
    if strays and specimens:
        _warn_of_strays(strays, specimens, any_joined)
    if any_joined or not specimens:
        own = [_with_record(Specimen(record.name, record.name, {}), record) for record in strays]
        usable, open_ended = usable + _usable(own, set()), open_ended + strays
    _warn_of_runouts(open_ended)
    tests = _as_table(usable) if specimens or records else Table()
    if tests:
        _check_numbers(tests)

    def is_kept(at: int | None) -> bool:
        return at is None or not specimens[at].left_out

    with_mean = {
        record.name
        for record, at in zip(records, of_records, strict=True)
        if _has_mean_strain(record.half_life if at is None else joined[at].values)
    }
    records = [record for record, at in zip(records, of_records, strict=True) if is_kept(at)]
    loops = {name: loops[name] for name, at in zip(loops, of_loops, strict=True) if is_kept(at)}
    notes = [
        f"Left out {why}: {listed([one.label for one in specimens if one.left_out == why])}."
        for why in sorted({specimen.left_out for specimen in specimens} - {""})
    ]
    notes += [note for record in records for note in record.notes]
    return Series(tests, records, loops, notes, with_mean)
