"""Turning what users pass into the arrays that kernels take."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._kernels.simd.lanes import WIDTH
from .._kernels.simd.lanes import Floats as Floats
from .._kernels.simd.lanes import Integers as Integers
from .errors import InputError, number

Reals: TypeAlias = NDArray[np.floating | np.integer]  # as the user gave them, without a copy


def real_array(name: str, given: object) -> Reals:
    """An array of real numbers, without a copy where the input already is one."""
    if isinstance(given, (str, bytes)) or hasattr(given, "__fspath__"):
        raise InputError(f"{name} must hold numbers, not text. To read a file, use read_history().")
    if type(given).__name__ == "MaskedArray" and np.any(mask := getattr(given, "mask", False)):
        index = int(np.argmax(mask))
        raise InputError(f"{name} is masked at index {index}. Fill or remove the masked values.")
    try:
        array = np.asarray(given)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            f"{name} has rows of unequal length. Give one flat list of numbers."
        ) from error
    if array.dtype.kind in "fiu":
        return array
    if array.dtype.kind != "O" or array.ndim == 0:
        found = array.dtype.name if array.ndim else type(given).__name__
        raise InputError(f"{name} must be a list or array of real numbers, not of type {found}.")
    converted = np.empty(array.shape)
    for index, value in enumerate(array.flat):
        try:
            converted.flat[index] = value + 0  # so that text is refused, not parsed
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"{name} has {value!r:.40} at index {index}. Put a number there."
            ) from None
    return converted


def real_vector(name: str, given: object) -> Reals:
    array = real_array(name, given)
    if array.ndim != 1:
        remedy = (
            "Give a list of values." if array.ndim == 0 else "Give one column, such as a[:, 0]."
        )
        raise InputError(f"{name} must be one-dimensional, but has shape {array.shape}. {remedy}")
    return array


def not_finite(name: str, value: float, index: object) -> InputError:
    found = "NaN" if math.isnan(value) else "an infinite value"
    return InputError(f"{name} has {found} at index {index}. Remove it or fill the gap.")


def finite_array(name: str, given: object) -> Floats:
    array = real_array(name, given).astype(np.float64)
    bad = ~np.isfinite(array)
    if bad.any():
        first = int(np.argmax(bad))
        raise not_finite(name, array.flat[first], index_label(first, array.shape))
    return array


def finite_vector(name: str, given: object) -> Floats:
    return finite_array(name, real_vector(name, given))


def equal_vectors(**given: object) -> list[Floats]:
    """Finite vectors of one length."""
    vectors = [finite_vector(name, value) for name, value in given.items()]
    if len({len(vector) for vector in vectors}) > 1:
        lengths = ", ".join(f"{name} has {len(v)}" for name, v in zip(given, vectors, strict=True))
        raise InputError(f"Unequal lengths: {lengths} values. Give the same number of each.")
    return vectors


def scaled(name: str, given: ArrayLike, scale: float) -> ArrayLike:
    """`scale` times what a user gave, for the caller to check. It is a copy unless `scale` is 1."""
    if (scale := number("scale", scale)) == 1:
        return given
    with np.errstate(over="ignore", invalid="ignore"):
        return np.multiply(real_array(name, given), scale, dtype=np.float64)


def index_label(flat: int, shape: tuple[int, ...]) -> object:
    return flat if len(shape) < 2 else tuple(int(i) for i in np.unravel_index(flat, shape))


def for_kernel(samples: Reals) -> Floats:
    """A contiguous, read-only float64 view or copy: one array type, so one compilation."""
    ready = np.ascontiguousarray(samples, np.float64)
    ready = ready.view() if ready.flags.aligned else ready.copy()
    ready.setflags(write=False)
    return ready


def padded(values: Reals) -> Floats:
    """A copy whose length is a multiple of WIDTH. The last value fills the spare lanes."""
    return np.concatenate([values, np.repeat(values[-1:], -len(values) % WIDTH)], dtype=np.float64)


def aligned_empty(*shape: int) -> Floats:
    """An array that starts on a cache line, so that no vector load straddles two."""
    size = math.prod(shape)
    room = np.empty(size + 8)
    skip = -(room.ctypes.data // 8) % 8
    return room[skip : skip + size].reshape(shape)
