"""Distributional derivatives of a table. Each jump, and each point source, adds a δ term."""

from typing import TYPE_CHECKING

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import singular_bases, singular_kernels, surface_terms
from ...algebra.functions import differentiate, shown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, linear_root
from ...algebra.tree import (
    ZERO,
    Binder,
    add,
    contains,
    free,
    mul,
    sub,
)
from ..asymptotics import singularities
from .jumps import identically_zero_where, is_singular_at
from .limits import limit_at
from .tables import Delta, Differentiation, Table, collect, first_switch, piecewise_table

if TYPE_CHECKING:
    from .tabulator import Tabulator


def derivative_table(tabulator: "Tabulator", table: Table, variable: sp.Symbol) -> Table:
    """The derivative of a table, by the product rule on each coefficient and each δ."""
    terms = []
    for key, coefficient in table.items():
        terms += [
            (key + extra, value) for extra, value in _of_function(tabulator, coefficient, variable).items()
        ]
        for position, delta in enumerate(key):
            raised = (*key[:position], delta._replace(order=delta.order + 1), *key[position + 1 :])
            terms.append(
                (raised, mul(coefficient, _argument_derivative(tabulator, delta.argument, variable)))
            )
    return collect(terms)


def _argument_derivative(tabulator: "Tabulator", expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    if first_switch(expr, lambda argument: variable in free(argument)) is not None:
        raise Unsupported("a δ whose argument has a step or a kink")
    return differentiate(expr, variable)


def _of_function(tabulator: "Tabulator", expr: sp.Expr, variable: sp.Symbol) -> Table:
    if variable not in free(expr):
        return {}
    switch = first_switch(expr, lambda argument: variable in free(argument))
    if switch is None:
        return collect(
            [((), differentiate(expr, variable)), *_point_source_terms(tabulator, expr, variable).items()]
        )
    u = switch.args[0]
    if tabulator.domain.sign(u) in (POSITIVE, NEGATIVE):
        return _of_function(tabulator, tabulator.side(expr, u, tabulator.domain.sign(u)), variable)
    across = _across_step(tabulator, expr, u, variable)
    level = None if switch.args[2] is sp.nan else identically_zero_where(u, variable, tabulator.domain)
    if level is None:
        return across
    return piecewise_table(
        level, across, _of_function(tabulator, tabulator.side(expr, u, NIL), variable), across
    )


def _across_step(tabulator: "Tabulator", expr: sp.Expr, u: sp.Expr, variable: sp.Symbol) -> Table:
    """The derivatives on both sides of u = 0, plus the jump times δ(u) u′."""
    below, above = tabulator.side(expr, u, NEGATIVE), tabulator.side(expr, u, POSITIVE)
    one_sided = [_of_function(tabulator, side, variable) for side in (below, above)]
    result = piecewise_table(
        u, one_sided[0], {key: sp.nan for side in one_sided for key in side}, one_sided[1]
    )
    jump = sub(above, below) if below == above else _jump(tabulator, below, above, u, variable)
    if below == above or (not contains(jump, Binder) and tabulator.vanishes_on(jump, u)):
        return result
    tabulator.setting.prover.note("a jump adds a δ to the derivative")
    return collect(
        [*result.items(), ((Delta(u, 0),), mul(jump, _argument_derivative(tabulator, u, variable)))]
    )


def _jump(tabulator: "Tabulator", below: sp.Expr, above: sp.Expr, u: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The size of a jump. Where a zero meets a pole, as in x/|x|, it comes from one-sided limits."""
    jump, domain = sub(above, below), tabulator.domain
    root, slope = linear_root(u, variable, domain) or (None, None)
    if root is None or domain.sign(slope) not in (POSITIVE, NEGATIVE):
        places = (
            s.offset
            for s in singularities(jump, frozenset([variable]), domain)
            if not (s.is_step or s.is_continuous_there)
        )
        is_singular = any(p is not ZERO and tabulator.vanishes_on(p, u) for p in places)
    elif is_singular := is_singular_at(jump, variable, root, domain):
        side = 1 if domain.is_positive(slope) else -1
        limits = (
            limit_at(above, variable, root, side, domain),
            limit_at(below, variable, root, -side, domain),
        )
        if None not in limits:
            return sub(*limits)
    if is_singular and not contains(jump, Binder) and tabulator.vanishes_on(jump, u):
        raise Unsupported(f"a zero meets a pole where {shown(u)} = 0, and no rule gives the jump there")
    return jump


def _point_source_terms(tabulator: "Tabulator", expr: sp.Expr, variable: sp.Symbol) -> Table:
    """The δ terms of each singular kernel in `expr`. Other denominators are recorded for the caller."""
    setting, domain = tabulator.setting, tabulator.domain
    if not domain.is_real(variable):
        return {}
    terms, seen = [], set[sp.Expr]()
    kernels = singular_kernels(expr, variable, setting.charts, setting.spatial)
    if not kernels:
        setting.differentiated[Differentiation(expr, variable, domain)] = None
    for kernel, bases in kernels.items():
        seen.update(bases)
        if not any(map(domain.is_nonzero, bases)):
            setting.kernels[kernel] = next(iter(bases))
            setting.prover.note("point source: a small ball about it is excluded")
            terms.append(surface_terms(expr, variable, kernel, bases))
    # The derivative of a bounded function, or of a logarithm, has no δ at an isolated point.
    for base, divides in singular_bases(expr).items():
        moving = [s for s in free(base) & setting.spatial if domain.is_real(s)]
        if divides and variable in moving and len(moving) > 1 and base not in seen:
            setting.unrecognised.setdefault(base, domain)
    return tabulator.table(add(*terms)) if terms else {}
