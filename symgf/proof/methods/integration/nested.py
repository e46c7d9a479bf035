"""Integrals in a product, a denominator or an argument, or under another range: the innermost first."""

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import is_unknown
from ....algebra.normal import NIL, NONZERO, Domain, Split, factorise
from ....algebra.tree import BINDERS, Binder, Switch, bound, contains, free, rebuild, walk
from ...asymptotics import singularities
from ...distributions import inner_domain
from ...series import NeedsCases
from ..antiderivatives import value_by_antiderivative
from ..binders import Parts
from ..evaluation import require_no_step
from ..goals import Goals, Lacks
from ..ranges import Ranged
from ..transforms import transform_value
from .beta import beta_value
from .confluence import confluent_value
from .elementary import elementary_value


def from_the_inside(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    if not contains(expr, sp.Integral) or contains(expr, Binder, sp.Product) or Parts.of(expr) is not None:
        return False
    plainer = _evaluated(goals, expr, domain)
    if plainer is expr:
        return False
    require_no_step(expr, domain)
    return goals.proves(plainer, domain)


def _evaluated(goals: Goals, expr: sp.Expr, domain: Domain) -> sp.Expr:
    """With a closed form for each innermost integral that has one."""
    if not contains(expr, sp.Integral):
        return expr
    if not isinstance(expr, BINDERS):
        return rebuild(expr, [_evaluated(goals, part, domain) for part in expr.args])
    if not contains(expr.args[0], *BINDERS):
        return _value(goals, expr, domain) if isinstance(expr, sp.Integral) else expr
    try:
        return rebuild(expr, [_evaluated(goals, expr.args[0], inner_domain(domain, expr)), expr.args[1]])
    except NeedsCases as needed:
        if free(needed.split.argument).isdisjoint(bound(expr)):
            raise
        raise Unsupported("an inner integral changes its form along the outer range") from None
    except Lacks as condition:
        # The outer range may be empty, or hold only isolated points at which the inner integral diverges.
        raise Lacks(str(condition)) from None


def _value(goals: Goals, node: sp.Expr, domain: Domain) -> sp.Expr:
    integral = Ranged(sp.Integral, node.args[0], *node.args[1])
    if integral.variable in free(node):
        return node
    for value_of in (beta_value, value_by_antiderivative, confluent_value, elementary_value):
        if (value := value_of(goals, integral, domain)) is not None:
            _require_everywhere(value, domain)
            return value
    if not any(map(is_unknown, walk(node))) and not contains(node, Switch):
        value = transform_value(goals, integral, domain)
        if not (value is None or contains(value, sp.Sum) or singularities(value, free(value), domain)):
            return value
    return node


def _require_everywhere(value: sp.Expr, domain: Domain) -> None:
    """What holds the integral need not be continuous, so its value may have no exception."""
    for node in walk(value, enter=lambda node: node.is_Add or node.is_Mul):
        if node.is_Pow and node.exp.is_Integer and node.exp < 0 and not isinstance(node.base, sp.gamma):
            for factor, count in factorise(node.base)[1]:
                if count > 0 and not domain.is_nonzero(factor):
                    raise NeedsCases(Split(factor, (NONZERO, NIL)))
