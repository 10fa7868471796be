from itertools import count

import pytest

from manyways.solver.evolution import timing


def speed(monkeypatch, sorting, wall, cpu):
    """On a machine where a sample takes `sorting` seconds, after so many seconds in all and on the processor."""
    monkeypatch.setattr(timing, "perf_counter", lambda: 0)
    monkeypatch.setattr(timing, "thread_time", lambda: 0)
    measured = timing.Speed()
    monkeypatch.setattr(timing, "perf_counter", count(0, sorting).__next__)
    measured.seconds(1)
    monkeypatch.setattr(timing, "perf_counter", lambda: wall)
    monkeypatch.setattr(timing, "thread_time", lambda: cpu)
    return measured


@pytest.mark.parametrize(
    ("sorting", "wall", "cpu", "seconds"),
    [
        pytest.param(1, 5, 5, 1, id="idle"),
        pytest.param(3, 5, 5, 3, id="a slower machine"),
        pytest.param(1, 10, 5, 2, id="half of a processor"),
        pytest.param(1, 500, 5, 8, id="a long pause"),
        pytest.param(1, 0.1, 0.001, 1, id="too early to tell the share"),
    ],
)
def test_an_estimate_follows_the_machine_and_its_load(sorting, wall, cpu, seconds, monkeypatch):
    assert speed(monkeypatch, sorting, wall, cpu).seconds(timing._SAMPLE_SIZE) == pytest.approx(seconds)
