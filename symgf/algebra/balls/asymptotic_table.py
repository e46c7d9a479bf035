"""How functions behave when an argument, or an order, is large. Equation numbers are those of the DLMF."""

from functools import cache, lru_cache
from typing import NamedTuple

import sympy as sp
from sympy import I, cos, exp, gamma, log, pi, sin, sqrt

from ..functions import ferrers_p, ferrers_q
from ..tree import substitute


class ErrorFactor(sp.Function):
    """Slack(u, v): a smooth factor whose logarithm is below |u|, and whose modulus is below exp |v|."""


class LeadingBehaviour(NamedTuple):
    """A leading term with its error. It holds for Re z ≥ 0 and |z| > `least`, where z is what grows."""

    value: sp.Expr
    least: sp.Expr = sp.Integer(2)


z, nu, mu = sp.symbols("z nu mu", cls=sp.Dummy)
half, quarter = sp.S.Half, sp.Rational(1, 4)


def symbols_of(count: int) -> tuple[sp.Dummy, ...]:
    return (*(nu, mu)[: count - 1], z)


def _call(function: sp.FunctionClass, *arguments: sp.Expr) -> sp.Expr:
    return function(*arguments, evaluate=False)


def _error_factor(small: sp.Expr, cap: sp.Expr | None = None) -> sp.Expr:
    return ErrorFactor(small, small if cap is None else cap)


def _spherical(table: dict[sp.FunctionClass, sp.Expr]) -> dict[sp.FunctionClass, sp.Expr]:
    pairs = ((sp.jn, sp.besselj), (sp.yn, sp.bessely), (sp.hn1, sp.hankel1), (sp.hn2, sp.hankel2))
    return {name: sqrt(pi / 2) * _call(kind, nu + half, z) / sqrt(z) for name, kind in pairs} | table


@cache
def identities() -> dict[sp.FunctionClass, sp.Expr]:
    """Exact definitions of functions in terms of simpler ones."""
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

DIGAMMA = LeadingBehaviour(log(z) - _error_factor(1 / z) / (2 * z))  # 5.11.2
HARMONIC = sp.polygamma(0, z + 1) + sp.EulerGamma
# At a whole order ν, the sign that each takes when its argument is negated is (−1) to the power ν plus this.
PARITY = {sp.besselj: 0, sp.besseli: 0, sp.jn: 0, sp.yn: 1}

# Ai(−z) and Bi(−z), for a large z near the positive axis.
_THIRDS = [_call(sp.besselj, sp.Rational(sign, 3), 2 * z ** (3 * half) / 3) for sign in (-1, 1)]
NEGATED_AIRY = {
    sp.airyai: sqrt(z) / 3 * (_THIRDS[0] + _THIRDS[1]),
    sp.airybi: sqrt(z / 3) * (_THIRDS[0] - _THIRDS[1]),
}

HANKEL_PARTS = {
    sp.besselj: (sp.hankel1(nu, z) + sp.hankel2(nu, z)) / 2,
    sp.bessely: (sp.hankel1(nu, z) - sp.hankel2(nu, z)) / (2 * I),
}


