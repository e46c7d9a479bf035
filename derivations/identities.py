"""The textbook base: vector calculus, wave functions, Wronskians, orthogonality and free space."""

from typing import Any

import sympy as sp
from sympy import Derivative, I, Integral, KroneckerDelta, Sum, cos, exp, factorial, oo, pi, sin

import symgf as sg
from symgf import cross, dot, outer
from symgf.formulas import free_space

paper = sg.Derivation(
    "Vector waves and the free-space dyadic",
    source="Standard results of vector calculus and of the theory of special functions",
)

C, Z, S = sg.Cartesian(), sg.Cylindrical(), sg.Spherical()
SYSTEMS = {"cartesian": C, "cylindrical": Z, "spherical": S}
r, theta, phi = S.coords
k, h, kx, ky, w = sp.symbols("k h k_x k_y w")
nu, mu = sp.symbols("nu mu", real=True)
n, m, p = sp.symbols("n m p", integer=True, nonnegative=True)
a, b, u = sp.symbols("a b u", positive=True)

# Vector and dyadic calculus, on undefined functions

for name, system in SYSTEMS.items():
    grad, div, curl, laplacian, Id = system.grad, system.div, system.curl, system.laplacian, system.identity

    def unknown(letter: str, system: Any = system) -> Any:
        return sp.Function(letter)(*system.coords)

    f = unknown("f")
    A, B = (sg.named(v, system.vector(*(unknown(f"{v}_{i}") for i in "123"))) for v in "AB")
    G = sg.named("G", system.dyadic([[unknown(f"G_{i}{j}") for j in "123"] for i in "123"]))
    identities = [
        (curl(grad(f)), 0, "A gradient has no curl"),
        (div(curl(A)), 0, "A curl has no divergence"),
        (curl(curl(A)), grad(div(A)) - laplacian(A), "The curl of a curl"),
        (div(f * A), f * div(A) + dot(A, grad(f)), "The divergence of a multiple"),
        (curl(f * A), f * curl(A) + cross(grad(f), A), "The curl of a multiple"),
        (div(cross(A, B)), dot(B, curl(A)) - dot(A, curl(B)), "The divergence of a cross product"),
        (curl(cross(A, B)), div(outer(B, A) - outer(A, B)), "The curl of a cross product"),
        (grad(dot(A, B)), dot(grad(A), B) + dot(grad(B), A), "The gradient of a dot product"),
        (grad(system.position), Id, "The gradient of R is the unit dyadic"),
        (div(f * Id), grad(f), "The divergence of f times I"),
        (curl(f * Id), cross(grad(f), Id), "The curl of f times I"),
        (curl(outer(A, B)), outer(curl(A), B) - cross(A, grad(B)), "The curl of a dyad"),
        (div(curl(G)), 0, "The curl of a dyadic has no divergence"),
        (curl(curl(G)), grad(div(G)) - laplacian(G), "The curl of a dyadic's curl"),
        (
            div(cross(A, curl(G)) + cross(curl(A), G)),
            dot(curl(curl(A)), G) - dot(A, curl(curl(G))),
            "Green's second vector-dyadic identity",
        ),
    ]
    for number, (lhs, rhs, note) in enumerate(identities, start=1):
        paper.claim(
            f"{name}.{number}",
            lhs,
            rhs,
            f"{note}, in {name.replace('c', 'C', name == 'cartesian')} coordinates.",
        )

# Wave functions: each family against its definition, and then its curl relations

rho, _, z = Z.coords
P, Q = sp.assoc_legendre(n, m, cos(theta)), sg.ferrers_q(nu, m, cos(theta))
families = {
    "spherical-even": (S, sg.waves.spherical(S, n, m, k, "j", "even"), sp.jn(n, k * r) * P * cos(m * phi)),
    "spherical-odd": (S, sg.waves.spherical(S, n, m, k, "y", "odd"), sp.yn(n, k * r) * P * sin(m * phi)),
    "spherical-exp": (S, sg.waves.spherical(S, n, m, k, "h1", None), sp.hn1(n, k * r) * P * exp(I * m * phi)),
    "conical-P": (
        S,
        sg.waves.conical(S, nu, m, k, "h2"),
        sp.hn2(nu, k * r) * sg.ferrers_p(nu, m, cos(theta)) * cos(m * phi),
    ),
    "conical-Q": (S, sg.waves.conical(S, nu, m, k, "h1", angular="Q"), sp.hn1(nu, k * r) * Q * cos(m * phi)),
    "cylindrical-wave": (
        Z,
        sg.waves.cylindrical(Z, n, h, k, "h1"),
        sp.hankel1(n, sp.sqrt(k**2 - h**2) * rho) * cos(n * phi) * exp(I * h * z),
    ),
    "plane-wave": (
        C,
        sg.waves.plane(C, kx, ky, k),
        exp(I * dot(C.vector(kx, ky, sp.sqrt(k**2 - kx**2 - ky**2)), C.position)),
    ),
}
for name, (system, (L, M, N), psi) in families.items():
    pilot = S.position if system == S else system.basis[2]
    relations = [
        (L, system.grad(psi), "L is the gradient of the scalar wave ψ."),
        (M, system.curl(psi * pilot), "M is the curl of ψ times the pilot vector."),
        (system.curl(M), k * N, "∇×M = kN."),
        (system.curl(N), k * M, "∇×N = kM."),
        (system.div(M), 0, "∇·M = 0."),
        (system.div(N), 0, "∇·N = 0."),
        (system.curl(L), 0, "∇×L = 0."),
        (system.div(L), -(k**2) * psi, "∇·L = −k²ψ."),
    ]
    for number, (lhs, rhs, note) in enumerate(relations, start=1):
        paper.claim(f"{name}.{number}", lhs, rhs, note)

