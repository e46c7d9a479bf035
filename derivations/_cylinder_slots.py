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
u = sp.Symbol("u")
HALF_ANGLE = w / (2 * rho0)
CASES = {"equal": [Eq(p, q)], "even": [Ne(p, q), (-1) ** (p + q) > 0], "odd": [(-1) ** (p + q) < 0]}


def sine(mode: Any, height: Any, centre: Any = 0) -> Any:
    return sin(mode * pi / length * (height - centre + length / 2))


def along(centre: Any, variable: Any) -> tuple[Any, Any, Any]:
    return variable, centre - length / 2, centre + length / 2


def across(centre: Any, variable: Any) -> tuple[Any, Any, Any]:
    return variable, centre - HALF_ANGLE, centre + HALF_ANGLE


def s(height: Any, first: Any = p, second: Any = q) -> Any:
    return named(
        "s",
        cylinder.coupling_weight(first, second, height, length),
        indices=(first, second),
        arguments=height,
    )


J = named("J", sp.sqrt(2 / (length * w)) * sine(q, z_p, z_n), indices=q)
H = named("H", sp.sqrt(2 / (length * w)) * sine(p, z, z_m), indices=p)


def eq_1(green: Any) -> Any:
    """Its numerator. The denominator is 1, by (3)."""
    return Integral(
        H * green * J * rho0**2, across(phi_n, phi_p), across(phi_m, phi), along(z_n, z_p), along(z_m, z)
    )


def eq_4(green: Any, test: Any = p, source: Any = q, centres: Any = (z_m, z_n)) -> Any:
    inner = Integral(green * sine(source, z_p, centres[1]), along(centres[1], z_p))
    return 2 * w / length * Integral(sine(test, z, centres[0]) * inner, along(centres[0], z))


def state_definition(paper: sg.Derivation) -> None:
    transforms = (
        named("F", cylinder.mode_transform(mode, axial, length, "engineering"), indices=mode, arguments=axial)
        for mode, axial in ((p, u), (q, -u))
    )
    spread = cylinder.width_transform(alpha, w, rho0) ** 2
    paper.reading(
        "1",
        eq_1(cos(alpha * (phi_p - phi)) * exp(I * u * (z_p - z))),
        2
        * w
        / length
        * spread
        * cos(alpha * (phi_n - phi_m))
        * exp(I * u * (z_n - z_m))
        * sp.Mul(*transforms),
        "The indices are unreadable: we put mode p on the test slot m, and mode q on the source slot n. Each term of "
        "the spectrum then gives this, at the true width.",
    )
    paper.approximation(
        "2",
        1,
        spread,
        "Ignoring the width drops this factor of (1). That suits the orders that travel on the paper's cylinder, "
        "but not the higher ones of a self term.",
        over={alpha: (0, 100), w: (1e-5, 1e-3), rho0: (0.31, 0.312)},
        rtol=1e-2,
    )
    overlap = Integral(H * J.subs({z_p: z, z_n: z_m}) * rho0, across(phi_m, phi), along(z_m, z))
    paper.reading(
        "3",
        overlap,
        sp.KroneckerDelta(p, q),
        "With their subscripts restored, the modes are orthonormal. So the denominator of (1) is 1.",
    )
    green = sp.Function("G_zz")(phi_n - phi_m, z_p - z)
    paper.claim("4", eq_1(green), eq_4(green), "Under (2), the integrals across the slots give 2w/l.")


def state_weights(paper: sg.Derivation) -> None:
    on_test, on_source = (t1 + t2) / 2, (t2 - t1) / 2
    paper.claim(
        "6.variables",
        Matrix(
            [
                on_test - on_source,
                on_test + on_source,
                Derivative(on_test, t1) * Derivative(on_source, t2)
                - Derivative(on_test, t2) * Derivative(on_source, t1),
            ]
        ),
        Matrix([t1, t2, sp.S.Half]),
        "From the slots' centres, the two points lie at (t₂ ± t₁)/2. The Jacobian is ½.",
    )
    reach = length - abs(t1)
    derived = pi / length * Integral(sine(p, on_test) * sine(q, on_source), (t2, -reach, reach))
    within = [t1 > -length, t1 < length]
    misprinted = (
        pi / length * (1 - abs(t1) / length) * cos(p * pi * t1 / length) + sin(p * pi * abs(t1) / length) / p
    )
    paper.erratum(
        "s_pq",
        printed=(derived.subs(q, p), misprinted),
        corrected=(derived.subs(q, p), s(t1, p, p)),
        note="The weight is the integral over t₂. As transcribed, its first term for p = q has π/l for π.",
        given=within,
    )
    for parity in ("even", "odd"):
        note = f"For p ≠ q and an {parity} p + q, the weight is as the paper has it."
        paper.claim(f"s_pq.{parity}", derived, s(t1), note, given=[*within, *CASES[parity]])
    paper.claim("s_pq.ends", Matrix([s(-length), s(length)]), Matrix([0, 0]), "It vanishes at both ends.")
    single = Integral(cos(u * (t1 + z_m - z_n)) * s(t1), (t1, -length, length))
    double = named("Y", eq_4(cos(u * (z_p - z))), indices=(p, q))
    paper.erratum(
        "6",
        printed=(double, I * omega / pi * single),
        corrected=(double, w / pi * single),
        note="As transcribed, the factor is iω/π. It must be w/π, with the slot's width. The weight's indices mn are "
        "read as pq.",
    )


