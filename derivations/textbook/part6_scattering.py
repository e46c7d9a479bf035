"""Section 6: Fresnel's and Mie's coefficients, from the continuity of the tangential fields."""

import sympy as sp
from sympy import Eq, Expr, I, exp

import symgf as sg
from symgf import cross, named

paper = sg.Derivation("Textbook: Fresnel's and Mie's coefficients")

# A plane wave from z > 0, in medium 1, on the plane z = 0

X = sg.Cartesian()
(x, _, z), (_, e_y, e_z) = X.coords, X.basis
omega, k_x = sp.Symbol("omega", positive=True), sp.Symbol("k_x", real=True)
eps1, eps2, mu1, mu2 = sp.symbols("epsilon_1 epsilon_2 mu_1 mu_2")
h1 = named("h_1", sp.sqrt(omega**2 * mu1 * eps1 - k_x**2))
h2 = named("h_2", sp.sqrt(omega**2 * mu2 * eps2 - k_x**2))
R_te, T_te, R_tm, T_tm = sp.symbols("R_TE T_TE R_TM T_TM")


def plane_wave(k_z: Expr) -> Expr:
    return exp(I * (k_x * x + k_z * z)) * e_y


E_above = named("E_1", plane_wave(-h1) + R_te * plane_wave(h1))
E_below = named("E_2", T_te * plane_wave(-h2))
paper.solve(
    "6.1",
    [
        Eq(cross(e_z, E_above), cross(e_z, E_below)),
        Eq(cross(e_z, X.curl(E_above)) / mu1, cross(e_z, X.curl(E_below)) / mu2),
    ],
    [R_te, T_te],
    "A TE wave falls on a plane interface. Faraday's law gives H, and both tangential fields are continuous.",
    given=[Eq(z, 0)],
)
Y1, Y2 = named("Y_1", h1 / (omega * mu1)), named("Y_2", h2 / (omega * mu2))
paper.claim(
    "6.2",
    R_te,
    (Y1 - Y2) / (Y1 + Y2),
    "Fresnel's coefficient compares the admittances of the two waves.",
    using=["6.1"],
)

H_above = named("H_1", plane_wave(-h1) + R_tm * plane_wave(h1))
H_below = named("H_2", T_tm * plane_wave(-h2))
paper.solve(
    "6.3",
    [
        Eq(cross(e_z, H_above), cross(e_z, H_below)),
        Eq(cross(e_z, X.curl(H_above)) / eps1, cross(e_z, X.curl(H_below)) / eps2),
    ],
    [R_tm, T_tm],
    "For a TM wave the amplitudes are those of H, and E follows by Ampère's law.",
    given=[Eq(z, 0)],
)
Z1, Z2 = named("Z_1", h1 / (omega * eps1)), named("Z_2", h2 / (omega * eps2))
paper.claim(
    "6.4",
    R_tm,
    (Z1 - Z2) / (Z1 + Z2),
    "This coefficient compares their impedances.",
    using=["6.3"],
)

# A plane wave on a sphere r < a, of relative index m and with the permeability of its host

S = sg.Spherical()
r, e_r = S.coords[0], S.basis[0]
(k, a), m, n = sp.symbols("k a", positive=True), sp.Symbol("m"), sp.Symbol("n", integer=True, positive=True)
a_n, b_n, c_n, d_n = sp.symbols("a_n b_n c_n d_n")


def multipoles(of_M: Expr, of_N: Expr, wavenumber: Expr, kind: str) -> Expr:
    """The pair of degree n that a wave along z, with E along x, excites."""
    odd, even = (sg.waves.spherical(S, n, 1, wavenumber, kind, parity) for parity in ("odd", "even"))
    return of_M * odd.M - I * of_N * even.N


E_out = named("E^outside", multipoles(1, 1, k, "j") - multipoles(b_n, a_n, k, "h1"), indices=n)
E_in = named("E^inside", multipoles(c_n, d_n, m * k, "j"), indices=n)
paper.solve(
    "6.5",
    [Eq(cross(e_r, E_out), cross(e_r, E_in)), Eq(cross(e_r, S.curl(E_out)), cross(e_r, S.curl(E_in)))],
    [a_n, b_n, c_n, d_n],
    "A plane wave falls on a sphere of relative index m. Each degree n is matched on its own.",
    given=[Eq(r, a)],
)

psi, xi, inner = sg.riccati_j(n, k * a), sg.riccati_h1(n, k * a), sg.riccati_j(n, m * k * a)
D = named("D", sg.prime(inner) / inner, indices=n)
paper.claim(
    "6.6",
    a_n,
    (D * psi - m * sg.prime(psi)) / (D * xi - m * sg.prime(xi)),
    "Mie's electric coefficient depends on the sphere only through one logarithmic derivative.",
    using=["6.5"],
)
paper.claim(
    "6.7",
    b_n,
    (m * D * psi - sg.prime(psi)) / (m * D * xi - sg.prime(xi)),
    "The magnetic one has 1/m in place of m.",
    using=["6.5"],
)
