"""What `analyze` returns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._doubts import WithDoubts
from .._history.history import Span
from .._history.points import points_of
from .._kernels.drivers.trace import trace
from .._kernels.simd.lanes import WIDTH
from .._kernels.simd.transfer import FIELDS
from .._kernels.simd.width import WIDEST
from .._model.bounds import untested_share
from .._model.control import Control, describe
from .._model.options import with_options
from .._model.setup import Setup
from .._support.arrays import Floats, aligned_empty, for_kernel
from .._support.errors import InputError, explains_memory, whole_number
from .._support.lazy import cached_property
from .._support.table import Table
from .basis import WithBasis

MAX_PATH_POINTS = 200_000_000
_USUAL_PATH_POINTS = 4_000_000


def loops_in_words(count: float, tolerance: float | None) -> str:
    if tolerance is not None:
        return f"about {count:,.0f}"
    return f"{count:,.0f}" if count >= 100 else f"{count:.3g}"  # a spectrum may have fractions


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(WithBasis, WithDoubts):
    """What `analyze` gives.

    Attributes:
        life: the repeats of the history to failure, in blocks.
        damage: of one block, which is 1 / life.
        strain: at each turning point. The block is turned to start and end at an extreme.
        stress: at the same points, in MPa. In plane strain, both are the axial ones.
        loops: a table of strain_amplitude, stress_max, stress_min, plastic_energy and
            elastic_energy (MJ/m³), damage, count, and the samples start and end of each loop.
            For a spectrum, those two are its rows, from 0.
        control: as it was given.
        warnings: those that the analysis gave.
    """

    life: float
    damage: float
    strain: Floats
    stress: Floats
    loops: Table
    control: Control
    warnings: tuple[str, ...]
    _setup: Setup
    _samples: Floats  # at the turning points
    _gain: float
    _start_load: float
    _untested: Callable[[], NDArray[np.bool_]]  # which loops are; few callers ask

    @cached_property
    def untested_share(self) -> float | None:
        """The share of damage from loops that are smaller, larger or further out than tested.

        None if the material states no tested range.
        """
        untested = float(self.loops["damage"][self._untested()].sum())
        return untested_share(self.material, untested, self.damage)

    @property
    def _own_damages(self) -> Floats:
        """Of each row of `loops`, without that of the other loops for which it may stand."""
        damages: Floats = self.loops["damage"]
        return damages if self.tolerance is None else damages / self.loops["count"]

    @explains_memory("The dense path", "Ask for fewer points, or analyse a part of the history.")
    def path(self, points: int | None = None) -> tuple[Floats, Floats]:
        """Dense strain and stress along every branch, for plotting.

        Each stretch between turning points and loop closures gets at least `points` points:
        by default 256, or as few as 16 for a long history.
        """
        pieces = len(self.strain) + self.loops.rows
        if points is None:
            points = min(max(_USUAL_PATH_POINTS // pieces, WIDEST), 256)
        points = -(-whole_number("points", points, 1, 100_000) // WIDEST) * WIDEST
        if pieces * points > MAX_PATH_POINTS:
            raise InputError(
                f"The path would have {pieces * points:,} points, above the limit of "
                f"{MAX_PATH_POINTS:,}. Ask for fewer points, or analyse a part of the history."
            )
        depths = points_of(Span(self._samples, 0, len(self._samples), 0, 1.0).cut()).depths
        if not len(depths):
            return self.strain.copy(), self.stress.copy()
        loads = for_kernel(self._start_load + self._gain * (self._samples - self._samples[0]))
        levels = int(depths.max()) + 1
        out = np.empty((2, 1 + pieces * points))
        fractions = np.linspace(0, 1, points + 1)[1:]
        written = trace(
            self._setup.packed,
            loads,
            depths,
            fractions,
            aligned_empty(levels, FIELDS, WIDTH),
            np.empty(levels),
            out,
        )
        return np.append(self.strain[0], out[0, :written]), np.append(
            self.stress[0], out[1, :written]
        )

    def summary(self) -> dict[str, object]:
        lines: dict[str, object] = {
            "material": self.material.name,
            "control": with_options(describe(self.control), self._setup.options),
            "model": self.model,
            "life, blocks": self.life,
            "at this life": self.basis,
            "loops": loops_in_words(self.loops["count"].sum(), self.tolerance),
            "stress, MPa": f"{self.stress.min():.1f} to {self.stress.max():.1f}",
            "strain": f"{self.strain.min():.3%} to {self.strain.max():.3%}",
        }
        if self.untested_share is not None:
            lines["damage outside the tested range"] = f"{self.untested_share:.1%}"
        return lines | self._warning_lines()
