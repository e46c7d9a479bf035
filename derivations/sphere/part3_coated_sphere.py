"""Section 3, equations (12) to (24): the dipole in the coat of a conducting sphere."""

from collections.abc import Sequence

import sympy as sp
from sympy import Derivative, Eq, Expr, I, Limit, Matrix, cos, exp, oo, pi, sin

import symgf as sg
from symgf import dot, named
from symgf.derivations.sphere import part2_reflection as reflection
from symgf.derivations.sphere.part1_uniform_medium import A_r, C_nm, F_r, Il, P, P_p, alpha, source_waves
from symgf.derivations.sphere.part2_reflection import R_1, R_12, T_12, H, J

paper = sg.Derivation("Sphere: a dipole in the coat", convention="engineering")

S = sg.Spherical()
(r, theta, phi), (r_p, _, phi_p), (e_r, e_theta, e_phi) = S.coords, S.primed.coords, S.basis
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
s, a_n, b_n = sp.symbols("s a_n b_n")
k0, a, b, omega, eps0 = sp.symbols("k_0 a b omega epsilon_0", positive=True)
k1, eps1 = named("k_1", s * k0), named("epsilon_1", s**2 * eps0)

# 3.1 The field in the coat

plain, marked = source_waves(sp.jn, k1), source_waves(sp.hn2, k1)
scattered = a_n * H(k1 * r) + b_n * J(k1 * r)
eq_13 = A_r(H(k1 * r) * dot(plain.M, alpha) + scattered, eps1)
paper.erratum(
    "12",
    printed=(A_r(J(k1 * r) * dot(plain.M, alpha) + scattered, eps1), eq_13),
    corrected=(A_r(J(k1 * r) * dot(marked.M, alpha) + scattered, eps1), eq_13),
    note="As transcribed, the direct term lacks the mark (2), so Aᵣ does not join (13) at r = r′.",
    given=[Eq(r, r_p), m <= n],
)

# α̂·M′ and α̂·N′, and the same with the mark (2).
M, M2, N, N2 = map(sp.Symbol, ("M", "M^(2)", "N", "N^(2)"))
debye = (H(k1 * r) * M + scattered) * named("Y", P * cos(m * (phi - phi_p))) / r
paper.claim(
    "13",
    S.laplacian(debye),
    -(k1**2) * debye,
    "Aᵣ/r solves the wave equation of the coat. From here on, a light M or N is that vector dotted with α̂.",
)

J_a, dJ_a = reflection.with_derivative("J", k1 * a, "a")
H_a, dH_a = reflection.with_derivative("H", k1 * a, "a")
paper.erratum(
    "14",
    printed=((M2 + b_n) * dJ_a + R_1["TM"] * (M + b_n) * dH_a, 0),
    corrected=((M2 + b_n) * dJ_a + R_1["TM"] * (M2 + b_n) * dH_a, 0),
    note="As transcribed, aₙ has M for M⁽²⁾, and ∂Aᵣ/∂r is not zero on the conductor. R₁₁ is read as R₁.",
)

in_coat = (M + a_n) * H(k1 * r) + R_12["TM"] * (M + a_n) * J(k1 * r)
paper.claim(
    "15",
    Derivative(in_coat, r),
    s**2 * Derivative(H(k0 * r), r) / H(k0 * r) * in_coat,
    "With this bₙ, Aᵣ meets an outgoing wave at r = b.",
    given=[Eq(r, b)],
)

# The coefficients of either wave, as bare symbols.
R1, R12, T12 = sp.symbols("R_1 R_12 T_12")
a_te, b_te = sp.symbols("a_n^TE b_n^TE")
tm_amplitudes, te_amplitudes = Matrix([a_n, b_n]), Matrix([a_te, b_te])
for wave, (first, second), direct, direct_2 in (("TM", tm_amplitudes, M, M2), ("TE", te_amplitudes, N, N2)):
    paper.solve(
        f"amplitudes.{wave}",
        [Eq(first, R1 * (direct_2 + second)), Eq(second, R12 * (direct + first))],
        [first, second],
        f"(14) and (15), for the {wave} wave.",
        deferred=True,
    )


def eq_16(direct: Expr, direct_2: Expr) -> Matrix:
    """With N for M it is (18)."""
    return Matrix([R1 * (direct_2 + R12 * direct), R12 * (direct + R1 * direct_2)]) / (1 - R1 * R12)


paper.erratum(
    "16",
    printed=(tm_amplitudes, eq_16(M, M)),
    corrected=(tm_amplitudes, eq_16(M, M2)),
    note="As transcribed, both amplitudes have M for M⁽²⁾, and fail (14) and (15).",
    using="amplitudes.TM",
)
a_16, b_16 = eq_16(M, M2)
paper.reading(
    "16.2",
    Matrix([a_16, b_16]),
    Matrix([R1 * (M2 + b_16), R12 * (M + a_16)]),
    "The text dots α̂ into a scalar. With that α̂ dropped, each amplitude is the other's reflection.",
)

paper.reading(
    "17",
    H(k1 * r) * dot(plain.N, alpha) - J(k1 * r) * dot(marked.N, alpha),
    I / k1 * dot(alpha, S.primed.grad(P_p * cos(m * (phi_p - phi)))),
    "The first two terms are alternatives, the second with the mark (2). The source makes Fᵣ jump.",
    given=[Eq(r, r_p)],
)
a_17, b_17 = eq_16(N, N2).subs({R1: R_1["TE"], R12: R_12["TE"]})
paper.claim(
    "17.2", (N2 + b_17) * J_a + a_17 * H_a, 0, "Fᵣ, with the amplitudes of (18), vanishes on the conductor."
)

