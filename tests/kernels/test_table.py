"""Tables stand in for the equations only where they match them."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import mgfast as mg
from mgfast._engine import job, solving

from strategies import CONTROLS, EXTREME_MATERIALS, MASING, MODELS, materials
from support import STEEL, noise, peak_for

# Ranges from the largest down to where each table has ended.
WIDE = np.geomspace(1, 1e-14, 600) * (-1.0) ** np.arange(600)
KINKED = [
    mg.estimate_material("steel", tensile_strength=600),
    STEEL.replace(
        {"cyclic_curve.tension": {"strain": [0.002, 0.004, 0.02], "stress": [300.0, 380.0, 520.0]}}
    ),
]


def with_and_without_tables(*arguments, **options):
    tabled = mg.analyze(*arguments, **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(job, "model_of", lambda setup: solving.PackedModel(setup.packed))
        return tabled, mg.analyze(*arguments, **options)


def assert_alike(tabled, direct, tolerance):
    assert_allclose(tabled.stress, direct.stress, atol=1e-9 * np.abs(direct.stress).max())
    assert_allclose(tabled.loops["strain_amplitude"], direct.loops["strain_amplitude"], tolerance)
    assert_allclose(tabled.damage, direct.damage, tolerance, atol=1e-30)


@given(materials(MASING), CONTROLS, MODELS)
def test_a_table_changes_no_result(material, control, model):
    history = WIDE * peak_for(control)
    assert_alike(*with_and_without_tables(history, material, control, model=model), 1e-8)


@given(EXTREME_MATERIALS, MODELS)
def test_nor_for_curves_that_are_too_steep_for_it(material, model):
    assert_alike(*with_and_without_tables(WIDE * 0.01, material, model=model), 1e-6)


@pytest.mark.parametrize("material", KINKED, ids=["knee", "measured"])
@pytest.mark.parametrize("rule", ["neuber", "glinka-cp"])
def test_nor_at_kinks(material, rule):
    amplitudes = np.linspace(300, 20, 2000)
    history = np.column_stack([amplitudes, -amplitudes]).ravel()
    tabled, direct = with_and_without_tables(history, material, mg.Notch(3, rule))
    assert_allclose(tabled.loops["damage"], direct.loops["damage"], 1e-8)


@pytest.mark.parametrize("n", [1e-6, 1e-3, 0.011])
@pytest.mark.parametrize("peak", [0.3, 400])
def test_a_nearly_perfectly_plastic_steel_keeps_its_digits(n, peak):
    changes = {
        "cyclic_curve.tension": {"K": 400.0, "n": n},
        "life.plastic-energy": {"C": 200, "m": 0.8},
    }
    case = noise(200, peak), STEEL.replace(changes), mg.Notch(2, plane_strain=True)
    swept = mg.sweep(*case, {"scale": 1.0}, model="plastic-energy")
    assert_allclose(mg.life(*case, model="plastic-energy"), swept, 1e-8)


def test_a_result_does_not_depend_on_who_filled_the_table():
    histories = [noise(3000, peak, seed) for seed, peak in enumerate(np.geomspace(1, 300, 32))]

    def life(history):
        return mg.life(history, STEEL, mg.Notch(2))

    solving.model_of.cache_clear()
    with ThreadPoolExecutor(4) as pool:
        shared = list(pool.map(life, histories))
    for history, expected in zip(histories, shared, strict=True):
        solving.model_of.cache_clear()
        assert life(history) == expected
