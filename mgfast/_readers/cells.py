"""What a cell holds."""

import re

NUMBER, DATE, EMPTY, GAP, TEXT = "ND_?T"
UNCALCULATED = "#FORMULA!"  # stands in a workbook's cell whose formula has no stored value

_EXPONENT = r"(?:[eEdD][+-]?[0-9]+)?"
# Fortran has no room for the E when the exponent has three digits.
_BARE_EXPONENT = r"[0-9]?\.[0-9]{2,}[+-][1-3][0-9]{2}"
_GROUPING = r"'’ \xa0\u202f"
WRITTEN_WITH = {
    mark: rf"(?:[+-] *)?(?:[0-9]+(?:[{mark}][0-9]*)?{_EXPONENT}|[{mark}][0-9]+{_EXPONENT}|"
    rf"[1-9][0-9]{{0,2}}(?:[{other}{_GROUPING}][0-9]{{3}})+(?:[{mark}][0-9]*)?"
    + (f"|{_BARE_EXPONENT})" if mark == "." else ")")
    for mark, other in (".,", ",.")
}
_NUMBER = re.compile(rf"(?:{'|'.join(WRITTEN_WITH.values())})(?: ?%)?")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = f"(?i:{'|'.join(MONTHS)})[a-z]{{0,6}}"
CALENDAR_DAY = (
    rf"\d{{1,4}}[-/.]\w{{1,3}}[-/.]\d{{2,4}}|\d\d? {_MONTH} \d{{4}}|{_MONTH} \d\d?, \d{{4}}"
)
_DATE = re.compile(rf"(?:{CALENDAR_DAY})(?:[ T,].*)?|\d+:\d\d(?::\d\d)?(?:[.,]\d+)?(?: ?[AP]M)?")
GAP_MARK = re.compile(
    r"[+-]?(?:na[nt]|inf(?:inity)?)|n/?a|null|none|novalue|#[A-Z/0_]+[!?]|Err:\d+|#N/A|#NV|#{3,}|\?+|-{2,3}",
    re.IGNORECASE,
)
_DAMAGED = re.compile(r"[+-]?(?:\d*[.,]\d\S*|\d+\S?\d*)")


def is_gap(cell: str) -> bool:
    """Whether a cell has no value, or says so. A damaged number is no gap, but a fault."""
    return not cell or (cell != UNCALCULATED and bool(GAP_MARK.fullmatch(cell)))


def kind_of(cell: str) -> str:
    """GAP is for what stands where a number should: NaN, #N/A, or a damaged number."""
    if not cell:
        return EMPTY
    cell = cell.replace("−", "-")
    if _NUMBER.fullmatch(cell):
        return NUMBER
    if _DATE.fullmatch(cell):
        return DATE
    return GAP if GAP_MARK.fullmatch(cell) or _DAMAGED.fullmatch(cell) else TEXT
