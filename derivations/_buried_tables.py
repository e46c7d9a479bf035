"""The steps of the `buried` derivation that tie the numeric conversions to F1 and F2. They use exp(−iωt)."""

import sympy as sp
from sympy import Derivative, I, Matrix, conjugate, cos, pi, sin

import symgf as sg
from symgf import named
from symgf.derivations._buried_waves import EVEN_M, Spectrum, a, b, m, n, orders, ratio, spectral_weights
from symgf.formulas import KERNELS, buried


def state_tables(paper: sg.Derivation) -> None:
    kernels, (k, angle) = KERNELS["conversions"], sp.symbols("k_0 psi", positive=True)
    rising = Spectrum(k, k * sin(angle), I * k * cos(angle))
    norm = named("Lambda", sp.sqrt((2 * n + 1) * ratio(m, n) / (4 * pi)), indices=(m, n))
    Y = named("Y", norm * sg.ferrers_p(n, m, cos(angle)), indices=(m, n))
    angular = Derivative(Y, angle), m * Y / sin(angle)
    same, crossed = (conjugate(coefficient(m, n, rising)) for coefficient in (a, b))
    regular = [(-1) ** m * same, (-1) ** m * I * crossed]
    same, crossed = map(conjugate, spectral_weights(EVEN_M, m, n, rising))
    outgoing = [(-1) ** m * same, -((-1) ** m) * I * crossed]
    arguments, given = (n, m, rising.lam, k * cos(angle), k, "up", None), [*orders, angle < pi]
    exported = (*buried.cylindrical_to_spherical(*arguments), *buried.spherical_to_cylindrical(*arguments))
    paper.claim(
        "conversion",
        Matrix([named(f"{letter}^symgf", value) for letter, value in zip("abpq", exported, strict=True)]),
        Matrix([*regular, *outgoing]),
        "For exp(−iωt) and the even wave plus i times the odd, symgf exports the conjugates of F1 and F2. "
        "These are polynomials in sin ψ and cos ψ, so it holds at complex angles too.",
        given=given,
    )
    paper.claim(
        "conversion.spherical",
        kernels["to_spherical"](k, sin(angle), n, I ** (n - m), *angular),
        Matrix([coefficient / norm for coefficient in regular]),
        "The numeric table of F1 is the same, for orthonormal Y.",
        given=given,
    )
    paper.claim(
        "conversion.cylindrical",
        kernels["to_cylindrical"](k, k * cos(angle), (-I) ** (n - m), *angular),
        Matrix([spectrum * norm for spectrum in outgoing]),
        "Likewise the table of F2.",
        given=given,
    )
