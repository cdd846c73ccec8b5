"""The most damage that one loop can do, by its elastic range and the peak of its history."""

from typing import NamedTuple

import numpy as np

from .._kernels.drivers.screening import loop_damages
from .._kernels.physics import layout
from .._kernels.physics.envelope import to_tip_strains
from .._kernels.simd.table import NO_TABLE
from .._life.analyze import analysis_of
from .._model.control import Notch
from .._model.curves import strain_model, stress_on_curve
from .._model.setup import Setup
from .._support.arrays import Floats

_CELLS, _STEP = 384, 1.02  # each cell ends at this factor above the one before


class LoopBounds(NamedTuple):
    peaks: Floats  # the upper end of each cell of peaks; those of the ranges are twice as large
    damage: Floats  # [peak cell, range cell], rising along both
    calm_peak: float  # up to which no stress or strain would be warned of


class _WorstLoops(NamedTuple):
    """Bounds on any loop in a cell, each shaped (peak cells or 1, range cells or 1)."""

    tension: Floats  # the tensile tip of the envelope, which no stress passes
    least_span: Floats  # the stress range
    span: Floats
    amplitude: Floats
    energy: Floats


class _Envelopes(NamedTuple):
    strain: Floats
    stress: Floats  # in magnitude


def twins(setup: Setup) -> bool:
    return bool(setup.packed[layout.BRANCH, 0] == layout.DALLMEIER)


def _from_below(ends: Floats) -> Floats:
    """The lower ends of the cells."""
    return np.append(0.0, ends[:-1])


def _masing(setup: Setup, notch: Notch, peaks: Floats) -> tuple[_WorstLoops, _Envelopes]:
    """A loop depends on its range alone, so those of one ring-down stand for all."""
    ring_down = np.outer(peaks[::-1], [1, -1]).ravel()
    loops = analysis_of(ring_down, setup.material, notch, setup.options, workers=1).loops
    loops = loops.select(np.argsort(loops["strain_amplitude"]))
    span, amplitude = loops["stress_max"] - loops["stress_min"], loops["strain_amplitude"]
    # On a measured curve the energy need not rise with the range, but it can fall only so fast.
    inelastic = np.maximum(2 * amplitude - span / setup.material["elastic.modulus"], 0)
    energy = loops["plastic_energy"] + (span - _from_below(span)) * inelastic
    bounds = _WorstLoops(span[:, None] / 2, _from_below(span), span, amplitude, energy)
    return bounds, _Envelopes(amplitude, span / 2)


def _on_hyperbola(square: Floats, inelastic_stress: Floats) -> Floats:
    """The x of Neuber's rule, x·(x + E·inelastic strain) = square."""
    return 2 * square / (inelastic_stress + np.sqrt(inelastic_stress**2 + 4 * square))


def _twinning(setup: Setup, peaks: Floats) -> tuple[_WorstLoops, _Envelopes]:
    """No loop has more inelastic strain than its envelope, and Neuber's rule limits the rest."""
    modulus, strains = setup.material["elastic.modulus"], np.array([peaks, -peaks])
    to_tip_strains(setup.packed[None], strains)
    strain, curves = strains.max(axis=0), strain_model(setup.material._entries)
    tension, compression = np.abs(stress_on_curve(curves, np.array([strain, -strain])))
    # The largest g of an envelope in each cell: 2 at most, and 1 for equal tips.
    balance = np.sqrt(
        np.minimum(_from_below(tension) / compression, _from_below(compression) / tension)
    )
    g = (2 * (1 + balance**2) / (1 + balance) ** 2)[:, None]
    widest = (tension + compression)[:, None]
    inelastic = np.maximum(2 * strain[:, None] - widest / modulus, 0) + 1e-9 * strain[:, None]
    squares = g * (2 * peaks) ** 2
    span = np.minimum(np.sqrt(squares), widest)
    least_span = _on_hyperbola(_from_below(2 * peaks) ** 2, modulus * inelastic)
    softest = np.minimum(_on_hyperbola(squares, modulus * inelastic), widest)
    amplitude = (softest / modulus + inelastic) / 2
    bounds = _WorstLoops(
        tension[:, None], np.minimum(least_span, span), span, amplitude, softest * inelastic
    )
    return bounds, _Envelopes(strain, np.maximum(tension, compression))


def loop_bounds(setup: Setup, notch: Notch, highest_peak: float) -> LoopBounds:
    peaks = highest_peak * _STEP ** np.arange(1.0 - _CELLS, 1)
    if twins(setup):
        loops, envelopes = _twinning(setup, peaks)
    else:
        loops, envelopes = _masing(setup, notch, peaks)
    # One loop that is at least as bad as any in the cell, in all that a life model reads.
    mean = loops.tension - loops.least_span / 2
    worst = loops.amplitude, loops.energy, mean + loops.span / 2, mean - loops.span / 2
    damage = np.empty((_CELLS, _CELLS))
    amplitude, energy, highest, lowest = (part.flatten() for part in np.broadcast_arrays(*worst))
    loop_damages(setup.packed, NO_TABLE, amplitude, energy, highest, lowest, damage.ravel())
    damage = np.nan_to_num(damage, nan=1e100, posinf=1e100)
    damage = np.maximum.accumulate(np.maximum.accumulate(damage, axis=0), axis=1)
    limits = setup.bounds
    is_calm = envelopes.strain <= min(limits.strain, limits.amplitude)
    is_calm &= envelopes.stress <= limits.tensile_strength
    return LoopBounds(peaks, damage, float(peaks[is_calm].max(initial=0.0)))
