"""Loops that are left out of a life do less than a millionth of its damage."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from signals import signal_of

import mgfast as mg
from mgfast._engine import gate
from mgfast._engine.job import _ladder_for, checked_job
from mgfast._kernels.counting import gating
from mgfast._model.options import Options
from mgfast._support.arrays import for_kernel

from support import ASYMMETRIC, CONTROLS, STEEL, ZEK, peak_for, real_file, run_json

pytestmark = pytest.mark.filterwarnings("ignore::mgfast.FatigueWarning")

MATERIALS = [
    ZEK,
    ZEK.replace({"hysteresis.twin_width": 4, "hysteresis.twin_stress": -40}),
    ASYMMETRIC,
    STEEL,
    *map(mg.load_material, ("AZ31B-F", "SAE-10B20", "steel:600")),
]
NOISY = 0.008 * signal_of("noisy_sensor", 150_000)


@pytest.fixture
def gone(monkeypatch):
    """The number of loops that each gated span has lost."""
    counts = []

    def counting(*arguments):
        found = gating.gate_span(*arguments)
        counts.append(found[2])
        return found

    monkeypatch.setattr(gate, "gate_span", counting)
    return counts


@st.composite
def jobs(draw):
    material, control = draw(st.sampled_from(MATERIALS)), draw(st.sampled_from(CONTROLS))
    options = {
        "model": draw(st.sampled_from(material.life_models)),
        "relaxed": control == "strain" and draw(st.booleans()),
    }
    generator = np.random.default_rng(seed := draw(st.integers(0, 999)))
    slow = signal_of("noisy_sensor", 400, seed).repeat(60).cumsum()
    slow = np.interp(slow, (slow.min(), slow.max()), (-1, 1))
    noise = generator.normal(size=len(slow)) * 10 ** generator.uniform(-4, -1.5)
    signal = (slow + noise + draw(st.sampled_from([0, 0.5, -0.5, 2, -2]))) * generator.uniform(
        0.2, 1
    )
    return signal * peak_for(control) / max(np.abs(signal).max(), 1), material, control, options


@given(jobs(), st.booleans(), st.sampled_from([1.0, -1.0]))
def test_life_is_the_sum_over_all_loops(job, published, scale):
    *case, options = job
    options |= {"published": published, "scale": scale}
    exact = mg.analyze(*case, **options)
    assert mg.life(*case, **options) == approx(exact.life, rel=1e-6)
    swept = mg.sweep(*case, {"scale": [1, 0.3, -0.5]}, **options)
    assert swept[0] == approx(exact.life, rel=1e-6)


@settings(max_examples=2 * settings().max_examples)
@given(jobs(), st.sampled_from([1.0, -1.0]))
def test_no_loop_under_a_gate_does_more_than_its_cost(job, scale):
    signal, material, control, options = job
    checked = checked_job(signal, material, control, Options(**options), scale)
    course = checked.course()
    gates, calm_low, calm_high = _ladder_for(checked.history, course, [course.model])
    loops = mg.analyze(signal, material, control, scale=scale, **options).loops
    low, high = np.sort([signal[loops["start"]], signal[loops["end"]]], axis=0)
    is_calm = (low >= calm_low) & (high <= calm_high)
    unit = gate.LEFT_OUT * loops["damage"].max() / len(signal)
    for rung in range(gating.RUNGS):
        under = high - low < np.where(
            is_calm, gates[gating.CALM, rung], gates[gating.ANYWHERE, rung]
        )
        assert loops["damage"][under].max(initial=0) <= 1.1 * unit * gating.COST_RATIO**rung


@given(st.lists(st.integers(-6, 6), min_size=1, max_size=120), st.integers(0, 8))
def test_a_gate_takes_out_whole_loops_and_changes_no_other(levels, widest):
    samples = np.array([-9.0, *levels, -9.0])
    ladder = gating.Ladder(np.full((2, gating.RUNGS), widest + 0.5), np.inf, -np.inf)
    room = np.empty((2, len(samples) + gating.SLACK))
    row, count, gone = gating.gate_span(for_kernel(samples), ladder, room)

    def loops_of(signal):
        table = mg.analyze(signal * 1e-3, ZEK).loops
        return [*zip(table["strain_amplitude"], table["stress_max"], table["damage"], strict=True)]

    left, whole = loops_of(room[row, :count]), loops_of(samples)
    assert len(left) + gone == len(whole)
    for loop in left:
        whole.remove(loop)
    assert all(2000 * amplitude < widest + 0.5 for amplitude, *_ in whole)


@pytest.mark.parametrize("material", [ZEK, STEEL], ids=["twinning", "Masing"])
@pytest.mark.parametrize("control", ["strain", mg.Notch(2.5)])
def test_a_short_signal_is_gated(material, control, gone):
    steps = np.arange(gate.SHORTEST)
    signal = peak_for(control) * (np.sin(steps / 3000) + 1e-3 * np.sin(steps / 3))
    assert mg.life(signal, material, control) == approx(mg.analyze(signal, material, control).life)
    assert sum(gone)


def test_most_loops_of_a_noisy_sensor_are_not_solved(gone):
    exact = mg.analyze(NOISY, ZEK)
    assert not gone
    for life in (
        lambda: mg.life(NOISY, ZEK),
        lambda: mg.sweep(NOISY, ZEK, vary={"scale": [1]})[0],
        lambda: mg.lives([NOISY], ZEK)[0],
    ):
        gone.clear()
        assert life() == approx(exact.life, rel=1e-6)
        assert sum(gone) > 0.6 * exact.loops.rows


def test_the_bridge_record(gone):
    strain = mg.read_history(real_file("munich_bridge_strain.csv"))
    strain = strain - np.median(strain)
    strain *= 0.008 / np.abs(strain).max()
    exact = mg.analyze(strain, ZEK)
    assert mg.life(strain, ZEK) == approx(exact.life, rel=1e-6)
    assert sum(gone) > 0.8 * exact.loops.rows


def test_small_loops_that_add_up_are_all_solved():
    ripple = np.tile([0.0, 2e-4], 10_000)
    program = mg.Program([([0.004, -0.004], 1), (0.003 + ripple, 10**12)])
    exact = mg.analyze(program, ZEK)
    assert exact.life < 0.01 * mg.life([0.004, -0.004], ZEK)
    assert mg.life(program, ZEK) == approx(exact.life, rel=1e-6)


@pytest.mark.parametrize("material", [ZEK, STEEL], ids=["twinning", "Masing"])
def test_threads_change_no_bit(material, gone):
    signal = 0.008 * signal_of("noisy_sensor", 700_000)
    signal[200_000:300_000] = 0.007 * signal_of("white", 100_000)
    signal = np.round(signal, 5)
    assert len({mg.life(signal, material, workers=workers) for workers in (1, 2, 3, 7)}) == 1
    assert sum(gone)


def test_the_command_counts_the_loops_that_it_leaves_out(tmp_path, gone):
    np.save(tmp_path / "strain.npy", NOISY)
    fields = run_json("life", tmp_path / "strain.npy", "--material", "ZEK100-O")
    assert sum(gone)
    for model, life in fields["life"].items():
        exact = mg.analyze(NOISY, mg.load_material("ZEK100-O"), model=model)
        assert life == approx(exact.life, rel=1e-6)
        assert fields["untested_share"][model] == approx(exact.untested_share, abs=1e-6)
    assert (fields["loops"], fields["stress_max"]) == (exact.loops.rows, exact.stress.max())
