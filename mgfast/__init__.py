"""Fast local-strain fatigue analysis for wrought magnesium and other metals."""

import importlib
from typing import TYPE_CHECKING

from ._doubts import FatigueWarning
from ._history.equivalent import equivalent_load
from ._history.history import Program
from ._history.prepared import PreparedHistory, prepare
from ._history.rainflow import Cycles, RainflowCounter, rainflow
from ._history.spectrum import Spectrum, spectrum
from ._history.spikes import find_spikes
from ._life.analyze import analyze, life
from ._life.duty import DutyCycle, duty_cycle
from ._life.inverse import kt_for_life, scale_for_life
from ._life.life_function import LifeFunction, life_function
from ._life.lives import lives
from ._life.result import Analysis
from ._life.step_test import StepTest, step_test
from ._life.sweep import sweep
from ._material import Material, estimate_material, library_names, load_material
from ._model.control import Notch
from ._readers.channels import Channels, read_channels
from ._readers.recording import read_history
from ._support.errors import InputError, MissingExtraError, SolverError
from ._support.table import Table

if TYPE_CHECKING:
    from . import bending as bending
    from . import field as field
    from . import multiaxial as multiaxial
    from . import notch_energy as notch_energy
    from . import plot as plot
    from ._compiling.ahead import compile_kernels
    from ._examples import write_examples
    from ._fit.calibration import Calibration, fit_material
    from ._fit.hysteresis import HysteresisFit, fit_hysteresis
    from ._fit.lab import fit_files
    from ._fit.life_curves import LifeCurveFit
    from ._fit.read_off import read_off_hysteresis
    from ._fit.record import Record, reduce_record
    from ._fit.record_files import read_record
    from ._fit.weibull import WeibullFit, fit_weibull
    from ._jobs.spectrum_file import read_spectrum
    from ._jobs.study import Study, run_study
    from ._life.monte_carlo import Estimate, MonteCarlo, monte_carlo
    from ._report.kinds import report

__version__ = "0.5.0"

__all__ = [
    "Analysis",
    "Calibration",
    "Channels",
    "Cycles",
    "DutyCycle",
    "Estimate",
    "FatigueWarning",
    "HysteresisFit",
    "InputError",
    "LifeCurveFit",
    "LifeFunction",
    "Material",
    "MissingExtraError",
    "MonteCarlo",
    "Notch",
    "PreparedHistory",
    "Program",
    "RainflowCounter",
    "Record",
    "SolverError",
    "Spectrum",
    "StepTest",
    "Study",
    "Table",
    "WeibullFit",
    "analyze",
    "compile_kernels",
    "duty_cycle",
    "equivalent_load",
    "estimate_material",
    "find_spikes",
    "fit_files",
    "fit_hysteresis",
    "fit_material",
    "fit_weibull",
    "kt_for_life",
    "library_names",
    "life",
    "life_function",
    "lives",
    "load_material",
    "monte_carlo",
    "prepare",
    "rainflow",
    "read_channels",
    "read_history",
    "read_off_hysteresis",
    "read_record",
    "read_spectrum",
    "reduce_record",
    "report",
    "run_study",
    "scale_for_life",
    "spectrum",
    "step_test",
    "sweep",
    "write_examples",
]

# These are slow to import, as SciPy's larger parts and matplotlib are, and so wait for a use.
_LAZY = {
    "fit_material": "_fit.calibration",
    "fit_hysteresis": "_fit.hysteresis",
    "read_off_hysteresis": "_fit.read_off",
    "reduce_record": "_fit.record",
    "fit_weibull": "_fit.weibull",
    "Calibration": "_fit.calibration",
    "HysteresisFit": "_fit.hysteresis",
    "LifeCurveFit": "_fit.life_curves",
    "Record": "_fit.record",
    "WeibullFit": "_fit.weibull",
    "fit_files": "_fit.lab",
    "read_record": "_fit.record_files",
    "report": "_report.kinds",
    "write_examples": "_examples",
    "monte_carlo": "_life.monte_carlo",
    "MonteCarlo": "_life.monte_carlo",
    "Estimate": "_life.monte_carlo",
    "read_spectrum": "_jobs.spectrum_file",
    "run_study": "_jobs.study",
    "Study": "_jobs.study",
    "compile_kernels": "_compiling.ahead",
}
_SUBMODULES = ("plot", "bending", "notch_energy", "multiaxial", "field")


def _imported(name: str) -> object:
    if name in _SUBMODULES:
        return importlib.import_module(f"{__name__}.{name}")
    if name in _LAZY:
        return getattr(importlib.import_module(f"{__name__}.{_LAZY[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:  # a type checker that saw it would accept any misspelt name
    __getattr__ = _imported


def __dir__() -> list[str]:
    return sorted([*__all__, *_SUBMODULES])
