"""What a duty file may hold, and reading one."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, Required, TypedDict, cast

from .._doubts import warn
from .._history.prepared import prepare
from .._history.thinning import checked_tolerance
from .._life.duty import DutyCycle, duty_cycle
from .._life.events import in_event
from .._material import load_material
from .._material.material import for_part
from .._readers.history import Signal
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
from .lengths import Length, hours_in, stated_length
from .load_file import Reading, control_from, read_load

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
        self.events = {
            name: self._event(name, entry, shared) for name, entry in settings["events"].items()
        }
        self.notes: list[str] = []  # of what was done to the histories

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

    def _signals(self) -> dict[str, Signal]:
        signals = {}
        for name, event in self.events.items():
            with in_event(name):
                signals[name], notes = read_load(event.history, self.control, **event.reading)
            self.notes += [f"In the event {name!r:.60}: {note}" for note in notes]
        if stated := next((signal.unit for signal in signals.values() if signal.unit), None):
            for name, signal in signals.items():
                if not signal.unit and not self.events[name].reading.keys() & _OWN_READING:
                    warn(
                        "unit",
                        f"{signal.label} states no unit, though other events do ({stated}), so its "
                        f"values are taken as they stand. Give unit in [events.{name:.60}].",
                    )
        return signals

    def _event_lengths(self) -> dict[str, Length]:
        lengths = {}
        for name, event in self.events.items():
            with in_event(name):
                if event.length is None and not self.settings.get("hours"):
                    raise InputError('It has no length, though others do. Give one, or "0 km".')
                lengths[name] = event.length or hours_in(event.history, event.reading)
        if len({length.unit for length in lengths.values()}) > 1:
            listed = ", ".join(f"{name} in {length.unit}" for name, length in lengths.items())
            raise InputError(f"The events' lengths are in different units: {listed:.300}. Use one.")
        return lengths

    def _length(self) -> tuple[float | dict[str, float] | None, str | None]:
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
        lengths = self._event_lengths()
        return {name: each.value for name, each in lengths.items()}, min(lengths.values()).unit

    def _target(self, unit: str | None) -> float | None:
        given = self.settings.get("target_life")
        if given is None or (unit is None and not isinstance(given, str)):
            return given
        target = stated_length("target_life", given)
        if target.unit != unit:
            remedy = f"in {unit}" if unit else "as a plain number of duty cycles, or state a length"
            raise InputError(
                f"target_life is in {target.unit}, but the life is not. Give it {remedy}."
            )
        return target.value

    def run(self, workers: int | None) -> DutyCycle:
        settings = self.settings
        material = for_part(
            load_material(self.material), settings.get("roughness"), settings.get("damage_sum")
        )
        signals = self._signals()
        length, unit = self._length()
        events = {}
        for name, event in self.events.items():
            with in_event(name):
                events[name] = prepare(signals[name].values, self.tolerance), event.repeats
        return duty_cycle(
            events,
            material,
            self.control,
            length=length,
            unit=unit,
            target_life=self._target(unit),
            scale=settings.get("scale", 1.0),
            workers=workers,
            **self.choices,
        )
