"""A number that stands for a missing sample is named, and a load of that size is not."""

import h5py
import numpy as np
import pytest

import mgfast as mg

from readers import writers
from readers.writers import no_warning, read_long_signal
from support import real_file

GAUGE = np.round(2000 * np.sin(np.arange(200) / 3))


def as_text(values):
    return "Gauge (um/m)\n" + "".join(f"{value:.7g}\n" for value in values)


@pytest.mark.parametrize("read", [mg.read_history, mg.read_channels, read_long_signal])
@pytest.mark.parametrize("marker", [-9999, 9999, -7999, -9999.9, -32768, -99999, 9999.999, 12345])
def test_a_run_of_markers_is_counted(saved, read, marker):
    with pytest.warns(mg.FatigueWarning, match=f"has {marker} in 7 samples") as caught:
        read(saved(as_text(np.insert(GAUGE, 50, [marker] * 7))))
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("values", "marker"),
    [
        ([-9999] * 50, -9999),
        ([100, 100, -9999, 100], -9999),
        ([*GAUGE, 7999, 0, 9999], 9999),
        ([*GAUGE / 10, -999], -999),
    ],
    ids=["dead channel", "steady channel", "two marks", "short mark"],
)
def test_markers_that_could_hide(saved, values, marker):
    with pytest.warns(mg.FatigueWarning, match=f"has {marker} in"):
        mg.read_history(saved(as_text(values)))


def test_a_marker_that_was_scaled_with_its_channel(path):
    with h5py.File(path, "w") as file:
        file["gauge"] = np.insert(GAUGE, 50, [32767] * 5).astype(np.int16)
        file["gauge"].attrs["scale_factor"] = 0.3
    with pytest.warns(mg.FatigueWarning, match=r"9830\.1 in 5 samples"):
        mg.read_history(path)


def test_a_marker_in_a_later_piece(saved, monkeypatch):
    monkeypatch.setattr("mgfast._readers.pieces.PIECE", 64)
    with pytest.warns(mg.FatigueWarning, match="-12345 in 3 samples"):
        mg.read_history(saved(as_text(np.insert(GAUGE, 127, [-12345] * 3))))


def test_markers_of_both_signs_in_single_precision(tmp_path):
    np.save(path := tmp_path / "gauge.npy", np.float32([*GAUGE, -9999.9, 9999.9]))
    with pytest.warns(mg.FatigueWarning, match="9999.9 in 1 samples") as caught:
        mg.read_history(path)
    assert len(caught) == 2


def test_the_marker_of_a_known_logger_is_named_once(saved):
    with pytest.warns(mg.FatigueWarning, match="this logger") as caught:
        mg.read_history(saved(writers.toa5(["F"], ["kN"], [[1], [-7999], [2]])))
    assert len(caught) == 1


@pytest.mark.parametrize(
    "values",
    [
        np.round(GAUGE / GAUGE.max() * 9999),
        [9999, -9999],
        [*GAUGE, -9998],
        [0, 0, 0, *GAUGE + 9000],
        [5000, 5000, 5000, *[100, -100] * 50],
        [20_000, 20_000, 20_000, *range(2000, 8000, 200)],
    ],
    ids=["normalised", "one cycle", "overload", "at rest first", "programme", "tests"],
)
def test_loads_of_that_size_are_quiet(saved, values):
    with no_warning():
        assert mg.read_history(saved(as_text(values))) == pytest.approx(np.array(values) * 1e-6)


def test_a_counter_and_a_measured_history_are_quiet(saved):
    with no_warning():
        assert mg.read_history(saved("Cycle (count),F\n1,2\n2,0\n9999,1\n"), "Cycle")[-1] == 9999
        assert mg.read_history(real_file("sae_suspension.txt")).min() == -999
