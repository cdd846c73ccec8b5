"""Rows that are not one history, wherever in a file that shows."""

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mgfast as mg
from mgfast._readers.stacked import stretches

from readers import writers
from readers.writers import no_warning, read_long_signal

TIME = np.arange(3000) / 100
DAY = np.datetime64("2026-03-01T23:59:50") + np.arange(3000) * np.timedelta64(10, "ms")


def text(encoding, newline="\n"):
    def write(path, columns):
        path.write_bytes(pl.DataFrame(columns).write_csv(line_terminator=newline).encode(encoding))

    return write


def workbook(path, columns):
    writers.xls(path, writers.as_sheet({k: list(map(str, v)) for k, v in columns.items()}))


WRITERS = {
    "csv": text("utf-8"),
    "utf-16": text("utf-16", "\r\n"),
    "utf-16-be": text("utf-16-be"),
    "mac": text("utf-8-sig", "\r"),
    "parquet": writers.parquet,
    "workbook": workbook,
}


@pytest.fixture(params=WRITERS)
def read(request, path):
    def written_and_read(time, **others):
        load = np.resize([1.5, -2.5, 0.5], len(time))
        WRITERS[request.param](path, {"time": time, **others, "load": load})
        assert np.array_equal(read_long_signal(path, "load").values, load)

    return written_and_read


@pytest.mark.parametrize("time", [TIME, DAY], ids=["seconds", "dates"])
@pytest.mark.parametrize("more", [2, 3000])
def test_a_late_restart(read, time, more):
    with pytest.warns(mg.FatigueWarning, match="starts again"):
        read(np.concatenate([time, time[:more]]))


def test_newest_first(read):
    with pytest.warns(mg.FatigueWarning, match="not in its order"):
        read(DAY[::-1].copy())


def test_a_second_signal_that_joins_late(read):
    time = np.r_[TIME[:2500], np.repeat(TIME[2500:], 2)]
    with pytest.warns(mg.FatigueWarning, match="several signals in turn"):
        read(time, node=[11] * 2500 + [11, 12] * 500)


def test_signals_one_after_the_other(read):
    with pytest.warns(mg.FatigueWarning, match="by the column 'sensor'"):
        read(TIME, sensor=["left"] * 2000 + ["right"] * 1000)


def test_ordinary_clocks_give_no_warning(read):
    jittering = TIME + np.where(np.arange(3000) % 50 == 49, -0.02, 0)
    with no_warning():
        for time in (DAY, jittering, TIME.round(1)):
            read(time, sensor=["left"] * 3000, phase=["warm"] * 1500 + ["run"] * 1500)
        step = np.arange(3000) // 50
        read((np.arange(3000) - step) / 100, step=np.where(step % 2, "ramp", "hold"))
        read(TIME % 7, total_time=TIME)
        read(TIME % 7, cycle=TIME // 7)


def test_a_second_measurement_appended_by_labview(saved):
    one = writers.lvm(["F"], ["kN"], [[1.5], [-2.5]] * 5)
    with pytest.warns(mg.FatigueWarning, match="starts again after sample 10"):
        mg.read_history(saved(one + one))


@given(st.integers(1000, 10**9), st.integers(1, 10**9))
def test_stretches_cannot_miss_a_restart(first, second):
    parts = list(stretches(968, first + second, 32))
    rows = np.concatenate([np.arange(part.start, part.stop) for part in parts])
    assert (np.diff(rows) > 0).all()
    assert (np.diff(np.where(rows < first, rows, rows - first)) < 0).any()
    assert len(rows) < 4000
