"""Many short blocks at once. Their points share batches, so a block costs no Python call."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._history.history import SPAN, as_history, require_samples
from .._kernels.counting.stretches import add_blocks, block_extremes
from .._kernels.physics.tally import Tally
from .._model.damage import lives_of, no_solution
from .._model.envelope import start_of
from .._model.setup import Setup
from .._support.arrays import Floats, Integers, Reals, for_kernel
from .._support.errors import InputError
from .solving import Solver, model_of

LONGEST = SPAN - 1  # samples of a block that is one span when rotated
_BATCH = 12_000  # samples


class Blocks(NamedTuple):
    """Each field has an entry for each block, and so has each field of `tally`."""

    lives: Floats
    tally: Tally
    highest: Floats
    lowest: Floats
    may_have_spike: NDArray[np.bool_]


def _refuse(setup: Setup, block: Floats, name: str) -> None:
    """Raise what a call with this block alone would raise."""
    history = require_samples(as_history(block, name=name), name)
    try:
        setup.check_peak(max(history.high, -history.low))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def follow_blocks(
    setup: Setup, kt: float, joined: Reals, bounds: Integers, name_of: Callable[[int], str]
) -> Blocks:
    """The lives of the blocks joined[bounds[k]:bounds[k + 1]]. It holds the GIL only briefly.

    Errors call a block `name_of(k)`.
    """
    samples = for_kernel(joined)
    count = len(bounds) - 1
    extremes = np.empty((2, count))
    places = np.empty((3, count), np.int64)
    block_extremes(samples, bounds, extremes, places)
    lowest, highest = extremes
    low_at, high_at, suspect = places
    usable = (np.maximum(highest, -lowest) <= setup.limit) & (bounds[1:] > bounds[:-1])
    if not usable.all():
        bad = int(np.argmin(usable))
        _refuse(setup, samples[bounds[bad] : bounds[bad + 1]], name_of(bad))
    in_tension, start_loads = start_of(setup, kt, highest, lowest)
    starts = np.where(in_tension, high_at, low_at)

    room = bounds - bounds[0] + 2 * np.arange(count + 1)  # a block returns to its start
    cuts = np.unique([*np.searchsorted(room, range(0, room[-1], _BATCH)), count])
    solver = Solver(
        model_of(setup), False, int(np.diff(room[cuts]).max()), int(np.diff(cuts).max())
    )
    rows = np.empty((count, len(Tally._fields)))
    for first, stop in itertools.pairwise(cuts.tolist()):
        add_blocks(
            samples, bounds[first : stop + 1], starts[first:stop], solver.values, solver.links
        )
        solver.place_roots(kt * start_loads[first:stop])
        solver.solve(kt, solver.loops)
        rows[first:stop] = solver.tally(solver.model, solver.loops)
    tally = Tally(*rows.T)
    if np.isnan(tally.damage).any():
        raise no_solution(f" for {name_of(int(np.argmax(np.isnan(tally.damage))))}")
    return Blocks(lives_of(tally.damage), tally, highest, lowest, suspect != 0)
