"""Tables of counted cycles, such as amplitudes with their counts. Their rows are no history.

What gives one away is a column that says how often each row comes. A rig's log may have a column
of the same name, but that one only numbers its rows or cycles.
"""

import itertools
import re
from functools import partial

import numpy as np

from .._support.arrays import Floats
from .._support.errors import InputError
from .._support.lazy import cached_property
from .classes import has_levels
from .clock import tells_time
from .column import Column, simplified
from .matrix import is_matrix
from .signals import signals_of
from .units import CYCLE_SIZE, LOAD_KINDS, find_unit

_CYCLES = re.compile(
    r"cycles|cycle ?count|zyklen|cykl|lastspiel|schwingspiel|lastwechsel|ciclos|cicli|циклов|"
    r"次数|回数|繰り?返|次數"
)
ONE_CYCLE = re.compile(r"(?:cycle|zyklus)(?: ?(?:no|nr|number|#))?\.?")
_COUNTS = re.compile(
    r"(?<![a-z])(?:counts?|repeats?|repetitions?|reps|events|crossings|reversals|qty|hits|effectif|a?antal)\b|"
    r"occurrenc|exceedan|cumulat|kumul|anzahl|h(?:ä|ae)ufigkeit|频次|頻度"
)
# These may as well be a speed, a force or an index.
_PERHAPS_COUNTS = re.compile(
    r"n ?[if]?|n ?cyc\w*|h ?i?|number|nombre|freq\.?|frequency|quantity|sum|total"
)

# What else than its size a column may tell of a cycle.
MEAN = re.compile(r"mean|mittel|moyen|平均|^(?:s|sigma|σ|eps|ε) ?m$")
RATIO = re.compile(r"^(?:(?:stress|load|strain|force|r) )?ratio(?: r)?$|^r(?: value| wert)?$")
UPPER = re.compile(r"max|upper|^ober|^peak|^from\b")
LOWER = re.compile(r"min(?:imum|\b)|lower|^unter|^valley|^to\b")
_OF_A_CYCLE = CYCLE_SIZE, MEAN, RATIO, UPPER, LOWER

_FEW_ROWS = 64  # as many as a spectrum has levels
# Of a table that only its numbers give away, since further columns must be read for that.
_MOST_ROWS, _MOST_COLUMNS = 100_000, 4
_REMEDY = (
    "Read it with read_spectrum() in Python. In a command, --size says whether its levels are "
    "amplitudes or ranges."
)


def plain_name(column: Column) -> str:
    return simplified(column.own_name)


def plain_header(column: Column) -> str:
    """With its unit."""
    return f"{plain_name(column)} {column.unit_text.lower()}"


def _numbers(column: Column) -> Floats:
    """None at all if it cannot be read, which is no fault in a column that is not used."""
    try:
        return column.values
    except InputError:
        return np.empty(0)


