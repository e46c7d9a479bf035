"""Equations 8 and 9 of the `buried` derivation: a spherical wave as an integral of cylindrical ones."""

from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy import I, Integral, Matrix, cos, exp, oo, pi

import symgf as sg
from symgf import dot, named
from symgf.derivations._buried_multipoles import multipoles
from symgf.derivations._buried_series import eq_2
from symgf.derivations._buried_waves import (
    EVEN_M,
    ODD_M,
    ODD_N,
    UP,
    S,
    Wave,
    Z,
    at_a_point,
    cylindrical,
    k,
    lam,
    legendre,
    m,
    n,
    nu,
    numbered,
    orders,
    outgoing,
    phi,
    rho,
    scalar_wave,
    spectral_weights,
    theta,
    turning,
    written_out,
    z,
)
from symgf.formulas import buried


def f(order: Any, degree: Any) -> Any:
    value = lam / (k * UP.u) * I ** (degree - order + 1) * legendre(order, degree, UP.reversed)
    return named("f", value, indices=(order, degree))


def scalar_spectrum(order: Any, degree: Any) -> Any:
    return f(order, degree) * sp.besselj(order, lam * rho) * exp(-UP.u * z)


def state_scalar_spectrum(paper: sg.Derivation) -> None:
    def h(order: Any, degree: Any) -> Any:
        return scalar_wave(order, degree, radial=sp.hn2)

    paper.reading(
        "f",
        h(m, n),
        Integral(scalar_spectrum(m, n), (lam, 0, oo)),
        "The scalar spectrum in (8), for z > 0, here at a point with ρ > z. The next three steps give it at "
        "every point by induction.",
        given=[*at_a_point("9/10"), *orders],
    )
    distance = sp.sqrt(rho**2 + z**2)
    paper.claim(
        "f.2",
        exp(-I * k * distance) / distance,
        Integral(lam / UP.u * sp.besselj(0, lam * rho) * exp(-UP.u * z), (lam, 0, oo)),
        "Its case m = n = 0 is Sommerfeld's identity. Both sides are analytic for z > 0.",
        given=[z > rho, sp.im(k) < 0],
    )
    outward, _, upward = Z.basis
    sides = ((S, h), (Z, scalar_spectrum))
    paper.claim(
        "f.3",
        Matrix([dot(outward, system.grad(psi(m, m))) - m * psi(m, m) / rho for system, psi in sides]),
        Matrix([-k / (2 * m + 1) * psi(m + 1, m + 1) for _, psi in sides]),
        "One operator raises the order of the wave and of its spectrum alike.",
    )
    paper.claim(
        "f.4",
        Matrix([(2 * nu + 1) / k * dot(upward, system.grad(psi(m, nu))) for system, psi in sides]),
        Matrix([(nu + m) * psi(m, nu - 1) - (nu - m + 1) * psi(m, nu + 1) for _, psi in sides]),
        "Another raises the degree.",
        given=[m <= nu],
    )


def horizontal_spectrum(wave: Wave, order: Any, build: Callable[..., Any], sign: int = 1) -> Any:
    """(9b). As transcribed, `sign` is −1."""
    return UP.u / lam * build(wave, order, UP) + sign * wave.sign * k / lam * build(wave.partner, order, UP)


def eq_8(wave: Wave, order: Any, i: int, build: Callable[..., Any], as_printed: bool = False) -> Any:
    """The integrand of (8) without its factor 1/k, in the cylindrical waves that `build` makes."""

    def summand(kind: Wave, order: Any, degree: Any) -> Any:
        return f(order, degree) * build(kind, order, UP)

    def last(kind: Wave, order: Any) -> Any:
        return f(order - 1, order - 1) * horizontal_spectrum(kind, order, build, -1 if as_printed else 1)

    return multipoles(wave, order, i, summand, last, shift=int(as_printed))


def spectrum_of(wave: Wave, order: Any, degree: Any, side: int = 1, build: Any = cylindrical) -> Any:
    """The integrand of F2."""
    own, crossed = spectral_weights(wave, order, degree, UP, side)
    leaving = UP if side > 0 else UP.reversed
    return own * build(wave, order, leaving) + crossed * build(wave.partner, order, leaving)


