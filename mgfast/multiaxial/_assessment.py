"""All that the command tells of a load: its life, and for a tube the critical planes beside it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from .._doubts import quietly, voice, warn, worst_of_each_kind
from .._doubts.methods import MeanStressMissed
from .._material import Material
from .._model.setup import STRESS_TABLES
from .._support.arrays import Floats
from .._support.errors import InputError
from ._channels import TUBE_CHANNELS
from ._life import PathLife
from ._planes import PLANE_MODELS, CriticalPlane, critical_plane
from ._plasticity import TubeResponse, tube
from ._reduction import equivalents

Channels = dict[str, Floats]
LifeUnder = Callable[[Mapping[str, Floats]], PathLife]
_MISSED_MEAN = 0.2  # of the stress amplitude


class Assessment(NamedTuple):
    result: PathLife
    channels: Channels  # of a tube: those given, or all four if they are known
    response: TubeResponse | None  # if the Chaboche model was run
    planes: list[CriticalPlane]
    note: str  # why a tube has no planes
    drift: float = 0.0  # mean axial strain that the life leaves out


class PlanesAlone(NamedTuple):
    """For a material that the critical plane can use, and the path method cannot."""

    channels: Channels
    response: TubeResponse | None
    planes: list[CriticalPlane]


def _only(quantity: str, channels: Mapping[str, Floats]) -> Channels:
    return {name: values for name, values in channels.items() if name.endswith(quantity)}


def _ways(quantity: str, channels: Mapping[str, Floats]) -> set[str]:
    """Which of "axial" and "shear" have this quantity."""
    return {name.partition("_")[0] for name in _only(quantity, channels)}


def _all_four(loads: Mapping[str, Floats]) -> Channels:
    zero = np.zeros_like(next(iter(loads.values())))
    return {name: loads.get(name, zero) for name in TUBE_CHANNELS}


def _stable_loop(material: Material, channels: Mapping[str, Floats]) -> TubeResponse:
    return tube(material, stabilise=True, **channels)


def _planes(material: Material, channels: Channels, workers: int | None) -> list[CriticalPlane]:
    strains, stresses = _only("strain", channels).values(), _only("stress", channels).values()
    (axial_strain, shear_strain), (axial_stress, shear_stress) = strains, stresses
    with quietly():  # they are no answer, and keep their doubts beside them
        return [
            critical_plane(
                material, axial_strain=axial_strain, shear_strain=shear_strain,
                axial_stress=axial_stress, shear_stress=shear_stress, model=model, workers=workers,
            )
            for model in PLANE_MODELS
            if f"life.{model}" in material or "life.coffin-manson" in material
        ]  # fmt: skip


def _middle(values: Floats) -> float:
    return float(values.max() + values.min()) / 2


def _life_at_known_mean(channels: Channels, life_under: LifeUnder) -> tuple[PathLife, float]:
    """The life under a tube's strains, with no more mean strain than its mean stress needs.

    Strain that has ratcheted would otherwise pass for a first loading, and leave a large mean
    stress that the tube does not have. Returns the life, and the strain that was taken out.
    """
    stresses = {"xx": channels["axial_stress"], "xy": channels["shear_stress"]}
    known, offset = _middle(equivalents(stresses)[0].history), _middle(channels["axial_strain"])

    def life_without(share: float) -> PathLife:
        axial = channels["axial_strain"] - share * offset
        return life_under(_only("strain", channels) | {"axial_strain": axial})

    def miss(share: float) -> float:
        with quietly():
            return _middle(life_without(share).analysis.stress) - known

    whole, centred = miss(0), miss(1)
    if whole * centred < 0:
        share = brentq(miss, 0, 1, xtol=1e-6)
    else:
        share = 0.0 if abs(whole) <= abs(centred) else 1.0
    result = life_without(share)
    stress = result.analysis.stress
    if known - _middle(stress) > _MISSED_MEAN * np.ptp(stress) / 2 > 0:
        voice([MeanStressMissed(known, _middle(stress))])
    return result, share * offset


def _with_stress_and_strain(
    material: Material, loads: Mapping[str, Floats], life_under: LifeUnder, workers: int | None
) -> Assessment:
    """The strains give the life: as measured, or as the Chaboche model finds them."""
    strained, stressed = _ways("strain", loads), _ways("stress", loads)
    response = None
    if stressed <= strained:
        channels = _all_four(loads)
    else:
        response = _stable_loop(material, loads)
        channels = response.channels
    if "axial_stress" in loads:
        result, drift = _life_at_known_mean(channels, life_under)
    else:
        result, drift = life_under(_only("strain", channels)), 0.0
    if stressed < strained:
        return Assessment(result, dict(loads), None, [], "only one stress was measured", drift)
    planes = _planes(material, channels, workers)
    return Assessment(result, channels, response, planes, "", drift)


def planes_alone(
    material: Material, loads: Mapping[str, Floats], workers: int | None
) -> PlanesAlone | None:
    """None if the path method can use the material, or if the critical plane cannot either."""
    lacks = [f"[{table}]" for table in STRESS_TABLES if table not in material]
    lacks += [] if material.life_models else ["axial life curve"]
    if not lacks or not loads.keys() <= set(TUBE_CHANNELS):
        return None
    if _ways("strain", loads) == _ways("stress", loads):
        channels, response = _all_four(loads), None
    elif "chaboche" in material:
        response = _stable_loop(material, loads)
        channels = response.channels
    else:
        return None
    if not (planes := _planes(material, channels, workers)):
        return None
    warn(
        "incomplete-material",
        f"{material.name} has no {' and no '.join(lacks)}, so only the critical plane is used. "
        "Complete the material for the path method, which is far closer to tests.",
    )
    voice(worst_of_each_kind(doubt for plane in planes for doubt in plane._doubts))
    return PlanesAlone(channels, response, planes)


def assess(
    material: Material,
    loads: Mapping[str, Floats],
    life_under: LifeUnder,
    at_notch: bool,
    workers: int | None,
) -> Assessment:
    if at_notch or not loads.keys() <= set(TUBE_CHANNELS):
        return Assessment(life_under(loads), {}, None, [], "")
    if _only("strain", loads) and _only("stress", loads):
        return _with_stress_and_strain(material, loads, life_under, workers)
    result = life_under(loads)
    if "chaboche" not in material:
        return Assessment(result, dict(loads), None, [], "the material has no [chaboche] table")
    try:
        response = _stable_loop(material, loads)
    except InputError as error:
        return Assessment(result, dict(loads), None, [], str(error))
    planes = _planes(material, response.channels, workers)
    return Assessment(result, response.channels, response, planes, "")
