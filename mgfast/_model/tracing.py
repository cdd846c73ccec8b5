"""Recording the arithmetic that packs a model, so that a kernel can replay it with other numbers.

The packing code runs once, on stand-ins for the numbers that vary. So it stands in one place.
"""

from typing import NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from .._kernels.physics.tape import OPERATIONS


class UntraceableError(TypeError):
    """The code did something with a stand-in that cannot be replayed, such as a comparison."""


class Tape:
    """Registers, which start with `inputs` numbers that vary, and the steps that fill them."""

    def __init__(self, inputs: int) -> None:
        self.registers = [np.nan] * inputs
        self.steps: list[tuple[int, int, int, int]] = []
        self.inputs = [Traced(self, register) for register in range(inputs)]

    def register_of(self, value: object) -> int:
        if isinstance(value, np.ndarray):
            value = value.item()
        if isinstance(value, Traced):
            return value.register
        self.registers.append(float(np.asarray(value)))
        return len(self.registers) - 1

    def record(self, operation: str, operands: tuple[object, ...]) -> "Traced":
        first = self.register_of(operands[0])
        last = self.register_of(operands[-1])
        result = self.register_of(np.nan)
        self.steps.append((OPERATIONS.index(operation), first, last, result))
        return Traced(self, result)


class Traced(NDArrayOperatorsMixin):
    """Stands in for a number, and records what is done with it."""

    def __init__(self, tape: Tape, register: int) -> None:
        self.tape = tape
        self.register = register

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *operands: object, out: tuple[object, ...] = ()
    ) -> object:
        if method != "__call__" or ufunc.__name__ not in OPERATIONS:
            raise UntraceableError(ufunc.__name__)
        result = self.tape.record(ufunc.__name__, operands)
        if out and isinstance(out[0], np.ndarray):
            out[0][...] = result
            return out[0]
        return result

    def __array_function__(self, function: object, *_: object) -> NoReturn:
        raise UntraceableError(function)

    def __bool__(self) -> NoReturn:
        raise UntraceableError("a test")

    def __float__(self) -> NoReturn:
        raise UntraceableError("a conversion")
