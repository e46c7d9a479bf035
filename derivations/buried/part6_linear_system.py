"""F5: the linear system for the body's coefficients, which the paper leaves out."""

from collections.abc import Callable

import sympy as sp
from sympy import Eq, Expr, Integral, Matrix, Sum, exp, oo

import symgf as sg
from symgf import named
from symgf.derivations.buried.part1_wave_functions import (
    EVEN_M,
    ODD_N,
    Wave,
    cylindrical,
    outgoing,
    spherical,
)
from symgf.derivations.buried.part2_to_spherical import a, b, term_of_3
from symgf.derivations.buried.part4_to_cylindrical import F2_weights
from symgf.derivations.buried.part5_excitation import AIR, GROUND, D, from_below, tangential
from symgf.formulas import sphere

paper = sg.Derivation("Buried: the linear system", convention="engineering")

S = sg.Spherical()
r, z = S.coords[0], sg.Cylindrical().coords[2]
n, ell = sp.symbols("n l", integer=True, positive=True)
m, k3 = sp.Symbol("m", integer=True, nonnegative=True), sp.Symbol("k_3")
d, R = sp.symbols("d R", positive=True)
u1, (k2, lam, u2) = AIR.u, GROUND

c, g, T, W = map(sp.IndexedBase, "cgTW")
paper.define(
    "F5",
    c[n],
    T[n] * (g[n] + Sum(W[n, ell] * c[ell], (ell, 1, oo))),
    "The system that the paper leaves out, for each m: the sphere scatters the excitation g and the "
    "echo of its own field c. An index stands for a degree and for M or Ñ.",
)

# The boundary conditions on the sphere, and on the surface of the ground

scattered, entering = sp.symbols("s t")
for wave, kind, contrast, scale in ((EVEN_M, "TE", k2 / k3, k3 / k2), (ODD_N, "TM", k3 / k2, 1)):
    outside = spherical(wave, m, n, k2) + scattered * outgoing(wave, m, n, k2)
    inside = entering * spherical(wave, m, n, k3)
    paper.solve(
        f"F5.sphere.{kind}",
        [Eq(tangential(field, outside, system=S), tangential(field, inside, system=S)) for field in "EH"],
        [scattered, entering],
        f"A {kind} wave meets a ball of k₃. Tangential E and H are continuous.",
        given=[Eq(r, R), m <= n],
        deferred=True,
    )
    face = sphere.interface(n, k3 * R, k2 * R, contrast, "engineering")
    mie = {scattered: named(f"T^{kind}", face.R21), entering: named(f"S^{kind}", scale * face.T21)}
    paper.claim(
        f"F5.sphere.{kind}.forms",
        Matrix([*mie]),
        Matrix([*mie.values()]),
        "T is Mie's coefficient.",
        given=[m <= n],
        using=f"F5.sphere.{kind}",
    )
    for field in "EH":
        paper.claim(
            f"F5.sphere.{kind}.{field}",
            tangential(field, outside.xreplace(mie), system=S),
            tangential(field, inside.xreplace(mie), system=S),
            f"So with T and S, tangential {field} is continuous.",
            given=[Eq(r, R)],
        )

    R_21, T_21 = from_below(wave)
    below = cylindrical(wave, m, GROUND) + R_21 * exp(-2 * u2 * d) * cylindrical(wave, m, GROUND.reversed)
    above = T_21 * exp((u1 - u2) * d) * cylindrical(wave, m, AIR)
    for field in "EH":
        paper.claim(
            f"F5.surface.{kind}.{field}",
            tangential(field, below),
            tangential(field, above),
            f"The surface reflects and transmits each {kind} wave of F2. Tangential {field} is continuous.",
            given=[Eq(z, d)],
        )

# The matrix W


def integrands(
    wave: Wave, order: Expr, row: Expr, column: Expr, reflection: Callable[[Wave], Expr]
) -> tuple[Expr, Expr]:
    """From the outgoing wave of the degree `column`, to the regular wave and its partner of `row`."""
    weights = zip(F2_weights(wave, order, column, GROUND), (wave, wave.partner), strict=True)
    own, crossed = (weight * reflection(each) * exp(-2 * u2 * d) for weight, each in weights)
    a_row, b_row = a(order, row, GROUND.reversed), b(order, row, GROUND.reversed)
    return own * a_row + wave.sign * crossed * b_row, crossed * a_row - wave.sign * own * b_row


def entries(wave: Wave, row: Expr, column: Expr) -> tuple[Expr, Expr]:
    """Those integrands under the surface of the ground."""
    own, crossed = integrands(wave, m, row, column, lambda each: from_below(each).R)
    return (
        named(f"W^{wave.letter}{wave.letter}", own, indices=(row, column)),
        named(f"W^{wave.dual.letter}{wave.letter}", crossed, indices=(row, column)),
    )


for wave in (EVEN_M, ODD_N):
    reflected = sum(
        weight * from_below(each).R * term_of_3(each, m, n, GROUND.reversed)
        for weight, each in zip(F2_weights(wave, m, ell, GROUND), (wave, wave.partner), strict=True)
    )
    W_own, W_crossed = entries(wave, n, ell)
    paper.claim(
        f"F5.echo.{wave.letter}",
        reflected * exp(-2 * u2 * d),
        W_own * spherical(wave, m, n, k2) + W_crossed * spherical(wave.partner, m, n, k2),
        f"F2 upwards, that reflection and F1 downwards give the integrands of W for the {wave}.",
        given=[m <= n, m <= ell],
    )

(MM, NM), (NN, _) = entries(EVEN_M, n, ell), entries(ODD_N, n, ell)
(MM_back, _), (NN_back, MN_back) = entries(EVEN_M, ell, n), entries(ODD_N, ell, n)
paper.claim(
    "F5.reciprocity",
    Matrix([MM, NN, NM]) / D(n),
    Matrix([MM_back, NN_back, MN_back]) / D(ell),
    "W is symmetric, once its rows are divided by the weights D.",
    given=[m <= n, m <= ell],
)
one = sp.S.One
under_metal, _ = integrands(EVEN_M, one, one, one, lambda each: -1 if each.letter == "M" else 1)
paper.claim(
    "F5.image",
    Integral(under_metal, (lam, 0, oo)),
    sp.hn2(0, 2 * k2 * d) - sp.hn2(2, 2 * k2 * d) / 2,
    "Under a conductor, W of a horizontal magnetic dipole is the field of its image.",
    given=[sp.im(k2) < 0],
)
