"""The call that made a result, so that its report can say how to repeat it."""

import functools
from collections.abc import Callable, Mapping, Sized
from typing import ParamSpec, TypeVar

import numpy as np

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_OF_RUNNING = ("workers", "executor", "progress")  # no result depends on them
_PLAIN = {float, int, bool, str, type(None)}
_MOST_ITEMS, _LONGEST = 12, 300


def _brief(value: object) -> str:
    """Short enough to keep, and without a reference that would hold a history in memory."""
    if type(value) in _PLAIN:
        return repr(value)
    if isinstance(name := getattr(value, "name", None), str) and not hasattr(value, "__fspath__"):
        return f"<{name}>"  # a material or a section
    if shape := getattr(value, "shape", None):
        return f"<array of shape {shape}>"
    if isinstance(value, (list, tuple, dict)) and len(value) > _MOST_ITEMS:
        return f"<{len(value):,} items>"
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(map(_brief, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join([f"{key!r}: {_brief(each)}" for key, each in value.items()]) + "}"
    if family := getattr(getattr(value, "dist", None), "name", None):  # of scipy.stats
        return _call(family, getattr(value, "args", ()), getattr(value, "kwds", {}))
    if hasattr(value, "summary"):  # an earlier result
        return call_of(value) or f"<{type(value).__name__}>"
    if isinstance(value, Sized) and not isinstance(
        value, str | np.ndarray
    ):  # its repr may take seconds
        return f"<{type(value).__name__}>"
    return repr(value)[:_LONGEST]


def _call(name: str, arguments: tuple[object, ...], keywords: Mapping[str, object]) -> str:
    given = list(map(_brief, arguments))
    for key, value in keywords.items():
        if key not in _OF_RUNNING:
            given.append(f"{key}={_brief(value)}")
    return f"{name}({', '.join(given)})"


def keeps_call(name: str) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Make a function's result remember its arguments. `name` is as a user writes it."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @functools.wraps(function)
        def keeping(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
            result = function(*arguments, **keywords)
            vars(result)["_call"] = _call(name, arguments, keywords)  # it may be frozen
            return result

        return keeping

    return decorate


def call_of(result: object) -> str | None:
    return getattr(result, "_call", None)
