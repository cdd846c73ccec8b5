"""Sweeps, threads, very long histories and start-up."""

import shutil
import time
from pathlib import Path

import numpy as np
import pytest

import mgfast as mg

from measuring import (
    BLOCK,
    material_sweep,
    megabytes,
    pylife_notch_chain,
    python,
    with_reversals,
)
from support import STEEL, ZEK, noise


def test_notch_sweep(score):
    block, scales = with_reversals(1000, 300), np.linspace(0.5, 1, 10_000)
    score.ratio(
        "Neuber sweep, a reversal and sample, than pyLife at 1,000 points",
        lambda: mg.sweep(block, STEEL, mg.Notch(2), {"scale": scales}, workers=1),
        pylife_notch_chain(2 * block, scales[::10]),
        speedup=10,
        factor=0.1,
        rounds=3,
    )


def test_threads_on_a_sweep(score):
    score.ratio(
        "sweep, two threads than one",
        lambda: material_sweep(2),
        material_sweep,
        speedup=1.8,
    )


def test_threads_on_a_history(score):
    signal = noise(10_000_000, 0.01)
    score.ratio(
        "life, 1e7 samples, two threads than one",
        lambda: mg.life(signal, ZEK, workers=2),
        lambda: mg.life(signal, ZEK, workers=1),
        speedup=1.8,
    )


def test_growth(score):
    signal = noise(100_000_000 if score.timed else 1_000_000, 0.01)
    # All ten tenths are timed, so that both sides run equally long and meet the same noise.
    score.ratio(
        "life, 1e8 to 1e7 samples",
        lambda: mg.life(signal, ZEK, workers=1),
        lambda: [mg.life(tenth, ZEK, workers=1) for tenth in np.split(signal, 10)],
        factor=10,
        at_most=11,
        rounds=7,
    )


def test_program(score):
    few, many = (
        mg.Program([(BLOCK * k / 10, repeats) for k in range(1, 11)]) for repeats in (10, 1e11)
    )
    score.ratio(
        "Program, 1e11 to 10 repeats",
        lambda: mg.life(many, ZEK),
        lambda: mg.life(few, ZEK),
        at_most=1.1,
    )


@pytest.fixture(scope="module")
def mapped_file(tmp_path_factory, request):
    path = tmp_path_factory.mktemp("mapped") / "loads.f32"
    chunk = noise(1_000_000, 0.005).astype(np.float32)
    with path.open("wb") as file:
        for part in range(3 if request.config.getoption("benchmark_disable") else 1000):
            (chunk * np.float32(1 + 0.1 * np.sin(part))).tofile(file)
    yield path
    path.unlink()


@pytest.mark.parametrize("call", ["life(loads, material)", "prepare(loads, 0.01)"])
def test_memory_map(score, mapped_file, call):
    setup, found = f"loads = np.memmap({str(mapped_file)!r}, 'f4', 'r')", []
    seconds = score.seconds(lambda: found.extend(megabytes(setup, f"mg.{call}")), 1)
    score.figure(f"{call.partition('(')[0]}, 1e9 mapped samples, all cores", seconds, "s")
    score.figure("  the whole process beyond the map", found[1], "MB", at_most=300)


@pytest.mark.parametrize(
    ("label", "size", "call"),
    [
        ("life, 1e7 samples", 10**7, "mg.life(loads, material, workers=1)"),
        ("analyze, 1e7 samples", 10**7, "mg.analyze(loads, material, workers=1)"),
        ("rainflow, 1e7 samples", 10**7, "mg.rainflow(loads)"),
        (
            "sweep, 1,000 reversals × 1e5 samples",
            1500,
            "mg.sweep(loads, material, vary={'scale': np.linspace(0.5, 1, len(loads) * 200 // 3)})",
        ),
    ],
)
def test_peak_memory(score, label, size, call):
    warm_up = (
        f"whole = np.random.default_rng(0).normal(0, 0.002, {size}); loads = whole[:30]; {call}; "
        "loads = whole"
    )
    found = []
    score.seconds(lambda: found.extend(megabytes(warm_up, call)), 1)
    score.figure(f"peak memory added by {label}", found[1] - found[0], "MB")


def test_start_up(score, tmp_path):
    shutil.copytree(
        Path(mg.__file__).parent, tmp_path / "mgfast", ignore=shutil.ignore_patterns("__pycache__")
    )
    python("-m", "compileall", "-q", tmp_path / "mgfast")  # as pip does

    def demo():
        return python(
            "-P",
            "-m",
            "mgfast",
            "demo",
            NUMBA_CACHE_DIR=str(tmp_path / "cache"),
            PYTHONPATH=str(tmp_path),
            PYTHONDONTWRITEBYTECODE="1",
        )

    start = time.perf_counter()
    assert "Compiling" in demo().stderr
    score.figure("mgfast demo with nothing compiled", time.perf_counter() - start, "s", at_most=10)
    score.figure("mgfast demo in a new process", score.seconds(demo), "s", at_most=1.5)
