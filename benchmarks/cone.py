"""Cone beside a plain mpmath sum of its series. The angle stretches too, so each turn needs a spectrum."""

from functools import partial

import numpy as np

from .definitions import Benchmark, Tool

K, THETA0 = 2.0, 1.1
FIELD, SOURCE = (0.75, 1.9, 0.4), (1.5, 1.6, 1.5)
# The least that gives the plain sum eight digits.
LAST_DEGREE = 32


def frame(theta, phi):
    return np.array([
        [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)],
        [np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)],
        [-np.sin(phi), np.cos(phi), 0 * phi],
    ])  # fmt: skip


def cartesian(r, theta, phi):
    return (r * frame(theta, phi)[0]).T


def symgf_dyadics(stretch, places=FIELD):
    import symgf as sg

    return sg.Cone(stretch * K, stretch * THETA0).green(cartesian(*places), cartesian(*SOURCE))


def mpmath_dyadic(stretch, last_degree=LAST_DEGREE, digits=15):
    import mpmath

    from .plain_cone import dyadic

    with mpmath.workdps(digits):
        spherical = dyadic(stretch * K, stretch * THETA0, FIELD, SOURCE, last_degree)
    return frame(*FIELD[1:]).T @ spherical @ frame(*SOURCE[1:])


def symgf_map(is_slot, stretch):
    import symgf as sg

    x, z = np.meshgrid(*2 * [np.linspace(-3, 3, 100)])
    source = (
        sg.MagneticDipole(cartesian(1.5, stretch * THETA0, 0.1), [0, 1, 0])
        if is_slot
        else sg.ElectricDipole(cartesian(1.5, 1.6, 0), [1, 1, 1])
    )
    return sg.Cone(stretch * K, stretch * THETA0).fields(source, np.stack([x, 0 * x, z], axis=-1), rtol=1e-4)


_random = np.random.default_rng(0)
_MANY = FIELD[0], _random.uniform(1.1 * THETA0, np.pi, 500), _random.uniform(0, 2 * np.pi, 500)
JOBS = (
    Benchmark(
        "cone",
        "One dyadic at r/r′ = 0.5, with its spectrum",
        (
            Tool("symgf", symgf_dyadics, compiles=True),
            Tool("mpmath", mpmath_dyadic, target=1000, warm_up=partial(mpmath_dyadic, 0.9, last_degree=3)),
        ),
        Tool("mpmath, further", partial(mpmath_dyadic, last_degree=46, digits=22)),
        lambda dyadic: dyadic[None],
    ),
    Benchmark(
        "cone-maps",
        "500 such dyadics, and 100 × 100 maps across r = r′ at rtol=1e-4",
        (
            Tool("500 dyadics", partial(symgf_dyadics, places=_MANY)),
            Tool("A dipole's map", partial(symgf_map, False)),
            Tool("A slot's map", partial(symgf_map, True)),
        ),
        is_default=False,
    ),
)
