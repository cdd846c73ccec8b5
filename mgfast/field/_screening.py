"""An upper bound on the damage of a node, which costs far less than the damage itself.

Each step here is a step of this proof.

Call N(y) = (Σ rᵐ)^(1/m) the size of a repeating signal y, where r are its rainflow ranges
and m ≥ 1.

1. Size is a seminorm. Choose some samples of a block, and add the m-th powers of the steps from
   each to the next, round to the first. The largest such sum is 2·N(y)ᵐ. This is because taking out
   an innermost cycle of range r lowers the largest sum by exactly 2·rᵐ, by the convexity of the
   power. So N is a maximum of seminorms, and N(y + z) ≤ N(y) + N(z).
2. The cycles of a node. An equivalent history is a constant plus g times a mixture of the channels.
   For `path`, the mixture is the stress along a direction of unit von Mises length, and the method
   itself limits g: to 1 for one varying channel, 1.62 for two, 2.06 for three, and 2.75 for any
   number. For `planes`, g is 1, and no normal stress exceeds the tensor's Frobenius norm. mgfast
   counts 64 mixtures of each three channels once, and scales them to size 1. By step 1, all
   mixtures in their convex hull have size 1 or less, so the hull's faces bound the size of any
   mixture. The groups' bounds add. That bounds Σ rᵐ for ten values of m, and the largest range.
3. The peak. The peak P of a history is at most its mid-range in magnitude, plus half its largest
   range. The path method's mid-range is at most the largest von Mises stress, which the triangle
   inequality bounds. If that does not screen the node, the mid-range itself is computed.
4. One loop. By material memory, every loop lies within the envelope of P, so its stress stays below
   the envelope's tensile tip, whatever the means and the order of the loads.
   - A Masing loop depends on its elastic range r alone.
   - A twinning branch aims at an earlier point, so no loop has more inelastic strain than the
     envelope. Neuber's rule puts E·Δσ·Δε between r² and r² times 2(σt + σc)/(√σt + √σc)², where σt
     and σc are the envelope's tip stresses. That bounds Δσ on both sides, Δε, and the plastic
     energy, which is at most Δσ times the inelastic strain.

   Damage rises with the amplitude, the energy, the stress range and the mean stress, in every life
   model and at any probability and confidence. So one loop that is worst in all of them bounds the
   damage, d(r, P). It is tabled in steps of 2 %, with each bound taken at the worse end of its
   step.
5. The sum. For any dividing range r₀, the loops up to it do at most d(r₀, P) each, and there are at
   most half as many loops as samples. Those above it do at most Σ rᵐ times the largest d(r, P)/rᵐ
   among their ranges. The least such total, over r₀ and m, is the bound.
6. Duty cycles. In step 1, each step between chosen samples lies within the repeats of one event, or
   crosses a change of event. So Σ rᵐ is at most that of each event times its repeats, plus (2P)ᵐ
   for each change. Events with fractions of a repeat take a weighted mean of such duty cycles.
7. A closer bound. A twinning loop costs several times more to solve than to count. So under one set
   of loads, a twinning node that is still not screened has its histories counted. Its bound is then
   the sum of d(r, P) over their own cycles.

The tests compare the bound with the exact damage for every life model, for Masing and twinning
materials, and for loads with means.
"""

from typing import NamedTuple

import numpy as np

from .._history.workspace import Workspace
from .._kernels.counting.stretches import block_extremes
from .._kernels.drivers.field import path_levels
from .._kernels.drivers.screening import KEY_SHIFT, bound_counted, bound_damage
from .._kernels.paths.reduction import MOST_GAIN, new_workspace
from .._kernels.physics.layout import NEUBER
from .._model.control import Notch
from .._support.arrays import Floats, Integers
from ._cycle_bounds import EXPONENTS, Hull, hulls_of, sizes_within
from ._damage import Task
from ._joined import joined
from ._loads import CaseLoads, EventSamples
from ._loop_bounds import LoopBounds, loop_bounds, twins
from ._methods import TWICE_THE_SHEARS, Histories

