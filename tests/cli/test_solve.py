import inspect
import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from manyways.cli.solve import solve as command
from manyways.maps import load_map
from manyways.solver import solve

TABLE = """\
2 optimal routes on a front of 2 points, proven complete (exact)
point  length  congestion  routes
    0       5           1       1
    1       9           0       1
"""


def test_piped_output_is_the_plain_front(manyways):
    done = manyways("solve ring.txt")
    assert (done.stdout, done.stderr) == (TABLE, "")


def test_json_is_the_result_object(manyways):
    assert json.loads(manyways("solve ring.txt --json").stdout) == solve(load_map("ring.txt")).to_dict()


def test_every_field_of_a_request_has_a_flag():
    without = set(inspect.signature(solve).parameters) - set(inspect.signature(command).parameters)
    assert without == {"map", "progress", "goal"}  # --goal serves `goal` and `goals`


def test_a_layer_that_is_summed_by_cell_with_8_moves_gets_a_hint(manyways):
    Path("risk.csv").write_text("2,2,2,2,2\n" * 3)
    solving = "solve ring.txt --layer risk=risk.csv"
    assert "use the objective 'along:risk'" in manyways(f"{solving} --moves 8").stderr
    assert "along" not in manyways(solving).stderr + manyways(f"{solving} --moves 8 --objectives along:risk").stderr


@pytest.mark.parametrize(
    ("flags", "front"),
    [
        ("--start 0,2 --goal '[4, 2]'", [[5, 0]]),
        ("--start 0,2 --goal 4,2 --goal 2,2", [[3, 0]]),
        ("--objectives turns,length", [[0, 5]]),
        ("--objective congestion --objective turns", [[0, 2], [1, 0]]),
        ("--limits congestion=0,length=20", [[9, 0]]),
        ("--avoid 2,2 --avoid 3,2", [[5, 1]]),
        ("--moves 8", [[4, 1], [8, 0]]),
        ("--waypoint 4,2 --waypoint 0,2 --objectives length", [[9]]),
        ("--waypoint 4,2 --waypoint 0,2 --objectives length --waypoint-order given", [[17]]),
        ("--units metres --start 0.5,0.5 --goal 2.5,0.5", [[3, 0]]),
        ("--start 2,1 --snap 1 --objectives length", [[3]]),
        ("--layer risk=risk.csv --objectives risk", [[2.5]]),
    ],
)
def test_flags_shape_the_query(manyways, flags, front):
    Path("risk.csv").write_text("0.5,0.5,0.5,0.5,0.5\n1,0,0,0,1\n1,1,1,1,1\n")
    result = json.loads(manyways(f"solve ring.txt --json {flags}").stdout)
    assert [point["costs"] for point in result["front"]] == front


def test_flags_shape_the_reading_of_the_map(manyways):
    Path("open.csv").write_text("1,1,1\n0,0,1\n")
    assert "    0       4       1" in manyways("solve open.csv --invert --start 0,0 --goal 2,1").stdout
    Path("stop.txt").write_text("S.G\n#Y#\n")
    assert "    0       3       1" in manyways("solve stop.txt --no-waypoints").stdout


def test_a_moved_stop_and_a_tie_break_are_said(manyways):
    output = manyways("solve ring.txt --start 2,1 --snap 1 --objectives congestion").stdout
    assert "start was moved from [2, 1] to [2, 0]." in output
    assert "only the routes of least length" in output


def test_the_drawing_shows_each_points_cells(manyways):
    assert manyways("solve ring.txt --draw").stdout.split()[:3] == ["S0r0G", "1###1", "11111"]
    assert manyways("solve ring.txt --draw --point 1").stdout.split()[:3] == ["S.R.G", "*###*", "*****"]
    Path("fork.txt").write_text("S..R.G\n#.###.\n#.....\n")
    assert manyways("solve fork.txt --draw").stdout.split()[0] == "S*0r0G"


