"""Each kind of result leads with one rounded answer, and says what it rests on."""

import hashlib
import math
import pickle
import re
import tomllib

import matplotlib as mpl
import numpy as np
import pytest
from scipy import stats

import mgfast as mg
from mgfast._support.digits import limits, percent, significant, with_error

from markup import Page
from support import noise, run, run_json

ZEK, ZK60 = mg.load_material("ZEK100-O"), mg.load_material("ZK60-T5")
BAR, GROOVE = mg.bending.round_bar(8), mg.notch_energy.grooved_bar(16, 1.5, 1.5)
LIFE = ["life", "loads.txt", "--material", "ZEK100-O", "--kt", 2.5]
LOADS = noise(100, 110)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("loads.txt", LOADS)
    head = 'history = "loads.txt"\nmaterial = "ZEK100-O"\nkt = 2.5\n'
    (tmp_path / "grid.toml").write_text(f"{head}vary.scale = [0.3, 1]\nvary.kt = [2, 2.5]")
    (tmp_path / "random.toml").write_text(
        f'{head}vary.scale = {{distribution = "uniform", loc = 1, scale = 0.1}}\n'
        "monte_carlo = {samples = 200, target_life = 500}"
    )
    return tmp_path


def labelled(text):
    return {label: rest.strip() for label, _, rest in (s.partition("  ") for s in text.split("\n"))}


@pytest.mark.parametrize(
    ("value", "shown"),
    [(22704, "23,000"), (316.9, "320"), (99.6, "100"), (3, "3.0"), (0.0312, "0.031"),
     (-157, "-160"), (1.24e9, "1.2e9"), (9.96e7, "1.0e8"), (0, "0"), (math.inf, "inf")],
)  # fmt: skip
def test_two_significant_digits(value, shown):
    assert significant(value) == shown


def test_a_share_is_never_rounded_to_none_or_all():
    shown = [percent(share) for share in (0, 0.004, 0.266, 0.996, 1)]
    assert shown == ["0 %", "under 1 %", "27 %", "over 99 %", "100 %"]


@pytest.mark.parametrize("model", ["swt", "jahed-varvani"])
def test_the_answer_is_by_the_chosen_model(model):
    text = run(*LIFE, "--model", model).stdout
    result = mg.analyze(LOADS, ZEK, mg.Notch(2.5), model=model)
    assert text.startswith(f"Life: {significant(result.life)} blocks\n")
    lines = labelled(text)
    assert lines["life model"].startswith(model) and "Neuber" in lines["loading"]
    assert lines["extrapolated"].startswith(percent(result.untested_share))
    assert lines["probability"] == result.basis


def test_plane_strain_tells_axial_from_equivalent_stress():
    lines = labelled(run(*LIFE, "--plane-strain").stdout)
    result = mg.analyze(LOADS, ZEK, mg.Notch(2.5, plane_strain=True))
    assert f"to {result.stress.max():.0f} MPa" in lines["local stress, axial"]
    assert f"to {result.loops['stress_max'].max():.0f} MPa" in lines["equivalent stress"]
    assert "axial" not in run(*LIFE).stdout


def test_a_sweep_gives_its_shortest_life_and_its_basis():
    text = run("sweep", "grid.toml").stdout
    shortest = mg.analyze(LOADS, ZEK, mg.Notch(2.5))
    assert text.startswith(f"Shortest life: {significant(shortest.life)} blocks\n")
    assert labelled(text)["shortest life"] == "at scale = 1 and kt = 2.5"
    shares = run_json("sweep", "grid.toml")["untested_shares"]
    assert shares == pytest.approx([shortest.untested_share, 1])


@pytest.mark.parametrize("study", ["grid.toml", "random.toml"])
def test_a_study_shows_its_load_as_life_does(study):
    lines, of_life = labelled(run("sweep", study).stdout), labelled(run(*LIFE).stdout)
    assert lines["load"] == of_life["load"] and "loads.txt" in lines["one block"]


def test_a_monte_carlo_study_shows_what_it_drew():
    assert labelled(run("sweep", "random.toml").stdout)["varied"] == "scale from 1.00 to 1.10"


