"""Equations 10 to 14 of the `buried` derivation, the interface, and the linear system that the paper omits.

The sphere's centre is the origin. Air, with k₁, lies above z = d, and the ground, with k₂, below it.
"""

from typing import Any

import sympy as sp
from sympy import Eq, I, Integral, KroneckerDelta, Matrix, Sum, cos, exp, oo, pi, sin

import symgf as sg
from symgf import cross, dot, named, outer
from symgf.derivations._buried_waves import (
    EVEN_M,
    EVEN_N,
    ODD_M,
    ODD_N,
    WAVES,
    C,
    S,
    Spectrum,
    Wave,
    Z,
    a,
    b,
    cylindrical,
    lam,
    m,
    n,
    orders,
    outgoing,
    phi,
    r,
    ratio,
    regular_term,
    rho,
    spectral_weights,
    spherical,
    z,
)
from symgf.formulas import buried, sphere

k1, k2, k3, mu1, mu2 = sp.symbols("k_1 k_2 k_3 mu_1 mu_2")
d, z0, R, omega, mu0, eps0 = sp.symbols("d z_0 R omega mu_0 epsilon_0", positive=True)
AIR, GROUND = Spectrum.rising(k1, "u_1"), Spectrum.rising(k2, "u_2")
u1, u2 = AIR.u, GROUND.u
eps1, eps2 = (named(f"epsilon_{j}", k**2 / (omega**2 * mu0 * eps0)) for j, k in ((1, k1), (2, k2)))
T_e, T_m = named("T_e", 2 * u1 / (u1 + u2)), named("T_m", k1 / k2 * 2 * eps2 * u1 / (eps2 * u1 + eps1 * u2))
POLARISATIONS = {"M": "TE", "N": "TM"}
(rho_p, phi_p, z_p), neumann = Z.primed.coords, 2 - KroneckerDelta(m, 0)


def matched(paper: sg.Derivation, label: str, sides: Any, surface: Any, note: str, mu: Any = (1, 1)) -> None:
    """Two fields E have the same tangential E and H on a plane z = d or a sphere r = R."""
    system, normal = (Z, Z.basis[2]) if surface.lhs == z else (S, S.basis[0])
    electric = [cross(normal, E) for E in sides]
    magnetic = [cross(normal, system.curl(E)) / own for E, own in zip(sides, mu, strict=True)]
    for name, (first, second) in (("E", electric), ("H", magnetic)):
        paper.claim(
            f"{label}.{name}", first, second, f"{note} Tangential {name} is continuous.", given=[surface]
        )


def state_scattered_field(paper: sg.Derivation) -> None:
    A, B = sp.symbols("A B")
    M, N = (outgoing(wave, m, n, k2) for wave in (EVEN_M, EVEN_N))
    E = named("E", A * M + B * N)
    paper.claim(
        "10",
        S.curl(S.curl(E)),
        k2**2 * E,
        "A term of the body's field solves the wave equation.",
        given=orders,
    )
    H = -S.curl(E) / (I * omega * mu0)
    paper.erratum(
        "10.2",
        printed=(H, A * N + B * M),
        corrected=(H, I * k2 / (omega * mu0) * (A * N + B * M)),
        note="As transcribed, H lacks the factor jk₂/ωμ₀ that Faraday's law gives it.",
        given=orders,
    )


def state_interface(paper: sg.Derivation) -> None:
    for wave in (EVEN_M, ODD_N):
        kind = POLARISATIONS[wave.letter]
        reflected, passed = map(
            named, (f"R_12^{kind}", f"T_12^{kind}"), buried.fresnel(kind, u1, u2, k1, k2, mu1, mu2)
        )
        down, up, onward = (
            cylindrical(wave, m, going) * exp(going.u * d) for going in (AIR.reversed, AIR, GROUND.reversed)
        )
        note = f"Fresnel's coefficients of a {kind} wave from above, for any two permeabilities."
        matched(
            paper, f"fresnel.{kind}", (down + reflected * up, passed * onward), Eq(z, d), note, (mu1, mu2)
        )
    paper.claim(
        "F4",
        Matrix([T_e, T_m]),
        Matrix([buried.fresnel(kind, u1, u2, k1, k2).T for kind in ("TE", "TM")]),
        "The two fractions in (12) are those transmission coefficients, with μ₀ on both sides.",
    )


