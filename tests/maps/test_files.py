"""Small files as people keep them, each standing for its kind, with the route that is right for it."""

import codecs

import pytest

from manyways.maps import InputError, load_map, read_map
from manyways.solver import solve
from tests.maps.writers import FILES

DOWN, ACROSS = ((0, 0), (0, 2)), ((0, 0), (2, 0))
OWN = (None, None)

# The file, its options, the trip, the front, and the option that a remark must name, if there is to be one.
READINGS = [
    ("codes_0123.csv", {}, DOWN, [(3, 6), (7, 5)], "legend"),
    ("codes_0123.csv", {"legend": {1: "wall", 2: "start", 3: "goal"}}, OWN, [(7,)], None),
    ("mask_0_255.npy", {}, DOWN, [(3, 255), (7, 0)], "legend"),
    ("mask_0_255.npy", {"legend": {255: "wall"}}, DOWN, [(7,)], None),
    ("mask_0_255.npy", {"read_as": "walls"}, DOWN, [(7,)], None),
    ("codes_walls.npz", {}, DOWN, [(7,)], None),
    ("occupancy_0_100.csv", {}, DOWN, [(3, 100)], "legend"),
    ("occupancy_0_100.csv", {"legend": {100: "wall"}}, DOWN, [], None),
    ("occupancy_unknown.csv", {}, DOWN, [(7,)], None),
    ("occupancy_unknown.csv", {"unknown": "open"}, DOWN, [(5,)], None),
    ("zero_is_wall.csv", {}, ACROSS, [(3, 2)], "legend"),
    ("zero_is_wall.csv", {"legend": {0: "wall"}}, ACROSS, [(7, 13)], None),
    ("zero_is_wall.csv", {"read_as": "cost"}, ACROSS, [(3, 2)], None),
    ("negative_wall.csv", {"legend": {-1: "wall"}}, ACROSS, [(7, 8)], None),
    ("grey205.yaml", {}, ((0, 0), (6, 0)), [(15,)], "unknown"),
    ("grey205.yaml", {"unknown": "open"}, ((0, 0), (6, 0)), [(7,)], None),
    ("grey205.pgm", {}, ((0, 0), (6, 0)), [(7,)], "legend"),
    ("grey205.pgm", {"legend": {205: "wall"}}, ((0, 0), (6, 0)), [(15,)], None),
    ("empty_border.csv", {}, ((1, 1), (2, 1)), [(2, 11)], "labels"),
    ("empty_border.csv", {"labels": "none"}, ((1, 1), (2, 1)), [(2, 14)], None),
    ("na_border.csv", {}, ((1, 1), (2, 1)), [(2, 14)], None),
    ("grey_costs.png", {}, ACROSS, [], "read_as"),
    ("grey_costs.png", {"read_as": "cost"}, ACROSS, [(3, 0.999999)], None),
    ("maze_SE.txt", {}, OWN, [(7,)], None),
    ("maze_spaces.txt", {}, OWN, [(7,)], None),
    ("maze_SG.csv", {}, OWN, [(7,)], None),
    ("maze_marks.csv", {}, OWN, [(7,)], None),
    ("maze_XO.csv", {"legend": {"X": "wall", "O": "open"}}, DOWN, [(7,)], None),
    ("hash_and_blank.xlsx", {}, ((1, 1), (1, 3)), [(7,)], None),
    ("painted.xlsx", {}, OWN, [(7,)], None),
    ("digits.txt", {}, ((0, 0), (3, 2)), [(6, 6)], "legend"),
    ("size_line.txt", {}, DOWN, [(9,)], None),
    ("cost_list.json", {}, ACROSS, [(3, 11), (7, 7)], "legend"),
    ("cost_float.tif", {}, ACROSS, [(3, 92), (7, 7)], "legend"),
    ("cost_double.tif", {"read_as": "cost"}, ACROSS, [(3, 92), (7, 7)], None),
    ("esri_nodata.asc", {}, ACROSS, [(7, 20)], None),
]
REFUSALS = {
    "negative_wall.csv": "Set legend to say what each means, such as '-1=wall'.",
    "maze_XO.csv": "no meaning is known for 'O' and 'X'. Set legend to say what each means, such as 'X=wall,O=open'.",
    "uncomputed.xlsx": "row 1, column 2 is a formula with no saved result",
    "quoted_numbers.json": "cell [0, 0] is '1'",
    "tiles.tmx": "it is a Tiled map, which is no format that Manyways reads. In Tiled, use File > Export As "
    "and choose CSV",
}
WAYS_TO_SAVE = {
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "byte-order mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "blank lines and spaces": lambda text: ("\n" + text.replace("\n", "  \n") + "\n").encode(),
    "Markdown": lambda text: f"```text\n{text}```\n".encode(),
    "lower case": lambda text: text.lower().encode(),
    "upper case": lambda text: text.upper().encode(),
}


def name_of(reading):
    return f"{reading[0]} {reading[1] or ''}"


@pytest.mark.parametrize("reading", READINGS, ids=name_of)
def test_the_route_and_the_remark(reading):
    name, options, (start, goal), front, option = reading
    map = load_map(FILES / name, **options)
    by_cell = {"moves": 4, "objectives": ["length", "cost"]} if name.endswith(".asc") else {}
    assert [point.costs for point in solve(map, start=start, goal=goal, algorithm="exact", **by_cell).front] == front
    assert len(map.remarks) == bool(option)
    assert all(name in remark and f"et {option} to" in remark for remark in map.remarks)


@pytest.mark.parametrize(
    ("name", "options", "size", "open_cells"),
    [
        ("hash_and_blank.xlsx", {}, (5, 5), 7),
        ("size_line.txt", {}, (4, 3), 9),
        ("digits.txt", {}, (4, 3), 12),
        ("empty_border.csv", {"labels": "none"}, (4, 4), 9),
    ],
)
def test_the_size(name, options, size, open_cells):
    map = load_map(FILES / name, **options)
    assert ((map.width, map.height), (~map.blocked).sum()) == (size, open_cells)


@pytest.mark.parametrize("name", REFUSALS)
def test_the_refusal(name):
    with pytest.raises(InputError) as caught:
        load_map(FILES / name)
    assert REFUSALS[name] in str(caught.value)


@pytest.mark.parametrize("reading", [r for r in READINGS if r[0].endswith(("csv", "txt", "json", "asc"))], ids=name_of)
def test_text_in_other_encodings_separators_and_letter_case(reading):
    name, options, *_ = reading
    text, map = (FILES / name).read_text(), load_map(FILES / name, **options)
    texts = [text.replace(",", separator) for separator in (",", ";", "\t", ", ", "|")] if "csv" in name else [text]
    if "csv" in name and "empty" not in name:
        texts.append(text.replace(",", " "))
    for text in texts:
        for way, save in WAYS_TO_SAVE.items():
            again = read_map({"map": save(text)}, **options)
            assert (again, len(again.remarks)) == (map, len(map.remarks)), (way, text)
