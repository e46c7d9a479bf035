"""The steps of the `cylinder` derivation about the slots: (1) to (4), and (6) to (11).

Each of these equations is linear in G_zz, so it is stated for one term of that function's spectrum.
"""

from typing import Any

import sympy as sp
from sympy import Derivative, DiracDelta, Eq, I, Integral, Matrix, Ne, cos, exp, pi, sign, sin

import symgf as sg
from symgf import named
from symgf.formulas import cylinder

p, q = sp.symbols("p q", integer=True, positive=True)
alpha = sp.Symbol("alpha", integer=True, nonnegative=True)
length, w, rho0, k0, omega = sp.symbols("l w rho_0 k_0 omega", positive=True)
z, z_p, phi, phi_p, t1, t2 = sp.symbols("z z' phi phi' t_1 t_2", real=True)
z_m, z_n, phi_m, phi_n, dz, dphi = sp.symbols("z_m z_n phi_m phi_n Delta_z Delta_phi", real=True)
# Off the real axis, the prover need not take apart the cases in which u is a mode's own wavenumber.
u = sp.Symbol("u", real=False)
HALF_ANGLE = w / (2 * rho0)
EVEN, ODD = Eq((-1) ** (p + q), 1), Eq((-1) ** (p + q), -1)


def sine(mode: Any, height: Any, centre: Any = 0) -> Any:
    return sin(mode * pi / length * (height - centre + length / 2))


def along(centre: Any, variable: Any) -> tuple[Any, Any, Any]:
    return variable, centre - length / 2, centre + length / 2


def across(centre: Any, variable: Any) -> tuple[Any, Any, Any]:
    return variable, centre - HALF_ANGLE, centre + HALF_ANGLE


def s(height: Any, first: Any = p, second: Any = q) -> Any:
    weight = cylinder.coupling_weight(first, second, height, length)
    return named("s", weight, indices=(first, second), arguments=height)


def transformed(axial: Any) -> Any:
    """What the two modes make of exp(ju(z′ − z))."""
    test, source = (
        named("F", cylinder.mode_transform(mode, rate, length, "engineering"), indices=mode, arguments=rate)
        for mode, rate in ((p, axial), (q, -axial))
    )
    return exp(I * axial * (z_n - z_m)) * test * source


J = named("J", sp.sqrt(2 / (length * w)) * sine(q, z_p, z_n), indices=q)
H = named("H", sp.sqrt(2 / (length * w)) * sine(p, z, z_m), indices=p)


def eq_1(green: Any) -> Any:
    """Its numerator. The denominator is 1, by (3)."""
    ranges = across(phi_n, phi_p), across(phi_m, phi), along(z_n, z_p), along(z_m, z)
    return Integral(H * green * J * rho0**2, *ranges)


def eq_4(green: Any, test: Any = p, source: Any = q, centres: Any = (z_m, z_n)) -> Any:
    inner = Integral(green * sine(source, z_p, centres[1]), along(centres[1], z_p))
    return 2 * w / length * Integral(sine(test, z, centres[0]) * inner, along(centres[0], z))


def state_definition(paper: sg.Derivation) -> None:
    spread = cylinder.width_transform(alpha, w, rho0) ** 2
    paper.reading(
        "1",
        eq_1(cos(alpha * (phi_p - phi)) * exp(I * u * (z_p - z))),
        2 * w / length * spread * cos(alpha * (phi_n - phi_m)) * transformed(u),
        "The indices are unreadable: we put mode p on the test slot m, and mode q on the source slot n. Each "
        "term of the spectrum then gives this, at the true width. Steps about such a term take u off the "
        "real axis; their sides are analytic in u, so they hold on it too.",
    )
    paper.approximation(
        "2",
        1,
        spread,
        "Ignoring the width drops this factor of (1). That suits the orders that travel on the paper's "
        "cylinder, but not the higher ones of a self term.",
        over={alpha: (0, 100), w: (1e-5, 1e-3), rho0: (0.31, 0.312)},
        rtol=1e-2,
    )
    same_slot = named("J", sp.sqrt(2 / (length * w)) * sine(q, z, z_m), indices=q, arguments=z)
    paper.reading(
        "3",
        Integral(H * same_slot * rho0, across(phi_m, phi), along(z_m, z)),
        sp.KroneckerDelta(p, q),
        "With their subscripts restored, one slot's modes are orthonormal. So the denominator of (1) is 1.",
    )
    green = sp.Function("G_zz")(phi_n - phi_m, z_p - z)
    paper.claim("4", eq_1(green), eq_4(green), "Under (2), the integrals across the slots give 2w/l.")


