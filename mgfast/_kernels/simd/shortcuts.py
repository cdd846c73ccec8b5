"""Two shortcuts through Numba, which halve the wait for the first result.

They use Numba's internals, so they are taken only between the oldest and the newest release that
they were tested with. Any other release does the same work the plain way.
"""

import copy
from types import FunctionType

import numba
from numba.core.base import BaseContext

TESTED = (0, 61) <= numba.version_info.short <= (0, 68)


def link_only_pipeline() -> dict[str, type]:
    """Options for a function that only kernels call.

    Numba would optimise it and make its machine code, together with all it calls, and then do
    so again in every caller. With these, that happens once, in the kernel.
    """
    if not TESTED:
        return {}
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler

    class LinkOnly(JITCodeLibrary):
        @property
        def codegen(self) -> object:
            unloaded = copy.copy(self._codegen)
            unloaded.set_env = lambda name, environment: None
            return unloaded

        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            self._ensure_finalized()
            return 0

    class Pipeline(Compiler):
        def compile_extra(self, function: FunctionType) -> object:
            self.state.library = LinkOnly(self.state.targetctx.codegen(), function.__name__)
            return super().compile_extra(function)

    return {"pipeline_class": Pipeline}


def prepare_to_load(context: BaseContext) -> None:
    """Numba first imports its whole library, and SciPy with it. Cached kernels need neither."""
    if not TESTED:
        context.refresh()
