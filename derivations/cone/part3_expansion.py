"""Equations (8) to (12): G_A as an expansion in the wave functions."""

from collections.abc import Callable

import sympy as sp
from sympy import Derivative, DiracDelta, Expr, Heaviside, I, Integral, cos, hn1, jn, oo, pi, sin

import symgf as sg
from symgf import named, outer
from symgf.derivations.cone import part2_wave_functions as waves
from symgf.derivations.cone.part2_wave_functions import BI_TE, BI_TM, TE, TM, L, M, Mode, N, angular, s
from symgf.formulas.cone import ConicalModes

paper = sg.Derivation("Cone: the eigenfunction expansion")

S = sg.Spherical()
(r, theta, phi), r_p = S.coords, S.primed.coords[0]
k, K, alpha = sp.Symbol("k"), sp.Symbol("K", positive=True), sp.Symbol("alpha", real=True)
m, lam = TE.indices
I_delta = S.identity * S.delta
WaveFunction = Callable[[Mode], Expr]

a, b, c = sp.symbols("a b c")
tm = Mode(TM, wavenumber=K)
U = named("U", a * L(tm) + b * M(tm) + c * N(tm))
solution = U / (K**2 - k**2)
paper.reading(
    "8",
    -(S.laplacian(solution) + k**2 * solution),
    U,
    "The resolvent, with the operator −∇² and λ_ν read as K².",
)

# (9) has the weights of (10).


def norm(modes: ConicalModes) -> Expr:
    t = modes.norm.variables[0]
    return named("I", Integral(angular(modes, t) ** 2 * sin(t), (t, *modes.region)), indices=modes.indices)


def eq_10(modes: ConicalModes) -> Expr:
    return (2 - sp.KroneckerDelta(m, 0)) / (pi**2 * modes.degree * (modes.degree + 1) * norm(modes))


def weight(modes: ConicalModes) -> Expr:
    return named("C", eq_10(modes), indices=modes.indices)


def series(modes: ConicalModes, term: Callable[[Expr], Expr]) -> Expr:
    """The sum of C · term(phase) over m, the degrees, and even and odd."""
    return sg.mode_sum(weight(modes) * sum(map(term, waves.PARITIES)), modes)


def dyad(modes: ConicalModes, wave: WaveFunction, phase: Expr = alpha) -> Expr:
    """Such as M(K) M′(K)."""
    return outer(wave(Mode(modes, S, jn, K, phase)), wave(Mode(modes, S.primed, jn, K, phase)))


def eq_9(dirichlet: ConicalModes, neumann: ConicalModes, factor: Expr = K**2) -> Expr:
    """Its right side. (11) has another `factor`."""

    def of_tm(phase: Expr) -> Expr:
        dyads = s**2 / K**2 * dyad(dirichlet, L, phase) + dyad(dirichlet, N, phase)
        return Integral(factor * dyads, (K, 0, oo))

    def of_te(phase: Expr) -> Expr:
        return Integral(factor * dyad(neumann, M, phase), (K, 0, oo))

    return series(dirichlet, of_tm) + series(neumann, of_te)


paper.claim(
    "9", I_delta, eq_9(TM, TE), "The waves of a cone are complete, with λ = 0 left out.", given=waves.in_cone
)
F_tem = named("F_TEM", BI_TM.tem_pattern(S, S.primed))
tem_delta = outer(S.basis[1], S.primed.basis[1]) * F_tem * DiracDelta(r - r_p) / r**2
paper.erratum(
    "9.2",
    printed=(I_delta, eq_9(BI_TM, BI_TE)),
    corrected=(I_delta, eq_9(BI_TM, BI_TE) + tem_delta),
    note="For a bicone, the expansion as transcribed lacks the TEM wave.",
    given=waves.in_bicone,
)

paper.define(
    "10a",
    weight(TM),
    eq_10(TM),
    "The weight of a TM mode. Its norm I is read with P(−cos θ), or it diverges.",
)
paper.claim(
    "10a.2",
    Integral(cos(m * phi) ** 2, (phi, 0, 2 * pi)),
    2 * pi / (2 - sp.KroneckerDelta(m, 0)),
    "The factor 2 − δ₀ comes from the azimuth.",
)
T_mu = angular(TM)
paper.claim(
    "10a.3",
    Derivative(sin(theta) * T_mu * Derivative(T_mu, theta), theta),
    sin(theta) * (Derivative(T_mu, theta) ** 2 + (m * T_mu / sin(theta)) ** 2 - s**2 * T_mu**2),
    "The factor s² does too: under either wall condition, ∇Y has s² times the norm of Y.",
)
paper.define("10b", weight(TE), eq_10(TE), "The weight of a TE mode, read likewise.")
T_lam = angular(TE)
by_degree = T_lam * Derivative(T_lam, theta, lam) - Derivative(T_lam, theta) * Derivative(T_lam, lam)
paper.claim(
    "10b.2",
    Derivative(sin(theta) * by_degree, theta),
    -(2 * lam + 1) * T_lam**2 * sin(theta),
    "The integrand of I is a derivative, so either norm has a closed form at the wall.",
)

lossy, resolvent = [sp.im(k) > 0], K**2 / (K**2 - k**2)
G_spectral = named("G_A^spectral", eq_9(TM, TE, resolvent))
paper.claim(
    "11",
    S.laplacian(G_spectral) + k**2 * G_spectral,
    -I_delta,
    "The integral over K solves (1). A bicone would add its TEM wave, as in (9).",
    given=waves.in_cone + lossy,
)


def stepped(
    modes: ConicalModes, first: WaveFunction, second: WaveFunction, phase: Expr = alpha, marked: bool = True
) -> Expr:
    """Such as M⁽¹⁾N′ for r > r′ and M N′⁽¹⁾ for r < r′. If not `marked`, it lacks that last Hankel mark."""

    def branch(here: sp.FunctionClass, there: sp.FunctionClass) -> Expr:
        return outer(first(Mode(modes, S, here, k, phase)), second(Mode(modes, S.primed, there, k, phase)))

    return Heaviside(r - r_p) * branch(hn1, jn) + Heaviside(r_p - r) * branch(jn, hn1 if marked else jn)


def stepped_series(modes: ConicalModes, first: WaveFunction, second: WaveFunction) -> Expr:
    return series(modes, lambda phase: stepped(modes, first, second, phase))


MM_integral = Integral(resolvent * dyad(TE, M), (K, 0, oo))
paper.erratum(
    "12",
    printed=(MM_integral, I * pi * k / 2 * stepped(TE, M, M, marked=False)),
    corrected=(MM_integral, I * pi * k / 2 * stepped(TE, M, M)),
    note="As transcribed, the primed functions for r < r′ lack their Hankel mark.",
    given=lossy,
)
longitudinal = series(TM, lambda phase: s**2 / k**2 * stepped(TM, L, L, phase))
G_A = named("G_A", I * pi * k / 2 * (longitudinal + stepped_series(TM, N, N) + stepped_series(TE, M, M)))
paper.claim(
    "12.2",
    G_spectral,
    G_A,
    "With those marks (12) is (11) integrated: the static parts of the L and N integrals cancel.",
    given=lossy,
)
