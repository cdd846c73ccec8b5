"""Write a SYNTHETIC rig export for the tutorial: smoothed random numbers, not a measurement."""

import numpy as np

noise = np.convolve(np.random.default_rng(3).standard_normal(2000), np.hanning(9), "same")
force = 1.5 + 6 * noise / np.abs(noise).max()
np.savetxt(
    "loads.csv",
    np.column_stack([np.arange(2000) / 100, force]),
    fmt="%.3f",
    delimiter=",",
    header="# Synthetic data, not a measurement\nTime (s),Force (kN)",
    comments="",
)
