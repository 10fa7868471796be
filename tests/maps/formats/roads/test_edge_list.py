import pytest

from manyways.maps import Map, load_map, read_map
from tests.maps.road_files import EDGE_LIST, edges_of, names_of
from tests.maps.writers import read, refusal, table

EDGES = [(1, 2, 1.5, 0), (2, 3, 2.25, 4), (2, 1, 1.5, 0)]
SPELLINGS = {
    "as it is": EDGE_LIST,
    "from Excel": ("sep=;\n" + EDGE_LIST.replace(",", ";").replace(".", ",") + ";;;\n").encode("utf-8-sig"),
    "UTF-16 with tabs": EDGE_LIST.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "a code page": EDGE_LIST.encode("cp1252"),
    "a title, comments and gaps": "Roads, 2024\n\n# " + EDGE_LIST.replace("\n", "\n\n# a note\n").replace(",", " , "),
    "from pandas": ",Source,Target,time,toll,Name,OneWay\n0,1.0,2.0,1.5,0,Oak Street,False\n"
    "1,2,3,2.25,4,Rue de l'Été,True",
    "from R": '"u" "v" "time" "toll" "name" "oneway"\n"1" 1 2 1.5 0 "Oak Street" F\n"2" 2  3 2.25 4 "Rue de l\'Été" T',
    "with ids": 'edge_id,to_node,from_node,time,toll,street,one_way,\n8,1,2,"1,5",0,Oak Street,B,\n'
    '9,3,2,"2,25",4,Rue de l\'Été,F,',
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_an_edge_list_however_it_is_saved(name):
    map = read(SPELLINGS[name])
    assert (sorted(edges_of(map)), list(map.layers)) == (sorted(EDGES), ["time", "toll"])
    assert ["Windows-1252" in remark for remark in map.remarks] == [True] * (name == "a code page")
    assert names_of(map) == ["Oak Street", "Rue de l'Été", "Oak Street"]


def test_a_row_runs_one_way_unless_it_says_otherwise():
    map = read("from,to,time\na,b,1\na,b,2\n")
    assert edges_of(map) == [("a", "b", 1), ("a", "b", 2)]
    assert "add a column oneway" in map.remarks[0]
    assert read("from,to,time\na,b,1\nb,a,2\n").remarks == ()
    assert edges_of(read("from,to,oneway\na,b,-1\nb,c,\n")) == [("b", "a"), ("b", "c"), ("c", "b")]


@pytest.mark.parametrize("ends", ["u,v", "source,target"])
def test_the_edges_of_osmnx_have_a_row_for_each_direction(ends):
    map = read(f"{ends},key,osmid,oneway,lanes,length\n1,2,0,9,False,2,5\n2,1,0,9,False,,5\n")
    assert edges_of(map) == [(1, 2, 5), (2, 1, 5)]


@pytest.mark.parametrize(
    ("rows", "ids"), [("7,007", ["7", "007"]), ("-5,12345678901", [-5, 12345678901]), ("#1,1", ["#1", "1"])]
)
def test_ids_are_numbers_only_if_all_are(rows, ids):
    assert read(f"from,to\n{rows}").nodes.tolist() == ids


@pytest.mark.parametrize("other", ["ZÜRICH", "Zu\u0308rich", "Zürich."])
def test_ids_that_look_alike_are_remarked_on(other):
    map = read(f"from,to,oneway\nZürich,Bern,1\nBern,{other},1")
    assert (len(map.nodes), "are two nodes" in map.remarks[0]) == (3, True)


def test_roads_that_would_count_twice_are_remarked_on():
    assert "count twice" in read("from,to,oneway\na,b,no\nb,a,no\nb,c,yes").remarks[0]


def test_a_name_may_go_on_in_the_next_line():
    assert names_of(read('from,to,name\na,b,"Oak\nStreet"\nb,c,"Elm\n\n')) == ["Oak Street", "Elm"]


def test_a_long_list_is_read_whole():
    rows = [(node, node + 1, node % 7) for node in range(40_000)]
    assert edges_of(read("from to time\n" + table(rows, " "))) == edges_of(read("from,to,time\n" + table(rows))) == rows


def test_positions_from_columns_or_from_lines():
    map = read("from,to,from_lon,from_lat,to_lon,to_lat,time\na,b,-3,40,-3.5,41,9\n")
    assert (map.positions.tolist(), map.crs, list(map.layers)) == ([[-3, 40], [-3.5, 41]], "EPSG:4326", ["time"])
    map = read('from,to,oneway,WKT\na,b,no,"LINESTRING (0 0, 1 1, 2 1, 3 0)"\n')
    assert map.line([1]).tolist() == [[3, 0], [2, 1], [1, 1], [0, 0]]


@pytest.mark.parametrize("cost", ["-1", "", "nan", "inf", "n/a", "1e13"])
def test_a_bad_cost_names_its_edge_and_line(cost):
    rows = [f"{node},{node + 1},{cost if node == 700 else 1}\n\n" for node in range(900)]
    error = refusal("from,to,time\n" + "".join(rows))
    assert (error.code, error.field) == ("invalid_weight", "layers.time")
    assert "on line 1402, from '700' to '701'" in str(error)


def test_a_column_that_is_mostly_no_numbers_is_remarked_on():
    map = read("from,to,time,toll,oneway\na,b,1,$2,1\nb,c,1,,1\nc,a,1,,1\n")
    assert list(map.layers) == ["time"]
    assert "'toll' is no layer, since it is '$2' on line 2" in map.remarks[0]
    assert "'toll' is no layer, since its column is empty" in read("from,to,toll,oneway\na,b,,1").remarks[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,time\n", "no edges"),
        ("from,to,time\na,b,1\nb,,2\n", "line 3 has no node under 'to'"),
        ("from,to,time\na,b,1,5\n", "line 2 has 4 values, but the header has 3"),
        ("from,to,time,time\na,b,1,2\n", "the column 'time' twice"),
        ("from,to,oneway\na,b,maybe\n", "oneway is 'maybe' on line 2"),
        ("from;to;time\na;b;1.250\n", "could be 1.250 or 1250"),
        ('from,to,name,time\na,b,"Oak,1\nb,c,Elm,2\nc,d,Ash,3\n', "line 2 has a quote that is not closed"),
    ],
)
def test_a_fault_is_named(text, cause):
    assert cause in str(refusal(text))


@pytest.mark.parametrize("top", ["s,t,u,v", "from door to desk", "u,v,w,x", "source,target", "source,1,target,3"])
def test_a_grid_under_such_words_stays_a_grid(top):
    separator = "," if "," in top else " "
    content = f"{top}\n" + "0,1,0,0\n0,0,0,1\n".replace(",", separator)
    assert read(content + "\n" * 2, labels="auto" if top[-1] != "3" else "header").blocked.shape == (2, 4)


def test_a_drawing_with_such_symbols_stays_a_grid():
    assert read("#,u,v,#\n.,.,.,.\n", legend="u=open,v=open").blocked.shape == (2, 4)


def test_labels_makes_it_a_grid_and_so_does_being_a_layer(tmp_path):
    table = b"u,v,w\n0,1,0\n0,0,1\n"
    assert isinstance(read(table, labels="header"), Map)
    assert read_map({"map": b"...\n...", "risk": table}, layers={"risk": "risk"}).layers["risk"].sum() == 2
    (tmp_path / "edges").write_bytes(table)
    assert edges_of(load_map(tmp_path / "edges")) == [(0, 1, 0), (0, 0, 1)]
