"""Write a tail as a sum of waves, each with one phase and analytic in the right half-plane."""

from functools import reduce
from typing import NamedTuple

import sympy as sp
from flint import acb

from ...numerics.enclosed import (
    LOG,
    AsymptoticForm,
    Growth,
    NoTailBound,
    Regularity,
    leading_term,
    product_growth,
    same_growth,
)
from ..tree import Switch, add, call, mul, power, rebuild
from . import asymptotic_table as table
from .asymptotic_table import instantiated
from .asymptotics import MAX_EXPANDED, Asymptotics

_Parts = list[tuple[Growth, sp.Expr]]
# Arbitrary: each wave costs an integral.
_MAX_WAVES = 128


class Wave(NamedTuple):
    expr: sp.Expr
    form: AsymptoticForm


def waves(asymptotics: Asymptotics, expr: sp.Expr) -> list[Wave]:
    """Raises `NoTailBound` if there is no such sum. `asymptotics` must be that of a continuous variable."""
    found = [Wave(part, asymptotics.form(part)) for _, part in _parts(asymptotics, expr)]
    return [wave for wave in found if wave.form.terms]


def _collected(parts: _Parts) -> _Parts:
    result: _Parts = []
    for growth, part in parts:
        index = next((j for j, (known, _) in enumerate(result) if same_growth(known, growth)), None)
        if index is None:
            result.append((growth, part))
        else:
            result[index] = (growth, add(result[index][1], part))
    if len(result) > _MAX_WAVES:
        raise NoTailBound
    return result


def _product(first: _Parts, second: _Parts) -> _Parts:
    return _collected([(product_growth(g, h), mul(a, b)) for g, a in first for h, b in second])


def _parts(asymptotics: Asymptotics, expr: sp.Expr) -> _Parts:
    if not asymptotics.varies(expr) or expr.is_Symbol:
        return [({}, expr)]
    terms = asymptotics.form(expr).terms
    if not terms:
        return []
    if expr.is_Add:
        return _collected([part for term in expr.args for part in _parts(asymptotics, term)])
    if expr.is_Mul:
        return reduce(_product, (_parts(asymptotics, factor) for factor in expr.args))
    if expr.func in (Switch, sp.Abs, sp.sign) and (sign := asymptotics.sign(expr.args[0])) is not None:
        branches = {Switch: expr.args[1:][sign + 1 :], sp.Abs: [mul(sp.Integer(sign), expr.args[0])]}
        return _parts(asymptotics, branches.get(expr.func, [sp.Integer(sign)])[0])
    if isinstance(expr, sp.Sum | sp.Product):
        return _parts(asymptotics, asymptotics.written_out(expr))
    is_single = all(same_growth(term.phase, terms[0].phase) for term in terms)
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= MAX_EXPANDED and not is_single:
        return reduce(_product, [_parts(asymptotics, expr.base)] * int(expr.exp))
    if not (is_single and isinstance(expr, sp.Function)) or isinstance(
        expr, sp.Heaviside | sp.Piecewise | sp.harmonic
    ):
        in_simpler_functions = asymptotics.in_simpler_functions(expr)
        if in_simpler_functions is None and expr.func in table.HANKEL_PARTS:
            in_simpler_functions = instantiated(table.HANKEL_PARTS[expr.func], expr.args)
        if in_simpler_functions is not None and in_simpler_functions != expr:
            return _parts(asymptotics, in_simpler_functions)
    if not is_single:
        raise NoTailBound
    return [(leading_term(terms).exponential, _continued(asymptotics, expr))]


def _continued(asymptotics: Asymptotics, expr: sp.Expr) -> sp.Expr:
    """The same values on the axis, with each root and logarithm kept off its cut in the half-plane."""
    if not all(isinstance(argument, sp.Expr) for argument in expr.args):
        raise NoTailBound
    arguments = [add(*(part for _, part in _parts(asymptotics, argument))) for argument in expr.args]
    has_cut = expr.func is sp.log or (expr.is_Pow and not expr.exp.is_Integer)
    if not has_cut or expr.args[0].is_Symbol or not asymptotics.varies(expr.args[0]):
        return rebuild(expr, arguments)
    form = asymptotics.form(expr.args[0])
    lead = leading_term(form.terms)
    degree = lead.growth.get(LOG, acb(0))
    if lead.exponential or form.grade > Regularity.ANALYTIC or not degree.imag.is_zero():
        raise NoTailBound
    # Any constants give an identity, and these leave a base near the positive axis.
    variable, exponent = asymptotics.variable, sp.Rational(float(degree.real)).limit_denominator(1000)
    turns = sp.Integer(asymptotics.side(expr.args[0]) if lead.amplitude.real < 0 else 0)
    base = mul((-1) ** turns, arguments[0], power(variable, -exponent))
    if expr.func is sp.log:
        return add(call(sp.log, base), mul(exponent, call(sp.log, variable)), mul(turns, sp.I, sp.pi))
    phase = call(sp.exp, mul(turns, sp.I, sp.pi, arguments[1])) if turns else sp.S.One
    return mul(phase, power(base, arguments[1]), power(variable, mul(exponent, arguments[1])))
