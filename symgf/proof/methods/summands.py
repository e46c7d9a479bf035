"""What is shown of a sum's term by its structure: that it is finite at every whole index, or analytic."""

from collections import defaultdict

import sympy as sp

from ...algebra.functions import (
    NON_ANALYTIC,
    POLYNOMIALS,
    differentiate,
    ferrers_q,
    is_member,
    legendre_q,
    unfold,
)
from ...algebra.normal import Domain, NormalForm, factorise, is_pole_free, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    Jet,
    Switch,
    add,
    contains,
    flattened,
    free,
    mul,
    neg,
    rewrite,
    split_jet,
    sub,
    walk,
)
from ..asymptotics import BESSEL, Singularity, of_node

GAMMAS = (sp.gamma, sp.factorial, sp.factorial2, sp.polygamma, sp.rf, sp.ff, sp.binomial, sp.beta)
EXPONENTIALS = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)


class Finiteness:
    """Whether an expression has a value as it is written, at every whole value of its integer symbols.

    With `is_generic`, it may lack one on a thin set of values of its continuous symbols.
    """

    def __init__(self, domain: Domain, is_generic: bool) -> None:
        self.domain, self.is_generic = domain, is_generic

    def is_finite(self, expr: sp.Basic) -> bool:
        if expr.is_Atom:
            return expr is not sp.nan and not expr.is_infinite
        if expr.is_Pow and not self.domain.is_nonnegative(expr.exp):
            is_negative = expr.exp.is_Rational
            return self._has_reciprocal(expr.base) and (is_negative or all(map(self.is_finite, expr.args)))
        if not all(map(self.is_finite, expr.args)):
            return False
        if isinstance(expr, Switch) or not isinstance(expr, sp.Function | Jet):
            return True
        if (unfolded := unfold(expr)) is not None and not self.is_finite(unfolded[0]):
            return False
        if isinstance(expr, sp.harmonic):
            return self.is_pole_free(add(expr.args[0], ONE))
        if isinstance(node := split_jet(expr)[0], ferrers_q | legendre_q) and not self.is_pole_free(
            add(*node.args[:2], ONE)
        ):
            return False
        return all(map(self._is_avoided, of_node(expr, self.domain)))

    def _is_avoided(self, singularity: Singularity) -> bool:
        offset = singularity.offset
        if offset.is_Pow and isinstance(offset.base, sp.gamma):
            return self.is_pole_free(offset.base.args[0])
        return singularity.is_continuous_there or self.is_nonzero(offset)

    def _has_reciprocal(self, expr: sp.Expr) -> bool:
        """1/Γ is entire."""
        if isinstance(expr, sp.gamma | sp.factorial):
            return self.is_finite(expr.args[0])
        if expr.is_Mul:
            return all(map(self._has_reciprocal, expr.args))
        if expr.is_Pow and expr.exp.is_Rational:
            return self._has_reciprocal(expr.base) if expr.exp > 0 else self.is_finite(expr.base)
        if expr.is_Add:
            number, factors = factorise(expr)
            if number == 0:
                return False
            if len(factors) > 1:
                above = (factor for factor, count in factors if count > 0)
                return self.is_finite(expr) and all(map(self._has_reciprocal, above))
        return self.is_finite(expr) and self.is_nonzero(expr)

    def is_nonzero(self, expr: sp.Expr) -> bool:
        """Of what is finite."""
        if self.domain.is_nonzero(expr) or isinstance(expr, sp.gamma | sp.factorial | sp.factorial2):
            return True
        if expr.is_Mul:
            return all(map(self.is_nonzero, expr.args))
        if expr.is_Pow:
            return self.is_nonzero(expr.base)
        if isinstance(expr, sp.rf):
            return self.is_pole_free(expr.args[0])
        if isinstance(expr, sp.binomial):
            top, bottom = expr.args
            return all(self.is_pole_free(add(part, ONE)) for part in (bottom, sub(top, bottom)))
        return self.is_generic and (self._varies(expr) or self._has_nonzero_norm(expr))

    def _has_nonzero_norm(self, expr: sp.Expr) -> bool:
        """a + b√r is not zero where a² − b²r is not."""
        roots = [node for node in walk(expr) if node.is_Pow and node.exp == sp.S.Half and free(node)]
        if len(roots) != 1:
            return False
        form, partner = NormalForm(self.domain), rewrite(expr, {roots[0]: neg(roots[0])}.get)
        norm = form.run(lambda: form.ring.expr(form.reduced(mul(expr, partner))))
        return (
            roots[0] not in walk(norm) and not contains(norm, sp.Function) and self._are_factors_nonzero(norm)
        )

    def _are_factors_nonzero(self, expr: sp.Expr) -> bool:
        number, factors = factorise(expr)
        return number != 0 and all(self.domain.is_nonzero(f) or self._varies(f) for f, _ in factors)

    def is_pole_free(self, argument: sp.Expr) -> bool:
        """It is not 0, −1, −2, …"""
        is_generic = self.is_generic and self._varies(tidy(argument), is_nonconstant=True)
        return is_generic or is_pole_free(self.domain, argument)

    def _varies(self, expr: sp.Expr, is_nonconstant: bool = False) -> bool:
        """At no whole values of its integer symbols is it zero for all values of the others."""
        domain, weights = self.domain, defaultdict(list)
        if not domain.is_continuous(expr):
            return False
        for term in _monomials(expr):
            fixed, moving = sp.sift(
                flattened(term), lambda factor: all(map(domain.is_integer, free(factor))), binary=True
            )
            if any(map(domain.is_integer, free(mul(*moving)))):
                return False
            weights[frozenset(moving)].append(mul(*fixed))
        return any(
            domain.is_nonzero(add(*parts))
            for moving, parts in weights.items()
            if moving or not is_nonconstant
        )


