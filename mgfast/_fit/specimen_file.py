"""A table of specimens, from a file."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._doubts import warn
from .._readers.column import Column, listing, simplified
from .._readers.named import NamedTable
from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.table import Table
from . import headers
from .life_data import Flags
from .sparse_table import SparseTable, is_empty
from .specimens import Specimen

_YES = r"1([.,]0+)?|true|yes|y|x|ja|j|wahr|oui|vrai|✓|✔"
_NO = r"0([.,]0+)?|false|no|n|nein|falsch|non|faux|✗|✘"
_STOPPED = (
    r"run ?outs?|ran out|ro|r\.o\.|durchl(ä|ae)ufer|stopped|suspended|censored|unbroken|no failure"
)
_BROKE = r"fail(ed|ure)?|broken?|fractured?|cracked|bruch"
_SOUND = r"valid|ok|good|g(ü|ue)ltig"
_UNSOUND = r"invalid|not valid|not ok|nok|void|bad|ung(ü|ue)ltig|excluded?|discard(ed)?|rejected"
_REMARKS_UNSOUND = r"invalid|not valid|ungültig|rejected|discard|(?<!no )(?<!not )(?<!anti )buckl"
_REMARKS_STOPPED = r"run ?out|durchläufer|unbroken|no failure|not (fail|br(ok|eak))"
_MINUS_INFINITY = r"(?i)[-−–]\s*(inf(inity)?|∞)"
_AT_LEAST = re.compile(r"^[>≥]=?\s*|\s*(\+|→|->)$|\s*\(?(?i:run[ -]?out|ro)\)?$")
_MOST_NUMBERED = 100  # a longer column "Sample" of numbers counts the samples of a record
_COUNTS = {"": 1.0, "cycles": 1.0, "cycle": 1.0, "zyklen": 1.0, "n": 1.0, "nf": 1.0}
_COUNTS |= {"reversals": 0.5, "2nf": 0.5, "kcycles": 1e3}


class SpecimenTable(NamedTuple):
    specimens: list[Specimen]
    modulus: float | None  # the mean of those that it states


def read_life_columns(table: NamedTable) -> Table:
    """cycles, and runout if the table tells. For a table in which every test has its life."""
    life = table.find(headers.LIFE) or table.require(headers.CYCLES, "cycles")
    found = Table(cycles=life.values)
    if column := table.find(headers.RUNOUT):
        found["runout"] = table.flags(column)
    elif column := table.find(headers.FAILED):
        found["runout"] = ~table.flags(column)
    return found


def _name_column(table: NamedTable) -> Column | None:
    found = [c for c in table.columns if re.fullmatch(headers.NAME, simplified(c.name))]
    found = found or [
        c for c in table.columns if re.fullmatch(headers.OTHER_NAME, simplified(c.name))
    ]
    # Beside "Test no.", the name of a specimen is the one in letters.
    return min(found, key=lambda column: column.numeric, default=None)


def lists_specimens(table: SparseTable) -> bool:
    """Whether a file among the records is the table of their specimens."""
    names = _name_column(table) or table.find(headers.FILE)
    if names is None or len(set(names.texts)) < 0.5 * len(names.texts):
        return False
    is_no_index = not names.numeric or not re.match("sample|id|n|#", names.name.lower())
    if not is_no_index and len(names.texts) > _MOST_NUMBERED:
        return False
    described = [*headers.DESCRIBING, *[headers.CYCLES, headers.STATUS] * is_no_index]
    return any(re.fullmatch("|".join(described), simplified(c.name)) for c in table.columns)


def _answers(table: SparseTable, column: Column, yes: str, no: str) -> list[bool | None]:
    """None for an empty cell."""
    words = table.words(column)
    for line, word, text in zip(table.lines, words, column.texts, strict=True):
        if word and not re.fullmatch(f"{_YES}|{_NO}|{yes}|{no}", word):
            raise InputError(
                f"{table.place(line)}, {column} has {text!r:.30}. Write 1 or yes, and 0 or no."
            )
    return [bool(re.fullmatch(f"{_YES}|{yes}", word)) if word else None for word in words]


def _statuses(table: SparseTable) -> list[str]:
    if (column := table.find(headers.STATUS)) is None:
        return [""] * len(table.lines)
    words = table.words(column)
    for line, word in zip(table.lines, words, strict=True):
        if word and not re.fullmatch(f"{_STOPPED}|{_BROKE}|{_SOUND}|{_UNSOUND}", word):
            warn(
                "test-data",
                f"{table.place(line)}, {column} has {word!r:.30}, which is not acted on. Write "
                "failed, run-out or invalid.",
            )
    return words


def _valid(table: SparseTable, statuses: list[str]) -> Flags:
    valid = np.array([not re.fullmatch(_UNSOUND, status) for status in statuses])
    if column := table.find(headers.INVALID):
        valid &= [not answer for answer in _answers(table, column, _UNSOUND, _SOUND)]
    if column := table.find(headers.VALID):
        answers = _answers(table, column, _SOUND, _UNSOUND)
        if set(answers) == {True, False, None}:
            raise InputError(
                f"{table.place(table.lines[answers.index(None)])}, {column} is empty, while others "
                "say yes or no. Fill it in."
            )
        # Where only one answer is ever written, an empty cell is the other.
        valid &= [True not in answers if answer is None else answer for answer in answers]
    return valid


def _runouts(table: SparseTable, statuses: list[str]) -> list[bool | None]:
    answers: list[bool | None] = [None] * len(statuses)
    if column := table.find(headers.RUNOUT):
        answers = _answers(table, column, _STOPPED, _BROKE)
    elif column := table.find(headers.FAILED):
        broke = _answers(table, column, _BROKE, _STOPPED)
        unsaid = None if False in broke else True
        answers = [unsaid if answer is None else not answer for answer in broke]
    return [
        bool(re.fullmatch(_STOPPED, status))
        if re.fullmatch(f"{_STOPPED}|{_BROKE}", status)
        else said
        for said, status in zip(answers, statuses, strict=True)
    ]


class _KeptNumbers:
    """The numbers of the rows that are kept. NaN stands for an empty cell, and in other rows."""

    def __init__(self, table: SparseTable, kept: Flags) -> None:
        self.table, self.kept = table, kept

    def _filled(self, texts: list[str]) -> Flags:
        return self.kept & [not is_empty(text) for text in texts]

    def read(self, pattern: str, kind: str = "") -> Floats:
        """`kind` is strain, stress, mm or mm², or nothing for a plain number."""
        values, column = np.full(len(self.kept), np.nan), self.table.find(pattern)
        if column is None or not (rows := self._filled(column.texts)).any():
            return values
        if not kind and column.unit_text:  # such as R (mm), which is no strain ratio
            return values
        part = self.table.within(column, rows)
        if kind.startswith("mm"):
            values[rows] = self.table.sizes(part, kind)
        else:
            values[rows] = self.table.numbers(part, kind) if kind else part.values
        return values

    def lives(self) -> tuple[Floats, Flags]:
        """The cycles, and which are written as a run-out's: >1e6."""
        table, values = self.table, np.full(len(self.kept), np.nan)
        in_cycles = table.find(headers.LIFE) or table.find(headers.CYCLES)
        in_reversals = table.find(headers.LIFE_IN_REVERSALS)
        if (column := in_cycles or in_reversals) is None:
            return values, np.zeros(len(values), bool)
        if in_reversals:
            table.words(in_reversals)  # it says the same, so it is not passed over
        if (factor := _COUNTS.get(column.unit_text.lower())) is None:
            raise InputError(
                f"{column} of {table.source} is in {column.unit_text!r:.30}. Give cycles or "
                "reversals."
            )
        counts = [_AT_LEAST.sub("", text) for text in column.texts]
        if (rows := self._filled(counts)).any():
            values[rows] = table.within(column, rows, counts).values * (
                factor if in_cycles else 0.5
            )
        return values, np.array(counts) != column.texts

    def areas(self) -> Floats:
        read = self.read
        sizes = {"mm²": [headers.AREA], "mm": [headers.DIAMETER, headers.WIDTH, headers.THICKNESS]}
        found = [read(pattern, unit) for unit, patterns in sizes.items() for pattern in patterns]
        area, diameter, width, thickness = found
        bore = np.nan_to_num(read(headers.BORE, "mm"))
        # A thickness beside a diameter alone is the wall of a tube.
        bore = np.where(np.isnan(width) & (thickness > 0), diameter - 2 * thickness, bore)
        by_size = _first(math.pi / 4 * (diameter**2 - bore**2), width * thickness)
        self.refuse(np.fmin.reduce([*found, by_size]) <= 0, "a size that is not positive")
        self.refuse(np.abs(area / by_size - 1) > 0.03, "an area that does not fit its other sizes")
        return _first(area, by_size)

    def _mean_per_amplitude(self) -> Floats:
        """From the strain ratio, which is −∞ for a test from zero into compression."""
        column = self.table.find(headers.STRAIN_RATIO)
        texts = column.texts if column else [""] * len(self.kept)
        endless = np.array([bool(re.fullmatch(_MINUS_INFINITY, text)) for text in texts])
        ratio = _KeptNumbers(self.table, self.kept & ~endless).read(headers.STRAIN_RATIO)
        self.refuse(ratio == 1, "a strain ratio of 1, which is no cycle")
        return np.where(self.kept & endless, -1, (1 + ratio) / (1 - ratio))

    def strains(self) -> Table:
        """Amplitude and mean, from whichever columns give them, or else the ratio of the two."""
        read = self.read
        highest, lowest = read(headers.STRAIN_MAX, "strain"), read(headers.STRAIN_MIN, "strain")
        amplitude = _first(
            read(headers.STRAIN_AMPLITUDE, "strain"),
            read(headers.STRAIN_RANGE, "strain") / 2,
            (highest - lowest) / 2,
        )
        share = self._mean_per_amplitude()
        amplitude = _first(amplitude, highest / np.where(share == -1, np.nan, 1 + share))
        mean = _first(
            read(headers.STRAIN_MEAN, "strain"),
            (highest + lowest) / 2,
            highest - amplitude,
            amplitude * share,
        )
        open_share = np.where(np.isnan(mean), share, np.nan)
        return Table(strain_amplitude=amplitude, strain_mean=mean, mean_per_amplitude=open_share)

    def stresses(self) -> tuple[Floats, Floats]:
        highest, lowest = (
            self.read(side, "stress") for side in (headers.STRESS_MAX, headers.STRESS_MIN)
        )
        if self.table.find(headers.STRESS_AMPLITUDE) and self.table.find(headers.STRESS_MEAN):
            amplitude = self.read(headers.STRESS_AMPLITUDE, "stress")
            mean = self.read(headers.STRESS_MEAN, "stress")
            return _first(highest, mean + amplitude), _first(lowest, mean - amplitude)
        return highest, lowest

    def refuse(self, wrong: Flags, what: str) -> None:
        if wrong.any():
            line = self.table.lines[int(wrong.argmax())]
            raise InputError(f"{self.table.place(line)} has {what}. Correct it.")


