"""The kernels of `LayeredCylinder` obey Maxwell's equations.

The time factor is exp(−iωt). U is iZ₀H, so that ∇×E = k₀μU and ∇×U = k₀εE. A call of a kernel holds the very
expressions from which its code is generated.
"""

from typing import NamedTuple

import sympy as sp
from sympy import (
    Derivative,
    DiracDelta,
    Eq,
    Expr,
    Heaviside,
    I,
    Integral,
    Limit,
    Matrix,
    cos,
    exp,
    oo,
    pi,
    sin,
)

import symgf as sg
from symgf import cross, dot, named, outer
from symgf.formulas import KERNELS, cylinder

paper = sg.Derivation("Cylinder: the solver's kernels")

Z, S, kernels = sg.Cylindrical(), sg.Spherical(), KERNELS["cylinder"]
(rho, phi, z), (rho_p, phi_p, z_p), (r, theta, _) = Z.coords, Z.primed.coords, S.coords
e_rho, e_phi, e_z = Z.basis
n, h, k = sp.Symbol("n", integer=True), sp.Symbol("h"), sp.Symbol("k")
k0, a, b = sp.symbols("k_0 a b", positive=True)
psi = named("psi", exp(I * n * phi + I * h * z))


class Layer(NamedTuple):
    """A medium, given by its γ and μ. That γ is free, so each step holds for both roots of h² − k²."""

    gamma: Expr
    mu: Expr
    mark: str = ""

    @property
    def k2(self) -> Expr:
        return h**2 - self.gamma**2

    @property
    def eps(self) -> Expr:
        return named(f"epsilon{self.mark}", self.k2 / (k0**2 * self.mu))

    def radial(self, outgoing: Expr, regular: Expr, radius: Expr = rho) -> Expr:
        return outgoing * sp.besselk(n, self.gamma * radius) + regular * sp.besseli(n, self.gamma * radius)

    def K(self, radius: Expr) -> Expr:
        return self.radial(1, 0, radius)

    def ratios(self, radius: Expr) -> list[Expr]:
        """L, P and Q, which are all that the solver needs of a radius."""
        K, regular = self.K(radius), self.radial(0, 1, radius)
        values = radius * Derivative(K, radius) / K, K * regular, radius * K * Derivative(regular, radius)
        return [named(name + self.mark, x, arguments=radius) for name, x in zip("LPQ", values, strict=True)]

    def fields(self, E_z: Expr, U_z: Expr, mark: str = "") -> tuple[Expr, Expr]:
        """The E and U whose axial parts are these times the phase ψ. No kernel is used."""
        electric, magnetic, mark = E_z * psi * e_z, U_z * psi * e_z, mark or self.mark
        return (
            named(f"E{mark}", -Z.curl(Z.curl(electric) + k0 * self.mu * magnetic) / self.gamma**2),
            named(f"U{mark}", -Z.curl(Z.curl(magnetic) + k0 * self.eps * electric) / self.gamma**2),
        )


def slope(wave: Expr) -> Expr:
    return rho * Derivative(wave, rho)


# The waves of one layer

layer = Layer(sp.Symbol("gamma"), sp.Symbol("mu"))
g2, eps, mu = layer.gamma**2, layer.eps, layer.mu
A_e, B_e, A_u, B_u = sp.symbols("A_e B_e A_u B_u")
e, u = named("e", layer.radial(A_e, B_e)), named("u", layer.radial(A_u, B_u))
E, U = layer.fields(e, u)
paper.claim("solver.faraday", Z.curl(E), k0 * mu * U, "With U = iZ₀H, any such wave obeys Faraday's law.")
paper.claim("solver.ampere", Z.curl(U), k0 * eps * E, "It obeys Ampère's law too.")


def from_axial(own: Expr, other: Expr, chi: Expr) -> Expr:
    rates = Derivative(own, rho), Derivative(other, rho)
    radial, azimuthal = kernels["axial_fields"](own, other, *rates, n / rho, h, g2, k0 * chi)
    return psi * Z.vector(radial, azimuthal, own)


