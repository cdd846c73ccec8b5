"""A file that is taken in pieces gives what it gives whole: values, warnings and errors."""

import contextlib
import errno
import io
import math
import warnings
from types import SimpleNamespace
from unittest import mock

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nptdms import ChannelObject, TdmsWriter

import mgfast as mg

from readers import writers
from readers.writers import read_long_signal, read_signal
from support import ZEK, noise, real_file

TINY = {"pieces.PIECE": 7, "text.table._BATCH": 3, "text.encoding._BLOCK": 17}
TINY |= {"text.clean._CHUNK": 100, "text.table._HEAD_LINES": 22}


@contextlib.contextmanager
def sizes(values):
    with contextlib.ExitStack() as stack:
        for name, value in values.items():
            stack.enter_context(mock.patch(f"mgfast._readers.{name}", value))
        yield


def outcome(read, path, **options):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            signal = read(path, **options)
            found = signal._replace(values=signal.values.tolist())
        except mg.InputError as error:
            found = str(error)
    return found, [str(w.message) for w in said if w.category is mg.FatigueWarning]


def agreed(path, worth_polars=math.inf, **options):
    """The values, or the error's message."""
    with sizes({"text.table._HEAD_LINES": TINY["text.table._HEAD_LINES"]}):
        whole = outcome(read_signal, path, **options)
    with sizes(TINY | {"text.table._WORTH_POLARS": worth_polars}):
        assert outcome(read_long_signal, path, **options) == whole
    return whole[0] if isinstance(whole[0], str) else whole[0].values


ODD_CELLS = ["", "1,5", "1.5", "1.234", "1,234", "1.234,5", "2%", "2 %", "2%%", "nan", "1e999", "x"]
ODD_LINES = ["", "# a note", "End of test", "t;x (kN)", "1;2;3", '"open', "\0", "µ;1"]


