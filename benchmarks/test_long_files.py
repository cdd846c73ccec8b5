"""Taking a long file in pieces, against reading it whole."""

import numpy as np
import polars as pl
import pytest
from nptdms import ChannelObject, TdmsWriter

from measuring import megabytes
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
    warm_up = f"from mgfast._readers.history import read_long_signal as read; read({str(short)!r})"
    before, peak = megabytes(warm_up, f"read({str(path)!r})")
    score.figure("  peak memory added", peak - before, "MB", at_most=150)
    path.unlink()
