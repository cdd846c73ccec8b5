"""A duty cycle is its events joined in order, whatever its repeats."""

import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx

import mgfast as mg
from mgfast._history.schedule import weighted_histories

from strategies import CONTROLS, between, materials, shapes
from support import STEEL, ZEK, noise, peak_for, spiked

EVENTS = st.lists(st.tuples(shapes(8), between(0.2, 1.0)), min_size=1, max_size=4)
ROAD, KERB = noise(200, 0.003), np.array([0, -0.009, 0.004, 0])


def histories(drawn, control):
    return [shape * size * peak_for(control) for shape, size in drawn]


def duty_of(signals, repeats, *arguments, **keywords):
    events = {f"event {n}": pair for n, pair in enumerate(zip(signals, repeats, strict=True))}
    return mg.duty_cycle(events, *arguments, **keywords)


def joined(signals, repeats):
    return np.concatenate([np.tile(*pair) for pair in zip(signals, repeats, strict=True)])


def same_damage(ours, expected, rel=1e-9):
    return 1 / ours == approx(1 / expected, rel=rel, abs=1e-18)


class TestAgainstTheExpansion:
    @given(EVENTS, materials(), CONTROLS, st.data())
    def test_whole_repeats(self, drawn, material, control, data):
        signals = histories(drawn, control)
        repeats = [data.draw(st.integers(int(n == 0), 7)) for n in range(len(signals))]
        duty = duty_of(signals, repeats, material, control)
        assert same_damage(duty.life, mg.life(joined(signals, repeats), material, control))
        assert duty.events["damage"].sum() == approx(1 / duty.life, rel=1e-9)

    @given(EVENTS, materials(), CONTROLS, st.data())
    def test_quarters_are_made_up_in_every_fourth_cycle(self, drawn, material, control, data):
        signals = histories(drawn, control)
        quarters = np.array([data.draw(st.integers(4, 20)) for _ in signals])
        usual, fourth = (joined(signals, n) for n in (quarters // 4, quarters // 4 + quarters % 4))
        expected = 4 * mg.life(np.concatenate([usual, usual, usual, fourth]), material, control)
        duty = duty_of(signals, quarters / 4, material, control)
        assert same_damage(duty.life, expected)
        assert duty.events["damage"].sum() == approx(1 / duty.life, rel=1e-9)

    @given(EVENTS, materials(), CONTROLS, st.integers(2, 9), st.data())
    def test_a_rare_event_comes_once_in_many_cycles(self, drawn, material, control, many, data):
        signals = histories(drawn, control)
        rare = np.arange(len(signals)) == data.draw(st.integers(0, len(signals) - 1))
        with_it, without = (joined(signals, np.where(rare, n, 2)) for n in (1, 0))
        whole = np.concatenate([with_it, np.tile(without, many - 1)])
        duty = duty_of(signals, np.where(rare, 1 / many, 2), material, control)
        assert same_damage(duty.life, many * mg.life(whole, material, control))
        assert duty.events["damage"].sum() == approx(1 / duty.life, rel=1e-9)

    def test_events_of_different_rarity(self):
        """Such repeats leave the order of the cycles open, and another order differs a little."""
        bump = np.array([0, 0.005, -0.003, 0])
        cycles = [[KERB, ROAD, bump], *[[ROAD, bump]] * 3, *[[ROAD]] * 16]
        expected = 20 * mg.life(np.concatenate([part for each in cycles for part in each]), ZEK)
        assert duty_of([KERB, ROAD, bump], [0.05, 1, 0.2], ZEK).life == approx(expected, rel=0.01)


def test_the_work_does_not_depend_on_the_repeats():
    def passes(repeats):
        return [[min(n, 4) for _, n in steps] for _, steps in weighted_histories(repeats)]

    assert passes([4.5, 0.5, 9]) == passes([1e9 + 0.25, 1e-6, 1e12])
    steady = 1 / mg.life(2 * ROAD, STEEL)
    with pytest.warns(mg.FatigueWarning, match="within the first"):
        assert 1 / duty_of([2 * ROAD], [1e11 + 0.5], STEEL).life == approx(1e11 * steady, rel=1e-9)


def test_the_cycle_from_one_event_to_the_other_has_its_own_row():
    events = {"laden": ([0.004, 0.003, 0.004], 5), "empty": ([-0.004, -0.002, -0.004], 3)}
    table = mg.duty_cycle(events, STEEL, model="coffin-manson").events
    one = [1 / mg.life([a, -a], STEEL, model="coffin-manson") for a in (0.0005, 0.001, 0.004)]
    assert table["event"].tolist() == ["laden", "empty", "between events"]
    assert_allclose(table["damage"], np.multiply(one, [5, 3, 1]), rtol=1e-8)
    assert table["share"].sum() == approx(1)


def test_a_life_in_kilometres_and_the_factor_for_a_target():
    events = {"road": (ROAD, 2.5), "kerb": (KERB, 0.1)}
    keywords = {"length": {"road": 4, "kerb": 0}, "unit": "km"}
    duty = mg.duty_cycle(events, STEEL, target_life=3e5, **keywords)
    assert (duty.length, duty.service_life) == (10, 10 * mg.duty_cycle(events, STEEL).life)
    assert duty.damage_at_target == approx(3e4 * duty.events["damage"].sum())
    scaled = mg.duty_cycle(events, STEEL, scale=duty.load_factor, **keywords)
    assert scaled.service_life == approx(3e5, rel=1e-9)
    assert " km" in repr(duty)


def test_the_untested_share_is_that_of_the_joined_history():
    expected = mg.analyze(joined([ROAD / 2, KERB], [5, 9]), ZEK).untested_share
    assert duty_of([ROAD / 2, KERB], [5, 9], ZEK).untested_share == approx(expected)


def test_constant_loads_last_for_ever():
    with pytest.warns(mg.FatigueWarning, match="No factor"):
        duty = mg.duty_cycle({"parked": ([0.001], 0.5)}, STEEL, target_life=10)
    assert (duty.life, duty.damage_at_target, duty.load_factor) == (np.inf, 0, None)


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ({"road": (ROAD, 1), "crash": (KERB, 1e-9)}, "Less than once in the life.*crash"),
        ({"gauge": (spiked(), 1)}, "In the event 'gauge'.*spike"),
    ],
)
def test_doubts(events, words):
    with pytest.warns(mg.FatigueWarning, match=words):
        mg.duty_cycle(events, STEEL)


