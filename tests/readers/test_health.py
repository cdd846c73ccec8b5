"""Faulty channels are named, and sound ones stay quiet. All signals here are synthetic."""

import json
import warnings

import numpy as np
import polars as pl
import pytest
from scipy import signal

import mgfast as mg

from support import real_file, run, turns_of

RATE = 256
SEEDS = range(8)


def road(seed=0, samples=8000, cut_off=16):
    """Random stress, with about 20 samples a cycle."""
    sections = signal.butter(6, cut_off, fs=RATE, output="sos")
    smooth = signal.sosfilt(sections, np.random.default_rng(seed).normal(size=samples + 500))[500:]
    return 30 + 55 * smooth / smooth.std()


def written(path, values, rate=RATE, decimals=2):
    columns = {
        "Time (s)": np.arange(len(values)) / rate,
        "Stress (MPa)": np.round(values, decimals),
    }
    pl.DataFrame(columns).write_csv(path)
    return path


def said(read, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read(*arguments, **options)
    return {each.message.kind: str(each.message) for each in caught}


def kinds(path, values, **options):
    return list(said(mg.read_history, written(path, values, **options)))


def on_a_slow_wave(values):
    noise = np.random.default_rng(int(abs(values[0]) * 100)).normal(0, 4, len(values))
    return 200 * np.sin(np.arange(len(values)) / 300) + noise


def with_dead(values, start, stop, level=0.0):
    values = values.copy()
    values[start:stop] = level
    return values


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        (lambda x: x.clip(-70, 130), "clipped"),
        (lambda x: x.clip(None, 0.85 * x.max()), "clipped"),
        (lambda x: x.clip(-60, None), "clipped"),
        (lambda x: np.round(x.clip(-70, 130)), "clipped"),
        (lambda x: x[::2].clip(-80, 140), "clipped"),
        (lambda x: (x + 180 * np.sin(np.arange(len(x)) / 200)).clip(None, 220), "clipped"),
        (lambda x: on_a_slow_wave(x).clip(None, 160), "clipped"),
        (lambda x: with_dead(x, 2500, 4200), "dead-stretch"),
        (lambda x: with_dead(x, 2500, 3000, x[2499]), "dead-stretch"),
        (lambda x: with_dead(x, 5000, None), "dead-stretch"),
        (lambda x: with_dead(x, 0, 4000, 12.5), "dead-stretch"),
        (lambda x: np.where(np.arange(len(x)) % 1000 > 900, 0, x), "dead-stretch"),
        (lambda x: x[::8], "coarse-sampling"),
        (lambda x: x[::12], "coarse-sampling"),
    ],
)
def test_each_fault_is_told_by_its_kind(path, seed, fault, kind):
    assert kinds(path, fault(road(seed))) == [kind]


SINE = np.sin(np.arange(6000) * 2 * np.pi / 80.3)
STEPS = np.arange(6000)
LEVELS = np.random.default_rng(0).uniform(-200, 200, 60)


def ramps(levels, ramp, hold, shape=lambda share: share):
    way = shape(np.minimum(np.arange(ramp + hold) / ramp, 1))
    return (levels[:-1, None] + np.diff(levels)[:, None] * way).ravel()


def haversine(share):
    return (1 - np.cos(np.pi * share)) / 2


def test_a_clipped_sine(path):
    assert kinds(path, (200 * SINE).clip(-170, 170)) == ["clipped"]


def test_a_sine_whose_samples_miss_its_peaks(path):
    assert kinds(path, 200 * np.sin(STEPS * np.pi / 3 + 0.05)) == ["coarse-sampling"]


