"""The kernels of `Cone` and `Bicone` equal the terms of (21).

A call of a kernel holds the very expressions from which its code is generated.
"""

from collections.abc import Sequence

import sympy as sp
from sympy import Derivative, Expr, I, Matrix, cos, pi, sin

import symgf as sg
from symgf import named, riccati_h1, riccati_j
from symgf.formulas import KERNELS, cone

paper = sg.Derivation("Cone: the solver's kernels")

S, kernels = sg.Spherical(), KERNELS["cone"]
(r, theta, phi), (r_p, theta_p, phi_p) = S.coords, S.primed.coords
k, m = sp.Symbol("k"), sp.Symbol("m", integer=True, nonnegative=True)
nu, norm, theta0, theta1, theta2 = sp.symbols("nu I theta0 theta1 theta2", positive=True)
# A label's suffix, the case, and the lesser and the greater radius.
SIDES = (("", "r > r′", r_p, r), (".2", "r < r′", r, r_p))


def radial_green(degree: Expr, lesser: Expr, greater: Expr) -> Expr:
    return named("g", I / k * riccati_j(degree, k * lesser) * riccati_h1(degree, k * greater))


x, y, g = k * r_p, k * r, radial_green(nu, r_p, r)
w = named("w", x * riccati_h1(nu - 1, x) / riccati_h1(nu, x))
t = named("t", x * riccati_j(nu + 1, x) / riccati_j(nu, x))
W = named("W", k * riccati_h1(nu - 1, y) / riccati_h1(nu, y))
X = named("X", riccati_h1(nu, y) / riccati_h1(nu, x))
paper.claim(
    "solver.radial",
    kernels["radial_products"](nu, 1 / r_p, 1 / r, w, t, W, X),
    Matrix([g, Derivative(g, r_p), Derivative(g, r), Derivative(g, r, r_p)]) / r_p,
    "The radial Green's function and its slopes, from ratios that cannot overflow.",
)

# The TM and TE modes


def radial_products(green: Expr) -> list[Expr]:
    parts = green, Derivative(green, r), Derivative(green, r_p), Derivative(green, r, r_p)
    return [part / (r * r_p) for part in parts]


def angular_factors(modes: cone.ConicalModes, radius: Expr, polar: Expr) -> tuple[Expr, Expr, Expr]:
    T = named("T", modes.angular(polar), arguments=polar)
    return nu * (nu + 1) * T / radius, Derivative(T, polar), m * T / sin(polar)


def angular_products(here: Sequence[Expr], there: Sequence[Expr], order: Expr) -> list[Expr]:
    angle = order * (phi - phi_p)
    column = kernels["angular_products"](cos(angle), sin(angle), *here, *there)
    return [named(f"A_{i // 3 + 1}{i % 3 + 1}", entry) for i, entry in enumerate(column)]


def tm_dyadics(radial: Sequence[Expr], angular: Sequence[Expr]) -> tuple[Matrix, Matrix]:
    """The solver's terms of G_e and G_m."""
    entries = list(kernels["tm_term"](k, *radial, *angular))
    return Matrix(3, 3, entries[:9]), Matrix(3, 3, [0, 0, 0, *entries[9:]])


def te_dyadics(radial: Sequence[Expr], angular: Sequence[Expr]) -> tuple[Matrix, Matrix]:
    entries, electric, magnetic = kernels["te_term"](*radial[:2], *angular), sp.zeros(3), sp.zeros(3)
    electric[1:, 1:], magnetic[:, 1:] = Matrix(2, 2, entries[:4]), Matrix(3, 2, entries[4:])
    return electric, magnetic


def components(dyadic: Expr) -> Matrix:
    return Matrix([[sg.dot(row, sg.dot(dyadic, column)) for column in S.primed.basis] for row in S.basis])


C = named("C", kernels["mode_weight"](2 - sp.KroneckerDelta(m, 0), nu * (nu + 1)) / norm)
for wave, boundary, dyadics in (("TM", "dirichlet", tm_dyadics), ("TE", "neumann", te_dyadics)):
    modes = cone.ConeModes(m, nu, theta0, boundary)
    A = angular_products(angular_factors(modes, r, theta), angular_factors(modes, r_p, theta_p), m)
    for suffix, case, lesser, greater in SIDES:
        G_e, G_m = dyadics(radial_products(radial_green(nu, lesser, greater)), A)
        paper.claim(
            f"solver.{wave}.e{suffix}",
            C * G_e,
            components(named(f"G_e^{wave}", cone.mode_term(modes, k, "electric", norm=norm))),
            f"A {wave} mode's term of the electric dyadic, for {case}.",
            given=[lesser < greater],
        )
        paper.claim(
            f"solver.{wave}.m{suffix}",
            C * G_m,
            components(named(f"G_m^{wave}", cone.mode_term(modes, k, "magnetic", norm=norm))),
            f"A {wave} mode's term of the magnetic dyadic, for {case}.",
            given=[lesser < greater],
        )

# The TEM wave of a bicone

bicone = cone.BiconeModes(m, nu, theta1, theta2)
C_0 = named("C_0", kernels["tem_weight"](sp.log(sp.tan(theta2 / 2)) - sp.log(sp.tan(theta1 / 2))))
A_0 = angular_products((0, 1 / sin(theta), 0), (0, 1 / sin(theta_p), 0), 0)
for apex in ("open", "short"):
    tem_e = named("G_e^TEM", cone.tem_electric(bicone, k, apex))
    tem_m = named("G_m^TEM", cone.tem_magnetic(bicone, k, apex))
    reciprocal = named("G_m^back", cone.tem_magnetic(bicone, k, apex, S.primed, S)).T
    for suffix, case, lesser, greater in SIDES:
        if_open = radial_products(radial_green(0, lesser, greater))
        products = if_open if apex == "open" else list(kernels["shorted_apex"](k, *if_open))
        paper.claim(
            f"solver.TEM.{apex}{suffix}",
            C_0 * Matrix.vstack(*tm_dyadics(products, A_0)),
            Matrix.vstack(components(tem_e), components(tem_m)),
            f'The TEM wave\'s terms of both dyadics, for the apex "{apex}" and {case}.',
            given=[lesser < greater, theta1 < theta2, theta2 < pi],
        )
        paper.claim(
            f"solver.slot.{apex}{suffix}",
            C_0 * Matrix.vstack(*te_dyadics(products, A_0)),
            Matrix.vstack(components(S.curl(reciprocal) / k**2), components(reciprocal)),
            f"For a magnetic current that wave takes the TE form, as reciprocity demands; {case}.",
            given=[lesser < greater, theta1 < theta2, theta2 < pi],
        )