def state_spherical_to_cylindrical(paper: sg.Derivation) -> None:
    wave, whole_axis = outgoing(EVEN_M, 1, 2), (lam, 0, oo)
    paper.erratum(
        "8",
        printed=(wave, Integral(eq_8(EVEN_M, 1, 0, written_out, as_printed=True), whole_axis)),
        corrected=(wave, Integral(eq_8(EVEN_M, 1, 0, written_out) / k, whole_axis)),
        note="As transcribed, (8) lacks a factor 1/k, and has the signs of (6) and (9b). It holds for z > 0 "
        "only. This is m = 1 and i = 0.",
        given=at_a_point("1/2"),
    )
    closed = spectrum_of(ODD_M, m, m + 2)
    paper.erratum(
        "8.2",
        printed=(closed, eq_8(ODD_M, m, 1, cylindrical)),
        corrected=(closed, eq_8(ODD_M, m, 1, cylindrical) / k),
        note="With its signs mended, the integrand as transcribed is still k times that of F2. Here i = 1.",
        given=turning,
    )
    for label, kind, i in (("8.3", EVEN_M, 2), ("8.4", ODD_M, 3), ("8.5", EVEN_M, 0)):
        paper.claim(
            label,
            spectrum_of(kind, m, m + i + 1),
            eq_8(kind, m, i, cylindrical) / k,
            f"For i = {i}, the corrected integrand of (8) is that of F2.",
            given=turning,
        )
    paper.claim(
        "9a",
        Z.curl(Z.basis[2] * cos(m * phi) * scalar_spectrum(m, n) / k),
        f(m, n) * cylindrical(EVEN_M, m, UP) / k,
        "The spectrum of a vertical multipole, from which (8) has its factor 1/k.",
        given=orders,
    )
    for label, kind in zip(numbered("9b", 2), (EVEN_M, ODD_N), strict=True):
        bracket = cylindrical(kind, m - 1, UP, "x") - kind.sign * cylindrical(kind.opposite, m - 1, UP, "y")
        paper.erratum(
            label,
            printed=(bracket, horizontal_spectrum(kind, m, cylindrical, sign=-1)),
            corrected=(bracket, horizontal_spectrum(kind, m, cylindrical)),
            note=f"The spectrum of (7b), for {'odd' if kind == EVEN_M else 'even'} i. As transcribed, the "
            "term in k/λ has the wrong sign.",
            given=turning,
        )
    paper.claim(
        "F2",
        outgoing(ODD_M, 2, 3),
        Integral(spectrum_of(ODD_M, 2, 3, -1, written_out), whole_axis),
        "(8) with its sum in closed form, here for z < 0. The next steps give it for every m and n.",
        given=at_a_point("14/5"),
    )
    for first, second, kind in (("F2.2", "F2.3", EVEN_M), ("F2.4", "F2.5", ODD_M)):
        paper.claim(
            first,
            spectrum_of(kind, m, m),
            m * (2 * m - 1) * f(m - 1, m - 1) * horizontal_spectrum(kind, m, cylindrical) / k,
            f"The integrand of F2 for the {kind} starts as (5) does.",
            given=turning,
        )
        paper.claim(
            second,
            f(m, n) * cylindrical(kind, m, UP) / k,
            eq_2(kind, spectrum_of),
            "It goes on as (2) does.",
            given=orders,
        )
    paper.claim(
        "F2.6",
        spectrum_of(EVEN_M, 0, 1),
        f(0, 0) * cylindrical(EVEN_M, 0, UP) / k,
        "At m = 0 it starts as step 2.7 does.",
    )
    for label, side, direction in (("F2.7", 1, "up"), ("F2.8", -1, "down")):
        ours = buried.spherical_to_cylindrical(n, m, lam, UP.h, k, direction, convention="engineering")
        paper.claim(
            label,
            (-1) ** m * Matrix(spectral_weights(EVEN_M, m, n, UP, side)),
            Matrix([*map(named, (f"p^{direction}", f"q^{direction}"), ours)]),
            f"With the Condon–Shortley phase, its weights for z {'>' if side > 0 else '<'} 0 are those that "
            "symgf exports.",
            given=orders,
        )
    state_mirror(paper)


def state_mirror(paper: sg.Derivation) -> None:
    """The induction is for z > 0, and step F2 samples one point below. These give all the others."""

    def image(field: Any) -> Any:
        return (-1) ** (n - m + 1) * (field - 2 * Z.basis[2] * dot(Z.basis[2], field))

    for first, second, kind in (("F2.9", "F2.10", EVEN_M), ("F2.11", "F2.12", ODD_M)):
        wave = outgoing(kind, m, n)
        paper.claim(
            first,
            sp.Subs(wave, theta, pi - theta),
            image(wave),
            f"Up to a sign, the {kind} is its own mirror image in z = 0.",
            given=orders,
        )
        paper.claim(
            second,
            sp.Subs(spectrum_of(kind, m, n, -1), z, -z),
            image(spectrum_of(kind, m, n)),
            "With the same sign, its integrand for z < 0 is the image of that for z > 0.",
            given=orders,
        )
