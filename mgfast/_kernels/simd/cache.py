"""Where compiled kernels are kept.

Numba's own cache misses an edit to a callee in another file, and would then give stale
numbers. The folder here is named after everything the machine code depends on.
"""

import functools
import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import llvmlite
import numba
import numpy as np

from .width import WIDTH

# Those of Numba's settings that change the machine code, or the symbols that it needs.
_SETTINGS = (
    "BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "USING_SVML", "DEBUGINFO_DEFAULT",
    "DEBUG_JIT", "EXTEND_VARIABLE_LIFETIMES",
)  # fmt: skip


def _fingerprint() -> str:
    """Raises OSError if the source cannot be read, as in a zipped or frozen program."""
    if not (sources := sorted(Path(__file__).parent.parent.rglob("*.py"))):
        raise FileNotFoundError("the source of the kernels")
    digest = hashlib.sha256()
    for source in sources:
        digest.update(source.read_bytes())
    # NumPy computes the constants that are built in, such as the terms of the series.
    releases = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    settings = [getattr(numba.config, name, None) for name in _SETTINGS]
    digest.update(repr((releases, settings, WIDTH)).encode())
    return digest.hexdigest()[:20]


def _candidates() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR, "mgfast")
    home = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    user_cache = Path(home or os.path.expanduser("~/.cache"))
    if user_cache.is_absolute():
        yield user_cache / "mgfast"
    if sys.platform != "win32":
        # The cache is unpickled and run, so a folder that others can write to will not do.
        try:
            shared = Path(tempfile.gettempdir(), f"mgfast-{os.getuid()}")
            shared.mkdir(mode=0o700, exist_ok=True)
            status = shared.lstat()
        except OSError:
            return
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            yield shared


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


class CacheFolders(NamedTuple):
    readable: list[Path]  # a container image may hold kernels in one that cannot be written to
    writable: Path | None  # without one, a process keeps nothing that it compiles


@functools.cache
def cache_folders() -> CacheFolders:
    try:
        name = _fingerprint()
    except OSError:
        return CacheFolders([], None)
    readable = []
    for parent in _candidates():
        readable.append(parent.absolute() / name)
        if _is_writable(readable[-1]):
            return CacheFolders(readable, readable[-1])
    return CacheFolders(readable, None)


def is_current(folder: Path) -> bool:
    """False once the source or the settings have changed under this process, as in an upgrade."""
    return folder.name == _fingerprint()
