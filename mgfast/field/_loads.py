"""Load channels, matched to the cases of a model. They are one block, or a duty cycle's events."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import Doubts, Remark
from .._history.history import as_history
from .._history.schedule import MAX_REPEATS
from .._history.spectrum import Spectrum, tips_of_loops
from .._kernels.simd.lanes import WIDTH
from .._life.events import MAX_EVENTS, in_event
from .._readers.channels import Channels
from .._readers.column import simplified
from .._support.arrays import Floats, finite_array, finite_vector, scaled
from .._support.errors import InputError, number
from ._model import Model
from ._units import unit_doubts

Block: TypeAlias = ArrayLike | Mapping[str, ArrayLike]
Loads: TypeAlias = ArrayLike | Spectrum | Mapping[str, ArrayLike | tuple[Block, float]]

MAX_SAMPLES = 20_000_000


class EventSamples(NamedTuple):
    name: str
    start: int
    stop: int
    repeats: float


class CaseLoads(NamedTuple):
    padded: Floats  # a row for each case: all the events in turn, then WIDTH zeros
    events: tuple[EventSamples, ...]  # none for a single block
    channels: tuple[tuple[str, ...], ...]  # each distinct set of names that the cases' loads have
    doubts: Doubts
    further: Floats | None = None  # stretches that stand for more passes, as `PathSpace` has them
    spectrum: Spectrum | None = None  # the samples then start with its two extremes

    def scale_and_offset(self, histories: Floats) -> tuple[Floats, Floats]:
        """What turns the spectrum into each equivalent history, which is linear in one load."""
        high, low = cast(Spectrum, self.spectrum)._reduced.extremes
        scale = (histories[..., 0] - histories[..., 1]) / (high - low or 1.0)
        return scale, histories[..., 0] - scale * high

    @property
    def values(self) -> Floats:
        return self.padded[:, :-WIDTH]

    @property
    def whole(self) -> EventSamples:
        """All the samples as one block."""
        return EventSamples("", 0, self.values.shape[1], 1.0)


class _Matched(NamedTuple):
    values: Floats  # (cases, samples)
    channels: tuple[str, ...]
    doubts: Doubts


def _wrong_count(found: str, model: Model) -> InputError:
    return InputError(
        f"The loads have {found}, but the model has {len(model.cases)} cases: "
        f"{', '.join(model.cases):.300}. Give one channel for each case. Choose among them with "
        "--column and --case (columns= and cases= in Python)."
    )


def by_name(names: list[str], wanted: Sequence[str]) -> list[str] | None:
    """The names in the order of `wanted`, if they are the same ones."""
    given, sought = [list(map(simplified, each)) for each in (names, wanted)]
    if sorted(given) != sorted(sought) or len(set(sought)) < len(sought):
        return None
    return [names[given.index(name)] for name in sought]


def _misplaced(names: list[str], wanted: Sequence[str]) -> str | None:
    """The first name that is or holds one of `wanted`, as "F_bend" does, but not in its place."""
    sought = list(map(simplified, wanted))
    for name, own in zip(names, sought, strict=True):
        words = f" {simplified(name)} "
        held = [
            other
            for other in sought
            if words == f" {other} " or (len(other) > 1 and f" {other} " in words)
        ]
        if held and own not in held:
            return name
    return None


def _in_order_of_cases(names: list[str], model: Model, earlier: Sequence[str]) -> list[str]:
    """By the names of the cases, or else by those of an `earlier` event, or else as they come."""
    if len(names) != len(model.cases):
        raise _wrong_count(f"{len(names)} channels ({', '.join(names):.300})", model)
    if ordered := by_name(names, model.cases) or by_name(names, earlier):
        return ordered
    if name := _misplaced(names, model.cases):
        raise InputError(
            f"The channel {name!r} is named for a case, but stands in another's place, and not "
            f"all are so named. Name them all as the cases are ({', '.join(model.cases)}), or "
            "give them in that order."
        )
    if earlier and (name := _misplaced(names, earlier)):
        raise InputError(
            f"The channel {name!r} stands in another place than in an earlier event "
            f"({', '.join(earlier):.300}). Give all events the same names, or the same order."
        )
    return names


def _require_one_rate(channels: Channels) -> None:
    """Samples of the same number are added, so they must be those of the same moment."""
    times = {name: time for name, time in channels.times.items() if time is not None}
    shortest = min(map(len, times.values()), default=0)
    if shortest < 2:
        return
    steps = {name: (time[shortest - 1] - time[0]) / (shortest - 1) for name, time in times.items()}
    if (max(steps.values()) - min(steps.values())) * (shortest - 1) > 0.5 * min(steps.values()):
        listed = ", ".join(f"{name!r} every {step:.6g} s" for name, step in steps.items())
        raise InputError(
            f"The channels were sampled at different rates: {listed:.400}. Resample them to one."
        )


def _start_doubts(channels: Channels) -> Doubts:
    times = {name: t for name, t in channels.times.items() if t is not None and len(t) > 1}
    starts = [time[0] for time in times.values()]
    if not times or np.ptp(starts) <= 0.5 * min(time[1] - time[0] for time in times.values()):
        return ()
    listed = ", ".join(f"{name!r} at {time[0]:.10g} s" for name, time in times.items())
    text = (
        f"The channels start at different times: {listed:.400}. They are added sample by sample "
        "all the same, which can lose the peaks of their sum. Trim them to one start."
    )
    return (Remark("time", text),)


def _named(given: Mapping[str, ArrayLike], model: Model, earlier: Sequence[str]) -> _Matched:
    keys = {str(key): key for key in given.keys()}  # noqa: SIM118, since a DataFrame is no Mapping
    names = _in_order_of_cases(list(keys), model, earlier)
    values = [finite_vector(f"The channel {name!r}", given[keys[name]]) for name in names]
    if isinstance(given, Channels):
        _require_one_rate(given)
    if len({len(channel) for channel in values}) > 1:
        lengths = ", ".join(f"{n!r} has {len(v):,}" for n, v in zip(names, values, strict=True))
        raise InputError(
            f"The channels differ in length: {lengths} samples. They must be sampled together. To "
            "cut them all to the shortest, give --cut."
        )
    doubts = _start_doubts(given) if isinstance(given, Channels) else ()
    return _Matched(np.array(values), tuple(names), doubts)


def _block(given: Block, model: Model, earlier: Sequence[str] = ()) -> _Matched:
    if hasattr(given, "keys"):
        matched = _named(given, model, earlier)  # type: ignore[arg-type]
    else:
        values = finite_array("loads", given)
        if values.ndim not in (1, 2):
            raise InputError(f"loads has shape {values.shape}, but must be (samples, cases).")
        values = values[:, None] if values.ndim == 1 else values
        if values.shape[1] != len(model.cases):
            raise _wrong_count(f"{values.shape[1]} channels, as columns", model)
        matched = _Matched(values.T, (), ())
    if not matched.values.size:
        raise InputError("loads is empty. Give at least one sample.")
    spikes = [
        doubt
        for case, channel in zip(model.cases, matched.values, strict=True)
        for doubt in as_history(channel, name=f"the load on {case!r}").doubts
    ]
    written = [""] * len(model.cases)
    if isinstance(given, Channels):
        overview = given.overview()
        units = dict(zip(overview["name"], overview["unit_in_file"].tolist(), strict=True))
        written = [units[name] for name in matched.channels]
    of_units = unit_doubts(matched.channels, written, model)
    return matched._replace(doubts=(*matched.doubts, *of_units, *spikes))


def _is_event(given: object) -> bool:
    """A pair of loads and their repeats, and not a channel of two samples."""
    is_pair = isinstance(given, (tuple, list)) and len(given) == 2
    return is_pair and (hasattr(given[0], "__len__") or isinstance(given[0], Spectrum))  # type: ignore[index]


def _events(given: Mapping[str, object], model: Model) -> tuple[list[_Matched], list[EventSamples]]:
    if len(given) > MAX_EVENTS:
        raise InputError(f"{len(given):,} events are above the limit of {MAX_EVENTS:,}. Join some.")
    blocks, events, start = [], [], 0
    earlier: tuple[str, ...] = ()
    for name, pair in given.items():
        with in_event(str(name)):
            if not (isinstance(pair, Sequence) and _is_event(pair)):
                raise InputError("Give a pair of its loads and its repeats.")
            block = _block(pair[0], model, earlier)
            repeats = number("repeats", pair[1], 0, MAX_REPEATS)
        if by_name(list(block.channels), model.cases) is None:
            earlier = earlier or block.channels
        if repeats:
            doubts = tuple(doubt.at(f"In the event {name!r:.60}") for doubt in block.doubts)
            blocks.append(block._replace(doubts=doubts))
            events.append(
                EventSamples(str(name), start, start := start + block.values.shape[1], repeats)
            )
    if not events:
        raise InputError("Every event has 0 repeats. Give at least one that takes place.")
    return blocks, events


def _of_spectrum(cycles: Spectrum, model: Model, scale: float) -> CaseLoads:
    if len(model.cases) > 1:
        raise InputError(
            f"A spectrum is one load, but the model has {len(model.cases)} cases. Choose one with "
            "--case (cases= in Python), or give histories, which tell how the loads combine."
        )
    # The path method weighs each level by the way that the load travels at it. So the extremes are
    # followed by a stretch about that level, with so many passes that it settles the mean.
    order = cycles._reduced
    tips = tips_of_loops(order)
    first, second = np.asarray(order.steps[0][0])[tips]
    travel = order.loop_weights(*tips) * np.abs(first - second)
    level = np.average((first + second) / 2, weights=travel) if travel.any() else order.high
    half = min(order.high - level, level - order.low)
    loading = loading_of([*order.extremes, level - half, level + half], model, scale)
    return loading._replace(further=np.array([[3, 4, MAX_REPEATS]]), spectrum=cycles)


def loading_of(loads: Loads, model: Model, scale: float) -> CaseLoads:
    if isinstance(loads, Spectrum):
        return _of_spectrum(loads, model, scale)
    events: list[EventSamples] = []
    if isinstance(loads, Mapping) and any(map(_is_event, loads.values())):
        blocks, events = _events(loads, model)
    else:
        blocks = [_block(loads, model)]  # type: ignore[arg-type]
    if (samples := sum(block.values.shape[1] for block in blocks)) > MAX_SAMPLES:
        raise InputError(
            f"The loads have {samples:,} samples, above the limit of {MAX_SAMPLES:,}. Give "
            "typical stretches as the events of a duty cycle, with their repeats."
        )
    padded = np.hstack([*(block.values for block in blocks), np.zeros((len(model.cases), WIDTH))])
    padded = (
        finite_array("loads times scale", scaled("loads", padded, scale)) if scale != 1 else padded
    )
    doubts = tuple(doubt for block in blocks for doubt in block.doubts)
    channels = tuple(dict.fromkeys(block.channels for block in blocks if block.channels))
    return CaseLoads(np.ascontiguousarray(padded), tuple(events), channels, doubts)
