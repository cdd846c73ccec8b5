"""A Chaboche material point, in the scaled vectors of its kernel."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._kernels.physics.chaboche import BACK, PLASTIC, integrate
from .._support.arrays import Floats
from .._support.errors import InputError, SolverError

_STEP = 0.01  # of the yield size; the error where the direction turns is proportional to it
_ROWS = 4096  # a kernel call, so that an interrupt is heard
_SETTLED, _DRIFT = 1e-7, 1e-7
_MOST_CYCLES, _MOST_WORK = 5000, 20_000_000


class Hardening(NamedTuple):
    size: float  # K
    moduli: Sequence[float]  # C
    rates: Sequence[float]  # γ


class Path(NamedTuple):
    stress: Floats
    plastic: Floats
    back: Floats
    accumulated: Floats
    dissipation: Floats


class MaterialPoint:
    """`stiffness` is 0 for a component whose targets are stresses."""

    def __init__(self, hardening: Hardening, stiffness: ArrayLike) -> None:
        self.size, self.stiffness = hardening.size, np.array(stiffness, float)
        self.hardening = np.array([hardening.moduli, hardening.rates, hardening.moduli], float)
        self.state = np.zeros((BACK + len(hardening.moduli), len(self.stiffness)))

    def _check_reach(self, targets: Floats) -> None:
        moduli, rates = self.hardening[:2]
        limit = self.size + (moduli / rates).sum() if rates.all() else math.inf
        imposed = np.linalg.norm(targets[:, self.stiffness == 0], axis=1)
        if imposed.max() >= limit:
            raise InputError(
                f"The von Mises stress reaches {imposed.max():.5g} MPa at index "
                f"{int(imposed.argmax())}, but the hardening ends at K + ΣC/γ = {limit:.5g} MPa. "
                "Lower the load, or control strain."
            )

    def follow(self, targets: Floats) -> Path:
        self._check_reach(targets := np.ascontiguousarray(targets))
        count, out = len(self.stiffness), np.empty((len(targets), 2 * len(self.stiffness) + 3))
        stored = (self.state[BACK:] ** 2).sum(1) @ (0.5 / self.hardening[0])
        # Along a single axis the direction never turns, and one step of any size is exact.
        step = _STEP * self.size if (targets.any(0) | self.state.any(0)).sum() > 1 else math.inf
        for start in range(0, len(targets), _ROWS):
            integrate(
                self.size,
                self.hardening,
                self.stiffness,
                step,
                targets[start : start + _ROWS],
                self.state,
                out[start : start + _ROWS],
            )
        accumulated, work = np.cumsum(out[:, -3:-1], axis=0).T
        if np.isnan(accumulated[-1]):
            raise SolverError(
                f"The return mapping failed at index {int(np.isnan(accumulated).argmax())}. The "
                "stress is too near the limit of the hardening; lower it."
            )
        plastic = out[:, :count]
        stress = np.where(self.stiffness, self.stiffness * (targets - plastic), targets)
        return Path(stress, plastic, out[:, count:-3], accumulated, work - out[:, -1] + stored)

    def cycle(self, targets: Floats) -> tuple[Path, int, Floats | None]:
        """Repeat until the back stresses do. Returns the last cycle, the count and its drift.

        The drift of plastic strain is zero for a stable loop, and None if it did not settle.
        """
        for count in range(1, max(min(_MOST_CYCLES, _MOST_WORK // len(targets)), 4) + 1):
            before, path = self.state.copy(), self.follow(targets)
            change = self.state - before
            if count > 1 and np.abs(change[BACK:]).max() < _SETTLED * self.size:
                return path, count, np.where(np.abs(change[PLASTIC]) > _DRIFT, change[PLASTIC], 0)
        return path, count, None
