"""The dyadics of a moment matrix: between scattered points, in a lossy half-space and on a circuit board.

The peer is what one would write with SciPy: the Sommerfeld integrals on a grid, and quintic splines. The job
`table` needs cc and gfortran.
"""

import tempfile
from functools import cache, partial

import numpy as np

from .definitions import Benchmark, Tool, worst_error

K0, EPS, COUNT, CHECKED = 2 * np.pi, 9 + 1j, 1000, np.s_[::97, ::331]
RHO, DEPTHS = (0, 1.42), (-1.2, -0.2)
BOARD = [0, -0.8e-3, -1.6e-3], [1, 4.4 + 0.088j, 3.5 + 0.01j, "pec"]


def scattered_points(width, heights):
    generator = np.random.default_rng(1)
    r, r_src = (
        generator.uniform([0, 0, heights[0]], [width, width, heights[1]], (COUNT, 3)) for _ in range(2)
    )
    return np.broadcast_arrays(r[:, None], r_src)


IN_GROUND, ON_BOARD = scattered_points(1, DEPTHS), scattered_points(0.09, (-1.6e-3, 2e-3))


def ground(stretch):
    import symgf as sg

    return sg.LayeredPlane(K0 * stretch, [0], [1, EPS])


def board(stretch):
    import symgf as sg

    return sg.LayeredPlane(sg.wavenumber(frequency=10e9 * stretch), *BOARD)


def block(medium, ends, part, stretch):
    return medium(stretch).green(ends[0][:, :1], ends[1][:1], part=part)


@cache
def exported(language):
    with tempfile.TemporaryDirectory() as folder:
        return ground(1).tabulate(RHO, DEPTHS).export(language, directory=folder, part="scattered").load()


def by_export(language, _):
    return exported(language)(*IN_GROUND)


def integrands(k0, count):
    """Nodes on a path below the axis, k_z there, and each function's Bessel order and weights."""
    k, (nodes, weights) = k0 * np.sqrt(EPS), np.polynomial.legendre.leggauss(count)
    angles, tail = (nodes + 1) * np.pi / 2, 30 * count / 200
    lam = np.r_[15 * (1 - np.cos(angles)) - 2j * np.sin(angles), 30 + tail * (nodes + 1)]
    steps = np.r_[(15 * np.sin(angles) - 2j * np.cos(angles)) * weights * np.pi / 2, tail * weights]
    below, above = np.sqrt(k**2 - lam**2), np.sqrt(k0**2 - lam**2)
    te, tm = (below - above) / (below + above), (below - EPS * above) / (below + EPS * above) / k**2
    parts = np.array([te - tm * below**2, te + tm * below**2, 2j * tm * lam * below, 2 * tm * lam**2])
    return lam, below, zip((0, 2, 1, 0), parts * (1j / (8 * np.pi) * lam / below * steps), strict=True)


def splines(stretch):
    from scipy.interpolate import RectBivariateSpline
    from scipy.special import jv

    lam, below, parts = integrands(K0 * stretch, 200)
    rho, depth = np.linspace(*RHO, 160), np.linspace(0.4, 2.4, 220)
    tables = [(jv(n, np.outer(rho, lam)) * part) @ np.exp(1j * np.outer(below, depth)) for n, part in parts]
    fits = [[RectBivariateSpline(rho, depth, x, kx=5, ky=5) for x in (t.real, t.imag)] for t in tables]
    return lambda *place: [real.ev(*place) + 1j * imaginary.ev(*place) for real, imaginary in fits]


def assembled(functions, ends=IN_GROUND):
    dx, dy = (ends[0][..., axis] - ends[1][..., axis] for axis in range(2))
    rho = np.hypot(dx, dy)
    a, b, c, e = functions(rho, -ends[0][..., 2] - ends[1][..., 2])
    cos, sin = dx / rho, dy / rho
    even, odd = b * (cos * cos - sin * sin), b * (2 * cos * sin)
    entries = [a + even, odd, c * cos, odd, a - even, c * sin, -c * cos, -c * sin, e]
    return np.stack(entries, axis=-1).reshape(*rho.shape, 3, 3)


def exact_in_ground(_):
    """The same integrals with four times the nodes, point by point."""
    from scipy.special import jv

    lam, below, parts = integrands(K0, 800)

    def functions(rho, depth):
        waves = np.exp(1j * below * depth[..., None])
        return [(jv(n, lam * rho[..., None]) * waves) @ part for n, part in parts]

    return assembled(functions, [end[CHECKED] for end in IN_GROUND]).reshape(-1, 9)


def exact_in_both(_):
    """By the campaign's route, which shares no code with the solver."""
    from campaigns.routes.plane import dipoles

    def totals(medium, ends):
        pairs = zip(*(end[CHECKED].reshape(-1, 3) for end in ends), strict=True)
        return [dipoles(medium, *pair, True, 1.0)[:3, :3].ravel() / (1j * medium.k0) for pair in pairs]

    return np.array([totals(board(1), ON_BOARD), totals(ground(1), IN_GROUND)])


def sample(values):
    return values[CHECKED].reshape(-1, 9)


_SPLINES, _EXACT = cache(splines), Tool("Gauss's rule", exact_in_ground)
JOBS = (
    Benchmark(
        "block",
        "1000 × 1000 scattered dyadics in a half-space, with the time to build a table",
        (
            Tool("symgf", partial(block, ground, IN_GROUND, "scattered"), compiles=True),
            Tool("Splines in SciPy", lambda stretch: assembled(splines(stretch)), target=2),
        ),
        _EXACT,
        sample,
    ),
    Benchmark(
        "board",
        "1000 × 1000 total dyadics across the layers of a circuit board, beside those in the half-space",
        (
            Tool("symgf", partial(block, board, ON_BOARD, "total")),
            Tool("symgf, in the half-space", partial(block, ground, IN_GROUND, "total"), target=0.1),
        ),
        Tool("A dense system for each wave", exact_in_both),
        sample,
        # Each tool is compared with its own medium's values.
        lambda values, exact: min(worst_error(values, own) for own in exact),
    ),
    Benchmark(
        "table",
        "10⁶ scattered dyadics in a half-space, from a table that is built already",
        (
            Tool("Exported C", partial(by_export, "c")),
            Tool("Exported Fortran", partial(by_export, "fortran")),
            Tool("Splines in SciPy", lambda _: assembled(_SPLINES(1)), target=5),
        ),
        _EXACT,
        sample,
    ),
)
