"""The least-squares problem of a hysteresis fit: its unknowns, their bounds and its residuals."""

import math

import numpy as np
from scipy.optimize import OptimizeResult, least_squares

from .._model.curves import strain_model, stress_on_branch, stress_on_curve
from .._support.arrays import Floats
from .._support.errors import SolverError
from .measured_loops import MeasuredLoop

# The bounds of the search, and the range that is usual for magnesium. Magnitudes, all.
RANGES = {
    "pseudo_slope": ((1e-6, 0.1), (5e-4, 5e-3)),
    "pseudo_stress_up": ((2, 800), (50, 300)),
    "pseudo_stress_down": ((2, 800), (50, 300)),
    "twin_strain": ((1e-4, 100), (0.01, 0.1)),
    "twin_width": ((4, 300), (15, 60)),
    "twin_stress": ((10, 500), (50, 200)),
    "modulus": ((1e4, 3e5), (40e3, 46e3)),
}
CONSTANTS = list(RANGES)[:6]
_SLOPE, _TWIN = CONSTANTS.index("pseudo_slope"), CONSTANTS.index("twin_strain")
_TIP_SLACK = 0.03  # of the strain amplitude


class HysteresisProblem:
    """The unknowns are the constants' logarithms, then each loop's two tip stresses in MPa.

    A modulus is very sensitive to the strain at which a branch starts. So the `loose` loops have
    two more unknowns: the reach of each tip from the loop's centre, as a share of the seeming one.
    """

    def __init__(
        self,
        loops: list[MeasuredLoop],
        modulus: float | None,
        memory_ratio: float,
        loose: list[bool],
    ) -> None:
        self.loops, self.modulus, self.memory_ratio = loops, modulus, memory_ratio
        self.loose, self.reaches = loose, np.ones(2 * sum(loose))
        self.keys = CONSTANTS if modulus else list(RANGES)
        self.tips = np.ravel([loop.tips for loop in loops])
        limits = np.log([RANGES[key][0] for key in self.keys])
        slack = 0.1 * np.abs(self.tips)
        self.bounds = (
            np.concatenate([limits[:, 0], self.tips - slack, self.reaches - _TIP_SLACK]),
            np.concatenate([limits[:, 1], self.tips + slack, self.reaches + _TIP_SLACK]),
        )

    def start(self, constants: dict[str, float]) -> Floats:
        logs = np.log([max(abs(constants[key]), 1e-9) for key in self.keys])
        unknowns = np.concatenate([logs, self.tips, self.reaches])
        return np.clip(unknowns, self.bounds[0] + 1e-6, self.bounds[1] - 1e-6)

    def values(self, unknowns: Floats) -> dict[str, float]:
        found = dict(zip(self.keys, np.exp(unknowns[: len(self.keys)]).tolist(), strict=True))
        return {
            "modulus": self.modulus or found["modulus"],
            **found,
            "twin_stress": -found["twin_stress"],
            "memory_ratio": self.memory_ratio,
        }

    def model(self, unknowns: Floats, curve: tuple[float, float] = (500, 0.2)) -> Floats:
        values = self.values(unknowns)
        numbers = {f"hysteresis.{key}": value for key, value in values.items()} | {
            "hysteresis.model": "dallmeier"
        }
        return strain_model(
            numbers
            | {
                "elastic.modulus": values["modulus"],
                "cyclic_curve.tension.K": curve[0],
                "cyclic_curve.tension.n": curve[1],
            }
        )

    def residuals(self, unknowns: Floats, most: float = math.inf) -> Floats:
        model, modulus, parts = self.model(unknowns), self.values(unknowns)["modulus"], []
        tips, reaches = np.split(unknowns[len(self.keys) :].reshape(-1, 2), [len(self.loops)])
        beyond = np.zeros_like(tips)
        beyond[self.loose] = reaches - 1
        for loop, (top, bottom), shares in zip(self.loops, tips, beyond, strict=True):
            above, below = shares * loop.strain_range / 2
            span = loop.strain_range + above + below
            for (strain, stress), start, aim, lead in (
                (loop.descending, top, bottom, above),
                (loop.ascending, bottom, top, below),
            ):
                used = slice(0, -1, int(len(strain) // most) + 1)
                gone = np.abs(strain[used] - strain[0]) + lead
                before_the_tip = math.copysign(modulus, aim - start) * gone.clip(None, 0)
                try:
                    on_branch = stress_on_branch(model, start, aim, span, gone.clip(0))
                    parts.append(on_branch + before_the_tip - stress[used])
                except SolverError:  # constants that describe no branch: steer away from them
                    parts.append(np.full(len(gone), 1e4))
        return np.concatenate(parts)

    def moved(self, unknowns: Floats, step: Floats) -> Floats:
        """A step that is straight in P and P/T, as the valley is that one loop leaves open."""
        changes = np.array([step[_SLOPE], step[_SLOPE] - step[_TWIN]])
        share = 0.99 / max(-changes.min(), 0.99)  # both stay positive
        slope, quotient = np.log1p(share * changes)
        step = share * step
        step[[_SLOPE, _TWIN]] = slope, slope - quotient
        return np.clip(unknowns + step, *self.bounds)

    def solve(self, start: Floats, most: float, noise: float = 0.0) -> OptimizeResult:
        """Given the `noise`, a twin strain ten times off the usual costs as much as one point."""

        def residuals(unknowns: Floats) -> Floats:
            pull = (
                noise * (unknowns[_TWIN] - np.log(RANGES["twin_strain"][1]).mean()) / math.log(10)
            )
            return np.append(self.residuals(unknowns, most), pull)

        scales = np.repeat([0.1, 1, 1e-3], [len(self.keys), len(self.tips), len(self.reaches)])
        return least_squares(
            residuals,
            start,
            bounds=self.bounds,
            x_scale=scales,
            diff_step=1e-6,
            max_nfev=80,
        )

    def predictions(self, unknowns: Floats) -> tuple[Floats, Floats]:
        """Stresses and energies of smaller loops and an inner one, on a nominal cyclic curve."""
        largest = max(self.loops, key=lambda loop: loop.strain_range)
        amplitude, (top, bottom) = largest.strain_range / 2, largest.tips
        tip, modulus = (top - bottom) / 2, self.modulus or 44e3
        model = self.model(unknowns, (tip / max(amplitude - tip / modulus, 1e-4) ** 0.2, 0.2))
        loops = []
        for size in (amplitude / 4, amplitude / 2, amplitude):
            share = stress_on_curve(model, size) / tip
            loops.append((share * top, share * bottom, 2 * size))
        valley = stress_on_branch(model, top, bottom, 2 * amplitude, 1.5 * amplitude)
        loops.append(
            (stress_on_branch(model, valley, top, 1.5 * amplitude, amplitude), valley, amplitude)
        )
        along = (np.arange(64) + 0.5) / 64
        stresses = np.array(
            [
                [
                    stress_on_branch(model, tips[0], tips[1], size, size * along)
                    for tips in ((low, high), (high, low))
                ]
                for high, low, size in loops
            ]
        )
        return stresses.reshape(len(loops), -1), (stresses[:, 0] - stresses[:, 1]).mean(1)