def at_source(wave: Wave, order: Any = m) -> Any:
    """An up-going wave of the air at the source, whose z′ counts from the interface."""
    return cylindrical(wave, order, AIR, system=Z.primed)


def transmission(wave: Wave) -> Any:
    return T_e if wave.letter == "M" else T_m


def excitation(wave: Wave, order: Any = m, source: Any = at_source) -> Any:
    """The integrand of (12a) for an M, and of (12b) for an N."""
    own = transmission(wave) * a(order, n, GROUND.reversed) * source(wave)
    crossed = transmission(wave.partner) * b(order, n, GROUND.reversed) * source(wave.partner)
    return neumann.subs(m, order) / (4 * pi * lam * u1) * (own + wave.sign * crossed) * exp(-u2 * d)


def weight(degree: Any) -> Any:
    """What multiplies the dyad of a regular and an outgoing spherical wave in a uniform medium."""
    value = -I * k2 / (4 * pi) * neumann * (2 * degree + 1) * ratio(m, degree) / (degree * (degree + 1))
    return named("D", value, indices=(m, degree))


def from_below(wave: Wave) -> tuple[Any, Any]:
    kind = POLARISATIONS[wave.letter]
    reflected, passed = buried.fresnel(kind, u2, u1, k2, k1)
    return named(f"R_21^{kind}", reflected), named(f"T_21^{kind}", passed)


def state_dyadic(paper: sg.Derivation) -> None:
    state_uniform_dyadic(paper)
    scale = neumann / (4 * pi * lam * u1) * exp(-u2 * d)
    converted = (
        transmission(wave) * outer(regular_term(wave, m, n, GROUND.reversed), at_source(wave))
        for wave in WAVES
    )
    vectors = {
        wave: named(f"{'AB'[wave.letter == 'N']}_{wave.parity[0]}", excitation(wave)) for wave in WAVES
    }
    paper.claim(
        "11",
        scale * sum(converted),
        sum(outer(spherical(wave, m, n, k2), vector) for wave, vector in vectors.items()),
        "In the ground each wave has its transmission coefficient, and F1 turns the sum into (11). Here "
        "A and B are the integrands of (12). Both parities count, from n = max(m, 1).",
        given=orders,
    )
    for label, wave in (("12a", EVEN_M), ("12a.2", ODD_M), ("12b", EVEN_N), ("12b.2", ODD_N)):
        weights = zip(spectral_weights(wave, m, n, GROUND), (wave, wave.partner), strict=True)
        in_air = sum(share * from_below(kind)[1] * at_source(kind) for share, kind in weights) * exp(-u2 * d)
        paper.reading(
            label,
            weight(n) * in_air,
            vectors[wave],
            f"By reciprocity it is the field at the source of the outgoing {wave}, from F2. It needs the "
            "corrected (4), both waves at the source, and the opposite parity in the second.",
            given=orders,
        )


def state_uniform_dyadic(paper: sg.Derivation) -> None:
    """The paper cites the expansion in cylindrical waves. It follows from Sommerfeld's identity."""

    def addend(first: Any, second: Any, angle: Any) -> Any:
        return neumann * sp.besselj(m, first) * sp.besselj(m, second) * cos(m * angle)

    s, t, turn = sp.symbols("s t chi", positive=True)
    paper.claim(
        "uniform",
        Sum(addend(s, t, turn), (m, 0, oo)),
        sp.besselj(0, sp.sqrt(s**2 + t**2 - 2 * s * t * cos(turn))),
        "Graf's theorem, with s = λρ, t = λρ′ and χ = φ − φ′, moves the source of step f.2 off the axis.",
    )

    def dyads(psi: Any, system: Any) -> Any:
        """MM′ + NN′, of a product of two scalar waves."""
        upward = system.basis[2]
        MM = system.curl(system.primed.curl(psi * outer(upward, upward)).T)
        return MM + system.curl(system.primed.curl(MM.T).T) / k1**2

    (x, y, height), (x_p, y_p, height_p) = C.coords, C.primed.coords
    across = sp.sqrt((x - x_p) ** 2 + (y - y_p) ** 2)
    g = named("g", sp.besselj(0, lam * across) * exp(u1 * (height - height_p)))
    paper.claim(
        "uniform.2",
        g * C.identity + C.grad(C.grad(g)) / k1**2,
        dyads(g, C) / lam**2,
        "Below the source, I + ∇∇/k₁² splits Sommerfeld's integrand g into a TE and a TM part.",
        given=[across > 0],
    )
    paper.claim(
        "uniform.3",
        dyads(named("g", addend(lam * rho, lam * rho_p, phi - phi_p) * exp(u1 * (z - z_p)), indices=m), Z),
        neumann * sum(outer(cylindrical(wave, m, AIR.reversed), at_source(wave)) for wave in WAVES),
        "Each of Graf's terms gives four dyads, so the air's dyadic is ∫ Σ (2 − δ)(MM′ + NN′) dλ / 4πλu₁.",
    )


