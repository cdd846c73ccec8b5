"""How much of the damage in a study's samples is from outside the tested range."""

import numpy as np

from .._engine.job import Job
from .._history.prepared import PreparedHistory
from .._model.control import Control
from .._model.samples import LOAD_KEYS, Samples
from .._model.setup import Setup, checked_setup
from .._support.arrays import Floats
from .analyze import analysed


def shares_at_extremes(
    history: PreparedHistory, setup: Setup, control: Control, samples: Samples, lives: Floats
) -> tuple[float, float] | None:
    """At the shortest and at the longest life; None if the material states no tested range."""

    def share(row: int) -> float:
        sample = {key: float(values[row]) for key, values in samples.items()}
        numbers = {key: value for key, value in sample.items() if key not in LOAD_KEYS}
        own, kt = checked_setup(setup.material.replace(numbers), control, setup.options)
        loads = history._reduced.scaled(sample.get("scale", 1.0), sample.get("offset", 0.0))
        result = analysed(Job(loads, own, sample.get("kt", kt), workers=None), control)
        return result.untested_share or 0.0

    possible = np.flatnonzero(lives > 0)
    if "tested_range" not in setup.material or not len(possible):
        return None
    return share(possible[lives[possible].argmin()]), share(possible[lives[possible].argmax()])
