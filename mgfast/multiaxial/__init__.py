"""Tension-torsion: Chaboche plasticity, critical-plane life and the crack angle.

Shear strain is the engineering one, and angles are in degrees. The plasticity model is
symmetric in tension and compression: it does not show twinning.
"""

from ._angle import crack_angle, principal_angle
from ._calibration import fit_chaboche
from ._loads import bar_stresses, sinusoid
from ._planes import critical_plane
from ._plasticity import solid, tube

__all__ = [
    "bar_stresses",
    "crack_angle",
    "critical_plane",
    "fit_chaboche",
    "principal_angle",
    "sinusoid",
    "solid",
    "tube",
]
