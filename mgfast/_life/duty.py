"""`duty_cycle`: the life under named events, and the damage of each."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._doubts import Doubts, WithDoubts, of_other_kinds, voice, worded
from .._doubts.reach import Reached, reach_doubts
from .._engine.job import Job, duty_tally
from .._history.schedule import WeightedBlock, weighted_histories, with_loads
from .._kernels.physics.tally import Tally
from .._material import Material
from .._model.control import Control, describe, loading_and_kt
from .._model.damage import life_of, severity
from .._model.options import Options, with_options
from .._model.setup import Setup, checked_setup
from .._support.arrays import Floats
from .._support.calls import keeps_call
from .._support.digits import percent, significant
from .._support.errors import InputError, explains_memory, number, positive
from .._support.table import Table
from .analyze import analysed
from .basis import WithBasis
from .duty_start import late_overload, too_rare
from .events import BETWEEN, Event, Events, check_units, checked_events, total_length
from .inverse import factor_for_target

DUTY_CYCLES = "duty cycles"


@dataclass(frozen=True, eq=False, repr=False)
class DutyCycle(WithBasis, WithDoubts):
    """What `duty_cycle` returns. A damage of 1 is failure, whatever the allowable damage sum.

    Attributes:
        life: in repeats of the duty cycle.
        events: a table of `event`, `repeats`, `damage` in one duty cycle, and `share`. A loop
            belongs to an event if both its tips do; the last row holds the others.
        length: of one duty cycle, in `unit`.
        target_life: as given, in `unit`.
        load_factor: the factor on all loads that gives `target_life`; None without a target, or
            if no factor gives it.
        untested_share: of the damage; None if the material states no tested range.
    """

    life: float
    events: Table
    length: float
    unit: str
    target_life: float | None
    load_factor: float | None
    untested_share: float | None
    control: Control
    warnings: tuple[str, ...]
    _setup: Setup
    _loads: Floats  # the least and greatest of each event, as scaled

    @property
    def service_life(self) -> float:
        """The life in `unit`."""
        return self.life * self.length

    @property
    def damage_at_target(self) -> float | None:
        """The share of the life that is used up at `target_life`."""
        return None if self.target_life is None else self.target_life / self.service_life

    def summary(self) -> dict[str, object]:
        worst = int(np.argmax(self.events["damage"]))
        lines: dict[str, object] = {
            "life": f"{significant(self.service_life)} {self.unit}",
            "material": self.material.name,
            "control": with_options(describe(self.control), self._setup.options),
            "model": self.model,
            "at this life": self.basis,
            "most damage": f"{self.events['event'][worst]}, {percent(self.events['share'][worst])}",
        }
        if self.damage_at_target is not None:
            lines["damage at the target"] = significant(self.damage_at_target)
            lines["load factor to reach it"] = self.load_factor and significant(self.load_factor, 3)
        return lines | self._warning_lines()


class _Outcome(NamedTuple):
    """Of one duty cycle, at one scale."""

    damage: float
    by_event: Floats
    untested: float  # of the damage
    doubts: Doubts


class _Schedule:
    """The weighted histories of some events, to be followed at any scale."""

    def __init__(
        self, events: list[Event], setup: Setup, control: Control, workers: int | None
    ) -> None:
        self.events = events
        self.setup = setup
        self.control = control
        self.workers = workers
        self.kt = loading_and_kt(control)[1]
        schedule = weighted_histories([event.repeats for event in events])
        orders = [events]
        if any(event.other_order for event in events):
            orders.append([event.other_order or event for event in events])
        self.orders = [
            with_loads(schedule, [each.points for each in order], [each.weights for each in order])
            for order in orders
        ]

    def _worse_order(self, scale: float) -> tuple[list[WeightedBlock], Tally]:
        tallies = [duty_tally(own, self.setup, self.kt, scale, self.workers) for own in self.orders]
        pairs = zip(self.orders, tallies, strict=True)
        return max(pairs, key=lambda pair: severity(pair[1].damage))

    def tally(self, scale: float) -> Tally:
        """Of one duty cycle."""
        return self._worse_order(scale)[1]

    def _by_event(self, blocks: list[WeightedBlock], scale: float) -> tuple[Floats, float]:
        """The damage of each event and of the loops between them, and the untested damage."""
        between = len(self.events)
        damage = np.zeros(between + 1)
        untested = 0.0
        for block in blocks:
            job = Job(block.history, self.setup, self.kt, scale, self.workers)
            result = analysed(job, self.control)
            step_ends = block.history.offsets()[1:]
            tips = [result.loops["start"], result.loops["end"]]
            first, second = np.take(block.owners, np.searchsorted(step_ends, tips, "right"))
            rows = np.where(first == second, first, between)
            damage += block.weight * np.bincount(rows, result.loops["damage"], len(damage))
            untested += block.weight * result.damage * (result.untested_share or 0.0)
        return np.maximum(damage, 0), max(untested, 0)  # differences leave round-off

    def outcome(self, scale: float) -> _Outcome:
        def damage_of(some: list[Event]) -> float:
            return _Schedule(some, self.setup, self.control, self.workers).tally(scale).damage

        blocks, tally = self._worse_order(scale)
        by_event, untested = self._by_event(blocks, scale)
        life = life_of(tally.damage)
        highest, lowest = Job(blocks[0].history, self.setup, self.kt, scale).extremes()
        doubts = reach_doubts(self.setup.bounds, Reached(*tally, life, highest, lowest))
        doubts += too_rare(self.events, life)
        doubts += late_overload(self.events, by_event, life, damage_of)
        return _Outcome(tally.damage, by_event, untested, doubts)


def _checked_unit(unit: str | None, has_length: bool) -> str:
    if has_length != (unit is not None) or not isinstance(unit, str | None):
        raise InputError('Give length and unit together, such as length=12.5, unit="km".')
    return DUTY_CYCLES if unit is None else unit


@keeps_call("mgfast.duty_cycle")
@explains_memory("Keeping every loop of these events", "Shorten the longest, and repeat it more.")
def duty_cycle(
    events: Events, material: Material, control: Control = "strain", *,
    length: float | Mapping[str, float] | None = None, unit: str | None = None,
    target_life: float | None = None, model: str | None = None, published: bool = False,
    relaxed: bool = False, workers: int | None = None, scale: float = 1.0,
    probability: float | None = None, confidence: float | None = None,
) -> DutyCycle:  # fmt: skip
    """The life under events that follow each other in order, and start again until failure.

    With whole repeats it is the life of the joined history, so the large cycles from one event to
    another count. The time that it takes does not depend on the repeats.

    Args:
        events: for each name, a history or a spectrum, and how often it takes place in one duty
            cycle. Repeats of 0.1 mean once in ten duty cycles. All are strain as a fraction, or
            all stress in MPa.
        material: from `load_material` or `estimate_material`.
        control: "strain", "stress", or a `Notch` if the histories are nominal stress.
        length: of the whole duty cycle, or by name that of one repeat of each event.
        unit: of `length`, such as "km" or "hours".
        target_life: in `unit`, or else in duty cycles. The result then has the damage at that
            life, and the factor on all loads that would just reach it.
        model: a name from `material.life_models`; by default the first.
        published: follow the source thesis where mgfast departs from it.
        relaxed: shift a strain duty cycle to zero mid-range, for a fully relaxed mean stress.
        workers: threads; by default all cores, or one for short events.
        scale: a factor on all events.
        probability: the share of parts that have failed at the life given, such as 0.05.
        confidence: give the lower limit of that life at this confidence, such as 0.95.

    Example:
        >>> import mgfast as mg
        >>> events = {"potholes": ([180, -120], 40), "highway": ([60, 20, 70, 10], 2500)}
        >>> steel = mg.estimate_material("steel", tensile_strength=600)
        >>> duty = mg.duty_cycle(events, steel, mg.Notch(2.5), length=100, unit="km")
        >>> round(duty.service_life, -3), duty.events["event"].tolist()
        (148000.0, ['potholes', 'highway', 'between events'])
    """
    options = Options(model, published, relaxed, probability, confidence)
    setup, _ = checked_setup(material, control, options)
    checked = checked_events(events)
    scale = number("scale", scale)
    check_units(checked, setup, scale)
    unit = _checked_unit(unit, length is not None)
    length = 1.0 if length is None else total_length(checked, length)
    target_life = None if target_life is None else positive("target_life", target_life)
    result = duty_of(checked, setup, control, scale, length, unit, target_life, workers)
    voice(result._doubts)
    return result


def duty_of(
    checked: list[Event], setup: Setup, control: Control, scale: float = 1.0, length: float = 1.0,
    unit: str = DUTY_CYCLES, target_life: float | None = None, workers: int | None = None,
) -> DutyCycle:  # fmt: skip
    """`duty_cycle` for checked input. It is the caller's to voice the warnings."""
    schedule = _Schedule(checked, setup, control, workers)
    damage, by_event, untested, doubts = schedule.outcome(scale)
    of_events = tuple(doubt for event in checked for doubt in event.doubts)
    load_factor = None
    of_factor: Doubts = ()
    if target_life is not None:
        load_factor, of_factor = factor_for_target(
            lambda factor: schedule.tally(factor * scale).damage,
            lambda factor: of_other_kinds(schedule.outcome(factor * scale).doubts, doubts),
            Job(schedule.orders[0][0].history, setup, scale=scale),
            target_life / length,
        )
    doubts = setup.doubts + of_events + doubts + of_factor
    whole = damage or math.inf
    tolerance = max((event.tolerance for event in checked if event.tolerance), default=None)
    assumed = tuple(
        dict.fromkeys(
            words if at == 0 else f"in {event.name!r:.60}, {words}"
            for event in checked
            for at, words in enumerate(event.assumed)
        )
    )
    return DutyCycle(
        life=life_of(damage),
        events=Table(
            event=np.array([*(event.name for event in checked), BETWEEN]),
            repeats=np.array([*(event.repeats for event in checked), 1.0]),
            damage=by_event,
            share=by_event / whole,
        ),
        length=length,
        unit=unit,
        target_life=target_life,
        load_factor=load_factor,
        untested_share=min(untested / whole, 1.0) if "tested_range" in setup.material else None,
        control=control,
        warnings=worded(doubts),
        _doubts=doubts,
        _setup=setup.within(tolerance, assumed),
        _loads=np.sort(scale * np.array([event.extremes for event in checked])),
    )
