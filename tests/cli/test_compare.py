"""`mgfast compare`. The loads are synthetic."""

import json

import numpy as np
import pytest

import mgfast as mg

from support import run

WAVE = 100 * np.sin(np.arange(401) * np.pi / 10)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = np.column_stack([np.arange(401) / 20, WAVE, 2 * WAVE, WAVE])
    header = "Time (s),Left (MPa),Right (MPa),Pull (kN)"
    np.savetxt("rig.csv", table, delimiter=",", header=header, comments="")
    slow = np.column_stack([np.arange(401) / 10, WAVE])
    np.savetxt("_slow$x$.csv", slow, delimiter=",", header="Time (s),Left (MPa)", comments="")
    (tmp_path / "design.csv").write_text("Range (MPa),Cycles\n300,16")


def compared(*arguments):
    return json.loads(run("compare", *arguments, "--json").stdout)


def test_every_signal_is_set_against_the_first_in_its_unit(files):
    found = compared("rig.csv", "design.csv", "--slope", 2, "--slope", 4, "--cycles", 1)
    assert found["load"][::2] == ["rig.csv: Left", "rig.csv: Right", "rig.csv: Pull", "design.csv"]
    assert found["equivalent_range"][:2] == pytest.approx(mg.equivalent_load(WAVE, [2, 4], 1))
    assert found["equivalent_range"][-2:] == pytest.approx([300 * 4, 300 * 2])
    assert found["ratio"][:6] == pytest.approx([1, 1, 2, 2, 1, 1])
    assert found["damage_ratio"][2:4] == pytest.approx([4, 16])
    assert found["warnings"] == []


def test_an_hour_of_each(files):
    files = "rig.csv", "_slow$x$.csv", "--column", "Left"
    assert compared(*files)["damage_ratio"] == pytest.approx([1, 1])
    assert compared(*files, "--hours")["damage_ratio"] == pytest.approx([1, 0.5])
    assert "is a spectrum" in run("compare", "design.csv", "--hours", status=2).stderr


def test_loads_that_share_no_unit_are_warned_of(files):
    found = compared("rig.csv", "--column", "Left", "--column", "Pull")
    assert found["warning_kinds"] == ["unit"]


def test_its_outputs(files, tmp_path):
    outputs = "--out", "out.csv", "--plot", "out.svg", "--report", "out.html"
    printed = run("compare", "rig.csv", "_slow$x$.csv", *outputs).stdout
    assert "At a slope of 5" in printed
    assert (tmp_path / "out.csv").read_text().count("\n") == 5
    assert "_slow$x$.csv" in (tmp_path / "out.svg").read_text("utf-8").replace("\\", "")


def test_spectra_share_one_plot():
    ax = mg.plot.exceedance_spectrum(mg.rainflow(WAVE), label="small")
    mg.plot.exceedance_spectrum(mg.rainflow(3 * WAVE), ax, label="large")
    assert ax.get_ylim()[1] >= 600
    assert len({line.get_color() for line in ax.lines}) == 2
