"""Section 2.2, equations (8) and (9): a spherical wave as an integral of cylindrical ones."""

from collections.abc import Callable

import sympy as sp
from sympy import Expr, I, Integral, Matrix, cos, exp, oo, pi

import symgf as sg
from symgf import dot, named
from symgf.derivations.buried import part1_wave_functions as waves
from symgf.derivations.buried.part1_wave_functions import EVEN_M, ODD_M, ODD_N, UP, Wave, cylindrical
from symgf.derivations.buried.part2_to_spherical import at_a_point, eq_2
from symgf.derivations.buried.part3_multipoles import eq_6
from symgf.formulas import buried

paper = sg.Derivation("Buried: from spherical to cylindrical waves", convention="engineering")

Z, S = sg.Cylindrical(), sg.Spherical()
(rho, phi, z), theta, (e_rho, _, e_z) = Z.coords, S.coords[1], Z.basis
n = sp.Symbol("n", integer=True, positive=True)
m, nu = sp.symbols("m nu", integer=True, nonnegative=True)
k, lam, u = UP
# `cylindrical`, or the same wave in components.
CylindricalWave = Callable[[Wave, Expr, waves.Wavenumbers], Expr]

# The scalar spectrum f of (8)


def f(order: Expr, degree: Expr) -> Expr:
    value = lam / (k * u) * I ** (degree - order + 1) * waves.P(order, degree, UP.reversed)
    return named("f", value, indices=(order, degree))


def scalar_integrand(order: Expr, degree: Expr) -> Expr:
    return f(order, degree) * sp.besselj(order, lam * rho) * exp(-u * z)


def scalar_outgoing(order: Expr, degree: Expr) -> Expr:
    return waves.scalar_wave(order, degree, radial=sp.hn2)


paper.reading(
    "f",
    scalar_outgoing(m, n),
    Integral(scalar_integrand(m, n), (lam, 0, oo)),
    "The scalar spectrum in (8), for z > 0, here at a point with ρ > z. The next three steps give it at "
    "every point by induction.",
    given=[*at_a_point("9/10"), m <= n],
)
distance = sp.sqrt(rho**2 + z**2)
paper.claim(
    "f.2",
    exp(-I * k * distance) / distance,
    Integral(lam / u * sp.besselj(0, lam * rho) * exp(-u * z), (lam, 0, oo)),
    "Its case m = n = 0 is Sommerfeld's identity.",
    given=[z > 0, sp.im(k) < 0],
)
both = (S, scalar_outgoing), (Z, scalar_integrand)
paper.claim(
    "f.3",
    Matrix([dot(e_rho, system.grad(psi(m, m))) - m * psi(m, m) / rho for system, psi in both]),
    Matrix([-k / (2 * m + 1) * psi(m + 1, m + 1) for _, psi in both]),
    "One operator raises the order of the wave and of its spectrum alike.",
)
paper.claim(
    "f.4",
    Matrix([(2 * nu + 1) / k * dot(e_z, system.grad(psi(m, nu))) for system, psi in both]),
    Matrix([(nu + m) * psi(m, nu - 1) - (nu - m + 1) * psi(m, nu + 1) for _, psi in both]),
    "Another raises the degree.",
    given=[m <= nu],
)

# The vector spectrum


def eq_9b(wave: Wave, order: Expr, build: CylindricalWave = cylindrical, printed: bool = False) -> Expr:
    sign = -wave.sign if printed else wave.sign
    return u / lam * build(wave, order, UP) + sign * k / lam * build(wave.partner, order, UP)


def eq_8(
    wave: Wave, order: Expr, i: int, build: CylindricalWave = cylindrical, printed: bool = False
) -> Expr:
    """Its integrand, without the factor 1/k that it needs."""
    return eq_6(
        wave,
        order,
        i,
        P=lambda kind, _, degree: f(order, degree) * build(kind, order, UP),
        R=lambda kind, _: f(order - 1, order - 1) * eq_9b(kind, order, build, printed),
        printed=printed,
    )


M_12 = waves.outgoing(EVEN_M, 1, 2)
paper.erratum(
    "8",
    printed=(M_12, Integral(eq_8(EVEN_M, 1, 0, waves.in_components, printed=True), (lam, 0, oo))),
    corrected=(M_12, Integral(eq_8(EVEN_M, 1, 0, waves.in_components) / k, (lam, 0, oo))),
    note="As transcribed, (8) lacks a factor 1/k, and has the signs of (6) and (9b). It holds for z > 0 "
    "only. This is m = 1 and i = 0.",
    given=at_a_point("1/2"),
)


def F2_weights(
    wave: Wave, order: Expr, degree: Expr, rising: waves.Wavenumbers, side: int = 1
) -> tuple[Expr, Expr]:
    """Of the cylindrical wave and its partner, once the sum in (8) is done. `side` is the sign of z."""
    angle = rising.reversed if side > 0 else rising
    own = I ** (degree - order + 2) / (rising.k * rising.u) * waves.tau(order, degree, angle)
    crossed = I ** (degree - order + 1) * order / (rising.lam * rising.u) * waves.P(order, degree, angle)
    return own, wave.sign * crossed


