"""Measured uniaxial paths to fit: stable loops, repeating blocks of loops, or tests from rest."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._fit.measured_loops import (
    MeasuredBranch,
    MeasuredLoop,
    check_units,
    checked_loops,
    loop_area,
)
from .._history.rainflow import rainflow
from .._support.arrays import Floats, equal_vectors
from .._support.errors import InputError

Pair: TypeAlias = tuple[ArrayLike, ArrayLike]  # strain and stress
_SETTLING_CYCLES, _SETTLING_SAMPLES = 100, 10_000
_LEAST_LOOP = 0.2  # of the strain range: a smaller one may be noise
_NEAR = 0.1  # of the ranges: how near a path must come to its start
_AT_REST = 0.02  # of the ranges


class MeasuredPath(NamedTuple):
    outline: MeasuredLoop  # from each extreme of strain to the other
    lead_in: Floats  # the strains that bring the model to the state at the first point
    strain: Floats
    stress: Floats
    offset: float  # of the strain that the model sees


def holds_several_loops(strain: ArrayLike) -> bool:
    ranges = rainflow(strain, "repeat")["range"]
    return bool((ranges > _LEAST_LOOP * ranges.max(initial=0)).sum() > 1)


def _is_closed(strain: Floats, stress: Floats) -> bool:
    return all(abs(values[-1] - values[0]) < _NEAR * np.ptp(values) for values in (strain, stress))


def is_one_block(strain: Floats, stress: Floats) -> bool:
    """Whether a path closes after loops that mostly differ in size, unlike those of a test."""
    ranges = rainflow(strain, "repeat")["range"]
    loops = ranges[ranges > _LEAST_LOOP * np.ptp(strain)]
    if len(loops) < 2 or not _is_closed(strain, stress):
        return False
    return bool(np.mean(np.abs(loops / np.median(loops) - 1) < 0.05) < 0.5)


def _repeating(outline: MeasuredLoop) -> MeasuredPath:
    """It starts at its greatest strain, where the stable outer loop sets the state."""
    branches = [np.array(branch)[:, :-1] for branch in (outline.descending, outline.ascending)]
    strain, stress = np.concatenate(branches, axis=1)
    lead_in = np.tile([0.5, -0.5], _SETTLING_CYCLES) * np.ptp(strain)
    return MeasuredPath(outline, lead_in, strain, stress, (strain.max() + strain.min()) / 2)


def _through_loops(name: str, strain: Floats, stress: Floats) -> MeasuredPath:
    check_units(name, strain, stress)
    order = np.roll(np.arange(len(strain)), -int(strain.argmax()))
    bottom = int(strain[order].argmin())
    down, up = order[: bottom + 1], np.append(order[bottom:], order[0])
    outline = MeasuredLoop(
        name, MeasuredBranch(strain[down], stress[down]), MeasuredBranch(strain[up], stress[up])
    )
    if loop_area(strain, stress) <= 0:
        raise InputError(
            f"{name} runs anticlockwise. Put its points in time order, with tension positive."
        )
    if max(abs(values[0]) / np.ptp(values) for values in (strain, stress)) < _AT_REST:
        return MeasuredPath(outline, np.empty(0), strain, stress, 0.0)
    if _is_closed(strain, stress):
        block = _repeating(outline)
        # The model has no memory of its outer loop, so the inner ones shift its stable state.
        repeats = min(max(_SETTLING_SAMPLES // len(strain), 1), _SETTLING_CYCLES)
        passes = np.tile(block.strain - block.offset, repeats)
        return block._replace(lead_in=np.append(block.lead_in, passes))
    raise InputError(
        f"{name} holds several loops, but neither starts at rest nor returns to its start, so its "
        "first state is unknown. Give one whole block, or the test from its beginning. For the "
        "half-life loop of a whole test, use --records (reduce_record in Python)."
    )


def _checked_path(name: str, pair: Pair) -> MeasuredPath:
    try:
        strain, stress = equal_vectors(strain=pair[0], stress=pair[1])
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if len(strain) and np.ptp(stress) and holds_several_loops(strain):
        return _through_loops(name, strain, stress)
    return _repeating(checked_loops({name: (strain, stress)})[0])


def checked_paths(given: Iterable[Pair] | Mapping[str, Pair]) -> list[MeasuredPath]:
    try:
        named = (
            given.items()
            if isinstance(given, Mapping)
            else ((f"loops[{k}]", pair) for k, pair in enumerate(given))
        )
        pairs = {str(name): (strain, stress) for name, (strain, stress) in named}
    except (TypeError, ValueError):
        pairs = {}
    if not pairs:
        raise InputError(
            "loops must be a list of (strain, stress) pairs of arrays. For one loop: [(strain, "
            "stress)]."
        )
    return [_checked_path(name, pair) for name, pair in pairs.items()]
