"""A family that has no routine in the runtime runs as the formula in its entry."""

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import (
    ELEMENTARY,
    instantiate,
    is_derivative_of_member,
    is_member,
    member_of,
    stated_function,
    unfold,
    wigner,
    wigner_3j,
)
from ...algebra.tree import HigherDerivative, call, rewriter, split_jet


def with_family_formulas(expr: sp.Expr) -> sp.Expr:
    def rule(node: sp.Basic) -> sp.Basic | None:
        function_call, orders = split_jet(node)
        function = function_call.func
        if isinstance(node, HigherDerivative):
            raise Unsupported("a derivative of symbolic order")
        if node.func is wigner_3j:
            return wigner.for_any_numbers(*node.args)
        if not (
            is_derivative_of_member(function) or (is_member(function) and not member_of(function).routines)
        ):
            return None
        # The entry's test covers two derivatives of the formula. The equation gives the rest.
        if (is_derivative_of_member(function) or orders[-1] > 2) and (unfolded := unfold(node)) is not None:
            return visit(unfolded[0])
        member, stated = member_of(function), stated_function(function)
        formula = member.solution.formula
        if formula is None and stated not in ELEMENTARY:
            raise Unsupported(f"{function.__name__}, whose Solution has no formula,")
        formula = call(stated, *member.family.arguments) if formula is None else formula
        return visit(instantiate(formula, member.family.arguments, orders, function_call.args))

    visit = rewriter(rule)
    return visit(expr)