def _first(*choices: Floats) -> Floats:
    """In each row, the first that is not NaN."""
    found = choices[0]
    for other in choices[1:]:
        found = np.where(np.isnan(found), other, found)
    return found


def _warn_of_doubts(table: SparseTable, kept: Flags, stopped: list[bool | None]) -> None:
    table.warn_of_asides()
    for column in filter(None, map(table.find, (headers.ALLOY, headers.DIRECTION))):
        kinds = np.unique(np.array(column.texts)[kept & [bool(text) for text in column.texts]])
        if len(kinds) > 1:
            warn(
                "test-data",
                f"{table.source} mixes {', '.join(kinds)}, and they are fitted as one. Choose one "
                f"with --where {column.name}={kinds[0]}.",
            )
    unused = []
    for column in (column for column in table.columns if not column.was_read):
        name, texts = simplified(column.name), np.array(column.texts)
        is_constant = re.fullmatch(headers.TEMPERATURE, name) and len(set(texts[kept])) == 1
        is_idle = re.fullmatch(f"{headers.BYSTANDERS}|{headers.NAME}", name) or is_constant
        answers = all(re.fullmatch(f"|{_YES}|{_NO}", simplified(text)) for text in texts)
        if (column.numeric or (answers and any(texts))) and not is_idle and column.kind != "time":
            unused.append(str(column))
        for row in np.flatnonzero(kept):
            words = _REMARKS_UNSOUND + f"|{_REMARKS_STOPPED}" * (not stopped[row])
            if re.search(words, simplified(texts[row])):
                warn(
                    "test-data",
                    f"{table.place(table.lines[row])} remarks {texts[row]!s:.60}, but that is not "
                    "acted on. Say it in a column named valid or runout.",
                )
    if unused:
        warn("left-out", f"Not used from {table.source}: {', '.join(unused)}.")


