"""`reduce_record`: from the samples of one test to its cycles, life and half-life loop."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import warn
from .._material.checks import checked_modulus
from .._support.arrays import Floats, equal_vectors
from .._support.errors import InputError, fraction
from .._support.table import Summarised, Table
from .counters import cycles_in
from .cycle_cutting import LEAST_SAMPLES, Cut, by_counter, by_peaks, jumps, usual_tips
from .failure import End, Failure, Stated, end_of_test, find_failure
from .measured_loops import check_units, loop_area, unloading_modulus
from .strain_noise import smooth_loop, smoothed

_FEW_LOOPS = 50  # a life this short is more likely the number of loops that were logged
_EARLY = 0.1  # of the life; before it, a loop is hardly stable
_OTHER_TEST = 0.1  # the share by which the stresses of a test's two files may differ
_OTHER_LEVEL = 1.25  # the factor between strain amplitudes that are not of one level


@dataclass(frozen=True, eq=False, repr=False)
class Record(Summarised):
    """One reduced test.

    Attributes:
        name: as it appears in messages.
        cycles: a row for each logged cycle.
        life: in cycles. For a run-out, its last cycle.
        runout: whether the test was stopped unbroken.
        half_life: the row of `cycles` nearest to half the life, without the noise in its strain.
        loop: the strain and stress of that cycle. Both are empty if only peaks were logged.
        modulus: in MPa. None if only peaks were logged, and none was given.
        life_from: "load drop", "last cycle", or "table" if a table of specimens gave the life.
        notes: what was left out or assumed.
    """

    name: str
    cycles: Table
    life: float
    runout: bool
    half_life: dict[str, float]
    loop: tuple[Floats, Floats]
    modulus: float | None
    life_from: str = "load drop"
    notes: tuple[str, ...] = ()

    def summary(self) -> dict[str, object]:
        end = "run-out at cycle" if self.runout else "failed at cycle"
        return {
            "test": self.name,
            end: self.life,
            **{f"half-life {key}": value for key, value in self.half_life.items()},
            **({"notes": " ".join(self.notes)} if self.notes else {}),
        }


class Samples(NamedTuple):
    """Logged loops."""

    strain: Floats
    stress: Floats
    cycle: Floats | None = None
    time: Floats | None = None


class Reduction(NamedTuple):
    """How records are reduced."""

    modulus: float | None
    load_drop: float


def checked_reduction(modulus: float | None, load_drop: float) -> Reduction:
    known = None if modulus is None else checked_modulus(modulus)
    return Reduction(known, fraction("load_drop", load_drop))


def elastic_energy(stress_max: Floats, stress_min: Floats, modulus: float) -> Floats:
    return (stress_max.clip(0) - stress_min.clip(0)) ** 2 / (2 * modulus)


def strain_columns(highest: Floats, lowest: Floats) -> Table:
    return Table(strain_amplitude=(highest - lowest) / 2, strain_mean=(highest + lowest) / 2)


def stress_columns(highest: Floats, lowest: Floats) -> Table:
    return Table(
        stress_max=highest,
        stress_min=lowest,
        stress_amplitude=(highest - lowest) / 2,
        stress_mean=(highest + lowest) / 2,
    )


def measured(loops: list[tuple[Floats, Floats]]) -> Table:
    """A row for each loop of strain and stress."""
    rows = [(e.max(), e.min(), s.max(), s.min(), loop_area(e, s)) for e, s in loops]
    strain_max, strain_min, stress_max, stress_min, energy = np.transpose(rows)
    return Table(
        **strain_columns(strain_max, strain_min),
        **stress_columns(stress_max, stress_min),
        plastic_energy=energy,
    )


def measured_loop(strain: Floats, stress: Floats) -> dict[str, float]:
    """The row of one loop, without the noise in its strain."""
    row = measured([(smoothed(strain, stress).strain, stress)])
    return {name: float(column[0]) for name, column in row.items()}


def in_cycle_order(samples: Samples) -> Samples:
    """Loops that were picked out and labelled need not stand in the order of time."""
    if samples.cycle is None:
        return samples
    order = np.argsort(samples.cycle, kind="stable")
    return Samples(samples.strain[order], samples.stress[order], samples.cycle[order])


def _cut(name: str, samples: Samples) -> Cut:
    cut = Cut([], np.empty(0))
    if len(samples.strain) >= LEAST_SAMPLES:
        check_units(name, samples.strain, samples.stress)
        tips = usual_tips(samples.strain, samples.stress)
        if samples.cycle is None:
            cut = by_peaks(name, samples.strain, tips)
        else:
            cut = by_counter(name, samples.strain, samples.cycle, tips)
    return cut


def _too_few_loops(name: str) -> InputError:
    return InputError(
        f"{name} does not hold two closed, reversed loops. Give the record of a cyclic test, "
        f"with {LEAST_SAMPLES} samples a cycle or more."
    )


def _check_unbroken(name: str, samples: Samples, cut: Cut, failure: Failure | None) -> None:
    """Without a counter, each loop is taken for the next cycle. Warn if that seems wrong."""
    sound = cut.loops[: np.searchsorted(cut.numbers, failure.held) if failure else -1]
    places = jumps(samples.strain, samples.stress, samples.time)
    count = int(np.sum(places < sound[-1].stop)) if sound else 0
    if count > 1:
        sign = f"it jumps between loops in {count} places"
    elif failure and failure.dropped <= _FEW_LOOPS:
        sign = f"its load drops after only {failure.held:.0f} loops"
    else:
        return
    warn(
        "test-data",
        f"No cycle counter was found in {name}, but {sign}. If only some cycles were logged, its "
        "life is far too short: name the counter with --cycle-column, or give the life in a table "
        "of specimens.",
    )


def _with_peaks(cycles: Table, peaks: Table) -> Table:
    """The peak stresses of every cycle that either file has."""
    others = cycles.select(~np.isin(cycles["cycle"], peaks["cycle"]))
    both = Table({key: np.append(peaks[key], others[key]) for key in peaks if key in cycles})
    return both.select(np.argsort(both["cycle"]))


def _peaks_at_half_life(peaks: Table, life: float) -> dict[str, float]:
    """The median of the cycles within 2 % of the life from its half, or else the nearest one."""
    distance = np.abs(peaks["cycle"] - life / 2)
    near = peaks.select(distance <= max(0.02 * life, distance[_half_life_row(peaks, life)]))
    return {name: float(np.median(column)) for name, column in near.items()}


def _half_life_row(cycles: Table, life: float) -> int:
    sound = max(int(np.searchsorted(cycles["cycle"], life)), 1)
    return int(np.abs(cycles["cycle"][:sound] - life / 2).argmin())


def _check_stable(name: str, cycle: float, end: End) -> None:
    if not end.runout and cycle < _EARLY * end.life:
        warn(
            "test-data",
            f"The logged cycle of {name} that is nearest to half-life is {cycle:.0f}, of "
            f"{end.life:.0f}. Its loop may not be stable yet: check it, or leave the test out.",
        )


def _check_one_level(name: str, cycles: Table, end: End) -> None:
    """A test may start with a ramp, and a crack may disturb the gauge."""
    steady = (cycles["cycle"] >= 0.2 * end.life) & (cycles["cycle"] <= 0.9 * end.life)
    if "strain_amplitude" not in cycles or not steady.any():
        return
    least, most = np.percentile(cycles["strain_amplitude"][steady], [5, 95], method="nearest")
    if most > _OTHER_LEVEL * least:
        warn(
            "test-data",
            f"The strain amplitude of {name} varies from {least:.3%} to {most:.3%}, but its whole "
            "life is put down to that at half-life. Leave out a test that was not run at one "
            "level.",
        )


def _note_of_stop(name: str, cycles: Table, failure: Failure | None, stated: Stated) -> str:
    """A rig that is stopped lets go of strain and load alike. So may one whose specimen breaks."""
    if failure is None or stated != Stated() or "strain_amplitude" not in cycles:
        return ""
    around = [failure.held, failure.dropped]
    before, after = np.interp(around, cycles["cycle"], cycles["strain_amplitude"])
    if after > 0.9 * before:
        return ""
    return (
        f"{name} counts as failed at cycle {failure.cycle:.0f}, where its strain falls with its "
        "load. If it was only stopped, mark it as a run-out in a table of specimens."
    )


def _check_one_test(name: str, loop: dict[str, float], peaks: Table) -> None:
    amplitude = np.interp(loop["cycle"], peaks["cycle"], peaks["stress_amplitude"])
    if abs(amplitude / loop["stress_amplitude"] - 1) > _OTHER_TEST:
        warn(
            "test-data",
            f"At cycle {loop['cycle']:.0f}, the loop of {name} has a stress amplitude of "
            f"{loop['stress_amplitude']:.0f} MPa, and its peaks have {amplitude:.0f} MPa. Check "
            "that both files are of one specimen.",
        )


def _unloading_slope(name: str, strain: Floats, stress: Floats) -> float:
    centred = stress - (stress.max() + stress.min()) / 2  # a mean stress is no fault here
    return unloading_modulus([smooth_loop(f"The half-life loop of {name}", strain, centred).loop])


def record_of_peaks(name: str, peaks: Table, how: Reduction, stated: Stated) -> Record:
    """`peaks` has a row for each cycle, with its stresses and perhaps its strains."""
    if peaks.rows < 2:
        raise InputError(f"{name} has the peaks of only one cycle. Give those of a whole test.")
    failure = find_failure(peaks["cycle"], peaks["stress_max"], how.load_drop)
    end = end_of_test(name, failure, float(peaks["cycle"][-1]), stated)
    half_life = _peaks_at_half_life(peaks, end.life)
    _check_stable(name, half_life["cycle"], end)
    _check_one_level(name, peaks, end)
    no_loop = np.empty(0), np.empty(0)
    unknown = f"{name} gives no mean strain. Unless a table does, it counts as fully reversed."
    stop = _note_of_stop(name, peaks, failure, stated)
    notes = tuple(filter(None, ["" if "strain_mean" in peaks else unknown, stop]))
    return Record(
        name, peaks, end.life, end.runout, half_life, no_loop, how.modulus, end.basis, notes
    )


def record_of_loops(
    name: str, samples: Samples, how: Reduction, stated: Stated, peaks: Table | None = None
) -> Record:
    """With the `peaks` of the same test, those give the life and the half-life stresses."""
    cut = _cut(name, samples)
    is_enough = len(cut.loops) == 1 and (peaks is not None or stated.life is not None)
    if len(cut.loops) < 2 and not is_enough:
        raise _too_few_loops(name)
    loops = [(samples.strain[part], samples.stress[part]) for part in cut.loops]
    logged = Table(cycle=cut.numbers, **measured(loops))
    numbered = samples.cycle is not None
    cycles = logged if peaks is None else _with_peaks(logged, peaks) if numbered else peaks
    failure = find_failure(cycles["cycle"], cycles["stress_max"], how.load_drop)
    if not numbered and peaks is None and stated.life is None:
        _check_unbroken(name, samples, cut, failure)
    last = max(cycles["cycle"][-1], 0 if samples.cycle is None else np.floor(samples.cycle[-1]))
    end = end_of_test(name, failure, float(last), stated)
    _check_one_level(name, cycles, end)

    # Loops without a counter, beside a life from elsewhere, are taken to span that life.
    middle = _half_life_row(logged, end.life if numbered else min(end.life, logged.rows))
    half_life = {"cycle": float(cut.numbers[middle]), **measured_loop(*loops[middle])}
    if numbered:
        _check_stable(name, half_life["cycle"], end)
    if peaks is not None:
        at_half_life = _peaks_at_half_life(peaks, end.life)
        half_life["cycle"] = half_life["cycle"] if numbered else at_half_life["cycle"]
        _check_one_test(name, half_life, peaks)
        half_life |= {key: value for key, value in at_half_life.items() if "stress" in key}
    modulus = how.modulus or _unloading_slope(name, *loops[middle])
    cycles = Table(cycles)
    cycles["elastic_energy"] = elastic_energy(cycles["stress_max"], cycles["stress_min"], modulus)
    tips = np.array(half_life["stress_max"]), np.array(half_life["stress_min"])
    half_life["elastic_energy"] = float(elastic_energy(*tips, modulus))
    notes = tuple(filter(None, [cut.note, _note_of_stop(name, cycles, failure, stated)]))
    return Record(
        name, cycles, end.life, end.runout, half_life, loops[middle], modulus, end.basis, notes
    )


def _labels(cycle: ArrayLike | None) -> list[str] | None:
    given = np.asarray(cycle if np.iterable(cycle) else [], object)
    is_text = given.ndim == 1 and len(given) and isinstance(given[0], str)
    return [label if isinstance(label, str) else "" for label in given] if is_text else None


def reduce_record(
    strain: ArrayLike,
    stress: ArrayLike,
    cycle: ArrayLike | None = None,
    *,
    modulus: float | None = None,
    load_drop: float = 0.15,
    name: str = "the record",
) -> Record:
    """Split a strain-controlled test into cycles, and find its failure and its half-life loop.

    Args:
        strain: of each sample, as a fraction.
        stress: of each sample, in MPa.
        cycle: the rig's cycle counter, as numbers or as text such as "Cycle 199-200". Needed if
            only some cycles were logged.
        modulus: in MPa, for the elastic energy. By default the half-life loop's unloading slope.
        load_drop: the share by which the peak tensile stress has fallen at failure.
        name: of the test, for messages.

    Example:
        >>> import numpy as np, mgfast as mg
        >>> strain, stress = mg.analyze([0.01, -0.01], mg.load_material("ZEK100-O")).path(50)
        >>> logged, load = [1, 400, 780, 820], [1, 1, 0.9, 0.7]  # a synthetic test
        >>> record = mg.reduce_record(
        ...     np.tile(strain, 4), np.outer(load, stress).ravel(), np.repeat(logged, len(strain))
        ... )
        >>> record.runout, round(record.life, -1), record.half_life["cycle"]
        (False, 790.0, 400.0)
    """
    how, labels = checked_reduction(modulus, load_drop), _labels(cycle)
    counter = {} if cycle is None else {"cycle": cycles_in(labels, name) if labels else cycle}
    samples = Samples(*equal_vectors(strain=strain, stress=stress, **counter))
    return record_of_loops(name, in_cycle_order(samples) if labels else samples, how, Stated())
