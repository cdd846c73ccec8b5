"""A history that is prepared with a tolerance gives every life within it."""

import functools
import pickle
import subprocess
import sys
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from signals import KINDS, loads_for, signal_of

import mgfast as mg
from mgfast._history import condensing, thinning

from support import ASYMMETRIC, STEEL, ZEK, impacts, ring_down, run, run_json, spiked

pytestmark = pytest.mark.filterwarnings("ignore::mgfast.FatigueWarning")

MATERIALS = [ZEK, STEEL, ASYMMETRIC, *map(mg.load_material, ("AZ31B-F", "SAE-10B20", "steel:600"))]
CONTROLS = ["strain", "stress", mg.Notch(2.5), mg.Notch(2, "glinka", True)]
SIGNAL = 0.006 * signal_of("changing_mean", 200_000)


@functools.cache
def short():
    return mg.prepare(SIGNAL, tolerance=0.01)


def points_in(prepared):
    return 2 * mg.rainflow(prepared, "repeat").rows


@st.composite
def jobs(draw):
    material = draw(st.sampled_from(MATERIALS))
    if "hysteresis.twin_stress" in material:
        changes = {"twin_stress": st.floats(-200, -80), "twin_width": st.floats(12, 60)}
        material = material.replace({f"hysteresis.{k}": draw(v) for k, v in changes.items()})
    options = {
        "model": draw(st.sampled_from(material.life_models)),
        "published": draw(st.booleans()),
    }
    return material, draw(st.sampled_from(CONTROLS)), options


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=settings().max_examples // 8 + 1)
@given(job=jobs(), seed=st.integers(0, 10**6), tolerance=st.sampled_from([0.01, 0.003, 0.05]))
def test_every_life_is_within_the_tolerance(kind, job, seed, tolerance):
    material, control, options = job
    signal, vary = signal_of(kind, 300_000, seed), loads_for(material, control, seed)
    fewer = mg.prepare(signal, tolerance)
    exact = mg.sweep(signal, material, control, vary, on_impossible="fail", **options)
    found = mg.sweep(fewer, material, control, vary, on_impossible="fail", **options)
    assert found == approx(exact, rel=tolerance, abs=0)
    assert tolerance < 0.05 or points_in(fewer) < points_in(signal) / 2


@pytest.mark.parametrize("seed", [7, 8])
def test_a_periodic_signal_is_sampled_without_bias(seed):
    signal = 0.007 * signal_of("drifting_sine", 1_500_000, seed)
    assert mg.life(mg.prepare(signal, 0.01), ZEK) == approx(mg.life(signal, ZEK), rel=0.003)


def test_equal_loops_differ_by_the_overload_before_them():
    signal = 0.2 * (-1.0) ** np.arange(200_000)
    signal[::1000] = np.random.default_rng(0).uniform(-1, 1, 200)
    exact = mg.life(signal, ZEK, scale=-0.0078)
    assert mg.life(mg.prepare(signal, 0.01), ZEK, scale=-0.0078) == approx(exact, rel=0.002)


@pytest.mark.parametrize("tolerance", [0.01, 0.003])
def test_the_small_loops_of_the_thesis_on_a_wandering_mean(tolerance):
    walk, noise = (np.random.default_rng(seed).normal(size=200_000) for seed in (0, 1))
    signal = 0.1 * walk.cumsum() + noise
    signal = 0.0131 * signal / np.abs(signal).max() - 0.0104
    exact = mg.life(signal, ZEK, published=True)
    assert mg.life(mg.prepare(signal, tolerance), ZEK, published=True) == approx(
        exact, rel=tolerance
    )


def test_a_range_too_small_to_divide_by_is_kept_whole():
    assert points_in(mg.prepare(SIGNAL * 1e-308, 0.01)) == points_in(SIGNAL)


def test_a_short_signal_is_thinned(monkeypatch):
    monkeypatch.setattr(thinning, "_CELLS", 600)
    signal = 0.006 * signal_of("changing_mean", 4500)
    fewer = mg.prepare(signal, 0.2)
    assert points_in(fewer) < points_in(signal) / 2
    assert mg.life(fewer, ZEK) == approx(mg.life(signal, ZEK), rel=0.2)


