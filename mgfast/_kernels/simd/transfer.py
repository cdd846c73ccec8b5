"""Moving `Lanes` between registers and contiguous arrays, which are indexed as flat."""

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from .lanes import INT32, INT64, LANES, VECTOR, WIDTH, Code, Floats, Integers, Lanes, primitive

FIELDS = 16  # floats in a record: two cache lines
_TILE = 8
_TILE_ROW = ir.VectorType(ir.DoubleType(), _TILE)


def _emit_load(code: Code, array: ir.Value, start: ir.Value) -> ir.Value:
    return code.builder.load(code.pointer(array, start, VECTOR), align=8)


def _emit_store(code: Code, array: ir.Value, start: ir.Value, value: ir.Value) -> None:
    code.builder.store(value, code.pointer(array, start, VECTOR), align=8)


@primitive(LANES, _emit_load)
def load(array: Floats, start: int) -> Lanes:
    return array.reshape(-1)[start + np.arange(WIDTH)]


def _emit_load_singles(code: Code, array: ir.Value, start: ir.Value) -> ir.Value:
    singles = code.pointer(array, start, ir.VectorType(ir.FloatType(), WIDTH))
    return code.builder.fpext(code.builder.load(singles, align=4), VECTOR)


@primitive(LANES, _emit_load_singles)
def load_singles(array: NDArray[np.float32], start: int) -> Lanes:
    return array.reshape(-1)[start + np.arange(WIDTH)].astype(np.float64)


@primitive(types.none, _emit_store)
def store(array: Floats, start: int, value: Lanes) -> None:
    array.reshape(-1)[start + np.arange(WIDTH)] = value


@primitive(
    LANES, lambda code, array, at: _emit_load(code, array, code.builder.mul(at, INT64(WIDTH)))
)
def row(array: Floats, index: int) -> Lanes:
    """One row of an array that is WIDTH wide."""
    return array[index].copy()


def _emit_prefetch(code: Code, array: ir.Value, index: ir.Value) -> None:
    address = code.builder.bitcast(code.builder.gep(array.data, [index]), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, INT32, INT32, INT32])
    function = cgutils.get_or_insert_function(code.builder.module, kind, "llvm.prefetch.p0")
    code.builder.call(function, [address, INT32(0), INT32(2), INT32(1)])  # to read, level 2, data


@primitive(types.none, _emit_prefetch)
def prefetch(array: Floats, index: int) -> None:
    """Ask for an element ahead of its use. It may lie beyond the array."""


def _emit_pick(code: Code, array: ir.Value, rows: ir.Value) -> ir.Value:
    builder, result = code.builder, ir.Constant(VECTOR, None)
    for lane in range(WIDTH):
        index = builder.fptosi(builder.extract_element(rows, INT32(lane)), INT64)
        flat = builder.add(builder.mul(index, INT64(WIDTH)), INT64(lane))
        value = builder.load(code.pointer(array, flat, ir.DoubleType()))
        result = builder.insert_element(result, value, INT32(lane))
    return result


@primitive(LANES, _emit_pick)
def pick(array: Floats, rows: Lanes) -> Lanes:
    """Each lane from a row of its own."""
    return array[rows.astype(np.int64), np.arange(WIDTH)]


def _emit_take(
    code: Code, array: ir.Value, ids: ir.Value, start: ir.Value, stop: ir.Value
) -> ir.Value:
    result = ir.Constant(VECTOR, None)
    for lane, index in enumerate(_listed(code, ids, start, stop)):
        value = code.builder.load(code.pointer(array, index, ir.DoubleType()))
        result = code.builder.insert_element(result, value, INT32(lane))
    return result


@primitive(LANES, _emit_take)
def take(array: Floats, ids: Integers, start: int, stop: int) -> Lanes:
    """array[ids[start:stop]]. Spare lanes repeat the last."""
    return array[ids[np.minimum(start + np.arange(WIDTH), stop - 1)]]


def _transposed(code: Code, tile: list[ir.Value]) -> list[ir.Value]:
    """An 8 by 8 transpose in 24 shuffles: several times faster than gather instructions."""
    for step in (1, 2, 4):
        low = [i if not i & step else _TILE + i - step for i in range(_TILE)]
        high = [i + step for i in low]
        tile = [
            code.shuffle(tile[i & ~step], tile[i | step], high if i & step else low)
            for i in range(_TILE)
        ]
    return tile


def _listed(code: Code, ids: ir.Value, start: ir.Value, stop: ir.Value) -> list[ir.Value]:
    """The id of each lane."""
    builder, listed = code.builder, []
    last = builder.sub(stop, INT64(1))
    for lane in range(WIDTH):
        at = builder.add(start, INT64(lane))
        at = builder.select(builder.icmp_signed("<", at, last), at, last)
        listed.append(builder.load(code.pointer(ids, at, INT64)))
    return listed


