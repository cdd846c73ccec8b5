"""`Lanes`: WIDTH floats that a kernel treats as one number.

Compiled, a Lanes value is an LLVM vector, so every operator is a vector instruction on any
processor. With the JIT off it is a NumPy array, and the Python bodies below run instead.
Never use `+=` on one: the NumPy form would change it in place.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel.manager import DataModelManager
from numba.core.typing.templates import AbstractTemplate, Signature, infer_global, signature
from numba.extending import lower_builtin, models, register_model
from numpy.typing import NDArray

from .names import Function
from .width import WIDTH as WIDTH

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
# Each is one thing when compiled and another when not, which no Python type can say.
Lanes: TypeAlias = Any
Mask: TypeAlias = Any
Emitter: TypeAlias = Callable[..., ir.Value | None]  # writes LLVM, and gives its result

INT32, INT64 = ir.IntType(32), ir.IntType(64)
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
INTEGER_VECTOR = ir.VectorType(INT64, WIDTH)
_FUSE = ("contract",)  # fused multiply-add only; nothing that assumes there is no NaN


class _VectorType(types.Type):
    def __init__(self, name: str, bits: int) -> None:
        self.bits = bits
        super().__init__(name)


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, vector: _VectorType) -> None:
        stored = VECTOR if vector.bits == 64 else ir.VectorType(ir.IntType(1), WIDTH)
        super().__init__(manager, vector, stored)


LANES, MASK = _VectorType("mgfast.Lanes", 64), _VectorType("mgfast.Mask", 1)


def _declare(
    function: Callable[..., object], result_type: Callable[..., types.Type | None]
) -> None:
    class Template(AbstractTemplate):
        key = function

        def generic(self, arguments: tuple[types.Type, ...], keywords: object) -> Signature | None:
            result = result_type(*arguments)
            return result and signature(result, *map(types.unliteral, arguments))

    infer_global(function, types.Function(Template))


def primitive(result: types.Type, emit: Emitter) -> Callable[[Function], Function]:
    """Give a Python function a compiled form: `emit(code, *arguments)` writes its LLVM."""

    def register(function: Function) -> Function:
        _declare(function, lambda *_: result)
        lower_builtin(function, types.VarArg(types.Any))(_lowering(emit))
        return function

    return register


def _lowering(emit: Emitter) -> Emitter:
    def lower(
        context: BaseContext, builder: ir.IRBuilder, call: Signature, values: tuple[ir.Value, ...]
    ) -> ir.Value:
        code = Code(context, builder, call.return_type)
        result = emit(code, *map(code.argument, call.args, values))
        return context.get_dummy_value() if result is None else result

    return lower


class Code:
    """An LLVM builder with the few operations that the primitives share."""

    def __init__(
        self, context: BaseContext, builder: ir.IRBuilder, result_type: types.Type
    ) -> None:
        self.context, self.builder, self.result_type = context, builder, result_type

    def argument(self, kind: types.Type, value: ir.Value) -> ir.Value:
        if isinstance(kind, types.Array):
            if kind.layout != "C":
                raise TypeError("vector loads and stores need contiguous arrays")
            return self.context.make_array(kind)(self.context, self.builder, value)
        if isinstance(kind, types.Integer):
            return self.context.cast(self.builder, value, kind, types.int64)
        if isinstance(kind, types.BaseTuple):
            return cgutils.unpack_tuple(self.builder, value)
        return value

    def shuffle(self, first: ir.Value, second: ir.Value, order: list[int]) -> ir.Value:
        mask = ir.Constant(ir.VectorType(INT32, len(order)), order)
        return self.builder.shuffle_vector(first, second, mask)

    def lanes(self, value: ir.Value) -> ir.Value:
        if isinstance(value.type, ir.VectorType):
            return value
        if isinstance(value.type, ir.IntType):
            value = self.builder.sitofp(value, ir.DoubleType())
        first = self.builder.insert_element(ir.Constant(VECTOR, None), value, INT32(0))
        return self.shuffle(first, first, [0] * WIDTH)

    def arithmetic(self, name: str, left: ir.Value, right: ir.Value) -> ir.Value:
        return getattr(self.builder, name)(self.lanes(left), self.lanes(right), flags=_FUSE)

    def compare(self, relation: str, left: ir.Value, right: ir.Value) -> ir.Value:
        return self.builder.fcmp_ordered(relation, self.lanes(left), self.lanes(right))

    def select(self, mask: ir.Value, chosen: ir.Value, other: ir.Value) -> ir.Value:
        return self.builder.select(mask, self.lanes(chosen), self.lanes(other))

    def intrinsic(self, name: str, value: ir.Value) -> ir.Value:
        kind = ir.FunctionType(VECTOR, [VECTOR])
        full_name = f"llvm.{name}.v{WIDTH}f64"
        function = cgutils.get_or_insert_function(self.builder.module, kind, full_name)
        return self.builder.call(function, [value])

    def bits(self, mask: ir.Value) -> ir.Value:
        return self.builder.zext(self.builder.bitcast(mask, ir.IntType(WIDTH)), INT64)

    def pointer(self, array: ir.Value, start: ir.Value, kind: ir.Type) -> ir.Value:
        """The address of element `start`, checked when Numba's bounds checking is on."""
        if self.context.enable_boundscheck:
            last = self.builder.add(start, INT64(getattr(kind, "count", 1) - 1))
            for index in (start, last):
                cgutils.do_boundscheck(self.context, self.builder, index, array.nitems)
        return self.builder.bitcast(self.builder.gep(array.data, [start]), kind.as_pointer())


