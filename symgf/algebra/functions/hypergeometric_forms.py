"""The generalized hypergeometric function at 0, 1 and ∞. Equation numbers are those of the DLMF."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from itertools import permutations

import sympy as sp
from sympy import exp, factorial, gamma, log, oo, polygamma, rf, sqrt
from sympy.functions.special.hyper import TupleArg

from ..tree import call
from .family import Knowledge
from .local_forms import LocalForm, PowerSeries, is_off_negative_axis
from .notation import k, origin, z


def hyper(upper: Sequence[sp.Expr], lower: Sequence[sp.Expr], argument: sp.Expr) -> sp.Expr:
    """An unevaluated call."""
    return call(sp.hyper, call(TupleArg, *upper), call(TupleArg, *lower), argument)


@cache
def hyper_forms(p: int, q: int) -> tuple[tuple[sp.Dummy, ...], tuple[LocalForm, ...]]:
    """The upper parameters, the lower ones and the variable, and the forms in those."""
    upper, lower = ([sp.Dummy(name) for _ in range(count)] for name, count in (("a", p), ("b", q)))
    term = sp.Mul(*(rf(a, k) for a in upper), *(1 / rf(b, k) for b in lower)) / factorial(k)
    forms = list[LocalForm]()
    if (p, q) == (0, 1):
        forms += _by_bessel_functions(*lower)
    if (p, q) == (1, 1):  # 13.7.2
        (a,), (b,) = upper, lower
        series = PowerSeries(rf(1 - a, k) * rf(b - a, k) / factorial(k), 1 / z)
        growing = gamma(b) / gamma(a) * exp(z) * z ** (a - b) * series
        forms.append(LocalForm(oo, (_algebraic_part(upper, lower),), _is_count(-a)))
        forms.append(LocalForm(oo, (growing + _algebraic_part(upper, lower),)))
    if (p, q) == (2, 1):
        forms += _gauss_forms(*upper, *lower)
    if p == q + 1:
        forms.append(LocalForm(oo, (_algebraic_part(upper, lower),)))
    at_origin = [LocalForm(origin, (PowerSeries(term, z),))] if p <= q + 1 else []
    return (*upper, *lower, z), (*at_origin, *(_clear_of_poles(form, upper, lower) for form in forms))


def _clear_of_poles(form: LocalForm, upper: Sequence[sp.Expr], lower: Sequence[sp.Expr]) -> LocalForm:
    """A series that ends early has a value at a pole of Γ(b), which is not the limit of these forms."""

    def misses_poles(know: Knowledge, b: sp.Expr) -> bool:
        is_fractional = know.fraction(b) != 0 and know.is_integer(b - know.fraction(b))
        return know.is_positive(sp.re(b)) or know.is_continuous(b) or is_fractional

    def is_indeterminate(know: Knowledge, a: sp.Expr, b: sp.Expr) -> bool:
        """A weight 1/Γ(a) that is zero would hide the pole that b gives its series."""
        return _is_count(-a)(know) and know.is_integer(b) and not know.is_positive(b)

    pairs = [*permutations(upper, 2)]
    if form.point is not oo:
        pairs = [pair for a, b in pairs for pair in permutations((a, lower[0] - b))]

    def when(know: Knowledge) -> bool:
        is_clear = all(misses_poles(know, b) for b in lower)
        return is_clear and not any(is_indeterminate(know, *pair) for pair in pairs) and form.when(know)

    return replace(form, when=when)


def _by_bessel_functions(b: sp.Expr) -> list[LocalForm]:
    """10.16.9 and 10.39.9."""
    return [
        LocalForm(
            oo, (gamma(b) * w ** ((1 - b) / 2) * call(kind, b - 1, 2 * sqrt(w)),), is_off_negative_axis(w)
        )
        for kind, w in ((sp.besseli, z), (sp.besselj, -z))
    ]


def _algebraic_part(upper: Sequence[sp.Expr], lower: Sequence[sp.Expr]) -> sp.Expr:
    """The residues of the Mellin–Barnes integral at the poles of its upper Γ's."""
    parts = []
    for a in upper:
        others = [other for other in upper if other is not a]
        weight = sp.Mul(*map(gamma, lower)) / sp.Mul(*map(gamma, others))
        term = sp.Mul(*(gamma(other - a - k) for other in others), *(1 / gamma(b - a - k) for b in lower))
        parts.append(weight * (-z) ** -a * PowerSeries(term * rf(a, k) / factorial(k), 1 / z))
    return sp.Add(*parts)