@settings(max_examples=settings().max_examples * 4)
@given(
    st.sampled_from(["{}", "{}.25", "{},25", "{}.250", "{},250", "{}.5%", "{}%"]),
    st.dictionaries(st.integers(20, 39), st.sampled_from(ODD_CELLS), max_size=3),
    st.dictionaries(st.integers(25, 40), st.sampled_from(ODD_LINES), max_size=1),
    st.sampled_from(["t;x (kN)", "t;x (µε)", "a;b", "# none"]),
    st.sampled_from([";", "\t"]),
    st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    st.sampled_from(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1253"]),
    st.sampled_from(["", "\x1a", "\0" * 50]),
    st.sampled_from([None, None, ".", ","]),
    st.sampled_from([0, math.inf]),
)
def test_text(
    tmp_path_factory, form, cells, lines, header, mark, newline, encoding, end, decimal, worth
):
    rows = [f"{k};{cells.get(k, form.format((-1) ** k * (k + 1)))}" for k in range(40)]
    for place, line in lines.items():
        rows.insert(place, line)
    content = newline.join([header, *rows, end]).replace(";", mark)
    (path := tmp_path_factory.getbasetemp() / "long.csv").write_bytes(content.encode(encoding))
    agreed(path, worth, decimal=decimal)


@pytest.mark.parametrize("worth_polars", [0, math.inf])
def test_the_last_cell_may_change_how_the_first_is_meant(saved, worth_polars):
    path = saved("t\tx\n" + "0\t1.234\n" * 50 + "0\t1,5")
    assert agreed(path, worth_polars) == [1234] * 50 + [1.5]


def test_loggers_and_units_beside_the_numbers(saved):
    rows = [[k, -k if k < 12 else ""] for k in range(30)]
    for write in (writers.catman, writers.lvm):
        path = saved(write(["a", "b"], ["kN", "kN"], rows))
        assert agreed(path, column="b") == [-1000 * k for k in range(12)]
        path = saved(write(["a", "b"], ["kN", "kN"], [*rows, [1, 2]]))
        assert "is empty" in agreed(path, column="b")
    assert len(agreed(saved(writers.toa5(["F"], ["N"], [[1], [-7999]] * 20)))) == 40
    assert "has the unit 'N'" in agreed(saved("0.5 kN\n" * 30 + "2 N"))


def tdms(path, values):
    scale = {"NI_Scale[0]_Scale_Type": "Linear", "NI_Scale[0]_Linear_Slope": 3}
    scale |= {"NI_Number_Of_Scales": 1, "NI_Scale[0]_Linear_Y_Intercept": 0, "unit_string": "%"}
    with TdmsWriter(str(path)) as writer:
        for part in np.array_split(values, max(3, len(values) // 10_000)):
            writer.write_segment([ChannelObject("rig", "gauge", part, scale)])


def npy(path, values):
    with path.open("wb") as file:
        np.save(file, values)


def gauge(values):
    return pl.DataFrame({"gauge (%)": values})


BINARY = {
    "npy": npy,
    "npy beside time": lambda path, v: npy(path, np.column_stack([np.arange(len(v)), v])),
    "parquet": lambda path, values: gauge(values).write_parquet(path, row_group_size=10_000),
    "tdms": tdms,
}
LONG = BINARY | {
    "text": lambda path, values: gauge(values).write_csv(path),
    "flawed text": lambda path, values: path.write_text(gauge(values).write_csv() + "# end"),
}


@pytest.mark.parametrize("form", BINARY)
@pytest.mark.parametrize("stored", ["f8", "f4", "i2"])
def test_binary_formats(path, form, stored):
    BINARY[form](path, values := noise(50, 30_000).astype(stored))
    assert len(agreed(path)) == len(agreed(path, unit="kN", area=4)) == 50
    if stored != "i2":
        values[33] = np.nan
        BINARY[form](path, values)
        assert "NaN at index 33" in agreed(path)


def test_a_gap_in_parquet(path):
    gauge([1.0] * 20 + [None, 2.0]).write_parquet(path)
    assert "empty in row 21" in agreed(path)


def test_a_real_tdms_file_straight_from_the_converters():
    assert len(agreed(real_file("nptdms_raw1.tdms"), column=1)) == 2000


@pytest.mark.parametrize("form", LONG)
def test_standard_input(path, monkeypatch, form):
    LONG[form](path, noise(50))
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=io.BytesIO(path.read_bytes())))
    with sizes(TINY):
        assert read_long_signal("-").values.tolist() == mg.read_history(path).tolist()


@pytest.mark.parametrize("form", LONG)
def test_progress_and_a_life_without_holding_the_samples(path, form):
    LONG[form](path, noise(100_000, 0.3).round(4))
    whole, seen = mg.read_history(path, unit="%"), []
    small = dict.fromkeys(("pieces.PIECE", "text.table._BATCH"), 1000)
    small |= dict.fromkeys(("text.encoding._BLOCK", "text.clean._CHUNK"), 10000)
    small |= {"text.table._HEAD_BYTES": 5000, "text.table._WORTH_POLARS": 0}
    with sizes(small):
        values = read_long_signal(path, unit="%", progress=seen.append).values
    assert isinstance(values.base, np.memmap)
    assert np.array_equal(values, whole)
    assert mg.life(values, ZEK) == mg.life(whole, ZEK)
    assert len(seen) > 50
    assert (min(seen) >= 0, max(seen), seen[-1]) == (True, 1, 1)
    readings = 2 if form in ("flawed text", "npy beside time") else 1
    assert np.count_nonzero(np.diff(seen) < 0) == readings - 1


def test_an_npy_file_is_mapped_itself(path):
    npy(path, values := noise(50))
    with sizes(TINY), mock.patch("tempfile.SpooledTemporaryFile", side_effect=AssertionError):
        assert np.array_equal(read_long_signal(path).values, values)


def test_a_full_disk_is_no_fault_of_the_file(path):
    tdms(path, noise(50))
    full = OSError(errno.ENOSPC, "No space left on device")
    with sizes(TINY), mock.patch("tempfile.TemporaryFile", side_effect=full):
        assert "No space left on device. Set TMPDIR" in outcome(read_long_signal, path)[0]
