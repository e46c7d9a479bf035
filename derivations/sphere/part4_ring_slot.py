"""Section 4, equations (25) to (30): a uniform ring slot in the conductor."""

import sympy as sp
from sympy import Derivative, Eq, Expr, I, Integral, Matrix, cos, exp, pi, sin

import symgf as sg
from symgf import cross, dot, named
from symgf.derivations.sphere.part1_uniform_medium import P_p
from symgf.derivations.sphere.part2_reflection import H_a, J, J_a, dH_a, dJ_a, with_derivative
from symgf.derivations.sphere.part3_coated_sphere import eps1, eq_21, eq_24, k1, marked, plain
from symgf.formulas import sphere

paper = sg.Derivation("Sphere: the ring slot", convention="engineering")

S = sg.Spherical()
(r, theta, phi), (r_p, theta_p, phi_p), (e_r, e_theta, e_phi) = S.coords, S.primed.coords, S.basis
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
I_m, V, eps_r = sp.symbols("I_m V epsilon_r")
k0, a, b, eps0, W = sp.symbols("k_0 a b epsilon_0 W", positive=True)

alpha, dP_p, angle = S.primed.basis[2], Derivative(P_p, theta_p), m * (phi - phi_p)
Q_tm, Q_te = named("Q^TM", eq_21(J_a, H_a)), named("Q^TE", eq_21(dJ_a, dH_a))
c_tm = -dP_p * cos(angle) * Q_tm / (k1 * a)
c_te = m * P_p / sin(theta_p) * sin(angle) * Q_te / (k1 * a)
paper.claim(
    "25",
    Matrix(
        [eq_21(dot(plain.M, alpha), dot(marked.M, alpha)), eq_21(dot(plain.N, alpha), dot(marked.N, alpha))]
    ),
    Matrix([c_tm, c_te]),
    "cₙ and c′ₙ of a φ̂ dipole on the conductor. Q is the paper's last fraction in each.",
    given=[Eq(r_p, a)],
)
paper.claim(
    "26",
    Matrix([Derivative(c_tm, phi), Derivative(c_te, phi)]),
    Matrix([m * dP_p * sin(angle) * Q_tm, m**2 * P_p / sin(theta_p) * cos(angle) * Q_te]) / (k1 * a),
    "Their derivatives in φ.",
)

dP_dP = Derivative(sp.legendre(n, cos(theta)), theta) * Derivative(sp.legendre(n, cos(theta_p)), theta_p)
prefactor = sin(theta_p) * exp(-I * k0 * r) / (2 * r) * (2 * n + 1) / (n * (n + 1))


def eq_27(index: Expr, Q: Expr) -> Expr:
    return -I * I_m * index * prefactor * I**n * dP_dP * Q


E_ring = eq_24(c_tm, c_te, I_m * a * sin(theta_p)).applyfunc(lambda E: Integral(E, (phi_p, 0, 2 * pi)))
paper.claim(
    "27",
    E_ring,
    Matrix([eq_27(k0 * eps1 / (k1 * eps0), Q_tm), 0]),
    "Round the ring, m = 0 gives an E along θ̂ alone.",
    given=[Eq(m, 0)],
)
paper.claim("27.2", E_ring, Matrix([0, 0]), "Every other order gives nothing.", given=[m >= 1, m <= n])


def Q_of_coat(index: Expr, convention: str = "engineering") -> Expr:
    """Q of the TM wave, with its coefficients written out."""
    hankel = sg.riccati_h2 if convention == "engineering" else sg.riccati_h1
    R_1 = named("R_1", sphere.conductor_reflection(n, index * k0 * a, "TM", convention))
    surface = sphere.interface(n, index * k0 * b, k0 * b, index, convention)
    R_12, T_12 = named("R_12", surface.R12), named("T_12", surface.T12)
    return T_12 * (J(index * k0 * a) + R_1 * hankel(n, index * k0 * a)) / (1 - R_1 * R_12)


def pattern_terms(convention: str) -> tuple[Expr, Expr]:
    """(27) with I_m = −V and without its spherical wave, and the term of `ring_slot_pattern`."""
    j = I if convention == "engineering" else -I
    term = j * V * sp.sqrt(eps_r) * sin(theta_p) / 2 * j**n * (2 * n + 1) / (n * (n + 1)) * dP_dP
    series = sphere.ring_slot_pattern(theta, theta_p, k0, a, b, eps_r, V, convention)
    return term * Q_of_coat(sp.sqrt(eps_r), convention), named("F_n", series.function)


paper.claim(
    "27.3",
    *pattern_terms("engineering"),
    "With Iₘ = −V, (27) gives the term Fₙ of the pattern that symgf exports.",
)

H_0, dH_0 = with_derivative("H", k0 * a, "0")
R_bare = named("R_1", sphere.conductor_reflection(n, k0 * a, "TM", "engineering"))
eq_28 = -I * I_m * prefactor * I**n * dP_dP * (J(k0 * a) + R_bare * H_0)
paper.claim("28", eq_27(1, Q_of_coat(sp.S.One)), eq_28, "(27) with no coat.")

P1_P1 = sp.assoc_legendre(n, 1, cos(theta)) * sp.assoc_legendre(n, 1, cos(theta_p))
paper.erratum(
    "29",
    printed=(eq_28, -I * I_m * prefactor * sp.jn(n, k0 * a) * P1_P1 / (I * dH_0)),
    corrected=(eq_28, -I * I_m * prefactor * I**n * P1_P1 / (I * dH_0)),
    note="As transcribed it has jₙ, read here as jₙ(k₀ a). It must be the power jⁿ.",
)
paper.erratum(
    "30",
    printed=(eq_28.subs(I_m, -V), V * prefactor * sp.jn(n, k0 * a) * P1_P1 / dH_0),
    corrected=(eq_28.subs(I_m, -V), V * prefactor * I**n * P1_P1 / dH_0),
    note="As transcribed it has jₙ, read here as jₙ(k₀ a). It must be the power jⁿ.",
)
paper.claim(
    "30.2", -cross(e_r, V / W * e_theta) * W, -V * e_phi, "The slot's magnetic current is Iₘ = −V, along φ̂."
)
