"""Section 3, equation (5): the spectral expansion of G_zz, against the spectrum that we have derived."""

import sympy as sp
from sympy import Derivative, Eq, Expr, I, Integral, Matrix, Sum, cos, exp, hankel1, hankel2, pi

import symgf as sg
from symgf import named
from symgf.derivations.cylinder.part2_boundary_problem import Problem, problem, standing
from symgf.formulas import cylinder

paper = sg.Derivation("Cylinder: the spectrum of the Green's function", convention="engineering")

Z = sg.Cylindrical()
rho, phi, z = Z.coords
alpha, M = sp.symbols("alpha M", integer=True, nonnegative=True)
u, z1, z2, eps = sp.symbols("u z_1 z_2 epsilon'")
k0, rho0, rho1, Z0 = sp.symbols("k_0 rho_0 rho_1 Z_0", positive=True)
k_squared, omega_mu = eps * k0**2, k0 * Z0
GEOMETRY = k0, rho0, rho1, eps, Z0

# The functions that (5) is made of


def cross_products(x: Expr, y: Expr) -> list[Expr]:
    """HS, HS⁰¹, HS¹⁰ and HS¹¹, as symgf has them."""
    return [cylinder.hankel_cross(alpha, x, y, dx, dy) for dx in (0, 1) for dy in (0, 1)]


crossed = hankel1(alpha, z1) * hankel2(alpha, z2) - hankel2(alpha, z1) * hankel1(alpha, z2)
paper.reading(
    "HS",
    Matrix(cross_products(z1, z2)),
    Matrix([crossed, Derivative(crossed, z2), Derivative(crossed, z1), Derivative(crossed, z1, z2)]),
    "The cross product and its derivatives, with the subscript a read as α.",
)

r1, r2 = named("r_1", problem.kappa_1 * rho0), named("r_2", problem.kappa_1 * rho1)
r3 = named("r_3", problem.kappa_0 * rho1)
HS, HS01, HS10, HS11 = cross_products(r1, r2)
HD = named("HD", sp.Subs(Derivative(hankel2(alpha, z1), z1), z1, r3) / hankel2(alpha, r3), indices=alpha)
paper.reading(
    "HD",
    Derivative(problem.outgoing, rho),
    r3 * HD / rho1,
    "HD belongs to the wave that goes outwards. The text names no root, and we take Im r₃ ≤ 0.",
    given=[Eq(rho, rho1)],
)

with_cut, without_cut, A0, A1 = cylinder.paper_spectrum(alpha, u, *GEOMETRY)
paper.claim(
    "A1",
    problem.jumps[0][0],
    pi * rho0 * A1 / (4 * omega_mu * rho1 * r2 * r3),
    "A₁ is the jump that a TM wave leaves in the azimuthal H.",
)

hybrid = rho1**6 * (k_squared - k0**2) ** 2 * alpha**2 * u**2 * HS * HS10
te_factor = r3 * HS11 - r2 * HS10 * HD
A0_printed = A1 * te_factor + hybrid / (r1**2 * r2**2)
scale = named("c", -(pi**2) * rho0 * r1 / (16 * r2**2 * r3**2))
paper.erratum(
    "A0",
    printed=(problem.determinant / scale, A0_printed),
    corrected=(problem.determinant / scale, A0),
    note="A₀ is the determinant of the hybrid modes. As transcribed, its last denominator has r₁²r₂² for "
    "r₂²r₃².",
)
paper.claim(
    "A0.2",
    Matrix([A0_printed, A0]),
    A1 * te_factor * Matrix([1, 1]),
    "Order 0 hides that fault. Its modes split into TM and TE.",
    given=[Eq(alpha, 0)],
)

paper.claim(
    "Gzz1",
    problem.N_H / scale,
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
for case, root, side in (("real", kappa, "below"), ("imaginary", I * kappa, "above")):
    paper.claim(
        f"Gzz1.{case}",
        Matrix(standing(alpha, -root)),
        Matrix(standing(alpha, root)),
        f"For u {side} k, e and f are even in the coat's root, which therefore brings no cut.",
    )

# The whole spectrum, in the form that symgf exports


def numerator_and_denominator(solved: Problem) -> Matrix:
    """Of ρ₀ times the spectrum B, with the common factor that the exported form has."""
    return (
        4 * Z0 * solved.kappa_0**2 / (pi**2 * rho0**2 * k0) * Matrix([rho0 * solved.N_H, solved.determinant])
    )


g = cylinder.spectral_function(alpha, u, *GEOMETRY, "engineering")
paper.define("g", "g", g, "The spectral function that symgf exports.")
paper.claim(
    "g.coated",
    Matrix(sp.fraction(g)),
    numerator_and_denominator(problem),
    "Its numerator and its denominator. So g is ρ₀ times the spectrum B.",
)
paper.claim(
    "g.bare",
    sp.Subs(g, eps, 1),
    cylinder.bare_spectral_function(alpha, u, k0, rho0, Z0, "engineering"),
    "With a coat of vacuum, it is that of the bare cylinder.",
)

# The expansion itself


def helmholtz_equation(axial: Expr) -> tuple[Expr, Expr]:
    """For one term of the integral in (5), outside the coat."""
    H_z = problem.outgoing * cos(alpha * phi) * exp(I * axial * abs(z))
    return Z.laplacian(H_z), -(k0**2) * H_z


u_alpha, t = sp.symbols("u_alpha t", real=True)
paper.erratum(
    "5",
    printed=helmholtz_equation(u_alpha),
    corrected=helmholtz_equation(u),
    note="As transcribed, the integral's exponent has the pole in place of u. Its terms then solve no "
    "wave equation.",
    given=[sp.Ne(z, 0)],
)
c, N = sp.Function("c"), named("N", 2 - sp.KroneckerDelta(alpha, 0), indices=alpha)
paper.claim(
    "5.orders",
    c(0) + Sum(c(alpha) * (exp(I * alpha * phi) + exp(-I * alpha * phi)), (alpha, 1, M)),
    Sum(N * c(alpha) * cos(alpha * phi), (alpha, 0, M)),
    "The orders ±α of an even spectrum join, with Neumann's number.",
)
Res, circle = sp.Symbol("Res"), named("u", u_alpha + exp(I * t), arguments=t)
near_pole = Res / (circle - u_alpha) * exp(I * circle * abs(z))
paper.claim(
    "5.residue",
    Integral(near_pole * Derivative(circle, t), (t, 0, 2 * pi)) / (4 * pi**2),
    I / (2 * pi) * exp(I * u_alpha * abs(z)) * Res,
    "A path closed upwards gives each pole this factor. That the path may be closed is not a claim here.",
    given=[z > -3, z < 3],
)
