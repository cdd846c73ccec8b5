"""The package's errors, and helpers that word them."""

import difflib
import functools
import importlib
import math
import numbers
from collections.abc import Callable, Iterable
from types import ModuleType
from typing import ParamSpec, TypeVar, cast

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy."""


class SolverError(InputError):
    """An equation had no solution that could be found for this input."""


class MissingExtraError(ImportError):
    """An optional package is needed. The message gives the install command."""


for _public in (InputError, SolverError, MissingExtraError):
    _public.__module__ = "mgfast"


class OutOfMemoryError(MemoryError):
    """Memory ran out, and the message says for what."""


def explains_memory(
    job: str, remedy: str
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Make a function's MemoryError say what needed the memory, and what to do."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @functools.wraps(function)
        def explaining(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
            try:
                return function(*arguments, **keywords)
            except OutOfMemoryError:
                raise
            except MemoryError as error:
                detail = f" ({error})" if str(error) else ""
                raise OutOfMemoryError(
                    f"{job} needs more memory than is free{detail}. {remedy}"
                ) from None

        return explaining

    return decorate


def unknown(what: str, given: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the known ones, suggesting the nearest."""
    names = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(str(given).lower(), names, n=1, cutoff=0.5)
    hint = f" Did you mean '{names[nearest[0]]}'?" if nearest else ""
    return InputError(f"Unknown {what} {given!r}.{hint} Choose from: {', '.join(names.values())}.")


def choice(what: str, given: object, known: Iterable[str]) -> str:
    if not isinstance(given, str) or given not in known:
        raise unknown(what, given, known)
    return given


def number(
    name: str,
    value: object,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    exclusive: bool = False,
    hint: str = "",
) -> float:
    """`value` as a float, if it is a finite number from `low` to `high`."""
    if getattr(value, "ndim", None) == 0 and hasattr(value, "item"):
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r:.60}.")
    result = float(value) if abs(cast(float, value)) < 1e308 else math.inf
    if math.isfinite(result) and (low < result < high if exclusive else low <= result <= high):
        return result
    words = ("above", "below") if exclusive else ("at least", "at most")
    limits = [
        f"{word} {limit:g}"
        for word, limit in zip(words, (low, high), strict=True)
        if math.isfinite(limit)
    ]
    wanted = " and ".join(limits) if limits and math.isfinite(result) else "a finite number"
    raise InputError(f"{name} is {value!s:.30}, but must be {wanted}. {hint}".strip())


def flag(name: str, value: object) -> bool:
    """Text such as "no" would otherwise count as True."""
    if getattr(value, "ndim", 0) or value not in (False, True):
        raise InputError(f"{name} must be True or False, not {value!r:.40}.")
    return bool(value)


def positive(name: str, value: object, hint: str = "") -> float:
    return number(name, value, 0.0, exclusive=True, hint=hint)


def fraction(name: str, value: object) -> float:
    return number(name, value, 0, 1, exclusive=True, hint="It is a fraction, such as 0.05.")


def whole_number(name: str, value: object, low: float, high: float) -> int:
    if number(name, value, low, high) % 1:
        raise InputError(f"{name} is {value}, but must be a whole number.")
    return int(cast(float, value))  # of the value itself: a float would round a large seed


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs the '{extra}' extra ({error}). "
            f'In the mgfast folder, run: pip install ".[{extra}]"'
        ) from error
