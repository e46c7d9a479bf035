"""A used step counts at other indices and arguments, but only within its conditions."""

import pytest
import sympy as sp
from sympy import Derivative as D
from sympy import Eq, I, Integral, Ne, Sum, exp, gamma, oo, zeta

import symgf as sg

n, m, j = sp.symbols("n m j", integer=True, nonnegative=True)
p, q = sp.symbols("p q", integer=True)
a, b, k, s, t, u, v, w, L = sp.symbols("a b k s t u v w L", positive=True)
x, y, h = sp.symbols("x y h", real=True)
z, even = sp.Symbol("z"), sp.Symbol("e", even=True)
f, g, F, U = map(sp.Function, "fgFU")
X = sg.Cartesian()
E, H = X.unknown("E"), X.unknown("H")
height, (ex, _, ez) = X.coords[2], X.basis
slow = pytest.mark.slow


def cited(lhs, rhs, *given, **options):
    return lhs, rhs, {"given": given, **options}


def verdict(premises, lhs, rhs, *given):
    paper = sg.Derivation("Notes")
    for number, (left, right, options) in enumerate(premises, 1):
        paper.assume(number, left, right, **options)
    paper.claim("claim", lhs, rhs, given=given, using=paper.labels)
    return paper.run()["claim"].verdict


def bose(power, variable=t):
    return Integral(variable ** (power - 1) / (exp(variable) - 1), (variable, 0, oo))


def series(at, first=0):
    return Sum(g(j) * at**j, (j, first, oo))


def overlap(one, other, end=L):
    return Integral(U(one, y) * U(other, y), (y, 0, end))


def mean(at):
    return Integral(U(at, t), (t, 0, 1))


def two_sided(inner, outer):
    return Sum(F(n, inner) * U(n, outer), (n, 0, oo))


BOSE = [cited(bose(s), gamma(s) * zeta(s), s > 1)]
SERIES = [cited(Sum(g(n) * x**n, (n, 0, oo)), exp(sp.sin(x)), for_all=[x])]
LAPLACE = [cited(Integral(f(t) * exp(-s * t), (t, 0, oo)), g(s))]
ORTHONORMAL = [cited(Integral(U(n, x) * U(m, x), (x, 0, L)), sp.KroneckerDelta(n, m))]
ADDITION = [cited(two_sided(u, v), 1 / (v - u), u < v)]
RAISING = [cited(F(n + 1, x), n / x * F(n, x) - D(F(n, x), x))]
SHIFT = [cited(f(x + 1), h * f(x))]
OSCILLATOR = cited(D(f(x), x, 2), -(k**2) * f(x))
FARADAY = cited(X.curl(E), I * w * H)
WALL = cited(sg.cross(ez, E), 0, Eq(height, 0))
DILOGARITHM = sp.polylog(2, s) + sp.polylog(2, 1 - s), sp.pi**2 / 6 - sp.log(s) * sp.log(1 - s)

