"""Section 3, equations (10) to (14): the body's field, and that of a source above the ground.

The sphere's centre is the origin. Air, with k₁, lies above z = d, and the ground, with k₂, below it.
"""

from collections.abc import Callable

import sympy as sp
from sympy import Eq, Expr, I, KroneckerDelta, Matrix, Sum, besselj, cos, exp, oo, pi, sin

import symgf as sg
from symgf import cross, dot, named, outer
from symgf.derivations.buried import part1_wave_functions as waves
from symgf.derivations.buried.part1_wave_functions import EVEN_M, EVEN_N, ODD_M, ODD_N, WAVES, Wave
from symgf.derivations.buried.part2_to_spherical import a, b, factorial_ratio, term_of_3
from symgf.derivations.buried.part4_to_cylindrical import F2_weights
from symgf.formulas import buried

paper = sg.Derivation("Buried: the excitation", convention="engineering")

C, Z, S = sg.Cartesian(), sg.Cylindrical(), sg.Spherical()
(rho, phi, z), (rho_p, phi_p, z_p) = Z.coords, Z.primed.coords
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
k1, k2, mu1, mu2, A, B = sp.symbols("k_1 k_2 mu_1 mu_2 A B")
lam, d, z0, omega, mu0, eps0 = sp.symbols("lambda d z_0 omega mu_0 epsilon_0", positive=True)
AIR, GROUND = waves.Wavenumbers.rising(k1, "u_1"), waves.Wavenumbers.rising(k2, "u_2")
u1, u2 = AIR.u, GROUND.u

M, N = waves.outgoing(EVEN_M, m, n, k2), waves.outgoing(EVEN_N, m, n, k2)
E = named("E", A * M + B * N)
paper.claim(
    "10", S.curl(S.curl(E)), k2**2 * E, "A term of the body's field solves the wave equation.", given=[m <= n]
)
H = -S.curl(E) / (I * omega * mu0)
paper.erratum(
    "10.2",
    printed=(H, A * N + B * M),
    corrected=(H, I * k2 / (omega * mu0) * (A * N + B * M)),
    note="As transcribed, H lacks the factor jk₂/ωμ₀ that Faraday's law gives it.",
    given=[m <= n],
)

# The surface of the ground


def tangential(field: str, electric: Expr, mu: Expr = 1, system: sg.CoordinateSystem = Z) -> Expr:
    """n̂×E or, but for a constant, n̂×H: on a plane z = d, or in spherical coordinates on a sphere."""
    normal = Z.basis[2] if system == Z else S.basis[0]
    return cross(normal, electric) if field == "E" else cross(normal, system.curl(electric)) / mu


def from_surface(wave: Wave, going: waves.Wavenumbers) -> Expr:
    """A cylindrical wave whose phase counts from z = d."""
    return waves.cylindrical(wave, m, going) * exp(going.u * d)


solved_T = {}
for wave, kind in ((EVEN_M, "TE"), (ODD_N, "TM")):
    R, T = sp.symbols(f"R^{kind} T^{kind}")
    above = from_surface(wave, AIR.reversed) + R * from_surface(wave, AIR)
    below, solved_T[kind] = T * from_surface(wave, GROUND.reversed), T
    paper.solve(
        f"fresnel.{kind}",
        [Eq(tangential(field, above, mu1), tangential(field, below, mu2)) for field in "EH"],
        [R, T],
        f"A {kind} wave from above, for any two permeabilities. Tangential E and H are continuous.",
        given=[Eq(z, d)],
        deferred=True,
    )
    R_12, T_12 = map(named, (f"R_12^{kind}", f"T_12^{kind}"), buried.fresnel(kind, u1, u2, k1, k2, mu1, mu2))
    paper.claim(
        f"fresnel.{kind}.forms",
        Matrix([R, T]),
        Matrix([R_12, T_12]),
        "Those are Fresnel's coefficients.",
        using=f"fresnel.{kind}",
    )
    for field in "EH":
        paper.claim(
            f"fresnel.{kind}.{field}",
            tangential(field, above.xreplace({R: R_12}), mu1),
            tangential(field, below.xreplace({T: T_12}), mu2),
            f"So with them, tangential {field} is continuous.",
            given=[Eq(z, d)],
        )

eps1 = named("epsilon_1", k1**2 / (omega**2 * mu0 * eps0))
eps2 = named("epsilon_2", k2**2 / (omega**2 * mu0 * eps0))
T_e, T_m = named("T_e", 2 * u1 / (u1 + u2)), named("T_m", k1 / k2 * 2 * eps2 * u1 / (eps2 * u1 + eps1 * u2))
paper.claim(
    "F4",
    Matrix([T_e, T_m]),
    Matrix([solved_T["TE"], solved_T["TM"]]),
    "The two fractions in (12) are those transmission coefficients, with μ₀ on both sides.",
    given=[Eq(mu1, mu2)],
    using=["fresnel.TE", "fresnel.TM"],
)

# The dyadic of the air in cylindrical waves, which the paper cites. It follows from Sommerfeld's identity.

neumann = 2 - KroneckerDelta(m, 0)


def graf_term(first: Expr, second: Expr, angle: Expr) -> Expr:
    return neumann * besselj(m, first) * besselj(m, second) * cos(m * angle)


s, t, chi = sp.symbols("s t chi", positive=True)
paper.claim(
    "uniform",
    Sum(graf_term(s, t, chi), (m, 0, oo)),
    besselj(0, sp.sqrt(s**2 + t**2 - 2 * s * t * cos(chi))),
    "Graf's theorem, with s = λρ, t = λρ′ and χ = φ − φ′, moves the source of step f.2 off the axis.",
)


