"""Write a SYNTHETIC faulty record and design spectrum: made-up numbers, not measurements."""

from pathlib import Path

import numpy as np

NOTE = "# Synthetic data, not a measurement"
time = np.arange(12_000) / 200
smooth = np.convolve(np.random.default_rng(2).standard_normal(len(time)), np.hanning(16), "same")
strain = 240 * smooth / smooth.std() + 400 + 4 * time  # the gauge drifts
strain[3000:3050] = np.nan
strain[7000:9000] = 0.0
header = f"{NOTE}\ntime (s),gauge (µε)"
rows = np.column_stack([time, strain])
np.savetxt("faulty.csv", rows, "%.3f", ",", header=header, comments="", encoding="utf-8")

levels = ["Amplitude (kN),Mean (kN),Cycles", "20,4,100", "15,4,3000", "11,4,60000", "7,4,2000000"]
Path("design.csv").write_text("\n".join([NOTE, *levels, ""]), "utf-8")
