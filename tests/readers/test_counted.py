"""A table of counted cycles is never read as a history in silence. All tables are synthetic."""

import numpy as np
import polars as pl
import pytest

import mgfast as mg
from mgfast._readers.counted import counted_doubt
from mgfast._readers.table import read_columns

from readers import writers
from readers.writers import no_warning
from support import ZEK, run

SPECTRUM = "load spectrum, a table of counted cycles"
LEVELS = ["200,1000", "150,20000", "100,500000"]
WITH_MEANS = ["300,20,10", "240,-20,100", "180,20,1000"]


@pytest.mark.parametrize(
    "lines",
    [
        ["Amplitude (MPa),Cycles", *LEVELS],
        ["Amplitude (MPa),Cycles", *LEVELS[::-1]],
        ["Amplitude (MPa),Cycles", "200,1000"],
        ["Stress range [MPa],No. of cycles", "200,5", "300,5", "100,5"],
        ["Sa,n", *LEVELS],
        ["Amplitude (MPa),N", *LEVELS],
        ["sigma_a (MPa),N_i", *LEVELS],
        ["Δσ (MPa),Cumulative counts", *LEVELS],
        ["StressRange,Count", *LEVELS],
        ["Schwingbreite (MPa),Häufigkeit", *LEVELS],
        ["Spannungsamplitude,Lastspielzahl", *LEVELS],
        ["应力幅 (MPa),循环次数", *LEVELS],
        ["Strain amplitude (%),Load cycles (N)", "1,10", "0.5,200"],
        ["Cycle,Amplitude (MPa)", "1,200", "2,150", "3,180"],
        ["range (MPa),mean (MPa),cycles", *WITH_MEANS],
        ["Smax,Smin,Repeats", *WITH_MEANS],
        ["Smax (MPa),R,n", "200,0.1,10", "300,0.1,1000", "100,0.1,100000"],
        ["Amplitude (MPa),Cycles,Time (h)", "200,10,1", "100,1000,2"],
        ["Stress range (MPa),Cycles in design life time", *LEVELS],
        ["Stress range (MPa),CycleCount", "20,5200", "40,15", "60,0", "80,1"],
        ["Range (MPa),Occurrences per year", "20,5200.7", "40,15.2"],
        ["From,To,Count", *WITH_MEANS],
        ["Step,Amplitude (kN),R,Cycles", "1,20,-1,10", "2,15,0.1,100"],
        ["Range (MPa),Mean (MPa)", "300,20", "120,-5", "200,0"],
        ["Range/Mean,low,middle,high", "100,5,70,3", "200,1,9,0"],
    ],
    ids=lambda lines: lines[0],
)
def test_a_header_that_describes_cycles_is_refused(table, lines):
    with pytest.raises(mg.InputError, match=SPECTRUM) as refusal:
        mg.read_history(table(*lines))
    assert "--column" not in str(refusal.value)
    with pytest.warns(mg.FatigueWarning, match=SPECTRUM):
        mg.read_history(table(*lines), 2)
    with pytest.warns(mg.FatigueWarning, match=SPECTRUM):
        mg.read_channels(table(*lines))


@pytest.mark.parametrize(
    "lines",
    [
        ["Stress (MPa),Cycles", *LEVELS],
        ["Stress (MPa),Cycles", "100,5000", "200,30", "150,700"],
        ["Stress (MPa),Cycles", "100,5000", "200,5030", "150,5730"],
        ["Stress (MPa),Cycles", "100,1000", "200,1000", "150,1000"],
        ["Cycle,Stress (MPa)", "500,100", "20,-200", "70,150"],
        ["Level (MPa),Count", "-100,3", "0,800", "100,5"],
        ["Stress (MPa),Count", "300,10", "200,10", "100,1000"],
        ["Stress (MPa),Cycles,Duration (s)", "300,10,1", "200,1000,100", "100,100000,10000"],
        ["Stress (MPa),Count", "200,10", "300,100", "150,1000", "100,10000"],
        ["Load,N", "30,10", "20,1000", "10,100000"],
        ["Stress,N", *LEVELS],
        ["50\t500", "100\t100", "150\t10"],
        ["200;1000", "150;20000", "100;500000"],
    ],
    ids=str,
)
def test_numbers_that_look_like_counts_are_warned_of(table, lines):
    with pytest.warns(mg.FatigueWarning, match=SPECTRUM):
        mg.read_history(table(*lines))