TRUE = {
    "renamed, at a + 1": (BOSE, 3 * bose(a + 1, w), 3 * gamma(a + 1) * zeta(a + 1)),
    "at a number": (BOSE, bose(4), sp.pi**4 / 15),
    "scaled": (BOSE, Integral(w**a / (exp(b * w) - 1), (w, 0, oo)), gamma(a + 1) * zeta(a + 1) / b ** (a + 1)),
    "under a sum": (BOSE, Sum(bose(j + 2) / sp.factorial(j + 1), (j, 0, n)), Sum(zeta(m + 2), (m, 0, n))),
    "two in one integral": (LAPLACE, Integral(f(w) * (exp(-a * w) + 2 * exp(-w)), (w, 0, oo)), g(a) + 2 * g(1)),
    "under a derivative": (LAPLACE, D(Integral(f(w) * exp(-2 * a * w), (w, 0, oo)), a), D(g(2 * a), a)),
    "term by term": (LAPLACE, Integral(w * f(w) * exp(-b * w), (w, 0, oo)), -D(g(b), b)),
    "a moved range": (LAPLACE, Integral(f(w - a) * exp(-b * w), (w, a, oo)), g(b) * exp(-a * b)),
    "without its first term": (SERIES, series(2 * y, 1), exp(sp.sin(2 * y)) - g(0)),
    "a shifted index": (SERIES, Sum(g(q - 1) * y**q, (q, 1, oo)), y * exp(sp.sin(y))),
    "alternating": (SERIES, Sum(g(j) * (-1) ** j * a ** (2 * j + 1), (j, 0, oo)), a * exp(-sp.sin(a**2))),
    "an exponential for a power": (SERIES, 1 / Sum(g(j) * exp(-j * a), (j, 0, oo)), exp(-sp.sin(exp(-a)))),
    "equal indices": (ORTHONORMAL, overlap(j + 1, j + 1), 1),
    "it collapses a sum": (ORTHONORMAL, Sum(g(j) * overlap(j, m), (j, 0, oo)), g(m)),
    "by the range": (ADDITION, Integral((b - t) * two_sided(t, b), (t, 0, a)), a, a < b),
    "in both regions": (ADDITION, two_sided(sp.Min(a, b), sp.Max(a, b)), 1 / abs(a - b), Ne(a, b)),
    "in two cases": ([cited(overlap(n, m), 0, Ne(n, m)), cited(overlap(n, n), 1)], *ORTHONORMAL[0][:2]),
    "at k a": (RAISING, F(m + 2, k * a), (m + 1) / (k * a) * F(m + 1, k * a) - D(F(m + 1, k * a), a) / k),
    "several times": ([cited(f(s + 1), s * f(s)), cited(f(1), 1)], f(5), 24),
    "not linear": ([cited(f(x) ** 2 + g(x) ** 2, 1)], f(a) ** 4 - g(a) ** 4, f(a) ** 2 - g(a) ** 2),
    "a law at another argument": ([cited(D(f(x), x), g(x)), cited(f(x + 1), f(x))], g(y + 2), g(y)),
    "symmetric": ([cited(U(x, y), U(y, x))], D(U(a, b), a), D(U(b, a), a)),
    "a δ": ([cited(two_sided(x, y), sp.DiracDelta(x - y))], Integral(f(h) * two_sided(y, h), (h, -oo, oo)), f(y)),
    "a limit": ([cited(sp.Limit(t * f(t), t, oo), a)], sp.Limit(3 * w * f(w), w, oo), 3 * a),
    "for all functions": ([cited(Integral(f(t) * U(x, t), (t, 0, 1)), f(x), for_all=[f, x])], Integral(g(t) * U(y, t), (t, 0, 1)), g(y)),
    "outside the families": ([cited(*DILOGARITHM, s < 1)], *(side.subs(s, 1 / (1 + a)) for side in DILOGARITHM)),
    "a law and a boundary value": ([OSCILLATOR, cited(f(a), 0)], D(f(x), x, 2).subs(x, a), 0),
    "along a wall": ([WALL], sg.dot(ez, X.curl(E)), 0, Eq(height, 0)),
    "a law on a wall": ([FARADAY, WALL], sg.dot(ez, H), 0, Eq(height, 0)),
    "a law in a half-space": ([cited(*FARADAY[:2], height > 0)], X.div(H), 0, height > 1),
}  # fmt: skip
QUICK = (
    "renamed, at a + 1",
    "without its first term",
    "equal indices",
    "at k a",
    "by the range",
    "along a wall",
)


@pytest.mark.parametrize("name", [pytest.param(name, marks=() if name in QUICK else slow) for name in TRUE])
def test_an_instance_proves_the_claim(name):
    found = verdict(*TRUE[name])
    assert found.status == "proved", found
    assert found.assumptions == tuple(str(number + 1) for number in range(len(TRUE[name][0])))


BARRED = {
    "a condition": ("a - b < 0", ADDITION, two_sided(a, b), 1 / (b - a)),
    "in a part of a range": ("t < 0", ADDITION, Integral((b - t) * two_sided(t, b), (t, 0, a)), a),
    "a negative index": ("m - 1 ≥ 0", RAISING, F(m, x), (m - 1) / x * F(m - 1, x) - D(F(m - 1, x), x)),
    "half an index": ("j/2 is an integer", [cited(F(n + 1), F(n))], F(j / 2 + 1), F(j / 2)),
    "an odd index": ("q is even", [cited(F(even), 1)], F(q), 1),
    "a complex argument": ("z is real", SERIES, series(z), exp(sp.sin(z))),
    "a whole pole": ("q ≠ 0", [cited(F(p), 1 / p)], q * F(q), 1),
    "a pole throughout": ("denominators", [cited(U(x, y), (f(x) - f(y)) / (x - y))], U(h, h), 0),
    "a factor that may vanish": ("n ≠ 0", [cited((n - m) * overlap(n, m), 0)], overlap(n, m), 0),
    "a parameter that may vanish": ("h ≠ 0", [cited(h * f(x + 1), h * f(x))], f(x + 1), f(x)),
    "across a place": ("y = 0", [cited(mean(x), 0, Eq(x, a))], D(mean(y), y), 0, Eq(y, a)),
    "across an edge": ("y ≥ 0", [cited(mean(x), 0, x >= 0)], sp.Subs(D(mean(y), y), y, 0), 0),
    "off a wall": ("z = 0", [WALL], sg.dot(ex, E), 0),
    "outside a half-space": ("z > 0", [cited(*FARADAY[:2], height > 0)], X.div(H), 0),
}  # fmt: skip


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=slow if number % 3 else ()) for number, name in enumerate(BARRED)]
)
def test_a_condition_that_is_not_shown_is_named(name):
    condition, *claim = BARRED[name]
    found = verdict(*claim)
    assert found.status == "undecided"
    assert condition in found.reason.partition(". Without it")[0]


