"""What a duty file may hold, and reading one."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, Required, TypedDict, cast

from .._doubts import warn
from .._history.prepared import prepare
from .._history.thinning import checked_tolerance
from .._life.duty import DUTY_CYCLES, DutyCycle, duty_cycle
from .._life.events import in_event
from .._material import load_material
from .._material.material import for_part
from .._support.errors import InputError
from .._support.files import PathLike, read_toml
from .job_file import (
    FLAG,
    LIFE_KEYS,
    NUMBER,
    READING_KEYS,
    TEXT,
    Choices,
    JobFile,
    Kinds,
    check_keys,
    part_of,
)
from .lengths import Length, hours_of, stated_length, target_in
from .load import Load, Reading, Use
from .load_file import control_from, read_load

_LENGTH = (str, int, float)  # a bare number gets the message that asks for its unit
_OWN_READING = ("scale", "peak")  # the other keys may stand once for all events
_KEYS: Kinds = {
    **LIFE_KEYS,
    **{key: kinds for key, kinds in READING_KEYS.items() if key != "peak"},
    **dict.fromkeys(("length", "target_life"), _LENGTH),
    "hours": FLAG,
    "events": (dict,),
}
_EVENT_KEYS: Kinds = {"history": TEXT, "repeats": NUMBER, "length": _LENGTH, **READING_KEYS}


class _DutySettings(TypedDict, total=False):
    material: Required[str]
    events: Required[dict[str, object]]
    roughness: float
    damage_sum: float
    tolerance: float
    control: str
    kt: float
    rule: str
    plane_strain: bool
    local: bool
    scale: float
    length: str
    hours: bool
    target_life: str | float


class _EventFile(NamedTuple):
    history: Path
    reading: Reading
    repeats: float
    length: Length | None


class DutyFile(JobFile):
    """The checked contents of a duty file. Its histories are read by `run`."""

    def __init__(self, path: PathLike) -> None:
        super().__init__(path)
        table = read_toml(path)
        check_keys(table, _KEYS, str(path))
        if missing := [key for key in ("material", "events") if not table.get(key)]:
            raise InputError(
                f"{path} lacks {' and '.join(missing)}. A duty file names a material, and has a "
                "table such as [events.potholes] with a history and its repeats for each event."
            )
        self.settings = settings = cast(_DutySettings, table)
        self.choices = cast(Choices, part_of(table, Choices))
        self.tolerance = checked_tolerance(settings.get("tolerance"))
        self.material = self._material(settings["material"])
        self.control = control_from(
            settings.get("control"),
            settings.get("kt"),
            settings.get("rule"),
            settings.get("plane_strain", False),
            settings.get("local", False),
        )
        shared = {key: table[key] for key in part_of(table, Reading) if key not in _OWN_READING}
        if "offset" in shared and settings.get("scale", 1) != 1:
            raise InputError(
                "scale and offset both stand for all events, which leaves it open which comes "
                "first. Give the offset in each event, where the scale acts on it too."
            )
        self.events = {
            name: self._event(name, entry, shared) for name, entry in settings["events"].items()
        }
        self.notes: list[str] = []  # of what was done to the histories
        self.spikes: list[str] = []  # those of them that tell of spikes

    def _event(self, name: str, entry: object, shared: Mapping[str, object]) -> _EventFile:
        where = f"[events.{name:.60}]"
        if not isinstance(entry, dict) or not entry.keys() >= {"history", "repeats"}:
            raise InputError(f'{where} must be a table with history = "FILE" and repeats = NUMBER.')
        check_keys(entry, _EVENT_KEYS, where)
        return _EventFile(
            history=self._input(entry["history"]),
            reading=cast(Reading, {**shared, **part_of(entry, Reading)}),
            repeats=entry["repeats"],
            length=stated_length(f"length in {where}", entry["length"])
            if "length" in entry
            else None,
        )

    def _loads(self, modulus: float) -> dict[str, Load]:
        loads = {}
        for name, event in self.events.items():
            in_hours = bool(self.settings.get("hours")) and event.length is None
            use = Use(self.control, modulus, in_hours, "scale" in self.settings)
            with in_event(name):
                loads[name] = load = read_load(event.history, use, event.reading)
            place = f"In the event {name!r:.60}:"
            self.notes += [f"{place} {note}" for note in load.notes]
            self.spikes += [f"{place} {load.spikes}"] if load.spikes else []
        self._check_units(loads)
        return loads

    def _check_units(self, loads: dict[str, Load]) -> None:
        as_read = {n: loads[n] for n in loads if not self.events[n].reading.keys() & _OWN_READING}
        kinds = {load.kind for load in as_read.values()} - {""}
        if kinds & {"force", "moment"} and (len(kinds) > 1 or len(as_read) < len(loads)):
            raise InputError(
                "One scale cannot turn all events into stress, since they hold different "
                "quantities. Give each force or moment a scale or an area in its own event."
            )
        if stated := next((load.unit for load in loads.values() if load.unit), None):
            for name, load in as_read.items():
                if not load.unit:
                    warn(
                        "unit",
                        f"{load.label} states no unit, though other events do ({stated}), so its "
                        f"values are taken as they stand. Give unit in [events.{name:.60}].",
                    )

    def _event_lengths(self, loads: dict[str, Load]) -> dict[str, Length]:
        lengths = {}
        for name, event in self.events.items():
            with in_event(name):
                if event.length is None and not self.settings.get("hours"):
                    raise InputError('It has no length, though others do. Give one, or "0 km".')
                lengths[name] = event.length or hours_of(loads[name])
        if len({length.unit for length in lengths.values()}) > 1:
            listed = ", ".join(f"{name} in {length.unit}" for name, length in lengths.items())
            raise InputError(f"The events' lengths are in different units: {listed:.300}. Use one.")
        return lengths

    def _length(self, loads: dict[str, Load]) -> tuple[float | dict[str, float] | None, str | None]:
        """The `length` and `unit` of `duty_cycle`."""
        by_event = self.settings.get("hours") or any(e.length for e in self.events.values())
        if "length" in self.settings:
            if by_event:
                raise InputError(
                    "The length is given for the whole duty cycle, and also by hours = true or by "
                    "its events. Keep one of them."
                )
            return stated_length("length", self.settings["length"])
        if not by_event:
            return None, None
        lengths = self._event_lengths(loads)
        return {name: each.value for name, each in lengths.items()}, min(lengths.values()).unit

    def run(self, workers: int | None) -> DutyCycle:
        settings = self.settings
        material = for_part(
            load_material(self.material), settings.get("roughness"), settings.get("damage_sum")
        )
        loads = self._loads(material["elastic.modulus"])
        length, unit = self._length(loads)
        target = settings.get("target_life")
        events = {}
        for name, event in self.events.items():
            with in_event(name):
                events[name] = prepare(loads[name].history, self.tolerance), event.repeats
        return duty_cycle(
            events,
            material,
            self.control,
            length=length,
            unit=unit,
            target_life=None if target is None else target_in(target, unit, DUTY_CYCLES),
            scale=settings.get("scale", 1.0),
            workers=workers,
            **self.choices,
        )
