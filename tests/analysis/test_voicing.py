"""Warnings have a kind, can be filtered by it, and do not repeat in a loop."""

import pickle
import re
import warnings

import numpy as np
import pytest
from scipy import stats

import mgfast as mg
from mgfast._doubts.kinds import KINDS

from support import ROOT, run_json, spiked

ZEK = mg.load_material("ZEK100-O")
CALLS = {
    "life": lambda load: mg.life([load, -load], ZEK),
    "analyze": lambda load: mg.analyze([load, -load], ZEK),
    "lives": lambda load: mg.lives([[load, -load]], ZEK),
    "sweep": lambda load: mg.sweep([1, -1], ZEK, vary={"scale": [load]}),
    "life_function": lambda load: mg.life_function([1, -1], ZEK)([load]),
    "duty_cycle": lambda load: mg.duty_cycle({"all": ([load, -load], 1)}, ZEK),
    "multiaxial": lambda load: mg.multiaxial.life(ZEK, axial_strain=[load, -load]),
}


def kinds_shown(job, action="default"):
    with warnings.catch_warnings(record=True, action=action) as said:
        job()
    return [warning.message.kind for warning in said]


@pytest.mark.parametrize("name", CALLS)
def test_a_loop_shows_each_kind_once(name):
    loads = [*np.linspace(0.04, 0.05, 10), *np.linspace(0.001, 0.0015, 10)]

    def loop():
        for load in loads:
            CALLS[name](load)
            with warnings.catch_warnings(action="ignore"):  # as many libraries do
                pass

    CALLS[name](0.01)  # an import may add a filter, and any new rule shows each kind anew
    assert kinds_shown(loop) == ["above-strength", "beyond-tests", "small-loops"]
    assert len(kinds_shown(loop, "always")) == 30


def test_another_line_and_another_statement_at_a_prompt_are_warned_anew():
    def two_lines():
        mg.life([0.001, -0.001], ZEK)
        mg.life([0.001, -0.001], ZEK)

    def prompt():
        names = {"mg": mg, "ZEK": ZEK, "__name__": "__main__"}
        for names["load"] in (0.001, 0.0011):
            exec(compile("mg.life([load, -load], ZEK)", "<stdin>", "exec"), names)

    assert kinds_shown(two_lines) == kinds_shown(prompt) == ["small-loops"] * 2


def test_a_kind_that_was_shown_is_still_an_error_once_the_filter_says_so():
    with warnings.catch_warnings(record=True, action="default"):
        CALLS["life"](0.001)
        warnings.simplefilter("error")
        for _ in range(2):
            with pytest.raises(mg.FatigueWarning):
                CALLS["life"](0.0011)


def test_a_filter_on_the_text_sees_every_warning():
    with warnings.catch_warnings(record=True, action="default"):
        warnings.filterwarnings("error", ".*in compression")
        with pytest.raises(mg.FatigueWarning, match="in compression"):
            for history in ([170, 0], [0, -170]):
                mg.life(history, ZEK, mg.Notch(1.2))


def test_each_event_and_each_file_has_its_own_warning(tmp_path):
    events = {"first": (spiked(), 1e-3), "second": (spiked(), 1e-3)}
    assert kinds_shown(lambda: mg.duty_cycle(events, ZEK)) == ["spike"] * 2
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for path in paths:
        path.write_text("load (furlong)\n1\n2\n0")
    assert kinds_shown(lambda: [mg.read_history(path) for path in paths]) == ["unit"] * 2


def test_a_filter_takes_one_kind():
    with warnings.catch_warnings(action="error"):
        warnings.filterwarnings("ignore", category=mg.FatigueWarning.of("small-loops"))
        result = CALLS["analyze"](0.001)
        with pytest.raises(mg.FatigueWarning) as raised:
            CALLS["life"](0.025)
    assert raised.value.kind == "beyond-tests"
    assert result.warning_kinds == ("small-loops",)
    with pytest.raises(mg.InputError, match="Did you mean 'small-loops'"):
        mg.FatigueWarning.of("small_loops")


def test_a_warning_and_a_result_keep_their_kinds_in_a_pickle():
    with pytest.warns(mg.FatigueWarning.of("small-loops")) as said:
        result = CALLS["analyze"](0.001)
    warning, result = pickle.loads(pickle.dumps((said[0].message, result)))
    assert (result.warnings, result.warning_kinds) == ((str(warning),), (warning.kind,))
    assert warning.kind == "small-loops"


BAR = mg.bending.round_bar(8)
DOUBTFUL_RESULTS = {
    "analyze": lambda: CALLS["analyze"](0.001),
    "duty_cycle": lambda: CALLS["duty_cycle"](0.001),
    "multiaxial": lambda: CALLS["multiaxial"](0.001),
    "monte_carlo": lambda: mg.monte_carlo([1, -1], ZEK, vary={"scale": stats.uniform(1e-3, 1e-5)}),
    "step_test": lambda: mg.step_test(mg.Program([([0.001, -0.001], 5)]), ZEK),
    "bending": lambda: mg.bending.life(BAR, ZEK, [2000, -2000]),
    "rotating": lambda: mg.bending.rotating(BAR, ZEK, 2000),
    "life_table": lambda: mg.bending.life_table(BAR, ZEK, [40]),
    "field": lambda: mg.field.life([[[1, 0, 0]]], [40, -40], ZEK),
    "notch_energy": lambda: mg.notch_energy.assess_energy(50, mg.load_material("ZK60-T5")),
}


@pytest.mark.parametrize("name", DOUBTFUL_RESULTS)
def test_a_result_keeps_its_warnings_as_plain_text_with_their_kinds(name):
    with pytest.warns(mg.FatigueWarning) as said:
        result = DOUBTFUL_RESULTS[name]()
    assert result.warnings == tuple(str(each.message) for each in said)
    assert result.warning_kinds == tuple(each.message.kind for each in said)
    assert {type(text) for text in result.warnings} == {str}  # or YAML and HDF5 refuse them


def test_json_has_the_kind_of_each_warning(tmp_path):
    (path := tmp_path / "h.csv").write_text("load (furlong)\n0.001\n-0.001")
    found = run_json("life", path, "--material", "ZEK100-O")
    assert found["warning_kinds"] == ["unit", "small-loops"]
    assert "furlong" in found["warnings"][0] and len(found["warnings"]) == 2


def test_the_manual_lists_every_kind_and_each_is_in_use():
    manual = (ROOT / "docs" / "warnings.md").read_text("utf-8")
    source = "".join(
        path.read_text("utf-8")
        for path in (ROOT / "mgfast").rglob("*.py")
        if path.name != "kinds.py"
    )
    used = set(re.findall(r'(?:kind = |(?:warn|Remark|note)\(\s*)"([a-z-]+)"', source))
    assert set(KINDS) - used == set()
    assert [kind for kind in KINDS if f"`{kind}`" not in manual] == []


def test_each_compared_model_names_its_own_stand_in(tmp_path):
    ZEK.replace({f"life.{name}.origin": "stand-in" for name in ("jahed-varvani", "swt")}).save(
        material := tmp_path / "m.toml"
    )
    (path := tmp_path / "h.txt").write_text("0.01\n-0.01")
    assert run_json("life", path, "--material", material)["warning_kinds"] == ["stand-in"] * 2
