"""Put explicit functions in for unknown ones, by SymPy alone."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import sympy as sp

from ..claims import Stated

# Arbitrary: the digits to which a value is found, and the size below which it counts as zero.
_DIGITS, _NEGLIGIBLE = 40, 1e-25


def at_solution(expr: sp.Basic, solution: Mapping[Any, sp.Basic]) -> sp.Expr:
    """The functions go in first, and the symbols' values once every derivative and integral is taken."""
    for function, body in solution.items():
        expr = expr.replace(function, body) if isinstance(body, sp.Lambda) else expr
    explicit = expr.replace(lambda node: isinstance(node, sp.Integral), _by_monomials).doit()
    return explicit.subs({key: value for key, value in solution.items() if not isinstance(value, sp.Lambda)})


def _by_monomials(integral: sp.Integral) -> sp.Expr:
    """SymPy is slow at products of sines."""
    terms = sp.expand(integral.function.doit().rewrite(sp.exp))
    for limits in integral.limits:
        parts = (term.as_independent(limits[0], as_Add=False) for term in sp.Add.make_args(terms))
        terms = sp.expand(sp.Add(*(constant * _integral(monomial, limits) for constant, monomial in parts)))
    return terms


@cache
def _integral(monomial: sp.Expr, limits: sp.Tuple) -> sp.Expr:
    return sp.integrate(monomial, limits)


def refutes(stated: Stated, point: Mapping[Any, sp.Basic]) -> bool:
    """The sides differ at a counterexample, which meets the conditions and the laws there."""
    rest = {s: sp.Rational(3, 7) for s in sp.Tuple(stated.lhs, stated.rhs, *stated.laws).free_symbols}

    def is_zero(expr: sp.Expr) -> bool:
        return bool(abs(at_solution(expr, point).subs(rest).evalf(_DIGITS)) < _NEGLIGIBLE)

    return (
        all(at_solution(condition, point) for condition in stated.given)
        and all(is_zero(law.lhs - law.rhs) for law in stated.laws)
        and not is_zero(stated.lhs - stated.rhs)
    )
