"""The last steps of the `cylinder` derivation: the kernels of the solver obey Maxwell's equations.

The time factor is exp(−iωt). U is iZ₀H, so that ∇×E = k₀μU and ∇×U = k₀εE. A call of a kernel holds the very
expressions from which its code is generated.
"""

from typing import Any, NamedTuple

import sympy as sp
from sympy import (
    Derivative,
    DiracDelta,
    Eq,
    Heaviside,
    I,
    Integral,
    Matrix,
    besseli,
    besselk,
    cos,
    exp,
    pi,
    sin,
)

import symgf as sg
from symgf import cross, dot, named, outer
from symgf.formulas import KERNELS, cylinder

runs = KERNELS["cylinder"]
Z, S = sg.Cylindrical(), sg.Spherical()
(rho, phi, z), (rho_p, phi_p, z_p), (r, theta, _) = Z.coords, Z.primed.coords, S.coords
e_rho, e_phi, e_z = Z.basis
n, h, k = sp.Symbol("n", integer=True), sp.Symbol("h"), sp.Symbol("k")
k0, a, b = sp.symbols("k_0 a b", positive=True)
A_e, B_e, A_u, B_u = sp.symbols("A_e B_e A_u B_u")
PHASE = named("psi", exp(I * n * phi + I * h * z))


class Layer(NamedTuple):
    """A medium, known by its γ and μ. That γ is free, so each step holds for both roots of h² − k²."""

    gamma: Any
    mu: Any
    mark: str = ""

    @property
    def k2(self) -> Any:
        return h**2 - self.gamma**2

    @property
    def eps(self) -> Any:
        return named(f"epsilon{self.mark}", self.k2 / (k0**2 * self.mu))

    def radial(self, outgoing: Any, regular: Any, radius: Any = rho) -> Any:
        return outgoing * besselk(n, self.gamma * radius) + regular * besseli(n, self.gamma * radius)

    def ratios(self, radius: Any) -> tuple[Any, ...]:
        """K_n, and the three ratios that the solver knows of a radius."""
        K, regular = self.radial(1, 0, radius), self.radial(0, 1, radius)
        known = radius * Derivative(K, radius) / K, K * regular, radius * K * Derivative(regular, radius)
        return K, *(
            named(name + self.mark, x, arguments=radius) for name, x in zip("LPQ", known, strict=True)
        )

    def fields(self, e: Any, u: Any, mark: str = "") -> tuple[Any, Any]:
        """The E and U whose axial parts are e and u times the phase. No kernel is used."""
        E, U = (
            named(
                name + (mark or self.mark),
                -Z.curl(Z.curl(own * e_z) + k0 * chi * other * e_z) / self.gamma**2,
            )
            for name, own, other, chi in (
                ("E", e * PHASE, u * PHASE, self.mu),
                ("U", u * PHASE, e * PHASE, self.eps),
            )
        )
        return E, U


LAYER, NEXT = (Layer(sp.Symbol(f"gamma{mark}"), sp.Symbol(f"mu{mark}"), mark) for mark in ("", "_1"))
g2 = LAYER.gamma**2
e, u = named("e", LAYER.radial(A_e, B_e)), named("u", LAYER.radial(A_u, B_u))
E, U = LAYER.fields(e, u)
# Each axial field, the other, and the constant that goes with its own flux.
PAIRS = ((e, u, LAYER.eps), (u, e, LAYER.mu))


def slope(wave: Any) -> Any:
    return rho * Derivative(wave, rho)


def state_waves(paper: sg.Derivation) -> None:
    paper.claim(
        "solver.faraday", Z.curl(E), k0 * LAYER.mu * U, "With U = iZ₀H, any such wave obeys Faraday's law."
    )
    paper.claim("solver.ampere", Z.curl(U), k0 * LAYER.eps * E, "It obeys Ampère's law too.")
    for name, field, own, other, chi in (("E", E, e, u, LAYER.mu), ("U", U, u, e, LAYER.eps)):
        rates = Derivative(own, rho), Derivative(other, rho)
        radial, around = runs["axial_fields"](own, other, *rates, n / rho, h, g2, k0 * chi)
        note = f"The solver's {name}, from the two axial fields."
        paper.claim(f"solver.fields.{name}", PHASE * Z.vector(radial, around, own), field, note)
    paper.claim(
        "solver.flux",
        Matrix(
            [PHASE * runs["axial_flux"](slope(own), other, n, h, g2, k0 * chi) for own, other, chi in PAIRS]
        ),
        Matrix([-rho * dot(e_phi, field) for field in (U, E)]),
        "The two fluxes are the azimuthal fields.",
    )
    K, *ratios = LAYER.ratios(rho)
    amplitudes = Matrix([A_e * K, B_e / K])
    paper.claim(
        "solver.joined",
        runs["joined"](*amplitudes, *ratios),
        Matrix([e, slope(e)]),
        "The solver knows a radius by L, P and Q, and scales a wave's amplitudes by Kₙ there.",
    )
    paper.claim(
        "solver.parted",
        runs["parted"](e, slope(e), *ratios),
        amplitudes,
        "The Wronskian gives those amplitudes back.",
    )


