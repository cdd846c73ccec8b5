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
from ._components import (
    damage_by_plane,
    load_path,
    moment_curvature,
    notch_field,
    section_stress,
    sn_curve,
    tube_loops,
)
from ._fits import fitted_cyclic_curve, fitted_life_curve, fitted_loops, predicted_against_tested
from ._studies import life_distribution, sensitivities

__all__ = [
    "damage_along_history",
    "damage_by_amplitude",
    "damage_by_plane",
    "fitted_cyclic_curve",
    "fitted_life_curve",
    "fitted_loops",
    "history",
    "life_curve",
    "life_distribution",
    "load_path",
    "loops",
    "moment_curvature",
    "notch_construction",
    "notch_field",
    "predicted_against_tested",
    "rainflow_matrix",
    "section_stress",
    "sensitivities",
    "sn_curve",
    "tube_loops",
]
