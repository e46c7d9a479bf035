"""The functions that `hyper` defines: classical polynomials, complete elliptic integrals and Meijer's G.

Each formula is exact but at isolated values of a continuous parameter, where the function is its limit.
"""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from ..functions import hyper
from ..tree import ONE, Jet, add, bound, call, contains, div, mul, neg, power, rewriter, sub
from .domain import Domain
from .gammas import is_generically_pole_free
from .ring import tidy

_HALF = sp.S.Half


def _gammas(arguments: Sequence[sp.Expr]) -> sp.Expr:
    return mul(*(call(sp.gamma, tidy(argument)) for argument in arguments))


def _quotient(
    domain: Domain, top: Sequence[sp.Expr], bottom: Sequence[sp.Expr], f: sp.Expr
) -> sp.Expr | None:
    """f ΠΓ(top)/ΠΓ(bottom), unless a parameter may be held at a pole."""
    doubts = (*top, *f.args[1].args)
    is_finite = all(is_generically_pole_free(domain, tidy(value)) for value in doubts)
    return mul(div(_gammas(top), _gammas(bottom)), f) if is_finite else None


def _from_one(x: sp.Expr) -> sp.Expr:
    return mul(_HALF, sub(ONE, x))


def _gegenbauer(domain: Domain, n: sp.Expr, order: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """DLMF 15.9.15."""
    # At a pole of Γ(2λ) it vanishes for all but a few whole degrees.
    if not is_generically_pole_free(domain, tidy(add(order, order))):
        return None
    top = add(n, order, order)
    series = hyper([neg(n), top], [add(order, _HALF)], _from_one(x))
    return _quotient(domain, [top], [add(order, order), add(n, ONE)], series)


def _jacobi(domain: Domain, n: sp.Expr, a: sp.Expr, b: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """DLMF 18.5.7."""
    series = hyper([neg(n), add(n, a, b, ONE)], [add(a, ONE)], _from_one(x))
    return _quotient(domain, [add(n, a, ONE)], [add(a, ONE), add(n, ONE)], series)


def _laguerre(domain: Domain, n: sp.Expr, a: sp.Expr, x: sp.Expr) -> sp.Expr | None:
    """DLMF 18.5.12."""
    return _quotient(domain, [add(n, a, ONE)], [add(a, ONE), add(n, ONE)], hyper([neg(n)], [add(a, ONE)], x))


def _hermite(domain: Domain, n: sp.Expr, x: sp.Expr) -> sp.Expr:
    """Its even part and its odd part."""
    a, b, square = mul(-_HALF, n), _from_one(n), power(x, 2)
    even = div(hyper([a], [_HALF], square), _gammas([b]))
    odd = div(mul(sp.Integer(-2), x, hyper([b], [3 * _HALF], square)), _gammas([a]))
    return mul(power(sp.Integer(2), n), sp.sqrt(sp.pi), add(even, odd))


def _meijer_g(domain: Domain, above: sp.Tuple, below: sp.Tuple, z: sp.Expr) -> sp.Expr | None:
    """Slater's theorem (DLMF 16.17.2): a series for each row of poles, if no two rows meet."""
    (an, ap), (bm, bq) = ([group.args for group in side.args] for side in (above, below))
    excess = len(bm + bq) - len(an + ap)
    if excess <= 0 and not (excess == 0 and domain.is_positive(z) and domain.is_positive(sub(ONE, z))):
        if not (domain.is_positive(z) and (excess < 0 or domain.is_positive(sub(z, ONE)))):
            return None
        an, ap, bm, bq = (tuple(sub(ONE, value) for value in group) for group in (bm, bq, an, ap))
        z = power(z, -1)
    terms = []
    for j, b in enumerate(bm):
        others, rise = bm[:j] + bm[j + 1 :], add(ONE, b)
        signed = neg(z) if (len(ap) - len(bm)) % 2 else z
        series = hyper([sub(rise, a) for a in an + ap], [sub(rise, c) for c in others + bq], signed)
        top = [*(sub(c, b) for c in others), *(sub(rise, a) for a in an)]
        term = _quotient(domain, top, [*(sub(rise, c) for c in bq), *(sub(a, b) for a in ap)], series)
        if term is None:
            return None
        terms.append(mul(power(z, tidy(b)), term))
    return add(*terms)


def _elliptic(first: sp.Expr) -> Callable[..., sp.Expr | None]:
    """DLMF 19.5.1 and 19.5.2. With two arguments the integral is incomplete."""
    return lambda domain, m, *more: None if more else mul(_HALF, sp.pi, hyper([first, _HALF], [ONE], m))


HYPER_ALIASES: dict[Any, Callable[..., sp.Expr | None]] = {
    sp.gegenbauer: _gegenbauer,
    sp.jacobi: _jacobi,
    sp.assoc_laguerre: _laguerre,
    sp.laguerre: lambda domain, n, x: hyper([neg(n)], [ONE], x),
    sp.hermite: _hermite,
    sp.chebyshevt: lambda domain, n, x: hyper([neg(n), n], [_HALF], _from_one(x)),
    sp.chebyshevu: lambda domain, n, x: mul(
        add(n, ONE), hyper([neg(n), add(n, ONE, ONE)], [3 * _HALF], _from_one(x))
    ),
    sp.elliptic_k: _elliptic(_HALF),
    sp.elliptic_e: _elliptic(-_HALF),
    sp.meijerg: _meijer_g,
}


def in_terms_of_hyper(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """A closed form, with each of these functions replaced where its formula applies."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, *HYPER_ALIASES) or isinstance(node, Jet) or bound(node):
            return node
        if node.func not in HYPER_ALIASES:
            return None
        return HYPER_ALIASES[node.func](domain, *map(visit, node.args))

    visit = rewriter(rule)
    return visit(expr)
