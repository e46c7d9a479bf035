"""Cylindrical vector waves in terms of spherical ones and back, and their reflection at a plane.

They follow Chen, Xu and Lu, "Vector wave function expansion for electromagnetic scattering by buried
objects", with the repairs that the `buried` derivation proves. The waves are those of `waves.spherical` and
of `waves.cylindrical` with kind="j" and lam=λ: ψ = J_m(λρ) cos mφ exp(±ihz), for "up" or "down".

λ² + h² = k², and sin α = λ/k and cos α = ±h/k define an angle, which may be complex. Both λ and h are
arguments, since no root could recover the sign of either from the other. Nothing checks that they fit k.
"""

from typing import NamedTuple

import sympy as sp

from .._errors import InputError
from ..algebra.functions import legendre_derivative
from .arguments import ExprLike, as_expressions, chosen_option
from .conventions import decaying_root, imaginary_unit
from .conversion_weights import weights_to_cylindrical, weights_to_spherical

__all__ = [
    "Conversion", "Fresnel", "axial_wavenumber", "cylindrical_to_spherical", "fresnel",
    "scalar_to_cylindrical", "scalar_to_spherical", "spherical_to_cylindrical",
]  # fmt: skip

_DIRECTIONS = {"up": 1, "down": -1}


class Conversion(NamedTuple):
    """M turns into `same` M + `crossed` Ñ, and N into `same` N + `crossed` M̃.

    A tilde exchanges the even and the odd wave. It leaves a wave of exp(imφ) as it is.
    """

    same: sp.Expr
    crossed: sp.Expr


class Fresnel(NamedTuple):
    """The amplitudes of E in the reflected and the transmitted wave, with their phases at the interface."""

    R: sp.Expr
    T: sp.Expr


def axial_wavenumber(lam: ExprLike, k: ExprLike, convention: str = "physics") -> sp.Expr:
    """h = √(k² − λ²), whose wave travels or decays away from its source.

    That holds for Re k > 0 in a passive medium, with λ real or on the side of the axis that has no branch
    point: below it for exp(−iωt), and above it for exp(+jωt).
    """
    lam, k = as_expressions(lam=lam, k=k)
    return decaying_root(k**2 - lam**2, convention)


def scalar_to_spherical(
    n: ExprLike,
    m: ExprLike,
    lam: ExprLike,
    h: ExprLike,
    k: ExprLike,
    direction: str = "up",
    convention: str = "physics",
) -> sp.Expr:
    """c in J_m(λρ) exp(±ihz) = Σ c j_n(kr) P_n^m(cos θ), summed from n = |m|. It is the paper's (1)."""
    angle = _Angle.of(n, m, lam, h, k, direction, least=0)
    return imaginary_unit(convention) ** (angle.n - angle.m) * angle.weight * angle.legendre


def scalar_to_cylindrical(
    n: ExprLike,
    m: ExprLike,
    lam: ExprLike,
    h: ExprLike,
    k: ExprLike,
    direction: str = "up",
    convention: str = "physics",
) -> sp.Expr:
    """The paper's f in h_n(kr) P_n^m(cos θ) = ∫₀^∞ f J_m(λρ) exp(±ihz) dλ, for an outgoing h_n.

    "up" is for z > 0 and "down" for z < 0. In both, `h` is the `axial_wavenumber`.
    """
    angle = _Angle.of(n, m, lam, h, k, direction, least=0)
    return (-imaginary_unit(convention)) ** (angle.n - angle.m) * angle.sine * angle.legendre / angle.h


def cylindrical_to_spherical(
    n: ExprLike,
    m: ExprLike,
    lam: ExprLike,
    h: ExprLike,
    k: ExprLike,
    direction: str = "up",
    parity: str | None = "even",
    convention: str = "physics",
) -> Conversion:
    """The regular spherical waves of degree n in a cylindrical wave: the paper's (3) and (4).

    M_mλ = Σ (same M_mn + crossed Ñ_mn), summed from n = max(|m|, 1), for either root h and at every point.
    `parity` is that of the cylindrical wave. The paper's a is `same`, and its b is `crossed` for "odd".
    """
    angle, i = _Angle.of(n, m, lam, h, k, direction), imaginary_unit(convention)
    weight = i ** (angle.n - angle.m) * angle.weight
    along, across = angle.slope(sines=1), angle.m * angle.legendre
    return Conversion(*weights_to_spherical(angle.n, angle.k, weight, along, across, parity, i))


