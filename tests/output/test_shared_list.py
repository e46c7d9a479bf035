"""One list of expressions through every back end and every language, against 50-digit values."""

import subprocess
from collections import defaultdict
from functools import cache

import numpy as np
import pytest
import sympy as sp
from sympy import Derivative as D
from sympy import I, Sum, cos, exp, factorial, oo, pi, sqrt

import symgf as sg
from symgf import ferrers_p as P
from symgf import ferrers_q as Q
from symgf.formulas import free_space

S, Z, C = sg.Spherical(), sg.Cylindrical(), sg.Cartesian()
r, theta, phi = S.coords
n, m, last = sp.symbols("n m last", integer=True)
nu, mu, t = sp.symbols("nu mu t", real=True)
a, b, x = sp.symbols("a b x", positive=True)
k, z = sp.symbols("k z")

ZS = [0.37, -3.2, 2 + 1.5j, -4.1 - 0.6j, 0.01j, 31.4 - 9j]
WHOLE = [(order, value) for order in (0, 1, 7, 40, -3) for value in ZS]
REAL = [(order, value) for order in (0.0, 2.5, 0.31, -1.7, 33.3) for value in ZS]
CUT = [(value,) for value in (0.3, -0.4, 2.5, -2.5, 1.7j, -1.7j, 0.2j, 0.6 + 0.8j, -1.5 - 0.1j, 1e-9)]
ANGLES = [0.0, 1e-9, 0.7, 2.9, np.pi]
SPACE = [(0.3, -0.4, 0.5), (0.0, 0.0, 1.1), (1e-10, 0.0, -0.8), (-2.0, 0.0, 0.0)]
FERRERS = [
    (d, o, v)
    for d, o in ((0.6, 0), (2.3, 1), (40.3, 20), (3.0, 2), (1.4, -0.35), (-2.7, 1.5))
    for v in (0.3, -0.9, 0.999, 0.4 + 0.7j, 1.8)
]


def waves(orders, radii, angles=ANGLES, wavenumber=1.3):
    return [
        (*pair, wavenumber, radius, angle, 0.4) for pair in orders for radius in radii for angle in angles
    ]


SPHERE = (n, m, k, r, theta, phi)
regular, outgoing = (
    sg.waves.spherical(S, n, m, k, kind, parity) for kind, parity in (("j", None), ("h1", "even"))
)
riccati = D(sg.riccati_j(n, x), x) / D(sg.riccati_h1(n, x), x)
addition = (2 * n + 1) * sp.jn(n, k * a) * sp.hn1(n, k * b) * sp.legendre(n, cos(theta))
harmonics = factorial(n - m) / factorial(n + m) * P(n, m, cos(theta)) * P(n, m, cos(a)) * exp(I * m * phi)
step = sp.Heaviside(b - a) * Sum(addition, (n, 0, oo))

