"""Classical differentiation of unevaluated trees. Jumps and δ terms are added by the callers."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, ArgumentIndexError

from ..._errors import Unsupported
from ..tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Binder,
    HigherDerivative,
    Jet,
    Switch,
    add,
    call,
    div,
    free,
    jet,
    mul,
    neg,
    power,
    rebuild,
    split_jet,
    sub,
    substitute,
)
from .elementary import NON_ANALYTIC
from .families import (
    ALIAS_OF,
    curvature,
    is_derivative_of_member,
    is_member,
    member_of,
)


@lru_cache(maxsize=2**16)
def differentiate(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The derivative of a tree that holds no `Derivative`."""
    if variable not in free(expr):
        return ZERO
    if expr.is_Symbol:
        return ONE
    args = expr.args
    if expr.is_Add:
        return add(*(differentiate(term, variable) for term in args))
    if expr.is_Mul:
        return add(*(mul(*args[:i], differentiate(a, variable), *args[i + 1 :]) for i, a in enumerate(args)))
    if expr.is_Pow:
        base, exponent = args
        return add(
            mul(exponent, power(base, add(exponent, MINUS_ONE)), differentiate(base, variable)),
            mul(expr, call(sp.log, base), differentiate(exponent, variable)),
        )
    if isinstance(expr, Switch):
        below, on, above = (differentiate(branch, variable) for branch in args[1:])
        return Switch(args[0], below, sp.nan if variable in free(args[0]) else on, above)
    if isinstance(expr, sp.Integral | sp.Sum | Binder):
        return _under_binder(expr, variable)
    if isinstance(expr, HigherDerivative) and variable not in free(args[1][2]):
        body, (inner, point, order) = args
        raised = HigherDerivative(body, sp.Tuple(inner, point, add(order, ONE)))
        inside = ZERO if inner == variable else differentiate(body, variable)
        moved = mul(raised, differentiate(point, variable))
        return moved if inside is ZERO else add(moved, HigherDerivative(inside, args[1]))
    if expr.func in NON_ANALYTIC:
        return _non_analytic(expr, variable)
    function_call, orders = split_jet(expr)
    if not isinstance(function_call, sp.Function):
        raise Unsupported(f"there is no rule to differentiate {type(expr).__name__}")
    return add(
        *(
            mul(_partial(function_call, orders, slot), differentiate(argument, variable))
            for slot, argument in enumerate(function_call.args)
            if variable in free(argument)
        )
    )


@lru_cache(maxsize=2**12)
def differentiate_template(template: sp.Expr, symbols: Sequence[sp.Symbol], orders: Sequence[int]) -> sp.Expr:
    for symbol, order in zip(symbols, orders, strict=True):
        for _ in range(order):
            template = differentiate(template, symbol)
    return template


def instantiate(
    template: sp.Expr, symbols: Sequence[sp.Symbol], orders: Sequence[int], arguments: Sequence[sp.Expr]
) -> sp.Expr:
    """Differentiate a formula in its own symbols, and only then put the arguments in."""
    differentiated = differentiate_template(template, tuple(symbols), tuple(orders))
    return substitute(differentiated, dict(zip(symbols, arguments, strict=True)))


@lru_cache(maxsize=2**12)
def unfold(expr: sp.Expr) -> tuple[sp.Expr, str] | None:
    """Write an alias by its definition, or a second derivative by its ODE, and name the relation."""
    function_call, orders = split_jet(expr)
    function, arguments = function_call.func, function_call.args
    if is_derivative_of_member(function):
        plain = call(member_of(function).solution.function, *arguments)
        return jet(plain, [*orders[:-1], orders[-1] + 1]), f"definition of {function}"
    if function in ALIAS_OF:
        alias = ALIAS_OF[function]
        return instantiate(alias.definition, alias.arguments, orders, arguments), f"definition of {function}"
    if is_member(function) and orders[-1] >= 2:
        family = member_of(function).family
        lower = [*orders[:-1], orders[-1] - 2]
        return instantiate(curvature(function), family.arguments, lower, arguments), f"{family.name}: ODE"
    return None


def _partial(function_call: sp.Expr, orders: Sequence[int], slot: int) -> sp.Expr:
    function = function_call.func
    if isinstance(function_call, sp.hyper | sp.meijerg) and slot < 2:
        raise Unsupported(f"there is no rule to differentiate {function} in a parameter")
    if isinstance(function_call, sp.hyper):
        upper, lower, z = function_call.args
        raised = (call(type(group), *(add(value, ONE) for value in group.args)) for group in (upper, lower))
        return mul(div(mul(*upper.args), mul(*lower.args)), call(function, *raised, z))
    tabulated = is_member(function) or function in ALIAS_OF or is_derivative_of_member(function)
    if not (tabulated or any(orders) or isinstance(function_call, AppliedUndef)):
        known = _known_partial(function, len(orders), slot)
        if known is not None:
            return substitute(known[1], dict(zip(known[0], function_call.args, strict=True)))
    return jet(function_call, [order + (index == slot) for index, order in enumerate(orders)])


@lru_cache(maxsize=256)
def _known_partial(function: Any, count: int, slot: int) -> tuple[list[sp.Dummy], sp.Expr] | None:
    symbols = [sp.Dummy() for _ in range(count)]
    if function is sp.sinc:
        # SymPy's formula hides its value at zero.
        return symbols, (sp.cos(symbols[0]) - sp.sinc(symbols[0])) / symbols[0]
    try:
        slope = function(*symbols).fdiff(slot + 1)
    except (ArgumentIndexError, NotImplementedError):
        return None
    return None if slope.has(sp.Derivative, sp.Subs, sp.Sum, sp.meijerg, sp.Piecewise) else (symbols, slope)


def _under_binder(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    body, ranges = expr.args
    if isinstance(expr, sp.Integral):
        inner, start, stop = ranges
        inside = ZERO if inner == variable else rebuild(expr, [differentiate(body, variable), ranges])
        ends = [
            mul(differentiate(end, variable), substitute(body, {inner: end})) if free(end) else ZERO
            for end in (start, stop)
        ]
        return add(inside, ends[1], neg(ends[0]))
    if variable in free(ranges):
        raise Unsupported(f"the range of a sum depends on {variable}, so it has no derivative in {variable}")
    return rebuild(expr, [differentiate(body, variable), ranges])


def _non_analytic(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    function, argument = expr.func, expr.args[0]
    if not variable.is_real:
        raise Unsupported(f"{function} has no complex derivative; declare {variable} real")
    slope = differentiate(argument, variable)
    if function in (sp.conjugate, sp.re, sp.im):
        return call(function, slope)
    if function is sp.Abs:
        return div(call(sp.re, mul(call(sp.conjugate, argument), slope)), expr)
    if function is sp.arg:
        return call(sp.im, div(slope, argument))
    if function is sp.atan2:
        y, x = expr.args
        return div(sub(mul(x, slope), mul(y, differentiate(x, variable))), add(power(x, 2), power(y, 2)))
    raise Unsupported(f"there is no rule to differentiate {function}")


def is_unknown(expr: sp.Basic) -> bool:
    """A call of an undefined function such as f(r, θ), or a derivative of one."""
    function_call = expr.args[0] if isinstance(expr, Jet) else expr
    return isinstance(function_call, AppliedUndef)
