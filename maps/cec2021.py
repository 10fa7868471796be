"""Facts about the twelve problems of CEC 2021 (Liang, Yue, Li, Qu, Suganthan and Yu). Their data is not ours to ship.

The budgets are Table 1 of Yao, Li, Pan and Wang (2022); the counts are those of Bo Jin's winning entry.
"""

from typing import Any, NamedTuple, Protocol, TypeVar


class _Map(Protocol):
    """The part of `Map` that this module uses. It cannot import `Map`, which imports it."""

    width: int
    height: int

    @property
    def digest(self) -> str: ...

    def replace(self, **changes: Any) -> Any: ...


M = TypeVar("M", bound=_Map)


class Problem(NamedTuple):
    number: int
    side: int
    objectives: tuple[str, ...]
    waypoints: int
    budget: tuple[int, int]
    front_size: int
    route_count: int
    digest: str  # the first digits of the digest of its map, taken without objectives and budget

    def matches(self, map: _Map) -> bool:
        return map.width == map.height == self.side and map.digest.startswith(self.digest)


ROAD_OBJECTIVES = ("length", "congestion", "intersections")


def layer_objectives(layers: int) -> tuple[str, ...]:
    return ("length", *(f"f{number}" for number in range(1, layers + 1)))


PROBLEMS = (
    Problem(1, 40, ROAD_OBJECTIVES[:2], 0, (300, 15_000), 4, 9, "b234bf1f18700ec84a550f85"),
    Problem(2, 40, ROAD_OBJECTIVES, 0, (300, 15_000), 7, 24, "ba37612e53fa681a560bf005"),
    Problem(3, 50, ROAD_OBJECTIVES, 0, (600, 30_000), 4, 13, "6199c894f2c45ac7a27ab3b9"),
    Problem(4, 50, ROAD_OBJECTIVES, 0, (600, 30_000), 7, 9, "0b74dc4ddf15ab53c7375ab9"),
    Problem(5, 84, ROAD_OBJECTIVES, 0, (800, 200_000), 5, 24, "73de4b200f7a87cda94e6194"),
    Problem(6, 40, layer_objectives(1), 0, (300, 15_000), 3, 5, "b4f7512a3e3e994b64241685"),
    Problem(7, 40, layer_objectives(2), 0, (300, 15_000), 12, 16, "1380d0a6bfee2e104fb76ea5"),
    Problem(8, 50, layer_objectives(3), 0, (600, 50_000), 36, 48, "c60f3fad00d10be5eb3ffd8f"),
    Problem(9, 50, layer_objectives(4), 0, (600, 50_000), 81, 105, "209cb2f8def103fe8694d5e4"),
    Problem(10, 84, layer_objectives(6), 0, (5000, 1_000_000), 1070, 1280, "4929c7d15675a4df0078e61b"),
    Problem(11, 40, layer_objectives(1), 1, (300, 15_000), 2, 4, "3bd2ee06a7ae76f3a16d1461"),
    Problem(12, 40, layer_objectives(2), 2, (300, 15_000), 10, 22, "98d9d53eb58e742c697ddc24"),
)

FILE_SHA256 = {
    1: "79ceda7d03950472bd86a91b84bad50f420bc1f158baa7568edea3e04a048c2b",
    2: "8f5932d18a4d55b8e5d0835bcb53ae709933bec705eeaf070296bb08d609df96",
    3: "c1163309c2cd05525bcdbf4fd311b6eb5ff6af0aa43d0810ce1dcdf4a385d29f",
    4: "ee5e407195ee2846f4d0a1ba244168658e6397f82c35ff56fde71020bd09302c",
    5: "8f4667715e22c17a1e007c0dccf553f13d52562cf99928faf030f9967081870b",
    6: "a9020f5e12b837b10e8e9c8a2a8d1de8765b85b35f439fd44742f5440d65313f",
    7: "8333805cfc030f01a6e71bdc3d462b0834fbf4ed64fe2692ea3f44165d831717",
    8: "9f8c74b5dc3273ab9adfd040c499a24e5e03cf34d8b58ff7555ea33ea77fc325",
    9: "d94937153cbb01805318ca43a0529dad1a843fd25f651149e2cfda7e7d67fb85",
    10: "c3fead5dbdc40d6ce34ce6a27748ac2ee8ebc6924450cecaba00978e2b9bc4f6",
    11: "be664e5978df0f7f54d260e0bbbb7b4419b1ae76fcb69ef39601343bb21f1eee",
    12: "d22a61e75a2992e8bdf7c4daaf057a2c2ade4752a28575dbb17c290ce0ab2d03",
}


def with_published_defaults(map: M) -> M:
    """`map` with the competition's objectives and the paper's budget, if it is one of the twelve."""
    for problem in PROBLEMS:
        if problem.matches(map):
            published: M = map.replace(objectives=problem.objectives, budget=problem.budget)
            return published
    return map
