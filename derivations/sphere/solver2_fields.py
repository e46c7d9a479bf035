"""The kernels that make fields and powers of the radial functions equal their textbook forms.

The time factor is exp(−iωt). The kernels of the group "waves" also serve free space and the other media.
"""

import sympy as sp
from sympy import Derivative, Eq, Expr, I, Integral, Limit, Matrix, cos, exp, legendre, oo, pi, sin

import symgf as sg
from symgf import cross, dot, named, outer
from symgf.formulas import KERNELS

paper = sg.Derivation("Sphere: the solver's fields and powers")

C, S = sg.Cartesian(), sg.Spherical()
kernels, waves = KERNELS["sphere"], KERNELS["waves"]
(r, theta, phi), (r_p, theta_p, phi_p), (e_r, e_theta, e_phi) = S.coords, S.primed.coords, S.basis
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True)
k, V, Z, m_r, a_n, b_n, chi_1, chi_2 = sp.symbols("k V Z m_r a_n b_n chi_1 chi_2")
k0, a, mu, R = sp.symbols("k_0 a mu R", positive=True)
A, B, c = sp.symbols("A B c", real=True)

# Vector waves

f, Y = sp.Function("f")(r), named("Y", sp.assoc_legendre(n, m, cos(theta)) * exp(I * m * phi))
grad_Y = Derivative(Y, theta), Derivative(Y, phi) / sin(theta)
paper.claim(
    "solver.L",
    S.vector(*waves["wave_l"](f / r**2, f.diff(r) / r, Y, *grad_Y)),
    S.grad(f * Y / r),
    "The wave L.",
)
paper.claim("solver.M", S.vector(0, *waves["wave_m"](f / r, *grad_Y)), S.curl(e_r * f * Y), "The wave M.")
paper.claim(
    "solver.N",
    S.vector(*waves["wave_n"](n, f / r**2, f.diff(r) / r, Y, *grad_Y)),
    S.curl(S.curl(e_r * f * Y)),
    "The wave kN.",
)
tm_in_E, te_in_H, tm_in_H = kernels["aperture_factors"](k0, Z, chi_1, m_r**2 / mu, mu)
M = named("M", S.curl(e_r * sg.riccati_h1(n, k0 * m_r * r) * Y))
paper.claim(
    "solver.faraday",
    S.curl(a_n * M + b_n * tm_in_E * S.curl(M)),
    I * k0 * Z * mu * (a_n * te_in_H * S.curl(M) + b_n * tm_in_H * M),
    "An aperture's E and H obey Faraday's law in a layer of index mᵣ.",
)

# Dyadics


def legendre_slope(cosine: Expr) -> Expr:
    return sp.Subs(Derivative(legendre(n, c), c), c, cosine)


def angular_weights(angle: Expr) -> list[Expr]:
    cosine = cos(angle)
    column = kernels["angular_weights"](n, cosine, sin(angle), legendre(n, cosine), legendre_slope(cosine))
    return [*map(named, ("w_rr", "w_rt", "pi_n", "tau_n"), column)]


def entries(dyadic: Expr, *pairs: tuple[Expr, Expr]) -> Matrix:
    return Matrix([dot(row, dot(dyadic, column)) for row, column in pairs])


xi, u, v = sg.riccati_h1(n, k * r), sp.Function("u")(r_p), sp.Function("v")(r_p)
cos_gamma = cos(theta) * cos(theta_p) + sin(theta) * sin(theta_p) * cos(phi - phi_p)
zonal = (2 * n + 1) / (n * (n + 1)) * xi * legendre(n, cos_gamma)
source_tm, source_te = (S.primed.curl(S.primed.basis[0] * zonal * part) for part in (u, v))
of_te, of_tm = S.curl(outer(e_r, source_te)), chi_2 / chi_1 * S.curl(outer(e_r, S.primed.curl(source_tm)))
G_en, G_mn = named("G_en", of_te + S.curl(of_tm) / k**2), named("G_mn", S.curl(of_te) + of_tm)

tm_factor = kernels["dyadic_factor"](k, chi_2, chi_1)
channels = tm_factor * u / r_p**2, tm_factor * u.diff(r_p) / r_p, v / r_p
R_0, R_1, R_2 = (xi / r**2 * channel for channel in channels)
V_0, V_1, V_2 = (xi / r * channel for channel in channels)
S_0, S_1, S_2 = (Derivative(xi, r) / r * channel for channel in channels)
# With both points on the equator, γ is φ − φ′, and the kernels' frames are (r̂, φ̂, −θ̂) and (φ̂′, −θ̂′, r̂′).
on_equator, weights = [Eq(theta, pi / 2), Eq(theta_p, pi / 2)], angular_weights(phi - phi_p)
e_x, e_y, e_z = S.primed.basis[2], -S.primed.basis[1], S.primed.basis[0]
paper.claim(
    "solver.electric",
    kernels["electric_term"](*weights, R_0, S_0, R_1, S_1, V_2),
    entries(G_en, (e_r, e_z), (e_phi, e_z), (e_r, e_x), (e_phi, e_x), (-e_theta, e_y)),
    "One degree of 4πGₑ, with the sum over m done by (3.2). u and v are the source's TM and TE factors.",
    given=on_equator,
)
paper.claim(
    "solver.magnetic",
    kernels["magnetic_term"](*weights[1:], k**2, V_0, V_1, R_2, S_2),
    entries(G_mn, (-e_theta, e_z), (-e_theta, e_x), (e_r, e_y), (e_phi, e_y)),
    "That degree of 4πGₘ, in which M and N are exchanged at the field point.",
    given=on_equator,
)

