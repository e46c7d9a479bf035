"""A quick part of the random campaign, and proof that it can fail."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# The first seed and the count, of cases that take little time.
QUICK = {
    "free": (0, 8),
    "sphere": (0, 6),
    "cone": (0, 2),
    "bicone": (0, 2),
    "plane": (4, 4),
    "buried": (10, 1),
    "cylinder": (9, 2),
}
FAULTS = """
import os
import numpy as np
import symgf as sg
from campaigns.solvers.__main__ import main
from campaigns.solvers.judge import SolverCase, judged
from symgf.media.core import solver

def spin(**_):
    while True:
        pass

for call in (
    lambda **_: np.array([[1 + 5e-9]]),
    lambda **_: np.array([[1 + 2e-8]]),
    lambda **_: np.array([[np.nan]]),
    lambda **_: sg.FreeSpace(1).green([1, 0, 0], [0, 0, 0], rtol=1e-20),
    lambda **_: sg.FreeSpace(-1),
    lambda **_: np.ones(1) / 0,
    lambda **_: os._exit(3),
    lambda **_: np.ones(10**9),
    spin,
):
    print(judged(SolverCase("", "", call, lambda _: [[1.0]]), 1e-8, False, 0.3, 1).end)

# A slip in the physics, which more digits repeat.
solver.VACUUM_IMPEDANCE *= 1 + 1e-6
print(main(["free", "--count", "8"]))
"""


def python(*arguments):
    """The campaign forks, which a process with threads must not do."""
    return subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, text=True)


@pytest.mark.slow
def test_every_case_meets_its_tolerance_by_an_independent_route():
    calls = [
        [name, f"--seed={seed}", f"--count={count}", "--patience=60"] for name, (seed, count) in QUICK.items()
    ]
    run = python("-c", f"from campaigns.solvers.__main__ import main; exit(max(map(main, {calls})))")
    assert run.returncode == 0, run.stdout + run.stderr
    for name, (_, count) in QUICK.items():
        assert f"{name}: {{'met': {count}}}" in run.stdout
    assert run.stdout.count("against route") == len(QUICK)


def test_each_kind_of_fault_is_found():
    lines = python("-c", FAULTS).stdout.splitlines()
    assert lines[:9] == ["met", "missed", "not finite", "raised", "refused", *["crashed"] * 3, "hung"]
    assert "route: errors" in lines[9] and "digits: errors" not in lines[9] and lines[-1] == "1"
