"""The accounts of a multiaxial life, and of fitted Chaboche constants."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from .._doubts import Doubts
from .._jobs.lengths import Length
from .._life.overview import overview_of
from .._material import Material
from .._model.options import with_options
from .._support.digits import significant
from ..multiaxial import ChabocheFit, PathLife
from ..multiaxial._assessment import Assessment, PlanesAlone
from .account import Account, Columns, Panel, life_in_words
from .analysis import Clock, overview_account, with_loops

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEAST_DRIFT = 1e-6


def _panels(result: PathLife, clock: Clock | None = None) -> list[Panel]:
    from .. import plot

    def history(ax: "Axes") -> None:
        time = clock() if clock else None
        if result.analysis.control == "strain":
            plot.history(100 * result.history, ax, label="Equivalent strain, %", time=time)
        else:
            kind = "stress" if result.notch_root is None else "elastic stress"
            plot.history(result.history, ax, label=f"Equivalent {kind}, MPa", time=time)
        ax.set_title("Equivalent uniaxial history")

    return [
        partial(plot.equivalent_path, result),
        history,
        partial(plot.loops, result.analysis),
        partial(plot.life_curve, result.analysis),
    ]


def _path_lines(result: PathLife) -> dict[str, object]:
    lines: dict[str, object] = {
        "non-proportionality": f"{result.nonproportionality:.2f} (1 for a line, 1.57 for a circle)"
    }
    if result.angle is not None:
        lines["governing direction"] = f"principal stress at {result.angle:z.0f}° to the x axis"
    if (root := result.notch_root) is not None:
        lines["peak at the notch"] = (
            f"principal stress {significant(root.stress[0], 3)} MPa and strain "
            f"{significant(100 * root.strain[0], 3)} %, at sample {root.sample}"
        )
    return lines


def path_account(result: PathLife, block: Length | None = None) -> Account:
    account = overview_account(overview_of(result.analysis), block=block)
    account = with_loops(account, result.analysis, None)
    details = {name.replace("local", "equivalent"): line for name, line in account.details.items()}
    loading = with_options(f"{result.load}, by the path method", result.analysis._setup.options)
    return replace(
        account,
        title="Multiaxial fatigue life",
        basis={**account.basis, "loading": loading},
        details=_path_lines(result) | details,
        panels=partial(_panels, result),
    )


def _tube_lines(found: Assessment) -> dict[str, object]:
    lines: dict[str, object] = {}
    for quantity, factor, unit in (("strain", 100, "%"), ("stress", 1, "MPa")):
        amplitudes = [
            f"{name.partition('_')[0]} {significant(factor * np.ptp(values) / 2, 3)} {unit}"
            for name, values in found.channels.items()
            if name.endswith(quantity)
        ]
        if amplitudes:
            lines[f"{quantity} amplitudes"] = ", ".join(amplitudes)
    if abs(found.drift) > _LEAST_DRIFT:
        lines["mean strain left out"] = (
            f"{significant(100 * found.drift, 3)} % axial, to keep the tube's mean stress"
        )
    if found.response:
        lines["tube by Chaboche"] = found.response.summary()["loop"]
    if found.note:
        lines["critical planes"] = f"not compared: {found.note}"
    return lines


def _comparison(found: Assessment | PlanesAlone) -> dict[str, Columns]:
    columns: Columns = {
        "model": [plane.model for plane in found.planes],
        "life, blocks": [significant(plane.life) for plane in found.planes],
        "plane, degrees": [f"{plane.angle:z.1f}" for plane in found.planes],
        "doubt": [_in_short(plane._doubts) for plane in found.planes],
    }
    return {"For comparison, median lives on the critical plane": columns} if found.planes else {}


def _in_short(doubts: Doubts) -> str:
    brief = {"unsafe-model": "unsafe under shear", "assumed-value": "estimated constants"}
    by_kind = {doubt.kind: brief.get(doubt.kind) or doubt.words() for doubt in doubts}
    return "; ".join(by_kind.values()) or "none"


def _plane_panels(found: Assessment | PlanesAlone) -> list[Panel]:
    from .. import plot

    def planes(ax: "Axes") -> None:
        for plane in found.planes:
            plot.damage_by_plane(plane, ax)

    return [partial(plot.tube_loops, found.channels), planes] if found.planes else []


def _tube_panels(found: Assessment, clock: Clock | None) -> list[Panel]:
    return _panels(found.result, clock) + _plane_panels(found)


def planes_account(found: PlanesAlone, material: Material) -> Account:
    shortest = min(found.planes, key=lambda plane: plane.life)
    return Account(
        title="Multiaxial fatigue life",
        answer=f"Life: {life_in_words(shortest.life)}",
        basis={
            "material": material.name,
            "life model": f"{shortest.model}, on the critical plane",
            "probability": "the median: 50 % have failed",
        },
        tables=_comparison(found),
        panels=partial(_plane_panels, found),
        material=material,
    )


def assessment_account(found: Assessment, block: Length | None, clock: Clock | None) -> Account:
    account = path_account(found.result, block)
    return replace(
        account,
        details={**account.details, **_tube_lines(found)},
        tables=_comparison(found),
        panels=partial(_tube_panels, found, clock),
    )


def _fit_panels(fitted: ChabocheFit) -> list[Panel]:
    from .. import plot

    return [partial(plot.fitted_loops, fitted)]


def chaboche_account(fitted: ChabocheFit, material: Material | None = None) -> Account:
    def listed(key: str) -> str:
        return ", ".join(f"{value:.5g}" for value in np.ravel(fitted.constants[key]))

    return Account(
        title="Chaboche constants",
        answer=f"Fitted Chaboche constants, which miss by {significant(fitted.residual)} MPa rms",
        basis={
            "paths": ", ".join(dict.fromkeys(fitted.points["loop"].tolist())),
            "points": f"{fitted.points.rows:,}",
            "modulus": f"{fitted.modulus:,.0f} MPa",
        },
        details={"K": f"{listed('K')} MPa", "C": f"{listed('C')} MPa", "gamma": listed("gamma")},
        panels=partial(_fit_panels, fitted),
        material=material,
    )