paper.claim("solver.fields.E", from_axial(e, u, mu), E, "The solver's E, from the two axial fields.")
paper.claim("solver.fields.U", from_axial(u, e, eps), U, "The solver's U, from the two axial fields.")
flux_e = kernels["axial_flux"](slope(e), u, n, h, g2, k0 * eps)
flux_u = kernels["axial_flux"](slope(u), e, n, h, g2, k0 * mu)
paper.claim(
    "solver.flux",
    psi * Matrix([flux_e, flux_u]),
    -rho * Matrix([dot(e_phi, U), dot(e_phi, E)]),
    "The two fluxes are the azimuthal fields.",
)
K, (L, P, Q) = layer.K(rho), layer.ratios(rho)
paper.claim(
    "solver.joined",
    kernels["value_and_slope"](A_e * K, B_e / K, L, P, Q),
    Matrix([e, slope(e)]),
    "The solver knows a radius by L, P and Q, and scales a wave's amplitudes by Kₙ there.",
)
paper.claim(
    "solver.parted",
    kernels["wave_amplitudes"](e, slope(e), L, P, Q),
    Matrix([A_e * K, B_e / K]),
    "The Wronskian gives those amplitudes back.",
)

# An interface at ρ = b

layer_1 = Layer(sp.Symbol("gamma_1"), sp.Symbol("mu_1"), "_1")
e_b, u_b, s_e, s_u = sp.symbols("e_b u_b s_e s_u")


def wave_with(medium: Layer, name: str, value: Expr, its_slope: Expr) -> Expr:
    """The radial function with this value and slope at b."""
    outgoing, regular = kernels["wave_amplitudes"](value, its_slope, *medium.ratios(b))
    return named(name, medium.radial(outgoing / medium.K(b), regular * medium.K(b)))


def slope_outside(own_slope: Expr, other: Expr, chi: Expr, chi_1: Expr) -> Expr:
    same, crossed = kernels["interface_factors"](
        h, k0, g2, layer_1.gamma**2, layer_1.k2 - layer.k2, chi, chi_1
    )
    return same * own_slope + crossed * n * other


inside = layer.fields(wave_with(layer, "e_0", e_b, s_e), wave_with(layer, "u_0", u_b, s_u), "_0")
outside = layer_1.fields(
    wave_with(layer_1, "e_1", e_b, slope_outside(s_e, u_b, eps, layer_1.eps)),
    wave_with(layer_1, "u_1", u_b, slope_outside(s_u, e_b, mu, layer_1.mu)),
)
for field, within, beyond in zip("EU", inside, outside, strict=True):
    paper.claim(
        f"solver.interface.{field}",
        cross(e_rho, within),
        cross(e_rho, beyond),
        f"For any values and slopes at ρ = b, tangential {field} is continuous. That serves any stack.",
        given=[Eq(rho, b)],
    )

# A conductor at ρ = a, and a slot in it

K_a, (L_a, P_a, Q_a) = layer.K(a), layer.ratios(a)
R_e, R_u = kernels["conductor_reflection"](L_a, P_a, Q_a)
e_c, u_c = named("e_c", B_e * layer.radial(R_e / K_a, K_a)), named("u_c", B_u * layer.radial(R_u / K_a, K_a))
paper.claim(
    "solver.conductor",
    cross(e_rho, layer.fields(e_c, u_c, "_c")[0]),
    0,
    "With these reflections, there is no tangential E on a conductor.",
    given=[Eq(rho, a)],
)
from_slot = layer.radial(kernels["slot_slope"](g2, k0 * mu) / (L_a * K_a), 0)
E_s, U_s = layer.fields(e_c, u_c + from_slot, "_s")
paper.claim(
    "solver.slot",
    Z.curl(Heaviside(rho - a) * E_s),
    k0 * mu * Heaviside(rho - a) * U_s - psi * DiracDelta(rho - a) / a * e_z,
    "With this slope of u, ∇×E = iωμH − M for one wave of an axial magnetic point current on the metal.",
)

# The exterior

y_ee, y_eu, y_uu, determinant = kernels["open_admittance"](
    n, h, g2, k0 * eps, k0 * mu, named("X", -(L + n) / g2)
)
# The rows are the two fluxes, and the columns an outgoing wave of unit e, or of unit u.
unit_waves = layer.fields(K, 0, "^TM"), layer.fields(0, K, "^TE")
y = Matrix(2, 2, lambda i, j: named(f"y_{i + 1}{j + 1}", -rho * dot(e_phi, unit_waves[j][1 - i]) / (K * psi)))
paper.claim(
    "solver.admittance",
    Matrix([y_ee, y_eu, y_eu, y_uu, determinant]),
    g2 * Matrix([*y, y[0, 0] * y[1, 1] - y[0, 1] * y[1, 0]]),
    "The admittance y of an outgoing wave, and its determinant.",
)

# A dipole


