"""Write a SYNTHETIC gauge record, and the forces of duty.toml: random numbers, not measurements."""

import numpy as np

RATE = 50  # samples a second
random = np.random.default_rng(1)


def noise(samples):
    """With about twelve samples a cycle, as a sound record has."""
    smooth = np.convolve(random.standard_normal(samples), np.hanning(12), "same")
    return smooth / smooth.std()


def write(name, header, values):
    rows = np.column_stack([np.arange(len(values)) / RATE, values])
    lines = f"# Synthetic data, not a measurement\ntime (s),{header}"
    np.savetxt(name, rows, "%.6g", ",", header=lines, comments="", encoding="utf-8")


write("spot.csv", "gauge (µε)", 300 + 330 * noise(6000))
write("highway.csv", "force (kN)", 8 + 1.6 * noise(9000))
write("potholes.csv", "force (kN)", 8 + 6.5 * noise(600))
write("kerb.csv", "force (kN)", [8, 22, -32, 8])
