"""LayeredSphere beside scattnlay and treams: processor time on one thread, and each one's error.

python benchmarks/sphere.py [FOLDER]

The peers are installed in a virtual environment at FOLDER, unless one is there. The tools take turns.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import sphere_jobs as jobs

PEERS = ["scattnlay", "treams", "scipy<1.17"]
ONE_THREAD = {
    **os.environ,
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
}
ROUNDS = 3
PATTERN = """
import symgf as sg
sg.LayeredSphere(6.28, [1, 1.125], ["pec", 4, 1]).far_field(sg.RingSlot(0.5), [0.01 * i for i in range(315)])
"""
MILLION = """
import resource, time, numpy as np, symgf as sg
sphere = sg.LayeredSphere(10, [0.5, 0.8, 1], [2.25, 4 + 0.1j, 1.77, 1])
wave = sg.PlaneWave([0, 0, 1], [1, 0, 0])
points = np.random.default_rng(0).uniform(-2, 2, (10**6, 3))
sphere.fields(wave, points[0])
before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
fields = sphere.fields(wave, points)
extra = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1e3 - 2 * fields.E.nbytes / 1e6
print(f"A million points: {time.process_time() - start:.1f} s, and {extra:.0f} MB beyond the result")
"""


def peers_python(folder):
    python = folder / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", *PEERS], check=True)
    return python


def turn(python, tool, job):
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "result.npz"
        # scattnlay prints a line for each point.
        subprocess.run(
            [python, jobs.__file__, tool, job, path], env=ONE_THREAD, stdout=subprocess.DEVNULL, check=True
        )
        with np.load(path) as result:
            return float(result["seconds"]), result["values"]


def compare(title, job, pythons, checked, exact):
    rounds = [{tool: turn(python, tool, job) for tool, python in pythons.items()} for _ in range(ROUNDS)]
    seconds = {tool: min(turns[tool][0] for turns in rounds) for tool in pythons}
    print(f"\n{title}\n{'':10}{'time':>10}{'ratio':>8}{'median error':>14}{'worst error':>13}")
    for tool, (_, values) in rounds[0].items():
        errors = abs(values[checked] - exact).max(axis=1) / abs(exact).max(axis=1)
        ratio = seconds[tool] / seconds["symgf"]
        median, worst = np.nanmedian(errors), np.nanmax(errors)
        print(f"{tool:10}{seconds[tool]:>8.3f} s{ratio:>8.1f}{median:>14.0e}{worst:>13.0e}")


def start_up():
    with tempfile.TemporaryDirectory() as cache:
        for state in ("cold", "warm"):
            start = time.perf_counter()
            subprocess.run(
                [sys.executable, "-c", PATTERN], env={**ONE_THREAD, "NUMBA_CACHE_DIR": cache}, check=True
            )
            print(
                f"Import symgf and compute one pattern, {state} cache: {time.perf_counter() - start:.1f} s",
                flush=True,
            )


if __name__ == "__main__":
    peers = peers_python(
        Path(sys.argv[1] if len(sys.argv) > 1 else f"{tempfile.gettempdir()}/symgf-sphere-peers")
    )
    pythons = {"symgf": sys.executable, "scattnlay": peers, "treams": peers}
    sizes = np.arange(0, len(jobs.SIZES), 9)
    exact = jobs.symgf_sweep(jobs.SIZES[sizes], digits=20).astype(float)
    compare("A: efficiencies of three layers, at 1000 sizes from 1 to 50", "sweep", pythons, sizes, exact)
    points = np.union1d(np.arange(0, len(jobs.POINTS), 37), jobs.TREAMS_POINTS[::3])
    exact = jobs.symgf_field(jobs.POINTS[points], digits=20).astype(complex)
    compare("B: near field of a plane wave at 10⁴ points, ka = 10", "field", pythons, points, exact)
    print(flush=True)
    start_up()
    subprocess.run([sys.executable, "-c", MILLION], env=ONE_THREAD, check=True)
