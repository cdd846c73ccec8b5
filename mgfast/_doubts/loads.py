"""Doubts about the load itself: its samples, its events, and the samples of a study."""

from dataclasses import dataclass

from .._support.digits import significant
from .doubt import Doubt


@dataclass(frozen=True)
class Spike(Doubt):
    kind = "spike"
    history: str
    index: int
    value: float
    neighbour: float

    def words(self) -> str:
        return (
            f"Sample {self.index} of {self.history} (counted from 0) looks like a spike: it is "
            f"{self.value:.4g} where the signal is near {self.neighbour:.4g}. It is counted as a "
            "real load. If it is a fault, leave it out with --drop-spikes, or with "
            "numpy.delete(history, mgfast.find_spikes(history))."
        )


@dataclass(frozen=True)
class RareEvents(Doubt):
    kind = "rare-event"
    events: tuple[str, ...]

    def words(self) -> str:
        names = ", ".join(map(repr, self.events))
        return (
            f"Less than once in the life, on average, comes {names:.200}. Such an event counts "
            "only in part, yet its residual stress acts from the start. Compare the life without "
            "it, and with it once."
        )


@dataclass(frozen=True)
class RareCycle(Doubt):
    kind = "rare-event"
    times: float  # in the life

    def words(self) -> str:
        return (
            f"The spectrum reaches its extreme load only {significant(self.times)} times in the "
            "life. That cycle counts only in part, yet its residual stress acts from the start. "
            "Compare the life without it, and with it once."
        )


@dataclass(frozen=True)
class LateOverload(Doubt):
    """The damage of the other events until an overload first comes."""

    kind = "late-overload"
    overload: str
    done: float
    counted: float

    def severity(self) -> float:
        """The damage that goes uncounted."""
        return self.done - self.counted

    def words(self) -> str:
        return (
            f"The life may be too long: it relies on the residual stress of {self.overload!r:.60} "
            "from the start. Before that event first comes, the others can do a damage of "
            f"{significant(self.done)}, where 1 is failure, but only {significant(self.counted)} "
            "is counted. Take the life with its repeats at 0, unless the part is sure to meet it "
            "early."
        )


@dataclass(frozen=True)
class ImpossibleSamples(Doubt):
    kind = "impossible-samples"
    listed: str  # as the error would name them

    def words(self) -> str:
        return f"{self.listed}\nThey count as failures, with a life of 0."
