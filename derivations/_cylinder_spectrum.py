"""The steps of the `cylinder` derivation about G_zz: its spectrum from the boundary conditions, and (5)."""

from typing import Any

import sympy as sp
from sympy import Derivative, DiracDelta, Eq, Heaviside, I, Integral, Matrix, Sum, cos, exp, oo, pi

import symgf as sg
from symgf import cross, dot, named
from symgf.derivations._cylinder_problem import Z0, Problem, Z, alpha, eps, k0, rho0, rho1, standing, u
from symgf.formulas import cylinder

(rho, phi, z), (e_rho, _, e_z) = Z.coords, Z.basis
GEOMETRY = (k0, rho0, rho1, eps, Z0)
SOLVED = Problem()


def state_boundary_problem(paper: sg.Derivation) -> None:
    e, f = SOLVED.e, SOLVED.f
    paper.claim(
        "spectrum.basis",
        Matrix([[e, f], [Derivative(e, rho), Derivative(f, rho)]]),
        Matrix([[0, 1], [1, 0]]),
        "The paper only cites its spectrum, so we derive it. The coat's axial fields are made of e and f.",
        given=[Eq(rho, rho0)],
    )
    A, B = sp.symbols("A B")
    E, H, E_out, H_out = SOLVED.total(A, B)
    for label, where, electric, magnetic, relative in (
        ("coat", "In the coat", E, H, eps),
        ("outside", "Outside it", E_out, H_out, 1),
    ):
        paper.claim(
            f"spectrum.{label}.E",
            Z.curl(electric),
            -I * k0 * Z0 * magnetic,
            f"{where}, the three waves obey Faraday's law for any amplitudes A and B. ωμ is k₀Z₀.",
        )
        paper.claim(
            f"spectrum.{label}.H", Z.curl(magnetic), I * k0 * relative / Z0 * electric, "Ampère's law too."
        )
    paper.claim(
        "spectrum.source",
        Z.curl(Heaviside(rho - rho0) * E),
        -I * k0 * Z0 * Heaviside(rho - rho0) * H - SOLVED.phase * DiracDelta(rho - rho0) / rho0 * e_z,
        "∇×E = −jωμH − M, with no field in the metal and one term of a point current M on it.",
    )
    tm, te, source = (Matrix(jumps) for jumps in SOLVED.jumps)
    for name, jump, azimuthal in zip("HE", (H_out - H, E_out - E), A * tm + B * te + source, strict=True):
        paper.claim(
            f"spectrum.rim.{name}",
            cross(e_rho, jump),
            azimuthal * SOLVED.phase * e_z,
            f"At ρ₁ the axial {name} is continuous, and the azimuthal {name} has this jump.",
            given=[Eq(rho, rho1)],
        )
    paper.claim(
        "spectrum.solution",
        SOLVED.electric * tm + SOLVED.magnetic * te,
        -SOLVED.determinant * source,
        "Both jumps vanish if A and B are these two N over the determinant Δ.",
    )
    paper.claim(
        "spectrum.value",
        dot(e_z, H),
        B * SOLVED.phase,
        "That B is the spectrum of the axial H on the metal.",
        given=[Eq(rho, rho0)],
    )
    order, axial = sp.Symbol("alpha", integer=True), sp.Symbol("u", real=True)
    _, phi_p, z_p = Z.primed.coords
    term = exp(I * order * (phi - phi_p)) * exp(I * axial * (z - z_p))
    paper.claim(
        "spectrum.point",
        Sum(Integral(term, (axial, -oo, oo)), (order, -oo, oo)) / (4 * pi**2),
        DiracDelta(phi - phi_p) * DiracDelta(z - z_p),
        "These terms add up to a point current.",
    )
    # The paper's order is not negative, and this one must be free to change its sign.
    any_order = Problem(order=order)
    fraction = Matrix([any_order.magnetic, any_order.determinant])
    for name, symbol, coordinate in (("order", order, "φ"), ("axial", u, "z")):
        paper.claim(
            f"spectrum.even.{name}",
            fraction.applyfunc(lambda part, symbol=symbol: sp.Subs(part, symbol, -symbol)),
            fraction,
            f"The spectrum is even in this variable, so the Green's function is even in {coordinate}.",
        )


