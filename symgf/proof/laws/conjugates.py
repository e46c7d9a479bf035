"""To the algebra of laws, a function and its conjugate are two unknowns, and so are k and k*."""

from functools import cache

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.functions import is_unknown
from ...algebra.normal import NIL, REAL, Domain, declared, within
from ...algebra.tree import ZERO, add, call, contains, jet, mul, power, rewrite, split_jet, sub, walk

_PARTS = (sp.conjugate, sp.re, sp.im, sp.Abs)


class _Conjugate(sp.Dummy):
    """Stands for the conjugate of a symbol."""

    __slots__ = ("original",)


@cache
def _conjugate_symbol(symbol: sp.Symbol) -> sp.Dummy:
    twin = _Conjugate(f"{symbol.name}*")
    twin.original = symbol
    return twin


@cache
def conjugate_function(function: sp.FunctionClass) -> sp.FunctionClass:
    """The function that stands for its conjugate. A real one stands for itself."""
    if is_real_valued(function):
        return function
    return original_of(function) or sp.Function(f"{function.__name__}*", conjugate_of=function)


def original_of(function: sp.FunctionClass) -> sp.FunctionClass | None:
    """The function whose conjugate this one stands for, if it does."""
    return getattr(function, "conjugate_of", None)


@cache
def signs_of(function: sp.FunctionClass) -> int:
    """The signs that its assumptions allow its values."""
    return declared(function(sp.Dummy()))


def is_discrete(function: sp.FunctionClass) -> bool:
    """Its values are declared whole or rational, so that no Taylor coefficient of it is free."""
    return bool(function(sp.Dummy()).is_rational)


def is_real_valued(function: sp.FunctionClass) -> bool:
    return within(signs_of(function), REAL)


def with_zeros(expr: sp.Expr) -> sp.Expr:
    """Each function that may vanish is zero in it, unless it stands in a denominator."""
    below = walk(*(node.base for node in walk(expr) if node.is_Pow and node.exp.is_negative))
    kept = {node.func for node in below if isinstance(node, AppliedUndef)}

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not is_unknown(node):
            return None
        function = split_jet(node)[0].func
        return ZERO if signs_of(function) & NIL and function not in kept else node

    return rewrite(expr, rule)


def is_polynomial_node(node: sp.Basic) -> bool:
    """It is a polynomial in its arguments and their conjugates."""
    if node.is_Pow and node.exp.is_Integer and node.exp > 0:
        return True
    return bool(node.is_Add or node.is_Mul or node.func in (sp.conjugate, sp.re, sp.im))


def separated(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """With each conjugate moved down to the symbols and the unknowns, and written as one of its own."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, *_PARTS):
            return node
        if node.is_Pow and isinstance(node.base, sp.Abs) and node.exp.is_even:
            value = rewrite(node.base.args[0], rule)
            return power(mul(value, mirrored(value, domain)), node.exp / 2)
        if node.func in (sp.conjugate, sp.re, sp.im):
            value = rewrite(node.args[0], rule)
            image = mirrored(value, domain)
            if node.func is sp.conjugate:
                return image
            if node.func is sp.re:
                return mul(sp.S.Half, add(value, image))
            return mul(-sp.S.Half, sp.I, sub(value, image))
        return None if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer) else node

    return rewrite(expr, rule)


def mirrored(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """The conjugate of what is `separated` already."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if node is sp.I:
            return mul(sp.S.NegativeOne, node)
        if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
            return None
        if isinstance(node, _Conjugate):
            return node.original
        if domain.is_real(node):
            return node
        if node.is_Symbol:
            return _conjugate_symbol(node)
        function_call, orders = split_jet(node)
        if is_unknown(node) and not is_real_valued(function_call.func):
            return jet(call(conjugate_function(function_call.func), *function_call.args), orders)
        return call(sp.conjugate, restored(node))

    return rewrite(expr, rule)


def restored(expr: sp.Expr) -> sp.Expr:
    """The inverse of `separated`."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, _Conjugate, AppliedUndef):
            return node
        if isinstance(node, _Conjugate):
            return call(sp.conjugate, node.original)
        function_call, orders = split_jet(node)
        if is_unknown(node) and (original := original_of(function_call.func)) is not None:
            return call(sp.conjugate, jet(call(original, *function_call.args), orders))
        return node if is_unknown(node) else None

    return rewrite(expr, rule)
