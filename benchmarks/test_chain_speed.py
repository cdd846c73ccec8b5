"""One history on one thread."""

import numpy as np
import pytest

import mgfast as mg

from measuring import band_limited, pylife_counter, pylife_notch_chain, reversals_in, with_reversals
from support import NOTCHES, STEEL, ZEK, noise, ring_down

STRAIN = noise(1_000_000, 0.01)
NOMINAL = noise(1_000_000, 130)


def strain_life():
    return mg.life(STRAIN, ZEK, workers=1)


@pytest.mark.parametrize("notch", NOTCHES, ids=repr)
def test_notch_rules(score, notch):
    label = f"{notch.rule}, plane {'strain' if notch.plane_strain else 'stress'}, to strain control"
    score.ratio(label, lambda: mg.life(NOMINAL, ZEK, notch, workers=1), strain_life, at_most=2)


def test_analyze(score):
    score.ratio(
        "analyze to life", lambda: mg.analyze(STRAIN, ZEK, workers=1), strain_life, at_most=1.5
    )


def test_neuber_steel(score):
    short = with_reversals(2000, 600)
    score.ratio(
        "Neuber, Masing steel, a reversal, than pyLife's FKM chain",
        lambda: mg.life(NOMINAL, STEEL, mg.Notch(600 / 130), workers=1), pylife_notch_chain(short),
        speedup=200, factor=len(short) / reversals_in(NOMINAL), rounds=5,
    )  # fmt: skip


def test_short_history(score):
    short = noise(20, 0.01)
    score.ratio(
        "life, 20 points, to numpy.sum",
        lambda: [mg.life(short, ZEK) for _ in range(1000)],
        lambda: [np.sum(short) for _ in range(1000)],
        at_most=15,
    )


def test_ring_down(score):
    long, short = ring_down(1_000_000, 0.01), ring_down(100_000, 0.01)
    score.ratio(
        "ring-down, 1e6 to 1e5 reversals",
        lambda: mg.life(long, ZEK, workers=1),
        lambda: [mg.life(short, ZEK, workers=1) for _ in range(10)],
        factor=10,
        at_most=12,
        rounds=7,
    )
    if score.timed:
        score.figure(
            "ring-down, 1e6 reversals", 1e3 * score.benchmark.stats.stats.median, "ns/reversal"
        )


def typhoon(signal):
    module, single = pytest.importorskip("typhoon"), signal.astype(np.float32)
    return lambda: module.rainflow(single, bin_size=0.0)


def rfcnt(signal):
    module, width = pytest.importorskip("rfcnt"), np.ptp(signal) / 99
    return lambda: module.rfc(
        signal,
        class_width=width,
        class_count=100,
        class_offset=signal.min() - width / 2,
        hysteresis=0,
        spread_damage=-1,
    )


@pytest.mark.parametrize("peer", ["pyLife", "typhoon-rainflow", "rfcnt"])
@pytest.mark.parametrize(("make", "target"), [(noise, 1.5), (band_limited, 3)])
def test_rainflow(score, make, target, peer):
    signal = make(10_000_000 if score.timed else 100_000)
    other = {
        "pyLife": lambda s: pylife_counter(s, indices=True),
        "typhoon-rainflow": typhoon,
        "rfcnt": rfcnt,
    }[peer](signal)
    label = f"rainflow, 1e7 samples of {make.__name__.replace('_', '-')}, than {peer}"
    score.ratio(
        label,
        lambda: mg.rainflow(signal),
        other,
        speedup=target if peer == "pyLife" else 0,
        rounds=9 if peer == "pyLife" else 3,
    )
