"""Loads that are not yet a stress, and the factor of safety. The loads are synthetic."""

import json

import pytest

import mgfast as mg

from support import run

STEEL = mg.load_material("steel:600")
NOTCHED = "--material", "steel:600", "--kt", 2
STRESS = [30, 125, -90, 75]
LIFE = mg.life(STRESS, STEEL, mg.Notch(2))


def life(path, *options):
    return json.loads(run("life", path, *NOTCHED, *options, "--json").stdout)


def column(table, header, factor=1):
    return table(f"t (s),{header}", *(f"{at},{factor * load}" for at, load in enumerate(STRESS)))


@pytest.mark.parametrize(
    ("header", "factor", "options"),
    [
        ("Root moment (kN-m)", 0.05, ("--scale", 2e-5)),
        ("Root moment (kN-m)", 0.05, ("--peak", 125)),
        ("Force (kN)", 0.1, ("--scale", 0.01)),
        ("Gauge (µε)", 1e6 / STEEL["elastic.modulus"], ()),
        ("Gauge (µε)", 5e5 / STEEL["elastic.modulus"], ("--scale", 2)),
    ],
)
def test_any_load_that_is_proportional_to_stress(table, header, factor, options):
    found = life(column(table, header, factor), *options)
    assert found["life"]["p-ram"] == pytest.approx(LIFE)
    assert (len(found["notes"]), found["warnings"]) == (1, [])


@pytest.mark.parametrize(
    ("header", "options", "remedy"),
    [
        ("Moment (Nm)", ("--kt", 2), "1 N·mm causes with --scale"),
        ("Moment (Nm)", ("--scale", 2), "--control stress or --kt"),
        ("Force (N)", ("--kt", 2), "--area, or"),
        ("Gauge (µε)", ("--local",), "Use strain control"),
        ("Gauge (µε)", ("--control", "stress"), "Use strain control"),
    ],
)
def test_without_a_factor_it_is_refused(table, header, options, remedy):
    refusal = run("life", column(table, header), "--material", "steel:600", *options, status=2)
    assert remedy in refusal.stderr


def test_one_scale_serves_events_of_one_quantity_only(tmp_path):
    for name, unit in (("a", "N"), ("b", "N"), ("c", "MPa")):
        (tmp_path / name).write_text(f"Load ({unit})\n250\n-180")
    job = tmp_path / "duty.toml"
    event = '[events.{0}]\nhistory = "{0}"\nrepeats = 1\n'.format
    job.write_text(f'material = "steel:600"\nkt = 2\nscale = 0.5\n{event("a")}{event("b")}')
    expected = mg.life([125, -90], STEEL, mg.Notch(2)) / 2
    assert json.loads(run("duty", job, "--json").stdout)["life"] == pytest.approx(expected)
    job.write_text(job.read_text() + event("c"))
    assert "different quantities" in run("duty", job, status=2).stderr


@pytest.mark.parametrize("command", [("life", *NOTCHED), ("rainflow",)], ids=lambda c: c[0])
def test_a_repeated_column_is_an_error(table, command):
    path = table("a,b", "1,2", "-1,-2")
    refusal = run(*command, path, "--column", "a", "--column", "b", status=2)
    assert "--column is given 2 times" in refusal.stderr


@pytest.mark.parametrize(
    ("options", "blocks"),
    [
        (("1e5",), 1e5),
        (("100000 blocks",), 1e5),
        (("250000 km", "--length", "2.5 km"), 1e5),
        (("100 h", "--hours"), 9e4),
        (("100", "--hours"), 9e4),
    ],
)
def test_a_target_life_gives_what_a_duty_cycle_does(table, options, blocks):
    found = life(column(table, "Stress (MPa)", 2), "--scale", 0.5, "--target-life", *options)
    duty = mg.duty_cycle({"it": (STRESS, 1)}, STEEL, mg.Notch(2), target_life=blocks)
    assert found["damage_at_target"] == pytest.approx(blocks / LIFE)
    assert found["load_factor"] == pytest.approx(duty.load_factor)
    assert mg.life(STRESS, STEEL, mg.Notch(2), scale=found["load_factor"]) == pytest.approx(blocks)


def test_a_spectrum_that_is_the_whole_design_life(table):
    path = table("Amplitude (MPa),Cycles", "200,1000", "150,20000", "100,500000")
    printed = run("life", path, *NOTCHED, "--target-life", 1)
    assert "factor on load" in printed.stdout
    assert "Warning" not in printed.stderr


@pytest.mark.parametrize("target", ["0", "nan", "5 km", "soon"])
def test_a_target_that_cannot_be_meant(table, target):
    refusal = run("life", column(table, "Stress"), *NOTCHED, "--target-life", target, status=2)
    assert "target" in refusal.stderr


def test_a_target_that_no_factor_gives(table):
    found = life(table("Stress (MPa)", "50", "50"), "--target-life", 10)
    assert (found["load_factor"], found["damage_at_target"]) == (None, 0)
    assert found["warning_kinds"] == ["no-load-factor"]
