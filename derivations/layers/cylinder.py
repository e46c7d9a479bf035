"""Three coaxial layers about a conductor of radius ρ₀.

A wave varies as exp(inφ + ihz), and is given by e = E_z and u = U_z, where U = iZ₀H. The two couple at each
interface, so R, T and M are 2×2 matrices. A layer is known by γ and m = k₀μ, and then c = k₀ε = (h² − γ²)/m.
"""

from itertools import product

import numpy as np
import sympy as sp
from sympy import Derivative, Eq, Expr, I, Matrix, besseli, besselk

import symgf as sg
from symgf.formulas import KERNELS, layers
from symgf.formulas.layers import INWARD, OUTWARD, Waves

from .green import DIRECTIONS, Green, named_entries

paper = sg.Derivation("Coaxial layers")

rho, rho_p = sp.symbols("rho rho'", positive=True)
n, h = sp.Symbol("n", integer=True), sp.Symbol("h")
radii = sp.symbols("rho_:3", positive=True)
gamma, k0_mu = sp.symbols("gamma_:4"), sp.symbols("m_:4")
k0_eps = [sg.named(f"c_{i}", (h**2 - gamma[i] ** 2) / k0_mu[i]) for i in range(4)]
LAYERS = range(1, 4)


def wave(layer: int, direction: int, radius: Expr, at: Expr = rho) -> Expr:
    K = besselk(n, gamma[layer] * radius)
    return besselk(n, gamma[layer] * at) / K if direction == OUTWARD else besseli(n, gamma[layer] * at) * K


def tangential(layer: int, *fields: np.ndarray) -> Matrix:
    """E_z, E_φ, U_z and U_φ. Each field is a column."""

    def azimuthal(own: Expr, other: Expr, k0_chi: Expr) -> Expr:
        return (h * n * own / rho + k0_chi * Derivative(other, rho)) / gamma[layer] ** 2

    return Matrix(
        [[e, azimuthal(e, u, k0_mu[layer]), u, azimuthal(u, e, k0_eps[layer])] for e, u in fields]
    ).T


stack = layers.cylinder(n, h, radii, gamma[1:], k0_eps[1:], k0_mu[1:])
green = Green(stack, dict(enumerate(radii)), wave)

for source, inside in product(LAYERS, (1, 2)):
    paper.claim(
        f"cylinder.continuity.{source}.{inside}{inside + 1}",
        tangential(inside, *green.beside(inside, inside, source)),
        tangential(inside + 1, *green.beside(inside, inside + 1, source)),
        f"With the source in the layer {source}, tangential E and H carry into the layer {inside + 1}.",
        given=[Eq(rho, radii[inside])],
    )

for source in LAYERS:
    fields = green.beside(0, 1, source)
    paper.claim(
        f"cylinder.conductor.{source}",
        tangential(1, *fields)[:2, :],
        sp.zeros(2, len(fields)),
        f"With the source in the layer {source}, there is no tangential E on the conductor.",
        given=[Eq(rho, radii[0])],
    )

J_rho, J_phi, J_z = sp.symbols("J_rho J_phi J_z")


def emitted(layer: int, direction: int) -> np.ndarray:
    """The solver's direct wave of the current J δ(ρ − ρ′)/ρ′."""
    value = wave(layer, -direction, green.face(layer, direction), at=rho_p)
    e_rho, e_phi, e_z, u_rho, u_phi = KERNELS["cylinder"]["dipole_waves"].substituted(
        value, Derivative(value, rho_p), n / rho_p, h, gamma[layer] ** 2, k0_eps[layer], k0_mu[layer]
    )
    return named_entries(
        "A" if direction == OUTWARD else "B",
        [e_rho * J_rho + e_phi * J_phi + e_z * J_z, u_rho * J_rho + u_phi * J_phi],
    )


for source in LAYERS:
    waves, m = Waves(emitted(source, OUTWARD), emitted(source, INWARD)), k0_mu[source]
    double_layer = -J_rho / (k0_eps[source] * m)
    jump = Matrix([I * h * double_layer, I * n / rho_p * double_layer, -J_phi / m, J_z / m]) / rho_p
    paper.claim(
        f"cylinder.jump.{source}",
        tangential(source, green.one_sided(source, OUTWARD, waves)),
        tangential(source, green.one_sided(source, INWARD, waves)) + jump,
        f"Across a sheet of current in the layer {source}, tangential H jumps by its tangential part, and "
        "tangential E by the gradient of its radial part. M is written out.",
        given=[Eq(rho, rho_p)],
    )

for source in (1, 2):
    paper.claim(
        f"cylinder.sum.{source}",
        Matrix([green.direct_and_scattered(source, side) for side in DIRECTIONS]),
        Matrix([green.one_sided(source, side) for side in DIRECTIONS]),
        f"In the layer {source}, the direct and the scattered waves add up to that field. M is written out.",
    )

cored = Green(
    layers.cylinder(n, h, radii[:2], gamma[:3], k0_eps[:3], k0_mu[:3]), dict(enumerate(radii[:2])), wave
)
for source in (0, 1):
    paper.claim(
        f"cylinder.open.{source}",
        tangential(0, *cored.beside(0, 0, source)),
        tangential(1, *cored.beside(0, 1, source)),
        f"Continuity out of a core that does not conduct, with the source in the layer {source}.",
        given=[Eq(rho, radii[0])],
    )