def _record_starts(code: Code, ids: ir.Value, start: ir.Value, stop: ir.Value) -> list[ir.Value]:
    return [code.builder.mul(at, INT64(FIELDS)) for at in _listed(code, ids, start, stop)]


def _tile_pointers(
    code: Code, records: ir.Value, starts: list[ir.Value], field: int
) -> list[ir.Value]:
    return [code.pointer(records, code.builder.add(at, INT64(field)), _TILE_ROW) for at in starts]


def load_tiles(code: Code, array: ir.Value, starts: list[ir.Value], field: int) -> list[ir.Value]:
    """The eight floats from `field` on of each lane's record, as one vector a field."""
    rows = [code.builder.load(at, align=8) for at in _tile_pointers(code, array, starts, field)]
    tiles = [_transposed(code, rows[lane : lane + _TILE]) for lane in range(0, WIDTH, _TILE)]
    if len(tiles) == 1:
        return tiles[0]
    return [code.shuffle(low, high, list(range(WIDTH))) for low, high in zip(*tiles, strict=True)]


def _emit_gather(
    code: Code, records: ir.Value, ids: ir.Value, start: ir.Value, stop: ir.Value
) -> ir.Value:
    starts, fields = _record_starts(code, ids, start, stop), []
    for field in range(0, FIELDS, _TILE):
        fields += load_tiles(code, records, starts, field)
    return code.context.make_tuple(code.builder, code.result_type, fields)


def _emit_scatter(
    code: Code,
    records: ir.Value,
    ids: ir.Value,
    start: ir.Value,
    stop: ir.Value,
    fields: list[ir.Value],
) -> None:
    starts = _record_starts(code, ids, start, stop)
    for lane in range(0, WIDTH, _TILE):
        own = list(range(lane, lane + _TILE))
        for field in range(0, FIELDS, _TILE):
            tile = [code.shuffle(value, value, own) for value in fields[field : field + _TILE]]
            pointers = _tile_pointers(code, records, starts[lane : lane + _TILE], field)
            for value, pointer in zip(_transposed(code, tile), pointers, strict=True):
                code.builder.store(value, pointer, align=8)


@primitive(types.UniTuple(LANES, FIELDS), _emit_gather)
def gather(records: Floats, ids: Integers, start: int, stop: int) -> tuple[Lanes, ...]:
    """The records ids[start:stop], one Lanes a field. Spare lanes repeat the last record."""
    return tuple(records[ids[np.minimum(start + np.arange(WIDTH), stop - 1)]].T.copy())


@primitive(types.none, _emit_scatter)
def scatter(
    records: Floats, ids: Integers, start: int, stop: int, fields: tuple[Lanes, ...]
) -> None:
    """The reverse of `gather`. Spare lanes must repeat the last record."""
    records[ids[np.minimum(start + np.arange(WIDTH), stop - 1)]] = np.transpose(fields)


def _emit_load_until(code: Code, array: ir.Value, start: ir.Value, stop: ir.Value) -> ir.Value:
    builder = code.builder
    last = builder.load(code.pointer(array, builder.sub(stop, INT64(1)), ir.DoubleType()))
    used = code.compare(
        "<", VECTOR([float(lane) for lane in range(WIDTH)]), builder.sub(stop, start)
    )
    return code.select(used, _emit_load(code, array, start), last)


@primitive(LANES, _emit_load_until)
def load_until(array: Floats, start: int, stop: int) -> Lanes:
    """array[start:stop], with spare lanes as in `gather`. The array needs WIDTH of slack."""
    return np.where(start + np.arange(WIDTH) < stop, load(array, start), array[stop - 1])


def _field_starts(code: Code, level: ir.Value) -> list[ir.Value]:
    first = code.builder.mul(level, INT64(FIELDS * WIDTH))
    return [code.builder.add(first, INT64(field * WIDTH)) for field in range(FIELDS)]


def _emit_load_level(code: Code, stack: ir.Value, level: ir.Value) -> ir.Value:
    fields = [_emit_load(code, stack, start) for start in _field_starts(code, level)]
    return code.context.make_tuple(code.builder, code.result_type, fields)


def _emit_store_level(code: Code, stack: ir.Value, level: ir.Value, fields: list[ir.Value]) -> None:
    for start, value in zip(_field_starts(code, level), fields, strict=True):
        _emit_store(code, stack, start, value)


@primitive(types.UniTuple(LANES, FIELDS), _emit_load_level)
def load_level(stack: Floats, level: int) -> tuple[Lanes, ...]:
    """One record a lane, from an array of shape (levels, FIELDS, WIDTH)."""
    return tuple(stack[level].copy())


@primitive(types.none, _emit_store_level)
def store_level(stack: Floats, level: int, fields: tuple[Lanes, ...]) -> None:
    stack[level] = fields
