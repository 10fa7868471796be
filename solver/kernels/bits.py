"""Single machine instructions that numba does not offer by name. LLVM emulates them on a processor without."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 8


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


@intrinsic  # type: ignore[untyped-decorator]
def lanes_with(_: Any, words: Any, offset: Any, base: Any, sign: Any, wanted: Any) -> Any:
    """Bit i tells whether `base + sign * words[offset + i]` has every bit of `wanted`, for i below LANES.

    `sign` is 1 or -1, and constant where this is called.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = ir.VectorType(ir.IntType(64), LANES)

        def spread(value: Any) -> Any:
            first = builder.insert_element(vector(None), value, ir.IntType(32)(0))
            return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        loaded = builder.load(builder.bitcast(builder.gep(data, [values[1]]), vector.as_pointer()), align=8)
        base, sign, wanted = map(spread, values[2:])
        kept = builder.and_(builder.add(base, builder.mul(sign, loaded)), wanted)
        flags = builder.bitcast(builder.icmp_signed("==", kept, wanted), ir.IntType(LANES))
        return builder.zext(flags, ir.IntType(64))

    return types.int64(words, *[types.int64] * 4), generate
