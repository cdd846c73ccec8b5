"""What every doubt has, and how doubts are merged."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

from .kinds import Kind


class Doubt(ABC):
    """Each subclass is a frozen record of the numbers of one kind."""

    kind: Kind

    @abstractmethod
    def words(self) -> str:
        """The cause and the remedy, for a user."""

    def severity(self) -> float:
        """Of two doubts of one kind, the more severe is reported."""
        return 0.0

    def topic(self) -> Hashable:
        """Two doubts on one topic say the same, whatever their numbers."""
        return self.kind

    def at(self, place: str) -> "Doubt":
        """With where it was found, such as "At node 7"."""
        return Placed(self.kind, place, self)


Doubts: TypeAlias = tuple[Doubt, ...]


@dataclass(frozen=True)
class Placed(Doubt):
    kind: Kind
    place: str
    doubt: Doubt

    def words(self) -> str:
        return f"{self.place}: {self.doubt.words()}"

    def severity(self) -> float:
        return self.doubt.severity()

    def topic(self) -> Hashable:
        return self.doubt.topic()


@dataclass(frozen=True)
class Remark(Doubt):
    """A doubt about a named input. It is never merged, so it is worded where it is found."""

    kind: Kind
    text: str

    def words(self) -> str:
        return self.text

    def topic(self) -> Hashable:
        return self  # another of its kind concerns another file, column or specimen


def worst_of_each_kind(doubts: Iterable[Doubt]) -> Doubts:
    """On a tie, the first."""
    worst: dict[Hashable, Doubt] = {}
    for doubt in doubts:
        topic = doubt.topic()
        if topic not in worst or doubt.severity() > worst[topic].severity():
            worst[topic] = doubt
    return tuple(worst.values())


def of_other_kinds(doubts: Iterable[Doubt], known: Iterable[Doubt]) -> Doubts:
    known_topics = {doubt.topic() for doubt in known}
    return tuple(doubt for doubt in doubts if doubt.topic() not in known_topics)
