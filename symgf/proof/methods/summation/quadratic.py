"""F(a, a + ½; c; 1/x²) is Legendre's Q (DLMF 14.3.7), whose recurrence steps a by a half."""

from functools import partial

import sympy as sp

from ....algebra.functions import legendre_q
from ....algebra.normal import Domain, is_pole_free, tidy
from ....algebra.tree import ONE, add, call, contains, div, free, mul, neg, power, rewrite, sub
from ..binders import Parts
from ..goals import Goals
from ..ranges import Ranged

_HALF = sp.S.Half


def by_legendre_function(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    parts = Parts.of(expr) if contains(expr, sp.Sum) and contains(expr, sp.hyper) else None
    if parts is None:
        return False
    ranges = [each._replace(term=rewrite(each.term, partial(_as_q, each, domain))) for each in parts.ranges]
    return ranges != parts.ranges and goals.proves(add(parts.closed, *(each.node for each in ranges)), domain)


def _as_q(series: Ranged, domain: Domain, node: sp.Basic) -> sp.Expr | None:
    if not (series.stop is sp.oo and isinstance(node, sp.hyper) and series.variable in free(node)):
        return None
    (upper, lower), w, inside = (group.args for group in node.args[:2]), node.args[2], series.inside(domain)
    if (len(upper), len(lower)) != (2, 1) or tidy(sub(*upper)) not in (_HALF, -_HALF):
        return None
    x = w.base if w.is_Pow and w.exp == -2 else power(tidy(power(w, -1)), _HALF)
    (c,), top = lower, tidy(sub(add(*upper), _HALF))
    if not (inside.is_positive(sub(x, ONE)) and is_pole_free(inside, c) and is_pole_free(inside, top)):
        return None
    degree, order = tidy(sub(c, 3 * _HALF)), tidy(add(top, neg(c), _HALF))
    above = mul(power(sp.Integer(2), add(degree, ONE)), power(x, top), call(sp.gamma, c))
    below = mul(sp.sqrt(sp.pi), call(sp.gamma, top), power(sub(power(x, 2), ONE), mul(_HALF, order)))
    phase = call(sp.exp, mul(-sp.I, sp.pi, order))
    return mul(phase, div(above, below), call(legendre_q, degree, order, x))
