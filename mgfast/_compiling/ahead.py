"""Running those jobs: all of them, or one beside a first run."""

import contextlib
import importlib
import inspect
import os
import pkgutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import cast

import numba
from numba.core.dispatcher import Dispatcher

from .. import _kernels
from .._kernels.simd.cache import cache_folders
from .._support.errors import InputError
from .._support.threads import run_all, thread_count

# The last ones also need the kernels of the first, which are ready by then.
JOBS = (
    "stresses", "loops", "life_function", "compiled_life", "sweeps", "signals", "fits", "fields",
    "multiaxial",
)  # fmt: skip
_REMEDY = "Set NUMBA_CACHE_DIR to a folder that can be written to and has 50 MB free."


def _started(job: str, errors: int) -> "subprocess.Popen[str]":
    """A process of its own, since Numba compiles only one function at a time in each."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.jobs", job],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=errors,
        text=True,
    )


def _folder_with(kernel: str) -> Path | None:
    return next(
        (each for each in cache_folders().readable if any(each.glob(f"{kernel}-*.nbc"))), None
    )


def kernel_names() -> set[str]:
    """Of all that Python calls, and whose machine code is therefore kept."""
    names = set()
    for found in pkgutil.walk_packages(_kernels.__path__, f"{_kernels.__name__}."):
        for value in vars(importlib.import_module(found.name)).values():
            if isinstance(value, Dispatcher) and not value.targetoptions.get("no_cpython_wrapper"):
                names.add(inspect.unwrap(value).__qualname__)
    return names


def compile_kernels(
    workers: int | None = None, progress: Callable[[int, int], None] | None = None
) -> Path:
    """Compile every kernel now, so that no later job has to. Returns the folder that holds them.

    They serve this release of mgfast on this kind of processor.

    Args:
        workers: processes; by default one for each core.
        progress: called with the parts done and their total.

    Example:
        >>> import mgfast as mg
        >>> folder = mg.compile_kernels()  # doctest: +SKIP
    """
    processes = thread_count(workers, work=1e9)
    folder = cache_folders().writable
    if numba.config.DISABLE_JIT:
        raise InputError("Nothing is compiled while NUMBA_DISABLE_JIT is set. Unset it.")
    if folder is None:
        raise InputError(f"There is no folder in which to keep the kernels. {_REMEDY}")
    running: list[subprocess.Popen[str]] = []

    def run(job: str) -> None:
        running.append(process := _started(job, subprocess.PIPE))
        said = process.communicate()[1].strip().rpartition("\n")[2]
        if process.returncode:
            raise InputError(
                f"Compiling stopped with status {process.returncode}: {said or 'no message'}. If "
                "memory ran out, use fewer workers: each needs about 1 GB."
            )

    try:
        for done, _ in enumerate(run_all(run, JOBS, processes), 1):
            if progress:
                progress(done, len(JOBS))
    finally:
        for process in running:
            process.kill()
    places = [_folder_with(name) for name in kernel_names()]
    if lacking := places.count(None):
        raise InputError(f"{lacking} kernels could not be written to {folder}. {_REMEDY}")
    return folder if folder in places else cast(Path, places[0])


@contextlib.contextmanager
def with_second_compiler() -> Iterator[None]:
    """On a first run, another core compiles some of what a life needs, while this does the rest."""
    can_help = cache_folders().writable and not numba.config.DISABLE_JIT
    helper = None
    if can_help and not _folder_with("tally_loops") and thread_count(None, work=1e9) > 1:
        with contextlib.suppress(OSError):  # it only saves time
            helper = _started("loops", subprocess.DEVNULL)
    try:
        yield
    finally:
        if helper:
            helper.kill()
            helper.wait()
