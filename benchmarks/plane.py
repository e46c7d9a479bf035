"""Buried and LayeredPlane beside smuthi and empymod: processor time on one thread, and each one's error.

python benchmarks/plane.py [FOLDER]

Each peer is installed in a virtual environment of its own under FOLDER, unless one is there. smuthi's is made
by `python3.10`, for which it has a wheel. The tools take turns.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import plane_jobs as jobs

PEERS = {"smuthi": ("python3.10", "smuthi==2.2.4"), "empymod": (sys.executable, "empymod==2.6.1")}
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
ONE_THREAD = {**os.environ, **dict.fromkeys(THREADS, "1")}
ROUNDS = 3
# smuthi takes 720 azimuths by default, where a tenth of them is as good on this map.
MAP_ENTRANTS = {
    "symgf": {},
    "smuthi, default": {"degree": 10},
    "smuthi, 72 azimuths": {"degree": 10, "angular_resolution": np.pi / 36},
    "smuthi, short contour": {
        "degree": 10,
        "neff_waypoints": [0, 5.5 - 0.6j],
        "neff_resolution": 0.04,
        "angular_resolution": np.pi / 28,
    },
}
# Of empymod's filters, only this one comes within 10%. Lagged convolution is faster, and no worse.
DYADIC_ENTRANTS = {
    "symgf": {},
    "empymod, best filter": {"dlf": "wer_2001_2018", "pts_per_dec": -1},
    "empymod, default": {},
    "smuthi, default": {},
}


def peer_python(folder, interpreter, requirement):
    python = folder / "bin" / "python"
    if not python.exists():
        subprocess.run([interpreter, "-m", "venv", folder], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", requirement], check=True)
    return python


def turn(pythons, entrant, job, settings):
    tool = entrant.split(",")[0]
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "result.npz"
        command = [pythons[tool], jobs.__file__, tool, job, path, repr(settings)]
        # smuthi prints its progress.
        subprocess.run(command, env=ONE_THREAD, stdout=subprocess.DEVNULL, check=True)
        with np.load(path) as result:
            return float(result["seconds"]), result["values"]


def largest(values):
    return abs(values).reshape(len(values), -1).max(axis=1)


def compare(title, job, pythons, entrants, checked, exact):
    rounds = [{name: turn(pythons, name, job, entrants[name]) for name in entrants} for _ in range(ROUNDS)]
    seconds = {name: min(turns[name][0] for turns in rounds) for name in entrants}
    print(f"\n{title}\n{'':22}{'time':>10}{'ratio':>8}{'median error':>14}{'worst error':>13}")
    for name, (_, values) in rounds[0].items():
        errors, ratio = largest(values[checked] - exact) / largest(exact), seconds[name] / seconds["symgf"]
        median, worst = np.median(errors), errors.max()
        print(f"{name:22}{seconds[name]:>8.3f} s{ratio:>8.1f}{median:>14.0e}{worst:>13.0e}", flush=True)


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else f"{tempfile.gettempdir()}/symgf-plane-peers")
    pythons = {"symgf": sys.executable} | {tool: peer_python(folder / tool, *PEERS[tool]) for tool in PEERS}
    # From the middle of the map to a corner, and out along x and y.
    checked = np.ravel_multi_index(([20, 24, 29, 34, 40, 20, 40], [20, 23, 27, 35, 40, 40, 20]), (41, 41))
    exact = jobs.symgf_map(1.0, jobs.MAP[checked], digits=16).astype(complex)
    compare("A: a 41 × 41 map over a buried sphere", "map", pythons, MAP_ENTRANTS, checked, exact)
    checked = np.arange(0, len(jobs.LINE), 37)
    exact = jobs.symgf_dyadics(1.0, jobs.LINE[checked], digits=16).astype(complex)
    compare("B: 1000 dyadics in three layers", "dyadics", pythons, DYADIC_ENTRANTS, checked, exact)