def test_each_kept_loop_has_its_true_stresses_and_samples():
    whole, kept = mg.analyze(SIGNAL, ZEK).loops, mg.analyze(short(), ZEK).loops
    order = np.argsort(whole["start"])
    same = whole.select(order[np.searchsorted(whole["start"][order], kept["start"])])
    for column in (
        "start",
        "end",
        "strain_amplitude",
        "stress_max",
        "stress_min",
        "plastic_energy",
    ):
        assert kept[column] == approx(same[column], rel=1e-12)
    assert kept["damage"] == approx(same["damage"] * kept["count"], rel=1e-9)
    assert kept["count"].min() >= 1
    assert kept["count"].sum() == approx(whole.rows, rel=0.005)
    assert mg.rainflow(short(), "repeat")["count"].sum() == approx(kept["count"].sum())
    assert mg.equivalent_load(short(), 5) == approx(mg.equivalent_load(SIGNAL, 5), rel=0.002)


@pytest.mark.parametrize("scale", [1.0, -0.7])
@pytest.mark.parametrize("material", [ZEK, STEEL], ids=["twinning", "Masing"])
def test_every_entry_point_reads_the_weights(material, scale):
    life = mg.life(short(), material, scale=scale)
    assert life == approx(mg.life(SIGNAL, material, scale=scale), rel=0.01)
    f = mg.life_function(short(), material)
    fixed = {"offset": stats.randint(0, 1)}
    assert [
        mg.analyze(short(), material, scale=scale).life,
        mg.lives([short()], material, scale=scale)[0],
        mg.sweep(short(), material, vary={"scale": [scale]})[0],
        mg.monte_carlo(short(), material, vary=fixed, samples=2, scale=scale).lives[0],
        f([scale]),
        f.compiled(np.array([scale])),
        mg.duty_cycle({"all": (short(), 1)}, material, scale=scale).life,
    ] == approx([life] * 7, rel=1e-8)


def test_slopes_and_inverse_searches():
    keys, x = ["scale", "hysteresis.twin_stress"], [1.0, -160.0]
    exact = mg.life_function(SIGNAL, ZEK, keys=keys).gradient(x)[1]
    assert mg.life_function(short(), ZEK, keys=keys).gradient(x)[1] == approx(exact, rel=0.03)
    scale = mg.scale_for_life(short(), ZEK, target_life=100)
    assert mg.life(SIGNAL, ZEK, scale=scale) == approx(100, rel=0.01)
    kt = mg.kt_for_life(short(), ZEK, target_life=100, scale=1e4)
    assert mg.life(SIGNAL, ZEK, mg.Notch(kt), scale=1e4) == approx(100, rel=0.01)


def test_life_has_no_steps_in_the_scale():
    """Each small rise of the load takes as much off the life as the one before."""
    falls = np.diff([mg.life(short(), ZEK, scale=scale) for scale in np.linspace(1, 1.001, 101)])
    assert falls[1:] == approx(falls[:-1], rel=1e-3)


@pytest.mark.parametrize("kind", ["overloads", "clipped_counts", "drifting_sine"])
@pytest.mark.parametrize("overload", [[0.012, 0.0], [-0.012, 0.001]])
def test_an_event_keeps_its_tolerance_under_the_residual_stress_of_another(kind, overload):
    signal = 0.004 * signal_of(kind, 150_000)

    def duty(history):
        events = {"kerb": (overload, 0.5), "road": (history, 30.5), "track": (SIGNAL[:999], 2)}
        return mg.duty_cycle(events, ZEK, model="swt")

    exact, found = duty(signal), duty(mg.prepare(signal, 0.01))
    assert found.life == approx(exact.life, rel=0.01)
    assert found.events["damage"] == approx(exact.events["damage"], rel=0.01)
    assert (found.tolerance, exact.tolerance) == (0.01, None)