def _binary(function: Callable[..., object], result: types.Type, emit: Emitter) -> None:
    def result_type(*pair: types.Type) -> types.Type | None:
        numbers = all(kind == LANES or isinstance(kind, types.Number) for kind in pair)
        return result if LANES in pair and numbers else None

    _declare(function, result_type)
    for pair in ((LANES, LANES), (LANES, types.Number), (types.Number, LANES)):
        lower_builtin(function, *pair)(_lowering(emit))


def _closed(
    function: Callable[..., object], operands: tuple[types.Type, ...], emit: Emitter
) -> None:
    _declare(function, lambda *given: operands[0] if given == operands else None)
    lower_builtin(function, *operands)(_lowering(emit))


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _binary(getattr(operator, _name), LANES, lambda c, a, b, i=_instruction: c.arithmetic(i, a, b))
for _name, _relation in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _binary(getattr(operator, _name), MASK, lambda c, a, b, r=_relation: c.compare(r, a, b))
_closed(operator.neg, (LANES,), lambda code, a: code.builder.fneg(a))
_closed(abs, (LANES,), lambda code, a: code.intrinsic("fabs", a))
_closed(operator.and_, (MASK, MASK), lambda code, a, b: code.builder.and_(a, b))
_closed(operator.or_, (MASK, MASK), lambda code, a, b: code.builder.or_(a, b))


@primitive(LANES, Code.lanes)
def splat(value: float) -> Lanes:
    """The same number in every lane."""
    return np.full(WIDTH, float(value))


@primitive(LANES, lambda code: VECTOR([float(lane) for lane in range(WIDTH)]))
def lane_numbers() -> Lanes:
    return np.arange(float(WIDTH))


@primitive(types.float64, lambda code, x, lane: code.builder.extract_element(x, lane))
def lane_of(x: Lanes, lane: int) -> float:
    return float(x[lane])


@primitive(LANES, Code.select)
def where(mask: Mask, chosen: Lanes, other: Lanes) -> Lanes:
    return np.where(mask, chosen, other)


@primitive(LANES, lambda code, x, limit: code.select(code.compare(">", x, limit), limit, x))
def at_most(x: Lanes, limit: Lanes) -> Lanes:
    """The smaller of the two; a NaN in `x` stays."""
    return np.where(x > limit, limit, x)