# Each is (arguments, expression, points).
CASES = {
    "j": ((n, z), sp.jn(n, z), WHOLE),
    "y and h2": ((n, z), [sp.yn(n, z) / sp.hn2(n, z), 1], WHOLE),
    "h1 of real order": ((nu, z), sp.hn1(nu, z), REAL),
    "j of real order, twice differentiated": ((nu, z), D(sp.jn(nu, z), z, 2), REAL),
    "J": ((nu, z), sp.besselj(nu, z), REAL),
    "Y'": ((nu, z), D(sp.bessely(nu, z), z), REAL),
    "H1/H2": ((nu, z), sp.hankel1(nu, z) / sp.hankel2(nu, z), REAL),
    "I": ((nu, z), sp.besseli(nu, z), REAL),
    "K'": ((nu, z), sp.besselk(nu, z).diff(z), REAL),
    "J Y beyond the range": ((nu, z), sp.besselj(nu, z) * sp.bessely(nu, z), [(200.0, 2), (350.4, 1 + 1j)]),
    "I K beyond the range": ((nu, x), sp.besseli(nu, x) * sp.besselk(nu, x), [(0.3, 900.0), (300.5, 0.1)]),
    "spherical i k": ((n, z), sg.spherical_i(n, z) * D(sg.riccati_k(n, z), z), WHOLE[:24]),
    "Riccati ratio": ((n, x), riccati, [(1, 1e-3), (5, 4 * np.pi), (60, 30.0), (1000, 990.0)]),
    "J by its order": ((nu, x), D(sp.besselj(nu, x), nu), [(0.7, 1.9), (2.0, 0.8)]),
    "P": ((nu, mu, z), P(nu, mu, z), FERRERS),
    "Q": ((nu, mu, z), Q(nu, mu, z), FERRERS),
    "Q'": ((nu, m, theta), D(Q(nu, m, cos(theta)), theta), [(2.3, 1, 1e-7), (4.0, 0, 1.0), (0.7, 3, 3.0)]),
    "P of whole degree": ((n, m, z), sp.assoc_legendre(n, m, z), [(*o, v) for o in ((4, 1), (9, -3), (2, 5), (2, -5), (-4, 2), (90, 40)) for v in (0.3, -0.99, 1.5, 0.2 - 2j)]),
    "P' as SymPy writes it": ((n, m, t), sp.assoc_legendre(n, m, cos(t)).diff(t), [(5, o, v) for o in (0, 1, 2) for v in (*ANGLES, 4.0)]),
    "P_n'": ((n, t), sp.legendre(n, t).diff(t), [(6, 1.0), (7, -1.0), (6, 0.3), (3, 2.0)]),
    "expanded polynomial": ((theta,), sp.assoc_legendre(30, 1, cos(theta)).diff(theta), [(v,) for v in ANGLES]),
    "Ynm": ((n, m, theta, phi), D(sp.Ynm(n, m, theta, phi), theta), [(*o, v, 0.4) for o in ((3, -1), (200, 150), (4, 0)) for v in ANGLES[:4]]),
    "gamma": ((z,), sp.gamma(z) / sp.gamma(z + sp.S.Half), [(v,) for v in (*ZS, 400.0, -2.5)]),
    "factorials": ((n, m), sp.binomial(n, m) * sp.factorial2(2 * m - 1) / factorial(n + m) * sp.rf(n, m), [(5, 2), (5, 7), (90, 60), (-3, 4)]),
    "polygamma": ((z,), [sp.polygamma(0, z), sp.polygamma(2, z)], [(v,) for v in ZS]),
    "roots and powers": ((z,), [sqrt(z), z ** sp.Rational(-1, 3), sp.log(z), z ** (1 + I), 2**z], CUT),
    "inverse functions": ((z,), [f(z) for f in (sp.asin, sp.acos, sp.atan, sp.asinh, sp.acosh, sp.atanh, sp.acot)], CUT),
    "hyperbolic": ((z, t), [sp.tanh(z) * sp.sinh(t), sp.tan(z), sp.sinc(z) * sp.sech(t)], [(0.3 + 1j, 0.2), (0, -3.0), (1000, 1e-8)]),
    "error and Airy functions": ((z,), [sp.erf(z), sp.erfc(z), sp.airyai(z), sp.airybiprime(z), sp.Si(z), sp.Ci(z)], CUT[:-1]),
    "parts and cases": ((z, t), [sp.Abs(z) * sp.arg(z), sp.conjugate(z) * sp.sign(t), sp.Max(t, 1) + sp.floor(t), sp.Piecewise((sp.re(z), t < 0), (sp.im(z), True))], [(1 - 2j, -0.5), (-3, 0.0), (2j, 2.5)]),
    "M": (SPHERE, outgoing.M, waves([(1, 1), (10, 3), (4, 0)], [0.02, 12.0])),
    "N at the origin": (SPHERE, regular.N, waves([(1, 1), (1, 0), (2, -1), (3, 2)], [0.0, 1e-7, 2.0], wavenumber=1.3 + 0.2j)),
    "curl N": (SPHERE, S.curl(regular.N), waves([(1, 1), (2, 0), (3, -2)], [0.0, 1.7])),
    "N in Cartesian": ((n, m, k, *C.coords), regular.N.to(C), [(*o, 1.3, *p) for o in ((1, 1), (2, 0)) for p in (*SPACE, (0.0, 0.0, 0.0))]),
    "conical N": ((nu, m, k, r, theta, phi), sg.waves.conical(S, nu, m, k, "h1").N, waves([(0.6015, 0), (7.3, 1), (20.9, 4)], [1.5], ANGLES[:4])),
    "cylindrical N": ((n, t, k, *Z.coords), sg.waves.cylindrical(Z, n, t, k, "j", None).N, [(o, h, 1.3, rho, 0.4, -0.2) for o in (0, 1, -1, 3) for h in (0.5, 2.0) for rho in (0.0, 1.1)]),
    "free-space dyadic": ((k, *C.coords, *C.primed.coords), free_space.electric(C, k), [(w, *p, 0.1, 0.2, -0.3) for w in (1.3, 1e-3, 2 + 3j) for p in SPACE]),
    "finite sum": ((n, theta, a, phi), Sum(harmonics, (m, -n, n)), [(0, 0.3, 1.0, 0.4), (5, 0.0, 1.0, 0.4), (20, 0.9, 1.0, 0.01)]),
    "reversed sum and product": ((last, z), [Sum(z**n, (n, 2, last)), sp.Product(z + n, (n, 2, last))], [(5, 0.7j), (1, 2.0), (-2, 1.5)]),
    "series under a step": ((k, a, b, theta), step + step.subs({a: b, b: a}, simultaneous=True), [(1.3, 0.4, 1.1, 0.7), (2 + 1j, 2.0, 0.0, 0.0), (0.5, 1.0, 0.2, np.pi)]),
    "two-sided series": ((z, t), Sum(I**n * sp.besselj(n, z) * exp(I * n * t), (n, -oo, oo)), [(2.5, 0.3), (9 + 0.5j, 2.0)]),
    "mode sum": ((x, r, theta, phi), Sum(Sum(regular.N.subs(k, x) / factorial(n + m), (m, 0, n)), (n, 1, oo)), [(1.3, 0.9, 0.7, 0.4)]),
    "constant": ((), sp.jn(2, pi) + sp.EulerGamma, [()]),
}  # fmt: skip

