"""The jobs of `sphere.py`, for each tool. It runs this file in each tool's own environment.

python sphere_jobs.py TOOL JOB RESULT.npz
"""

import sys
import time

import numpy as np

RADII, EPS = np.array([0.5, 0.8, 1.0]), np.array([2.25, 4 + 0.1j, 1.77 + 0.01j])
SIZES = np.linspace(1, 50, 1000)
K0 = 10.0
_x, _z = np.meshgrid(np.linspace(-2, 2, 100), np.linspace(-2, 2, 100))
POINTS = np.column_stack([_x.ravel(), np.full(_x.size, 0.013), _z.ravel()])
# treams has no field inside a sphere, and would take a minute outside. Its time is scaled up from these.
TREAMS_POINTS = np.flatnonzero(np.linalg.norm(POINTS, axis=1) > RADII[-1])[::16]


def usual_degree(size):
    return int(size + 4.05 * size ** (1 / 3) + 2)


def symgf_sweep(sizes=SIZES, **options):
    """The efficiencies of extinction and scattering."""
    import symgf as sg

    return np.array(sg.LayeredSphere(sizes, RADII, [*EPS, 1]).cross_sections(**options)[:2]).T / np.pi


def symgf_field(points=POINTS, **options):
    """The total E of an x-polarised wave that travels along z."""
    import symgf as sg

    return (
        sg.LayeredSphere(K0, RADII, [*EPS, 1]).fields(sg.PlaneWave([0, 0, 1], [1, 0, 0]), points, **options).E
    )


def scattnlay_sweep():
    from scattnlay import scattnlay

    return np.column_stack(scattnlay(np.outer(SIZES, RADII), np.sqrt(EPS))[1:3])


def scattnlay_field():
    from scattnlay import fieldnlay

    return fieldnlay(K0 * RADII, np.sqrt(EPS), *(K0 * POINTS).T.copy())[1]


def treams_sweep():
    """By its Mie coefficients, which is far quicker than by its T-matrices."""
    import treams

    efficiencies = []
    for size in SIZES:
        n = np.arange(1, usual_degree(size) + 1)
        T = treams.coeffs.mie(n, size * RADII, [*EPS, 1], np.ones(4), np.zeros(4))
        sums = -np.trace(T, axis1=1, axis2=2).real, (abs(T) ** 2).sum(axis=(1, 2))
        efficiencies.append(2 / size**2 * (np.array(sums) @ (2 * n + 1)))
    return np.array(efficiencies)


def treams_field():
    import treams

    points, tmatrix = POINTS[TREAMS_POINTS], treams.TMatrix.sphere(usual_degree(K0), K0, RADII, [*EPS, 1])
    wave = treams.plane_wave([0, 0, K0], [1, 0, 0], k0=K0, material=1, poltype=tmatrix.poltype)
    scattered = tmatrix @ wave.expand(tmatrix.basis)
    start = time.process_time()
    E = np.full(POINTS.shape, np.nan, complex)
    E[TREAMS_POINTS] = np.asarray(wave.efield(points)) + np.asarray(scattered.efield(points))
    return E, (time.process_time() - start) * (len(POINTS) / len(points) - 1)


if __name__ == "__main__":
    tool, job, path = sys.argv[1:]
    seconds = []
    for _ in range(2 if tool == "treams" else 6):
        start = time.process_time()
        result = globals()[f"{tool}_{job}"]()
        values, spared = result if isinstance(result, tuple) else (result, 0)
        seconds.append(time.process_time() - start + spared)
    np.savez(path, values=values, seconds=min(seconds[1:]))
