"""Long blocks pass through many batches. Sweeps take another way, and must agree."""

import numpy as np
import pytest
from pytest import approx

import mgfast as mg
from mgfast._life.overview import overview, overview_of
from mgfast._model.options import Options

from support import STEEL, ZEK, beats, impacts, noise, peak_for, ring_down

SIGNALS = {
    "noise": noise(120_000),
    "impacts": impacts(200_000),
    "beats": beats(150_000),
    "ring-down": np.repeat(ring_down(18_000), 3),
    "ring-down and up": np.concatenate([ring_down(19_000), ring_down(60_000, 0.9)[::-1]]),
    "a long rest": np.concatenate([noise(500), np.zeros(200_000), noise(500, 0.5)]),
}
CASES = [
    (ZEK, "strain", False),
    (ZEK, mg.Notch(2.5, "glinka-cp", plane_strain=True), True),
    (STEEL, mg.Notch(4), False),
    (STEEL, mg.Notch(4, "glinka-cp", plane_strain=True), True),
]


@pytest.mark.parametrize(("material", "control", "published"), CASES)
@pytest.mark.parametrize("name", SIGNALS)
def test_any_signal_on_any_threads(name, material, control, published):
    history = SIGNALS[name] * peak_for(control)
    lives = {
        mg.life(history, material, control, published=published, workers=workers)
        for workers in (1, 2, 5)
    }
    assert lives == {mg.analyze(history, material, control, published=published, workers=3).life}
    swept = mg.sweep(history, material, control, {"scale": 1}, published=published)
    assert swept == approx(lives.pop(), rel=1e-8)


@pytest.mark.parametrize(
    ("history", "control"),
    [
        (SIGNALS["impacts"] * 0.03 + 0.005, "strain"),
        (SIGNALS["noise"] * 150, mg.Notch(2, plane_strain=True)),
        (SIGNALS["a long rest"] * 0.004 + 0.005, "strain"),
        (mg.Program([(noise(50, 0.01), 1e6), ([0.001, 0.002], 7)]), "strain"),
        ([50.0, 50.0], "stress"),
    ],
)
@pytest.mark.parametrize("workers", [1, 3])
def test_an_overview_has_the_figures_of_each_models_analysis(history, control, workers):
    material, told = mg.load_material("ZEK100-O"), []
    seen = overview(
        history, material, control, Options("swt"), compare=True, workers=workers,
        progress=lambda done, total: told.append(done / total),
    )  # fmt: skip
    assert told == sorted(told) and told[-1] == 1
    assert {each.setup.model for each in seen.lives} == set(material.life_models)
    for setup, life, untested_share in seen.lives:
        result = mg.analyze(history, material, control, model=setup.model)
        assert (life, untested_share) == (result.life, approx(result.untested_share, rel=1e-12))
    whole = overview_of(mg.analyze(history, material, control, model="swt"))
    assert seen.lives[0].setup.model == "swt"
    assert seen[1:-1] == whole[1:-1]
    assert seen.doubts[: len(whole.doubts)] == whole.doubts
