"""Section 2.1, equations (1) to (4): a cylindrical wave as a series of spherical ones."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import sympy as sp
from sympy import Eq, Expr, I, Matrix, Rational, Sum, cos, exp, factorial, hn2, jn, oo

import symgf as sg
from symgf import named
from symgf.derivations.buried import part1_wave_functions as waves
from symgf.derivations.buried.part1_wave_functions import EVEN_M, EVEN_N, ODD_M, ODD_N, UP, P, Wave
from symgf.formulas import buried

paper = sg.Derivation("Buried: from cylindrical to spherical waves", convention="engineering")

Z, S = sg.Cylindrical(), sg.Spherical()
(rho, _, z), (r, theta, phi) = Z.coords, S.coords
n = sp.Symbol("n", integer=True, positive=True)
m, nu = sp.symbols("m nu", integer=True, nonnegative=True)  # ν is a degree that may be zero
k, lam, u = UP


def factorial_ratio(order: Expr, degree: Expr) -> Expr:
    return factorial(degree - order) / factorial(degree + order)


def w(degree: Expr) -> Expr:
    """The coefficient of (1)."""
    value = I ** (degree - m) * (2 * degree + 1) * factorial_ratio(m, degree) * P(m, degree, UP)
    return named("w", value, indices=(m, degree))


scalar_series = Sum(w(nu) * waves.scalar_wave(m, nu), (nu, m, oo))
paper.reading(
    "1",
    sp.besselj(m, lam * rho) * exp(-u * z),
    scalar_series,
    "The scalar expansion behind (1). Here, in (4) and in f, the text's Pₙⁿ is read as Pₙᵐ.",
)
paper.reading(
    "1.2",
    S.curl(Z.basis[2] * cos(m * phi) * scalar_series),
    k * Sum(w(nu) * waves.nonstandard(EVEN_M, "z", m, nu, jn), (nu, m, oo)),
    "Its curl is (1): a cylindrical wave as a sum of non-standard waves.",
)


class Coupling(NamedTuple):
    """In (2), the coefficients of the partner, and of the waves one degree above and below."""

    partner: Expr
    above: Expr
    below: Expr


def coupling(wave: Wave, degree: Expr) -> Coupling:
    return Coupling(
        partner=-wave.sign * m / (degree * (degree + 1)),
        above=(degree - m + 1) / (degree + 1) / (2 * degree + 1),
        below=(degree + m) / degree / (2 * degree + 1),
    )


def eq_2(wave: Wave, build: Callable[[Wave, Expr, Expr], Expr]) -> Expr:
    """Its right side, in the waves that `build` makes from a kind, an order and a degree."""
    partner, above, below = coupling(wave, n)
    return partner * build(wave.partner, m, n) + above * build(wave, m, n + 1) + below * build(wave, m, n - 1)


for suffix, wave, kind, radial in (
    ("", EVEN_M, "regular", jn),
    (".2", ODD_M, "regular", jn),
    (".3", EVEN_M, "outgoing", hn2),
    (".4", ODD_M, "outgoing", hn2),
    (".5", EVEN_N, "outgoing", hn2),
    (".6", ODD_N, "outgoing", hn2),
):
    paper.claim(
        f"2{suffix}",
        waves.nonstandard(wave, "z", m, n, radial),
        eq_2(wave, partial(waves.spherical, radial=radial)),
        f"A vertical multipole is three standard waves; this is the {kind} {wave}.",
        given=[m <= n],
    )
paper.claim(
    "2.7",
    waves.nonstandard(EVEN_M, "z", 0, 0),
    waves.outgoing(EVEN_M, 0, 1),
    "At n = 0, where (2) is 0/0, only its middle term is left.",
)
paper.claim(
    "2.8",
    waves.nonstandard(EVEN_M, "z", 0, 0, jn),
    waves.spherical(EVEN_M, 0, 1),
    "Likewise the regular wave.",
)


def a(order: Expr, degree: Expr, going: waves.Wavenumbers, printed: bool = False) -> Expr:
    """(4a). As printed, it lacks the factor k."""
    above, below = P(order, degree + 1, going), P(order, degree - 1, going)
    bracket = (degree - order + 1) / (degree + 1) * above - (degree + order) / degree * below
    value = I ** (degree - order + 1) * factorial_ratio(order, degree) * bracket
    return value if printed else named("a", going.k * value, indices=(order, degree), arguments=going.u)


def b(order: Expr, degree: Expr, going: waves.Wavenumbers, printed: bool = False) -> Expr:
    """(4b), likewise."""
    weight = order * (2 * degree + 1) / (degree * (degree + 1)) * factorial_ratio(order, degree)
    value = I ** (degree - order) * weight * P(order, degree, going)
    return value if printed else named("b", going.k * value, indices=(order, degree), arguments=going.u)


def term_of_3(wave: Wave, order: Expr, degree: Expr, going: waves.Wavenumbers, printed: bool = False) -> Expr:
    own, partner = (waves.spherical(each, order, degree, going.k) for each in (wave, wave.partner))
    return a(order, degree, going, printed) * own - wave.sign * b(order, degree, going, printed) * partner


def at_a_point(polar_angle: str, radius: str = "11/10") -> list[Eq]:
    """A series or an integral of vectors is too slow to sample widely. Exact steps give it elsewhere."""
    place = [Eq(r, Rational(radius)), Eq(theta, Rational(polar_angle)), Eq(phi, Rational(7, 10))]
    return [*place, Eq(k, (17 - 6 * I) / 10)]


paper.erratum(
    "3",
    printed=(waves.cylindrical(EVEN_M, 2, UP), Sum(term_of_3(EVEN_M, 2, n, UP, printed=True), (n, 2, oo))),
    corrected=(waves.cylindrical(EVEN_M, 2, UP), Sum(term_of_3(EVEN_M, 2, n, UP), (n, 2, oo))),
    note="With (4) as transcribed, the sum is the wave divided by k. It must start at n = max(m, 1).",
    given=[*at_a_point("1/2", radius="2/5"), Eq(lam, Rational(23, 10))],
)


def T(degree: Expr) -> Expr:
    """By how much the partial sums of (1) and (3) differ, below this degree."""
    gained = w(degree - 1) * coupling(EVEN_M, degree - 1).above * waves.spherical(EVEN_M, m, degree)
    missing = w(degree) * coupling(EVEN_M, degree).below * waves.spherical(EVEN_M, m, degree - 1)
    return named("T", k * (gained - missing), indices=(m, degree))


term_of_1 = k * w(n) * waves.nonstandard(EVEN_M, "z", m, n, jn)
paper.claim(
    "3.2",
    term_of_1,
    term_of_3(EVEN_M, m, n, UP) + T(n + 1) - T(n),
    "At every point and order, the terms of (1) and (3) differ by a series that telescopes.",
    given=[m < n],
)
paper.claim(
    "3.3",
    term_of_1,
    term_of_3(EVEN_M, m, n, UP) + T(n + 1),
    "Nothing is left at its start.",
    given=[Eq(m, n)],
)

from_above = k * w(n + 1) * coupling(EVEN_M, n + 1).below
from_below = k * w(n - 1) * (n - m) / (n * (2 * n - 1))
paper.erratum(
    "4a",
    printed=(from_below + from_above, a(m, n, UP, printed=True)),
    corrected=(from_below + from_above, a(m, n, UP)),
    note="(2) in (1) gives this coefficient of Mₘₙ. As transcribed, aₘₙ lacks a factor k.",
    given=[m < n],
)
paper.claim("4a.2", from_above, a(m, n, UP), "The lowest degree has no term below it.", given=[Eq(m, n)])
from_partner = k * w(n) * coupling(ODD_M, n).partner
paper.erratum(
    "4b",
    printed=(from_partner, b(m, n, UP, printed=True)),
    corrected=(from_partner, b(m, n, UP)),
    note="Likewise the coefficient of the partner. As transcribed, bₘₙ lacks a factor k.",
    given=[m <= n],
)

K = named("K", k * I ** (n - m) * (2 * n + 1) * factorial_ratio(m, n) / (n * (n + 1)), indices=(m, n))
paper.claim(
    "F1",
    Matrix([a(m, n, UP), b(m, n, UP)]),
    Matrix([I * K * lam / k * waves.tau(m, n, UP), m * K * P(m, n, UP)]),
    "The corrected (4), in terms of P and its slope.",
    given=[m <= n],
)
exported = buried.cylindrical_to_spherical(n, m, lam, UP.h, k, parity="odd", convention="engineering")
paper.claim(
    "F1.2",
    (-1) ** m * Matrix([a(m, n, UP), b(m, n, UP)]),
    Matrix([named("a^symgf", exported.same), named("b^symgf", exported.crossed)]),
    "With the Condon–Shortley phase, they are the coefficients that symgf exports.",
    given=[m <= n],
)
