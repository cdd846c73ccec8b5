"""Recorded arithmetic, replayed in a kernel."""

import numba
import numpy as np
import pytest
from pytest import approx

from mgfast._kernels.physics.tape import OPERATIONS, replay
from mgfast._model.tracing import Tape, UntraceableError


@numba.njit
def replayed(steps, registers):
    replay(steps, registers)
    return registers


@pytest.mark.parametrize("name", OPERATIONS)
def test_replay_does_what_numpy_does(name):
    function, tape = getattr(np, name), Tape(2)
    result = function(*tape.inputs[: function.nin]) + 0.5
    registers = replayed(np.array(tape.steps), np.array([1.7, 2.3, *tape.registers[2:]]))
    assert registers[result.register] == approx(function(*[1.7, 2.3][: function.nin]) + 0.5)


@pytest.mark.parametrize("use", [bool, float, np.sin, np.any, lambda x: x > 0])
def test_what_cannot_be_replayed_is_not_taken_for_a_constant(use):
    with pytest.raises(UntraceableError):
        use(Tape(1).inputs[0])
