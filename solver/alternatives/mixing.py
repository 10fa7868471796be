"""Which legs of a route to exchange, so that enough of it is new at the least weight."""

from collections.abc import Sequence
from typing import NamedTuple

from manyways.solver.kernels.arrays import Indices

_CLASSES, _KEPT = 20, 12  # of mixtures by their share of new steps, and how many of each class are carried on


class Way(NamedTuple):
    cells: Indices
    weight: int  # more than that of the route's own leg
    new_steps: int  # of the route's own leg, that are not near it


def mixtures(ways: Sequence[Sequence[Way]], steps: int, least_new: float, most_weight: float) -> list[list[Indices]]:
    """One of `ways` for each leg of a route of `steps`, lightest first. A beam search, leg by leg."""
    beam: list[tuple[int, int, tuple[int, ...]]] = [(0, 0, ())]
    for choices in ways:
        longer = [
            (weight + way.weight, new + way.new_steps, (*chosen, number))
            for weight, new, chosen in beam
            for number, way in enumerate(choices)
            if weight + way.weight <= most_weight
        ]
        beam, counts = [], [0] * (_CLASSES + 1)
        for mixture in sorted(longer):
            kind = min(_CLASSES * mixture[1] // steps, _CLASSES)
            counts[kind] += 1
            if counts[kind] <= max(_KEPT, len(choices)):
                beam.append(mixture)
    return [
        [choices[number].cells for choices, number in zip(ways, chosen, strict=True)]
        for _, new, chosen in beam
        if new >= least_new * steps
    ]