_MARGIN = 1 + 1e-6  # for round-off, and the tolerances of the solvers
_AT_A_TIME = 2048  # nodes


class Reach(NamedTuple):
    """Bounds for each node on any of its equivalent histories."""

    sizes: Floats  # a column for each of EXPONENTS, of the cycles within the events
    amplitude: Floats  # half the range
    level: Floats  # the magnitude of the mid-range
    peak: Floats  # of the stress that could break it at once

    def select(self, rows: Integers) -> "Reach":
        return Reach._make(column[rows] for column in self)


def why_not(task: Task) -> str:
    """Why this task cannot be screened, or nothing if it can."""
    if task.loading.spectrum:
        return "a spectrum takes little time"
    if task.method == "principal":
        return "the principal stress jumps, so no bound holds for its cycles"
    if task.setup.options.published:
        return "no bound is known for the loops of the thesis"
    if twins(task.setup) and task.setup.rule != NEUBER:
        return "no bound is known for a twinning material under Glinka's rule"
    return ""


def _vectors(stress: Floats, method: str) -> Floats:
    """Tensors as vectors whose length is the von Mises stress, or bounds every normal stress."""
    if method == "planes":
        return stress * np.sqrt(TWICE_THE_SHEARS)
    deviator = stress - stress[..., :3].mean(axis=-1, keepdims=True) * (TWICE_THE_SHEARS == 1)
    return deviator * np.sqrt(1.5 * TWICE_THE_SHEARS)


def _blocks(loading: CaseLoads) -> list[EventSamples]:
    """The stretches that are reduced as a repeating block: each event, and all of them joined."""
    return [*loading.events, loading.whole] if len(loading.events) > 1 else [loading.whole]


def _reach(task: Task, hulls: list[list[Hull]], stress: Floats) -> Reach:
    loads, vectors = task.loading.values, _vectors(stress, task.method)
    varying = int(np.count_nonzero(np.ptp(loads, axis=1)))
    gain = _MARGIN * (MOST_GAIN[min(varying, len(MOST_GAIN) - 1)] if task.method == "path" else 1)
    each = [gain * sizes_within(own, vectors) for own in hulls]
    repeats = [event.repeats for event in task.loading.events] or [1.0]
    largest = np.maximum(np.max([sizes[:, 0] for sizes in each], axis=0), 1e-300)[:, None]
    sums = sum(n * (s[:, :-1] / largest) ** EXPONENTS for n, s in zip(repeats, each, strict=False))
    middle, half = (loads.max(axis=1) + loads.min(axis=1)) / 2, np.ptp(loads, axis=1) / 2
    peak = np.linalg.norm(middle @ vectors, axis=1) + np.linalg.norm(vectors, axis=2) @ half
    sizes, peak = largest * sums ** (1 / EXPONENTS), _MARGIN * peak
    amplitude = np.max([sizes[:, -1] for sizes in each], axis=0) / 2
    return Reach(sizes, amplitude, peak, peak)


def reach_of(task: Task, stress: Floats) -> Reach:
    """For `stress` shaped (nodes, cases, 6). No node's samples are needed for it."""
    loads = task.loading.values
    hulls = [hulls_of(loads[:, block.start : block.stop]) for block in _blocks(task.loading)]
    parts = [
        _reach(task, hulls, stress[first : first + _AT_A_TIME])
        for first in range(0, len(stress), _AT_A_TIME)
    ]
    return Reach._make(map(np.concatenate, zip(*parts, strict=True)))


def with_true_levels(task: Task, stress: Floats, reach: Reach) -> Reach:
    """The path method's own mean stress in place of a bound on it. That takes a pass over each."""
    paths = [(task.loading, task.loading.whole)]
    if len(task.loading.events) > 1:  # as in `histories_of`
        whole = joined(task.loading).loading
        paths = [(whole, whole.whole), *((task.loading, event) for event in task.loading.events)]
    levels = np.empty((len(paths), 2, len(stress)))
    for (loading, (_, start, stop, _)), out in zip(paths, levels, strict=True):
        work = new_workspace(stop - start, loading.further)
        path_levels(stress, loading.padded, start, stop - start, work, out)
    level, peak = _MARGIN * np.abs(levels).max(axis=0)
    return reach._replace(level=level, peak=peak)


