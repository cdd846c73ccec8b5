"""Data sets 58 and 58b of the Universal File Format, through pyuff."""

import re
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from ..._doubts import warn
from ..._support.errors import InputError, import_extra
from ..._support.files import decode, wide_encoding
from ..damage import lack_of_memory
from ..units import SECONDS, plain_unit
from .channel import Channel, Samples, unit_among

MAX_BYTES = 1 << 30
# A line with -1, then the number of a data set. A column of numbers may start so too, but it has
# no words, and no second number in a line, among the next two.
_SIGNATURE = re.compile(
    rb"\n* *-1\n(?: *58b|(?: *58|  [ \d]{2}\d\d)\n"
    rb"(?:[^\n]*\n)?(?![ \t]*#)[^\n]*?(?:[A-Za-z]{2}|\d +\d))"
)
_FUNCTION, _UNITS = 58, 164
_HISTORIES, _REAL = (0, 1), (2, 4)  # types of function, and of value
_AGAINST_TIME = (0, 1, 17)  # types of abscissa
_STRESS, _FORCES = 2, (9, 13)  # types of ordinate
_OLD_FLOATS = (1, 3)
_DataSet = dict[str, object]


def is_universal(start: bytes) -> bool:
    if encoding := wide_encoding(start):
        start = start.decode(encoding, "ignore").encode()
    return bool(_SIGNATURE.match(re.sub(rb"[ \t]*(?:\r*\n|\r)", b"\n", start)))


def _tidied(raw: bytes, source: object) -> bytes:
    """pyuff knows one encoding and one exponent, and misses a -1 with a few blanks after it."""
    if b"    58b" in raw:
        return raw
    text = re.sub(r"\r+\n?", "\n", decode(raw, source))
    text = re.sub(r"\n(?: {4})?-1[ \t]*(?=\n|$)", "\n    -1", f"\n{text}")
    return re.sub(r"D(?=[-+]\d\d)(?<=\dD)", "E", text).encode()


def _data_sets(path: Path, source: object) -> list[_DataSet]:
    """The functions, and any set of units."""
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{source} is above the limit of 1 GB for a Universal File. Split it.")
    pyuff = import_extra("pyuff", "formats", "Reading Universal Files")
    raw = _tidied(path.read_bytes(), source)
    # pyuff passes over a last data set that has no end.
    if not raw[-4096:].rstrip(b" \r\n\x1a").endswith(b"    -1"):
        raise InputError(f"{source} is cut short. Copy or export it again.")
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "tidied.uff")).write_bytes(raw.rstrip(b" \r\n\x1a") + b"\n")
        file = pyuff.UFF(str(copy))
        kinds = enumerate(file.get_set_types())
        try:
            return [file.read_sets(at) for at, kind in kinds if kind in (_FUNCTION, _UNITS)]
        except Exception as error:  # pyuff raises no narrower one, and gives no cause
            raise lack_of_memory(error) or InputError(
                f"{source} has a data set that is not in the fixed columns of a Universal File, as "
                "when its time is written in double precision, or it is damaged. Export it again "
                "with even steps of time, or as CSV."
            ) from error


def _label(data_set: _DataSet, key: str) -> str:
    text = str(data_set.get(key, "")).strip()
    # pyuff decodes as UTF-8, and the older programs wrote µ as one byte.
    return "" if text.upper() == "NONE" else re.sub("\ufffd(?=[a-zA-Z])", "µ", text, count=1)


def _unit_of_system(data_set: _DataSet, system: _DataSet | None) -> tuple[str, float]:
    """The unit and a factor for a function that has no label, from the file's set of units."""
    quantity = data_set.get("ordinate_spec_data_type")
    if system is None or quantity not in (_STRESS, *_FORCES):
        return "", 1.0
    per_newton, per_metre = (float(str(system[key])) for key in ("force", "length"))
    return ("Pa", per_metre**2 / per_newton) if quantity == _STRESS else ("N", 1 / per_newton)


def _channel(data_set: _DataSet, name: str, system: _DataSet | None, source: object) -> Channel:
    count = int(str(data_set["num_pts"]))
    if data_set.get("fp_format") in _OLD_FLOATS:  # pyuff takes them all for IEEE
        raise InputError(f"{source} holds DEC or IBM floats. Export it as text, or as IEEE.")
    # pyuff gives as many values as it finds, with the zeros that fill the last line.
    values, abscissa = (np.asarray(data_set[key], float)[:count] for key in ("data", "x"))
    if len(values) < count or np.any(np.asarray(data_set["data"])[count:]):
        raise InputError(
            f"The function {name!r} of {source} does not have the {count:,} values that its header "
            "counts. Copy or export it again."
        )
    label = _label(data_set, "ordinate_axis_units_lab")
    unit, factor = (label, 1.0) if label else _unit_of_system(data_set, system)
    seconds = SECONDS.get(plain_unit(_label(data_set, "abscissa_axis_units_lab") or "s"))

    def read() -> Samples:
        if unit != label:
            warn(
                "unit",
                f"The function {name!r} of {source} has no unit of its own, so the file's set of "
                f"units is used: a value of 1 is {factor:.6g} {unit}. Check its range.",
            )
        return values * factor

    notes = {key: _label(data_set, key) for key in ("ordinate_axis_lab", "id2", "id4", "id5")}
    channel = Channel(name, unit, count, read, unit_hint=unit_among(notes))
    if seconds and np.any(abscissa):
        channel.read_time = lambda: abscissa * seconds
    return channel


def _is_history(data_set: _DataSet) -> bool:
    return (
        data_set.get("func_type") in _HISTORIES
        and data_set.get("ord_data_type") in _REAL
        and data_set.get("abscissa_spec_data_type") in _AGAINST_TIME
    )


def _names(functions: list[_DataSet]) -> list[str]:
    """The first line of each; where that is shared, with the place of the response."""
    titles = [_label(one, "id1") or _label(one, "ordinate_axis_lab") for one in functions]
    shared = {title for title, count in Counter(titles).items() if count > 1}
    places = [
        _label(one, "rsp_ent_name") or f"{one.get('rsp_node')}:{one.get('rsp_dir')}"
        for one in functions
    ]
    return [
        f"{title} {place}".strip() if title in shared else title
        for title, place in zip(titles, places, strict=True)
    ]


def uff_channels(path: Path, source: object) -> list[Channel]:
    data_sets = _data_sets(path, source)
    functions = [one for one in data_sets if one["type"] == _FUNCTION]
    histories = list(filter(_is_history, functions))
    if not histories:
        found = (
            "only spectra or other functions" if functions else "no data set 58 that can be read"
        )
        raise InputError(f"{source} has {found}. Export the signal in time, as data set 58.")
    system = next((one for one in data_sets if one["type"] == _UNITS), None)
    return [
        _channel(data_set, name, system, source)
        for data_set, name in zip(histories, _names(histories), strict=True)
    ]
