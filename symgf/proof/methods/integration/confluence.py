"""Norms, as the limit of a product integral when its two degrees meet (Lommel; Watson 1944, §5.11)."""

from functools import partial

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import ALIAS_OF, is_member
from ....algebra.normal import NONNEGATIVE, POSITIVE, Domain
from ....algebra.tree import (
    Jet,
    add,
    call,
    contains,
    flattened,
    free,
    jet,
    mul,
    ordered,
    power,
    split_jet,
    sub,
    substitute,
    walk,
)
from ...series import SMALL, NeedsCases
from ..antiderivatives import value_by_antiderivative
from ..evaluation import by_evaluation
from ..goals import Goals, Lacks
from ..integrals import finite_limit, require_convergence
from ..ranges import Ranged

# Arbitrary: how far apart the two degrees of a confluent integral start.
_WIDEST_GAP = sp.Rational(1, 1000)
_gap = sp.Dummy("epsilon", real=True)


def by_confluence(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    return by_evaluation(goals, expr, domain, confluent_value)


def confluent_value(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr | None:
    """A norm ∫ f_ν², as the limit of ∫ f_ν f_{ν+ε}, whose antiderivative is a Wronskian over ε."""
    t = integral.variable
    if integral.is_sum or _degree(integral.term, t) != 2:
        return None
    degrees = [split_jet(node)[0].args[0] for node in walk(integral.term) if _has_degree(node, t)]
    # Degrees that are apart already have the antiderivative themselves.
    if len(set(map(free, degrees))) > 1:
        return None
    move = _with_one_series_moved if contains(integral.term, sp.hyper) else _with_one_degree_moved
    apart = integral._replace(term=move(integral.term, t))
    near = domain.assume(sub(_WIDEST_GAP, _gap), POSITIVE)
    assert near is not None
    closed, punctured = near.assume(_gap, NONNEGATIVE), near.assume(_gap, POSITIVE)
    assert closed is not None
    assert punctured is not None
    try:
        with goals.working_in(_gap):
            if (value := value_by_antiderivative(goals, apart, punctured)) is None:
                return None
            require_convergence(goals, apart, closed)
    except NeedsCases as needed:
        if _gap not in free(needed.split.argument):
            raise
        raise Unsupported("it is not shown to be continuous in the degree") from None
    except Lacks:
        raise Unsupported("it is not shown to be continuous in the degree") from None
    goals.prover.note("limit of meeting degrees")
    return goals.expanding(partial(finite_limit, substitute(value, {_gap: SMALL})), domain)


def _has_degree(node: sp.Basic, t: sp.Symbol) -> bool:
    if not isinstance(node, sp.Function | Jet) or t not in free(node):
        return False
    function_call = split_jet(node)[0]
    function = function_call.func
    return (is_member(function) or function in ALIAS_OF or function is sp.hyper) and len(
        function_call.args
    ) > 1


def _degree(expr: sp.Expr, t: sp.Symbol) -> int:
    """As a polynomial in the special functions of t."""
    if expr.is_Add or expr.is_Mul:
        return (max if expr.is_Add else sum)(_degree(part, t) for part in expr.args)
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return int(expr.exp) * _degree(expr.base, t)
    return int(_has_degree(expr, t))


def _with_one_degree_moved(expr: sp.Expr, t: sp.Symbol) -> sp.Expr:
    """Of one function in each product. At no gap it is the same expression."""
    if not _degree(expr, t):
        return expr
    if expr.is_Add:
        return add(*(_with_one_degree_moved(term, t) for term in expr.args))
    if expr.is_Mul:
        j = next(j for j, factor in enumerate(expr.args) if _degree(factor, t))
        return mul(*expr.args[:j], _with_one_degree_moved(expr.args[j], t), *expr.args[j + 1 :])
    if expr.is_Pow:
        return mul(_with_one_degree_moved(expr.base, t), power(expr.base, expr.exp - 1))
    function_call, orders = split_jet(expr)
    degree, *others = function_call.args
    return jet(call(function_call.func, add(degree, _gap), *others), orders)


def _with_one_series_moved(term: sp.Expr, t: sp.Symbol) -> sp.Expr:
    """The square of a hypergeometric series shares its other factors, so that they move half as far."""
    factors = list(flattened(term))
    squares = [each for each in factors if each.is_Pow and each.exp == 2 and each.base.func is sp.hyper]
    if not (squares and (symbols := ordered(free(squares[0].base.args[0])))):
        raise Unsupported("it is not the square of one series")
    nu, series = symbols[0], squares[0].base
    halfway = {nu: add(nu, mul(sp.S.Half, _gap))}
    others = (
        substitute(each, halfway) if t in free(each) else each for each in factors if each is not squares[0]
    )
    return mul(*others, series, substitute(series, {nu: add(nu, _gap)}))
