"""Write SYNTHETIC test records for the fitting tutorial. They are no measurements.

Loops and median lives come from the library's ZEK100-O, with noise and scatter added.
Run: python examples/synthetic_records.py records
"""

import sys
from pathlib import Path

import numpy as np

import mgfast as mg

AMPLITUDES = [0.003, 0.004, 0.005, 0.007, 0.01, 0.014, 0.02] * 2
RUN_OUT = 25_000


def record(material, amplitude, generator):
    """Cycle, strain and stress of 30 logged cycles. The load drops by 15 % at the drawn life."""
    life = mg.life([amplitude, -amplitude], material) * generator.lognormal(0, 0.2)
    strain, stress = (
        values[1:] for values in mg.analyze([amplitude, -amplitude], material).path(96)
    )
    logged = np.unique(np.round(life * np.r_[0.05:0.9:18j, 0.94:1.05:12j])).clip(1)
    if life > RUN_OUT:
        logged = np.linspace(1000, RUN_OUT, 25)
    rows = []
    for cycle in logged:
        cracked = np.interp(cycle / life, [0.9, 1.0, 1.1], [1, 0.85, 0.5])
        noisy = np.where(stress > 0, cracked * stress, stress) + generator.normal(0, 1, len(stress))
        rows.append(np.column_stack([np.full(len(strain), cycle), 100 * strain, noisy]))
    return np.vstack(rows)


folder = Path(sys.argv[1] if len(sys.argv) > 1 else "records")
folder.mkdir(exist_ok=True)
random = np.random.default_rng(1)
for number, amplitude in enumerate(AMPLITUDES, 1):
    np.savetxt(
        folder / f"synthetic-{number:02}.csv",
        record(mg.load_material("ZEK100-O"), amplitude, random),
        fmt=["%d", "%.5f", "%.2f"],
        delimiter=",",
        header="# Synthetic data, not a measurement\ncycle,strain (%),stress (MPa)",
        comments="",
    )
print(f"Wrote {len(AMPLITUDES)} synthetic records to {folder}")
