"""Plots. Each takes a result and optional matplotlib axes, and returns the axes."""

from ._analysis import (
    damage_along_history,
    damage_by_amplitude,
    history,
    life_curve,
    loops,
    notch_construction,
    rainflow_matrix,
)
from ._studies import life_distribution, sensitivities

__all__ = [
    "damage_along_history", "damage_by_amplitude", "history", "life_curve", "life_distribution",
    "loops", "notch_construction", "rainflow_matrix", "sensitivities",
]  # fmt: skip
