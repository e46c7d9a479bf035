"""Equations 1 to 4 of the `buried` derivation: a cylindrical wave as a series of spherical ones."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp
from sympy import Derivative, Eq, I, Matrix, Rational, Sum, cos, exp, oo, sin

import symgf as sg
from symgf import named
from symgf.derivations._buried_waves import (
    BOTH_PARITIES,
    EVEN_M,
    EVEN_N,
    ODD_M,
    ODD_N,
    UP,
    WAVES,
    S,
    Spectrum,
    Wave,
    Z,
    a,
    at_a_point,
    b,
    cylindrical,
    k,
    lam,
    legendre,
    m,
    n,
    nonstandard,
    nu,
    numbered,
    orders,
    outgoing,
    phi,
    ratio,
    regular_term,
    rho,
    scalar_wave,
    slope,
    spherical,
    written_out,
    z,
)
from symgf.formulas import buried


def state_waves(paper: sg.Derivation) -> None:
    for wave in (EVEN_M, ODD_N):
        ours = sg.waves.spherical(S, n, m, k, "outgoing", wave.parity, "engineering")
        paper.claim(
            f"waves.spherical.{wave.letter}",
            outgoing(wave, m, n),
            (-1) ** m * named(f"{wave.letter}^symgf", getattr(ours, wave.letter).field),
            "The paper's spherical waves are symgf's without the Condon–Shortley phase.",
            given=orders,
        )
    for wave in WAVES:
        paper.claim(
            f"waves.{wave.parity}.{wave.letter}",
            cylindrical(wave, m, UP),
            written_out(wave, m, UP).field,
            f"The cylindrical {wave} is symgf's, with h = −ju.",
        )
    paper.claim(
        "waves.curl",
        Z.curl(cylindrical(EVEN_N, m, UP)),
        k * cylindrical(EVEN_M, m, UP),
        "M and N are each other's curls, so each identity below also holds with the two exchanged.",
    )
    angle = sp.Symbol("alpha")
    at_angle = Spectrum(k, k * sin(angle), -I * k * cos(angle))
    paper.claim(
        "waves.slope",
        Derivative(legendre(m, n, at_angle).field, angle),
        slope(m, n, at_angle),
        "τ is dP/dα, where cos α = ju/k and sin α = λ/k. The angle α is complex.",
        given=orders,
    )


def scalar_weight(degree: Any) -> Any:
    """The coefficient of (1)."""
    value = I ** (degree - m) * (2 * degree + 1) * ratio(m, degree) * legendre(m, degree, UP)
    return named("w", value, indices=(m, degree))


def shares(wave: Wave, degree: Any) -> tuple[Any, Any, Any]:
    """In (2), the coefficients of the partner, and of the waves one degree above and below."""
    above, below = (degree - m + 1) / (degree + 1), (degree + m) / degree
    return -wave.sign * m / (degree * (degree + 1)), above / (2 * degree + 1), below / (2 * degree + 1)


def eq_2(wave: Wave, build: Callable[[Wave, Any, Any], Any]) -> Any:
    """The right side of (2), in the waves that `build` makes from a kind, an order and a degree."""
    across, above, below = shares(wave, n)
    return across * build(wave.partner, m, n) + above * build(wave, m, n + 1) + below * build(wave, m, n - 1)


def state_telescoping(paper: sg.Derivation) -> None:
    """Step 3 is sampled at one point. These give it from (1) at every other."""

    def remainder(degree: Any) -> Any:
        gained = scalar_weight(degree - 1) * shares(EVEN_M, degree - 1)[1] * spherical(EVEN_M, m, degree)
        owed = scalar_weight(degree) * shares(EVEN_M, degree)[2] * spherical(EVEN_M, m, degree - 1)
        return named("T", k * (gained - owed), indices=(m, degree))

    term_of_1 = k * scalar_weight(n) * nonstandard(EVEN_M, "z", m, n, sp.jn)
    term_of_3 = regular_term(EVEN_M, m, n, UP)
    paper.claim(
        "3.2",
        term_of_1,
        term_of_3 + remainder(n + 1) - remainder(n),
        "At every point and order, the terms of (1) and (3) differ by a series that telescopes.",
        given=[m < n],
    )
    paper.claim(
        "3.3", term_of_1, term_of_3 + remainder(n + 1), "Nothing is left at its start.", given=[Eq(m, n)]
    )


def state_cylindrical_to_spherical(paper: sg.Derivation) -> None:
    series = Sum(scalar_weight(nu) * scalar_wave(m, nu), (nu, m, oo))
    paper.reading(
        "1",
        sp.besselj(m, lam * rho) * exp(-UP.u * z),
        series,
        "The scalar expansion behind (1). Here, in (4) and in f, the text's Pₙⁿ is read as Pₙᵐ.",
    )
    paper.reading(
        "1.2",
        S.curl(Z.basis[2] * cos(m * phi) * series),
        k * Sum(scalar_weight(nu) * nonstandard(EVEN_M, "z", m, nu, sp.jn), (nu, m, oo)),
        "Its curl is (1): a cylindrical wave as a sum of non-standard waves.",
    )
    cases = [*((wave, sp.jn) for wave in BOTH_PARITIES), *((wave, sp.hn2) for wave in WAVES)]
    for label, (wave, radial) in zip(numbered("2", 6), cases, strict=True):
        kind = "regular" if radial is sp.jn else "outgoing"
        paper.claim(
            label,
            nonstandard(wave, "z", m, n, radial),
            eq_2(wave, partial(spherical, radial=radial)),
            f"A vertical multipole is three standard waves; this is the {kind} {wave}.",
            given=orders,
        )
    paper.claim(
        "2.7",
        nonstandard(EVEN_M, "z", 0, 0),
        outgoing(EVEN_M, 0, 1),
        "At n = 0, where (2) is 0/0, only its middle term is left.",
    )
    paper.claim(
        "2.8", nonstandard(EVEN_M, "z", 0, 0, sp.jn), spherical(EVEN_M, 0, 1), "Likewise the regular wave."
    )
    wave, order = EVEN_M, sp.Integer(2)
    paper.erratum(
        "3",
        printed=(cylindrical(wave, order, UP), Sum(regular_term(wave, order, n, UP, 1), (n, order, oo))),
        corrected=(cylindrical(wave, order, UP), Sum(regular_term(wave, order, n, UP), (n, order, oo))),
        note="With (4) as transcribed, the sum is the wave divided by k. It must start at n = max(m, 1).",
        given=[*at_a_point("1/2", radius="2/5"), Eq(lam, Rational(23, 10))],
    )
    state_telescoping(paper)
    from_above = k * scalar_weight(n + 1) * shares(wave, n + 1)[2]
    from_below = k * scalar_weight(n - 1) * (n - m) / (n * (2 * n - 1))
    paper.erratum(
        "4a",
        printed=(from_below + from_above, a(m, n, UP, 1)),
        corrected=(from_below + from_above, a(m, n, UP)),
        note="(2) in (1) gives this coefficient of Mₘₙ. As transcribed, aₘₙ lacks a factor k.",
        given=[m < n],
    )
    paper.claim("4a.2", from_above, a(m, n, UP), "The lowest degree has no term below it.", given=[Eq(m, n)])
    from_partner = k * scalar_weight(n) * shares(ODD_M, n)[0]
    paper.erratum(
        "4b",
        printed=(from_partner, b(m, n, UP, 1)),
        corrected=(from_partner, b(m, n, UP)),
        note="Likewise the coefficient of the partner. As transcribed, bₘₙ lacks a factor k.",
        given=orders,
    )
    K = named("K", k * I ** (n - m) * (2 * n + 1) * ratio(m, n) / (n * (n + 1)), indices=(m, n))
    paper.claim(
        "F1",
        Matrix([a(m, n, UP), b(m, n, UP)]),
        Matrix([I * K * lam / k * slope(m, n, UP), m * K * legendre(m, n, UP)]),
        "The corrected (4), in terms of P and its slope.",
        given=orders,
    )
    ours = buried.cylindrical_to_spherical(n, m, lam, UP.h, k, parity="odd", convention="engineering")
    paper.claim(
        "F1.2",
        (-1) ** m * Matrix([a(m, n, UP), b(m, n, UP)]),
        Matrix([*map(named, ("a^symgf", "b^symgf"), ours)]),
        "With the Condon–Shortley phase, they are the coefficients that symgf exports.",
        given=orders,
    )
