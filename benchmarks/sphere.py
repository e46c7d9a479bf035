"""LayeredSphere beside scattnlay and treams."""

from dataclasses import replace
from functools import partial

import numpy as np

from .definitions import Benchmark, Tool

RADII, EPS = np.array([0.5, 0.8, 1.0]), np.array([2.25, 4 + 0.1j, 1.77 + 0.01j, 1])
SIZES, CHECKED_SIZES = np.linspace(1, 50, 1000), np.s_[::37]
K0, CHECKED_POINTS = 10.0, np.s_[::167]
_x, _z = np.meshgrid(np.linspace(-2, 2, 100), np.linspace(-2, 2, 100))
POINTS = np.column_stack([_x.ravel(), np.full(_x.size, 0.013), _z.ravel()])
# treams has no field inside a sphere, and would take minutes for all of the rest.
OUTSIDE = POINTS[np.linalg.norm(POINTS, axis=1) > RADII[-1]][::16]


def usual_degree(size):
    return int(size + 4.05 * size ** (1 / 3) + 2)


def symgf_sweep(stretch):
    """The efficiencies of extinction and scattering."""
    import symgf as sg

    return np.column_stack(sg.LayeredSphere(stretch * SIZES, RADII, list(EPS)).cross_sections()[:2]) / np.pi


def scattnlay_sweep(stretch):
    from scattnlay import scattnlay

    return np.column_stack(scattnlay(np.outer(stretch * SIZES, RADII), np.sqrt(EPS[:-1]))[1:3])


def treams_sweep(stretch):
    """By its Mie coefficients, which is far quicker than by its T-matrices."""
    import treams

    efficiencies = []
    for size in stretch * SIZES:
        n = np.arange(1, usual_degree(size) + 1)
        T = treams.coeffs.mie(n, size * RADII, EPS, np.ones(4), np.zeros(4))
        sums = -np.trace(T, axis1=1, axis2=2).real, (abs(T) ** 2).sum(axis=(1, 2))
        efficiencies.append(2 / size**2 * (np.array(sums) @ (2 * n + 1)))
    return np.array(efficiencies)


def exact_sweep(_):
    from .exact_sphere import efficiencies

    return [efficiencies(size, RADII, EPS) for size in SIZES[CHECKED_SIZES]]


def symgf_field(stretch, points=POINTS):
    """The total E of an x-polarised wave that travels along z. H is computed too, as scattnlay's is."""
    import symgf as sg

    sphere = sg.LayeredSphere(stretch * K0, RADII, list(EPS))
    return sphere.fields(sg.PlaneWave([0, 0, 1], [1, 0, 0]), points).E


def scattnlay_field(stretch, points=POINTS):
    from scattnlay import fieldnlay

    k0 = stretch * K0
    return fieldnlay(k0 * RADII, np.sqrt(EPS[:-1]), *(k0 * points).T.copy())[1]


def treams_field(stretch):
    import treams

    k0 = stretch * K0
    tmatrix = treams.TMatrix.sphere(usual_degree(k0), k0, RADII, list(EPS))
    wave = treams.plane_wave([0, 0, k0], [1, 0, 0], k0=k0, material=1, poltype=tmatrix.poltype)
    scattered = tmatrix @ wave.expand(tmatrix.basis)
    return np.asarray(wave.efield(OUTSIDE)) + np.asarray(scattered.efield(OUTSIDE))


def symgf_single_points(stretch):
    """One call for each point, on one sphere."""
    import symgf as sg

    sphere, wave = sg.LayeredSphere(stretch * K0, RADII, list(EPS)), sg.PlaneWave([0, 0, 1], [1, 0, 0])
    return np.array([sphere.fields(wave, point).E for point in POINTS[CHECKED_POINTS]])


def scattnlay_single_points(stretch):
    return np.concatenate([scattnlay_field(stretch, point[None]) for point in POINTS[CHECKED_POINTS]])


def exact_field(points, _):
    from .exact_sphere import fields

    return fields(K0, RADII, EPS, points, count=70)


_MIE = Benchmark(
    "mie",
    "Efficiencies of a sphere of three layers, at 1000 sizes from 1 to 50",
    (
        Tool("symgf", symgf_sweep, compiles=True),
        Tool("scattnlay", scattnlay_sweep, "scattnlay", target=4),
    ),
    Tool("mpmath", exact_sweep),
    lambda values: values[CHECKED_SIZES],
    must_be_closer=True,
)
JOBS = (
    _MIE,
    Benchmark(
        "near-field",
        "A plane wave's field at 10⁴ points in and about that sphere, at ka = 10",
        (
            Tool("symgf", symgf_field, compiles=True),
            Tool("scattnlay", scattnlay_field, "scattnlay", target=2),
        ),
        Tool("mpmath", partial(exact_field, POINTS[CHECKED_POINTS])),
        lambda values: values[CHECKED_POINTS],
        must_be_closer=True,
    ),
    Benchmark(
        "single-points",
        f"That field at {len(POINTS[CHECKED_POINTS])} points, with a call for each",
        (
            Tool("symgf", symgf_single_points, compiles=True),
            Tool("scattnlay", scattnlay_single_points, "scattnlay"),
        ),
        Tool("mpmath", partial(exact_field, POINTS[CHECKED_POINTS])),
        is_default=False,
    ),
    replace(
        _MIE,
        name="mie-treams",
        title="That sweep, beside treams",
        tools=(Tool("symgf", symgf_sweep), Tool("treams", treams_sweep, "treams")),
        is_default=False,
    ),
    Benchmark(
        "field-treams",
        f"That field at {len(OUTSIDE)} points outside the sphere, beside treams",
        (Tool("symgf", partial(symgf_field, points=OUTSIDE)), Tool("treams", treams_field, "treams")),
        Tool("mpmath", partial(exact_field, OUTSIDE[::10])),
        lambda values: values[::10],
        is_default=False,
    ),
)