def state_paper_spectrum(paper: sg.Derivation) -> None:
    x, y = sp.symbols("z_1 z_2")
    crossed = sp.hankel1(alpha, x) * sp.hankel2(alpha, y) - sp.hankel2(alpha, x) * sp.hankel1(alpha, y)
    paper.reading(
        "HS",
        Matrix([cylinder.hankel_cross(alpha, x, y, dx, dy) for dx in (0, 1) for dy in (0, 1)]),
        Matrix([crossed, Derivative(crossed, y), Derivative(crossed, x), Derivative(crossed, x, y)]),
        "The cross product and its derivatives, with the subscript a read as α.",
    )
    r1, r2 = named("r_1", SOLVED.inside * rho0), named("r_2", SOLVED.inside * rho1)
    r3, k2, omega_mu = named("r_3", SOLVED.outside * rho1), eps * k0**2, k0 * Z0
    HS, HS01, HS10, HS11 = (cylinder.hankel_cross(alpha, r1, r2, dx, dy) for dx in (0, 1) for dy in (0, 1))
    HD = named(
        "HD", sp.Subs(Derivative(sp.hankel2(alpha, x), x), x, r3) / sp.hankel2(alpha, r3), indices=alpha
    )
    paper.reading(
        "HD",
        Derivative(SOLVED.outgoing, rho),
        r3 * HD / rho1,
        "HD belongs to the wave that goes outwards. The text names no root, and we take Im r₃ ≤ 0.",
        given=[Eq(rho, rho1)],
    )
    with_cut, without_cut, A0, A1 = cylinder.paper_spectrum(alpha, u, *GEOMETRY)
    paper.claim(
        "A1",
        SOLVED.jumps[0][0],
        pi * rho0 * A1 / (4 * omega_mu * rho1 * r2 * r3),
        "A₁ is the jump that a TM wave leaves in the azimuthal H.",
    )
    hybrid = rho1**6 * (k2 - k0**2) ** 2 * alpha**2 * u**2 * HS * HS10
    transverse = r3 * HS11 - r2 * HS10 * HD
    misprinted = A1 * transverse + hybrid / (r1**2 * r2**2)
    scale = named("c", -(pi**2) * rho0 * r1 / (16 * r2**2 * r3**2))
    paper.erratum(
        "A0",
        printed=(SOLVED.determinant / scale, misprinted),
        corrected=(SOLVED.determinant / scale, A0),
        note="A₀ is the determinant of the hybrid modes. As transcribed, its last denominator has r₁²r₂² for "
        "r₂²r₃².",
    )
    paper.claim(
        "A0.2",
        Matrix([misprinted, A0]),
        A1 * transverse * Matrix([1, 1]),
        "Order 0 hides that fault. Its modes split into TM and TE.",
        given=[Eq(alpha, 0)],
    )
    paper.claim(
        "Gzz1",
        SOLVED.magnetic / scale,
        A0 * with_cut + A0 * without_cut,
        "Divide this by A₀. The spectrum B is the paper's term, with A₀ corrected, plus one that has no r₃ "
        "and so no branch cut.",
    )
    numerator = A1 * (r3 * HS01 - r2 * HS * HD) + hybrid * HS / (HS10 * r2**2 * r3**2)
    paper.claim(
        "Gzz1.poles",
        with_cut + without_cut,
        I * r1 * numerator / (omega_mu * rho0**2 * A0),
        "The zeros of HS¹⁰ are poles of each term, but not of their sum. They are not modes.",
    )
    kappa = sp.Symbol("kappa", positive=True)
    for name, root, side in (("real", kappa, "below"), ("imaginary", I * kappa, "above")):
        paper.claim(
            f"Gzz1.{name}",
            Matrix(standing(alpha, -root)),
            Matrix(standing(alpha, root)),
            f"For u {side} k, e and f are even in the coat's root, which therefore brings no cut.",
        )


def state_exported(paper: sg.Derivation, label: str) -> None:
    convention = paper.convention
    derived = SOLVED if convention == "engineering" else Problem(-I)
    coated = cylinder.spectral_function(alpha, u, *GEOMETRY, convention)
    paper.define(label, "g", coated, "The spectral function that symgf exports.")
    paper.claim(
        f"{label}.coated",
        Matrix(sp.fraction(coated)),
        4
        * Z0
        * derived.outside**2
        / (pi**2 * rho0**2 * k0)
        * Matrix([rho0 * derived.magnetic, derived.determinant]),
        "Its numerator and its denominator. So g is ρ₀ times the spectrum B.",
    )
    paper.claim(
        f"{label}.bare",
        sp.Subs(coated, eps, 1),
        cylinder.bare_spectral_function(alpha, u, k0, rho0, Z0, convention),
        "With a coat of vacuum, it is that of the bare cylinder.",
    )


def state_expansion(paper: sg.Derivation) -> None:
    pole = sp.Symbol("u_alpha", real=True)

    def helmholtz(axial: Any) -> tuple[Any, Any]:
        H_z = SOLVED.outgoing * cos(alpha * phi) * exp(I * axial * abs(z))
        return Z.laplacian(H_z), -(k0**2) * H_z

    paper.erratum(
        "5",
        printed=helmholtz(pole),
        corrected=helmholtz(u),
        note="As transcribed, the integral's exponent has the pole in place of u. Its terms then solve no "
        "wave equation.",
        given=[sp.Ne(z, 0)],
    )
    M, c = sp.Symbol("M", integer=True, nonnegative=True), sp.Function("c")
    neumann = named("N", 2 - sp.KroneckerDelta(alpha, 0), indices=alpha)
    paper.claim(
        "5.orders",
        c(0) + Sum(c(alpha) * (exp(I * alpha * phi) + exp(-I * alpha * phi)), (alpha, 1, M)),
        Sum(neumann * c(alpha) * cos(alpha * phi), (alpha, 0, M)),
        "The orders ±α of an even spectrum join, with Neumann's number.",
    )
    t, residue = sp.Symbol("t", real=True), sp.Symbol("Res")
    circle = named("u", pole + exp(I * t), arguments=t)
    term = residue / (circle - pole) * exp(I * circle * abs(z))
    paper.claim(
        "5.residue",
        Integral(term * Derivative(circle, t), (t, 0, 2 * pi)) / (4 * pi**2),
        I / (2 * pi) * exp(I * pole * abs(z)) * residue,
        "A path closed upwards gives each pole this factor. That the path may be closed is not a claim here.",
        given=[z > -3, z < 3],
    )
