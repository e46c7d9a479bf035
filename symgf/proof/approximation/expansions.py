"""Exact rewritings that keep an enclosure narrow: for large arguments, for small ones, and about a zero.

Equation numbers are those of the DLMF. Every remainder is kept, as a term that has a bound.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import reduce

import sympy as sp

from ...algebra.functions import evaluated, first_derivative_by_recurrence, unfold
from ...algebra.normal import factorise, linear_form, rational, terms_of, tidy
from ...algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    Jet,
    add,
    call,
    contains,
    div,
    flattened,
    free,
    mul,
    neg,
    power,
    rebuild,
    rewrite,
    sub,
    walk,
)
from .coefficients import coefficient_at
from .enclosure import Bounded, Enclosure, Factor, Remainder, hyper
from .panel_sums import on_unit_range

# The amplitude that multiplies the exponential of each exponent.
ExponentialSum = dict[sp.Expr, sp.Expr]

# Arbitrary: the terms that are written out of an asymptotic series, of a power series and of a Taylor series.
_ASYMPTOTIC_TERMS, _POWER_TERMS, _TAYLOR_TERMS = 8, 4, 7
# Arbitrary: a product with more waves than this is not multiplied out.
_MAX_WAVES = 16
_HALF, _TWO = sp.S.Half, sp.Integer(2)
_CYLINDRICAL = {sp.jn: sp.besselj, sp.yn: sp.bessely, sp.hn1: sp.hankel1, sp.hn2: sp.hankel2}
_WITH_A_POLE = {
    sp.cot: (sp.cos, sp.sin),
    sp.csc: (None, sp.sin),
    sp.coth: (sp.cosh, sp.sinh),
    sp.csch: (None, sp.sinh),
}
# As multiples of the two Hankel functions.
_BY_HANKEL = {
    sp.besselj: (_HALF, _HALF),
    sp.bessely: (-sp.I / 2, sp.I / 2),
    sp.hankel1: (ONE, ZERO),
    sp.hankel2: (ZERO, ONE),
}
# As the rate in the exponents ±rate·u, and the multiple of each exponential.
_BY_EXPONENTIALS = {
    sp.sin: (sp.I, -sp.I / 2, sp.I / 2),
    sp.cos: (sp.I, _HALF, _HALF),
    sp.sinh: (ONE, _HALF, -_HALF),
    sp.cosh: (ONE, _HALF, _HALF),
}


def _bottom_up(expr: sp.Expr, rule: Callable[[sp.Expr, sp.Expr], sp.Expr | None]) -> sp.Expr:
    """`rule` takes each node that varies, and that node with its arguments already rewritten."""

    def visit(node: sp.Basic) -> sp.Basic:
        if not node.args or not free(node) or isinstance(node, (*BINDERS, sp.Product, Jet, Remainder)):
            return node
        inner = rebuild(node, [rewrite(argument, visit) for argument in node.args])
        found = rule(node, inner)
        return inner if found is None else found

    return rewrite(expr, visit)


def unfolded(expr: sp.Expr) -> sp.Expr:
    """Replace aliases by their definitions, and scale each finite integral to the range from 0 to 1."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, sp.Integral):
            return on_unit_range(rebuild(node, [unfolded(node.args[0]), node.args[1]]))
        if isinstance(node, sp.elliptic_e) and len(node.args) == 1:
            return mul(sp.pi / 2, hyper([-_HALF, _HALF], [ONE], unfolded(node.args[0])))  # 19.5.2
        if isinstance(node, sp.harmonic) and len(node.args) == 1:
            return add(sp.EulerGamma, call(sp.polygamma, ZERO, add(unfolded(node.args[0]), ONE)))  # 5.4.14
        found = unfold(node) if isinstance(node, sp.Function | Jet) else None
        return unfolded(found[0]) if found else None

    return rewrite(expr, rule)


