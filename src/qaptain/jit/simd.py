"""Vectors of 16 lanes for Numba, as explicit LLVM vectors that any CPU can lower.

``+``, ``-`` and ``*`` work lane by lane, and repeat a scalar operand across the
lanes. Integer lanes wrap, so a sum may overflow on its way to a value that fits.
Comparisons give a vector of booleans, for ``select``, ``bits``, ``&`` and ``|``.

The stock compiler needs this file too, so it imports nothing from ``numba.core``.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16
_BIT, _I32 = ir.IntType(1), ir.IntType(32)


class _Vector(types.Type):
    def __init__(self, lane: Any) -> None:
        self.lane = lane
        super().__init__(name=f"vector({lane})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, front_type: _Vector) -> None:
        lane = manager.lookup(front_type.lane).get_value_type()
        super().__init__(manager, front_type, ir.VectorType(lane, LANES))


def _indices(values: Any) -> Any:
    values = list(values)
    return ir.Constant(ir.VectorType(_I32, len(values)), values)


def _spread(context: Any, builder: Any, value: Any, given: Any, vector: _Vector) -> Any:
    """Return ``value`` as a vector, repeating it if it is a scalar."""
    if isinstance(given, _Vector):
        return value
    blank = ir.Constant(context.get_value_type(vector), None)
    first = builder.insert_element(blank, context.cast(builder, value, given, vector.lane), _I32(0))
    return builder.shuffle_vector(first, blank, _indices([0] * LANES))


def _compare(builder: Any, symbol: str, lane: Any, x: Any, y: Any) -> Any:
    compare = builder.fcmp_ordered if isinstance(lane, types.Float) else builder.icmp_signed
    return compare(symbol, x, y)


def _define_operator(function: Any, name: str) -> None:
    comparison = not name.isidentifier()

    def signature(x: Any, y: Any) -> Any:
        vectors = {arg for arg in (x, y) if isinstance(arg, _Vector)}
        if len(vectors) != 1:
            return None
        result = _Vector(types.boolean) if comparison else vectors.pop()
        return result(types.unliteral(x), types.unliteral(y))

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        vector = next(arg for arg in sig.args if isinstance(arg, _Vector))
        x, y = (_spread(context, builder, *arg, vector) for arg in zip(args, sig.args, strict=True))
        if comparison:
            return _compare(builder, name, vector.lane, x, y)
        return getattr(builder, "f" + name if isinstance(vector.lane, types.Float) else name)(x, y)

    type_callable(function)(lambda _: signature)
    for operands in (_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector):
        lower_builtin(function, *operands)(emit)


for _function, _name in {
    operator.add: "add",
    operator.sub: "sub",
    operator.mul: "mul",
    operator.and_: "and_",
    operator.or_: "or_",
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
    operator.eq: "==",
}.items():
    _define_operator(_function, _name)


def _primitive(definition: Callable[..., Any]) -> Callable[..., Any]:
    """Make a function from one that maps argument types to a signature and its code."""
    return intrinsic(definition)


@_primitive
def pointer(_: Any, array: Any, offset: Any) -> Any:
    """Point into an array. Indexing a pointer skips NumPy's test for negative indices."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        return builder.gep(context.make_array(array)(context, builder, args[0]).data, [args[1]])

    return types.CPointer(array.dtype)(array, types.intp), emit


def _address(builder: Any, base: Any, offset: Any, vector: Any) -> Any:
    return builder.bitcast(builder.gep(base, [offset]), vector.as_pointer())


@_primitive
def load(_: Any, base: Any, offset: Any) -> Any:
    """Read ``base[offset : offset + LANES]``."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        vector = context.get_value_type(sig.return_type)
        return builder.load(_address(builder, args[0], args[1], vector), align=1)

    return _Vector(base.dtype)(base, types.intp), emit


@_primitive
def store(_: Any, base: Any, offset: Any, value: Any) -> Any:
    """Write a vector to ``base[offset : offset + LANES]``."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> None:
        builder.store(args[2], _address(builder, args[0], args[1], args[2].type), align=1)

    return types.none(base, types.intp, _Vector(base.dtype)), emit


@_primitive
def gather(_: Any, base: Any, offsets: Any, start: Any) -> Any:
    """Read ``base[offsets[start + k]]`` into each lane k."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        result = ir.Constant(context.get_value_type(sig.return_type), None)
        first = builder.gep(args[1], [args[2]])
        for k in range(LANES):
            offset = builder.load(builder.gep(first, [_I32(k)]))
            value = builder.load(builder.gep(args[0], [offset]))
            result = builder.insert_element(result, value, _I32(k))
        return result

    return _Vector(base.dtype)(base, offsets, types.intp), emit


@_primitive
def splat(_: Any, like: Any, value: Any) -> Any:
    """Repeat ``value`` in lanes of the type that the pointer or array ``like`` holds."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        return _spread(context, builder, args[1], sig.args[1], sig.return_type)

    return _Vector(like.dtype)(like, types.unliteral(value)), emit