def along_x(wave: Wave, order: Any, radius: Any, height: Any) -> Any:
    """The x component of an up-going wave of the air, in a form that has a value on the axis."""
    kind = wave if wave.letter == "N" else wave.opposite
    below, above = (sp.besselj(order + j, lam * radius) * kind.azimuthal(order + j, phi_p) for j in (-1, 1))
    across = -wave.sign * (below + above) if wave.letter == "M" else -u1 / k1 * (below - above)
    return lam / 2 * across * exp(-u1 * height)


def state_dipole(paper: sg.Derivation) -> None:
    paper.claim(
        "13",
        Matrix([dot(C.basis[0], at_source(wave)) for wave in WAVES]),
        Matrix([along_x(wave, m, rho_p, z_p) for wave in WAVES]),
        "The x components of the four waves at the source.",
    )
    on_axis, value = Matrix([along_x(wave, m, 0, z0) for wave in WAVES]), lam / 2 * exp(-u1 * z0)
    first_order = Matrix([0, value, -u1 / k1 * value, 0])
    paper.reading(
        "13.2",
        on_axis,
        first_order,
        "On the axis, m = 1 leaves an odd M and an even N. Those are the damaged indices of (13).",
        given=[Eq(m, 1)],
    )
    paper.claim(
        "13.3", on_axis, sp.KroneckerDelta(m, 1) * first_order, "No higher order is excited.", given=[m >= 1]
    )
    bessel = lam * sp.besselj(1, lam * rho_p) * exp(-u1 * z_p)
    paper.claim(
        "13.4",
        Matrix([dot(C.basis[0], at_source(wave, 0)) for wave in (EVEN_M, EVEN_N)]),
        Matrix([-bessel * sin(phi_p), u1 / k1 * bessel * cos(phi_p)]),
        "Nor is m = 0, since J₁ vanishes on the axis.",
    )
    moment = 4 * pi * k1**2 / (I * omega * mu0)
    g_1, g_2 = (
        -I * omega * mu0 * moment * excitation(wave, 1, lambda kind: along_x(kind, 1, 0, z0))
        for wave in (ODD_M, EVEN_N)
    )
    a_1, b_1 = a(1, n, GROUND.reversed), b(1, n, GROUND.reversed)
    scale = k1 * exp(-u1 * z0 - u2 * d)
    paper.erratum(
        "14a",
        printed=(g_1, scale * (k1 / u1 * T_e * a_1 - T_m * b_1)),
        corrected=(g_1, -scale * (k1 / u1 * T_e * a_1 + T_m * b_1)),
        note="E = −jωμ₀ G·J gives this integrand of g₁ₙ. As transcribed, its inner and its overall sign are "
        "wrong. The text's dz is read as dλ, and its exponent as −u₁z₀ − u₂d.",
    )
    paper.erratum(
        "14b",
        printed=(g_2, scale * (k1 / u1 * T_e * b_1 - T_m * a_1)),
        corrected=(g_2, -scale * (k1 / u1 * T_e * b_1 - T_m * a_1)),
        note="Likewise g₂ₙ. As transcribed, its overall sign is wrong.",
    )


