import numpy as np
import pytest

from manyways.solver.exact.labels.packing import BITS, COMPARED, GUARDS, SHIFT, WORD, pack
from manyways.solver.kernels.arrays import UNREACHED


def packed(packing, costs):
    words = [0] * len(packing.masks)
    for field, cost in zip(packing.fields.tolist(), costs, strict=True):
        words[field[WORD]] |= int(cost) << field[SHIFT]
    return words


@pytest.mark.parametrize("seed", range(20))
def test_one_subtraction_compares_the_fields_of_a_word_and_one_addition_shows_overflow(seed):
    rng = np.random.default_rng(seed)
    widths = rng.integers(1, rng.choice([8, 30, 63]), rng.integers(1, 17))
    columns = len(widths)
    packing = pack(widths, columns, np.zeros(columns, np.int64), np.full(columns, UNREACHED - 1))
    bits, homes = packing.fields[:, BITS], packing.fields[:, WORD]
    assert (bits >= widths).all()
    for _ in range(50):
        one, other = rng.integers(1 << bits), rng.integers(1 << bits)
        other = np.where(rng.random(columns) < 0.8, np.maximum(one, other), other)
        for word, (a, b) in enumerate(zip(packed(packing, one), packed(packing, other), strict=True)):
            guards, compared, here = *packing.masks[word, [GUARDS, COMPARED]].tolist(), homes == word
            assert ((b | guards) - a & compared == compared) == (one <= other)[here].all()
            assert bool(a + b & guards) == (one + other >> bits)[here].any()
