"""`read_channels`, its time, and `mgfast channels`."""

import doctest

import pandas as pd
import pytest
from pytest import approx

import mgfast as mg
from mgfast._readers import channels, grid, recording
from mgfast._readers.text import table as text

from readers.writers import no_warning
from support import real_file, run, run_json

TABLE = """Index,Time (ms),Force (kN),Gauge (µε),Travel (mm),Extra,Note
1,0,1.5,1000,0.5,7,ok
2,250,-2,-500,-0.25,8,ok
3,1000,3,0,0.75,6,slip
"""


def test_every_signal_with_its_unit_and_time(saved):
    with no_warning():
        table = mg.read_channels(saved(TABLE))
    assert table.units == {"Force": "N", "Gauge": "fraction", "Travel": "mm", "Extra": ""}
    assert pd.DataFrame(table).iloc[0].tolist() == [1500, 0.001, 0.5, 7]
    assert table.time.tolist() == [0, 0.25, 1]
    late = table.select(table.time > 0)
    assert (late.rows, late.time.tolist(), late.units) == (2, [0.25, 1], table.units)
    assert "µε" in repr(table)


def test_chosen_columns(saved):
    table = mg.read_channels(saved(TABLE), ["gauge", 3, "Time"])
    assert list(table) == ["Gauge", "Force", "Time"]
    assert (table["gauge"][0], table["Time"][-1]) == (0.001, 1)
    assert list(mg.read_channels(saved(TABLE), "Force")) == ["Force"]
    for columns, cause in ((["Note"], "not a number"), (["Fx"], "no column"), ([], "empty")):
        with pytest.raises(mg.InputError, match=cause):
            mg.read_channels(saved(TABLE), columns)


def test_equal_names_and_no_names(saved):
    table = mg.read_channels(saved("F (kN),F (lbf)\n1,2\n-1,-2"))
    assert list(table) == ["F (column 1)", "F (column 2)"]
    table = mg.read_channels(saved("0.0 1 2\n0.5 -1 3\n1.0 2 4"))
    assert (list(table), table.time.tolist()) == (["column 2", "column 3"], [0, 0.5, 1])
    assert mg.read_channels(saved("1 5\n2 -5\n3 5")).time is None


@pytest.mark.parametrize(
    "fault", ["0,1,2\n1,-1,NaN", "0,1,\n" * 1100 + "1,-1,5"], ids=["NaN", "late"]
)
def test_a_channel_that_cannot_be_read_is_named(saved, fault):
    with pytest.warns(mg.FatigueWarning, match="column 3 'b' is left out.*line"):
        assert list(mg.read_channels(saved(f"t,a,b\n{fault}"))) == ["a"]


@pytest.mark.parametrize("worth_polars", [0, 10**9])
def test_the_file_is_gone_through_once(saved, monkeypatch, worth_polars):
    passes = []
    for owner, name in ((grid.Grid, "_gather"), (text, "read_clean")):
        plain = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, plain=plain: passes.append(1) or plain(*a))
    monkeypatch.setattr(text, "_WORTH_POLARS", worth_polars)
    assert mg.read_channels(saved(TABLE))["Force"].tolist() == [1500, -2000, 3000]
    assert len(passes) == 1


def times(saved, header, *stamps):
    rows = (f"{stamp};{(-1) ** at}" for at, stamp in enumerate(stamps))
    return mg.read_channels(saved("\n".join([f"{header};F", *rows]))).time


@pytest.mark.parametrize(
    ("header", "stamps", "seconds"),
    [
        ("Time (h)", ["0", "0,5"], 1800),
        ("When", ["2026-02-28 23:59:59.5", "2026-03-01 00:00:01"], 1.5),
        ("When", ["2026-03-29T01:59:00+01:00", "2026-03-29T03:01:00+02:00"], 120),
        ("When", ["01.02.2026 10:00:00,25", "02.02.2026 10:00:00,75"], 86400.5),
        ("When", ["02/13/2026 11:59:00 AM", "02/13/2026 12:01:00 PM"], 120),
        ("When", ["01/02/2026 23:59:00", "02/02/2026 00:01:00"], 120),
        ("When", ["01/02/2026 23:59:00", "01/03/2026 00:01:00"], 120),
        ("When", ["31-Jan-26 12:00", "01-Feb-26 12:00"], 86400),
        ("When", ["31 Jan 2026", "1 February 2026"], 86400),
        ("When", ["Jan 31, 2026 10:00", "Feb 1, 2026 10:00"], 86400),
        ("When", ["23:59:58", "00:00:03"], 5),
        ("When", ["59:58.5", "00:01.0"], 2.5),
        ("Date;Time", ["01.02.2026;10:00:00", "03.02.2026;10:00:01"], 172801),
    ],
)
def test_time(saved, header, stamps, seconds):
    with no_warning():
        assert times(saved, header, *stamps) == approx([0, seconds])


@pytest.mark.parametrize(
    ("header", "stamps", "cause"),
    [
        ("When", ["01/02/2026", "02/02/2026"], "day or the month"),
        ("Timestamp", ["1772359200000", "1772359200010"], "hardly in seconds"),
        ("Timestamp", ["46082.01", "46082.05"], "hardly in seconds"),
        ("Time", ["0.0 s", "0.5 s"], "not a number"),
        ("Time (ticks)", ["0", "10"], "no known unit of time"),
    ],
)
def test_time_is_not_guessed(saved, header, stamps, cause):
    with pytest.warns(mg.FatigueWarning, match=cause):
        assert times(saved, header, *stamps) is None


def test_time_that_runs_backward(saved):
    with pytest.warns(mg.FatigueWarning, match="backward after sample 4"):
        times(saved, "t", 0, 1, 2, 3, 2.5, 4)


def test_a_restart_of_time_is_warned_of_once(saved):
    with pytest.warns(mg.FatigueWarning, match="starts again after sample 2") as said:
        times(saved, "t", 0, 1, 0, 1)
    assert len(said) == 1


def test_the_command(saved):
    found = run_json("channels", saved(TABLE))
    assert found["warnings"] == []
    assert found["others"] == ["column 1 'Index'", "column 2 'Time (ms)'", "column 7 'Note'"]
    assert found["channels"][0] == {
        "column": 3, "name": "Force", "unit": "N", "unit_in_file": "kN", "samples": 3,
        "least": -2000, "greatest": 3000, "seconds": 1, "time_from": "column 2 'Time (ms)'",
        "faults": "",
    }  # fmt: skip
    shown = run("channels", saved(TABLE), "--column", "gauge").stdout
    assert "Force" not in shown
    assert ["4", "Gauge", "fraction", "µε", "3", "-0.0005", "0.001", "1"] in map(
        str.split, shown.split("\n")
    )


@pytest.mark.parametrize(
    ("name", "signals", "step"),
    [
        ("munich_bridge_strain.csv", 1, 0.01),
        ("SignalExample.rsp", 5, 0.004),
        ("nptdms_raw1.tdms", 7, 2e-5),
    ],
)
def test_real_files(name, signals, step):
    with no_warning():
        table = mg.read_channels(real_file(name))
    assert len(table) == signals
    assert (table.time[-1] - table.time[0]) / (table.rows - 1) == approx(step, rel=1e-4)


@pytest.mark.parametrize("module", [channels, recording])
def test_docstrings(module):
    results = doctest.testmod(module)
    assert results.attempted and not results.failed
