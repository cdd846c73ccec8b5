"""The account of published tests beside what mgfast computes for them."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from .._support.digits import significant
from .._validation import Case
from .._validation.cases import Lives
from .account import Account, Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_MOST_POINTS = 100  # in one panel


def _panel(case: Case, lives: Lives, ax: "Axes") -> None:
    from .. import plot

    plot.predicted_against_tested(lives, ax).set_title(case.title, fontsize="medium")
    ax.set(xlabel=f"Tested life, {case.unit}", ylabel=f"Predicted life, {case.unit}")


def _in_groups(lives: Lives) -> list[Lives]:
    """The series in order, as many to a group as can be told apart."""
    groups: list[Lives] = []
    room = 0
    for name, (tested, predicted) in lives.items():
        if len(tested) > room:
            groups.append({})
            room = _MOST_POINTS
        groups[-1][name] = tested, predicted
        room -= len(tested)
    return groups


def _panels(cases: Sequence[Case]) -> list[Panel]:
    return [partial(_panel, case, group) for case in cases for group in _in_groups(case.lives)]


def _longest(case: Case) -> str:
    ratio = max(np.max(predicted / tested) for tested, predicted in case.lives.values())
    return f"{case.tests} tests; predictions reach {significant(ratio)} times the tested life"


def _remarks(case: Case) -> list[str]:
    of_lives = f"Lives are in {case.unit}." if case.lives else ""
    units = f"{of_lives} {case.other_units}".strip()
    return [units, *case.findings] if units else case.findings


def validation_account(cases: Sequence[Case]) -> Account:
    basis = {case.title: _longest(case) for case in cases if case.lives}
    answer = f"Cases computed: {len(cases)}"
    if basis:
        answer = f"Predicted against tested life, for {sum(case.tests for case in cases)} tests"
        basis["caution"] = "not all are blind checks; judge each method by its own score"
    return Account(
        title="Validation",
        answer=answer,
        basis=basis,
        tables={case.title: case.table for case in cases},
        remarks={case.title: _remarks(case) for case in cases},
        panels=partial(_panels, cases),
    )
