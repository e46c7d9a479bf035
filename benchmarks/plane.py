"""LayeredPlane beside empymod and smuthi: a source in the air, and a line of points in the layer below."""

from dataclasses import replace
from functools import partial

import numpy as np

from .definitions import Benchmark, Tool

EPS, THICKNESS, SOURCE = np.array([1, 4 + 0.2j, 15 + 1.5j]), 0.4, [0, 0, 0.25]
LINE, CHECKED = np.outer(np.linspace(0.05, 5, 1000), [0.8, 0.6, 0]) - [0, 0, 0.2], np.s_[::37]


def symgf_dyadics(stretch):
    import symgf as sg

    return sg.LayeredPlane(2 * np.pi * stretch, [0, -THICKNESS], EPS).green(LINE, SOURCE)


def smuthi_dyadics(stretch):
    """By the coupling of two dipoles, which does the azimuth in closed form as its field maps do not."""
    from smuthi import fields, layers, particles
    from smuthi.fields.vector_wave_functions import spherical_vector_wave_function as wave
    from smuthi.linearsystem.particlecoupling.layer_mediated_coupling import layer_mediated_coupling_block

    wavelength = 1 / stretch
    indices, k0 = np.sqrt(EPS[::-1]), 2 * np.pi / wavelength
    stack = layers.LayerSystem([0, THICKNESS, 0], indices)
    path = fields.reasonable_Sommerfeld_kpar_contour(wavelength, layer_refractive_indices=indices)
    # Its lowest interface is at z = 0.
    source, *receivers = (
        particles.Particle(place, l_max=1, m_max=1) for place in np.add([SOURCE, *LINE], [0, 0, THICKNESS])
    )
    sent, felt = (
        np.array([wave(0, 0, 0, k0, 1, kind, 1, sign * m) for kind in (0, 1) for m in (-1, 0, 1)]).reshape(
            6, 3
        )
        for sign in (-1, 1)
    )
    blocks = [layer_mediated_coupling_block(wavelength, each, source, stack, path) for each in receivers]
    return 1j * k0 / np.pi * felt.T @ np.array(blocks) @ sent


def empymod_dyadics(stretch, **transform):
    """Under its exp(+iωt), E = −iωμ₀ G·moment."""
    import empymod
    from scipy.constants import c, epsilon_0, mu_0

    omega = 2 * np.pi * c * stretch
    model = {
        "depth": [0, -THICKNESS],
        "res": 1 / np.maximum(omega * epsilon_0 * EPS.imag, 1e-20),
        "epermH": EPS.real,
        "freqtime": c * stretch,
    }
    receivers = [LINE[:, 0], LINE[:, 1], LINE[0, 2]]
    E = [
        [
            empymod.dipole(SOURCE, receivers, ab=10 * a + b, htarg=transform, verb=0, **model)
            for b in (1, 2, 3)
        ]
        for a in (1, 2, 3)
    ]
    return np.conj(np.moveaxis(np.array(E), -1, 0) / (-1j * omega * mu_0))


def plane_wave_dyadics(lam, azimuths):
    """[λ, azimuth, 3, 3]: what a wave that leaves the source downwards makes at the line's height."""
    k = 2 * np.pi * np.sqrt(EPS)
    kz, z = 1j * np.sqrt(lam**2 - k[:, None] ** 2), LINE[0, 2]
    radial = np.column_stack([np.cos(azimuths), np.sin(azimuths), 0 * azimuths])

    def te(layer, way):
        return np.cross([0, 0, 1], radial) + 0 * lam[:, None, None]

    def tm(layer, way):
        return (way * kz[layer, :, None, None] * radial - lam[:, None, None] * [0, 0, 1]) / k[layer]

    total = 0
    for vector, admittances, scale in ((te, kz, 1), (tm, kz / EPS[:, None], k[0] / k[1])):
        upper, lower = (admittances[:-1] - admittances[1:]) / (admittances[:-1] + admittances[1:])
        echo = lower * np.exp(2j * kz[1] * THICKNESS)
        down = scale * (1 + upper) / (1 + upper * echo) * np.exp(1j * kz[0] * SOURCE[2]) / kz[0]
        for way, amplitude in ((-1, down), (1, down * echo)):
            arrived = amplitude * np.exp(1j * way * kz[1] * z)
            total += np.einsum("l,lai,laj->laij", arrived, vector(1, way), vector(0, -1))
    return total


def exact_dyadics(_):
    """Gauss's rule on short pieces of a path below the axis. It shares no code with symgf."""
    from scipy.special import jv

    nodes, weights = np.polynomial.legendre.leggauss(16)
    edges = np.append(0, np.arange(0.3, 100, 0.3) - 0.3j)
    halves = np.diff(edges)[:, None] / 2
    lam, weights = (edges[:-1, None] + halves * (1 + nodes)).ravel(), (halves * weights).ravel()
    # A dyadic has five harmonics in the azimuth, and each integrates to a Bessel function.
    harmonics = np.fft.fft(plane_wave_dyadics(lam, 2 * np.pi * np.arange(5) / 5), axis=1) / 5
    orders, (x, y, _) = np.array([0, 1, 2, -2, -1]), LINE[CHECKED].T[..., None, None]
    around = (1j * np.exp(1j * np.arctan2(y, x))) ** orders * jv(orders, lam[:, None] * np.hypot(x, y))
    return 1j / (4 * np.pi) * np.einsum("l,plm,lmij->pij", weights * lam, around, harmonics)


# Of empymod's filters, only this one comes within 10%. Lagged convolution is faster, and no worse.
_BEST = {"dlf": "wer_2001_2018", "pts_per_dec": -1}
_LAYERS = Benchmark(
    "layers",
    f"{len(LINE)} dyadics in three plane layers",
    (
        Tool("symgf", symgf_dyadics, compiles=True),
        Tool("empymod, best filter", partial(empymod_dyadics, **_BEST), "empymod", target=2, compiles=True),
    ),
    Tool("Gauss's rule", exact_dyadics),
    lambda values: values[CHECKED],
)
_OTHERS = (
    Tool("symgf", symgf_dyadics),
    Tool("empymod, by default", empymod_dyadics, "empymod"),
    Tool("smuthi", smuthi_dyadics, "smuthi"),
)
JOBS = (
    _LAYERS,
    replace(_LAYERS, name="layers-more", title="Those beside other peers", tools=_OTHERS, is_default=False),
)
