"""Wronskians, orthogonality and addition theorems of the Bessel and Legendre functions."""

import sympy as sp
from sympy import Derivative, Expr, I, Integral, KroneckerDelta, Sum, cos, exp, factorial, oo, pi, sin

import symgf as sg

paper = sg.Derivation("Bessel and Legendre functions")

S = sg.Spherical()
(r, theta, phi), (_, theta_p, phi_p) = S.coords, S.primed.coords
k, w = sp.symbols("k w")
nu, mu = sp.symbols("nu mu", real=True)
n, m, p = sp.symbols("n m p", integer=True, nonnegative=True)
a, b, u = sp.symbols("a b u", positive=True)

# Wronskians


def W(first: Expr, second: Expr) -> Expr:
    return first * Derivative(second, w) - Derivative(first, w) * second


paper.claim("wronskian.1", W(sp.besselj(nu, w), sp.bessely(nu, w)), 2 / (pi * w), "The Wronskian of J and Y.")
paper.claim(
    "wronskian.2",
    W(sp.besselj(nu, w), sp.besselj(-nu, w)),
    -2 * sin(pi * nu) / (pi * w),
    "The Wronskian of J of opposite orders.",
)
paper.claim(
    "wronskian.3",
    W(sp.hankel1(nu, w), sp.hankel2(nu, w)),
    -4 * I / (pi * w),
    "The Wronskian of the two Hankel functions.",
)
paper.claim("wronskian.4", W(sp.besseli(nu, w), sp.besselk(nu, w)), -1 / w, "The Wronskian of I and K.")
paper.claim(
    "wronskian.5", W(sp.jn(nu, w), sp.hn1(nu, w)), I / w**2, "The Wronskian of the spherical j and h⁽¹⁾."
)
paper.claim(
    "wronskian.6",
    W(sg.spherical_i(nu, w), sg.spherical_k(nu, w)),
    -pi / (2 * w**2),
    "The Wronskian of the spherical i and k.",
)
paper.claim(
    "wronskian.7",
    W(sg.riccati_j(nu, w), sg.riccati_h2(nu, w)),
    -I,
    "The Wronskian of two Riccati–Bessel functions.",
)
paper.claim(
    "wronskian.8",
    W(sg.ferrers_p(nu, mu, w), sg.ferrers_q(nu, mu, w)),
    sp.gamma(nu + mu + 1) / (sp.gamma(nu - mu + 1) * (1 - w**2)),
    "The Wronskian of the Ferrers functions.",
)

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
P, P_p = sp.assoc_legendre(n, m, cos(theta)), sp.assoc_legendre(p, m, cos(theta))
norm = 2 / (2 * n + 1) * factorial(n + m) / factorial(n - m)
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

cos_gamma = cos(theta) * cos(theta_p) + sin(theta) * sin(theta_p) * cos(phi - phi_p)
harmonics = P * P.subs(theta, theta_p) * cos(m * (phi - phi_p))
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
