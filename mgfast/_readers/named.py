"""Tables whose columns are found by what they are called: test records, lives, stresses."""

import re

import numpy as np
from numpy.typing import NDArray

from .._doubts import warn
from .._support.arrays import Floats
from .._support.errors import InputError, unknown
from .._support.files import PathLike
from .column import Column, listing, select, simplified
from .conversion import BASE_UNITS, converted, require_kind
from .table import read_columns, source_name
from .units import SIZE_UNITS, plain_unit

_YES = {"1", "1.0", "true", "yes", "y", "x", "runout", "run-out", "ja", "wahr"}
_NO = {"", "0", "0.0", "false", "no", "n", "-", "failed", "failure", "nein", "falsch"}


class NamedTable:
    def __init__(
        self, path: PathLike, sheet: str | None = None, decimal: str | None = None
    ) -> None:
        self.columns, self.source = read_columns(path, sheet, decimal), source_name(path)

    def find(self, pattern: str) -> Column | None:
        """The column whose name, in lower case and with blanks for _ and -, matches the pattern."""
        return self._one(
            [c for c in self.columns if re.fullmatch(pattern, simplified(c.name))],
            "one name",
            "Rename one.",
        )

    def require(self, pattern: str, name: str) -> Column:
        if (column := self.find(pattern)) is None:
            raise InputError(
                f"{self.source} has no column named {name}. Name it so in the "
                f"header:{listing(self.columns)}"
            )
        return column

    def _one(self, found: list[Column], what: str, remedy: str) -> Column | None:
        if len(found) > 1:
            raise InputError(
                f"{self.source} has several columns of {what}. {remedy}{listing(found)}"
            )
        return found[0] if found else None

    def numbers(self, column: Column, kind: str, area: float | None = None) -> Floats:
        """In the package's units, checked to be of that kind."""
        remedy = f"Convert it to {BASE_UNITS[kind]}, and say so in the header."
        return require_kind(converted(column, self.source, None, area), kind, remedy=remedy)

    def sizes(self, column: Column, unit: str) -> Floats:
        """Lengths, areas, volumes or angles in `unit`, which is also what no unit means."""
        factors = SIZE_UNITS[unit]
        if column.written_unit and plain_unit(column.written_unit) not in factors:
            raise InputError(f"{self.source}: {unknown('unit', column.written_unit, factors)}")
        return column.values * factors.get(plain_unit(column.written_unit), 1.0)

    def channel(
        self, kind: str, which: str | None, option: str, area: float | None = None
    ) -> Floats:
        """The column `which`, or else the one of strain or stress (of force, with an area)."""
        sought, remedy = "force" if area else kind, f"Choose one with {option}."
        found = [column for column in self.columns if column.numeric and column.kind == sought]
        column = (
            self._one(found, sought, remedy)
            if which is None
            else select(self.columns, which, self.source)
        )
        if column is None:
            force = " For force, give --area." * (sought == "stress")
            raise InputError(
                f"{self.source} has no column whose name or unit says {sought}. "
                f"{remedy}{force}{listing(self.columns)}"
            )
        return self.numbers(column, kind, area=area)

    def warn_of_unused(self) -> None:
        """So that a misspelt column is not passed over in silence."""
        unused = [
            c
            for c in self.columns
            if c.numeric and not c.was_read and c.kind not in ("time", "count")
        ]
        if unused:
            warn("left-out", f"Not used from {self.source}: {', '.join(map(str, unused))}.")

    def flags(self, column: Column) -> NDArray[np.bool_]:
        words = [text.casefold() for text in column.texts]
        if odd := [word for word in words if word not in _YES | _NO]:
            raise InputError(
                f"{column} of {self.source} has {odd[0]!r:.30}. Write 1 or yes, and 0 or no."
            )
        return np.array([word in _YES for word in words])

    def rows_where(self, conditions: tuple[str, ...]) -> NDArray[np.bool_]:
        """A mask from conditions such as alloy=AZ91 or test!=1,5."""
        kept = np.array(True)
        for condition in conditions:
            if not (parts := re.fullmatch(r"(.+?)(!?=)(.*)", condition)):
                raise InputError(
                    f"The condition {condition!r} must look like alloy=AZ91 or test!=1,5."
                )
            texts = np.char.lower(select(self.columns, parts[1].strip(), self.source).texts)
            wanted = [word.strip().lower() for word in parts[3].split(",")]
            if absent := set(wanted) - set(texts):
                raise InputError(
                    f"No row of {self.source} has {parts[1]} {min(absent)!r}. It has: "
                    f"{', '.join(np.unique(texts)[:20])}."
                )
            kept = kept & (np.isin(texts, wanted) == (parts[2] == "="))
        return kept
