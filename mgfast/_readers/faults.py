"""The faults of a recording in words, each with its place."""

from collections.abc import Callable, Iterator

from .._doubts import Remark
from .._support.digits import percent, significant
from .health import Health

Place = Callable[[int], str]  # words a sample's index, with its time if it has one


def fault_names(health: Health) -> str:
    """For a table."""
    names = {"clipped": health.clipped, "dead stretch": health.dead, "too coarse": health.coarse}
    return ", ".join(name for name, found in names.items() if found)


def fault_doubts(health: Health, label: str, place: Place) -> Iterator[Remark]:
    if health.clipped:
        levels = " and ".join(f"{each.level:.7g}" for each in health.clipped)
        samples = sum(each.samples for each in health.clipped)
        first = min(each.first for each in health.clipped)
        yield Remark(
            "clipped",
            f"{label} looks clipped at {levels}: {samples:,} samples stand there, the first at "
            f"{place(first)}. Its highest peaks are lost, so a life from it may be far too long. "
            "Record it again with a wider range.",
        )
    if health.dead:
        stretches, share = health.dead
        start, stop = max(stretches.tolist(), key=lambda ends: ends[1] - ends[0])
        more = f", and in {len(stretches) - 1:,} shorter stretches" * (len(stretches) > 1)
        yield Remark(
            "dead-stretch",
            f"{label} looks dead for {percent(share)} of its length: it stands still from "
            f"{place(start)} to {place(stop - 1)}{more}. If the part was loaded then, a life from "
            "it is too long. Leave that out with --drop-gaps, and ask for the life in --hours.",
        )
    if health.coarse:
        samples_a_cycle, missed, near = health.coarse
        yield Remark(
            "coarse-sampling",
            f"{label} is sampled too coarsely, with about {significant(samples_a_cycle)} samples a "
            f"cycle around its largest load, at {place(near)}. Its peaks fall between the samples, "
            f"so a life from it may be {significant(missed)} times too long, or more. Record it "
            "with 10 samples a cycle or more.",
        )