def F2(wave: Wave, order: Expr, degree: Expr, side: int = 1, build: CylindricalWave = cylindrical) -> Expr:
    """Its integrand."""
    own, crossed = F2_weights(wave, order, degree, UP, side)
    leaving = UP if side > 0 else UP.reversed
    return own * build(wave, order, leaving) + crossed * build(wave.partner, order, leaving)


paper.erratum(
    "8.2",
    printed=(F2(ODD_M, m, m + 2), eq_8(ODD_M, m, i=1)),
    corrected=(F2(ODD_M, m, m + 2), eq_8(ODD_M, m, i=1) / k),
    note="With its signs mended, the integrand as transcribed is still k times that of F2. Here i = 1.",
    given=[m >= 1],
)
for number, wave, i in ((3, EVEN_M, 2), (4, ODD_M, 3), (5, EVEN_M, 0)):
    paper.claim(
        f"8.{number}",
        F2(wave, m, m + i + 1),
        eq_8(wave, m, i) / k,
        f"For i = {i}, the corrected integrand of (8) is that of F2.",
        given=[m >= 1],
    )

paper.claim(
    "9a",
    Z.curl(e_z * cos(m * phi) * scalar_integrand(m, n) / k),
    f(m, n) * cylindrical(EVEN_M, m, UP) / k,
    "The spectrum of a vertical multipole, from which (8) has its factor 1/k.",
    given=[m <= n],
)
for suffix, wave, parity in (("", EVEN_M, "odd"), (".2", ODD_N, "even")):
    bracket = cylindrical(wave, m - 1, UP, "x") - wave.sign * cylindrical(wave.opposite, m - 1, UP, "y")
    paper.erratum(
        f"9b{suffix}",
        printed=(bracket, eq_9b(wave, m, printed=True)),
        corrected=(bracket, eq_9b(wave, m)),
        note=f"The spectrum of (7b), for {parity} i. As transcribed, the term in k/λ has the wrong sign.",
        given=[m >= 1],
    )

# The closed form F2, by induction

paper.claim(
    "F2",
    waves.outgoing(ODD_M, 2, 3),
    Integral(F2(ODD_M, 2, 3, side=-1, build=waves.in_components), (lam, 0, oo)),
    "(8) with its sum in closed form, here for z < 0. The next steps give it for every m and n.",
    given=at_a_point("14/5"),
)
for number, wave in ((2, EVEN_M), (4, ODD_M)):
    paper.claim(
        f"F2.{number}",
        F2(wave, m, m),
        m * (2 * m - 1) * f(m - 1, m - 1) * eq_9b(wave, m) / k,
        f"The integrand of F2 for the {wave} starts as (5) does.",
        given=[m >= 1],
    )
    paper.claim(
        f"F2.{number + 1}",
        f(m, n) * cylindrical(wave, m, UP) / k,
        eq_2(wave, F2),
        "It goes on as (2) does.",
        given=[m <= n],
    )
paper.claim(
    "F2.6", F2(EVEN_M, 0, 1), f(0, 0) * cylindrical(EVEN_M, 0, UP) / k, "At m = 0 it starts as step 2.7 does."
)
for number, side, direction, where in ((7, 1, "up", "z > 0"), (8, -1, "down", "z < 0")):
    exported = buried.spherical_to_cylindrical(n, m, lam, UP.h, k, direction, convention="engineering")
    paper.claim(
        f"F2.{number}",
        (-1) ** m * Matrix(F2_weights(EVEN_M, m, n, UP, side)),
        Matrix([named(f"p^{direction}", exported.same), named(f"q^{direction}", exported.crossed)]),
        f"With the Condon–Shortley phase, its weights for {where} are those that symgf exports.",
        given=[m <= n],
    )

# The induction is for z > 0, and step F2 samples one point below. These give all the others.


def mirror_image(field: Expr) -> Expr:
    return (-1) ** (n - m + 1) * (field - 2 * e_z * dot(e_z, field))


for number, wave in ((9, EVEN_M), (11, ODD_M)):
    paper.claim(
        f"F2.{number}",
        sp.Subs(waves.outgoing(wave, m, n), theta, pi - theta),
        mirror_image(waves.outgoing(wave, m, n)),
        f"Up to a sign, the {wave} is its own mirror image in z = 0.",
        given=[m <= n],
    )
    paper.claim(
        f"F2.{number + 1}",
        sp.Subs(F2(wave, m, n, side=-1), z, -z),
        mirror_image(F2(wave, m, n)),
        "With the same sign, its integrand for z < 0 is the image of that for z > 0.",
        given=[m <= n],
    )
