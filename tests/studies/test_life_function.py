"""`life_function` against `life` on a changed material, and its slopes against differences."""

import pickle
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import mgfast as mg

from strategies import MODELS, between, cases
from support import ASYMMETRIC, STEEL, ZEK, noise

NOTCH, HISTORY = mg.Notch(2.5), noise(40, 120)
SEVEN = {
    "kt": 2.5, "scale": 1.1, "offset": 0.0, "hysteresis.twin_stress": -160.0,
    "cyclic_curve.tension.K": 500.0, "elastic.modulus": 44e3,
    "life.jahed-varvani.exponents.0": -0.28,
}  # fmt: skip
MEASURED = ZEK.replace(
    {"cyclic_curve.tension": {"strain": [0.003, 0.006, 0.02], "stress": [110.0, 160.0, 215.0]}}
)
SCATTERED = STEEL.replace({
    "life.coffin-manson.scatter": 0.35, "life.coffin-manson.effective_tests": 12,
    "life.coffin-manson.degrees_of_freedom": 10, "life.coffin-manson.centre_cycles": 1e4,
    "life.coffin-manson.spread": 2.0,
})  # fmt: skip
ROUGH = mg.estimate_material("steel", tensile_strength=600).replace(
    {"part.roughness": 25.0, "part.damage_sum": 0.5}
)


def plain_life(history, material, control, numbers, **options):
    numbers = dict(numbers)
    load = np.asarray(history) * numbers.pop("scale", 1.0) + numbers.pop("offset", 0.0)
    if "kt" in numbers:
        control = mg.Notch(numbers.pop("kt"), control.rule, control.plane_strain)
    return mg.life(load, material.replace(numbers), control, **options)


def numbers_in(material):
    for path, value in material._entries.items():
        if isinstance(value, tuple):
            yield from ((f"{path}.{index}", entry) for index, entry in enumerate(value))
        elif not isinstance(value, str):
            yield path, value


@given(cases(), MODELS, st.booleans(), between(-1.2, 1.2), between(-0.3, 0.3), between(0.8, 1.2))
def test_it_equals_life(case, model, published, scale, offset, strength):
    history, material, control = case
    numbers = {
        "scale": scale if abs(scale) > 0.01 else 0.0,
        "offset": offset * np.abs(history).max(),
        "cyclic_curve.tension.K": strength * material["cyclic_curve.tension.K"],
        "elastic.poisson": 0.3 * strength,
    }
    options = {"model": model, "published": published}
    f = mg.life_function(history, material, control, list(numbers), **options)
    expected = plain_life(history, material, control, numbers, **options)
    assert min(f(list(numbers.values())), 1e30) == approx(min(expected, 1e30), rel=1e-7)


@pytest.mark.parametrize(
    ("material", "options"),
    [
        (mg.load_material("ZEK100-O"), {}),
        (ASYMMETRIC, {"model": "swt"}),
        (MEASURED, {}),
        (STEEL, {"model": "morrow"}),
        (ROUGH, {}),
        (SCATTERED, {"probability": 0.05}),
        (SCATTERED, {"probability": 0.05, "confidence": 0.9}),
    ],
)
def test_every_number_of_a_material_can_be_a_key(material, options):
    notch = mg.Notch(2.5, "glinka", plane_strain=True)
    for key, value in numbers_in(material):
        f = mg.life_function(HISTORY, material, notch, [key], **options)
        swept = mg.sweep(HISTORY, material, notch, {key: [0.99 * value]}, **options)
        assert f(0.99 * value) == approx(swept[0], rel=1e-8), key


def test_programmes_and_relaxed_blocks():
    program = mg.Program([(noise(50, 0.008), 1e6), ([0.004, 0.001], 3)])
    f = mg.life_function(program, ZEK, relaxed=True)
    assert f(-1.2) == approx(mg.life(program, ZEK, relaxed=True, scale=-1.2), rel=1e-8)
    assert mg.life_function([0.004] * 3, ZEK)(1) == f(0) == np.inf
    life, slopes = f.gradient(0)
    assert (life, slopes.tolist()) == (np.inf, [0])


@pytest.mark.parametrize("material", [ZEK, MEASURED], ids=["replayed", "packed in Python"])
def test_slopes_agree_with_central_differences(material):
    numbers = {key: value for key, value in SEVEN.items() if key in material or "." not in key}
    life, slopes = mg.life_function(HISTORY, material, NOTCH, numbers).gradient([*numbers.values()])
    assert life == approx(plain_life(HISTORY, material, NOTCH, numbers), rel=1e-8)
    for (key, value), slope in zip(numbers.items(), slopes, strict=True):
        step = 1e-3 * (abs(value) or 10)
        above, below = (
            plain_life(HISTORY, material, NOTCH, numbers | {key: value + side * step})
            for side in (1, -1)
        )
        assert slope == approx((above - below) / (2 * step), rel=1e-3), key


