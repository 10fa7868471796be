"""Hashes and random numbers for kernels, by SplitMix64."""

import numpy as np

from manyways.solver.kernels.arrays import Integers
from manyways.solver.kernels.compiler import inline

RandomState = Integers  # one number: the generator's state


def new_random_state(rng: np.random.Generator) -> RandomState:
    return rng.integers(1 << 62, size=1)


@inline
def mix(value: int) -> int:
    """Scramble 64 bits, one to one."""
    bits = np.uint64(value) + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits ^ bits >> np.uint64(31))  # type: ignore[return-value]


@inline
def uniform(random: RandomState) -> float:
    """From 0 up to, and without, 1."""
    random[0] += 0x2545F4914F6CDD1D
    return (mix(random[0]) & (1 << 52) - 1) / (1 << 52)


@inline
def below(random: RandomState, count: int) -> int:
    return int(uniform(random) * count)
