"""Equations (13) to (20): the derivatives of the terms of G_A across r = r′."""

import sympy as sp
from sympy import Derivative, DiracDelta, Expr, Heaviside, I, besselj, bessely, pi

import symgf as sg
from symgf import cross, dot, named, outer
from symgf.derivations.cone.part1_potential import A
from symgf.derivations.cone.part2_wave_functions import TE, TM, B, D, L, M, Mode, N, s
from symgf.derivations.cone.part3_expansion import stepped

paper = sg.Derivation("Cone: derivatives across r = r′")

S = sg.Spherical()
r, r_p, e_r = S.coords[0], S.primed.coords[0], S.basis[0]
k, x, a, b = sp.symbols("k x a b")
outside, inside, delta_r = Heaviside(r - r_p), Heaviside(r_p - r), DiracDelta(r - r_p)

j, h = sp.jn(TE.degree, k * r), sp.hn1(TE.degree, k * r)
dj_p, dh_p = Derivative(j.subs(r, r_p), r_p), Derivative(h.subs(r, r_p), r_p)
jump = h * dj_p - j * dh_p
paper.claim(
    "13",
    Derivative(h * dj_p * outside + j * dh_p * inside, r),
    Derivative(h, r) * dj_p * outside + Derivative(j, r) * dh_p * inside + jump * delta_r,
    "The derivative of a stepped product has a δ.",
)
wronskian = h * Derivative(j, r) - j * Derivative(h, r)
paper.reading(
    "14", jump * delta_r, wronskian * delta_r, "The stray primes on j are dropped, and A is taken at r = r′."
)

nu = sp.Symbol("nu", real=True)
z = named("z", a * sp.jn(nu, x) + b * sp.yn(nu, x), indices=nu, arguments=x)
paper.claim(
    "15a",
    nu * z.subs(nu, nu - 1) - (nu + 1) * z.subs(nu, nu + 1),
    (2 * nu + 1) * Derivative(z, x),
    "The recurrence holds for every spherical Bessel function, of any order.",
)
paper.erratum(
    "15b",
    printed=(bessely(nu - 1, x) * besselj(nu, x) - bessely(nu, x) * besselj(nu + 1, x), 2 / (pi * x)),
    corrected=(bessely(nu - 1, x) * besselj(nu, x) - bessely(nu, x) * besselj(nu - 1, x), 2 / (pi * x)),
    note="As transcribed, the last factor is Jₙ₊₁; it must be Jₙ₋₁.",
)
paper.claim("16", wronskian, -I / (k * r**2), "The jump across r = r′ is a Wronskian.")

f = sp.Function("f")(r)
paper.claim("17", S.curl(f * A), f * S.curl(A) + cross(e_r, A * f.diff(r)), "The curl of a product.")

tm, te, source = Mode(TM), Mode(TE), Mode(TM, S.primed)
paper.claim("18a", S.grad(S.div(L(tm))), -(k**2) * L(tm), "L is an eigenfunction of ∇∇·.")
paper.claim("18b", S.curl(M(te)), k * N(te), "The curl of M, with (3) repaired.")
paper.claim("18c", S.curl(N(tm)), k * M(tm), "The curl of N, with (3) repaired.")

LL, transverse = stepped(TM, L, L), stepped(TE, M, M) + stepped(TM, N, N)
sheet = outer(cross(e_r, B(tm)), D(source)) * delta_r
paper.claim("19a", S.curl(LL), s * sheet / r * -I / (k * r**2), "The curl of the stepped LL′ is a δ alone.")
curl_jump = s**3 * sheet / (k * r) * I / (k**2 * r**2)
paper.reading(
    "19b",
    S.curl(transverse),
    k * (stepped(TE, N, M) + stepped(TM, M, N)) + curl_jump,
    "The brackets are read so that k multiplies both branches, and each step its whole branch.",
)


def eq_20a(factor: Expr) -> tuple[Expr, Expr]:
    surface = S.grad(s * dot(e_r, D(tm)) * B(source) / r_p * factor * delta_r)
    return S.grad(S.div(LL)), -(k**2) * LL + surface + k**2 * factor * outer(D(tm), D(source)) * delta_r


paper.erratum(
    "20a",
    printed=eq_20a(I / (k**2 * r**2)),
    corrected=eq_20a(I / (k * r**2)),
    note="As transcribed, both δ terms have i/(k²r²); it must be i/(kr²).",
)


def eq_20b(factor: Expr, radial: Expr) -> tuple[Expr, Expr]:
    surface = factor * dot(radial, D(tm)) * B(source) / (k * r_p) * -I / (k**2 * r**2) * delta_r
    return S.grad(S.div(transverse)), S.grad(surface)


paper.erratum(
    "20b",
    printed=eq_20b(s, e_r),
    corrected=eq_20b(s**3, e_r),
    note="As transcribed, μ(μ+1) has the exponent 1/2; it must be 3/2.",
)
paper.erratum(
    "20b.2",
    printed=eq_20b(s**3, S.position),
    corrected=eq_20b(s**3, e_r),
    note="As transcribed, D is dotted with the position vector; it must be the unit vector r̂.",
)