# Further points, with sums so long that Octave and exported Python leave them to the others.
LONG_SUMS = {
    "finite sum": [(120, 0.9, 1.0, 0.01)],
    "series under a step": [(0.5, 1.0, 0.8, np.pi)],
    "mode sum": [(1.3, 0.0, 0.0, 0.4)],
}
COSTLY = {"finite sum", "series under a step", "mode sum", "N in Cartesian", "curl N"}
PLAIN = {
    "j",
    "roots and powers",
    "parts and cases",
    "free-space dyadic",
    "reversed sum and product",
    "constant",
}
# Numba compiles a formula's routines anew for each formula, and other tests in Numba reach those of these.
NOT_IN_NUMBA = {
    "J Y beyond the range", "I K beyond the range", "J by its order", "P' as SymPy writes it", "P_n'",
    "expanded polynomial", "N at the origin", "curl N", "N in Cartesian", "conical N", "cylindrical N", "mode sum",
    "series under a step",
}  # fmt: skip


def programs():
    """The cases that have the same points make one program, which is a tuple of their names."""
    found = defaultdict(list)
    for name, (args, _, points) in CASES.items():
        found[args, tuple(points)].append(name)
    return [*map(tuple, found.values())]


def formula(program):
    """The arguments, the expression and the options."""
    exprs = [CASES[name][1] for name in program]
    entries = [entry for expr in exprs for entry in (expr if isinstance(expr, list) else [expr])]
    return (
        CASES[program[0]][0],
        entries if len(exprs) > 1 else exprs[0],
        {"regular": "free-space dyadic" in program},
    )


def points_of(program, target):
    return CASES[program[0]][2] + LONG_SUMS.get(program[0], []) * (target not in ("octave", "python"))


@cache
def in_balls(name):
    args, expr, options = formula([name])
    return sg.lambdify(args, expr, "mpmath", digits=50, **options)


@cache
def reference(name, point):
    return np.ravel(in_balls(name)(*point)).astype(complex)


