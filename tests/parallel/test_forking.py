"""A process that is forked while another thread holds a lock of ours can still work."""

import multiprocessing
import os
import re
import threading
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from flint import ctx
from numba.core.compiler_lock import global_compiler_lock

import symgf as sg
from symgf import _locks
from symgf.numerics.balls.basics import precision
from symgf.numerics.precision.jit import jit_entry

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]


def in_a_fork(hold, work, patience=60):
    """What `work` returns in a process that is forked while another thread is inside `hold`."""
    held, forked = threading.Event(), threading.Event()

    def holder():
        with hold:
            held.set()
            forked.wait(patience)

    (thread := threading.Thread(target=holder)).start()
    held.wait()
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    (child := context.Process(target=lambda: theirs.send(work()))).start()
    forked.set()
    thread.join()
    try:
        assert ours.poll(60), "the child hangs"
        return ours.recv()
    finally:
        child.kill()
        child.join()


def _field():
    return complex(sg.FreeSpace(2.3).green([0.3, 0.2, 1.1], [0, 0, 0], digits=30)[0, 1]), ctx.prec


def test_during_a_call_with_digits():
    expected = _field()
    assert in_a_fork(precision(999), _field) == expected


def test_while_any_lock_is_held():
    x, paper = sp.Symbol("x"), sg.Derivation("Notes")
    paper.claim("1", (x + 1) ** 2, x**2 + 2 * x + 1)
    assert paper.run().ok
    for lock in list(_locks._locks)[:10]:
        assert in_a_fork(lock, lambda lock=lock: lock.acquire(blocking=False) and paper.run().ok)


def test_while_numba_compiles(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    doubled = jit_entry(lambda values: 2 * values[0])
    assert in_a_fork(global_compiler_lock, lambda: doubled(np.array([1.5])), patience=0.2) == 3


def test_every_lock_that_outlives_a_call_is_fork_safe():
    sources = Path(sg.__file__).parent.rglob("*.py")
    makers = {path.name for path in sources if re.search(r"\bR?Lock\(", path.read_text(encoding="utf-8"))}
    assert makers == {"_locks.py", "time_limit.py"}
