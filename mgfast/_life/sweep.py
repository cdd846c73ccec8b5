"""`sweep`: one history under many loads and materials."""

from collections.abc import Mapping

from numpy.typing import ArrayLike

from .._doubts import voice
from .._engine.sweeper import ON_IMPOSSIBLE, Progress, Sweeper
from .._history.prepared import AnyHistory, scaled_history
from .._material import Material
from .._model.control import Control
from .._model.options import Options
from .._model.samples import flattened
from .._model.setup import checked_setup
from .._support.arrays import Floats
from .._support.errors import choice, explains_memory
from .._support.spread import AnyExecutor


@explains_memory("A sweep over this many samples", "Split it into several.")
def sweep(
    history: AnyHistory,
    material: Material,
    control: Control = "strain",
    vary: Mapping[str, ArrayLike] | None = None,
    *,
    model: str | None = None,
    published: bool = False,
    relaxed: bool = False,
    probability: float | None = None,
    confidence: float | None = None,
    workers: int | None = None,
    executor: AnyExecutor | None = None,
    progress: Progress | None = None,
    scale: float = 1.0,
    on_impossible: str = "raise",
) -> Floats:
    """The life in blocks for each sample of `vary`, in the shape to which its arrays broadcast.

    Args:
        history: one block of load, as in `analyze`.
        material: from `load_material`.
        control: "strain", "stress", or a `Notch`, as in `analyze`.
        vary: arrays by key: "scale" and "offset" (the load is scale · history + offset), "kt", or
            the dotted path of a material number.
        model: the life model, as in `analyze`.
        published: follow the source thesis, as in `analyze`.
        relaxed: let the mean stress relax, as in `analyze`.
        probability: the share of parts that have failed, as in `analyze`.
        confidence: of a lower limit, as in `analyze`.
        workers: threads; by default all cores, or one for a small job.
        executor: a `concurrent.futures.Executor` or a Dask client, in place of threads.
        progress: called with the samples done and their total.
        scale: a factor on the history, beside any in `vary`.
        on_impossible: "raise" names impossible samples in an error. "fail" gives them a life of 0,
            and lists them in a warning.

    Example:
        >>> import mgfast as mg
        >>> material = mg.load_material("ZEK100-O")
        >>> mg.sweep([0.004, -0.004], material, vary={"scale": [0.75, 1]}).round()
        array([22704.,  6743.])
    """
    options = Options(model, published, relaxed, probability, confidence)
    setup, kt = checked_setup(material, control, options)
    choice("on_impossible", on_impossible, ON_IMPOSSIBLE)
    samples, shape = flattened(setup, vary)
    sweeper = Sweeper(scaled_history(history, scale), setup, kt, workers, executor, progress)
    lives, _ = sweeper.lives_or_failures(samples, shape, on_impossible, "Leave those values out")
    voice(sweeper.doubts())
    return lives.reshape(shape)