def test_a_program_is_thinned_segment_by_segment():
    program = mg.Program([(SIGNAL, 1000), ([0.009, -0.002], 3), (SIGNAL[::-1] / 2, 10**6)])
    fewer = mg.prepare(program, 0.01)
    exact = mg.life(program, ZEK)
    assert mg.life(fewer, ZEK) == approx(exact, rel=0.01)
    assert mg.sweep(fewer, ZEK, vary={"scale": [1]}) == approx(mg.life(fewer, ZEK), rel=1e-8)
    assert mg.life_function(fewer, ZEK)([1]) == approx(mg.life(fewer, ZEK), rel=1e-8)


@pytest.mark.parametrize("before", [[], [0.0], [0.009], [-0.009], [0.001, 0.005], [0.002, -0.009]])
@pytest.mark.parametrize("after", [[], [0.009], [-0.009, 0.0], [0.004]])
def test_equal_loops_keep_their_number_however_they_pair(before, after):
    sine = np.tile([0.004, -0.004], 50_000)
    fewer = mg.prepare(np.concatenate([before, sine]), 0.01)
    assert points_in(fewer) < len(sine) / 2
    events = {"sine": (fewer, 3)} | ({"other": (after, 1)} if after else {})
    written = np.concatenate([*[before, sine] * 3, after])
    assert mg.duty_cycle(events, ZEK).life == approx(mg.life(written, ZEK), rel=1e-3)


@pytest.mark.parametrize(
    "signal",
    [ring_down(30_000), ring_down(30_000)[::-1], np.linspace(0, 1, 30_000), np.ones(9999), [1, -1]],
    ids=["ring-down", "ring-up", "ramp", "constant", "short"],
)
def test_where_nothing_can_go_all_stays(signal):
    assert mg.life(mg.prepare(signal, 0.01), ZEK, scale=0.005) == approx(
        mg.life(signal, ZEK, scale=0.005), rel=1e-3
    )


@pytest.mark.parametrize("signal", [SIGNAL, impacts(600_000, 0.006)], ids=["noise", "impacts"])
def test_a_pool_that_overflows_is_condensed_on_the_way(signal, monkeypatch):
    monkeypatch.setattr(thinning, "_POOL_ROWS", 25_000)
    assert mg.life(mg.prepare(signal, 0.01), ZEK) == approx(mg.life(signal, ZEK), rel=0.01)


def test_where_the_trial_keeps_failing_all_that_were_drawn_stay(monkeypatch):
    signal = SIGNAL[:90_000]
    assert points_in(mg.prepare(signal, 0.01)) < points_in(signal)
    monkeypatch.setattr(condensing, "_trial_error", lambda *_: 1.0)
    assert points_in(mg.prepare(signal, 0.01)) == points_in(signal)


def test_a_memory_map_of_integers_gives_the_same(tmp_path):
    counts = np.round(SIGNAL * 1e6).astype(np.int16)
    np.save(tmp_path / "counts.npy", counts)
    mapped = mg.prepare(np.load(tmp_path / "counts.npy", mmap_mode="r"), 0.01)
    assert mg.life(mapped, ZEK, scale=1e-6) == mg.life(
        mg.prepare(1.0 * counts, 0.01), ZEK, scale=1e-6
    )


def test_threads_and_processes_change_nothing():
    long = mg.prepare(impacts(1_500_000, 0.006), 0.003)
    assert len({mg.life(long, ZEK, workers=workers) for workers in (1, 2, 5)}) == 1
    code = "import pickle, sys, mgfast as mg; s, p, m = pickle.load(sys.stdin.buffer); "
    code += "print(mg.life(p, m), mg.life(mg.prepare(s, 0.01), m))"
    stored = pickle.dumps((SIGNAL, short(), ZEK))
    said = subprocess.run(
        [sys.executable, "-c", code], input=stored, capture_output=True, check=True
    )
    assert list(map(float, said.stdout.split())) == [mg.life(short(), ZEK)] * 2


