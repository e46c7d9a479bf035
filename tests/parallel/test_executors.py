"""Threads, pools of processes and one real Dask cluster give the serial results, whatever befalls them."""

import json
import multiprocessing
import os
import runpy
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import distributed
import mpmath
import numpy as np
import psutil
import pytest
import sympy as sp
from typer.testing import CliRunner

import symgf as sg
from symgf.algebra.theory import set_default_theory
from symgf.cli import commands, workers
from symgf.parallel import executors, worker
from symgf.proof.derivation import with_present_theory

LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
}
on_posix = pytest.mark.skipif(os.name != "posix", reason="it forks, or signals a process group")
x = sp.Symbol("x", positive=True)

NEIGHBOUR = """
import functools
import mpmath
import sympy as sp

@functools.cache
def two():
    return 2

class doubled(sp.Function):
    nargs = 1
    is_commutative = True

    def fdiff(self, argindex=1):
        return sp.Integer(two())

    def _eval_evalf(self, prec):
        return (two() * self.args[0])._eval_evalf(prec)

def weber(a, z):
    return mpmath.pcfu(a, z)
"""
OWN = """
import mpmath
import sympy as sp
import symgf as sg
import neighbour

a, z = sp.symbols("a z")
U, V, f = sp.Function("U"), sp.Function("V"), sp.Function("f", real=True)
recurrence = {a: (-z / (2 * a + 1), -2 / (2 * a + 1))}
solutions = [sg.Solution(U, lambda a, z: neighbour.weber(a, z), recurrence), sg.Solution(V, mpmath.pcfv)]
sg.register_family(sg.Family("parabolic cylinder", (a, z), (1, 0, -(z**2 / 4 + a)), solutions))

x, s, t = sp.Symbol("x", positive=True), sp.Dummy("s", positive=True), sp.Dummy("s", positive=True)
nu = sp.Symbol("nu", positive=True)
u, v, w = sp.symbols("u v w", positive=True)
P = sg.Orthogonal((u, v, w), ((u**2 - v**2) / 2, u * v, w))
F = sg.named("F", u * v * P.basis[0])

paper = sg.Derivation("Own")
paper.define("0", "y", 2 * x)
paper.claim("family", z * U(a, z), U(a - 1, z) - (a + sp.S.Half) * U(a + 1, z))
paper.claim("values", U(1, x), V(1, x))
paper.claim("class", neighbour.doubled(x).diff(x, evaluate=False), 2)
paper.claim("numbers", neighbour.doubled(x), 3 * x)
paper.claim("system", P.div(P.curl(F)), 0)
paper.erratum("dummies", (s, t), (sp.Add(s, t, evaluate=False) - t, s))
paper.claim("unknown", f(x).diff(x), f(x))
mirrored = sp.legendre(nu, -x, evaluate=False)
paper.claim("unevaluated", mirrored, (-1) ** nu * sp.legendre(nu, x), given=[x < 1])
paper.approximation("small", sp.sin(x), x, over={x: (1e-6, 0.1)}, rtol=2e-3)
c = sp.IndexedBase("c", positive=True)
paper.claim("indexed", sp.Abs(c[1], evaluate=False), c[1])
paper.claim("ill", P.basis[0], 1)
"""
STATUSES = "defined proved refuted proved refuted proved proved refuted refuted checked proved undecided"
# Each process that evaluates `trap` leaves a file, and then does what ACTION says.
TRAP = """
import os, pathlib, signal, time
import sympy as sp
import symgf as sg

MARKS = pathlib.Path(__file__).resolve().parent / "marks"
MARKS.mkdir(exist_ok=True)

def die():
    os.kill(os.getpid(), signal.SIGKILL)

class trap(sp.Function):
    def _eval_evalf(self, prec):
        is_first = not any(MARKS.iterdir())
        (MARKS / str(os.getpid())).touch()
        ACTION
        return self.args[0]._eval_evalf(prec)

x = sp.Symbol("x", positive=True)
paper = sg.Derivation("Trap")
for j in range(6):
    paper.claim(str(j), trap(x) if j == 2 else j * x + x, 2 * x if j == 2 else (j + 1) * x, timeout=None)
"""
ENDLESS, DIES_ONCE = "while True: time.sleep(0.01)", "is_first and die()"
TRAPPED = ["proved", "proved", "refuted", "proved", "proved", "proved"]


