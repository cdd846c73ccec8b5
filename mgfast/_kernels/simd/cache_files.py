"""The files in which a kernel's machine code is kept. None of them can stop a job.

Numba's own have no checksum, and are numbered through an index. Two processes that save at once,
or a write that fails, can leave that index pointing to the code for other arguments. Here a file
is named after all that it is for, and is used only if it is exactly as it was written.
"""

import contextlib
import hashlib
import pickle
import secrets
from collections.abc import Callable
from pathlib import Path

from numba.core import serialize, sigutils
from numba.core.base import BaseContext
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from .cache import CacheFolders, is_current
from .shortcuts import prepare_to_load

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _write_whole(path: Path, content: bytes) -> None:
    partial = path.with_name(f"{secrets.token_hex(8)}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


class CacheFiles(NullCache):
    """Takes the place of Numba's cache for one function.

    Whatever goes wrong, on the disk or in a release of Numba with other internals, the function
    is compiled afresh.
    """

    def __init__(self, folders: CacheFolders, function: Callable[..., object]) -> None:
        self._folders, self._function = folders, function

    def _name(self, signature: object, context: BaseContext) -> str:
        arguments = [str(kind) for kind in sigutils.normalize_signature(signature)[0]]
        processor = context.codegen().magic_tuple()
        purpose = repr((self._function.__module__, arguments, processor))
        digest = hashlib.sha256(purpose.encode()).hexdigest()[:20]
        return f"{self._function.__qualname__}-{digest}.nbc"

    def load_overload(self, signature: object, context: BaseContext) -> CompileResult | None:
        for folder in self._folders.readable:
            with contextlib.suppress(Exception):
                path = folder / self._name(signature, context)
                stored = path.read_bytes()
                checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if checksum == _checksum(path, content):
                    prepare_to_load(context)
                    return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: object, result: CompileResult) -> None:
        folder = self._folders.writable
        with contextlib.suppress(Exception):
            holds_addresses = result.library.has_dynamic_globals  # which are this process's own
            if holds_addresses or not folder or not is_current(folder):
                return
            path = folder / self._name(signature, result.target_context)
            content = serialize.dumps(result._reduce())
            _write_whole(path, _checksum(path, content) + content)
