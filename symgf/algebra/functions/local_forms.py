"""How a function behaves at a singular point or at infinity, and those forms for the elementary functions.

Equation numbers are those of the DLMF.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy import exp, factorial, gamma, log, oo, pi, rf, sqrt

from ..tree import call

if TYPE_CHECKING:
    from .family import Knowledge

# The index of every `PowerSeries`.
INDEX = sp.Dummy("k", integer=True, nonnegative=True)


class PowerSeries(sp.Function):
    """PowerSeries(c, w): Σ c wᵏ over k = `INDEX` ≥ 0. It converges, or is asymptotic, as w → 0.

    With a third argument it has only that many terms. `c` may hold logarithms of the variable. Where a Γ in
    `c` has a pole, the terms before it still hold, and the rest is that power of w times powers of log w.
    """


@dataclass(frozen=True)
class LocalForm:
    """Each solution near one point of its variable, or None where this form does not give it.

    `when` is asked with the direction of approach in place of the variable.
    """

    point: sp.Expr
    values: tuple[sp.Expr | None, ...]
    when: Callable[["Knowledge"], bool] = lambda know: True


z, a, b = sp.symbols("z a b", cls=sp.Dummy)
_k, _half = INDEX, sp.S.Half


def is_rightward(variable: sp.Expr) -> Callable[["Knowledge"], bool]:
    return lambda know: know.is_positive(sp.re(variable))


def is_off_negative_axis(variable: sp.Expr) -> Callable[["Knowledge"], bool]:
    return lambda know: know.is_nonnegative(sp.re(variable)) or know.is_nonzero(sp.im(variable))


def _far(value: sp.Expr, when: Callable[["Knowledge"], bool]) -> LocalForm:
    return LocalForm(oo, (value,), when)


def _is_positive(variable: sp.Expr) -> Callable[["Knowledge"], bool]:
    return lambda know: know.is_positive(variable)


def _is_polynomial(know: "Knowledge") -> bool:
    return know.is_integer(a) and know.is_nonnegative(a)


def _misses_poles(know: "Knowledge") -> bool:
    return know.is_positive(sp.re(a)) or know.is_generic(a)


@cache
def elementary_forms() -> dict[Any, tuple[tuple[sp.Dummy, ...], tuple[LocalForm, ...]]]:
    """For each function: its arguments, and its forms. Where none applies, Taylor's formula may."""
    stirling = PowerSeries(sp.bernoulli(2 * _k + 2) / ((2 * _k + 2) * (2 * _k + 1)), z**-2) / z  # 5.11.1
    log_gamma = (z - _half) * log(z) - z + log(2 * pi) / 2 + stirling
    erfc_tail = exp(-(z**2)) / (sqrt(pi) * z) * PowerSeries((-1) ** _k * rf(_half, _k), z**-2)  # 7.12.1
    f = PowerSeries((-1) ** _k * factorial(2 * _k), z**-2) / z  # 6.12.3, 6.12.4
    g = PowerSeries((-1) ** _k * factorial(2 * _k + 1), z**-2) / z**2
    zeta = 2 * z * sqrt(z) / 3
    thirds = [call(sp.besselj, sp.Rational(j, 3), zeta.subs(z, -z)) for j in (-1, 1)]
    airy = rf(sp.Rational(1, 6), _k) * rf(sp.Rational(5, 6), _k) / (2**_k * factorial(_k))  # 9.7.2
    exponential_integral = sp.EulerGamma + z * PowerSeries(1 / ((_k + 1) * factorial(_k + 1)), z)  # 6.6.1
    sine_integral = 1 / ((2 * _k + 1) * factorial(2 * _k + 1))
    cosine_integral = -(z**2) * PowerSeries((-1) ** _k / ((2 * _k + 2) * factorial(2 * _k + 2)), z**2)
    elliptic = (rf(_half, _k) / factorial(_k)) ** 2
    digammas = sp.polygamma(0, _k + 1) - sp.polygamma(0, _k + _half)
    right, left, off_cut = is_rightward(z), is_rightward(-z), is_off_negative_axis(z)
    one = {
        gamma: (_far(exp(log_gamma), off_cut),),
        sp.loggamma: (_far(log_gamma, off_cut),),
        sp.erfc: (_far(erfc_tail, right), _far(2 + erfc_tail, left)),
        sp.erf: (_far(1 - erfc_tail, right), _far(-1 - erfc_tail, left)),
        sp.Si: (
            _far(pi / 2 - f * sp.cos(z) - g * sp.sin(z), right),
            _far(-pi / 2 - f * sp.cos(z) - g * sp.sin(z), left),
            LocalForm(sp.S.Zero, (z * PowerSeries(sine_integral, -(z**2)),)),  # 6.6.5
        ),
        sp.Shi: (LocalForm(sp.S.Zero, (z * PowerSeries(sine_integral, z**2),)),),
        sp.Ci: (
            _far(f * sp.sin(z) - g * sp.cos(z), off_cut),
            LocalForm(sp.S.Zero, (sp.EulerGamma + log(z) + cosine_integral,)),  # 6.6.6
        ),
        sp.Ei: (  # 6.12.2
            _far(exp(z) / z * PowerSeries(factorial(_k), 1 / z), lambda know: know.is_positive(z**2)),
            LocalForm(sp.S.Zero, (log(z) + exponential_integral,), _is_positive(z)),
            LocalForm(sp.S.Zero, (log(-z) + exponential_integral,), _is_positive(-z)),
        ),
        sp.airyai: (  # 9.7.5
            _far(exp(-zeta) / (2 * sqrt(pi) * z ** (_half / 2)) * PowerSeries(airy, -1 / zeta), off_cut),
            _far(sqrt(-z) * (thirds[0] + thirds[1]) / 3, left),  # 9.6.6
        ),
        sp.airybi: (  # 9.7.7
            _far(exp(zeta) / (sqrt(pi) * z ** (_half / 2)) * PowerSeries(airy, 1 / zeta), _is_positive(z)),
            _far(sqrt(-z) * (thirds[0] - thirds[1]) / sqrt(3), left),  # 9.6.8
        ),
        sp.elliptic_k: (  # 19.12.1
            LocalForm(sp.S.One, (PowerSeries(elliptic * (digammas - log(1 - z) / 2), 1 - z),)),
        ),
    }
    incomplete = PowerSeries((-1) ** _k * rf(a, _k), 1 / z)  # 8.20.2
    upper = exp(-z) * z ** (a - 1) * incomplete.subs(a, 1 - a)  # 8.11.2
    lower = z**a * PowerSeries(1 / (factorial(_k) * (a + _k)), -z)  # 8.7.3
    digamma = (
        log(z) - 1 / (2 * z) - PowerSeries(sp.bernoulli(2 * _k + 2) / (2 * _k + 2), z**-2) / z**2
    )  # 5.11.2
    hermite = (2 * z) ** a * PowerSeries(rf(-a, 2 * _k) / factorial(_k), -1 / (4 * z**2))  # 18.5.13
    laguerre = (-z) ** a / factorial(a) * PowerSeries(rf(-a, _k) * rf(-a - b, _k) / factorial(_k), -1 / z)
    two = {
        sp.hermite: (_far(hermite, _is_polynomial),),
        sp.laguerre: (_far(laguerre.xreplace({b: 0}), _is_polynomial),),
        sp.expint: (
            _far(exp(-z) / z * incomplete, off_cut),
            LocalForm(  # 6.6.2
                sp.S.Zero, (-log(z) - exponential_integral.subs(z, -z),), lambda know: know.equals(a, 1)
            ),
        ),
        sp.uppergamma: (_far(upper, off_cut), LocalForm(sp.S.Zero, (gamma(a) - lower,), _misses_poles)),
        sp.lowergamma: (
            _far(gamma(a) - upper, lambda know: _misses_poles(know) and off_cut(know)),
            LocalForm(sp.S.Zero, (lower,), _misses_poles),
        ),
        sp.polygamma: (_far(digamma, lambda know: know.equals(a, 0) and off_cut(know)),),
    }
    three = {sp.assoc_laguerre: (_far(laguerre, _is_polynomial),)}  # 18.5.12
    groups = ((z,), one), ((a, z), two), ((a, b, z), three)
    return {function: (symbols, forms) for symbols, group in groups for function, forms in group.items()}
