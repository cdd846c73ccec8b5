"""Every way to a life takes the same options, and gives the same life and kinds of doubt."""

import inspect
import warnings

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import mgfast as mg

from support import ASYMMETRIC, run, run_json

SCATTER = {"life.coffin-manson.scatter": 0.4}
ZEK, FORGED, STEEL = (
    mg.load_material(name).replace(SCATTER) for name in ("ZEK100-O", "AZ31B-F", "Man-Ten")
)
MATERIALS = {"twinning": ZEK, "forged": FORGED, "steel": STEEL, "two curves": ASYMMETRIC}
LOCAL = mg.Notch(1, "glinka", local=True)
BAR = mg.bending.round_bar(8)
REPEATS = 10**6


def by_program(history, *job, **options):
    return REPEATS * mg.life(mg.Program([(history, REPEATS)]), *job, **options)


def by_step_test(history, *job, **options):
    (damage,) = mg.step_test(mg.Program([(history, 1)]), *job, **options).damage
    return 1 / damage if damage else np.inf


def by_monte_carlo(*job, **options):
    return mg.monte_carlo(*job, {"offset": stats.randint(0, 1)}, samples=2, **options).lives[0]


def by_multiaxial(history, material, control, **options):
    load = {"axial_strain" if control == "strain" else "axial_stress": history}
    rule = control.rule if control == LOCAL else None
    return mg.multiaxial.life(material, rule=rule, **load, **options).life


def by_field(history, material, control, relaxed, **options):
    return mg.field.life([[[1, 0, 0]]], history, material, rule=control.rule, **options).life[0]


ANY_CONTROL = {
    "analyze": lambda *job, **options: mg.analyze(*job, **options).life,
    "prepare": lambda history, *job, **options: mg.life(mg.prepare(history), *job, **options),
    "Program": by_program,
    "lives": lambda history, *job, **options: mg.lives([history], *job, **options)[0],
    "lives, prepared": lambda h, *job, **options: mg.lives([mg.prepare(h)], *job, **options)[0],
    "sweep": lambda *job, **options: mg.sweep(*job, {"offset": [0]}, **options)[0],
    "monte_carlo": by_monte_carlo,
    "life_function": lambda *job, **options: mg.life_function(*job, **options)([1]),
    "duty_cycle": lambda h, *job, **options: mg.duty_cycle({"all": (h, 1)}, *job, **options).life,
    "step_test": by_step_test,
}
# These two tell failure in a pass of a block, and a long programme and a single run are none.
OF_ANOTHER_LENGTH = ("Program", "step_test")


def outcome(entry_point, *job, **options):
    with warnings.catch_warnings(record=True, action="always") as said:
        life = entry_point(*job, **options)
    return life, {warning.message.kind for warning in said}


@st.composite
def jobs(draw):
    material = MATERIALS[name := draw(st.sampled_from(list(MATERIALS)))]
    control = draw(st.sampled_from(["strain", "stress", mg.Notch(2.5, plane_strain=True), LOCAL]))
    levels = draw(st.lists(st.integers(-100, 100), min_size=2, max_size=12))
    assume(len(set(levels)) > 1)
    # With a tip at exactly no stress, round-off would decide between 1e100 blocks and no damage.
    mean = draw(st.sampled_from([0.37, -0.37, 110, -110]))
    size = draw(st.sampled_from([1e-4, 0.11, 0.53, 1.07, 2.3]))
    unit = 1.3e-4 if control == "strain" else material["elastic.modulus"] / 44e3
    model = draw(st.sampled_from(material.life_models))
    has_scatter = material is not ASYMMETRIC and model in ("morrow", "coffin-manson")
    options = {
        "model": model,
        "published": draw(st.booleans()),
        "relaxed": control == "strain" and draw(st.booleans()),
        "scale": draw(st.sampled_from([1, 0.7, -1.1])),
        "probability": draw(st.sampled_from([None, 0.05])) if has_scatter else None,
    }
    return size * unit * (np.array(levels) + mean), name, control, options


@settings(max_examples=max(400, settings().max_examples))  # the choices are many
@given(jobs())
@example((np.array([-220, 1.0]), "forged", "stress", {"relaxed": False}))
def test_all_give_the_same_life_and_the_same_kinds_of_doubt(job):
    history, name, control, options = job
    material = MATERIALS[name]
    life, kinds = outcome(mg.life, history, material, control, **options)
    entry_points = dict(ANY_CONTROL)
    if control in ("strain", "stress", LOCAL):
        entry_points["multiaxial"] = by_multiaxial
    if control == LOCAL:
        entry_points["field"] = by_field
    for name, entry_point in entry_points.items():
        found, found_kinds = outcome(entry_point, history, material, control, **options)
        assert found == approx(life, rel=1e-6), name
        assert found_kinds ^ kinds <= ({"fails-at-once"} if name in OF_ANOTHER_LENGTH else set()), (
            name
        )


