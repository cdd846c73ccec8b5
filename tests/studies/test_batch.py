"""`lives` gives each history the bits that `life` gives it, however they are batched."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mgfast as mg

from strategies import CONTROLS, materials, shapes
from support import ASYMMETRIC, STEEL, ZEK, noise, peak_for, ring_down, spiked


@given(st.lists(shapes(), min_size=1, max_size=20), materials(), CONTROLS, st.booleans())
def test_lives_equal_life_for_each(histories, material, control, published):
    histories = [history * peak_for(control) for history in histories]
    alone = [mg.life(history, material, control, published=published) for history in histories]
    assert mg.lives(histories, material, control, published=published).tolist() == alone


@pytest.mark.parametrize("material", [ZEK, STEEL, ASYMMETRIC], ids=lambda material: material.name)
@pytest.mark.parametrize("workers", [1, 2])
def test_many_batches_of_every_form_of_history(material, workers):
    generator = np.random.default_rng(1)
    histories = [generator.normal(0, 40, size) for size in generator.integers(1, 120, 2500)]
    histories[7:12] = [5.0] * 3, [30], ring_down(9000, 90), noise(70_000, 90), np.int16([40, -70])
    histories[500:502] = mg.prepare(histories[500]), mg.Program([(histories[501], 1000)])
    notch = mg.Notch(2, "glinka")
    alone = [mg.life(history, material, notch) for history in histories]
    assert mg.lives(histories, material, notch, workers=workers).tolist() == alone


def test_the_rows_of_an_array_are_histories():
    rows = np.asfortranarray(noise(30 * 4000, 0.01).reshape(-1, 30).astype(np.float32))
    found = mg.lives(rows, ZEK, relaxed=True)
    assert found[::97].tolist() == [mg.life(row, ZEK, relaxed=True) for row in rows[::97]]
    assert mg.lives([], ZEK).shape == mg.lives(np.empty((0, 5)), ZEK).shape == (0,)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ([0.001, np.nan], r"histories\[4321\] has NaN at index 1"),
        ([], r"histories\[4321\] is empty"),
        ([0.3, -0.3], r"histories\[4321\]: .*percent"),
        ([[0.001, 0.002]], r"histories\[4321\] must be one-dimensional"),
    ],
)
def test_a_bad_history_is_named(bad, message):
    histories = list(noise(30 * 5000, 0.01).reshape(-1, 30))
    histories[4321] = np.array(bad)
    with pytest.raises(mg.InputError, match=message):
        mg.lives(histories, ZEK)


def test_each_kind_of_doubt_is_counted_over_all_jobs():
    histories = [np.array([0.004, -0.004] * 20)] * 6000
    histories[10] = histories[5900] = np.array([0.05, -0.05])
    histories[3000] = spiked(value=0.012)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mg.lives(histories, mg.load_material("ZEK100-O"))
    said = {warning.message.kind: str(warning.message) for warning in caught}
    assert len(caught) == len(said) == 3
    for kind in ("above-strength", "beyond-tests"):
        assert said[kind].startswith("2 of 6000 lives are doubtful. histories[10]: ")
    assert said["spike"].startswith("1 of 6000 lives are doubtful. histories[3000]: Sample 4321")


def test_histories_in_columns_are_noticed():
    pandas = pytest.importorskip("pandas")
    material, table = mg.load_material("ZEK100-O"), pandas.DataFrame({"gauge": [0.005, -0.005]})
    with pytest.raises(mg.InputError, match=r"give histories.to_numpy\(\).T"):
        mg.lives(table, material)
    with pytest.warns(mg.FatigueWarning, match="give histories.T"):
        mg.lives(table.to_numpy(), material)