@primitive(LANES, lambda code, x, limit: code.select(code.compare("<", x, limit), limit, x))
def at_least(x: Lanes, limit: Lanes) -> Lanes:
    """The larger of the two; a NaN in `x` stays."""
    return np.where(x < limit, limit, x)


@primitive(LANES, lambda code, x: code.intrinsic("sqrt", x))
def sqrt(x: Lanes) -> Lanes:
    return np.sqrt(x)


@primitive(types.int64, Code.bits)
def bits(mask: Mask) -> int:
    """The mask as an integer, lane 0 lowest."""
    return sum(1 << int(lane) for lane in np.flatnonzero(mask))


ALL_LANES = (1 << WIDTH) - 1


@primitive(types.int64, lambda code, word: code.builder.cttz(word, ir.IntType(1)(1)))
def lowest_bit(word: int) -> int:
    """The place of the lowest set bit of a word that is not zero."""
    return (int(word) & -int(word)).bit_length() - 1


def _emit_keep_apart(code: Code) -> None:
    code.builder.function.attributes.add("noinline")


@primitive(types.none, _emit_keep_apart)
def keep_apart() -> None:
    """Stop the calling routine from being copied into its callers.

    A tight integer loop then keeps its registers, and a rarely run routine is compiled only once.
    """


@primitive(types.int64, lambda code, word: code.builder.ctpop(word))
def count_bits(word: int) -> int:
    return int(word).bit_count()


def _emit_either(code: Code, condition: ir.Value, chosen: ir.Value, other: ir.Value) -> ir.Value:
    choice = code.builder.select(condition, chosen, other)
    choice.set_metadata("unpredictable", code.builder.module.add_metadata([]))
    return choice


@primitive(types.int64, _emit_either)
def either(condition: bool, chosen: int, other: int) -> int:
    """A choice between integers that the compiler must not turn into a branch."""
    return chosen if condition else other


def _emit_polynomial(code: Code, x: ir.Value, terms: list[ir.Value]) -> ir.Value:
    """Estrin's scheme: terms are joined in pairs, so that few products wait for each other."""
    while len(terms) > 1:
        joined = [
            code.arithmetic("fadd", code.arithmetic("fmul", high, x), low)
            for low, high in zip(terms[::2], terms[1::2], strict=False)
        ]
        terms, x = joined + terms[2 * len(joined) :], code.arithmetic("fmul", x, x)
    return terms[0]


@primitive(LANES, _emit_polynomial)
def polynomial(x: Lanes, coefficients: tuple[float, ...]) -> Lanes:
    """Σ coefficients[i] · x^i."""
    return np.polyval(coefficients[::-1], x)


def _emit_shift(instruction: str) -> Emitter:
    def emit(code: Code, x: ir.Value, offset: ir.Value) -> ir.Value:
        builder = code.builder
        moved = getattr(builder, instruction)(
            builder.bitcast(x, INTEGER_VECTOR), INTEGER_VECTOR(52)
        )
        base = builder.bitcast(code.lanes(offset), INTEGER_VECTOR)
        return builder.bitcast(builder.add(moved, base), VECTOR)

    return emit


@primitive(LANES, _emit_shift("shl"))
def add_to_exponent(whole: Lanes, x: Lanes) -> Lanes:
    """x · 2^k, where k is the integer in the lowest bits of `whole`."""
    return ((whole.view(np.int64) << 52) + np.asarray(x).view(np.int64)).view(np.float64)


@primitive(LANES, _emit_shift("lshr"))
def exponent_into(x: Lanes, whole: Lanes) -> Lanes:
    """`whole` with the stored exponent of x > 0 added to its lowest bits."""
    return ((x.view(np.int64) >> 52) + np.asarray(whole).view(np.int64)).view(np.float64)


@primitive(types.uint64, lambda code, index: index)
def unsigned(index: int) -> int:
    """An index that is known not to be negative, which spares the test for that."""
    return int(index)
