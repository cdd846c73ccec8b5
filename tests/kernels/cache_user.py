"""One of several programs that share a cache. `test_shared_cache.py` runs it in new processes."""

import collections
import gc
import json
import multiprocessing
import os
import warnings

import numba
import numpy as np
from numba.core.bytecode import FunctionIdentity
from numba.core.dispatcher import Dispatcher
from scipy import stats

import mgfast as mg

import naive

BLOCK, KT = np.array([150.0, -150.0, 100.0, -60.0]), 2.0
NOTCH = mg.Notch(KT)
MATERIALS = "ZEK100-O", "Man-Ten"  # one twins, and one follows Masing's rule


def right_life(material, history=BLOCK, control=NOTCH):
    loops = naive.Chain(material, control).follow(history)[1]
    model = material.life_models[0]
    return 1 / sum(1 / naive.cycles_to_failure(material, model, *loop) for loop in loops)


def _life_function(material):
    return mg.life_function(BLOCK, material, NOTCH, ["scale"])


def _by_monte_carlo(material):
    vary = {"scale": stats.uniform(1, 1e-12)}
    return mg.monte_carlo(BLOCK, material, NOTCH, vary=vary, samples=8).lives[0]


def _by_step_test(material):
    return 1e15 / mg.step_test(mg.Program([(BLOCK, 10**15)]), material, NOTCH).damage[0]


def _by_scale(material):
    life = right_life(material)
    return life * mg.scale_for_life(BLOCK, material, NOTCH, target_life=life)


def _by_kt(material):
    life = right_life(material)
    return life * mg.kt_for_life(BLOCK, material, target_life=life) / KT


def _by_bending(material):
    surface = mg.bending.life(mg.bending.round_bar(8), material, 60 * BLOCK)
    return right_life(material) * surface.life / right_life(material, surface.strain, "strain")


# Each gives the life of BLOCK at NOTCH, or misses it by the factor by which its own answer is off.
ENTRY_POINTS = {
    "life": lambda m: mg.life(BLOCK, m, NOTCH),
    "prepare": lambda m: mg.life(mg.prepare(BLOCK), m, NOTCH),
    "analyze": lambda m: mg.analyze(BLOCK, m, NOTCH).life,
    "lives": lambda m: mg.lives([BLOCK], m, NOTCH)[0],
    "sweep": lambda m: mg.sweep(BLOCK, m, NOTCH, vary={"scale": [1]})[0],
    "monte_carlo": _by_monte_carlo,
    "life_function": lambda m: _life_function(m)([1.0]),
    "compiled": lambda m: _life_function(m).compiled(np.ones(1)),
    "duty_cycle": lambda m: mg.duty_cycle({"all": (BLOCK, 1)}, m, NOTCH).life,
    "step_test": _by_step_test,
    "scale_for_life": _by_scale,
    "kt_for_life": _by_kt,
    "bending": _by_bending,
    "multiaxial": lambda m: mg.multiaxial.life(m, stress=np.outer(BLOCK, [KT, 0, 0])).life,
    "field": lambda m: mg.field.life([[[KT, 0, 0]]], BLOCK[:, None], m).life[0],
}


def _dispatchers():
    found = [each for each in gc.get_objects() if issubclass(type(each), Dispatcher)]
    return [each for each in found if each.py_func.__module__.startswith("mgfast._kernels")]


def _count_as_other_processes_do():
    """The worst luck: Numba's count is the same for the same source, in every process.

    Left to chance, two counts seldom meet. Within this process they still all differ.
    """
    identify, counts = FunctionIdentity.from_function, collections.Counter()

    def from_function(function):
        identity = identify(function)
        if identity.modname.startswith("mgfast"):
            counts[identity.code] += 1
            identity.unique_id = counts[identity.code]
        return identity

    FunctionIdentity.from_function = from_function


def _compile_a_users_function(number):
    @numba.njit
    def own(values):
        return max(values[0], min(values[1], number))

    assert own(np.array([-1.0, 99.0])) == number


def _foreign_symbols():
    """Numba's own helpers share names too, so none of them may remain in a kernel."""
    kernels = [each for each in _dispatchers() if "no_cpython_wrapper" not in each.targetoptions]
    return [
        function.name
        for kernel in kernels
        for result in kernel.overloads.values()
        for function in result.library._get_module_for_linking().functions
        if not function.is_declaration and "6mgfast" not in function.name
    ]


def main(jobs, with_own_names):
    """Do the jobs, and print all that was wrong."""
    warnings.simplefilter("ignore", mg.FatigueWarning)
    _count_as_other_processes_do()
    for each in [] if with_own_names else _dispatchers():
        each.py_func.__qualname__ = each.py_func.__code__.co_qualname
    wrong = []
    for number, (entry_point, name) in enumerate(jobs):
        _compile_a_users_function(number)
        material = mg.load_material(name)
        try:
            life = ENTRY_POINTS[entry_point](material)
        except mg.InputError as error:
            wrong.append(f"{entry_point} of {name}: {error}")
            continue
        if not abs(life / right_life(material) - 1) < 1e-5:
            wrong.append(f"{entry_point} of {name}: {life:g} for {right_life(material):g}")
    print(json.dumps(wrong + _foreign_symbols()), flush=True)


def in_turn(shares, with_own_names):
    """A process for each share. A fork spares it the imports, and has none of the kernels yet."""
    assert mg.field and mg.bending and mg.monte_carlo
    _compile_a_users_function(0)  # Numba sets itself up as it first compiles
    assert not any(each.overloads for each in _dispatchers())
    processes = multiprocessing.get_context("fork" if hasattr(os, "fork") else "spawn")
    for share in shares:
        process = processes.Process(target=main, args=(share, with_own_names))
        process.start()
        process.join()