def _is_count(value: sp.Expr) -> Callable[[Knowledge], bool]:
    return lambda know: know.is_integer(value) and know.is_nonnegative(value)


def _gauss_forms(a: sp.Expr, b: sp.Expr, c: sp.Expr) -> list[LocalForm]:
    """All those at 1, and those at ∞ that have logarithms."""
    excess, one = c - a - b, sp.S.One
    # Euler's transformation exchanges the two exponents at 1.
    euler = (1 - z) ** excess
    return [
        *(LocalForm(one, (_polynomial_at_one(-n, m, c),), _is_count(-n)) for n, m in ((a, b), (b, a))),
        LocalForm(one, (_logarithmic_at_one(a, b, c),), _is_count(excess)),
        LocalForm(one, (euler * _logarithmic_at_one(c - a, c - b, c),), _is_count(-excess)),
        LocalForm(one, (_regular_at_one(a, b, c) + euler * _regular_at_one(c - a, c - b, c),)),  # 15.8.4
        LocalForm(oo, (_logarithmic_at_infinity(a, b, c),), _is_count(b - a)),
        LocalForm(oo, (_logarithmic_at_infinity(b, a, c),), _is_count(a - b)),
    ]


def _polynomial_at_one(n: sp.Expr, b: sp.Expr, c: sp.Expr) -> sp.Expr:
    """15.8.7."""
    term = rf(-n, k) * rf(b, k) * rf(c - b, n - k) / factorial(k)
    return PowerSeries(term, z - 1, n + 1) / rf(c, n)


def _regular_at_one(a: sp.Expr, b: sp.Expr, c: sp.Expr, *count: sp.Expr) -> sp.Expr:
    term = (-1) ** k * rf(a, k) * rf(b, k) * gamma(c - a - b - k) / factorial(k)
    return gamma(c) / (gamma(c - a) * gamma(c - b)) * PowerSeries(term, 1 - z, *count)


def _logarithmic_at_one(a: sp.Expr, b: sp.Expr, c: sp.Expr) -> sp.Expr:
    """15.8.10."""
    m = c - a - b
    weight = log(1 - z) - _psi(k + 1) - _psi(k + m + 1) + _psi(a + k + m) + _psi(b + k + m)
    series = PowerSeries(rf(a + m, k) * rf(b + m, k) * weight / (factorial(k) * factorial(k + m)), 1 - z)
    return _regular_at_one(a, b, c, m) - gamma(c) / (gamma(a) * gamma(b)) * (z - 1) ** m * series


def _logarithmic_at_infinity(a: sp.Expr, b: sp.Expr, c: sp.Expr) -> sp.Expr:
    """15.8.8."""
    m = b - a
    first = PowerSeries(rf(a, k) * gamma(m - k) / (factorial(k) * gamma(c - a - k)), 1 / z, m)
    weight = log(-z) + _psi(k + 1) + _psi(k + m + 1) - _psi(b + k) - _psi(c - b - k)
    term = (-1) ** k * rf(b, k) * weight / (factorial(k) * factorial(k + m) * gamma(c - b - k))
    return gamma(c) * (-z) ** -a * (first / gamma(b) + z**-m * PowerSeries(term, 1 / z) / gamma(a))


def _psi(argument: sp.Expr) -> sp.Expr:
    return polygamma(0, argument)
