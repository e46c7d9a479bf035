"""Section 2, equations (1) to (4): the coupling coefficient of two narrow axial slots."""

import sympy as sp
from sympy import Expr, I, Integral, cos, exp, pi, sin

import symgf as sg
from symgf import named
from symgf.formulas import cylinder

paper = sg.Derivation("Cylinder: the coupling coefficient", convention="engineering")

p, q = sp.symbols("p q", integer=True, positive=True)
alpha = sp.Symbol("alpha", integer=True, nonnegative=True)
length, w, rho0 = sp.symbols("l w rho_0", positive=True)
z, z_p, z_m, z_n, phi, phi_p, phi_m, phi_n = sp.symbols("z z' z_m z_n phi phi' phi_m phi_n", real=True)
# Off the real axis, the prover need not take apart the cases in which u is a mode's own wavenumber.
u = sp.Symbol("u", real=False)


def along(centre: Expr, variable: Expr) -> tuple[Expr, Expr, Expr]:
    return variable, centre - length / 2, centre + length / 2


def across(centre: Expr, variable: Expr) -> tuple[Expr, Expr, Expr]:
    return variable, centre - w / (2 * rho0), centre + w / (2 * rho0)


def sine(mode: Expr, height: Expr, centre: Expr = 0) -> Expr:
    return sin(mode * pi / length * (height - centre + length / 2))


# The modes of (3).
J = named("J", sp.sqrt(2 / (length * w)) * sine(q, z_p, z_n), indices=q)
H = named("H", sp.sqrt(2 / (length * w)) * sine(p, z, z_m), indices=p)


def eq_1(green: Expr) -> Expr:
    """Its numerator. The denominator is 1, by (3)."""
    ranges = across(phi_n, phi_p), across(phi_m, phi), along(z_n, z_p), along(z_m, z)
    return Integral(H * green * J * rho0**2, *ranges)


def F(mode: Expr, axial: Expr) -> Expr:
    return named(
        "F", cylinder.mode_transform(mode, axial, length, "engineering"), indices=mode, arguments=axial
    )


def transformed(axial: Expr) -> Expr:
    """The integral of exp(ju(z′ − z)) against the two sines, with this u."""
    return exp(I * axial * (z_n - z_m)) * F(p, axial) * F(q, -axial)


width_factor = cylinder.width_transform(alpha, w, rho0) ** 2
paper.reading(
    "1",
    eq_1(cos(alpha * (phi_p - phi)) * exp(I * u * (z_p - z))),
    2 * w / length * width_factor * cos(alpha * (phi_n - phi_m)) * transformed(u),
    "The indices are unreadable: we put mode p on the test slot m, and mode q on the source slot n. Each "
    "term of the spectrum then gives this, at the true width. Steps about such a term take u off the "
    "real axis; their sides are analytic in u, so they hold on it too.",
)
paper.approximation(
    "2",
    1,
    width_factor,
    "Ignoring the width drops this factor of (1). That suits the orders that travel on the paper's "
    "cylinder, but not the higher ones of a self term.",
    over={alpha: (0, 100), w: (1e-5, 1e-3), rho0: (0.31, 0.312)},
    rtol=1e-2,
)
J_on_m = named("J", sp.sqrt(2 / (length * w)) * sine(q, z, z_m), indices=q, arguments=z)
paper.reading(
    "3",
    Integral(H * J_on_m * rho0, across(phi_m, phi), along(z_m, z)),
    sp.KroneckerDelta(p, q),
    "With their subscripts restored, one slot's modes are orthonormal. So the denominator of (1) is 1.",
)


def eq_4(green: Expr, test: Expr = p, source: Expr = q, z_test: Expr = z_m, z_source: Expr = z_n) -> Expr:
    inner = Integral(green * sine(source, z_p, z_source), along(z_source, z_p))
    return 2 * w / length * Integral(sine(test, z, z_test) * inner, along(z_test, z))


G_zz = sp.Function("G_zz")(phi_n - phi_m, z_p - z)
paper.claim("4", eq_1(G_zz), eq_4(G_zz), "Under (2), the integrals across the slots give 2w/l.")
