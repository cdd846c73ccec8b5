"""The lightest plate with a hole that lasts 1,000 blocks of a synthetic force history."""

import numpy as np
from scipy.optimize import minimize

import mgfast as mg

HOLE, TARGET = 8.0, 1000.0  # mm, blocks
material = mg.load_material("ZEK100-O")
force = mg.prepare(np.random.default_rng(0).normal(0, 3000, 5000))  # N, reduced once


def life(size):
    width, thickness = size
    kt = 2 + (1 - HOLE / width) ** 3  # Heywood's formula, on the net section
    return mg.life(force, material, mg.Notch(kt), scale=1 / ((width - HOLE) * thickness))


best = minimize(
    lambda size: size[0] * size[1] / 100,
    x0=[50, 5],
    bounds=[(25, 80), (3, 6)],
    constraints={"type": "ineq", "fun": lambda size: np.log(life(size) / TARGET)},
    method="SLSQP",
)
print(f"width {best.x[0]:.1f} mm, thickness {best.x[1]:.2f} mm, life {life(best.x):.0f} blocks")