FIXED = {
    "another frequency": ([FARADAY], X.curl(E), 2 * I * w * H),
    "another period": ([cited(f(x + L), f(x))], f(x + L / 2), f(x)),
    "another length": (ORTHONORMAL, overlap(j, j, 2 * L), 1),
    "another place": ([cited(f(a), 0)], f(b), 0),
    "another place, beside a law": ([OSCILLATOR, cited(D(f(a), a), f(a))], D(f(x), x), f(x)),
    "integrated": (SHIFT, Integral(f(x + 1), (h, 0, 1)), f(x) / 2),
    "differentiated": (SHIFT, D(f(x + 1) - h * f(x), h), 0),
    "in a limit": (SHIFT, sp.Limit(f(x + 1) - h * f(x), h, 0), 0),
    "across a wall": ([FARADAY, WALL], sg.dot(ex, H), 0, Eq(height, 0)),
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=slow if number % 3 else ()) for number, name in enumerate(FIXED)]
)
def test_a_parameter_is_fixed(name):
    assert not verdict(*FIXED[name])


def test_a_fixed_symbol_that_the_claim_lacks_is_pointed_out():
    found = verdict([cited(*SERIES[0][:2])], series(1), exp(sp.sin(1)))
    assert not found and "one x" in found.notes[0] and "for_all" in found.notes[0]


def test_a_slip_is_refuted_by_the_instance():
    found = verdict(ORTHONORMAL, overlap(j, j), 2)
    assert (found.status, found.lhs_value, found.assumptions) == ("refuted", 1, ("1",))
    assert "step 1 at m = j, n = j" in found.notes[0]


def test_a_function_that_is_given_by_an_integral_has_values():
    premises = [cited(f(a), Integral(sp.sin(a * sp.cos(t)), (t, 0, 1)))]
    assert verdict(premises, f(2), Integral(sp.cos(2 * sp.cos(t)), (t, 0, 1))).status == "refuted"


def test_no_counterexample_breaks_an_assumption():
    eigenvalue = [OSCILLATOR, cited(f(0), 0), cited(f(L), 0), cited(D(f(x), x).subs(x, 0), 1)]
    assert verdict(eigenvalue, sp.sin(k * L), 0).status == "undecided"
    assert verdict([cited(f(x + 1), f(x)), cited(f(2 * x), 2 * f(x))], f(sp.pi), 0).status != "refuted"


@pytest.mark.parametrize(
    "premises",
    [
        [cited(mean(0), 1), cited(mean(0), 2)],
        [cited(U(x, y), x * y + 1), cited(U(0, t), 2), cited(mean(0), 1)],
        [cited(f(x + 1), f(x)), cited(f(x + 1), f(x) + 1), cited(mean(0), 1)],
    ],
)
def test_a_contradiction_proves_nothing(premises):
    found = verdict(premises, mean(0), 1)
    assert found.status == "undecided" and "contradict" in found.reason


@slow
def test_a_sum_may_jump_where_its_formula_has_no_value():
    def lorentzian(at):
        return Integral(at / (at**2 + t**2), (t, 0, oo))

    premises = [cited(lorentzian(x), sp.pi * x / (2 * sp.sqrt(x**2)))]
    assert verdict(premises, lorentzian(y) ** 2, sp.pi**2 / 4).status == "refuted"


def test_an_assumption_that_is_false_where_it_is_used_supports_nothing():
    kinked = Integral(abs(t - 1000 * s), (t, 0, 1))
    found = verdict([cited(kinked, 1000 * s - sp.S.Half)], kinked.subs(s, sp.Rational(1, 2000)), 0)
    assert not found


@slow
def test_no_power_flows_through_a_conductor():
    S = sg.Spherical()
    (r, theta, phi), normal, field = S.coords, S.basis[0], S.unknown("E")
    flow = sg.dot(normal, sg.cross(field, S.unknown("H"))) * sp.sin(theta)
    premises = [cited(sg.cross(normal, field), 0, Eq(r, a))]
    through = [Integral(flow.subs(r, radius), (theta, 0, sp.pi), (phi, 0, 2 * sp.pi)) for radius in (a, b)]
    assert [verdict(premises, total, 0).status for total in through] == ["proved", "undecided"]


@slow
def test_an_expansion_in_vector_waves():
    S, degree = sg.Spherical(), sp.Symbol("N", integer=True, positive=True)

    def plane_wave(wavenumber):
        odd, even = (sg.waves.spherical(S, degree, 1, wavenumber, "j", parity) for parity in ("odd", "even"))
        return Sum(
            I**degree * (2 * degree + 1) / (degree * (degree + 1)) * (I * even.N - odd.M), (degree, 1, oo)
        )

    premises = [cited(plane_wave(k), ex * exp(I * k * height))]
    found = verdict(premises, S.curl(plane_wave(2 * w)), 2 * I * w * X.basis[1] * exp(2 * I * w * height))
    assert found.status == "proved" and "It uses step 1 at k = 2*w." in found.notes
