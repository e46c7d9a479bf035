"""Functions outside the families that have a recurrence: one or two generators serve each ladder."""

from typing import TYPE_CHECKING

import sympy as sp

from ..tree import MINUS_ONE, ONE, ZERO, add, call, div, free, mul, neg, power, sub
from .gammas import is_generically_pole_free
from .ring import RationalFunction

if TYPE_CHECKING:
    from .normal_form import NormalForm

FUNCTIONS = (sp.hermite, sp.uppergamma, sp.lowergamma, sp.expint)
# Arbitrary: the longest shift of a parameter.
_MAX_STEPS = 24
_TWO = sp.Integer(2)


def convert(form: "NormalForm", function: type, a: sp.Expr, z: sp.Expr) -> RationalFunction | None:
    steps = int(form.ring.split_constant(form.convert(a))[0].ceil())
    if abs(steps) > _MAX_STEPS:
        return None
    if function is sp.hermite:
        return _hermite(form, a, z, steps)
    value = None if z is ZERO else _incomplete_gamma(form, function, a, z, steps)
    return None if value is None else form.rewritten(value, "incomplete Γ: recurrence")


def _hermite(form: "NormalForm", n: sp.Expr, x: sp.Expr, steps: int) -> RationalFunction | None:
    """H(n + 1) = 2x H(n) − 2n H(n − 1). `hyper` would take a whole degree apart into even and odd."""
    if not (free(n) and free(x) and form.domain.is_integer(n)):
        return None
    if steps in (0, 1):
        return form.ring.generator(call(sp.hermite, n, x))
    near, far = (call(sp.hermite, add(n, sp.Integer(-j if steps > 0 else j)), x) for j in (1, 2))
    if steps > 0:
        value = mul(_TWO, sub(mul(x, near), mul(sub(n, ONE), far)))
    else:
        value = div(sub(mul(_TWO, x, near), far), mul(_TWO, add(n, ONE)))
    return form.rewritten(value, "Hermite: recurrence")


def _incomplete_gamma(
    form: "NormalForm", function: type, a: sp.Expr, z: sp.Expr, steps: int
) -> sp.Expr | None:
    """All by Γ(a, z), with the constant of a in (−1, 0] (DLMF 8.2.3, 8.4.6, 8.8.2, 8.19.1)."""
    if function is sp.expint:
        return mul(power(z, sub(a, ONE)), call(sp.uppergamma, sub(ONE, a), z))
    if function is sp.lowergamma:
        is_finite = is_generically_pole_free(form.domain, a)
        return sub(call(sp.gamma, a), call(sp.uppergamma, a, z)) if is_finite else None
    decay, below = call(sp.exp, neg(z)), add(a, MINUS_ONE)
    if a is ONE:
        return decay
    if a is sp.S.Half:
        return mul(sp.sqrt(sp.pi), call(sp.erfc, power(z, a)))
    if steps > 0:
        return add(mul(below, call(sp.uppergamma, below, z)), mul(power(z, below), decay))
    if steps < 0 or a == -sp.S.Half:
        return div(sub(call(sp.uppergamma, add(a, ONE), z), mul(power(z, a), decay)), a)
    return None
