"""The life of a beam: that of the surface which fails first."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import Doubts, of_other_kinds, voice, worded, worst_of_each_kind
from .._doubts.reach import Reached, reach_doubts
from .._engine.job import Job
from .._history.history import History
from .._history.points import points_of
from .._history.spectrum import Spectrum, spectrum, tips_of_loops
from .._life.analyze import analysed, analysis_of
from .._life.result import Analysis
from .._material import Material
from .._model.control import STRAIN_LIMIT
from .._model.options import Options
from .._model.setup import checked_setup
from .._support.arrays import Floats, Integers, scaled
from .._support.calls import keeps_call
from .._support.errors import number
from ._memory import with_masing_doubt
from ._plane import checked_moments, walked
from ._sections import Section


def _overloads(other: Analysis, worst: Analysis) -> Doubts:
    """The surface with the longer life may still be the one that is strained too far."""
    reached = Reached(
        amplitude=other.loops["strain_amplitude"].max(initial=0.0),
        strain=np.abs(other.strain).max(),
        stress=np.abs(other.stress).max(),
    )
    new = of_other_kinds(reach_doubts(other._setup.bounds, reached), worst._doubts)
    return tuple(doubt.at("At the other surface") for doubt in new)


def _surface_strains(section: Section, material: Material, block: Floats) -> list[Floats]:
    # The first pass sets each fibre's envelope; the second is the steady one.
    steps = walked(
        section, material, np.concatenate([block[-1:], block, block]), STRAIN_LIMIT
    ).steps
    return [steps[f"{side}_strain"][-len(block) :] for side in ("top", "bottom")]


def _under_history(
    section: Section, material: Material, moments: History, options: Options
) -> Iterator[Analysis]:
    turns = points_of(moments.from_largest())
    block = turns.values[1:] if len(turns.values) else np.array([moments.high])
    for strains in _surface_strains(section, material, block):
        surface = analysis_of(strains, material, "strain", options)
        for column in ("start", "end"):
            surface.loops[column] = turns.positions[1:][surface.loops[column]] % moments.length
        yield surface


def _under_spectrum(
    section: Section, material: Material, moments: History, options: Options
) -> Iterator[Analysis]:
    """The strains are a spectrum again, since the solver's round-off would part equal tips."""
    block = np.asarray(moments.steps[0][0], float)
    tips = tips_of_loops(moments)
    counts = moments.loop_weights(*tips)
    rows = cast(Integers, moments.rows)[tips]
    largest = int(np.abs(block).argmax())  # with which the first loading must end
    for turned in _surface_strains(section, material, np.roll(block, -largest - 1)):
        strains = np.roll(turned, largest + 1)
        first, second = strains[tips]
        rising, falling = spectrum(
            abs(first - second), counts, (first + second) / 2
        )._reduced.orders
        order = (rising if strains[-1] > strains[0] else falling)._replace(assumed=moments.assumed)
        surface = analysed(Job(order, checked_setup(material, "strain", options)[0]), "strain")
        for column, own in zip(("start", "end"), rows, strict=True):
            surface.loops[column] = own[surface.loops[column]]
        yield surface


@keeps_call("mgfast.bending.life")
def life(
    section: Section,
    material: Material,
    moments: ArrayLike | Spectrum,
    *,
    model: str | None = None,
    probability: float | None = None,
    confidence: float | None = None,
    published: bool = False,
    scale: float = 1.0,
) -> Analysis:
    """The analysis of the surface that fails first, under a block of moments that repeats.

    Args:
        section: from `round_bar`, `tube`, `rectangle` or `fibres`.
        material: from `load_material`.
        moments: one block or a `Spectrum`, in N·mm.
        model: the life model; by default the material's first.
        probability: the share of parts that have failed at the life given, as in `analyze`.
        confidence: give the lower limit of that life at this confidence, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        scale: a factor on the moments.

    Example:
        >>> import mgfast as mg
        >>> bar, material = mg.bending.round_bar(8), mg.load_material("ZEK100-O")
        >>> round(mg.bending.life(bar, material, [9000, -3000, 5000, -7000]).life, -2)
        3800.0
    """
    options = Options(model, published, False, probability, confidence)
    if isinstance(moments, Spectrum):
        given = moments._reduced.scaled(number("scale", scale))
        surfaces = [
            surface
            for order in given.orders
            for surface in _under_spectrum(section, material, order, options)
        ]
    else:
        given = checked_moments(scaled("moments", moments, scale))
        surfaces = list(_under_history(section, material, given, options))
    worst = min(surfaces, key=lambda surface: surface.life)
    doubts = given.doubts + worst._doubts
    doubts += worst_of_each_kind(doubt for other in surfaces for doubt in _overloads(other, worst))
    voice(doubts)
    return with_masing_doubt(replace(worst, warnings=worded(doubts), _doubts=doubts))
