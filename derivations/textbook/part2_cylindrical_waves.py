"""Section 2: the cylindrical vector wave functions, which serve both the guide and the wedge."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp
from sympy import Derivative, Expr, I, besselj, cos, exp, hankel1, pi

import symgf as sg
from symgf import named, outer

paper = sg.Derivation("Textbook: cylindrical wave functions")

C = sg.Cylindrical()
(rho, phi, z), (e_rho, e_phi, e_z) = C.coords, C.basis
(k, lam), h = sp.symbols("k lambda", positive=True), sp.Symbol("h", real=True)
nu, sigma = sp.Symbol("nu", nonnegative=True), sp.Symbol("sigma", integer=True, nonnegative=True)


class Wave(NamedTuple):
    """The indices and arguments of one wave function."""

    parity: Expr  # 0 for cos νφ, and 1 for sin νφ
    order: Expr
    radial: Expr
    axial: Expr = h
    at: sg.Cylindrical = C  # or C.primed, for the source point
    Z: sp.FunctionClass = besselj  # or hankel1, for a function with the mark (1)

    @property
    def K(self) -> Expr:
        return named("K", sp.sqrt(self.radial**2 + self.axial**2), indices=self.radial)

    @property
    def partner(self) -> "Wave":
        """The other factor of its dyad: at the other point, and with −h."""
        return self._replace(at=C.primed if self.at == C else C, axial=-self.axial)

    def named(self, letter: str, field: Expr) -> Expr:
        marks = "^(1)" * (self.Z is hankel1) + "'" * (self.at != C)
        return named(letter + marks, field, indices=self[:3], arguments=self.axial)


WaveFunction = Callable[[Wave], Expr]


def psi(wave: Wave) -> Expr:
    radius, azimuth, height = wave.at.coords
    across = wave.Z(wave.order, wave.radial * radius) * cos(wave.order * azimuth - wave.parity * pi / 2)
    return wave.named("psi", across * exp(I * wave.axial * height))


def L(wave: Wave) -> Expr:
    return wave.named("L", wave.at.grad(psi(wave)))


def M(wave: Wave) -> Expr:
    return wave.named("M", wave.at.curl(psi(wave) * wave.at.basis[2]))


def N(wave: Wave) -> Expr:
    return wave.named("N", wave.at.curl(M(wave)) / wave.K)


def dyad(F: WaveFunction, wave: Wave) -> Expr:
    """Such as M(h) M′(−h)."""
    return outer(F(wave), F(wave.partner))


w = Wave(sigma, nu, lam)
paper.claim(
    "2.1",
    C.laplacian(psi(w)),
    -(w.K**2) * psi(w),
    "The guide and the wedge share one generating function, which is even in φ for σ = 0 and odd for σ = 1.",
)
paper.claim(
    "2.2",
    M(w),
    Derivative(psi(w), phi) / rho * e_rho - Derivative(psi(w), rho) * e_phi,
    "The wave M has no axial part: it is the electric field of a TE wave.",
)
paper.claim(
    "2.3",
    N(w),
    I * h / w.K * L(w) + w.K * psi(w) * e_z,
    "The wave N is that of a TM wave. It differs from a gradient L by an axial vector.",
)
paper.claim(
    "2.4",
    C.curl(N(w)),
    w.K * M(w),
    "The curl exchanges M and N.",
)

A, B, D = sp.symbols("A B D")
response = named("F", (A * M(w) + B * N(w)) / (w.K**2 - k**2) - D * L(w) / k**2)
paper.claim(
    "2.5",
    C.curl(C.curl(response)) - k**2 * response,
    A * M(w) + B * N(w) + D * L(w),
    "So a source that is expanded in these waves gives its field at once. That is Ohm and Rayleigh's method.",
)
