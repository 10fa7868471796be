import numpy as np
import pytest

from manyways.solver.kernels.byte_arrays import BLOCK_BYTES, with_bits
from manyways.solver.kernels.compiler import tight


@tight
def _with_bits(array, offset, least):
    return with_bits(array, offset, least)


@pytest.mark.parametrize("least", [1, 2, 3, 8])
def test_a_block_names_its_bytes_with_enough_bits_and_none_beyond_the_end(least):
    array = np.random.default_rng(least).permutation(np.arange(300) % 256).astype(np.uint8)[:270]
    for offset in range(len(array) + 1):
        block = array[offset : offset + BLOCK_BYTES].tolist()
        expected = sum((byte.bit_count() >= least) << lane for lane, byte in enumerate(block))
        assert _with_bits(array, offset, least) % 2**64 == expected