def test_the_slope_of_a_power_law_and_at_the_ends_of_a_range():
    law = STEEL.replace({"life.plastic-energy": {"C": 200.0, "m": 0.8}})
    f = mg.life_function(HISTORY, law, NOTCH, ["life.plastic-energy.C"], model="plastic-energy")
    life, (slope,) = f.gradient(200)
    assert slope == approx(life / 200 / 0.8, rel=1e-6)
    f = mg.life_function(HISTORY, ZEK, NOTCH, ["kt", "hysteresis.memory_ratio"])
    assert f.gradient([1, 1])[1] == approx(f.gradient([1 + 2e-4, 1 - 2e-4])[1], rel=5e-3)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([0.5, 1, -160], "kt"),
        ([2, 1, 160], "negative"),
        ([2, np.nan, -160], "scale"),
        ([2, 1e4, -160], "above the limit"),
        ([2, 1], "one number for each key"),
        ([[2, 1, -160]] * 2, "use sweep"),
    ],
)
def test_numbers_that_are_not_valid_are_named(x, message):
    f = mg.life_function(HISTORY, ZEK, NOTCH, ["kt", "scale", "hysteresis.twin_stress"])
    for call in (f, f.gradient):
        with pytest.raises(mg.InputError, match=message):
            call(x)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ([], "list of names"),
        (["kt"], "needs a notch"),
        (["hysteresis.twinstress"], "hysteresis.twin_stress"),
        (["life.swt.exponents.0", "life.swt.exponents[0]"], "twice"),
    ],
)
def test_bad_keys(keys, message):
    with pytest.raises(mg.InputError, match=message):
        mg.life_function([0.003, -0.003], ZEK, keys=keys)


def test_each_kind_of_doubt_is_voiced_once():
    f = mg.life_function([0.004, -0.004], mg.load_material("ZEK100-O"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        f(1)
        assert not caught
        f(0.2), f(0.21), f(0.22)
    assert [str(warning.message)[:30] for warning in caught] == ["At scale = 0.2: 100% of the da"]


def test_threads_may_share_it_and_it_pickles():
    f = mg.life_function(noise(3000, 120), ZEK, NOTCH, ["kt"])
    factors = np.linspace(1, 3, 200)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(f, factors)) == list(map(pickle.loads(pickle.dumps(f)), factors))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("material", "samples"),
    [(ZEK, 40), (STEEL, 60_000), (MEASURED, 40)],
    ids=["short", "long", "Python"],
)
def test_a_users_compiled_function_can_call_it(material, samples):
    f = mg.life_function(noise(samples, 120), material, NOTCH, ["kt", "elastic.modulus"])
    life, modulus = f.compiled, material["elastic.modulus"]

    @numba.njit
    def lives(factors):
        return [life(np.array([kt, modulus])) for kt in factors]

    valid, invalid = lives(np.array([2.0, 0.5]))
    assert valid == approx(f([2.0, modulus]), rel=1e-12)
    assert np.isnan(invalid)
    assert np.isnan(life(np.ones(3)))


def test_a_caller_with_fast_maths_does_not_turn_nan_into_an_endless_life():
    life = mg.life_function(HISTORY, ZEK, NOTCH, ["kt"]).compiled

    @numba.njit(fastmath=True)
    def first_caller(x):
        return life(x)

    assert np.isnan(first_caller(np.array([0.5])))
    assert np.isnan(life(np.array([0.5])))


@pytest.mark.slow
@pytest.mark.parametrize("material", [ZEK, MEASURED], ids=["compiled", "Python"])
def test_a_users_cache_keeps_no_history_from_an_earlier_run(tmp_path, material):
    material.save(tmp_path / "material.toml")
    (tmp_path / "user.py").write_text("""
import sys, numba, numpy as np, mgfast as mg
peak, material = float(sys.argv[1]), mg.load_material("material.toml")
f = mg.life_function([peak, -peak], material, mg.Notch(2.5), ["elastic.modulus"])
life = f.compiled

@numba.njit(cache=True)
def cached(modulus):
    return life(np.array([modulus]))

print(cached(44e3) / f([44e3]))
""")
    for peak in ("80", "100"):
        command = [sys.executable, "user.py", peak]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        assert float(done.stdout) == approx(1, rel=1e-12)
        assert "Cannot cache" in done.stderr
