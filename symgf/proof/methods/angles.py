"""Identities between logarithms and inverse functions: w is zero if exp w = 1 and |Im w| < 2π."""

from functools import reduce

import sympy as sp
from flint import fmpq

from ...algebra.normal import PRINCIPAL_ANGLES, Domain, linear_form, rational, tidy
from ...algebra.tree import BINDERS, ONE, add, call, contains, flattened, mul, sub
from .goals import Goals

_TURN = 2 * sp.pi


def by_exponential(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    if not contains(expr, *PRINCIPAL_ANGLES) or contains(expr, *BINDERS):
        return False
    exponent = _as_logarithm(expr)
    if exponent is None:
        return False
    angle = tidy(domain.real_and_imaginary(exponent)[1])
    # Twice the exponent is better, since it leaves no square root.
    for multiple in map(sp.Integer, (2, 1)):
        if all(domain.is_positive(add(_TURN, mul(side * multiple, angle))) for side in (1, -1)):
            goals.prover.note("exponentials agree, within one turn")
            return goals.prover.vanishes(sub(call(sp.exp, mul(multiple, exponent)), ONE), domain)
    return False


def _as_logarithm(expr: sp.Expr) -> sp.Expr | None:
    """The multiple of it in which the logarithms have the smallest whole coefficients."""
    weights, units = [], set()
    for atom, weight in linear_form(tidy(expr)).terms.items():
        value, *others = [factor for factor in flattened(atom) if factor is not sp.I] or [ONE]
        if not others and value.func in PRINCIPAL_ANGLES:
            weights.append(weight)
            units.add(sp.I if (PRINCIPAL_ANGLES[value.func][0] is sp.re) == (value == atom) else ONE)
    if len(units) != 1:
        return None
    return mul(rational(1 / reduce(fmpq.gcd, weights, fmpq(0))), units.pop(), expr)
