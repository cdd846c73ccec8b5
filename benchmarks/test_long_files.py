"""Taking a long file in pieces, against reading it whole."""

import numpy as np
import polars as pl
import pytest
from nptdms import ChannelObject, TdmsWriter

import mgfast as mg
from mgfast._readers.health import health_of
from mgfast._readers.table import read_columns

from measuring import band_limited, megabytes
from readers.writers import read_long_signal, read_signal
from support import noise


def tdms(path, values):
    with TdmsWriter(str(path)) as writer:
        for part in np.array_split(values, len(values) // 10_000):
            writer.write_segment([ChannelObject("rig", "gauge", part, {"unit_string": "%"})])


WRITERS = {
    "csv": lambda path, values: pl.DataFrame({"gauge (%)": values}).write_csv(path),
    "parquet": lambda path, values: pl.DataFrame({"gauge (%)": values}).write_parquet(path),
    "tdms": tdms,
    "npy": np.save,
}


@pytest.mark.parametrize("form", WRITERS)
def test_reading_in_pieces(score, tmp_path, form):
    path, short = tmp_path / f"long.{form}", tmp_path / f"short.{form}"
    WRITERS[form](path, noise(20_000_000 if score.timed else 200_000).round(5))
    WRITERS[form](short, noise(200_000).round(5))
    score.ratio(
        f"{form} in pieces, 2e7 samples, to reading it whole",
        lambda: read_long_signal(path),
        lambda: read_signal(path),
        rounds=5,
    )
    warm_up = (
        "from mgfast._jobs.load_file import Use, read_load;"
        f"read = lambda path: read_load(path, Use(), {{}}, lambda done: None); read({str(short)!r})"
    )
    before, peak = megabytes(warm_up, f"read({str(path)!r})")
    score.figure("  peak memory added", peak - before, "MB", at_most=150)
    path.unlink()


@pytest.mark.parametrize("samples", [8000, 5_000_000])
@pytest.mark.parametrize("signal", [band_limited, noise], ids=["smooth", "noise"])
@pytest.mark.parametrize("form", ["csv", "parquet", "npy"])
def test_the_checks_of_health(score, tmp_path, form, signal, samples):
    """The extremes are at hand, since the search for a logger's marks needs them."""
    path = tmp_path / f"record.{form}"
    WRITERS[form](path, signal(samples if score.timed else 8000).round(5))
    (column,) = read_columns(path)
    assert column.extremes
    score.ratio(
        f"health of {samples:,} samples of {signal.__name__}, to reading {form}",
        lambda: health_of(column, is_timed_load=form != "npy"),
        lambda: mg.read_history(path),
        at_most=0.1,
    )


def test_a_spectrum_costs_the_same_at_any_count(score):
    ranges, material = np.linspace(0.002, 0.01, 64), mg.load_material("ZEK100-O")
    few, many = mg.spectrum(ranges, 1), mg.spectrum(ranges, 1e9)
    score.ratio(
        "a spectrum of 1e9 cycles a row, to one of 1",
        lambda: mg.life(many, material),
        lambda: mg.life(few, material),
        at_most=1.2,
    )
