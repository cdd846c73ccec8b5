"""`read_spectrum`."""

from .._history.spectrum import Spectrum, checked_spectrum
from .._readers.column import select
from .._readers.spectrum_roles import Answers
from .._readers.spectrum_table import Listed, cycles_in
from .._readers.table import read_columns, source_name
from .._support.errors import InputError
from .._support.files import PathLike


def spectrum_of(listed: Listed, scale: float = 1.0, offset: float = 0.0) -> Spectrum:
    ranges, means = abs(scale) * listed.ranges.values, scale * listed.means + offset
    try:
        return checked_spectrum(ranges, listed.counts, means, tuple(listed.assumed))
    except InputError as error:
        raise InputError(f"{listed.ranges.label}: {error}") from None


def read_spectrum(
    path: PathLike, column: str | int | None = None, unit: str | None = None, *,
    area: float | None = None, sheet: str | None = None, decimal: str | None = None,
    size: str | None = None, counts: str | None = None,
) -> Spectrum:  # fmt: skip
    """A table of counted cycles, or a rainflow matrix, as strain (a fraction), MPa or N.

    Each row has its count, and any two of amplitude or range, mean, maximum, minimum and ratio R.
    With only an amplitude or a range, the cycles are fully reversed.

    Args:
        path: any file that `read_history` reads.
        column: which to take, if several give the size of the cycles, or their counts.
        unit: of the loads in the file. By default the header's; without one, nothing is converted.
        area: in mm², to turn force into stress.
        sheet: of a workbook with data on several.
        decimal: "." or ",", for a file in which the numbers leave it open.
        size: what the levels are, if the header leaves it open: "amplitude", "range", "maximum"
            or, for a matrix, "from-to".
        counts: "plain" or "cumulative", if the header leaves it open.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "design.csv")
        ...     _ = path.write_text("Amplitude (kN),Cycles\\n10,1000\\n5,20000")
        ...     read_spectrum(path, area=50)
        Spectrum of 21,000 cycles in 2 rows, with ranges up to 400, fully reversed
    """
    columns, source = read_columns(path, sheet, decimal, column), source_name(path)
    chosen = None if column is None else select(columns, column, source)
    return spectrum_of(
        cycles_in(columns, source, Answers(chosen, size, counts, unit, area, decimal))
    )
