"""Measured stress-strain loops: checking them, and splitting them into branches."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._doubts import warn
from .._model.control import STRAIN_LIMIT
from .._support.arrays import Floats, equal_vectors
from .._support.errors import InputError

Loops: TypeAlias = Iterable[tuple[ArrayLike, ArrayLike]] | Mapping[str, tuple[ArrayLike, ArrayLike]]

_LEAST_POINTS = 12
_HIGHEST_STRESS = 5000.0


class MeasuredBranch(NamedTuple):
    strain: Floats
    stress: Floats


class MeasuredLoop(NamedTuple):
    """A closed loop. Each branch runs from tip to tip."""

    name: str
    descending: MeasuredBranch
    ascending: MeasuredBranch

    @property
    def strain_range(self) -> float:
        return float(self.descending.strain[0] - self.ascending.strain[0])

    @property
    def tips(self) -> tuple[float, float]:
        """The stresses at the greatest and at the least strain."""
        return float(self.descending.stress[0]), float(self.ascending.stress[0])


def loop_area(strain: Floats, stress: Floats) -> float:
    """The energy of the closed polygon: positive if it runs clockwise, as real loops do."""
    return float((np.roll(strain, -1) - strain) @ (np.roll(stress, -1) + stress) / 2)


def check_units(name: str, strain: Floats, stress: Floats) -> None:
    """By percentiles, since a gauge may jump when the specimen breaks."""
    largest_strain, largest_stress = np.percentile(np.abs([strain, stress]), 98, axis=1)
    if largest_strain > STRAIN_LIMIT:
        raise InputError(
            f"{name} reaches a strain of {largest_strain:.3g}, which looks like percent or "
            "microstrain. Give a fraction, or state the unit in the header."
        )
    if not 1 < largest_stress < _HIGHEST_STRESS:
        raise InputError(
            f"{name} reaches a stress of {largest_stress:.3g}, which is not MPa. Convert it, and "
            "give strain first, then stress."
        )


def checked_loop(name: str, strains: ArrayLike, stresses: ArrayLike) -> MeasuredLoop:
    try:
        strain, stress = equal_vectors(strain=strains, stress=stresses)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if len(strain) < _LEAST_POINTS:
        raise InputError(
            f"{name} has {len(strain)} points. Give at least {_LEAST_POINTS}, and 100 or more if "
            "you can."
        )
    check_units(name, strain, stress)
    wanted = "Give one whole cycle of a stabilised, fully reversed strain test."
    if not np.ptp(strain) or not np.ptp(stress):
        raise InputError(f"{name} has a constant strain or stress. {wanted}")
    steps = np.hypot(
        *(np.diff(values, append=values[0]) / np.ptp(values) for values in (strain, stress))
    )
    if steps[-1] > max(0.1, 1.5 * np.percentile(steps[:-1], 95)):
        raise InputError(
            f"{name} is not a closed loop: it starts at strain {strain[0]:.4f} and "
            f"{stress[0]:.0f} MPa, and ends at {strain[-1]:.4f} and {stress[-1]:.0f} MPa. {wanted}"
        )
    if min(stress.max(), -stress.min()) < 0.15 * np.ptp(stress):
        raise InputError(
            f"{name} is not a reversed loop: its stress runs from {stress.min():.0f} to "
            f"{stress.max():.0f} MPa. {wanted}"
        )
    if (area := loop_area(strain, stress)) < 0:
        raise InputError(
            f"{name} runs anticlockwise, giving out {-area:.3g} MJ/m³. Put its points in time "
            "order, with tension positive."
        )
    order = np.roll(np.arange(len(strain)), -int(strain.argmax()))
    bottom = int(strain[order].argmin())
    down, up = order[: bottom + 1], np.append(order[bottom:], order[0])
    backtrack = max(
        np.max(along - np.minimum.accumulate(along)) for along in (strain[down], -strain[up])
    )
    if backtrack > 0.2 * np.ptp(strain):
        raise InputError(
            f"{name} holds more than one loop. {wanted} reduce_record picks one from a whole test."
        )
    return MeasuredLoop(
        name, MeasuredBranch(strain[down], stress[down]), MeasuredBranch(strain[up], stress[up])
    )


def checked_loops(loops: Loops) -> list[MeasuredLoop]:
    """From a list of (strain, stress) pairs, or a dict of them by name."""
    try:
        named = (
            loops.items()
            if isinstance(loops, Mapping)
            else ((f"loops[{k}]", pair) for k, pair in enumerate(loops))
        )
        pairs = [(str(name), strain, stress) for name, (strain, stress) in named]
    except (TypeError, ValueError):
        pairs = []
    if not pairs:
        raise InputError(
            "loops must be a list of (strain, stress) pairs of arrays. For one loop: [(strain, "
            "stress)]."
        )
    return [checked_loop(*pair) for pair in pairs]


def unloading_modulus(loops: list[MeasuredLoop]) -> float:
    """The mean slope of the first fifth of each unloading: a little low, by pseudo-elasticity."""
    slopes, most = [], 0
    for loop in loops:
        for strain, stress in (loop.descending, loop.ascending):
            count = max(int(np.argmax(np.abs(stress - stress[0]) > 0.2 * np.ptp(stress))), 2)
            most = max(most, count)
            if np.ptp(strain[:count]):
                slopes.append(np.polyfit(strain[:count], stress[:count], 1)[0])
    if not slopes or not np.median(slopes) > 1000:
        raise InputError("The loops show no elastic unloading. Give the modulus.")
    if most < 4:
        warn("poor-fit", "The loops are too coarse to show the modulus well. Give it.")
    return float(np.median(slopes))


def check_below_elastic_line(
    names: Sequence[str] | NDArray[np.str_],
    strain: Floats,
    stress: Floats,
    modulus: float,
    what: str = "tests",
) -> None:
    """`strain` and `stress` are magnitudes. One percent is allowed for rounding."""
    above = np.flatnonzero(np.asarray(stress) > 1.01 * modulus * np.asarray(strain))
    if len(above):
        listed = ", ".join(
            f"{names[k]} ({stress[k]:.0f} MPa at {strain[k]:.2%})" for k in above[:30]
        )
        raise InputError(
            f"The tips of {len(above)} {what} lie above the elastic line of modulus {modulus:g} "
            f"MPa: {listed}{', …' * (len(above) > 30)}. Check their unit and gauge length, and "
            "the modulus; or leave them out."
        )
