"""When a known function of the variables vanishes throughout an open set."""

from collections.abc import Sequence

import sympy as sp

from ...algebra.functions import differentiate
from ...algebra.normal import Domain, NormalForm, tidy
from ...algebra.tree import ZERO, free, substitute, walk
from ..prover import Prover

# Arbitrary: the highest order at which a first Taylor coefficient is sought.
_MOST_ORDER = 12
_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)


def is_nonzero(expr: sp.Expr, domain: Domain) -> bool:
    """Also by its real or its imaginary part, as ωε + iσ is."""
    parts = domain.real_and_imaginary(expr) if sp.I in walk(expr) else ()
    return domain.is_nonzero(expr) or any(domain.is_nonzero(tidy(part)) for part in parts)


def first_coefficient(expr: sp.Expr, variables: Sequence[sp.Symbol], domain: Domain) -> sp.Expr | None:
    """The first Taylor coefficient of an entire function that is not identically zero, up to a number.

    Unless that is zero, the function vanishes on no open set. None if it is not entire, or has none.
    """
    moving = frozenset(variables)
    if not all(moving.isdisjoint(free(node)) or _is_entire(node) for node in walk(expr)):
        return None
    unbounded = Domain(
        tuple(fact for fact in domain.facts if moving.isdisjoint(free(fact[0]))), kinds=domain.kinds
    )
    for variable in (variable for variable in variables if variable in free(expr)):
        for _ in range(_MOST_ORDER):
            value = substitute(expr, {variable: ZERO})
            if not Prover().vanishes(value, unbounded):
                break
            expr = differentiate(expr, variable)
        else:
            return None
        expr = value
    form = NormalForm(unbounded)
    return form.run(lambda: form.ring.expr(form.reduced(expr)))


def _is_entire(node: sp.Basic) -> bool:
    if node.is_Pow:
        return bool(node.exp.is_Integer and node.exp > 0)
    return bool(node.is_Atom or node.is_Add or node.is_Mul or node.func in _ENTIRE)
