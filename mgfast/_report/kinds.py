"""The kinds of result that have an account, and `report`, which takes any of them."""

from dataclasses import replace
from typing import TypeAlias

from .._fit.calibration import Calibration
from .._jobs.study import Study
from .._life.duty import DutyCycle
from .._life.monte_carlo import MonteCarlo
from .._life.result import Analysis
from .._material import Material
from .._support.calls import call_of
from .._support.errors import InputError
from .._support.files import PathLike
from ..bending import LifeTable, Response, RotatingBending
from ..field import FieldLife
from ..multiaxial import ChabocheFit, PathLife
from ..notch_energy import NotchLife, NotchSolution
from .account import Account
from .analysis import analysis_account
from .bending import life_table_account, response_account, rotating_account
from .duty import duty_account
from .field import field_account
from .fits import calibration_account
from .material import material_account
from .multiaxial import chaboche_account, path_account
from .notch_energy import notch_life_account, solution_account
from .page import write_page
from .studies import monte_carlo_account, study_account

# fmt: off
Reportable: TypeAlias = (
    Analysis
    | DutyCycle
    | Material
    | Calibration
    | MonteCarlo
    | Study
    | Response
    | RotatingBending
    | LifeTable
    | NotchSolution
    | NotchLife
    | FieldLife
    | PathLife
    | ChabocheFit
)
# fmt: on


def account_of(result: Reportable) -> Account:
    match result:
        case Analysis():
            return analysis_account(result)
        case DutyCycle():
            return duty_account(result)
        case Material():
            return material_account(result)
        case Calibration():
            return calibration_account(result)
        case MonteCarlo():
            return monte_carlo_account(result)
        case Study():
            return study_account(result)
        case Response():
            return response_account(result)
        case RotatingBending():
            return rotating_account(result)
        case LifeTable():
            return life_table_account(result)
        case NotchSolution():
            return solution_account(result)
        case NotchLife():
            return notch_life_account(result)
        case FieldLife():
            return field_account(result)
        case PathLife():
            return path_account(result)
        case ChabocheFit():
            return chaboche_account(result)
    raise InputError(
        f"A report needs a result that knows its basis, not a {type(result).__name__}. Use "
        "analyze() in place of life() or step_test(), and run_study() in place of sweep()."
    )


def report(result: Reportable, path: PathLike) -> None:
    """Write one HTML page with a result's answer, basis, warnings, tables and pictures.

    The page holds everything that it shows, so it works offline and can be sent as one file. It
    ends with the call that made the result, the release and the date.

    Args:
        result: such as that of `analyze`, `duty_cycle` or `fit_material`. A step test has none.
        path: the file to write.

    Example:
        >>> import mgfast as mg, pathlib, tempfile
        >>> result = mg.analyze([0.01, -0.01], mg.load_material("ZEK100-O"))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     mg.report(result, page := pathlib.Path(folder, "report.html"))
        ...     "Fatigue life: ZEK100-O" in page.read_text("utf-8")
        True
    """
    account = account_of(result)
    if call := call_of(result):
        account = replace(account, made_by={"call": call})
    write_page(account, path)
