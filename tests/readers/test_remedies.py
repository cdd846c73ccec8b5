"""Dropping gaps, filters and an offset. All signals here are synthetic."""

import json

import numpy as np
import polars as pl
import pytest

import mgfast as mg

from readers import writers
from readers.test_health import RATE, road, said, with_dead, written
from readers.writers import no_warning
from support import run

STEEL = "--material", "steel:520", "--kt", 2.2
TIME = np.arange(8000) / RATE


def life(path, *options):
    return json.loads(run("life", path, *STEEL, *options, "--json").stdout)


@pytest.mark.parametrize("gap", ["", "NaN", "#N/A", "null", "-9999"])
@pytest.mark.parametrize("separator", [",", ";"])
def test_gaps_in_text(saved, gap, separator):
    cells = ["1.5", "6.25", "-4.5", "3.75"] * 10
    rows = [f"{at}{separator}{cell}" for at, cell in enumerate([*cells[:5], gap, *cells[5:]])]
    path = saved("\n".join([f"t{separator}F (kN)", *rows]))
    if gap != "-9999":
        with pytest.raises(mg.InputError, match=r"line 7.*--drop-gaps"):
            mg.read_history(path)
    with no_warning():
        assert mg.read_history(path, drop_gaps=True).tolist() == [1e3 * float(c) for c in cells]


def as_hdf5(path, columns):
    with pytest.importorskip("h5py").File(path, "w") as file:
        file["load"] = [-1.0 if load is None else load for load in columns["load"]]
        file["load"].attrs["missing_value"] = -1.0


def as_npy(path, columns):
    with path.open("wb") as file:
        np.save(file, np.array(columns["load"], float))


@pytest.mark.parametrize(
    "write",
    [
        writers.as_parquet,
        writers.as_workbook,
        as_hdf5,
        as_npy,
    ],
    ids=["Parquet", "workbook", "HDF5", "npy"],
)
def test_gaps_in_other_formats(path, write):
    write(path, {"time": [0.0, 1, 2, 3], "load": [1.5, None, -4.5, 3.0]})
    with pytest.raises(mg.InputError, match="--drop-gaps"):
        mg.read_history(path)
    assert mg.read_history(path, drop_gaps=True).tolist() == [1.5, -4.5, 3]


@pytest.mark.parametrize("cell", ["1.2.3", "OVER"])
def test_a_damaged_number_is_no_gap(saved, cell):
    with pytest.raises(mg.InputError, match="not a number") as error:
        mg.read_history(saved(f"t,F\n0,1\n1,{cell}\n2,3\n3,0"), drop_gaps=True)
    assert "drop" not in str(error.value)


def test_a_column_of_nothing_but_gaps(saved):
    with pytest.raises(mg.InputError, match="not a number"):
        mg.read_history(saved("t,F\n0,nan\n1,nan"), "F", drop_gaps=True)


@pytest.mark.parametrize("level", [np.nan, 0.0], ids=["a gap", "a dead stretch"])
def test_what_is_dropped_takes_no_time(path, level):
    found = life(written(path, with_dead(road(), 2000, 4000, level)), "--drop-gaps", "--hours")
    assert found["length"] == pytest.approx(6000 / RATE / 3600)
    assert found["samples"] == 6000
    assert "2,000 of 8,000 samples" in found["notes"][0]
    assert found["warnings"] == []
    assert "1.33 times too long" in life(path, "--drop-gaps")["warnings"][0]


def test_rows_that_lack_their_date_too(saved):
    rows = [f"05-Mar-2024 09:00:{second:02},{50 * (-1) ** second}" for second in range(40)]
    path = saved("\n".join(["time,stress (MPa)", "NaT,NaN", *rows]))
    assert life(path, "--drop-gaps", "--hours")["length"] == pytest.approx(40 / 3600)


def test_a_bad_time_is_named_by_its_line(saved):
    path = saved("Time (s),Stress (MPa)\n0,30\n0.5,125\nNaN,-90\n1.5,75")
    assert "line 4" in run("life", path, *STEEL, "--hours", status=2).stderr


def test_the_time_of_a_peak_is_not_that_of_its_row(saved):
    rows = [f'"2024-03-05 0{h}:00:00",{h},"2024-03-05 0{h}:{7 * h}:00",{-h}' for h in (2, 3, 5)]
    table = mg.read_channels(saved("\n".join(["TIMESTAMP,a_Max,a_TMx,a_Min", *rows])))
    assert table.time.tolist() == [0, 3600, 10800]