def state_boundaries(paper: sg.Derivation) -> None:
    e_b, u_b, e_slope, u_slope = sp.symbols("e_b u_b s_e s_u")

    def through(layer: Layer, name: str, value: Any, rise: Any) -> Any:
        K, *ratios = layer.ratios(b)
        outgoing, regular = runs["parted"](value, rise, *ratios)
        return named(name, layer.radial(outgoing / K, regular * K))

    def beyond(rise: Any, other: Any, chi: Any, chi_1: Any) -> Any:
        own, crossed = runs["interface_factors"](h, k0, g2, NEXT.gamma**2, NEXT.k2 - LAYER.k2, chi, chi_1)
        return own * rise + crossed * n * other

    inside = LAYER.fields(through(LAYER, "e_0", e_b, e_slope), through(LAYER, "u_0", u_b, u_slope), "_0")
    outside = NEXT.fields(
        through(NEXT, "e_1", e_b, beyond(e_slope, u_b, LAYER.eps, NEXT.eps)),
        through(NEXT, "u_1", u_b, beyond(u_slope, e_b, LAYER.mu, NEXT.mu)),
    )
    for name, first, second in zip("EU", inside, outside, strict=True):
        note = f"For any values and slopes at ρ = b, tangential {name} is continuous. That serves any stack."
        paper.claim(
            f"solver.interface.{name}", cross(e_rho, first), cross(e_rho, second), note, given=[Eq(rho, b)]
        )

    K, *ratios = LAYER.ratios(a)
    e_wall, u_wall = (
        named(name, regular * LAYER.radial(reflection / K, K))
        for name, regular, reflection in zip(
            ("e_c", "u_c"), (B_e, B_u), runs["wall_reflections"](*ratios), strict=True
        )
    )
    paper.claim(
        "solver.conductor",
        cross(e_rho, LAYER.fields(e_wall, u_wall, "_c")[0]),
        0,
        "With these reflections, there is no tangential E on a conductor.",
        given=[Eq(rho, a)],
    )
    outgoing = runs["slot_slope"](g2, k0 * LAYER.mu) / (ratios[0] * K)
    E_slot, U_slot = LAYER.fields(e_wall, u_wall + LAYER.radial(outgoing, 0), "_s")
    paper.claim(
        "solver.slot",
        Z.curl(Heaviside(rho - a) * E_slot),
        k0 * LAYER.mu * Heaviside(rho - a) * U_slot - PHASE * DiracDelta(rho - a) / a * e_z,
        "With this slope of u, ∇×E = iωμH − M for one wave of an axial magnetic point current on the metal.",
    )

    K, log_slope, *_ = LAYER.ratios(rho)
    excess = named("X", -(log_slope + n) / g2)
    for_e, across, for_u, determinant = runs["open_admittance"](
        n, h, g2, k0 * LAYER.eps, k0 * LAYER.mu, excess
    )
    # The rows are the two fluxes, and the columns an outgoing wave of unit e, or of unit u.
    waves = LAYER.fields(K, 0, "^TM"), LAYER.fields(0, K, "^TE")
    y = Matrix(
        2, 2, lambda i, j: named(f"y_{i + 1}{j + 1}", -rho * dot(e_phi, waves[j][1 - i]) / (K * PHASE))
    )
    paper.claim(
        "solver.admittance",
        Matrix([for_e, across, across, for_u, determinant]),
        g2 * Matrix([*y, y[0, 0] * y[1, 1] - y[0, 1] * y[1, 0]]),
        "The admittance y of an outgoing wave, and its determinant.",
    )