@_primitive
def convert(_: Any, like: Any, value: Any) -> Any:
    """Convert lanes to the type that ``like`` holds."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        target = context.get_value_type(sig.return_type)
        wider = like.dtype.bitwidth > value.lane.bitwidth
        if isinstance(value.lane, types.Float):
            if not isinstance(like.dtype, types.Float):
                return builder.fptosi(args[1], target)
            return (builder.fpext if wider else builder.fptrunc)(args[1], target)
        if isinstance(like.dtype, types.Float):
            return builder.sitofp(args[1], target)
        return (builder.sext if wider else builder.trunc)(args[1], target)

    return _Vector(like.dtype)(like, value), emit


@_primitive
def lane_numbers(_: Any) -> Any:
    """Return 0, 1, ..., 15."""
    return _Vector(types.int32)(), lambda *_: _indices(range(LANES))


@_primitive
def lane(_: Any, value: Any, index: Any) -> Any:
    """Return one lane."""
    return value.lane(value, types.intp), lambda _, b, __, args: b.extract_element(*args)


@_primitive
def select(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """Take ``chosen`` where the mask holds, else ``other``. One of them may be a scalar."""
    vector = chosen if isinstance(chosen, _Vector) else other

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        x, y = (_spread(context, builder, args[k], sig.args[k], vector) for k in (1, 2))
        return builder.select(args[0], x, y)

    return vector(mask, types.unliteral(chosen), types.unliteral(other)), emit


def _extreme(symbol: str) -> Callable[..., Any]:
    def define(_: Any, x: Any, y: Any) -> Any:
        def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
            return builder.select(_compare(builder, symbol, x.lane, *args), *args)

        return x(x, x), emit

    return _primitive(define)


lower, higher = _extreme("<"), _extreme(">")


@_primitive
def square_root(_: Any, value: Any) -> Any:
    """Return the square root of each lane."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        name = f"llvm.sqrt.v{LANES}f{value.lane.bitwidth}"
        kind = ir.FunctionType(args[0].type, [args[0].type])
        return builder.call(builder.module.declare_intrinsic(name, fnty=kind), args)

    return value(value), emit


def _fold(combine: Callable[..., Any]) -> Callable[..., Any]:
    def define(_: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
            x = args[0]
            for half in 8, 4, 2, 1:
                parts = [
                    builder.shuffle_vector(x, x, _indices(range(k, k + half))) for k in (0, half)
                ]
                x = combine(builder, value.lane, *parts)
            return builder.extract_element(x, _I32(0))

        return value.lane(value), emit

    return _primitive(define)


smallest = _fold(lambda b, kind, x, y: b.select(_compare(b, "<", kind, x, y), x, y))
total = _fold(lambda b, kind, x, y: (b.fadd if isinstance(kind, types.Float) else b.add)(x, y))


@_primitive
def bits(_: Any, mask: Any) -> Any:
    """Return a mask as an integer, lane 0 in the lowest bit."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(args[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), emit


@_primitive
def lowest_bit(_: Any, value: Any) -> Any:
    """Return the position of the lowest bit that is set."""
    return types.int64(types.int64), lambda _, b, __, args: b.cttz(args[0], _BIT(0))


@_primitive
def highest_bit(_: Any, value: Any) -> Any:
    """Return the position of the highest bit that is set."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        return builder.sub(args[0].type(63), builder.ctlz(args[0], _BIT(0)))

    return types.int64(types.int64), emit


@_primitive
def bit_count(_: Any, value: Any) -> Any:
    """Return the number of bits that are set."""
    return types.int64(types.int64), lambda _, b, __, args: b.ctpop(args[0])


@_primitive
def pair_products(_: Any, like: Any, matrix: Any, offset: Any, factors: Any, at: Any) -> Any:
    """Return ``matrix[offset + 2k] * factors[at] + matrix[offset + 2k + 1] * factors[at + 1]``.

    Both are int16. LLVM knows this shape, and makes it one multiply-add instruction.
    """

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        narrow, wide = (ir.VectorType(ir.IntType(size), 2 * LANES) for size in (16, 32))
        x = builder.load(_address(builder, args[1], args[2], narrow), align=1)
        pair = builder.load(_address(builder, args[3], args[4], _I32), align=1)
        y = builder.bitcast(
            _spread(context, builder, pair, types.int32, _Vector(types.int32)), narrow
        )
        product = builder.mul(builder.sext(x, wide), builder.sext(y, wide))
        even, odd = (
            builder.shuffle_vector(product, product, _indices(range(k, 2 * LANES, 2)))
            for k in (0, 1)
        )
        widen = builder.sitofp if isinstance(like.dtype, types.Float) else builder.sext
        return widen(builder.add(even, odd), context.get_value_type(sig.return_type))

    return _Vector(like.dtype)(like, matrix, types.intp, factors, types.intp), emit


@_primitive
def holds_floats(_: Any, array: Any) -> Any:
    """Tell at compile time whether an array holds floating-point numbers."""
    answer = _BIT(int(isinstance(array.dtype, types.Float)))
    return types.boolean(array), lambda *_: answer


@_primitive
def raised(_: Any, flag: Any) -> Any:
    """Read a flag that another thread may set, afresh each time."""

    def emit(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        data = context.make_array(flag)(context, builder, args[0]).data
        value = builder.load_atomic(data, "monotonic", 1)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return types.boolean(flag), emit
