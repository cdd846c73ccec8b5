"""`analyze` and `life`."""

from functools import partial

from .._doubts import voice, worded
from .._engine.job import Job, checked_job
from .._engine.recorders import every_loop
from .._history.prepared import AnyHistory, PreparedHistory
from .._kernels.drivers.loops import LOOP_COLUMNS
from .._material import Material
from .._model.bounds import are_untested
from .._model.control import Control
from .._model.damage import life_of
from .._model.options import Options
from .._support.calls import keeps_call
from .._support.errors import explains_memory
from .._support.table import Table
from .result import Analysis


def life(
    history: AnyHistory, material: Material, control: Control = "strain", *,
    model: str | None = None, published: bool = False, relaxed: bool = False,
    workers: int | None = None, scale: float = 1.0, probability: float | None = None,
    confidence: float | None = None,
) -> float:  # fmt: skip
    """The repeats of `history` to failure; `inf` if nothing does damage.

    It gives the life of `analyze`, to a millionth. It skips loops that are too small to matter and
    keeps no arrays, so its memory does not grow with the history.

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
    job = checked_job(history, material, control, options, scale, workers)
    tally = job.tally()
    life = life_of(tally.damage)
    voice(job.doubts(tally, life))
    return life


@keeps_call("mgfast.analyze")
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
        history: strain as a fraction, or stress in MPa: any array-like, a `Program`, a
            `Spectrum`, or the result of `prepare`.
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
) -> Analysis:
    """`analyze`, but it is the caller's to voice the doubts."""
    result = analysed(checked_job(history, material, control, options, scale, workers), control)
    if isinstance(history, PreparedHistory):
        for tip in ("start", "end"):
            result.loops[tip] = history._original(result.loops[tip])
    return result


def analysed(job: Job, control: Control) -> Analysis:
    job = job.in_worse_order()
    course = job.course()
    tally, kept = every_loop(course)
    strain, stress, samples = kept.points
    start, end = kept.ends if job.history.rows is None else job.history.rows[kept.ends]
    loops = Table(
        zip(LOOP_COLUMNS, kept.loops, strict=True), count=kept.counts, start=start, end=end
    )
    if course.thinned or any(span.weight != 1 for span in course.spans):
        loops["damage"] *= kept.counts
    amplitudes = loops["strain_amplitude"].copy()  # a user may turn the column into percent
    doubts = job.doubts(tally)
    return Analysis(
        life=life_of(tally.damage),
        damage=tally.damage,
        strain=strain,
        stress=stress,
        loops=loops,
        control=control,
        warnings=worded(doubts),
        _doubts=doubts,
        _setup=job.basis,
        _samples=samples,
        _gain=course.gain,
        _start_load=course.start_load,
        _untested=partial(are_untested, job.setup.bounds, amplitudes, kept.peaks),
    )