@pytest.fixture(scope="module", autouse=True)
def hearing_interrupts():
    """A shell's background job ignores Ctrl-C, and so would every process that these tests start."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="module")
def client():
    """Its worker has one BLAS thread, as this process has. The last bit depends on that number."""
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, memory_limit=0, **LOOPBACK) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def executor(request):
    if request.param in ("client", "dask"):
        client = request.getfixturevalue("client")
        yield client if request.param == "client" else client.get_executor()
    elif request.param == "threads":
        with ThreadPoolExecutor(3) as pool:
            yield pool
    else:
        with ProcessPoolExecutor(1, multiprocessing.get_context(request.param)) as pool:
            yield pool


def on(*kinds):
    return pytest.mark.parametrize("executor", kinds, indirect=True)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / "neighbour.py").write_text(NEIGHBOUR)
    (folder / "own.py").write_text(OWN)
    return folder


@pytest.fixture(scope="module")
def own(folder):
    """The user's derivation with its family and without, and its serial report. No worker has its files."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        without_family = runpy.run_path(str(folder / "own.py"))["paper"]
        paper = with_present_theory(without_family)
        report = paper.run()
    set_default_theory(sg.Theory())
    yield paper, without_family, report
    del sys.modules["neighbour"]


def trap(folder, action):
    (path := folder / "trap.py").write_text(TRAP.replace("ACTION", action))
    return str(path)


def until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def untimed(report):
    return [{**step, "seconds": 0} for step in report["steps"]]


def invoked(*arguments):
    return CliRunner().invoke(commands.app, [*map(str, arguments)], catch_exceptions=False)


@on("client", "dask", "threads", pytest.param("spawn", marks=pytest.mark.slow))
def test_a_users_derivation_gives_the_serial_report(own, executor):
    paper, _, serial = own
    calls = []
    report = paper.run(executor=executor, progress=lambda *pair: calls.append(pair))
    assert [step.status for step in report] == STATUSES.split()
    assert [step.verdict for step in report] == [step.verdict for step in serial]
    assert report["dummies"].printed_verdict == serial["dummies"].printed_verdict
    assert calls == [(done, len(report)) for done in range(len(report) + 1)]


def test_a_family_does_not_stay_on_the_workers(own, client):
    paper, without_family, _ = own
    assert paper.run(["family"] * 8, executor=client).ok
    assert {step.status for step in without_family.run(["family"] * 8, executor=client)} == {"refuted"}


@pytest.mark.slow
def test_the_command_verifies_a_file_on_the_cluster(own, folder, client, monkeypatch):
    monkeypatch.delitem(sys.modules, "neighbour")
    result = invoked("verify", folder / "own.py", "--json", "--scheduler", client.scheduler.address)
    assert result.exit_code == 1 and not result.stderr
    assert untimed(json.loads(result.stdout)["derivations"][0]) == untimed(own[2].as_dict())


@on("client", "threads")
def test_a_time_limit_holds_in_a_workers_thread(tmp_path, executor):
    paper = runpy.run_path(trap(tmp_path, ENDLESS))["paper"]
    paper._entries["2"] = paper._entries["2"]._replace(timeout=0.5)
    report = paper.run(executor=executor)
    assert "time limit" in report["2"].verdict.reason
    assert [step.ok for step in report] == [status == "proved" for status in TRAPPED]


def test_what_cannot_be_pickled_runs_here_with_a_warning(client):
    lock = threading.Lock()

    class locked(sp.Function):
        def _eval_evalf(self, prec):
            with lock:
                return self.args[0]._eval_evalf(prec)

    paper = sg.Derivation("Locked")
    paper.claim("1", locked(x), 2 * x)
    with pytest.warns(RuntimeWarning, match="step 1 of 'Locked': it cannot be pickled.*lock"):
        assert paper.run(executor=client)["1"].status == "refuted"


POINTS = np.linspace([0.8, 0.1, -0.3], [1.6, 0.5, -0.3], 4200)


def coated(k0):
    return sg.LayeredSphere(k0, [0.5, 0.6], ["pec", lambda k0: 2 + 0.01j * k0, 1])


def test_a_solver_gives_the_serial_bits_on_the_cluster(client):
    call = partial(coated(2.0).fields, sg.ElectricDipole([0.1, 0.9, 1.2], [1, 2j, 3]), POINTS)
    assert np.array_equal(call(), call(executor=client.get_executor()))


def test_threads_at_different_precisions_leave_each_other_alone(own):
    paper, _, serial = own
    sweep = coated([1, 2, 3])
    expected, before = [sweep.mie(1, digits=digits) for digits in (20, 60)], mpmath.mp.prec
    with ThreadPoolExecutor(3) as callers, ThreadPoolExecutor(4) as pool:
        report = callers.submit(paper.run, ["values", "numbers", "unknown"], executor=pool)
        assert np.array_equal(
            [*callers.map(lambda n: sweep.mie(1, digits=n, executor=pool), (20, 60))], expected
        )
        assert all(step.verdict == serial[step.label].verdict for step in report.result())
    assert mpmath.mp.prec == before


class Awkward(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyError, sg.InputError])
@on("client", "dask", "threads")
def test_any_error_names_its_task_and_keeps_its_type(kind, executor):
    def broken(theta, phi):
        raise kind("no field")

    for where in (None, executor):
        with pytest.raises(kind, match=r"at k0\[0\] = 1.0, in block 1 of 2"):
            coated([1, 2]).fields(sg.Aperture(broken), POINTS, executor=where)