def assert_agrees(program, points, rows):
    """Each case is judged against its own largest component."""
    for point, row in zip(points, rows, strict=True):
        true = [reference(name, point) for name in program]
        found = np.split(np.ravel(row).astype(complex), np.cumsum([*map(len, true)])[:-1])
        for name, values, expected in zip(program, found, true, strict=True):
            assert np.abs(values - expected).max() <= 1e-12 * np.abs(expected).max(), (name, point)


def assert_function_agrees(program, target, function):
    """At all the points together, and at one alone."""
    points, alone = points_of(program, target), CASES[program[0]][2][-1]
    together = np.reshape(function(*map(np.array, zip(*points, strict=True))), (len(points), -1))
    assert_agrees(program, [*points, alone], [*together, function(*alone)])


def case(program, target, is_quick):
    marks = [] if is_quick and COSTLY.isdisjoint(program) else [pytest.mark.slow]
    return pytest.param(program, target, marks=marks, id=f"{target}-{program[0]}")


@pytest.mark.parametrize(
    ("program", "backend"),
    [
        *(case((name,), "numpy", is_quick=True) for name in CASES),
        *(case((name,), "mpmath", is_quick=True) for name in CASES if name in PLAIN),
        *(
            case(program, "numba", program == ("parts and cases",))
            for program in programs()
            if program[0] not in NOT_IN_NUMBA
        ),
    ],
)
def test_back_ends(program, backend, monkeypatch):
    args, expr, options = formula(program)
    function = sg.lambdify(args, expr, backend, **options)
    if backend != "mpmath":
        # Arb would mend whatever the doubles failed at.
        monkeypatch.setattr(function, "_by_arb", lambda point: pytest.fail(f"Arb was needed at {point}"))
    assert_function_agrees(program, backend, function)


@pytest.mark.parametrize(
    ("program", "language"),
    [
        case(program, language, is_quick=not PLAIN.isdisjoint(program))
        for program in programs()
        for language in ("c", "fortran", "python")
        # Exported Python has the routines of the NumPy back end.
        if language != "python" or COSTLY.isdisjoint(program)
    ],
)
def test_languages(program, language, exported):
    args, expr, options = formula(program)
    assert_function_agrees(program, language, exported(args, expr, language, **options).load())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["h1 of real order", "roots and powers"])
def test_julia(name, exported):
    """It compiles slowly, so it takes only these programs."""
    (program,) = (program for program in programs() if program[0] == name)
    args, expr, options = formula(program)
    assert_function_agrees(program, "julia", exported(args, expr, "julia", **options).load())


def literal(values):
    return "[" + "; ".join(f"complex({complex(v).real!r}, {complex(v).imag!r})" for v in values) + "]"


@pytest.fixture(scope="module")
def from_octave(need, tmp_path_factory):
    """From one run, each program's rows: its status and values at each point, and then at the last alone."""
    folder, script = tmp_path_factory.mktemp("octave"), []
    for number, program in enumerate(programs()):
        args, expr, options = formula(program)
        sg.export(args, expr, "octave", f"f{number}", folder, **options)
        points = points_of(program, "octave")
        for batch in (points, points[-1:]):
            script += [
                f"[values, status] = f{number}({', '.join(map(literal, zip(*batch, strict=True)))});",
                # Octave fills a dyadic down its columns.
                f"values = reshape(permute(reshape(values, {len(batch)}, [], {3 if options['regular'] else 1}), [1 3 2]), {len(batch)}, []);",
                f"dlmwrite('{number}.txt', [status(:), real(values), imag(values)], '-append', 'precision', 17);",
            ]
    (folder / "run_all.m").write_text("\n".join(script))
    subprocess.run([need("octave-cli"), "--norc", "--no-history", "run_all.m"], cwd=folder, check=True)
    return {program: np.loadtxt(folder / f"{j}.txt", delimiter=",") for j, program in enumerate(programs())}


@pytest.mark.slow
@pytest.mark.parametrize("program", programs(), ids=lambda program: program[0])
def test_octave(program, from_octave):
    points, rows = points_of(program, "octave"), from_octave[program]
    real, imaginary = np.hsplit(rows[:, 1:], 2)
    assert not rows[:, 0].any()
    assert_agrees(program, [*points, points[-1]], real + 1j * imaginary)
