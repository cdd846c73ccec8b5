"""The whole chain on the signals and calls that users have, against pyLife and against release 0.1.

pyLife only counts, and does so almost twice as fast if the C allocator keeps freed memory. Each
race runs in a new process that is set to that state.
"""

import json
import os
import sys
import time
from functools import partial

import numpy as np
import pytest
from signals import signal_of

import mgfast as mg

from measuring import BLOCK, MATERIALS, pylife_counter, python, released, reversals_in
from support import STEEL, ZEK, beats, impacts, noise, real_file, ring_down, turns_of

KEEP_FREED = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(1 << 30)}
SIGNALS = {
    "noise": lambda: noise(1_000_000),
    "impacts": lambda: turns_of(impacts(3_000_000)),
    "beats": lambda: turns_of(beats(3_000_000)),
    "ring-down": lambda: ring_down(600_000),
    "sampled impacts": lambda: impacts(3_000_000),
    "sampled beats": lambda: beats(3_000_000),
}


def bridge_record():
    strain = mg.read_history(real_file("munich_bridge_strain.csv"))
    strain = strain - np.median(strain)
    return strain / np.abs(strain).max()


MEASURED = {
    "the bridge record": bridge_record,
    "a smooth signal with 1 % of noise": lambda: signal_of("noisy_sensor", 3_000_000),
}
SEVEN_KEYS = {
    "kt": 2.5, "scale": 1.0, "elastic.modulus": 44e3, "cyclic_curve.tension.K": 500.0,
    "cyclic_curve.tension.n": 0.2, "hysteresis.twin_stress": -160.0, "hysteresis.twin_width": 36.0,
}  # fmt: skip


def case(package, metal):
    """The material, control and peak load, made by this release or the old one."""
    if metal == "steel":
        return package.Material(STEEL.to_dict()), package.Notch(2), 300
    return package.Material(ZEK.to_dict()), "strain", 0.01


# Each job gives a function to time, and the work that it does.
def counting(package):
    return pylife_counter(signal := SIGNALS["noise"]()), reversals_in(signal)


def life(package, metal, signal):
    material, control, peak = case(package, metal)
    load = peak * SIGNALS[signal]()
    return lambda: package.life(load, material, control, workers=1), reversals_in(load)


def measured(package, name, counted):
    """At a peak of 0.8 %."""
    load, material = 0.008 * MEASURED[name](), case(package, "ZEK100-O")[0]
    run = pylife_counter(load) if counted else lambda: package.life(load, material, workers=1)
    return run, reversals_in(load)


def within_one_percent(package, counted):
    load, material = noise(15_000_000, 0.008), case(package, "ZEK100-O")[0]
    if counted:
        return pylife_counter(load), 1e7
    shortened = partial(mg.prepare, tolerance=0.01) if package is mg else np.asarray
    return lambda: package.life(shortened(load), material, workers=1), 1e7


def sweep(package):
    material = case(package, "ZEK100-O")[0]
    return lambda: package.sweep(BLOCK, material, vary=MATERIALS, workers=1), 1e7


def short_histories(package, metal, joined):
    material, control, peak = case(package, metal)
    whole = noise(30 * 20_000, peak)
    histories = [history.copy() for history in whole.reshape(-1, 30)]
    if joined:
        return lambda: package.life(whole, material, control, workers=1), 20_000
    return lambda: package.lives(histories, material, control, workers=1), 20_000


def small_calls(package, kind, samples):
    material, notch = case(package, "ZEK100-O")[0], package.Notch(2.5)
    history, x = noise(samples, 120), np.array(list(SEVEN_KEYS.values()))
    if kind == "plain":
        call = partial(package.life, history, material, notch)
    elif package is mg:
        f = mg.life_function(history, material, notch, list(SEVEN_KEYS))
        call = partial(f if kind == "call" else f.gradient, x)
    else:
        changes = {key: value for key, value in SEVEN_KEYS.items() if "." in key}
        lives = 1 if kind == "call" else 2 * len(x) + 1

        def call():
            return [package.life(history, material.replace(changes), notch) for _ in range(lives)]

    return lambda: [call() for _ in range(20)], 20


def _on_signal(metal, signal, target):
    label = f"{metal}, {signal}, to its own white noise"
    return label, ((life, metal, signal), (life, metal, "noise"), target)


RACES = dict([
    ("steel, Neuber, to pyLife only counting", ((life, "steel", "noise"), (counting,), 1.0)),
    ("ZEK100-O, strain, to pyLife only counting", ((life, "ZEK100-O", "noise"), (counting,), 1.5)),
    ("ZEK100-O sweep, to pyLife only counting", ((sweep,), (counting,), 1.25)),
    *(
        (f"ZEK100-O, {name}, to pyLife only counting",
         ((measured, name, False), (measured, name, True), 0.9))
        for name in MEASURED
    ),
    ("prepare at 1 % and a life, 1e7 reversals, to pyLife only counting",
     ((within_one_percent, False), (within_one_percent, True), 1.0)),
    *(_on_signal("steel", signal, 1.3) for signal in list(SIGNALS)[1:]),
    *map(_on_signal, ["ZEK100-O"] * 5, list(SIGNALS)[1:], (2, 1.5, 6, 2, 1.5)),
    *(
        (f"{metal}, lives of 20,000 short histories, to one of them all",
         ((short_histories, metal, False), (short_histories, metal, True), 4))
        for metal in ("steel", "ZEK100-O")
    ),
    *(
        (f"life_function, {kind}, 7 keys, {samples} samples, to a plain call",
         ((small_calls, kind, samples), (small_calls, "plain", samples), target))
        for kind, target in (("call", 2), ("gradient", 10))
        for samples in (30, 300)
    ),
])  # fmt: skip


def take_turns(label, seconds):
    """The medians of our time for a unit of work, and of its ratios to the peer and to 0.1."""
    (job, *arguments), (peer, *peer_arguments), _ = RACES[label]
    runs = [job(mg, *arguments), peer(mg, *peer_arguments)]
    if seconds:
        runs.append(job(released(), *arguments))

    def turn():
        for run, work in runs:
            start = time.perf_counter()
            run()
            yield (time.perf_counter() - start) / work

    turns = [list(turn())]  # which compiles
    stop = time.perf_counter() + seconds
    while time.perf_counter() < stop or (seconds and len(turns) < 8):
        turns.append(list(turn()))
    ours, *others = np.transpose(turns[1:] or turns)
    return [np.median(ours), *(np.median(ours / other) for other in others)]


@pytest.mark.parametrize("label", RACES)
def test_race(score, label):
    pytest.importorskip("pylife")
    if "bridge" in label:
        real_file("munich_bridge_strain.csv")
    if score.timed:
        released()
    runs, environment = [], KEEP_FREED | {"PYTHONPATH": os.pathsep.join(sys.path)}
    arguments = "-W", "ignore", __file__, label, 4 if score.timed else 0
    score.seconds(lambda: runs.append(python(*arguments, **environment)), 1)
    ours, to_peer, *to_released = json.loads(runs[0].stdout)
    score.compare(label, to_peer, at_most=RACES[label][2])
    for ratio in to_released:
        score.figure("  than release 0.1", 1 / ratio, "× faster")
    score.figure("  a reversal, history or call", 1e9 * ours, "ns")


if __name__ == "__main__":
    print(json.dumps(take_turns(sys.argv[1], int(sys.argv[2]))))