def _never_turns(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _rises_evenly(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(len(steps) and 0 < steps.max() <= 1.1 * steps.min())


def _could_be_counts(values: Floats) -> bool:
    return bool(len(values) and values.min() >= 0 and not (values % 0.5).any())


def _has_a_measure(column: Column) -> bool:
    unit = find_unit(column.unit_text)
    return bool(unit and unit.kind in (*LOAD_KINDS, "time", "other"))


def _says_cycles(column: Column) -> bool:
    is_plural = _CYCLES.search(plain_header(column))
    return bool(is_plural or ONE_CYCLE.fullmatch(plain_name(column)))


def _says_counts(column: Column) -> bool:
    return _says_cycles(column) or bool(_COUNTS.search(plain_name(column)))


def is_named_for_counts(column: Column) -> bool:
    if CYCLE_SIZE.search(plain_name(column)):
        return False
    if _has_a_measure(column):
        return _says_cycles(column) and column.unit_text.lower() in ("n", "%")
    return _says_counts(column) or bool(_PERHAPS_COUNTS.fullmatch(plain_name(column)))


def _only_numbers_rows(column: Column) -> bool:
    """Whether it is a counter or an index, and not how often each row comes."""
    if not len(values := _numbers(column)):
        return False
    if not (steps := np.diff(values)).any():  # as beside a single loop
        return bool(ONE_CYCLE.fullmatch(plain_name(column)))
    if np.isin(values, (0.5, 1)).all():  # as from a rainflow count
        return False
    for ahead in (steps, -steps):  # a counter may count down, and may start again
        ticks = (ahead > 0) & (ahead <= 1)
        if np.count_nonzero(ticks) > 2 * np.count_nonzero((ahead != 0) & ~ticks):
            return True
    if steps.min() < 0:
        return False
    if _says_cycles(column):  # a log may skip cycles, but has several rows for each that it keeps
        return bool(3 * np.count_nonzero(steps == 0) >= len(steps))
    return bool(steps.max() < 10 * steps.min())  # as the indices of a signal's peaks


def _has_a_row_a_cycle(counter: Column) -> bool:
    steps = np.diff(_numbers(counter))
    return _says_cycles(counter) and bool(len(steps) and np.abs(steps).min() >= 1)


class _HeadedTable:
    """What the header of a table says. A column is read only where that leaves a question."""

    def __init__(self, columns: list[Column]) -> None:
        self.columns = columns
        self.is_matrix = is_matrix(columns)
        self.counts = list(filter(is_named_for_counts, columns))
        rest = [column for column in columns if not is_named_for_counts(column)]
        self.clocks = list(filter(tells_time, rest))
        self.others = [column for column in rest if has_levels(column) and not tells_time(column)]

    def _called(self, words: re.Pattern[str]) -> set[Column]:
        return {column for column in self.others if words.search(plain_name(column))}

    def is_timed(self, signal: Column) -> bool:
        """A spectrum may list durations, but those are few and uneven."""
        if signal.step or signal.load_time or any(clock.dated for clock in self.clocks):
            return True
        is_long = bool(self.clocks) and len(_numbers(signal)) > _FEW_ROWS
        return is_long or any(_rises_evenly(_numbers(clock)) for clock in self.clocks)

    @cached_property
    def described(self) -> set[Column]:
        """The columns of each cycle's size, mean, ends and count; none if it lists no cycles."""
        if self.is_matrix:
            return set(self.columns)
        sizes, means, ratios, uppers, lowers = map(self._called, _OF_A_CYCLE)
        levels = means | ratios
        has_ends = bool(uppers and (lowers or ratios))
        sizes |= {column for column in self.others if not column.numeric} - levels  # classes
        if not (has_ends or sizes):
            return set()
        if not (self.counts or levels):
            return self._with_nameless_counts(sizes | uppers | lowers)
        # Loggers also call a plain signal "Amplitude", but that one changes sign.
        has_sizes = any(_numbers(column).min(initial=0) >= 0 for column in sizes)
        is_timed = self.is_timed(next(iter(sizes | uppers)))
        counts = list(filter(_says_counts, self.counts)) if is_timed else self.counts
        if counts:
            # In so few rows, counts may rise or fall in any way by chance.
            is_short = len(_numbers(counts[0])) <= _FEW_ROWS and not is_timed
            lists_cycles = (has_sizes or has_ends) and (
                (is_short and not any(ONE_CYCLE.fullmatch(plain_name(c)) for c in counts))
                or any(map(_has_a_row_a_cycle, counts))
                or not any(map(_only_numbers_rows, counts))
            )
        else:
            lists_cycles = has_sizes and bool(levels) and not is_timed
        return sizes | levels | uppers | lowers | set(counts) if lists_cycles else set()

    def _with_nameless_counts(self, named: set[Column]) -> set[Column]:
        """As when pandas writes a histogram, whose counts it heads with a 0."""
        spare = [column for column in self.others if column not in named]
        if len(spare) != 1 or spare[0].kind or self.is_timed(spare[0]):
            return set()
        numbers = _numbers(spare[0])
        are_counts = _could_be_counts(numbers) and not (len(numbers) > 3 and _rises_evenly(numbers))
        has_signs = len(named) == 1 and _numbers(next(iter(named))).min(initial=0) < 0
        return {*named, *spare} if are_counts and not has_signs else set()

    def _repeats(self, values: Floats, column: Column) -> bool:
        """Whether a column that is named for counts tells how often each of these values comes."""
        counts = _numbers(column)
        if len(counts) and counts.min() == counts.max() and values.min() < 0 < values.max():
            return False  # the number of a single loop
        if _never_turns(values) and np.diff(counts).max(initial=0) > 1 and _could_be_counts(counts):
            return True  # it is no counter, and a history would turn
        if _says_cycles(column):
            return _never_turns(values) if not len(counts) else not _only_numbers_rows(column)
        is_like_levels = len(values) <= _FEW_ROWS or _never_turns(values)
        return is_like_levels and _could_be_counts(counts) and not _only_numbers_rows(column)

    def _unnamed_counts(self) -> Column | None:
        """By shape alone: levels in order, beside whole numbers that differ tenfold."""
        for levels, column in itertools.permutations(self.others, 2):
            sizes, counts = _numbers(levels), _numbers(column)
            if column.kind or not (3 <= len(sizes) == len(counts) and _could_be_counts(counts)):
                continue
            is_index = (np.diff(sizes) == 1).all()
            in_order = sizes.min() > 0 and _never_turns(sizes) and np.diff(sizes).all()
            varies = counts.max() >= 10 * counts[counts > 0].min(initial=np.inf)
            favours_small = counts[sizes.argmax()] < counts.max()
            if in_order and varies and favours_small and not (is_index or _rises_evenly(counts)):
                return column
        return None

    def named_counts(self, signal: Column) -> Column | None:
        """The column that, by its name and its numbers, tells how often each value comes."""
        counts = [column for column in self.counts if column is not signal]
        if not counts or not 0 < len(values := _numbers(signal)) <= _MOST_ROWS:
            return None
        repeats = not self.is_timed(signal) and all(map(partial(self._repeats, values), counts))
        return counts[0] if repeats else None

    def lists_only_cycles(self) -> bool:
        """A rig may also log each cycle's extremes beside other signals."""
        if not self.described:
            return False
        is_log = any(_only_numbers_rows(c) and _says_cycles(c) for c in self.counts)
        return not is_log or self.described.issuperset(signals_of(self.columns))

    def describes(self, signal: Column) -> bool:
        # The name comes first, since `described` may read other columns of a long log.
        is_named_so = any(words.search(plain_name(signal)) for words in _OF_A_CYCLE)
        may_be_described = is_named_so or self.is_matrix or signal in self.counts
        return may_be_described and signal in self.described

    def why_counted(self, signal: Column) -> str:
        if self.describes(signal):
            return "its header describes whole cycles"
        if not 0 < len(values := _numbers(signal)) <= _MOST_ROWS or self.is_timed(signal):
            return ""
        if counts := self.named_counts(signal):
            return f"{counts} does not rise as a counter of cycles does"
        is_size = CYCLE_SIZE.search(plain_name(signal)) and values.min() >= 0
        if is_size and (len(self.columns) == 1 or _never_turns(values)):
            return "its header names the size of a cycle"
        is_small = len(values) <= _FEW_ROWS and len(self.others) <= _MOST_COLUMNS
        if is_small and (column := self._unnamed_counts()):
            return f"{column} may hold their counts"
        return ""


def counted_doubt(signals: list[Column], columns: list[Column], source: str) -> str:
    """A warning for taking these columns of a table as histories; "" for none."""
    table = _HeadedTable(columns)
    for signal in signals:
        if reason := table.why_counted(signal):
            return (
                f"{source} looks like a load spectrum, a table of counted cycles: {reason}. As a "
                f"history, each row of {signal} is one sample and no count is heeded, so a life "
                f"may be far too long. {_REMEDY}"
            )
    return ""


def is_spectrum(columns: list[Column], chosen: Column | None) -> bool:
    """Whether a table is to be read as counted cycles. A column that is chosen must be theirs."""
    table = _HeadedTable(columns)
    if chosen is not None:
        # In a long table, a name such as "Frequency" is too little to overrule the user.
        is_sure = any(map(_says_counts, table.counts)) or len(chosen.first_cells) <= _FEW_ROWS
        return table.describes(chosen) and (is_sure or table.is_matrix)
    return table.lists_only_cycles() or any(map(table.named_counts, table.others[:_MOST_COLUMNS]))


def refuse_counted(columns: list[Column], source: str) -> None:
    """For a caller who names no column, and so takes the table for one history."""
    table = _HeadedTable(columns)
    if not table.lists_only_cycles():
        return
    telling = [column for column in columns if column in table.described]
    raise InputError(
        f"{source} is a load spectrum, a table of counted cycles, and no history: it has "
        f"{', '.join(map(str, telling[:4]))}. Read it with read_spectrum()."
    )
