"""The steps of the `buried` derivation that tie the numeric conversions to F1 and F2. They use exp(−iωt)."""

import sympy as sp
from symgf.derivations._buried_waves import EVEN_M, Spectrum, a, b, m, n, orders, ratio, spectral_weights
from sympy import Derivative, I, Matrix, conjugate, cos, pi, sin

import symgf as sg
from symgf import named
from symgf.formulas import KERNELS


def state_tables(paper: sg.Derivation) -> None:
    own, paper.convention = paper.convention, "physics"
    kernels, (k, angle) = KERNELS["conversions"], sp.symbols("k_0 psi", positive=True)
    rising = Spectrum(k, k * sin(angle), I * k * cos(angle))
    norm = named("Lambda", sp.sqrt((2 * n + 1) * ratio(m, n) / (4 * pi)), indices=(m, n))
    Y = named("Y", norm * sg.ferrers_p(n, m, cos(angle)), indices=(m, n))
    angular = Derivative(Y, angle), m * Y / sin(angle)
    same, crossed = (conjugate(coefficient(m, n, rising)) for coefficient in (a, b))
    paper.claim(
        "conversion.spherical",
        kernels["to_spherical"](k, sin(angle), n, I ** (n - m), *angular),
        Matrix([(-1) ** m * coefficient / norm for coefficient in (same, I * crossed)]),
        "The numeric table of F1 is the conjugate of (4), for the even wave plus i times the odd, and with "
        "orthonormal Y. Both sides are polynomials in sin ψ and cos ψ, so it holds at complex angles too.",
        given=[*orders, angle < pi],
    )
    same, crossed = map(conjugate, spectral_weights(EVEN_M, m, n, rising))
    paper.claim(
        "conversion.cylindrical",
        kernels["to_cylindrical"](k, k * cos(angle), (-I) ** (n - m), *angular),
        Matrix([(-1) ** m * spectrum * norm for spectrum in (same, -I * crossed)]),
        "Likewise the table of F2.",
        given=[*orders, angle < pi],
    )
    paper.convention = own