@pytest.mark.parametrize("repeats", [1, 1000, 10**9])
def test_loops_in_compression_are_doubted_however_often_a_block_is_written(repeats):
    block = [-220, 2]
    assert 1e9 < mg.life(block, FORGED, "stress") < 1e15
    for history in (mg.Program([(block, repeats)]), np.tile(block, min(repeats, 10**6))):
        assert "compression-loops" in outcome(mg.life, history, FORGED, "stress")[1]
    events = {"pressed": (block, repeats)}
    assert "compression-loops" in outcome(mg.duty_cycle, events, FORGED, "stress")[1]
    at_node = outcome(mg.field.life, [[[1, 0, 0]]], {"pressed": ([-130, -2], repeats)}, FORGED)
    assert at_node[1] == outcome(mg.life, [-130, -2], FORGED, mg.Notch(1, local=True))[1]


def test_loops_in_compression_are_doubted_between_steps_and_in_a_rare_event():
    steps = mg.Program([([-20, -25], 1000), ([-215, -220], 1000), ([-20, -25], 1000)])
    assert "compression-loops" in mg.step_test(steps, ZEK, "stress", model="swt").warning_kinds
    events = {"rare": ([-10, -220], 0.001), "usual": ([12, -12], 1)}
    assert "compression-loops" in mg.duty_cycle(events, ZEK, "stress", model="swt").warning_kinds


GIVE_A_LIFE = [
    *(mg.life, mg.analyze, mg.lives, mg.sweep, mg.monte_carlo, mg.life_function, mg.duty_cycle),
    *(mg.step_test, mg.scale_for_life, mg.kt_for_life, mg.multiaxial.life, mg.field.life),
    *(mg.bending.life, mg.bending.rotating, mg.bending.life_table, mg.multiaxial.critical_plane),
]
UNDER_IMPOSED_STRESS = [mg.kt_for_life, mg.field.life, *GIVE_A_LIFE[-4:]]
WITHOUT_MEANING = {
    "scale": [mg.scale_for_life],  # it is the answer
    "relaxed": UNDER_IMPOSED_STRESS,
    "published": [mg.multiaxial.critical_plane],  # it follows no loops
}


@pytest.mark.parametrize("option", ["model", "probability", "confidence", *WITHOUT_MEANING])
def test_each_takes_every_option_that_has_a_meaning_for_it(option):
    lacking = [each for each in GIVE_A_LIFE if option not in inspect.signature(each).parameters]
    assert set(lacking) == set(WITHOUT_MEANING.get(option, []))


WITH_SCALE = {
    "kt_for_life": lambda k, **o: mg.kt_for_life([55 * k, -40 * k], ZEK, target_life=1e3, **o),
    "bending": lambda k, **o: mg.bending.life(BAR, ZEK, [4000 * k, -3000 * k], **o).life,
    "rotating": lambda k, **o: mg.bending.rotating(BAR, ZEK, 4000 * k, **o).life,
    "life_table": lambda k, **o: mg.bending.life_table(BAR, ZEK, [80 * k], **o)["life"][0],
    "critical_plane": lambda k, **o: (
        mg.multiaxial.critical_plane(
            FORGED, axial_strain=[0.002 * k, -0.002 * k], axial_stress=[80 * k, -80 * k], **o
        ).life
    ),
    "step_test": lambda k, **o: (
        mg.step_test(mg.Program([([0.002 * k, 0], 50), ([0.004 * k, -0.004 * k], 9)]), ZEK, **o)
    ).damage.sum(),
    "rows of integers": lambda k, **o: mg.lives(k * np.array([[70, -50]]), ZEK, "stress", **o)[0],
    "a sweep of scale": lambda k, **o: mg.sweep([0.002 * k, 0], ZEK, vary={"scale": 3}, **o),
}


@pytest.mark.parametrize("name", WITH_SCALE)
def test_scale_is_a_factor_on_the_load(name):
    assert WITH_SCALE[name](1, scale=2) == approx(WITH_SCALE[name](2), rel=1e-9)
    for bad in (np.nan, "2", 1e308):
        with pytest.raises(mg.InputError):
            WITH_SCALE[name](1, scale=bad)


def test_published_reaches_the_loops_of_bending():
    moments = [9000, 7000, 8500, -9000]
    surface = mg.bending.life(BAR, ZEK, moments, published=True)
    assert surface.life == approx(mg.life(surface.strain, ZEK, published=True))
    assert surface.life < mg.bending.life(BAR, ZEK, moments).life


