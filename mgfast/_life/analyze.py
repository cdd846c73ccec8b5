"""`analyze` and `life`."""

import math
from typing import NamedTuple

from .._doubts import (
    Doubts,
    voice,
    worded,
)
from .._doubts.reach import Reached, reach_doubts
from .._engine.solving import model_of
from .._engine.walker import Loading, Walked, keep_block, tally_block
from .._history.history import History, Span, as_history, require_samples
from .._history.prepared import AnyHistory, PreparedHistory, any_history
from .._kernels.drivers.loops import LOOP_COLUMNS
from .._material import Material
from .._model.bounds import are_untested
from .._model.control import Control
from .._model.damage import life_of
from .._model.envelope import start_of
from .._model.options import Options
from .._model.setup import Setup, checked_setup
from .._support.errors import explains_memory, number
from .._support.table import Table
from .._support.threads import thread_count
from .result import Analysis


class Followed(NamedTuple):
    damage: float  # of one block
    doubts: Doubts  # about this history; the caller voices them
    loading: Loading
    walked: Walked


class Course(NamedTuple):
    """How a block is to be walked."""

    loading: Loading
    spans: list[Span]
    threads: int
    highest: float  # load, without Kt
    lowest: float


def course_of(
    history: History, setup: Setup, kt: float, scale: float, workers: int | None
) -> Course:
    if scale == 0:
        history = as_history([0.0])
    highest, lowest = history.high * scale, history.low * scale
    if scale < 0:
        highest, lowest = lowest, highest
    setup.check_peak(max(highest, -lowest))
    in_tension, start = start_of(setup, kt, highest, lowest)
    loading = Loading(model_of(setup), scale * kt, start * kt, history.length)
    spans = history.rotated(from_high=in_tension != (scale < 0))
    if workers is None and len(spans) == 1:
        threads = 1
    else:
        threads = thread_count(workers, sum(span.stop - span.start for span in spans))
    return Course(loading, spans, threads, highest, lowest)


def follow(
    history: History, setup: Setup, kt: float, scale: float, workers: int | None, keep: bool = False
) -> Followed:
    """Walk once through a block. With `keep`, the walk holds its points and loops."""
    loading, spans, threads, highest, lowest = course_of(history, setup, kt, scale, workers)
    walked = keep_block(loading, spans, threads) if keep else tally_block(loading, spans, threads)
    damage = walked.tally.damage
    reached = Reached(*walked.tally, life_of(damage), highest, lowest)
    doubts = history.doubts + reach_doubts(setup.bounds, reached)
    return Followed(damage, doubts, loading, walked)


def life(
    history: AnyHistory, material: Material, control: Control = "strain", *,
    model: str | None = None, published: bool = False, relaxed: bool = False,
    workers: int | None = None, scale: float = 1.0, probability: float | None = None,
    confidence: float | None = None,
) -> float:  # fmt: skip
    """The repeats of `history` to failure; `inf` if nothing does damage.

    It gives the life of `analyze`, but keeps no arrays, so its memory does not grow with the
    history.

    Args:
        history: one block of load, as in `analyze`.
        material: from `load_material`.
        control: "strain", "stress", or a `Notch`, as in `analyze`.
        model: the life model, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        relaxed: let the mean stress relax, as in `analyze`.
        workers: threads; by default all cores, or one for a small job.
        scale: a factor on the history.
        probability: the share of parts that have failed, as in `analyze`.
        confidence: of a lower limit, as in `analyze`.

    Example:
        >>> import mgfast as mg
        >>> material = mg.load_material("ZEK100-O")
        >>> round(mg.life([110, -110], material, mg.Notch(kt=2.5, rule="glinka")))
        705
    """
    options = Options(model, published, relaxed, probability, confidence)
    setup, kt = checked_setup(material, control, options)
    if type(scale) is not float or not math.isfinite(scale):
        scale = number("scale", scale)
    followed = follow(require_samples(any_history(history, workers)), setup, kt, scale, workers)
    voice(setup.doubts + followed.doubts)
    return life_of(followed.damage)


@explains_memory(
    "Keeping every turning point and loop of this history",
    "Use life(), which keeps none, or analyse a part of the history.",
)
def analyze(
    history: AnyHistory, material: Material, control: Control = "strain", *,
    model: str | None = None, published: bool = False, relaxed: bool = False,
    workers: int | None = None, scale: float = 1.0, probability: float | None = None,
    confidence: float | None = None,
) -> Analysis:  # fmt: skip
    """Stresses, loops, energies and life for a block of load that repeats until failure.

    Args:
        history: strain as a fraction, or stress in MPa: any array-like, a `Program`, or the
            result of `prepare`.
        material: from `load_material`.
        control: "strain", "stress", or a `Notch` if the history is nominal stress.
        model: a name from `material.life_models`; by default the first.
        published: follow the source thesis where mgfast departs from it.
        relaxed: shift a strain block to zero mid-range, for a fully relaxed mean stress.
        workers: threads; by default all cores, or one for a short history.
        scale: a factor on the history.
        probability: the share of parts that have failed at the life given, such as 0.05. The
            life curve must state its scatter. Without it, the life is the median, or the 63 %
            life of a curve with a Weibull beta.
        confidence: give the lower limit of that life at this one-sided confidence, such as 0.95.
            The life curve must be a fitted one.

    Example:
        >>> import mgfast as mg
        >>> result = mg.analyze([0.01, -0.01, 0.006, -0.004], mg.load_material("ZEK100-O"))
        >>> round(result.life), result.loops["strain_amplitude"].round(6).tolist()
        (317, [0.005, 0.01])
    """
    options = Options(model, published, relaxed, probability, confidence)
    result = analysis_of(history, material, control, options, scale, workers)
    voice(result._doubts)
    return result


def analysis_of(
    history: AnyHistory,
    material: Material,
    control: Control,
    options: Options,
    scale: float = 1.0,
    workers: int | None = None,
    is_local: bool = False,
) -> Analysis:
    """`analyze`, but it is the caller's to voice the warnings.

    An elastic stress that `is_local` is no nominal one, and tells nothing of the net section.
    """
    setup, kt = checked_setup(material, control, options)
    if is_local:
        setup = setup.for_local_stress()
    checked = require_samples(any_history(history, workers))
    damage, doubts, loading, walked = follow(
        checked, setup, kt, number("scale", scale), workers, keep=True
    )
    assert walked.kept
    (strain, stress, samples), columns, ends, counts, peaks = walked.kept
    if isinstance(history, PreparedHistory):
        ends = history._original(ends)
    loops = Table(zip(LOOP_COLUMNS, columns, strict=True), count=counts, start=ends[0], end=ends[1])
    if any(repeats > 3 for _, repeats in checked.steps):
        loops["damage"] *= counts
    return Analysis(
        life_of(damage),
        damage,
        strain,
        stress,
        loops,
        control,
        worded(setup.doubts + doubts),
        setup,
        samples,
        loading.gain,
        loading.start_load,
        are_untested(setup.bounds, loops["strain_amplitude"], peaks),
    )
