"""`mgfast duty`, and lives of estimated materials in the user's unit."""

import numpy as np
import pytest
from pytest import approx

import mgfast as mg

from support import noise, run, run_json

ROAD, KERB = np.repeat(noise(250, 150), 2), np.array([0, -260.0, 180, 0])
STEEL = mg.estimate_material("steel", 600)
PART = STEEL.replace({"part": {"roughness": 25, "damage_sum": 0.5}})
DUTY = """
material = "steel:600"
roughness = 25
damage_sum = 0.5
kt = 2.5
target_life = "50000 km"
[events.road]
history = "road.csv"
repeats = 2.5
length = "4 km"
[events."<b>=kerb $1$"]
history = "kerb.csv"
area = 100
repeats = 0.1
length = "0 km"
"""


def write(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), delimiter=",", header=header, comments="")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "job").mkdir()
    monkeypatch.chdir(tmp_path)
    write("job/road.csv", "time (ms),stress (MPa)", 20 * np.arange(500), ROAD)
    write("job/kerb.csv", "time (s),force (kN)", np.arange(4), KERB / 10)
    write("job/gauge.csv", "strain (%)", [0.1, -0.2])
    write("job/bare.csv", "", [100, -200])
    return tmp_path


def duty_file(*changes):
    text = DUTY
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    with open("job/duty.toml", "w", encoding="utf-8") as file:
        file.write(text)
    return "job/duty.toml"


def expected(**keywords):
    events = {"road": (ROAD, 2.5), "kerb": (KERB, 0.1)}
    return mg.duty_cycle(events, PART, mg.Notch(2.5), **keywords)


def test_the_command_is_the_call():
    found, duty = run_json("duty", duty_file()), expected(length=10, unit="km", target_life=5e4)
    for name in ("life", "service_life", "damage_at_target", "load_factor"):
        assert found[name] == approx(getattr(duty, name), rel=1e-9)
    assert found["events"]["damage"] == approx(duty.events["damage"], rel=1e-9)
    assert (found["unit"], found["estimated"], found["warnings"]) == ("km", True, [])


def test_the_table_the_picture_and_the_report(folder):
    outputs = "--out", "d.csv", "--plot", "d.png", "--report", "d.html"
    text = run("duty", duty_file(), *outputs).stdout
    assert text.startswith("Life: ") and text.splitlines()[0].endswith(" km")
    for words in ("estimated material", "Rz 25 µm", "damage at the target", "between events"):
        assert words in text
    page = (folder / "d.html").read_text("utf-8")
    assert "&lt;b&gt;=kerb" in page and "<b>=kerb" not in page
    assert len((folder / "d.csv").read_text().splitlines()) == 4 and (folder / "d.png").exists()
    mg.report(expected(), "python.html")
    assert "duty cycles" in (folder / "python.html").read_text("utf-8")


def test_each_events_load_is_shown_as_it_was_used():
    text = run("duty", duty_file("kt = 2.5", "kt = 2.5\nscale = -0.5")).stdout
    assert "-90.0 to 130 MPa" in text


def test_hours_come_from_the_files():
    lengths = 'length = "4 km"', "", 'length = "0 km"', ""
    found = run_json("duty", duty_file(*lengths, '"50000 km"', '"100 h"\nhours = true'))
    assert (found["length"], found["unit"]) == (approx((2.5 * 10 + 0.1 * 4) / 3600), "hours")


def test_an_event_without_a_unit_among_others_is_doubted():
    assert "states no unit" in run("duty", duty_file("road.csv", "bare.csv")).stderr


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (("2.5\nlength", "-2\nlength"), "'road': repeats is -2"),
        (("kt = 2.5", 'control = "strain"'), "is stress, but strain is needed"),
        (("area = 100", ""), "is force, but stress is needed"),
        (('"0 km"', '"2 h"'), "different units"),
        (('length = "0 km"', ""), "no length, though others do"),
        (('"4 km"', '"1e3"'), "a number and its unit"),
        (('"4 km"', '"2 h 30 min"'), "unit has no digits"),
        (('"4 km"', "4"), "a number and its unit"),
        (('"50000 km"', '"50,000 km"'), "no comma"),
        (('"50000 km"', "50000"), "a number and its unit"),
        (('"50000 km"', '"50000 miles"'), "Give it in km"),
        (("kt = 2.5", 'kt = 2.5\nlength = "9 km"'), "Keep one of them"),
        (("repeats = 0.1", "repeat = 0.1"), "repeats = NUMBER"),
        (("roughness", "rougness"), "Did you mean 'roughness'"),
        (("steel:600", "steel:6e8"), "in Pa, give 600"),
        (("steel:600", "ZEK100-O"), "not for magnesium"),
    ],
)
def test_faults_in_the_file(changes, cause):
    assert cause in run("duty", duty_file(*changes), status=2).stderr


def test_an_event_is_not_overwritten():
    assert "is an input" in run("duty", duty_file(), "--out", "job/road.csv", status=2).stderr


LIFE = "life", "job/road.csv", "--kt", 2.5, "--material"
SURFACE = "--roughness", 25, "--damage-sum", 0.5


def test_an_estimate_is_used_directly_or_saved(folder):
    blocks = mg.life(ROAD, PART, mg.Notch(2.5))
    run("materials", "steel:600", *SURFACE, "--save", "part.toml", "--report", "part.html")
    assert "FKM guideline" in (folder / "part.html").read_text("utf-8")
    for material in (["steel:600", *SURFACE], ["part.toml"]):
        found = run_json(*LIFE, *material)
        assert found["life"] == {"p-ram": approx(blocks)} and found["estimated"]


@pytest.mark.parametrize(
    ("option", "length", "unit"),
    [(["--hours"], 10 / 3600, "hours"), (["--length", "12.5km"], 12.5, "km")],
)
def test_a_life_in_the_users_unit(option, length, unit):
    found = run_json(*LIFE, "Man-Ten", *option)
    assert found["service_life"]["swt"] == approx(length * found["life"]["swt"])
    text = run(*LIFE, "Man-Ten", *option).stdout
    assert text.splitlines()[0].endswith(unit) and f"life, {unit}" in text


def test_hours_need_a_time_and_doubt_its_gaps():
    command = "life", "job/gauge.csv", "--material", "Man-Ten", "--hours"
    assert "needs a time column" in run(*command, status=2).stderr
    write("job/gauge.csv", "time (s),strain (%)", [0, 1, 2, 3, 50_000], [0.1, -0.2, 0.1, 0, 0.2])
    assert "Gaps without samples" in run(*command).stderr


@pytest.mark.parametrize("header", ["time,strain (%)", "t,strain (%)", "time (ms),strain (%)"])
def test_hours_from_a_time_without_a_unit_are_doubted(header):
    write("job/gauge.csv", header, [0, 10, 20, 30], [0.1, -0.2, 0.1, 0])
    command = "life", "job/gauge.csv", "--material", "Man-Ten"
    assert ("states no unit" in run(*command, "--hours").stderr) == ("ms" not in header)
    assert "states no unit" not in run(*command).stderr
