import numpy as np
import pytest

from manyways.solver.kernels.bit_set import BitSet


@pytest.mark.parametrize(("size", "first"), [(50, None), (50, 0), (50, 13), (48, 16), (48, 48), (1, 1)])
def test_it_holds_what_a_set_does(size, first):
    added, discarded = np.random.default_rng(size).integers(size, size=(2, size // 2))
    bits = BitSet(size, first)
    bits.add(added)
    bits.discard(discarded)
    expected = ({*range(size if first is None else first, size)} | {*added}) - {*discarded}
    assert np.flatnonzero(bits.holds(np.arange(size))).tolist() == sorted(expected)
