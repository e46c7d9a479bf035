"""Section 2, equations (1) to (11): a magnetic dipole in a uniform medium, and its waves about the origin."""

from typing import NamedTuple

import sympy as sp
from sympy import Derivative, Expr, I, KroneckerDelta, Matrix, Sum, cos, exp, factorial, hn2, jn, oo, pi, sin

import symgf as sg
from symgf import cross, dot, named

paper = sg.Derivation("Sphere: a magnetic dipole in a uniform medium", convention="engineering")

C, S = sg.Cartesian(), sg.Spherical()
(r, theta, phi), (r_p, theta_p, phi_p) = S.coords, S.primed.coords
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
k, eps, I_m, length = sp.symbols("k epsilon I_m l")
omega, mu = sp.symbols("omega mu", positive=True)
Il = I_m * length

g = named("g", exp(-I * k * C.distance) / (4 * pi * C.distance))
paper.claim("1", C.laplacian(g) + k**2 * g, -C.delta, "g is the scalar Green's function.")

# The dipole's direction α̂. From (9) on it has spherical components.
alpha_xyz = named("alpha", C.vector(*sp.symbols("alpha_x alpha_y alpha_z")))
F = named("F", alpha_xyz * Il * g)
paper.reading(
    "2",
    C.laplacian(F) + k**2 * F,
    -alpha_xyz * Il * C.delta,
    "F is the dipole's potential, with “l lg” read as l g.",
)

x, x_p, gamma = sp.symbols("x x' gamma", positive=True)
degree = sp.Symbol("n", integer=True, nonnegative=True)  # only here does n start at 0
X = named("X", sp.sqrt(x**2 + x_p**2 - 2 * x * x_p * cos(gamma)))
addend = -I * (2 * degree + 1) * jn(degree, x) * hn2(degree, x_p) * sp.legendre(degree, cos(gamma))
paper.erratum(
    "3",
    printed=(exp(-I * X) / X, Sum(addend / factorial(degree), (degree, 0, oo))),
    corrected=(exp(-I * X) / X, Sum(addend, (degree, 0, oo))),
    note="As transcribed, the addition theorem has a factor 1/n!, which must go. Here x = kr and x′ = kr′.",
    given=[x < x_p],
)
P, P_p = named("P", sp.assoc_legendre(n, m, cos(theta))), named("P'", sp.assoc_legendre(n, m, cos(theta_p)))
neumann = (2 - KroneckerDelta(m, 0)) * factorial(n - m) / factorial(n + m)
cos_gamma = cos(theta) * cos(theta_p) + sin(theta) * sin(theta_p) * cos(phi - phi_p)
paper.claim(
    "3.2",
    Sum(neumann * P.doit() * P_p.doit() * cos(m * (phi - phi_p)), (m, 0, n)),
    sp.legendre(n, cos_gamma),
    "The sum over m in (3) is the Legendre polynomial of the angle γ between the two points.",
)

E, H = named("E", -C.curl(F)), named("H", C.curl(C.curl(F)) / (I * omega * mu))
apart = [C.distance > 0]
paper.claim("4", C.curl(H), I * k**2 / (omega * mu) * E, "E and H obey Ampère's law.", given=apart)

direction = (C.position - C.primed.position) / C.distance
known_E = (I * k + 1 / C.distance) * Il * g * cross(direction, alpha_xyz)
paper.claim("5", dot(C.position, known_E), -dot(C.position, C.curl(F)), "rEᵣ, from the dipole's known field.")

at_source = C.primed.curl(C.primed.position * Il * g)
paper.claim("6", dot(C.position, E), -dot(alpha_xyz, at_source), "The curl in rEᵣ moves to the source point.")
paper.claim(
    "6.2",
    dot(C.position, H),
    dot(alpha_xyz, C.primed.curl(at_source)) / (I * omega * mu),
    "So do the two in rHᵣ.",
    given=apart,
)


class SourceWaves(NamedTuple):
    """Ψ′ of (7), and M′ and N′ of (8)."""

    Psi: Expr
    M: Expr
    N: Expr


