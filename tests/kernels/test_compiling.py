"""After `mgfast compile`, no job compiles."""

import os
import subprocess
import sys

import pytest

import mgfast as mg
from mgfast._compiling import ahead
from mgfast._kernels.simd.cache import CacheFolders

from support import run, run_json

pytestmark = pytest.mark.skipif("NUMBA_DISABLE_JIT" in os.environ, reason="nothing is compiled")

JOBS = """
import sys, mgfast as mg, numpy as np
from numba.core import event
from mgfast._cli import main
with event.install_recorder("numba:compile") as compiled:
    for command in sys.argv[1:]:
        main(command.split(), standalone_mode=False)
    signal = np.random.default_rng(0).normal(0, 40, 50_000).astype(np.float32)
    short, steel, notch = mg.prepare(signal, 0.02), mg.load_material("Man-Ten"), mg.Notch(2)
    mg.life_function(short, steel, notch, ["kt"]).gradient([2.0])
    mg.step_test(mg.Program([([100, -100], 10**6)]), steel, notch)
print("compiled:", [found.data["dispatcher"].__name__ for _, found in compiled.buffer])
"""
COMMANDS = [
    "demo",
    "life loads.csv --material ZEK100-O --area 60 --kt 2.5 --drop-spikes",
    "rainflow loads.csv",
    "sweep random.toml",
    "duty duty.toml",
    "field bracket.vtu bracket-loads.csv --material Man-Ten",
    "field bracket.vtu bracket-loads.csv --material ZEK100-O",
]


@pytest.mark.slow
def test_no_job_compiles_afterwards(in_examples):
    assert os.path.isdir(run_json("compile")["folder"])
    done = subprocess.run([sys.executable, "-c", JOBS, *COMMANDS], capture_output=True, text=True)
    assert done.stdout.endswith("compiled: []\n"), done.stderr


def test_every_kernel_is_known():
    assert {"solve_twinning", "census", "pool_span"} <= ahead.kernel_names()
    assert not {"loop_of", "close_loops"} & ahead.kernel_names()


def test_kernels_that_were_not_written_are_an_error(tmp_path, monkeypatch):
    monkeypatch.setattr(ahead, "JOBS", ["sweeps"])
    monkeypatch.setattr(ahead, "cache_folders", lambda: CacheFolders([tmp_path], tmp_path))
    steps = []
    with pytest.raises(mg.InputError, match="could not be written"):
        mg.compile_kernels(progress=lambda *step: steps.append(step))
    assert steps == [(1, 1)]


def test_a_job_that_fails_is_an_error(monkeypatch):
    monkeypatch.setattr(ahead, "JOBS", ["unknown"])
    assert "Compiling stopped with status 1" in run("compile", status=2).stderr


def test_without_a_folder_it_is_refused(monkeypatch):
    monkeypatch.setattr(ahead, "cache_folders", lambda: CacheFolders([], None))
    assert "NUMBA_CACHE_DIR" in run("compile", status=2).stderr
