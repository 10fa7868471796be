import shutil

from manyways.service.processes.scratch import Scratch
from tests.service.calls import room, solved


def test_a_new_folder_replaces_abandoned_ones_and_no_other(tmp_path):
    live, other = Scratch(tmp_path), tmp_path / "manyways-notes"
    for folder in other, tmp_path / "manyways-scratch-killed":
        folder.mkdir()
        (folder / "lock").touch()
    new = Scratch(tmp_path)
    assert set(tmp_path.iterdir()) == {live.folder, new.folder, other}
    live.close()
    new.close()
    assert list(tmp_path.iterdir()) == [other]


def test_a_server_goes_on_when_its_folder_is_cleaned_away(sqlite_service):
    server = sqlite_service.server
    for side in 1201, 1202:
        (folder,) = server.folder.glob("manyways-scratch-*")
        shutil.rmtree(folder)
        assert solved(server.client, map=room(side), goal=[1, 1])["result"]["route_count"] == "2"
        assert list(folder.glob("*.map"))
