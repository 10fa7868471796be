"""The examples of the README and the docs run, and print what the pages show."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from manyways.solver.warm import warm
from tests.conftest import DATA
from tests.pages import Block, Reader, blocks, commands, matches, unknown_words
from tests.service.servers import Server

ROOT = Path(__file__).parents[1]
PAGES = {
    str(page.relative_to(ROOT)): page.read_text() for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
EXAMPLES = {name: list(blocks(name, page)) for name, page in PAGES.items()}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    warm(announce=None)
    with Server(tmp_path_factory.mktemp("docs"), workers=1, readers=1, cec2021_dir=DATA / "cec2021") as server:
        yield server.ready()


@pytest.fixture
def reader(server, tmp_path, monkeypatch):
    (tmp_path / ".curlrc").write_text("silent\nshow-error\nnoproxy = 127.0.0.1\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CURL_HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("MANYWAYS_URL", server.url)
    monkeypatch.setenv("MANYWAYS_DATABASE_URL", f"sqlite:///{tmp_path}/manyways.db")
    monkeypatch.setenv("MANYWAYS_CEC2021_DIR", str(DATA / "cec2021"))
    for folder in DATA.glob("*/"):
        (tmp_path / folder.name).symlink_to(folder)
    return Reader(server.url)


@pytest.mark.parametrize(
    "page", [name for name in PAGES if any(b.language in ("python", "console") for b in EXAMPLES[name])]
)
def test_examples_run(page, reader, request):
    if not shutil.which("curl") and "$ curl" in PAGES[page]:
        pytest.skip("curl is not installed")
    for block in EXAMPLES[page]:
        if "data" not in block.marks or DATA.is_dir():
            reader.follow(block)
    if any("data" in block.marks for block in EXAMPLES[page]):
        request.getfixturevalue("data")  # reports the skip, if some were left out


@pytest.mark.parametrize("page", PAGES)
def test_commands_that_are_not_run_exist(page):
    scripts = [block for block in EXAMPLES[page] if block.language in ("sh", "bash", "shell")]
    assert [(block.place, word) for block in scripts for word in unknown_words(block.text)] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", PAGES[page]):
        file = (ROOT / page).parent / target if target else ROOT / page
        assert file.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles], target


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("python", ">>> 1 + 1\n3\n"),
        ("python", "assert 1 + 1 == 3\n"),
        ("console", "$ echo 2\n3\n"),
        ("console", "$ manyways solve nowhere\n"),
        ("console", "$ false\n"),
    ],
)
def test_a_wrong_example_fails(language, text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(AssertionError):
        Reader("").follow(Block("page", language, [], text))


def test_pages_are_read_as_a_person_reads_them():
    assert list(commands("$ echo 'a\nb' \\\n c\nshown\n$ true\n")) == [("echo 'a\nb' \\\n c", "shown"), ("true", "")]
    assert matches('{"a": 1, ...}', '{"a":1,"b":2}')
    assert not matches('{"a": 1, ...}', '{"a":12,"b":2}')
    assert list(unknown_words("manyways solve x --movs 8 --json\n.venv/bin/manyways maps lst")) == ["--movs", "lst"]
