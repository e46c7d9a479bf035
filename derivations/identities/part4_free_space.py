"""The Green's functions of free space, as `symgf.formulas.free_space` has them."""

import sympy as sp

import symgf as sg
from symgf.derivations.identities.part1_vector_calculus import SYSTEMS
from symgf.formulas import free_space

paper = sg.Derivation("Free space")

C, k = sg.Cartesian(), sp.Symbol("k")

for number, (adjective, system) in enumerate(SYSTEMS.items(), start=1):
    scalar = free_space.scalar(system, k)
    paper.claim(
        f"free-space.{number}",
        system.laplacian(scalar) + k**2 * scalar,
        -system.delta,
        f"The scalar Green's function, in {adjective} coordinates.",
    )

g, I_delta = free_space.scalar(C, k), C.identity * C.delta
G_e, G_m = sg.named("G_e", free_space.electric(C, k)), sg.named("G_m", free_space.magnetic(C, k))
paper.claim(
    "free-space.4",
    g * C.identity + C.grad(C.grad(g)) / k**2,
    G_e,
    "(I + ∇∇/k²)g is the closed form, with the δ term −I/3k² of an excluded ball.",
)
paper.claim("free-space.5", C.curl(G_e), G_m, "G_m = ∇×G_e.")
paper.claim("free-space.6", C.curl(C.curl(G_e)) - k**2 * G_e, I_delta, "G_e solves its equation, δ and all.")
paper.claim("free-space.7", C.div(G_e), -C.div(I_delta) / k**2, "Charge is conserved.")
exchanged = sp.Subs(G_e.T, C.coords + C.primed.coords, C.primed.coords + C.coords)
paper.claim("free-space.8", G_e, exchanged, "Reciprocity of G_e.")
paper.claim(
    "free-space.9",
    C.primed.curl(G_e.T),
    -G_m,
    "The curl at the source point is minus that at the field point.",
)