@pytest.mark.parametrize("hertz", [0.5, 2, 4, 8, 40])
@pytest.mark.parametrize("kind", ["highpass", "lowpass"])
def test_the_gain_is_that_of_butterworths_filter_twice(path, kind, hertz):
    wave = 100 * np.sin(2 * np.pi * hertz * TIME)
    ratio = np.tan(np.pi * hertz / RATE) / np.tan(np.pi * 4 / RATE)
    gain = 1 / (1 + ratio ** (8 if kind == "lowpass" else -8))
    found = mg.read_history(written(path, wave, decimals=9), **{kind: 4})
    assert found[1000:-1000] == pytest.approx(gain * wave[1000:-1000], abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_drift_goes_and_the_ends_make_no_peak(path, seed):
    sound = road(seed)
    found = mg.read_history(written(path, sound + 400 + 3 * TIME), highpass=0.1)
    assert np.abs(found - (sound - sound.mean())).max() < 0.06 * np.ptp(sound)


def test_a_filter_steps_over_dropped_gaps(path):
    found = life(written(path, with_dead(road(), 300, 400, np.nan)), "--drop-gaps", "--lowpass", 60)
    assert "a lowpass at 60 Hz" in found["notes"][1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lowpass": 128}, "half its sample rate"),
        ({"highpass": 1e-4}, "holds only"),
        ({"highpass": 5, "lowpass": 2}, "must lie below"),
        ({"lowpass": -1}, "lowpass"),
    ],
)
def test_a_frequency_that_cannot_be_meant(path, options, message):
    with pytest.raises(mg.InputError, match=message):
        mg.read_history(written(path, road()), **options)


def test_a_filter_needs_an_even_time_with_a_unit(path):
    np.savetxt(path, road())
    with pytest.raises(mg.InputError, match="needs the sample rate"):
        mg.read_history(path, lowpass=10)
    pl.DataFrame({"t (s)": TIME + 5 * (TIME > 10), "load": road()}).write_csv(path)
    with pytest.raises(mg.InputError, match=r"even steps.*after sample 2,560"):
        mg.read_history(path, lowpass=10)
    pl.DataFrame({"time": TIME, "load": road()}).write_csv(path)
    assert "256 Hz" in said(mg.read_history, path, lowpass=10)["time"]


def test_the_offset_comes_after_the_scale_as_in_a_sweep(path):
    values = mg.read_history(written(path, road()))
    swept = mg.sweep(
        values, mg.load_material("steel:520"), mg.Notch(2.2), {"scale": 0.9, "offset": -40}
    )
    assert life(path, "--scale", 0.9, "--offset", -40)["life"]["p-ram"] == pytest.approx(
        swept, 1e-5
    )
    assert "An offset of -40 MPa is added" in run("life", path, *STEEL, "--offset", -40).stdout


def test_job_files_take_the_same_options(path):
    written(path, with_dead(road(), 300, 400, np.nan))
    expected = life(path, "--drop-gaps", "--highpass", 0.2, "--lowpass", 60, "--offset", 20)
    keys = 'material = "steel:520"\nkt = 2.2\n'
    keys += "drop_gaps = true\nhighpass = 0.2\nlowpass = 60\noffset = 20\n"
    job = path.with_name("job.toml")
    job.write_text(f'{keys}history = "{path.name}"\nvary.scale = [1]')
    assert mg.run_study(job).table["life"][0] == pytest.approx(expected["life"]["p-ram"], 1e-5)
    assert "Filtered by" in run("sweep", job).stdout
    job.write_text(f'{keys}[events.road]\nhistory = "{path.name}"\nrepeats = 1')
    found = json.loads(run("duty", job, "--json").stdout)
    assert found["life"] == pytest.approx(expected["life"]["p-ram"], 1e-5)
    assert "Filtered by" in run("duty", job).stdout
    job.write_text(f"scale = 2\n{job.read_text()}")
    assert "which comes first" in run("duty", job, status=2).stderr


def test_an_overload_that_is_held_is_no_gap(path):
    written(path, with_dead(road(), 300, 310, 600))
    with pytest.warns(mg.FatigueWarning, match="600 in 10 samples"):
        assert mg.read_history(path, drop_gaps=True).max() == 600


def test_a_filter_that_takes_most_of_the_load_is_a_warning(path):
    assert "of the range" in said(mg.read_history, written(path, road()), highpass=40)["left-out"]


def test_an_offset_in_strain_at_a_notch_is_refused(saved):
    refusal = run("life", saved("Gauge (µε)\n500\n-500"), *STEEL, "--offset", 0.0009, status=2)
    assert "looks like a strain" in refusal.stderr