class TestAnOverloadThatShields:
    """Its compressive residual stress makes the road nearly harmless, but only once it has come."""

    ROAD, PULL = np.array([176.0, -80]), np.array([0, 464.0, 0])
    PART = mg.load_material("RQC-100"), mg.Notch(3)

    def duty(self, repeats, **keywords):
        signals = {"road": self.ROAD, "pull": self.PULL, "tug": 0.98 * self.PULL}
        events = {name: (signals[name], count) for name, count in repeats.items()}
        return mg.duty_cycle(events, *self.PART, **keywords)

    @pytest.mark.parametrize(
        "repeats",
        [
            {"road": 3e5, "pull": 1},
            {"pull": 1 / 300, "road": 1000},
            {"road": 1000, "pull": 1 / 900, "tug": 1 / 300},
        ],
    )
    def test_the_part_fails_before_it(self, repeats):
        done = 3e5 / mg.life(self.ROAD, *self.PART)
        with pytest.warns(mg.FatigueWarning, match=f"too long.*can do a damage of {done:.1f},"):
            assert self.duty(repeats).life * repeats["road"] > 50 * 3e5

    @pytest.mark.parametrize("repeats", [{"pull": 1, "road": 3e5}, {"road": 1000, "pull": 0.1}])
    def test_one_that_comes_early_is_not_doubted(self, repeats):
        assert self.duty(repeats).warnings == ()

    def test_the_factor_on_load_is_doubted_too(self):
        repeats = {"road": 3e5, "pull": 1}
        assert self.duty(repeats, scale=0.5).warnings == ()
        with pytest.warns(mg.FatigueWarning, match="With the loads times.*too long"):
            self.duty(repeats, scale=0.5, target_life=90)


@pytest.mark.parametrize(
    ("events", "keywords", "cause"),
    [
        ({"road": (ROAD, -1)}, {}, "'road': repeats is -1, but must be at least 0"),
        ({"road": (ROAD, 0)}, {}, "Every event has 0 repeats"),
        ({"road": ROAD}, {}, "a pair of a history and its repeats"),
        ({"road": ([0, np.nan], 1)}, {}, "'road'.*NaN at index 1"),
        ({"road": ([], 1)}, {}, "'road'.*empty"),
        ({}, {}, "at least one event"),
        ({"between events": (ROAD, 1)}, {}, "cannot name an event"),
        ({"road": (ROAD, 1), "kerb": (1e6 * KERB, 1)}, {}, "'kerb'.*microstrain"),
        ({"road": (ROAD, 1), "kerb": ([200, 0], 1)}, {"control": "stress"}, "different units"),
        ({"road": (ROAD, 1)}, {"length": 5}, "length and unit together"),
        ({"road": (ROAD, 1)}, {"length": {"raod": 5}, "unit": "km"}, "same names"),
        ({"road": (ROAD, 1)}, {"target_life": 0}, "target_life is 0"),
        ({str(n): (KERB, 1 / n) for n in range(2, 104)}, {}, "limit of 100"),
    ],
)
def test_errors(events, keywords, cause):
    with pytest.raises(mg.InputError, match=cause):
        mg.duty_cycle(events, STEEL, **keywords)


@given(shapes(60).filter(lambda signal: len(signal) > 2), between(1, 1e7))
def test_the_equivalent_load_is_a_sum_over_the_rainflow_package(signal, cycles):
    slopes = [1, 3, 5.5, 12]
    counted = rainflow.count_cycles(signal)
    expected = [(sum(n * size**m for size, n in counted) / cycles) ** (1 / m) for m in slopes]
    assert_allclose(mg.equivalent_load(signal, slopes, cycles), expected, rtol=1e-12)


def test_the_equivalent_load_of_a_sine_is_its_range_in_any_unit():
    program = mg.Program([([1e200, -1e200], 10**9)])
    assert mg.equivalent_load(program, 12, 1e9, "repeat") == approx(2e200)
    assert mg.equivalent_load([3, 3]) == 0
    with pytest.raises(mg.InputError, match="slope is -5"):
        mg.equivalent_load([0, 1], -5)
