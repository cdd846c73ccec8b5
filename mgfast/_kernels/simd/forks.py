"""A fork waits until no other thread compiles.

A child has only the thread that forked. A lock that another thread held would stay held for ever,
and the compiler's state would be half changed.
"""

import os
from collections.abc import Callable
from functools import partial

import numba
import numpy as np
from llvmlite.binding import ffi
from numba.core.compiler_lock import global_compiler_lock


def _acquire_whatever_happens(acquire: Callable[[], object]) -> None:
    """Python forks even if this is interrupted, so the interrupt must wait too."""
    try:
        acquire()
    except BaseException:
        _acquire_whatever_happens(acquire)
        raise


def hold_compiler_across_forks() -> None:
    if not hasattr(os, "register_at_fork"):
        return
    # An import holds a lock too, and Numba makes one for the first array, before it takes its own.
    numba.typeof(np.empty(0))
    # LLVM's lock is also taken outside the compiler's, as when a module is collected.
    llvm_lock = getattr(getattr(ffi.lib, "_lock", None), "_lock", None)
    # The last to be registered is the first to be taken, and Numba takes its own first.
    for lock in filter(None, (llvm_lock, global_compiler_lock)):
        os.register_at_fork(
            before=partial(_acquire_whatever_happens, lock.acquire),
            after_in_parent=lock.release,
            after_in_child=lock.release,
        )
