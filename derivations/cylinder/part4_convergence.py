"""Sections 4 and 5, equations (6) to (11): a single integral that converges, and its symmetries."""

import sympy as sp
from sympy import Derivative, DiracDelta, Eq, Expr, I, Integral, Matrix, Ne, cos, exp, pi, sign, sin

import symgf as sg
from symgf import named
from symgf.derivations.cylinder.part1_coupling import eq_4, sine, transformed, u
from symgf.formulas import cylinder

paper = sg.Derivation("Cylinder: the convergence of the expansion", convention="engineering")

p, q = sp.symbols("p q", integer=True, positive=True)
alpha = sp.Symbol("alpha", integer=True, nonnegative=True)
length, w, k0, omega = sp.symbols("l w k_0 omega", positive=True)
z, z_p, z_m, z_n, t1, t2, dz, dphi = sp.symbols("z z' z_m z_n t_1 t_2 Delta_z Delta_phi", real=True)
EVEN, ODD = Eq((-1) ** (p + q), 1), Eq((-1) ** (p + q), -1)

# From (4) to a single integral


def s(height: Expr, first: Expr = p, second: Expr = q) -> Expr:
    weight = cylinder.coupling_weight(first, second, height, length)
    return named("s", weight, indices=(first, second), arguments=height)


Y_pq = named("Y", w / length * (transformed(u) + transformed(-u)), indices=(p, q))
paper.claim(
    "4.2", eq_4(cos(u * (z_p - z))), Y_pq, "(4) for one term of a Green's function that is even in z."
)
on_test, on_source = (t1 + t2) / 2, (t2 - t1) / 2
jacobian = Matrix([[Derivative(point, t) for t in (t1, t2)] for point in (on_test, on_source)])
paper.claim(
    "6.variables",
    Matrix([on_test - on_source, on_test + on_source, jacobian[0] * jacobian[3] - jacobian[1] * jacobian[2]]),
    Matrix([t1, t2, sp.S.Half]),
    "From the slots' centres, the two points lie at (t₂ ± t₁)/2. The Jacobian is ½.",
)
reach, angle, abs_angle = length - abs(t1), pi * t1 / length, pi * abs(t1) / length
over_t2 = pi / length * Integral(sine(p, on_test) * sine(q, on_source), (t2, -reach, reach))
within = [t1 > -length, t1 < length]
tapered = (1 - abs(t1) / length) * cos(p * angle)
paper.erratum(
    "s_pq",
    printed=(over_t2.subs(q, p), pi / length * tapered + sin(p * abs_angle) / p),
    corrected=(over_t2.subs(q, p), pi * tapered + sin(p * abs_angle) / p),
    note="The weight is the integral over t₂. As transcribed, its first term for p = q has π/l for π.",
    given=within,
)
paper.claim(
    "s_pq.even",
    over_t2,
    -2 / (p**2 - q**2) * (q * sin(p * abs_angle) - p * sin(q * abs_angle)),
    "For p ≠ q and an even p + q, the weight is as the paper has it.",
    given=[*within, Ne(p, q), EVEN],
)
paper.claim(
    "s_pq.odd",
    over_t2,
    -2 / (p**2 - q**2) * (q * sin(p * angle) + p * sin(q * angle)),
    "So it is for an odd p + q.",
    given=[*within, ODD],
)
paper.claim("s_pq.all", over_t2, s(t1), "The three cases, as symgf exports them.", given=within)
paper.claim(
    "s_pq.ends",
    Matrix([sp.Subs(s(t1), t1, end) for end in (-length, length)]),
    Matrix([0, 0]),
    "It vanishes at both ends.",
)
single = Integral(cos(u * (t1 + z_m - z_n)) * s(t1), (t1, -length, length))
paper.erratum(
    "6",
    printed=(Y_pq, I * omega / pi * single),
    corrected=(Y_pq, w / pi * single),
    note="As transcribed, the factor is iω/π. It must be w/π, with the slot's width. The weight's "
    "indices mn are read as pq.",
)

# Integration by parts, for one term of (5) and of (9)


def G_zz(height: Expr) -> Expr:
    return named("G_zz", exp(I * u * abs(height)), arguments=height)


def G_e(height: Expr) -> Expr:
    return named("G_e", sign(height) * exp(I * u * abs(height)) / (I * (u + k0)), arguments=height)


G_e_plus = named("G_e^+", 1 / (I * (u + k0)))  # just above z = 0

