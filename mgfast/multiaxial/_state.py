"""What a user gives, as a history of stress tensors and the control that it stands under.

Strains become the stresses of an elastic solid with a modulus of 1 and the secant Poisson's ratio.
Their von Mises value is then the equivalent strain.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._material import Material
from .._model.control import Control, Notch
from .._model.curves import strain_model, stress_on_curve
from .._support.arrays import Floats, finite_array, real_array
from .._support.errors import InputError
from ._channels import check_unit, tube_channels
from ._reduction import COMPONENTS, PLANE_COMPONENTS, Tensors, equivalents, workspace_for

MAX_SAMPLES = 20_000_000
_POISSON_STEPS = 2  # each cuts the error about twentyfold


class LoadState(NamedTuple):
    tensors: Tensors
    control: Control
    kind: str  # what was given, in words


def secant_poisson(material: Material, stress: float, strain: float) -> float:
    """Poisson's ratio at a point of a uniaxial curve: ν while elastic, then on towards ½."""
    elastic_share = stress / (material["elastic.modulus"] * strain) if strain else 1.0
    return float(0.5 - (0.5 - material["elastic.poisson"]) * elastic_share)


def _from_tube_strains(axial: Floats, shear: Floats, poisson: float) -> Tensors:
    return {"xx": axial, "xy": shear / (2 + 2 * poisson)}


def _from_surface_strains(strain: Tensors, poisson: float) -> Tensors:
    xx, yy, stiffness = strain["xx"], strain["yy"], 1 / (1 - poisson * poisson)
    return {
        "xx": stiffness * (xx + poisson * yy),
        "yy": stiffness * (yy + poisson * xx),
        "xy": strain["xy"] / (2 + 2 * poisson),
    }


def _at_own_poisson(material: Material, tensors_for: Callable[[float], Tensors]) -> Tensors:
    """The tensors for the Poisson's ratio at the tips of their own largest cycle."""
    model = strain_model(material._entries)
    tensors = tensors_for(material["elastic.poisson"])
    work = workspace_for(tensors)
    for _ in range(_POISSON_STEPS):
        amplitude = equivalents(tensors, work)[0].diameter / 2
        stress = np.ptp(stress_on_curve(model, np.array([amplitude, -amplitude]))) / 2
        tensors = tensors_for(secant_poisson(material, float(stress), amplitude))
    return tensors


def _by_component(name: str, given: ArrayLike, material: Material) -> Tensors:
    shape = real_array(name, given).shape
    layouts = {3: PLANE_COMPONENTS, 6: COMPONENTS} if name == "stress" else {3: PLANE_COMPONENTS}
    if len(shape) != 2 or shape[1] not in layouts or not shape[0]:
        wanted = " or ".join(f"(samples, {n}) for {', '.join(c)}" for n, c in layouts.items())
        remedy = "Give a row for each sample."
        if len(shape) == 1:
            remedy = f"For a single channel, use axial_{name} or shear_{name}."
        elif len(shape) == 2 and shape[1] == len(COMPONENTS):
            remedy = "Give the three strains in the plane of the surface, or elastic stresses."
        raise InputError(f"{name} has shape {shape}, but must be {wanted}. {remedy}")
    _check_length(shape[0])
    values = finite_array(name, given)
    check_unit(name, values, material["elastic.modulus"])
    return dict(zip(layouts[shape[1]], values.T, strict=True))


def _check_length(samples: int) -> None:
    if samples > MAX_SAMPLES:
        raise InputError(
            f"The history has {samples:,} samples, above the limit of {MAX_SAMPLES:,}. Cut it "
            "into parts, and add their damage."
        )


def _check_settled(names: list[str], rule: str | None) -> None:
    if not names:
        raise InputError(
            "There is no load. Give axial_strain and shear_strain, axial_stress and shear_stress, "
            "strain, or stress."
        )
    listed, strained = " and ".join(names), {"strain" in name for name in names}
    if len(strained) > 1:
        raise InputError(
            f"{listed} mix stress and strain, which does not settle one state. Give strains alone, "
            "or stresses alone. For a tube under mixed control, tube() finds the strains."
        )
    if len(names) > 1 and {"strain", "stress"} & set(names):
        raise InputError(f"{listed} both describe the load. Give the tensor or the channels.")
    if rule is not None and strained == {True}:
        raise InputError(
            f"rule={rule!r} turns elastic stresses into local ones, but strains are local already. "
            "Leave it out."
        )


def state_of(material: Material, loads: Mapping[str, ArrayLike], rule: str | None) -> LoadState:
    """`loads` has the load arguments that `life` was given, by name."""
    _check_settled(list(loads), rule)
    notch = Notch(1.0, "neuber" if rule is None else rule, local=True)
    at_notch = f"elastic stress at a notch, {notch.rule}"
    if "stress" in loads:
        return LoadState(_by_component("stress", loads["stress"], material), notch, at_notch)
    if "strain" in loads:
        strain = _by_component("strain", loads["strain"], material)
        tensors = _at_own_poisson(material, partial(_from_surface_strains, strain))
        return LoadState(tensors, "strain", "surface strain")
    channels = tube_channels(material, **loads)
    name, first = next(iter(channels.items()))
    _check_length(len(first))
    quantity = name.partition("_")[2]
    axial, shear = (channels.get(f"{way}_{quantity}", 0 * first) for way in ("axial", "shear"))
    if quantity == "strain":
        tensors = _at_own_poisson(material, partial(_from_tube_strains, axial, shear))
        return LoadState(tensors, "strain", "axial and shear strain")
    if rule is None:
        return LoadState({"xx": axial, "xy": shear}, "stress", "axial and shear stress")
    return LoadState({"xx": axial, "xy": shear}, notch, at_notch)