@pytest.mark.parametrize(
    ("lines", "column"),
    [
        (["Cycle,Stress (MPa)", "1,200", "1,-200", "2,150", "2,-150"], None),
        (["Cycles,Stress (MPa)", "0,0", "0.25,200", "0.5,0", "0.75,-200"], None),
        (["Cycles,Stress (MPa)", "1,200", "1,20", "10,190", "10,20", "100,180", "100,20"], None),
        (["Cycle,Peak stress (MPa)", "1,200", "1,-200", "2,150", "2,-150"], None),
        (["Cycle,Stress (MPa)", "500,20", "500,200", "500,20"], None),
        (["Count,Stress (MPa)", "0,20", "17,200", "40,20", "52,150"], None),
        (["Count,Amplitude", "0,1", "1,-1", "2,0.5"], None),
        (["Time (s),Amplitude", "0,1", "1,0", "2,0.5"], None),
        (["Time (s),Cycle,Force (N)", "0,1,5", "1,2,-5", "2,1,5"], None),
        (["Time (s),Stress (MPa)", "1,300", "10,200", "100,100"], None),
        (["1;300", "2;100", "3;10"], None),
        (["N (kN),M (Nm)", "5,10", "2,-10", "7,4"], "M"),
        (["Cycle,Force (N),Force max (N),Force min (N)", "1,5,5,0", "1,-5,5,-5"], "Force"),
    ],
    ids=str,
)
def test_a_history_stays_quiet(table, lines, column):
    with no_warning():
        assert len(mg.read_history(table(*lines), column)) == len(lines) - lines[0][0].isalpha()


SINE = np.sin(np.arange(200) * np.pi / 10)
TIME, CYCLE, POSITIVE = np.arange(200) / 20, np.arange(200) // 20, 2 + SINE


@pytest.mark.parametrize(
    "columns",
    [
        {"Time (s)": TIME, "Cycle": CYCLE, "Upper gauge (MPa)": SINE, "Lower gauge (MPa)": -SINE},
        {"Time (s)": TIME, "Sa (MPa)": POSITIVE, "n": np.round(900 * POSITIVE)},
        {"Time (s)": TIME, "Cycle": CYCLE, "Delta L (mm)": POSITIVE, "Stress (MPa)": SINE},
        {"Count": np.arange(200), "Amplitude": POSITIVE},
        {"Cycle": CYCLE, "Strain upper": SINE, "Strain lower": SINE},
        {"Stress (MPa)": SINE, "Delta T": POSITIVE, "R": POSITIVE},
        {"Cycle": CYCLE % 5, "Stress (MPa)": POSITIVE},
        {"Cycles remaining": 500 - CYCLE, "Stress (MPa)": POSITIVE},
        {"Counts": np.round(900 * POSITIVE), "Stress (MPa)": POSITIVE},
        {"N": POSITIVE, "V": SINE, "M": SINE},
    ],
    ids=lambda columns: ",".join(columns),
)
def test_a_rigs_log_stays_quiet(path, columns):
    pl.DataFrame(columns).write_csv(path)
    with no_warning():
        assert mg.read_channels(path).rows == 200


def test_a_logs_other_columns_are_not_read_for_its_signal(path):
    extremes = {"Force max (N)": POSITIVE, "Force min (N)": -POSITIVE}
    pl.DataFrame({"Time (s)": TIME, "Cycle": CYCLE, "Force (N)": SINE, **extremes}).write_csv(path)
    columns = read_columns(path)
    assert counted_doubt([columns[2]], columns, "it") == ""
    assert [column.name for column in columns if column.was_read] == ["Force"]


def test_counts_that_are_no_plain_numbers_or_have_an_unknown_name(table):
    with pytest.raises(mg.InputError, match=SPECTRUM):
        mg.read_history(table("Amplitude (MPa),Cycles", "300,5x10^1", "200,2k", "100,1M"))
    with pytest.warns(mg.FatigueWarning, match=SPECTRUM):
        mg.read_history(table("Gerilme (MPa),Adet", "20,5200", "40,15", "60,0", "80,1"), 1)


def test_a_rigs_log_with_extremes_still_lists_its_signals(table):
    with pytest.raises(mg.InputError, match="several signals"):
        mg.read_history(table("Cycle,Force (N),Force max (N),Force min (N)", "1,5,5,0", "2,0,5,0"))


@pytest.mark.parametrize(
    "write",
    [writers.as_parquet, writers.as_workbook],
    ids=["Parquet", "workbook"],
)
def test_in_other_formats(path, write):
    write(path, {"Amplitude (MPa)": [200.0, 150.0], "Cycles": [1000, 20000]})
    with pytest.raises(mg.InputError, match=SPECTRUM):
        mg.read_history(path)


def test_our_own_tables_of_cycles(path):
    history = 0.01 * np.sin(np.arange(200) ** 1.5)
    for cycles in (mg.rainflow(history), mg.analyze(history, ZEK).loops):
        cycles.to_csv(path)
        with pytest.raises(mg.InputError, match=SPECTRUM):
            mg.read_history(path)


def test_a_table_of_multiaxial_amplitudes(table):
    with pytest.warns(mg.FatigueWarning, match=SPECTRUM):
        mg.multiaxial.read_loads(table("sigma,tau,cycles", "200,100,50", "100,80,4000"))


def test_the_command_reads_it_as_a_spectrum(table):
    path = table("Amplitude (MPa),Cycles", *LEVELS)
    assert "Life: 2.2 blocks" in run("life", path, "--material", "steel:600", "--kt", 2).stdout
