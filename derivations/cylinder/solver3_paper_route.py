"""The kernels of `paper_coupling`, which follows the paper's own route. The time factor is exp(−iωt)."""

import sympy as sp
from sympy import Derivative, Eq, Expr, I, Matrix, Ne, cos, exp, pi, sign, sin

import symgf as sg
from symgf import dot, named
from symgf.derivations.cylinder.solver2_layers import Layer, psi, slope
from symgf.formulas import KERNELS, cylinder

paper = sg.Derivation("Cylinder: the kernels of the paper's route")

Z, kernels = sg.Cylindrical(), KERNELS["cylinder_paper"]
rho, e_phi = Z.coords[0], Z.basis[1]
n, h, z = sp.Symbol("n", integer=True), sp.Symbol("h"), sp.Symbol("z", real=True)
p, q = sp.symbols("p q", integer=True, positive=True)
k0, a, b, length = sp.symbols("k_0 a b l", positive=True)
coat, vacuum = Layer(sp.Symbol("gamma"), 1), Layer(named("gamma_0", sp.sqrt(h**2 - k0**2)), 1, "_0")

# The spectrum

crossed = coat.radial(-coat.radial(0, 1, a), coat.radial(1, 0, a))
e, f = named("e", crossed), named("f", -a * Derivative(crossed, a))
waves = Matrix([e, slope(e), f, slope(f)])
paper.claim(
    "solver.paper.basis",
    waves,
    Matrix([0, 1, 1, 0]),
    "The check by the paper's route has kernels of its own. These are its two waves in the coat.",
    given=[Eq(rho, a)],
)
decay = coat.K(rho) / coat.K(a)
paper.claim(
    "solver.paper.coat",
    kernels["coat_waves"](decay, *coat.ratios(a), *coat.ratios(rho)),
    decay * waves,
    "It knows them and their slopes by ratios, which cannot overflow.",
)


def jumps(name: str, E_z: Expr, U_z: Expr) -> list[Expr]:
    """Of the azimuthal fields on the rim, where the axial ones are continuous."""
    beyond = (sp.sympify(axial).subs(rho, b) * vacuum.radial(1 / vacuum.K(b), 0) for axial in (E_z, U_z))
    sides = zip("EU", coat.fields(E_z, U_z, f"^{name}"), vacuum.fields(*beyond, f"_0^{name}"), strict=True)
    return [
        named(f"Delta_{field}^{name}", dot(e_phi, outside - inside) / psi) for field, inside, outside in sides
    ]


tm, te, source = jumps("TM", e, 0), jumps("TE", 0, f), jumps("M", 0, -(coat.gamma**2) / k0 * e)
L_0, *_ = vacuum.ratios(b)
paper.claim(
    "solver.paper.spectrum",
    kernels["coated_spectrum"](n, h, k0, coat.eps, vacuum.gamma**2, coat.gamma**2, L_0, *waves),
    -I * k0 * (source[0] * tm[1] - tm[0] * source[1]) / (tm[0] * te[1] - te[0] * tm[1]),
    "Its spectrum is −ik₀U on the metal, when a TM wave, a TE wave and the slot's own leave no jump.",
    given=[Eq(rho, b)],
)

# The weight of (6)


def weight_and_derivative(second_mode: Expr) -> Matrix:
    s = named("s", cylinder.coupling_weight(p, second_mode, z, length), indices=(p, second_mode))
    return Matrix([s, length / pi * Derivative(s, z)])


angle = pi * z / length
of_p, of_q = (sin(p * angle), cos(p * angle)), (sin(q * angle), cos(q * angle))
paper.claim(
    "solver.paper.equal",
    kernels["equal_weight"](p, angle, *of_p),
    weight_and_derivative(p),
    "Its weight and that weight's derivative, in the equal case.",
    given=[z > 0],
)
paper.claim(
    "solver.paper.even",
    kernels["unequal_weight"](p, q, 1, *of_p, *of_q),
    weight_and_derivative(q),
    "Its weight and that weight's derivative, in the even case.",
    given=[z > 0, Ne(p, q), Eq((-1) ** (p + q), 1)],
)
paper.claim(
    "solver.paper.odd",
    kernels["unequal_weight"](p, q, -1, *of_p, *of_q),
    weight_and_derivative(q),
    "Its weight and that weight's derivative, in the odd case.",
    given=[z > 0, Eq((-1) ** (p + q), -1)],
)

# The integrand of (10)

weight = sp.Function("f")(z)
G_e = named("G_e", sign(z) * kernels["auxiliary_wave"](h, k0, abs(z)))
jump = 2 * kernels["auxiliary_wave"](h, k0, 0) * weight.subs(z, 0) * sp.DiracDelta(z)
paper.claim(
    "solver.paper.parts",
    G_e * kernels["by_parts_weight"](k0, sign(z), weight, Derivative(weight, z)) - jump,
    exp(I * h * abs(z)) * weight - Derivative(G_e * weight, z),
    "Its integrand, with the jump term, differs from that of (6) by a derivative. That adds nothing "
    "for a weight that vanishes at both ends.",
)
