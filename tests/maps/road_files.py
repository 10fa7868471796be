"""Small road networks in each format, and what tests read from a road map."""


def edges_of(map):
    """Each edge's two ids, then its costs."""
    columns = (map.nodes[map.tails], map.nodes[map.heads], *map.layers.values())
    return list(zip(*(column.tolist() for column in columns), strict=True))