def without_derivatives(expr: sp.Expr) -> sp.Expr:
    """Write a family's derivatives by its recurrence, and cot, csc and their kin as quotients."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if node.func in _WITH_A_POLE:
            top, bottom = _WITH_A_POLE[node.func]
            u = rewrite(node.args[0], rule)
            return div(call(top, u) if top else ONE, call(bottom, u))
        if not isinstance(node, Jet):
            return None
        slope = first_derivative_by_recurrence(node)
        return node if slope is None else slope

    return rewrite(expr, rule)


def _exp(exponent: sp.Expr) -> sp.Expr:
    return call(sp.exp, exponent)


def _hankel_series(order: sp.Expr, z: sp.Expr, unit: sp.Expr) -> sp.Expr:
    """Σ a_k(ν) (unit/z)^k for Re z > 0. The bound covers each case of 10.17.14–15 and 10.40.11–12."""
    terms, square = [ONE], mul(sp.Integer(4), power(order, 2))
    for k in range(1, _ASYMPTOTIC_TERMS + 1):
        terms.append(mul(terms[-1], sub(square, sp.Integer((2 * k - 1) ** 2)), sp.Rational(1, 8 * k)))
    real = call(sp.re, z)
    growth = _exp(div(mul(sp.pi / 4, call(sp.Abs, sub(square, ONE))), real))
    # χ(ℓ) < ℓ + 1.
    bound = mul(sp.Integer(2 * _ASYMPTOTIC_TERMS + 2), terms.pop(), power(real, -_ASYMPTOTIC_TERMS), growth)
    step = div(unit, z)
    series = reduce(lambda total, term: add(term, mul(step, total)), terms[::-1])
    return Factor(add(series, Bounded(bound, real, order, z, unit)))


def _stirling(z: sp.Expr) -> sp.Expr:
    """log Γ(z) by 5.11.1, for Re z > 0, where 5.11(ii) bounds the remainder."""
    orders = range(2, _ASYMPTOTIC_TERMS + 1, 2)
    terms = [mul(sp.bernoulli(k) / (k * (k - 1)), power(z, 1 - k)) for k in orders]
    rest = Bounded(mul(sp.Integer(2 ** len(orders)), terms.pop()), call(sp.re, z))
    series = Factor(add(*terms, rest))
    return add(mul(sub(z, _HALF), call(sp.log, z)), neg(z), sp.log(2 * sp.pi) / 2, series)


def _root(square: sp.Expr, leading: sp.Expr, exponent: sp.Expr) -> sp.Expr | None:
    """√S = p − (p² − S)/(p + √S), with p the first two terms of its series, as in a Fresnel distance."""
    first = evaluated(power(leading, _HALF))
    if not first.is_positive or any(node.is_Pow and not node.exp.is_Integer for node in walk(first)):
        return None
    second = tidy(div(sub(square, power(first, 2)), mul(_TWO, first)))
    root = Factor(power(add(ONE, expanded(div(mul(_TWO, second), first))), _HALF))
    if exponent < 0:
        return power(mul(first, root), 2 * exponent)
    rest = div(expanded(div(power(second, 2), first)), add(ONE, expanded(div(second, first)), root))
    return power(add(first, expanded(second), neg(Factor(rest))), 2 * exponent)


def expanded(expr: sp.Expr) -> sp.Expr:
    """Cancel like terms, and put each remaining term in lowest terms."""
    factors = list(flattened(tidy(expr)))
    sums = [factor for factor in factors if factor.is_Add]
    if len(sums) != 1:
        return mul(*factors)
    return add(*(tidy(mul(term, *(f for f in factors if f is not sums[0]))) for term in terms_of(sums[0])))


def _large_argument_form(node: sp.Expr) -> sp.Expr | None:
    function, z = node.func, node.args[-1]
    if function in _CYLINDRICAL:
        cylindrical = call(_CYLINDRICAL[function], add(node.args[0], _HALF), z)
        return mul(sp.sqrt(sp.pi / 2), power(z, -_HALF), _large_argument_form(cylindrical))
    order = node.args[0]
    if function in _BY_HANKEL:
        phase = sub(z, mul(sp.pi / 2, add(order, _HALF)))
        parts = zip(_BY_HANKEL[function], (sp.I, -sp.I), strict=True)
        waves = (mul(share, _exp(mul(i, phase)), _hankel_series(order, z, i)) for share, i in parts)
        return mul(sp.sqrt(2 / sp.pi), power(z, -_HALF), add(*waves))
    if function in (sp.besselk, sp.besseli):
        decaying = mul(_exp(neg(z)), _hankel_series(order, z, ONE))
        if function is sp.besselk:
            return mul(sp.sqrt(sp.pi / 2), power(z, -_HALF), decaying)
        # 10.40.5
        recessive = mul(sp.I, _exp(mul(sp.I, sp.pi, order)), decaying)
        both = add(mul(_exp(z), _hankel_series(order, z, -ONE)), recessive)
        return mul(1 / sp.sqrt(2 * sp.pi), power(z, -_HALF), both)
    if function in (sp.erf, sp.erfc):
        # 7.12.1. For |ph z| < π/4 the remainder is less than the first term left out.
        terms = [mul(sp.rf(_HALF, k) * (-1) ** k, power(z, -2 * k)) for k in range(_ASYMPTOTIC_TERMS + 1)]
        rest = Bounded(terms.pop(), sub(call(sp.re, z), call(sp.Abs, call(sp.im, z))))
        tail = mul(_exp(neg(power(z, 2))), power(z, -1), 1 / sp.sqrt(sp.pi), Factor(add(*terms, rest)))
        return tail if function is sp.erfc else sub(ONE, tail)
    if function in (sp.gamma, sp.factorial, sp.loggamma):
        logarithm = add(_stirling(z), call(sp.log, z) if function is sp.factorial else ZERO)
        return logarithm if function is sp.loggamma else _exp(logarithm)
    if function is sp.binomial:
        top, *others = (_large_argument_form(call(sp.factorial, n)) for n in (order, z, sub(order, z)))
        return div(top, mul(*others))
    return div(call(sp.sin, z), z) if function is sp.sinc else None


def for_large_arguments(expr: sp.Expr, large: Mapping[sp.Expr, sp.Expr], box: Enclosure) -> ExponentialSum:
    """Write `expr` as Σ amplitude · exp(exponent), so that a box may span many periods.

    `large` has the functions to expand, the roots with their leading terms, and the positive symbols
    whose powers go into the exponents, where they cancel. `box` says only which wave is the largest.
    """

    def rule(node: sp.Expr, inner: sp.Expr) -> sp.Expr | None:
        if node not in large:
            return None
        return _root(inner.base, large[node], node.exp) if node.is_Pow else _large_argument_form(inner)

    return _waves(_bottom_up(expr, rule), large, box)


def _waves(expr: sp.Expr, large: Mapping[sp.Expr, sp.Expr], box: Enclosure) -> ExponentialSum:
    if not free(expr):
        return {ZERO: expr}
    if expr.is_Symbol and expr in large:
        return {call(sp.log, expr): ONE}
    if expr.is_Pow and expr.exp.is_Rational and not expr.exp.is_Integer:
        factors = list(flattened(expr.base))
        apart = [
            f for f in factors if (f.base if f.is_Pow and f.exp.is_Rational else f) in large.keys() & free(f)
        ]
        logarithms = (exponent for factor in apart for exponent in _waves(factor, large, box))
        rest = mul(*(factor for factor in factors if factor not in apart))
        growth, rest = (
            _growth_apart(_waves(rest, large, box), box) if contains(rest, sp.exp) else (ZERO, rest)
        )
        return {tidy(mul(expr.exp, add(growth, *logarithms))): power(rest, expr.exp)}
    if expr.is_Add:
        return _collected([item for term in expr.args for item in _waves(term, large, box).items()])
    if expr.is_Mul:
        return reduce(_times, (_waves(factor, large, box) for factor in expr.args))
    if isinstance(expr, sp.exp):
        return {tidy(expr.args[0]): ONE}
    if expr.func in _BY_EXPONENTIALS:
        rate, *shares = _BY_EXPONENTIALS[expr.func]
        return _collected(
            [(mul(s, rate, expr.args[0]), share) for s, share in zip((ONE, -ONE), shares, strict=True)]
        )
    if expr.is_Pow and free(expr.exp):
        return {tidy(mul(expr.exp, call(sp.log, expr.base))): ONE}
    if expr.is_Pow and expr.exp.is_Integer:
        waves = _waves(expr.base, large, box)
        if 0 < expr.exp <= _MAX_WAVES:
            return reduce(_times, [waves] * int(expr.exp))
        exponent, amplitude = _as_one(_largest_first(waves, box))
        return {tidy(mul(expr.exp, exponent)): power(amplitude, expr.exp)}
    if isinstance(expr, sp.Abs):
        exponent, amplitude = _as_one(_largest_first(_waves(expr.args[0], large, box), box))
        return {call(sp.re, exponent): call(sp.Abs, amplitude)}
    if isinstance(expr, sp.log) and contains(expr, sp.exp, sp.cosh, sp.sinh):
        growth, rest = _growth_apart(_waves(expr.args[0], large, box), box)
        return {ZERO: add(growth, call(sp.log, rest))}
    if isinstance(expr, sp.conjugate | sp.re | sp.im):
        direct = list(_waves(expr.args[0], large, box).items())
        mirrored = [(call(sp.conjugate, e), call(sp.conjugate, a)) for e, a in direct]
        weights = {sp.conjugate: (ZERO, ONE), sp.re: (_HALF, _HALF), sp.im: (-sp.I / 2, sp.I / 2)}[expr.func]
        parts = zip(weights, (direct, mirrored), strict=True)
        return _collected([(e, mul(share, a)) for share, part in parts for e, a in part if share != 0])
    return {ZERO: expr}


def _growth_apart(waves: ExponentialSum, box: Enclosure) -> tuple[sp.Expr, sp.Expr]:
    """A real exponent and the rest. Only a positive factor may leave a root or a logarithm."""
    exponent, amplitude = _as_one(_largest_first(waves, box))
    return call(sp.re, exponent), mul(_exp(mul(sp.I, call(sp.im, exponent))), amplitude)


def _largest_first(waves: ExponentialSum, box: Enclosure) -> ExponentialSum:
    return dict(sorted(waves.items(), key=lambda wave: -float(box.ball(wave[0]).real.mid())))


def _as_one(waves: ExponentialSum) -> tuple[sp.Expr, sp.Expr]:
    first = next(iter(waves))
    return first, add(*(a if e == first else mul(_exp(tidy(sub(e, first))), a) for e, a in waves.items()))


def _collected(items: list[tuple[sp.Expr, sp.Expr]]) -> ExponentialSum:
    groups = defaultdict(list)
    for exponent, amplitude in items:
        groups[tidy(exponent)].append(amplitude)
    return {exponent: add(*amplitudes) for exponent, amplitudes in groups.items()}


def _times(first: ExponentialSum, second: ExponentialSum) -> ExponentialSum:
    if len(first) * len(second) > _MAX_WAVES:
        first, second = (dict([_as_one(waves)]) for waves in (first, second))
    return _collected([(add(e, f), mul(a, b)) for e, a in first.items() for f, b in second.items()])


def _power_series(upper: list[sp.Expr], lower: list[sp.Expr], z: sp.Expr) -> sp.Expr:
    terms = [ONE]
    for k in map(sp.Integer, range(_POWER_TERMS)):
        ratio = div(mul(*(add(a, k) for a in upper)), mul(k + 1, *(add(b, k) for b in lower)))
        terms.append(mul(terms[-1], ratio, z))
    shift = sp.Integer(_POWER_TERMS)
    rest = hyper([ONE, *(add(a, shift) for a in upper)], [shift + 1, *(add(b, shift) for b in lower)], z)
    return add(mul(terms.pop(), rest), *terms)


def _small_argument_form(node: sp.Expr) -> sp.Expr | None:
    function, order, z = node.func, node.args[0], node.args[-1]
    square = mul(ONE / 4 if function is sp.besseli else -ONE / 4, power(z, 2))
    if function in (sp.besselj, sp.besseli, sp.jn):
        # 10.16.9, 10.39.9, 10.47.3
        shifted = add(order, 3 * _HALF if function is sp.jn else ONE)
        scale = div(sp.sqrt(sp.pi) / 2 if function is sp.jn else ONE, _gamma(shifted))
        return mul(scale, power(mul(_HALF, z), order), _power_series([], [shifted], square))
    if function is sp.sinc:
        return _power_series([], [3 * _HALF], square)
    return mul(z, _power_series([_HALF], [3 * _HALF] * 2, square)) if function is sp.Si else None


def _gamma(argument: sp.Expr) -> sp.Expr:
    return sp.gamma(argument) if argument.is_Rational and 0 < argument < 200 else call(sp.gamma, argument)


def _split(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """A power in the factors that it may share with another."""
    form = linear_form(exponent)
    whole = sp.floor(rational(form.constant))
    rest = tidy(sub(exponent, whole))
    number, powers = factorise(base)
    factors = [number, *(f if count > 0 else power(f, -1) for f, count in powers for _ in range(abs(count)))]
    apart = [f for f in factors if (f.is_Symbol and f.is_nonnegative) or (f.is_Rational and f > 0)]
    others = mul(*(factor for factor in factors if factor not in apart))
    return mul(power(base, whole), *(power(factor, rest) for factor in (*apart, others)))


def for_small_arguments(expr: sp.Expr, centres: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """Expand functions in power series with remainders, so that common powers can cancel.

    `centres` has the value of the argument about which each of those functions is expanded.
    """

    def series(node: sp.Expr, inner: sp.Expr) -> sp.Expr | None:
        if node not in centres:
            return None
        found = None if node.is_Pow else _small_argument_form(inner)
        return _taylor(node, inner.args[0], centres[node]) if found is None else found

    def powers(_: sp.Expr, node: sp.Expr) -> sp.Expr | None:
        return _split(*node.args) if node.is_Pow and not node.exp.is_Integer else None

    return _bottom_up(_bottom_up(expr, series), powers)


def _taylor(node: sp.Expr, argument: sp.Expr, centre: sp.Expr) -> sp.Expr | None:
    coefficients = []
    for k in range(_TAYLOR_TERMS):
        if node.is_Pow:
            found = mul(sp.binomial(node.exp, k), power(centre, node.exp - k))
        elif (found := coefficient_at(node.func, centre, k)) is None:
            return None
        coefficients.append(evaluated(found))
    if any(c.has(sp.zoo, sp.nan, sp.oo, -sp.oo) for c in coefficients):
        return None
    step, rest = sub(argument, centre), Remainder(node, centre, sp.Integer(_TAYLOR_TERMS))
    return reduce(lambda total, coefficient: add(coefficient, mul(step, total)), coefficients[::-1], rest)
