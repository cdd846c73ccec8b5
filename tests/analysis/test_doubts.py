"""Each doubt is voiced by every entry point, and ordinary jobs give no warning."""

import warnings

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import mgfast as mg

from support import SMOOTH, STEEL, noise, spiked

ZEK, AZ31B_F = mg.load_material("ZEK100-O"), mg.load_material("AZ31B-F")
AZ31B = mg.load_material("AZ31B")  # it states no strength, and no tested range
NOTCH = mg.Notch(1.5, "glinka")


def for_the_same_life(history, material, control):
    with warnings.catch_warnings(action="ignore"):
        life = mg.life(history, material, control)
    mg.scale_for_life(history, material, control, target_life=life)


ENTRY_POINTS = {
    "life": mg.life,
    "analyze": mg.analyze,
    "prepared": lambda history, *rest: mg.life(mg.prepare(history), *rest),
    "program": lambda history, *rest: mg.life(mg.Program([(history, 2)]), *rest),
    "lives": lambda history, *rest: mg.lives([history, history], *rest),
    "sweep": lambda *job: mg.sweep(*job, {"scale": [0.999, 1.0]}),
    "monte_carlo": lambda *job: mg.monte_carlo(*job, {"scale": stats.uniform(1, 1e-3)}, samples=4),
    "step_test": lambda history, *rest: mg.step_test(mg.Program([(history, 9)]), *rest),
    "scale_for_life": for_the_same_life,
    "life_function": lambda *job: mg.life_function(*job)([1.0]),
    "gradient": lambda *job: mg.life_function(*job).gradient([1.0]),
}
DOUBTFUL = {
    "above the tensile strength of AZ31B-F": ([300, 280], AZ31B_F, "stress"),
    "above the tensile strength of ZEK100-O": ([200, -100], ZEK, mg.Notch(4)),
    "reaches 170 MPa, beyond the yield strength": ([170, -50], ZEK, NOTCH),
    "137 MPa in compression": ([100, -145], ZEK, NOTCH),
    "yield strength of .* .346 MPa in tension": ([400, -100], STEEL, NOTCH),
    "peak strain reaches 8": ([0.08, 0.07], ZEK, "strain"),
    "peak strain reaches 3": ([-0.03, -0.02], ZEK, "strain"),
    "amplitude reaches .*usually tested .up to 3%., and AZ31B states no": (
        [0.05, -0.05],
        AZ31B,
        "strain",
    ),
    "peak strain reaches .*usually tested": ([330, 200], AZ31B, "stress"),
    "100% of the damage comes from loops below": ([0.0019, -0.0019], ZEK, "strain"),
    "do next to no damage by swt": ([-220, 1e-3], AZ31B_F, "stress"),
    "Sample 4321 of .* looks like a spike": (spiked(), ZEK, "strain"),
}
ORDINARY = {
    "constant amplitude": ([0.01, -0.01], ZEK, "strain"),
    "the ends of the tested range": ([0.023, -0.023, 0.003, -0.003], ZEK, "strain"),
    "a usual test of a metal that states no range": ([0.025, -0.025], AZ31B, "strain"),
    "a little below the tests": ([0.0021, -0.0021], ZEK, "strain"),
    "the stress at a notch root": ([200, -200], ZEK, mg.Notch(1, local=True)),
    "noise": (noise(5000, 0.015), ZEK, "strain"),
    "a smooth signal": (SMOOTH, ZEK, "strain"),
    "a notch": ([110, -110], ZEK, mg.Notch(2.5, "glinka", True)),
    "small loops in compression": ([-120, -100], AZ31B, "stress"),
    "a notch in steel": (noise(500, 299), STEEL, mg.Notch(3)),
}


@pytest.mark.parametrize("entry", ENTRY_POINTS)
@pytest.mark.parametrize("doubt", DOUBTFUL)
def test_a_doubt_is_voiced(entry, doubt):
    with pytest.warns(mg.FatigueWarning, match=doubt):
        ENTRY_POINTS[entry](*DOUBTFUL[doubt])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("entry", ENTRY_POINTS)
@pytest.mark.parametrize("job", ORDINARY)
def test_an_ordinary_job_is_quiet(entry, job):
    history, material, control = ORDINARY[job]
    if entry in ("sweep", "monte_carlo") and "ends" in job:
        history = [0.022, -0.022]  # these scale it
    if entry == "scale_for_life" and "compression" in job:
        history = [-120, 10]  # no scale gives the other a finite life
    ENTRY_POINTS[entry](history, material, control)


def test_a_batch_voices_each_kind_of_doubt_once():
    histories = [[0.0019, -0.0019], [0.01, -0.01], [0.03, 0.02], [0.001, -0.001]]
    with pytest.warns(mg.FatigueWarning) as said:
        mg.lives(histories, ZEK)
    assert [(note.message.kind, str(note.message)[:39]) for note in said] == [
        ("small-loops", "2 of 4 lives are doubtful. histories[0]"),
        ("beyond-tests", "1 of 4 lives are doubtful. histories[2]"),
    ]


