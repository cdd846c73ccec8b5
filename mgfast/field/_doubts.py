"""What is doubtful about a field. Each doubt is voiced once, for the node where it is greatest."""

import math
from collections.abc import Iterator

import numpy as np

from .._kernels.physics.tally import Tally
from .._life.analyze import analysis_of
from .._model.bounds import Bounds
from .._model.control import Notch
from .._support.errors import kind_of
from ._damage import Facts, Task
from ._model import Model
from ._node import NodeLife, node_life

_MATTERS = 0.5  # of the largest range in the model


def _of_low_loads(bounds: Bounds) -> set[str]:
    """The kinds of doubt that next to no load raises. Any part has nodes with those."""
    all_small = Tally(damage=1.0, small_damage=1.0, amplitude=0.0, strain=0.0, stress=0.0)
    return set(map(kind_of, bounds.doubts(all_small, math.inf, 1e-9, 0.0)))


def _far_reaching(
    task: Task, notch: Notch, model: Model, facts: Facts
) -> Iterator[tuple[int, str]]:
    """The doubts at the nodes where each kind is most likely, which need not fail first."""
    ranges = facts.highest - facts.lowest
    # The widest of the loops that do next to no damage, if they are large enough.
    spared = ranges * task.setup.bounds.are_spared(np.full(len(ranges), np.inf), facts.damage)
    reaches = facts.uncounted, spared, facts.highest, -facts.lowest, ranges
    rows = dict.fromkeys(int(reach.argmax()) for reach in reaches if reach.max() > 0)
    rows.pop(int(facts.damage.argmax()), None)
    for row in rows:
        yield from ((row, note) for note in node_life(task, notch, model, row).warnings)
    # Steady shear is in no equivalent history, but it can break the part all the same.
    row, setup = int(facts.peak.argmax()), task.setup
    if facts.peak[row] > 1.001 * max(facts.highest[row], -facts.lowest[row]):
        loading = analysis_of(
            [facts.peak[row]], setup.material, notch, setup.options, is_local=True
        )
        yield from ((row, note) for note in loading.warnings)


def _misleading_principal(model: Model, facts: Facts) -> Iterator[str]:
    widest = max(np.max(facts.highest - facts.lowest), facts.misleading.max())
    if len(rows := np.flatnonzero(facts.misleading > _MATTERS * widest)):
        yield (
            f"The largest principal stress misleads at {len(np.unique(model.nodes[rows])):,} "
            f"highly stressed nodes, such as {model.nodes[facts.misleading.argmax()]}. Near pure "
            "shear it loses half of a range, or jumps between tension and compression, so those "
            "lives may be far too long or too short. Use the path method."
        )


def doubts_of(
    task: Task, notch: Notch, model: Model, facts: Facts, worst: NodeLife
) -> tuple[str, ...]:
    """`facts` has a number for each row of `model`."""
    general = task.setup.stand_ins + task.loading.doubts
    low = _of_low_loads(task.setup.bounds)
    found = [(worst.node, note) for note in worst.warnings]
    found += [
        (int(model.nodes[row]), note)
        for row, note in _far_reaching(task, notch, model, facts)
        if kind_of(note) not in low
    ]
    kinds: dict[str, str] = {}
    for node, note in found:
        if note not in general:
            kinds.setdefault(kind_of(note), f"At node {node}: {note}")
    return (*general, *kinds.values(), *_misleading_principal(model, facts))
