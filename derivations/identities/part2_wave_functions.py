"""Each family of `symgf.waves` against its definition from a scalar wave ψ, and then its curl relations."""

import sympy as sp
from sympy import I, cos, exp, sin

import symgf as sg
from symgf import dot, waves

paper = sg.Derivation("Vector wave functions")

C, Z, S = sg.Cartesian(), sg.Cylindrical(), sg.Spherical()
(r, theta, phi), (rho, _, z) = S.coords, Z.coords
k, h, kx, ky = sp.symbols("k h k_x k_y")
nu = sp.Symbol("nu", real=True)
n, m = sp.symbols("n m", integer=True, nonnegative=True)

P = sp.assoc_legendre(n, m, cos(theta))
P_nu, Q_nu = sg.ferrers_p(nu, m, cos(theta)), sg.ferrers_q(nu, m, cos(theta))
# Each family's coordinates, its waves, and its ψ.
FAMILIES = {
    "spherical-even": (S, waves.spherical(S, n, m, k, "j", "even"), sp.jn(n, k * r) * P * cos(m * phi)),
    "spherical-odd": (S, waves.spherical(S, n, m, k, "y", "odd"), sp.yn(n, k * r) * P * sin(m * phi)),
    "spherical-exp": (S, waves.spherical(S, n, m, k, "h1", None), sp.hn1(n, k * r) * P * exp(I * m * phi)),
    "conical-P": (S, waves.conical(S, nu, m, k, "h2"), sp.hn2(nu, k * r) * P_nu * cos(m * phi)),
    "conical-Q": (S, waves.conical(S, nu, m, k, "h1", angular="Q"), sp.hn1(nu, k * r) * Q_nu * cos(m * phi)),
    "cylindrical-wave": (
        Z,
        waves.cylindrical(Z, n, h, k, "h1"),
        sp.hankel1(n, sp.sqrt(k**2 - h**2) * rho) * cos(n * phi) * exp(I * h * z),
    ),
    "plane-wave": (
        C,
        waves.plane(C, kx, ky, k),
        exp(I * dot(C.vector(kx, ky, sp.sqrt(k**2 - kx**2 - ky**2)), C.position)),
    ),
}

for name, (system, (L, M, N), psi) in FAMILIES.items():
    pilot = S.position if system == S else system.basis[2]
    paper.claim(f"{name}.1", L, system.grad(psi), "L is the gradient of the scalar wave ψ.")
    paper.claim(f"{name}.2", M, system.curl(psi * pilot), "M is the curl of ψ times the pilot vector.")
    paper.claim(f"{name}.3", system.curl(M), k * N, "∇×M = kN.")
    paper.claim(f"{name}.4", system.curl(N), k * M, "∇×N = kM.")
    paper.claim(f"{name}.5", system.div(M), 0, "∇·M = 0.")
    paper.claim(f"{name}.6", system.div(N), 0, "∇·N = 0.")
    paper.claim(f"{name}.7", system.curl(L), 0, "∇×L = 0.")
    paper.claim(f"{name}.8", system.div(L), -(k**2) * psi, "∇·L = −k²ψ.")
