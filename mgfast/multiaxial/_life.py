"""Life under several stress components, by the path method."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import Doubts, WithDoubts, of_other_kinds, voice, worded
from .._doubts.methods import HydrostaticStress, LargeShear
from .._engine.job import checked_job
from .._life.analyze import analysis_of
from .._life.result import Analysis
from .._material import Material
from .._model.control import Notch
from .._model.options import Options
from .._model.setup import checked_setup
from .._support.arrays import Floats
from .._support.calls import keeps_call
from .._support.errors import explains_memory
from .._support.table import Summarised
from ._channels import scaled_channels
from ._peak import NotchRoot, first_loading, notch_root, peak_of
from ._reduction import PLANE_COMPONENTS, Equivalent, Tensors, equivalents
from ._state import LoadState, state_of

_MOST_PRESSURE = 2.5  # the range of the trace over the von Mises range: at most 2 in plane stress
_MAGNESIUM_MODULI = (35e3, 50e3)  # MPa; a material file does not name its metal
_SHEAR_LIKE = 0.4  # the trace of a direction: 0 in shear, and 1 in tension
_SAFE_SHEAR = 0.006  # von Mises strain amplitude, up to which AZ31B tubes in torsion agree


@dataclass(frozen=True, eq=False, repr=False)
class PathLife(Summarised, WithDoubts):
    """What `life` returns.

    Attributes:
        life: the repeats of the block to failure; `inf` if nothing does damage.
        nonproportionality: the factor F on the alternating load: 1 for a straight path, and
            π/2 for a circle.
        direction: the stress state whose cycles govern, scaled to a von Mises value of 1, as
            xx, yy, xy or as all six components. For a tube, x is the axis.
        history: the equivalent uniaxial history, sample for sample: strain, or stress in MPa.
        analysis: the uniaxial analysis of that history, with its loops and its basis.
        notch_root: for elastic stresses at a notch, the local principal values at the peak load.
        load: what was given, in words.
    """

    life: float
    nonproportionality: float
    direction: Floats
    history: Floats
    analysis: Analysis
    notch_root: NotchRoot | None
    load: str
    _tensors: Tensors
    _direction: dict[str, float]  # by component

    @property
    def warnings(self) -> tuple[str, ...]:
        """The doubts about this life."""
        return self.analysis.warnings

    @property
    def angle(self) -> float | None:
        """Degrees from the x axis to the greater principal stress of `direction`.

        A tensile crack opens across that line. None if six components were given.
        """
        if len(self.direction) != len(PLANE_COMPONENTS):
            return None
        xx, yy, xy = self.direction
        return math.degrees(math.atan2(2 * xy, xx - yy)) / 2

    def summary(self) -> dict[str, object]:
        lines: dict[str, object] = {
            "life, blocks": self.life,
            "material": self.analysis.material.name,
            "load": self.load,
            "model": self.analysis.model,
            "at this life": self.analysis.basis,
            "non-proportionality": f"{self.nonproportionality:.2f}",
        }
        if self.analysis.untested_share is not None:
            lines["damage outside the tested range"] = f"{self.analysis.untested_share:.1%}"
        return lines | self._warning_lines()


def _direction(found: Equivalent, tensors: Tensors) -> Floats:
    tensor = found.direction
    if "zz" in tensors:
        return np.array(list(tensor.values()))
    return np.array([tensor["xx"] - tensor["zz"], tensor["yy"] - tensor["zz"], tensor["xy"]])


def _most_damaging(
    state: LoadState, material: Material, options: Options, workers: int | None
) -> Equivalent:
    found = equivalents(state.tensors)
    if len(found) == 1:
        return found[0]
    jobs = [
        checked_job(each.history, material, state.control, options, 1.0, workers) for each in found
    ]
    return found[int(np.argmax([job.tally().damage for job in jobs]))]


def _pressure_doubts(tensors: Tensors, found: Equivalent) -> Doubts:
    if "zz" not in tensors:
        return ()
    swing = np.ptp(tensors["xx"] + tensors["yy"] + tensors["zz"])
    if swing <= _MOST_PRESSURE * found.diameter:
        return ()
    return (HydrostaticStress(swing / 3, found.diameter),)


def _shear_doubts(found: Equivalent, analysis: Analysis) -> Doubts:
    least, greatest = _MAGNESIUM_MODULI
    is_magnesium = least <= analysis.material["elastic.modulus"] <= greatest
    trace = sum(found.direction[name] for name in ("xx", "yy", "zz"))
    amplitude = analysis.loops["strain_amplitude"].max(initial=0) / found.factor
    if not (is_magnesium and abs(trace) < _SHEAR_LIKE and amplitude > _SAFE_SHEAR):
        return ()
    return (LargeShear(amplitude, _SAFE_SHEAR),)


@keeps_call("mgfast.multiaxial.life")
@explains_memory("The path of this history", "Cut it into parts, and add their damage.")
def life(
    material: Material,
    *,
    axial_strain: ArrayLike | None = None,
    shear_strain: ArrayLike | None = None,
    axial_stress: ArrayLike | None = None,
    shear_stress: ArrayLike | None = None,
    strain: ArrayLike | None = None,
    stress: ArrayLike | None = None,
    rule: str | None = None,
    model: str | None = None,
    probability: float | None = None,
    confidence: float | None = None,
    workers: int | None = None,
    published: bool = False,
    relaxed: bool = False,
    scale: float = 1.0,
) -> PathLife:
    """The life under a repeating block of several stress or strain components at one point.

    The load path is reduced to an equivalent uniaxial history, which `mgfast.analyze` follows.
    Give the load in one of four ways: a tube's strains, a tube's stresses, `strain` or `stress`.

    Args:
        material: any that `mgfast.life` accepts.
        axial_strain: of a tube in strain control, as a fraction.
        shear_strain: its engineering shear strain. A channel that is left out is zero.
        axial_stress: of a tube in stress control, in MPa.
        shear_stress: its shear stress.
        strain: the strain of a free surface, (samples, 3) for xx, yy and the engineering shear
            xy, as `rosette` gives it.
        stress: the elastic stress at a notch in MPa, as a linear finite-element model gives it:
            (samples, 3) for xx, yy, xy, or (samples, 6) for xx, yy, zz, xy, yz, zx.
        rule: the notch rule for `stress`: "neuber" (the default), "glinka" or "glinka-cp". With
            a rule, `axial_stress` and `shear_stress` are elastic stresses at a notch too.
        model: a name from `material.life_models`; by default the first.
        probability: the share of parts that have failed at the life given, such as 0.05.
        confidence: give the lower limit of that life at this one-sided confidence.
        workers: threads for the uniaxial analysis.
        published: follow the source thesis, as in `analyze`.
        relaxed: let the mean stress relax, as in `analyze`. It needs strains.
        scale: a factor on every component.

    Example:
        >>> import mgfast as mg
        >>> axial, shear = mg.multiaxial.sinusoid(0.003, 0.0048, phase=90)
        >>> result = life(mg.load_material("AZ31B-F"), axial_strain=axial, shear_strain=shear)
        >>> round(result.life, -2), round(result.nonproportionality, 2)
        (1500.0, 1.56)
    """
    options = Options(model, published, relaxed, probability, confidence)
    checked_setup(material, "strain", options)  # a material's faults are named before the load's
    given = {
        "axial_strain": axial_strain,
        "shear_strain": shear_strain,
        "axial_stress": axial_stress,
        "shear_stress": shear_stress,
        "strain": strain,
        "stress": stress,
    }
    state = state_of(material, scaled_channels(given, scale), rule)
    found = _most_damaging(state, material, options, workers)
    history = found.history.copy()  # so that the kernel's other arrays are freed
    analysis = analysis_of(history, material, state.control, options, workers=workers)
    peak = peak_of(state)
    loading = first_loading(peak, state, material, analysis.model)
    # Steady shear is not in the equivalent history, but it can break the part all the same.
    unseen = loading._doubts if abs(peak.load) > 1.001 * np.abs(history).max() else ()
    of_path = _pressure_doubts(state.tensors, found) + _shear_doubts(found, analysis)
    doubts = analysis._doubts + of_other_kinds(unseen, analysis._doubts) + of_path
    voice(doubts)
    return PathLife(
        life=analysis.life,
        nonproportionality=found.factor,
        direction=_direction(found, state.tensors),
        history=history,
        analysis=replace(analysis, warnings=worded(doubts), _doubts=doubts),
        _doubts=doubts,
        notch_root=notch_root(peak, loading) if isinstance(state.control, Notch) else None,
        load=state.kind,
        _tensors=state.tensors,
        _direction=found.direction,
    )
