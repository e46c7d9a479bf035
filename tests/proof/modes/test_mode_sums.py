"""Sums over modes: their closed forms by completeness, and their numbers, which test those."""

import mpmath
import pytest
import sympy as sp
from sympy import DiracDelta, Integral, KroneckerDelta, Rational, Sum, besselj, bessely, cos, exp, oo, pi, sin

import symgf as sg

n, m = sp.symbols("n m", integer=True, nonnegative=True)
p, q = sp.Symbol("p", integer=True, positive=True), sp.Symbol("q", integer=True)
lam, a, b, h, k, x, y = sp.symbols("lambda a b h k x y", positive=True)
nu, t = sp.symbols("nu t", real=True)
f = sp.Function("f")
TM, TE = (sg.mode_set(besselj(n, lam * x), lam, (x, 0, a), x, wall) for wall in ("dirichlet", "neumann"))
ZEROS = sg.mode_set(besselj(nu, lam * x), lam, (x, 0, 1), x, given=[nu > -1])
ROBIN = sg.mode_set(sin(lam * x), lam, (x, 0, a), walls=("dirichlet", h))
COSINES = sg.mode_set(cos(n * pi * x / a), n, (x, 0, a), walls="neumann")
ORDERED = [x < y, y < a]


def pair(modes, rational=1):
    return sg.mode_sum(modes.at(x) * modes.at(y) * rational / modes.norm, modes)


def expansion(modes, function):
    return sg.mode_sum(modes.at(x) / modes.norm * Integral(y * function * modes.at(y), (y, 0, a)), modes)