def at_each_value(history, material, control, vary):
    ((key, values),) = vary.items()
    function = mg.life_function(history, material, control, [key])
    return [function([value]) for value in values]


MEASURED = STEEL.replace(
    {"cyclic_curve.tension": {"strain": [0.001, 0.004, 0.02], "stress": [200, 360, 500]}}
)
ROUGH = mg.estimate_material("steel", 600).replace({"part.roughness": 25})


@pytest.mark.filterwarnings("error", "ignore:strength.tensile changes only")
@pytest.mark.parametrize("entry", [mg.sweep, at_each_value])
@pytest.mark.parametrize(
    ("material", "control", "peak", "key", "weak", "strong", "doubt"),
    [
        (STEEL, NOTCH, 300, "cyclic_curve.tension.K", 700, 1200, "yield strength"),
        (STEEL, NOTCH, 400, "cyclic_curve.tension.K", 1000, 2000, "yield strength"),
        (MEASURED, NOTCH, 340, "cyclic_curve.tension.stress.1", 300, 400, "yield strength"),
        (ROUGH, "stress", 450, "strength.tensile", 400, 700, r"strength .* .400 MPa"),
    ],
)
def test_a_variant_is_judged_by_its_own_strength(
    entry, material, control, peak, key, weak, strong, doubt
):
    entry([peak, -100], material, control, {key: [strong]})
    with pytest.warns(mg.FatigueWarning, match=doubt):
        entry([peak, -100], material, control, {key: [strong, weak]})


def test_a_compressive_yield_strength_counts_without_a_tensile_one():
    material = STEEL.replace({"strength": {"compressive_yield": 200}})
    with pytest.warns(mg.FatigueWarning, match="200 MPa in compression"):
        mg.life([100, -250], material, NOTCH)


def test_bending_voices_doubts():
    bar = mg.bending.round_bar(10)
    with pytest.warns(mg.FatigueWarning, match="At 40 MPa: 100% of the damage"):
        mg.bending.life_table(bar, ZEK, [40, 200])
    with pytest.warns(mg.FatigueWarning, match="Sample 50 of moments"):
        mg.bending.life(bar, ZEK, spiked(SMOOTH[:200] * 1e6, 50, 2e4))


def test_loops_beyond_the_tested_peak_strain_are_untested():
    assert mg.analyze([0.08, 0.07], ZEK).untested_share == 1
    assert mg.analyze([0.08, 0.08], ZEK).untested_share == 0
    result = mg.analyze([0.03, -0.002, 0.01, 0.0, 0.028, 0.02], ZEK)
    inside = result.loops["damage"][np.isclose(result.loops["strain_amplitude"], 0.005)]
    assert result.untested_share == approx(1 - inside.item() / result.damage)
    wider = ZEK.replace({"tested_range.peak_strain": 0.03})
    assert mg.analyze([0.03, 0.02], wider).untested_share == 0


def test_a_step_test_weighs_small_loops_by_their_repeats():
    small, large = [0.0019, -0.0019], [0.01, -0.01]
    with pytest.warns(mg.FatigueWarning, match="9.% of the damage"):
        mg.step_test(mg.Program([(large, 10), (small, 10**7)]), ZEK)
    with warnings.catch_warnings(action="error"):  # it fails before it gets to them
        mg.step_test(mg.Program([(large, 10**4), (small, 10**9)]), ZEK)


@pytest.mark.parametrize(
    "job",
    [
        lambda: mg.duty_cycle({"all": ([0.05, -0.05], 2)}, AZ31B),
        lambda: mg.multiaxial.life(AZ31B, axial_strain=[0.05, -0.05]),
        lambda: mg.multiaxial.critical_plane(
            AZ31B, axial_strain=[0.05, -0.05], axial_stress=[320, -320]
        ),
        lambda: mg.bending.life(mg.bending.round_bar(8), AZ31B, [24_000, -24_000]),
        lambda: mg.field.life([[[1, 0, 0]]], [[850], [-850]], AZ31B),
    ],
    ids=["duty_cycle", "multiaxial", "critical_plane", "bending", "field"],
)
@pytest.mark.slow
def test_the_other_lives_warn_where_no_metal_is_tested(job):
    with pytest.warns(mg.FatigueWarning, match="usually tested"):
        job()


@pytest.mark.parametrize(
    ("history", "kinds"),
    [
        ([0.006, 0.0018], ("no-relaxation",)),
        ([0.054, 0.046], ("beyond-tests",)),
        ([0.008, 0], ()),  # the least plastic of the published tests
        ([0.0021, -0.0021], ()),
        ([0.002, 0.002], ()),
        ([-0.006, -0.0018], ()),  # to lose a compressive mean is safe
    ],
)
def test_what_relaxing_would_hide(history, kinds):
    assert mg.analyze(history, ZEK, relaxed=True).warning_kinds == kinds
