"""Buried bodies by finite elements: processor time on one thread, peak memory, and the sphere's true error.

python benchmarks/bodies.py
"""

import resource
import time

import numpy as np

import symgf as sg

GROUND, CENTER = sg.LayeredPlane(2 * np.pi, [0], [1, 15 + 1.5j]), [0, 0, -0.5]
DIPOLE, WAVE = sg.ElectricDipole([0, 0, 0.3], [1, 0, 0]), sg.PlaneWave([1, 0, -1], [0, 1, 0])
LINE = np.linspace(-1, 1, 21)
SURFACE = np.stack(np.broadcast_arrays(LINE[:, None], LINE, 0), axis=-1)
CASES = {
    "The paper's sphere, eps = 3": (sg.BodyOfRevolution.spheroid(0.2, 0.2, 3), sg.Ball(0.2, 3)),
    "The paper's sphere, metal": (sg.BodyOfRevolution.spheroid(0.2, 0.2, "pec"), sg.Ball(0.2, "pec")),
    "A cylinder, eps = 3": (sg.BodyOfRevolution.cylinder(0.1, 0.3, 3), None),
    "A cylinder, metal": (sg.BodyOfRevolution.cylinder(0.1, 0.3, "pec"), None),
}


def timed(site, source):
    start = time.process_time()
    fields = np.array(site.fields(source, SURFACE, "scattered"))
    return fields, time.process_time() - start


if __name__ == "__main__":
    _, loading = timed(sg.Buried(GROUND, sg.Ball(0.1, 2), CENTER), DIPOLE)
    print(f"A first ball, with loading or compiling the kernels: {loading:.1f} s")
    for name, (body, ball) in CASES.items():
        site = sg.Buried(GROUND, body, CENTER)
        (got, first), (_, further) = timed(site, DIPOLE), timed(site, WAVE)
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
        print(f"{name}: {first:.1f} s, a further source {further:.1f} s, {memory:.0f} MB so far")
        if ball is not None:
            exact = sg.Buried(GROUND, ball, CENTER).fields(DIPOLE, SURFACE, "scattered")
            errors = abs(got - exact).max(axis=-1) / np.abs(exact).max(axis=-1)
            print(f"  the worst relative error of E or H at any point: {errors.max():.0e}")
