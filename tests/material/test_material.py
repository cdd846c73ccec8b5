import dataclasses
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import mgfast as mg

from support import CONTROLS, REFERENCE, ZEK, noise, peak_for


@pytest.mark.parametrize("name", mg.library_names())
def test_library_tables_state_their_origin_and_survive_saving(name, tmp_path):
    material = mg.load_material(name.lower())
    assert all(
        material[f"{table}.origin"] and material[f"{table}.source"] for table in material.tables
    )
    material.save(tmp_path / "copy.toml")
    assert (
        mg.load_material(tmp_path / "copy.toml") == material == pickle.loads(pickle.dumps(material))
    )


@pytest.mark.parametrize("name", ["ZEK100-O", "AZ31B"])
def test_derived_curves_follow_from_coffin_manson(name):
    material = mg.load_material(name)
    strength, b, ductility, c = list(material.to_dict()["life"]["coffin-manson"].values())[:4]
    assert material["cyclic_curve.tension.n"] == approx(b / c, rel=1e-4)
    assert material["cyclic_curve.tension.K"] == approx(strength / ductility ** (b / c), rel=1e-4)


def test_a_material_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        ZEK.name = "other"
    ZEK.to_dict()["elastic"]["modulus"] = 1
    assert ZEK.replace({"life.swt.exponents.0": -0.3})["life.swt.exponents"] == (-0.3, -1.225)
    assert mg.load_material(REFERENCE / "zek100.toml") == ZEK


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_saved_on_windows_load(encoding, tmp_path):
    material = ZEK.replace({"name": "Blech für Prüfung"})
    (tmp_path / "m.toml").write_text(material.to_toml(), encoding, newline="\r\n")
    assert mg.load_material(tmp_path / "m.toml") == material


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 2", "upgrade"),
        ("format = 1", "", "states no format"),
        ("twin_width", "twin_widht", "Did you mean 'twin_width'"),
        ("[life.swt]", "[life.stw]", "Did you mean 'life.swt'"),
        ("-161.113", "161.113", "it is negative"),
        ("0.0558", "5.58", "not percent"),
        ("0.0558", "nan", "finite"),
        ("0.0558", "0,0558", "decimal point"),
        ("0.0558", '"0.0558"', "must be a number"),
        ("twin_strain", "# ", "lacks twin_strain"),
        ('"dallmeier"', '"masing"', "Remove one"),
        ("4.361, ", "", "list of 2"),
    ],
)
def test_a_faulty_file_names_the_cause(old, new, cause, tmp_path):
    (tmp_path / "m.toml").write_text((REFERENCE / "zek100.toml").read_text().replace(old, new))
    with pytest.raises(mg.InputError, match=cause):
        mg.load_material(tmp_path / "m.toml")


@pytest.mark.parametrize(
    ("name", "cause"), [("ZEK100", "Did you mean 'ZEK100-O'"), ("none.toml", "Cannot read")]
)
def test_unknown_materials(name, cause):
    with pytest.raises(mg.InputError, match=cause):
        mg.load_material(name)


def measured(strain, stress, base=ZEK):
    return base.replace({"cyclic_curve.tension": {"strain": strain, "stress": stress}})


@pytest.mark.parametrize("control", CONTROLS)
@pytest.mark.parametrize(
    "base", [ZEK, ZEK.replace({"hysteresis": {"model": "masing"}})], ids=["dallmeier", "masing"]
)
def test_points_of_a_power_law_give_its_results(control, base):
    stress = np.array([90.0, 120, 150, 160])
    plastic = (stress / ZEK["cyclic_curve.tension.K"]) ** (1 / ZEK["cyclic_curve.tension.n"])
    history = noise(40, peak_for(control))
    ours = mg.analyze(history, measured(stress / 44080 + plastic, stress, base), control)
    expected = mg.analyze(history, base, control)
    assert_allclose(ours.stress, expected.stress, atol=1e-6)
    assert ours.life == approx(expected.life, rel=1e-8)


def test_a_measured_curve_passes_through_its_points_and_keeps_energy_exact():
    strain, stress = [0, 0.002, 0.004, 0.008, 0.012, 0.02], [0, 88.16, 130, 140, 175, 185]
    material = measured(strain, stress, ZEK.replace({"hysteresis": {"model": "masing"}}))
    for tip, expected in zip(strain[1:], stress[1:], strict=True):
        assert mg.analyze([tip, -tip], material).stress[0] == approx(expected, rel=1e-6)
    result = mg.analyze([0.025, -0.025], material)
    path = result.path(20_000)
    assert np.trapezoid(path[1], path[0]) == approx(result.loops["plastic_energy"][0], rel=1e-6)


@pytest.mark.parametrize(
    ("strain", "stress", "cause"),
    [
        ([0.004, 0.003], [100, 120], "must rise"),
        ([0.001, 0.01], [100, 150], "elastic line"),
        ([0.004, 0.01], [100, 120, 130], "pairs"),
    ],
)
def test_impossible_points_are_refused(strain, stress, cause):
    with pytest.raises(mg.InputError, match=cause):
        measured(strain, stress)


def test_every_way_of_asking_agrees():
    material = mg.load_material("ZEK100-O")
    for path in ("life.swt.exponents.0", "elastic.modulus", "hysteresis"):
        assert path in material and material.get(path) == material[path]
    assert "life.swt.exponents.2" not in material


def test_a_changed_table_is_no_longer_published():
    material = mg.load_material("ZEK100-O").replace({"hysteresis.twin_stress": -100})
    assert (material["hysteresis.origin"], material["elastic.origin"]) == ("derived", "published")
    assert material.replace({"life.swt.scatter": 0.35})["life.swt.origin"] == "derived"
