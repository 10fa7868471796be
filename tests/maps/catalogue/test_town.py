import networkx
import numpy as np
import pytest

from manyways.maps import CATALOGUE, InputError, RoadMap, load_map
from manyways.maps.catalogue.town import generate_town
from manyways.maps.roads.geometry import great_circle
from manyways.solver import solve


def test_the_town_never_changes_and_is_as_its_entry_states():
    entry, town = CATALOGUE["town-streets"], load_map("town-streets")
    assert town.digest.startswith("8011a5eed2cb74d9")
    assert (len(town.nodes), len(town.tails), town.objectives) == (entry.nodes, entry.edges, entry.objectives)
    assert (entry.width, entry.height, town.crs) == (0, 0, "EPSG:4326")
    assert len(town.forbidden_turns) == 20
    assert RoadMap.from_dict(town.to_dict()) == town
    result = solve(town, algorithm="exact")
    assert (len(result.front), result.route_count) == (entry.front_size, entry.route_count)


@pytest.mark.parametrize(("nodes", "seed"), [(25, 0), (30, 1), (400, 2), (1500, 3)])
def test_any_town_is_connected_and_its_distances_are_those_of_its_shapes(nodes, seed):
    town = generate_town(nodes, seed)
    assert town == generate_town(nodes, seed) != generate_town(nodes, seed + 1)
    assert 0.7 * nodes < len(town.nodes) < 1.1 * nodes
    assert networkx.is_strongly_connected(networkx.DiGraph(zip(town.tails, town.heads, strict=True)))
    lines = [town.line([edge]) for edge in range(len(town.tails))]
    lengths = [great_circle(line[:-1], line[1:]).sum() for line in lines]
    assert np.abs(town.layers["distance"] - lengths).max() <= 5


def test_a_town_has_a_least_size():
    with pytest.raises(InputError, match="nodes must be a whole number from 25"):
        generate_town(3)
