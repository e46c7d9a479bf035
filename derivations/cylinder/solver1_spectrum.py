"""The spectral function that symgf exports, under its own time factor exp(−iωt)."""

import sympy as sp
from sympy import I, Matrix

import symgf as sg
from symgf.derivations.cylinder.part2_boundary_problem import Problem
from symgf.derivations.cylinder.part3_spectrum import numerator_and_denominator
from symgf.formulas import cylinder

paper = sg.Derivation("Cylinder: the exported spectrum")

alpha, u, eps = sp.Symbol("alpha", integer=True, nonnegative=True), sp.Symbol("u"), sp.Symbol("epsilon'")
k0, rho0, rho1, Z0 = sp.symbols("k_0 rho_0 rho_1 Z_0", positive=True)

g = cylinder.spectral_function(alpha, u, k0, rho0, rho1, eps, Z0)
paper.define("solver.g", "g", g, "The spectral function that symgf exports.")
paper.claim(
    "solver.g.coated",
    Matrix(sp.fraction(g)),
    numerator_and_denominator(Problem(j=-I)),
    "Its numerator and its denominator. So g is ρ₀ times the spectrum B.",
)
paper.claim(
    "solver.g.bare",
    sp.Subs(g, eps, 1),
    cylinder.bare_spectral_function(alpha, u, k0, rho0, Z0),
    "With a coat of vacuum, it is that of the bare cylinder.",
)
