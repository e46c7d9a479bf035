"""Equations (24) and (25): the dyadics obey Maxwell's equations."""

import sympy as sp
from sympy import DiracDelta, I, Ne, pi

import symgf as sg
from symgf import dot, outer
from symgf.derivations.cone.part2_wave_functions import TM, B, D, L, M, Mode, N, in_cone, s
from symgf.derivations.cone.part3_expansion import stepped, weight
from symgf.derivations.cone.part4_derivatives import curl_jump
from symgf.derivations.cone.part5_dyadics import G_e, G_m

paper = sg.Derivation("Cone: Maxwell's equations")

S, k = sg.Spherical(), sp.Symbol("k")
r, r_p, e_r, theta0 = S.coords[0], S.primed.coords[0], S.basis[0], TM.walls[0]
I_delta, delta_r = S.identity * S.delta, DiracDelta(r - r_p)
tm, source, C = Mode(TM), Mode(TM, S.primed), weight(TM)
LL, NN = stepped(TM, L, L), stepped(TM, N, N)

paper.claim("24a", S.curl(G_e), G_m, "Faraday's law.")
source_curl = s**2 / (k * r) ** 2 * S.curl(outer(D(tm), D(source)) * delta_r)
paper.erratum(
    "24a.2",
    printed=(curl_jump, source_curl),
    corrected=(I * pi * k / 2 * curl_jump, pi / 2 * source_curl),
    note="The two δ terms cancel only with the weights (iπk/2)C and (π/2)C, which the transcription lacks.",
)
paper.erratum(
    "24a.3",
    printed=(S.curl(NN), k * stepped(TM, M, N, marked=False) + curl_jump),
    corrected=(S.curl(NN), k * stepped(TM, M, N) + curl_jump),
    note="As transcribed, N′ for r < r′ lacks its Hankel mark.",
)

paper.claim("24b", S.curl(G_m), k**2 * G_e + I_delta, "Ampère's law, with G_c read as G_e.", given=in_cone)
longitudinal = S.grad(S.div(I * pi * k / 2 * C * (s**2 / k**2 * LL + NN)))
factor = -I * pi * k / 2 * s**2
paper.erratum(
    "24b.2",
    printed=(longitudinal, factor * LL),
    corrected=(longitudinal, factor * C * LL),
    note="As transcribed, the LL′ term of ∇∇·G_A lacks its weight C.",
    given=[Ne(r, r_p), theta0 < pi],
)
paper.erratum(
    "24b.3",
    printed=(longitudinal, factor * C * stepped(TM, L, L, marked=False)),
    corrected=(longitudinal, factor * C * LL),
    note="As transcribed, the primed functions for r < r′ lack their Hankel mark.",
    given=[Ne(r, r_p), theta0 < pi],
)

paper.claim("25", S.div(G_e), -S.div(I_delta) / k**2, "Charge is conserved.", given=in_cone)
one_term = S.div(I * pi * k / 2 * C * NN)
first_line = factor * dot(e_r, D(tm)) * B(source) * I / (k**2 * r**2) * delta_r
paper.erratum(
    "25.2",
    printed=(one_term, first_line),
    corrected=(one_term, C * s / (k * r) * first_line),
    note="As transcribed, each term of the first line lacks the factor C s/(kr).",
    given=[theta0 < pi],
)
