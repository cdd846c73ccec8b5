"""How small a loop must be to do next to no damage, wherever in a history it lies.

All that is known of the history is its largest loop, which holds every other.
"""

from typing import NamedTuple

from ..counting.gating import ANYWHERE, CALM, COST_RATIO, RUNGS
from ..physics import layout as at
from ..physics.cyclic_curve import curve_at
from ..physics.dallmeier import PSEUDO_WIDTH
from ..physics.damage import loop_of
from ..physics.layout import Tips
from ..physics.load_rules import needs_g
from ..simd.jit import inline, kernel
from ..simd.lanes import (
    ALL_LANES,
    WIDTH,
    Floats,
    Lanes,
    at_least,
    at_most,
    bits,
    lane_of,
    splat,
    sqrt,
)
from ..simd.transfer import load, row

# Of the largest range. The least is about 2^-13.
_GREATEST, _STEP, _STEPS = 0.25, 2.0 ** (1 / 5), 55


class Largest(NamedTuple):
    """The largest loop of each sample. The lengths are a multiple of WIDTH."""

    load_range: Floats
    damage: Floats  # or any other that the whole history is known to reach
    strain: Floats  # the local one at the envelope's tips
    stress: Floats  # the largest magnitude
    compression: Floats  # at its lower tip, or anything less


@inline
def _stress_per_load(model: Floats) -> Lanes:
    """The most that the stress can change with the load."""
    rule = int(model[at.RULE, 0])
    if rule == at.STRAIN:
        return row(model, at.MODULUS)
    return splat(2.0 if needs_g(model, rule) else 1.0)  # g and Cp each reach 2, under a root


@inline
def _softness(model: Floats, strain: Lanes, stress: Lanes) -> Lanes:
    """The most inelastic strain for each unit of elastic strain that a Dallmeier branch can have.

    Each branch passes through its aim, so one that is convex is no softer than the one before it.
    It turns concave only beyond the twinning stress, and by so little that none rises above
    ∫exp(−x²/2w²)dx, with w² that stress over the rate, drawn through the envelope's aim.
    """
    in_plane_stress = strain * (1.16 if model[at.PLANE_STRAIN, 0] else 1.0)
    inelastic = at_least(2.0 * in_plane_stress * row(model, at.MODULUS) - stress, 0.0)
    bending = row(model, at.TWIN_RATE) / abs(row(model, at.TWIN_STRESS))
    return inelastic * sqrt(1.0 / (stress * stress) + bending)


@inline
def _worst_shape(model: Floats, elastic: Lanes, softness: Lanes) -> tuple[Lanes, Lanes]:
    """The most strain amplitude and plastic energy of a loop with this elastic stress range."""
    rule, modulus = int(model[at.RULE, 0]), row(model, at.MODULUS)
    twins = model[at.BRANCH, 0] == at.DALLMEIER
    if not twins:
        softness = modulus * curve_at(model, at.MASING, elastic)[0] / elastic
    # With x the stress range and i the inelastic one, both over the elastic: the most that x + i,
    # x·i and x²·i can be under the rule.
    strain, box, lens = 1.0 + softness, softness, softness
    if rule == at.STRAIN:
        strain, box, lens = splat(1.0), at_most(box, 1 / 4), at_most(lens, 4 / 27)
    elif rule >= at.NEUBER:
        box, lens = at_most(box, 1.0), at_most(lens, 0.385)
        if twins:
            strain = sqrt(strain)
    if (
        twins
    ):  # its branches bend by no more than this rate, so a small loop fills little of its box
        rate = at_least(row(model, at.TWIN_RATE), 1.0 / PSEUDO_WIDTH)
        box = at_most(box, lens * elastic * rate * (1 / 6))
    return 0.5 * strain * elastic / modulus, box * elastic * elastic / modulus


@kernel
def narrow_gates(
    models: Floats, largest: Largest, share: float, no_table: Floats, gates: Floats
) -> float:
    """Lower the gates until a loop of cost 1 does at most `share` of `largest.damage`.

    Gates are shares of the largest range. So is the result: how far from the compressive end of
    that range there can be no tension. There is a model for each WIDTH samples.
    """
    calm = 1.0
    for block in range(len(models)):
        model, lane = models[block], block * WIDTH
        whole = load(largest.load_range, lane) * _stress_per_load(model)
        stress = load(largest.stress, lane)
        softness = _softness(model, load(largest.strain, lane), stress)
        for each in range(WIDTH):
            calm = min(calm, lane_of(load(largest.compression, lane) / whole, each))
        for kind in (ANYWHERE, CALM):
            allowed, rung = share * load(largest.damage, lane), 0
            passed, size = 0.0, _GREATEST / _STEP**_STEPS
            while rung < RUNGS:
                elastic = size * whole
                amplitude, energy = _worst_shape(model, elastic, softness)
                top = stress + elastic if kind == ANYWHERE else splat(0.0)
                damage = loop_of(
                    model, Tips(amplitude, energy, top, top - elastic), no_table
                ).damage
                # A warning counts the large loops that do no damage, so those must stay.
                is_harmless = (damage <= allowed) & (amplitude <= row(model, at.HARMFUL_AMPLITUDE))
                if bits(is_harmless) == ALL_LANES and size <= _GREATEST:
                    passed, size = size, size * _STEP
                else:
                    gates[kind, rung] = min(gates[kind, rung], passed)
                    allowed, rung = allowed * COST_RATIO, rung + 1
    return calm