def _monomials(expr: sp.Expr) -> list[sp.Expr]:
    """Its terms, if its denominator is a single product."""
    factors = list(flattened(tidy(expr)))
    sums, others = sp.sift(factors, lambda factor: factor.is_Add, binary=True)
    if len(sums) != 1 or any(factor.is_Pow and factor.base.is_Add for factor in others):
        return [mul(*factors)]
    return [tidy(mul(term, *others)) for term in sums[0].args]


def may_jump(term: sp.Expr, domain: Domain) -> bool:
    """It has a step in a continuous symbol."""
    steps = (node for node in walk(term) if isinstance(node, Switch | sp.floor | sp.ceiling | sp.sign))
    return not all(domain.is_integer(symbol) for step in steps for symbol in free(step.args[0]))


def slope_in(expr: sp.Expr, index: sp.Symbol) -> sp.Expr | None:
    """None unless it is linear in the index."""
    if index not in free(expr):
        return ZERO
    if any(isinstance(node, sp.Function | Switch | Jet) and index in free(node) for node in walk(expr)):
        return None
    slope = tidy(differentiate(expr, index))
    return None if index in free(slope) else slope


def sensitivity(term: sp.Expr, x: sp.Symbol, index: sp.Symbol, domain: Domain) -> int | None:
    """What a small complex change of x does to the bounds on the term at a large index n.

    0 if they gain at most a factor nᵋ, and 1 if at most exp(εn). None if neither is shown.
    """
    found = 0
    for node in walk(term, enter=lambda node: {x, index} <= free(node)):
        if not {x, index} <= free(node) or node.is_Add or node.is_Mul or isinstance(node, Jet):
            continue
        if node.is_Pow and index not in free(node.exp):
            is_polynomial = node.exp.is_Integer and node.exp > 0
            if not (is_polynomial or _keeps_clear_of_zero(node.base, x, index, domain)):
                return None
        elif isinstance(node, sp.Function) and node.func in NON_ANALYTIC:
            if not (domain.is_real(x) and isinstance(node, sp.re | sp.im | sp.conjugate)):
                return None
        elif any(
            slope_in(argument, index) is None for argument in node.args if isinstance(argument, sp.Expr)
        ):
            return None
        elif isinstance(node, GAMMAS):
            if any(x in free(slope_in(argument, index)) for argument in node.args):
                return None
        elif node.is_Pow and x not in free(slope_in(node.exp, index)) and index not in free(node.base):
            found = max(found, int(x in free(node.base)))
        elif (
            isinstance(node, EXPONENTIALS)
            or (node.is_Pow and index not in free(node.base))
            or _is_of_exponential_type(node, x, index)
        ):
            found = 1
        else:
            return None
    return found


def _is_of_exponential_type(node: sp.Expr, x: sp.Symbol, index: sp.Symbol) -> bool:
    """A special function with the index in its order, or a Bessel function with it in its argument."""
    if not isinstance(node, sp.Function) or not all(isinstance(argument, sp.Expr) for argument in node.args):
        return False
    *orders, u = split_jet(node)[0].args
    if index in free(u):
        return node.func in BESSEL and index not in free(sp.Tuple(*orders))
    is_known = is_member(node.func) or unfold(node) is not None or node.func in POLYNOMIALS
    return is_known and not any(x in free(slope_in(order, index)) for order in orders)


def _keeps_clear_of_zero(base: sp.Expr, x: sp.Symbol, index: sp.Symbol, domain: Domain) -> bool:
    """At a large index, for complex x too."""
    for factor, _ in factorise(base)[1]:
        if {x, index} <= free(factor) and not isinstance(factor, GAMMAS):
            if factor.is_Pow and index not in free(factor.base):
                continue
            if contains(factor, Switch, Jet) or not factor.is_polynomial(index):
                return False
            leading = sp.Poly(factor, index).LC()
            if x in free(leading) and not domain.is_nonzero(leading):
                return False
    return True
