"""Programs and files that were written for a release keep working, and give the same lives.

Release 0.1 is commit 05cb7a6, and 0.2 is commit e23759a.
"""

import json
import pickle
import tomllib

import pytest
from pytest import approx

import mgfast as mg

from released import jobs, surface
from support import ROOT

FOLDER = ROOT / "tests" / "released"
RECORDS = {name: json.loads((FOLDER / name / "record.json").read_text()) for name in ("0.1", "0.2")}
every_release = pytest.mark.parametrize("release", RECORDS)


def entries_of(section):
    return [(release, entry) for release, record in RECORDS.items() for entry in record[section]]


def breaks(released, now):
    """Why a call that fitted the released parameters might not fit these."""
    by_name, found = {name: (kind, default) for name, kind, default in now}, []
    for place, (name, kind, default) in enumerate(released):
        if kind.startswith("VAR"):
            continue
        if name not in by_name:
            found.append(f"{name} is gone")
        elif kind.startswith("POSITIONAL") and now[place][:2] != [name, kind]:
            found.append(f"{name} has moved")
        elif default is not None and by_name[name][1] != default:
            found.append(f"{name} has another default")
    required = {name for name, kind, default in now if default is None and "VAR" not in kind}
    return found + [f"{name} is newly required" for name in required - {p[0] for p in released}]


def test_the_comparison_finds_breaks():
    released = [["a", "POSITIONAL_OR_KEYWORD", None], ["b", "KEYWORD_ONLY", "1"]]
    now = [["c", "POSITIONAL_OR_KEYWORD", None], released[0], ["b", "KEYWORD_ONLY", "2"]]
    assert breaks(released, now) == ["a has moved", "b has another default", "c is newly required"]
    assert breaks(released, released[:1]) == ["b is gone"]


@every_release
def test_functions_take_the_released_arguments(release):
    now = surface.functions()
    assert RECORDS[release]["functions"].keys() <= now.keys()
    found = {name: breaks(old, now[name]) for name, old in RECORDS[release]["functions"].items()}
    assert {name: why for name, why in found.items() if why} == {}


def test_results_have_the_released_attributes():
    results = surface.results()
    for release, name in entries_of("results"):
        now = surface.attributes(results[name])
        for attribute, old in RECORDS[release]["results"][name].items():
            assert attribute in now, f"{name} has lost {attribute}"
            assert breaks(old, now[attribute]) == [], f"{name}.{attribute}"


@pytest.mark.parametrize(("release", "command"), entries_of("commands"))
def test_a_command_takes_the_released_options(release, command):
    now, released = surface.options()[command], RECORDS[release]["commands"][command]
    for spelling, old in released.items():
        assert now[spelling]["values"] == old["values"]
        assert set(old["choices"]) <= set(now[spelling]["choices"])
    required = {spelling for spelling, option in now.items() if option["required"]}
    assert required <= {spelling for spelling, option in released.items() if option["required"]}


@pytest.mark.parametrize(("release", "command"), entries_of("json"))
def test_a_command_prints_the_released_json_keys(release, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    surface.write_inputs()
    assert set(RECORDS[release]["json"][command]) - set(surface.json_keys(command)) == set()


@pytest.mark.parametrize(("release", "name"), entries_of("lives"))
def test_a_material_file_opens_whole_and_gives_its_lives(release, name):
    material = mg.load_material(FOLDER / release / f"{name}.toml")
    assert material.to_dict() == tomllib.loads(
        (FOLDER / release / f"{name}.toml").read_text("utf-8")
    )
    released = RECORDS[release]["lives"][name]
    assert material.life_models[:1] == tuple(released)[:1]
    lives = {model: mg.life(surface.BLOCK, material, model=model) for model in released}
    assert lives == approx(released, rel=1e-9)


@every_release
def test_a_pickled_material_and_notch_load(release):
    material, notch = pickle.loads((FOLDER / release / "material-and-notch.pickle").read_bytes())
    assert material == mg.load_material(FOLDER / release / "fitted.toml")
    assert notch == mg.Notch(2.5, "glinka", True)
    assert mg.life([100, -100], material, notch) > 0
    design_life = mg.life(surface.BLOCK, material, probability=0.05)
    assert design_life == approx(RECORDS[release]["design life"]["fitted"], rel=1e-9)


def test_no_life_has_moved():
    now, released = jobs.lives(), RECORDS["0.2"]["jobs"]
    moved = {job: (old, now[job]) for job, old in released.items() if now[job] != approx(old, 1e-8)}
    assert moved == {}
