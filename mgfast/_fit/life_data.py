"""Checks on a table of fatigue tests that all life fits share."""

from collections.abc import Sequence
from numbers import Real
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.arrays import Floats, Integers, equal_vectors
from .._support.errors import InputError
from .._support.table import Table

Flags: TypeAlias = NDArray[np.bool_]
LEAST_FAILURES = 3
_SAME_LEVEL = 0.03
_SMALL_MEAN = 0.1  # of the amplitude: a strain ratio from −1.22 to −0.82


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:20]) + f" and {len(names) - 20} more" * (len(names) > 20)


def is_reversed(tests: Table) -> Flags:
    """Which tests have no mean strain to speak of."""
    return np.abs(tests.get("strain_mean", 0.0)) <= _SMALL_MEAN * tests["strain_amplitude"]


def mean_strains(tests: Table) -> Floats:
    return np.where(is_reversed(tests), 0.0, tests.get("strain_mean", 0.0))


def levels_of(values: Floats) -> Integers:
    """The level of each positive value, from 0. A level spans 3 %."""
    levels, level, floor = np.empty(len(values), np.int64), -1, 0.0
    for index in np.argsort(values):
        if values[index] > floor * (1 + _SAME_LEVEL):
            level, floor = level + 1, values[index]
        levels[index] = level
    return levels


def require_positive(**given: Floats) -> None:
    for name, values in given.items():
        if (values <= 0).any():
            at = int(np.argmax(values <= 0))
            raise InputError(
                f"{name} is {values[at]:g} at index {at}, but must be positive. Correct or remove "
                "that test."
            )


def checked_runout(runout: ArrayLike | None, count: int, name: str = "runout") -> Flags:
    flags = np.zeros(count, bool) if runout is None else np.asarray(runout)
    if (
        flags.shape != (count,)
        or np.ma.is_masked(runout)
        or not all(isinstance(flag, (Real, np.bool_)) and flag in (0, 1) for flag in flags.tolist())
    ):
        raise InputError(f"{name} must hold True or False for each of the {count} tests.")
    return flags.astype(bool)


def checked_tests(
    x: ArrayLike, cycles: ArrayLike, runout: ArrayLike | None
) -> tuple[Floats, Floats, Flags]:
    x, cycles = equal_vectors(x=x, cycles=cycles)
    require_positive(x=x, cycles=cycles)
    stopped = checked_runout(runout, len(x))
    if len(x) >= LEAST_FAILURES and stopped.all():
        raise InputError(
            f"All {len(x)} tests are run-outs, which give no life. Add tests that fail, at two "
            "higher levels or more."
        )
    if (failures := int((~stopped).sum())) < LEAST_FAILURES:
        raise InputError(
            f"Too few tests: {failures} failed, and a life curve with its scatter needs "
            f"{LEAST_FAILURES}. Test two or more at each of four levels."
        )
    if not levels_of(x[~stopped]).any():
        raise InputError(
            f"All failures are at one level, {x[~stopped].mean():.4g}, which gives no slope. Add "
            "failures at another level."
        )
    return x, cycles, stopped
