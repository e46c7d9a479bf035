"""The jobs of `plane.py`, for each tool. It runs this file in each tool's own environment.

python plane_jobs.py TOOL JOB RESULT.npz SETTINGS
"""

import ast
import sys
import time

import numpy as np
from scipy.constants import c, epsilon_0, mu_0

# Job A: the dielectric sphere of Chen, Xu and Lu, under an x dipole.
GROUND, BALL, RADIUS, CENTER, DIPOLE = 15 + 1.5j, 3, 0.2, [0, 0, -0.5], [0, 0, 0.3]
_x, _y = np.meshgrid(np.linspace(-1, 1, 41), np.linspace(-1, 1, 41))
MAP = np.column_stack([_x.ravel(), _y.ravel(), np.full(_x.size, 0.01)])

# Job B: three layers, with the points on a line that is along neither axis.
EPS, THICKNESS, SOURCE = np.array([1, 4 + 0.2j, 15 + 1.5j]), 0.4, [0, 0, 0.25]
LINE = np.outer(np.linspace(0.05, 5, 1000), [0.8, 0.6, 0]) - [0, 0, 0.2]

POINTS = {"map": MAP, "dyadics": LINE}


def symgf_map(wavelength, points, **options):
    """The scattered E, over iωμ₀."""
    import symgf as sg

    k0 = 2 * np.pi / wavelength
    site = sg.Buried(sg.LayeredPlane(k0, [0], [1, GROUND]), sg.Ball(RADIUS, BALL), CENTER)
    return site.fields(sg.ElectricDipole(DIPOLE, [1, 0, 0]), points, "scattered", **options).E / (
        1j * k0 * c * mu_0
    )


def symgf_dyadics(wavelength, points, **options):
    import symgf as sg

    return sg.LayeredPlane(2 * np.pi / wavelength, [0, -THICKNESS], EPS).green(points, SOURCE, **options)


def smuthi_map(wavelength, points, degree, **contour):
    from smuthi import fields, initial_field, layers, particles, simulation
    from smuthi.postprocessing.scattered_field import scattered_field_piecewise_expansion

    # On Linux smuthi forks a process for each 50 points, whose time would be missed. Elsewhere it does not.
    fields.expansions.PlaneWaveExpansion._is_os_linux = lambda _: False
    ground = layers.LayerSystem([0, 0], [np.sqrt(GROUND), 1])
    # On the axis, the dipole excites the orders ±1 alone.
    ball = particles.Sphere(CENTER, np.sqrt(BALL), RADIUS, l_max=degree, m_max=1)
    dipole = initial_field.DipoleSource(wavelength, [1, 0, 0], DIPOLE)
    simulation.Simulation(ground, [ball], dipole, log_to_terminal=False, **contour).run()
    waves = scattered_field_piecewise_expansion(wavelength, [ball], ground, layer_numbers=[1])
    return np.column_stack(waves.electric_field(*points.T)) / (2 * np.pi / wavelength) ** 2


def smuthi_dyadics(wavelength, points, **contour):
    """By the coupling of two dipoles, which does the azimuth in closed form as its field maps do not."""
    from smuthi import fields, layers, particles
    from smuthi.fields.vector_wave_functions import spherical_vector_wave_function as wave
    from smuthi.linearsystem.particlecoupling.layer_mediated_coupling import layer_mediated_coupling_block

    indices, k0 = np.sqrt(EPS[::-1]), 2 * np.pi / wavelength
    stack = layers.LayerSystem([0, THICKNESS, 0], indices)
    path = fields.reasonable_Sommerfeld_kpar_contour(wavelength, layer_refractive_indices=indices, **contour)
    # Its lowest interface is at z = 0.
    source, *receivers = (
        particles.Particle(place, l_max=1, m_max=1) for place in np.add([SOURCE, *points], [0, 0, THICKNESS])
    )
    sent, felt = (
        np.array([wave(0, 0, 0, k0, 1, kind, 1, sign * m) for kind in (0, 1) for m in (-1, 0, 1)]).reshape(
            6, 3
        )
        for sign in (-1, 1)
    )
    blocks = [layer_mediated_coupling_block(wavelength, each, source, stack, path) for each in receivers]
    return 1j * k0 / np.pi * felt.T @ np.array(blocks) @ sent


def empymod_dyadics(wavelength, points, **transform):
    """Under its exp(+iωt), E = −iωμ₀ G·moment."""
    import empymod

    omega = 2 * np.pi * c / wavelength
    model = {
        "depth": [0, -THICKNESS],
        "res": 1 / np.maximum(omega * epsilon_0 * EPS.imag, 1e-20),
        "epermH": EPS.real,
        "freqtime": c / wavelength,
    }
    receivers = [points[:, 0], points[:, 1], points[0, 2]]
    E = [
        [
            empymod.dipole(SOURCE, receivers, ab=10 * a + b, htarg=transform, verb=0, **model)
            for b in (1, 2, 3)
        ]
        for a in (1, 2, 3)
    ]
    return np.conj(np.moveaxis(np.array(E), -1, 0) / (-1j * omega * mu_0))


if __name__ == "__main__":
    tool, job, path, settings = sys.argv[1:]
    # The first call compiles. It is at another wavelength, since smuthi remembers what it has computed.
    for wavelength, points in ((1.01, POINTS[job][::20]), (1.0, POINTS[job])):
        start = time.process_time()
        values = globals()[f"{tool}_{job}"](wavelength, points, **ast.literal_eval(settings))
    np.savez(path, values=values, seconds=time.process_time() - start)
