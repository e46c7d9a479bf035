"""The benchmark command's own logic. Nothing here depends on how long anything takes."""

import importlib
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def load(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    return lambda name: importlib.import_module(f"benchmarks.{name}")


@pytest.mark.parametrize(
    ("seconds", "error", "result"),
    [
        (2.5, 1e-14, "| 2.5 | 2 | met |"),
        (1.5, 1e-14, "| 1.5 | 2 | missed |"),
        (2.5, 1e-11, "| missed, by its error |"),
        (2.5, float("nan"), "| missed, by its error |"),
    ],
)
def test_a_target_needs_both_the_speed_and_the_accuracy(load, seconds, error, result):
    job, Measurement = load("catalogue").JOBS["near-field"], load("measurement").Measurement
    ours = Measurement(job.tools[0], turns=[1.0], error=error)
    table = load("table").rows(job, [ours, Measurement(job.tools[1], turns=[seconds], error=1e-12)])
    assert table.text.endswith(f"{result}\n") and table.is_met == result.endswith("| met |")
    assert table.for_page.endswith(f"| {seconds} |\n")


def test_new_rows_replace_only_their_own_in_the_page(load):
    table, order = load("table"), list(load("catalogue").JOBS)
    page = f"Before\n{table._PAGE_HEADER}| `mie` | a |\n| | b |\n| `cone` | c |\n| | d |\n\nAfter\n"
    fresh = table.with_rows(page, {"mie": "| `mie` | e |\n", "waves": "| `waves` | f |\n"}, order)
    assert fresh == page.replace("| `mie` | a |\n| | b |\n", "| `mie` | e |\n| `waves` | f |\n")
    written = (ROOT / "docs" / "performance.md").read_text("utf-8")
    assert table.with_rows(written, {}, order) == written


def test_a_peer_that_cannot_be_installed_is_named_and_not_taken_for_installed(load, tmp_path, monkeypatch):
    peers = load("peers")
    monkeypatch.setattr(peers, "FOLDER", tmp_path)
    monkeypatch.setattr(peers, "_interpreter", lambda _: tmp_path / "absent")
    monkeypatch.setitem(peers.PEERS, "made-up", peers.PEERS["treams"])
    with pytest.raises(peers.Unavailable, match=r"made-up could not be installed: .*absent"):
        peers.python_with("made-up")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="the benchmarks need POSIX")
def test_a_command_that_fails_gets_no_time(load):
    jobs = load("definitions")
    job = jobs.Benchmark(
        "broken", "", (jobs.Command("A script", ("-c", "raise SystemExit('It broke.')"), 2),)
    )
    (measured,) = load("measurement").measure(job)
    table = load("table").rows(job, [measured])
    assert "It broke." in measured.failure and "not run" in table.text and not table.is_met
