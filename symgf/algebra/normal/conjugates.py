"""Conjugates, real and imaginary parts and moduli. A complex symbol is split into two real generators."""

from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpq

from ..functions import ELEMENTARY, ODD_MATHIEU, OF_RECIPROCAL, branch_points, is_member, member_of
from ..tree import ONE, Switch, add, call, jet, mul, neg, power, rebuild, split_jet, sub
from .knowledge import DomainKnowledge
from .ring import RationalFunction, Restart
from .sign_sets import NEGATIVE, is_hyper_off_cut

if TYPE_CHECKING:
    from .normal_form import NormalForm

FUNCTIONS = (sp.conjugate, sp.re, sp.im, sp.Abs)
# Their cuts join their branch points, where the others' lead away from 0.
_WITH_OTHER_CUTS = (sp.acosh, *OF_RECIPROCAL)
_WITH_REAL_CUTS = (sp.asin, sp.acos, sp.acosh, sp.atanh, sp.acoth, sp.asec, sp.acsc)


def convert(form: "NormalForm", function: type, argument: sp.Expr) -> RationalFunction | None:
    ring = form.ring
    mirror = _conjugated(form, argument)
    if function is sp.conjugate:
        return None if mirror == call(sp.conjugate, argument) else form.convert(mirror)
    value, mirrored = form.convert(argument), form.convert(mirror)
    if function is sp.re:
        return ring.scale(ring.add(value, mirrored), fmpq(1, 2))
    if function is sp.im:
        return ring.mul(ring.scale(ring.i, fmpq(-1, 2)), ring.sub(value, mirrored))
    return form.exponentials.power(ring.reduce(ring.mul(value, mirrored)), ring.number(fmpq(1, 2)))


def of_inverse(form: "NormalForm", expr: sp.Expr) -> sp.Expr | None:
    """Off the real axis, the cuts of asin z are plain to see. Those of its logarithm are not."""
    if isinstance(expr, _WITH_REAL_CUTS) and form.domain.is_nonzero(call(sp.im, *expr.args)):
        return call(expr.func, call(sp.conjugate, *expr.args))
    return None


def _conjugated(form: "NormalForm", expr: sp.Expr) -> sp.Expr:
    domain = form.domain

    def inside(node: sp.Expr) -> sp.Expr:
        return rebuild(node, [_conjugated(form, argument) for argument in node.args])

    if expr is sp.nan or domain.is_real(expr):
        return expr
    if expr is sp.I:
        return neg(expr)
    if expr.is_Symbol:
        if expr not in form.split_symbols:
            form.split_symbols.add(expr)
            raise Restart
        return add(call(sp.re, expr), neg(mul(sp.I, call(sp.im, expr))))
    if isinstance(expr, sp.conjugate):
        return expr.args[0]
    if isinstance(expr, Switch):
        return Switch(expr.args[0], *(_conjugated(form, branch) for branch in expr.args[1:]))
    if expr.is_Add or expr.is_Mul:
        return inside(expr)
    if expr.is_Pow:
        if domain.is_integer(expr.exp) or domain.is_off_cut(expr.base):
            return inside(expr)
        if domain.sign(expr.base) == NEGATIVE:
            exponent = _conjugated(form, expr.exp)
            return mul(power(neg(expr.base), exponent), call(sp.exp, mul(-sp.I, sp.pi, exponent)))
        # Since log w + conjugate(log w) = 2 log |w|, also on the cut.
        exponent = _conjugated(form, expr.exp)
        return mul(power(_squared_modulus(form, expr.base), exponent), power(expr.base, neg(exponent)))
    function_call, orders = split_jet(expr)
    function = function_call.func
    if is_member(function):
        member = member_of(function)
        know = DomainKnowledge(domain, member.family.arguments, function_call.args)
        if member.commutes_with_conjugation(know):
            form.used_an_integer |= know.used_an_integer
            return jet(inside(function_call), orders)
    elif function is sp.hyper and is_hyper_off_cut(expr, domain):
        return rebuild(expr, [inside(expr.args[0]), inside(expr.args[1]), _conjugated(form, expr.args[2])])
    elif function in ELEMENTARY and not any(orders):
        cuts = branch_points(expr)
        offsets = [
            sub(ONE, mul(1 / sp.S(point), expr.args[-1])) if point else expr.args[-1] for point in cuts
        ]
        offsets += expr.args[:1] if function in ODD_MATHIEU else ()
        if function not in _WITH_OTHER_CUTS and all(map(domain.is_off_cut, offsets)):
            return inside(expr)
        if function is sp.log:
            return sub(call(sp.log, _squared_modulus(form, expr.args[0])), expr)
    return call(sp.conjugate, expr)


def _squared_modulus(form: "NormalForm", expr: sp.Expr) -> sp.Expr:
    return mul(expr, _conjugated(form, expr))
