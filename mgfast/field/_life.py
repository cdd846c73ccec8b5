"""`life`: the life at every node of a model's surface."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._doubts import voice, worded
from .._material import Material
from .._model.control import Notch
from .._model.damage import lives_of, no_solution
from .._model.options import Options
from .._model.setup import Setup, checked_setup
from .._support.arrays import finite_array, finite_vector
from .._support.calls import keeps_call
from .._support.errors import InputError, choice, explains_memory, flag, number
from .._support.spread import AnyExecutor
from ._damage import Task
from ._doubts import doubts_of
from ._formats.results import some
from ._hot_spots import neighbours
from ._loads import Loads, loading_of
from ._materials import material_doubts
from ._methods import METHODS
from ._model import Model
from ._node import node_life
from ._read import is_mesh, read
from ._result import FieldLife
from ._run import Overloaded, Running, assess
from ._screening import why_not
from ._tensors import from_plane
from ._units import modulus_doubts

if TYPE_CHECKING:
    from pyvista import DataObject


def _from_array(given: ArrayLike) -> Model:
    stress = finite_array("The stress", given)
    if stress.ndim != 3 or stress.shape[2] not in (3, 6) or not stress.size:
        raise InputError(
            f"The stress has shape {stress.shape}, but must be (cases, nodes, 6) for xx, yy, zz, "
            "xy, yz, zx, or (cases, nodes, 3) for xx, yy, xy."
        )
    if not stress.any():
        raise InputError("The model has no stress: it is zero at every node. Check its loads.")
    cases, count, size = stress.shape
    return Model(
        cases=tuple(f"case {number}" for number in range(1, cases + 1)),
        nodes=np.arange(count),
        stress=from_plane(stress) if size == 3 else stress,
        faces=np.full(count, ""),
        elements=np.zeros(count, np.int64),
        on_surface=np.ones(count, bool),
    )


def _as_model(given: "Model | DataObject | ArrayLike") -> Model:
    if isinstance(given, Model):
        return given
    if isinstance(given, str) or hasattr(given, "__fspath__"):
        raise InputError("Give a model, not the name of its file. Read it with field.read().")
    return read(given) if is_mesh(given) else _from_array(given)


def _assessed(model: Model, nodes: ArrayLike | None) -> Model:
    """The rows on the surface, of the wanted nodes."""
    kept = model.on_surface
    if nodes is not None:
        wanted = finite_vector("nodes", nodes)
        if len(absent := np.setdiff1d(wanted, model.nodes)):
            listed = some([f"{node:.15g}" for node in absent[:6]])
            raise InputError(f"The model has no stress at node {listed}. Give ids from its nodes.")
        kept = kept & np.isin(model.nodes, wanted)
    if not kept.any():
        raise InputError("No node on the surface is left to assess. Give nodes that lie on it.")
    return replace(
        model,
        nodes=model.nodes[kept],
        stress=model.stress[:, kept],
        faces=model.faces[kept],
        elements=model.elements[kept],
        on_surface=kept[kept],
    )


def _overload(setup: Setup, node: int, peak: float) -> InputError:
    if peak <= setup.limit:
        return no_solution(f" at node {node}")
    cause = "If the model's stresses are in Pa" if peak > 5e5 else "If they are in psi or kPa"
    return InputError(
        f"The elastic stress reaches {peak:.4g} at node {node}, above the limit of {setup.limit:g} "
        f"MPa (a tenth of the modulus). {cause}, state that with --stress-unit (unit= of "
        "field.read). If its cases were not solved for loads of 1, give --unit-load (unit_loads=). "
        "If the node is a singular point, leave it out with --nodes (nodes=)."
    )


def _choice_notes(model: Model, nodes: ArrayLike | None) -> tuple[str, ...]:
    if nodes is None:
        return ()
    wanted, outside = (
        np.unique(finite_vector("nodes", nodes)),
        np.unique(model.nodes[model.on_surface]),
    )
    kept, notes = np.count_nonzero(np.isin(wanted, outside)), tuple[str, ...]()
    if kept < len(outside):
        notes += (f"Only {kept:,} of the {len(outside):,} nodes on the surface are assessed.",)
    if kept < len(wanted):
        notes += (
            f"Of the nodes given, {len(wanted) - kept:,} lie below the surface, and are left out.",
        )
    return notes


def _notes(model: Model, task: Task, unscreened: str) -> tuple[str, ...]:
    notes = list(model.notes)
    for channels in task.loading.channels:
        if channels != model.cases:
            pairs = zip(channels, model.cases, strict=True)
            notes.append(f"Loads: {', '.join(f'{channel} on {case}' for channel, case in pairs)}.")
    if unscreened:
        notes.append(f"No node is screened, since {unscreened}.")
    if model._surface is None and len(model.nodes) > 1 and not len(neighbours(model)):
        notes.append("The model has no mesh, so its hot spots may be neighbours of each other.")
    return tuple(notes)


@keeps_call("mgfast.field.life")
@explains_memory("This model under these loads", "Use fewer workers, or shorter loads.")
def life(
    stress: "Model | DataObject | ArrayLike",
    loads: Loads,
    material: Material,
    *,
    rule: str = "neuber",
    method: str = "path",
    screen: bool = True,
    nodes: ArrayLike | None = None,
    model: str | None = None,
    probability: float | None = None,
    confidence: float | None = None,
    workers: int | None = None,
    executor: AnyExecutor | None = None,
    progress: Callable[[int, int], None] | None = None,
    published: bool = False,
    scale: float = 1.0,
) -> FieldLife:
    """The life at each surface node, whose elastic stress is the sum of each case times its load.

    Args:
        stress: the unit load cases in MPa: a `Model` from `read`, a pyvista mesh, or an array
            shaped (cases, nodes, 6), or (cases, nodes, 3) for xx, yy, xy.
        loads: one block that repeats until failure: an array shaped (samples, cases), or channels
            by name, as from `read_channels`. Channels are matched to cases by name, or else by
            order. For a duty cycle, give `{"event": (loads, repeats), ...}`. A model with one case
            also takes a `Spectrum`.
        material: from `load_material` or `estimate_material`.
        rule: the notch rule: "neuber", "glinka" or "glinka-cp".
        method: "path", as in `multiaxial.life`. To compare with other programs, "planes" takes the
            normal stress on planes every 10°, and "principal" the largest principal stress.
        screen: save time by giving only a lower bound where it is over 100 times the shortest life.
        nodes: the ids of the nodes to assess, such as those of one material. By default all.
        model: a name from `material.life_models`; by default the first.
        probability: the share of parts that have failed at the lives given, such as 0.05.
        confidence: give the lower limits of those lives at this one-sided confidence.
        workers: threads; by default all cores if the job is large enough to gain.
        executor: a `concurrent.futures.Executor` or a Dask client; without one, threads serve.
        progress: called with the rows of stress that are done, and their total.
        published: follow the source thesis, as in `analyze`. No node is then screened.
        scale: a factor on all loads.

    Example:
        >>> import mgfast as mg
        >>> files, alloy = mg.field.example(), mg.load_material("ZEK100-O")
        >>> result = mg.field.life(mg.field.read(files.model), mg.read_channels(files.loads), alloy)
        >>> round(result.worst.life, -2), result.hot_spots["node"][:2].tolist()
        (300.0, [311, 317])
    """
    notch = Notch(1.0, rule, local=True)
    setup, _ = checked_setup(
        material, notch, Options(model, published, False, probability, confidence)
    )
    method = choice("method", method, METHODS)
    screen = flag("screen", screen)
    if progress is not None and not callable(progress):
        raise InputError("progress must be a function of the rows done and their total.")
    whole = _as_model(stress)
    part = _assessed(whole, nodes)
    of_unit = modulus_doubts(part, material)
    task = Task(setup, loading_of(loads, part, number("scale", scale)), method)
    unscreened = why_not(task) if screen else ""
    by_row = np.ascontiguousarray(part.stress.swapaxes(0, 1))
    try:
        facts, screened = assess(
            task, notch, by_row, screen and not unscreened, Running(workers, executor, progress)
        )
    except Overloaded as beyond:
        raise _overload(setup, int(part.nodes[beyond.row]), beyond.peak) from None
    order = np.lexsort((-facts.damage, part.nodes))
    ids, first = np.unique(part.nodes[order], return_index=True)
    rows = order[first]
    worst = node_life(task, notch, part, int(rows[facts.damage[rows].argmax()]))
    of_materials = material_doubts(part, material.name, worst.node, nodes is not None)
    doubts = of_unit + of_materials + doubts_of(task, notch, part, facts, worst)
    voice(doubts)
    return FieldLife(
        nodes=ids,
        life=lives_of(facts.damage[rows]),
        screened=screened[rows],
        worst=worst,
        warnings=worded(doubts),
        _doubts=doubts,
        notes=_notes(part, task, unscreened) + _choice_notes(whole, nodes),
        _model=part,
        _task=task,
        _notch=notch,
        _rows=rows,
        _facts=facts,
    )