def echo(wave: Wave, order: Any, row: Any, column: Any, reflection: Any) -> tuple[Any, Any]:
    """The integrands of W: from the outgoing wave of the degree `column`, to it and its partner of `row`."""
    own, crossed = spectral_weights(wave, order, column, GROUND)
    own, crossed = (
        share * reflection(kind) * exp(-2 * u2 * d) for share, kind in ((own, wave), (crossed, wave.partner))
    )
    a_row, b_row = a(order, row, GROUND.reversed), b(order, row, GROUND.reversed)
    return own * a_row + wave.sign * crossed * b_row, crossed * a_row - wave.sign * own * b_row


def state_system(paper: sg.Derivation) -> None:
    column = sp.Symbol("l", integer=True, positive=True)
    c, g, T, W = map(sp.IndexedBase, "cgTW")
    paper.define(
        "F5",
        c[n],
        T[n] * (g[n] + Sum(W[n, column] * c[column], (column, 1, oo))),
        "The system that the paper leaves out, for each m: the sphere scatters the excitation g and the "
        "echo of its own field c. An index stands for a degree and for M or Ñ.",
    )
    for wave, contrast, gain in ((EVEN_M, k2 / k3, k3 / k2), (ODD_N, k3 / k2, 1)):
        kind = POLARISATIONS[wave.letter]
        face = sphere.interface(n, k3 * R, k2 * R, contrast, "engineering")
        outside = spherical(wave, m, n, k2) + named(f"T^{kind}", face.R21) * outgoing(wave, m, n, k2)
        inside = named(f"S^{kind}", gain * face.T21) * spherical(wave, m, n, k3)
        matched(
            paper, f"F5.sphere.{kind}", (outside, inside), Eq(r, R), "T is Mie's coefficient of a ball of k₃."
        )
        reflected, passed = from_below(wave)
        below = cylindrical(wave, m, GROUND) + reflected * exp(-2 * u2 * d) * cylindrical(
            wave, m, GROUND.reversed
        )
        above = passed * exp((u1 - u2) * d) * cylindrical(wave, m, AIR)
        note = f"The surface reflects and transmits each {kind} wave of F2."
        matched(paper, f"F5.surface.{kind}", (below, above), Eq(z, d), note)

    def entries(wave: Wave, row: Any, column: Any) -> list[Any]:
        labels = (f"W^{wave.letter}{wave.letter}", f"W^{wave.dual.letter}{wave.letter}")
        values = echo(wave, m, row, column, lambda kind: from_below(kind)[0])
        return [
            named(label, value, indices=(row, column)) for label, value in zip(labels, values, strict=True)
        ]

    both = [*orders, m <= column]
    for wave in (EVEN_M, ODD_N):
        weights = zip(spectral_weights(wave, m, column, GROUND), (wave, wave.partner), strict=True)
        returned = sum(
            share * from_below(kind)[0] * regular_term(kind, m, n, GROUND.reversed) for share, kind in weights
        )
        own, crossed = entries(wave, n, column)
        paper.claim(
            f"F5.echo.{wave.letter}",
            returned * exp(-2 * u2 * d),
            own * spherical(wave, m, n, k2) + crossed * spherical(wave.partner, m, n, k2),
            f"F2 upwards, that reflection and F1 downwards give the integrands of W for the {wave}.",
            given=both,
        )
    (MM, NM), (NN, _) = entries(EVEN_M, n, column), entries(ODD_N, n, column)
    (MM_back, _), (NN_back, MN_back) = entries(EVEN_M, column, n), entries(ODD_N, column, n)
    paper.claim(
        "F5.reciprocity",
        Matrix([entry / weight(n) for entry in (MM, NN, NM)]),
        Matrix([entry / weight(column) for entry in (MM_back, NN_back, MN_back)]),
        "W is symmetric, once its rows are divided by the weights D.",
        given=both,
    )
    one = sp.S.One
    over_metal = echo(EVEN_M, one, one, one, lambda kind: -1 if kind.letter == "M" else 1)[0]
    paper.claim(
        "F5.image",
        Integral(over_metal, (lam, 0, oo)),
        sp.hn2(0, 2 * k2 * d) - sp.hn2(2, 2 * k2 * d) / 2,
        "Under a conductor, W of a horizontal magnetic dipole is the field of its image.",
        given=[sp.im(k2) < 0],
    )
