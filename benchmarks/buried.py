"""The dielectric sphere of Chen, Xu and Lu under an x dipole, beside smuthi."""

from functools import partial

import numpy as np

from .definitions import Benchmark, Tool, stored

GROUND, BALL, RADIUS, CENTER, DIPOLE = 15 + 1.5j, 3, 0.2, [0, 0, -0.5], [0, 0, 0.3]
_x, _y = np.meshgrid(np.linspace(-1, 1, 41), np.linspace(-1, 1, 41))
MAP = np.column_stack([_x.ravel(), _y.ravel(), np.full(_x.size, 0.001)])


def symgf_map(stretch, body=None):
    """The scattered E, over iωμ₀."""
    from scipy.constants import c, mu_0

    import symgf as sg

    k0 = 2 * np.pi * stretch
    site = sg.Buried(sg.LayeredPlane(k0, [0], [1, GROUND]), body or sg.Ball(RADIUS, BALL), CENTER)
    return site.fields(sg.ElectricDipole(DIPOLE, [1, 0, 0]), MAP, "scattered").E / (1j * k0 * c * mu_0)


def smuthi_map(stretch, degree, points=MAP, **contour):
    from smuthi import fields, initial_field, layers, particles, simulation
    from smuthi.postprocessing.scattered_field import scattered_field_piecewise_expansion

    # On Linux smuthi forks a process for each 50 points. Elsewhere it keeps to one, as it must here.
    fields.expansions.PlaneWaveExpansion._is_os_linux = lambda _: False
    ground, wavelength = layers.LayerSystem([0, 0], [np.sqrt(GROUND), 1]), 1 / stretch
    # On the axis, the dipole excites the orders ±1 alone.
    ball = particles.Sphere(CENTER, np.sqrt(BALL), RADIUS, l_max=degree, m_max=1)
    dipole = initial_field.DipoleSource(wavelength, [1, 0, 0], DIPOLE)
    simulation.Simulation(ground, [ball], dipole, log_to_terminal=False, **contour).run()
    waves = scattered_field_piecewise_expansion(wavelength, [ball], ground, layer_numbers=[1])
    return np.column_stack(waves.electric_field(*points.T)) / (2 * np.pi / wavelength) ** 2


def _on_map():
    """Those of the stored points that the map has: where they are in it, and their fields."""
    inputs, values = stored("buried", "paper_dielectric_dipole")
    rows, places = np.nonzero(np.isclose(np.array(inputs["points"])[:, None], MAP).all(axis=-1))
    return places, values[rows]


def at_stored_points(values):
    return values[_on_map()[0]]


def _smuthi(name, target=None, **settings):
    run = partial(smuthi_map, **settings)
    return Tool(name, run, "smuthi", target, warm_up=partial(run, 0.9, points=MAP[:2]))


def _gold_on_glass(stretch):
    import symgf as sg

    glass = sg.LayeredPlane(sg.wavenumber(wavelength=600e-9) * stretch, [0], [1, 2.25])
    wave = sg.PlaneWave([np.sin(1), 0, -np.cos(1)], [np.cos(1), 0, np.sin(1)])
    return sg.Buried(glass, sg.Ball(40e-9, -9.4 + 1.5j), [0, 0, 40e-9]), wave


def symgf_power(stretch):
    site, wave = _gold_on_glass(stretch)
    return np.array([site.radiated_power(wave)])


def summed_pattern(stretch, rtol=1e-8):
    """Gauss's rule in θ, cut at the horizon and the critical angle, with their square roots made smooth."""
    from scipy.constants import c, mu_0

    (site, wave), (nodes, weights) = _gold_on_glass(stretch), np.polynomial.legendre.leggauss(32)
    edges, t = np.array([[0], [np.pi / 2], [np.pi - np.arcsin(1 / 1.5)], [np.pi]]), np.pi * (nodes + 1) / 2
    widths = np.diff(edges, axis=0)
    theta = edges[:-1] + widths * np.sin(t / 2) ** 2
    F = site.far_field(wave, theta[..., None], np.arange(16) * np.pi / 8, rtol=rtol, atol=rtol * 1e-9)
    rings = (abs(np.array(F)) ** 2).sum(axis=0).mean(axis=-1) * np.sin(theta) * np.sin(t) * widths
    return np.array([[1, 1.5, 1.5] @ rings @ weights * np.pi**2 / (4 * mu_0 * c)])


REFERENCE = Tool("stored", lambda _: _on_map()[1])
# Its own contour ends too soon for 1e-4, and is lengthened. These are the least that reach it over the map.
_TO_FOUR_DIGITS = {"degree": 9, "neff_max": 6}
JOBS = (
    Benchmark(
        "buried",
        "A 41 × 41 map over the buried sphere",
        (
            Tool("symgf", symgf_map, compiles=True),
            _smuthi("smuthi, to 1e-4", 50, **_TO_FOUR_DIGITS),
            _smuthi("smuthi, with 64 azimuths", **_TO_FOUR_DIGITS, angular_resolution=np.pi / 32),
        ),
        REFERENCE,
        at_stored_points,
    ),
    Benchmark(
        "gold-power",
        "The power that a gold ball on glass scatters",
        (
            Tool("symgf", symgf_power, compiles=True),
            Tool("Its pattern, summed over 96 × 16 directions", summed_pattern, target=2),
        ),
        Tool("The same sum, to 1e-9", partial(summed_pattern, rtol=1e-9)),
    ),
)
