"""The exported conversions and the kernels of the numeric ones equal F1 and F2, under exp(−iωt)."""

import sympy as sp
from sympy import Derivative, I, Matrix, conjugate, cos, pi, sin

import symgf as sg
from symgf import named
from symgf.derivations.buried.part1_wave_functions import EVEN_M, Wavenumbers
from symgf.derivations.buried.part2_to_spherical import a, b, factorial_ratio
from symgf.derivations.buried.part4_to_cylindrical import F2_weights
from symgf.formulas import KERNELS, buried

paper = sg.Derivation("Buried: the conversions that symgf runs")

kernels = KERNELS["conversions"]
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
k, psi = sp.symbols("k_0 psi", positive=True)
rising, given = Wavenumbers(k, k * sin(psi), I * k * cos(psi)), [m <= n, psi < pi]

F1 = [(-1) ** m * conjugate(a(m, n, rising)), (-1) ** m * I * conjugate(b(m, n, rising))]
own, crossed = F2_weights(EVEN_M, m, n, rising)
F2 = [(-1) ** m * conjugate(own), -((-1) ** m) * I * conjugate(crossed)]
arguments = n, m, k * sin(psi), k * cos(psi), k, "up", None
exported = *buried.cylindrical_to_spherical(*arguments), *buried.spherical_to_cylindrical(*arguments)
paper.claim(
    "conversion",
    Matrix([named(f"{letter}^symgf", value) for letter, value in zip("abpq", exported, strict=True)]),
    Matrix([*F1, *F2]),
    "For exp(−iωt) and the even wave plus i times the odd, symgf exports the conjugates of F1 and F2. "
    "These are polynomials in sin ψ and cos ψ, so it holds at complex angles too.",
    given=given,
)

norm = named("Lambda", sp.sqrt((2 * n + 1) * factorial_ratio(m, n) / (4 * pi)), indices=(m, n))
Y = named("Y", norm * sg.ferrers_p(n, m, cos(psi)), indices=(m, n))
grad_Y = Derivative(Y, psi), m * Y / sin(psi)
paper.claim(
    "conversion.spherical",
    kernels["to_spherical"](k, sin(psi), n, I ** (n - m), *grad_Y),
    Matrix(F1) / norm,
    "The numeric table of F1 is the same, for orthonormal Y.",
    given=given,
)
paper.claim(
    "conversion.cylindrical",
    kernels["to_cylindrical"](k, k * cos(psi), (-I) ** (n - m), *grad_Y),
    Matrix(F2) * norm,
    "Likewise the table of F2.",
    given=given,
)