# Wronskians

wronskians = [
    (sp.besselj(nu, w), sp.bessely(nu, w), 2 / (pi * w), "J and Y"),
    (sp.besselj(nu, w), sp.besselj(-nu, w), -2 * sin(pi * nu) / (pi * w), "J of opposite orders"),
    (sp.hankel1(nu, w), sp.hankel2(nu, w), -4 * I / (pi * w), "the two Hankel functions"),
    (sp.besseli(nu, w), sp.besselk(nu, w), -1 / w, "I and K"),
    (sp.jn(nu, w), sp.hn1(nu, w), I / w**2, "the spherical j and h⁽¹⁾"),
    (sg.spherical_i(nu, w), sg.spherical_k(nu, w), -pi / (2 * w**2), "the spherical i and k"),
    (sg.riccati_j(nu, w), sg.riccati_h2(nu, w), -I, "two Riccati–Bessel functions"),
    (
        sg.ferrers_p(nu, mu, w),
        sg.ferrers_q(nu, mu, w),
        sp.gamma(nu + mu + 1) / (sp.gamma(nu - mu + 1) * (1 - w**2)),
        "the Ferrers functions",
    ),
]
for number, (first, second, value, pair) in enumerate(wronskians, start=1):
    wronskian = first * Derivative(second, w) - Derivative(first, w) * second
    paper.claim(f"wronskian.{number}", wronskian, value, f"The Wronskian of {pair}.")

# Orthogonality and norms

paper.claim(
    "orthogonality.1",
    Integral(cos(m * phi) * cos(n * phi), (phi, 0, 2 * pi)),
    pi * (1 + KroneckerDelta(m, 0)) * KroneckerDelta(m, n),
    "Cosines are orthogonal over a period.",
)
paper.claim(
    "orthogonality.2",
    Integral(exp(I * (m - n) * phi), (phi, -pi, pi)),
    2 * pi * KroneckerDelta(m, n),
    "So are the exponentials.",
)
P_nu, P_mu = (sg.ferrers_p(degree, m, cos(theta)) for degree in (nu, mu))
paper.claim(
    "orthogonality.3",
    Derivative(sin(theta) * (P_nu * Derivative(P_mu, theta) - P_mu * Derivative(P_nu, theta)), theta),
    (nu - mu) * (nu + mu + 1) * P_nu * P_mu * sin(theta),
    "Lagrange's identity, from which Legendre functions of different degrees are orthogonal.",
)
P_p, norm = sp.assoc_legendre(p, m, cos(theta)), 2 / (2 * n + 1) * factorial(n + m) / factorial(n - m)
paper.claim(
    "orthogonality.4",
    Integral(P * P_p * sin(theta), (theta, 0, pi)),
    norm * KroneckerDelta(n, p),
    "The Legendre functions of one order are orthogonal, with this norm.",
    given=[m <= n, m <= p],
)
paper.claim(
    "orthogonality.5",
    Integral((Derivative(P, theta) ** 2 + (m * P / sin(theta)) ** 2) * sin(theta), (theta, 0, pi)),
    n * (n + 1) * norm,
    "The angular norm of the waves M and N.",
    given=[m <= n],
)
paper.claim(
    "orthogonality.6",
    Derivative(u**3 / 2 * (sp.jn(nu, k * u) ** 2 - sp.jn(nu - 1, k * u) * sp.jn(nu + 1, k * u)), u),
    (u * sp.jn(nu, k * u)) ** 2,
    "Lommel's integral, which gives the radial norm in a ball.",
)
paper.claim(
    "orthogonality.7",
    Integral(u**2 * sp.jn(n, a * u) * sp.jn(n, b * u), (u, 0, oo)),
    pi * sp.DiracDelta(a - b) / (2 * a * b),
    "The radial norm in all space, which is the axiom of completeness itself.",
)

# Addition theorems

rp, thetap, phip = S.primed.coords
cos_gamma = cos(theta) * cos(thetap) + sin(theta) * sin(thetap) * cos(phi - phip)
harmonics = P * P.subs(theta, thetap) * cos(m * (phi - phip))
paper.claim(
    "addition.1",
    Sum((2 - KroneckerDelta(m, 0)) * factorial(n - m) / factorial(n + m) * harmonics, (m, 0, n)),
    sp.legendre(n, cos_gamma),
    "The addition theorem of the Legendre functions.",
)
gap = sp.sqrt(a**2 + b**2 - 2 * a * b * cos(theta))
paper.claim(
    "addition.2",
    I * u * Sum((2 * n + 1) * sp.jn(n, u * a) * sp.hn1(n, u * b) * sp.legendre(n, cos(theta)), (n, 0, oo)),
    exp(I * u * gap) / gap,
    "The addition theorem of an outgoing spherical wave.",
    given=[a < b],
)
paper.claim(
    "addition.3",
    Sum((2 * n + 1) * I**n * sp.jn(n, k * r) * sp.legendre(n, cos(theta)), (n, 0, oo)),
    exp(I * k * r * cos(theta)),
    "A plane wave in spherical waves.",
)

# Free space

g, G_e, G_m = free_space.scalar(C, k), free_space.electric(C, k), free_space.magnetic(C, k)
G_e, G_m, I_delta = sg.named("G_e", G_e), sg.named("G_m", G_m), C.identity * C.delta
for number, (name, system) in enumerate(SYSTEMS.items(), start=1):
    scalar = free_space.scalar(system, k)
    paper.claim(
        f"free-space.{number}",
        system.laplacian(scalar) + k**2 * scalar,
        -system.delta,
        f"The scalar Green's function, in {name.replace('c', 'C', name == 'cartesian')} coordinates.",
    )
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
