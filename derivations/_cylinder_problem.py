"""One term of a point current's field on a coated cylinder, from Maxwell's equations alone.

Nothing here comes from the paper or from `symgf.formulas`. `_cylinder_spectrum` states the claims about it.
"""

from typing import Any, NamedTuple

import sympy as sp
from sympy import Derivative, I, exp, hankel1, hankel2, pi

import symgf as sg
from symgf import dot, named

Z = sg.Cylindrical()
(rho, phi, z), (e_rho, e_phi, e_z) = Z.coords, Z.basis
alpha, u, eps = sp.Symbol("alpha", integer=True, nonnegative=True), sp.Symbol("u"), sp.Symbol("epsilon'")
k0, rho0, rho1, Z0 = sp.symbols("k_0 rho_0 rho_1 Z_0", positive=True)


class Wave(NamedTuple):
    """E and H in the coat, and outside it."""

    E: Any
    H: Any
    E_out: Any
    H_out: Any


class Problem:
    """Fields that vary as exp(jαφ + juz). `j` is −i for exp(−iωt), and `mark` goes on each name."""

    def __init__(self, j: Any = I, order: Any = alpha, axial: Any = u, mark: str = "") -> None:
        self.j, self.mark = j, mark
        self.phase = self.named("psi", exp(I * order * phi + I * axial * z))
        self.inside, self.outside = (
            self.named(name, -I * sp.sqrt(axial**2 - k2) if j == I else sp.sqrt(k2 - axial**2))
            for name, k2 in (("kappa_1", eps * k0**2), ("kappa_0", k0**2))
        )
        self.e, self.f = map(self.named, "ef", standing(order, self.inside))
        hankel = hankel2 if j == I else hankel1
        self.outgoing = self.named(
            "R", hankel(order, self.outside * rho) / hankel(order, self.outside * rho1)
        )
        # Each has continuous axial fields at ρ₁. Only the last has a tangential E on the metal.
        self.waves = {
            "TM": self.wave("TM", self.e, 0),
            "TE": self.wave("TE", 0, self.f),
            "M": self.wave("M", 0, j * self.inside**2 / (k0 * Z0 * rho0) * self.e),
        }
        self.jumps = tm, te, source = [self.mismatch(*item) for item in self.waves.items()]
        # By Cramer's rule, the TM and the TE amplitudes are these two over the determinant.
        self.electric = self.named("N_E", te[0] * source[1] - source[0] * te[1])
        self.magnetic = self.named("N_H", source[0] * tm[1] - tm[0] * source[1])
        self.determinant = self.named("Delta", tm[0] * te[1] - te[0] * tm[1])

    def named(self, label: str, value: Any) -> Any:
        return named(label + self.mark, value)

    def fields(self, label: str, E_z: Any, H_z: Any, kappa: Any, relative: Any) -> tuple[Any, Any]:
        electric, magnetic = (axial * self.phase * e_z for axial in (E_z, H_z))
        E = Z.curl(Z.curl(electric) - self.j * k0 * Z0 * magnetic) / kappa**2
        H = Z.curl(Z.curl(magnetic) + self.j * k0 * relative / Z0 * electric) / kappa**2
        return self.named(f"E{label}", E), self.named(f"H{label}", H)

    def wave(self, name: str, E_z: Any, H_z: Any) -> Wave:
        E_out, H_out = (sp.Subs(part, rho, rho1) * self.outgoing if part != 0 else 0 for part in (E_z, H_z))
        return Wave(
            *self.fields(f"_1^{name}", E_z, H_z, self.inside, eps),
            *self.fields(f"_0^{name}", E_out, H_out, self.outside, 1),
        )

    def mismatch(self, name: str, wave: Wave) -> list[Any]:
        """The jumps of H_φ and E_φ at ρ₁."""
        return [
            self.named(f"D_{letter}^{name}", sp.Subs(dot(e_phi, jump), (rho, phi, z), (rho1, 0, 0)))
            for letter, jump in (("H", wave.H_out - wave.H), ("E", wave.E_out - wave.E))
        ]

    def total(self, A: Any, B: Any) -> Wave:
        """The source's wave, with these amplitudes of the other two."""
        parts = zip(("E_1", "H_1", "E_0", "H_0"), *self.waves.values(), strict=True)
        return Wave(*(self.named(name, A * tm + B * te + source) for name, tm, te, source in parts))


def standing(order: Any, kappa: Any) -> tuple[Any, Any]:
    """The solutions e and f of Bessel's equation with (e, e′) = (0, 1) and (f, f′) = (1, 0) on the metal."""
    (J0, J), (Y0, Y) = (
        [kind(order, kappa * radius) for radius in (rho0, rho)] for kind in (sp.besselj, sp.bessely)
    )
    scale = pi * rho0 / 2
    return scale * (J0 * Y - Y0 * J), scale * (Derivative(Y0, rho0) * J - Derivative(J0, rho0) * Y)
