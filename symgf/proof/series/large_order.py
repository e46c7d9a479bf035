"""A Bessel function whose order is large beside its argument, by the first terms of its power series.

Each term is smaller than the last by the order. In Y, H and K the series of the opposite order is the one
that counts: the other is smaller than any power (DLMF 10.19.1–2, 10.41.1–2).
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import evaluated, instantiate, unfold
from ...algebra.normal import POSITIVE, Domain, NormalForm, factorise, tidy
from ...algebra.tree import ONE, Jet, add, call, div, free, mul, neg, power, split_jet, sub
from ..asymptotics import BESSEL, SPHERICAL_BESSEL
from .arithmetic import PLAIN, as_rational
from .local_expansion import Remainder

if TYPE_CHECKING:
    from .expander import Expander

_nu, _z = sp.symbols("nu z", cls=sp.Dummy)
_HALF = sp.S.Half
# The factor of Γ(ν) (2/z)^ν.
_DOMINANT = {
    **dict.fromkeys((sp.bessely, sp.yn), -1 / sp.pi),
    **dict.fromkeys((sp.hankel1, sp.hn1), -sp.I / sp.pi),
    **dict.fromkeys((sp.hankel2, sp.hn2), sp.I / sp.pi),
    sp.besselk: _HALF,
}


def _first_term(function: type) -> tuple[sp.Expr, sp.Expr]:
    """In `_nu` and `_z`, with the signed order of its series."""
    is_spherical = function in SPHERICAL_BESSEL
    nu = add(_nu, _HALF) if is_spherical else _nu
    if function in _DOMINANT:
        signed, front = neg(nu), mul(_DOMINANT[function], call(sp.gamma, nu))
    else:
        signed, front = nu, power(call(sp.gamma, add(nu, ONE)), -1)
    size = power(mul(_HALF, _z), tidy(sub(signed, _HALF)) if is_spherical else signed)
    return mul(sp.sqrt(sp.pi) / 2 if is_spherical else ONE, front, size), signed


def by_large_order(expander: "Expander", function_call: sp.Expr, orders: Sequence[int]) -> sp.Expr | None:
    if function_call.func not in BESSEL or orders[0]:
        return None
    function, (order, z) = function_call.func, function_call.args
    if not (expander.moves(order) and expander.domain.is_real(order)) or expander.centre(order) is not None:
        return None
    if expander.eventual_sign(order) != POSITIVE or (centre := expander.centre(z)) is None:
        return None
    expander.require_nonzero(centre)
    (first, signed), terms = _first_term(function), [ONE]
    square = mul(sp.Rational(1 if function in (sp.besseli, sp.besselk) else -1, 4), power(_z, 2))
    for k in map(sp.Integer, range(1, expander.depth)):
        terms.append(mul(terms[-1], div(square, mul(k, add(signed, k)))))
    terms.append(mul(power(_nu, -expander.depth), call(Remainder, _nu, _z)))
    expander.is_complete = False
    return instantiate(mul(first, add(*terms)), (_nu, _z), orders, function_call.args)


def uniform_lead(expr: sp.Expr, index: sp.Symbol, inside: Domain, expander: "Expander") -> sp.Expr:
    """A product whose quotient with `expr` tends to 1 as t → 0⁺, for all the indices at once.

    `expr` is made of Bessel functions of small argument, as the denominator of a Mie coefficient is.
    """

    def lead(part: sp.Expr) -> sp.Expr:
        if not expander.moves(part):
            return part
        if index not in free(part):
            first = expander.leading(expander.series(part))
            if first.scale == PLAIN and expander.logarithm not in free(first.coefficient):
                return mul(first.coefficient, power(expander.variable, as_rational(first.power)))
        elif part.is_Mul:
            return mul(*map(lead, part.args))
        elif part.is_Pow and part.exp.is_Integer:
            return power(lead(part.base), part.exp)
        elif part.is_Add:
            return _without_cancellation([*map(lead, part.args)], index, inside, expander)
        elif isinstance(part, sp.Function | Jet):
            return of_bessel(*split_jet(part)) if (unfolded := unfold(part)) is None else lead(unfolded[0])
        raise _no_lead()

    def of_bessel(node: sp.Expr, orders: Sequence[int]) -> sp.Expr:
        if node.func not in BESSEL or orders[0]:
            raise _no_lead()
        order, z = node.args
        if expander.moves(order) or index in free(z) or not inside.is_positive(sub(order, _HALF)):
            raise _no_lead()
        if expander.leading(expander.series(z)).power <= 0 or not inside.is_positive(small := lead(z)):
            raise _no_lead()
        return instantiate(_first_term(node.func)[0], (_nu, _z), orders, (order, small))

    return lead(expr)


def _without_cancellation(
    terms: list[sp.Expr], index: sp.Symbol, inside: Domain, expander: "Expander"
) -> sp.Expr:
    """The sum of those with the lowest power of t, if no term outgrows it, at any index or in the limit."""
    form, t = NormalForm(inside), expander.variable

    def relative(value: sp.Expr) -> tuple[sp.Expr, int, int]:
        """To the first term, with its power of t and its degree in the index."""
        ratio = form.run(lambda: form.ring.expr(form.reduced(div(value, terms[0]))))
        number, factors = factorise(ratio)
        others = [(evaluated(factor), count) for factor, count in factors if factor != t]
        moving = [(factor, count) for factor, count in others if index in free(factor)]
        if number == 0 or any(expander.moves(f) or not f.is_polynomial(index) for f, _ in others):
            raise _no_lead()
        if not all(
            map(inside.is_nonzero, [*(f for f, _ in others), *(sp.Poly(f, index).LC() for f, _ in moving)])
        ):
            raise _no_lead()
        return ratio, dict(factors).get(t, 0), sum(count * sp.degree(f, index) for f, count in moving)

    _, powers, degrees = zip(*map(relative, terms), strict=True)
    total, _, degree = relative(
        add(*(term for term, p in zip(terms, powers, strict=True) if p == min(powers)))
    )
    if max(degrees) > degree:
        raise _no_lead()
    return mul(terms[0], total)


def _no_lead() -> Unsupported:
    return Unsupported("no bound from below is known on a denominator in the terms of a sum")
