"""The limit of a closed form as the loss of k + i0 vanishes, and the poles that lack that mark."""

import sympy as sp
from sympy import I, pi

from ..._errors import Unsupported
from ...algebra.functions import is_unknown, shown
from ...algebra.normal import NEGATIVE, POSITIVE, Domain, Undefined, factorise, tidy
from ...algebra.tree import (
    BINDERS,
    LOSS,
    ZERO,
    Loss,
    add,
    call,
    contains,
    free,
    mul,
    neg,
    power,
    rebuild,
    rewrite,
    split_jet,
    walk,
)
from ..asymptotics import of_node, singularities
from .modes import plain


def without_loss(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """Or `expr` itself, unless every operation in it is shown to have a limit."""
    try:
        return _Limit(domain).of(expr)
    except (Unsupported, Undefined):
        return expr


def with_pole_sources(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """Each marked pole that a real variable may meet, with its δ: 1/(u ∓ i0) = 1/u ± iπ δ(u).

    This is the formula of Sokhotski and Plemelj, and a higher power follows by differentiation.
    """

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, Loss):
            return node
        if not (node.is_Pow and node.exp.is_Integer and node.exp < 0):
            return None
        if node.base.is_Mul:
            return mul(*(rewrite(power(factor, node.exp), rule) for factor in node.base.args))
        offset, order = rewrite(node.base, {LOSS: ZERO}.get), -int(node.exp) - 1
        if not (free(offset) and domain.is_real(offset)) or domain.is_nonzero(offset):
            return None
        side = domain.sign(tidy(domain.real_and_imaginary(node.base)[1]))
        if side not in (POSITIVE, NEGATIVE):
            raise Unsupported(
                f"a marked pole may hold a δ where {shown(offset)} = 0. Exclude that in `given`"
            )
        weight = (-1) ** (order + (side == POSITIVE)) * I * pi / sp.factorial(order)
        return add(power(offset, node.exp), mul(weight, call(sp.DiracDelta, offset, sp.Integer(order))))

    return rewrite(expr, rule)


def has_unmarked_pole(expr: sp.Expr, domain: Domain) -> bool:
    """A rational factor of an integrand may have a pole inside its range."""
    for node in walk(expr, enter=lambda node: contains(node, sp.Integral)):
        if isinstance(node, sp.Integral):
            variable, start, stop = node.args[1]
            inner = domain.over(variable, start, stop, signs=POSITIVE)
            for found in singularities(node.args[0], frozenset([variable]), inner):
                is_pole = not (found.has_cut or found.is_step or found.is_ode_singularity)
                if is_pole and found.offset.is_Add and not contains(found.offset, Loss, sp.Function):
                    return True
    return False


class _Limit:
    def __init__(self, domain: Domain) -> None:
        self.domain, self._memo = domain, {LOSS: ZERO}

    def of(self, node: sp.Expr) -> sp.Expr:
        if contains(node, Loss) and node not in self._memo:
            self._memo[node] = self._of_operation(node)
        return self._memo.get(node, node)

    def _of_operation(self, node: sp.Expr) -> sp.Expr:
        if isinstance(node, (*BINDERS, sp.Product, sp.DiracDelta, sp.Derivative)) or is_unknown(node):
            raise Unsupported("the limit does not go under this operation")
        arguments = [*map(self.of, node.args)]
        for found in of_node(node, self.domain):
            if found.offset is ZERO:
                raise Unsupported("its singularities are not known")
            if not contains(found.offset, Loss):
                continue
            offset = tidy(self.of(found.offset))
            if not (found.is_continuous_there or self._is_generic_nonzero(offset)):
                raise Unsupported("it is singular without a loss")
            # With its loss, a function of a family may be off a cut that it meets without.
            if not (found.has_cut or found.is_ode_singularity) or self.domain.is_off_cut(offset):
                continue
            # A principal value is continuous from above the negative axis.
            height = tidy(self.domain.real_and_imaginary(found.offset)[1])
            if found.offset in (node.args[0], split_jet(node)[0].args[-1]) and self.domain.is_nonnegative(
                height
            ):
                continue
            if not (node.is_Pow and self.domain.is_positive(neg(height))):
                raise Unsupported("it may tend to a cut from below")
            base, exponent = arguments
            turn = neg(I) if exponent is sp.S.Half else call(sp.exp, mul(neg(I), pi, exponent))
            return mul(turn, power(tidy(neg(base)), exponent))
        return rebuild(node, arguments)

    def _is_generic_nonzero(self, expr: sp.Expr) -> bool:
        """It vanishes only at isolated values of a free parameter, as at a cutoff. Those are exempt."""
        number, factors = factorise(expr)
        bases = (factor.base if factor.is_Pow else factor for factor, _ in factors)
        return number != 0 and all(map(self._is_generic_factor, bases))

    def _is_generic_factor(self, factor: sp.Expr) -> bool:
        """a + b√w is not zero where a² − b²w is not, as for the gap between two poles."""
        if self.domain.is_nonzero(factor) or self.domain.is_continuous(factor):
            return True
        root = next((node for node in walk(factor) if node.is_Pow and node.exp is sp.S.Half), None)
        if root is None:
            return False
        mirror = rewrite(factor, lambda node: neg(root) if node == root else None)
        norm = plain(mul(factor, mirror), self.domain)
        return root not in walk(norm) and not contains(norm, sp.log) and self._is_generic_nonzero(norm)
