"""`run_study`: the sweep or Monte Carlo study that a file describes."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .._doubts import WithDoubts, recorded, worded
from .._engine.sweeper import Progress
from .._history.prepared import prepare
from .._life.basis import WithBasis
from .._life.extrapolation import shares_at_extremes
from .._life.monte_carlo import MonteCarlo, monte_carlo
from .._life.sweep import sweep
from .._material import load_material
from .._material.material import for_part
from .._model.control import Control
from .._model.options import Options
from .._model.setup import Setup, checked_setup
from .._support.arrays import Floats
from .._support.calls import keeps_call
from .._support.files import PathLike
from .._support.lazy import cached_property
from .._support.table import Table
from .load import Load, Reading, Use
from .load_file import read_load
from .study_file import StudyFile

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from distributed import Client


@dataclass(frozen=True, eq=False, repr=False)
class Study(WithBasis, WithDoubts):
    """What `run_study` gives.

    Attributes:
        table: a row for each sample, with its inputs and its `life` in blocks.
        varied: the names of the inputs.
        monte_carlo: the quantiles and sensitivities of a random study; None for a sweep.
        target_life: as the file states it, in blocks.
        control: of the file; a Kt that varies is in `table`.
        notes: what was done to the history, such as leaving out spikes.
        warnings: those that the study gave.
    """

    table: Table
    varied: tuple[str, ...]
    monte_carlo: MonteCarlo | None
    target_life: float | None
    control: Control
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    _setup: Setup
    _signal: Load
    _reading: Reading
    _files: tuple[Path, ...] = ()

    @cached_property
    def untested_shares(self) -> tuple[float, float] | None:
        """The share of damage from outside the tested range, at the shortest and the longest life.

        None if the material states no tested range.
        """
        samples = {key: self.table[key] for key in self.varied}
        history = prepare(self._signal.history, self.tolerance)
        return shares_at_extremes(history, self._setup, self.control, samples, self.table["life"])

    def summary(self) -> dict[str, object]:
        if self.monte_carlo:
            return self.monte_carlo.summary()
        return {
            "material": self.material.name,
            "model": self.model,
            "samples": self.table.rows,
            "shortest life, blocks": self.table["life"].min(),
            "longest life, blocks": self.table["life"].max(),
            "at each life": self.basis,
        }


def _with_reasons(result: MonteCarlo) -> Table:
    table = Table(result.inputs, life=result.lives)
    if result.impossible:
        reasons = [result.impossible.get(row, "") for row in range(table.rows)]
        table["impossible"] = np.array(reasons, object)
    return table


def _flat(arrays: dict[str, Floats], lives: Floats) -> Table:
    inputs = {key: np.broadcast_to(values, lives.shape).ravel() for key, values in arrays.items()}
    return Table(inputs, life=lives.ravel())


def run_file(
    file: StudyFile,
    workers: int | None,
    executor: "Executor | Client | None",
    progress: Progress | None,
) -> Study:
    control = file.control
    random = None
    with recorded() as doubts:
        material = for_part(load_material(file.material), file.roughness, file.damage_sum)
        load = read_load(file.history, Use(control, material["elastic.modulus"]), file.reading)
        history = prepare(load.history, file.tolerance)
        if file.is_random:
            random = monte_carlo(
                history, material, control, file.distributions, **file.sampling,
                **file.choices, workers=workers, executor=executor, progress=progress,
            )  # fmt: skip
            table = _with_reasons(random)
            varied = tuple(file.distributions)
            setup = random._setup
        else:
            lives = sweep(
                history, material, control, file.arrays, **file.choices,
                on_impossible=file.sampling.get("on_impossible", "raise"),
                workers=workers, executor=executor, progress=progress,
            )  # fmt: skip
            table = _flat(file.arrays, lives)
            varied = tuple(file.arrays)
            setup = checked_setup(material, control, Options(**file.choices))[0]
            setup = setup.within(history.tolerance, history._reduced.assumed)
    return Study(
        table=table,
        varied=varied,
        monte_carlo=random,
        target_life=file.target_life,
        control=control,
        notes=load.notes,
        warnings=worded(doubts),
        _doubts=tuple(doubts),
        _setup=setup,
        _signal=load._replace(clock=None),  # which holds the file, and cannot be pickled
        _reading=file.reading,
        _files=tuple(file.inputs),
    )


@keeps_call("mgfast.run_study")
def run_study(
    path: PathLike,
    *,
    workers: int | None = None,
    executor: "Executor | Client | None" = None,
    progress: Progress | None = None,
) -> Study:
    """Run the sweep or the Monte Carlo study that a study file describes, as `mgfast sweep` does.

    Args:
        path: the TOML file. The files that it names are found from its folder.
        workers: threads; by default all cores, or one for a small job.
        executor: a `concurrent.futures.Executor` or a Dask client; without one, threads serve.
        progress: called with the samples done and their total.

    Example:
        >>> import mgfast as mg, pathlib, tempfile
        >>> text = 'history = "strain.txt"\\nmaterial = "ZEK100-O"\\nvary.scale = [0.5, 1]'
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = pathlib.Path(folder, "strain.txt").write_text("0.01\\n-0.01")
        ...     _ = pathlib.Path(folder, "study.toml").write_text(text)
        ...     study = mg.run_study(pathlib.Path(folder, "study.toml"))
        >>> study.table["life"].round()
        array([3145.,  351.])
    """
    return run_file(StudyFile(path), workers, executor, progress)