def test_an_error_that_cannot_come_back_is_raised_here(client):
    def job():
        raise Awkward(1, 2)

    with pytest.warns(RuntimeWarning, match="unpickled"), pytest.raises(Awkward, match="the job: 1 and 2"):
        list(executors.results([executors.Task("the job", job)], client))


@on_posix
@pytest.mark.slow
def test_a_lost_dask_worker_costs_only_time(tmp_path, client):
    report = runpy.run_path(trap(tmp_path, DIES_ONCE))["paper"].run(executor=client)
    assert [step.status for step in report] == TRAPPED
    assert len([*(tmp_path / "marks").iterdir()]) == 2
    client.wait_for_workers(1)


def started(*arguments):
    command = [sys.executable, "-m", "symgf", "verify", "--json", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, start_new_session=True, **pipes)


@on_posix
def test_a_lost_local_process_costs_only_time(tmp_path):
    output, errors = started(trap(tmp_path, DIES_ONCE), "--jobs", "2").communicate()
    assert [step["status"] for step in json.loads(output)["derivations"][0]["steps"]] == TRAPPED
    assert not errors and len([*(tmp_path / "marks").iterdir()]) == 2


@on_posix
def test_a_step_that_kills_every_process_is_named(tmp_path):
    process = started(trap(tmp_path, "die()"), "--jobs", "2")
    errors = process.communicate()[1]
    assert process.returncode == 2 and "step 2 of 'Trap'" in errors and "Traceback" not in errors


def test_a_users_broken_pool_names_the_task():
    class Broken:
        def submit(self, *task):
            raise BrokenExecutor("it broke")

    with pytest.raises(BrokenExecutor, match=r"at k0\[0\] = 1.0: it broke"):
        sg.FreeSpace([1, 2]).green([1, 0, 0], [0, 0, 0], executor=Broken())


def busy(client):
    return any(client.run(lambda: any(worker._busy.values())).values())


@on_posix
@pytest.mark.parametrize(
    ("way", "number"),
    [
        ("2", signal.SIGINT),
        pytest.param("1", signal.SIGINT, marks=pytest.mark.slow),
        pytest.param("2", signal.SIGTERM, marks=pytest.mark.slow),
        pytest.param("cluster", signal.SIGINT, marks=pytest.mark.slow),
    ],
)
def test_the_command_stops_when_told_and_leaves_nothing_running(tmp_path, request, way, number):
    client = request.getfixturevalue("client") if way == "cluster" else None
    options = ["--scheduler", client.scheduler.address] if client else ["--jobs", way]
    process = started(trap(tmp_path, ENDLESS), *options)
    until(lambda: any(tmp_path.glob("marks/*")))
    children = psutil.Process(process.pid).children()
    # A terminal signals the whole group, and `kill` one process.
    (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
    # The pipes close only when every process that holds them has ended.
    assert process.communicate(timeout=300) == ("", "")
    assert process.returncode == (130 if number == signal.SIGINT else -number)
    assert len(children) == (2 if way == "2" else 0)
    if client:
        until(lambda: not busy(client))


@on("client", "dask", "threads")
def test_an_interrupt_ends_the_tasks_that_have_begun(tmp_path, executor):
    paper = runpy.run_path(trap(tmp_path, ENDLESS))["paper"]

    def interrupt():
        until(lambda: any(tmp_path.glob("marks/*")))
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        paper.run(executor=executor)
    # Steps take turns in a process, so these would wait for ever behind the endless one.
    assert paper.run(["0", "1"] * 4, executor=executor).ok


def refusal(*options):
    result = invoked("verify", "examples/notes.py", *options)
    assert result.exit_code == 2
    return result.stderr


def test_a_cluster_that_cannot_serve_is_refused(client, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    address = client.scheduler.address
    assert "give one" in refusal("--scheduler", address, "--jobs", "2")
    with monkeypatch.context() as patch:
        patch.setattr(workers, "versions", lambda: "symgf 0.0.1")
        assert f"has symgf {sg.__version__}" in refusal("--scheduler", address)
    monkeypatch.setattr(workers, "_WORKER_SECONDS", 0.1)
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as empty:
        assert "has no workers" in refusal("--scheduler", empty.scheduler_address)
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "no Dask scheduler answers" in refusal("--scheduler", f"127.0.0.1:{deaf.getsockname()[1]}")
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "symgf[dask]" in refusal("--scheduler", address)


@pytest.mark.slow
def test_a_worker_of_another_version_refuses_a_task(client, monkeypatch):
    monkeypatch.setattr(worker, "versions", lambda: "symgf 0.0.1")
    with pytest.raises(sg.InputError, match=r"a worker has symgf .* the caller has symgf 0\.0\.1"):
        sg.FreeSpace(1).green([1, 0, 0], [0, 0, 0], executor=client)
