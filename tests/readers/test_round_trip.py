"""What is written in each format is what is read, and tables of lives come in any of them."""

import errno
import sys
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import mgfast as mg
from mgfast._readers.markers import _USUAL

from readers import writers
from readers.writers import no_warning
from support import run, run_json

FACTORS = {"kN": 1e3, "MPa": 1.0, "um": 1.0, "%": 1e-2, "microstrain": 1e-6}


def headed(names, units, rows):
    columns = {"Time (s)": [at / 2 for at in range(len(rows))]}
    for at, (name, unit) in enumerate(zip(names, units, strict=True)):
        columns[f"{name} ({unit})"] = [row[at] for row in rows]
    return columns


def as_variables(names, units, rows):
    signals = dict(zip(names, np.array(rows).T, strict=True))
    return signals | {"fs": 2.0, "units": dict(zip(names, units, strict=True))}


def as_functions(names, units, rows):
    return dict(zip(names, zip(units, np.array(rows).T, strict=True), strict=True))


def text(write):
    return lambda path, *table: path.write_bytes(write(*table).encode())


def workbook(write):
    return lambda path, *table: write(path, writers.as_sheet(headed(*table)))


def abaqus(names, units, rows):
    return writers.abaqus(list(headed(names, units, rows))[1:], rows)


FORMATS = {
    "parquet": lambda path, *table: writers.parquet(path, headed(*table)),
    "hdf5": lambda path, *table: writers.hdf5(path, headed(*table)),
    "mat5": lambda path, *table: writers.mat5(path, as_variables(*table), do_compression=True),
    "mat73": lambda path, *table: writers.mat73(path, as_variables(*table)),
    "xlsx": workbook(writers.xlsx),
    "xls": workbook(writers.xls),
    "ods": workbook(writers.ods),
    "uff58": lambda path, *table: writers.uff(path, as_functions(*table), 0.5),
    "uff58b": lambda path, *table: writers.uff(path, as_functions(*table), 0.5, binary=1),
    "toa5": text(writers.toa5),
    "lvm": text(writers.lvm),
    "lvm without x": text(lambda *table: writers.lvm(*table, "No")),
    "lvm with every x": text(lambda *table: writers.lvm(*table, "Multi")),
    "catman": text(writers.catman),
    "abaqus": text(abaqus),
}


@st.composite
def tables(draw):
    units = draw(st.lists(st.sampled_from(list(FACTORS)), min_size=1, max_size=3))
    value = st.integers(-6 * 10**6, 6 * 10**6).map(lambda v: v / 1000)
    value = value.filter(lambda v: v not in _USUAL)  # a logger's mark is rightly warned of
    row = st.lists(value, min_size=len(units), max_size=len(units))
    return (
        ["left", "middle", "right"][: len(units)],
        units,
        draw(st.lists(row, min_size=2, max_size=14)),
    )


