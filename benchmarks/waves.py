"""Spherical vector waves: in doubles beside treams, and to 50 digits beside sympy.lambdify."""

from functools import cache, partial

import numpy as np

from .definitions import Benchmark, Tool


def random_places(count):
    """Rows of r, θ and φ."""
    random = np.random.default_rng(0)
    return np.array([random.uniform(*ends, count) for ends in ((0.5, 25), (0, np.pi), (0, 2 * np.pi))])


K, DEGREE, DIGITS = 1.3, 20, 50
R, THETA, PHI = random_places(1000)
POINTS = (R * [np.sin(THETA) * np.cos(PHI), np.sin(THETA) * np.sin(PHI), np.cos(THETA)]).T
CHECKED = np.s_[::499]
ONE_MODE, ONE_MODE_PLACES = (10, 3), random_places(20)
PRECISE_DEGREE, PRECISE_POINTS = 10, 5


def modes(degree):
    return [(n, m) for n in range(1, degree + 1) for m in range(-n, n + 1)]


def symgf_table(stretch, degree=DEGREE, points=POINTS, **options):
    """M and N as [point, mode, Cartesian component]. symgf gives ψ and L too."""
    import symgf as sg

    table = sg.spherical_waves(degree, stretch * K, points, **options)
    return table.M, table.N


def treams_table(stretch, points=POINTS):
    """Its waves are symgf's times i/√(n(n+1))."""
    from treams import special

    n, m = np.array(modes(DEGREE)).T
    places = special.car2sph(points)[:, None]
    r, theta, phi = np.moveaxis(places, -1, 0)
    return [
        special.vsph2car(wave(n, m, stretch * K * r, theta, phi), places)
        * (-1j * np.sqrt(n * (n + 1)))[:, None]
        for wave in (special.vsw_M, special.vsw_N)
    ]


@cache
def by_sympy(is_table, is_rewritten=True):
    """The even N wave; or the orthonormal M and N. Each is in the form that SymPy can hand to mpmath.

    Slopes are by recurrence, and common parts are evaluated once. mpmath finds a Legendre function of
    positive whole order as a slow limit, so that may be rewritten in the negative order.
    """
    import sympy as sp

    n, m, k, r, theta, phi = arguments = sp.symbols("n m k r theta phi")
    x, cosine, sine, half = k * r, sp.cos(theta), sp.sin(theta), sp.S.Half
    h, below = (sp.sqrt(sp.pi / (2 * x)) * sp.hankel1(n + shift, x) for shift in (half, -half))
    legenp = sp.Function("legenp")  # mpmath's name; SymPy's own would turn the order back
    P, above = (
        (-1) ** m * sp.factorial(nu + m) / sp.factorial(nu - m) * legenp(nu, -m, cosine)
        if is_rewritten
        else sp.assoc_legendre(nu, m, cosine)
        for nu in (n, n + 1)
    )
    slope = ((n - m + 1) * above - (n + 1) * cosine * P) / sine
    norm = sp.sqrt((2 * n + 1) * sp.factorial(n - m) / (4 * sp.pi * sp.factorial(n + m)))
    turn = norm * sp.exp(sp.I * m * phi) if is_table else sp.cos(m * phi)
    Y, Y_theta, Y_phi = P * turn, slope * turn, P * turn.diff(phi) / sine
    M = [0, h * Y_phi, -h * Y_theta]
    N = [n * (n + 1) * h / x * Y, (below - n * h / x) * Y_theta, (below - n * h / x) * Y_phi]
    # Common parts are found only in a flat list.
    return sp.lambdify(arguments, M + N if is_table else N, "mpmath", cse=True)


def sympy_table(stretch, degree, points, digits=DIGITS):
    import mpmath as mp

    table = []
    with mp.workdps(digits):
        for x, y, z in points:
            r, theta, phi = mp.norm([x, y, z]), mp.atan2(mp.hypot(x, y), z), mp.atan2(y, x)
            (c, s), (C, S) = mp.cos_sin(theta), mp.cos_sin(phi)
            frame = np.array([[s * C, s * S, c], [c * C, c * S, -s], [-S, C, 0]])
            place = mp.mpf(stretch * K), r, theta, phi
            table.append(
                [
                    np.reshape(by_sympy(True, m > 0)(mp.mpf(n), mp.mpf(m), *place), (2, 3)) @ frame
                    for n, m in modes(degree)
                ]
            )
    return np.moveaxis(np.array(table), 2, 0)


