"""The spectrum of G_zz, which section 3 only cites, from Maxwell's equations and the boundary conditions.

Nothing here comes from the paper or from `symgf.formulas`.
"""

from typing import NamedTuple

import sympy as sp
from sympy import Derivative, DiracDelta, Eq, Expr, Heaviside, I, Integral, Matrix, Subs, Sum, exp, oo, pi

import symgf as sg
from symgf import cross, dot, named

paper = sg.Derivation("Cylinder: the boundary problem", convention="engineering")

Z = sg.Cylindrical()
(rho, phi, z), (_, phi_p, z_p), (e_rho, e_phi, e_z) = Z.coords, Z.primed.coords, Z.basis
alpha, u, eps = sp.Symbol("alpha", integer=True, nonnegative=True), sp.Symbol("u"), sp.Symbol("epsilon'")
k0, rho0, rho1, Z0 = sp.symbols("k_0 rho_0 rho_1 Z_0", positive=True)


def standing(order: Expr, kappa: Expr) -> tuple[Expr, Expr]:
    """The solutions e and f of Bessel's equation with (e, e′) = (0, 1) and (f, f′) = (1, 0) on the metal."""
    J0, Y0 = sp.besselj(order, kappa * rho0), sp.bessely(order, kappa * rho0)
    J, Y = sp.besselj(order, kappa * rho), sp.bessely(order, kappa * rho)
    scale = pi * rho0 / 2
    return scale * (J0 * Y - Y0 * J), scale * (Derivative(Y0, rho0) * J - Derivative(J0, rho0) * Y)


class Wave(NamedTuple):
    """E and H in the coat, and outside it."""

    E: Expr
    H: Expr
    E_out: Expr
    H_out: Expr


class Problem:
    """One term of a point current's field. It varies as exp(jαφ + juz), and `j` is −i for exp(−iωt)."""

    def __init__(self, j: Expr = I, order: Expr = alpha) -> None:
        self.j, self.phase = j, named("psi", exp(I * order * phi + I * u * z))
        self.kappa_1, self.kappa_0 = (
            named(name, -I * sp.sqrt(u**2 - k2) if j == I else sp.sqrt(k2 - u**2))
            for name, k2 in (("kappa_1", eps * k0**2), ("kappa_0", k0**2))
        )
        self.e, self.f = map(named, "ef", standing(order, self.kappa_1))
        hankel = sp.hankel2 if j == I else sp.hankel1
        self.outgoing = named("R", hankel(order, self.kappa_0 * rho) / hankel(order, self.kappa_0 * rho1))
        # Each has continuous axial fields at ρ₁. Only the last has a tangential E on the metal.
        self.waves = {
            "TM": self.wave("TM", self.e, 0),
            "TE": self.wave("TE", 0, self.f),
            "M": self.wave("M", 0, j * self.kappa_1**2 / (k0 * Z0 * rho0) * self.e),
        }
        self.jumps = tm, te, source = [self.jump(name, wave) for name, wave in self.waves.items()]
        # By Cramer's rule, the TM and the TE amplitudes are these two over the determinant.
        self.N_E = named("N_E", te[0] * source[1] - source[0] * te[1])
        self.N_H = named("N_H", source[0] * tm[1] - tm[0] * source[1])
        self.determinant = named("Delta", tm[0] * te[1] - te[0] * tm[1])

    def fields(self, mark: str, E_z: Expr, H_z: Expr, kappa: Expr, permittivity: Expr) -> tuple[Expr, Expr]:
        electric, magnetic = E_z * self.phase * e_z, H_z * self.phase * e_z
        E = Z.curl(Z.curl(electric) - self.j * k0 * Z0 * magnetic) / kappa**2
        H = Z.curl(Z.curl(magnetic) + self.j * k0 * permittivity / Z0 * electric) / kappa**2
        return named(f"E{mark}", E), named(f"H{mark}", H)

    def wave(self, name: str, E_z: Expr, H_z: Expr) -> Wave:
        E_out, H_out = (Subs(part, rho, rho1) * self.outgoing if part != 0 else 0 for part in (E_z, H_z))
        return Wave(
            *self.fields(f"_1^{name}", E_z, H_z, self.kappa_1, eps),
            *self.fields(f"_0^{name}", E_out, H_out, self.kappa_0, 1),
        )

    def jump(self, name: str, wave: Wave) -> Matrix:
        """Of H_φ and E_φ at ρ₁."""
        D_H, D_E = (
            Subs(dot(e_phi, difference), (rho, phi, z), (rho1, 0, 0))
            for difference in (wave.H_out - wave.H, wave.E_out - wave.E)
        )
        return Matrix([named(f"D_H^{name}", D_H), named(f"D_E^{name}", D_E)])

    def total(self, of_tm: Expr, of_te: Expr) -> Wave:
        """The source's wave, with these amplitudes of the other two."""
        parts = zip(("E_1", "H_1", "E_0", "H_0"), *self.waves.values(), strict=True)
        return Wave(*(named(name, of_tm * tm + of_te * te + source) for name, tm, te, source in parts))


