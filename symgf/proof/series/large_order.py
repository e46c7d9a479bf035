"""A Bessel function of large order and bounded argument, by the first terms of its power series.

Each term is smaller than the last by the order. In Y, H and K the series of the opposite order is the one
that counts: the other is smaller than any power (DLMF 10.19.1–2, 10.41.1–2).
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy as sp

from ...algebra.functions import instantiate
from ...algebra.normal import POSITIVE
from ...algebra.tree import ONE, add, call, div, mul, neg, power, sub
from ..asymptotics import BESSEL, SPHERICAL_BESSEL
from .local_expansion import Remainder

if TYPE_CHECKING:
    from .expander import Expander

_nu, _z = sp.symbols("nu z", cls=sp.Dummy)
# The factor of Γ(ν) (2/z)^ν.
_DOMINANT = {
    **dict.fromkeys((sp.bessely, sp.yn), -1 / sp.pi),
    **dict.fromkeys((sp.hankel1, sp.hn1), -sp.I / sp.pi),
    **dict.fromkeys((sp.hankel2, sp.hn2), sp.I / sp.pi),
    sp.besselk: sp.S.Half,
}


def by_large_order(expander: "Expander", function_call: sp.Expr, orders: Sequence[int]) -> sp.Expr | None:
    if function_call.func not in BESSEL or orders[0]:
        return None
    function, (order, z) = function_call.func, function_call.args
    if not (expander.moves(order) and expander.domain.is_real(order)) or expander.centre(order) is not None:
        return None
    if expander.eventual_sign(order) != POSITIVE or (centre := expander.centre(z)) is None:
        return None
    expander.require_nonzero(centre)
    is_spherical, half = function in SPHERICAL_BESSEL, mul(sp.S.Half, _z)
    nu = add(_nu, sp.S.Half) if is_spherical else _nu
    if function in _DOMINANT:
        signed, front = neg(nu), mul(_DOMINANT[function], call(sp.gamma, nu))
    else:
        signed, front = nu, power(call(sp.gamma, add(nu, ONE)), -1)
    square, terms = power(half, 2), [ONE]
    square = square if function in (sp.besseli, sp.besselk) else neg(square)
    for k in map(sp.Integer, range(1, expander.depth)):
        terms.append(mul(terms[-1], div(square, mul(k, add(signed, k)))))
    terms.append(mul(power(nu, -expander.depth), call(Remainder, _nu, _z)))
    size = power(half, sub(signed, sp.S.Half) if is_spherical else signed)
    value = mul(sp.sqrt(sp.pi) / 2 if is_spherical else ONE, front, size, add(*terms))
    expander.is_complete = False
    return instantiate(value, (_nu, _z), orders, function_call.args)