def symgf_wave():
    """The even N wave, and before it its arguments."""
    import sympy as sp

    import symgf as sg

    S, (n, m), k = sg.Spherical(), sp.symbols("n m", integer=True), sp.Symbol("k", positive=True)
    return (n, m, k, *S.coords), sg.waves.spherical(S, n, m, k, "h1", "even").N


@cache
def by_symgf():
    import symgf as sg

    return sg.lambdify(*symgf_wave(), "mpmath", digits=DIGITS)


def symgf_mode(stretch):
    return by_symgf()(*ONE_MODE, stretch * K, *ONE_MODE_PLACES)


def sympy_mode(stretch, is_rewritten=True, digits=DIGITS, places=ONE_MODE_PLACES):
    import mpmath as mp

    function = by_sympy(False, is_rewritten)
    with mp.workdps(digits):
        return [function(*map(mp.mpf, (*ONE_MODE, stretch * K, *place))) for place in places.T]


def by_degree(table):
    """A row for each wave, point and degree, since errors refer to the largest wave of a degree."""
    table, rows = np.asarray(table), []
    degree = int(table.shape[2] ** 0.5)
    for n in range(1, degree + 1):
        padded = np.zeros((*table.shape[:2], 2 * degree + 1, 3), table.dtype)
        padded[:, :, : 2 * n + 1] = table[:, :, n * n - 1 : n * (n + 2)]
        rows.append(padded.reshape(-1, 3 * (2 * degree + 1)))
    return np.concatenate(rows)


def as_text(values):
    import mpmath as mp

    with mp.workdps(2 * DIGITS):
        return np.vectorize(lambda value: str(mp.mpc(value)))(np.array(values, object))


def precise_error(*texts):
    import mpmath as mp

    with mp.workdps(2 * DIGITS):
        values, exact = (np.frompyfunc(mp.mpmathify, 1, 1)(text.astype(object)) for text in texts)
        return float(
            max(mp.norm(row - true) / mp.norm(true) for row, true in zip(values, exact, strict=True))
        )


_few = {"degree": PRECISE_DEGREE, "points": POINTS[:PRECISE_POINTS]}
JOBS = (
    Benchmark(
        "waves",
        f"M and N to the degree {DEGREE}, at {len(POINTS)} points",
        (
            Tool("symgf", symgf_table, compiles=True),
            Tool("treams", treams_table, "treams", target=50, warm_up=partial(treams_table, 0.9, POINTS[:1])),
        ),
        Tool("mpmath", lambda _: by_degree(sympy_table(1, DEGREE, POINTS[CHECKED], 30).astype(complex))),
        lambda table: by_degree([wave[CHECKED] for wave in table]),
    ),
    Benchmark(
        "wave-50",
        f"One N wave to {DIGITS} digits, at {ONE_MODE_PLACES.shape[1]} points, by lambdify",
        (
            Tool("symgf", symgf_mode),
            Tool(
                "`sympy.lambdify`",
                partial(sympy_mode, is_rewritten=False),
                target=10,
                warm_up=partial(sympy_mode, 0.9, False, places=ONE_MODE_PLACES[:, :2]),
            ),
            Tool("The same, in negative orders", sympy_mode),
        ),
        Tool("mpmath", lambda _: as_text(sympy_mode(1.0, digits=80))),
        as_text,
        precise_error,
        tolerance=10.0**-DIGITS,
    ),
    Benchmark(
        "waves-50",
        f"M and N to the degree {PRECISE_DEGREE} and {DIGITS} digits, at {PRECISE_POINTS} points",
        (
            Tool("symgf", partial(symgf_table, **_few, digits=DIGITS)),
            Tool("`sympy.lambdify`, in negative orders", partial(sympy_table, **_few), target=10),
        ),
        Tool("mpmath", lambda _: as_text(by_degree(sympy_table(1.0, **_few, digits=80)))),
        lambda table: as_text(by_degree(table)),
        precise_error,
        tolerance=10.0**-DIGITS,
    ),
)