@cache
def at_large_argument() -> dict[sp.FunctionClass, LeadingBehaviour]:
    """Asymptotic forms for z → ∞."""
    bessel, far = _error_factor((abs(nu) ** 2 + 1) / z), 2 * abs(nu) + 2
    # Past the turning point a Hankel function of a real argument hardly exceeds its limit (10.18.17).
    hankel = _error_factor((abs(nu) ** 2 + 1) / z, 1 + (abs(nu) ** 2 + 1) * sp.im(z) / z**2 + pi * sp.im(nu))
    wave = {
        sign: sqrt(2 / pi) * exp(sign * I * (z - pi * nu / 2 - pi / 4)) / sqrt(z) * hankel for sign in (1, -1)
    }
    incomplete = _error_factor(2 * (abs(nu) + 1) / z)
    return {
        sp.hankel1: LeadingBehaviour(wave[1], far),  # 10.17.5
        sp.hankel2: LeadingBehaviour(wave[-1], far),
        **{function: LeadingBehaviour(parts, far) for function, parts in HANKEL_PARTS.items()},
        sp.besselk: LeadingBehaviour(sqrt(pi / 2) * exp(-z) / sqrt(z) * bessel, far),  # 10.40.2
        sp.besseli: LeadingBehaviour(exp(z) / sqrt(2 * pi) / sqrt(z) * bessel, far),  # 10.40.1, for a real z
        sp.erfc: LeadingBehaviour(exp(-(z**2)) / (sqrt(pi) * z) * _error_factor(z**-2)),  # 7.12.1
        sp.erfi: LeadingBehaviour(exp(z**2) / (sqrt(pi) * z) * _error_factor(2 / z**2)),
        sp.fresnels: LeadingBehaviour(half - cos(pi * z**2 / 2) / (pi * z) * _error_factor(z**-2)),  # 7.5.4
        sp.fresnelc: LeadingBehaviour(half + sin(pi * z**2 / 2) / (pi * z) * _error_factor(z**-2)),
        sp.Si: LeadingBehaviour(pi / 2 - cos(z) / z * _error_factor(2 / z)),  # 6.2.19
        sp.Ci: LeadingBehaviour(sin(z) / z * _error_factor(2 / z)),
        sp.Ei: LeadingBehaviour(exp(z) / z * _error_factor(3 / z)),  # 6.12.2
        sp.expint: LeadingBehaviour(exp(-z) / z * incomplete, far),  # 8.20.2
        sp.uppergamma: LeadingBehaviour(exp(-z) * z ** (nu - 1) * incomplete, far),  # 8.11.2
        sp.atan: LeadingBehaviour(pi / 2 - _error_factor(z**-2) / z),
        sp.asinh: LeadingBehaviour(log(2 * z) + _error_factor(2 / z**2) / (4 * z**2)),
        sp.acosh: LeadingBehaviour(log(2 * z) - _error_factor(2 / z**2) / (4 * z**2)),
        sp.airyai: LeadingBehaviour(
            exp(-2 * z ** (3 * half) / 3) / (2 * sqrt(pi) * z**quarter) * _error_factor(1 / z)
        ),
        sp.polygamma: LeadingBehaviour((-1) ** (nu + 1) * gamma(nu) * z**-nu * incomplete, far),  # 5.15.8
        sp.zeta: LeadingBehaviour(1 + 2**-z * _error_factor(4 / z), sp.Integer(4)),
    }


@cache
def at_negated_argument() -> dict[sp.FunctionClass, sp.Expr]:
    """Connection formulas for f(−z), where z is large as in `at_large_argument`."""
    odd = (sp.erfi, sp.fresnels, sp.fresnelc, sp.Si, sp.atan, sp.asinh)
    return {
        **{function: -_call(function, z) for function in odd},
        sp.erfc: 2 - sp.erfc(z),
        sp.Ei: -exp(-z) / z * _error_factor(2 / z),
        # On the negative axis, and above it (10.11.1).
        sp.besselj: exp(I * pi * nu) * sp.besselj(nu, z),
    }


@cache
def at_large_order() -> dict[sp.FunctionClass, LeadingBehaviour]:
    """Asymptotic forms for ν → ∞ (10.19.1–2, 10.41.1–2, 14.15.11–12)."""
    regular, singular = (z / 2) ** nu / gamma(nu + 1), gamma(nu) * (z / 2) ** -nu
    small = z**2 / (4 * nu)
    theta = sp.acos(z)
    angle = (nu + half) * theta + pi * mu / 2 - pi / 4
    legendre = nu ** (mu - half) / sqrt(sin(theta)) * _error_factor((abs(mu) ** 2 + 1) / (nu * sin(theta)))
    J, Y = sp.besselj(nu, z), sp.bessely(nu, z)
    return {
        sp.besselj: LeadingBehaviour(regular * _error_factor(small, sp.im(z))),  # 10.14.4
        sp.besseli: LeadingBehaviour(regular * _error_factor(small, sp.re(z))),
        sp.bessely: LeadingBehaviour(-singular / pi * _error_factor(2 * small), abs(z) + 2),
        sp.besselk: LeadingBehaviour(singular / 2 * _error_factor(2 * small), abs(z) + 2),
        sp.hankel1: LeadingBehaviour(J + I * Y),
        sp.hankel2: LeadingBehaviour(J - I * Y),
        ferrers_p: LeadingBehaviour(sqrt(2 / pi) * cos(angle) * legendre, abs(mu) + 2),
        ferrers_q: LeadingBehaviour(-sqrt(pi / 2) * sin(angle) * legendre, abs(mu) + 2),
    }


@cache
def at_negated_order() -> dict[sp.FunctionClass, sp.Expr]:
    """Connection formulas for the order −ν (10.4.6–7, 10.27.2–3, 14.9.5)."""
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
def instantiated(template: sp.Expr, arguments: tuple[sp.Expr, ...]) -> sp.Expr:
    """A formula of this table at the arguments of a call."""
    return substitute(template, dict(zip(symbols_of(len(arguments)), arguments, strict=True)))
