"""Long synthetic signals of the kinds that are measured. Each has a peak of 1."""

import numpy as np
from scipy import signal as filters


def _unit(signal):
    return signal / np.abs(signal).max()


def _low_passed(generator, samples, share_of_rate):
    return _unit(
        filters.lfilter(*filters.butter(4, 2 * share_of_rate), generator.normal(size=samples))
    )


def _steps(generator, samples, count, low, high):
    return np.repeat(generator.uniform(low, high, count), -(-samples // count))[:samples]


def white(generator, samples):
    return generator.normal(size=samples)


def noisy_sensor(generator, samples):
    """A smooth signal, with noise of 1 % of its peak."""
    return _low_passed(generator, samples, 0.02) + 0.01 * generator.normal(size=samples)


def changing_mean(generator, samples):
    return generator.normal(size=samples) + _steps(generator, samples, 50, -3, 3)


def changing_level(generator, samples):
    vibration = _low_passed(generator, samples, 0.2) * _steps(generator, samples, 100, 0.2, 1)
    return vibration + 0.4 * _low_passed(generator, samples, 0.002)


def overloads(generator, samples):
    signal = generator.normal(size=samples)
    signal[generator.integers(samples, size=6)] = generator.uniform(8, 20, 6) * [1, -1, 1, 1, -1, 1]
    return signal


def ring_downs(generator, samples):
    blows = generator.normal(size=samples) * (generator.random(samples) < 0.004)
    ringing = filters.lfilter([1], [1, -2 * 0.985 * np.cos(0.9), 0.985**2], blows)
    return ringing + 0.01 * generator.normal(size=samples)


def clipped_counts(generator, samples):
    """As from a coarse converter that saturates, so that many loads tie."""
    return np.clip(np.round(4 * generator.normal(size=samples)), -9, 10)


def drifting_sine(generator, samples):
    return np.sin(np.arange(samples) * generator.uniform(0.5, 1)) + np.linspace(0, 3, samples)


KINDS = {
    kind.__name__: kind
    for kind in (
        white, noisy_sensor, changing_mean, changing_level, overloads, ring_downs, clipped_counts,
        drifting_sine,
    )
}  # fmt: skip


def signal_of(kind, samples, seed=0):
    return _unit(KINDS[kind](np.random.default_rng(seed), samples))


def loads_for(material, control, seed):
    """Sixteen scales of either sign, from elastic to well plastic, and offsets for most."""
    generator, modulus = np.random.default_rng(seed), material["elastic.modulus"]
    most = 0.015 if control == "strain" else modulus * (0.003 if modulus < 1e5 else 0.0014)
    scale = most * generator.uniform(0.1, 1, 16) * generator.choice([-1, 1], 16)
    return {"scale": scale, "offset": scale * generator.uniform(-1, 1, 16) * (np.arange(16) > 4)}