def state_dipole(paper: sg.Derivation) -> None:
    source_phase = named("psi'", exp(-I * n * phi_p - I * h * z_p))

    def leaving(side: str, outgoing: int, regular: int) -> Any:
        here, there = LAYER.radial(outgoing, regular), LAYER.radial(regular, outgoing, rho_p)
        waves = runs["dipole_waves"](
            there, Derivative(there, rho_p), n / rho_p, h, g2, k0 * LAYER.eps, k0 * LAYER.mu
        )
        columns = (
            LAYER.fields(own * here, other * here, f"_{axis}^{side}")[0]
            for axis, own, other in zip(("rho", "phi", "z"), waves[:3], (*waves[3:], 0), strict=True)
        )
        return sum(map(outer, columns, Z.primed.basis))

    sheet = PHASE * DiracDelta(rho - rho_p) / rho_p
    dyads = [*map(outer, Z.basis, Z.primed.basis)]
    G = named(
        "G",
        Heaviside(rho - rho_p) * leaving("out", 1, 0)
        + Heaviside(rho_p - rho) * leaving("in", 0, 1)
        - sheet * dyads[0] / LAYER.k2,
    )
    paper.claim(
        "solver.dipole",
        Z.curl(Z.curl(G)) - LAYER.k2 * G,
        sheet * sum(dyads),
        "G is the waves that a source sends out and in, less ρ̂ρ̂δ/k² on its cylinder. It is the field of a "
        "sheet of current.",
    )
    axial = sp.Symbol("h", real=True)
    paper.claim(
        "solver.point",
        sp.Sum(
            Integral((sheet * source_phase).doit().subs(h, axial), (axial, -sp.oo, sp.oo)), (n, -sp.oo, sp.oo)
        )
        / (4 * pi**2),
        Z.delta,
        "Summed with the source's phase, those sheets make a point.",
    )


def state_far_field(paper: sg.Derivation) -> None:
    gamma, axial = named("gamma", -I * k * sin(theta)), k * cos(theta)
    value, rate = runs["far_wave"](gamma)
    g, outwards = (
        named("g", exp(I * k * r) / (4 * pi * r)),
        named("e_rho", S.vector(sin(theta), cos(theta), 0)),
    )
    paper.claim(
        "solver.far",
        Matrix([value, rate * (1 + I / (k * r))]) * exp(I * k * r) / (4 * pi**2 * r),
        Matrix([g, dot(outwards, S.grad(g))]),
        "g is ∫ K₀(γρ) exp(ihz) dh/4π². So that integral and its rate have these far fields, as have those "
        "of every Kₙ, whose forms for a large argument are alike.",
    )

    def pattern(own: Any, other: Any) -> Any:
        across = runs["axial_fields"](
            value * own, value * other, rate * own, rate * other, 0, axial, gamma**2, k
        )
        return across[0] * outwards + across[1] * S.basis[2] + value * own * S.convert(e_z)

    def launched(regular: Any, its_rate: Any, turn: Any) -> Any:
        return runs["dipole_waves"](regular, its_rate, turn, axial, gamma**2, k, k)

    # On the axis I₀ is 1, and the rate of I₁ and I₁/ρ are both γ/2. The rest vanish.
    sides = launched(1, gamma / 2, gamma / 2) + launched(1, gamma / 2, -gamma / 2)
    columns = pattern(sides[0], sides[3]), pattern(sides[1], sides[4]), pattern(launched(1, 0, 0)[2], 0)
    F = named("F", sum(map(outer, columns, (outwards, S.basis[2], S.convert(e_z)))) / (4 * pi**2))
    near = named("Delta", I / (k * r) - 1 / (k * r) ** 2)
    paper.claim(
        "solver.far.2",
        exp(I * k * r) / r * (1 + near) * F - 2 * near * g * outer(S.basis[0], S.basis[0]),
        g * S.identity + S.grad(S.grad(g)) / k**2,
        "F is the solver's pattern of a source on the axis, from the orders 0 and ±1. It is the far field "
        "of the free-space Gₑ, since Δ falls as 1/r.",
    )


def state_slot_factors(paper: sg.Derivation) -> None:
    p, (length, half) = sp.Symbol("p", integer=True, positive=True), sp.symbols("l delta", positive=True)
    ends = exp(-I * h * length / 2) - (-1) ** p * exp(I * h * length / 2)
    along = Integral(cylinder.slot_mode(p, z, length) * exp(I * h * z), (z, -length / 2, length / 2))
    paper.claim(
        "solver.sine",
        Matrix(
            [
                runs["sine_factor"](h, p * pi / length) * ends,
                named("F_p", cylinder.mode_transform(p, h, length)),
            ]
        ),
        Matrix([along, along]),
        "The transform of a slot's mode, as the solver has it and as symgf exports it.",
    )
    paper.claim(
        "solver.uniform",
        runs["uniform_factor"](n, half) * (exp(-I * n * half) - exp(I * n * half)),
        Integral(exp(I * n * phi), (phi, -half, half)) / (2 * half),
        "The mean of a wave across a slot.",
    )


def state_kernels(paper: sg.Derivation) -> None:
    state_waves(paper)
    state_boundaries(paper)
    state_dipole(paper)
    state_far_field(paper)
    state_slot_factors(paper)