@pytest.mark.parametrize("form", FORMATS)
@settings(max_examples=settings().max_examples // 2)
@given(tables())
def test_what_is_written_is_read(tmp_path_factory, form, table):
    FORMATS[form](path := tmp_path_factory.getbasetemp() / "written.dat", *table)
    names, units, rows = table
    with no_warning():
        found = mg.read_channels(path)
        last = mg.read_history(path, names[-1])
    assert list(found) == names
    for name, unit, values in zip(names, units, np.array(rows).T, strict=True):
        assert_allclose(found[name], values * FACTORS[unit], rtol=1e-15)
    assert_allclose(found.time, np.arange(len(rows)) / 2, rtol=1e-15)
    assert last.tolist() == found[names[-1]].tolist()


SMALL = (["Force"], ["kN"], [[0.5], [-1.5], [2.5], [-1.0]] * 10)
BINARY = ["parquet", "hdf5", "mat5", "mat73", "xlsx", "xls", "ods", "uff58", "uff58b"]


@pytest.mark.parametrize("form", BINARY)
def test_standard_input_and_a_file_that_is_cut_short(path, form):
    FORMATS[form](path, *SMALL)
    whole = path.read_bytes()
    assert run_json("channels", "-", stdin=whole)["channels"][0]["greatest"] == 2500
    path.write_bytes(whole[: len(whole) // 2])
    with pytest.raises(mg.InputError, match=r"record\.dat"):
        mg.read_history(path)


@pytest.mark.parametrize(
    ("form", "module"),
    [
        ("hdf5", "h5py"),
        ("mat73", "h5py"),
        ("xls", "xlrd"),
        ("xlsx", "openpyxl"),
        ("uff58", "pyuff"),
    ],
)
def test_a_missing_extra_names_its_install_command(path, monkeypatch, form, module):
    FORMATS[form](path, *SMALL)
    monkeypatch.setitem(sys.modules, module, None)
    assert 'pip install ".[formats]"' in run("channels", path, status=2).stderr


@pytest.mark.parametrize(
    ("form", "limit"),
    [
        *((form, "binary.channel.MAX_VALUES") for form in ("parquet", "hdf5", "mat5", "mat73")),
        ("mat5", "binary.mat.MAX_BYTES"),
        ("uff58", "binary.uff.MAX_BYTES"),
        ("xls", "workbook.xls.MAX_BYTES"),
        ("ods", "workbook.sheet.MAX_CELLS"),
    ],
)
def test_limits_of_size(path, monkeypatch, form, limit):
    FORMATS[form](path, *SMALL)
    monkeypatch.setattr(f"mgfast._readers.{limit}", 30)
    with pytest.raises(mg.InputError, match="above the limit"):
        mg.read_history(path)


LIVES = {
    "specimen": ["A1", "A2", "B1", "B2"],
    "strain_amplitude_pct": [1.0, 0.6, 0.4, 0.25],
    "cycles": [300, 1500, 9000, 1_234_567],
    "runout": [False, False, False, True],
}


def lives_as_variables():
    arrays = {name: np.array(values) for name, values in LIVES.items()}
    return arrays | {"specimen": np.array(LIVES["specimen"], object)}


@pytest.mark.parametrize(
    "write",
    [
        lambda path: writers.parquet(path, LIVES),
        lambda path: writers.hdf5(path, {f"tests/{name}": v for name, v in LIVES.items()}),
        lambda path: writers.mat5(path, {"tests": lives_as_variables()}),
        lambda path: writers.mat73(path, lives_as_variables()),
        lambda path: writers.xls(path, writers.as_sheet(LIVES)),
        lambda path: writers.ods(path, writers.as_sheet(LIVES | {"runout": [0, 0, 0, 1]})),
    ],
    ids=["parquet", "hdf5", "mat5", "mat73", "xls", "ods"],
)
def test_a_table_of_lives(path, write):
    from mgfast._readers.named import NamedTable

    write(path)
    table = NamedTable(path)
    amplitude = table.numbers(table.find("strain amplitude"), "strain")
    assert_allclose(amplitude, [0.01, 0.006, 0.004, 0.0025])
    assert table.find("specimen").texts == LIVES["specimen"]
    assert table.flags(table.find("runout")).tolist() == LIVES["runout"]
    assert table.rows_where(("cycles=1234567",)).tolist() == LIVES["runout"]


@pytest.mark.parametrize(
    ("form", "library_call"),
    [
        ("parquet", "polars.LazyFrame.collect"),
        ("hdf5", "h5py.Dataset.__getitem__"),
        ("mat5", "scipy.io.loadmat"),
        ("xlsx", "openpyxl.load_workbook"),
        ("xls", "xlrd.open_workbook"),
        ("uff58", "numpy.asarray"),  # pyuff turns it into a plain Exception
    ],
)
@pytest.mark.parametrize("lack", [MemoryError(), OSError(errno.ENOMEM, "no memory")], ids=repr)
def test_a_lack_of_memory_is_no_damage(path, form, library_call, lack):
    FORMATS[form](path, *SMALL)
    with mock.patch(library_call, side_effect=lack), pytest.raises(MemoryError):
        mg.read_history(path)
