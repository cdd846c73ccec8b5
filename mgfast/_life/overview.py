"""All that is printed of a history, by several life models, without keeping its loops."""

import threading
from collections.abc import Callable
from typing import NamedTuple

from .._doubts import Doubts, of_other_kinds
from .._engine.job import Job, checked_job
from .._engine.recorders import Extent, extent_of, survey
from .._engine.solving import model_of
from .._engine.walker import Course
from .._history.prepared import AnyHistory
from .._material import Material
from .._model.bounds import untested_share
from .._model.control import Control
from .._model.damage import combined, life_of
from .._model.options import Options, usable_models
from .._model.setup import Setup, checked_setup
from .result import Analysis


class ModelLife(NamedTuple):
    setup: Setup
    life: float
    untested_share: float | None


class Overview(NamedTuple):
    lives: list[ModelLife]  # the first is the answer, and the others are for comparison
    control: Control
    loops: float  # in a block
    strain: Extent  # local
    stress: Extent
    loop_stress: Extent  # differs from `stress` in plane strain
    doubts: Doubts


def overview_of(result: Analysis) -> Overview:
    loops = result.loops
    return Overview(
        lives=[ModelLife(result._setup, result.life, result.untested_share)],
        control=result.control,
        loops=float(loops["count"].sum()),
        strain=extent_of(result.strain, result.strain),
        stress=extent_of(result.stress, result.stress),
        loop_stress=extent_of(loops["stress_min"], loops["stress_max"]),
        doubts=result._doubts,
    )


def _counter(course: Course, progress: Callable[[int, int], None] | None) -> Callable[[int], None]:
    """Adds up the samples that the threads have done, and tells `progress`."""
    total = sum(span.stop - span.start for span in course.spans)
    done = 0
    lock = threading.Lock()

    def advance(samples: int) -> None:
        nonlocal done
        if progress:
            with lock:
                done += samples
                progress(done, total)

    return advance


def _surveyed(
    job: Job, setups: list[Setup], control: Control, progress: Callable[[int, int], None] | None
) -> list[Overview]:
    """One for each of the setups, from a single walk."""
    course = job.course()
    models = [model_of(setup) for setup in setups]
    seen = survey(job.gated(course, models), models, job.setup.bounds, _counter(course, progress))
    reach = seen.strain, seen.stress, seen.loop_stress
    overviews = []
    for setup, tallies, untested in zip(setups, seen.tallies, seen.untested, strict=True):
        own = job._replace(setup=setup)
        tally = combined(tallies)
        share = untested_share(setup.material, untested, tally.damage)
        life = ModelLife(own.basis, life_of(tally.damage), share)
        overviews.append(Overview([life], control, seen.loops, *reach, own.doubts(tally)))
    return overviews


def overview(
    history: AnyHistory,
    material: Material,
    control: Control,
    options: Options,
    *,
    compare: bool,
    scale: float = 1.0,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Overview:
    """With `compare`, every usable life model gives a life. The caller voices the doubts."""
    job = checked_job(history, material, control, options, scale, workers)
    setups = [job.setup]
    for name in usable_models(material, job.setup.options) if compare else []:
        if name != job.setup.model:
            setups.append(checked_setup(material, control, options._replace(model=name))[0])
    if job.history.other_order is None:
        seen = _surveyed(job, setups, control, progress)
    else:  # each model has its own worse order
        each = [job._replace(setup=setup).in_worse_order() for setup in setups]
        seen = [_surveyed(own, [own.setup], control, progress)[0] for own in each]
    doubts = seen[0].doubts
    for setup, other in zip(setups[1:], seen[1:], strict=True):
        new = of_other_kinds(other.doubts, doubts)
        doubts += tuple(doubt.at(f"By {setup.model}") for doubt in new)
    return seen[0]._replace(lives=[own.lives[0] for own in seen], doubts=doubts)
