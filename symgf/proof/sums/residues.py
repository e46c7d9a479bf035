"""Integrals by residues: Fourier and Bessel integrals of a rational function."""

from collections import defaultdict
from math import factorial
from typing import NamedTuple

import sympy as sp
from sympy import I, pi

from ..._errors import Unsupported
from ...algebra.functions import shown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, factorise, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    Switch,
    add,
    call,
    div,
    free,
    mul,
    neg,
    power,
    sub,
    substitute,
)
from .factors import Product, linear_coefficients, products, real_part, with_exponentials
from .poles import OpenContour, Rational, taylor_coefficient

_HALF = sp.S.Half
# Arbitrary: the highest order of a pole at the origin.
_MOST_AT_ORIGIN = 9


def fourier_integral(term: sp.Expr, limits: sp.Tuple, domain: Domain, is_generic: bool = False) -> sp.Expr:
    """∫ Σ R(h) exp(ihx) dh over the line, or over half of it if it is even, by Jordan's lemma.

    The polynomial part of an R gives δ(x) and its derivatives. Raises `Unsupported` for any other integral.
    """
    h, start, stop = limits
    if stop is not sp.oo or start not in (ZERO, -sp.oo):
        raise Unsupported("the range is not a line or a half-line")
    found = defaultdict(list)
    for part in products(with_exponentials(term, h), h):
        if not all(count.is_Integer and not base.is_Function for base, count in part.powers.items()):
            raise Unsupported("it is not a rational function")
        phase, rate = linear_coefficients(part.exponent, h)
        found[tidy(mul(-I, rate))].append(part._replace(exponent=phase).expr)
    waves = {x: add(*parts) for x, parts in found.items()}
    for x, amplitude in waves.items() if start is ZERO else ():
        if tidy(sub(substitute(amplitude, {h: neg(h)}), waves.get(tidy(neg(x)), ZERO))) is not ZERO:
            raise Unsupported("the integrand is not even")
    if not all(map(domain.is_real, waves)):
        raise Unsupported("a distance is not real")
    rationals = {x: Rational.of(amplitude, h, domain, is_generic) for x, amplitude in waves.items()}
    if not any(rational.poles for rational in rationals.values()):
        raise Unsupported("it has no pole")
    may_cancel = sum(rational.degree == -1 for rational in rationals.values()) > 1
    total = add(*(_of_wave(rational, x, may_cancel, domain) for x, rational in rationals.items()))
    return mul(_HALF if start is ZERO else ONE, total)


def _of_wave(rational: Rational, x: sp.Expr, may_cancel: bool, domain: Domain) -> sp.Expr:
    far, wave = rational.at_infinity(), call(sp.exp, mul(I, x, rational.variable))
    below, above = (mul(2 * pi * I * side, rational.residues(wave, side)) for side in (-1, 1))
    if not far:
        return Switch(x, below, above, above) if x is not ZERO else above
    # Alone it diverges at x = 0. With others, as in a sine, it may have its principal value there.
    if not (_moves_freely(x, domain) or (domain.is_nonzero(x) and max(far) < 0)):
        raise OpenContour("the integral converges at oo")
    deltas = (mul(2 * pi * (-I) ** n, far[n], call(sp.DiracDelta, x, sp.Integer(n))) for n in far if n >= 0)
    # It has a value too where its amplitude vanishes with x.
    may_vanish = max(far) < 0 and free(x) & free(far[-1]) and not domain.is_nonzero(far[-1])
    has_value = may_cancel or may_vanish
    # Inside its range x = 0 is the jump of a step. As a closed end, it is claimed in earnest.
    if not has_value and max(far) < 0 and domain.sign(x) in (POSITIVE | NIL, NEGATIVE | NIL):
        raise OpenContour("the integral converges at oo")
    return add(Switch(x, below, mul(_HALF, add(below, above)) if has_value else sp.nan, above), *deltas)


def _moves_freely(x: sp.Expr, domain: Domain) -> bool:
    return domain.is_continuous(x) and not any(map(domain.is_integer, free(x))) and not domain.equations


class _Kind(NamedTuple):
    outgoing: type
    is_regular: bool
    # It is (π/2x)^shift times the cylinder function whose order is higher by this.
    shift: sp.Rational


_KINDS = {
    sp.besselj: _Kind(sp.hankel1, True, ZERO),
    sp.bessely: _Kind(sp.hankel1, False, ZERO),
    sp.jn: _Kind(sp.hn1, True, _HALF),
    sp.yn: _Kind(sp.hn1, False, _HALF),
}


class _Bessel(NamedTuple):
    node: sp.Expr
    kind: _Kind
    order: sp.Expr
    radius: sp.Expr


def bessel_integral(term: sp.Expr, limits: sp.Tuple, domain: Domain, is_generic: bool = False) -> sp.Expr:
    """∫₀^∞ Kᵖ R(K²) ∏ J(aK) dK, where the function of the largest radius may be a Y, by Hankel's contour.

    That function is half a sum of two Hankel functions. With the right parity of p the second is the first on
    the negative axis, and the contour closes above (Watson, Theory of Bessel Functions, §13.53).
    """
    K, start, stop = limits
    if start is not ZERO or stop is not sp.oo:
        raise Unsupported("the range is not a half-line")
    return add(*(_of_product(part, K, domain, is_generic) for part in products(term, K, is_positive=True)))