problem = Problem()
e, f, psi = problem.e, problem.f, problem.phase
paper.claim(
    "spectrum.basis",
    Matrix([[e, f], [Derivative(e, rho), Derivative(f, rho)]]),
    Matrix([[0, 1], [1, 0]]),
    "The paper only cites its spectrum, so we derive it. The coat's axial fields are made of e and f.",
    given=[Eq(rho, rho0)],
)

A, B = sp.symbols("A B")
E_1, H_1, E_0, H_0 = problem.total(A, B)
paper.claim(
    "spectrum.coat.E",
    Z.curl(E_1),
    -I * k0 * Z0 * H_1,
    "In the coat, the three waves obey Faraday's law for any amplitudes A and B. ωμ is k₀Z₀.",
)
paper.claim("spectrum.coat.H", Z.curl(H_1), I * k0 * eps / Z0 * E_1, "Ampère's law too.")
paper.claim(
    "spectrum.outside.E",
    Z.curl(E_0),
    -I * k0 * Z0 * H_0,
    "Outside it, the three waves obey Faraday's law for any amplitudes A and B. ωμ is k₀Z₀.",
)
paper.claim("spectrum.outside.H", Z.curl(H_0), I * k0 / Z0 * E_0, "Ampère's law too.")
paper.claim(
    "spectrum.source",
    Z.curl(Heaviside(rho - rho0) * E_1),
    -I * k0 * Z0 * Heaviside(rho - rho0) * H_1 - psi * DiracDelta(rho - rho0) / rho0 * e_z,
    "∇×E = −jωμH − M, with no field in the metal and one term of a point current M on it.",
)

D_tm, D_te, D_source = problem.jumps
jump_of_H, jump_of_E = A * D_tm + B * D_te + D_source
paper.claim(
    "spectrum.rim.H",
    cross(e_rho, H_0 - H_1),
    jump_of_H * psi * e_z,
    "At ρ₁ the axial H is continuous, and the azimuthal H has this jump.",
    given=[Eq(rho, rho1)],
)
paper.claim(
    "spectrum.rim.E",
    cross(e_rho, E_0 - E_1),
    jump_of_E * psi * e_z,
    "At ρ₁ the axial E is continuous, and the azimuthal E has this jump.",
    given=[Eq(rho, rho1)],
)
paper.solve(
    "spectrum.amplitudes",
    [Eq(cross(e_rho, E_0), cross(e_rho, E_1)), Eq(cross(e_rho, H_0), cross(e_rho, H_1))],
    [A, B],
    "Both jumps must vanish.",
    given=[Eq(rho, rho1)],
    deferred=True,
)
paper.claim(
    "spectrum.solution",
    problem.determinant * Matrix([A, B]),
    Matrix([problem.N_E, problem.N_H]),
    "A and B are these two N over the determinant Δ of the jumps.",
    using="spectrum.amplitudes",
)
paper.claim(
    "spectrum.value",
    dot(e_z, H_1),
    B * psi,
    "That B is the spectrum of the axial H on the metal.",
    given=[Eq(rho, rho0)],
)

# The paper's order is not negative, and this one must be free to change its sign.
any_alpha, real_u = sp.Symbol("alpha", integer=True), sp.Symbol("u", real=True)
term = exp(I * any_alpha * (phi - phi_p)) * exp(I * real_u * (z - z_p))
paper.claim(
    "spectrum.point",
    Sum(Integral(term, (real_u, -oo, oo)), (any_alpha, -oo, oo)) / (4 * pi**2),
    DiracDelta(phi - phi_p) * DiracDelta(z - z_p),
    "These terms add up to a point current.",
)
any_order = Problem(order=any_alpha)
fraction = Matrix([any_order.N_H, any_order.determinant])
paper.claim(
    "spectrum.even.order",
    Matrix([Subs(part, any_alpha, -any_alpha) for part in fraction]),
    fraction,
    "The spectrum is even in this variable, so the Green's function is even in φ.",
)
paper.claim(
    "spectrum.even.axial",
    Matrix([Subs(part, u, -u) for part in fraction]),
    fraction,
    "The spectrum is even in this variable, so the Green's function is even in z.",
)
