"""Write every kind of step and case as a `Switch`."""

import sympy as sp
from sympy.logic.boolalg import ITE, BooleanFalse, BooleanTrue

from ..._errors import Unsupported
from .nodes import ONE, ZERO, Switch, neg, sub

# Whether each relation holds below, on and above lhs = rhs.
_HOLDS = {
    "==": (False, True, False),
    "!=": (True, False, True),
    "<": (True, False, False),
    "<=": (True, True, False),
    ">": (False, False, True),
    ">=": (False, True, True),
}


def as_switch(node: sp.Basic) -> sp.Expr | None:
    """The `Switch` for a Piecewise, Kronecker δ, Max or Min. Its arguments are left as they are."""
    if isinstance(node, sp.KroneckerDelta):
        return Switch(sub(*node.args[:2]), ZERO, ONE, ZERO)
    if isinstance(node, sp.Max | sp.Min):
        result, *others = node.args
        for other in others:
            low, high = (other, result) if isinstance(node, sp.Max) else (result, other)
            result = Switch(sub(result, other), low, high, high)
        return result
    if isinstance(node, sp.Piecewise):
        result = sp.nan
        for value, condition in reversed(node.args):
            result = _choose(condition, value, result)
        return result
    return None


def modulus(u: sp.Expr) -> sp.Expr:
    """|u|, for a real u."""
    return Switch(u, neg(u), u, u)


def _choose(condition: sp.Basic, yes: sp.Expr, no: sp.Expr) -> sp.Expr:
    if isinstance(condition, BooleanTrue | BooleanFalse):
        return yes if condition else no
    if isinstance(condition, sp.core.relational.Relational):
        return Switch(sub(*condition.args), *(yes if holds else no for holds in _HOLDS[condition.rel_op]))
    if isinstance(condition, sp.Not):
        return _choose(condition.args[0], no, yes)
    if isinstance(condition, ITE):
        test, first, second = condition.args
        return _choose(test, _choose(first, yes, no), _choose(second, yes, no))
    if isinstance(condition, sp.And):
        for part in condition.args:
            yes = _choose(part, yes, no)
        return yes
    if isinstance(condition, sp.Or):
        for part in condition.args:
            no = _choose(part, yes, no)
        return no
    raise Unsupported(f"the condition {condition} is not a comparison")
