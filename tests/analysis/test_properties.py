"""What must hold for any material, control and history."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx

import mgfast as mg

import naive
from strategies import CONTROLS, EXTREME_MATERIALS, MODELS, between, cases, materials, shapes
from support import ZEK, peak_for

MASING = materials(st.just({"model": "masing"}))
# Plastic energy alone can be as small as round-off, where no relative tolerance means anything.
WELL_SCALED = MODELS.filter(lambda model: model != "plastic-energy")


def damage(*arguments, **options):
    return 1 / mg.life(*arguments, **options)


def from_extreme(values, sign=1):
    """A result's turning points from the highest, or the lowest, whichever governed."""
    return np.roll(values[:-1], -np.argmax(sign * values))


@given(cases(most=12), MODELS)
def test_equals_the_naive_chain(case, model):
    history, material, control = case
    result = mg.analyze(history, material, control, model=model)
    points, loops = naive.Chain(material, control).follow(history)
    for ours, theirs in (
        (result.strain, [p.local_strain for p in points]),
        (result.stress, [p.local_stress for p in points]),
    ):
        assert_allclose(ours, theirs, atol=1e-7 * np.abs(theirs).max())
    names = "strain_amplitude", "stress_max", "stress_min", "plastic_energy"
    ours, theirs = np.column_stack([result.loops[name] for name in names]), np.array(loops)
    theirs[:, 3] = theirs[:, 3].clip(0)
    assert_allclose(ours, theirs, rtol=1e-6, atol=1e-7)
    expected = [1 / naive.cycles_to_failure(material, model, *loop) for loop in ours]
    assert_allclose(result.loops["damage"], expected, rtol=1e-7, atol=1e-200)
    assert result.damage == approx(sum(expected), rel=1e-7, abs=1e-200)


@given(cases(), WELL_SCALED, st.data())
def test_life_is_continuous_in_scale_kt_and_material(case, model, data):
    history, material, control = case
    before = damage(history, material, control, model=model)
    assert damage(history * (1 + 1e-9), material, control, model=model) == approx(
        before, rel=1e-5, abs=1e-20
    )
    table = material.to_dict()["hysteresis"]
    paths = [f"hysteresis.{key}" for key, value in table.items() if isinstance(value, float)]
    path = data.draw(st.sampled_from(["elastic.modulus", "cyclic_curve.tension.n", *paths]))
    changed = material.replace({path: material[path] * (1 - 1e-9)})
    if isinstance(control, mg.Notch):
        control = mg.Notch(control.kt + 1e-9, control.rule, control.plane_strain)
    assert damage(history, changed, control, model=model) == approx(before, rel=1e-5, abs=1e-20)


@given(materials(), CONTROLS, between(-0.9, -0.1), between(0.1, 0.9), st.sampled_from([1, -1]))
def test_nothing_jumps_as_a_loop_closes(material, control, valley, peak, sign):
    short, past = (
        mg.analyze(
            sign * peak_for(control) * np.array([1, -0.95, peak, valley, peak + gap, -0.99]),
            material,
            control,
        )
        for gap in (-1e-10, 1e-10)
    )
    assert_allclose(short.stress, past.stress, atol=1e-4)
    stress = from_extreme(short.stress, sign)
    assert stress[4] == approx(stress[2], abs=1e-4)


@given(materials(), CONTROLS)
def test_life_is_continuous_as_the_largest_load_changes_sign(material, control):
    block = peak_for(control) * np.array([1, -0.3, 0.5, -1, 0.2, -0.6])
    above, below = (
        damage(block + shift * block[0], material, control) for shift in (1e-10, -1e-10)
    )
    assert above == approx(below, rel=1e-6)


@given(cases(), WELL_SCALED, st.data())
def test_a_vanishing_wiggle_changes_nothing(case, model, data):
    history, material, control = case
    at = data.draw(st.integers(0, len(history) - 2))
    middle, step = history[at : at + 2].mean(), history[at + 1] - history[at]
    wiggled = np.insert(history, at + 1, [middle, middle - 1e-11 * step])
    assert damage(wiggled, material, control, model=model) == approx(
        damage(history, material, control, model=model), rel=1e-7, abs=1e-18
    )


@given(cases(), MODELS, st.integers(0, 100))
def test_life_ignores_the_cut_resampling_and_repeated_samples(case, model, cut):
    history, *setup = case
    expected = approx(damage(history, *setup, model=model), rel=1e-9, abs=1e-200)
    resampled = np.column_stack([history, (history + np.roll(history, -1)) / 2]).ravel()
    for same in (np.roll(history, cut), np.repeat(history, 3), resampled):
        assert damage(same, *setup, model=model) == expected
    assert damage(np.tile(history, 2), *setup, model=model) / 2 == expected