def read_specimens(table: SparseTable, where: Iterable[str]) -> SpecimenTable:
    """All rows. Those that are invalid, or that fail a condition, are marked as left out."""
    count, statuses = len(table.lines), _statuses(table)
    chosen = np.broadcast_to(table.rows_where(tuple(where)), count)
    valid = _valid(table, statuses)
    if not (kept := chosen & valid).any():
        raise InputError(f"No row of {table.source} is both valid and chosen. Check --where.")
    cells, found = _KeptNumbers(table, kept), Table()
    found["cycles"], at_least = cells.lives()
    found.update(cells.strains())
    found["stress_max"], found["stress_min"] = cells.stresses()
    found["plastic_energy"] = cells.read(headers.PLASTIC_ENERGY, "stress")
    cells.refuse(found["cycles"] <= 0, "a life that is not positive")
    areas, moduli = cells.areas(), cells.read(headers.MODULUS, "stress")
    said = _runouts(table, statuses)
    cells.refuse(
        kept & at_least & [one is False for one in said], "a run-out's life, but no run-out"
    )
    stopped = [True if marked else one for marked, one in zip(at_least, said, strict=True)]
    name_column, file_column = _name_column(table), table.find(headers.FILE)
    if not (name_column or file_column) and np.isnan(found["strain_amplitude"]).all():
        raise InputError(
            f"{table.source} has no column named strain_amplitude or specimen. Name one so in the "
            f"header:{listing(table.columns)}"
        )
    files = file_column.texts if file_column else [""] * count
    names = name_column.texts if name_column else files
    _warn_of_doubts(table, kept, stopped)
    specimens = [
        Specimen(
            f"test {names[row]}" if names[row] else f"row {row + 1}",
            names[row],
            {key: float(column[row]) for key, column in found.items() if not np.isnan(column[row])},
            stopped[row],
            None if np.isnan(areas[row]) else float(areas[row]),
            files[row],
            "" if kept[row] else "as not chosen" if valid[row] else "as invalid",
        )
        for row in range(count)
    ]
    return SpecimenTable(specimens, None if np.isnan(moduli).all() else float(np.nanmean(moduli)))