FOURIER_BESSEL = sg.mode_sum(2 * besselj(nu, lam * x) / (lam * besselj(nu + 1, lam)), ZEROS)
REFLECTED = besselj(n, k * y) * sg.prime(bessely(n, k * a)) / sg.prime(besselj(n, k * a))
CLAIMS = {
    "Rayleigh": (sg.mode_sum(1 / lam**2, ZEROS), 1 / (4 * (nu + 1)), [nu > -1]),
    "fourth power": (sg.mode_sum(1 / lam**4, ZEROS), 1 / (16 * (nu + 1) ** 2 * (nu + 2)), [nu > -1]),
    "beside a zero mode": (sg.mode_sum(1 / lam**2, TE.subs(n, 0)), a**2 / 8, []),
    "Fourier–Bessel": (FOURIER_BESSEL, x**nu, [nu > -1, x < 1]),
    "Green": (
        pair(TE, 1 / (lam**2 - k**2)),
        pi / 2 * besselj(n, k * x) * (REFLECTED - bessely(n, k * y))
        + 2 * KroneckerDelta(n, 0) / (k * a) ** 2,
        ORDERED,
    ),
    "static": (pair(ROBIN, 1 / lam**2), x * (1 - h * y / (1 + h * a)), ORDERED),
    "static with a zero mode": (
        pair(TE.subs(n, 0), 1 / lam**2),
        (x**2 + y**2) / (2 * a**2) - sp.log(y / a) - Rational(3, 4),
        ORDERED,
    ),
    "whole index": (
        pair(COSINES, 1 / ((n * pi / a) ** 2 - k**2)),
        -cos(k * x) * cos(k * (a - y)) / (k * sin(k * a)),
        ORDERED,
    ),
    "ordinary series": (sg.mode_sum(exp(-n * x), COSINES), 1 / (1 - exp(-x)), []),
    "the book's norm": (
        sg.mode_sum(2 * TM.at(x) * TM.at(y) / (a * sg.prime(TM.at(a))) ** 2, TM),
        DiracDelta(x - y) / x,
        [x < a, y < a],
    ),
    "expansion": (expansion(TM, exp(y)), exp(x), [x < a]),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_a_sum_is_proved_and_its_slip_refuted(name):
    lhs, rhs, given = CLAIMS[name]
    assert sg.verify(lhs, rhs, given).status == "proved"
    assert sg.verify(lhs, rhs * Rational(9, 8), given).status == "refuted"


@pytest.mark.parametrize(
    "name",
    [
        "Rayleigh",
        *(pytest.param(name, marks=pytest.mark.slow) for name in ("Fourier–Bessel", "Green", "static")),
    ],
)
def test_the_axiom_agrees_with_the_numbers(name):
    lhs, rhs, _ = CLAIMS[name]
    point = {n: 0, nu: -0.4, a: 1.3, h: 0.7, k: 2.1, x: 0.45, y: 0.85}
    assert sg.evaluate(lhs, point, digits=9) == pytest.approx(sg.evaluate(rhs, point), rel=1e-8)


@pytest.mark.parametrize(
    ("lhs", "rhs", "given", "cause"),
    [
        (pair(TM), DiracDelta(x - y) / y, [x < a], "0 < y < a"),
        (FOURIER_BESSEL, x**nu, [nu > -1, x <= 1], "0 < x < 1"),
        (sg.mode_sum(1 / lam**2, ZEROS), 1 / (4 * (nu + 1)), [], "nu + 1 > 0"),
        (sg.mode_sum(1, TM), -n / 2 - Rational(1, 4), [], "converges"),
        (pair(TM).subs({x: a / 2, y: a / 3}), 0, [], "converges"),
        (expansion(TM, y**-3), x**-3, [x < a], "continuous"),
    ],
)
def test_a_dropped_condition_is_named(lhs, rhs, given, cause, without_samples):
    verdict = sg.verify(lhs, rhs, given)
    assert verdict.status == "undecided" and cause in verdict.reason


def test_a_special_case_is_not_reached_by_continuity():
    closed = sp.Piecewise((Rational(1, 5), sp.Eq(t, 0)), (besselj(1, t) / (2 * t * besselj(0, t)), True))
    assert sg.verify(sg.mode_sum(1 / (lam**2 - t**2), ZEROS.subs(nu, 0)), closed).status == "refuted"


def test_a_theory_without_the_axiom_closes_nothing(without_samples):
    assert not sg.verify(*TM.completeness(x, y), theory=sg.Theory(axioms=()))


@pytest.mark.slow
def test_a_coaxial_guide_needs_its_tem_wave():
    C = sg.Cylindrical()
    (rho, phi, _), (rho_p, phi_p, _), ez = C.coords, C.primed.coords, C.basis[2]

    def dyads(wall, on_wall):
        kinds = (besselj, bessely, 1), (bessely, besselj, -1)
        function = sum(sign * one(n, lam * x) * on_wall(other(n, lam * a)) for one, other, sign in kinds)
        modes = sg.mode_set(function, lam, (x, a, b), x, wall, [a < b])

        def field(system, wave):
            gradient = system.grad(modes.at(system.coords[0]) * wave(n * system.coords[1]))
            return gradient if wall == "dirichlet" else sg.cross(ez, gradient)

        pairs = sum(sg.outer(field(C, wave), field(C.primed, wave)) for wave in (cos, sin))
        return sg.mode_sum((2 - KroneckerDelta(n, 0)) * pairs / (2 * pi * modes.norm * lam**2), modes)

    total = Sum(dyads("dirichlet", sp.sympify) + dyads("neumann", sg.prime), (n, 0, oo))
    tem = sg.outer(C.basis[0], C.primed.basis[0]) / (2 * pi * rho * rho_p * sp.log(b / a))
    source = (C.identity - sg.outer(ez, ez)) * DiracDelta(rho - rho_p) * DiracDelta(phi - phi_p) / rho
    inside = [a < rho, rho < b, a < rho_p, rho_p < b]
    assert sg.verify(total + tem, source, inside).status == "proved"
    assert sg.verify(total, source, inside).status == "refuted"


def test_the_spherical_harmonics_are_complete():
    S = sg.Spherical()
    (_, theta, phi), (_, theta_p, phi_p) = S.coords, S.primed.coords
    delta = DiracDelta(theta - theta_p) * DiracDelta(phi - phi_p) / sin(theta)

    def harmonics(degree, start):
        term = sp.Ynm(degree, q, theta, phi) * sp.conjugate(sp.Ynm(degree, q, theta_p, phi_p))
        return Sum(term, (q, -degree, degree), (degree, start, oo))

    assert sg.verify(harmonics(n, 0), delta).status == "proved"
    assert sg.verify(harmonics(p, 1), delta).status == "refuted"


def test_what_is_not_proved_is_sampled():
    total = sg.mode_sum(exp(-lam * x), ZEROS.subs(nu, sp.S.Half))
    assert sg.verify(total, 1 / (exp(pi * x) - 1)).status == "checked"
    assert sg.verify(total, 1 / (exp(pi * x) + 1)).status == "refuted"
    assert sg.lambdify(x, total)([0.3, 2]) == pytest.approx(
        [1 / mpmath.expm1(mpmath.pi * v) for v in (0.3, 2)]
    )


@pytest.mark.slow
def test_samples_look_beyond_the_wall():
    assert sg.verify(FOURIER_BESSEL.subs(nu, 0), 1, [x < 1.05]).status == "refuted"


def test_a_distribution_has_no_number():
    with pytest.raises(sg.ConvergenceError, match="do not tend to zero"):
        sg.evaluate(pair(TM), {n: 1, a: 1, x: 2.4, y: 0.116})


def test_export_refuses_a_mode_sum(tmp_path):
    with pytest.raises(sg.InputError, match="sum over modes"):
        sg.export((n, a), sg.mode_sum(exp(-lam), TM), "c", name="g", directory=tmp_path)