_, w_rt, pi_n, tau_n = angular_weights(theta)
P = legendre(n, cos(theta))
dP_dP = Derivative(P, theta) * Derivative(legendre(n, cos(theta_p)), theta_p)
paper.claim(
    "solver.ring",
    V * w_rt * kernels["ring_weight"](n, a, sin(theta_p), legendre_slope(cos(theta_p))) / (4 * pi * a**2),
    V / a * sin(theta_p) * (2 * n + 1) / (2 * n * (n + 1)) * dP_dP,
    "On the conductor, the ring's θ̂·E is that degree of (V/a) δ(θ − θ′).",
)

# Power. Each integral over θ is done by parts, which leaves only the norm of Pₙ.


def unit_density(degree: Expr) -> Expr:
    return named("D", (2 * degree + 1) / 2 * legendre(degree, cos(theta)) ** 2 * sin(theta), indices=degree)


squared_pattern = Matrix([2 * (w_rt * A) ** 2, (tau_n * A + pi_n * B) ** 2 + (pi_n * A + tau_n * B) ** 2])
Q, eigenvalue = named("Q", sin(theta) * legendre_slope(cos(theta))), n * (n + 1)
by_parts = (A**2 + B**2) * (Derivative(Q, theta) - eigenvalue * P) * sin(theta) + 2 * A * B * Q
end_terms = Matrix([-2 * A**2 * P * sin(theta), by_parts / eigenvalue**2]) * (2 * n + 1) ** 2 * Q / (16 * pi)
paper.claim(
    "solver.power",
    kernels["power_terms"](n, A**2, A**2 + B**2) * unit_density(n),
    squared_pattern * sin(theta) / (16 * pi) - end_terms.applyfunc(lambda term: Derivative(term, theta)),
    "One degree's squared pattern, over all directions: integrate both sides over 0 < θ < π. The derivative "
    "gives nothing, since Q vanishes at both poles, and D gives 1 by the next step.",
)
P_below = legendre(n - 1, cos(theta))
paper.claim(
    "solver.power.norm",
    unit_density(n) - unit_density(n - 1),
    Derivative(P * P_below - cos(theta) * (P**2 + P_below**2) / 2, theta),
    "The bracket vanishes at both poles, where Pₙ is (±1)ⁿ. So every D has the integral of D₀, which is 1.",
)


def amplitude(cosine: Expr) -> Expr:
    """Forwards for the cosine 1, and backwards for −1."""
    *_, pi_at_pole, tau_at_pole = kernels["angular_weights"](
        n, cosine, 0, cosine**n, cosine ** (n + 1) * n * (n + 1) / 2
    )
    return tau_at_pole * A + pi_at_pole * B


scattering = 16 * pi**2 / k0**2 * kernels["power_terms"](n, 0, A**2 + B**2)[1]
paper.claim(
    "solver.cross-sections",
    kernels["cross_section_terms"](n, k0, A**2 + B**2, A + B, (-1) ** n * (A - B)),
    Matrix([scattering, 4 * pi / k0**2 * amplitude(1) - scattering, 2 * pi / k0 * amplitude(-1)]),
    "Scattering is that integral; the forward amplitude gives extinction, and the backward one the echo.",
)

# The direct wave

direction, apart = (C.position - C.primed.position) / C.distance, [C.distance > 0]
g = named("g", exp(I * k * C.distance) / (4 * pi * C.distance))
G_e, G_m = named("G_e", g * C.identity + C.grad(C.grad(g)) / k**2), C.curl(g * C.identity)
of_identity, of_dyad, of_cross = waves["direct_wave"](k, C.distance)
paper.claim(
    "solver.direct",
    of_identity * C.identity + of_dyad * outer(direction, direction),
    G_e,
    "The direct wave's Gₑ.",
    given=apart,
)
paper.claim("solver.direct.2", of_cross * cross(direction, C.identity), G_m, "Its Gₘ.", given=apart)

moment = C.basis[2]
E_beside_source, H_beside_source = waves["dipole_factors"](k / m_r, Z, mu, mu)
paper.claim(
    "solver.dipole",
    dot(C.curl(H_beside_source * G_m) + I * k * m_r / (Z * mu) * E_beside_source * G_e, moment),
    moment * C.delta,
    "A dipole's E and H obey Ampère's law, with its current, in a medium of index mᵣ.",
)
E_factor, H_factor = waves["dipole_factors"](k0, Z, chi_1, chi_2)
F = named("F", C.vector(*(sp.Function(f"F_{axis}")(*C.coords) for axis in "xyz")))
paper.claim(
    "solver.dipole.2",
    I * k0 * Z * chi_2 * H_factor * C.curl(F),
    C.curl(I * k0 * Z * chi_1 * F),
    "H obeys Faraday's law in every layer. F is a column of Gₑ, and μ is χ₁ at the source and χ₂ here.",
)
paper.claim(
    "solver.dipole.3",
    C.laplacian(E_factor * g) + k**2 * E_factor * g,
    -I * k0 * Z * chi_1 * C.delta,
    "Whatever χ₂ is, the factor of E makes g into iω times the vector potential of a unit current.",
)

paper.claim(
    "solver.distant",
    waves["distant_wave"](k, A),
    waves["direct_wave"](k, R - A).applyfunc(lambda part: Limit(part * R * exp(-I * k * R), R, oo)),
    "The distant wave is the limit of the direct one, as one point recedes.",
)
paper.claim(
    "solver.dipole-power",
    waves["dipole_norm"](A**2),
    Integral(2 * pi * (A * sin(theta) / (4 * pi)) ** 2 * sin(theta), (theta, 0, pi)),
    "A dipole's squared pattern, over all directions.",
)
