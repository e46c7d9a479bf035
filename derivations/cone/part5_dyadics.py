"""Equations (21) to (23): the electric and the magnetic dyadic."""

import sympy as sp
from sympy import DiracDelta, Eq, Expr, I, pi, sin

import symgf as sg
from symgf import cross, named, outer
from symgf.derivations.cone import part2_wave_functions as waves
from symgf.derivations.cone.part2_wave_functions import BI_TE, BI_TM, TE, TM, D, M, Mode, N, Y, s
from symgf.derivations.cone.part3_expansion import G_A, norm, series, stepped_series, tem_delta
from symgf.formulas import cone

paper = sg.Derivation("Cone: the electric and magnetic dyadics")

S, k = sg.Spherical(), sp.Symbol("k")
(r, theta, phi), (r_p, theta_p, phi_p) = S.coords, S.primed.coords
e_r, e_theta, _ = S.basis
(theta0,), (theta1, theta2) = TM.walls, BI_TM.walls
delta_r = DiracDelta(r - r_p)


def singular_term(modes: cone.ConicalModes) -> Expr:
    """The last line of (21a)."""

    def term(phase: Expr) -> Expr:
        DD = outer(D(Mode(modes, phase=phase)), D(Mode(modes, S.primed, phase=phase)))
        return pi / 2 * s**2 / (k * r) ** 2 * DD * delta_r

    return -series(modes, term)


def eq_21a(dirichlet: cone.ConicalModes, neumann: cone.ConicalModes) -> Expr:
    transverse = stepped_series(dirichlet, N, N) + stepped_series(neumann, M, M)
    return named("G_e", I * pi * k / 2 * transverse + singular_term(dirichlet))


def eq_21b(dirichlet: cone.ConicalModes, neumann: cone.ConicalModes) -> Expr:
    return named("G_m", I * pi * k**2 / 2 * (stepped_series(dirichlet, M, N) + stepped_series(neumann, N, M)))


G_e, G_m = eq_21a(TM, TE), eq_21b(TM, TE)
paper.claim("21a", G_A + S.grad(S.div(G_A)) / k**2, G_e, "G_e follows from (2a) and (12).")
cone_e = named("G_e^cone", cone.electric(TM, TE, k))
paper.claim("21a.2", G_e, cone_e, "It is the formula that symgf keeps.", given=waves.in_cone)
paper.claim(
    "21a.3",
    cross(e_theta, cone_e),
    0,
    "G_e meets the wall condition.",
    given=[*waves.on_wall, theta0 < theta_p],
)
paper.claim(
    "21a.4",
    cone_e,
    cone.electric(TM, TE, k, system=S.primed, source=S).T,
    "Reciprocity: exchanging the two points transposes G_e.",
)

bicone_e = named("G_e^bicone", cone.electric(BI_TM, BI_TE, k, "open"))
bicone_m = named("G_m^bicone", cone.magnetic(BI_TM, BI_TE, k, "open"))
paper.erratum(
    "21a.5",
    printed=(S.curl(eq_21b(BI_TM, BI_TE)), k**2 * eq_21a(BI_TM, BI_TE) + S.identity * S.delta),
    corrected=(S.curl(bicone_m), k**2 * bicone_e + S.identity * S.delta),
    note="For a bicone, G_e as transcribed lacks the TEM wave, here that of an open apex.",
    given=waves.in_bicone,
)
G_tem = named("G_TEM", cone.tem_electric(BI_TM, k, "short"))
paper.claim(
    "21a.6",
    S.curl(S.curl(G_tem)) - k**2 * G_tem,
    tem_delta,
    "The TEM wave of a shorted apex supplies the missing part of Iδ as well, so the apex must be stated.",
    given=waves.in_bicone,
)
source_inside = [theta1 < theta_p, theta_p < theta2, theta2 < pi]
paper.claim(
    "21a.7",
    cross(e_theta, bicone_e),
    0,
    "The bicone's G_e meets the wall condition at θ₁.",
    given=[Eq(theta, theta1), *source_inside],
)
paper.claim(
    "21a.8",
    cross(e_theta, bicone_e),
    0,
    "The bicone's G_e meets the wall condition at θ₂.",
    given=[Eq(theta, theta2), *source_inside],
)
paper.claim(
    "21a.9",
    bicone_e,
    cone.electric(BI_TM, BI_TE, k, "open", system=S.primed, source=S).T,
    "Reciprocity holds for the bicone, with its Q functions and its TEM wave.",
    given=waves.in_bicone,
)

paper.claim("21b", S.curl(G_A), G_m, "G_m follows from (2b) and (12).")
paper.claim("21b.2", G_m, cone.magnetic(TM, TE, k), "It is the formula that symgf keeps.")
paper.erratum(
    "21b.3",
    printed=(S.curl(bicone_e), eq_21b(BI_TM, BI_TE)),
    corrected=(S.curl(bicone_e), bicone_m),
    note="For a bicone, G_m as transcribed lacks the TEM wave.",
    given=waves.in_bicone,
)

delta_angles = DiracDelta(theta - theta_p) * DiracDelta(phi - phi_p) / sin(theta)
YY = sum(Y(Mode(TM, phase=phase)) * Y(Mode(TM, S.primed, phase=phase)) for phase in waves.PARITIES)
paper.claim(
    "22",
    sg.mode_sum((2 - sp.KroneckerDelta(TM.order, 0)) / (2 * pi * norm(TM)) * YY, TM),
    delta_angles,
    "The Y are complete inside the region. This is the axiom itself, in the paper's normalisation.",
    given=waves.in_cone,
)
paper.claim(
    "23",
    singular_term(TM),
    -outer(e_r, e_r) * delta_angles * delta_r / (k**2 * r**2),
    "The source term, which goes with excluding a thin shell about r = r′ and not a small ball.",
    given=waves.in_cone,
)
