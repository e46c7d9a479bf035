"""Sweeps over frequency: a mirror beside plain NumPy, and a plain sphere beside miepython."""

import os

import numpy as np

from .definitions import Benchmark, Tool

INDICES = np.array([1, *[2.3, 1.46] * 20, 1.5])
HEIGHTS = -np.append(0, np.cumsum(150e-9 / INDICES[1:-1]))
WAVENUMBERS, CHECKED = 2 * np.pi / np.linspace(450e-9, 850e-9, 1000), np.s_[::37]
SIZES, INDEX, CHECKED_SIZES = np.linspace(0.1, 100, 600), 1.5 + 0.01j, np.s_[::37]
ANGLES = np.linspace(0, np.pi, 181)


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


def _sphere(stretch):
    import symgf as sg

    return sg.LayeredSphere(stretch * SIZES, [1], [INDEX**2, 1])


def _miepython():
    os.environ["MIEPYTHON_USE_JIT"] = "1"
    import miepython

    return miepython


def symgf_efficiencies(stretch):
    return np.column_stack(_sphere(stretch).cross_sections()[:2]) / np.pi


def miepython_efficiencies(stretch):
    return np.column_stack(_miepython().efficiencies_mx(INDEX.conjugate(), stretch * SIZES)[:2])


def exact_efficiencies(_):
    from .exact_sphere import efficiencies

    return [efficiencies(size, [1], [INDEX**2, 1]) for size in SIZES[CHECKED_SIZES]]


def symgf_pattern(stretch):
    """F_θ and F_φ halfway between the two principal planes, which are as S₂ and S₁."""
    import symgf as sg

    return _sphere(stretch).far_field(sg.PlaneWave([0, 0, 1], [2**0.5, 0, 0]), ANGLES, np.pi / 4)


def miepython_pattern(stretch):
    amplitudes, cosines = _miepython().S1_S2, np.cos(ANGLES)
    return [amplitudes(INDEX.conjugate(), size, cosines, norm="wiscombe") for size in stretch * SIZES]


def _checked_moduli(result):
    """|S₁| and |S₂|, a row for each checked size and angle."""
    if isinstance(result, tuple):
        result = np.stack([result.phi, result.theta], axis=1) * SIZES[:, None, None]
    return abs(np.array(result)[CHECKED_SIZES, :, ::20]).swapaxes(1, 2).reshape(-1, 2)


def exact_pattern(_):
    from .exact_sphere import scattering_amplitudes

    found = [scattering_amplitudes(size, [1], [INDEX**2, 1], ANGLES[::20]) for size in SIZES[CHECKED_SIZES]]
    return abs(np.concatenate(found))


JOBS = (
    Benchmark(
        "mirror",
        "A mirror of 40 layers at 1000 wavelengths: both waves, beside TE alone",
        (
            Tool("symgf", lambda mirror: mirror.reflection().te, prepare=symgf_mirror),
            Tool("NumPy", lambda stretch: airy(stretch * WAVENUMBERS), target=0.334),
        ),
        Tool("mpmath", exact_mirror),
        lambda values: values[CHECKED],
    ),
    Benchmark(
        "plain-sphere",
        "Efficiencies of a plain sphere at 600 sizes from 0.1 to 100",
        (
            Tool("symgf", symgf_efficiencies, compiles=True),
            Tool("miepython", miepython_efficiencies, "miepython", target=2),
        ),
        Tool("mpmath", exact_efficiencies),
        lambda values: values[CHECKED_SIZES],
    ),
    Benchmark(
        "sphere-pattern",
        "Its pattern at those sizes and 181 angles",
        (
            Tool("symgf", symgf_pattern, compiles=True),
            Tool("miepython", miepython_pattern, "miepython", target=2),
        ),
        Tool("mpmath", exact_pattern),
        _checked_moduli,
    ),
)
