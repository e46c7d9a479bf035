"""The steps of the `cylinder` derivation about the kernels of `paper_coupling`, for exp(−iωt)."""

from typing import Any

import sympy as sp
from sympy import Derivative, Eq, I, Matrix, Ne, cos, exp, pi, sign, sin

import symgf as sg
from symgf import dot, named
from symgf.derivations._cylinder_kernels import LAYER, PHASE, Layer, a, b, e_phi, h, k0, n, rho, slope
from symgf.formulas import KERNELS, cylinder

runs = KERNELS["cylinder_paper"]
COAT, VACUUM = Layer(LAYER.gamma, 1), Layer(named("gamma_0", sp.sqrt(h**2 - k0**2)), 1, "_0")
p, q = sp.symbols("p q", integer=True, positive=True)
length, z = sp.Symbol("l", positive=True), sp.Symbol("z", real=True)


def state_spectrum(paper: sg.Derivation) -> None:
    crossed = COAT.radial(-COAT.radial(0, 1, a), COAT.radial(1, 0, a))
    e, f = named("e", crossed), named("f", -a * Derivative(crossed, a))
    waves = Matrix([e, slope(e), f, slope(f)])
    paper.claim(
        "solver.paper.basis",
        waves,
        Matrix([0, 1, 1, 0]),
        "The check by the paper's route has kernels of its own. These are its two waves in the coat.",
        given=[Eq(rho, a)],
    )
    (K_a, *on_metal), (K, *on_rim) = COAT.ratios(a), COAT.ratios(rho)
    paper.claim(
        "solver.paper.coat",
        runs["coat_waves"](K / K_a, *on_metal, *on_rim),
        K / K_a * waves,
        "It knows them and their slopes by ratios, which cannot overflow.",
    )

    K_0, L_0, *_ = VACUUM.ratios(b)

    def jumps(name: str, E_z: Any, U_z: Any) -> list[Any]:
        """Of the azimuthal fields on the rim, where the axial ones are continuous."""
        beyond = (sp.sympify(axial).subs(rho, b) * VACUUM.radial(1 / K_0, 0) for axial in (E_z, U_z))
        sides = zip(
            "EU", COAT.fields(E_z, U_z, f"^{name}"), VACUUM.fields(*beyond, f"_0^{name}"), strict=True
        )
        return [
            named(f"Delta_{field}^{name}", dot(e_phi, out - inside) / PHASE) for field, inside, out in sides
        ]

    tm, te, source = jumps("TM", e, 0), jumps("TE", 0, f), jumps("M", 0, -(COAT.gamma**2) / k0 * e)
    paper.claim(
        "solver.paper.spectrum",
        runs["coated_spectrum"](n, h, k0, COAT.eps, VACUUM.gamma**2, COAT.gamma**2, L_0, *waves),
        -I * k0 * (source[0] * tm[1] - tm[0] * source[1]) / (tm[0] * te[1] - te[0] * tm[1]),
        "Its spectrum is −ik₀U on the metal, when a TM wave, a TE wave and the slot's own leave no jump.",
        given=[Eq(rho, b)],
    )


def state_weights(paper: sg.Derivation) -> None:
    angle = pi * z / length
    of_p, of_q = ((sin(mode * angle), cos(mode * angle)) for mode in (p, q))
    for name, kernel, second, given in (
        ("equal", runs["equal_weight"](p, angle, *of_p), p, []),
        ("even", runs["unequal_weight"](p, q, 1, *of_p, *of_q), q, [Ne(p, q), Eq((-1) ** (p + q), 1)]),
        ("odd", runs["unequal_weight"](p, q, -1, *of_p, *of_q), q, [Eq((-1) ** (p + q), -1)]),
    ):
        weight = named("s", cylinder.coupling_weight(p, second, z, length), indices=(p, second))
        paper.claim(
            f"solver.paper.{name}",
            kernel,
            Matrix([weight, length / pi * Derivative(weight, z)]),
            f"Its weight and that weight's derivative, in the {name} case.",
            given=[z > 0, *given],
        )


def state_parts(paper: sg.Derivation) -> None:
    f, height = sp.Function("f")(z), abs(z)
    G_e = named("G_e", sign(z) * runs["auxiliary_wave"](h, k0, height))
    jump = 2 * runs["auxiliary_wave"](h, k0, 0) * f.subs(z, 0) * sp.DiracDelta(z)
    paper.claim(
        "solver.paper.parts",
        G_e * runs["parted_weight"](k0, sign(z), f, Derivative(f, z)) - jump,
        exp(I * h * height) * f - Derivative(G_e * f, z),
        "Its integrand, with the jump term, differs from that of (6) by a derivative. That adds nothing "
        "for a weight that vanishes at both ends.",
    )


def state_kernels(paper: sg.Derivation) -> None:
    state_spectrum(paper)
    state_weights(paper)
    state_parts(paper)
