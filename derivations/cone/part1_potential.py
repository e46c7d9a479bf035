"""Equations (1) and (2): the problem for the potential dyadic G_A, which the paper solves in (12)."""

import sympy as sp

import symgf as sg
from symgf import cross, named
from symgf.derivations.cone.part2_wave_functions import in_cone, on_wall
from symgf.derivations.cone.part3_expansion import G_A

paper = sg.Derivation("Cone: the potential dyadic")

S, k = sg.Spherical(), sp.Symbol("k")
e_theta = S.basis[1]

paper.claim(
    "1",
    S.laplacian(G_A) + k**2 * G_A,
    -S.identity * S.delta,
    "G_A, as (12) gives it, solves the vector Helmholtz equation.",
    given=in_cone,
)
paper.claim("1.2", cross(e_theta, G_A), 0, "Its tangential part vanishes on the wall.", given=on_wall)
paper.claim(
    "1.3", S.div(G_A), 0, "So does its divergence, a wall condition that the text leaves out.", given=on_wall
)

A = named("A", S.vector(*(sp.Function(f"A_{name}")(*S.coords) for name in ("r", "theta", "phi"))))
E = named("E", A + S.grad(S.div(A)) / k**2)
paper.define("2a", "E", E, "G_e from G_A, for each column A of G_A.")
paper.claim(
    "2a.2", S.curl(S.curl(E)) - k**2 * E, -(S.laplacian(A) + k**2 * A), "So (1) gives ∇×∇×G_e − k²G_e = Iδ."
)

H = named("H", S.curl(A))
paper.define("2b", "H", H, "G_m from G_A.")
paper.claim("2b.2", S.curl(E), H, "So G_m = ∇×G_e.")
