"""How functions behave when an argument, or an order, is large. Equation numbers are those of the DLMF."""

from functools import cache, lru_cache
from typing import Any, NamedTuple

import sympy as sp
from sympy import I, cos, exp, gamma, log, pi, sin, sqrt

from ..functions import ferrers_p, ferrers_q
from ..tree import substitute


class Slack(sp.Function):
    """Slack(u, v): a smooth factor whose logarithm is below |u|, and whose modulus is below exp |v|."""


class Expansion(NamedTuple):
    """It holds once the large argument has a real part that is not negative, and a modulus above `least`."""

    value: sp.Expr
    least: sp.Expr = sp.Integer(2)


z, nu, mu = sp.symbols("z nu mu", cls=sp.Dummy)
half, quarter = sp.S.Half, sp.Rational(1, 4)


def symbols_of(count: int) -> tuple[sp.Dummy, ...]:
    return (*(nu, mu)[: count - 1], z)


def _call(function: Any, *arguments: Any) -> sp.Expr:
    return function(*arguments, evaluate=False)


def _slack(small: Any, cap: Any = None) -> sp.Expr:
    return Slack(small, small if cap is None else cap)


def _spherical(table: dict[Any, Any]) -> dict[Any, Any]:
    pairs = ((sp.jn, sp.besselj), (sp.yn, sp.bessely), (sp.hn1, sp.hankel1), (sp.hn2, sp.hankel2))
    return {name: sqrt(pi / 2) * _call(kind, nu + half, z) / sqrt(z) for name, kind in pairs} | table


@cache
def identities() -> dict[Any, sp.Expr]:
    """Each function in simpler ones, exactly."""
    return _spherical(
        {
            sp.sin: (exp(I * z) - exp(-I * z)) / (2 * I),
            sp.cos: (exp(I * z) + exp(-I * z)) / 2,
            sp.sinh: (exp(z) - exp(-z)) / 2,
            sp.cosh: (exp(z) + exp(-z)) / 2,
            sp.tan: sin(z) / cos(z),
            sp.cot: cos(z) / sin(z),
            sp.sec: 1 / cos(z),
            sp.csc: 1 / sin(z),
            sp.tanh: sp.sinh(z) / sp.cosh(z),
            sp.coth: sp.cosh(z) / sp.sinh(z),
            sp.sech: 1 / sp.cosh(z),
            sp.csch: 1 / sp.sinh(z),
            sp.sinc: sin(z) / z,
            sp.factorial: gamma(z + 1),
            sp.factorial2: 2 ** (z / 2) * gamma(z / 2 + 1) * (2 / pi) ** ((1 - cos(pi * z)) / 4),
            sp.binomial: gamma(nu + 1) / gamma(z + 1) / gamma(nu - z + 1),
            sp.rf: gamma(nu + z) / gamma(nu),
            sp.ff: gamma(nu + 1) / gamma(nu - z + 1),
            sp.beta: gamma(nu) * gamma(z) / gamma(nu + z),
            sp.erf: 1 - sp.erfc(z),
            sp.lowergamma: gamma(nu) - sp.uppergamma(nu, z),
            sp.chebyshevt: cos(nu * sp.acos(z)),
            sp.chebyshevu: sin((nu + 1) * sp.acos(z)) / sin(sp.acos(z)),
            sp.acot: sp.atan(1 / z),
            sp.acoth: sp.atanh(1 / z),
        }
    )


# For a whole lower argument, with an upper one that does not vary and may be a pole of Γ.
NEGATED_BINOMIAL = (-1) ** z * gamma(z - nu) / gamma(-nu) / gamma(z + 1)

DIGAMMA = Expansion(log(z) - _slack(1 / z) / (2 * z))  # 5.11.2
HARMONIC = sp.polygamma(0, z + 1) + sp.EulerGamma
# At a whole order ν, the sign that each takes when its argument is negated is (−1) to the power ν plus this.
PARITY = {sp.besselj: 0, sp.besseli: 0, sp.jn: 0, sp.yn: 1}

HANKEL_PARTS = {
    sp.besselj: (sp.hankel1(nu, z) + sp.hankel2(nu, z)) / 2,
    sp.bessely: (sp.hankel1(nu, z) - sp.hankel2(nu, z)) / (2 * I),
}


