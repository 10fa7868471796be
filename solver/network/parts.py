"""Some nodes and arcs of a network, as a network of their own."""

import numpy as np

from manyways.solver.kernels.arrays import Bools, Bytes, Indices, Integers, unsigned
from manyways.solver.kernels.bit_set import BitSet, has_bit
from manyways.solver.kernels.compiler import short_loops, tight
from manyways.solver.network.network import Network, cells_of, index_in_arcs


def subnetwork(network: Network, kept: Bools) -> Network:
    """The nodes that are `kept`, in their order, and the arcs between them. The start and all stops must be kept."""
    nodes, numbers = np.flatnonzero(kept), np.empty(len(kept), np.int32)
    arcs = np.flatnonzero(np.repeat(kept, np.diff(network.first_out)) & kept.take(network.heads))
    return part_of(network, nodes, arcs, numbers)._replace(
        stops=numbers[network.stops],
        border=numbers[network.border[kept[network.border]]],
        start=int(numbers[network.start]),
    )


def part_of(network: Network, nodes: Integers, arcs: Integers, numbers: Indices) -> Network:
    """Some `nodes` and `arcs`, both rising. Writes each of those nodes' new number into `numbers`.

    Its work does not grow with the rest of the network. The caller gives it a start, stops and a border.
    """
    first_out, first_in = np.zeros((2, len(nodes) + 1), np.int32)
    tails, heads, in_arcs = np.empty((3, len(arcs)), np.int32)
    _renumber(network.tails, network.heads, nodes, arcs, numbers, first_out, tails, heads)
    index_in_arcs(heads, first_in, in_arcs)
    first_cell, cells = cells_of(network.first_cell, network.cells, arcs)
    return network._replace(
        first_out=first_out,
        first_in=first_in,
        in_arcs=in_arcs,
        tails=tails,
        heads=heads,
        costs=network.costs.take(arcs, axis=1),
        headings=network.headings.take(arcs, axis=0),
        first_cell=first_cell,
        cells=cells,
        node_cells=network.node_cells.take(nodes),
        marks=network.marks.take(nodes),
    )


@tight
@short_loops
def _renumber(
    old_tails: Indices,
    old_heads: Indices,
    nodes: Integers,
    arcs: Integers,
    numbers: Indices,
    first_out: Indices,
    tails: Indices,
    heads: Indices,
) -> None:
    for number in range(len(nodes)):
        numbers[unsigned(nodes[number])] = number
    for arc in range(len(arcs)):
        old = unsigned(arcs[arc])
        tails[arc], heads[arc] = numbers[unsigned(old_tails[old])], numbers[unsigned(old_heads[old])]
        first_out[unsigned(tails[arc] + 1)] = arc + 1
    for node in range(len(nodes)):  # for those that no arc leaves
        first_out[node + 1] = max(first_out[node + 1], first_out[node])


def arcs_within(network: Network, nodes: Integers, open_cells: BitSet) -> Integers:
    """The arcs that leave `nodes` and walk only cells that are open."""
    arcs = np.empty((network.first_out.take(nodes + 1) - network.first_out.take(nodes)).sum(), np.int64)
    return arcs[: _arcs_within(network.first_out, network.first_cell, network.cells, nodes, open_cells.bits, arcs)]


@tight
@short_loops
def _arcs_within(
    first_out: Indices, first_cell: Indices, cells: Indices, nodes: Integers, open_cells: Bytes, arcs: Integers
) -> int:
    count = 0
    for node in nodes:
        for arc in range(first_out[unsigned(node)], first_out[unsigned(node + 1)]):
            step, last = first_cell[unsigned(arc)], first_cell[unsigned(arc + 1)]
            while step < last and has_bit(open_cells, cells[unsigned(step)]):
                step += 1
            if step == last:
                arcs[unsigned(count)], count = arc, count + 1
    return count
