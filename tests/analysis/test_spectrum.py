"""Counted cycles in place of a history. The loads are synthetic, but for the SAE histories."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import mgfast as mg

from support import ASYMMETRIC, STEEL, ZEK, noise

NOTCH = mg.Notch(2.5)
ROWS = [(200, 1, 10), (120, 30, 40), (90, 200, -30), (60, 1000, 5)]  # range, count, mean
CYCLES = mg.spectrum(*zip(*ROWS, strict=True))
MATERIALS = [ZEK, STEEL, ASYMMETRIC]


def written_out(rows, side):
    """Every cycle, on the way up from the lowest load or, with a side of -1, on the way down."""
    tips = [(side * mean + size / 2, side * mean - size / 2, count) for size, count, mean in rows]
    (high, low, count), *others = tips
    inner = [load for top, bottom, times in sorted(others) for load in [top, bottom] * times]
    return side * np.array([low, *inner, high, *[low, high] * (count - 1)])


def shorter_life(rows, material, control=NOTCH, **options):
    return min(mg.life(written_out(rows, side), material, control, **options) for side in (1, -1))


@st.composite
def nested_rows(draw):
    """On a coarse grid, so that many tips tie."""
    tips = st.lists(st.integers(-4, 5), min_size=2, max_size=2, unique=True).map(sorted)
    pairs = [(-4, 5), *draw(st.lists(tips, max_size=6))]
    return [(25 * (b - a), draw(st.integers(1, 5)), 12.5 * (a + b)) for a, b in pairs]


@given(nested_rows(), st.sampled_from(MATERIALS), st.sampled_from([1, -1]))
def test_it_is_the_shorter_life_of_its_cycles_written_out(rows, material, scale):
    cycles = mg.spectrum(*zip(*rows, strict=True))
    expected = shorter_life(rows, material, scale=scale)
    assert mg.life(cycles, material, NOTCH, scale=scale) == pytest.approx(expected, rel=1e-8)
    swept = mg.sweep(cycles, material, NOTCH, {"scale": [scale]})
    assert swept == pytest.approx([expected], rel=1e-7)


@given(nested_rows(), st.sampled_from([[140, -30], [20, -150], [125, -100], [0, 10]]))
def test_an_event_gives_the_life_of_its_cycles_written_out(rows, other):
    def life(load):
        return mg.duty_cycle({"counted": (load, 3), "other": (other, 2)}, ZEK, NOTCH).life

    expected = min(life(written_out(rows, side)) for side in (1, -1))
    assert life(mg.spectrum(*zip(*rows, strict=True))) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("material", MATERIALS, ids=lambda material: material.name)
@pytest.mark.parametrize("scale", [1.0, -1.0])
def test_every_entry_point_keeps_the_worse_order(material, scale):
    from scipy import stats

    life = shorter_life(ROWS, material, scale=scale)
    job = CYCLES, material, NOTCH
    function = mg.life_function(*job)
    narrow = {"kt": stats.uniform(2.5, 1e-12)}
    found = [
        mg.analyze(*job, scale=scale).life,
        mg.lives([CYCLES, [1, 2]], material, NOTCH, scale=scale)[0],
        mg.sweep(*job, {"offset": [0]}, scale=scale)[0],
        mg.monte_carlo(*job, narrow, samples=16, scale=scale).lives[0],
        function([scale]),
        function.gradient([scale])[0],
        function.compiled(np.array([scale])),
        mg.duty_cycle({"all": (CYCLES, 1)}, material, NOTCH, scale=scale).life,
        mg.life(mg.prepare(CYCLES, 0.01), material, NOTCH, scale=scale),
        mg.life(pickle.loads(pickle.dumps(CYCLES)), material, NOTCH, scale=scale),
    ]
    assert found == pytest.approx([life] * len(found), rel=1e-7)
    assert mg.kt_for_life(CYCLES, material, target_life=life, scale=scale) == pytest.approx(2.5)


def test_the_two_orders_differ():
    rising, falling = (mg.life(written_out(ROWS, side), ZEK, NOTCH) for side in (1, -1))
    assert rising > 1.1 * falling


@pytest.mark.parametrize("count", [1e-3, 0.5, 1, 7.25, 1e9])
def test_one_row_is_constant_amplitude(count):
    expected = mg.life([0.005, -0.003], ZEK) / count
    cycles = mg.spectrum(0.008, count, 0.001)
    assert mg.life(cycles, ZEK) == pytest.approx(expected, rel=1e-9)
    assert mg.duty_cycle({"it": (cycles, 1)}, ZEK).life == pytest.approx(expected, rel=1e-8)


def test_without_a_row_that_spans_all_the_extremes_join_as_in_a_programme():
    cycles = mg.spectrum([100, 120], [10, 20], [40, -30])
    programme = mg.Program([([90, -10], 10), ([30, -90], 20)])
    expected = mg.rainflow(programme, "repeat")
    result = mg.analyze(cycles, STEEL, "stress")
    ranges = (result.loops["stress_max"] - result.loops["stress_min"]).round(6)
    counts = {size: expected["count"][expected["range"] == size].sum() for size in ranges}
    assert dict(zip(ranges, result.loops["count"], strict=True)) == counts
    assert counts == {180: 1, 120: 19, 100: 9, 40: 1}
    assert "two cycles a block join" in result.basis


@pytest.mark.parametrize(
    "history", [[-100, 40, 10, 100], [100, -100, 60, -40, 20], [10, -30, 70, -100, 90, -50, 0]]
)
def test_half_cycles_close_as_the_block_repeats(history):
    table = mg.rainflow(history)
    result = mg.analyze(mg.spectrum(table["range"], table["count"], table["mean"]), STEEL, "stress")
    closed = mg.rainflow(history, "repeat")["range"]
    found = result.loops["stress_max"] - result.loops["stress_min"]
    assert sorted(found)[-2:] == pytest.approx(sorted(closed)[-2:])
    assert (result.loops["count"] == 1).all()
    assert "half cycles close" in result.basis


def test_halves_that_are_no_chain_stay_halves():
    loops = mg.analyze(mg.spectrum([200, 100], 0.5), ZEK, NOTCH).loops
    assert loops["count"].tolist() == [0.5, 0.5]


@given(st.lists(st.integers(-9, 9), min_size=3, max_size=14))
def test_an_open_count_is_never_milder_than_the_closed_one(history):
    assume((mg.rainflow(history)["count"] < 1).sum() > 1)  # a lone half cycle stays one

    def damage(table):
        cycles = mg.spectrum(table["range"], table["count"], table["mean"])
        return 1 / mg.life(cycles, STEEL, model="coffin-manson", scale=0.0005)

    assert damage(mg.rainflow(history)) >= damage(mg.rainflow(history, "repeat")) * (1 - 1e-9)


def test_the_rainflow_table_of_noise_is_a_little_safer_than_the_noise():
    history = noise(5000, 130)
    table = mg.rainflow(history, "repeat")
    cycles = mg.spectrum(table["range"], table["count"], table["mean"])
    assert 0.8 < mg.life(cycles, ZEK, NOTCH) / mg.life(history, ZEK, NOTCH) < 1
    assert "join" not in mg.analyze(cycles, ZEK, NOTCH).basis  # round-off is no other extreme


def test_results_say_what_was_assumed():
    reversed_only = mg.spectrum([200, 100], [1, 50])
    assert "fully reversed" in repr(reversed_only)
    assert "fully reversed" in mg.analyze(reversed_only, ZEK, NOTCH).basis
    duty = mg.duty_cycle({"a": (CYCLES, 1), "b": (reversed_only, 1)}, ZEK, NOTCH)
    assert "in 'b', every cycle is fully reversed" in pickle.loads(pickle.dumps(duty)).basis
    basis = mg.analyze(CYCLES, ZEK, NOTCH).basis
    assert "order is lost" in basis
    assert "reversed" not in basis


def test_loops_name_their_rows_and_counts():
    loops = mg.analyze(mg.spectrum([0, 60, 200, 500], [5, 30, 2, 0]), ZEK, NOTCH).loops
    assert sorted(zip(loops["start"], loops["end"], loops["count"], strict=True)) == [
        (1, 1, 30),
        (2, 2, 2),
    ]


def test_counting_gives_the_rows_back():
    assert mg.rainflow(CYCLES, gate=100)["count"].tolist() == [1, 30]
    by_hand = sum(count * size**5 for size, count, _ in ROWS) ** 0.2
    assert mg.equivalent_load(CYCLES, 5, cycles=1) == pytest.approx(by_hand)


def test_an_extreme_that_the_part_may_never_meet_is_warned_of():
    cycles = mg.spectrum([260, 100], [1e-6, 1000])
    assert "rare-event" in mg.analyze(cycles, ZEK, NOTCH).warning_kinds
    assert "rare-event" in mg.duty_cycle({"it": (cycles, 1)}, ZEK, NOTCH).warning_kinds
    for call in (mg.sweep, lambda *job: mg.life_function(*job[:3])([1])):
        with pytest.warns(mg.FatigueWarning, match="reaches its extreme load only"):
            call(cycles, ZEK, NOTCH, {"scale": [1]})
    often = mg.spectrum([260, 100], [0.1, 10])
    assert "rare-event" not in mg.analyze(often, ZEK, NOTCH).warning_kinds


def test_cycles_of_no_range_do_no_damage():
    assert mg.life(mg.spectrum([0, 0], [1, 5], 50), STEEL, "stress") == math.inf


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, -2], [1, 1]), "range -2 at index 1 is negative"),
        (([1, 2], [1, -1]), "count -1 at index 1 is negative"),
        (([1], [1e19]), "above the limit"),
        (([1, 2], [1, 2, 3]), "shapes do not fit"),
        (([[1, 2]], 1), "shapes do not fit"),
        (([1, np.nan], 1), "NaN at index 1"),
        (([], []), "no cycles"),
        (([1], [0]), "no cycles"),
        ((1.7e308, 1, 1.7e308), "infinite"),
        ((np.broadcast_to(1.0, 5_000_001), 1), "above the limit of 5,000,000"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(mg.InputError, match=message):
        mg.spectrum(*arguments)


def test_jobs_that_need_the_order_refuse_it():
    for call in (mg.find_spikes, lambda load: mg.multiaxial.life(ZEK, axial_strain=load)):
        with pytest.raises(mg.InputError, match="which a spectrum has lost"):
            call(CYCLES)


def test_its_report_has_no_picture_of_an_order(tmp_path):
    result = mg.analyze(CYCLES, ZEK, NOTCH)
    mg.report(result, tmp_path / "report.html")
    assert "order is lost" in (tmp_path / "report.html").read_text("utf-8")
    for plot in (mg.plot.turning_points, mg.plot.damage_along_history):
        assert not plot(result).lines


@pytest.mark.parametrize("method", ["path", "planes", "principal"])
@pytest.mark.parametrize("scale", [1, -0.8])
def test_a_model_with_one_case(method, scale):
    stress = np.random.default_rng(0).normal(size=(1, 40, 3))
    stress[0, 0] = 0

    def lives(loads):
        return mg.field.life(stress, loads, ZEK, method=method, screen=False, scale=scale)

    expected = np.minimum(*(lives(written_out(ROWS, side)).life for side in (1, -1)))
    result = lives(CYCLES)
    assert result.life == pytest.approx(expected, rel=1e-6)
    assert result.worst.life == pytest.approx(expected.min(), rel=1e-6)
    assert "order is lost" in result.basis


def test_a_model_with_several_cases_or_events_refuses_it():
    with pytest.raises(mg.InputError, match="A spectrum is one load"):
        mg.field.life(np.ones((2, 3, 3)), CYCLES, ZEK)
    with pytest.raises(mg.InputError, match=r"In the event 'a'.*which a spectrum has lost"):
        mg.field.life(np.ones((1, 3, 3)), {"a": (CYCLES, 2)}, ZEK)


@pytest.mark.parametrize("rows", [ROWS, [(160, 2, 80), (120, 9, 60), (80, 40, 40)]], ids=str)
@pytest.mark.parametrize("material", [ZEK, STEEL], ids=["twinning", "Masing"])
def test_a_beam_has_the_life_of_its_cycles_written_out(rows, material):
    def life(moments):
        return mg.bending.life(mg.bending.round_bar(8), material, moments, scale=80).life

    expected = min(life(written_out(rows, side)) for side in (1, -1))
    assert life(mg.spectrum(*zip(*rows, strict=True))) == pytest.approx(expected, rel=1e-5)