def _of_product(part: Product, K: sp.Symbol, domain: Domain, is_generic: bool) -> sp.Expr:
    bessels = []
    for node, count in part.powers.items():
        if node.func in _KINDS and count.is_Integer and count > 0 and K not in free(node.args[0]):
            offset, radius = linear_coefficients(node.args[1], K)
            if offset is not ZERO or not domain.is_positive(radius):
                raise Unsupported("a radius is not positive")
            bessels += [_Bessel(node, _KINDS[node.func], node.args[0], radius)] * int(count)
    rest = part.without(K, *(each.node for each in bessels))
    if not bessels or K in free(rest.exponent) or not all(count.is_Integer for count in rest.powers.values()):
        raise Unsupported("it is not a rational function times Bessel functions")
    at_origin = sum(count for factor, count in factorise(rest.expr)[1] if factor == K)
    even, p = tidy(mul(rest.expr, power(K, -at_origin))), add(part.powers.get(K, ZERO), sp.Integer(at_origin))
    if tidy(sub(even, substitute(even, {K: neg(K)}))) is not ZERO:
        raise Unsupported("the rational function has no parity")
    rational = Rational.of(even, K, domain, is_generic)
    decay = sub(add(*(_HALF + each.kind.shift for each in bessels), sp.Integer(-rational.degree)), p)
    if not domain.is_positive(real_part(decay, domain)):
        raise OpenContour("the integral converges at oo")
    is_absolute = domain.is_positive(real_part(sub(decay, ONE), domain))

    def closed(j: int) -> sp.Expr:
        return _around(bessels[j], [*bessels[:j], *bessels[j + 1 :]], p, even, rational, domain)

    # Each choice of the outer function holds on its own side of a step.
    gaps = [tidy(sub(add(each.radius, each.radius), add(*(b.radius for b in bessels)))) for each in bessels]
    for j, gap in enumerate(gaps):
        is_outer = domain.is_nonnegative(gap) if is_absolute else domain.is_positive(gap)
        if is_outer and all(each.kind.is_regular for i, each in enumerate(bessels) if i != j):
            return closed(j)
    if len(bessels) != 2:
        raise OpenContour("one radius exceeds the sum of the others")
    if not (domain.sign(gaps[0]) & NEGATIVE and domain.sign(gaps[0]) & POSITIVE):
        raise OpenContour("the radius of a singular function is the largest")
    above = closed(0)
    equal = above if is_absolute else call(sp.Integral, part.expr, sp.Tuple(K, ZERO, sp.oo))
    return Switch(gaps[0], closed(1), equal, above)


def _around(
    outer: _Bessel, inner: list[_Bessel], p: sp.Expr, even: sp.Expr, rational: Rational, domain: Domain
) -> sp.Expr:
    """The integral, from the residues above the axis and the half-residue at the origin."""
    if not all(each.kind.is_regular for each in inner):
        raise OpenContour("the radius of a singular function is the largest")
    K, regular = rational.variable, add(p, *(each.order for each in inner))
    # The power of K that goes with the singular part of the Hankel function.
    least = tidy(sub(regular, add(outer.order, 2 * outer.kind.shift)))
    if not least.is_Integer or bool(least % 2) != outer.kind.is_regular or least < -_MOST_AT_ORIGIN:
        raise Unsupported("the two halves of the contour do not join")
    margin = real_part(add(regular, outer.order, ONE), domain)
    if not domain.is_positive(margin) or (least < 0 and not outer.kind.is_regular):
        condition = f", which takes {shown(margin)} > 0" if free(margin) else ""
        raise OpenContour(f"the integral converges at 0{condition}")
    wave = mul(power(K, p), *(each.node for each in inner), call(outer.kind.outgoing, *outer.node.args))
    total = mul(pi * I if outer.kind.is_regular else pi, rational.residues(wave, 1))
    if least >= 0:
        return total
    count = int(-least)
    series = mul(even, _series(outer, K, count, True), *(_series(each, K, count, False) for each in inner))
    return add(total, mul(_HALF, taylor_coefficient(series, K, ZERO, count - 1)))


def _series(bessel: _Bessel, K: sp.Symbol, count: int, is_singular: bool) -> sp.Expr:
    """Over its leading power of K, up to K^count: J, or the singular part of πiH (DLMF 10.2.2, 10.8.1)."""
    nu, half, terms = add(bessel.order, bessel.kind.shift), mul(_HALF, bessel.radius), []
    for k in range((count + 1) // 2):
        if is_singular:
            weight = call(sp.gamma, sub(nu, sp.Integer(k)))
        else:
            weight = div(sp.Integer((-1) ** k), call(sp.gamma, add(nu, sp.Integer(k + 1))))
        terms.append(mul(sp.Rational(1, factorial(k)), weight, power(mul(half, K), 2 * k)))
    size = power(div(pi / 2, bessel.radius), bessel.kind.shift)
    return mul(size, power(half, neg(nu) if is_singular else nu), add(*terms))
