"""Functions that are expanded by way of others."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import (
    DEFINITIONS,
    POLYNOMIALS,
    instantiate,
    legendre_p,
    legendre_q,
    member_of,
    on_bank,
    shown,
)
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Split, in_terms_of_hyper
from ...algebra.tree import MINUS_ONE, ONE, ZERO, add, call, div, jet, mul, neg, power, sub, substitute
from .comparison import NeedsCases

if TYPE_CHECKING:
    from .expander import Expander

_HALF = sp.S.Half
# Arbitrary: the highest degree of a polynomial that is written out.
_MOST_DEGREE = 12


def _gamma(*terms: sp.Expr) -> sp.Expr:
    return call(sp.gamma, add(*terms))


def _conjugate(z: sp.Expr) -> sp.Expr:
    return call(sp.conjugate, z)


def _fresnel(z: sp.Expr, sign: int) -> sp.Expr:
    """C for the sign +1, and S for −1 (DLMF 7.5.8)."""
    forth, back = (call(sp.erf, mul((1 + unit) * sp.sqrt(sp.pi) / 2, z)) for unit in (sp.I, -sp.I))
    return mul((1 - sign * sp.I) / 4, add(forth, mul(sign * sp.I, back)))


_ALWAYS: dict[Any, Callable[..., sp.Expr]] = {
    sp.re: lambda z: mul(_HALF, add(z, _conjugate(z))),
    sp.im: lambda z: mul(-sp.I / 2, sub(z, _conjugate(z))),
    sp.arg: lambda z: call(sp.im, call(sp.log, z)),
    sp.atan2: lambda y, x: call(sp.arg, add(x, mul(sp.I, y))),
    sp.sinc: lambda z: div(call(sp.sin, z), z),
    sp.erfi: lambda z: mul(-sp.I, call(sp.erf, mul(sp.I, z))),
    sp.fresnelc: lambda z: _fresnel(z, 1),
    sp.fresnels: lambda z: _fresnel(z, -1),
    sp.acot: lambda z: call(sp.atan, power(z, -1)),
    sp.acoth: lambda z: call(sp.atanh, power(z, -1)),
    sp.asec: lambda z: call(sp.acos, power(z, -1)),
    sp.acsc: lambda z: call(sp.asin, power(z, -1)),
    sp.beta: lambda a, b: div(mul(_gamma(a), _gamma(b)), _gamma(a, b)),
    sp.ff: lambda z, count: call(sp.rf, add(z, neg(count), ONE), count),
    sp.binomial: lambda top, k: div(call(sp.ff, top, k), _gamma(k, ONE)),
    sp.rf: lambda z, count: (
        mul(*(add(z, sp.Integer(j)) for j in range(count)))
        if count.is_Integer and count >= 0
        else div(_gamma(z, count), _gamma(z))
    ),
    sp.airyaiprime: lambda z: jet(call(sp.airyai, z), [1]),
    sp.airybiprime: lambda z: jet(call(sp.airybi, z), [1]),
}


def written_out(expr: sp.Expr, expander: "Expander") -> sp.Expr | None:
    function, u = expr.func, expr.args[-1]
    if function in _ALWAYS:
        return _ALWAYS[function](*expr.args)
    # The derivative of K(m) is written over m, and so has no value at 0.
    is_series = function in (sp.elliptic_e, sp.meijerg) or (
        function is sp.elliptic_k and expander.centre(u) is ZERO
    )
    if is_series or (function in POLYNOMIALS and _needs_hyper(expr, expander)):
        return None if (series := in_terms_of_hyper(expr, expander.domain)).func is function else series
    if function is sp.hyper:
        return _as_polynomial(expr.args[0].args, expr.args[1].args, u)
    if function in DEFINITIONS and function is not sp.erfc:
        symbols, definition = DEFINITIONS[function]
        return substitute(definition, {symbols[0]: u})
    if function in (sp.sin, sp.cos) and expander.centre(u) is None:
        forth, back = (call(sp.exp, mul(unit, u)) for unit in (sp.I, -sp.I))
        return mul(_HALF, add(forth, back)) if function is sp.cos else mul(-sp.I / 2, sub(forth, back))
    if function is sp.atan and expander.centre(u) is None and expander.domain.is_real(u):
        side = ONE if expander.eventual_sign(u) == POSITIVE else MINUS_ONE
        return sub(mul(side, sp.pi / 2), call(sp.atan, power(u, -1)))
    if function in (sp.gamma, sp.polygamma) and expander.moves(u):
        return _off_the_poles(expr, expander)
    return None


def _needs_hyper(polynomial: sp.Expr, expander: "Expander") -> bool:
    """At infinity, and where SymPy's derivative of Chebyshev's U divides by zero."""
    centre = expander.centre(polynomial.args[-1])
    is_chebyshev = isinstance(polynomial, sp.chebyshevt | sp.chebyshevu)
    return centre is None or (is_chebyshev and expander.vanishes(sub(power(centre, 2), ONE)))


def beside_the_cut(function_call: sp.Expr, orders: Sequence[int], expander: "Expander") -> sp.Expr | None:
    """Legendre's function, where its argument tends to a point between −1 and 1."""
    if not isinstance(function_call, legendre_p | legendre_q) or not expander.moves(
        u := function_call.args[2]
    ):
        return None
    centre, member = expander.centre(u), member_of(function_call.func)
    if centre is None or not all(
        expander.domain.is_positive(add(ONE, side)) for side in (centre, neg(centre))
    ):
        return None
    value = on_bank(-1 if expander.eventual_sign(call(sp.im, u)) == NEGATIVE else 1)[member.position]
    return instantiate(value, member.family.arguments, orders, function_call.args)


def _as_polynomial(upper: Sequence[sp.Expr], lower: Sequence[sp.Expr], z: sp.Expr) -> sp.Expr | None:
    """A hypergeometric series that ends soon. It might end sooner at a pole of a lower parameter."""
    degrees = [-a for a in upper if a.is_Integer and -_MOST_DEGREE <= a <= 0]
    if not degrees or not all(b.is_Rational and (b > 0 or not b.is_Integer) for b in lower):
        return None
    terms = [ONE]
    for k in map(sp.Integer, range(min(degrees))):
        above, below = (mul(*(add(value, k) for value in group)) for group in (upper, (*lower, ONE)))
        terms.append(mul(terms[-1], div(above, below), z))
    return add(*terms)


def _off_the_poles(expr: sp.Expr, expander: "Expander") -> sp.Expr | None:
    """By the reflection formulas (DLMF 5.5.3, 5.15.6), where the argument tends to a pole."""
    *order, u = expr.args
    centre, domain = expander.centre(u), expander.domain
    if centre is None and order and order[0].is_Integer and order[0] > 0:
        return jet(call(sp.polygamma, sp.S.Zero, u), [0, int(order[0])])
    if centre is None or expander.is_pole_free(centre):
        return None
    if domain.sign(centre) & POSITIVE and domain.is_integer(centre):
        raise NeedsCases(Split(centre, (POSITIVE, NEGATIVE | NIL)))
    if not expander.is_pole_free(sub(ONE, centre)) or (order and order[0] != 0):
        raise Unsupported(f"Γ may have a pole at {shown(centre)}; give the sign of its real part")
    if order:
        return sub(call(sp.polygamma, *order, sub(ONE, u)), mul(sp.pi, call(sp.cot, mul(sp.pi, u))))
    return div(sp.pi, mul(call(sp.sin, mul(sp.pi, u)), _gamma(ONE, neg(u))))
