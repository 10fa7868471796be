"""Many bytes of an array at a time. numba widens each byte to 64 bits, so its own vector loops take only a few."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from manyways.solver.kernels.arrays import Bytes
from manyways.solver.kernels.bits import bit_count, spread
from manyways.solver.kernels.compiler import inline

WORD_BYTES, BLOCK_BYTES = 8, 64


def _pointer(context: Any, builder: Any, signature: Any, values: Any, to: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), to.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def word_at(_: Any, array: Any, offset: Any) -> Any:
    """The WORD_BYTES bytes from `offset` on, which must all lie in the array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, values, ir.IntType(64)), align=1)

    return types.int64(array, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def set_word(_: Any, array: Any, offset: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _pointer(context, builder, signature, values, ir.IntType(64)), align=1)
        return context.get_dummy_value()

    return types.none(array, types.int64, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def _in_whole_block(_: Any, array: Any, offset: Any, least: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = ir.VectorType(ir.IntType(8), BLOCK_BYTES)
        count = cgutils.get_or_insert_function(builder.module, ir.FunctionType(vector, [vector]), "llvm.ctpop.v64i8")
        counts = builder.call(count, [builder.load(_pointer(context, builder, signature, values, vector), align=1)])
        flags = builder.icmp_signed(">=", counts, spread(builder, builder.trunc(values[2], ir.IntType(8)), BLOCK_BYTES))
        return builder.bitcast(flags, ir.IntType(BLOCK_BYTES))

    return types.int64(array, types.int64, types.int64), generate


@inline
def with_bits(array: Bytes, offset: int, least: int) -> int:
    """Bit i tells whether there is an `array[offset + i]` with at least `least` bits set, for i below BLOCK_BYTES."""
    if offset + BLOCK_BYTES <= len(array):
        return _in_whole_block(array, offset, least)  # type: ignore[no-any-return]
    found, place = 0, len(array)
    while place > offset:
        place -= 1
        found = found << 1 | (bit_count(array[place]) >= least)
    return found