def _extreme(task: Task, reach: Reach) -> Floats:
    """The largest magnitude of any equivalent history."""
    return reach.level + reach.amplitude if task.method == "path" else reach.peak


def table_for(task: Task, notch: Notch, reach: Reach) -> LoopBounds:
    highest = np.clip(_MARGIN * _extreme(task, reach).max(), 1.0, task.setup.limit / _MARGIN)
    return loop_bounds(task.setup, notch, float(highest))


def damage_bounds(task: Task, table: LoopBounds, reach: Reach) -> Floats:
    """The bound of each node; inf for one whose stress or strain might need a warning."""
    events, extreme = task.loading.events, _extreme(task, reach)
    unit = 2 * table.peaks[-1]  # so that no power overflows
    is_calm = np.maximum(extreme, reach.peak) <= table.calm_peak
    extreme, sizes = np.where(is_calm, extreme, 0), np.where(is_calm[:, None], reach.sizes, 0)
    sums, amplitude = (sizes / unit) ** EXPONENTS, np.minimum(reach.amplitude, extreme)
    loops = sum(e.repeats * (e.stop - e.start) for e in events or [task.loading.whole]) / 2
    if len(events) > 1:  # each change of event adds at most one range, which may be the widest
        sums, amplitude = sums + len(events) * (2 * extreme[:, None] / unit) ** EXPONENTS, extreme
    lower_ends = 2 * np.append(table.peaks[0], table.peaks[:-1]) / unit
    bounds = np.empty(len(extreme))
    bound_damage(
        table.damage,
        lower_ends[:, None] ** -EXPONENTS,
        np.searchsorted(table.peaks, extreme),
        np.searchsorted(table.peaks, amplitude),
        sums,
        float(loops),
        np.empty(len(EXPONENTS)),
        bounds,
    )
    return np.where(is_calm, _MARGIN * bounds, np.inf)


def pays_to_count(task: Task) -> bool:
    """Whether `counted_bounds` applies, and costs much less than the damage that it may spare."""
    return twins(task.setup) and not task.loading.events


def _cells_by_key(peaks: Floats) -> tuple[Integers, int]:
    """The cell of the largest range that has each key, and the first of those keys."""
    first, last = np.array([peaks[0], 2 * peaks[-1]]).view(np.int64) >> KEY_SHIFT
    ends = (np.arange(first + 1, last + 2) << KEY_SHIFT).view(np.float64)
    return np.searchsorted(2 * peaks, ends).clip(max=len(peaks) - 1), int(first)


def counted_bounds(table: LoopBounds, found: Histories) -> Floats:
    """As `damage_bounds`, but far closer: from the cycles that each node's histories do have."""
    count, length = found.values.shape
    samples, edges = found.values.ravel(), length * np.arange(count + 1)
    extremes, places = np.empty((2, count)), np.empty((3, count), np.int64)
    block_extremes(samples, edges, extremes, places)
    peaks = _MARGIN * np.abs(extremes).max(axis=0)
    is_calm = np.maximum(peaks, _MARGIN * found.peaks[found.owners]) <= table.calm_peak
    peak_cells = np.searchsorted(table.peaks, np.where(is_calm, peaks, 0.0))
    space, each = Workspace(length + 2, 1), np.empty(count)  # a block returns to its start
    bound_counted(
        table.damage,
        *_cells_by_key(table.peaks),
        peak_cells,
        samples,
        edges,
        places[1],
        space.values,
        space.links,
        each,
    )
    bounds = np.zeros(len(found.peaks))
    np.maximum.at(bounds, found.owners, np.where(is_calm, _MARGIN * each, np.inf))
    return bounds