a, b = sp.symbols("a b", real=True)


def f(height: Expr) -> Expr:
    return named("f", exp(sp.Symbol("beta") * height), arguments=height)


weighted = Integral(G_zz(z) * f(z), (z, a, b))
paper.define("7", "I", weighted, "A weighted integral of one term of (5), with any exponential weight.")
ends = G_e(b) * f(b) - G_e(a) * f(a)
by_parts = Integral(G_e(z) * (sign(z) * I * k0 * f(z) - Derivative(f(z), z)), (z, a, b)) + ends
for side, condition in (("above", a > 0), ("below", b < 0)):
    note = f"(8) gives it as printed on a range {side} z = 0."
    paper.claim(f"7.{side}", weighted, by_parts, note, given=[a < b, condition])
paper.erratum(
    "8",
    printed=(weighted, by_parts),
    corrected=(weighted, by_parts - 2 * G_e_plus * f(0)),
    note="As transcribed, it lacks the jump of the odd function Gₑ at z = 0.",
    given=[a < 0, b > 0],
)
weight, even, x = sp.Function("f"), sp.Function("K"), sp.Symbol("x", real=True)
odd = sign(z) * even(abs(z))
green = sp.Subs(Derivative(even(x), x), x, abs(z)) + I * k0 * even(abs(z))
paper.claim(
    "8.2",
    green * weight(z),
    odd * (sign(z) * I * k0 * weight(z) - Derivative(weight(z), z))
    + Derivative(odd * weight(z), z)
    - 2 * even(0) * weight(0) * DiracDelta(z),
    "That is the integral of this identity, which holds for any weight f and any Gₑ = sgn(z) K(|z|).",
)
residue = sp.Symbol("Res")
auxiliary = sign(z) * exp(I * u * abs(z)) / (u + k0) * Matrix([residue / (2 * pi), 1 / (4 * pi**2 * I)])
paper.reading(
    "9",
    auxiliary.applyfunc(lambda term: Derivative(term, z) + I * k0 * sign(z) * term),
    G_zz(z) * Matrix([I * residue / (2 * pi), 1 / (4 * pi**2)]),
    "Both exponents are damaged, and we read them as those of (5). Then the residues and the integrand "
    "of Gₑ give those of (5).",
    given=[Ne(z, 0)],
)

eq_6 = w / pi * Integral(G_zz(z - dz) * s(z), (z, -length, length))
integrand = G_e(z - dz) * (sign(z - dz) * I * k0 * s(z) - Derivative(s(z), z))
integral = Integral(integrand, (z, -length, length))
paper.erratum(
    "10",
    printed=(eq_6, omega / pi * integral, [Eq(p, q)]),
    corrected=(eq_6, w / pi * integral),
    note="For slots that do not overlap in z, where Δz is zₙ − zₘ. As transcribed, the factor is ω/π for "
    "w/π.",
    given=[dz >= length],
)
paper.claim("10.2", eq_6, w / pi * integral, "Likewise in the other order.", given=[dz <= -length])
paper.erratum(
    "10.3",
    printed=(eq_6, w / pi * integral, [Eq(p, q), Eq(dz, 0)]),
    corrected=(eq_6, w / pi * (integral - 2 * G_e_plus * s(dz))),
    note="As transcribed, it lacks the jump term for slots that overlap in z, as in every self term.",
    given=[dz > -length, dz < length],
)

# The symmetries


def Y(test: Expr, source: Expr, delta_phi: Expr, delta_z: Expr) -> Expr:
    value = eq_4(cos(alpha * delta_phi) * cos(u * (z_p - z)), test, source, 0, delta_z)
    return named("Y", value, indices=(test, source), arguments=(delta_phi, delta_z))


paper.reading(
    "11",
    Y(p, q, dphi, dz),
    Y(q, p, -dphi, -dz),
    "The slots' indices are lost. The first equality holds only if the slots change places too.",
)
paper.reading(
    "11.2",
    Y(p, q, dphi, dz),
    (-1) ** (p + q) * Y(q, p, dphi, dz),
    "In the second, each slot keeps its place.",
)
paper.claim("11.3", Y(p, q, dphi, 0), 0, "Level slots do not couple modes of unlike parity.", given=[ODD])
paper.claim(
    "11.weights",
    Matrix([s(z, q, p), s(-z)]),
    (-1) ** (p + q) * Matrix([s(z), s(z)]),
    "These are the symmetries of the weight.",
)
