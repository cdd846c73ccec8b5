"""The commands for histories, materials and studies."""

import csv
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import mgfast as mg
from mgfast._cli.interrupt import no_lost_interrupt

from support import noise, run, run_json

MATERIAL = mg.load_material("ZEK100-O")
LOADS = noise(200, 0.008)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("loads.txt", LOADS)
    pd.DataFrame({"Time (s)": range(200), "Force (kN)": LOADS * 500}).to_csv(
        "force.csv", index=False
    )
    return tmp_path


def test_life_shows_every_model_and_writes_the_loops():
    found = run_json("life", "loads.txt", "--material", "zek100-o", "--loops", "loops.csv")
    assert found["life"] == {
        model: mg.life(LOADS, MATERIAL, model=model) for model in MATERIAL.life_models
    }
    loops = pd.read_csv("loops.csv")
    assert len(loops) == found["loops"]
    assert loops["damage"].sum() == approx(1 / found["life"]["jahed-varvani"])


@pytest.mark.parametrize("command", ["life loads.txt --material ZEK100-O", "demo"])
def test_loops_replaces_only_a_table_of_its_own_kind(folder, command):
    measured = "strain,stress\n0.01,200\n-0.01,-150\n"
    (path := folder / "loop.csv").write_text(measured)
    assert "mgfast fit --loops" in run(*command.split(), "--loops", path, status=2).stderr
    run(*command.split(), "--loops", path, "--out", "last.csv")
    assert path.read_text() == measured

    run(*command.split(), "--out", path)
    computed = path.read_text()
    assert computed == (folder / "last.csv").read_text()
    from_a_spreadsheet = "\ufeff" + computed.replace(",", ";")
    for earlier in (computed[:200], from_a_spreadsheet, ""):
        path.write_text(earlier, "utf-8")
        run(*command.split(), "--loops", path)
        assert path.read_text() == computed


def test_a_force_history_at_a_notch():
    found = run_json(
        *[
            "life",
            "force.csv",
            "--material",
            "ZEK100-O",
            "--area",
            "50",
            "--kt",
            "2",
            "--rule",
            "glinka",
            "--plane-strain",
        ]
    )
    assert found["life"]["swt"] == approx(
        mg.life(LOADS * 1e4, MATERIAL, mg.Notch(2, "glinka", True), model="swt")
    )
    assert "column" not in found["warning_kinds"]


def test_an_infinite_life_is_null():
    found = run_json(
        *["life", "-", "--material", "ZEK100-O", "--control", "stress"], stdin="-100\n-20\n"
    )
    assert found["life"]["swt"] is None


