"""Integrals over a whole turn, by Cauchy's formula in w = exp(it): the constant term of a Laurent series."""

import sympy as sp
from sympy import I, pi

from ...._errors import Unsupported
from ....algebra.normal import Domain, NormalForm, factorise, tidy
from ....algebra.tree import (
    ONE,
    ZERO,
    add,
    call,
    div,
    free,
    is_infinite,
    mul,
    neg,
    power,
    sub,
    substitute,
    walk,
)
from ...sums import (
    Product,
    exponential_terms,
    linear_coefficients,
    products,
    taylor_coefficient,
    with_exponentials,
)
from ..goals import Goals
from ..ranges import Ranged

_w, _TWO = sp.Dummy("w"), sp.Integer(2)
# Arbitrary: the highest order of a pole at the centre.
_MOST_AT_CENTRE = 9
# By the share of a turn that a range has: the ends about which its integrand must be even.
_MIRRORS = {ONE: 0, sp.S.Half: 1, sp.Rational(1, 4): 2}


def turn_value(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr:
    """Of powers of w times exponentials of w and 1/w. A half or a quarter turn will do, by symmetry."""
    _, term, t, start, stop = integral
    share = ZERO if is_infinite(start) or is_infinite(stop) else tidy(div(sub(stop, start), 2 * pi))
    if share not in _MIRRORS or not domain.is_real(start):
        raise Unsupported("the range is not a whole turn")
    values = [_constant_term(part, t, domain) for part in products(with_exponentials(term, t), t)]
    for end in (start, stop)[: _MIRRORS[share]]:
        mirrored = substitute(term, {t: sub(add(end, end), t)})
        if not goals.prover.vanishes(sub(term, mirrored), domain.bind(t, "real")):
            raise Unsupported("the integrand is not even")
    return mul(2 * pi * share, add(*values))


def _constant_term(part: Product, t: sp.Symbol, domain: Domain) -> sp.Expr:
    """It must be entire in t, and have the period 2π. So a phase may be shifted away."""
    exponent = part.exponent
    angles = {
        node.args[0] for node in walk(exponent) if isinstance(node, sp.sin | sp.cos) and t in free(node)
    }
    if len(angles) == 1 and (line := linear_coefficients(angles.pop(), t))[1] in (1, -1):
        exponent = substitute(exponent, {t: sub(t, mul(*line))})
    terms = exponential_terms(exponent, t)
    if part.powers or terms is None:
        raise Unsupported("it has other singularities than one at the centre")
    front = mul(part.coefficient, call(sp.exp, terms.pop((ZERO, 0), ZERO)))
    count = tidy(mul(-I, terms.pop((ZERO, 1), ZERO)))
    weights = {tidy(mul(-I, rate)): _reduced(value, domain) for (rate, _), value in terms.items()}
    if (
        any(degree for _, degree in terms)
        or not all(n.is_Integer for n in weights)
        or not domain.is_integer(count)
    ):
        raise Unsupported("it is not a function of exp(it)")
    weights = {n: value for n, value in weights.items() if value is not ZERO}
    if weights.keys() == {1, -1}:
        return mul(front, _of_two_waves(count, weights[ONE], weights[-ONE], domain))
    if any(n < 0 for n in weights):
        count, weights = tidy(neg(count)), {-n: value for n, value in weights.items()}
    if weights.keys() == {1} and not count.is_Integer and domain.is_nonnegative(neg(count)):
        return mul(front, power(weights[ONE], neg(count)), power(call(sp.gamma, sub(ONE, count)), -1))
    if any(n < 0 for n in weights) or not (
        domain.is_positive(count) or (count.is_Integer and count >= -_MOST_AT_CENTRE)
    ):
        raise Unsupported("its Laurent series is not known")
    if domain.is_positive(count):
        return ZERO
    entire = call(sp.exp, add(*(mul(value, power(_w, n)) for n, value in weights.items())))
    return mul(front, taylor_coefficient(entire, _w, ZERO, int(-count)))


def _of_two_waves(m: sp.Expr, a: sp.Expr, b: sp.Expr, domain: Domain) -> sp.Expr:
    """That of wᵐ exp(aw + b/w) is (b/r)ᵐ Iₘ(2r), for either root r of ab (DLMF 10.35.1)."""
    ratio = _reduced(div(b, a), domain)
    if not free(ratio):
        turn = sp.sqrt(ratio)
        root = _reduced(mul(a, turn), domain)
    else:
        number, factors = factorise(_reduced(mul(a, b), domain))
        odd = mul(*(factor for factor, count in factors if count % 2))
        squares = (power(factor, count // 2) for factor, count in factors)
        root = mul(sp.sqrt(number), *squares, ONE if odd is ONE else power(odd, sp.S.Half))
        turn = div(b, root)
    across = _reduced(mul(-I, root), domain)
    kind, root, turn = (
        (sp.besseli, root, turn) if I in walk(across) else (sp.besselj, across, tidy(mul(I, turn)))
    )
    return mul(ONE if m is ZERO else power(turn, m), call(kind, m, mul(_TWO, root)))


def _reduced(expr: sp.Expr, domain: Domain) -> sp.Expr:
    form = NormalForm(domain)
    return form.run(lambda: form.ring.expr(form.reduced(expr)))
