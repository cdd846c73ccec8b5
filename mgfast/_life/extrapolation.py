"""How much of the damage in a study's samples is from outside the tested range."""

from dataclasses import replace

import numpy as np

from .._history.history import Program
from .._history.prepared import PreparedHistory
from .._model.control import Control, Notch
from .._model.samples import LOAD_KEYS, Samples
from .._model.setup import Setup
from .._support.arrays import Floats
from .analyze import analysis_of


def shares_at_extremes(
    history: PreparedHistory, setup: Setup, control: Control, samples: Samples, lives: Floats
) -> tuple[float, float] | None:
    """At the shortest and at the longest life; None if the material states no tested range."""

    def share(row: int) -> float:
        sample = {key: float(values[row]) for key, values in samples.items()}
        numbers = {key: value for key, value in sample.items() if key not in LOAD_KEYS}
        own = control
        if isinstance(own, Notch):
            own = replace(own, kt=sample.get("kt", own.kt))
        scale = sample.get("scale", 1.0)
        offset = sample.get("offset", 0.0)
        loads = Program([(scale * part + offset, times) for part, times in history._reduced.steps])
        result = analysis_of(loads, setup.material.replace(numbers), own, setup.options)
        return result.untested_share or 0.0

    possible = np.flatnonzero(lives > 0)
    if "tested_range" not in setup.material or not len(possible):
        return None
    return share(possible[lives[possible].argmin()]), share(possible[lives[possible].argmax()])
