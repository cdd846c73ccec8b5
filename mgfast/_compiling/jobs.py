"""Small jobs that between them call every kernel. Run this module with the name of one.

Each needs few kernels of the others, so that they can run side by side.
"""

import sys
import warnings

import numpy as np

import mgfast as mg

from .._engine.solving import Solver, model_of
from .._kernels.counting.stretches import add_span
from .._kernels.drivers.batch import write_ends, write_points
from .._kernels.text.census import census
from .._model import curves
from .._model.options import Options
from .._model.setup import checked_setup
from .._support.arrays import for_kernel

_BLOCK = [0.004, -0.004, 0.002, -0.001]


def _magnesium() -> mg.Material:
    return mg.load_material("ZEK100-O")


def _long_signal() -> np.ndarray:
    """A slow sine under many small loops."""
    steps = np.arange(100_000)
    return 0.004 * np.sin(steps / 500) + 1e-5 * np.random.default_rng(0).normal(size=len(steps))


def loops() -> None:
    """What a first life needs besides its stresses, on an empty batch."""
    steel = checked_setup(mg.load_material("Man-Ten"), "strain", Options())[0]
    solver = Solver(model_of(steel), False, 10, 0)
    add_span(for_kernel(np.zeros(1)), 0, True, solver.values, solver.links)
    solver.state[:] = 0
    solver.tally(solver.model, solver.loops)
    write_points(
        solver.values, solver.links, solver.order, solver.state, np.empty((3, 1)), np.empty(1)
    )
    write_ends(1, solver.links, np.empty((2, 1), np.int64))
    solver.solve(1.0, solver.loops)


def stresses() -> None:
    mg.analyze(_BLOCK, _magnesium()).path()
    mg.analyze(_long_signal(), _magnesium())
    mg.life(_long_signal(), _magnesium())
    mg.lives([_BLOCK, _BLOCK], _magnesium())


def life_function() -> None:
    mg.life_function(_BLOCK, _magnesium())([1.0])


def compiled_life() -> None:
    mg.life_function(_BLOCK, _magnesium()).compiled(np.ones(1))


def sweeps() -> None:
    mg.sweep(_BLOCK, _magnesium(), vary={"scale": [1.0]})


def signals() -> None:
    signal = _long_signal()
    mg.rainflow(mg.prepare(signal, tolerance=0.01))
    mg.find_spikes(signal)
    census(np.frombuffer(b"1,2", np.uint8), np.uint8(ord(",")))


def fits() -> None:
    model = curves.strain_model(_magnesium()._entries)
    curves.stress_on_curve(model, _BLOCK)
    curves.stress_on_branch(model, 100.0, -100.0, 0.01, [0.005])
    curves.damage_on_curve([(1.0, -0.5)], [0.1])
    mg.bending.follow(mg.bending.round_bar(8), _magnesium(), [1000.0])


def fields() -> None:
    generator = np.random.default_rng(0)
    stress = generator.normal(size=(2, 400, 6)) * np.geomspace(1, 60, 400)[:, None]
    for material in (_magnesium(), mg.load_material("Man-Ten")):  # each is screened in its own way
        mg.field.life(stress, generator.normal(size=(300, 2)), material)


def multiaxial() -> None:
    alloy = mg.load_material("AZ31B-F")
    axial, shear = mg.multiaxial.sinusoid(0.003, 0.0048, phase=90)
    mg.multiaxial.life(alloy, axial_strain=axial, shear_strain=shear)
    loop = mg.multiaxial.tube(alloy, axial_strain=axial, shear_strain=shear)
    mg.multiaxial.critical_plane(
        alloy,
        axial_strain=axial,
        axial_stress=loop.axial_stress,
        shear_strain=shear,
        shear_stress=loop.shear_stress,
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    globals()[sys.argv[1]]()
