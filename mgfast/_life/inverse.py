"""The load scale, or the Kt, that gives a target life."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .._doubts import Doubts, Remark, of_other_kinds, voice
from .._engine.job import Job, checked_job
from .._history.prepared import AnyHistory, prepare
from .._material import Material
from .._model.control import KT_RANGE, Control, Notch
from .._model.damage import life_of
from .._model.options import Options
from .._support.errors import InputError, positive


class Search(NamedTuple):
    value: float  # the limit that was reached, unless it is `found`
    found: bool


def value_for_life(
    damage_at: Callable[[float], float], target: float, start: float, low: float, high: float
) -> Search:
    """Double or halve from `start` until the life passes the target, then close in on it."""
    from scipy.optimize import brentq

    def excess(value: float) -> float:
        return math.log(min(life_of(damage_at(value)), 1e300)) - math.log(target)

    rising = excess(start) > 0
    near = start
    while True:
        far = min(near * 2, high) if rising else max(near / 2, low)
        if (excess(far) > 0) != rising:
            return Search(float(brentq(excess, near, far, xtol=1e-300, rtol=1e-13)), True)
        if far == near:
            return Search(far, False)
        near = far


def factor_for_target(
    damage_at: Callable[[float], float],
    doubts_at: Callable[[float], Doubts],
    job: Job,
    target: float,
) -> tuple[float | None, Doubts]:
    """The factor on a load that gives `target` blocks, and the doubts there.

    Both functions take such a factor. `job` has the extremes of the load.
    """
    highest, lowest = job.extremes()
    if highest != lowest:
        most = job.setup.limit / max(highest, -lowest) * (1 - 1e-12)
        factor, found = value_for_life(damage_at, target, min(1, most), most * 1e-9, most)
        if found:
            place = f"With the loads times {factor:.3g}, for the target life"
            # A spectrum may hold the whole design life, and the target is then one block.
            doubts = (doubt for doubt in doubts_at(factor) if doubt.kind != "fails-at-once")
            return factor, tuple(doubt.at(place) for doubt in doubts)
    text = "No factor on the loads gives the target life, so none is stated."
    return None, (Remark("no-load-factor", text),)


def load_factor(job: Job, target: float, known: Doubts) -> tuple[float | None, Doubts]:
    """`factor_for_target` for one block, without the kinds of doubt that are `known`."""

    def scaled(factor: float) -> Job:
        return job._replace(scale=factor * job.scale)

    def doubts_at(factor: float) -> Doubts:
        return of_other_kinds(scaled(factor).doubts(scaled(factor).tally()), known)

    return factor_for_target(lambda factor: scaled(factor).tally().damage, doubts_at, job, target)


def _solve(
    what: str, job_at: Callable[[float], Job], target: float, start: float, low: float, high: float
) -> float:
    target = positive("target_life", target)
    value, found = value_for_life(lambda at: job_at(at).tally().damage, target, start, low, high)
    job = job_at(value)
    tally = job.tally()
    if not found:
        life = life_of(tally.damage)
        raise InputError(
            f"No {what} gives a life of {target:g} blocks: at the limit of {value:g}, the life "
            f"is {life:g}. Choose a {'longer' if life > target else 'shorter'} life, or change "
            "the load."
        )
    voice(job.doubts(tally))
    return value


def scale_for_life(
    history: AnyHistory,
    material: Material,
    control: Control = "strain",
    *,
    target_life: float,
    model: str | None = None,
    published: bool = False,
    relaxed: bool = False,
    probability: float | None = None,
    confidence: float | None = None,
    workers: int | None = None,
) -> float:
    """The factor on a history with which it gives a wanted life.

    Args:
        history: one block of load, as in `analyze`.
        material: from `load_material`.
        control: "strain", "stress", or a `Notch`, as in `analyze`.
        target_life: in blocks.
        model: the life model, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        relaxed: let the mean stress relax, as in `analyze`.
        probability: the share of parts that have failed, as in `analyze`.
        confidence: of a lower limit, as in `analyze`.
        workers: threads; by default all cores, or one for a small job.

    Example:
        >>> import mgfast as mg
        >>> material = mg.load_material("ZEK100-O")
        >>> round(mg.scale_for_life([1, -1], material, mg.Notch(2.5), target_life=10_000))  # MPa
        55
    """
    options = Options(model, published, relaxed, probability, confidence)
    job = checked_job(prepare(history), material, control, options, workers=workers)
    highest, lowest = job.extremes()
    if highest == lowest:
        raise InputError(
            "history is constant, so no scale gives it a finite life. Give a load that changes."
        )
    most = job.setup.limit / max(highest, -lowest) * (1 - 1e-12)
    start = most / 32 / job.kt
    return _solve("scale", lambda at: job._replace(scale=at), target_life, start, most * 1e-9, most)


def kt_for_life(
    history: AnyHistory,
    material: Material,
    *,
    target_life: float,
    rule: str = "neuber",
    plane_strain: bool = False,
    model: str | None = None,
    published: bool = False,
    probability: float | None = None,
    confidence: float | None = None,
    workers: int | None = None,
    scale: float = 1.0,
) -> float:
    """The Kt of the notch at which a history gives a wanted life.

    Args:
        history: one block of nominal stress, in MPa.
        material: from `load_material`.
        target_life: in blocks.
        rule: the notch rule: "neuber", "glinka", or "glinka-cp" with its correction for the plastic
            zone.
        plane_strain: the part is thick at the notch; by default it is thin, in plane stress.
        model: the life model, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        probability: the share of parts that have failed, as in `analyze`.
        confidence: of a lower limit, as in `analyze`.
        workers: threads; by default all cores, or one for a small job.
        scale: a factor on the history.

    Example:
        >>> import mgfast as mg
        >>> material = mg.load_material("ZEK100-O")
        >>> round(mg.kt_for_life([110, -110], material, target_life=705, rule="glinka"), 2)
        2.5
    """
    options = Options(model, published, False, probability, confidence)
    notch = Notch(1, rule, plane_strain)
    job = checked_job(prepare(history), material, notch, options, scale, workers)
    return _solve("Kt", lambda at: job._replace(kt=at), target_life, 2.0, *KT_RANGE)
