"""The processor's instruction to load memory into its cache ahead of its use."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Of the entry `index` of `array`, taken as flat. It has no other effect, even where `index` is out of range."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data, word = context.make_array(signature.args[0])(context, builder, values[0]).data, ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        address = builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t)
        to_read, keep_in_all_caches, is_data = word(0), word(3), word(1)
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, to_read, keep_in_all_caches, is_data])
        return context.get_dummy_value()

    return types.void(array, types.int64), generate