@pytest.mark.parametrize(
    ("value", "error", "shown"),
    [(95.956, 0.78, "95.96 ± 0.78"), (-161, 0.093, "-161.000 ± 0.093"), (3.14, 50, "3.1 ± 50"),
     (3.14159, math.inf, "3.14 ± inf")],
)  # fmt: skip
def test_a_constant_has_the_digits_that_its_error_allows(value, error, shown):
    assert with_error(value, error) == shown


def test_close_limits_are_told_apart():
    assert (limits(118.6, 121.2), limits(83.1, 86.4)) == ("119 to 121", "83 to 86")


def test_a_duty_cycle_that_fails_at_once_does_not_speak_of_blocks():
    with pytest.warns(mg.FatigueWarning):
        result = mg.duty_cycle({"road": ([0.01, -0.01], 1000)}, ZEK)
    assert f"after {result.life:.3g} of it" in result.warnings[0]
    assert "block" not in result.warnings[0]


def test_a_notch_life_far_beyond_any_test_is_not_given_in_silence():
    groove = "notch-energy --material ZK60-T5 --round 16 --depth 1.5 --radius 1.5 --stress-range"
    assert "extrapolation" in run_json(*groove.split(), 30)["warnings"][0]
    assert run_json(*groove.split(), 100)["warnings"] == []


def test_a_picture_carries_the_basis_and_the_warnings(folder):
    with mpl.rc_context({"svg.fonttype": "none"}):
        run(*LIFE, "--scale", 0.2, "--plot", "life.svg")
    picture = (folder / "life.svg").read_text("utf-8")
    assert "Neuber" in picture and "the median" in picture and "Warning: 100%" in picture


def test_bending_takes_the_part_as_life_does():
    bar = "bending", "--material", "steel:600", "--round", 8, "--moment", 15000
    polished = run_json(*bar, "--rotating")["life"]
    assert run_json(*bar, "--rotating", "--damage-sum", 0.5)["life"] == pytest.approx(polished / 2)
    assert run_json(*bar, "--rotating", "--roughness", 25)["life"] < 0.9 * polished
    assert "no effect" in run(*bar, "--roughness", 25, status=2).stderr


@pytest.mark.parametrize("timed", [True, False])
def test_a_multiaxial_history_is_drawn_against_its_time(timed, folder):
    columns = {"time (s)": np.arange(100) / 10} if timed else {}
    mg.Table(columns, axial_stress=LOADS, shear_stress=LOADS[::-1] / 2).to_csv("tube.csv")
    with mpl.rc_context({"svg.fonttype": "none"}):
        run("multiaxial", "life", "tube.csv", "--material", "ZEK100-O", "--plot", "path.svg")
    assert ("Time, s" in (folder / "path.svg").read_text("utf-8")) == timed


def test_the_demo_shows_the_life_with_masing_loops():
    found = run_json("demo", "--plot", "demo.png")
    assert found["masing_life"] < found["life"]["jahed-varvani"]
    assert significant(found["masing_life"]) in labelled(run("demo").stdout)["with Masing loops"]


