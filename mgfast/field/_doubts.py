"""What is doubtful about a field. Each doubt is voiced once, at the worst node if it has it."""

from collections.abc import Iterator

import numpy as np

from .._doubts import Doubt, Doubts, of_other_kinds, worst_of_each_kind
from .._doubts.methods import MisleadingPrincipal
from .._doubts.reach import CompressionLoops, Reached
from .._life.analyze import analysis_of
from .._model.control import Notch
from ._damage import Facts, Task
from ._model import Model
from ._node import NodeLife, node_life

_MATTERS = 0.5  # of the largest range in the model
_OF_LOW_LOADS = ("small-loops", "tiny-stress")  # any part has nodes with next to no load


def _far_reaching(
    task: Task, notch: Notch, model: Model, facts: Facts
) -> Iterator[tuple[int, Doubt]]:
    """The doubts at the nodes where each kind is most likely, which need not fail first."""
    ranges = facts.highest - facts.lowest
    reached = Reached(damage=facts.damage, large_loops=facts.large_loops)
    spared = ranges * CompressionLoops.applies(task.setup.bounds, reached)
    reaches = facts.uncounted, spared, facts.highest, -facts.lowest, ranges
    rows = dict.fromkeys(int(reach.argmax()) for reach in reaches if reach.max() > 0)
    rows.pop(int(facts.damage.argmax()), None)
    for row in rows:
        yield from ((row, doubt) for doubt in node_life(task, notch, model, row)._doubts)
    # Steady shear is in no equivalent history, but it can break the part all the same.
    row, setup = int(facts.peak.argmax()), task.setup
    if facts.peak[row] > 1.001 * max(facts.highest[row], -facts.lowest[row]):
        loading = analysis_of([facts.peak[row]], setup.material, notch, setup.options)
        yield from ((row, doubt) for doubt in loading._doubts)


def _misleading_principal(model: Model, facts: Facts) -> Iterator[Doubt]:
    widest = max(np.max(facts.highest - facts.lowest), facts.misleading.max())
    if len(rows := np.flatnonzero(facts.misleading > _MATTERS * widest)):
        worst = int(model.nodes[facts.misleading.argmax()])
        yield MisleadingPrincipal(len(np.unique(model.nodes[rows])), worst)


def doubts_of(task: Task, notch: Notch, model: Model, facts: Facts, worst: NodeLife) -> Doubts:
    """`facts` has a number for each row of `model`."""
    of_material = task.setup.doubts
    at_worst = of_other_kinds(worst._doubts, of_material)
    elsewhere = worst_of_each_kind(
        doubt.at(f"At node {model.nodes[row]}")
        for row, doubt in _far_reaching(task, notch, model, facts)
        if doubt.kind not in _OF_LOW_LOADS
    )
    return (
        *of_material,
        *task.loading.doubts,
        *(doubt.at(f"At node {worst.node}") for doubt in at_worst),
        *of_other_kinds(elsewhere, of_material + at_worst),
        *_misleading_principal(model, facts),
    )
