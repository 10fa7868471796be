import numpy as np

from manyways.solver.kernels.compiler import kernel
from manyways.solver.kernels.hash_table import is_new, new_table, number_of, with_room


@kernel
def numbered(keys):
    table, found = new_table(2), [(False, 0)]
    for key in keys:
        table = with_room(table, 1)
        found.append((is_new(table, key), number_of(table, key)))
    return found[1:]


def test_keys_keep_their_numbers_as_the_table_grows():
    rng = np.random.default_rng(0)
    keys = rng.choice(np.concatenate([rng.integers(-(2**63), 2**63 - 1, 300), np.arange(-50, 50) << 32]), 2000)
    numbers = {}
    expected = [(key not in numbers, numbers.setdefault(key, len(numbers) + 1)) for key in keys.tolist()]
    assert numbered(keys) == expected