def test_rainflow_demo_and_materials():
    assert run_json("rainflow", "-", "--residue", "repeat", stdin="0\n5\n1\n4")["range"] == [3, 5]
    assert (
        "15 largest"
        in run("rainflow", "loads.txt", "--out", "cycles.csv", "--plot", "cycles.png").stdout
    )
    assert "synthetic" in run("demo").stdout
    assert all(name in run("materials").stdout for name in mg.library_names())
    run("materials", "am50", "--save", "mine.toml")
    assert mg.load_material("mine.toml") == mg.load_material("AM50")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("none.txt", "Cannot read none.txt"),
        ("loads.txt --scale 100", "looks like percent"),
        ("loads.txt --scale 2 --peak 0.01", "not both"),
        ("loads.txt --kt 0.5", "kt is 0.5"),
        ("loads.txt --kt 2 --control strain", "nominal stress"),
        ("loads.txt --rule glinka", "--kt"),
        ("loads.txt --unit MPa", "is stress, but strain is needed"),
        ("force.csv --control stress", "--area"),
        ("force.csv --column time", "is time"),
        ("loads.txt --out ./loads.txt", "is an input, and would be overwritten"),
        ("loads.txt --loops ./loads.txt", "would be overwritten"),
        ("loads.txt --loops a.png --plot a.png", "two outputs"),
        ("loads.txt --report missing/out.html", "folder that exists"),
        ("loads.txt --plot out.txt", "picture format"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(arguments, cause):
    result = run("life", "--material", "ZEK100-O", *arguments.split(), status=2)
    assert cause in result.stderr and not result.stdout
    assert sorted(os.listdir()) == ["force.csv", "loads.txt"]


def test_a_failed_write_keeps_the_old_file(folder):
    (folder / "loops.csv").write_text("old")
    loops = mg.analyze(LOADS, MATERIAL).loops
    loops["count"] = loops["count"][:3]
    with pytest.raises(ValueError, match="zip"):
        loops.to_csv("loops.csv")
    assert (folder / "loops.csv").read_text() == "old" and len(os.listdir()) == 3


def study(folder, text, encoding="utf-8"):
    (folder / "study.toml").write_text(
        f'history = "loads.txt"\nmaterial = "ZEK100-O"\n{text}', encoding, newline="\r\n"
    )
    return "sweep", "study.toml", "--out", "lives.csv"


def test_a_grid_study_saved_on_windows(folder):
    run(
        *study(
            folder,
            "[vary]\nscale = {from = 0.5, to = 1, steps = 3}\nhysteresis.twin_stress = [-150, "
            "-170]",
            "utf-16",
        )
    )
    table = pd.read_csv("lives.csv")
    assert len(table) == 6
    assert_allclose(table.pop("life"), mg.sweep(LOADS, MATERIAL, vary=dict(table)))


def test_a_study_with_one_kt_a_node(folder):
    (folder / "nodes.csv").write_text("node;Kt\n7;1,5\n9;2,5\n")
    run(
        *study(
            folder,
            'peak = 100\ncombine = "rows"\n[vary]\nkt = {file = "nodes.csv"}\nscale = [1, 0.5]',
        )
    )
    expected = [
        mg.life(LOADS / 0.008 * peak, MATERIAL, mg.Notch(kt))
        for peak, kt in ((100, 1.5), (50, 2.5))
    ]
    assert_allclose(pd.read_csv("lives.csv")["life"], expected)


def test_raw_counts_can_be_scaled_but_a_counter_cannot():
    pd.DataFrame({"Cycle (cycles)": range(200), "Gauge (counts)": LOADS * 1e6}).to_csv(
        "raw.csv", index=False
    )
    command = "life", "raw.csv", "--material", "ZEK100-O", "--scale", 1e-6, "--column"
    found = run_json(*command, "Gauge")
    assert found["life"][found["model"]] == approx(mg.life(LOADS, MATERIAL))
    assert "is count" in run(*command, "Cycle", status=2).stderr


def test_a_monte_carlo_study(folder):
    text = '[vary]\nscale = {distribution = "norm", loc = 1, scale = 0.1}\n'
    text += "[monte_carlo]\nsamples = 512\ntarget_life = 300\nsensitivity = true"
    found = run_json(*study(folder, text), "--plot", "lives.png")
    with open("lives.csv") as file:
        lives = np.array([float(row["life"]) for row in csv.DictReader(file)])
    assert 0 < found["failure_probability"]["value"] == np.mean(lives <= 300) < 1
    assert "Sobol" in run("sweep", "study.toml").stdout


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "lacks vary"),
        ("contrl = 'x'\n[vary]\nscale = [1]", "Did you mean 'control'"),
        ("kt = '2'\n[vary]\nscale = [1]", "must be a number"),
        ("[vary]\nscale = {from = 1}", "must be a list"),
        ("[vary]\nscale = {distribution = 'normal'}", "Did you mean 'norm'"),
        ("[vary]\nscale = {distribution = 'lognorm', mean = 1}", "takes s, loc, scale"),
        ("[vary]\nscale = {distribution = 'norm'}\noffset = [0]", "offset has none"),
    ],
)
def test_a_faulty_study_names_the_cause(folder, text, cause):
    assert cause in run(*study(folder, text), status=2).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_an_interrupt_that_python_drops_is_repeated():
    class Finaliser:
        def __del__(self):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), no_lost_interrupt():
        Finaliser()
        for _ in range(3000):
            time.sleep(0.01)


def test_an_interrupt_ends_a_sweep_and_leaves_no_file(folder):
    np.savetxt("loads.txt", noise(100_000, 0.03))
    arguments = study(folder, "[vary]\nscale = {from = 0.5, to = 1, steps = 1000000}")
    program = (
        "import sys; from mgfast._cli import main;"
        "print('ready', file=sys.stderr, flush=True); main()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program, *arguments], stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            assert any("ready" in line for line in process.stderr)
            time.sleep(3)  # of half an hour
            process.send_signal(signal.SIGINT)
            assert "Interrupted" in process.communicate(timeout=120)[1]
        finally:
            process.kill()
    assert process.returncode == 130
    assert sorted(os.listdir()) == ["force.csv", "loads.txt", "study.toml"]
