"""The account of a finite-element model's lives."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from .._jobs.lengths import Length
from .._life.result import Analysis
from .._support.digits import percent, significant, span
from ..field import FieldLife
from .account import Account, Columns, Panel, life_basis, life_in_words
from .analysis import _RULES, local_lines, worst_loops

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_METHODS = {
    "path": "the path method",
    "planes": "normal stress on the worst plane",
    "principal": "the largest principal stress",
}


def _panels(result: FieldLife) -> list[Panel]:
    from .. import plot

    analysis, panels = result.worst.analysis, list[Panel]()
    if result._model._surface is not None:
        panels += [partial(plot.life_map, result, close=close) for close in (False, True)]

    def history(ax: "Axes") -> None:
        plot.history(result.worst.history, ax, label="Equivalent elastic stress, MPa")
        ax.set_title(f"Load at node {result.worst.node}")

    panels.append(history)
    if isinstance(analysis, Analysis):
        return [*panels, partial(plot.loops, analysis)]
    return [*panels, partial(plot.damage_by_event, analysis)]


def _hot_spots(result: FieldLife, length: float, unit: str) -> dict[str, Columns]:
    spots = result.hot_spots
    columns: dict[str, list[object]] = {"spot": list(range(1, spots.rows + 1))}
    columns |= {name: spots[name].tolist() for name in ("node", "face", "element") if name in spots}
    columns[f"life, {unit}"] = [significant(life * length) for life in spots["life"]]
    columns["elastic stress, MPa"] = [
        span(low, high, "")
        for low, high in zip(spots["stress_min"], spots["stress_max"], strict=True)
    ]
    if result.method == "path":
        columns["non-proportionality"] = [f"{f:.2f}" for f in spots["nonproportionality"]]
    if result._model._surface is not None:
        size = np.abs(result._model._surface.points).max() or 1.0
        digits = 3 - int(np.floor(np.log10(size)))
        columns |= {axis: (spots[axis].round(digits) + 0.0).tolist() for axis in "xyz"}
    return {"Hot spots": columns} if spots.rows else {}


def _events(result: FieldLife) -> dict[str, Columns]:
    if isinstance(analysis := result.worst.analysis, Analysis):
        return {}
    shares = [percent(share) for share in analysis.events["share"]]
    columns: Columns = {"event": analysis.events["event"].tolist(), "share": shares}
    return {f"Damage by event at node {result.worst.node}": columns}


def field_account(result: FieldLife, block: Length | None = None) -> Account:
    """With the length of a `block` or duty cycle, the answer and the hot spots are in its unit."""
    worst, analysis = result.worst, result.worst.analysis
    length, unit = block or (1.0, result.unit)
    details: dict[str, object] = {}
    if block:
        details[f"length of a {result.unit.removesuffix('s')}"] = block
        details[f"{result.unit} to failure"] = significant(worst.life)
    details |= {
        "load cases": ", ".join(result._model.cases),
        "samples": f"{len(worst.history):,}",
        "nodes": f"{len(result.nodes):,} on the surface",
    }
    if result.screened.any():
        details["screened"] = (
            f"{percent(float(result.screened.mean()))} of them: their lives are lower bounds, over "
            "100 times the shortest"
        )
    if isinstance(analysis, Analysis):
        details |= {f"{label}, worst node": line for label, line in local_lines(analysis).items()}
    loading = f"elastic stresses, {_METHODS[result.method]}, {_RULES[result.rule]}"
    return Account(
        title="Life of a finite-element model",
        answer=f"Shortest life: {life_in_words(worst.life * length, unit)}, at {worst.place}",
        basis=life_basis(result._setup, loading, analysis.untested_share),
        details=details | {f"note {n}": note for n, note in enumerate(result.notes, 1)},
        tables=_hot_spots(result, length, unit) | _events(result),
        appendix=worst_loops(analysis) if isinstance(analysis, Analysis) else {},
        panels=partial(_panels, result),
        warnings=result.warnings,
        material=result.material,
    )
