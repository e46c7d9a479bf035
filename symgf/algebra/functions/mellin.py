"""The Mellin transform ∫₀^∞ xˢ⁻¹ f(x) dx of each function that has a quotient of Γ's for one."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import sympy as sp
from sympy import I, exp, gamma, pi, sqrt

MELLIN_VARIABLE = s = sp.Dummy("s")
nu, mu = sp.symbols("nu mu", cls=sp.Dummy)
_half, _one = sp.S.Half, sp.S.One


@dataclass(frozen=True)
class MellinTransform:
    """`value` is the transform of f(x/unit), times unit^`leading` if that is given.

    Its strip is where each Γ in the numerator has an argument with a positive real part, and Re s < `edge`.
    The Γ's also tell the powers of x that f has at each end, and the sector in which it does not grow.
    """

    parameters: tuple[sp.Dummy, ...]
    value: sp.Expr
    # Where f is a wave exp(±ix) times x^(1 − edge): on the real axis, or else on the sides of its sector.
    edge: sp.Expr | None = None
    # f is this power of x times an entire function.
    leading: sp.Expr | None = None
    unit: sp.Expr = _one


def _bessel_j(order: sp.Expr, s: sp.Expr) -> sp.Expr:
    return 2 ** (s - 1) * gamma((order + s) / 2) / gamma(1 + (order - s) / 2)  # DLMF 10.22.43


def _bessel_k(order: sp.Expr, s: sp.Expr) -> sp.Expr:
    return 2 ** (s - 2) * gamma((s + order) / 2) * gamma((s - order) / 2)  # DLMF 10.43.19


def _bessel_y(order: sp.Expr, s: sp.Expr) -> sp.Expr:
    return 2 * _bessel_k(order, s) / (gamma((s - order - 1) / 2) * gamma((3 + order - s) / 2))


def _hankel(order: sp.Expr, s: sp.Expr, unit: sp.Expr) -> sp.Expr:
    return 2 * unit / pi * exp(unit * pi * order / 2) * _bessel_k(order, s)  # DLMF 10.27.8


@cache
def mellin_transforms() -> dict[Any, MellinTransform]:
    """By function, of its last argument. That of the logarithm is for log(1 + x)."""
    far, spherical = 3 * _half, sqrt(pi / 2)
    cosine = MellinTransform((), spherical * _bessel_j(-_half, s + _half), _one, sp.S.Zero)
    sine = MellinTransform((), spherical * _bessel_j(_half, s + _half), _one, _one)
    bessel = MellinTransform((nu,), _bessel_j(nu, s), far, nu)
    over_minus_s = gamma(-s / 2) / (2 * gamma(1 - s / 2))
    return {
        sp.exp: MellinTransform((), gamma(s), _one, sp.S.Zero, -_one),
        sp.cos: cosine,
        sp.sin: sine,
        sp.cosh: replace(cosine, unit=I),
        sp.sinh: replace(sine, unit=I),
        sp.besselj: bessel,
        sp.besseli: replace(bessel, unit=I),
        sp.bessely: MellinTransform((nu,), _bessel_y(nu, s), far),
        sp.besselk: MellinTransform((nu,), _bessel_k(nu, s), far),
        sp.hankel1: MellinTransform((nu,), _hankel(nu, s, -I), far, unit=-I),
        sp.hankel2: MellinTransform((nu,), _hankel(nu, s, I), far, unit=I),
        sp.jn: MellinTransform((nu,), spherical * _bessel_j(nu + _half, s - _half), 2 * _one, nu),
        sp.yn: MellinTransform((nu,), spherical * _bessel_y(nu + _half, s - _half), 2 * _one),
        sp.erf: MellinTransform((), gamma((s + 1) / 2) * over_minus_s / sqrt(pi), leading=_one),
        sp.erfc: MellinTransform((), gamma((s + 1) / 2) * gamma(s / 2) / (2 * sqrt(pi) * gamma(1 + s / 2))),
        sp.expint: MellinTransform((nu,), gamma(s) * gamma(s + nu - 1) / gamma(s + nu)),
        sp.uppergamma: MellinTransform((nu,), gamma(s + nu) * gamma(s) / gamma(s + 1)),
        sp.atan: MellinTransform((), gamma((1 + s) / 2) * gamma((1 - s) / 2) * over_minus_s / 2),
        sp.asinh: MellinTransform((), gamma((1 + s) / 2) * gamma(-s / 2) * over_minus_s / (2 * sqrt(pi))),
        sp.Si: MellinTransform((), sine.value * over_minus_s, 2 * _one, _one),
        sp.Ci: MellinTransform((), -cosine.value * gamma(s / 2) / (2 * gamma(1 + s / 2)), 2 * _one),
        sp.log: MellinTransform((), gamma(1 + s) * gamma(-s) ** 2 / gamma(1 - s)),
        sp.airyai: MellinTransform((), 3 ** ((4 * s - 7) / 6) * gamma(s / 3) * gamma((s + 1) / 3) / (2 * pi)),
    }


@cache
def product_transforms() -> dict[tuple[Any, Any], MellinTransform]:
    """For two Bessel functions of one argument, of orders μ and ν. Each is Gauss's sum or Barnes's lemma."""
    plus, minus = (gamma((s + mu + order) / 2) / gamma(1 + (mu + order - s) / 2) for order in (nu, -nu))
    i_k = 2 ** (s - 2) * gamma(1 - s) * plus * minus
    j_j = 2 * i_k / (gamma((s + mu - nu) / 2) * gamma(1 + (nu - mu - s) / 2))  # DLMF 10.22.57
    j_y = 2 * i_k / (gamma((s + mu - nu - 1) / 2) * gamma((3 + nu - mu - s) / 2))
    k_k = 2 ** (1 - s) * _bessel_k(mu + nu, s) * _bessel_k(mu - nu, s) / gamma(s)
    return {
        (sp.besselj, sp.besselj): MellinTransform((mu, nu), j_j, 2 * _one, mu + nu),
        (sp.besselj, sp.bessely): MellinTransform((mu, nu), j_y, 2 * _one),
        (sp.besseli, sp.besseli): MellinTransform((mu, nu), j_j, 2 * _one, mu + nu, I),
        (sp.besseli, sp.besselk): MellinTransform((mu, nu), i_k),
        (sp.besselk, sp.besselk): MellinTransform((mu, nu), k_k),
    }


# Euler's Beta integral, for (1 + x)^ν, and for (1 − x)^ν on x < 1, where Re ν > −1.
BINOMIAL = MellinTransform((nu,), gamma(s) * gamma(-nu - s) / gamma(-nu))
CUT_BINOMIAL = MellinTransform((nu,), gamma(s) * gamma(nu + 1) / gamma(s + nu + 1))
# The same, for exp(−νt)/cosh t at x = sinh t, and for cosh νt/sinh t at x = cosh t.
OF_SINH = MellinTransform((nu,), 2**-s * gamma(s) * gamma((1 + nu - s) / 2) / gamma((1 + nu + s) / 2))
OF_COSH = MellinTransform(
    (nu,), 2 ** (-s - 1) * gamma((1 + nu - s) / 2) * gamma((1 - nu - s) / 2) / gamma(1 - s)
)
# Legendre's P of degree ν: of order μ and times (1 − x²)^(−μ/2) on x < 1, where Re μ < 1; and of order zero
# on x > 1.
LEGENDRE_INSIDE = MellinTransform(
    (nu, mu),
    sqrt(pi) * 2 ** (mu - s) * gamma(s) / (gamma((1 + s - nu - mu) / 2) * gamma(1 + (s + nu - mu) / 2)),
)
LEGENDRE_OUTSIDE = MellinTransform(
    (nu,), 2 ** (-s - 1) * gamma((1 + nu - s) / 2) * gamma((-nu - s) / 2) / (sqrt(pi) * gamma(1 - s))
)
