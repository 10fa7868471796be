"""Single machine instructions that numba does not offer by name. LLVM emulates them on a processor without."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 8
FLOAT_LANES = 16


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(_: Any, word: Any) -> Any:
    """The number of the lowest set bit of `word`, which is not 0."""
    return types.int64(types.int64), lambda _, builder, __, values: builder.cttz(values[0], ir.IntType(1)(1))


@intrinsic  # type: ignore[untyped-decorator]
def leading_zeros(_: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, values: builder.ctlz(values[0], ir.IntType(1)(0))


@intrinsic  # type: ignore[untyped-decorator]
def bit_count(_: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, values: builder.ctpop(values[0])


def spread(builder: Any, value: Any, lanes: int) -> Any:
    """For an intrinsic: the code for a vector with `value` in every lane."""
    first = builder.insert_element(ir.VectorType(value.type, lanes)(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), lanes)(None))


@intrinsic  # type: ignore[untyped-decorator]
def lanes_with(_: Any, words: Any, offset: Any, base: Any, sign: Any, wanted: Any) -> Any:
    """Bit i tells whether `base + sign * words[offset + i]` has every bit of `wanted`, for i below LANES.

    `sign` is 1 or -1, and constant where this is called.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = ir.VectorType(ir.IntType(64), LANES)

        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        loaded = builder.load(builder.bitcast(builder.gep(data, [values[1]]), vector.as_pointer()), align=8)
        base, sign, wanted = (spread(builder, value, LANES) for value in values[2:])
        kept = builder.and_(builder.add(base, builder.mul(sign, loaded)), wanted)
        flags = builder.bitcast(builder.icmp_signed("==", kept, wanted), ir.IntType(LANES))
        return builder.zext(flags, ir.IntType(64))

    return types.int64(words, *[types.int64] * 4), generate


@intrinsic  # type: ignore[untyped-decorator]
def without_lowest_bit(_: Any, word: Any) -> Any:
    """`word & word - 1`, which in numba is undefined when only the sign bit is set."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.and_(values[0], builder.sub(values[0], values[0].type(1)))

    return types.int64(types.int64), generate


def _floats_at(context: Any, builder: Any, array_type: Any, array: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(data, ir.VectorType(ir.FloatType(), FLOAT_LANES).as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def any_greater(_: Any, values: Any, others: Any, offset: Any, other_offset: Any) -> Any:
    """Whether `values[offset + i] > others[other_offset + i]` for some i below FLOAT_LANES. Both are 32-bit floats."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def load(place: int) -> Any:
            vector = _floats_at(context, builder, signature.args[place], arguments[place])
            first = builder.gep(builder.bitcast(vector, ir.FloatType().as_pointer()), [arguments[place + 2]])
            return builder.load(builder.bitcast(first, vector.type), align=4)

        flags = builder.bitcast(builder.fcmp_ordered(">", load(0), load(1)), ir.IntType(FLOAT_LANES))
        return builder.icmp_unsigned("!=", flags, flags.type(0))

    return types.boolean(values, others, types.int64, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def add_scaled(_: Any, target: Any, source: Any, weights: Any, factor: Any) -> Any:
    """`target[i] = source[i] + weights[i] * factor` for i below FLOAT_LANES. All are 32-bit floats."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target, source, weights = (_floats_at(context, builder, signature.args[i], arguments[i]) for i in range(3))
        product = builder.fmul(builder.load(weights, align=4), spread(builder, arguments[3], FLOAT_LANES))
        builder.store(builder.fadd(builder.load(source, align=4), product), target, align=4)
        return context.get_dummy_value()

    return types.none(target, source, weights, types.float32), generate


@intrinsic  # type: ignore[untyped-decorator]
def is_set(_: Any, flag: Any) -> Any:
    """`flag[0]`, which another thread may set. The compiler could move a plain read out of its loop."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.trunc(builder.load_atomic(data, "monotonic", 1), ir.IntType(1))

    return types.boolean(flag), generate
