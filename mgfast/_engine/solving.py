"""A counted batch through the material's kernels: roots, stresses, then damage."""

import functools
from typing import NamedTuple

import numpy as np

from .._history.history import History
from .._history.workspace import SLACK, Workspace
from .._kernels.counting.memory import STRETCHES
from .._kernels.counting.stretches import add_span
from .._kernels.drivers import batch
from .._kernels.drivers.loops import tally_loops
from .._kernels.drivers.masing import solve_masing
from .._kernels.drivers.twinning import ORDER_ROWS, solve_twinning
from .._kernels.physics import layout
from .._kernels.physics.tally import TALLY_FIELDS
from .._kernels.simd import table
from .._model.setup import Setup
from .._support.arrays import Floats, Integers, aligned_empty

NO_ORDER: Integers = np.empty((0, 0), np.int64)
_NO_WEIGHTS: Floats = np.empty(0)
_STEEPEST = 100  # 1/n, by which plastic strain multiplies the error of a tabled stress


class PackedModel(NamedTuple):
    """One material in every lane, with the tables that its kernels fill."""

    rows: Floats
    damages: Floats = table.NO_TABLE
    stress_ranges: Floats = table.NO_TABLE

    @property
    def twins(self) -> bool:
        return bool(self.rows.item(layout.BRANCH, 0) == layout.DALLMEIER)


def _new_table() -> Floats:
    return table.clear(aligned_empty(*table.SHAPE))


# Not kept with the material, so that a list of many materials does not hold a table for each.
@functools.lru_cache(maxsize=32)
def model_of(setup: Setup) -> PackedModel:
    model = PackedModel(setup.packed, _new_table())
    powers = setup.packed[layout.CURVES + layout.CUBIC + 1 :: layout.SEGMENT_ROWS, 0]
    if model.twins or powers.max() > _STEEPEST:
        return model
    return model._replace(stress_ranges=_new_table())


def loop_weights(history: History | None, space: Workspace) -> Floats:
    """Of the loops in a batch, as `tally_loops` takes them."""
    if history is None or history.weights is None:
        return _NO_WEIGHTS
    return np.append(history.loop_weights(*space.loop_ends()), np.zeros(SLACK))


class Solver(Workspace):
    """A workspace with the state of its points. If `detailed`, it solves for all that is kept."""

    __slots__ = ("detailed", "loops", "model", "order", "state", "twins")

    def __init__(self, model: PackedModel, detailed: bool, points: int, open_points: int) -> None:
        self.model = model
        self.detailed = detailed
        self.twins = model.twins
        super().__init__(points, open_points)
        self._allocate_state(batch.STATE_ROWS)

    def _allocate_state(self, rows: int) -> None:
        capacity = len(self.values)
        self.state: Floats = np.empty((rows, capacity))
        self.order = np.empty((ORDER_ROWS, capacity), np.int64) if self.twins else NO_ORDER
        self.loops: Floats = np.empty((batch.LOOP_ROWS, capacity // 2 + SLACK))

    def _grow(self, capacity: int, height: int) -> None:
        kept = self._carried()
        by_id = slice(self.batch, self.batch + height + 1)
        root = self.state[: batch.SHARED_ROWS, self.batch]
        super()._grow(capacity, height)
        self._allocate_state(batch.STATE_ROWS if self.twins else batch.SHARED_ROWS)
        self.state[: len(kept), by_id] = kept[:, by_id]
        self.state[: len(root), self.batch] = root

    def _carried(self) -> Floats:
        """The rows of the state that open points need."""
        if self.twins:
            return self.state[: batch.TWINNING_ROWS]
        needs_local = self.detailed or self.model.rows.item(layout.PUBLISHED, 0)
        return self.state[: batch.SHARED_ROWS if needs_local else batch.LOCAL_STRAIN]

    def place_root(self, start_load: float) -> None:
        self.state[batch.STRESS, self.batch] = start_load
        batch.place_roots(self.model.rows, 1, self.links, self.state)

    def place_roots(self, start_loads: Floats) -> None:
        self.state[batch.STRESS, self.batch : self.batch + len(start_loads)] = start_loads
        batch.place_roots(self.model.rows, len(start_loads), self.links, self.state)

    def root(self) -> Floats:
        """The local strain and stress of the first root."""
        return self.state[[batch.LOCAL_STRAIN, batch.LOCAL_STRESS], self.batch]

    def solve(self, gain: float, loops: Floats) -> None:
        """The stresses under `gain` times the batch's values, and the tips of its loops."""
        rows, _, stress_ranges = self.model
        arrays = self.values, self.links, self.order, self.state, loops
        if self.twins:
            solve_twinning(rows, gain, self.detailed, *arrays)
        else:
            solve_masing(rows, stress_ranges, gain, self.detailed, *arrays)

    def tally(self, model: PackedModel, loops: Floats, weights: Floats = _NO_WEIGHTS) -> Floats:
        """A row of `Tally` for each stretch. `model` may differ from the solver's in its life."""
        out = np.empty((self.cursor(STRETCHES), TALLY_FIELDS))
        rows, damages, _ = model
        tally_loops(rows, damages, self.detailed, self.links, self.state, loops, weights, out)
        return out

    def carry_over(self, most: int) -> None:
        """Empty the batch for more of a block that has `most` samples."""
        batch.carry_over(self.values, self.links, self.order, self._carried())
        self.reserve(self.batch, most)


SHORT = 2500  # samples
_IDLE: dict[bool, list[Solver]] = {True: [], False: []}  # by whether they twin


def solved_short(model: PackedModel, block: Floats, gain: float, start_load: float) -> Solver:
    """One SHORT rotated block, in a solver that is the caller's alone until `give_back`."""
    try:
        solver = _IDLE[model.twins].pop()
        solver.model = model
    except IndexError:
        solver = Solver(model, False, SHORT, 0)
    add_span(block, 0, True, solver.values, solver.links)
    solver.place_root(start_load)
    solver.solve(gain, solver.loops)
    return solver


def give_back(solver: Solver) -> None:
    solver.restart()
    _IDLE[solver.twins].append(solver)