def G_zz(height: Any) -> Any:
    return named("G_zz", exp(I * u * abs(height)), arguments=height)


def G_e(height: Any) -> Any:
    return named("G_e", sign(height) * exp(I * u * abs(height)) / (I * (u + k0)), arguments=height)


JUST_ABOVE = named("G_e^+", 1 / (I * (u + k0)))


def state_parts(paper: sg.Derivation) -> None:
    a, b = sp.symbols("a b", real=True)
    f = named("f", exp(sp.Symbol("beta") * z), arguments=z)
    weighted = paper.define(
        "7",
        "I",
        Integral(G_zz(z) * f, (z, a, b)),
        "A weighted integral of one term of (5), with any exponential weight.",
    )
    ends = G_e(b) * f.subs(z, b) - G_e(a) * f.subs(z, a)
    by_parts = Integral(G_e(z) * (sign(z) * I * k0 * f - Derivative(f, z)), (z, a, b)) + ends
    paper.claim(
        "7.2",
        weighted,
        by_parts,
        "(8) holds as printed on a range that is clear of z = 0.",
        given=[a < b, a * b > 0],
    )
    paper.erratum(
        "8",
        printed=(weighted, by_parts),
        corrected=(weighted, by_parts - 2 * JUST_ABOVE * f.subs(z, 0)),
        note="As transcribed, it lacks the jump of the odd function Gₑ at z = 0.",
        given=[a < 0, b > 0],
    )
    any_f, even = sp.Function("f")(z), sp.Function("K")
    odd = named("G_e", sign(z) * even(abs(z)), arguments=z)
    x = sp.Symbol("x", real=True)
    green = named("G_zz", sp.Subs(Derivative(even(x), x), x, abs(z)) + I * k0 * even(abs(z)), arguments=z)
    paper.claim(
        "8.2",
        green * any_f,
        odd * (sign(z) * I * k0 * any_f - Derivative(any_f, z))
        + Derivative(odd * any_f, z)
        - 2 * even(0) * any_f.subs(z, 0) * DiracDelta(z),
        "That is the integral of this identity, which holds for any weight and any odd Gₑ.",
    )
    residue = sp.Symbol("Res")
    auxiliary = sign(z) * exp(I * u * abs(z)) / (u + k0) * Matrix([residue / (2 * pi), 1 / (4 * pi**2 * I)])
    paper.reading(
        "9",
        auxiliary.applyfunc(lambda term: Derivative(term, z) + I * k0 * sign(z) * term),
        G_zz(z) * Matrix([I * residue / (2 * pi), 1 / (4 * pi**2)]),
        "Both exponents are damaged, and we read them as those of (5). Then the residues and the integrand of Gₑ give "
        "those of (5).",
        given=[Ne(z, 0)],
    )


def state_working_formula(paper: sg.Derivation) -> None:
    eq_6 = named("Y", w / pi * Integral(G_zz(z - dz) * s(z), (z, -length, length)), indices=(p, q))
    integral = Integral(
        G_e(z - dz) * (sign(z - dz) * I * k0 * s(z) - Derivative(s(z), z)), (z, -length, length)
    )
    paper.erratum(
        "10",
        printed=(eq_6, omega / pi * integral),
        corrected=(eq_6, w / pi * integral),
        note="For slots that do not overlap in z. As transcribed, the factor is ω/π for w/π. Δz is zₙ − zₘ.",
        given=[abs(dz) >= length],
    )
    paper.erratum(
        "10.2",
        printed=(eq_6, w / pi * integral),
        corrected=(eq_6, w / pi * (integral - 2 * JUST_ABOVE * s(dz))),
        note="For slots that overlap in z, and so for every self term, it lacks the jump term as transcribed.",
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
    paper.claim(
        "11.3", Y(p, q, dphi, 0), 0, "Level slots do not couple modes of unlike parity.", given=CASES["odd"]
    )
    paper.claim(
        "11.weights",
        Matrix([s(z, q, p), s(-z)]),
        (-1) ** (p + q) * Matrix([s(z), s(z)]),
        "These are the symmetries of the weight.",
    )