KINDS = {
    "analysis": (lambda: mg.analyze([0.001, -0.001], ZEK), "far under the tests"),
    "no damage": (lambda: mg.analyze([0.0], ZEK), "Life: unlimited"),
    "sweep": (lambda: mg.run_study("grid.toml"), "In the worst sample"),
    "random": (lambda: mg.run_study("random.toml"), "Failed within 500 blocks"),
    "unloading": (lambda: mg.bending.follow(BAR, ZEK, [9000, 0]), "residual stress"),
    "rotating": (lambda: mg.bending.rotating(BAR, ZEK, 9000), "Life: 1,300 cycles"),
    "table": (
        lambda: mg.bending.life_table(BAR, ZEK, [100, 180, 220]).select([0, 1]),
        "Life: 1,300 cycles at a nominal 180 MPa",
    ),
    "kt": (lambda: mg.notch_energy.solve(GROOVE, ZK60), "Kt: 2.23"),
    "notch": (
        lambda: mg.notch_energy.assess(mg.notch_energy.solve(GROOVE, ZK60), 400),
        "low-cycle fatigue",
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_report_from_python(kind, folder):
    result, words = KINDS[kind]
    mg.report(result(), "report.html")
    page = Page((folder / "report.html").read_text("utf-8"))
    assert words in page.text and "published" in page.text
    assert "img" in {tag for tag, _ in page.tags}
    assert re.search(r"call\s*mgfast\.", page.text)


def test_a_report_says_how_to_repeat_its_command(folder):
    run("sweep", "grid.toml", "--report", "my report.html")
    text = Page((folder / "my report.html").read_text("utf-8")).text
    assert "mgfast sweep grid.toml --report 'my report.html'" in text
    assert f"mgfast {mg.__version__}" in text and re.search(r"20\d\d-\d\d-\d\d", text)
    history = tomllib.loads((folder / "grid.toml").read_text())["history"]
    for name in ("grid.toml", history):
        assert hashlib.sha256((folder / name).read_bytes()).hexdigest() in text


def test_a_report_says_how_to_repeat_its_call(folder):
    vary = {"kt": stats.uniform(2, scale=0.1)}
    result = mg.monte_carlo(
        np.array([40.0, -40]), ZEK, mg.Notch(2), vary, samples=8, seed=3, scale=2.5, workers=1
    )
    mg.report(pickle.loads(pickle.dumps(result)), "report.html")
    assert (
        f"mgfast.monte_carlo(<array of shape (2,)>, <ZEK100-O>, {mg.Notch(2)}, "
        "{'kt': uniform(2, scale=0.1)}, samples=8, seed=3, scale=2.5)"
    ) in Page((folder / "report.html").read_text("utf-8")).text


def test_a_bare_monte_carlo_has_its_basis_and_its_warnings(folder):
    program = mg.Program([([0.004, -0.004], 1), ([0.001, -0.001], 5000)])
    with pytest.warns(mg.FatigueWarning, match="far under the tests"):
        result = mg.monte_carlo(program, ZEK, vary={"scale": stats.uniform(1, 1)}, samples=20)
    mg.report(result, "report.html")
    text = Page((folder / "report.html").read_text("utf-8")).text
    assert all(words in text for words in ("ZEK100-O", "jahed-varvani", "far under the tests"))
    ends = result.inputs["scale"].max(), result.inputs["scale"].min()
    shares = [mg.analyze(program, ZEK, scale=scale).untested_share for scale in ends]
    assert result.untested_shares == pytest.approx(shares)


def test_the_report_of_a_fit_has_the_warnings_of_its_life_curves(folder):
    made_up = {"strain_amplitude": [0.003, 0.005, 0.008, 0.015], "cycles": [3e4, 2600, 640, 130]}
    with pytest.warns(mg.FatigueWarning) as said:
        fitted = mg.fit_material(lives=made_up, base=mg.load_material("AZ31B-F"))
    mg.report(fitted, "report.html")
    text = Page((folder / "report.html").read_text("utf-8")).text
    assert all(str(warning.message) in text for warning in said)
    assert "by each curve, in cycles" in text and "cycles_by_" not in text


def test_a_report_rounds_the_constants_in_lists_too(folder):
    mg.report(ZEK.replace({"life.swt.coefficients": [10 / 3, 4000.0]}), "report.html")
    assert "[3.33333, 4000]" in Page((folder / "report.html").read_text("utf-8")).text


def test_a_bare_life_has_no_report(folder):
    with pytest.raises(mg.InputError, match="analyze"):
        mg.report(mg.life(LOADS, ZEK, "stress"), "report.html")
    assert not (folder / "report.html").exists()


@pytest.mark.parametrize("spelling", ["--round", "--bar", "--diameter"])
def test_a_round_bar_has_every_spelling(spelling):
    assert run_json("bending", "--material", "ZEK100-O", spelling, 8, "--moment", 9000)["curvature"]
    groove = "notch-energy --material ZK60-T5 --depth 1.5 --radius 1.5"
    assert run_json(*groove.split(), spelling, 16)["kt"] == pytest.approx(2.2256, rel=1e-3)
