"""The reflection and transmission coefficients that section 3 needs, and for which it only cites Chew."""

import sympy as sp
from sympy import Eq, Expr, I, Matrix, cos

import symgf as sg
from symgf import cross, named
from symgf.derivations.sphere.part1_uniform_medium import P
from symgf.formulas import sphere

paper = sg.Derivation("Sphere: reflection and transmission", convention="engineering")

S = sg.Spherical()
(r, _, phi), phi_p, e_r = S.coords, S.primed.coords[2], S.basis[0]
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
k0, a, b, omega, eps0, mu = sp.symbols("k_0 a b omega epsilon_0 mu", positive=True)
s, R, T = sp.symbols("s R T")
k1 = named("k_1", s * k0)


def J(argument: Expr) -> Expr:
    return sg.riccati_j(n, argument)


def H(argument: Expr) -> Expr:
    return sg.riccati_h2(n, argument)


def with_derivative(letter: str, argument: Expr, subscript: str) -> tuple[Expr, Expr]:
    """Ĵ and Ĵ′ for the letter "J", or Ĥ and Ĥ′ for "H", under short names."""
    z = sp.Dummy("z")
    value, name = J(z) if letter == "J" else H(z), f"{letter}_{subscript}"
    return named(name, value.subs(z, argument)), named(f"{name}'", value.diff(z).subs(z, argument))


def tangential(field: str, wave: str, radial: Expr, permittivity: Expr) -> Expr:
    """r̂×E or r̂×H of the potential A_r or F_r = radial · Y, at this relative permittivity."""
    curl = S.curl(e_r * radial * named("Y", P * cos(m * (phi - phi_p))))
    if wave == "TM":
        return cross(e_r, S.curl(curl) / (I * omega * eps0 * permittivity) if field == "E" else curl)
    return cross(e_r, -curl if field == "E" else S.curl(curl) / (I * omega * mu))


def named_coefficients(interface: sphere.Interface) -> sphere.Interface:
    return sphere.Interface(*map(named, ("R_12", "T_12", "R_21", "T_21"), interface))


# The conductor and the coat

R_1, R_12, T_12 = {}, {}, {}
for wave, contrast in (("TM", s), ("TE", 1 / s)):
    R_1[wave] = named(f"R_1^{wave}", sphere.conductor_reflection(n, k1 * a, wave, "engineering"))
    paper.solve(
        f"conductor.{wave}.solved",
        tangential("E", wave, J(k1 * r) + R * H(k1 * r), s**2),
        R,
        f"A {wave} wave has no tangential E on the conductor. The coat's index is s.",
        given=[Eq(r, a)],
        deferred=True,
    )
    paper.claim(f"conductor.{wave}", R, R_1[wave], "That reflection is R₁.", using=f"conductor.{wave}.solved")

    surface = sphere.interface(n, k1 * b, k0 * b, contrast, "engineering")
    R_12[wave], T_12[wave] = named(f"R_12^{wave}", surface.R12), named(f"T_12^{wave}", surface.T12)
    paper.solve(
        f"interface.{wave}",
        [
            Eq(
                tangential(field, wave, H(k1 * r) + R * J(k1 * r), s**2),
                tangential(field, wave, T * H(k0 * r), 1),
            )
            for field in "EH"
        ],
        [R, T],
        f"An outgoing {wave} wave in the coat. Tangential E and H are continuous at r = b.",
        given=[Eq(r, b)],
        deferred=True,
    )
    paper.claim(
        f"interface.{wave}.forms",
        Matrix([R, T]),
        Matrix([R_12[wave], T_12[wave]]),
        "Those are R₁₂ and T₁₂.",
        using=f"interface.{wave}",
    )
    for field in "EH":
        paper.claim(
            f"interface.{wave}.{field}",
            tangential(field, wave, H(k1 * r) + R_12[wave] * J(k1 * r), s**2),
            tangential(field, wave, T_12[wave] * H(k0 * r), 1),
            f"So with R₁₂ and T₁₂, tangential {field} is continuous.",
            given=[Eq(r, b)],
        )
    paper.claim(
        f"uncoated.{wave}",
        Matrix(named_coefficients(sphere.interface(n, k0 * b, k0 * b, contrast.subs(s, 1), "engineering"))),
        Matrix([0, 1, 0, 1]),
        "With no coat, nothing is reflected and all is transmitted.",
    )

(J_a, dJ_a), (H_a, dH_a) = with_derivative("J", k1 * a, "a"), with_derivative("H", k1 * a, "a")
paper.claim(
    "conductor.forms", Matrix([R_1["TM"], R_1["TE"]]), Matrix([-dJ_a / dH_a, -J_a / H_a]), "R₁, written out."
)

# Any interface, and any number of them

x, y, sigma, R_out, R_in = sp.symbols("x y sigma R_out R_in")
(J_x, dJ_x), (H_x, dH_x) = with_derivative("J", x, "x"), with_derivative("H", x, "x")
(J_y, dJ_y), (H_y, dH_y) = with_derivative("J", y, "y"), with_derivative("H", y, "y")
standing, outgoing = Matrix([J_x, dJ_x]), Matrix([H_x, dH_x])
standing_outside, outgoing_outside = Matrix([J_y, sigma * dJ_y]), Matrix([H_y, sigma * dH_y])
face = named_coefficients(sphere.interface(n, x, y, sigma, "engineering"))
R_s, T_s = sp.symbols("R_s T_s")
paper.solve(
    "interface.conditions",
    [
        Eq(outgoing + R * standing, T * outgoing_outside),
        Eq(T_s * standing, standing_outside + R_s * outgoing_outside),
    ],
    [R, T, R_s, T_s],
    "At any interface u and u′/ε, or u′/μ, are continuous: for a wave from inside, and for one from outside.",
    deferred=True,
)
paper.claim(
    "interface.solved",
    Matrix([R, T, R_s, T_s]),
    Matrix(face),
    "Those are the four coefficients of any interface.",
    using="interface.conditions",
)
paper.claim(
    "interface.forms",
    Matrix(face) * (dJ_x * H_y - sigma * J_x * dH_y),
    Matrix([sigma * H_x * dH_y - dH_x * H_y, I, sigma * J_x * dJ_y - dJ_x * J_y, I * sigma]),
    "Written out, with x = k₁ b and y = k₀ b. σ is s for a TM wave, and 1/s for a TE wave.",
)

R_outward, T_outward = face.outward(R_out)
paper.claim(
    "layers.outward",
    outgoing + R_outward * standing,
    T_outward * (outgoing_outside + R_out * standing_outside),
    "The N-layer recursion: from the reflection of the layers beyond, those of the next layer in.",
)
R_inward, T_inward = face.inward(R_in)
paper.claim(
    "layers.inward",
    T_inward * (standing + R_in * outgoing),
    standing_outside + R_inward * outgoing_outside,
    "Likewise from the core, where the reflection is R₁ or zero. Induction gives any number of layers.",
)