def test_a_terminal_gets_the_drawing_and_a_shortlist_of_a_long_front(manyways):
    output = manyways("solve roads-layers-64", TTY_COMPATIBLE="1", COLUMNS="140").stdout
    assert "* routes (see --point)" in output
    assert "This is a shortlist; there are 46 more points." in output
    assert "least length" in output
    assert len(manyways("solve roads-layers-64").stdout.splitlines()) == 2 + 53


def test_a_shortlist_is_shown_and_exported_with_the_gap(manyways):
    lines = manyways("solve roads-layers-64 --tolerance 0.02 --shortlist 4 -o four.geojson").stdout.splitlines()
    assert "% of optimal, tolerance 2%" in lines[0]
    places = json.loads(manyways("solve roads-layers-64 --tolerance 0.02 --shortlist 4 --json").stdout)["shortlist"]
    assert [int(line.split()[0]) for line in lines[2:6]] == sorted(places)
    exported = json.loads(Path("four.geojson").read_text())
    assert [feature["properties"]["point"] for feature in exported["features"]] == places
    assert 0 < exported["gap"] <= exported["tolerance"] == 0.02


def test_outputs_are_written_by_their_names(manyways):
    done = manyways("solve ring.txt -o a.geojson -o a.csv -o a.txt --output a.svg --point 1 --label 'Night run'")
    assert done.stdout == TABLE
    assert len(json.loads(Path("a.geojson").read_text())["features"]) == 1
    assert len(Path("a.csv").read_text().splitlines()) == 1 + 9
    assert "Path1_1_1\t9,0\t1" in Path("a.txt").read_text()
    assert ">Night run<" in Path("a.svg").read_text()


def test_an_export_to_standard_output_stands_alone(manyways):
    output = manyways("solve ring.txt -o - --format geojson --offset 1 --limit 1").stdout
    assert [feature["properties"]["length"] for feature in json.loads(output)["features"]] == [9]


def test_no_route_has_its_own_exit_code(manyways):
    assert manyways("solve ring.txt --avoid 1,0 --avoid 0,1", 3).stdout.startswith("No route exists")
    assert json.loads(manyways("solve ring.txt --limits length=2 --json", 3).stdout)["route_count"] == "0"


def write_hard_map():
    weights = np.random.default_rng(0).integers(1, 99, (5, 150, 150))
    np.savez("hard.npz", grid=np.zeros((150, 150), bool), **{f"f{i}": layer for i, layer in enumerate(weights)})
    return "solve hard.npz --start 0,0 --goal 149,149 --algorithm exact"


def test_giving_up_is_told_from_no_route(manyways):
    limits = ",".join(f"f{i}=11500" for i in range(5))
    assert manyways(f"{write_hard_map()} --limits {limits} --time-limit 0.01", 4).stdout.startswith(
        "No route was found"
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rign.txt", "neither a file nor a map of the catalogue"),
        ("ring.txt --start 1", "--start must be X,Y"),
        ("ring.txt --start 1,1", "start [1, 1] is blocked"),
        ("ring.txt --goal nan,0", "goal must be two whole numbers"),
        ("ring.txt --moves 6", "moves must be 4 or 8"),
        ("ring.txt --objectives lenght", "Did you mean 'length'?"),
        ("ring.txt --limits 3", "--limits must be like congestion=2"),
        ("ring.txt --limits length=1,length=2", "'length' twice"),
        ("ring.txt --limits length=few", "limits.length must be a number"),
        ("ring.txt --algorithm exact --option size=3", "exact has no option 'size'"),
        ("ring.txt --waypoint 0,0 --no-waypoints", "does not go with"),
        ("ring.txt --layer risk.csv", "--layer must be like risk=risk.csv"),
        ("ring.txt -o routes.gif", "tells no format"),
        ("ring.txt -o missing/routes.png", "which is no folder"),
        ("ring.txt -o ./ring.txt", "would overwrite"),
        ("ring.txt -o -", "needs a --format"),
        ("ring.txt --pick diverse", "add --output"),
        ("ring.txt --point 2", "point must be from 0 to 1"),
    ],
)
def test_a_mistake_is_one_message(manyways, line, message):
    done = manyways(f"solve {line}", 2)
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)
    assert message in done.stderr


