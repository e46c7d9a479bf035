"""A loop runs in Python until compiling it pays, and nobody can tell from what it returns."""

import itertools
import json
import math
import os
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import symgf as sg
from symgf.numerics.precision import inverse, jit, jit_entry, sqrt, uncompiled


def add_roots(values, totals):
    for i in range(len(values)):
        totals[i] += 1
        totals[i] += sqrt(values[i] * values[i] * values[i]) + 1 / float(values[i])
    return totals


def reciprocal(values):
    return inverse(values[0])


def count_turns(totals, turns):
    for _ in range(turns):
        totals[0] += 1
    return totals[0]


@pytest.fixture
def compiled(tmp_path, monkeypatch):
    """A machine with an empty cache. The list grows with each loop that is compiled or loaded."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("SYMGF_COMPILE")
    loops, original = [], jit.CachedFunction.load_or_compile
    monkeypatch.setattr(jit.CachedFunction, "load_or_compile", lambda own: loops.append(original(own)))
    return loops


@pytest.fixture
def _slow_clock(monkeypatch):
    """Each reading is 0.05 s after the last."""
    monkeypatch.setattr(uncompiled, "time", SimpleNamespace(thread_time=itertools.count(0, 0.05).__next__))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("value", "total"), [(0.0, math.inf), (1e200, math.inf), (-1.0, math.nan)])
def test_the_compiled_loop_decides_what_python_would_raise_or_warn_of(compiled, value, total):
    loop = jit_entry(add_roots)
    assert loop(np.array([4.0]), np.zeros(1)).tolist() == [9.25]
    assert not compiled
    # What Python had added is taken back.
    np.testing.assert_array_equal(loop(np.array([4.0, value]), np.zeros(2)), [9.25, total])
    assert len(compiled) == 1


def test_python_runs_the_compiled_form_of_each_callee(compiled, monkeypatch):
    values = np.array([0.3 + 0.7j]), np.array([1.1 - 0.9j]), np.array([3 + 1e-200j]), np.array([0.1 + 0.2j])
    in_python = list(map(jit_entry(reciprocal), values))
    assert not compiled
    monkeypatch.setenv("SYMGF_COMPILE", "eager")
    assert in_python == list(map(jit_entry(reciprocal), values)) != [1 / each[0] for each in values]
    assert compiled


@pytest.mark.usefixtures("_slow_clock")
def test_the_time_of_all_calls_and_processes_counts(compiled):
    loop, totals = jit_entry(count_turns), np.zeros(1)
    assert [loop(totals, 1) for _ in range(6)] == [1, 2, 3, 4, 5, 6]
    assert not compiled
    later = jit_entry(count_turns)
    assert [later(totals, 1) for _ in range(6)] == [7, 8, 9, 10, 11, 12]
    assert len(compiled) == 1
    assert jit_entry(count_turns)(totals, 1) == 13
    assert len(compiled) == 2


@pytest.mark.usefixtures("_slow_clock")
@pytest.mark.parametrize(("size", "turns"), [(10**6, 1), (1, 1000)])
def test_a_large_call_is_compiled_at_once(compiled, size, turns):
    assert jit_entry(count_turns)(np.zeros(size), turns) == turns
    assert compiled


def test_an_unknown_policy_is_named(monkeypatch):
    monkeypatch.setenv("SYMGF_COMPILE", "yes")
    with pytest.raises(sg.InputError, match="SYMGF_COMPILE = 'yes' is not one of 'auto'"):
        jit_entry(reciprocal)(np.ones(1))


@pytest.mark.parametrize(
    "medium",
    [
        "sg.LayeredSphere(3, [0.3, 0.5], ['pec', 2 + 0.1j, 1])",
        "sg.Buried(sg.LayeredPlane(3, [0], [1, 4 + 0.1j]), sg.Ball(0.2, 3), [0, 0, -0.5])",
        pytest.param("sg.Cone(2, 0.5)", marks=pytest.mark.slow),
        pytest.param("sg.LayeredCylinder(3, [0.3, 0.5], ['pec', 2, 1])", marks=pytest.mark.slow),
    ],
)
def test_each_solver_gives_the_same_dyadic_with_no_compiler(medium, tmp_path):
    call = f"{medium}.green([0.7, 0.2, 0.3], [-0.9, 1.9, 0.4]).ravel().view(float).tolist()"
    printed = subprocess.check_output(
        [sys.executable, "-W", "error", "-c", f"import symgf as sg; print({call})"],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "SYMGF_COMPILE": "reluctant"},
    )
    assert not list(tmp_path.rglob("*.nbc"))
    assert json.loads(printed) == pytest.approx(eval(call), rel=0, abs=1e-13)