@cache
def at_large_argument() -> dict[Any, Expansion]:
    bessel, far = _slack((abs(nu) ** 2 + 1) / z), 2 * abs(nu) + 2
    # Past the turning point a Hankel function of a real argument hardly exceeds its limit (10.18.17).
    hankel = _slack((abs(nu) ** 2 + 1) / z, 1 + (abs(nu) ** 2 + 1) * sp.im(z) / z**2 + pi * sp.im(nu))
    wave = {
        sign: sqrt(2 / pi) * exp(sign * I * (z - pi * nu / 2 - pi / 4)) / sqrt(z) * hankel for sign in (1, -1)
    }
    incomplete = _slack(2 * (abs(nu) + 1) / z)
    return {
        sp.hankel1: Expansion(wave[1], far),  # 10.17.5
        sp.hankel2: Expansion(wave[-1], far),
        **{function: Expansion(parts, far) for function, parts in HANKEL_PARTS.items()},
        sp.besselk: Expansion(sqrt(pi / 2) * exp(-z) / sqrt(z) * bessel, far),  # 10.40.2
        sp.besseli: Expansion(exp(z) / sqrt(2 * pi) / sqrt(z) * bessel, far),  # 10.40.1, for a real z
        sp.erfc: Expansion(exp(-(z**2)) / (sqrt(pi) * z) * _slack(z**-2)),  # 7.12.1
        sp.erfi: Expansion(exp(z**2) / (sqrt(pi) * z) * _slack(2 / z**2)),
        sp.fresnels: Expansion(half - cos(pi * z**2 / 2) / (pi * z) * _slack(z**-2)),  # 7.5.4
        sp.fresnelc: Expansion(half + sin(pi * z**2 / 2) / (pi * z) * _slack(z**-2)),
        sp.Si: Expansion(pi / 2 - cos(z) / z * _slack(2 / z)),  # 6.2.19
        sp.Ci: Expansion(sin(z) / z * _slack(2 / z)),
        sp.Ei: Expansion(exp(z) / z * _slack(3 / z)),  # 6.12.2
        sp.expint: Expansion(exp(-z) / z * incomplete, far),  # 8.20.2
        sp.uppergamma: Expansion(exp(-z) * z ** (nu - 1) * incomplete, far),  # 8.11.2
        sp.atan: Expansion(pi / 2 - _slack(z**-2) / z),
        sp.asinh: Expansion(log(2 * z) + _slack(2 / z**2) / (4 * z**2)),
        sp.acosh: Expansion(log(2 * z) - _slack(2 / z**2) / (4 * z**2)),
        sp.airyai: Expansion(exp(-2 * z ** (3 * half) / 3) / (2 * sqrt(pi) * z**quarter) * _slack(1 / z)),
        sp.polygamma: Expansion((-1) ** (nu + 1) * gamma(nu) * z**-nu * incomplete, far),  # 5.15.8
        sp.zeta: Expansion(1 + 2**-z * _slack(4 / z), sp.Integer(4)),
    }


@cache
def at_negated_argument() -> dict[Any, sp.Expr]:
    """Its value at −z, for a large z as above."""
    odd = (sp.erfi, sp.fresnels, sp.fresnelc, sp.Si, sp.atan, sp.asinh)
    return {
        **{function: -_call(function, z) for function in odd},
        sp.erfc: 2 - sp.erfc(z),
        sp.Ei: -exp(-z) / z * _slack(2 / z),
        sp.airyai: cos(2 * z ** (3 * half) / 3 - pi / 4) / (sqrt(pi) * z**quarter) * _slack(1 / z),  # 9.7.9
        # On the negative axis, and above it (10.11.1).
        sp.besselj: exp(I * pi * nu) * sp.besselj(nu, z),
    }


@cache
def at_large_order() -> dict[Any, Expansion]:
    """For ν → ∞ (10.19.1–2, 10.41.1–2, 14.15.11–12)."""
    regular, singular = (z / 2) ** nu / gamma(nu + 1), gamma(nu) * (z / 2) ** -nu
    small = z**2 / (4 * nu)
    theta = sp.acos(z)
    angle = (nu + half) * theta + pi * mu / 2 - pi / 4
    legendre = nu ** (mu - half) / sqrt(sin(theta)) * _slack((abs(mu) ** 2 + 1) / (nu * sin(theta)))
    J, Y = sp.besselj(nu, z), sp.bessely(nu, z)
    return {
        sp.besselj: Expansion(regular * _slack(small, sp.im(z))),  # 10.14.4
        sp.besseli: Expansion(regular * _slack(small, sp.re(z))),
        sp.bessely: Expansion(-singular / pi * _slack(2 * small), abs(z) + 2),
        sp.besselk: Expansion(singular / 2 * _slack(2 * small), abs(z) + 2),
        sp.hankel1: Expansion(J + I * Y),
        sp.hankel2: Expansion(J - I * Y),
        ferrers_p: Expansion(sqrt(2 / pi) * cos(angle) * legendre, abs(mu) + 2),
        ferrers_q: Expansion(-sqrt(pi / 2) * sin(angle) * legendre, abs(mu) + 2),
    }


@cache
def at_negated_order() -> dict[Any, sp.Expr]:
    """Its value at the order −ν (10.4.6–7, 10.27.2–3, 14.9.5)."""
    J, Y, K = sp.besselj(nu, z), sp.bessely(nu, z), sp.besselk(nu, z)
    return {
        sp.besselj: cos(pi * nu) * J - sin(pi * nu) * Y,
        sp.bessely: sin(pi * nu) * J + cos(pi * nu) * Y,
        sp.besseli: sp.besseli(nu, z) + 2 / pi * sin(pi * nu) * K,
        sp.besselk: K,
        sp.hankel1: exp(I * pi * nu) * sp.hankel1(nu, z),
        sp.hankel2: exp(-I * pi * nu) * sp.hankel2(nu, z),
        ferrers_p: _call(ferrers_p, nu - 1, mu, z),
    }


@lru_cache(maxsize=2**12)
def filled(template: sp.Expr, arguments: tuple[sp.Expr, ...]) -> sp.Expr:
    return substitute(template, dict(zip(symbols_of(len(arguments)), arguments, strict=True)))
