"""The last steps of the `cone` derivation: what the solver runs equals the terms of (21).

A call of a kernel holds the very expressions from which its code is generated.
"""

from typing import Any

import sympy as sp
from sympy import Derivative, I, Matrix, cos, pi, sin

import symgf as sg
from symgf import named
from symgf.formulas import KERNELS
from symgf.formulas import cone as formulas

S, runs = sg.Spherical(), KERNELS["cone"]
(r, theta, phi), (rp, thetap, phip) = S.coords, S.primed.coords
k, m = sp.Symbol("k"), sp.Symbol("m", integer=True, nonnegative=True)
nu, norm, theta0, theta1, theta2 = sp.symbols("nu I theta0 theta1 theta2", positive=True)
SIDES = (("", "r > r′", rp, r), (".2", "r < r′", r, rp))


def radial_green(degree: Any, inner: Any, outer: Any) -> Any:
    return named("g", I / k * sg.riccati_j(degree, k * inner) * sg.riccati_h1(degree, k * outer))


def products(g: Any) -> list[Any]:
    return [part / (r * rp) for part in (g, Derivative(g, r), Derivative(g, rp), Derivative(g, r, rp))]


def angular_products(here: Any, there: Any, order: Any) -> list[Any]:
    column = runs["angular_products"](cos(order * (phi - phip)), sin(order * (phi - phip)), *here, *there)
    return [named(f"A_{i // 3 + 1}{i % 3 + 1}", entry) for i, entry in enumerate(column)]


def tm_dyadics(radial: Any, angular: Any) -> tuple[Matrix, Matrix]:
    entries = list(runs["tm_term"](k, *radial, *angular))
    return Matrix(3, 3, entries[:9]), Matrix(3, 3, [0, 0, 0, *entries[9:]])


def te_dyadics(radial: Any, angular: Any) -> tuple[Matrix, Matrix]:
    entries, electric, magnetic = runs["te_term"](*radial[:2], *angular), sp.zeros(3), sp.zeros(3)
    electric[1:, 1:], magnetic[:, 1:] = Matrix(2, 2, entries[:4]), Matrix(3, 2, entries[4:])
    return electric, magnetic


def components(dyadic: Any) -> Matrix:
    return Matrix([[sg.dot(row, sg.dot(dyadic, column)) for column in S.primed.basis] for row in S.basis])


def add_to(paper: sg.Derivation) -> None:
    x, y = k * rp, k * r
    w = named("w", x * sg.riccati_h1(nu - 1, x) / sg.riccati_h1(nu, x))
    t = named("t", x * sg.riccati_j(nu + 1, x) / sg.riccati_j(nu, x))
    outer_w = named("W", k * sg.riccati_h1(nu - 1, y) / sg.riccati_h1(nu, y))
    passage, g = named("X", sg.riccati_h1(nu, y) / sg.riccati_h1(nu, x)), radial_green(nu, rp, r)
    paper.claim(
        "solver.radial",
        runs["radial_products"](nu, 1 / rp, 1 / r, w, t, outer_w, passage),
        Matrix([g, Derivative(g, rp), Derivative(g, r), Derivative(g, r, rp)]) / rp,
        "The radial Green's function and its slopes, from ratios that cannot overflow.",
    )

    eigenvalue = nu * (nu + 1)
    weight = named("C", runs["mode_weight"](2 - sp.KroneckerDelta(m, 0), eigenvalue) / norm)
    for wave, boundary, dyadics in (("TM", "dirichlet", tm_dyadics), ("TE", "neumann", te_dyadics)):
        modes = formulas.ConeModes(m, nu, theta0, boundary)
        ends = []
        for radius, polar in ((r, theta), (rp, thetap)):
            T = named("T", modes.angular(polar), arguments=polar)
            ends.append((eigenvalue * T / radius, Derivative(T, polar), m * T / sin(polar)))
        for suffix, where, inner, outer in SIDES:
            both = dyadics(products(radial_green(nu, inner, outer)), angular_products(ends[0], ends[1], m))
            for field, letter, matrix in zip(("electric", "magnetic"), "em", both, strict=True):
                term = named(f"G_{letter}^{wave}", formulas.mode_term(modes, k, field, norm=norm))
                note = f"A {wave} mode's term of the {field} dyadic, for {where}."
                label = f"solver.{wave}.{letter}{suffix}"
                paper.claim(label, weight * matrix, components(term), note, given=[inner < outer])

    modes = formulas.BiconeModes(m, nu, theta1, theta2)
    span = sp.log(sp.tan(theta2 / 2)) - sp.log(sp.tan(theta1 / 2))
    weight = named("C_0", runs["tem_weight"](span))
    angular = angular_products((0, 1 / sin(theta), 0), (0, 1 / sin(thetap), 0), 0)
    for apex in ("open", "short"):
        for suffix, where, inner, outer in SIDES:
            radial = products(radial_green(0, inner, outer))
            if apex == "short":
                radial = list(runs["shorted_apex"](k, *radial))
            both = tm_dyadics(radial, angular)
            terms = [
                named(f"G_{letter}^TEM", function(modes, k, apex))
                for letter, function in zip("em", (formulas.tem_electric, formulas.tem_magnetic), strict=True)
            ]
            paper.claim(
                f"solver.TEM.{apex}{suffix}",
                weight * Matrix.vstack(*both),
                Matrix.vstack(*map(components, terms)),
                f'The TEM wave\'s terms of both dyadics, for the apex "{apex}" and {where}.',
                given=[inner < outer, theta1 < theta2, theta2 < pi],
            )
            back = named("G_m^back", formulas.tem_magnetic(modes, k, apex, S.primed, S)).T
            both = te_dyadics(radial, angular)
            paper.claim(
                f"solver.slot.{apex}{suffix}",
                weight * Matrix.vstack(*both),
                Matrix.vstack(components(S.curl(back) / k**2), components(back)),
                f"For a magnetic current that wave takes the TE form, as reciprocity demands; {where}.",
                given=[inner < outer, theta1 < theta2, theta2 < pi],
            )
