"""Sums, integrals, substitutions and O terms, and what SymPy does to their bodies."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import sympy as sp
from mpmath.libmp import prec_to_dps
from sympy.concrete import expr_with_limits
from sympy.core.function import Application

from ..internals import bare_node
from .rules import Correction, Method, restriction

_x, _w = sp.Symbol("x", real=True), sp.Symbol("w")


def _fold_pointwise(original: Method, body: sp.Expr) -> sp.Expr:
    """Moved outside a derivative, a Piecewise loses its δ; outside a sum or an integral, its variable."""

    def is_pointwise(node: sp.Basic) -> bool:
        if isinstance(node, sp.Piecewise):
            return all(is_pointwise(value) for value, _ in node.args)
        if isinstance(node, sp.Add | sp.Mul | sp.Pow | Application):
            return all(map(is_pointwise, node.args))
        return not node.has(sp.Piecewise)

    return original(body) if not body.has(sp.Piecewise) or is_pointwise(body) else body


def _subs_are_equal(prints_alike: Method, self: sp.Subs, other: Any) -> bool:
    """SymPy compares the points as printed, so a real k is a complex one, and its cache swaps them."""
    if self is other or not prints_alike(self, other):
        return self is other
    if set(self.point) != set(other.point):
        return False
    if len(self.point) == 1 or self.args == other.args:
        return True
    marks: dict[sp.Basic, sp.Dummy] = defaultdict(sp.Dummy)
    first, second = (
        node.expr.xreplace(
            {name: marks[point] for name, point in zip(node.variables, node.point, strict=True)}
        )
        for node in (self, other)
    )
    return bool(first == second or first.as_dummy() == second.as_dummy())


def _order_by_factors(original: Method, cls: type, expr: Any, *limits: Any, **options: Any) -> Any:
    """Beside an exponential, SymPy lets each parameter tend to zero too, and so drops x^ν."""
    whole = original(cls, expr, *limits, **options)
    if not (isinstance(expr, sp.Mul) and expr.has(sp.exp) and whole.is_Order and len(whole.variables) == 1):
        return whole
    moving = [factor for factor in expr.args if factor.has(*whole.variables)]
    if sp.Tuple(*moving).free_symbols <= set(whole.variables):
        return whole
    sizes = (original(cls, factor, whole.args[1]) for factor in moving)
    size = sp.Mul(*(each.expr if each.is_Order else each for each in sizes))
    return bare_node(cls, size, whole.args[1])


def _order_contains(original: Method, self: sp.Order, expr: sp.Expr) -> Any:
    """SymPy raises as soon as a wave, such as exp(ix)/x, is added to an O term at infinity."""
    try:
        return original(self, expr)
    except NotImplementedError:
        return None


def _subs_value(_: Method, self: sp.Subs, precision: int) -> Any:
    """SymPy finds the value of Jₙ′(2) alone, but not inside a sum or a product."""
    value = self if self.free_symbols else self.doit()
    return None if value.has(sp.Subs) else value.evalf(prec_to_dps(precision))


def of_binders() -> Iterator[Correction]:
    call = sp.Derivative(sp.Piecewise((_x, _x > 0), (0, True), evaluate=False), _x)
    yield Correction(
        expr_with_limits, "piecewise_fold", sp.Integral(call, _x).function != call, _fold_pointwise
    )
    # A radius is positive, and yet an integral from 0 must see that δ(r) stands on its limit.
    radius = sp.Symbol("r", positive=True)
    yield restriction(
        sp.DiracDelta,
        "eval",
        sp.DiracDelta.eval(radius) == 0,
        lambda u, *_: not (u.is_Symbol and u.is_positive and not u.is_integer),
    )
    yield Correction(
        sp.Subs, "__eq__", sp.Subs(_w, _w, _x) == sp.Subs(_w, _w, sp.Symbol("x")), _subs_are_equal
    )
    yield Correction(sp.Subs, "_eval_evalf", (sp.pi * sp.Subs(_w, _w, 1)).evalf().has(sp.Subs), _subs_value)
    size = sp.Order(_w**_x * sp.exp(1 / _w), _w)
    yield Correction(sp.Order, "__new__", not size.has(_x), _order_by_factors)
    # It only acts where SymPy raises, and a probe would take a limit at each import.
    yield Correction(sp.Order, "contains", True, _order_contains)