def source_waves(z: sp.FunctionClass, wavenumber: Expr = k) -> SourceWaves:
    mark = "^(2)'" if z is hn2 else "'"
    Psi = named(f"Psi{mark}", z(n, wavenumber * r_p) * P_p * cos(m * (phi_p - phi)))
    M = S.primed.curl(S.primed.position * Psi)
    return SourceWaves(Psi, named(f"M{mark}", M), named(f"N{mark}", S.primed.curl(M) / wavenumber))


alpha = named("alpha", S.primed.vector(*sp.symbols("alpha_r alpha_theta alpha_phi")))
weight = (2 * n + 1) * neumann
C_nm = named("C_nm", weight / (n * (n + 1)))  # (11), corrected


def A_r(radial: Expr, permittivity: Expr, constant: Expr = C_nm) -> Expr:
    """A term of the TM potential of (10)."""
    return -omega * permittivity * Il / (4 * pi) * constant * P * radial


def F_r(radial: Expr, wavenumber: Expr) -> Expr:
    """A term of the TE potential."""
    return -I * wavenumber * Il / (4 * pi) * C_nm * P * radial


def radial_field(potential: Expr, material: Expr) -> Expr:
    """E_r from A_r and ε, or H_r from F_r and μ."""
    return (Derivative(potential, r, 2) + k**2 * potential) / (I * omega * material)


def E_r(z: sp.FunctionClass, M: Expr) -> Expr:
    """A term of (9)."""
    return I * k * Il / (4 * pi * r) * weight * z(n, k * r) * dot(M, alpha) * P


def H_r(z: sp.FunctionClass, N: Expr) -> Expr:
    return -(k**2) * Il / (4 * pi * omega * mu * r) * weight * z(n, k * r) * dot(N, alpha) * P


# Each of (7) to (10) has two branches.
for suffix, branch, z, riccati, (Psi, M, N) in (
    ("", "r < r′", jn, sg.riccati_j, source_waves(hn2)),
    (".2", "r > r′", hn2, sg.riccati_h2, source_waves(jn)),
):
    paper.reading(
        f"7{suffix}",
        S.primed.laplacian(Psi),
        -(k**2) * Psi,
        f"The apparent fraction is a choice of function; this is Ψ′ for {branch}.",
    )
    paper.claim(f"8{suffix}", S.primed.curl(N), k * M, f"M′ and N′ are each other's curls, for {branch}.")

    term_of_6 = S.primed.curl(S.primed.position * -I * k * Il / (4 * pi) * weight * z(n, k * r) * P * Psi)
    paper.reading(
        f"9{suffix}",
        Matrix([-dot(alpha, term_of_6), dot(alpha, S.primed.curl(term_of_6)) / (I * omega * mu)]) / r,
        Matrix([E_r(z, M), H_r(z, N)]),
        f"(3) in (6) gives Eᵣ and Hᵣ for {branch}, with 4παμr read as 4πωμr and the mark (2) restored.",
        given=[m <= n],
    )

    TM, TE = riccati(n, k * r) * dot(M, alpha), riccati(n, k * r) * dot(N, alpha)
    paper.reading(
        f"10{suffix}",
        Matrix([radial_field(A_r(TM, eps), eps), radial_field(F_r(TE, k), mu)]),
        Matrix([E_r(z, M), H_r(z, N)]),
        f"Aᵣ and Fᵣ give those fields for {branch}. Their sums must start at n = 1.",
        given=[m <= n],
    )

with_delta_n = (2 - KroneckerDelta(n, 0)) * factorial(n - m) / factorial(n + m)
C_printed = named("C_nm^printed", (2 * n + 1) * with_delta_n / (n * (n + 1)))
M_regular = source_waves(jn).M
beyond_source = sg.riccati_h2(n, k * r) * dot(M_regular, alpha)
paper.erratum(
    "11",
    printed=(radial_field(A_r(beyond_source, eps, C_printed), eps), E_r(hn2, M_regular)),
    corrected=(radial_field(A_r(beyond_source, eps, C_nm), eps), E_r(hn2, M_regular)),
    note="As transcribed, Cₙₘ has δ₀ₙ, which is zero, so m = 0 counts twice. It needs δ₀ₘ.",
    given=[m <= n],
)
