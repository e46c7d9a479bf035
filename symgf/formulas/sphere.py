"""The dyadics of concentric layers, the reflection of spherical waves, and a ring slot on a coated conductor.

The last two follow Chen, Zhu and Xiong, "Analytic solution of the radiation of slot on electrical sphere
coated with dielectric layer" (2005), with the repairs that the `sphere` derivation proves. Each coefficient
is a ratio of amplitudes of the Riccati functions Ĵ = x j_n(x) and Ĥ = x h_n(x) in the radial potentials. Ĥ is
outgoing: of the first kind for exp(−iωt), and of the second under ``convention="engineering"``, which is
exp(+jωt).

The generalized coefficients, which include all multiple reflections, are the recursion of Chew, *Waves and
Fields in Inhomogeneous Media* (1990).
"""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ..algebra.fields import as_expression
from ..algebra.functions import ferrers_p, riccati_h1, riccati_h2, riccati_j
from .arguments import ExprLike, as_expressions, chosen_option, require_outer_radius
from .conventions import imaginary_unit
from .sphere_dyadics import dyadic, sphere_stack
from .stratified import Materials, is_total

__all__ = ["Interface", "conductor_reflection", "electric", "interface", "magnetic", "ring_slot_pattern"]


def electric(
    k0: ExprLike,
    radii: Sequence[ExprLike],
    eps: Materials,
    mu: Materials | ExprLike = 1,
    *,
    part: str = "total",
    convention: str = "physics",
) -> sp.Expr:
    """G_e of concentric layers, in the coordinates of `Cartesian()` and of its `primed`.

    It is what `LayeredSphere(k0, radii, eps, mu).green` computes, with the points in any layers, and any of
    the parameters may hold symbols. Like that, it has no δ term.

    Parameters
    ----------
    radii, eps, mu
        From the core outwards. The core may be "pec".
    part
        "total", or "scattered" to leave out the direct wave of the source's layer.
    """
    return dyadic(sphere_stack(k0, radii, eps, mu, convention), False, is_total(part))


def magnetic(
    k0: ExprLike,
    radii: Sequence[ExprLike],
    eps: Materials,
    mu: Materials | ExprLike = 1,
    *,
    part: str = "total",
    convention: str = "physics",
) -> sp.Expr:
    """G_m = ∇×G_e of concentric layers. The parameters are those of `electric`."""
    return dyadic(sphere_stack(k0, radii, eps, mu, convention), True, is_total(part))


class Interface(NamedTuple):
    """Reflection and transmission: R12 and T12 of an outgoing wave inside, R21 and T21 of a standing one."""

    R12: sp.Expr
    T12: sp.Expr
    R21: sp.Expr
    T21: sp.Expr

    def outward(self, beyond: ExprLike) -> tuple[sp.Expr, sp.Expr]:
        """The generalized R12 and T12, if the layers further out reflect Ĥ as `beyond` Ĵ."""
        transmission = self.T12 / (1 - self.R21 * beyond)
        return self.R12 + self.T21 * beyond * transmission, transmission

    def inward(self, within: ExprLike) -> tuple[sp.Expr, sp.Expr]:
        """The generalized R21 and T21, if the layers further in reflect Ĵ as `within` Ĥ."""
        transmission = self.T21 / (1 - self.R12 * within)
        return self.R21 + self.T12 * within * transmission, transmission


def conductor_reflection(n: ExprLike, x: ExprLike, wave: str, convention: str = "physics") -> sp.Expr:
    """R1 in Ĵ + R1 Ĥ, outside a perfect conductor at x = ka. `wave` is "TM" or "TE"."""
    J, dJ, H, dH = _riccati(n, x, convention)
    return chosen_option("wave", wave, {"TM": -dJ / dH, "TE": -J / H})


def interface(
    n: ExprLike, x: ExprLike, y: ExprLike, contrast: ExprLike, convention: str = "physics"
) -> Interface:
    """The four coefficients at a radius b, with x = k₁b inside and y = k₂b outside.

    `contrast` is k₂ε₁/k₁ε₂ for TM waves, and k₂μ₁/k₁μ₂ for TE waves.
    """
    (J, dJ, H, dH), (J2, dJ2, H2, dH2) = _riccati(n, x, convention), _riccati(n, y, convention)
    j, contrast = -imaginary_unit(convention), as_expression(contrast, "contrast")
    delta = dJ * H2 - contrast * J * dH2
    return Interface(
        R12=(contrast * H * dH2 - dH * H2) / delta,
        T12=j / delta,
        R21=(contrast * J * dJ2 - dJ * J2) / delta,
        T21=j * contrast / delta,
    )


def ring_slot_pattern(
    theta: ExprLike,
    theta_slot: ExprLike,
    k0: ExprLike,
    a: ExprLike,
    b: ExprLike,
    eps: ExprLike,
    voltage: ExprLike = 1,
    convention: str = "physics",
) -> sp.Expr:
    """F(θ) in E_θ → F exp(ik₀r)/r, as one sum over the degree: the paper's (27).

    A conductor of radius `a` has a narrow slot at `theta_slot`, and a coat of relative permittivity `eps` out
    to the radius `b`. The vacuum outside has the wavenumber `k0`.
    """
    theta, theta_slot, k0, a, b, eps, voltage = values = as_expressions(
        theta=theta, theta_slot=theta_slot, k0=k0, a=a, b=b, eps=eps, voltage=voltage
    )
    require_outer_radius(a, b)
    is_taken = any(symbol.name == "n" for value in values for symbol in value.free_symbols)
    n, s = (sp.Dummy if is_taken else sp.Symbol)("n", integer=True, positive=True), sp.sqrt(eps)
    _, core_dJ, _, core_dH = _riccati(n, s * k0 * a, convention)
    (J, dJ, H, dH), (_, _, H2, dH2) = _riccati(n, s * k0 * b, convention), _riccati(n, k0 * b, convention)
    # s T12 / (1 − R1 R12) Ĥ′(k₁a), cleared of fractions: R1 and R12 alone leave the range of a double.
    value, slope = J * core_dH - H * core_dJ, dJ * core_dH - dH * core_dJ
    j = -imaginary_unit(convention)
    transfer = j * s / (slope * H2 - s * value * dH2)
    angular = ferrers_p(n, 1, sp.cos(theta)) * ferrers_p(n, 1, sp.cos(theta_slot))
    weight = voltage * sp.sin(theta_slot) * j**n * (2 * n + 1) / (2 * n * (n + 1))
    return sp.Sum(weight * angular * transfer, (n, 1, sp.oo))


def _riccati(n: ExprLike, x: ExprLike, convention: str) -> list[sp.Expr]:
    """Ĵ, Ĵ′, Ĥ and Ĥ′ at x."""
    hankel = riccati_h1 if imaginary_unit(convention) == sp.I else riccati_h2
    n, x = as_expression(n, "n"), as_expression(x, "the argument")
    return [form for f in (riccati_j, hankel) for form in (f(n, x), f(n - 1, x) - n * f(n, x) / x)]
