"""A factor in q = exp(−ct), such as 1/(eᵗ − 1) or 1/cosh t, is a power series whose terms have transforms.

With ρq for q and ρ < 1 the series goes term by term. By Abel's theorems both the integral and the sum are
continuous up to ρ = 1, if they converge there.
"""

from collections import defaultdict

import sympy as sp

from ...._errors import Unsupported
from ....algebra.normal import Domain, tidy
from ....algebra.tree import ONE, ZERO, add, call, div, free, mul, neg, power, rewrite, sub
from ...series import NeedsCases
from ...sums import Product, exponential_terms, products
from .. import integrals, sums
from ..goals import Goals, Lacks
from ..ranges import Ranged
from .integrands import T, halves
from .mellin import mellin_value

# Arbitrary: the highest power of a denominator.
_MOST_POWER = 4


def dirichlet_value(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr:
    """An infinite sum, which is shown to converge."""
    parts = halves(integral, domain)
    if parts[0].start is not ZERO or parts[0].stop is not sp.oo:
        raise Unsupported("the range is not a half-line")
    k = sp.Dummy("k", integer=True, nonnegative=True)
    # Terms over one denominator may converge only together.
    wholes, series_terms = defaultdict(list), defaultdict(list)
    for part in (part for each in parts for part in products(each.term, T)):
        factor, term = _general_term(part, k, domain)
        wholes[factor].append(part.expr)
        series_terms[factor].append(term)
    terms = []
    try:
        for factor, own in wholes.items():
            integrals.require_convergence(goals, parts[0]._replace(term=add(*own)), domain)
            with goals.working_in(k):
                terms.append(mellin_value(goals, parts[0]._replace(term=add(*series_terms[factor])), domain))
    except NeedsCases as needed:
        if k in free(needed.split.argument):
            raise Unsupported("the terms of the series change their form") from None
        raise
    except Lacks:
        if len(wholes) > 1:
            raise Unsupported("the terms diverge one by one") from None
        raise
    series = Ranged(sp.Sum, add(*terms), k, ZERO, sp.oo)
    sums.require_convergence(goals, series, domain)
    return series.node


def _general_term(part: Product, k: sp.Symbol, domain: Domain) -> tuple[sp.Expr, sp.Expr]:
    """Its one factor (1 − rq)⁻ᵐ or log(1 − rq), and the product with a term of that series in its place."""
    for base, count in part.powers.items():
        is_logarithm = isinstance(base, sp.log) and count is ONE
        if is_logarithm or (count.is_Integer and -_MOST_POWER <= count < 0):
            found = _as_binomial(base.args[0] if is_logarithm else base, domain)
            if found is None or (is_logarithm and tidy(sub(found[0], ONE)) is not ZERO):
                continue
            lead, r, c = found
            if is_logarithm:
                weight, n = div(-ONE, k + 1), k + 1
            else:
                steps = (div(k + j, sp.Integer(j)) for j in range(1, -count))
                weight, n = mul(power(lead, count), *steps), k
            ratio = ONE if r is ONE else power(r, n)
            return power(base, count), mul(
                part.without(base).expr, weight, ratio, call(sp.exp, neg(mul(n, c, T)))
            )
    raise Unsupported("no factor is a series of exponentials")


def _as_binomial(expr: sp.Expr, domain: Domain) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """(lead, r, c), if it is lead · (1 − r exp(−cT)) with −1 ≤ r ≤ 1 and c > 0."""
    terms = exponential_terms(expr, T) or {}
    if len(terms) != 2 or any(degree for _, degree in terms):
        return None
    items = [
        (rate, tidy(rewrite(value, {call(sp.exp, ZERO): ONE}.get))) for (rate, _), value in terms.items()
    ]
    for (rate, weight), (other_rate, other) in (items, items[::-1]):
        if domain.is_positive(c := tidy(sub(rate, other_rate))) and domain.is_nonzero(weight):
            r = tidy(neg(div(other, weight)))
            if all(domain.is_nonnegative(add(ONE, side)) for side in (r, neg(r))):
                return mul(weight, ONE if rate is ZERO else call(sp.exp, mul(rate, T))), r, c
    return None
