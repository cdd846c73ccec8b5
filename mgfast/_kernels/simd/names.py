"""A name of its own for each compiled function.

Numba's symbol for a function is its module, name and argument types, and a counter of the process
that compiled it. Two processes may reach the same count. If their functions also share a name, the
one that is loaded first from the cache is then called for both.
"""

import hashlib
import inspect
import types
from collections.abc import Callable
from typing import TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., object])


def renamed(function: Function, suffix: str) -> Function:
    """A copy of a plain Python function, under a longer name."""
    copy = types.FunctionType(
        function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = f"{function.__qualname__}_{suffix}"
    return cast(Function, copy)


def _identity(value: object) -> str:
    """Text that tells a value from any other, and is the same in every process."""
    if isinstance(value, (int, float, str)):
        return repr(value)
    if callable(value):
        function = named_by_closure(inspect.unwrap(value))
        return f"{function.__module__}.{function.__qualname__}"
    raise TypeError(f"a kernel may close over numbers, text and functions, but not {type(value)}")


def named_by_closure(function: Function) -> Function:
    """What a factory makes, named after all that it closes over. Other functions are unchanged."""
    if not (cells := getattr(function, "__closure__", None)):
        return function
    contents = [_identity(cell.cell_contents) for cell in cells]
    return renamed(function, hashlib.sha256(repr(contents).encode()).hexdigest()[:12])
