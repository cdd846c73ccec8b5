"""The ways a kernel is compiled. All compile on first use."""

import functools
import gc
import inspect
from collections.abc import Callable
from typing import cast

import numba
import numpy as np
from numba.core.ccallback import CFunc
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher

from .cache import cache_folders
from .cache_files import CacheFiles
from .forks import hold_compiler_across_forks
from .names import Function, named_by_closure, renamed
from .shortcuts import link_only_pipeline

# Unless these are stated, a function takes them from whichever caller is compiled first.
NOT_INHERITED: dict[str, object] = {"fastmath": False, "forceinline": False, "error_model": "numpy"}
# Kernels never allocate, so they run without Numba's reference counting (`_nrt`).
_C_OPTIONS = NOT_INHERITED | {"_nrt": False}
_OPTIONS = _C_OPTIONS | {"nogil": True, "no_cfunc_wrapper": True}
_PIECE_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True} | link_only_pipeline()

hold_compiler_across_forks()


def inline(function: Function) -> Function:
    """A piece of a kernel that is copied into its callers."""
    options = _PIECE_OPTIONS | {"forceinline": True}
    return cast(Function, numba.jit(**options)(named_by_closure(function)))


def routine(function: Function) -> Function:
    """A piece of a kernel that is large enough to be called instead."""
    return cast(Function, numba.jit(**_PIECE_OPTIONS)(named_by_closure(function)))


def kernel(function: Function) -> Function:
    """A function that Python calls. Its machine code is kept on disk."""
    if numba.config.DISABLE_JIT:

        @functools.wraps(function)
        def quiet(*arguments: object) -> object:
            with np.errstate(all="ignore"):  # lanes that `where` discards may overflow
                return function(*arguments)

        return cast(Function, quiet)
    compiled = numba.jit(**_OPTIONS)(named_by_closure(function))
    _keep_on_disk(compiled)
    vars(compiled)["compile"] = _with_less_collecting(compiled.compile)
    return cast(Function, compiled)


def _with_less_collecting(compile_for: Callable[[object], object]) -> Callable[[object], object]:
    """At Python's usual threshold, the garbage collector takes a sixth of the time of compiling."""

    def compile_sooner(signature: object) -> object:
        with global_compiler_lock:
            usual = gc.get_threshold()
            gc.set_threshold(usual[0] and max(usual[0], 200_000))  # 0 means never
            try:
                return compile_for(signature)
            finally:
                gc.set_threshold(*usual)

    return compile_sooner


def _keep_on_disk(compiled: Dispatcher | CFunc) -> None:
    vars(compiled)["_cache"] = CacheFiles(cache_folders(), inspect.unwrap(compiled))


def as_routine(compiled: Function) -> Function:
    """A kernel as a piece of another one."""
    if numba.config.DISABLE_JIT:
        return compiled
    return routine(renamed(inspect.unwrap(compiled), "as_routine"))


def by_address(compiled: Function, *examples: object) -> Function:
    """A kernel for a user's compiled code, which takes arguments like these and returns nothing.

    Numba would copy a kernel into each caller, and spend seconds on it. This one is called where
    it lies.
    """
    if numba.config.DISABLE_JIT:
        return compiled
    return cast(Function, _c_function(compiled, tuple(map(numba.typeof, examples))))


@functools.cache
def _c_function(compiled: Dispatcher, arguments: tuple[numba.types.Type, ...]) -> CFunc:
    function = renamed(inspect.unwrap(compiled), "by_address")
    result = CFunc(function, (arguments, numba.void), locals={}, options=dict(_C_OPTIONS))
    _keep_on_disk(result)
    result.compile()
    return result
