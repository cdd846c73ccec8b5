"""The stresses of many fibres, each with its own memory."""

from dataclasses import replace

import numpy as np

from .._doubts import voice, worded
from .._doubts.methods import AsymmetricMasing
from .._kernels.drivers.fibres import try_strains
from .._kernels.physics.layout import STRESS_FIELD
from .._kernels.simd.lanes import WIDTH
from .._kernels.simd.transfer import FIELDS
from .._life.result import Analysis
from .._material import Material
from .._model.curves import strain_model, stress_on_curve
from .._model.damage import no_solution
from .._support.arrays import Floats
from .._support.errors import InputError

MAX_OPEN_POINTS = 10_000_000  # in all fibres together, at 128 bytes each
_ALIKE = 0.05  # curves that are fitted apart to a symmetric metal differ by less


def branch_models(material: Material) -> list[Floats]:
    """The models whose mean is a fibre's branch.

    Masing's rule doubles one curve. With two, only the mean of both doubled leads from one to the
    other.
    """
    models = [strain_model(material._entries)]
    if material["hysteresis.model"] == "masing" and "cyclic_curve.compression" in material:
        mirrored = material.replace({"cyclic_curve.tension": material["cyclic_curve.compression"]})
        models.append(strain_model(mirrored._entries))
    return models


def with_masing_doubt(surface: Analysis) -> Analysis:
    """The surface analysis, with a warning if its one Masing curve is unlike the fibres' two."""
    material, strain = surface.material, np.abs(surface.strain).max()
    if material["hysteresis.model"] != "masing" or not strain:
        return surface
    pull, push = np.abs(stress_on_curve(strain_model(material._entries), [strain, -strain]))
    if abs(push / pull - 1) < _ALIKE:
        return surface
    doubt = AsymmetricMasing(material.name, pull, push)
    voice([doubt])
    doubts = (*surface._doubts, doubt)
    return replace(surface, warnings=worded(doubts), _doubts=doubts)


class Fibres:
    """`stresses` tries strains out; `commit` makes the last try part of the memory."""

    def __init__(self, models: list[Floats], count: int) -> None:
        self.models, self.rows = models, np.arange(count)
        self.turns, self.records = np.zeros((count, 4)), np.zeros((len(models), count, 4, FIELDS))
        self.heights, self.levels = np.zeros((2, count), np.int64)
        self.strains, self.tried = np.zeros(count), np.zeros((len(models), count, FIELDS))
        self.scratch = np.zeros((2, count), np.int64), np.zeros(count + WIDTH)

    def stresses(self, strains: Floats) -> Floats:
        self.strains = strains
        for model, records, tried in zip(self.models, self.records, self.tried, strict=True):
            try_strains(
                model,
                strains,
                self.turns,
                self.heights,
                records.reshape(-1, FIELDS),
                *self.scratch,
                self.levels,
                tried,
            )
        stress = self.tried[0, :, STRESS_FIELD].copy()
        if len(self.models) > 1:
            moved = (self.tried[..., STRESS_FIELD] - self.records[:, :, 0, STRESS_FIELD]).mean(0)
            stress = stress_on_curve(
                self.models[0], np.where(self.levels, self.turns[:, 0], strains)
            ) + np.where(self.levels, moved, 0)
        if np.isnan(stress.sum()):
            raise no_solution()
        return stress

    def commit(self) -> None:
        if self.levels.max() == (depth := self.turns.shape[1]):
            if 2 * self.turns.size > MAX_OPEN_POINTS:
                raise InputError(
                    f"The history rings down through more than {depth:,} reversals, the limit for "
                    f"{len(self.rows)} fibres. Use fewer fibres."
                )
            self.turns = np.pad(self.turns, ((0, 0), (0, depth)))
            self.records = np.pad(self.records, ((0, 0), (0, 0), (0, depth), (0, 0)))
        self.turns[self.rows, self.levels] = self.strains
        self.records[:, self.rows, self.levels] = self.tried
        self.heights = self.levels + 1

    def forget(self) -> None:
        self.heights[:] = 0
