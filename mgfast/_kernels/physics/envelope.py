"""The envelope: the smallest fully reversed strain loop that holds the whole load.

Both its tips lie on the cyclic curves. A block starts at the tip that its load reaches.
"""

from ..simd.jit import inline, kernel, routine
from ..simd.lanes import WIDTH, Floats, Lanes, at_least, bits, keep_apart, splat, where
from ..simd.transfer import load, row, store
from . import layout as at
from .cyclic_curve import curve_at
from .layout import Leaving, Point, Tips
from .load_rules import elastic_stress, load_for, local_ranges, measure
from .point import SMALLEST_LOAD, Aim, cyclic_yield, departure, masing_branch, on_curve, placed


@routine
def _tip(model: Floats, curve: int, peak: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Stress, inelastic strain and σ_y where the rule puts a load on a cyclic curve."""
    keep_apart()
    rule, yield_stress = int(model[at.RULE, 0]), cyclic_yield(model, curve)
    elastic = elastic_stress(model, rule, at_least(peak, SMALLEST_LOAD), splat(0.0), yield_stress)
    stress, inelastic, _ = on_curve(model, curve, rule, elastic)
    return stress, inelastic, yield_stress


@inline
def _load_to_reach(model: Floats, curve: int, stress: Lanes) -> Lanes:
    rule = int(model[at.RULE, 0])
    inelastic, slope, curvature, area = curve_at(model, curve, stress)
    measured = measure(model, rule, stress, inelastic, slope, curvature, area)[0]
    return load_for(model, rule, measured, cyclic_yield(model, curve))


@inline
def _without_g(leaving: Leaving) -> Leaving:
    """The thesis has no g on the envelope, so its second tip may miss the aim."""
    return Leaving(
        rate=leaving.rate, onset=leaving.onset, twin=leaving.twin, pseudo=leaving.pseudo,
        reach=leaving.reach, last_slope=leaving.last_slope, bend=splat(0.0),
        yield_span=leaving.yield_span,
    )  # fmt: skip


@routine
def first_point(model: Floats, start_load: Lanes) -> Point:
    """The tip at `start_load`, with the branch to the other tip. All lanes have the same sign."""
    keep_apart()
    own, other, sign = at.TENSION, at.COMPRESSION, 1.0
    if bits(start_load < 0.0):
        own, other, sign = at.COMPRESSION, at.TENSION, -1.0
    if not model[at.TWO_CURVES, 0]:
        own = other = at.TENSION
    peak, zero = at_least(abs(start_load), SMALLEST_LOAD), splat(0.0)
    stress, inelastic, yield_stress = _tip(model, own, peak)
    if model[at.BRANCH, 0] == at.DALLMEIER:
        far_stress, far_inelastic, far_load = stress, inelastic, peak
        if model[at.TWO_CURVES, 0]:
            strain_as_stress = stress + row(model, at.MODULUS) * inelastic
            far_stress, far_inelastic, _ = on_curve(model, other, at.STRAIN, strain_as_stress)
            if not model[at.PUBLISHED, 0]:
                far_load = _load_to_reach(model, other, far_stress)
        aim = Aim(stress + far_stress, inelastic + far_inelastic, peak + far_load)
        leaving, span = departure(model, sign * stress, splat(-sign), aim, False)[0], aim.span
        if model[at.PUBLISHED, 0]:
            leaving = _without_g(leaving)
    else:
        leaving, span = masing_branch(2.0 * yield_stress), zero
    local_strain, local_stress = local_ranges(model, stress, inelastic)
    no_loop = Tips(amplitude=zero, plastic_energy=zero, tip_stress=zero, origin_stress=zero)
    return placed(sign * stress, span, (sign * local_strain, sign * local_stress), leaving, no_loop)


@inline
def _tip_strain(model: Floats, signed: Lanes) -> Lanes:
    """The size of the strain at signed loads, each on the cyclic curve of its sign."""
    strain = splat(0.0)
    for curve in range(at.TENSION, at.COMPRESSION + 1):
        on_it = signed > 0.0 if curve == at.TENSION else signed < 0.0
        if bits(on_it):
            stress, inelastic, _ = _tip(model, curve, abs(signed))
            strain = where(on_it, stress / row(model, at.MODULUS) + inelastic, strain)
    return strain


@inline
def tip_strains(model: Floats, highest: Lanes, lowest: Lanes) -> tuple[Lanes, Lanes]:
    """The pull and push of `first_tip` where strain governs. A one-sided load needs no strains."""
    two_sided = (highest > 0.0) & (lowest < 0.0)
    pull = where(two_sided, _tip_strain(model, highest), highest)
    push = where(two_sided, _tip_strain(model, lowest), -lowest)
    return pull, push


@kernel
def to_tip_strains(models: Floats, loads: Floats) -> None:
    """Replace rows of highest and lowest loads by their `tip_strains`.

    There is a model for each WIDTH loads, or one for all.
    """
    for first in range(0, loads.shape[1], WIDTH):
        model = models[min(first // WIDTH, len(models) - 1)]
        pull, push = tip_strains(model, load(loads[0], first), load(loads[1], first))
        store(loads[0], first, pull)
        store(loads[1], first, push)


def first_tip(
    highest: Lanes, lowest: Lanes, pull: Lanes, push: Lanes, relaxed: bool
) -> tuple[Lanes, Lanes]:
    """Whether the highest load governs, and the load at which the block then starts.

    `pull` and `push` are how far the extremes reach, and tension wins a tie. This is plain
    arithmetic, so that it serves floats, arrays and kernels alike.
    """
    in_tension = pull >= push
    governing = in_tension * highest + (1 - in_tension) * lowest
    if relaxed:
        return in_tension, governing - 0.5 * (highest + lowest)
    return in_tension, governing