QUIET = {
    **{f"road {seed}": road(seed) for seed in SEEDS},
    "10 samples a cycle": road()[::2],
    "few levels": 8 * np.round(road() / 8),
    "slow and quantised": np.round(road(cut_off=0.3)),
    "sine": 200 * SINE,
    "4 samples on the peaks": np.tile([0, 200, 0, -200.0], 500),
    "a short list, repeated": np.tile([150, -250, 50, 20, -100, 200, 0.0], 200),
    "sine in step": 200 * np.sin(STEPS * np.pi / 10),
    "square": 150 * np.sign(SINE),
    "fast square": np.tile([150, 150, -100, -100.0], 500),
    "filtered square": signal.lfilter([0.3], [1, -0.7], 150 * np.sign(SINE)),
    "trapezoid": (300 * signal.sawtooth(STEPS / 13, 0.5)).clip(-200, 200),
    "rounded corners": np.convolve(
        ramps(np.tile([-150, 150.0], 20), 20, 40), np.ones(3) / 3, "valid"
    ),
    "a lag": signal.lfilter([0.5], [1, -0.5], ramps(np.tile([-150, 150.0], 20), 20, 60)),
    "long holds": ramps(np.tile([-100, 250.0], 10), 7, 300),
    "holds at any level": ramps(LEVELS, 20, 60),
    **{f"smooth holds {n}": ramps(np.tile([-90, 250.0], 20), 30, n, haversine) for n in (3, 9, 90)},
    "a pause between blocks": with_dead(200 * SINE, 2000, 4000),
    "sample and hold": np.repeat(road()[:400], 20),
    "pulses": 40 + (200 * SINE).clip(0),
    "pulses from rest": (road() - 30).clip(0),
    "a late start": np.append(np.zeros(500), road()),
    "blows that die away": np.tile(200 * np.exp(-STEPS[:2000] / 80) * np.sin(STEPS[:2000] / 3), 4),
    "peaks": turns_of(road(samples=40_000)),
    "truncated peaks": turns_of(road(samples=40_000)).clip(-70, 130),
    "peaks with their middles": ramps(turns_of(road(samples=20_000)), 2, 0),
    "a block programme": np.repeat([200, 150, 100.0], 400) * (-1) ** np.arange(1200),
    "a repeated stretch": np.tile(road()[:300], 20),
    "noise on slow waves": road(cut_off=1) + np.random.default_rng(0).normal(0, 5, 8000),
}


@pytest.mark.parametrize("name", QUIET)
def test_a_sound_signal_stays_quiet(path, name):
    assert kinds(path, QUIET[name]) == []


def test_a_list_of_random_loads_is_no_coarse_record(path):
    np.savetxt(path, np.random.default_rng(0).normal(size=3000))
    assert not said(mg.read_history, path)
    np.savetxt(path, road(samples=20_000)[::7])
    assert list(said(mg.read_history, path)) == ["coarse-sampling"]


@pytest.mark.parametrize(
    "name",
    [
        *("sae_transmission.txt", "sae_suspension.txt", "sae_bracket.csv", "wafo_sea.dat"),
        *("munich_bridge_strain.csv", "mts793_specimen.dat", "instron_tracking.csv"),
        *("cyclic_coupon.xlsx", "SignalExample.rsp", "nptdms_raw1.tdms"),
        *("resspylab_example_1.csv", "mg4al_compression_tension.csv", "instron_three_cycles.csv"),
    ],
)
def test_real_records_have_no_fault(name):
    assert not any(mg.read_channels(real_file(name)).overview()["faults"])


def test_a_warning_gives_the_place(path):
    text = said(mg.read_history, written(path, with_dead(road(), 2560, 4097)))["dead-stretch"]
    assert "from sample 2,560 (10 s) to sample 4,096 (16 s)" in text
    first = np.argmax(np.round(road(), 2) >= 130)
    text = said(mg.read_channels, written(path, road().clip(None, 130)))["clipped"]
    assert f"at 130: {np.count_nonzero(np.round(road(), 2) >= 130)} samples" in text
    assert f"first at sample {first} (" in text


def test_a_stretch_across_the_pieces_of_a_long_file(path):
    values = with_dead(np.tile(road(), 300), 1_000_000, 1_200_000)
    with path.open("wb") as file:
        np.save(file, values)
    text = said(mg.read_history, path)["dead-stretch"]
    assert "from sample 1,000,000 to sample 1,199,999." in text


def test_the_channels_command_shows_them(path):
    pl.DataFrame({"a": road(), "b": road(1).clip(-70, 130), "c": road(2)}).write_csv(path)
    found = json.loads(run("channels", path, "--json").stdout)
    assert [channel["faults"] for channel in found["channels"]] == ["", "clipped", ""]
    assert "faults" in run("channels", path).stdout
    assert "faults" not in run("channels", path, "--column", "a").stdout
