"""No two compiled functions share a name, since the cache could then give one for the other."""

import gc
import importlib
import inspect
import pkgutil
from collections import Counter

import pytest
from numba.core.ccallback import CFunc
from numba.core.dispatcher import Dispatcher
from numba.core.typing.templates import builtin_registry

import mgfast as mg
from mgfast._kernels.simd.names import named_by_closure

from support import STEEL, ZEK


def compiled_functions():
    """Each Python function of ours that Numba knows, once for each way it is compiled."""
    found = set()
    for each in gc.get_objects():
        if issubclass(type(each), Dispatcher):
            found.add((each.py_func, repr(each.targetoptions)))
        elif issubclass(type(each), CFunc):
            found.add((each.__wrapped__, "by address"))
    # A jitable function is in the registry, and also has a dispatcher once it was compiled.
    primitives = {function for function, _ in builtin_registry.globals} - {f for f, _ in found}
    found |= {(function, "primitive") for function in primitives}
    return [
        f for f, _ in found if inspect.isfunction(f) and str(f.__module__).startswith("mgfast.")
    ]


@pytest.mark.slow
def test_no_two_compiled_functions_share_a_module_and_a_name():
    for module in pkgutil.walk_packages(mg._kernels.__path__, "mgfast._kernels."):
        importlib.import_module(module.name)
    lives = [mg.life_function([0.01, -0.01], m, "strain", ["scale"]).compiled for m in (ZEK, STEEL)]
    functions = compiled_functions()
    names = Counter((function.__module__, function.__qualname__) for function in functions)
    assert [name for name, count in names.items() if count > 1] == []

    made_from = Counter(function.__code__.co_name for function in functions)
    assert (
        made_from["fit_missing"] == made_from["solve_masing"] == made_from["follow_variants"] == 2
    )
    assert made_from["splat"] == 1
    assert made_from["life"] >= len(lives)


def factory(function, factor):
    def made(x):
        return factor * function(x)

    return named_by_closure(made)


def test_what_a_factory_makes_is_named_after_all_that_it_closes_over():
    inner = [factory(abs, 1.0), factory(abs, 2.0)]
    made = [*inner, factory(round, 1.0), *(factory(function, 1.0) for function in inner)]
    assert len({function.__qualname__ for function in made}) == 5
    assert factory(abs, 2.0).__qualname__ == made[1].__qualname__
    assert made[4](-3) == 6
    with pytest.raises(TypeError, match="may close over numbers"):
        factory(abs, [1.0])