def spherical_to_cylindrical(
    n: ExprLike,
    m: ExprLike,
    lam: ExprLike,
    h: ExprLike,
    k: ExprLike,
    direction: str = "up",
    parity: str | None = "even",
    convention: str = "physics",
) -> Conversion:
    """The spectrum of an outgoing spherical wave: the paper's (8), with its finite sum in closed form.

    M_mn = ∫₀^∞ (same M_mλ + crossed Ñ_mλ) dλ, with the direction "up" for z > 0 and "down" for z < 0.
    In both, `h` is the `axial_wavenumber`. `parity` is that of the spherical wave.
    """
    angle, i = _Angle.of(n, m, lam, h, k, direction), imaginary_unit(convention)
    weight, along, across = (-i) ** (angle.n - angle.m), angle.slope(), angle.over_sine
    return Conversion(*weights_to_cylindrical(angle.h, angle.k, weight, along, across, parity, i))


def fresnel(
    wave: str, h1: ExprLike, h2: ExprLike, k1: ExprLike, k2: ExprLike, mu1: ExprLike = 1, mu2: ExprLike = 1
) -> Fresnel:
    """R and T of a wave in medium 1 that meets medium 2, from above or from below.

    `wave` is "TE" for a wave whose E is M, or "TM" for one whose E is N. Only the ratio of the axial
    wavenumbers `h1` and `h2` matters, so decay rates serve as well. Both conventions have these formulas.
    """
    h1, h2, k1, k2, mu1, mu2 = as_expressions(h1=h1, h2=h2, k1=k1, k2=k2, mu1=mu1, mu2=mu2)
    forms = {"TE": (mu2 * h1, mu1 * h2, 1), "TM": (mu1 * k2**2 * h1, mu2 * k1**2 * h2, k1 * mu2 / (k2 * mu1))}
    first, second, impedance_ratio = chosen_option("wave", wave, forms)
    return Fresnel((first - second) / (first + second), 2 * impedance_ratio * first / (first + second))


class _Angle(NamedTuple):
    """P_n^m(cos α), its derivative and m P / sin α, as polynomials in sin α and cos α."""

    n: sp.Expr
    m: sp.Expr
    h: sp.Expr
    k: sp.Expr
    sine: sp.Expr
    cosine: sp.Expr

    @classmethod
    def of(
        cls, n: ExprLike, m: ExprLike, lam: ExprLike, h: ExprLike, k: ExprLike, direction: str, least: int = 1
    ) -> "_Angle":
        n, m, lam, h, k = as_expressions(n=n, m=m, lam=lam, h=h, k=k)
        for name, value in (("n", n), ("m", m)):
            if not value.is_integer:
                raise InputError(f"{name} = {value} must be an integer; declare a symbol with integer=True")
        if (n - least).is_negative or (n - abs(m)).is_negative:
            raise InputError(f"there is no wave of n = {n} and m = {m}; n must be at least {least} and |m|")
        if k.is_zero:
            raise InputError("k = 0 carries no wave; give a nonzero wavenumber")
        return cls(n, m, h, k, lam / k, chosen_option("direction", direction, _DIRECTIONS) * h / k)

    @property
    def weight(self) -> sp.Expr:
        return (2 * self.n + 1) * sp.factorial(self.n - self.m) / sp.factorial(self.n + self.m)

    @property
    def legendre(self) -> sp.Expr:
        return self._factor * self._term(0, 0)

    @property
    def over_sine(self) -> sp.Expr:
        """m P / sin α."""
        return self.m * self._factor * self._term(0, -1)

    def slope(self, sines: int = 0) -> sp.Expr:
        """dP/dα, times a power of sin α."""
        return self._factor * (
            abs(self.m) * self.cosine * self._term(0, sines - 1) - self._term(1, sines + 1)
        )

    @property
    def _factor(self) -> sp.Expr:
        """The Condon–Shortley phase, or DLMF 14.9.3 for a negative order."""
        n, m = self.n, self.m
        return (-1) ** ((m + abs(m)) / 2) * sp.factorial(n + m) / sp.factorial(n + abs(m))

    def _term(self, derivatives: int, sines: int) -> sp.Expr:
        """sinᵐα dᵐP_n/dxᵐ, with more derivatives and more powers of sin α."""
        order = abs(self.m)
        if order.is_zero and sines < 0:
            return sp.S.Zero  # it is multiplied by m, and would be infinite on the axis
        return self.sine ** (order + sines) * legendre_derivative(self.n, order + derivatives, self.cosine)