def dyads(psi: Expr, system: sg.CoordinateSystem) -> Expr:
    """MM′ + NN′, of a product of two scalar waves."""
    e_z = system.basis[2]
    MM = system.curl(system.primed.curl(psi * outer(e_z, e_z)).T)
    return MM + system.curl(system.primed.curl(MM.T).T) / k1**2


dx, dy, dz = (here - there for here, there in zip(C.coords, C.primed.coords, strict=True))
g = named("g", besselj(0, lam * sp.sqrt(dx**2 + dy**2)) * exp(u1 * dz))
paper.claim(
    "uniform.2",
    g * C.identity + C.grad(C.grad(g)) / k1**2,
    dyads(g, C) / lam**2,
    "Below the source, I + ∇∇/k₁² splits Sommerfeld's integrand g into a TE and a TM part.",
    given=[sp.sqrt(dx**2 + dy**2) > 0],
)


def at_source(wave: Wave, order: Expr = m) -> Expr:
    """An up-going wave of the air at the source, whose z′ counts from the interface."""
    return waves.cylindrical(wave, order, AIR, system=Z.primed)


g_m = named("g", graf_term(lam * rho, lam * rho_p, phi - phi_p) * exp(u1 * (z - z_p)), indices=m)
paper.claim(
    "uniform.3",
    dyads(g_m, Z),
    neumann * sum(outer(waves.cylindrical(wave, m, AIR.reversed), at_source(wave)) for wave in WAVES),
    "Each of Graf's terms gives four dyads, so the air's dyadic is ∫ Σ (2 − δ)(MM′ + NN′) dλ / 4πλu₁.",
)

# The dyadic in the ground


def transmission(wave: Wave) -> Expr:
    return T_e if wave.letter == "M" else T_m


def eq_12(wave: Wave, order: Expr = m, source: Callable[[Wave], Expr] = at_source) -> Expr:
    """The integrand of (12a) for an M, and of (12b) for an N."""
    own = transmission(wave) * a(order, n, GROUND.reversed) * source(wave)
    crossed = transmission(wave.partner) * b(order, n, GROUND.reversed) * source(wave.partner)
    return neumann.subs(m, order) / (4 * pi * lam * u1) * (own + wave.sign * crossed) * exp(-u2 * d)


vectors = {
    wave: named(name, eq_12(wave)) for wave, name in zip(WAVES, ("A_e", "A_o", "B_e", "B_o"), strict=True)
}
transmitted = sum(
    transmission(wave) * outer(term_of_3(wave, m, n, GROUND.reversed), at_source(wave)) for wave in WAVES
)
paper.claim(
    "11",
    neumann / (4 * pi * lam * u1) * exp(-u2 * d) * transmitted,
    sum(outer(waves.spherical(wave, m, n, k2), vectors[wave]) for wave in WAVES),
    "In the ground each wave has its transmission coefficient, and F1 turns the sum into (11). Here "
    "A and B are the integrands of (12). Both parities count, from n = max(m, 1).",
    given=[m <= n],
)


def D(degree: Expr) -> Expr:
    """The weight of the dyad of a regular and an outgoing spherical wave in a uniform medium."""
    value = (
        -I * k2 / (4 * pi) * neumann * (2 * degree + 1) * factorial_ratio(m, degree) / (degree * (degree + 1))
    )
    return named("D", value, indices=(m, degree))


def from_below(wave: Wave) -> buried.Fresnel:
    kind = "TE" if wave.letter == "M" else "TM"
    return buried.Fresnel(*map(named, (f"R_21^{kind}", f"T_21^{kind}"), buried.fresnel(kind, u2, u1, k2, k1)))


def felt_at_source(wave: Wave) -> Expr:
    """The integrand of an outgoing spherical wave's field in the air."""
    weights = zip(F2_weights(wave, m, n, GROUND), (wave, wave.partner), strict=True)
    return sum(weight * from_below(each).T * at_source(each) for weight, each in weights) * exp(-u2 * d)


for suffix, wave in (("a", EVEN_M), ("a.2", ODD_M), ("b", EVEN_N), ("b.2", ODD_N)):
    paper.reading(
        f"12{suffix}",
        D(n) * felt_at_source(wave),
        vectors[wave],
        f"By reciprocity it is the field at the source of the outgoing {wave}, from F2. It needs the "
        "corrected (4), both waves at the source, and the opposite parity in the second.",
        given=[m <= n],
    )

# A horizontal dipole on the axis


def along_x(wave: Wave, order: Expr, radius: Expr, height: Expr) -> Expr:
    """The x component of an up-going wave of the air, in a form that has a value on the axis."""
    kind = wave if wave.letter == "N" else wave.opposite
    below, above = (besselj(order + j, lam * radius) * kind.azimuthal(order + j, phi_p) for j in (-1, 1))
    across = -wave.sign * (below + above) if wave.letter == "M" else -u1 / k1 * (below - above)
    return lam / 2 * across * exp(-u1 * height)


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
    "13.3", on_axis, KroneckerDelta(m, 1) * first_order, "No higher order is excited.", given=[m >= 1]
)
order_zero = lam * besselj(1, lam * rho_p) * exp(-u1 * z_p)
paper.claim(
    "13.4",
    Matrix([dot(C.basis[0], at_source(wave, 0)) for wave in (EVEN_M, EVEN_N)]),
    Matrix([-order_zero * sin(phi_p), u1 / k1 * order_zero * cos(phi_p)]),
    "Nor is m = 0, since J₁ vanishes on the axis.",
)
moment = 4 * pi * k1**2 / (I * omega * mu0)
g_1, g_2 = (
    -I * omega * mu0 * moment * eq_12(wave, 1, lambda kind: along_x(kind, 1, 0, z0))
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
