"""Writing only the chosen lanes, side by side."""

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from .jit import inline
from .lanes import INT32, INT64, WIDTH, Code, Floats, Lanes, primitive

_GROUP = 4  # floats that one permute instruction moves, as eight halves
_HALVES = ir.VectorType(INT32, 2 * _GROUP)
_ORDERS = np.array(
    [
        sorted(range(2 * _GROUP), key=lambda half: not chosen >> half // 2 & 1)
        for chosen in range(1 << _GROUP)
    ],
    np.int32,
)


@inline
def lanes_before(stop: int, start: int) -> int:
    """The bits of the lanes from `start` on that lie before `stop`."""
    return (1 << min(stop - start, WIDTH)) - 1


def _permuted(code: Code, halves: ir.Value, order: ir.Value) -> ir.Value:
    builder = code.builder
    *_, features = code.context.codegen().magic_tuple()
    if "+avx2" in features.split(","):  # LLVM does not find this instruction by itself
        kind = ir.FunctionType(_HALVES, [_HALVES, _HALVES])
        permute = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.avx2.permd")
        return builder.call(permute, [halves, order])
    moved = ir.Constant(_HALVES, None)
    for half in map(INT32, range(2 * _GROUP)):
        source = builder.extract_element(halves, builder.extract_element(order, half))
        moved = builder.insert_element(moved, source, half)
    return moved


def _emit_store_chosen(
    code: Code, array: ir.Value, at: ir.Value, values: ir.Value, chosen: ir.Value
) -> ir.Value:
    builder = code.builder
    table = code.context.insert_unique_const(
        builder.module,
        "mgfast.orders",
        ir.ArrayType(_HALVES, len(_ORDERS))([_HALVES(order) for order in _ORDERS.tolist()]),
    )
    for first in range(0, WIDTH, _GROUP):
        own = builder.and_(builder.lshr(chosen, INT64(first)), INT64(len(_ORDERS) - 1))
        order = builder.load(builder.gep(table, [INT64(0), own]))
        group = code.shuffle(values, values, list(range(first, first + _GROUP)))
        moved = _permuted(code, builder.bitcast(group, _HALVES), order)
        target = code.pointer(array, at, group.type)
        builder.store(builder.bitcast(moved, group.type), target, align=8)
        at = builder.add(at, builder.ctpop(own))
    return at


@primitive(types.int64, _emit_store_chosen)
def store_chosen(array: Floats, at: int, values: Lanes, chosen: int) -> int:
    """Write the lanes whose bits are set from array[at] on, and return the index after them.

    What follows them is spoilt, up to array[at + WIDTH].
    """
    kept = values[[lane for lane in range(WIDTH) if chosen >> lane & 1]]
    array[at : at + len(kept)] = kept
    return at + len(kept)
