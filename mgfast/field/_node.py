"""The full analysis at one node."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import multiaxial
from .._doubts import Doubt, WithDoubts, of_other_kinds, quietly, worded, worst_of_each_kind
from .._engine.job import Job
from .._life.analyze import analysed, analysis_of
from .._life.duty import DutyCycle, duty_of
from .._life.result import Analysis
from .._model.control import Notch
from .._support.arrays import Floats
from .._support.digits import significant, span
from .._support.table import Summarised
from ._damage import Task, events_of, governing, histories_of
from ._model import Model


@dataclass(frozen=True, eq=False, repr=False)
class NodeLife(Summarised, WithDoubts):
    """What `FieldLife.at` returns. It is exact, even for a node that was screened.

    Attributes:
        node: its id.
        face: the worse face of a shell, and otherwise "".
        element: the worst element, where stresses are not averaged, and otherwise 0.
        life: in repeats of the block or the duty cycle.
        stress: the elastic stress in MPa, shaped (samples, 6). Events follow each other, once each.
            For a spectrum, the first two samples are its extremes.
        history: the equivalent elastic stress, sample for sample.
        nonproportionality: the path method's factor F, and 1 for the other methods.
        analysis: of that history: its loops, or for a duty cycle the damage of each event.
        warnings: the doubts about this life.
    """

    node: int
    face: str
    element: int
    life: float
    stress: Floats
    history: Floats
    nonproportionality: float
    analysis: Analysis | DutyCycle
    warnings: tuple[str, ...]

    @property
    def place(self) -> str:
        """The node, face and element in words."""
        face = f", {self.face} face" if self.face else ""
        return f"node {self.node}{face}" + (f", element {self.element}" if self.element else "")

    def summary(self) -> dict[str, object]:
        unit = "blocks" if isinstance(self.analysis, Analysis) else "duty cycles"
        lines: dict[str, object] = {
            "life": f"{significant(self.life)} {unit}",
            "at": self.place,
            "equivalent elastic stress": span(self.history.min(), self.history.max(), "MPa"),
            "non-proportionality": f"{self.nonproportionality:.2f}",
        }
        return lines | self._warning_lines()


def _at_point(task: Task, notch: Notch, stress: Floats) -> multiaxial.PathLife:
    options = task.setup.options
    with quietly():
        return multiaxial.life(
            task.setup.material, stress=stress, rule=notch.rule, model=options.model,
            probability=options.probability, confidence=options.confidence,
            published=options.published,
        )  # fmt: skip


def _analysis(task: Task, notch: Notch, history: Floats) -> Analysis:
    return analysis_of(history, task.setup.material, notch, task.setup.options)


def _path_doubts(task: Task, notch: Notch, stress: Floats, duty: DutyCycle) -> Iterator[Doubt]:
    """What no equivalent history shows, for the most damaging event and for all as one path."""
    worst = task.loading.events[int(duty.events["damage"][:-1].argmax())]
    for event in (worst, task.loading.whole):
        point = _at_point(task, notch, stress[event.start : event.stop])
        uniaxial = _analysis(task, notch, point.history)
        yield from of_other_kinds(point._doubts, uniaxial._doubts)


def node_life(task: Task, notch: Notch, model: Model, row: int) -> NodeLife:
    stress = task.loading.values.T @ model.stress[:, row]
    analysis: Analysis | DutyCycle
    cycles = task.loading.spectrum
    if task.method == "path" and not task.loading.events and not cycles:
        point = _at_point(task, notch, stress)
        history, factor, analysis = point.history, point.nonproportionality, point.analysis
    else:
        found, _, _ = governing(task, histories_of(task, np.array(model.stress[None, :, row])))
        history, factor = found.values[0], float(found.factors[0])
        if task.loading.events:
            events = events_of(task.loading, history)
            analysis = duty_of(events, task.setup, notch)
        elif cycles:
            scale, offset = map(float, task.loading.scale_and_offset(history))
            analysis = analysed(Job(cycles._reduced.scaled(scale, offset), task.setup), notch)
        else:
            analysis = _analysis(task, notch, history)
    # Spikes are sought in the loads themselves.
    doubts = tuple(doubt for doubt in analysis._doubts if doubt.kind != "spike")
    if task.method == "path" and cycles:
        point = _at_point(task, notch, stress)
        doubts += of_other_kinds(point._doubts, _analysis(task, notch, point.history)._doubts)
    if task.method == "path" and isinstance(analysis, DutyCycle):
        of_path = worst_of_each_kind(_path_doubts(task, notch, stress, analysis))
        doubts += of_other_kinds(of_path, doubts)
    return NodeLife(
        node=int(model.nodes[row]),
        face=str(model.faces[row]),
        element=int(model.elements[row]),
        life=analysis.life,
        stress=stress,
        history=history,
        nonproportionality=factor,
        analysis=analysis,
        warnings=worded(doubts),
        _doubts=doubts,
    )
