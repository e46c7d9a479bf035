"""Rewrite kinks and jumps as explicit steps, and find where a step's argument does not move."""

from functools import lru_cache
from typing import TYPE_CHECKING

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import STAIRCASES, differentiate, evaluated, shown
from ...algebra.normal import Domain, Undefined, factorise, linear_form, tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Switch,
    add,
    call,
    contains,
    div,
    free,
    modulus,
    mul,
    neg,
    power,
    sub,
    substitute,
    walk,
)
from ..asymptotics import singularities

if TYPE_CHECKING:
    from .tabulator import Tabulator


# These jump at zero, and have the value of one side there.
_VALUES_AT_JUMP = {sp.acot: sp.pi / 2, sp.acoth: sp.I * sp.pi / 2}


def _in_terms_of_floor(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """`floor`, `ceiling`, `frac` or `Mod` in terms of one floor, with its integer terms taken out."""

    def floor(value: sp.Expr) -> sp.Expr:
        terms, constant, _ = linear_form(tidy(value))
        counts = (
            mul(sp.Integer(int(c.floor())), atom) for atom, c in terms.items() if domain.is_integer(atom)
        )
        whole = add(sp.Integer(int(constant.floor())), *counts)
        rest = tidy(sub(value, whole))
        return whole if rest.is_Rational else add(whole, call(sp.floor, rest))

    u, period = (*expr.args, ONE)[:2]
    if isinstance(expr, sp.ceiling):
        return neg(floor(neg(u)))
    return floor(u) if isinstance(expr, sp.floor) else sub(u, mul(period, floor(div(u, period))))


def is_singular_at(expr: sp.Expr, variable: sp.Symbol, root: sp.Expr, domain: Domain) -> bool:
    """A factor is infinite at `root`, so that another factor that is zero there does not make it zero."""
    offsets = [
        s.offset
        for s in singularities(expr, frozenset([variable]), domain)
        if not (s.is_step or s.is_continuous_there)
    ]
    if any(_is_zero_at(offset, variable, root) for offset in offsets if offset is not ZERO):
        return True
    # The poles of Γ, and of a function with no rules, are the zeros of nothing that the normal form sees.
    nodes = walk(expr, enter=lambda node: variable in free(node)) if offsets else ()
    calls = (node for node in nodes if isinstance(node, sp.Function) and variable in free(node))
    return any(_is_infinite_at(node, variable, root) for node in calls)


@lru_cache(maxsize=2**12)
def _is_infinite_at(function_call: sp.Expr, variable: sp.Symbol, root: sp.Expr) -> bool:
    if contains(function_call, Switch, sp.Tuple):
        return False
    try:
        arguments = [tidy(substitute(argument, {variable: root})) for argument in function_call.args]
    except Undefined:
        return False
    is_exact = all(argument.is_Rational for argument in arguments)
    return is_exact and function_call.func(*arguments).has(sp.zoo, sp.oo, -sp.oo)


@lru_cache(maxsize=2**12)
def _is_zero_at(expr: sp.Expr, variable: sp.Symbol, root: sp.Expr) -> bool:
    try:
        there = tidy(substitute(expr, {variable: root}))
    except Undefined:
        return False
    return there is ZERO or (isinstance(there, sp.sin | sp.cos) and evaluated(there) is ZERO)


def identically_zero_where(u: sp.Expr, variable: sp.Symbol, domain: Domain) -> sp.Expr | None:
    """What is zero where u is zero for every value of `variable`, as nx is at n = 0. None if it never is."""

    def always_moves(expr: sp.Expr) -> bool:
        slope = differentiate(expr, variable)
        parts = (expr, slope, differentiate(slope, variable))
        return any(free(part) == {variable} or domain.is_nonzero(part) for part in parts)

    if always_moves(u):
        return None
    levels = []
    for factor in (f for f, count in factorise(u)[1] if count > 0 and not always_moves(f)):
        slope = tidy(differentiate(factor, variable))
        if variable in free(slope) or not (slope is ZERO or domain.is_real(factor)):
            raise Unsupported(f"a step is differentiated whose argument {shown(u)} may be zero throughout")
        offset = substitute(factor, {variable: ZERO})
        levels.append(factor if slope is ZERO else add(power(slope, 2), power(offset, 2)))
    return mul(*levels) if levels else None


def with_explicit_steps(tabulator: "Tabulator", expr: sp.Expr) -> sp.Expr:
    """Rewrite `Heaviside`, `Abs`, `sign`, `floor` and the like with `Switch`, so that each step shows."""
    domain = tabulator.domain
    if not expr.args:
        return expr
    u = expr.args[0]
    if isinstance(expr, sp.Heaviside):
        has_value = expr.args[1] != sp.S.Half or not domain.is_continuous(u)
        return Switch(u, ZERO, expr.args[1] if has_value else sp.nan, ONE)
    if isinstance(expr, sp.Abs | sp.sign) and u.is_Mul and not domain.is_real(u):
        return mul(*(with_explicit_steps(tabulator, call(expr.func, factor)) for factor in u.args))
    if isinstance(expr, sp.conjugate) and domain.is_real(u):
        return u
    if expr.is_Pow and expr.exp.is_even and isinstance(u, Switch) and u == modulus(u.args[0]):
        return power(u.args[0], expr.exp)
    if isinstance(expr, sp.Abs) and domain.is_real(u):
        return modulus(u)
    if isinstance(expr, sp.sign):
        if domain.is_real(u):
            return Switch(u, MINUS_ONE, ZERO, ONE)
        return Switch(u, div(u, call(sp.Abs, u)), ZERO, div(u, call(sp.Abs, u)))
    if isinstance(expr, STAIRCASES) and all(map(domain.is_real, expr.args)):
        return _in_terms_of_floor(expr, domain)
    if expr.func in _VALUES_AT_JUMP and not domain.is_nonzero(u):
        return Switch(u, expr, _VALUES_AT_JUMP[expr.func], expr)
    if expr.is_Pow and u is ZERO and domain.is_real(expr.exp):
        return Switch(expr.exp, sp.nan, ONE, ZERO)
    is_root = expr.is_Pow and expr.exp.is_Rational and not expr.exp.is_Integer
    if is_root and not u.is_Atom and not free(u).isdisjoint(tabulator.setting.spatial):
        return _root_with_kinks(tabulator, u, expr.exp)
    return expr


def _root_with_kinks(tabulator: "Tabulator", base: sp.Expr, exponent: sp.Rational) -> sp.Expr:
    """√(u² v) has the kink of |u|."""
    if len(free(base)) > 4 and contains(base, sp.Function):
        return power(base, exponent)
    number, factors = factorise(base)
    kinks = [
        (f, count) for f, count in factors if count > 0 and count % 2 == 0 and tabulator.domain.is_real(f)
    ]
    rest = mul(number, *(power(f, count) for f, count in factors if (f, count) not in kinks))
    outside = (power(modulus(f), count * exponent) for f, count in kinks)
    return mul(power(rest, exponent), *outside) if kinks else power(base, exponent)
