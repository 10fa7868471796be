import os
from pathlib import Path

import numba
import pytest

from manyways.solver.kernels import cache
from manyways.solver.kernels.compiler import kernel
from manyways.solver.search import clock


@pytest.mark.parametrize(
    ("middle", "statement"),
    [
        ("middle.py", "from manyways.solver.exact import (\n    middle,\n)"),
        ("middle.py", "import manyways.solver.exact.middle as middle"),
        ("middle.py", "from .exact.middle import step"),
        ("middle.py", "if True:\n    from manyways.solver.exact.middle import step"),
        ("__init__.py", "from manyways.solver.exact import step"),
        ("__init__.py", "from manyways.solver import exact"),
    ],
)
def test_a_changed_callee_changes_the_cache_folder_of_its_callers(tmp_path, monkeypatch, middle, statement):
    monkeypatch.setattr(cache, "_SOURCES", tmp_path)
    (tmp_path / "exact").mkdir()
    (tmp_path / "caller.py").write_text(statement)
    (tmp_path / "exact" / middle).write_text("from manyways.solver.callee import step\n")

    def key(callee, other):
        (tmp_path / "callee.py").write_text(callee)
        (tmp_path / "other.py").write_text(other)
        cache._scan.cache_clear()
        return cache.source_key.__wrapped__(tmp_path / "caller.py")

    assert key("step = 1", "a = 1") == key("step = 1", "a = 2") != key("step = 2", "a = 2")


def test_a_cache_that_cannot_be_written_gives_way_to_a_temporary_one(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MANYWAYS_CACHE_DIR", str(tmp_path / "file"))
    monkeypatch.setenv("MANYWAYS_RUN_KERNELS", "")
    folder = cache.cache_folder.__wrapped__()
    assert os.access(folder, os.W_OK)
    assert cache.cache_folder.__wrapped__() == folder  # as a child process would find it


def test_the_clock_of_time_limits_stands_still_while_compiling(monkeypatch):
    monkeypatch.setattr(clock, "monotonic", iter([0, 1, 61, 62]).__next__)
    monkeypatch.setattr(clock, "_current", clock._Current())
    before = clock.now()
    numba.njit(lambda: 1)()
    assert clock.now() - before == 2


def doubled(number):
    return 2 * number


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
@pytest.mark.parametrize("share", [0, 0.5, 0.99])
def test_a_truncated_file_is_compiled_again_and_replaced(tmp_path, monkeypatch, suffix, share):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)

    def cache_hits():
        compiled = kernel(doubled)
        assert compiled(4) == 8
        return compiled.stats.cache_hits.total()

    cache_hits()
    (file,) = tmp_path.rglob(f"*{suffix}")
    os.truncate(file, int(share * file.stat().st_size))
    assert [cache_hits(), cache_hits()] == [0, 1]


def test_the_kernels_of_a_read_only_cache_are_used(tmp_path, monkeypatch):
    monkeypatch.setenv("MANYWAYS_RUN_KERNELS", "")
    (tmp_path / "key").mkdir()
    (tmp_path / "key" / "step.nbi").write_text("index")
    assert Path(cache._folder_for_this_run(tmp_path), "key", "step.nbi").read_text() == "index"