def leaving(side: str, outgoing: int, regular: int) -> Expr:
    """The dyadic of the waves on one side of the source."""
    here, there = layer.radial(outgoing, regular), layer.radial(regular, outgoing, rho_p)
    waves = kernels["dipole_waves"](there, Derivative(there, rho_p), n / rho_p, h, g2, k0 * eps, k0 * mu)
    columns = (
        layer.fields(of_e * here, of_u * here, f"_{axis}^{side}")[0]
        for axis, of_e, of_u in zip(("rho", "phi", "z"), waves[:3], (*waves[3:], 0), strict=True)
    )
    return sum(map(outer, columns, Z.primed.basis))


sheet, dyads = psi * DiracDelta(rho - rho_p) / rho_p, [*map(outer, Z.basis, Z.primed.basis)]
regular_part = Heaviside(rho - rho_p) * leaving("out", 1, 0) + Heaviside(rho_p - rho) * leaving("in", 0, 1)
G = named("G", regular_part - sheet * dyads[0] / layer.k2)
paper.claim(
    "solver.dipole",
    Z.curl(Z.curl(G)) - layer.k2 * G,
    sheet * sum(dyads),
    "G is the waves that a source sends out and in, less ρ̂ρ̂δ/k² on its cylinder. It is the field of a "
    "sheet of current.",
)
real_h, psi_p = sp.Symbol("h", real=True), named("psi'", exp(-I * n * phi_p - I * h * z_p))
paper.claim(
    "solver.point",
    sp.Sum(Integral((sheet * psi_p).doit().subs(h, real_h), (real_h, -oo, oo)), (n, -oo, oo)) / (4 * pi**2),
    Z.delta,
    "Summed with the source's phase, those sheets make a point.",
)

# The far field

gamma, axial = named("gamma", -I * k * sin(theta)), k * cos(theta)
value, rate = kernels["far_wave"](gamma)
g, outwards = (
    named("g", exp(I * k * r) / (4 * pi * r)),
    named("e_rho", S.vector(sin(theta), cos(theta), 0)),
)
paper.claim(
    "solver.far",
    Matrix([value, rate]) / (4 * pi**2),
    Matrix([Limit(r * exp(-I * k * r) * part, r, oo) for part in (g, dot(outwards, S.grad(g)))]),
    "g is ∫ K₀(γρ) exp(ihz) dh/4π². So that integral and its rate have these far fields, as have those "
    "of every Kₙ, whose forms for a large argument are alike.",
)


def pattern(own: Expr, other: Expr) -> Expr:
    transverse = kernels["axial_fields"](
        value * own, value * other, rate * own, rate * other, 0, axial, gamma**2, k
    )
    return transverse[0] * outwards + transverse[1] * S.basis[2] + value * own * S.convert(e_z)


def amplitudes(regular: Expr, its_rate: Expr, over_rho: Expr) -> Expr:
    return kernels["dipole_waves"](regular, its_rate, over_rho, axial, gamma**2, k, k)


# On the axis I₀ is 1, and the rate of I₁ and I₁/ρ are both γ/2. The rest vanish.
first_orders = amplitudes(1, gamma / 2, gamma / 2) + amplitudes(1, gamma / 2, -gamma / 2)
columns = (
    pattern(first_orders[0], first_orders[3]),
    pattern(first_orders[1], first_orders[4]),
    pattern(amplitudes(1, 0, 0)[2], 0),
)
F = named("F", sum(map(outer, columns, (outwards, S.basis[2], S.convert(e_z)))) / (4 * pi**2))
paper.claim(
    "solver.far.2",
    F,
    Limit(r * exp(-I * k * r) * (g * S.identity + S.grad(S.grad(g)) / k**2), r, oo),
    "F is the solver's pattern of a source on the axis, from the orders 0 and ±1. It is the far field "
    "of the free-space Gₑ.",
)

# The shape of a slot

p, (length, half) = sp.Symbol("p", integer=True, positive=True), sp.symbols("l delta", positive=True)
ends = exp(-I * h * length / 2) - (-1) ** p * exp(I * h * length / 2)
transform = Integral(cylinder.slot_mode(p, z, length) * exp(I * h * z), (z, -length / 2, length / 2))
paper.claim(
    "solver.sine",
    Matrix(
        [
            kernels["sine_factor"](h, p * pi / length) * ends,
            named("F_p", cylinder.mode_transform(p, h, length)),
        ]
    ),
    Matrix([transform, transform]),
    "The transform of a slot's mode, as the solver has it and as symgf exports it.",
)
paper.claim(
    "solver.uniform",
    kernels["uniform_factor"](n, half) * (exp(-I * n * half) - exp(I * n * half)),
    Integral(exp(I * n * phi), (phi, -half, half)) / (2 * half),
    "The mean of a wave across a slot.",
)