def state_weights(paper: sg.Derivation) -> None:
    Y = named("Y", w / length * (transformed(u) + transformed(-u)), indices=(p, q))
    paper.claim(
        "4.2", eq_4(cos(u * (z_p - z))), Y, "(4) for one term of a Green's function that is even in z."
    )
    on_test, on_source = (t1 + t2) / 2, (t2 - t1) / 2
    slopes = Matrix([[Derivative(point, t) for t in (t1, t2)] for point in (on_test, on_source)])
    paper.claim(
        "6.variables",
        Matrix([on_test - on_source, on_test + on_source, slopes[0] * slopes[3] - slopes[1] * slopes[2]]),
        Matrix([t1, t2, sp.S.Half]),
        "From the slots' centres, the two points lie at (t₂ ± t₁)/2. The Jacobian is ½.",
    )
    reach, angle, size = length - abs(t1), pi * t1 / length, pi * abs(t1) / length
    derived = pi / length * Integral(sine(p, on_test) * sine(q, on_source), (t2, -reach, reach))
    within = [t1 > -length, t1 < length]
    tapered = (1 - abs(t1) / length) * cos(p * angle)
    paper.erratum(
        "s_pq",
        printed=(derived.subs(q, p), pi / length * tapered + sin(p * size) / p),
        corrected=(derived.subs(q, p), pi * tapered + sin(p * size) / p),
        note="The weight is the integral over t₂. As transcribed, its first term for p = q has π/l for π.",
        given=within,
    )
    paper.claim(
        "s_pq.even",
        derived,
        -2 / (p**2 - q**2) * (q * sin(p * size) - p * sin(q * size)),
        "For p ≠ q and an even p + q, the weight is as the paper has it.",
        given=[*within, Ne(p, q), EVEN],
    )
    paper.claim(
        "s_pq.odd",
        derived,
        -2 / (p**2 - q**2) * (q * sin(p * angle) + p * sin(q * angle)),
        "So it is for an odd p + q.",
        given=[*within, ODD],
    )
    paper.claim("s_pq.all", derived, s(t1), "The three cases, as symgf exports them.", given=within)
    ends = Matrix([sp.Subs(s(t1), t1, end) for end in (-length, length)])
    paper.claim("s_pq.ends", ends, Matrix([0, 0]), "It vanishes at both ends.")
    single = Integral(cos(u * (t1 + z_m - z_n)) * s(t1), (t1, -length, length))
    paper.erratum(
        "6",
        printed=(Y, I * omega / pi * single),
        corrected=(Y, w / pi * single),
        note="As transcribed, the factor is iω/π. It must be w/π, with the slot's width. The weight's "
        "indices mn are read as pq.",
    )


def G_zz(height: Any) -> Any:
    return named("G_zz", exp(I * u * abs(height)), arguments=height)


def G_e(height: Any) -> Any:
    return named("G_e", sign(height) * exp(I * u * abs(height)) / (I * (u + k0)), arguments=height)


JUST_ABOVE = named("G_e^+", 1 / (I * (u + k0)))


def state_parts(paper: sg.Derivation) -> None:
    a, b = sp.symbols("a b", real=True)

    def f(height: Any) -> Any:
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
        corrected=(weighted, by_parts - 2 * JUST_ABOVE * f(0)),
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


def state_working_formula(paper: sg.Derivation) -> None:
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
        corrected=(eq_6, w / pi * (integral - 2 * JUST_ABOVE * s(dz))),
        note="As transcribed, it lacks the jump term for slots that overlap in z, as in every self term.",
        given=[dz > -length, dz < length],
    )


def state_symmetries(paper: sg.Derivation) -> None:
    def Y(test: Any, source: Any, turn: Any, shift: Any) -> Any:
        value = eq_4(cos(alpha * turn) * cos(u * (z_p - z)), test, source, (0, shift))
        return named("Y", value, indices=(test, source), arguments=(turn, shift))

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