@given(cases())
def test_loop_energy_is_the_area_of_the_dense_path(case):
    history, material, control = case
    if isinstance(control, mg.Notch):
        control = mg.Notch(control.kt, control.rule)  # in plane strain the path shows primed values
    result = mg.analyze(history, material, control)
    strain, stress = result.path(4096)
    energy = result.loops["plastic_energy"]
    assert (energy >= 0).all()
    assert np.trapezoid(stress, strain) == approx(energy.sum(), rel=2e-3, abs=1e-6)


@given(cases(material=MASING))
def test_a_mirrored_history_mirrors_masing_stresses(case):
    history, material, control = case
    history = np.append(history, 1.01 * np.abs(history).max())  # no tie for the start
    first, mirrored = (mg.analyze(sign * history, material, control) for sign in (1, -1))
    assert_allclose(mirrored.stress, -first.stress, atol=1e-7)
    assert_allclose(mirrored.loops["plastic_energy"], first.loops["plastic_energy"], rtol=1e-8)


@given(MASING, between(50, 250))
def test_masing_gives_the_textbook_loop(material, amplitude):
    strength, n = material["cyclic_curve.tension.K"], material["cyclic_curve.tension.n"]
    plastic = (amplitude / strength) ** (1 / n)
    loop = mg.analyze([amplitude, -amplitude], material, "stress").loops
    assert loop["strain_amplitude"][0] == approx(
        amplitude / material["elastic.modulus"] + plastic, rel=1e-9
    )
    assert loop["plastic_energy"][0] == approx(
        4 * amplitude * plastic * (1 - n) / (1 + n), rel=1e-8
    )


@given(materials(), CONTROLS)
def test_a_small_load_is_elastic(material, control):
    modulus, kt = material["elastic.modulus"], getattr(control, "kt", 1)
    load = np.array([1.0, -0.4, 0.5, -1.0]) * 0.01
    result = mg.analyze(load / modulus if control == "strain" else load, material, control)
    assert_allclose(from_extreme(result.stress), kt * load, rtol=1e-6)
    constraint = 1 - material["elastic.poisson"] ** 2 * getattr(control, "plane_strain", False)
    assert_allclose(result.strain, result.stress * constraint / modulus, rtol=1e-6)


@given(cases(most=200), MODELS, st.booleans())
def test_every_number_is_finite_and_the_loops_are_the_rainflow_cycles(case, model, published):
    result = mg.analyze(*case, model=model, published=published)
    assert all(np.isfinite(a).all() for a in (result.strain, result.stress, *result.loops.values()))
    assert result.life == mg.life(*case, model=model, published=published) > 0
    history = case[0]
    ranges = np.abs(history[result.loops["end"]] - history[result.loops["start"]])
    assert_allclose(np.sort(ranges), np.sort(mg.rainflow(history, "repeat")["range"]))


@given(EXTREME_MATERIALS, CONTROLS, shapes(), between(-8, -1.001), MODELS)
def test_any_accepted_material_gives_finite_numbers(material, control, shape, decades, model):
    history = shape * 10**decades * (1 if control == "strain" else material["elastic.modulus"])
    result = mg.analyze(history, material, control, model=model)
    assert all(np.isfinite(a).all() for a in (*result.path(16), *result.loops.values()))
    swept = mg.sweep(history, material, control, {"scale": 1.0}, model=model)
    # A straight cyclic curve gives loops of no area, whose energy is round-off alone.
    assume(model != "plastic-energy" or material.get("cyclic_curve.tension.n") != 1)
    assert swept == approx(result.life, rel=1e-8)


@pytest.mark.parametrize("control", ["stress", mg.Notch(1.5, "glinka")], ids=str)
def test_a_narrow_twin_width_at_high_stress_equals_the_naive_chain(control):
    strong = {"cyclic_curve.tension.K": 1900.0, "hysteresis.twin_width": 2.0}
    material, history = ZEK.replace(strong), [700.0, -650.0, 500.0, -300.0, 600.0, 550.0]
    result = mg.analyze(history, material, control)
    points, loops = naive.Chain(material, control).follow(history)
    assert_allclose(result.strain, [point.local_strain for point in points], rtol=1e-6)
    assert_allclose(result.loops["plastic_energy"], np.array(loops)[:, 3], rtol=1e-6, atol=1e-9)