@pytest.mark.parametrize("scale", [0.1, 1, 4])
def test_the_warnings_are_those_of_the_whole_history(scale):
    signal = spiked(0.004 * signal_of("noisy_sensor", 100_000), value=0.008)

    def said(history):
        with warnings.catch_warnings(record=True, action="always") as caught:
            mg.life(history, ZEK, scale=scale)
        return [warning.message.kind for warning in caught]

    assert said(mg.prepare(signal, 0.01)) == said(signal)
    assert "spike" in said(signal)


def test_results_say_it(tmp_path):
    vary = {"scale": stats.uniform(0.9, 0.2)}
    scattered = ZEK.replace({"life.jahed-varvani.scatter": 0.3})
    for result in (
        mg.analyze(short(), ZEK),
        mg.duty_cycle({"all": (short(), 1)}, ZEK),
        mg.monte_carlo(short(), ZEK, vary=vary, samples=8),
        mg.monte_carlo(short(), scattered, vary=vary, samples=8, scatter=True),
    ):
        mg.report(result, tmp_path / "report.html")
        assert pickle.loads(pickle.dumps(result)).tolerance == 0.01
        for text in (result.basis, str(result), (tmp_path / "report.html").read_text("utf-8")):
            assert "within 1 % of the exact life" in text
    assert "within 1 %" in repr(short())
    assert "within 1 %" in repr(mg.life_function(short(), ZEK))
    assert "twice that" in mg.analyze(short(), ZEK, published=True).basis
    assert "within" not in mg.analyze(SIGNAL, ZEK).basis


def test_pictures_do_not_take_a_kept_loop_for_all_that_it_stands_for():
    result = mg.analyze(mg.prepare(np.tile([0.003, -0.003], 50_000), 0.05), ZEK)
    labels = mg.plot.loops(result).get_legend_handles_labels()[1]
    assert "most damaging loop: under 1 % of the damage" in labels
    assert mg.plot.turning_points(result).get_title() == "Only the kept loops"
    assert result.summary()["loops"].startswith("about 50,0")


def test_commands_and_their_files_take_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("strain.npy", SIGNAL)
    top = 'material = "ZEK100-O"\ntolerance = 0.01\n'
    (tmp_path / "study.toml").write_text(f'{top}history = "strain.npy"\nvary.scale = [1]')
    (tmp_path / "duty.toml").write_text(f'{top}[events.a]\nhistory = "strain.npy"\nrepeats = 1')
    life = "life", "strain.npy", "--material", "ZEK100-O", "--tolerance", 0.01
    expected = mg.life(short(), mg.load_material("ZEK100-O"))
    for command, found in [
        (life, lambda fields: fields["life"]["jahed-varvani"]),
        (("sweep", "study.toml"), lambda fields: fields["shortest_life"]),
        (("duty", "duty.toml"), lambda fields: fields["life"]),
    ]:
        fields = run_json(*command)
        assert (found(fields), fields["tolerance"]) == (approx(expected, rel=1e-8), 0.01)
        assert "within 1 % of the exact life" in run(*command, "--plot", "out.png").stdout
    assert "0.01 is 1 %" in run(*life[:-1], 1, status=2).stderr


@pytest.mark.parametrize(
    "tolerance", [0, -0.01, 1e-5, 0.21, 1, np.nan, np.inf, "1 %", True, [0.01]]
)
def test_a_tolerance_outside_its_range_is_refused(tolerance):
    with pytest.raises(mg.InputError, match="tolerance"):
        mg.prepare(SIGNAL, tolerance)


def test_preparing_again():
    again = mg.prepare(mg.prepare(SIGNAL), 0.01)
    assert mg.life(again, ZEK) == approx(mg.life(SIGNAL, ZEK), rel=0.01)
    cycles = mg.rainflow(again)
    assert cycles["range"] == approx(np.abs(SIGNAL[cycles["start"]] - SIGNAL[cycles["end"]]))
    assert mg.prepare(short()) is mg.prepare(short(), 0.05) is short()
    with pytest.raises(mg.InputError, match="Prepare the whole history again"):
        mg.prepare(short(), 0.001)
