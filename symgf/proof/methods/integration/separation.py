"""A double integral over a rectangle is a product of two, if its integrand is one."""

from collections.abc import Iterator

import sympy as sp

from ....algebra.functions import ALIAS_OF, unfold
from ....algebra.normal import Domain
from ....algebra.tree import BINDERS, bound, call, contains, flattened, free, mul, rewrite
from ...sums import exact_integral
from .. import integrals
from ..goals import Goals
from ..ranges import Ranged


def by_separation(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    def rule(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, sp.Integral) and contains(node.args[0], sp.Integral):
            return _separated(goals, node, domain)
        return node if bound(node) or not contains(node, sp.Integral) else None

    plainer = rewrite(expr, rule)
    if plainer is expr:
        return False
    goals.prover.note("separation of variables")
    return goals.proves(plainer, domain)


def _separated(goals: Goals, node: sp.Expr, domain: Domain) -> sp.Expr:
    outside, inside = sp.sift(flattened(node.args[0]), lambda f: not isinstance(f, sp.Integral), binary=True)
    if len(inside) != 1 or contains(sp.Tuple(*outside, inside[0].args[0]), *BINDERS):
        return node
    (s, *outer_ends), (t, *inner_ends) = node.args[1], inside[0].args[1]
    moving, fixed = sp.sift(_factors(inside[0].args[0], s), lambda factor: t in free(factor), binary=True)
    if s in free(sp.Tuple(*moving, *inner_ends)):
        return node
    values = []
    for factors, variable, ends in (([*outside, *fixed], s, outer_ends), (moving, t, inner_ends)):
        varying, constant = sp.sift(factors, lambda factor, x=variable: x in free(factor), binary=True)
        each = Ranged(sp.Integral, mul(*varying), variable, *ends)
        # The other one may vanish, and then nothing else would ask this.
        integrals.require_convergence(goals, each, domain)
        value = exact_integral(each.term, each.node.args[1], domain)
        values += [*constant, each.node if value is None else value]
    return mul(*values)


def _factors(expr: sp.Expr, variable: sp.Symbol) -> Iterator[sp.Expr]:
    """Also those inside an exponential, a conjugate, or a function such as Yₙᵐ that is defined by others."""
    for factor in flattened(expr):
        if variable not in free(factor):
            yield factor
        elif factor.func in ALIAS_OF and (unfolded := unfold(factor)) is not None:
            yield from _factors(unfolded[0], variable)
        elif isinstance(factor, sp.conjugate):
            yield from (_conjugated(part) for part in _factors(factor.args[0], variable))
        elif isinstance(factor, sp.exp):
            yield from (call(sp.exp, term) for term in sp.Add.make_args(factor.args[0]))
        else:
            yield factor


def _conjugated(expr: sp.Expr) -> sp.Expr:
    return sp.exp(sp.conjugate(expr.args[0])) if isinstance(expr, sp.exp) else call(sp.conjugate, expr)
