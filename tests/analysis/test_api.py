"""The result object, warnings, errors and threads of `analyze` and `life`."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

import mgfast as mg
from mgfast._kernels.physics import layout
from mgfast._model import packing

from support import CONTROLS, ZEK, noise, peak_for, ring_down

LIBRARY_ZEK = mg.load_material("ZEK100-O")


def test_the_result_describes_the_rotated_block():
    history = [0, 0.002, 0.004, -0.001, 0.003, -0.008, 0.001]
    result = mg.analyze(history, ZEK)
    assert_allclose(result.strain, [-0.008, 0.001, 0, 0.004, -0.001, 0.003, -0.008], atol=1e-13)
    loops = pd.DataFrame(result.loops)
    assert loops[["start", "end"]].to_numpy().tolist() == [[6, 0], [3, 4], [5, 2]]
    assert loops["damage"].sum() == approx(result.damage) == 1 / result.life
    assert "life, blocks" in repr(result) and "strain_amplitude" in repr(result.loops)


def test_results_pickle():
    result = mg.analyze(noise(50, 100), ZEK, mg.Notch(2, "glinka"))
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.life, copy.material, copy.control) == (result.life, ZEK, result.control)
    assert_array_equal(copy.path(), result.path())


@pytest.mark.parametrize("control", CONTROLS)
def test_the_path_passes_through_every_turning_point(control):
    result = mg.analyze(noise(60, peak_for(control)), ZEK, control)
    strain, stress = result.path()
    distance = np.abs(strain - result.strain[:, None]) * 44e3 + np.abs(
        stress - result.stress[:, None]
    )
    assert distance.min(axis=1).max() < 1e-6


def test_the_untested_share_counts_loops_outside_the_tested_range():
    result = mg.analyze([0.005, -0.005, 0.002, -0.002], LIBRARY_ZEK)
    assert result.untested_share == approx(result.loops["damage"].min() / result.damage)
    assert mg.analyze([0.005, -0.005], LIBRARY_ZEK).untested_share == 0
    assert mg.analyze([0.005, -0.005], ZEK).untested_share is None


@pytest.mark.parametrize("function", [mg.life, mg.analyze])
@pytest.mark.parametrize(
    ("history", "name", "control", "words"),
    [
        (np.tile([0.02, -0.02], 500), "ZEK100-O", "strain", "within the first pass"),
        ([0.03, -0.03], "ZEK100-O", "strain", "beyond the range"),
        ([0.005, -0.005], "AZ31B-H24", "strain", "stand-in"),
        ([0.005, -0.005], "ZEK100-O", "stress", "use strain control"),
        ([450, 400], "AZ31B-F", "stress", "static failure"),
    ],
)
def test_doubtful_input_warns_at_the_callers_line(function, history, name, control, words):
    with pytest.warns(mg.FatigueWarning, match=words) as caught:
        function(history, mg.load_material(name), control)
    assert caught[0].filename == __file__


def test_ordinary_input_does_not_warn():
    with warnings.catch_warnings(action="error"):
        assert mg.analyze([0.005, -0.005], LIBRARY_ZEK).warnings == ()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: mg.life(np.zeros((3, 2)), ZEK), r"shape \(3, 2\)"),
        (lambda: mg.life(0.01, ZEK), "one-dimensional"),
        (lambda: mg.life([[1, 2], [3]], ZEK), "unequal length"),
        (lambda: mg.life("loads.csv", ZEK), "read_history"),
        (lambda: mg.life([1j, 0], ZEK), "real numbers"),
        (lambda: mg.life(np.ma.masked_equal([0, 9, 0], 9), ZEK), "masked at index 1"),
        (lambda: mg.life([0, 0.01], "ZEK100-O"), "load_material"),
        (lambda: mg.life([0, 0.01], ZEK, "neuber"), "Notch"),
        (lambda: mg.life([0, 0.01], ZEK, model="smith"), "Unknown model"),
        (lambda: mg.life([0, 0.01], ZEK, workers=0), "workers is 0"),
        (lambda: mg.life([0, 0.01], ZEK, scale=np.nan), "scale"),
        (lambda: mg.life([0, 100], ZEK, "stress", relaxed=True), "strain control only"),
        (lambda: mg.life([0, 0.01], LIBRARY_ZEK, probability=0.05), "Weibull beta"),
        (lambda: mg.life([0, 0.01], mg.load_material("AM50")), r"\[cyclic_curve.tension\]\n +K ="),
        (lambda: mg.Notch(0.9), "kt is 0.9"),
        (lambda: mg.Notch(2, "nueber"), "Did you mean 'neuber'"),
        (lambda: mg.Notch(2, plane_strain="no"), "True or False"),
    ],
)
def test_bad_input_names_the_cause(call, cause):
    with pytest.raises(mg.InputError, match=cause):
        call()


def test_a_solver_that_cannot_converge_raises(monkeypatch):
    # No valid material is known to do it, so one number of the second sample is spoilt.
    def spoilt(rows, numbers):
        sound(rows, numbers)
        rows[layout.TWIN_RATE, -1] = np.nan

    sound = packing.set_dallmeier
    monkeypatch.setattr(packing, "set_dallmeier", spoilt)
    with pytest.raises(mg.SolverError, match="did not converge"):
        mg.life([0.01, -0.01], ZEK.replace({}))
    with pytest.raises(mg.SolverError, match="converge for sample 1"):
        mg.sweep([0.01, -0.01], ZEK.replace({}), vary={"scale": [1, 1]})


@pytest.mark.parametrize(
    "history",
    [
        noise(300_000, 0.01),
        ring_down(200_000, 0.01),
        np.round(noise(300_000, 4)) / 400,
        np.repeat(noise(5, 0.01), 70_000),
        np.cumsum(noise(300_000, 2e-5)),
        np.interp(np.arange(200_001) / 50_000, range(5), [-0.006, 0.007, -0.008, 0.002, -0.003]),
        *(np.interp(np.arange(600_000) / 9000, range(70), noise(70, 0.01, k)) for k in range(3)),
    ],
    ids=["noise", "ring-down", "quantised", "flat", "wandering", "ramps", *"abc"],
)
def test_threads_change_no_bit(history):
    alone = mg.analyze(history, ZEK, workers=1)
    for workers in (2, 5):
        shared = mg.analyze(history, ZEK, workers=workers)
        assert shared.life == alone.life
        assert mg.life(history, ZEK, workers=workers) == mg.life(history, ZEK, workers=1)
        assert mg.life(history, ZEK, workers=workers) == approx(alone.life, rel=1e-6)
        assert_array_equal(shared.stress, alone.stress)
        for name, column in alone.loops.items():
            assert_array_equal(shared.loops[name], column)


def test_memory_carries_across_batches():
    block = noise(1000, 0.01)
    assert mg.life(np.tile(block, 150), ZEK) * 150 == approx(mg.life(block, ZEK), rel=1e-10)