paper.erratum(
    "18",
    printed=(te_amplitudes, eq_16(N, N)),
    corrected=(te_amplitudes, eq_16(N, N2)),
    note="As transcribed, both amplitudes have N for N⁽²⁾, and fail (14) and (15).",
    using="amplitudes.TE",
)
a_18, b_18 = eq_16(N, N2)
paper.reading(
    "18.2",
    Matrix([a_18, b_18]),
    Matrix([R1 * (N2 + b_18), R12 * (N + a_18)]),
    "The text dots α̂ into a scalar. With that α̂ dropped, each amplitude is the other's reflection.",
)

# 3.2 The field outside

for wave, outgoing in (("TM", M + a_n), ("TE", N + a_n)):
    for field in "EH":
        paper.claim(
            f"19.{wave}.{field}",
            reflection.tangential(field, wave, outgoing * (H(k1 * r) + R_12[wave] * J(k1 * r)), s**2),
            reflection.tangential(field, wave, T_12[wave] * outgoing * H(k0 * r), 1),
            f"The prefactor outside keeps the coat's ε and k. Tangential {field} is continuous at r = b.",
            given=[Eq(r, b)],
        )
paper.claim(
    "20",
    T_12["TM"] * (M + a_n) * H(k0 * r),
    in_coat,
    "With this cₙ, Aᵣ is continuous at r = b.",
    given=[Eq(r, b)],
)


def eq_21(direct: Expr, direct_2: Expr) -> Expr:
    """With N for M it is (22)."""
    return T12 * (direct + R1 * direct_2) / (1 - R1 * R12)


paper.claim("21", T12 * (M + a_n), eq_21(M, M2), "(16) in (20) gives cₙ.", using="amplitudes.TM")
paper.claim(
    "22",
    T12 * (N + a_te),
    eq_21(N, N2),
    "Likewise the paper's c′ₙ, with the TE coefficients.",
    using="amplitudes.TE",
)

# 3.3 The far field


def eq_23(c_tm: Expr, c_te: Expr, radial: Sequence[Expr], moment: Expr = Il) -> Matrix:
    """E_θ and E_φ, with these four radial functions."""
    te, tm = I * k1 * moment / (4 * pi * r) * C_nm, I * k0 * eps1 * moment / (4 * pi * eps0 * r) * C_nm
    dP, P_over_sine = Derivative(P, theta), P / sin(theta)
    E_theta = te * P_over_sine * Derivative(c_te, phi) * radial[0] + tm * dP * c_tm * radial[1]
    E_phi = -te * dP * c_te * radial[2] + tm * P_over_sine * Derivative(c_tm, phi) * radial[3]
    return Matrix([E_theta, E_phi])


c_TM, c_TE = sp.Function("c_n^TM")(phi), sp.Function("c_n^TE")(phi)
H_r, dH_r = reflection.with_derivative("H", k0 * r, "r")
A_outside, F_outside = A_r(c_TM * H(k0 * r), eps1), F_r(c_TE * H(k0 * r), k1)
E = -S.curl(e_r * F_outside) + S.curl(S.curl(e_r * A_outside)) / (I * omega * eps0)
paper.claim(
    "23",
    Matrix([dot(e_theta, E), dot(e_phi, E)]),
    eq_23(c_TM, c_TE, (H_r, dH_r, H_r, dH_r)),
    "E outside, from (19). The paper's cₙ and c′ₙ are marked TM and TE, since a prime here is d/dφ.",
    given=[m <= n],
)

x = sp.Symbol("x", positive=True)
large = {x: (1e7, 1e9), n: (1, 12)}
paper.approximation(
    "23.2", H(x), I ** (n + 1) * exp(-I * x), "The form for a large argument.", over=large, rtol=1e-5
)
paper.approximation(
    "23.3", Derivative(H(x), x), I**n * exp(-I * x), "The form for a large argument.", over=large, rtol=1e-5
)


def eq_24(c_tm: Expr, c_te: Expr, moment: Expr = Il, wavenumber: Expr = k0) -> Matrix:
    """The last three exponents have this wavenumber."""
    first, other = exp(-I * k0 * r), exp(-I * wavenumber * r)
    return eq_23(c_tm, c_te, (I ** (n + 1) * first, I**n * other, I ** (n + 1) * other, I**n * other), moment)


H_far = I ** (n + 1) * exp(-I * k0 * r)
dH_far = Derivative(H_far, r) / k0
E_far = eq_23(c_TM, c_TE, (H_far, dH_far, H_far, dH_far))
paper.claim(
    "23.4",
    eq_23(c_TM, c_TE, (H_r, dH_r, H_r, dH_r)).applyfunc(lambda E: Limit(r * exp(I * k0 * r) * E, r, oo)),
    r * exp(I * k0 * r) * E_far,
    "Those forms give the far field, at every degree.",
    given=[m <= n],
)
paper.erratum(
    "24",
    printed=(E_far, eq_24(c_TM, c_TE, wavenumber=sp.Symbol("k_2", positive=True))),
    corrected=(E_far, eq_24(c_TM, c_TE)),
    note="As transcribed, three exponents have k₂, which is never defined. It is k₀.",
    given=[m <= n],
)
