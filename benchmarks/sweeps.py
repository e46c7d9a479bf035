"""Sweeps over frequency: a mirror beside plain NumPy, and a plain sphere beside miepython."""

import numpy as np

from .definitions import Benchmark, Tool

INDICES = np.array([1, *[2.3, 1.46] * 20, 1.5])
HEIGHTS = -np.append(0, np.cumsum(150e-9 / INDICES[1:-1]))
WAVENUMBERS, CHECKED = 2 * np.pi / np.linspace(450e-9, 850e-9, 1000), np.s_[::37]


def symgf_mirror(stretch):
    import symgf as sg

    return sg.LayeredPlane(stretch * WAVENUMBERS, HEIGHTS, INDICES**2)


def airy(k0, indices=INDICES, heights=HEIGHTS, exp=np.exp):
    """The TE reflection at normal incidence."""
    r = (indices[-2] - indices[-1]) / (indices[-2] + indices[-1])
    for i in range(len(heights) - 1, 0, -1):
        r = r * exp(k0 * (2j * indices[i] * (heights[i - 1] - heights[i])))
        fresnel = (indices[i - 1] - indices[i]) / (indices[i - 1] + indices[i])
        r = (fresnel + r) / (1 + fresnel * r)
    return r


def exact_mirror(_):
    import mpmath as mp

    with mp.workdps(40):
        indices, heights = [mp.sqrt(eps) for eps in INDICES**2], [*map(mp.mpf, HEIGHTS)]
        return [complex(airy(mp.mpf(k0), indices, heights, mp.exp)) for k0 in WAVENUMBERS[CHECKED]]


JOBS = (
    Benchmark(
        "mirror",
        "A mirror of 40 layers at 1000 wavelengths: both waves, beside TE alone",
        (
            Tool("symgf", lambda mirror: mirror.reflection().te, prepare=symgf_mirror),
            Tool("NumPy", lambda stretch: airy(stretch * WAVENUMBERS), target=1 / 3),
        ),
        Tool("mpmath", exact_mirror),
        lambda values: values[CHECKED],
    ),
)