def test_each_step_of_a_step_test_relaxes_about_its_own_mean():
    pulled = mg.Program([([0, 0.008], 1000), ([0, 0.016], 1000)])
    reversed_ = mg.Program([([-0.004, 0.004], 1000), ([-0.008, 0.008], 1000)])
    assert mg.step_test(pulled, ZEK, relaxed=True).damage == approx(
        mg.step_test(reversed_, ZEK).damage
    )
    with pytest.raises(mg.InputError, match="strain control only"):
        mg.step_test(pulled, ZEK, "stress", relaxed=True)


@pytest.mark.parametrize("model", ["swt", "fatemi-socie"])
def test_a_critical_plane_has_the_scatter_of_its_curve(model):
    load = {"axial_strain": [0.004, -0.004], "axial_stress": [400, -400], "model": model}
    median = mg.multiaxial.critical_plane(STEEL, **load)
    early = mg.multiaxial.critical_plane(STEEL, **load, probability=0.05)
    assert early.life / median.life == approx(np.exp(0.4 * stats.norm.ppf(0.05)), rel=1e-6)
    assert (median.probability, early.probability) == (0.5, 0.05)
    with pytest.raises(mg.InputError, match="states no scatter"):
        mg.multiaxial.critical_plane(mg.load_material("Man-Ten"), **load, probability=0.05)


def test_a_critical_plane_has_the_confidence_limit_of_a_uniaxial_life():
    tests = {"strain_amplitude": np.repeat([0.012, 0.006, 0.003, 0.002], 2)}
    medians = mg.sweep([1, -1], STEEL, vary={"scale": tests["strain_amplitude"]})
    fitted = mg.fit_material(
        lives=tests | {"cycles": medians * np.tile([0.8, 1.25], 4)}, base=STEEL
    )
    options = {"model": "swt", "probability": 0.1, "confidence": 0.9}
    loop = mg.analyze([0.004, -0.004], fitted.material, **options)
    plane = mg.multiaxial.critical_plane(
        fitted.material, axial_strain=loop.strain, axial_stress=loop.stress, **options
    )
    assert plane.life == approx(loop.life, rel=1e-6)


def test_a_sweep_can_count_impossible_samples_as_failures(tmp_path):
    vary = {"scale": [[1, 50], [np.nan, 2]], "strength.tensile": [[300, 300], [-1, 300]]}
    with pytest.raises(mg.InputError, match="on_impossible='fail'"):
        mg.sweep([0.004, -0.004], ZEK, vary=vary)
    with pytest.warns(mg.FatigueWarning, match=r"(?s)2 of 4 samples .*sample \(0, 1\)"):
        lives = mg.sweep([0.004, -0.004], ZEK, vary=vary, on_impossible="fail")
    once, twice = (mg.life([0.004, -0.004], ZEK, scale=scale) for scale in (1, 2))
    assert lives == approx(np.array([[once, 0], [0, twice]]))

    (tmp_path / "h.txt").write_text("0.004\n-0.004")
    study = tmp_path / "study.toml"
    study.write_text(
        'history = "h.txt"\nmaterial = "ZEK100-O"\non_impossible = "fail"\nvary.scale = [1, 50]'
    )
    found = run_json("sweep", study, "--report", tmp_path / "report.html")
    assert (found["shortest_life"], found["warning_kinds"]) == (0, ["impossible-samples"])


def test_a_local_stress_has_the_life_of_kt_1_and_no_net_section(tmp_path):
    (path := tmp_path / "h.txt").write_text("250\n-250")
    nominal, local = (
        run_json("life", path, "--material", "ZEK100-O", *notch)
        for notch in (["--kt", 1], ["--local"])
    )
    assert local["life"] == nominal["life"]
    assert (nominal["warning_kinds"], local["warning_kinds"]) == (["section-yields"], [])
    assert "--local" in nominal["warnings"][0]
    refused = run("life", path, "--material", "ZEK100-O", "--local", "--kt", 2, status=2)
    assert "already holds" in refused.stderr
    (duty := tmp_path / "duty.toml").write_text(
        'material = "ZEK100-O"\nlocal = true\nevents.all = {history = "h.txt", repeats = 1}'
    )
    assert run_json("duty", duty)["life"] == approx(local["life"]["jahed-varvani"])


@pytest.mark.parametrize(
    ("command", "load", "half"),
    [
        ("bending --round 8 --rotating", "--moment 9000", "--moment 4500"),
        ("bending --round 8", "--table 100 200 2", "--table 50 100 2"),
        ("multiaxial life --relaxed", "--axial 0.004", "--axial 0.002 --axial-mean 0.001"),
    ],
)
def test_commands_take_the_options_too(command, load, half):
    start = [*command.split(), "--material", "ZEK100-O", "--published"]
    assert run_json(*start, *half.split(), "--scale", 2)["life"] == approx(
        run_json(*start, *load.split())["life"]
    )
    assert "as in the thesis" in run(*start, *load.split()).stdout