def test_no_file_of_the_map_is_overwritten(manyways):
    Image.new("L", (3, 1), 255).save("hall.png")
    Path("hall.yaml").write_text("image: hall.png\nresolution: 1\norigin: [0, 0, 0]\n")
    Path("risk.csv").write_text("1,2,3\n")
    for file in ("hall.png", "risk.csv"):
        line = f"solve hall.yaml --start 0,0 --goal 2,0 --layer risk=risk.csv -o {file}"
        assert "would overwrite a file of the map" in manyways(line, 2).stderr
    assert (Image.open("hall.png").size, Path("risk.csv").read_text()) == ((3, 1), "1,2,3\n")


def test_limit_points_to_limits(manyways):
    assert "use --limits congestion=2" in manyways("solve ring.txt --limit congestion=2", 2).stderr


def test_files_are_written_though_the_reader_of_the_table_has_left(manyways):
    reader, writer = os.pipe()
    os.close(reader)
    line = [sys.executable, "-m", "manyways.cli", "solve", "ring.txt", "-o", "one.geojson", "-o", "two.geojson"]
    done = subprocess.run(line, stdout=writer, stderr=writer)
    os.close(writer)
    manyways("solve ring.txt -o whole.geojson")
    assert done.returncode == 141
    assert Path("one.geojson").read_text() == Path("two.geojson").read_text() == Path("whole.geojson").read_text()


def test_a_pipeline_with_a_narrow_encoding_and_a_reader_that_leaves(kernels):
    map = json.dumps({"grid": ["S.G"], "layers": {"höhe": [[1, 1, 1]]}}).encode()
    line = [sys.executable, "-m", "manyways.cli", "solve", "-", "--algorithm", "exact"]
    assert b"h\\xf6he" in subprocess.check_output(line, input=map, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*line[:3], "maps", "list"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_long_search_shows_progress_and_ctrl_c_ends_it_cleanly(manyways):
    screen, terminal = pty.openpty()
    line = [sys.executable, "-m", "manyways.cli", *write_hard_map().split(), "--time-limit", "60"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(terminal)
        shown = b""
        while b"Searching" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert (process.wait(30), process.stdout.read()) == (130, b"")
    shown += os.read(screen, 65536)
    os.close(screen)
    assert b"Traceback" not in shown
    assert shown.rfind(b"\x1b[?25h") > shown.rfind(b"\x1b[?25l"), "the cursor is shown again"


def test_a_robot_keeps_its_distance_in_the_depot(manyways, data):
    query = "--units metres --start 2,7.5 --goal 28,4 --moves 8 --clearance 0.3"
    result = json.loads(manyways(f"solve {data}/ros/depot.yaml {query} --json --max-routes 1 -o depot.png").stdout)
    positions, map = np.array(result["routes"][0]["positions"]), load_map(data / "ros" / "depot.yaml")
    assert np.abs(positions[[0, -1]] - [[2, 7.5], [28, 4]]).max() < 0.05
    walls = map.positions(np.argwhere(map.blocked)[:, ::-1])
    assert 0.3 - 1e-9 <= np.linalg.norm(positions[:, None] - walls, axis=2).min() < 0.4
    assert Image.open("depot.png").width > 1000


def test_with_a_tolerance_an_export_of_too_many_ties_has_a_route_for_each_point(manyways):
    Path("room.txt").write_text(("." * 40 + "\n") * 40)
    done = manyways("solve room.txt --start 0,0 --goal 39,39 --tolerance 0.1 -o room.geojson")
    assert "one route for each of 1 point" in done.stderr
    assert len(json.loads(Path("room.geojson").read_text())["features"]) == 1
