"""Lives of a field, against the uniaxial chain, the path method at a point, and plain NumPy."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

import mgfast as mg
from mgfast.field._damage import _as_one_path, histories_of

from meshes import block, bracket, pv, random_loads, shaft, turned
from support import ASYMMETRIC, STEEL, ZEK, noise, spiked

METHODS = ["path", "planes", "principal"]
ROTATION = Rotation.from_rotvec([0.4, -0.9, 1.3]).as_matrix()
FACTORS = np.array([1.0, -0.8, 0.5, 0.0, -0.1])
UNIAXIAL = turned(np.outer(FACTORS, np.eye(6)[0]), ROTATION)[None]
SOME = slice(None, None, 60)


def some_of_the_shaft():
    return shaft().stress[:, shaft().on_surface][:, SOME]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("material", "rule", "options"),
    [
        (ZEK, "neuber", {}),
        (ASYMMETRIC, "glinka", {}),
        (STEEL, "glinka-cp", {"model": "coffin-manson"}),
        (STEEL.replace({"life.coffin-manson.scatter": 0.4}), "neuber", {"probability": 0.05}),
    ],
)
def test_a_uniaxial_field_equals_the_uniaxial_life(method, material, rule, options):
    loads = noise(300, 200.0) - 30
    result = mg.field.life(UNIAXIAL, loads, material, rule=rule, method=method, **options)
    expected = [mg.life(f * loads, material, mg.Notch(1, rule), **options) for f in FACTORS]
    assert result.life == approx(expected, rel=1e-6)
    assert result.at(1).life == approx(expected[1], rel=1e-6)


@pytest.mark.parametrize(("material", "peak"), [(STEEL, 60), (ZEK, 25)])
def test_every_node_equals_the_life_at_a_point(material, peak):
    stress, loads = some_of_the_shaft(), random_loads(shaft(), 200, peak) + 2
    result = mg.field.life(stress, loads, material, screen=False)
    each = [
        mg.multiaxial.life(material, stress=loads @ unit).life for unit in stress.swapaxes(0, 1)
    ]
    assert result.life == approx(each, rel=1e-6)
    assert result.worst.life == approx(min(each), rel=1e-9) == result.at(np.argmin(each)).life


@pytest.mark.parametrize("method", METHODS)
def test_turning_the_model_changes_nothing(method):
    stress, loads = some_of_the_shaft(), random_loads(shaft(), 200)
    lives = [
        mg.field.life(given, loads, STEEL, method=method, screen=False).life
        for given in (stress, turned(stress, ROTATION))
    ]
    assert lives[1] == approx(lives[0], rel=0.02)


def test_planes_and_principal_stress_against_numpy():
    rng = np.random.default_rng(4)
    stress, loads = rng.normal(0, 60, (2, 6, 3)), rng.standard_normal((150, 2))
    planes, principal = (mg.field.life(stress, loads, STEEL, method=m).life for m in METHODS[1:])
    for node in range(6):
        xx, yy, xy = (loads @ stress[:, node]).T
        angles = np.radians(np.arange(180))[:, None]
        normal = xx * np.cos(angles) ** 2 + yy * np.sin(angles) ** 2 + xy * np.sin(2 * angles)
        fine = mg.lives(normal, STEEL, mg.Notch(1))
        # The worst of every tenth degree, wherever the first one lies.
        every_tenth = fine.reshape(18, 10).min(axis=0)
        assert 0.999 * fine.min() <= planes[node] <= 1.01 * every_tenth.max()
        values = np.linalg.eigvalsh(np.array([[xx, xy], [xy, yy]]).transpose(2, 0, 1))
        largest = np.where(values[:, 1] >= -values[:, 0], values[:, 1], values[:, 0])
        assert principal[node] == approx(mg.life(largest, STEEL, mg.Notch(1)), rel=1e-6)


@pytest.mark.parametrize(
    "loads", [[[0.9, 142.6], [0.9, -142.6]], [[4, 142.6], [-4, 142.6]]], ids=["halved", "jumping"]
)
def test_the_traps_of_the_principal_stress_are_warned_of(loads):
    tube = [[[1, 0, 0]], [[0, 0, 1]]]
    with pytest.warns(mg.FatigueWarning, match="principal stress misleads"):
        mg.field.life(tube, loads, STEEL, method="principal")
    assert not mg.field.life(tube, [[200, 30], [-200, -30]], STEEL, method="principal").warnings


def test_a_node_has_the_life_of_its_worse_face(table):
    rows = "7,top,1,0,0", "7,bottom,-2,0,0", "3,top,1,0,0", "3,bottom,0.5,0,0"
    result = mg.field.life(mg.field.read(table("node,face,sxx,syy,sxy", *rows)), [200, -90], STEEL)
    assert result.nodes.tolist() == [3, 7]
    assert result.table()["face"].tolist() == ["top", "bottom"]
    assert result.life[1] == approx(mg.life([-400, 180], STEEL, mg.Notch(1)))
    assert result.at(7).place == "node 7, bottom face"


@pytest.mark.parametrize("method", METHODS)
def test_a_uniaxial_duty_cycle_equals_that_of_one_signal(method):
    events = {"kerb": ([230, -40], 0.2), "road": (noise(40, 90) - 60, 30.5), "idle": ([5, 0], 0)}
    result = mg.field.life(UNIAXIAL, events, ZEK, method=method)
    for factor, life in zip(FACTORS, result.life, strict=True):
        assert life == approx(mg.duty_cycle(events, ZEK, mg.Notch(1), scale=factor).life, rel=1e-6)
    assert (result.unit, result.worst.life) == ("duty cycles", approx(result.life.min()))


def test_a_frequent_small_event_counts_along_its_own_direction():
    tube = [[[1, 0, 0]], [[0, 0, 1]]]
    pull, twist = [[400, 0], [-400, 0]], [[0, 100], [0, -100]]
    alone = mg.field.life(tube, twist, STEEL).life[0]
    both = mg.field.life(tube, {"pull": (pull, 1), "twist": (twist, 1e9)}, STEEL).life[0]
    assert 0.1 < both * 1e9 / alone < 10  # the large event leaves a mean stress


@pytest.mark.parametrize(("material", "size"), [(STEEL, 75), (ZEK, 25)])
def test_a_duty_cycle_lasts_no_longer_than_its_loads_written_out(material, size):
    rng, ratios = np.random.default_rng(0), []
    for repeats in ([1, 20, 1], [20, 3, 20], [3, 20, 1], [1, 30, 20_000]):
        stress = rng.normal(0, size, (3, 20, 3))
        blocks = rng.normal(0, 1, (3, 30, 3)) * rng.random((3, 1, 3)) + rng.normal(
            0, 0.5, (3, 1, 3)
        )
        events = dict(zip("abc", zip(blocks, repeats, strict=True), strict=True))
        written_out = np.vstack([np.tile(loads, (count, 1)) for loads, count in events.values()])
        duty, plain = (
            mg.field.life(stress, loads, material).life for loads in (events, written_out)
        )
        ratios += [*duty / plain]
    assert max(ratios) == approx(1, rel=1e-6)


@pytest.mark.parametrize("repeats", [(1, 2, 1), (7, 1, 300), (0.5, 1.5, 40)])
def test_the_joined_path_is_that_of_the_loads_written_out(repeats):
    rng = np.random.default_rng(0)
    stress = rng.normal(0, 40, (3, 6, 6))
    blocks = [rng.normal(rng.normal(0, 0.5, 3), rng.random(3), (n, 3)) for n in (30, 3, 17)]
    events = dict(zip("abc", zip(blocks, repeats, strict=True), strict=True))
    counts = [round(count / min(repeats)) for count in repeats]
    written_out = np.vstack([np.tile(b, (n, 1)) for b, n in zip(blocks, counts, strict=True)])
    rows = np.ascontiguousarray(stress.swapaxes(0, 1))
    duty, plain = (mg.field.life(stress, loads, STEEL)._task for loads in (events, written_out))
    starts = np.cumsum([0, *(len(b) * n for b, n in zip(blocks, counts, strict=True))])
    once = np.concatenate([at + np.arange(len(b)) for at, b in zip(starts, blocks, strict=False)])
    found, expected = _as_one_path(duty, rows), histories_of(plain, rows)
    assert found.owners.tolist() == expected.owners.tolist()
    assert found.values == approx(expected.values[:, once], abs=1e-6)


def test_an_overload_in_tension_does_not_shield_from_shear():
    tube, twist = [[[1, 0, 0]], [[0, 0, 1]]], [[0, 100], [0, -100]]
    alone = mg.field.life(tube, twist, STEEL, model="swt").life[0]
    for repeats in (1e4, 1e7):
        events = {"pull": ([[0, 0], [700, 0]], 1), "twist": (twist, repeats)}
        result = mg.field.life(tube, events, STEEL, model="swt")
        assert repeats * result.life[0] < alone


def test_shear_that_reverses_only_from_event_to_event_does_damage():
    events = {"forward": ([150, 149], 10), "back": ([-150, -149], 10)}
    expected = mg.field.life([[[0, 0, 1]]], [150, -150], STEEL).life
    assert mg.field.life([[[0, 0, 1]]], events, STEEL).life == approx(expected, rel=1e-3)


def test_channels_are_matched_by_name_or_else_by_order(table):
    loads, nodes = random_loads(bracket(), 40, 30), bracket().nodes[:20]

    def lives(given):
        return mg.field.life(bracket(), given, ZEK, nodes=nodes).life

    pull, side, lift = loads.T
    for given in (
        {"Lift": lift, "PULL": pull, "side": side},
        {"Fx": pull, "Fy": side, "Fz": lift},
        pd.DataFrame({"side": side, "lift": lift, "pull": pull}),
    ):
        assert (lives(given) == lives(loads)).all()
    with pytest.raises(mg.InputError, match="'side' is named for a case"):
        lives({"side": side, "Fx": pull, "lift": lift})
    with pytest.raises(mg.InputError, match="'F_side' is named for a case"):
        lives({"F_side": side, "F_pull": pull, "F_lift": lift})


def test_a_channel_acts_on_the_same_case_in_every_event():
    stress, big, none = [[[1, 0, 0]], [[0.01, 0, 0]]], [300, -300], [0, 0]

    def after_idling(channels):
        events = {"idle": ({"Fx": none, "Fy": none}, 1), "work": (channels, 1)}
        return mg.field.life(stress, events, STEEL)

    expected = mg.life(big, STEEL, mg.Notch(1))
    assert after_idling({"Fy": none, "Fx": big}).life == approx(expected)
    assert "Loads: a on case 1, b on case 2." in after_idling({"a": big, "b": none}).notes
    with pytest.raises(mg.InputError, match=r"event 'work'.*'Fy' stands in another place"):
        after_idling({"Fy": none, "other": big})


def test_a_channel_in_another_unit_needs_the_load_that_was_solved_for(table):
    grid, channels = block(S=[50, 0, 0, 0, 0, 0]), mg.read_channels(table("F (kN)", "4", "-4"))
    with pytest.raises(mg.InputError, match="for what load"):
        mg.field.life(grid, channels, STEEL)
    per_kilonewton = mg.field.read(grid, unit_loads=["1 kN"])
    life = mg.field.life(per_kilonewton, channels, STEEL).worst.life
    assert life == approx(mg.life([200, -200], STEEL, mg.Notch(1)))
    with pytest.raises(mg.InputError, match="solved for a moment"):
        mg.field.life(mg.field.read(grid, unit_loads=["1 Nm"]), channels, STEEL)
    with pytest.warns(mg.FatigueWarning, match="states no unit"):
        mg.field.life(per_kilonewton, mg.read_channels(table("F", "4", "-4")), STEEL)


@pytest.mark.parametrize("loads", [[4, -4], {"F": [4, -4]}, {"road": ([4, -4], 2)}])
def test_plain_numbers_are_not_taken_for_newtons_in_silence(loads):
    grid = block(S=[50, 0, 0, 0, 0, 0])
    (doubt,) = mg.field.life(mg.field.read(grid, unit_loads=["1 kN"]), loads, STEEL).warnings
    assert "states no unit" in doubt
    assert not mg.field.life(mg.field.read(grid, unit_loads=[1]), loads, STEEL).warnings


def test_a_converted_channel_needs_a_unit_load_with_a_unit(table):
    grid, channels = block(S=[200, 0, 0, 0, 0, 0]), mg.read_channels(table("p (psi)", "90", "0"))
    with pytest.raises(mg.InputError, match='as in "45 psi"'):
        mg.field.life(mg.field.read(grid, unit_loads=[45]), channels, STEEL)
    life = mg.field.life(mg.field.read(grid, unit_loads=["45 psi"]), channels, STEEL).worst.life
    assert life == approx(mg.life([400, 0], STEEL, mg.Notch(1)))


@pytest.mark.parametrize(
    ("stress", "loads", "options", "message"),
    [
        (UNIAXIAL, np.ones((5, 2)), {}, "2 channels.* 1 cases"),
        (UNIAXIAL, {"a": [1, 2], "b": [3, 4]}, {}, r"2 channels \(a, b\).* 1 cases"),
        (np.ones((2, 1, 3)), {"a": [1, 2], "b": [3]}, {}, "differ in length"),
        (UNIAXIAL, [1, np.nan], {}, "NaN at index 1"),
        (UNIAXIAL, [], {}, "empty"),
        (UNIAXIAL, {"a": ([1, 2], -1)}, {}, "event 'a': repeats"),
        (UNIAXIAL * np.nan, [1, 2], {}, r"NaN at index \(0, 0, 0\)"),
        (UNIAXIAL * 0, [1, 2], {}, "no stress"),
        (UNIAXIAL[0], [1, 2], {}, "must be .cases, nodes, 6"),
        (UNIAXIAL * 1e6, [100, -100], {}, "at node 0, .* in Pa"),
        (np.tile(UNIAXIAL, (1, 20, 1)) * 1e6, [100, -100], {}, "in Pa"),
        ([[[0, 0, 1e6]]], [100, 100], {}, "in Pa"),
        ("part.vtu", [1, 2], {}, "field.read"),
        (UNIAXIAL, [1, 2], {"method": "plane"}, "Did you mean 'planes'"),
        (UNIAXIAL, [1, 2], {"rule": "nueber"}, "Did you mean 'neuber'"),
        (UNIAXIAL, [1, 2], {"nodes": [9]}, "no stress at node 9"),
        (UNIAXIAL, [1, 2], {"executor": "dask"}, "executor must be"),
    ],
)
@pytest.mark.parametrize("material", [STEEL, ZEK], ids=["steel", "zek"])
def test_bad_input(stress, loads, options, message, material):
    with pytest.raises(mg.InputError, match=message):
        mg.field.life(stress, loads, material, **options)


@pytest.mark.filterwarnings("error::mgfast.FatigueWarning")
def test_an_ordinary_job_gives_no_warning():
    files = mg.field.example()
    result = mg.field.life(bracket(), mg.read_channels(files.loads), mg.load_material("ZEK100-O"))
    assert len(result.nodes) == bracket().on_surface.sum() and not result.notes


def test_a_choice_of_nodes_is_stated():
    result = mg.field.life(block(S=np.eye(6)[0]), [200, -200], STEEL, nodes=[0, 1, 21])
    assert result.nodes.tolist() == [0, 1]
    assert "Only 2 of the 56 nodes" in result.notes[-2] and "1 lie below" in result.notes[-1]


def test_each_doubt_is_voiced_once_and_names_a_node():
    steel = STEEL.replace({"strength.yield": 320, "strength.tensile": 560})
    stress = np.outer(np.linspace(0.9, 1, 200), np.eye(6)[0])[None]
    with pytest.warns(mg.FatigueWarning) as caught:
        mg.field.life(stress, [3000, -3000], steel)
    assert [str(found.message)[:31] for found in caught] == ["At node 199: The stress reaches"]


@pytest.mark.parametrize("component", [0, 2], ids=["tension", "shear"])
def test_a_steady_stress_above_the_strength_is_not_screened_away(component):
    steel = STEEL.replace({"strength.yield": 320, "strength.tensile": 560})
    stress = np.zeros((2, 100, 3))
    stress[0, :99, 0], stress[1, 99, component] = np.linspace(0.1, 1, 99), 1
    with pytest.warns(mg.FatigueWarning, match="At node 99: .* above the tensile strength"):
        result = mg.field.life(stress, [[300, 3000], [-300, 3000]], steel)
    assert result.screened.any() and result.worst.node == 98


def test_small_loops_are_doubted_only_where_the_life_is_shortest():
    alloy = mg.load_material("ZEK100-O")
    assert not mg.field.life(UNIAXIAL, [200, -200], alloy).warnings
    assert "far under the tests" in mg.field.life(UNIAXIAL, [40, -40], alloy).warnings[0]


def test_a_spike_is_found_in_its_channel():
    (doubt,) = mg.field.life(UNIAXIAL, 3e4 * spiked(), STEEL).warnings
    assert "Sample 4321 of the load on 'case 1'" in doubt


def ridges(*heights):
    """A strip whose stress has these peaks and dips, with nine nodes between each."""
    level = np.interp(np.arange(10 * len(heights) - 9) / 10, range(len(heights)), heights)
    strip = pv.ImageData(dimensions=(len(level), 2, 1))
    strip["stress"] = np.outer(np.tile(level, 2), np.eye(6)[0])
    return strip


def test_hot_spots_are_distinct():
    result = mg.field.life(ridges(50, 300, 290, 295, 100, 250, 60, 90, 50), [1, -1], STEEL)
    # The peak of 295 is a shoulder of the first, and that of 90 is harmless.
    assert result.hot_spots["x"].tolist() == [10, 50]
    assert result.hot_spots["stress_max"] == approx([300, 250])


def test_a_ripple_at_the_edge_of_the_exact_lives_is_no_hot_spot():
    notch = mg.Notch(1)
    longest = 100 * mg.life([300, -300], STEEL, notch)
    edge = mg.scale_for_life([1, -1], STEEL, notch, target_life=longest)
    strip = ridges(300, 0.99 * edge, 1.01 * edge, 50)
    assert mg.field.life(strip, [1, -1], STEEL).hot_spots["x"].tolist() == [0]


def test_hot_spots_without_a_mesh(table):
    levels = np.interp(np.arange(41), [0, 10, 20, 30, 40], [50, 300, 100, 280, 50])
    by_place = [f"{n},{n},0,{s},0,0" for n, s in enumerate(levels)]
    by_element = [f"{n + i},{n + 1},{levels[n + i]},0,0" for n in range(40) for i in (0, 1)]
    for lines in (["node,x,y,sxx,syy,sxy", *by_place], ["node,element,sxx,syy,sxy", *by_element]):
        result = mg.field.life(mg.field.read(table(*lines)), [1, -1], STEEL)
        assert result.hot_spots["node"].tolist() == [10, 30]


def test_the_files_hold_every_life(tmp_path):
    result = mg.field.life(bracket(), random_loads(bracket(), 30, 80), STEEL)
    result.save(tmp_path / "life.vtu")
    result.save(tmp_path / "life.csv")
    grid, rows = pv.read(tmp_path / "life.vtu"), pd.read_csv(tmp_path / "life.csv")
    assert grid["node"].tolist() == rows["node"].tolist() == result.nodes.tolist()
    assert grid["life"] == approx(np.minimum(result.life, 1e20))
    assert rows["life"].to_numpy() == approx(result.life)
    assert grid["screened"].sum() == rows["screened"].sum() == result.screened.sum() > 0
    assert grid.extract_surface(algorithm=None).n_open_edges == 0
    assert grid.points == approx(rows[["x", "y", "z"]].to_numpy())


def test_what_cannot_be_given_or_written(tmp_path):
    result = mg.field.life(UNIAXIAL, [200, -200], STEEL)
    for name, message in (("life.vtu", "places of the nodes"), ("life.xls", "Unknown format")):
        with pytest.raises(mg.InputError, match=message):
            result.save(tmp_path / name)
    with pytest.raises(mg.InputError, match="Node 8 was not assessed"):
        result.at(8)
    with pytest.raises(mg.InputError, match="Cannot write"):
        mg.field.life(ridges(1, 2), [99, 0], STEEL).save(tmp_path / "absent" / "life.vtu")
    assert not list(tmp_path.iterdir())
